"""A pass that is worth little says so, and its advice leads out."""

from itertools import permutations, product

import numpy as np
import pytest
from faraway.datasets import corrosion

import lofnb as lof
from lofnb._experiment.layouts import arrange
from lofnb._experiment.verdicts import WORTH_LITTLE, sign_changes

LINE, PARABOLA = lof.polynomial(k=2), lof.polynomial(k=3)
SIMULATED = [lof.partial_sum_test, lof.adaptive_test]
FIVE = np.array([0, 25, 50, 75, 100]), np.array([0, 0.5, 0.75, 0.875, 0.94])
EIGHT = np.arange(1, 9), np.arange(1, 9) ** 2


def random_curve(rng):
    centre, width, power = rng.uniform([0.1, 0.05, 3], [0.9, 0.5, 12])
    curves = [
        lambda x: x**power,
        lambda x: x ** (1 / power),
        lambda x: x / (width + x),
        lambda x: np.exp(-power * x),
        lambda x: np.minimum(x, centre),
        lambda x: np.tanh((x - centre) / width),
        lambda x: np.exp(-(((x - centre) / width) ** 2)),
        lambda x: np.sin(2 * np.pi * centre * x + power),
    ]
    return curves[rng.integers(len(curves))]


def random_runs(rng):
    count = rng.integers(5, rng.choice([13, 40]))
    factor = rng.choice([1, 2, 3, 10])
    levels = np.linspace(0, 1, count)
    if factor > 1:
        levels = float(factor) ** -np.arange(count)
        levels[-1] *= rng.integers(2)  # With a blank, or without.
    return np.repeat(levels, rng.choice([1, 1, 2, 3]))


@pytest.mark.filterwarnings("ignore:Replicates agree", "ignore:y is read in steps")
@pytest.mark.parametrize("model", [LINE, PARABOLA], ids=["line", "parabola"])
@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("test", SIMULATED)
def test_no_smooth_curve_without_noise_passes_quietly(test, permute, model):
    rng = np.random.default_rng(0)
    passes = []
    for _ in range(150):
        x = random_runs(rng)
        result = test(x, random_curve(rng)(x), model, rng, 99, permute)
        if result.pvalue > 0.05:
            passes.append(result.cautions)
    assert set(passes) == {(WORTH_LITTLE,)}


@pytest.mark.parametrize("model", [LINE, PARABOLA], ids=["line", "parabola"])
@pytest.mark.parametrize("test", SIMULATED)
def test_on_a_dozen_runs_or_fewer_no_data_at_all_pass_quietly(test, model):
    rng = np.random.default_rng(0)
    results = [
        test(np.arange(n), y, model, rng, 99)
        for n in range(5, 13)
        for y in rng.normal(size=(10, n))
    ]
    assert {each.cautions for each in results if each.pvalue > 0.05} == {
        (WORTH_LITTLE,)
    }


def test_the_caution_ends_at_a_wave_with_few_runs_to_a_cycle():
    def result(n):
        x = np.linspace(0, 1, n)
        return lof.partial_sum_test(x, np.sin(10 * np.pi * x), LINE, rng=0)

    assert result(24).pvalue > 0.05 and result(24).cautions == ()
    assert result(44).cautions == (WORTH_LITTLE,)


def test_sign_changes_are_the_mean_over_the_orders_of_replicates():
    x = np.array([0, 0, 0, 1, 2, 2, 3, 3, 3, 3])
    for y in np.random.default_rng(0).normal(size=(10, x.size)):
        signs = np.sign(y - np.polyval(np.polyfit(x, y, 1), x))
        orders = product(*(permutations(signs[x == level]) for level in range(4)))
        counts = [np.count_nonzero(np.diff(np.concatenate(each))) for each in orders]
        assert sign_changes(*arrange(x, y, LINE)[:2]) == pytest.approx(np.mean(counts))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("test, data", list(zip(SIMULATED, [EIGHT, FIVE])))
def test_the_caution_is_shown_and_both_ways_out_work(test, data):
    x, y = data
    result = test(x, y, LINE, rng=0)
    assert result.pvalue > 0.1
    for text in (str(result), result._repr_markdown_()):
        assert "This pass is worth little" in " ".join(text.split())

    low, high = lof.fit(x, y, PARABOLA).confidence_intervals()[-1]
    assert low * high > 0
    twice = np.random.default_rng(0).normal(np.repeat(y, 2), 0.02 * np.ptp(y))
    assert lof.f_test(np.repeat(x, 2), twice, LINE).pvalue < 0.01


def test_one_term_more_is_a_way_out_for_other_models_too():
    x = np.arange(1, 7)
    y = np.random.default_rng(0).normal(np.sqrt(x), 0.01)
    regressors = [lambda x: 1, np.log]
    assert lof.partial_sum_test(x, y, lof.Model(regressors), rng=0).cautions
    larger = lof.fit(x, y, lof.Model([*regressors, lambda x: np.log(x) ** 2]))
    assert larger.confidence_intervals()[-1, 0] > 0


@pytest.mark.parametrize("test", [lof.f_test, *SIMULATED])
def test_a_permuted_test_of_few_runs_says_that_it_may_miss_a_plain_misfit(test):
    x = np.repeat([-1.0, 0, 1], 2)
    y = 100 * x**2 + np.random.default_rng(0).normal(size=6)
    assert not test(x, y, LINE, rng=0).cautions
    assert test(x, y, LINE, permute=True, rng=0).cautions == (WORTH_LITTLE,)


def test_the_unpermuted_f_test_has_no_such_blind_spot_and_no_such_caution():
    x, y = [0, 0, 1, 1, 2, 2], [0.1, 0.5, 0.9, 1.0, 2.0, 2.5]
    assert lof.f_test(x, y, LINE, permute=True, rng=0).cautions == (WORTH_LITTLE,)
    plain = lof.f_test(x, y, LINE)
    assert plain.pvalue > 0.05 and plain.cautions == ()


@pytest.mark.parametrize(
    "x",
    [
        lof.chebyshev_design(3, 0.5).runs(60),
        np.repeat(np.arange(11), [10, 2, 2, 2, 2, 13, 2, 2, 2, 2, 9]),
        np.repeat(np.arange(7), [6, 2, 3, 8, 3, 2, 6]),
        np.repeat(np.arange(9), [7, 2, 2, 2, 10, 2, 2, 2, 7]),
    ],
    ids=["notebook 11", "notebook 12", "notebook 13", "README"],
)
def test_ordinary_experiments_hardly_ever_draw_it(x):
    rng = np.random.default_rng(0)
    data = rng.normal(size=(300, x.size))
    results = [lof.partial_sum_test(x, y, PARABOLA, rng, 19) for y in data]
    assert sum(bool(result.cautions) for result in results) <= 2


def test_the_corrosion_data_do_not_draw_it():
    data = corrosion.load()
    result = lof.partial_sum_test(data["Fe"], data["loss"], LINE, rng=1)
    assert result.pvalue > 0.05 and result.cautions == ()


def test_one_degree_more_comes_with_the_scatter_that_dilutions_need():
    x = np.array([1, 3, 10, 30, 100, 300, 1000])
    data = np.random.default_rng(0).normal(x, 0.03 * x, (300, 7))
    with pytest.raises(ValueError, match="one degree more.*scatter=lambda x: x"):
        lof.f_test(x, data[0], LINE)
    assert "scatter=lambda x: x" in WORTH_LITTLE

    def rate(larger):
        intervals = [lof.fit(x, y, larger).confidence_intervals()[-1] for y in data]
        return np.mean(np.prod(intervals, axis=1) > 0)

    assert rate(PARABOLA) > 0.6
    relative = lof.polynomial(k=3, scatter=lambda x: x)
    assert rate(relative) == pytest.approx(0.05, abs=0.03)


@pytest.mark.parametrize("counts", [[3, 3, 3, 3], [2, 2, 2], [2, 1, 2, 2]])
def test_the_adaptive_test_does_not_recommend_an_f_test_that_adds_nothing(counts):
    x = np.repeat(np.linspace(-1, 1, len(counts)), counts)
    y = np.random.default_rng(1).normal(x)
    result = lof.adaptive_test(x, y, LINE, rng=0)
    assert result.pvalue > 0.05 and result.cautions == ()
    for sigma in (0.1, 0.3):
        adaptive = lof.power(x, LINE, np.square, sigma, test="adaptive", rng=0)
        assert adaptive > lof.power(x, LINE, np.square, sigma) - 0.03


def test_one_pair_of_replicates_does_not_make_a_pass_worth_more():
    x = np.r_[0:6, 3]
    result = lof.adaptive_test(x, np.random.default_rng(1).normal(x), LINE, rng=0)
    assert result.cautions == (WORTH_LITTLE,)
