"""Two things to search for: the strongest plan, and the best of enough strength.

Each search starts from its problem with fractions of runs allowed, which is convex and
so easy. That answer guides the search and gives it its bounds. A bound is true however
roughly its problem was solved, so nothing here has to converge.
"""

from copy import copy

import numpy as np

from ..._numerics.checks import Array
from ..._theory.sensitivity import SingularError
from .problems import MARGIN, ROUNDING, TIE, Guarantee, PlanningProblem
from .search import Box, Ceiling, Search, ascending, leading

# The weights of the barrier, in turn. Each is about the relative error that it leaves.
BARRIERS = (1e-1, 1e-2, 1e-3, 1e-4)
NEWTON_STEPS = 25
HALVINGS = 30
# The search for the strongest shares gains about three digits in this many steps.
POWER_STEPS = 100
# The strongest plan is sought to this relative accuracy. Very many plans tie in
# strength, and a step wider than MARGIN lets the quick test rule them all out.
STEP = 10 * MARGIN
# Far above any score, as scores are near 1.
UNBEATABLE = 1e3
# The exchange method starts from the best plan so far, and from this many others.
STARTS = 8
# This many blends of the best fractional plan with the evenest one are rounded.
BLENDS = 32
# The most rounds through the levels, and the most places tried for each run.
ROUNDS = 12
TRIES = 12
# This much of a run is added at each level, so that even a singular plan has a score.
DUST = 1e-6


def spread(shape: Array, lower: Array, total: float) -> Array:
    """max(lower, t·shape), with t chosen to give the total."""
    held = shape <= 0
    while not held.all():
        amounts = shape * (total - lower[held].sum()) / shape[~held].sum()
        below = ~held & (amounts < lower)
        if not below.any():
            return np.where(held, lower, amounts)
        held = held | below
    return lower.astype(float)


def strongest_prices(guarantee: Guarantee, lower: Array, total: float) -> Array:
    """Prices for which Σ a_j/c_j ≤ 1/strength is tightest at the strongest amounts.

    This is a game. Against a mixture of departures with prices a_j, the best amounts
    are proportional to √a_j. The mixture replies by a step of the power method.
    """
    directions = np.eye(guarantee.departures.shape[1])
    for _ in range(POWER_STEPS):
        directions = directions / np.linalg.norm(directions)
        prices = guarantee.prices(directions)
        amounts = spread(np.sqrt(prices), lower, total)
        directions = guarantee.weakness(amounts) @ directions
    return prices


class Barrier:
    """The log of the criterion, plus a barrier at the lower limits and at the need."""

    def __init__(self, problem: PlanningProblem, lower: Array, need: float) -> None:
        self.problem = problem
        self.lower = lower
        self.need = need

    def room(self, amounts: Array) -> Array:
        """A matrix that is positive definite when the need is more than met."""
        weakness = self.problem.guarantee.weakness(amounts)
        return np.eye(len(weakness)) - self.need * weakness

    def height(self, amounts: Array) -> float:
        """The barrier alone: −∞ outside the limits."""
        slack = amounts - self.lower
        if self.need and slack.min() > 0:
            slack = np.append(slack, np.linalg.eigvalsh(self.room(amounts)))
        return float(np.log(slack).sum()) if slack.min() > 0 else -np.inf

    def directions(self, amounts: Array) -> Array:
        """A square root of the inverse of the room."""
        values, vectors = np.linalg.eigh(self.room(amounts))
        return vectors / np.sqrt(values)

    def _slopes(self, amounts: Array) -> tuple[Array, Array]:
        """The barrier's gradient, and its Hessian with the sign changed."""
        gradient = 1 / (amounts - self.lower)
        bend = np.diag(gradient**2)
        if self.need:
            guarantee = self.problem.guarantee
            seen = guarantee.departures @ self.directions(amounts)
            overlap = seen @ seen.T
            rate = self.need * guarantee.burdens(amounts) / amounts
            pull = rate * overlap.diagonal()
            gradient = gradient + pull
            bend += np.outer(rate, rate) * overlap**2 + np.diag(2 * pull / amounts)
        return gradient, bend

    def centre(self, amounts: Array, weight: float) -> Array:
        """Climb by Newton's method, keeping the total."""
        rows = self.problem.rows
        state = self.problem.assess(amounts)
        value = state.value + weight * self.height(amounts)
        for _ in range(NEWTON_STEPS):
            curvature = state.curvature()
            framed = rows @ state.frame
            products = framed[:, : len(curvature), None] * framed[:, None, :]
            products = products.reshape(len(rows), -1)
            d = state.sensitivity(rows)
            gradient, bend = self._slopes(amounts)
            gradient = d + weight * gradient
            bend = weight * bend + (products * curvature.ravel()) @ products.T
            bend += state.p * np.outer(d, d)

            sides = np.column_stack([gradient, np.ones(len(rows))])
            uphill, level = np.linalg.solve(bend, sides).T
            step = uphill - level * uphill.sum() / level.sum()
            gain = gradient @ step
            if gain < weight / 100:
                break
            for _ in range(HALVINGS):
                height = self.height(amounts + step)
                if height > -np.inf:
                    state = self.problem.assess(amounts + step)
                    if state.value + weight * height > value + gradient @ step / 10:
                        break
                step = step / 2
            else:
                break
            amounts = amounts + step
            value = state.value + weight * height
        return amounts


def best_amounts(
    problem: PlanningProblem, lower: Array, need: float = 0, start: Array | None = None
) -> tuple[Array, Array]:
    """The best amounts above `lower`, and the mixture of departures that binds them.

    If there is a need, `start` is a plan that meets it.
    """
    spare = problem.total - lower.sum()
    amounts = lower + spare / len(lower)
    directions = np.zeros((problem.guarantee.departures.shape[1], 0))
    if not spare:
        return amounts, directions

    # Asking for a little less leaves room round a start that only just meets the need.
    barrier = Barrier(problem, lower, need * (1 - BARRIERS[-1]))
    while start is not None and barrier.height(amounts) == -np.inf:
        amounts = (amounts + start) / 2
    for error in BARRIERS:
        weight = error / len(lower)
        amounts = barrier.centre(amounts, weight)
    if need:
        directions = np.sqrt(weight) * barrier.directions(amounts)
    return amounts, directions


def rounded(amounts: Array, total: int) -> Array:
    """Whole numbers with the same total: the largest remainders are rounded up."""
    counts = np.floor(amounts + TIE).astype(int)
    spare = total - counts.sum()
    if spare:
        counts += leading((amounts - counts) / total, spare)
    return counts


def apportioned(amounts: Array, lower: Array, total: int) -> Array:
    """Whole numbers with the same total, none of them a small share of its amount.

    All are rounded up, and then runs are taken back from where they are missed least.
    """
    counts = np.ceil(amounts - TIE).astype(int)
    for _ in range(counts.sum() - total):
        share_left = (counts - 1) / np.maximum(amounts, TIE)
        counts[leading(np.where(counts > lower, share_left, -1), 1)] -= 1
    return counts


def starts(amounts: Array, lower: Array) -> list[Array]:
    """Plans drawn roughly in proportion to the amounts, with the same total.

    The fractional parts of square roots serve as random numbers that never change.
    """
    extras = amounts - lower
    spare = round(extras.sum())
    edges = np.cumsum(extras)[:-1]
    chances = 1000 * np.sqrt(np.arange(STARTS * spare) + np.pi) % 1
    # Each run strays from an even spacing by up to a place and a half.
    places = np.arange(spare) + 3 * chances.reshape(STARTS, spare) - 1
    levels = np.searchsorted(edges, places)
    return [lower + np.bincount(row, minlength=len(lower)) for row in levels]


def evenest(problem: PlanningProblem) -> Array:
    """The plan that the finite Theorem 2.2 promises most for."""
    guarantee = problem.guarantee
    amounts = spread(guarantee.weights, problem.fewest, problem.total)
    counts = np.floor(amounts + TIE).astype(int)
    while counts.sum() < problem.total:
        burdens = guarantee.burdens(counts)
        counts += leading(burdens / burdens.max(), 1)
    return counts


class Strongest(Search):
    """The plan of greatest strength, or the first found that is strong enough.

    The score is −unit/strength, where the unit is the strength of the first plan.
    """

    def __init__(self, problem: PlanningProblem, hasty: bool = False) -> None:
        super().__init__(problem, problem.fewest)
        guarantee = problem.guarantee
        self.counts = evenest(problem)
        self.unit = guarantee.strength(self.counts)
        self.score = -1.0
        if self.finished():
            return
        # Runs at an unguarded level add no strength, so any that estimate will do.
        lower = self.lower
        upper = np.where(guarantee.guarded, problem.upper, lower)
        floors = guarantee.floors(self.unit)
        self.box = Box(lower, upper, problem.total, floors, guarantee.rank)
        prices = strongest_prices(guarantee, lower, problem.total)
        amounts = spread(np.sqrt(prices), lower, problem.total)
        self.ceilings = [Ceiling(0, np.zeros(len(prices)), self.unit * prices)]
        self.order = ascending(-guarantee.weights)
        centre = rounded(amounts, problem.total)
        self.offer(centre)
        if not self.finished():
            self.run(centre, hasty)

    @property
    def strength(self) -> float:
        return -self.unit / self.score

    @property
    def strength_limit(self) -> float:
        """No plan is stronger than this."""
        return max(self._aim(), -self.unit / self.limit)

    def _aim(self) -> float:
        return min(self.strength * (1 + STEP), self.problem.need)

    def needs(self, plans: Array) -> Array:
        return np.full(len(plans), self._aim())

    def wanted(self) -> float:
        return -self.unit / self._aim() * (1 + ROUNDING)

    def finished(self) -> bool:
        return self.proved or self.problem.allows(self.counts)

    def examine(self, counts: Array) -> tuple[float, Ceiling]:
        guarantee = self.problem.guarantee
        values, vectors = np.linalg.eigh(guarantee.weakness(counts))
        # Where several departures are equally bad, only their mixture is well defined.
        worst = vectors[:, values >= values[-1] * (1 - MARGIN)]
        prices = self.unit * guarantee.prices(worst) / worst.shape[1]
        return -self.unit * values[-1], Ceiling(0, np.zeros(len(prices)), prices)


class Best(Search):
    """The best plan by the criterion, given one plan that is allowed.

    The score is the criterion φ_p, over its value for the best fractional plan.
    """

    def __init__(self, problem: PlanningProblem, allowed: Array) -> None:
        super().__init__(problem, problem.lower)
        guarantee = problem.guarantee
        floors = guarantee.floors(problem.need)
        self.box = Box(
            problem.lower, problem.upper, problem.total, floors, guarantee.rank
        )
        if problem.need:
            least = guarantee.least(problem.upper, problem.need)
            self.box = self.box.within(least, problem.upper)

        # With the floors in place the strength looks after itself.
        held = np.maximum(self.box.lower, floors)
        if held.sum() >= problem.total:
            held = np.maximum(self.box.lower, floors - 1)
        if held.sum() >= problem.total:
            held = self.box.lower
        amounts = best_amounts(problem, held)[0]
        self.unit = problem.assess(amounts).value
        self.ceilings = [self._tangent(amounts)]
        self.order = ascending(np.log1p(amounts - held) / 100)

        self.counts = allowed
        self.score = self.examine(allowed)[0]
        centre = rounded(amounts, problem.total)
        self.offer(centre)
        self.prepare()
        if (self.box.lower < floors).any():
            centre = self._relax()
        self.run(centre)
        if not problem.need and not self.close():
            for start in [self.counts, *starts(amounts, problem.lower)]:
                self.offer(self._exchanged(start))

    def _relax(self) -> Array:
        """Add the ceiling of the best fractional plan that meets the need."""
        problem = self.problem
        amounts, directions = best_amounts(
            problem, self.box.lower, problem.need, self.counts
        )
        tangent = self._tangent(amounts)
        height = tangent.at(amounts)
        constant = tangent.constant + height * (directions**2).sum()
        prices = height * problem.need * problem.guarantee.prices(directions)
        self.ceilings.append(Ceiling(constant, tangent.slopes, prices))

        # Rounding may cost the guarantee, so we also try steps towards a safe plan.
        safe = evenest(problem)
        shares = np.linspace(0, 1, BLENDS, endpoint=False)
        blends = [amounts + share * (safe - amounts) for share in shares]
        plans = np.array(
            [apportioned(blend, problem.lower, problem.total) for blend in blends]
        )
        plans = plans[problem.guarantee.may_meet(plans, self.needs(plans))]
        self.choose(plans, tangent.at(plans), BLENDS)
        return rounded(amounts, problem.total)

    def _exchanged(self, counts: Array) -> Array:
        """Move runs to the levels where they do most good, until no move helps.

        With hardly more runs than parameters, one run changes the criterion so much
        that its tangents guide the tree badly. This classical method then does better.
        """
        moves = np.eye(len(counts), dtype=int)
        score, ceiling = self.examine(counts + DUST)
        for _ in range(ROUNDS):
            before = counts
            for level in np.flatnonzero(counts > self.problem.lower):
                plans = counts - moves[level] + moves
                bounds = ceiling.at(plans + DUST)
                for _ in range(TRIES):
                    if bounds.max() <= score + TIE:
                        break
                    chosen = leading(bounds, 1).argmax()
                    new_score, new_ceiling = self.examine(plans[chosen] + DUST)
                    if new_score > score + TIE:
                        counts, score, ceiling = plans[chosen], new_score, new_ceiling
                    bounds = np.minimum(bounds, new_ceiling.at(plans + DUST))
                    bounds[chosen] = -np.inf
            if counts is before:
                break
        return counts

    def _tangent(self, amounts: Array) -> Ceiling:
        state = self.problem.assess(amounts)
        score = np.exp(state.value - self.unit)
        slopes = score * state.sensitivity(self.problem.rows)
        constant = score * state.sensitivity(self.problem.setting.elsewhere).sum()
        return Ceiling(constant, slopes, np.zeros(len(slopes)))

    def needs(self, plans: Array) -> Array:
        return self.problem.need_of(plans)

    def wanted(self) -> float:
        return max(self.score, 0) - TIE

    def examine(self, counts: Array) -> tuple[float, Ceiling]:
        try:
            tangent = self._tangent(counts)
        except SingularError:
            # No plan on these levels alone will do. Of the others we say nothing.
            return -np.inf, Ceiling(
                0, UNBEATABLE * (counts == 0), np.zeros(len(counts))
            )
        score = float(tangent.at(counts))
        if score >= self.wanted() and not self.problem.allows(counts):
            score = -np.inf
        return score, tangent


def best_plan(problem: PlanningProblem, allowed: Array) -> Best:
    """The search for the best plan, given one plan that is allowed.

    A run at an unguarded level can raise the need, as it costs the F test a
    replicate. The ceilings know only the lowest need, and so may mislead the search.
    We therefore try each higher need in turn, for as long as that helps.
    """
    search = Best(problem, allowed)
    higher = np.unique(problem.needs[problem.needs > problem.need])
    last_score = -np.inf
    for need in higher[np.isfinite(higher)]:
        if search.close():
            break
        stricter = copy(problem)
        stricter.needs = np.maximum(problem.needs, need)
        start = Strongest(stricter).counts
        if not stricter.allows(start):
            break
        counts = Best(stricter, start).counts
        search.offer(counts)
        score = problem.assess(counts).value
        if score <= last_score + TIE:
            break
        last_score = score
    return search
