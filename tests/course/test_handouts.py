"""A handout's checks give verdicts by their author's key, or none."""

import os
import shutil
from pathlib import Path

import pytest
from manuals import OWN, checking_cell, files_in, replace, write_own_exercise
from sample import (
    BY_THE_AUTHOR,
    BY_THE_SERIES,
    FIRST,
    NO_VERDICT,
    change_its_key,
    change_the_split,
    write_the_sample,
)
from series import ROOT, blocks, read

import lofnb as lof
from lofnb._course.cli import main

both_kinds = pytest.mark.parametrize("kind", ["--student", "--nbgrader"])


@both_kinds
def test_only_the_authors_key_gives_a_verdict(
    adapted, copy, verdicts, start_in, tmp_path, kind
):
    assert copy(f"handout {kind} --from mine") == (0, "")
    assert copy("series") == (0, "")
    replace(Path("mine", FIRST), ("80 : 20", "90 : 10"))
    assert copy(f"last_week {kind} --from mine") == (0, "")

    for elsewhere in ("moved", "series", "last_week"):
        start_in(tmp_path / elsewhere)
        assert verdicts("handout") == NO_VERDICT
    start_in(tmp_path / "handout")
    assert verdicts("handout") == BY_THE_AUTHOR
    os.chdir(tmp_path / "series")
    assert verdicts("handout") == BY_THE_AUTHOR


@both_kinds
def test_a_key_from_which_the_exercise_is_cut_still_tells_its_form(
    adapted, copy, verdicts, start_in, tmp_path, kind
):
    copy(f"handout {kind} --from mine")
    start_in(tmp_path / "handout")
    replace(Path("keys/notebook_00.py"), ("def exercise_1", "def cut"))
    assert verdicts("handout") == NO_VERDICT


@both_kinds
def test_an_unchanged_exercise_keeps_the_series_key_and_no_other(
    adapted, copy, verdicts, start_in, tmp_path, kind
):
    write_the_sample(tmp_path / "same")
    shutil.rmtree("same/keys")
    assert copy(f"handout {kind} --from same") == (0, "")
    copy("other --student --from mine")
    for folder in ("handout", "moved", "mine", "other"):
        start_in(tmp_path / folder)
        assert verdicts("handout") == BY_THE_SERIES


@pytest.mark.parametrize(
    "kind, way", [("--student", "--withhold-keys"), ("--nbgrader", "withhold_keys")]
)
def test_a_copy_with_keys_says_how_to_withhold_them(adapted, copy, capsys, kind, way):
    main(["notebooks", "handout", kind, "--from", "mine"])
    assert way in capsys.readouterr().out
    assert way in "".join(blocks("exercises.md", "sh") + blocks("marking.md", "python"))


def test_keys_are_not_called_withheld_where_an_earlier_copy_left_them(adapted, copy):
    copy("handout --student --from mine")
    Path("handout", FIRST).unlink()
    status, said = copy("handout --student --from mine --withhold-keys")
    assert status == 2 and "would not be withheld" in said
    assert files_in(Path("handout")) == ["keys/notebook_00.py"]


def test_withheld_keys_leave_no_trace_of_their_values(adapted, copy):
    _, command = blocks("exercises.md", "sh")
    arguments = command.removeprefix("lofnb notebooks ")
    assert copy(arguments) == (0, "")
    Path("graded").rename("first")
    replace(Path("mine/keys/notebook_00.py"), ("0.8)", "0.9)"), ("(False", "(True"))
    copy(arguments)
    assert files_in(Path("graded")) == [FIRST]
    assert Path("graded", FIRST).read_bytes() == Path("first", FIRST).read_bytes()


@pytest.mark.parametrize(
    "flags", ["--student", "--nbgrader --from mine", "--from mine"]
)
def test_no_other_copy_pretends_to_withhold_its_keys(adapted, copy, flags):
    assert copy(f"handout --withhold-keys {flags}")[0] == 2
    assert not Path("handout").exists()


def test_a_corrected_key_serves_the_notebooks_that_are_out(
    adapted, copy, verdicts, start_in, tmp_path
):
    copy("handout --student --from mine")
    replace(Path("mine/keys/notebook_00.py"), ("subs(w, 0.8)", "subs(w, 0.7)"))
    copy("corrected --student --from mine")
    replace(Path("mine/keys/notebook_00.py"), ("subs(w, 0.7)", "subs(w, 0.70)"))
    copy("again --student --from mine")
    start_in(tmp_path / "again")
    assert verdicts("handout") == BY_THE_SERIES


def test_a_key_that_was_forgotten_can_be_sent_later(copy, verdicts, start_in, tmp_path):
    write_the_sample(tmp_path / "mine")
    change_the_split(tmp_path / "mine")
    copy("handout --student --from mine")
    change_its_key(tmp_path / "mine")
    copy("corrected --student --from mine")
    start_in(tmp_path / "corrected")
    assert verdicts("handout") == BY_THE_AUTHOR


def test_the_series_handout_lends_no_key_where_only_the_key_is_adapted(
    copy, verdicts, start_in, tmp_path
):
    write_the_sample(tmp_path / "mine")
    copy("practice --student --from mine")
    change_its_key(tmp_path / "mine")
    copy("handout --student --from mine --withhold-keys")
    start_in(tmp_path / "practice")
    assert verdicts("handout") == NO_VERDICT


@pytest.mark.parametrize("flag", ["", "--withhold-keys"])
def test_a_copy_of_a_copy_is_the_same(adapted, copy, flag):
    copy(f"first --student --from mine {flag}")
    assert copy("second --student --from first") == (0, "")
    assert files_in(Path("second")) == files_in(Path("first"))
    assert read(Path("second", FIRST)) == read(Path("first", FIRST))


def test_a_copy_of_a_copy_adopts_no_strange_key(
    adapted, copy, verdicts, start_in, tmp_path
):
    copy("first --student --from mine --withhold-keys")
    shutil.copytree(ROOT / "notebooks" / "keys", "first/keys")
    assert "not this handout's key" in copy("second --student --from first")[1]
    start_in(tmp_path / "second")
    assert verdicts("second") == NO_VERDICT


def test_a_plain_name_is_the_handouts_unless_the_series_is_there_too(
    adapted, copy, verdicts, start_in, tmp_path, capsys
):
    copy("series --student")
    copy("handout --student --from mine")
    copy("withheld --student --from mine --withhold-keys")
    start_in(tmp_path / "withheld")
    lof.check("00.1", efficiency=0.84)
    assert "has no check" in capsys.readouterr().out
    start_in(tmp_path / "handout")
    assert verdicts("series") == BY_THE_AUTHOR
    shutil.copy(tmp_path / "series" / FIRST, "practice.ipynb")
    assert verdicts("series") == BY_THE_SERIES


@pytest.mark.parametrize("answer", ["...", "0.3", "0.333"])
def test_without_the_key_each_answer_gets_one_line(copy, tmp_path, capsys, answer):
    write_own_exercise(tmp_path / "mine")
    copy("handout --student --from mine --withhold-keys")
    check = checking_cell(Path("handout", OWN), "21.1")
    exec(f"centre_mass = {answer}; is_heaviest = 'no'\n{check}", {"lof": lof})
    first, second = capsys.readouterr().out.splitlines()
    assert first.startswith("centre_mass: ") and "decimals" not in first
    assert second == "is_heaviest: can be marked (value not checked)."
