"""A lecturer's own keys, strict checks, and copies of a lecturer's own folder."""

import json
import shlex
from pathlib import Path

import nbformat
import pytest
from manuals import OWN, files_in, write_own_exercise
from series import NOTEBOOKS, blocks, read, tags

import lofnb as lof
from lofnb._course.cli import main

RIGHT = {"centre_mass": 0.3, "is_heaviest": "yes"}
KEY = Path("keys/notebook_21.py")
IMPORTS = "from lofnb.questions import *\nfrom sympy.abc import r\n"

both_kinds = pytest.mark.parametrize("kind", ["--student", "--nbgrader"])


@pytest.fixture
def mine(tmp_path, monkeypatch):
    write_own_exercise(tmp_path / "mine")
    monkeypatch.chdir(tmp_path / "mine")
    return tmp_path / "mine"


@pytest.fixture
def said(capsys):
    def check(*arguments, **answers):
        capsys.readouterr()
        lof.check(*arguments, **answers)
        return " ".join(capsys.readouterr().out.split())

    return check


def key_with(question):
    return f"{IMPORTS}def exercise_1():\n    return {{'a': {question}}}\n"


def test_a_key_beside_the_notebooks_comes_first_and_edits_take_effect(mine, said):
    key = Path("keys/notebook_00.py")
    assert said("00.1", efficiency=0.84) == "efficiency: right."
    for value in (1, 2):  # The same length of file, within the same second.
        key.write_text(key_with(f"Number({value})"))
        assert said("00.1", a=value) == "a: right."
        assert said("00.1", a=3 - value) == "a: not right."
    assert "Notebook 00 has: 00.1." in said("00.2")
    key.unlink()
    assert said("00.1", efficiency=0.84) == "efficiency: right."
    assert files_in(mine) == [OWN, KEY.as_posix()]


@pytest.mark.parametrize(
    "source, cause",
    [
        ("def exercise_1(:", "SyntaxError: invalid syntax (notebook_21.py, line 1)"),
        ("\nimport nowhere", "line 2. ModuleNotFoundError"),
        ("raise SystemExit('stop')", "SystemExit: stop"),
        ("def exercise_1(): pass", "must return a dictionary"),
        ("def exercise_1(): return {}", "must return a dictionary"),
        (key_with("0.5"), "must return a dictionary"),
        (key_with("Number(half)"), "line 4. NameError: name 'half'"),
        (key_with("Number(1, digits=2)"), "unexpected keyword argument 'digits'"),
        (key_with("Number(1, decimals=-1)"), "decimals = -1"),
        (key_with("Number(1, within=0)"), "within = 0"),
        (key_with("Number(1, within=1, decimals=1)"), "only one"),
        (key_with("Number(float('nan'))"), "real number"),
        (key_with("Number(1.0, wrong=[(1.001, 'No.')])"), "1.001, which is marked"),
        (key_with("Formula(r, over={'x': (0, 1)})"), "r is not a symbol"),
        (key_with("Anything(1, demands=[(lambda a: b, '')])"), "name 'b'"),
        (key_with("Anything(1, demands=[(lambda a: a > 1, 'Low.')])"), "Low."),
    ],
)
def test_a_broken_key_gives_its_cause_until_it_is_mended(mine, said, source, cause):
    KEY.write_text(source)
    reply = said("21.1", a=1)
    assert f"{KEY} is broken" in reply and cause in reply
    with pytest.raises(AssertionError, match="is broken"):
        lof.check("21.1", a=1, strict=True)
    KEY.write_text(key_with("Number(1)"))
    assert said("21.1", a=1) == "a: right."


def test_a_strict_check_passes_right_answers_in_silence_on_stderr(mine, capsys):
    noisy = "import sys; print('working', file=sys.stderr)\n"
    KEY.write_text(noisy + KEY.read_text())
    assert lof.check("21.1", **RIGHT, strict=True) is None
    assert capsys.readouterr() == ("centre_mass: right.\nis_heaviest: right.\n", "")


@pytest.mark.parametrize(
    "arguments, answers, reason",
    [
        (["21.1"], RIGHT | {"centre_mass": 0.5}, "for no floor"),
        (["21.1"], RIGHT | {"centre_mass": ...}, "centre_mass: not tried"),
        (["21.1"], RIGHT | {"centre_mass": "?"}, "cannot be checked"),
        (["21.1"], RIGHT | {"extra": 1}, "no such answer"),
        (["21.1"], {"centre_mass": 0.3}, "is_heaviest: not tried"),
        (["21.1"], {}, "not tried"),
        (["21.1", 0.3], RIGHT, "with its name"),
        (["14.2"], {"best_efficiency": 0.4}, "close"),
        (["21.2"], RIGHT, "has no check"),
        (["22.1"], RIGHT, "no keys/notebook_22.py"),
        ([], {}, "Name the exercise"),
    ],
)
def test_a_strict_check_fails_anything_else(mine, arguments, answers, reason):
    lof.check(*arguments, **answers)
    with pytest.raises(AssertionError, match=reason):
        lof.check(*arguments, **answers, strict=True)


def test_the_student_copy_of_ones_own_folder(mine, said, monkeypatch, capsys):
    (mine / "marks.csv").write_text("private")
    for name in ("_data.csv", "keys/table.csv", "keys/__pycache__", ".DS_Store"):
        (mine / name).touch()
    (mine / "lecture.ipynb").write_text("{}")
    monkeypatch.chdir(mine.parent)
    command, _ = blocks("exercises.md", "sh")
    assert main(shlex.split(command)[1:]) == 0
    listed = "Not copied: _data.csv, keys/table.csv, lecture.ipynb, marks.csv\n"
    assert listed in capsys.readouterr().out

    monkeypatch.chdir("handout")
    assert files_in(Path()) == [OWN, KEY.as_posix()]
    assert [tags(cell) for cell in read(OWN).cells] == [[], [], [], ["starter"]]
    assert said("21.1", **RIGHT) == "centre_mass: right. is_heaviest: right."


@both_kinds
def test_a_notebook_from_before_cells_had_ids_stays_valid(mine, kind):
    notebook = json.loads(Path(OWN).read_text()) | {"nbformat_minor": 4}
    for cell in notebook["cells"]:
        del cell["id"]
    Path(OWN).write_text(json.dumps(notebook), encoding="utf-8-sig")
    assert main(["notebooks", "out", kind, "--from", "."]) == 0
    copy = json.loads(Path("out", OWN).read_text())
    assert not list(nbformat.validator.iter_validate(copy))


@both_kinds
@pytest.mark.parametrize("content", [b"", b"{}", b"[]", b"\xff", b'{"cells": [1]}'])
def test_one_bad_notebook_stops_the_whole_copy(mine, capsys, kind, content):
    Path("22_bad.ipynb").write_bytes(content)
    assert main(["notebooks", "out", kind, "--from", "."]) == 2
    assert "22_bad.ipynb" in capsys.readouterr().err
    assert not Path("out").exists()


@both_kinds
def test_no_key_or_notebook_is_overwritten(mine, tmp_path, kind):
    out = tmp_path / "out"
    (out / "keys").mkdir(parents=True)
    (out / KEY).write_text("mine")
    before = {name: (tmp_path / name).read_bytes() for name in files_in(tmp_path)}
    for target, source in [(out, mine), (mine, mine), (out, "nowhere"), (out, OWN)]:
        assert main(["notebooks", str(target), kind, "--from", str(source)]) == 2
    assert {n: (tmp_path / n).read_bytes() for n in files_in(tmp_path)} == before


def test_nbgrader_gets_no_source_that_it_could_not_mark(mine, capsys):
    command = ["notebooks", "out", "--nbgrader", "--from", "."]
    text = Path(OWN).read_text()
    Path(OWN).write_text(text.replace("**1. (Pencil)**", "Question 1."))
    assert main(command) == 2
    assert "does not follow an exercise" in capsys.readouterr().err

    Path(OWN).write_text(text)
    KEY.unlink()
    assert main(command) == 2
    assert "keys/notebook_21.py" in capsys.readouterr().err
    assert not Path("out").exists()


def test_every_exercise_of_the_series_can_be_marked(tmp_path):
    assert main(["notebooks", str(tmp_path), "--nbgrader"]) == 0
    assert not (tmp_path / "lecture.ipynb").exists()
    for path in NOTEBOOKS:
        source = read(tmp_path / path.name)
        nbformat.validate(source)
        starters = [cell for cell in read(path).cells if "starter" in tags(cell)]
        checks = [cell for cell in source.cells if cell.id.startswith("check-")]
        assert len(checks) == len(starters)
        assert all("strict=True" in cell.source for cell in checks)
        assert not any("solution" in tags(cell) for cell in source.cells)
        key = tmp_path / "keys" / f"notebook_{path.name[:2]}.py"
        assert key.is_file() == bool(starters)
