"""The copy of the notebooks that `make lab` opens."""

import importlib
import re

import nbformat
import pytest
from series import LECTURE, NOTEBOOKS, ROOT, read, tags

FOLD = "<details><summary>Solution</summary>\n\n"
LOOK_UP = {"glossary.ipynb", "symbols.ipynb"}


@pytest.fixture
def lab(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return importlib.import_module("lab")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_solution_is_whole_inside_one_fold_and_nothing_else_is_lost(lab, path):
    copy = nbformat.reads(lab.working_copy(path.name), as_version=4)
    nbformat.validate(copy)
    folds = [cell for cell in copy.cells if cell.source.startswith(FOLD)]
    for fold in folds:
        assert fold.cell_type == "markdown" and fold.source.endswith("\n\n</details>")
        assert fold.source.count("<details>") == fold.source.count("Solution") == 1

    text = "\n".join(fold.source for fold in folds)
    stored = read(path).cells
    for cell in stored:
        if "solution" not in tags(cell):
            assert cell in copy.cells
            continue
        assert cell not in copy.cells
        assert all(line in text for line in cell.source.splitlines()[1:])
        for output in cell.get("outputs", []):
            shown = output.get("text") or output.data["text/markdown"]
            assert shown.strip() in text
    firsts = [cell for cell in stored if ">Solution<" in cell.source]
    firsts += [cell for cell in stored if cell.source.startswith("# Solution\n")]
    assert len(folds) == len(firsts)


def test_a_second_start_adds_only_what_is_missing(lab, tmp_path):
    assert lab.fill(tmp_path) == []
    fresh = contents(tmp_path)
    assert set(fresh) == {path.name for path in [*NOTEBOOKS, LECTURE]} | LOOK_UP

    kept, renamed = (tmp_path / path.name for path in NOTEBOOKS[:2])
    for path in (kept, renamed):
        path.write_bytes(path.read_bytes().replace(b"= ...", b"= 0.5"))
    renamed.rename(tmp_path / "mine.ipynb")
    worked_on = contents(tmp_path)
    assert worked_on[kept.name] != fresh[kept.name]

    assert lab.fill(tmp_path) == []
    assert contents(tmp_path) == worked_on | {renamed.name: fresh[renamed.name]}


def test_a_newer_release_is_named_and_overwrites_nothing(lab, tmp_path, monkeypatch):
    mine, newer = tmp_path / "mine", tmp_path / "newer"
    lab.fill(mine)
    before = contents(mine)
    newer.mkdir()
    for path in [*NOTEBOOKS, LECTURE]:
        notebook = read(path)
        if path == NOTEBOOKS[4]:
            notebook.cells[0].source += " One sentence more."
        nbformat.write(notebook, newer / path.name)

    monkeypatch.setattr(lab, "STORED", newer)
    assert lab.fill(mine) == [NOTEBOOKS[4].name]
    assert contents(mine) == before


def test_a_folder_that_cannot_be_made_gets_a_message(lab, tmp_path, monkeypatch):
    (tmp_path / "taken").write_text("mine")
    monkeypatch.setattr("sys.argv", ["lab.py", "--folder", str(tmp_path / "taken")])
    assert "Give another --folder" in lab.main()
    assert (tmp_path / "taken").read_text() == "mine"


def links_in(path):
    text = "\n".join(c.source for c in read(path).cells if c.cell_type == "markdown")
    return set(re.findall(r"\]\(([\w./]+\.(?:ipynb|md))[#)]", text))


def test_each_notebook_links_to_the_look_up_pages_and_no_link_is_dead(lab, tmp_path):
    lab.fill(tmp_path)
    present = set(contents(tmp_path))
    for path in NOTEBOOKS:
        assert LOOK_UP <= links_in(tmp_path / path.name) <= present
        # Other copies come without those pages.
        assert links_in(path) <= present - LOOK_UP
    for name in LOOK_UP:
        nbformat.validate(read(tmp_path / name))
        assert {NOTEBOOKS[0].name, *LOOK_UP} - {name} <= links_in(tmp_path / name)
        assert links_in(tmp_path / name) <= present


def test_a_folder_from_before_the_look_up_pages_gets_them(lab, tmp_path):
    for path in [*NOTEBOOKS, LECTURE]:
        (tmp_path / path.name).write_text("mine")
    before = contents(tmp_path)
    lab.fill(tmp_path)
    assert contents(tmp_path).items() > before.items()
    assert contents(tmp_path).keys() - before.keys() == LOOK_UP


def test_a_write_that_fails_half_way_leaves_nothing(lab, tmp_path):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    # Like a full disk: the first notebook fits, and a larger one is cut short.
    room = len(lab.working_copy(NOTEBOOKS[0].name).encode())
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            lab.fill(tmp_path / "mine")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == {}


def test_a_tilde_is_the_home_folder(lab, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["lab.py", "--folder=~/x"])
    monkeypatch.setattr(lab, "launch", lambda folder, options: None)
    assert lab.main() is None
    assert (tmp_path / "home" / "x" / NOTEBOOKS[0].name).is_file()
