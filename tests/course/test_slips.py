"""A slip in a teacher's source is named with its notebook and cell."""

from pathlib import Path

import nbformat
import pytest
from manuals import OWN, SOLUTION, code, own_cells, prose, write_own_exercise
from series import blocks, read

_, STARTER, KEY = blocks("exercises.md", "python")
IMPORT, QUESTION, START, WORKING, SOLVE = range(5)
SET, CHECK = STARTER.strip().rsplit("\n", 1)
SECOND = "**2. (Pencil)** Why?"

# What becomes of the student copy, and of the source for nbgrader.
SILENT, WARNED, REFUSED = "", "warning", "error"

# The new cells by their places, the place of the cell to be named, and the outcomes.
SLIPS = {
    "no tag on the code": ({SOLVE: code(SOLUTION)}, SOLVE, WARNED, WARNED),
    "dots that are no blank": (
        {SOLVE: code(f"print('Wait...', table[..., 0], end=None)\n{SOLUTION}")},
        SOLVE,
        WARNED,
        WARNED,
    ),
    "checked again after prose": (
        {SOLVE: code(f"print('Once more:')\n{CHECK}")},
        SOLVE,
        WARNED,
        WARNED,
    ),
    "no tag on the prose": ({WORKING: prose("It is 0.3.")}, WORKING, WARNED, WARNED),
    "misspelt": ({WORKING: prose("So.", "soluton")}, WORKING, REFUSED, REFUSED),
    "capital": ({WORKING: prose("So.", "Solutions")}, WORKING, REFUSED, REFUSED),
    "another word": ({WORKING: prose("So.", "answer")}, WORKING, WARNED, WARNED),
    "explanation after": ({5: prose("So it is 0.3.")}, 5, WARNED, WARNED),
    "code after": ({5: code("print(0.3)")}, 5, WARNED, WARNED),
    "titled": ({5: prose("## Solution\n\n0.3")}, 5, WARNED, WARNED),
    "in the question": (
        {QUESTION: prose("**1. (Pencil)** What?\n\n**Answer:** 0.3")},
        QUESTION,
        WARNED,
        WARNED,
    ),
    "before the next": ({5: prose(f"So it is 0.3.\n\n{SECOND}")}, 5, WARNED, WARNED),
    "at the end": (
        {5: prose("# Appendix"), 6: code(SOLUTION)},
        6,
        WARNED,
        WARNED,
    ),
    "filled in": (
        {START: code(STARTER.replace("...", "0.3", 1), "starter")},
        START,
        WARNED,
        WARNED,
    ),
    "a hint": ({SOLVE: code(SOLUTION, "hint")}, SOLVE, WARNED, WARNED),
    "nbgrader's marker, never closed": (
        {START: code(f"{STARTER}\n### BEGIN SOLUTION\nprint(0.3)", "starter")},
        START,
        WARNED,
        SILENT,
    ),
    "no starter tag": ({START: code(STARTER)}, START, SILENT, REFUSED),
    "both tags": ({START: code(STARTER, "starter", "solution")}, START, WARNED, WARNED),
    "under an if": (
        {START: code(f"{SET}\nif True:\n    {CHECK}", "starter")},
        START,
        SILENT,
        REFUSED,
    ),
    "timed": (
        {START: code(f"{SET}\n%time {CHECK}", "starter")},
        START,
        SILENT,
        REFUSED,
    ),
    "a second check by a variable": (
        {START: code(f"{STARTER}\nagain = lambda name: lof.check(name)", "starter")},
        START,
        WARNED,
        WARNED,
    ),
    "no check": ({START: code(SET, "starter")}, SOLVE, None, WARNED),
    "not Python": (
        {START: code(STARTER.replace("...", ""), "starter")},
        START,
        SILENT,
        REFUSED,
    ),
    "named by a variable": (
        {START: code(STARTER.replace('"21.1"', "name"), "starter")},
        START,
        WARNED,
        REFUSED,
    ),
    "not in the key": (
        {START: code(STARTER.replace("21.1", "21.2"), "starter")},
        START,
        WARNED,
        REFUSED,
    ),
    "no key": (
        {START: code(STARTER.replace("21.1", "22.1"), "starter")},
        START,
        WARNED,
        REFUSED,
    ),
    "another answer": (
        {START: code(STARTER.replace("centre_mass=", "center_mass="), "starter")},
        START,
        WARNED,
        REFUSED,
    ),
    "an answer short": (
        {START: code(STARTER.replace(", is_heaviest=is_heaviest", ""), "starter")},
        START,
        SILENT,
        REFUSED,
    ),
    "one number twice": ({5: prose(SECOND.replace("2", "1"))}, 5, WARNED, REFUSED),
    "one check twice": (
        {5: prose(SECOND), 6: code(STARTER, "starter"), 7: code(SOLUTION, "solution")},
        6,
        WARNED,
        WARNED,
    ),
    "two in a cell": ({5: prose(f"{SECOND}\n\n**3. (Code)** How?")}, 5, WARNED, WARNED),
    "a hidden question": ({5: prose(SECOND, "solution")}, 5, WARNED, WARNED),
    "no question": ({5: code(STARTER, "starter")}, 5, SILENT, WARNED),
    "a comment": ({5: prose("# End\n<!-- Answer: 0.3 -->")}, 5, WARNED, WARNED),
    "no heading": ({5: prose("# Two"), 6: prose("So.", "solution")}, 6, SILENT, WARNED),
}

CLEAN = {
    "the manual's": {},
    "an end": {
        5: prose("## Handing in\n\nBy Friday."),
        6: code("print(1)"),
        7: code(""),
    },
    "open questions": {5: prose(SECOND), 6: prose("**3. (Code)** How?")},
    "a scaffold": {
        5: prose("**2. (Code)** Draw it. Answer in one figure."),
        6: code("%matplotlib inline\nx = [1, 2]", "starter", "high-resolution"),
        7: code("print(x)", "solution"),
    },
    "the check in a docstring and a string": {
        START: code(
            'def mass():\n    """Pass it to lof.check(...)."""\n'
            f'print("Then run lof.check(...) below.")\n{STARTER}',
            "starter",
        )
    },
    "nbgrader's marker in a hint": {
        START: prose("Never type\n\n```\n### BEGIN SOLUTION\n```", "hint"),
        WORKING: code(STARTER, "starter"),
    },
    "a demonstration": {
        IMPORT: code('import lofnb as lof\nlof.check("00.1", efficiency=0.5)')
    },
}


def write(changes, key=None):
    cells = dict(enumerate(own_cells())) | changes
    write_own_exercise(Path("mine"), list(cells.values()), key)


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_named_and_stops_the_copy_if_it_is_sure(copy, slip):
    changes, place, *outcomes = SLIPS[slip]
    write(changes)
    for kind, outcome in zip(["student", "nbgrader"], outcomes):
        status, said = copy(f"{kind} --{kind} --from mine")
        if outcome is None:  # It is the key that is named.
            assert "no starter checks" in said
        elif outcome == SILENT:
            assert said == ""
        else:
            assert f"{outcome}: {Path('mine', OWN)}, cell {place + 1} (" in said
        assert status == (2 if outcome == REFUSED else 0)
        assert Path(kind).exists() == (outcome != REFUSED)


@pytest.mark.parametrize("kind", ["--student", "--nbgrader"])
def test_a_solution_that_has_the_starters_tag_is_named_as_a_leak(copy, kind):
    write({SOLVE: code(SOLUTION, "starter")})
    assert "seems to hold an answer" in copy(f"out {kind} --from mine")[1]


@pytest.mark.parametrize("course", CLEAN)
@pytest.mark.parametrize("kind", ["--student", "--nbgrader"])
def test_a_clean_course_draws_no_word(copy, course, kind):
    write(CLEAN[course])
    assert copy(f"out {kind} --from mine") == (0, "")


@pytest.mark.parametrize("kind", ["--student", "--nbgrader"])
def test_the_series_draws_no_word(copy, kind):
    copy("series")
    assert copy(f"shipped {kind}") == (0, "")
    assert copy(f"own {kind} --from series") == (0, ""), "Did you run `make record`?"


@pytest.mark.parametrize(
    "name",
    [
        "keys/homework1.py",
        "keys/notebook_5.py",
        "notebook_21.py",
        "keys/notebook_22.py",
    ],
)
def test_a_key_that_nothing_can_find_is_named(copy, name):
    write({})
    Path("mine", name).write_text(KEY, encoding="utf-8")
    Path("mine/keys/helpers.py").write_text("HALF = 0.5")
    status, said = copy("out --student --from mine")
    assert status == 0 and said.count("warning") == 1 and str(Path(name)) in said


def test_two_notebooks_that_share_a_check_are_named(copy):
    write({})
    Path("mine/22_next.ipynb").write_bytes(Path("mine", OWN).read_bytes())
    status, said = copy("out --nbgrader --from mine")
    assert status == 0 and "22_next.ipynb, cell 3" in said and OWN in said


@pytest.mark.parametrize("start, status", [("def (", 2), ("open('later.csv')", 0)])
def test_a_broken_key_is_refused_unless_it_may_run_later(copy, start, status):
    write({}, key=f"{start}\n{KEY}")
    outcome, said = copy("out --nbgrader --from mine")
    assert outcome == status and "keys/notebook_21.py is broken" in said


@pytest.mark.parametrize("kind", ["--student", "--nbgrader"])
def test_a_source_for_nbgrader_is_not_converted_again(copy, kind):
    write({})
    copy("source --nbgrader --from mine")
    status, said = copy(f"out {kind} --from source")
    assert status == 2 and "nbgrader" in said and not Path("out").exists()


def test_a_source_for_nbgrader_with_only_prose_is_no_student_copy(copy):
    write_own_exercise(Path("mine"), [prose(SECOND), prose("Because.", "solution")])
    copy("source --nbgrader --from mine")
    assert copy("out --student --from source")[0] == 2


def test_a_region_for_nbgrader_in_an_ordinary_cell_is_only_a_likely_leak(copy):
    write({IMPORT: code("### BEGIN SOLUTION\nx = 1\n### END SOLUTION")})
    status, said = copy("out --student --from mine")
    assert status == 0 and "warning" in said and "cell 1" in said


def test_ids_stay_unique_in_a_copy_of_a_copy_that_was_worked_in(copy):
    write({})
    copy("first --student --from mine")
    notebook = read(Path("first", OWN))
    notebook.cells[2].source = "My notes."
    nbformat.write(notebook, Path("first", OWN))
    assert copy("second --student --from first")[0] == 0
    text = Path("second", OWN).read_text(encoding="utf-8")
    assert "My notes." in text and text.count('"id": "working-1"') == 1
