"""Every answer key, found by name, against itself and against its notebook."""

import ast
import importlib
import re
from functools import cache

import numpy as np
import pytest
import sympy as sp
from series import NOTEBOOKS, ROOT, code, exercises_of, read, tags

from lofnb._course.answers.questions import Question
from lofnb._course.answers.validation import FEW_DIGITS, validate
from lofnb._course.answers.values import evaluate
from lofnb._course.answers.verdicts import CLOSE, NOT_TRIED, READABLE, RIGHT, WRONG
from lofnb._course.calls import name_of
from lofnb._course.keys import questions_in
from lofnb.questions import Anything, Formula, Number

FILES = sorted((ROOT / "notebooks" / "keys").glob("notebook_*.py"))
KEYS = exercises_of(ROOT / "notebooks")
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


def each_question(kind=Question, such_that=lambda question: True):
    cases = [
        pytest.param(exercise, name, question, id=f"{exercise} {name}")
        for exercise in KEYS
        for name, question in questions(exercise).items()
        if isinstance(question, kind) and such_that(question)
    ]
    assert cases
    return pytest.mark.parametrize("exercise, name, question", cases)


def starter_of(exercise):
    starters = cells_that_check(exercise[:2], "starter")
    (starter,) = [cell.source for cell, calls in starters if exercise in calls]
    return starter


def decimals_asked(exercise, name):
    """What the answer's line in the starter says, or the starter, or the exercise."""
    (path,) = [path for path in NOTEBOOKS if path.name.startswith(exercise[:2])]
    cells = read(path).cells
    (text,) = [c.source for c in cells if f"**{exercise[3:]}. (" in c.source]
    starter = starter_of(exercise)
    variable = re.search(rf"\b{name}=(\w+)", starter)[1]
    line = re.search(rf"^{variable} = .*", starter, re.M)[0]
    for_all = re.findall(r"# (?:All|Both) .*", starter)
    asked = re.search(r"(\w+) decimals", " ".join([line, *for_all, text]))
    return asked and PLACES.get(asked[1])


@each_question(such_that=lambda it: it._mistakes or not isinstance(it, Anything))
def test_its_likely_mistakes_get_their_own_diagnoses(exercise, name, question):
    assert question._mistakes
    for mistake, diagnosis in question._mistakes:
        assert question.mark(mistake) == f"{WRONG} {diagnosis}", mistake


@each_question(Number)
def test_a_number_needs_just_the_precision_asked_for(exercise, name, question):
    exact = evaluate(question._value, {})
    decimals = decimals_asked(exercise, name)
    if decimals and not question._is_count:
        rounded = exact.round(decimals)
        step = 10.0**-decimals
    else:
        rounded = np.vectorize(lambda value: float(f"{value:.3g}"))(exact)
        step = np.maximum(0.01 * np.abs(exact), 1e-3)
    assert question.mark(rounded) == RIGHT
    assert question.mark(exact + 0.6 * step) != RIGHT
    assert question.mark(exact - 0.6 * step) != RIGHT


@each_question(Formula)
def test_a_formula_needs_three_digits_in_whichever_form(exercise, name, question):
    entries = sp.Matrix([question._value])
    for form in (sp.sympify, sp.expand, sp.factor, sp.together):
        decimals = entries.applyfunc(form).evalf()
        typed = re.sub(
            r"\d+\.\d+", lambda m: f"{float(m[0]):.3g}", str(decimals.tolist())
        )
        typed = typed.strip("[]") if len(entries) == 1 else typed
        assert question.mark(typed) == RIGHT, typed
    assert question.mark(1.02 * entries) not in (RIGHT, CLOSE)


@each_question(Number | Formula)
def test_a_wrong_answer_is_told_more_and_per_cent_is_named(exercise, name, question):
    value = np.array(question._value, dtype=object)
    assert question.mark(1.37 * value + 0.123).startswith(f"{WRONG} ")
    if np.any(value != 0):
        assert "per cent" in question.mark(100 * value)


@each_question(Number | Anything, such_that=lambda it: np.ndim(it._value) == 1)
def test_a_list_may_be_typed_as_it_prints(exercise, name, question):
    numbers = evaluate(question._value, {})
    typed = [f"{number:.6g}" for number in numbers]
    for text in [str(numbers), *(gap.join(typed) for gap in (" ", ",", "; ", ":"))]:
        assert question.mark(text.replace("-", "–")) == RIGHT, text
    for gap in (" ", "; ", ", "):
        text = gap.join(number.replace(".", ",") for number in typed)
        assert question.mark(text) == RIGHT, text


@each_question()
def test_junk_is_never_right_and_never_raises(exercise, name, question):
    for junk in JUNK:
        assert question.mark(junk) != RIGHT, junk


@each_question()
def test_without_the_key_right_and_wrong_get_one_reply(exercise, name, question):
    answers = [question._value, *(mistake for mistake, _ in question._mistakes)]
    replies = [validate(question.form(), answer) for answer in answers]
    # That remark is on the student's own digits, be they right or wrong.
    (reply,) = {each.replace(f" {FEW_DIGITS}", "") for each in replies}
    assert reply.startswith(READABLE)


@each_question(Formula)
def test_the_starter_sets_the_symbols_of_a_formula(exercise, name, question):
    """The reader may have used their names for something else."""
    nodes = ast.walk(ast.parse(starter_of(exercise)))
    variables = [node for node in nodes if isinstance(node, ast.Name)]
    assigned = {node.id for node in variables if isinstance(node.ctx, ast.Store)}
    assert question._samples[0].keys() <= assigned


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
