"""Arguments as people have them: tables, times, rounded masses and slips."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

import lofnb as lof

LINE = lof.polynomial(k=2)
DAYS = [0, 30, 60, 90, 180]
Y = [1.0, 2.1, 2.9, 4.2, 7.0]


@pytest.mark.parametrize("kind", ["m8[D]", "M8[D]", "m8[ns]"])
@pytest.mark.parametrize("wrap", [np.asarray, pd.Series, list])
def test_a_missing_time_is_refused_with_its_position(kind, wrap):
    times = wrap(np.array([0, 30, None, 90, 180], kind))
    with pytest.raises(ValueError, match=r"x\[2\] = NaT"):
        lof.fit(times, Y, LINE)
    with pytest.raises(ValueError, match=r"y\[2\] = NaT"):
        lof.fit(Y, times, LINE)


@pytest.mark.parametrize("kind, words", [("m8[D]", "durations"), ("M8[D]", "dates")])
def test_times_warn_of_their_unit_at_the_callers_line(kind, words):
    with pytest.warns(UserWarning, match=f"{words}.*1 D.*timedelta64") as caught:
        found = lof.fit(np.array(DAYS, kind), Y, LINE)
    assert [warning.filename for warning in caught] == [__file__]
    assert found.coefficients == pytest.approx(np.polyfit(DAYS, Y, 1)[::-1])


def test_dates_with_a_time_zone_are_no_silent_numbers():
    times = pd.Series(pd.date_range("2020-01-01", periods=5, tz="UTC", unit="ns"))
    with pytest.warns(UserWarning, match="dates.*1 ns"):
        lof.fit(times, Y, LINE)


def test_a_table_of_one_column_is_a_vector():
    table = pd.DataFrame({"x": DAYS, "y": Y})
    expected = lof.fit(DAYS, Y, LINE)
    found = lof.fit(table[["x"]], np.reshape(Y, (-1, 1)), LINE)
    assert found.coefficients == pytest.approx(expected.coefficients)
    assert found.predict(table[["x"]]) == pytest.approx(expected.predict(DAYS))
    with pytest.raises(ValueError, match=r"shape \(5, 2\)"):
        lof.fit(table, Y, LINE)


@pytest.mark.parametrize("wrap", [list, pd.Series, pd.DataFrame, np.array])
def test_text_is_located_in_any_container(wrap):
    with pytest.raises(ValueError, match=r"^y\[2\](\[0\])? = '<LOD': give real"):
        lof.fit([1, 2, 3], wrap([0.1, 0.2, "<LOD"]), LINE)


def test_a_masked_value_is_missing():
    with pytest.raises(ValueError, match=r"y\[1\] = nan"):
        lof.fit(DAYS, np.ma.masked_equal(Y, 2.1), LINE)


@pytest.mark.parametrize(
    "masses",
    [
        [0.333] * 3,
        [0.33] * 3,
        [0.1667] * 6,
        [0.5, 0.49999998],
        [0.0123, 0.494, 0.494],
        np.full(7, 1 / 7, dtype=np.float32),
    ],
)
def test_rounded_masses_are_rescaled(masses):
    design = lof.Design(np.linspace(-1, 1, len(masses)), masses)
    assert design.masses.sum() == pytest.approx(1, abs=1e-15)
    assert design.masses == pytest.approx(masses, rel=0.02)


@pytest.mark.parametrize(
    "masses", [[0.3] * 3, [0.5, 0.49], [0.332] * 3, [0.25, 0.25, 0.4912], [], [0]]
)
def test_a_sum_that_rounding_cannot_explain_is_refused(masses):
    with pytest.raises(ValueError, match="masses sum to"):
        lof.Design(np.linspace(-1, 1, len(masses)), masses)


@pytest.mark.parametrize("seed", range(20))
def test_any_masses_rounded_to_three_places_pass(seed):
    rng = np.random.default_rng(seed)
    masses = 0.01 + 0.9 * rng.dirichlet(np.ones(10))
    design = lof.Design(np.linspace(-1, 1, 10), masses.round(3))
    assert design.masses == pytest.approx(masses, abs=3e-3)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: lof.polynomial(2), "write degree=2, or k=2"),
        (
            lambda: lof.alpha0(np.arange(2, 5)),
            r"k = array\(\[2, 3, 4\]\): give a whole",
        ),
        (lambda: lof.chebyshev_design(3, 0.5).runs(np.array(10.5)), "n = array"),
        (lambda: lof.chebyshev_design(3, np.array([0.1, 0.2])), "r = array"),
        (lambda: lof.chebyshev_design(3, 10**400), "give a share"),
        (
            lambda: lof.fit(DAYS, Y, lof.Model([np.sqrt, lambda x: x * np.log(x)])),
            r"regressors\[1\] is nan at x = 0.*limit.*np.where\(x == 0,",
        ),
    ],
)
def test_messages(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_equal_polynomials_are_equal():
    assert lof.polynomial(k=3) == lof.polynomial(degree=2)
    assert len({lof.polynomial(k=3), lof.polynomial(k=3)}) == 1
    assert lof.polynomial(k=3) != lof.polynomial(k=3, interval=(0, 1))
    assert lof.polynomial(k=3) != lof.polynomial(k=3, scatter=np.exp)


def through_a_pickle(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, through_a_pickle])
def test_copies_stay_read_only(duplicate):
    original = lof.chebyshev_design(3, 0.5, weight=np.exp)
    design = duplicate(original)
    criterion = duplicate(lof.Phi(-1, [1, 2]))
    assert design.runs(9).tolist() == original.runs(9).tolist()
    for array in (design.points, design.masses, criterion.K):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize(
    "x",
    [
        10.0 ** np.arange(13),
        10.0 ** np.arange(-18, 1),
        1000.0 ** np.arange(7),
        np.array([1, 10, 1e12, 2e12]),
    ],
)
def test_levels_over_many_decades_stay_apart(x):
    runs = np.repeat(x, 3)
    y = np.random.default_rng(0).normal(size=runs.size)
    found = lof.f_test(runs, y, lof.Model([lambda x: 1, np.log10]))
    assert found.df == (x.size - 2, 2 * x.size)


def test_a_computed_zero_is_zero():
    x = [0, 0.1 + 0.2 - 0.3, 0.3 - 0.2 - 0.1, 0.3, 0.1 + 0.2, 1, 1]
    assert lof.f_test(x, [1, 2, 3, 1, 2, 5, 6], LINE).df == (1, 4)


def test_times_held_as_objects_are_still_times():
    times = list(np.array([0, 30, None, 90, 180], "m8[D]"))
    with pytest.raises(ValueError, match=r"x\[2\] = NaT"):
        lof.fit(np.array(times, dtype=object), Y, LINE)
    with pytest.raises(ValueError, match=r"x\[2\] = NaT is a date or duration among"):
        lof.fit([0.0, 30.0, times[2], 90.0, 180.0], Y, LINE)


@pytest.mark.parametrize(
    "masses", [np.array([16.7, 66.7, 16.7]) / 100, np.float32([0.333, 0.333, 0.333])]
)
def test_rounded_masses_may_carry_floating_point_error_too(masses):
    design = lof.Design([-1, 0, 1], masses)
    assert design.masses == pytest.approx(masses / masses.sum())


def test_a_small_atom_on_a_wide_interval_around_zero_is_printed():
    design = lof.Design([1, 1e8], [0.5, 0.5], interval=(-1e8, 1e8))
    assert str(design).splitlines()[1].split() == ["atom", "1", "0.5"]


class Unreadable:
    """A sequence that knows its length, and must not be asked for more."""

    def __len__(self):
        return 10**10

    def __getitem__(self, position):
        pytest.fail("the values were read")


@pytest.mark.parametrize(
    "huge, size",
    [
        (Unreadable(), 10**10),
        (range(10**15), 10**15),
        (range(10**30, 0, -3), 10**30 // 3 + 1),
        (np.broadcast_to(1.0, (1, 10**15)), 10**15),
        (pd.RangeIndex(10**15), 10**15),
    ],
    ids=["sized", "range", "range past len", "view", "index"],
)
def test_too_many_runs_are_refused_before_they_are_read(huge, size):
    refusal = f"has {size:,} values, past the limit of 10,000,000"
    for analyse in (lof.fit, lof.f_test, lof.partial_sum_test, lof.adaptive_test):
        with pytest.raises(ValueError, match=f"x {refusal}"):
            analyse(huge, Y, LINE)
        with pytest.raises(ValueError, match=f"y {refusal}"):
            analyse(DAYS, huge, LINE)
    with pytest.raises(ValueError, match=f"x {refusal}"):
        lof.power(huge, LINE, np.exp, sigma=1)
