"""A user's own problem: an interval, formulas in SymPy, and a list of runs."""

import re

import numpy as np
import pytest
import sympy as sp

import lofnb as lof
from lofnb import exact

x = exact.x
t = sp.Symbol("t")
OVEN = sp.Piecewise((3, x >= 200), (1, True))


@pytest.mark.parametrize(
    "weight, interval, expected",
    [
        (lambda x: 1 + 2 * (x >= 200), (150, 250), 60 / 97),
        (OVEN, (150, 250), 60 / 97),
        (lambda x: x**2, (0, 10), 35 / 59),
        (t**2, (0, 10), 35 / 59),
    ],
)
def test_the_advice_on_too_high_a_floor_leads_to_alpha0(weight, interval, expected):
    with pytest.raises(ValueError) as refusal:
        lof.chebyshev_design(4, 0.7, weight, interval)
    shown, call = re.search(r"= (\S+) for .* ≤ (.*), or", str(refusal.value)).groups()
    called = eval(call, {"alpha0": lof.alpha0, "weight": weight})
    for r in (float(shown), called):
        assert r == pytest.approx(expected, abs=1e-10)
        design = lof.chebyshev_design(4, r, weight, interval)
        assert design.masses.size == 3 or design.masses.min() < 1e-9


@pytest.mark.parametrize(
    "v, a, b, expected", [(OVEN, 150, 250, "60/97"), (x**2, 0, 10, "35/59")]
)
def test_the_recipe_for_an_exact_alpha0_on_an_interval(v, a, b, expected):
    recipe = re.search(r"`(v\.subs.*?)`", exact.__doc__)[1]
    moved = eval(recipe, {"v": v, "x": x, "a": a, "b": b})
    assert exact.alpha0(4, moved) == sp.Rational(expected)


def answers(function):
    """A result of each place that reads a function, which is positive here."""
    line = lof.polynomial(k=2)
    design = lof.chebyshev_design(2, 0.2, function)
    levels = np.linspace(-1, 1, 5)
    return [
        lof.alpha0(4, function),
        lof.alpha0(4, lof.Weight(function, breaks=[0])),
        *design.runs(7),
        lof.Design([], [], density=function).cdf(0.3),
        lof.lof_efficiency(lof.Design([], [], "uniform"), function),
        lof.certify(design, line, 0.1, weight=function).efficiency_bound,
        lof.worst_case([-1, -1, *levels], line, levels=levels, weight=function),
        lof.lack_of_fit(function, design, line),
        lof.variance(design, lof.polynomial(k=2, scatter=function)),
        lof.variance(design, lof.Model([np.sin, function])),
    ]


@pytest.mark.parametrize(
    "formula, function",
    [
        (2 + t**3, lambda x: 2 + x**3),
        (sp.Piecewise((3, x > 0.25), (1, True)), lambda x: np.where(x > 0.25, 3, 1)),
        (sp.Max(sp.Symbol("lambda"), sp.S.Half), lambda x: np.maximum(x, 0.5)),
        (sp.exp(sp.Symbol("exp")), np.exp),
        (sp.pi, lambda x: np.pi),
    ],
    ids=["cubic", "step", "kink", "a symbol named as a function", "constant"],
)
def test_a_sympy_expression_serves_as_a_function(formula, function):
    assert answers(formula) == pytest.approx(answers(function), abs=1e-10)


@pytest.mark.parametrize(
    "formula, message",
    [
        (1 + t * x, "has the symbols t and x"),
        (sp.Function("v")(x), "write it as a Python function"),
        (1 + sp.DiracDelta(x), "write it as a Python function"),
        (x, "weight is negative"),
        (sp.sqrt(x), "weight is nan"),
    ],
    ids=str,
)
def test_a_formula_that_is_no_weight_is_refused(formula, message):
    with pytest.raises(ValueError, match=message):
        lof.alpha0(3, formula)


@pytest.mark.parametrize(
    "judge",
    [
        lof.information,
        lof.variance,
        lof.efficiency,
        lambda design, model: lof.certify(design, model, 0),
        lambda design, model: lof.lack_of_fit(np.sin, design, model),
        lambda design, model: lof.lof_efficiency(design),
    ],
)
def test_a_list_of_runs_is_shown_the_way_to_a_design(judge):
    runs = [150, 150, 200, 250]
    model = lof.polynomial(k=3, interval=(150, 250))
    with pytest.raises(ValueError, match="from_runs") as refusal:
        judge(runs, model)
    advice = str(refusal.value).split("that is ")[1]
    design = eval(advice, {"lofnb": lof, "x": runs, "model": model})
    assert design.masses.tolist() == [0.5, 0.25, 0.25]
    judge(design, model)
