"""`make installed`: the manual's own commands for installing, in new environments."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from clones import copy_the_tree
from series import LECTURE, NOTEBOOKS, ROOT, block, readme_example

import lofnb as lof

pytestmark = pytest.mark.installed


@pytest.fixture
def run(tmp_path):
    """Runs shell commands in a new, activated environment that keeps to the pins."""
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    environment = os.environ | {
        "PATH": f"{tmp_path / 'env' / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "PIP_CONSTRAINT": (ROOT / "requirements.txt").as_uri(),
    }
    environment.pop("PYTHONPATH", None)

    def run(commands, *arguments, folder=tmp_path):
        done = subprocess.run(
            ["bash", "-ec", commands, "bash", *arguments],
            cwd=folder,
            env=environment,
            capture_output=True,
            text=True,
            timeout=1200,
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    return run


@pytest.fixture
def clone(tmp_path):
    return copy_the_tree(tmp_path / "clone")


def assert_it_runs(run, folder, expected):
    copies = sorted(folder.glob("*.ipynb"))
    assert [path.name for path in copies] == [path.name for path in expected]
    asking = "import lofnb; lofnb.check('00.1', efficiency=0.84)"
    assert run('python -c "$1"', asking, folder=folder) == "efficiency: right.\n"
    report = run('python "$@"', ROOT / "tools" / "execute.py", *copies)
    assert f"[{len(copies)}/{len(copies)}]" in report


def test_the_package_works_without_any_extra(run, tmp_path):
    # Older pips insist on a host.
    address = ROOT.as_uri().replace("file://", "git+file://localhost")
    run('pip install "$1"', f"lofnb @ {address}")
    place = run('python -c "$1"', "import lofnb; print(lofnb.__file__)")
    assert place.startswith(str(tmp_path))
    assert run("lofnb --version").split()[-1] == lof.__version__
    rows = json.loads(run("lofnb reproduce --json"))
    assert rows and all(row["agrees"] for row in rows)
    example, promised = readme_example()
    assert run('python -c "$1"', example).splitlines() == promised


def test_a_reader_installs_from_the_clone_and_takes_a_copy(run, clone):
    run(block("../README.md", "lofnb notebooks"), folder=clone)
    assert_it_runs(run, clone / "my-copy", [*NOTEBOOKS, LECTURE])

    run(block("lecture-deck.md", "nbconvert"), folder=clone / "my-copy")
    slides = (clone / "my-copy" / "lecture.slides.html").read_text(encoding="utf-8")
    assert "<section" in slides and "data:image/png" in slides


def test_a_teacher_builds_the_wheel_and_hands_out_the_student_copy(
    run, clone, tmp_path
):
    run(block("teaching.md", "pip wheel"), folder=clone)
    [wheel] = clone.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if "/notebooks/" in name}
    course = [*NOTEBOOKS, LECTURE, *ROOT.glob("notebooks/keys/notebook_??.py")]
    assert packed == {f"lofnb/{p.relative_to(ROOT).as_posix()}" for p in course}

    folder = tmp_path / "course"
    folder.mkdir()
    shutil.copy(wheel, folder)
    run(block("teaching.md", "pip install"), folder=folder)
    assert_it_runs(run, folder / "handout", NOTEBOOKS)
