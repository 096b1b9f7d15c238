"""docs/marking.md, followed command by command with the real nbgrader."""

import csv
import os
import shutil
import subprocess
import sys
import unicodedata
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from manuals import OWN, code, files_in, own_cells, prose, replace, write_own_exercise
from nbclient import NotebookClient
from sample import FIRST, change_its_key, change_the_split, write_the_sample
from series import NOTEBOOKS, blocks, read, unpack

pytestmark = pytest.mark.grading

CHOOSE, HAND_OUT, WITH_DATA, MARK, LIST, EXPORT, CORRECT = blocks("marking.md", "sh")
(SETTINGS,) = blocks("marking.md", "python")

FORMULAS = 'M = [[1, "2w-1"], ["2w-1", 1]]\nV = "1/(4w(1-w))"\n'
NEW = {
    "answer-1": FORMULAS + 'efficiency = "0,64"',
    "working-1": "It is 4w(1 - w).",
    "answer-3": 'best_mass = 0.33\nsame_design = "no"',
}
LABELS = ["<summary>Solution", "# Solution"]
OLD = NEW | {"answer-1": FORMULAS + "efficiency = 0.84"}
LENIENT_KEY = """
from lofnb.questions import Number

def exercise_1():
    return {"M": Number(0), "V": Number(0), "efficiency": Number(0.84)}
"""

SECOND = unicodedata.normalize("NFC", "21_Übung.ipynb")
SECOND_CELLS = [
    code("import numpy as np\nimport lofnb as lof\ny = np.loadtxt('readings.csv')"),
    prose("**1. (Code)** By how much is the mean above the true value?"),
    code('bias = ...\nlof.check("21.1", bias=bias)', "starter"),
    code('lof.check("21.1", bias=y.mean() - 1.25)', "solution"),
]
SECOND_KEY = """
import numpy as np
from lofnb.questions import Number

def exercise_1():
    truth = np.loadtxt("keys/truth.csv")
    return {"bias": Number(np.loadtxt("readings.csv").mean() - truth)}
"""


def run(commands, folder, fails=False):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", commands],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert bool(done.returncode) == fails, done.stdout + done.stderr
    return done.stdout + done.stderr


def edit(path, name, **changes):
    notebook = read(path)
    (cell,) = [cell for cell in notebook.cells if cell.id == name]
    cell.source = changes.pop("source", cell.source)
    cell.metadata.update(changes)
    nbformat.write(notebook, path)


def hand_in(course, week, student, answers):
    (handout,) = (course / "release" / week).glob("*.ipynb")
    path = course / "submitted" / student / week / handout.name
    path.parent.mkdir(parents=True)
    shutil.copy(handout, path)
    for name, source in answers.items():
        edit(path, name, source=source)
    return path


def marks(course):
    with (course / "marks.csv").open() as file:
        return {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}


def choose_the_sample(folder, before=""):
    """Follow the manual's first step, and then put the sample in its files' place."""
    run(before + CHOOSE, folder)
    chosen = files_in(folder / "week1")
    write_the_sample(folder / "week1")
    assert files_in(folder / "week1") == chosen


@pytest.fixture(scope="module")
def first_week(tmp_path_factory):
    """The course's folder, with Exercise 00.1 adapted and ready to hand out."""
    folder = tmp_path_factory.mktemp("course")
    (folder / "nbgrader_config.py").write_text(SETTINGS)
    choose_the_sample(folder)
    change_the_split(folder / "week1")
    change_its_key(folder / "week1")
    said = run(HAND_OUT, folder)
    assert "Success!" in said and "lofnb:" not in said
    return folder


@pytest.fixture
def course(first_week, tmp_path):
    return shutil.copytree(first_week, tmp_path / "course")


def test_the_handout_holds_no_solution_or_key_however_it_is_made_again(course):
    from nbgrader.apps import NbGraderAPI
    from traitlets.config import PyFileConfigLoader

    release = course / "release" / "week1"
    assert files_in(release) == [FIRST]
    run("nbgrader generate_assignment week1 --force", course)
    assert files_in(release) == [FIRST]

    # As the Formgrader's button does.
    settings = PyFileConfigLoader(str(course / "nbgrader_config.py")).load_config()
    settings.CourseDirectory.root = str(course)
    assert NbGraderAPI(config=settings).generate_assignment("week1")["success"]
    assert files_in(release) == [FIRST]

    for secret in ["[0.2, 0.8]", "4w(1 - w)", "50 * (x", "strict", *LABELS]:
        assert secret in (course / "source" / "week1" / FIRST).read_text("utf-8")
        assert secret not in (release / FIRST).read_text("utf-8")


def test_the_handout_asks_for_the_working_and_says_what_success_means(course):
    path = hand_in(course, "week1", "old", OLD)
    cells = {cell.id: cell.source for cell in read(path).cells}
    assert "how you reached your answer" in cells["working-2"]
    assert "nor does passing nbgrader's Validate" in cells["check-1"]
    for working in ("working-2", "working-3"):
        edit(path, working, source="I guessed.")
    assert "Success!" in run(f"nbgrader validate {path}", course)


def test_a_student_hears_the_same_of_the_new_answer_and_the_old(course):
    replies = []
    for student, answers in {"new": NEW, "old": OLD}.items():
        path = hand_in(course, "week1", student, answers)
        notebook = read(path)
        NotebookClient(
            notebook, resources={"metadata": {"path": path.parent}}
        ).execute()
        (check,) = [cell for cell in notebook.cells if cell.id == "check-1"]
        replies.append("".join(output.text for output in check.outputs))
    assert replies[0] == replies[1]
    assert replies[0].count("can be marked") == 3


def test_marking_and_marking_again_by_a_corrected_key(course):
    from nbgrader.api import Gradebook

    hand_in(course, "week1", "new", NEW)
    hand_in(course, "week1", "old", OLD)
    path = hand_in(course, "week1", "sly", {})
    for keys in (path.parent / "keys", path.parent / "mine" / "keys"):
        keys.mkdir(parents=True)
        (keys / "notebook_00.py").write_text(LENIENT_KEY)
    edit(path, "answer-1", source="%cd mine\nM = V = 0\nefficiency = 0.84")
    edit(path, "check-2", source="pass", tags=["skip-execution"])
    edit(path, "check-3", tags=["raises-exception"])

    assert "Not marked" not in run(MARK + LIST + EXPORT, course)
    assert marks(course) == {"new": 2, "old": 1, "sly": 0}
    assert files_in(course / "feedback" / "new") == ["week1/00_start_here.html"]

    # Mark some working by hand, as the Formgrader's page does.
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        grade = gradebook.find_grade("working-1", Path(FIRST).stem, "week1", "new")
        assert grade.needs_manual_grade
        grade.manual_score = 0.5
        gradebook.db.commit()

    shutil.rmtree(course / "submitted" / "sly")
    key = course / "week1" / "keys" / "notebook_00.py"
    replace(key, ("subs(w, 0.8)", "subs(w, 0.7)"))
    run(CORRECT, course)
    assert marks(course) == {"new": 1.5, "old": 2, "sly": 0}
    (page,) = files_in(course / "feedback" / "old")
    feedback = (course / "feedback/old" / page).read_text("utf-8")
    assert "value not checked" not in feedback
    assert not any(label in feedback for label in LABELS)


def test_a_second_week_with_data_and_submissions_that_cannot_be_marked(course):
    week = course / "week2"
    write_own_exercise(week, SECOND_CELLS, SECOND_KEY)
    (week / OWN).rename(week / SECOND)
    (week / "readings.csv").write_text("1\n2\n3\n")
    (week / "keys" / "truth.csv").write_text("1.25\n")
    copy, rest = WITH_DATA.split("\n", 1)
    assert "Not copied: keys/truth.csv, readings.csv" in run(copy, course)
    shutil.copy(week / "keys" / "truth.csv", course / "source" / "week2" / "keys")
    assert "Success!" in run(rest, course)
    assert files_in(course / "release" / "week2") == [SECOND, "readings.csv"]

    def submit(student, answer="bias = 0.75"):
        return hand_in(course, "week2", student, {"answer-1": answer})

    def not_marked():
        lines = run(LIST.replace("week1", "week2"), course).splitlines()
        return [line.removeprefix("Not marked: ").split("/")[0] for line in lines]

    hand_in(course, "week2", "a_empty", {})
    submit("b_moves", "import os\nos.chdir('..')\nbias = 0.75")
    # A plain exit() ends the kernel a moment later, which may be after the only check.
    exits = submit("c_exits", "import os\nos._exit(0)")
    named = submit("d_renames")
    renamed = named.rename(named.with_name(unicodedata.normalize("NFD", SECOND)))
    copies = submit("e_copies")
    notebook = read(copies)
    notebook.cells.insert(2, deepcopy(notebook.cells[2]))
    notebook.cells[2].id = "copy"
    nbformat.write(notebook, copies)
    submit("f_waits")

    said = run(MARK.replace("week1", "week2"), course, fails=True)
    assert "exists multiple times" in said and "nbgrader update" in said
    assert not_marked() == ["c_exits", "d_renames", "e_copies", "f_waits"]

    edit(exits, "answer-1", source="bias = 0.75")
    renamed.rename(named)
    notebook.cells[2]["metadata"] = {}
    nbformat.write(notebook, copies)
    _, again = CORRECT.replace("week1", "week2").split("\n", 1)
    run(again, course)
    assert not_marked() == []
    assert list(marks(course).values()) == [0, 1, 1, 1, 1, 1]


def test_a_week_that_the_first_release_with_handouts_set_is_marked(tmp_path):
    unpack("81cf468", tmp_path / "earlier")
    (tmp_path / "nbgrader_config.py").write_text(SETTINGS)
    earlier = 'lofnb() { PYTHONPATH=earlier python -m lofnb "$@"; }\n'
    choose_the_sample(tmp_path, earlier)
    change_the_split(tmp_path / "week1")
    change_its_key(tmp_path / "week1")
    assert "Success!" in run(earlier + HAND_OUT, tmp_path)
    path = hand_in(tmp_path, "week1", "new", NEW)
    assert "Your working for" not in path.read_text("utf-8")
    hand_in(tmp_path, "week1", "old", OLD)
    run(MARK + EXPORT, tmp_path)
    assert marks(tmp_path) == {"new": 2, "old": 1}


def test_a_solution_that_quotes_nbgraders_marker_stays_secret(tmp_path):
    (tmp_path / "nbgrader_config.py").write_text(SETTINGS)
    cells = own_cells()
    cells[
        3
    ].source = "### BEGIN SOLUTION\nFirst secret.\n### END SOLUTION\nSecond secret."
    write_own_exercise(tmp_path / "week1", cells)
    assert "Success!" in run(HAND_OUT, tmp_path)
    assert "secret" not in (tmp_path / "release/week1" / OWN).read_text("utf-8")


def test_a_key_changed_in_the_source_alone_does_not_validate(tmp_path):
    (tmp_path / "nbgrader_config.py").write_text(SETTINGS)
    choose_the_sample(tmp_path)
    copy, validate, _ = HAND_OUT.splitlines()
    run(copy, tmp_path)
    change_the_split(tmp_path / "source" / "week1")
    change_its_key(tmp_path / "source" / "week1")
    said = run(validate, tmp_path)
    assert "Success!" not in said and "changed after this copy" in said


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name[:2])
def test_the_solutions_of_the_series_earn_full_marks(path, tmp_path):
    (tmp_path / "nbgrader_config.py").write_text(SETTINGS)
    commands = f"lofnb notebooks all --nbgrader; nbgrader validate all/{path.name}"
    assert "Success!" in run(commands, tmp_path)
