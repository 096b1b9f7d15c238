"""Without the key, a check tells the form of an answer, and nothing of its value."""

import numpy as np
import pytest
import sympy as sp
from sympy.abc import k, r, x

from lofnb._course.answers.validation import validate
from lofnb._course.answers.verdicts import NOT_TRIED, READABLE, RIGHT, UNREADABLE
from lofnb.questions import AnyFunction, Anything, Choice, Formula, Number, YesNo

SHARE = {"r": (0, 1)}


@pytest.mark.parametrize(
    "one, other",
    [
        (Number(8 / 9), Number(-1e9)),
        (Number(0), Number(0.123)),
        (Number(np.inf), Number(7)),
        (Number([1]), Number([0.1, 0.2, 0.3])),
        (Number([[1, 2]]), Number(np.eye(3))),
        (Number(40.0, within=0.05 * 40), Number(3.0, within=0.05 * 3)),
        (YesNo(True), YesNo(False)),
        (Choice("A", wrong=[("b", "")]), Choice("B", wrong=[("a", "")])),
        (Choice("Legendre", wrong=[]), Choice("Chebyshev", wrong=[])),
        (Formula(1, over=SHARE), Formula(r**2, over={"r": (0.75, 1)})),
        (Anything([3, 6, 3], demands=[]), Anything([12], demands=[])),
        (AnyFunction(x**3, demands=[]), AnyFunction(np.sin, demands=[])),
    ],
)
def test_the_form_is_the_same_whatever_the_value(one, other):
    assert one.form() == other.form()


@pytest.mark.parametrize(
    "question, asked, readable, unreadable",
    [
        (
            Number(8 / 9),
            "a number; three significant digits",
            [0.89, 8 / 9, "88,9 %", [3], -7, "9^9^9", sp.pi],
            [[1, 2], "1, 2", "8:9", "about one", r, True, "1/0", np.nan, "9" * 10**5],
        ),
        (Number(0.3, decimals=2), "2 decimals", [0.3], [{"a": 1}]),
        (
            Number([4, 2, 8]),
            "a list of numbers",
            [[1], "4:2:8:2", "0,5; 0,25", np.ones(50)],
            [{1, 2}, np.eye(2), "a, b"],
        ),
        (
            Formula(sp.sqrt(r - 150) * k, over={"r": (150, 250), "k": range(7, 9)}),
            "a formula in k, r",
            [
                "k√(r - 150)",
                sp.sqrt(r - 150),
                lambda k, r: np.sqrt(r - 150),
                lambda k: sum(range(k)),
                lambda k: {7: 1, 8: 2}[k],
                1,
            ],
            [x, "k(1 - r", [k, r], lambda a, b: a, lambda r: r.nothing],
        ),
        (YesNo(True), 'one of "no", "yes"', ["No.", True], ["maybe", 1]),
        (Choice("Gauss", wrong=[]), "a word", ["Euler"], [3]),
    ],
)
def test_what_can_be_marked(question, asked, readable, unreadable):
    groups = {READABLE: readable, UNREADABLE: unreadable, NOT_TRIED: [..., None]}
    for verdict, answers in groups.items():
        for answer in answers:
            with np.errstate(all="ignore"):
                reply = validate(question.form(), answer)
            assert reply.startswith(verdict) and asked in question.form(), answer
            assert (question.form() in reply) == (verdict == UNREADABLE), answer


@pytest.mark.parametrize(
    "value, answer, remark",
    [
        (0.64, (0, 64), "decimal comma needs quotation marks"),
        (np.eye(2), "1, 0, 0, 1", "single row"),
        ([0.25, 0.5, 0.25], "1:2:1", "not scaled"),
        ([0.25, 0.75], 0.25, "single entry"),
    ],
)
def test_a_reading_that_may_surprise_is_told(value, answer, remark):
    assert remark in validate(Number(value).form(), answer)


@pytest.mark.parametrize(
    "question, short, enough",
    [
        (Number(8 / 9), [0.89, "0,9", "89 %", 8.9e-7], [0.889, "8/9", 12, 0, np.inf]),
        (Number(1 / 3, decimals=2), [0.3, 123.4], [0.33, 0.03, 1]),
        (Number(7.2, decimals=0), [], [7, 7.2]),
        (Number([1 / 3, 2 / 3]), [[0.333, 0.67]], [[0.333, 0.667], [4, 2]]),
        (
            Formula(1 / (1 - 2 * r / 3), over=SHARE),
            [
                "1/(1 - 0.67r)",
                "1/(1 - 0,67r)",
                "1/(1 - .7r)",
                "√(r - 150.5) + 6.7e-5",
                1 / (1 - 0.67 * r),
                lambda r: 1 / (1 - 0.67 * r),
            ],
            [
                "1/(1 - 0.667r)",
                "3/(3.0 - 2r)",
                1 / (1 - 2 * r / 3),
                1 / (1 - 2 / 3 * r),
                lambda r: 1 / (1 - 2 / 3 * r),
            ],
        ),
        (
            Formula([r / 3, r], over=SHARE),
            [["0.33r", r], sp.Matrix([0.33 * r, r]), [lambda r: 0.33 * r, r]],
            ["r/3, r"],
        ),
    ],
)
def test_too_few_digits_are_told_before_handing_in(question, short, enough):
    for answer in short + enough:
        reply = validate(question.form(), answer)
        assert reply.startswith(READABLE)
        assert ("give more digits" in reply) == (answer in short), answer


def test_a_bare_decimal_comma_is_told_with_the_key_too():
    assert "decimal comma needs quotation marks" in Number(0.64).mark((0, 64))


def test_whatever_is_marked_right_can_be_marked():
    rng = np.random.default_rng(0)
    for _ in range(100):
        numbers = (rng.normal(size=rng.integers(1, 5)) * 100).round(rng.integers(4))
        question = Number(numbers if len(numbers) > 1 else numbers[0])
        point, gap = rng.choice([".", ","]), rng.choice([" ", "; ", ", ", ":"])
        text = gap.join(f"{number:g}".replace(".", point) for number in numbers)
        assert question.mark(text) == RIGHT, text
        assert validate(question.form(), text).startswith(READABLE), text
