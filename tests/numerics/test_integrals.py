"""Integrals against awkward weights, compared with closed forms."""

import math

import numpy as np
import pytest
from scipy.special import beta

import lofnb as lof

POWERS = np.arange(7)


def moments(density, interval=(-1, 1)):
    """∫ t^j dξ for j ≤ 6, where t is x carried to [−1, 1]."""
    a, b = interval
    model = lof.Model(
        [lambda x, j=j: ((2 * x - a - b) / (b - a)) ** j for j in POWERS], interval
    )
    return lof.information(lof.Design([], [], density, interval), model)[0]


def between(low, high, extra=0):
    return (high ** (POWERS + 1 + extra) - low ** (POWERS + 1 + extra)) / (
        POWERS + 1 + extra
    )


ARCSINE = np.where(POWERS % 2, 0, beta((POWERS + 1) / 2, 0.5))
CASES = {
    "constant": (lambda t: 3, between(-1, 1)),
    "linear": (lambda t: 1 + t, between(-1, 1) + between(-1, 1, 1)),
    "arcsine by hand": (lambda t: 1 / np.sqrt(1 - t**2), ARCSINE),
    "arcsine with a jump": (
        lambda t: (t > 0) / np.sqrt(1 - t**2),
        beta((POWERS + 1) / 2, 0.5),
    ),
    "semicircle": (
        lambda t: np.sqrt(np.maximum(1 - t**2, 0)),
        np.where(POWERS % 2, 0, beta((POWERS + 1) / 2, 1.5)),
    ),
    "scalar-only jump": (
        lambda t: 5 if t > 0.37 else 1,
        between(-1, 1) + 4 * between(0.37, 1),
    ),
    "scalar-only kink": (
        lambda t: np.max([t, 0.3]) - 0.3,
        between(0.3, 1, 1) - 0.3 * between(0.3, 1),
    ),
    "narrow window": (lambda t: (t > 0.3) & (t < 0.3002), between(0.3, 0.3002)),
    "narrow spike": (
        lambda t: 1 + 50 * (abs(t - 0.6) < 1e-4),
        between(-1, 1) + 50 * between(0.5999, 0.6001),
    ),
    "jump beside an end": (
        lambda t: 1 + 9 * (t > 1 - 1e-7),
        between(-1, 1) + 9 * between(1 - 1e-7, 1),
    ),
}


@pytest.mark.parametrize("interval", [(-1, 1), (1990, 2025), (0.001, 0.0012)])
@pytest.mark.parametrize("name", CASES)
def test_moments_without_declared_breaks(name, interval):
    (function, integrals), (a, b) = CASES[name], interval
    found = moments(lambda x: function((2 * x - a - b) / (b - a)), interval)
    assert found == pytest.approx(integrals / integrals[0], abs=1e-10)


def test_named_arcsine_and_a_scalar_only_one():
    for weight in ("arcsine", lambda x: 1 / math.sqrt(1 - x * x)):
        assert moments(weight) == pytest.approx(ARCSINE / np.pi, abs=1e-10)


@pytest.mark.parametrize("seed", range(10))
def test_random_staircases(seed):
    rng = np.random.default_rng(seed)
    edges = np.r_[-1, np.sort(rng.uniform(-1, 1, 8)), 1]
    heights = np.r_[1, rng.integers(0, 4, 8)]
    integrals = sum(
        h * between(low, high) for h, low, high in zip(heights, edges, edges[1:])
    )
    found = moments(lambda x: heights[np.searchsorted(edges[1:-1], x)])
    assert found == pytest.approx(integrals / integrals[0], abs=1e-11)


def test_a_window_too_narrow_to_find_is_an_error_until_declared():
    def window(x):
        return (x > 0.5) & (x < 0.5 + 1e-8)

    with pytest.raises(ValueError, match=r"Weight\(function, breaks="):
        moments(window)
    assert moments(lof.Weight(window, breaks=[0.5, 0.5 + 1e-8])) == pytest.approx(
        0.5**POWERS, abs=1e-7
    )


@pytest.mark.parametrize(
    "weight, message",
    [
        (lambda x: x, "negative"),
        (lambda x: 0, "zero on all"),
        (lambda x: np.nan, "finite"),
        (lambda x: 1 / (1 - x), "accurately|rough"),
        (lambda x: 1 / abs(x - 0.3), "accurately|rough|finite"),
        (lambda x: 2 + np.sign(np.sin(1e5 * x)), "too rough"),
        (lof.Weight(np.exp, breaks=[3]), "inside the interval"),
        ("gaussian", "weight = 'gaussian'"),
    ],
)
def test_bad_weights(weight, message):
    with pytest.raises(ValueError, match=message):
        lof.alpha0(3, weight)


def test_a_density_that_changes_after_the_design_is_made_is_caught():
    slope = [0.5]
    design = lof.Design([], [], lambda x: 1 + slope[0] * x)
    slope[0] = 0.9
    with pytest.raises(ValueError, match="has changed"):
        lof.lof_efficiency(design)
