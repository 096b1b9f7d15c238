"""A copy changes the real calls of our check, and nothing else in a student's code."""

import sys
import warnings
from pathlib import Path

import pytest
from IPython.core.interactiveshell import InteractiveShell
from manuals import OWN, code, edit_cell, own_cells, write_own_exercise
from series import read
from traitlets.config import Config

both_kinds = pytest.mark.parametrize("kind", ["--student", "--nbgrader"])

USUAL = "import lofnb as lof"
ANSWERS = "centre_mass=0.3, is_heaviest=a"
CHECK = f'lof.check("21.1", {ANSWERS})'
OWN_CHECK = "def check(name, ok=True):\n    print(name, ok)"
ON_COLAB = "import sys\nif 'google.colab' in sys.modules:\n    !echo Installing"


def write(top, starter):
    cells = own_cells()
    cells[0].source = top
    cells[2] = code(f"a = ...\n{starter}", "starter")
    write_own_exercise(Path("mine"), cells)


def code_of(folder):
    cells = read(Path(folder, OWN)).cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


@pytest.fixture
def run(capsys, tmp_path):
    """What a handout prints in IPython."""

    def run_all(folder):
        settings = Config({"HistoryManager": {"enabled": False}})
        shell = InteractiveShell(config=settings, ipython_dir=str(tmp_path))
        for source in code_of(folder):
            shell.run_cell(source).raise_error()
        return capsys.readouterr().out

    with pytest.MonkeyPatch.context() as patch:  # A shell takes the place of __main__.
        patch.setitem(sys.modules, "__main__", sys.modules["__main__"])
        yield run_all


@pytest.mark.parametrize(
    "top, starter",
    [
        (USUAL, f"lof.check(21.1, {ANSWERS})"),
        (USUAL, f"lof.check(  # Run this.\n    '21.1',\n    {ANSWERS},\n)"),
        (USUAL, f"π = 'α₀'; {CHECK}; {CHECK}"),
        (USUAL, f"%time {CHECK}"),
        (USUAL, f"if True:\n    %time {CHECK}"),
        (USUAL, f"%timeit -n1 -r1 {CHECK}"),
        (USUAL, f"!true \"it's (\"\n%env NAME=it's\n{CHECK}"),
        (USUAL, f"from lofnb import check\nif True:\n    check('21.1', {ANSWERS})"),
        (
            USUAL,
            "# lof.check('21.1', b=b)\ntext = '''check('21.1')'''\nlof.check('21.1')",
        ),
        (f"{ON_COLAB}\nimport lofnb as L", f"L.check('21.1', {ANSWERS})"),
        ("exec('from lofnb import check')", f"check('21.1', {ANSWERS})"),
        ("import lofnb", f"lofnb.check('21.1', {ANSWERS})"),
        ("import numpy, lofnb as L", f"L.check('21.1', {ANSWERS})"),
        ("from lofnb import *", f"check('21.1', {ANSWERS})"),
        ("from lofnb import check as verify", f"verify('21.1', {ANSWERS})"),
        (f"{USUAL}\ncheck = lof.check", f"check('21.1', {ANSWERS})"),
    ],
)
def test_a_call_is_tied_and_runs_however_it_is_written(copy, run, top, starter):
    write(top, starter)
    assert copy("handout --student --from mine --withhold-keys")[0] == 0
    assert "is_heaviest: not tried yet." in run("handout")  # Only its forms know it.
    assert copy("again --student --from handout")[0] == 0
    assert code_of("again") == code_of("handout")


def test_a_call_in_a_timed_cell_is_tied(copy, run):
    write(USUAL, CHECK)
    edit_cell(Path("mine", OWN), "a = ...", lambda text: f"%%time\n{text}")
    assert copy("handout --student --from mine --withhold-keys") == (0, "")
    assert "is_heaviest: not tried yet." in run("handout")


@pytest.mark.parametrize(
    "gap", ["b = ", "b = <your team's answer>", "def f(x):\n    # Here.", "b = [1, ?"]
)
def test_a_call_is_tied_in_a_starter_that_is_not_yet_python(copy, gap):
    write(USUAL, f"{gap}\n{CHECK}")
    assert copy("handout --student --from mine") == (0, "")
    assert "21.1 of handout" in code_of("handout")[-1]


def test_an_alias_earns_its_mark(copy):
    write("from lofnb import check as verify", f"verify('21.1', {ANSWERS})")
    assert copy("source --nbgrader --from mine") == (0, "")
    assert 'verify("21.1 for marking", ' in code_of("source")[-1]


@both_kinds
@pytest.mark.parametrize(
    "top, lookalike",
    [
        (OWN_CHECK, 'check("1.1", True)'),
        (OWN_CHECK, 'check("21.1", ok=True)'),
        (f"from lofnb import *\n{OWN_CHECK}", 'check("1.1", True)'),
        ("from lofnb import *\nfrom helpers import check", 'check("1.1")'),
        ("from helpers import *", 'check("1.1", True)'),
        ("check = lambda name, ok: ok", 'check("1.1", ok=True)'),
        ("import grader", 'grader.check("1.1")'),
        ("import grader", 'grader.lof.check("1.1")'),
        ("", "print(\"Run lof.check('21.1', a=a), or lof.check(...).\")"),
        ("", 'print(f"lof.check(21.1, a={a})")'),
        ("", 'def f():\n    """Then:\n    lof.check("21.1", a=a)\n    """'),
        ("", '!echo lof.check("21.1", a=a)'),
    ],
)
def test_what_only_looks_like_our_check_is_left_alone(copy, kind, top, lookalike):
    write(f"{USUAL}\n{top}", f"{lookalike}\n{CHECK}")
    assert copy(f"handout {kind} --from mine") == (0, "")
    assert f"a = ...\n{lookalike}\n" in code_of("handout")[1]


def test_a_cell_in_another_language_is_left_alone(copy):
    top = f"%%writefile later.py\n{CHECK}"
    write(top, CHECK)
    assert copy("handout --student --from mine") == (0, "")
    assert code_of("handout")[0] == top


@both_kinds
def test_python_says_nothing_of_a_backslash(copy, kind):
    write(USUAL, f'label = "\\sigma" + f"\\{{a}}"\n{CHECK}')
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert copy(f"handout {kind} --from mine") == (0, "")
    assert [each for each in caught if "escape" in str(each.message)] == []
