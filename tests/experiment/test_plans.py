"""What a plan reports, and what lofnb.plan says when it cannot make one."""

import re

import numpy as np
import pytest
from plan_oracle import compositions, polynomial_task, random_case

import lofnb as lof
from lofnb._experiment.planning.plans import plan

LINE = lof.polynomial(k=2)
PARABOLA = lof.polynomial(k=3)
FIVE = np.linspace(-1, 1, 5)


def refusal(*arguments, **options):
    with pytest.raises(ValueError) as caught:
        plan(*arguments, **options)
    return str(caught.value)


def figure_in(message, pattern):
    return float(re.search(pattern, message)[1])


def test_the_worst_departure_has_the_promised_power_and_others_have_more():
    levels = np.linspace(-1, 1, 7)
    result = plan(PARABOLA, 60, levels, detect=0.75, power=0.7, alpha=0.01)

    def power_against(values):
        def departure(x):
            return 0.75 * np.interp(x, levels, values)

        return lof.power(result.runs, PARABOLA, departure, 1, alpha=0.01)

    assert result.power(0.75) >= 0.7
    assert power_against(result.worst_departure) == pytest.approx(result.power(0.75))
    assert result.power(0, alpha=0.1) == 0.1
    for values in np.random.default_rng(0).normal(size=(10, 7)):
        distance = lof.fit(levels, values, PARABOLA).residuals.std()
        assert power_against(values / distance) >= result.power(0.75)


def test_r_of_zero_gives_the_classical_design():
    assert plan(PARABOLA, 12, FIVE, 0).counts.tolist() == [3, 0, 6, 0, 3]
    result = plan(PARABOLA, 9, [-1, 0, 1], 0, criterion="D")
    assert result.counts.tolist() == [3, 3, 3]
    assert result.worst_case == 0
    assert result.worst_departure is None
    with pytest.raises(ValueError, match="more levels than parameters"):
        result.power(1)


def test_the_efficiency_is_against_the_classical_plan():
    result = plan(PARABOLA, 24, np.linspace(-1, 1, 9), 0.4)
    variance = lof.variance(lof.Design.from_runs(result.runs), PARABOLA)
    assert result.efficiency == pytest.approx(4 / variance)


def test_a_target_that_is_met_exactly_is_met():
    result = plan(PARABOLA, 27, np.linspace(-1, 1, 9), 1)
    assert result.counts.tolist() == [3] * 9
    assert result.worst_case >= 1


def test_the_worst_case_can_be_asked_to_exceed_one():
    result = plan(LINE, 12, [-1, 0, 1], 1.1)
    assert result.counts.tolist() == [3, 6, 3]
    assert result.worst_case > 1.1


def test_levels_may_come_in_any_order_and_any_units():
    model = lof.polynomial(k=3, interval=(2000, 2004))
    shuffled = plan(model, 17, [2003, 2000, 2004, 2001, 2002], 0.4)
    assert shuffled.levels.tolist() == [2000, 2001, 2002, 2003, 2004]
    assert shuffled.counts.tolist() == plan(PARABOLA, 17, FIVE, 0.4).counts.tolist()


def test_existing_runs_count_towards_the_guarantee_but_not_the_counts():
    model = lof.polynomial(k=2, interval=(0, 0.4))
    levels = [0, 0.1, 0.2, 0.3, 0.4]
    existing = [3 * 0.1] * 4 + [0.1]
    result = plan(model, 10, levels, 0.5, existing=existing)
    assert result.counts.sum() == len(result.runs) == 10
    assert result.counts[3] == 0
    together = np.append(existing, result.runs)
    worst = lof.worst_case(together, model, levels=levels)
    assert result.worst_case == pytest.approx(worst)


def test_runs_off_the_levels_can_make_a_model_estimable():
    existing = np.linspace(-0.5, 0.5, 1000)
    result = plan(PARABOLA, 2, [-1, 1], 0, existing=existing)
    assert result.counts.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("n", "levels"),
    [(13, FIVE), (11, [-1, -0.8, 0.1, 0.3, 0.9, 1]), (6, [-1, 0, 0.2, 1])],
)
def test_an_r_out_of_reach_names_the_best_r_and_a_budget(n, levels):
    task = polynomial_task(3, levels)
    plans = 1 + compositions(n - len(levels), len(levels))
    best = task.worst(plans)[0].max()
    r = 1.01 * best
    message = refusal(PARABOLA, n, levels, r)
    named = figure_in(message, r"the best r attainable is (\d+\.?\d*)")
    assert best * 0.999 < named <= best + 1e-12
    assert plan(PARABOLA, n, levels, named).worst_case >= named
    budget = int(figure_in(message, r"n = (\d+) would do"))
    assert plan(PARABOLA, budget, levels, r).worst_case >= r


def test_a_power_out_of_reach_names_the_best_power_and_the_least_budget():
    task = polynomial_task(3, FIVE)
    best = task.power(1 + compositions(7, 5), 0.5).max()
    message = refusal(PARABOLA, 12, FIVE, detect=0.5)
    named = figure_in(message, r"the best power attainable is (\d+\.?\d*)")
    assert best * 0.999 < named <= best
    assert plan(PARABOLA, 12, FIVE, detect=0.5, power=named).power(0.5) >= named
    budget = int(figure_in(message, r"n = (\d+) would do"))
    assert plan(PARABOLA, budget, FIVE, detect=0.5).power(0.5) >= 0.8
    assert "is out of reach" in refusal(PARABOLA, budget - 1, FIVE, detect=0.5)


def test_existing_runs_off_the_levels_can_destroy_a_guarantee():
    levels = np.linspace(-1, 1, 7)
    existing = np.linspace(-0.97, 0.97, 20)
    alone = plan(PARABOLA, 30, levels, detect=1)
    assert alone.power(1) == pytest.approx(0.845, abs=5e-4)
    message = refusal(PARABOLA, 30, levels, detect=1, existing=existing)
    best = figure_in(message, r"the best power attainable is (\d+\.\d+)")
    assert best == pytest.approx(0.595, abs=5e-4)
    assert "(20 here)" in message and "leaving them out" in message
    assert "off the levels" not in refusal(PARABOLA, 8, levels, detect=1, existing=[0])

    # The same 30 runs, tested together with the 20.
    weights = np.repeat([1, 0], [7, 20])
    task = polynomial_task(3, np.r_[levels, existing], weights=weights)
    together = np.r_[alone.counts, np.ones(20, dtype=int)]
    assert task.power(together, 1) == pytest.approx(0.335, abs=5e-4)


def test_more_runs_can_put_a_target_out_of_reach():
    levels = np.linspace(-1, 1, 9)
    assert plan(LINE, 18, levels, 0.99).worst_case >= 0.99
    assert "n = 27 would do" in refusal(LINE, 19, levels, 0.99)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"r": None}, "exactly one"),
        ({"detect": 1}, "exactly one"),
        ({"r": -0.1}, "r = -0.1"),
        ({"r": np.nan}, "r = nan"),
        ({"r": 3}, "No number of runs would do"),
        ({"r": 1e300}, "No number of runs would do"),
        ({"r": None, "detect": 0}, "detect = 0"),
        ({"r": None, "detect": 1e-3}, "no n up to the limit of 10,000"),
        ({"r": None, "detect": 1, "power": 0.01}, "more than alpha"),
        ({"r": None, "detect": 1, "alpha": 1}, "alpha = 1"),
        ({"alpha": 1e-17}, "alpha = 1e-17: give a level from 1e-12"),
        ({"power": None}, "power = None"),
        ({"n": None}, "n = None"),
        ({"levels": None}, "levels"),
        ({"levels": [-1, 0, "half", 1]}, r"levels\[2\] = 'half'"),
        ({"r": None, "detect": 50, "n": 5}, "replicate.*n = 6 would do"),
        ({"n": 4}, "best r attainable is 0.*n = 5 would do"),
        ({"n": 2, "r": 0}, "too few to estimate.*n = 3 would do"),
        ({"n": 0}, "n = 0"),
        ({"n": 20.5}, "n = 20.5"),
        ({"n": 10_001}, "limit of 10,000"),
        ({"levels": range(10**9)}, "limit of 201"),
        ({"levels": []}, "levels"),
        ({"levels": 5}, "levels"),
        ({"levels": [-1, 1], "r": 0}, "too few.*at least 3"),
        ({"levels": [-1, 0, 1]}, "too few.*at least 4"),
        ({"levels": [-1, 0, 0.5, 1], "weight": abs}, "3 have a positive weight"),
        ({"levels": [-1, 0, 0.5, 2]}, "levels has 2.0, outside"),
        ({"levels": [-1, 0, 0.3, 3 * 0.1, 1]}, "twice"),
        ({"existing": [0, 7]}, "existing has 7.0, outside"),
        ({"existing": [np.nan]}, r"existing\[0\]"),
        ({"criterion": "E"}, "criterion = 'E'"),
        ({"model": 3}, "model = 3"),
        ({"model": lof.polynomial(k=21)}, "limit of 20"),
    ],
)
def test_bad_input_is_refused(change, expected):
    arguments = {"model": PARABOLA, "n": 20, "levels": FIVE, "r": 0.4} | change
    assert re.search(expected, refusal(**arguments))


def test_a_plan_shows_itself_and_cannot_be_changed():
    result = plan(LINE, 8, FIVE, 0.3, existing=[0, 0, 0.25])
    caption, *lines = repr(result).splitlines()
    rows = lines[-5:]
    assert "8 new runs after 3 already made (1 off the levels)" in caption
    assert "Proved optimal" in caption
    assert rows[2].split() == ["0", "0", "2"]
    with pytest.raises(ValueError, match="read-only"):
        result.counts[0] = 99


def said(result):
    return " ".join(repr(result).split())


@pytest.mark.parametrize("seed", range(40))
def test_what_a_plan_says_is_true_and_nearly_all_that_is_true(seed):
    case = random_case(seed, (6, 8), (25, 30))
    case.call |= {"detect": 1.7} if "detect" in case.call else {"r": 0.3}
    result = plan(**case.call, power=0.7, alpha=0.02)
    text = said(result)
    size = figure_in(text, r"level 0.02 detects every departure of ([\d.]+) σ")
    chance = figure_in(text, r"at least ([\d.]+)%") / 100
    power = case.task.power(case.whole(result), size, alpha=0.02)
    assert max(0.7, power - 0.001) <= round(chance, 9) <= min(power, 0.999)
    assert size == 1.7 if "detect" in case.call else chance < 0.715
    assert figure_in(text, r"Worst case ([\d.]+),") <= result.worst_case + 1e-12
    assert ("scatter(x)" in text) == (case.call["model"].scatter is not None)
    assert ("weighted" in text) == (np.ptp(case.task.weights[:-2]) > 0)

    classical = plan(**case.call | {"detect": None, "r": 0})
    ours, best = case.task.scores(np.array([case.whole(result), case.whole(classical)]))
    cost = figure_in(text, r"(\d+)% more variance") / 100
    assert cost == pytest.approx(max(best / ours - 1, 0.01), abs=0.00501)


def test_a_plan_that_guarantees_no_power_says_so():
    assert "guarantees nothing" in said(plan(PARABOLA, 12, FIVE, 0))
    assert "guarantees nothing" in said(plan(PARABOLA, 12, [-1, 0, 1], 0))
    assert "needs a replicate" in said(plan(PARABOLA, 5, FIVE, 0.5))


def test_a_large_plan_bounds_its_cost_without_a_search(monkeypatch):
    result = plan(PARABOLA, 200, np.linspace(-1, 1, 51), 0.4, existing=[0, 0.123])
    with monkeypatch.context() as patch:
        patch.setattr(lof.Plan, "efficiency", None)
        bound = figure_in(said(result), r"at most (\d+)% more variance") / 100
    assert bound - 0.011 < 1 / result.efficiency - 1 <= bound


@pytest.mark.parametrize("elsewhere", [20, 100])
def test_the_bound_on_the_cost_counts_the_runs_off_the_levels(elsewhere):
    existing = np.resize([-0.99, 0.01, 0.01, 0.99], elsewhere)
    levels = np.linspace(-1, 1, 43)
    result = plan(PARABOLA, 200, levels, 0.3, existing=existing)

    def variance(runs):
        f = np.vander(np.append(runs, existing), 3)
        return np.linalg.inv(f.T @ f)[0, 0]

    cost = variance(result.runs) / variance(np.repeat([-1, 0, 1], [50, 100, 50])) - 1
    bound = figure_in(said(result), r"at most (-?\d+)% more variance") / 100
    assert cost <= bound < cost + 0.011


def test_of_equally_bad_departures_the_most_concentrated_is_named():
    # With runs in proportion to the weights, every departure of size 1 has B = 1.
    levels = np.linspace(-1, 1, 7)
    counts = np.array([1, 2, 3, 4, 5, 6, 7])
    result = plan(LINE, 28, levels, 1, weight=lambda x: 4 + 3 * x)
    assert result.counts.tolist() == counts.tolist()

    # What a line leaves of a spike is the departure that stakes most on its level.
    weights = counts / 28
    departures = []
    for spike in np.eye(7):
        line = np.polyfit(levels, spike, 1, w=np.sqrt(weights))
        left = spike - np.polyval(line, levels)
        departures.append(left / np.sqrt(weights @ left**2))
    stakes = weights * np.diag(departures) ** 2
    assert result.worst_departure == pytest.approx(departures[stakes.argmax()])


def test_the_power_has_the_limit_on_alpha_of_lofnb_power():
    result = plan(PARABOLA, 20, FIVE, 0.4)
    assert result.power(50, alpha=1e-12) == pytest.approx(1)
    with pytest.raises(ValueError, match="alpha = 1e-17: give a level from 1e-12"):
        result.power(5, alpha=1e-17)


def test_the_figure_stacks_new_runs_on_those_already_made(plt):
    result = plan(LINE, 8, FIVE, 0, existing=[-1, -1, 0.25])
    lines = {line.get_label(): line.get_xydata() for line in result.plot().lines}
    assert lines["new runs"].tolist() == [
        [-1, 2 + result.counts[0]],
        [1, result.counts[4]],
    ]
    assert lines["already made"].tolist() == [[-1, 2], [0.25, 1]]
    assert lines["left empty"][:, 0].tolist() == [-0.5, 0, 0.5]


def test_a_dilution_series_is_drawn_on_a_logarithmic_axis(plt):
    model = lof.polynomial(degree=1, interval=(1, 1000), scatter=lambda x: x)
    result = plan(model, 21, np.geomspace(1, 1000, 7), 0.5, criterion="I")
    ax = plt.subplots()[1]
    assert result.plot(ax) is ax
    assert ax.get_xscale() == "log"
