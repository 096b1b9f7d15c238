"""Make notices an environment that no longer fits, and never deletes one."""

import shutil
import subprocess
import sys

import pytest
from clones import PLAIN, copy_the_tree, lend_an_environment, needs_make
from series import ROOT

ADVICE = "Delete .venv and run make again"
ONLY_THE_ENVIRONMENT = ".venv/.has-notebooks"  # What every reader's target needs.


@pytest.fixture
def clone(tmp_path):
    folder = copy_the_tree(tmp_path / "a clone")
    lend_an_environment(folder)
    return folder


def make(folder, *arguments):
    return subprocess.run(
        ["make", *arguments], cwd=folder, env=PLAIN, capture_output=True, text=True
    )


def refusal(folder, *arguments):
    """What make says as it stops. It must have run and removed nothing."""
    before = sorted((folder / ".venv").iterdir())
    done = make(folder, "reproduce", *arguments)
    assert done.returncode != 0 and "Executing" not in done.stdout
    assert sorted((folder / ".venv").iterdir()) == before
    return done.stderr


def test_these_tests_run_in_an_environment_of_this_folder():
    # Without make nothing else checks it, and the notebooks would test another lofnb.
    command = [sys.executable, ROOT / "tools" / "environment.py"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, f"{done.stderr}Make a new one, as the README says."


@needs_make
def test_a_fitting_environment_is_used_as_it_is(clone, tmp_path):
    (tmp_path / "link").symlink_to(clone)
    for folder, options in [
        (clone, []),
        (clone, [f"PYTHON={sys.executable}"]),
        (tmp_path / "link", []),
    ]:
        done = make(folder, ONLY_THE_ENVIRONMENT, *options)
        assert (done.returncode, done.stderr) == (0, "")
        assert "pip" not in done.stdout


@needs_make
def test_a_moved_clone_is_noticed(clone, tmp_path):
    said = refusal(clone.rename(tmp_path / "moved"))
    assert "has been moved" in said and ADVICE in said


@needs_make
def test_a_copy_does_not_run_on_the_originals_package(clone, tmp_path):
    said = refusal(shutil.copytree(clone, tmp_path / "copy", symlinks=True))
    assert f"imports lofnb from {clone / 'lofnb'}" in said and ADVICE in said


@needs_make
def test_another_python_is_not_ignored(clone, tmp_path):
    other = tmp_path / "python3.99"
    other.write_text("#!/bin/sh\necho 3.99.0 in elsewhere\n")
    other.chmod(0o755)
    said = refusal(clone, f"PYTHON={other}")
    assert "you asked for 3.99.0" in said and ADVICE in said


@needs_make
def test_a_misspelt_python_is_no_reason_to_delete(clone):
    said = refusal(clone, "PYTHON=pyhton3")
    assert "pyhton3" in said and ADVICE not in said


@needs_make
def test_an_environment_whose_python_is_gone_is_noticed(clone):
    (clone / ".venv" / "bin" / "python").unlink()
    assert ADVICE in refusal(clone)


@needs_make
def test_an_environment_made_by_hand_is_not_made_again(clone):
    (clone / ".venv" / ".created").unlink()
    settings = clone / ".venv" / "pyvenv.cfg"
    before = settings.read_text()
    assert make(clone, ".venv/.created").returncode == 0
    assert settings.read_text() == before
