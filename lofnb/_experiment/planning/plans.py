"""The best way to put n runs on given levels, with a guarantee against lack of fit."""

import math
import textwrap
from bisect import bisect_left
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._display.tables import Shown, Table
from ..._numerics import checks as check
from ..._numerics.checks import Array
from ..._theory.criteria import Phi
from ..._theory.models import Model
from ..._theory.weights import WeightLike
from ..._theory.worst_case import worst_on_levels
from ..power import MOST_NONCENTRALITY, check_alpha, f_power
from .goals import (
    Best,
    Strongest,
    best_amounts,
    best_plan,
    evenest,
    rounded,
    spread,
    strongest_prices,
)
from .problems import (
    LARGEST_DEPARTURE,
    MAX_RUNS,
    ROUNDING,
    TIE,
    PlanningProblem,
    Setting,
    Target,
    read_target,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The bound is rounded down to this many places, the same on any processor.
BOUND_DIGITS = 4
# Up to these sizes the plan for r = 0 is found in a moment. A larger plan shows a bound
# on its cost, so that showing it needs no second search.
QUICK_PARAMETERS = 6
QUICK_LEVELS = 41
# No power is shown as higher than this, since no test is certain.
MOST_POWER = 0.999
# Once a quick rule has found a budget, a hasty search tries this many smaller ones.
SMALLER_BUDGETS = 12


def _at_least(value: float, digits: int = 4) -> str:
    """A promise is rounded down, so that asking for the printed figure succeeds."""
    down = Context(prec=digits, rounding=ROUND_FLOOR)
    return f"{float(down.create_decimal(value * (1 + ROUNDING / 4))):g}"


def _at_most(value: float, digits: int = 4) -> str:
    up = Context(prec=digits, rounding=ROUND_CEILING)
    return f"{float(up.create_decimal(value)):g}"


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Shown):
    """What `plan` returns: where to put the runs, and what they guarantee.

    Displayed or printed, a plan says what it guarantees and what that costs. The
    guarantee is that of the whole experiment, with the runs already made, and is for
    the unpermuted F test with normal errors.

    Attributes:
        levels: The levels, ascending.
        counts: The number of new runs at each level.
        existing: The runs already made, ascending.
        r: The worst case that was required: as given, or as `detect` called for.
        worst_case: W, the least B over all departures of size 1 on the levels. It is
            0 if the levels are too few to show a departure.
        worst_departure: A departure of size 1 that attains W: its value at each level,
            in units of the standard deviation there. None if there is no departure.
        efficiency_bound: The plan is at least this efficient, by its criterion,
            against the best plan that meets the same target.
        optimal: Whether it is proved to be that best plan. If not, it still may be.
    """

    levels: Array
    counts: Array
    existing: Array
    r: float
    worst_case: float
    worst_departure: Array | None
    efficiency_bound: float
    optimal: bool
    _setting: Setting = field(kw_only=True)
    _target: Target = field(kw_only=True)

    def __post_init__(self) -> None:
        for values in (self.levels, self.counts, self.existing, self.worst_departure):
            if values is not None:
                values.flags.writeable = False

    @property
    def runs(self) -> Array:
        """The n new runs, ascending. Make them in random order."""
        return np.repeat(self.levels, self.counts)

    @cached_property
    def efficiency(self) -> float:
        """What is left of the criterion after paying for the guarantee.

        This is the plan's efficiency against the one that `plan` gives for r = 0, with
        the same budget, levels and existing runs.
        """
        if self.r == 0:
            return 1.0
        problem = PlanningProblem(self._setting, len(self.runs), Target(r=0))
        classical = Best(problem, _first_plan(problem)).counts
        ours = problem.assess(self.counts + self._setting.made).value
        return min(1.0, float(np.exp(ours - problem.assess(classical).value)))

    def power(self, detect: float, alpha: float | None = None) -> float:
        """The F test's least power against departures of one size on the levels.

        It holds for normal errors, and not for `permute=True`.

        Args:
            detect: The size: the weighted root mean square distance from the model on
                the levels, in units of σ.
            alpha: The level of the test; by default, the one given to `plan`.
        """
        size = check.number("detect", detect, lambda d: d >= 0, "a size of at least 0")
        alpha = self._target.alpha if alpha is None else alpha
        alpha = check_alpha(alpha)
        setting = self._setting
        df_lack, df_pure = setting.degrees_of_freedom(self.counts + setting.made)
        if df_lack < 1 or df_pure < 1:
            missing = "more levels than parameters" if df_lack < 1 else "a replicate"
            raise ValueError(
                f"detect = {detect!r}: the F test needs {missing}, which this plan "
                "does not have. For a plan that can be tested, call lofnb.plan with "
                "detect= in place of r="
            )
        runs = self.counts.sum() + len(self.existing)
        noncentrality = runs * self.worst_case * min(size, LARGEST_DEPARTURE) ** 2
        return float(f_power(df_lack, df_pure, noncentrality, alpha))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the runs at each level, with any that were already made beneath them."""
        from ..._display.plan_figures import draw_plan

        title = f"{self._size()}, with a worst case of {_at_least(self.worst_case, 3)}"
        places = np.append(self.levels, self._setting.other_places)
        made = np.append(self._setting.made, self._setting.made_elsewhere)
        return draw_plan(self.levels, self.counts, places, made, title, ax)

    def _size(self) -> str:
        n = self.counts.sum()
        kind = "new run" if len(self.existing) else "run"
        return f"{n} {kind}{'' if n == 1 else 's'}"

    def _promise(self) -> str:
        """The least power, against the size asked for or else the least size found."""
        setting = self._setting
        target = self._target
        df_lack, df_pure = setting.degrees_of_freedom(self.counts + setting.made)
        if not self.worst_case:
            return "It guarantees nothing: a departure can go unseen."
        if not df_pure:
            return "It guarantees no power, as the F test needs a replicate."

        size = target.detect or 1.0
        if target.detect is None and target.power > target.alpha:
            strength = (len(self.runs) + len(self.existing)) * self.worst_case
            needed = target.noncentrality(df_lack, df_pure)
            size = math.sqrt(min(float(needed), MOST_NONCENTRALITY) / strength)
        shown = _at_most(size * (1 - TIE), 3)
        chance = _at_least(100 * min(self.power(float(shown)), MOST_POWER), 3)
        unit = "σ·scatter(x)" if setting.has_scatter else "σ"
        weights = setting.weights
        mean = "weighted root mean square" if np.ptp(weights) else "root mean square"
        where = "levels" if weights.all() else "levels of positive weight"
        return (
            f"With normal errors, the unpermuted F test at level {target.alpha:g} "
            f"detects every departure of {shown} {unit} or more ({mean} over the "
            f"{np.count_nonzero(weights)} {where}) with a chance of at least {chance}%."
        )

    def _price(self) -> str:
        """The extra variance, by the plan's criterion."""
        setting = self._setting
        if setting.k <= QUICK_PARAMETERS and len(self.levels) <= QUICK_LEVELS:
            extra = 1 / self.efficiency - 1
            return f"{extra:.0%}" if extra >= 0.01 else "less than 1%"
        # No plan rises above the tangent at the best fractional one.
        problem = PlanningProblem(setting, len(self.runs), Target(r=0))
        best = problem.assess(best_amounts(problem, problem.lower)[0])
        d = best.sensitivity(problem.rows)
        rise = d @ problem.lower + (problem.total - problem.lower.sum()) * d.max()
        rise += best.sensitivity(setting.elsewhere).sum()
        ours = problem.assess(self.counts + setting.made)
        extra = rise * np.exp(best.value - ours.value) - 1
        return f"at most {math.ceil(100 * extra)}%"

    def _table(self) -> Table:
        header = ["level", "runs"]
        columns = [[f"{level:.10g}" for level in self.levels], self.counts.tolist()]
        size = self._size()
        if len(self.existing):
            header = ["level", "new runs", "already made"]
            columns.append(self._setting.made.tolist())
            size += f" after {len(self.existing)} already made"
            elsewhere = self._setting.made_elsewhere.sum()
            if elsewhere:
                size += f" ({elsewhere} off the levels)"
        standing = f"Efficiency at least {self.efficiency_bound:.4f}"
        summary = (
            f"{size}. Worst case {_at_least(self.worst_case)}, for r = {self.r:.4g}. "
            f"{'Proved optimal' if self.optimal else standing}."
        )
        terms = self._promise()
        if self.r:
            terms += (
                f" It costs {self._price()} more variance than a plan with no "
                "guarantee."
            )
        caption = f"{summary}\n{textwrap.fill(terms, 79)}"
        return Table(header, zip(*columns), caption=caption)


def _budget(asked: PlanningProblem, shape: Array) -> int | None:
    """A larger budget for which `plan` is sure to succeed, if we can find one.

    Whole runs make W rise and fall with n, so it need not be the least.
    """
    setting, n, target = asked.setting, asked.n, asked.target

    def works(budget: int, search: bool = False) -> bool:
        problem = PlanningProblem(setting, budget, target)
        if problem.shortfall or problem.need == np.inf:
            return False
        if search:
            return problem.allows(Strongest(problem, hasty=True).counts)
        shaped = rounded(spread(shape, problem.fewest, problem.total), problem.total)
        return problem.allows(evenest(problem)) or problem.allows(shaped)

    # Double the budget until a quick plan works, and then bisect downwards.
    low, high = n, min(2 * n, MAX_RUNS)
    while low < high and not works(high):
        low, high = high, min(2 * high, MAX_RUNS)
    saving = bisect_left(range(high - 1, low, -1), True, key=lambda b: not works(b))
    budget = high - saving if low < high else MAX_RUNS + 1
    if target.r:  # The floors may happen to fit a smaller one.
        budgets = np.arange(n + 1, budget)
        needs = target.r * (budgets + len(setting.existing))
        floors = setting.guarantee.floors(needs[:, None])
        fit = np.maximum(floors - setting.made, 0).sum(axis=1) <= budgets
        budget = int(budgets[fit].min(initial=budget))
    if budget > MAX_RUNS:
        return None

    found = None
    for trial in range(budget, max(n, budget - SMALLER_BUDGETS - 1), -1):
        if works(trial, search=True):
            found = trial
        elif target.detect:  # One more run never lowers the power.
            break
    return found


def _advice(problem: PlanningProblem) -> str:
    guarantee = problem.guarantee
    shape = np.sqrt(strongest_prices(guarantee, guarantee.guarded, MAX_RUNS**2))
    # Σ a_j/c_j is at least (Σ √a_j)²/n, by the Cauchy–Schwarz inequality.
    most = (1 + 2 * ROUNDING) / shape.sum() ** 2
    if problem.target.r and problem.target.r > most:
        return (
            "No number of runs would do: on these levels the worst case is never "
            f"above {_at_most(most)}. Ask for a smaller r"
        )
    less = "a smaller r" if problem.target.r else "less power or a larger detect"
    budget = _budget(problem, shape)
    if budget is None:
        return (
            f"We found no n up to the limit of {MAX_RUNS:,} runs that would do. "
            f"Ask for {less}, or give fewer levels"
        )
    return f"n = {budget} would do. Or ask for {less}, or give fewer levels"


def _within_reach(problem: PlanningProblem, search: Strongest | None) -> str:
    """What the strongest plan found, if any, attains in place of the target."""
    setting, target = problem.setting, problem.target
    name = "r" if target.detect is None else "power"
    if search is None:
        nothing = "0" if target.detect is None else f"at most alpha = {target.alpha:g}"
        return (
            f"is out of reach: a level would stay empty, so the best {name} "
            f"attainable is {nothing}"
        )
    df_lack, df_pure = setting.degrees_of_freedom(search.counts)
    if target.detect is not None and not df_pure:
        return (
            "is out of reach: the best power attainable is 0, as no run is left to "
            "replicate another for the F test"
        )

    def attained(strength: float) -> float:
        if target.detect is None:
            return strength / (problem.n + len(setting.existing))
        noncentrality = strength * target.detect**2
        return float(f_power(df_lack, df_pure, noncentrality, target.alpha))

    best = f"the best {name} attainable is {_at_least(attained(search.strength))}"
    if search.proved:
        return f"is out of reach: {best}"
    certain = search.strength_limit < problem.need * (1 - ROUNDING)
    return (
        f"{'is' if certain else 'may be'} out of reach: {best} as far as the search "
        f"can find, and certainly not above {_at_most(attained(search.strength_limit))}"
    )


def _first_plan(problem: PlanningProblem) -> Array:
    """Any plan that meets the target. If none is found, the error says what would."""
    setting, n, target = problem.setting, problem.n, problem.target
    if target.r == 0:
        if problem.shortfall:
            raise ValueError(
                f"n = {n} runs are too few to estimate k = {setting.k} parameters: "
                f"n = {n + problem.shortfall} would do"
            )
        amounts = spread(problem.fewest > 0, problem.fewest, problem.total)
        return rounded(amounts, problem.total)
    search = None if problem.shortfall else Strongest(problem)
    if search and problem.allows(search.counts):
        return search.counts
    message = (
        f"{target} with n = {n} runs on {len(setting.levels)} levels "
        f"{_within_reach(problem, search)}. {_advice(problem)}"
    )
    if len(setting.other_places):
        message += (
            f". Existing runs off the levels ({setting.made_elsewhere.sum()} here) "
            "can weaken the guarantee. Try leaving them out of existing= and out of "
            "the test of fit: you can still use them in lofnb.fit"
        )
    raise ValueError(message)


def plan(
    model: Model,
    n: int,
    levels: Any,
    r: float | None = None,
    *,
    detect: float | None = None,
    power: float = 0.8,
    alpha: float = 0.05,
    criterion: str | Phi = "ek",
    weight: WeightLike = None,
    existing: Any = None,
) -> Plan:
    """The best way to put n runs on the levels, with a worst case of at least r.

    This is the paper's problem for a real experiment. Notebook 13 derives it, with the
    finite Theorem 2.2 that it rests on. Nothing is promised between the levels.

    Up to 30 runs on 9 levels the plan is always proved optimal. A larger one comes
    with a bound on its efficiency. Of the equally good plans that we find, we return
    the one with most runs at the lowest level where they differ.

    Args:
        model: The model to be fitted, with at most 20 parameters.
        n: The number of new runs, at most 10,000.
        levels: The values that x can be set to, in any order; at most 201.
        r: The worst case to guarantee. 0 gives the classical exact design.
        detect: In place of r, the size of a departure that the F test must detect
            whatever its shape: its weighted root mean square distance from the model
            on the levels, in units of σ.
        power: The chance of detecting it.
        alpha: The level of the F test.
        criterion: "ek", "D", "A", "I" or a `Phi`.
        weight: The weight v of departures at each level; equal by default.
        existing: The x of runs already made. They count towards the criterion and the
            guarantee. A run that is on none of the levels helps the estimates, but
            can weaken the guarantee. Consider leaving it out, here and in the test.

    Raises:
        ValueError: If the target is out of reach. The message gives the best r or
            power attainable, and a number of runs that would do.

    Example:
        >>> import lofnb as lof
        >>> line = lof.polynomial(degree=1, interval=(0, 10))
        >>> plan = lof.plan(line, 18, [0, 2, 4, 6, 8, 10], r=0.4)
        >>> plan.counts.tolist(), round(plan.worst_case, 3), plan.optimal
        ([6, 1, 2, 2, 1, 6], 0.418, True)
    """
    n = check.integer("n", n, 1, MAX_RUNS)
    target = read_target(r, detect, power, alpha)
    setting = Setting(model, levels, criterion, weight, existing)
    if target.r != 0 and not setting.testable:
        raise setting.untestable(target)
    problem = PlanningProblem(setting, n, target)
    search = best_plan(problem, _first_plan(problem))

    counts = search.counts
    runs = n + len(setting.existing)
    required = float(problem.need_of(counts)) / runs if target.r is None else target.r
    worst_case = 0.0
    departure = None
    if setting.testable:
        shares = counts / runs
        _, departure = worst_on_levels(setting.plain_rows, setting.weights, shares)
        worst_case = setting.guarantee.strength(counts) / runs
        # A plan that meets r exactly may be computed to miss it in the last digits.
        if np.isclose(worst_case, required, rtol=TIE, atol=0):
            worst_case = max(worst_case, required)

    bound = 1.0
    if not search.proved:
        scale = 10**BOUND_DIGITS
        bound = np.floor(scale * search.score / max(search.limit, search.score + TIE))
        bound = bound / scale
    return Plan(
        setting.levels,
        counts - setting.made,
        setting.existing,
        required,
        float(worst_case),
        departure,
        float(bound),
        search.proved,
        _setting=setting,
        _target=target,
    )
