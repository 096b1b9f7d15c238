"""A pass names the level that supplies nearly all of the pure error."""

import numpy as np
import pytest
from scipy import stats
from series import DATA, needs_data

import lofnb as lof
from lofnb._experiment.layouts import arrange
from lofnb._experiment.verdicts import SWOLLEN, _swollen_level

LINE = lof.polynomial(k=2)
TESTS = [lof.f_test, lof.partial_sum_test, lof.adaptive_test]
PAIRS = np.repeat(np.arange(6), 2)
CURVE = np.array([1, 2, 115, 113, 221, 222, 320, 322, 414, 415, 501, 500]) / 100
SLIPPED = np.where(CURVE == 1.13, 0.113, CURVE)
FLOOR = lof.chebyshev_design(2, 0.5).runs(30)
NOISE = np.random.default_rng(0).normal(size=30)
pytestmark = pytest.mark.filterwarnings("error")


def named(x, y, model=LINE):
    layout, scaled, _ = arrange(x, y, model)
    return _swollen_level(layout, scaled)


@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("test", TESTS)
def test_a_slip_that_hides_a_curve_is_named(test, permute):
    result = test(PAIRS, SLIPPED, LINE, permute=permute, rng=0, simulations=199)
    assert result.pvalue > 0.05
    assert result.cautions[0].startswith("The runs at x = 1 supply nearly all")


def test_correcting_the_slip_reveals_the_curve():
    result = lof.f_test(PAIRS, CURVE, LINE)
    assert result.pvalue < 1e-5 and result.cautions == ()


def test_it_casts_no_doubt_on_a_rejection():
    y = SLIPPED + PAIRS**2
    result = lof.f_test(PAIRS, y, LINE)
    assert named(PAIRS, y) == 1
    assert result.pvalue < 0.05 and result.cautions == ()


@pytest.mark.parametrize("unit, origin", [(1e-100, 0), (1e100, 0), (-1, 1e6)])
def test_neither_the_units_nor_the_order_of_the_rows_matter(unit, origin):
    x = 2020.25 + PAIRS[::-1]
    result = lof.f_test(x, origin + unit * SLIPPED[::-1], LINE)
    assert "x = 2021.25 " in result.cautions[0]


def test_a_slip_on_an_atom_is_named():
    assert named(FLOOR, NOISE) is None
    assert named(FLOOR, NOISE + 30 * (np.arange(30) == 29)) == 1


def test_stating_the_scatter_answers_it():
    x = np.repeat([1, 10, 100, 1000], 4)
    y = x * (1 + 0.03 * NOISE[:16])
    relative = lof.polynomial(k=2, scatter=lambda x: x)
    assert lof.f_test(x, y, LINE).cautions == (SWOLLEN.format(1000),)
    assert lof.f_test(x, y, relative).cautions == ()

    y[0] *= 10  # Small beside the errors at the top, and large beside its own.
    assert named(x, y, relative) == 1


@pytest.mark.parametrize("counts", [[20, 1, 1, 1], [26, 1, 1, 2]])
def test_a_level_that_holds_nearly_all_the_replicates_is_not_blamed(counts):
    x = np.repeat(np.arange(4), counts)
    data = np.random.default_rng(0).normal(size=(200, x.size))
    assert {named(x, y) for y in data} == {None}


def test_with_fine_readings_it_is_the_f_test_of_one_level_against_the_others():
    x = np.repeat(np.arange(3), [3, 4, 2])
    others = np.array([0, 1e-9, 1, 2, 0, 1])
    variance = (4 * others[:4].var() + 2 * others[4:].var()) / 4
    limit = np.sqrt(variance * stats.f.isf(0.001 / 3, 2, 4))
    unit_variance = np.array([-1, 0, 1])
    assert named(x, np.r_[1.001 * limit * unit_variance, others]) == 0
    assert named(x, np.r_[0.999 * limit * unit_variance, others]) is None


@pytest.mark.parametrize(
    "read",
    [
        lambda steps: steps / 10,
        lambda steps: np.round(steps * 5 / 1024, 4),
        lambda steps: (steps - 32) / 1.8,
        lambda steps: (steps / 10 + (10 + NOISE[:12])) - (10 + NOISE[:12]),
    ],
    ids=["tenths", "a converter's volts", "from Fahrenheit", "less a tare"],
)
def test_coarse_readings_are_not_taken_for_a_slip(read):
    data = np.rint(np.random.default_rng(0).normal(10.3 * PAIRS + 5, 0.4, (200, 12)))
    only_one_pair_differs = (data[:, ::2] != data[:, 1::2]).sum(axis=1) == 1
    assert only_one_pair_differs.sum() > 20
    assert {named(PAIRS, read(steps)) for steps in data} == {None}


@needs_data
def test_toluene_draws_it_until_the_scatter_has_both_of_its_parts():
    x, y = np.loadtxt(DATA / "rl95_toluene.csv", delimiter=",", skiprows=1).T
    assert named(x, y) == 15_000
    assert named(x, y, lof.polynomial(k=2, scatter=lambda x: x)) == 4.6
    assert named(x, y, lof.polynomial(k=2, scatter=lambda x: 30 + x)) is None
