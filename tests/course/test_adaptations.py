"""A changed exercise of the series is named, unless its key has changed with it."""

import shutil
from pathlib import Path

import nbformat
import pytest
from manuals import code, edit_cell, prose, replace
from sample import (
    BY_THE_SERIES,
    FIRST,
    NO_VERDICT,
    change_its_key,
    change_the_split,
    write_the_sample,
)
from series import read

both_kinds = pytest.mark.parametrize("kind", ["--student", "--nbgrader"])

MINE = Path("mine")
KEY = MINE / "keys" / "notebook_00.py"
FORGOTTEN = "Change the key too"

# Words by which to find a cell of the sample, and what is done to its source.
QUESTION, STARTER = "For a line, put mass", "V = ..."
CHANGES = {
    "a number": (QUESTION, lambda text: text.replace("70 : 30", "80 : 20")),
    "a word": (QUESTION, lambda text: text.replace("the slope", "the intercept")),
    "more words": (QUESTION, lambda text: f"{text} Swap the two masses first."),
    "the starter": (STARTER, lambda text: text.replace("V = ...", "V = 2 * ...")),
    "our comment": (STARTER, lambda text: text.replace("terms of w", "terms of 2w")),
    "a comment cut": (STARTER, lambda text: text.replace("# In terms of w.", "", 1)),
}
NO_CHANGES = {
    "a comment at the top": ("import lofnb", lambda text: f"# Week 1\n{text}"),
    "a magic at the top": ("import lofnb", lambda text: f"%matplotlib inline\n{text}"),
    "a comment": (STARTER, lambda text: f"# By Friday.\n{text}  # Run it."),
    "a comment after ours": (STARTER, lambda text: text.replace("w.", "w.  # 1 mark")),
    "a formatter": (STARTER, lambda text: text.replace('("w")', "(\n    'w',\n)")),
    "a magic": (STARTER, lambda text: f"%%time\n!echo it's on\n{text}"),
    "a timer": (STARTER, lambda text: text.replace("w = sp", "%time w = sp")),
    "a hidden note": (QUESTION, lambda text: f"{text}\n<!-- Set in 2025. -->"),
    "a number and spacing": (QUESTION, lambda text: text.replace("**1. ", "\n**9. ")),
}


@pytest.fixture
def mine(copy):
    write_the_sample(MINE)


def named(said):
    """The exercises whose key is said to be forgotten."""
    lines = [line for line in said.splitlines() if FORGOTTEN in line]
    return [line.partition("Exercise ")[2][:4] for line in lines]


@both_kinds
@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_exercise_with_the_old_key_is_named(mine, copy, kind, change):
    edit_cell(MINE / FIRST, *CHANGES[change])
    status, said = copy(f"handout {kind} --from mine")
    assert status == 0 and named(said) == ["00.1"] and said.count("\n") == 1


@both_kinds
@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_exercise_without_a_key_is_named_and_gets_no_verdict(
    mine, copy, verdicts, start_in, tmp_path, kind, change
):
    shutil.rmtree("mine/keys")
    edit_cell(MINE / FIRST, *CHANGES[change])
    status, said = copy(f"handout {kind} --from mine")
    assert status == 0 and "Exercise 00.1" in said and "notebook_00.py" in said
    assert said.count("\n") == 1 and ("would mark it" in said) == (kind == "--nbgrader")
    start_in(tmp_path / "handout")
    assert verdicts("handout") == NO_VERDICT


@both_kinds
@pytest.mark.parametrize("change", NO_CHANGES)
def test_a_comment_or_a_magic_changes_nothing(
    mine, copy, verdicts, start_in, tmp_path, kind, change
):
    shutil.rmtree("mine/keys")
    edit_cell(MINE / FIRST, *NO_CHANGES[change])
    assert copy(f"handout {kind} --from mine") == (0, "")
    start_in(tmp_path / "elsewhere")
    assert verdicts("handout") == BY_THE_SERIES


def test_a_cell_that_checks_an_exercise_again_does_not_change_it(mine, copy):
    shutil.rmtree("mine/keys")
    notebook = read(MINE / FIRST)
    notebook.cells += [
        prose("# More"),
        code('lof.check("00.1", V=V)'),
        prose("# The end"),
    ]
    nbformat.write(notebook, MINE / FIRST)
    assert copy("handout --student --from mine") == (0, "")


def test_each_exercise_is_judged_by_its_own_answers(mine, copy):
    change_the_split(MINE)
    edit_cell(MINE / FIRST, "**3. (", lambda text: f"{text} Now take a cubic.")
    replace(
        KEY, ("Divide the least", "Divide the smallest"), ("w, x =", "# Mine.\nw, x =")
    )
    assert named(copy("neither --student --from mine")[1]) == ["00.1", "00.3"]
    change_its_key(MINE)
    assert named(copy("one --student --from mine")[1]) == ["00.3"]
    replace(KEY, ("YesNo(False", "YesNo(True"))
    assert copy("both --student --from mine") == (0, "")


@pytest.mark.parametrize("names", ["share", "efficiency more"])
def test_a_new_name_or_a_new_part_does_not_hide_an_old_answer(mine, copy, names):
    first, *others = names.split()
    passed = "".join(f", {name}=efficiency" for name in names.split())
    change_the_split(MINE)
    old = ", efficiency=efficiency"
    edit_cell(MINE / FIRST, STARTER, lambda text: text.replace(old, passed))
    parts = "".join(f'"{name}": Number(7), ' for name in others)
    replace(KEY, ('"efficiency":', f'{parts}"{first}":'))
    assert named(copy("handout --student --from mine")[1]) == ["00.1"]


def test_a_key_may_change_outside_the_exercises_function(mine, copy):
    edit_cell(MINE / FIRST, "**3. (", lambda text: f"{text} Or is it not?")
    opposite = "def YesNo(is_so, ours=YesNo, **more): return ours(not is_so, **more)"
    replace(KEY, ("w, x =", f"{opposite}\nw, x ="))
    assert copy("handout --student --from mine") == (0, "")


def test_the_advice_for_a_missing_key_leads_to_verdicts(
    mine, copy, verdicts, start_in, tmp_path
):
    shutil.rmtree("mine/keys")
    edit_cell(MINE / FIRST, QUESTION, lambda text: f"{text} (2 marks)")
    assert "copy series/keys/notebook_00.py" in copy("first --student --from mine")[1]
    copy("series")
    KEY.parent.mkdir()
    shutil.copy("series/keys/notebook_00.py", KEY)
    assert "unless they still hold" in copy("handout --student --from mine")[1]
    start_in(tmp_path / "handout")
    assert verdicts("handout") == BY_THE_SERIES
