"""A planning problem: the user's setting and target, checked, as plain numbers."""

import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import null_space, qr

from ..._numerics import checks as check
from ..._numerics.checks import EPS, Array
from ..._numerics.intervals import inside
from ..._numerics.levels import level_starts, match_levels
from ..._numerics.matrices import column_space, triangle, unit_columns
from ..._theory.criteria import Phi, in_working_basis
from ..._theory.machinery.working_bases import data_basis, level_basis
from ..._theory.models import Model, Polynomial
from ..._theory.sensitivity import Assessment
from ..._theory.weights import WeightLike
from ..._theory.worst_case import checked_levels, level_weights
from ..power import LEAST_NONCENTRALITY, MOST_NONCENTRALITY, check_alpha, f_power

# Up to these sizes a search takes seconds, and a few hundred megabytes at most.
MAX_RUNS = 10_000
MAX_LEVELS = 201
MAX_PARAMETERS = 20
# Outside these limits the square of a departure's size is of no use, or overflows.
SMALLEST_DEPARTURE = 1e-100
LARGEST_DEPARTURE = 1e100
# Scores this close are tied: far above their rounding error, far below anything of use.
TIE = 1e-9
# A plan that meets its target exactly must pass, whichever way the last digit falls.
ROUNDING = 1e-12
# The quick tests ask for this much less, so that they never turn a good plan away.
MARGIN = 1e-6
# They take an eigenvalue for negative if it is below this share of the largest.
NOISE = 1e-11
# A singular value below this share of the largest is rounding error.
NEGLIGIBLE = 1e-11


@dataclass(frozen=True)
class Target:
    """What a plan must guarantee: a worst case r, or else the power to `detect`."""

    r: float | None
    detect: float | None = None
    power: float = 0.8
    alpha: float = 0.05

    def __str__(self) -> str:
        if self.detect is None:
            return f"r = {self.r:.12g}"
        return f"power = {self.power:.12g} against detect = {self.detect:.12g}"

    def needs(self, runs: int, places: Array, k: int) -> Array:
        """The n·W that the runs need on each number of places; ∞ if none will do."""
        if self.detect is None:
            return np.full(places.shape, runs * (self.r or 0.0))
        needs = np.full(places.shape, np.inf)
        testable = (k < places) & (places < runs)
        used = places[testable]
        needs[testable] = self.noncentrality(used - k, runs - used) / self.detect**2
        return needs

    def noncentrality(self, df_lack: Any, df_pure: Any) -> Array:
        """The least noncentrality at which the F test has the wanted power, or ∞."""
        from scipy.optimize.elementwise import find_root  # Slow to import.

        def surplus(log: Array, df_lack: Array, df_pure: Array) -> Array:
            return f_power(df_lack, df_pure, np.exp(log), self.alpha) - self.power

        bracket = np.log([LEAST_NONCENTRALITY / 2, MOST_NONCENTRALITY])
        root = find_root(surplus, bracket, args=(df_lack, df_pure))
        return np.where(root.success, np.exp(root.x), np.inf)


def read_target(r: Any, detect: Any, power: Any, alpha: Any) -> Target:
    if (r is None) == (detect is None):
        raise ValueError(
            f"r = {r!r} and detect = {detect!r}: give exactly one of them, either the "
            "worst case to guarantee or the size of the departure to detect"
        )
    alpha = check_alpha(alpha)
    power = check.probability("power", power)
    if detect is None:
        r = check.number("r", r, lambda r: r >= 0, "a number of at least 0")
        return Target(r, None, power, alpha)
    if power <= alpha:
        raise ValueError(
            f"power = {power!r}: give more than alpha = {alpha!r}, which is the power "
            "against no departure at all"
        )
    detect = check.number(
        "detect",
        detect,
        lambda size: SMALLEST_DEPARTURE <= size <= LARGEST_DEPARTURE,
        "a positive size in units of σ, such as 1",
    )
    return Target(None, detect, power, alpha)


def count_below(matrices: Array, limits: Array) -> Array:
    """For each i, how many eigenvalues of matrices[:, :, i] are below limits[i].

    Gaussian elimination keeps the number of negative eigenvalues (Sylvester's law of
    inertia), so we count pivots. For many matrices at once that is several times as
    fast as finding eigenvalues. One from 0 to twice the limit may go either way.
    """
    size = len(matrices)
    rest = matrices.copy()
    rest[np.diag_indices(size)] -= limits
    below = np.zeros(len(limits), dtype=int)
    growth = np.zeros(len(limits))
    with np.errstate(all="ignore"):
        for _ in range(size):
            column = rest[0]
            pivot = column[0]
            below += pivot < 0
            growth += (column**2).sum(axis=0) / np.abs(pivot)
            rest = rest[1:, 1:]
            rest -= column[1:, None] * (column[1:] / pivot)

    # A small pivot magnifies the rounding error. There we do find the eigenvalues.
    doubtful = ~(size * EPS * growth < limits)
    values = np.linalg.eigvalsh(matrices[:, :, doubtful].T)
    below[doubtful] = (values < limits[doubtful, None]).sum(axis=1)
    return below


class Guarantee:
    """What counts on some levels guarantee against every departure on them.

    Let the rows z_j make an orthonormal basis of the departures √w·h. With c_j runs at
    level j and n in all, 1/(n·W) is the largest eigenvalue of Σ (w_j/c_j)·z_j·z_jᵀ. We
    call n·W the strength of the counts: it is the noncentrality that they guarantee
    against a departure of size 1, and one more run never lowers it.

    Args:
        rows: The regressors, a row for each level.
        weights: The weights of the levels that need guarding, and 0 for the others.
        rank: The model's dimension on the guarded levels; as a rule, k.

    Attributes:
        departures: The rows z_j.
    """

    def __init__(self, rows: Array, weights: Array, rank: int) -> None:
        self.weights = weights
        self.guarded = weights > 0
        self.rank = rank

        # With the heaviest rows first, and pivots, even tiny weights keep their digits.
        order = np.argsort(-weights)[: self.guarded.sum()]
        scaled = rows * np.sqrt(weights)[:, None]
        basis = np.zeros((len(rows), len(order)))
        basis[order] = qr(scaled[order], pivoting=True)[0]
        self.departures = basis[:, self.rank :]
        fitted = basis[:, : self.rank]
        squares = fitted[:, :, None] * fitted[:, None, :]
        self._squares = squares.reshape(len(rows), rank**2)

    def burdens(self, counts: Array) -> Array:
        """w_j/c_j. The counts must be positive wherever the weights are."""
        return self.weights / np.where(self.guarded, counts, 1)

    def weakness(self, counts: Array) -> Array:
        """The matrix whose largest eigenvalue is 1/strength."""
        return (self.departures.T * self.burdens(counts)) @ self.departures

    def strength(self, counts: Array) -> float:
        """n·W. A departure can hide wholly at an empty level."""
        if not counts[self.guarded].all():
            return 0.0
        return float(1 / np.linalg.eigvalsh(self.weakness(counts))[-1])

    def meets(self, counts: Array, need: float) -> bool:
        """Whether the strength is at least `need`."""
        return need == 0 or self.strength(counts) >= need * (1 - ROUNDING)

    def floors(self, need: float | Array) -> Array:
        """Counts that are sure to meet the need, by the finite Theorem 2.2.

        In a plan that meets it, at most `rank` levels fall short of them.
        """
        return np.ceil(need * (1 - ROUNDING / 2) * self.weights).astype(int)

    def may_meet(self, plans: Array, needs: Array) -> Array:
        """Whether each of many plans meets its need, erring only towards yes.

        With e_j = 1 − need·w_j/c_j, the need is met if diag(e) has no negative
        direction among the departures. By Sylvester's law of inertia that is so if
        diag(1/e) has all of its negative directions within the model. This takes a
        matrix of size k, however many levels there are.
        """
        needs = np.nan_to_num(needs)  # An infinite need times no burden is 0.
        excess = 1 - (1 - MARGIN) * needs[:, None] * self.burdens(plans)
        excess[excess == 0] = ROUNDING
        short = (excess < 0).sum(axis=1)
        answer = short <= self.rank
        unsure = np.flatnonzero(answer & (short > 0))
        inverse = 1 / excess[unsure]
        within = self._squares.T @ inverse.T
        within = within.reshape(self.rank, self.rank, len(unsure))
        noise = NOISE * np.abs(inverse).max(axis=1)
        answer[unsure] = count_below(within, noise) >= short[unsure]
        return answer

    def least(self, most: Array, need: float) -> Array:
        """The fewest runs that each level needs even if the others have their most."""
        need = need * (1 - MARGIN)
        values, vectors = np.linalg.eigh(self.weakness(most))
        room = 1 - need * values
        if room.min() <= 0:
            return most + 1
        reach = (self.departures @ vectors) ** 2 @ (1 / room)
        fewest = need * self.weights * reach / (1 + need * self.burdens(most) * reach)
        return np.maximum(np.ceil(fewest).astype(int), self.guarded)

    def prices(self, directions: Array) -> Array:
        """Numbers a_j with Σ a_j/c_j ≤ |directions|²/strength, whatever the counts."""
        return self.weights * ((self.departures @ directions) ** 2).sum(axis=1)


def _free(rows: Array) -> list[bool]:
    """At which levels the model can fit any height, whatever it fits at the others.

    A kink with only one level beyond it makes such a level. Every departure is 0 there,
    so it needs no guard, and may stay empty if runs elsewhere estimate the model.
    """
    others = (np.delete(rows, level, axis=0) for level in range(len(rows)))
    return [column_space(rest).shape[1] < rows.shape[1] for rest in others]


class Setting:
    """Everything about an experiment but its budget and its target.

    Attributes:
        levels: The levels, ascending.
        existing: The runs already made, ascending.
        made: How many of those are at each level.
        other_places: Where the rest of them are.
        made_elsewhere: How many are at each of those places.
        rows: The regressors in a working basis, a row for each level.
        elsewhere: Rows that carry the information of the runs made off the levels.
        criterion: The criterion in that basis.
        weights: The levels' weights, which sum to 1. Some may be 0.
        testable: Whether the weighted levels can fit the model and show a departure.
        plain_rows: The regressors unmixed, so that an exact dependence stays exact.
        guarantee: The strength of counts on the levels.
    """

    def __init__(
        self,
        model: Model,
        levels: Any,
        criterion: str | Phi,
        weight: WeightLike,
        existing: Any,
    ) -> None:
        check.instance("model", model, Model)
        self.k = check.integer("the model's k", model.k, 1, MAX_PARAMETERS)
        self.has_scatter = model.scatter is not None
        interval = model.interval
        levels = check.vector("levels", levels, MAX_LEVELS)
        self.levels = np.sort(checked_levels(levels, interval))

        existing = check.vector(
            "existing", [] if existing is None else existing, MAX_RUNS
        )
        way_out = "leave it out, or give the model a wider interval"
        self.existing = np.sort(inside("existing", existing, interval, way_out))
        level = match_levels(self.existing, self.levels)
        self.made = np.bincount(level[level >= 0], minlength=len(self.levels))
        off_level = self.existing[level < 0]
        starts = level_starts(off_level) if off_level.size else np.zeros(0, dtype=int)
        self.other_places = off_level[starts]
        self.made_elsewhere = np.diff(starts, append=off_level.size)

        places = np.union1d(self.levels, self.other_places)
        if len(places) < self.k:
            raise ValueError(
                f"levels = {reprlib.repr(self.levels.tolist())} are too few to "
                f"estimate k = {self.k} parameters: give at least {self.k} levels, and "
                f"at least {self.k + 1} if you want a guarantee"
            )
        basis = level_basis(model, places)
        self.rows = basis(self.levels)
        self.elsewhere = np.zeros((0, self.k))
        if off_level.size:
            self.elsewhere = triangle(basis(off_level))[: len(off_level)]
        self.criterion = in_working_basis(criterion, model, basis)

        self.weights = level_weights(self.levels, weight, interval)
        weighted = self.weights > 0
        rank = int(np.linalg.matrix_rank(self.rows[weighted], rtol=NEGLIGIBLE))
        self.testable = rank == self.k < weighted.sum()
        self.plain_rows, _ = unit_columns(data_basis(model, places)(self.levels))
        free = np.zeros(len(self.levels), dtype=bool)
        # A polynomial has no free level, though over many decades it may seem to.
        if self.testable and not isinstance(model, Polynomial):
            free[weighted] = _free(self.plain_rows[weighted])
        self.guarantee = Guarantee(self.rows, self.weights * ~free, rank - free.sum())

    def untestable(self, target: Target) -> ValueError:
        weighted = np.count_nonzero(self.weights)
        if weighted > self.k:
            fault = "cannot tell the parameters apart where the weight is positive"
        elif weighted < len(self.levels):
            fault = f"are too few, as only {weighted} have a positive weight"
        else:
            fault = "are too few"
        return ValueError(
            f"levels = {reprlib.repr(self.levels.tolist())} {fault}: {target} needs at "
            f"least {self.k + 1} levels, to fit k = {self.k} parameters and show a "
            "departure. Give more levels, or ask for no guarantee, with r=0"
        )

    def degrees_of_freedom(self, counts: Array) -> tuple[int, int]:
        """The F test's, for counts that include the runs made on the levels."""
        places = int(np.count_nonzero(counts)) + len(self.other_places)
        runs = int(counts.sum() - self.made.sum()) + len(self.existing)
        return places - self.k, runs - places


class PlanningProblem:
    """Find the counts that are best by a criterion, among those of enough strength.

    Counts include the runs already made.

    Attributes:
        n: The number of new runs.
        total: What the counts sum to.
        lower: The fewest runs at each level: a guarantee leaves no guarded one empty.
        upper: The most runs at each level.
        fewest: `lower`, and as few more runs as it takes to estimate the model.
        needs: The strength needed by a plan that uses 0, 1, 2, … levels. It never
            falls. It rises where more levels leave a test fewer replicates.
    """

    def __init__(self, setting: Setting, n: int, target: Target) -> None:
        self.setting = setting
        self.n = n
        self.target = target
        self.rows = setting.rows
        self.guarantee = setting.guarantee
        self.total = n + int(setting.made.sum())
        self.lower = np.maximum(setting.made, self.guarantee.guarded & (target.r != 0))
        self.upper = self.lower + self.total - self.lower.sum()
        self.fewest = self.lower + self._spanning()

        used = np.arange(np.count_nonzero(self.fewest), len(self.rows) + 1)
        places = used + len(setting.other_places)
        needs = target.needs(n + len(setting.existing), places, setting.k)
        self.needs = np.pad(needs, (used[0], 0), mode="edge")

    def _spanning(self) -> Array:
        """Levels that add what `lower` cannot estimate, each the farthest from it."""
        unspanned = self.rows
        held = np.vstack([self.rows[self.lower > 0], self.setting.elsewhere])
        if len(held):
            unspanned = unspanned @ null_space(held, NEGLIGIBLE)
        chosen = np.zeros(len(self.rows), dtype=bool)
        while unspanned.shape[1]:
            lengths = np.linalg.norm(unspanned, axis=1)
            farthest = np.argmax(lengths >= (1 - TIE) * lengths.max())
            chosen[farthest] = True
            unspanned = unspanned @ null_space(unspanned[[farthest]])
        return chosen

    @property
    def shortfall(self) -> int:
        """How many more runs it takes to make any plan at all."""
        return max(0, int(self.fewest.sum()) - self.total)

    @property
    def need(self) -> float:
        """The strength that every plan needs."""
        return float(self.needs[0])

    def need_of(self, plans: Array) -> Array:
        return self.needs[np.count_nonzero(plans, axis=-1)]

    def allows(self, counts: Array) -> bool:
        return self.guarantee.meets(counts, float(self.need_of(counts)))

    def assess(self, counts: Array) -> Assessment:
        rows = np.vstack([self.rows * np.sqrt(counts)[:, None], self.setting.elsewhere])
        return Assessment(triangle(rows), self.setting.criterion)
