import warnings

import numpy as np
import pytest

import lofnb as lof
from lofnb._experiment.power import SIMULATED
from lofnb._experiment.sample_size import rounded_outlook
from lofnb._theory.designs import LostPointWarning

MODEL = lof.polynomial(k=3)
DESIGN = lof.chebyshev_design(3, 0.3)
UNIFORM = lof.Design([], [], "uniform")


def cubic(x):
    return 2 * x**3


def jump(x):
    return 2.0 * (x > 0.4)


def spike(x):
    return 3 * np.exp(-200 * (x - 0.5) ** 2)


def power_or_zero(design, n, g, sigma, step=None, **options):
    try:
        return lof.power(design.runs(n, step), MODEL, g, sigma, **options)
    except ValueError:
        return 0


def random_problem(seed):
    rng = np.random.default_rng(seed)
    weight = [None, "arcsine"][seed % 2]
    design = lof.chebyshev_design(3, rng.uniform(0.05, 0.7), weight)
    g = [cubic, jump, spike][seed % 3]
    sigma = rng.uniform(0.1, 0.6)
    target = rng.uniform(0.3, 0.95)
    return design, g, sigma, target


@pytest.mark.parametrize(
    "seed, step",
    [(seed, None) for seed in range(8)] + list(enumerate([0.5, 0.3, 0.25, 0.1, 0.01])),
)
def test_it_is_the_first_n_of_an_exhaustive_search(seed, step):
    design, g, sigma, target = random_problem(seed)
    n = 2
    while power_or_zero(design, n, g, sigma, step) < target:
        n += 1
    assert lof.sample_size(design, MODEL, g, sigma, target, step=step) == n


@pytest.mark.parametrize(
    "seed, step", list(enumerate([0.5, 0.07, 0.25, 0.02, 1e-3, 1e-7]))
)
def test_the_bounds_hold_for_rounded_runs(seed, step):
    design, g, sigma, _ = random_problem(seed)
    sigma *= 5  # So that the powers stay below 1.
    sizes = np.unique(np.geomspace(5, 3000, 40).astype(int))
    outlook = rounded_outlook(design, MODEL, g, sigma, step, most=3000)

    levels = [np.unique(design.runs(n, step)).size for n in sizes]
    assert np.all(outlook.least_levels(sizes) <= levels)
    powers = [power_or_zero(design, n, g, sigma, step) for n in sizes]
    assert np.all(outlook.most_f_power(sizes, 3, 0.05) >= powers)


def test_a_step_can_show_what_the_design_itself_barely_sees():
    def needle(x):
        return np.exp(-(((x - 0.5) / 1e-4) ** 2))

    n = lof.sample_size(DESIGN, MODEL, needle, 0.5, step=0.5)
    powers = [power_or_zero(DESIGN, m, needle, 0.5, 0.5) for m in range(2, n + 1)]
    assert max(powers[:-1]) < 0.8 <= powers[-1]


def test_a_step_gives_replicates_to_a_design_without_atoms():
    n = lof.sample_size(UNIFORM, MODEL, cubic, 0.5, step=0.25)
    assert power_or_zero(UNIFORM, n, cubic, 0.5, 0.25) >= 0.8


def test_it_minds_a_dip_in_power():
    powers = [power_or_zero(DESIGN, n, cubic, 0.5) for n in range(80)]
    records = [n for n in range(30, 79) if powers[n] == max(powers[: n + 1])]
    n = next(n for n in records if powers[n + 1] < powers[n])
    assert lof.sample_size(DESIGN, MODEL, cubic, 0.5, powers[n]) == n


@pytest.mark.parametrize(
    "test, sigma, step", [("partial-sum", 0.5, None), ("adaptive", 0.2, 0.25)]
)
def test_by_simulation(test, sigma, step):
    options = {"step": step, "test": test, "rng": 4}
    n = lof.sample_size(DESIGN, MODEL, cubic, sigma, **options)
    sizes = range(2, n + 1)
    powers = [power_or_zero(DESIGN, m, cubic, sigma, **options) for m in sizes]
    assert max(powers[:-1]) < 0.8 <= powers[-1]


@pytest.mark.parametrize("step", [None, 0.5])
def test_the_search_keeps_its_lost_points_to_itself(step):
    design = lof.Design([-1, 0, 0.5, 1], [0.4, 0.3, 0.02, 0.28])
    with pytest.warns(LostPointWarning):
        design.runs(6, step)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lof.sample_size(design, MODEL, cubic, 0.1, step=step) > 6


@pytest.mark.parametrize(
    "design, g, options, message",
    [
        (lof.chebyshev_design(3, 0), cubic, {}, "cannot reach.*any number"),
        (DESIGN, np.square, {}, "cannot reach.*any number"),
        (DESIGN, cubic, {"sigma": 100}, "cannot reach.*100,000"),
        (DESIGN, cubic, {"sigma": 100, "step": 0.1}, "cannot reach.*100,000"),
        (DESIGN, cubic, {"step": 1}, "step = 1.*any number.*finer step"),
        (DESIGN, cubic, {"step": 0}, "step = 0"),
        (DESIGN, cubic, {"step": 5}, "step = 5"),
        (UNIFORM, cubic, {}, "no replicates"),
        (DESIGN, cubic, {"power": 1}, "power = 1"),
        (DESIGN, cubic, {"alpha": 1e-5, "test": "adaptive"}, "too small"),
    ],
)
def test_bad_input(design, g, options, message):
    with pytest.raises(ValueError, match=message):
        lof.sample_size(design, MODEL, g, **{"sigma": 1, **options})


def test_a_test_that_is_listed_in_simulated_needs_no_other_entry(monkeypatch):
    monkeypatch.setitem(SIMULATED, "twin", SIMULATED["partial-sum"])
    twin, original = (
        lof.sample_size(DESIGN, MODEL, cubic, 0.2, test=name)
        for name in ("twin", "partial-sum")
    )
    assert twin == original
    with pytest.raises(ValueError, match='"adaptive" or "twin"'):
        lof.sample_size(DESIGN, MODEL, cubic, 0.2, test="stranger")
