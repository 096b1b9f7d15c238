"""A name added to NAMED means what it says, wherever a criterion is taken."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy.optimize import minimize
from series import blocks

import lofnb as lof
from lofnb._theory import criteria

CUBIC = lof.polynomial(degree=3)


@pytest.fixture(autouse=True)
def slope(monkeypatch):
    """The recipe of docs/development.md."""
    [recipe] = blocks("development.md", "python")
    monkeypatch.setattr(criteria, "NAMED", dict(criteria.NAMED))
    exec(recipe, dict(vars(criteria)))


def slope_variance(x, masses, r=0.0):
    """From plain powers, with a uniform floor of mass r on [−1, 1]."""
    powers = np.add.outer(range(4), range(4))
    floor = (powers % 2 == 0) / (powers + 1)
    f = np.vander(x, 4, increasing=True)
    return np.linalg.inv(r * floor + (f.T * masses) @ f)[1, 1]


def least_variance(r):
    """Over symmetric designs with atoms at the ends and at one inner pair."""

    def variance(unknowns):
        inner, share = unknowns
        masses = (1 - r) / 2 * np.array([share, 1 - share, 1 - share, share])
        return slope_variance([-1, -inner, inner, 1], masses, r)

    return minimize(variance, [0.5, 0.2], bounds=[(0.1, 0.9), (0.01, 0.9)]).fun


def test_the_optimum_has_the_least_variance_of_the_slope(plt):
    design = lof.optimal_design(CUBIC, 0.3, "slope")
    variance = slope_variance(design.points, design.masses, 0.3)
    assert variance == pytest.approx(least_variance(0.3), rel=1e-6)
    assert round(variance, 1) == 10.6

    efficiency = lof.efficiency(design, CUBIC, "slope")
    assert efficiency == pytest.approx(least_variance(0) / variance, rel=1e-6)

    found = lof.certify(design, CUBIC, 0.3, "slope")
    assert found.optimal
    assert str(found).endswith("yes")
    assert found.plot().figure.get_suptitle() == "Optimal"


def test_the_optimum_for_another_coefficient_is_not_certified():
    design = lof.chebyshev_design(4, 0.3)
    found = lof.certify(design, CUBIC, 0.3, "slope")
    efficiency = least_variance(0.3) / slope_variance(design.points, design.masses, 0.3)
    assert not found.optimal
    assert found.efficiency_bound <= efficiency < 0.9


def test_a_plan_is_the_best_of_all_for_the_slope():
    levels = np.linspace(-1, 1, 5)
    n = 14
    lists = combinations_with_replacement(range(5), n)
    plans = [np.bincount(runs, minlength=5) for runs in lists]
    least = min(slope_variance(levels, c) for c in plans if np.count_nonzero(c) >= 4)
    classical = lof.plan(CUBIC, n, levels, r=0, criterion="slope")
    assert slope_variance(levels, classical.counts) == pytest.approx(least)

    guarded = lof.plan(CUBIC, n, levels, r=0.6, criterion="slope")
    extra = slope_variance(levels, guarded.counts) / least - 1
    assert f"costs {extra:.0%} more variance" in " ".join(str(guarded).split())


def test_the_refusal_lists_the_new_name():
    with pytest.raises(ValueError, match='"ek", "D", "A", "slope", "I" or a lofnb.Phi'):
        lof.optimal_design(CUBIC, 0.3, "slop")
