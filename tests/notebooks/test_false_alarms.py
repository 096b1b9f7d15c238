"""What notebooks 08 and 11 say of false alarms, and of experiments that mislead."""

import numpy as np
import pytest
from numpy.polynomial import Legendre
from scipy import integrate, stats

import lofnb as lof

PARABOLA = lof.polynomial(k=3)
HALF_FLOOR = lof.chebyshev_design(3, 1 / 2)
QUARTIC = Legendre.basis(4)
EXPERIMENTS = 4000
LAWS = {"uniform": stats.uniform, "Laplace": stats.laplace, "exponential": stats.expon}


def limiting_rate(law):
    kurtosis = 3 + law.stats(moments="k")
    return stats.norm.sf(stats.norm.isf(0.05) * np.sqrt(2 / (kurtosis - 1)))


def false_alarms(x, law):
    """The F test's rate at the 5% level, for ascending x."""
    y = law.rvs(size=(x.size, EXPERIMENTS), random_state=np.random.default_rng(11))
    _, starts, counts = np.unique(x, return_index=True, return_counts=True)
    span = np.linalg.qr(PARABOLA(x)).Q
    by_means = (1 / counts) @ np.add.reduceat(y, starts) ** 2
    lack = by_means - np.sum((span.T @ y) ** 2, axis=0)
    pure = np.sum(y**2, axis=0) - by_means
    df = (counts.size - PARABOLA.k, x.size - counts.size)
    pvalues = stats.f.sf((lack / df[0]) / (pure / df[1]), *df)
    assert pvalues[0] == pytest.approx(lof.f_test(x, y[:, 0], PARABOLA).pvalue)
    return np.mean(pvalues <= 0.05)


def misled_after_the_f_test(x, a):
    """The chance that the model passes and the interval misses a curvature of 0.

    The truth is a·QUARTIC, with normal errors of σ = 0.5. The estimate is independent
    of the two sums of squares, so the chance is a double integral over those.
    """
    signal = lof.fit(x, a * QUARTIC(x) / 0.5, PARABOLA)
    variance = lof.variance(lof.Design.from_runs(x), PARABOLA) / x.size
    bias = signal.coefficients[-1] / np.sqrt(variance)
    df_pure = x.size - np.unique(x).size
    df_lack = x.size - PARABOLA.k - df_pure
    lack_law = stats.ncx2(df_lack, signal.residuals @ signal.residuals)

    pure = stats.chi2.ppf((np.arange(200) + 0.5) / 200, df_pure)
    most_lack = stats.f.isf(0.05, df_lack, df_pure) * df_lack * pure / df_pure
    lack = np.linspace(0, most_lack, 101)
    df = df_lack + df_pure
    reach = stats.t.isf(0.025, df) * np.sqrt((lack + pure) / df)
    misses = stats.norm.sf(reach - bias) + stats.norm.sf(reach + bias)
    return integrate.trapezoid(misses * lack_law.pdf(lack), lack, axis=0).mean()


def test_the_limit_has_its_known_values():
    assert limiting_rate(stats.norm) == pytest.approx(0.05)
    assert limiting_rate(stats.laplace) == pytest.approx(0.149, abs=0.0005)


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("r", [0.25, 0.7])
def test_the_false_alarms_near_their_limit_whatever_the_floor(name, r):
    limit = limiting_rate(LAWS[name])
    rate = false_alarms(lof.chebyshev_design(3, r).runs(1000), LAWS[name])
    # The noise of the simulation, and the distance that is left at 1,000 runs.
    allowance = 3 * np.sqrt(limit / EXPERIMENTS) + 0.1 * limit
    assert rate == pytest.approx(limit, abs=allowance)


@pytest.mark.parametrize("name", LAWS)
def test_reading_note_the_f_test_is_robust_on_replicates_but_not_on_a_floor(name):
    six_levels = np.repeat(np.linspace(-1, 1, 6), 100)
    assert false_alarms(six_levels, LAWS[name]) == pytest.approx(0.05, abs=0.012)
    assert abs(false_alarms(HALF_FLOOR.runs(600), LAWS[name]) - 0.05) > 0.04


@pytest.mark.parametrize(
    ("n", "sizes", "worst"),
    [(60, np.linspace(0.5, 0.8, 7), 0.59), (600, np.linspace(0.2, 0.32, 7), 0.82)],
)
def test_after_the_f_test_more_than_half_of_all_experiments_mislead(n, sizes, worst):
    chances = [misled_after_the_f_test(HALF_FLOOR.runs(n), a) for a in sizes]
    assert max(chances) > max(chances[0], chances[-1])
    assert max(chances) == pytest.approx(worst, abs=0.01)


def test_the_partial_sums_hold_on_a_long_floor_but_not_on_a_short_one():
    def rate(x):
        rng = np.random.default_rng(11)
        errors = rng.exponential(size=(1000, x.size))
        tests = [lof.partial_sum_test(x, y, PARABOLA, rng, 99) for y in errors]
        return np.mean([test.pvalue <= 0.05 for test in tests])

    assert rate(HALF_FLOOR.runs(200)) == pytest.approx(0.05, abs=0.02)
    assert rate(lof.chebyshev_design(3, 0.25).runs(20)) > 0.08


@pytest.mark.parametrize(("n", "share"), [(20, 0.55), (30, 0.29), (60, 0)])
def test_on_a_short_floor_only_the_partial_sums_pass_a_plain_cubic(n, share):
    rng = np.random.default_rng(11)
    line = lof.polynomial(k=2)
    x = lof.chebyshev_design(2, 0.25).runs(n)
    misfit = lof.fit(x, x**3, line).residuals.std()
    data = rng.normal(x**3, misfit / 3, (200, n))

    sums = [lof.partial_sum_test(x, y, line, rng) for y in data]
    quiet = [test.pvalue > 0.05 and not test.cautions for test in sums]
    assert np.mean(quiet) == pytest.approx(share, rel=0.3)
    for test in (lof.f_test, lof.adaptive_test):
        for permute in (False, True):
            options = {"permute": permute, "rng": rng, "simulations": 199}
            assert max(test(x, y, line, **options).pvalue for y in data[:30]) <= 0.05
