"""No rounding error is shown as a significant coefficient."""

import numpy as np
import pytest

import lofnb as lof

STEPS = np.arange(12.0)
MODELS = {
    "parabola": lof.polynomial(k=3),
    "quintic": lof.polynomial(k=6),
    "weighted": lof.polynomial(k=3, scatter=lambda x: 1 + x),
    "general": lof.Model([lambda x: 1, lambda x: x, np.sin, np.cos]),
}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    "origin, unit", [(0, 1), (0, 10), (1e6, 1), (20_200, 10), (3, 1e-5)]
)
@pytest.mark.parametrize("height, slope", [(3.3, 0), (1e9 + 0.1, 0), (-7e-5, 0.7)])
def test_terms_that_an_exact_line_does_not_need_are_0(
    name, origin, unit, height, slope
):
    x = (origin + STEPS) / unit
    found = lof.fit(x, height + slope * STEPS, MODELS[name]).coefficients
    assert found[:2] == pytest.approx([height - slope * origin, slope * unit], 1e-6, 0)
    assert not found[2:].any()


@pytest.mark.parametrize("name", MODELS)
def test_a_line_through_the_origin_has_no_intercept(name):
    found = lof.fit(STEPS / 10, 0.7 * STEPS, MODELS[name]).coefficients
    assert np.flatnonzero(found).tolist() == [1]


def test_a_constant_is_shown_as_one():
    shown = str(lof.fit(STEPS, np.full(12, 3.3), lof.polynomial(k=2)))
    assert shown.startswith("y = 3.3 + 0 x,")


def test_a_small_term_that_is_needed_stays():
    found = lof.fit(STEPS, 3.3 + 1e-13 * STEPS**2, MODELS["parabola"]).coefficients
    assert found == pytest.approx([3.3, 0, 1e-13], rel=1e-3, abs=0)


def test_small_noise_on_a_large_offset_keeps_the_intervals_level():
    rng = np.random.default_rng(0)
    x = np.arange(10_000)
    misses = 0
    for offset in rng.uniform(1e9, 2e9, 100):
        fit = lof.fit(x, rng.normal(offset, 1e-5, x.size), MODELS["parabola"])
        assert fit.coefficients[-1] != 0
        misses += fit.confidence_intervals()[-1].prod() > 0
    assert misses <= 12
