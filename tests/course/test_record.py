"""The series can be edited, and a teacher's folder from before stays the series'."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from manuals import code, edit_cell, prose
from sample import BY_THE_SERIES, FIRST, write_the_sample
from series import ROOT, read

KEY = "keys/notebook_00.py"
NEW_FUNCTION = '\n\ndef exercise_9():\n    return {"four": Number(4)}\n'
NEW_CELLS = [
    prose("**9. (Pencil)** What is twice two?"),
    code('four = ...\nlof.check("00.9", four=four)', "starter"),
]


def python(tree, *arguments, **options):
    """Run Python with the lofnb of this tree."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, **options
    )


def record(tree, *flags):
    return python(tree, tree / "tools" / "record.py", *flags)


def hand_out(tree, folder):
    command = f"-m lofnb notebooks {folder}-out --student --from {folder}"
    done = python(tree, *command.split(), "--withhold-keys", check=True)
    return done.stderr


def test_the_record_is_up_to_date():
    done = record(ROOT, "--check")
    if done.returncode:
        pytest.fail(done.stderr, pytrace=False)


@pytest.fixture
def tree(tmp_path, monkeypatch):
    """A project whose notebook 00 is the sample, which a maintainer then edits."""
    monkeypatch.chdir(tmp_path)
    tree = tmp_path / "project"
    for folder in ("lofnb", "notebooks", "tools"):
        shutil.copytree(ROOT / folder, tree / folder)
    series = tree / "notebooks"
    write_the_sample(series)
    edit_cell(series / FIRST, "70 : 30", lambda text: f"{text} Use a sharp pencil.")
    edit_cell(series / FIRST, "best_mass = ...", lambda text: f"n = 12\n{text}")
    notebook = read(series / FIRST)
    notebook.cells += NEW_CELLS
    nbformat.write(notebook, series / FIRST)
    key = (series / KEY).read_text("utf-8").replace("Divide the", "Please divide the")
    (series / KEY).write_text(key + NEW_FUNCTION, "utf-8")
    return tree


def test_folders_from_before_and_after_an_edit_are_both_ours(tree, tmp_path, verdicts):
    stale = record(tree, "--check")
    assert stale.returncode and "make record" in stale.stderr
    assert all(name in stale.stderr for name in ("00.1", "00.3", "00.9", KEY))
    assert record(tree).returncode == record(tree, "--check").returncode == 0

    write_the_sample(tmp_path / "before")
    python(tree, "-m", "lofnb", "notebooks", "after", check=True)
    for folder in ("before", "after"):
        assert hand_out(tree, folder) == ""
        assert verdicts(f"{folder}-out") == BY_THE_SERIES


def test_a_new_exercise_beside_an_earlier_key_is_named(tree, tmp_path):
    record(tree)
    write_the_sample(tmp_path / "mixed")
    shutil.copy(tree / "notebooks" / FIRST, "mixed")
    said = hand_out(tree, "mixed")
    assert said.count("\n") == 1 and "00.9" in said
