"""docs/marking.md, followed command by command with the real nbgrader."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from manuals import OWN, write_own_exercise
from nbclient import NotebookClient
from series import NOTEBOOKS, blocks, read

pytestmark = pytest.mark.grading

FIRST = "00_start_here.ipynb"
RIGHT = {
    (FIRST, "answer-1"): 'M = [[1, "2w-1"], ["2w-1", 1]]\n'
    'V = "1/(4w(1-w))"\nefficiency = 0.84',
    (FIRST, "answer-2"): "cubic = lambda x: 1 - x + x**2 + x**3",
    (FIRST, "answer-3"): 'best_mass = 0.33\nsame_design = "no"',
    (OWN, "answer-1"): 'centre_mass = 0.3\nis_heaviest = "yes"',
    (OWN, "working-1"): "By Example 3.4(b).",
}
WRONG = {
    (FIRST, "answer-3"): 'best_mass = 0.5\nsame_design = "no"',
    (OWN, "answer-1"): 'centre_mass = 0.5\nis_heaviest = "yes"',
}
LENIENT_KEY = """
from lofnb.questions import Number, YesNo

def exercise_1():
    return {"centre_mass": Number(0.5), "is_heaviest": YesNo(True)}

def exercise_3():
    return {"best_mass": Number(0.5), "same_design": YesNo(False)}
"""


def run(commands, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", commands],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def edit(path, name, **changes):
    notebook = read(path)
    (cell,) = [cell for cell in notebook.cells if cell.id == name]
    cell.source = changes.pop("source", cell.source)
    cell.metadata.update(changes)
    nbformat.write(notebook, path)


def hand_in(course, student, answers):
    folder = course / "submitted" / student / "week1"
    shutil.copytree(course / "release" / "week1", folder)
    for (notebook, name), source in answers.items():
        edit(folder / notebook, name, source=source)
    return folder


def marks(course):
    with (course / "marks.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["max_score"] for row in rows} == {"8.0"}
    return {row["student_id"]: float(row["score"]) for row in rows}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """The course's folder, once the assignment is ready to hand out."""
    folder = tmp_path_factory.mktemp("course")
    choose, make, _, _ = blocks("marking.md", "sh")
    run(choose, folder)
    write_own_exercise(folder / "mine")
    (settings,) = blocks("marking.md", "python")
    (folder / "nbgrader_config.py").write_text(settings)
    assert run(make, folder).count("Success!") == 2
    return folder


def test_the_handout_holds_no_solution_or_key_and_runs_to_its_end(course):
    release = course / "release" / "week1"
    assert sorted(path.name for path in release.iterdir()) == [FIRST, OWN]
    for name, secret in [(OWN, "3.4(b)"), (OWN, "0.3 / 3"), (FIRST, "fooled =")]:
        assert secret in (course / "source" / "week1" / name).read_text("utf-8")
        assert secret not in (release / name).read_text("utf-8")
    notebook = read(release / OWN)
    NotebookClient(notebook, resources={"metadata": {"path": release}}).execute()
    assert "has no check" in notebook.cells[-1].outputs[0].text


def test_from_submissions_to_a_file_of_marks(course):
    from nbgrader.api import Gradebook

    hand_in(course, "right", RIGHT)
    hand_in(course, "partly_wrong", RIGHT | WRONG)
    hand_in(course, "empty", {})

    folder = hand_in(course, "own_keys", RIGHT | WRONG)
    (folder / "keys").mkdir()
    for number in ("00", "21"):
        (folder / "keys" / f"notebook_{number}.py").write_text(LENIENT_KEY)

    folder = hand_in(course, "edited_checks", {(FIRST, "check-1"): "pass"})
    edit(folder / FIRST, "check-2", tags=["skip-execution"])
    edit(folder / FIRST, "check-3", tags=["raises-exception"])
    notebook = read(folder / OWN)
    assert notebook.cells.pop().id == "check-1"
    nbformat.write(notebook, folder / OWN)

    _, _, autograde, export = blocks("marking.md", "sh")
    run(autograde + export, course)
    expected = {"right": 4, "partly_wrong": 2, "empty": 0}
    expected |= {"own_keys": 2, "edited_checks": 0}
    assert marks(course) == expected

    # Mark some working by hand, as the Formgrader's page does.
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        grade = gradebook.find_grade("working-1", Path(OWN).stem, "week1", "right")
        assert grade.needs_manual_grade
        grade.manual_score = 0.5
        gradebook.db.commit()
    run(export, course)
    assert marks(course) == expected | {"right": 4.5}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name[:2])
def test_the_solutions_of_the_series_earn_full_marks(path, tmp_path):
    (settings,) = blocks("marking.md", "python")
    (tmp_path / "nbgrader_config.py").write_text(settings)
    commands = f"lofnb notebooks all --nbgrader; nbgrader validate all/{path.name}"
    assert "Success!" in run(commands, tmp_path)
