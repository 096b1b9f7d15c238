"""The copy of the notebooks that `make lab` opens."""

import importlib

import nbformat
import pytest
from series import LECTURE, NOTEBOOKS, ROOT, read, tags

FOLD = "<details><summary>Solution</summary>\n\n"


@pytest.fixture
def lab(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return importlib.import_module("lab")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_solution_is_whole_inside_one_fold_and_nothing_else_is_lost(lab, path):
    copy = nbformat.reads(lab.working_copy(path), as_version=4)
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
    assert set(fresh) == {path.name for path in [*NOTEBOOKS, LECTURE]}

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
