"""Unequal variances, and the average variance of the fitted curve."""

import re

import numpy as np
import pytest
from numpy.polynomial import legendre
from scipy import integrate, optimize

import lofnb as lof

INTERVAL = (1, 10)


def scatter(x):
    return 0.5 + x


def divided(k):
    """The polynomial with its scatter divided out by hand."""
    return lof.Model([lambda x, j=j: x**j / scatter(x) for j in range(k)], INTERVAL)


def average_variance(design, model):
    covariance = np.linalg.inv(lof.information(design, model))
    a, b = model.interval
    return integrate.quad(lambda x: model(x) @ covariance @ model(x), a, b)[0] / (b - a)


def test_a_known_d_optimum():
    model = lof.polynomial(degree=2, interval=(0, 10), scatter=lambda x: np.exp(x / 2))
    design = lof.optimal_design(model, 0, "D")
    assert design.points == pytest.approx([0, 3 - 3**0.5, 3 + 3**0.5], abs=1e-6)
    assert design.masses == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize("criterion", ["ek", "D", "A", lof.Phi(-1, [1, 12, 144])])
def test_it_is_the_same_as_dividing_by_hand(criterion):
    model = lof.polynomial(k=3, interval=INTERVAL, scatter=scatter)
    by_hand = divided(3)
    design = lof.optimal_design(model, 0.3, criterion)
    assert lof.certify(design, by_hand, 0.3, criterion).optimal
    assert lof.information(design, model) == pytest.approx(
        lof.information(design, by_hand)
    )
    assert lof.variance(design, model) == pytest.approx(lof.variance(design, by_hand))
    assert lof.lack_of_fit(np.sin, design, model) == pytest.approx(
        lof.lack_of_fit(lambda x: np.sin(x) / scatter(x), design, by_hand)
    )


@pytest.mark.parametrize("criterion", ["ek", "D", "A", "I"])
@pytest.mark.parametrize("k, top", [(2, 15_000), (3, 15_000), (3, 4e6), (12, 40)])
def test_scatter_in_proportion_to_x_over_decades(k, top, criterion):
    model = lof.polynomial(k=k, interval=(4, top), scatter=lambda x: x)
    design = lof.optimal_design(model, 0.3, criterion)
    assert lof.certify(design, model, 0.3, criterion).optimal


def test_a_constant_scatter_changes_no_design():
    model = lof.polynomial(k=30, scatter=lambda x: 3)
    found = lof.optimal_design(model, 0.5)
    assert found.masses == pytest.approx(lof.chebyshev_design(30, 0.5).masses, abs=1e-7)


@pytest.mark.parametrize(
    "bad, message",
    [
        (lambda x: x + 1, "scatter is 0 at x = -1:"),
        (lambda x: x, "scatter is -1 at x = -1:"),
        (lambda x: abs(x - 0.3), "scatter is 0 at x = 0.3:"),
        (np.square, "scatter is 0 at x = 0:"),
        (lambda x: 1 / (1 - x), "scatter is inf at x = 1:"),
        (np.sqrt, "scatter is nan at x = -1:"),
        (lambda x: 1 + (x > 0.25), "scatter jumps at x = 0.25,"),
    ],
)
def test_a_bad_scatter_is_refused_with_its_place(bad, message):
    with pytest.raises(ValueError, match=message):
        lof.optimal_design(lof.polynomial(k=2, scatter=bad), 0.3)


@pytest.mark.parametrize("task", ["design", "plan", "fit", "test"])
@pytest.mark.parametrize("a, b", [(0, 6e-9), (0, 4e6), (-5, 5), (-9, 0)])
def test_the_advice_for_a_relative_error_is_accepted(task, a, b):
    x = np.linspace(a, b, 5)

    def run(scatter):
        model = lof.polynomial(k=2, interval=(a, b), scatter=scatter)
        return {
            "design": lambda: lof.optimal_design(model, 0.3),
            "plan": lambda: lof.plan(model, 8, x, r=0),
            "fit": lambda: lof.fit(x, np.arange(x.size) ** 2, model),
            "test": lambda: lof.f_test([*x, *x], np.arange(2 * x.size), model),
        }[task]()

    with pytest.raises(ValueError, match="it must be positive") as refusal:
        run(lambda x: x)
    advice = re.search(r"lambda x: [^,]*", str(refusal.value))[0]
    run(eval(advice, {"c": (b - a) / 4}))


def test_a_scatter_must_be_a_function():
    with pytest.raises(ValueError, match="scatter = 2"):
        lof.polynomial(k=2, scatter=2)


def test_the_classical_i_optimum_of_a_parabola():
    design = lof.optimal_design(lof.polynomial(k=3), 0, "I")
    assert design.masses == pytest.approx([1 / 4, 1 / 2, 1 / 4])
    assert average_variance(design, lof.polynomial(k=3)) == pytest.approx(32 / 15)


@pytest.mark.parametrize("spread", [None, scatter])
def test_the_i_optimum_agrees_with_a_direct_search(spread):
    model = lof.polynomial(k=3, interval=INTERVAL, scatter=spread)
    nodes, weights = legendre.leggauss(60)
    nodes = 5.5 + 4.5 * nodes

    def moments(x, masses, divisor):
        rows = np.vander(x, 3) / (divisor(x)[:, None] if divisor else 1)
        return rows.T @ (rows * masses[:, None])

    def objective(unknowns):
        masses = 0.7 * unknowns[3:] / unknowns[3:].sum()
        M = moments(unknowns[:3], masses, spread) + moments(
            nodes, 0.15 * weights, spread
        )
        return np.trace(np.linalg.solve(M, moments(nodes, weights / 2, None)))

    start = [2, 5, 9, 1, 1, 1]
    bounds = [INTERVAL] * 3 + [(1e-9, None)] * 3
    searched = optimize.minimize(objective, start, bounds=bounds, tol=1e-13).fun
    design = lof.optimal_design(model, 0.3, "I")
    assert average_variance(design, model) == pytest.approx(searched, rel=1e-7)

    classical = average_variance(lof.optimal_design(model, 0, "I"), model)
    assert lof.efficiency(design, model, "I") == pytest.approx(classical / searched)


def test_the_i_criterion_ignores_units_and_basis():
    standard = lof.optimal_design(lof.polynomial(k=4), 0.3, "I")
    years = lof.optimal_design(lof.polynomial(k=4, interval=(1990, 2025)), 0.3, "I")
    other_basis = lof.Model([legendre.Legendre.basis(j) for j in range(4)])
    assert years.masses == pytest.approx(standard.masses)
    assert lof.certify(standard, other_basis, 0.3, "I").optimal


def test_a_pole_of_the_scatter_is_refused_with_its_place():
    model = lof.polynomial(k=2, scatter=lambda x: 1 / np.abs(x - 1 / 3))
    with pytest.raises(ValueError, match=r"scatter is .* at x = 0\.33333"):
        lof.optimal_design(model, 0.3)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_a_scatter_whose_square_is_no_float_is_refused(size):
    model = lof.polynomial(k=2, scatter=lambda x: size)
    with pytest.raises(ValueError, match="at x = -1, past the limits"):
        lof.lack_of_fit(np.exp, lof.Design.from_runs([-1, 0, 1]), model)
