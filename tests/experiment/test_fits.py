"""Least squares and the two tests of fit."""

import json

import numpy as np
import pytest
from faraway.datasets import corrosion
from scipy import stats
from series import DATA, needs_data

import lofnb as lof

LINE, QUADRATIC = lof.polynomial(k=2), lof.polynomial(k=3)
RUNS = lof.chebyshev_design(3, 0.4).runs(30)
NOISE = np.random.default_rng(0).normal(size=30)


def nist(name):
    return np.loadtxt(DATA / f"nist_{name}.csv", delimiter=",", skiprows=1, unpack=True)


@needs_data
@pytest.mark.parametrize("name", ["norris", "pontius", "filip", "wampler1", "wampler5"])
def test_certified_fits(name):
    certified = json.loads((DATA / "nist_certified.json").read_text())[f"nist_{name}"]
    found, digits = (
        lof.fit(*nist(name), lof.polynomial(k=len(certified["coef"]))),
        1e-5 if name == "wampler5" else 1e-7,
    )
    for ours, key in [
        (found.coefficients, "coef"),
        (found.standard_errors, "coef_sd"),
        (found.sigma, "resid_sd"),
    ]:
        np.testing.assert_allclose(
            ours, np.array(certified[key], dtype=float), rtol=digits
        )


@needs_data
def test_pontius_against_a_straight_line():
    found = lof.f_test(*nist("pontius"), LINE)
    assert found.df == (18, 20) and found.statistic == pytest.approx(
        214.74692, abs=1e-5
    )


def test_corrosion():
    data = corrosion.load()
    found = lof.f_test(data["Fe"], data["loss"], LINE)
    assert found.df == (5, 6) and found.statistic == pytest.approx(9.2756, abs=5e-5)
    assert found.pvalue == pytest.approx(stats.f.sf(9.2756, 5, 6), rel=1e-4)
    assert "pure error" in found._repr_markdown_()


@pytest.mark.parametrize("model", [LINE, lof.Model([lambda x: 1, lambda x: x])])
def test_fit_agrees_with_linregress(model):
    x = 50 + 10 * RUNS
    ours, theirs = lof.fit(x, x + NOISE, model), stats.linregress(x, x + NOISE)
    assert ours.coefficients == pytest.approx([theirs.intercept, theirs.slope])
    assert ours.standard_errors == pytest.approx(
        [theirs.intercept_stderr, theirs.stderr]
    )
    assert ours.confidence_intervals(0.9)[1] == pytest.approx(
        stats.t.interval(0.9, 28, theirs.slope, theirs.stderr)
    )
    assert ours.predict([0, 55]) == pytest.approx(
        theirs.intercept + theirs.slope * np.array([0, 55])
    )


def test_floating_point_noise_makes_no_new_level():
    clean, noisy = (
        lof.f_test(x, NOISE, QUADRATIC) for x in (RUNS, RUNS + 1e-15 * NOISE)
    )
    assert noisy.df == clean.df and noisy.statistic == pytest.approx(clean.statistic)


def test_partial_sum_statistic_and_row_order():
    order = np.random.default_rng(1).permutation(30)
    found = lof.partial_sum_test(RUNS, NOISE, QUADRATIC, rng=2)
    assert found == lof.partial_sum_test(RUNS[order], NOISE[order], QUADRATIC, rng=2)
    left = NOISE - np.polyval(np.polyfit(RUNS, NOISE, 2), RUNS)
    assert found.statistic == pytest.approx(
        max(abs(left[level >= RUNS].sum()) for level in RUNS) / np.hypot.reduce(left)
    )


@pytest.mark.parametrize(
    "x, test",
    [(RUNS, "f"), (RUNS, "partial-sum"), (np.linspace(0, 1, 30), "partial-sum")],
)
def test_both_tests_hold_their_level(x, test):
    rng = np.random.default_rng(3)
    samples = 1 + x**2 + 3 * rng.normal(size=(1500, 30))
    if test == "f":
        pvalues = np.array([lof.f_test(x, y, QUADRATIC).pvalue for y in samples])
    else:
        pvalues = np.array(
            [
                lof.partial_sum_test(x, y, QUADRATIC, rng, simulations=199).pvalue
                for y in samples
            ]
        )
    for level in (0.05, 0.5):
        assert np.mean(pvalues <= level) == pytest.approx(
            level, abs=3 * np.sqrt(level * (1 - level) / 1500)
        )


@pytest.mark.parametrize(
    "function, x, y, message",
    [
        (lof.f_test, np.arange(30), NOISE, "no replicates.*partial_sum_test"),
        (lof.f_test, np.arange(30) % 3, NOISE, "3 levels, no more than"),
        (lof.partial_sum_test, np.arange(30) % 3, NOISE, "3 levels, no more than"),
        (lof.f_test, RUNS, 0.1 + RUNS**3, "zero pure error.*more digits"),
        (lof.partial_sum_test, RUNS, 0.1 + RUNS**2, "zero residuals"),
        (lof.partial_sum_test, range(4), NOISE[:4], "too few"),
        (lof.fit, range(3), NOISE[:3], "too few"),
        (lof.fit, [], [], "too few"),
        (lof.fit, np.arange(30) % 2, NOISE, "2 levels"),
        (lof.fit, RUNS, NOISE[:29], "length 30.*length 29"),
        (lof.fit, RUNS, np.r_[NOISE[:7], np.nan, NOISE[8:]], r"y\[7\] = nan"),
        (lof.f_test, np.r_[np.inf, RUNS[1:]], NOISE, r"x\[0\] = inf"),
        (lof.fit, RUNS, ["a"] * 30, "real numbers"),
    ],
)
def test_bad_data(function, x, y, message):
    with pytest.raises(ValueError, match=message):
        function(x, y, QUADRATIC)


def test_dependent_regressors():
    with pytest.raises(ValueError, match="linearly dependent"):
        lof.fit(RUNS, NOISE, lof.Model([lambda x: x, lambda x: 2 * x]))


@pytest.mark.parametrize(
    "regressors",
    [
        [lambda x: np.sin(2 * np.pi * x)],
        [lambda x: x, np.square, lambda x: (x - 2000) ** 2],
    ],
)
def test_regressors_that_only_rounding_tells_apart(regressors):
    x = np.repeat(np.arange(1990.0, 2020, 2), 2)
    with pytest.raises(ValueError, match="singular"):
        lof.fit(x, NOISE, lof.Model([lambda x: 1, *regressors]))


def test_text_among_the_numbers_is_located():
    with pytest.raises(ValueError, match=r"y\[29\] = 'lost'"):
        lof.fit(RUNS, [*NOISE[:-1], "lost"], LINE)
