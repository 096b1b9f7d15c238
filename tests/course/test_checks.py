"""`lof.check`: the forms that it accepts, and what it says."""

import io
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from series import ROOT

import lofnb as lof
from lofnb._course.answers.verdicts import CLOSE, NOT_TRIED, RIGHT, UNREADABLE, WRONG
from lofnb.questions import (
    AnyFunction,
    Anything,
    Choice,
    Formula,
    Number,
    YesNo,
)

k, r, x = sp.symbols("k r x")
positive_r = sp.Symbol("r", positive=True)


def assert_verdicts(question, *, right=(), close=(), wrong=(), unreadable=()):
    groups = {RIGHT: right, CLOSE: close, WRONG: wrong, UNREADABLE: unreadable}
    for verdict, answers in groups.items():
        for answer in answers:
            assert question.mark(answer).startswith(verdict), answer


def test_a_number():
    assert_verdicts(
        Number(2 / 3),
        right=[
            0.667,
            0.6666,
            Fraction(2, 3),
            Decimal("0.6667"),
            np.float32(2 / 3),
            np.array([2 / 3]),
            sp.Rational(2, 3),
            sp.Integral(x**2, (x, -1, 1)),
            "2/3",
            "66.7%",
            "⅔",
            "1⅓ ÷ 2",
            "1 – ⅓",
            "2 × 3⁻¹",
            "1 -1/3",
            sp.CRootOf(x**5 + x - 2, 0) * 2 / 3,
            sp.Sum(2 / 4**k, (k, 1, sp.oo)),
        ],
        close=[0.7, 0.67, "0.67"],
        wrong=[0.6, 0.66, 0.666, 0.68, 1, 0, -2 / 3, 66.7, np.inf, [2 / 3, 2 / 3]],
        unreadable=[True, np.nan, 1j, r, "two thirds", "0, 667", {1: 2}, range(10**12)],
    )


def test_roots_and_lists_typed_as_text():
    assert_verdicts(
        Number([-(0.5**0.5), 2 / (np.pi * 0.75**0.5)]),
        right=["-1/√2, 2/(π√(1 - 0.5²))", "[-√2/2, 4/(√3π)]"],
        wrong=["1/√2, 2/(π√0.75)", "1, 2, 3"],
        unreadable=["√, 1", "1 + 2 3"],
    )


def test_an_answer_may_open_with_its_name():
    assert_verdicts(
        Number(0.75), right=["alpha_0 = 3/4"], wrong=["r=1/2"], unreadable=["1 = 3/4"]
    )


def test_whole_numbers_zero_and_infinity_are_exact():
    assert_verdicts(Number(1234), right=[1234.0], wrong=[1233, 1235])
    assert_verdicts(Number(0.0), right=[0, 1e-12], wrong=[0.001])
    assert_verdicts(Number(np.inf), right=[sp.oo, "inf"], wrong=[1e300])


def test_any_number_may_be_rounded_to_three_digits_but_not_be_off_by_a_percent():
    rng = np.random.default_rng(0)
    for value in rng.normal(size=200) * 10.0 ** rng.integers(-2, 6, size=200):
        question = Number(value)
        assert question.mark(float(f"{value:.3g}")) == RIGHT
        assert question.mark(float(f"{value:.2g}")) in (RIGHT, CLOSE)
        assert question.mark(value * 1.01) != RIGHT


def test_a_list():
    assert_verdicts(
        Number([1, 2, 4]),
        right=[
            (1, 2, 4),
            np.array([[1], [2], [4]]),
            sp.Matrix([1, 2, 4]),
            "1 2\t4",
            "1,2,4",
            "(1; 2; 4)",
            "1, 2 and 4",
            "[2, 4, 8]/2",
        ],
        wrong=[[4, 2, 1], [1, 2], 1],
        unreadable=[{1, 2, 4}, [[1, 2], [4]]],
    )


@pytest.mark.parametrize(
    "value, right, wrong",
    [
        (1.38, ["1,38", " 1,380", "B = 1,38", "138 %", "2,76/2"], ["1,83", "13,8"]),
        (8 / 9, ["88,9 %", "0,889", "8,89e-1"], ["88,9", "0,888"]),
        (12500, ["12,500", "12500,0"], ["12,50"]),
        ([1, 38], ["1,38", "1:38"], ["38,1"]),
        ([4, 3, 2, 1], ["4,3,2,1", "4,3; 2,1", "4 : 3 : 2 : 1"], ["8:6:4:2", "4:3:2"]),
        ([0.5, 0.05], ["0,5; 0,05", "0,5 0,05", ["0,5", "0,05"], "50 % 5 %"], ["0,5"]),
        ([[1, 2], [3, 4]], [["1,2", "3,4"], "[[1,2],[3,4]]"], [["1,2", "4,3"]]),
    ],
)
def test_a_comma_or_colon_is_read_as_the_question_needs(value, right, wrong):
    assert_verdicts(Number(value), right=right, wrong=wrong)


def test_the_reply_is_to_the_reading_that_fits():
    question = Number([0.5, 0.25], wrong=[([0.25, 0.5], "Turn it round.")])
    assert question.mark("0,25; 0,5") == f"{WRONG} Turn it round."
    assert Number(8 / 9).mark("0,89") == CLOSE
    assert Formula(1.78 * r, over={"r": (0, 1)}).mark("1,78r") == RIGHT


def holding_itself():
    loop = []
    loop.append(loop)
    return loop


def doubled(times):
    return [doubled(times - 1)] * 2 if times else 1


@pytest.mark.parametrize(
    "answer",
    [
        "9" * 100_000,
        "1" + " " * 100_000,
        ["9" * 9_000] * 9_000,
        np.array(["9" * 100_000]),
        [[1] * 9_000] * 9_000,
        doubled(60),
        holding_itself(),
        lambda r: "9" * 100_000,
    ],
    ids=range(8),
)
def test_an_answer_past_the_limits_is_refused(answer):
    assert "more than 10,000" in Formula(r, over={"r": (0, 1)}).mark(answer)


def test_a_short_text_cannot_grow_into_a_huge_array():
    columns = ["[" * n + "1" + "]" * n for n in range(30)]
    text = " + ".join(f"[{column}, {column}]" for column in columns)
    assert "more than 10,000" in Number([1, 2]).mark(text)


def test_a_formula():
    assert_verdicts(
        Formula(k * (1 - r / 3), over={"r": (0, 1), "k": range(2, 7)}),
        right=[
            k - k * r / 3,
            k * (3 - positive_r) / 3,
            k * (1 - 0.333 * r),
            sp.Sum(1 - r / 3, (x, 1, k)),
            sp.Eq(x, k - k * r / 3),
            sp.Lambda((k, r), k - k * r / 3),
            lambda k, r: k - k * r / 3,
            lambda *, r, k: sum(1 - r / 3 for _ in range(k)),
            "k(1 − r/3)",
            "k - 3^-1 k r",
        ],
        wrong=[k * (1 - r / 2), 2 * (1 - r / 3), lambda r: 1 - r / 3, 1, "9**9**9**9"],
        close=["k(1 - 0.33r)"],
        unreadable=[k * (1 - x / 3), lambda a, b: a, "k(1 - r"],
    )


def test_text_is_never_run(tmp_path):
    target = tmp_path / "made"
    for text in [f"open({str(target)!r}, 'w')", "(1).real", "[1][0]", "sin"]:
        assert Number(1).mark(text).startswith(UNREADABLE)
    assert not target.exists()


def test_words():
    assert_verdicts(
        YesNo(False, wrong="Look again."),
        right=[False, np.False_, sp.false, "No.", " n"],
        wrong=[True, "YES"],
        unreadable=["maybe", 0.5],
    )
    question = Choice("later", wrong=[("earlier", "Look again.")])
    assert_verdicts(question, right=["Later"], wrong=["earlier"])
    assert question.mark("soon").endswith('one of "earlier", "later".')


def test_anything_that_meets_the_demands():
    odd = (lambda g: np.allclose(g([1, 2]), -g([-1, -2])), "It must be odd.")
    assert_verdicts(
        AnyFunction(x, demands=[odd]),
        right=[
            np.sin,
            lambda t: 1 if t > 0 else -1,
            sp.Symbol("x", real=True) ** 3,
            sp.Poly(x**3),
            np.polynomial.Polynomial([0, 1]),
            "x³ - x",
            0,
        ],
        wrong=[np.cos, x + 1, 1],
        unreadable=[r, lambda t: sys.exit()],
    )
    shares = (lambda masses: masses.sum() == 1, "They must add up to 1.")
    assert_verdicts(
        Anything([1, 0], demands=[shares]),
        right=[("1/2", 0.5)],
        wrong=[[1, 1]],
        unreadable=[1],
    )


@pytest.mark.parametrize("blank", [..., None, "", [1, ...], lambda r: ...])
def test_a_blank_is_not_tried(blank):
    assert Formula(r, over={"r": (0, 1)}).mark(blank) == NOT_TRIED


def classical_variance(k):
    return lof.variance(lof.chebyshev_design(k, 0), lof.polynomial(k=k))


@pytest.mark.parametrize(
    "exercise, name, answer, verdict",
    [
        ("09.4", "parabola_frontier", "2.13r-1.78r^2", RIGHT),
        ("09.4", "parabola_frontier", lambda r: 2.133 * r - 1.78 * r**2, RIGHT),
        ("09.4", "parabola_frontier", "2.1r-1.8r^2", CLOSE),
        ("09.4", "parabola_frontier", "2.13r-1.79r^2", WRONG),
        ("07.2", "classical_variance", classical_variance, RIGHT),
        ("14.2", "best_efficiency", 0.3, WRONG),
        ("14.2", "best_efficiency", 0.4, CLOSE),
        ("10.3", "vanishes_at", 0.55, WRONG),
        ("10.3", "vanishes_at", 0.56, RIGHT),
        ("14.3", "worst_case", 2.14, CLOSE),
        ("14.3", "worst_case", 2.139, RIGHT),
        ("12.2", "extra_variance", 51, "not in per cent"),
        ("12.2", "extra_variance", "51%", RIGHT),
        ("00.3", "best_mass", "⅓", RIGHT),
        ("09.3", "atom_counts", "4,3,2,1", RIGHT),
        ("09.3", "last_atom", "–1", RIGHT),
        ("13.4", "counts", "13 3 4 20 4 3 13", RIGHT),
        ("13.4", "counts", [13, 3, 4, 21, 4, 3, 13], "misses the budget"),
        ("13.4", "counts", [10**12] * 7, "misses the budget"),
        ("13.4", "counts", [14, 2, 2, 24, 2, 2, 14], "misses the guarantee"),
        ("13.4", "counts", [15, 0, 0, 30, 0, 0, 15], "misses the guarantee"),
        ("13.4", "counts", [9, 8, 8, 10, 8, 8, 9], "less variance"),
        ("13.4", "counts", [61, -1, 0, 0, 0, 0, 0], "whole number"),
        ("06.1", "new_runs", [3.5, 4, 4, 3.5], "misses the budget"),
        ("06.1", "new_runs", [5, 10, 10, 5], "the classical plan"),
        ("06.1", "new_runs", [8, 7, 7, 8], "less variance"),
        ("00.2", "cubic", 1 + x**2, "degree exactly 3"),
        ("00.2", "cubic", x**3 - x, "can tell it"),
        ("00.2", "cubic", lambda x: 1 + x**2 + (x ^ 3), "and not x^3"),
        ("04.2", "arcsine_efficiency", lambda r: np.sqrt(r) ^ 2, "and not x^3"),
        ("04.2", "arcsine_efficiency", lambda r: [][0], "IndexError: list index"),
        ("04.4", "oven_points", [150, 200, 250], "too few. A cubic has k = 4"),
        ("10.4", "d_efficiency", 0.932, RIGHT),
        ("10.4", "uniform_efficiency", 0.932, WRONG),
    ],
)
def test_verdicts_are_fair_enough_to_mark_with(exercise, name, answer, verdict, capsys):
    lof.check(exercise, **{name: answer})
    printed = " ".join(capsys.readouterr().out.split())
    assert verdict in printed
    assert (printed == f"{name}: {RIGHT}") == (verdict == RIGHT)


def test_an_astronomical_answer_is_wrong_at_once():
    script = """
import sympy as sp, lofnb as lof
k = sp.Symbol("k")
f, e = sp.factorial, sp.exp
for tower in [
    k**k**k**k, lambda k: k**k**k**k, "k^k^k^k", sp.Lambda(k, k**k**k**k),
    f(f(f(k))), e(e(e(e(k)))), e(e(e(e(10)))), (k + 1) ** 10**9,
]:
    lof.check("07.2", classical_variance=tower)
"""
    command = [sys.executable, "-c", script]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert run.stdout.count(WRONG) == 8


def test_no_reply_holds_a_digit_of_the_answer(capsys):
    for guess in [0, 0.5, 0.8, 0.83, 0.85, 1, 84, -0.84, [0.84, 0.84]]:
        assert lof.check("00.1", efficiency=guess) is None
    assert not re.search(r"\d", capsys.readouterr().out)


@pytest.mark.parametrize(
    "arguments, answers, reply",
    [
        (["00.9"], {"efficiency": 1}, "Notebook 00 has: 00.1, 00.2, 00.3"),
        (["99.1"], {}, "no keys/notebook_99.py"),
        (["00.1 of handout v2-abc"], {}, "install the lofnb that came with it"),
        (["one"], {}, "Name the exercise"),
        ([], {"efficiency": 1}, "Name the exercise"),
        ([np.zeros(3)], {}, "Name the exercise"),
        (["00.1", 0.84], {}, "with its name"),
        (["00.1"], {"eficiency": 1}, "asks for: M, V, efficiency"),
        (["00.1"], {"exercise": 1}, "no such answer"),
        (["0.1"], {"efficiency": 0.84}, "efficiency: right."),
        (["00.3"], {}, "best_mass: not tried yet."),
    ],
)
def test_a_slip_in_the_call_gets_a_helpful_line(arguments, answers, reply, capsys):
    lof.check(*arguments, **answers)
    assert reply in capsys.readouterr().out


def test_it_prints_on_a_narrow_console_and_lets_no_warning_out(monkeypatch, recwarn):
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    lof.check("00.1", α=1, V=lambda w: np.log(-w))
    assert b"V: cannot be checked" in console.buffer.getvalue()
    assert not recwarn


def test_sympy_is_not_loaded_before_the_first_check():
    script = "import sys, lofnb; lofnb.check; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
