"""`lofnb notebooks`. tests/project/test_installed.py runs the copies."""

import json
import shutil
import tomllib
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from series import LECTURE, NOTEBOOKS, ROOT, read, tags

import lofnb as lof
from lofnb._course import series
from lofnb._course.cli import main
from lofnb._course.copying.student_copy import for_students

both_copies = pytest.mark.parametrize("flags", [[], ["--student"]])

STRAYS = [
    "12_your_own_experiment-Copy1.ipynb",
    "12_your_own_experiment copy.ipynb",
    "12_your_own_experiment (1).ipynb",
    "12_your_own_experiment_old.ipynb",
    "15_my_notes.ipynb",
    "Untitled.ipynb",
]


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A notebooks folder that a test may disturb."""
    folder = tmp_path / "notebooks"
    folder.mkdir()
    for path in NOTEBOOKS:
        shutil.copy(path, folder)
    monkeypatch.setattr(series, "SHIPPED", folder)
    return folder


def test_the_copy_is_the_series(tmp_path):
    folder = tmp_path / "new" / "folder"
    assert main(["notebooks", str(folder)]) == 0
    for path in NOTEBOOKS:
        assert read(folder / path.name) == read(path)
    assert read(folder / "lecture.ipynb") == read(LECTURE)
    keys = sorted(path.name for path in (ROOT / "notebooks" / "keys").glob("*.py"))
    assert names_in(folder / "keys") == keys


def test_the_version_is_the_packages(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"lofnb {lof.__version__}\n"


def test_the_student_copy_keeps_all_but_the_solutions(tmp_path):
    assert main(["notebooks", str(tmp_path), "--student"]) == 0
    assert names_in(tmp_path) == [path.name for path in NOTEBOOKS]
    for path in NOTEBOOKS:
        original = read(path).cells
        copy = read(tmp_path / path.name)
        nbformat.validate(copy)
        ids = [cell.id for cell in copy.cells]
        assert len(set(ids)) == len(ids)
        kept = [cell for cell in copy.cells if cell in original]
        assert kept == [cell for cell in original if "solution" not in tags(cell)]
        assert '"solution"' not in json.dumps(copy)


@pytest.mark.parametrize(
    "kind, provided, expected",
    [
        ("Pencil", [], ["markdown"]),
        ("Pencil", ["hint", "starter"], ["hint", "markdown", "starter"]),
        ("Code", ["hint"], ["hint", "code"]),
        ("Code, for the brave", ["starter"], ["starter"]),
        ("Pencil, then code", [], ["markdown", "code"]),
        ("Pencil, then code", ["starter"], ["markdown", "starter"]),
    ],
)
def test_each_kind_of_exercise_gets_room_for_its_answer(kind, provided, expected):
    cells = [new_markdown_cell(f"## Exercises\n\n**1. ({kind})** Why?")]
    for tag in [*provided, "solution", "solution"]:
        new_cell = new_markdown_cell if tag == "hint" else new_code_cell
        cells.append(new_cell("text", metadata={"tags": [tag]}))
    cells.append(new_markdown_cell("Next"))

    text = for_students(nbformat.writes(new_notebook(cells=cells)))
    between = nbformat.reads(text, as_version=4).cells[1:-1]
    assert ["".join(tags(cell)) or cell.cell_type for cell in between] == expected


@both_copies
def test_nothing_is_overwritten(tmp_path, capsys, flags):
    mine = tmp_path / NOTEBOOKS[-1].name
    mine.write_text("my work")
    assert main(["notebooks", str(tmp_path), *flags]) == 2
    assert mine.name in capsys.readouterr().err
    assert main(["notebooks", str(mine), *flags]) == 2
    assert names_in(tmp_path) == [mine.name]
    assert mine.read_text() == "my work"


@both_copies
def test_a_readers_own_files_are_not_handed_out(clone, tmp_path, flags):
    for name in STRAYS:
        shutil.copy(NOTEBOOKS[12], clone / name)
    assert main(["notebooks", str(tmp_path / "handout"), *flags]) == 0
    assert names_in(tmp_path / "handout") == [path.name for path in NOTEBOOKS]


def test_the_wheel_takes_the_series_by_name_and_no_other_notebook():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    included = project["tool"]["hatch"]["build"]["targets"]["wheel"]["include"]
    outside_the_package = [name for name in included if not name.startswith("/lofnb/")]
    taken = {path for name in outside_the_package for path in ROOT.glob(name[1:])}
    keys = (ROOT / "notebooks" / "keys").glob("*.py")
    assert taken == {*NOTEBOOKS, *(ROOT / "notebooks").glob(series.LECTURE), *keys}


@pytest.mark.parametrize("target", [".", "new/folder"])
def test_a_full_disk_leaves_nothing_behind(tmp_path, monkeypatch, capsys, target):
    real_open = Path.open

    def open_until_full(path, mode="r", *arguments, **options):
        file = real_open(path, mode, *arguments, **options)
        if mode == "x" and path.name == NOTEBOOKS[3].name:
            file.write("{")
            file.write = disk_full
        return file

    def disk_full(text):
        raise OSError("No space left on device")

    (tmp_path / "mine.txt").write_text("my work")
    command = ["notebooks", str(tmp_path / target)]
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", open_until_full)
        assert main(command) == 2
    assert "No space left" in capsys.readouterr().err
    assert names_in(tmp_path) == ["mine.txt"]
    assert main(command) == 0
