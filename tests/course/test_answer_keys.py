"""Every answer key, found by name, against itself and against its notebook."""

import ast
import importlib
import re
from functools import cache

import numpy as np
import pytest
import sympy as sp
from series import NOTEBOOKS, ROOT, code, read, tags

from lofnb._course.answers.validation import FEW_DIGITS, validate
from lofnb._course.answers.values import evaluate
from lofnb._course.answers.verdicts import CLOSE, NOT_TRIED, READABLE, RIGHT, WRONG
from lofnb._course.calls import name_of
from lofnb._course.keys import questions_in
from lofnb.questions import Anything, Formula, Number

FILES = sorted((ROOT / "notebooks" / "keys").glob("notebook_*.py"))
KEYS = [
    f"{file.stem[-2:]}.{number}"
    for file in FILES
    for number in re.findall(r"^def exercise_(\d+)", file.read_text("utf-8"), re.M)
]
PLACES = {"one": 1, "two": 2, "three": 3, "four": 4}

each_exercise = pytest.mark.parametrize("exercise", KEYS)

JUNK = [
    object(),
    "no idea!",
    b"\xff",
    float("nan"),
    -987654.321j,
    10**400,
    [[1, 2], [3]],
    {"a": "b"},
    np.zeros((2, 0, 3)),
    sp.Symbol("stranger"),
    sp.sin,
    lambda: 1 / 0,
    lambda x: 1 / 0,
    int,
]


def questions(exercise):
    name = name_of(exercise)
    return questions_in(ROOT / "notebooks" / name.key, name)


def checks_in(cell):
    """Each exercise that the cell checks, with the names that it passes."""
    calls = {}
    for node in ast.walk(ast.parse(cell.source)):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "lof.check":
            names = calls.setdefault(node.args[0].value, set())
            names.update(keyword.arg for keyword in node.keywords)
    return calls


@cache
def cells_that_check(notebook, tag):
    (path,) = [path for path in NOTEBOOKS if path.name.startswith(notebook)]
    cells = [cell for cell in code(path) if tag in tags(cell)]
    return [(cell, checks_in(cell)) for cell in cells]


def stored_verdicts(exercise, tag):
    """What the checks printed in the notebook. nbval keeps these outputs true."""
    verdicts = []
    for cell, calls in cells_that_check(exercise[:2], tag):
        if exercise in calls:
            names = calls[exercise]
            assert names <= questions(exercise).keys()
            printed = "".join(output.get("text", "") for output in cell.outputs)
            for name in names:
                last = re.findall(rf"^{name}: (.*)$", printed, re.MULTILINE)[-1]
                verdicts.append((name, last))
    return sorted(verdicts)


def of_kind(kind, exercise):
    return {n: q for n, q in questions(exercise).items() if isinstance(q, kind)}


def decimals_asked(exercise, name):
    """What the answer's line in the starter says, or the starter, or the exercise."""
    (path,) = [path for path in NOTEBOOKS if path.name.startswith(exercise[:2])]
    cells = read(path).cells
    (text,) = [c.source for c in cells if f"**{exercise[3:]}. (" in c.source]
    starters = cells_that_check(exercise[:2], "starter")
    (starter,) = [cell.source for cell, calls in starters if exercise in calls]
    variable = re.search(rf"\b{name}=(\w+)", starter)[1]
    line = re.search(rf"^{variable} = .*", starter, re.M)[0]
    for_all = re.findall(r"# (?:All|Both) .*", starter)
    asked = re.search(r"(\w+) decimals", " ".join([line, *for_all, text]))
    return asked and PLACES.get(asked[1])


@each_exercise
def test_each_question_rejects_its_mistakes_with_their_own_diagnoses(exercise):
    for name, question in questions(exercise).items():
        assert question._mistakes or isinstance(question, Anything), name
        for mistake, diagnosis in question._mistakes:
            assert question.mark(mistake) == f"{WRONG} {diagnosis}", (name, mistake)


@each_exercise
def test_a_number_needs_just_the_precision_that_its_exercise_asks_for(exercise):
    for name, question in of_kind(Number, exercise).items():
        exact = evaluate(question._value, {})
        decimals = decimals_asked(exercise, name)
        if decimals and not question._is_count:
            rounded = exact.round(decimals)
            step = 10.0**-decimals
        else:
            rounded = np.vectorize(lambda value: float(f"{value:.3g}"))(exact)
            step = np.maximum(0.01 * np.abs(exact), 1e-3)
        assert question.mark(rounded) == RIGHT, name
        assert question.mark(exact + 0.6 * step) != RIGHT, name
        assert question.mark(exact - 0.6 * step) != RIGHT, name


@each_exercise
def test_a_formula_needs_three_digits_in_whichever_form(exercise):
    for name, question in of_kind(Formula, exercise).items():
        entries = sp.Matrix([question._value])
        for form in (sp.sympify, sp.expand, sp.factor, sp.together):
            decimals = entries.applyfunc(form).evalf()
            typed = re.sub(
                r"\d+\.\d+", lambda m: f"{float(m[0]):.3g}", str(decimals.tolist())
            )
            typed = typed.strip("[]") if len(entries) == 1 else typed
            assert question.mark(typed) == RIGHT, (name, typed)
        assert question.mark(1.02 * entries) not in (RIGHT, CLOSE), name


@each_exercise
def test_a_wrong_answer_is_told_more_than_that_and_per_cent_is_named(exercise):
    for name, question in of_kind(Number | Formula, exercise).items():
        value = np.array(question._value, dtype=object)
        assert question.mark(1.37 * value + 0.123).startswith(f"{WRONG} "), name
        if np.any(value != 0):
            assert "per cent" in question.mark(100 * value), name


@each_exercise
def test_a_list_may_be_typed_as_it_prints(exercise):
    for name, question in of_kind(Number | Anything, exercise).items():
        if np.ndim(question._value) == 1:
            numbers = evaluate(question._value, {})
            typed = [f"{number:.6g}" for number in numbers]
            for text in [
                str(numbers),
                *(gap.join(typed) for gap in (" ", ",", "; ", ":")),
            ]:
                assert question.mark(text.replace("-", "–")) == RIGHT, (name, text)
            for gap in (" ", "; ", ", "):
                text = gap.join(number.replace(".", ",") for number in typed)
                assert question.mark(text) == RIGHT, (name, text)


@each_exercise
def test_junk_is_never_right_and_never_raises(exercise):
    for name, question in questions(exercise).items():
        for junk in JUNK:
            assert question.mark(junk) != RIGHT, (name, junk)


@each_exercise
def test_without_the_key_right_and_wrong_answers_get_one_reply(exercise):
    for name, question in questions(exercise).items():
        answers = [question._value, *(mistake for mistake, _ in question._mistakes)]
        replies = [validate(question.form(), answer) for answer in answers]
        # That remark is on the student's own digits, be they right or wrong.
        (reply,) = {each.replace(f" {FEW_DIGITS}", "") for each in replies}
        assert reply.startswith(READABLE), name


@each_exercise
def test_the_starter_has_tried_nothing(exercise):
    expected = [(name, NOT_TRIED) for name in sorted(questions(exercise))]
    assert stored_verdicts(exercise, "starter") == expected


@each_exercise
def test_the_solution_is_right(exercise):
    expected = {(name, RIGHT) for name in questions(exercise)}
    assert set(stored_verdicts(exercise, "solution")) == expected


@pytest.mark.parametrize("notebook", [path.name[:2] for path in NOTEBOOKS])
def test_starters_and_keys_match(notebook):
    started = []
    for cell, calls in cells_that_check(notebook, "starter"):
        assert calls, f"this starter checks nothing:\n{cell.source}"
        started.extend(calls)
    assert sorted(started) == sorted(key for key in KEYS if key[:2] == notebook)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_a_key_uses_only_public_names(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
        if isinstance(node, ast.Import):
            assert not any("._" in alias.name for alias in node.names)
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0 and "._" not in node.module
            if node.module.startswith("lofnb"):
                public = importlib.import_module(node.module).__all__
                names = {alias.name for alias in node.names}
                assert names <= {*public, "exact"}
