import tracemalloc

import numpy as np
import pytest
from scipy import stats
from series import blocks

import lofnb as lof
from lofnb._experiment import adaptive
from lofnb._experiment.collection import Collection
from lofnb._experiment.layouts import Layout
from lofnb._experiment.simulation import found_and_null, simulate

LINE = lof.polynomial(k=2)
PARABOLA = lof.polynomial(k=3)
RUNS = lof.chebyshev_design(3, 0.5).runs(60)
NOISE = np.random.default_rng(0).normal(size=60)
DOSES = np.repeat([0, 1, 3, 10, 30, 100, 300, 1000, 3000], 3)
EMAX = lof.Model(
    [lambda x: 1, lambda x: x / (25 + x), lambda x: x / (25 + x) ** 2], (0, 3000)
)


def bump(centre):
    return lambda x: 2 * np.exp(-(((x - centre) / 0.1) ** 2))


@pytest.mark.parametrize(
    "g, least",
    [
        (lambda x: 2 * x**3, 0.95),
        (bump(0.4), 0.88),
        (lambda x: 1.5 * (x >= 0.3), 0.78),
        (lambda x: 0.8 * np.sin(4 * np.pi * x), 0.72),
        (bump(0.9), 0.45),  # The worst centre on a grid of 0.05.
    ],
)
def test_power_at_sixty_runs(g, least):
    options = {"test": "adaptive", "rng": 0, "simulations": 30_000}
    assert lof.power(RUNS, PARABOLA, g, 0.5, **options) >= least


def test_it_keeps_up_with_the_f_test_on_a_departure_without_a_pattern():
    x = lof.chebyshev_design(5, 0.7).runs(50)
    quartic = lof.polynomial(k=5)
    for place in np.linspace(-0.8, 0.8, 5):

        def rough(x, place=place):
            return np.sin(1e4 * (x - place) ** 2)

        by_f = lof.power(x, quartic, rough, 0.45)
        assert 0.3 < by_f < 0.97
        assert lof.power(x, quartic, rough, 0.45, test="adaptive", rng=0) > by_f - 0.12


@pytest.mark.parametrize(
    "x, model",
    [(RUNS, PARABOLA), (DOSES, EMAX), ([0, 1, 2, 3], LINE), ([0, 0, 1, 2], LINE)],
)
def test_each_place_in_the_pool_is_taken_once(x, model):
    # Whichever of 20 experiments plays the data, no two get one p-value. They are
    # exchangeable, so the level is exact.
    layout = Layout(x, model)
    collection = Collection(layout)
    pool = simulate(layout, collection.statistics, None, 20, np.random.default_rng(1))
    pvalues = [
        adaptive.pooled_pvalue(collection, pool[i], np.delete(pool, i, axis=0))
        for i in range(20)
    ]
    assert sorted(pvalues) == pytest.approx(np.arange(1, 21) / 20)


def test_pvalues_are_uniform_for_a_model_that_is_no_polynomial():
    rng = np.random.default_rng(2)
    mean = 5 + 40 * DOSES / (25 + DOSES)
    samples = rng.normal(mean, 3, size=(300, DOSES.size))
    pvalues = [lof.adaptive_test(DOSES, y, EMAX, rng, 19).pvalue for y in samples]
    counts = np.bincount(np.rint(20 * np.array(pvalues)).astype(int), minlength=21)
    assert stats.chisquare(counts[1:]).pvalue > 0.01


def test_power_is_how_often_the_test_rejects():
    rng = np.random.default_rng(3)
    x = lof.chebyshev_design(3, 0.5).runs(30)
    samples = rng.normal(bump(0.4)(x), 0.5, size=(200, 30))
    tests = [lof.adaptive_test(x, y, PARABOLA, rng, 499) for y in samples]
    rate = np.mean([test.pvalue <= 0.05 for test in tests])
    power = lof.power(x, PARABOLA, bump(0.4), 0.5, test="adaptive", rng=0)
    assert rate == pytest.approx(power, abs=0.1)


def test_the_members_are_the_tests_that_they_claim_to_be():
    def left(*more):
        columns = np.column_stack([PARABOLA(RUNS), *more])
        return np.linalg.lstsq(columns, NOISE)[1][0]

    layout = Layout(RUNS, PARABOLA)
    found, _ = found_and_null(
        layout, Collection(layout).statistics, NOISE, False, 19, 0
    )
    for column, added in enumerate([1, 2, 4, 8]):
        powers = [RUNS ** (3 + j) for j in range(added)]
        assert found[column] == pytest.approx(1 - left(*powers) / left())

    best_step = min(left(level < RUNS) for level in np.unique(RUNS)[:-1])
    assert found[-4] == pytest.approx(1 - best_step / left())
    sums = lof.partial_sum_test(RUNS, NOISE, PARABOLA, simulations=19)
    assert found[-2] == pytest.approx(sums.statistic**2 / 60)
    lack, pure = lof.f_test(RUNS, NOISE, PARABOLA).sums_of_squares
    assert found[-1] == pytest.approx(lack / (lack + pure))


def test_with_one_spare_level_it_is_the_f_test():
    x = np.repeat([0, 1, 5], 4)
    y = NOISE[:12] + (x == 1)
    test = lof.adaptive_test(x, y, LINE, rng=0)
    assert test.pvalue == pytest.approx(lof.f_test(x, y, LINE).pvalue, abs=0.015)
    assert (test.kind, test.where) == ("general", 1)


@pytest.mark.parametrize(
    "g, kind, where",
    [
        (lambda t: 4 * t**3, "smooth", None),
        (bump(-0.45), "bump", -0.45),
        (lambda t: -bump(0.6)(t), "bump", 0.6),
        (lambda t: 2.0 * (t > 0.3), "step", 0.3),
        (lambda t: np.sin(9 * np.pi * t), "wave", None),
    ],
)
@pytest.mark.parametrize("sigma", [0.2, 1e-3])
def test_it_says_what_stood_out_and_where(g, kind, where, sigma):
    position = np.linspace(-1, 1, 60)
    years = 2000 + 25 * position
    test = lof.adaptive_test(years, g(position) + sigma * NOISE, PARABOLA, 0, 999)
    assert test.pvalue < 0.01
    assert test.kind == kind
    assert test.between[0] <= test.where <= test.between[1]
    if where is not None:
        assert test.where == pytest.approx(2000 + 25 * where, abs=1)


def test_one_light_member_can_give_the_least_pvalue():
    x = np.arange(60)
    assert lof.adaptive_test(x, 5 * (-1) ** x + NOISE, LINE, 0, 199).pvalue == 1 / 200


def test_it_finds_a_step_among_the_lowest_doses():
    y = 0.01 * DOSES + 8 * (DOSES > 2) + NOISE[:27]
    test = lof.adaptive_test(DOSES, y, LINE, rng=0, simulations=999)
    assert test.between == (1, 3)
    assert "a step between x = 1 and 3" in repr(test)


def test_close_levels_are_told_apart_in_words():
    test = lof.AdaptiveTest(0.01, "step", 2000.15, (2000.1, 2000.2))
    assert test.departure == "a step between x = 2000.1 and 2000.2"


def test_levels_over_twelve_decades():
    x = np.repeat(10.0 ** np.arange(13), 3)
    model = lof.Model([lambda x: 1, np.log10], (1, 1e12))
    y = np.log10(x) + 6 * (x == 100) + NOISE[:39]
    test = lof.adaptive_test(x, y, model, rng=0, simulations=999)
    assert test.pvalue < 0.01
    assert (test.kind, test.where) == ("bump", 100)


def test_neither_row_order_nor_units_nor_the_coefficients_matter():
    test = lof.adaptive_test(RUNS, NOISE, PARABOLA, 4, 499)
    order = np.random.default_rng(1).permutation(60)
    assert lof.adaptive_test(RUNS[order], NOISE[order], PARABOLA, 4, 499) == test

    moved = lof.adaptive_test(7 + 3 * RUNS, 1e-9 * (RUNS**2 - NOISE), PARABOLA, 4, 499)
    assert (moved.pvalue, moved.kind) == (test.pvalue, test.kind)
    assert moved.where == pytest.approx(7 + 3 * test.where)


def test_memory_is_bounded():
    x = np.linspace(0, 1, 500)
    tracemalloc.start()
    lof.adaptive_test(x, np.sin(1e3 * x**2), PARABOLA, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6  # All the draws at once would take 40 MB.


@pytest.mark.parametrize(
    "x, y, options, message",
    [
        (np.arange(60) % 3, NOISE, {}, "3 levels, no more than"),
        (range(4), NOISE[:4], {}, "too few for the adaptive test"),
        (RUNS, 1 + RUNS**2, {}, "zero residuals"),
        (RUNS, NOISE[1:], {}, "length 60.*length 59"),
        (RUNS, NOISE, {"simulations": 5}, "simulations = 5"),
        (RUNS, NOISE, {"simulations": 2_000_000}, "limit of 1,000,000"),
        (RUNS, NOISE, {"rng": "seed"}, "rng = 'seed'"),
    ],
)
def test_bad_input(x, y, options, message):
    with pytest.raises(ValueError, match=message):
        lof.adaptive_test(x, y, PARABOLA, **options)


def test_the_manuals_examples_find_the_cubic_and_clear_the_line():
    example, one_degree_more = blocks("tests-of-fit.md", "python")
    names = {}
    exec(example, names)
    assert names["test"].pvalue < 0.05 and names["test"].cautions == ()

    exec(one_degree_more, names)
    assert names["low"] < 0 < names["high"]
    unweighted = lof.fit(names["x"], names["y"], PARABOLA)
    assert unweighted.confidence_intervals()[-1].prod() > 0
