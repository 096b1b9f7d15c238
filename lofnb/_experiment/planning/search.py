"""Branch and bound: the search for the plan with the highest score, whatever the score.

A plan and its mirror image are equally good, but their computed scores differ in the
last digits, and differently on each processor. So every choice here treats close scores
as equal, and settles them by position.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._numerics.checks import Array
from .problems import TIE, PlanningProblem

# Up to this size the search goes on until it has a proof.
SMALL_RUNS = 30
SMALL_LEVELS = 9
# Beyond it, the effort is limited by counts, never by a clock. These are the widths of
# the tree, in turn, and the most passes through it.
WIDTHS = (32, 256, 2048)
PASSES = 16
# After each pass, at most this many single runs are moved.
MOVES = 64
# A pass that gains less than this is followed by a wider one.
PROGRESS = 2e-4
# With a bound this close, further effort is made only where it may yield a proof.
CLOSE = 4e-3
# A pass changes no count by more than the first of these windows
WINDOWS = (48, 24, 12, 6, 3, 1)
# for which its tables take no more steps than this for each ceiling.
TABLE_STEPS = 10_000_000
# Past this many levels the tree is narrowed in proportion.
MANY_LEVELS = 41
# A pass uses the ceilings of the relaxation and at most this many of the latest others.
RECENT = 24
# Partial plans are extended, and sifted, this many at a time. It bounds the memory.
BATCH = 512


def leading(scores: Array, count: int) -> Array:
    """Which are the `count` highest scores. Of tied scores the earlier ones win."""
    if len(scores) <= count:
        return np.ones(len(scores), dtype=bool)
    cutoff = np.partition(scores, -count)[-count]
    chosen = scores > cutoff + TIE
    tied = np.flatnonzero(~chosen & (scores >= cutoff - TIE))
    chosen[tied[: count - chosen.sum()]] = True
    return chosen


def best_passing(merits: Array, count: int, sieve: Callable[[Array], Array]) -> Array:
    """The positions of the `count` highest merits that pass a sieve.

    The sieve is costly, so the lower merits are put to it only if they are needed.
    """
    waiting = np.arange(len(merits))
    passed = waiting[:0]
    while len(waiting) and len(passed) < count:
        turn = leading(merits[waiting], max(count, BATCH))
        passed = np.union1d(passed, waiting[turn][sieve(waiting[turn])])
        waiting = waiting[~turn]
    return passed[leading(merits[passed], count)]


def ascending(scores: Array) -> Array:
    """The order that sorts the scores, with tied ones left in their own order."""
    order = np.argsort(scores)
    group = np.empty(len(scores), dtype=int)
    group[order] = np.cumsum(np.diff(scores[order], prepend=-np.inf) > TIE)
    return np.argsort(group, kind="stable")


def precedes(plans: Array, other: Array) -> Array:
    """Which plans have more runs than `other` at the lowest level where they differ."""
    difference = plans - other
    first = (difference != 0).argmax(axis=1)
    return difference[np.arange(len(plans)), first] > 0


class Ceiling(NamedTuple):
    """The bound constant + Σ (slope_j·c_j − price_j/c_j) on the score of a plan.

    The criterion is concave, so it lies under each of its tangents Σ d_j·c_j. A plan of
    enough strength keeps Σ a_j/c_j under a known limit for each mixture of departures,
    so what it leaves of that limit can be added. Either way the bound has a term for
    each level, and the best that undecided levels can add to it is easy to work out.
    """

    constant: float
    slopes: Array
    prices: Array

    def at(self, plans: Array) -> Array:
        return self.constant + plans @ self.slopes - reciprocal(plans) @ self.prices


@dataclass(frozen=True, eq=False)
class Box:
    """The plans still in question.

    Their counts lie from `lower` to `upper` and sum to `total`, and at most `quota` of
    them fall short of the `floors`.
    """

    lower: Array
    upper: Array
    total: int
    floors: Array
    quota: int

    @property
    def spare(self) -> int:
        return self.total - int(self.lower.sum())

    @property
    def empty(self) -> bool:
        crossed = (self.lower > self.upper).any()
        return bool(crossed or self.spare < 0 or self.upper.sum() < self.total)

    def within(self, lower: Array, upper: Array) -> "Box":
        """The part of the box between these limits, less what the total rules out."""
        lower = np.maximum(self.lower, lower)
        upper = np.minimum(self.upper, upper)
        upper = np.minimum(upper, lower + self.total - lower.sum())
        lower = np.maximum(lower, upper + self.total - upper.sum())
        return Box(lower, upper, self.total, self.floors, self.quota)


def reciprocal(counts: Array) -> Array:
    """1/c. Only a level without a price can be empty, so there any value will do."""
    return 1 / np.maximum(counts, 1)


def narrowed(box: Box, ceiling: Ceiling, wanted: float) -> tuple[Box, float]:
    """The part of the box where a ceiling may reach `wanted`, and its greatest height.

    Charging for each run, in place of fixing their total, lets each level choose its
    count alone. Any charge gives a true bound. We take the worth of the last run.
    """
    counts = box.lower[:, None] + np.arange((box.upper - box.lower).max() + 1)
    terms = ceiling.slopes[:, None] * counts
    terms -= ceiling.prices[:, None] * reciprocal(counts)
    inside = counts <= box.upper[:, None]
    worths = np.diff(terms)[inside[:, 1:]]
    last = max(box.spare, 1)
    charge = np.partition(worths, -last)[-last] if worths.size else 0.0
    terms = np.where(inside, terms - charge * counts, -np.inf)

    short = counts < np.minimum(box.floors, box.upper)[:, None]
    usual = np.where(short, -np.inf, terms).max(axis=1)
    gains = np.sort(terms.max(axis=1) - usual)[::-1][: box.quota]
    height = ceiling.constant + charge * box.total + usual.sum() + gains.sum()
    # A level that falls short leaves room for one fewer of the others to do so.
    heights = height + terms - usual[:, None] - short * gains[-1:].sum()

    possible = heights >= wanted
    lower = np.where(possible, counts, box.total + 1).min(axis=1)
    upper = np.where(possible, counts, -1).max(axis=1)
    return box.within(lower, upper), float(height)


def table_steps(box: Box) -> int:
    """About how many sums `outlook` takes for each ceiling."""
    quota = min(box.quota, int((box.lower < box.floors).sum()))
    return (quota + 1) * box.spare * int((box.upper - box.lower).sum())


class Outlook:
    """Several ceilings, ready for plans whose levels are decided in a given order.

    Attributes:
        terms: terms[i][c, ℓ] is what the i-th level adds to ceiling ℓ with c runs above
            its lower limit.
        rest: rest[i][q, t, ℓ] is the most that the levels after the i-th can add, with
            t runs above their lower limits and at most q of them short.
    """

    def __init__(self, box: Box, ceilings: Sequence[Ceiling], order: Array) -> None:
        self.box = box
        self.order = order
        self.constants, self.slopes, self.prices = map(np.array, zip(*ceilings))
        self.quota = min(box.quota, int((box.lower < box.floors).sum()))
        self.terms: list[Array] = []
        self.rest: list[Array] = []

        best = np.full((self.quota + 1, box.spare + 1, len(ceilings)), -np.inf)
        best[:, 0] = 0
        reach = 1  # Entries from here on are still −∞.
        for level in order[::-1]:
            counts = np.arange(box.lower[level], box.upper[level] + 1)
            terms = np.outer(counts, self.slopes[:, level])
            terms -= np.outer(reciprocal(counts), self.prices[:, level])
            self.terms.insert(0, terms)
            self.rest.insert(0, best)

            later = best
            best = np.full(later.shape, -np.inf)
            for extra, count in enumerate(counts):
                short = int(count < box.floors[level])
                target = best[short:, extra : extra + reach]
                source = later[: len(target), : target.shape[1]]
                np.maximum(target, source + terms[extra], out=target)
            reach += len(counts) - 1

    def children(self, plans: Array, depth: int, wanted: float) -> tuple[Array, Array]:
        """The ways to decide one more level that may reach `wanted`, with bounds."""
        box = self.box
        level = self.order[depth]
        decided = self.order[:depth]
        counts = plans[:, decided]
        so_far = self.constants + counts @ self.slopes[:, decided].T
        so_far -= reciprocal(counts) @ self.prices[:, decided].T

        terms = self.terms[depth]
        extras = np.arange(len(terms))
        runs_left = box.total - plans.sum(axis=1)[:, None] - extras
        short = (counts < box.floors[decided]).sum(axis=1)
        falls_short = box.lower[level] + extras < box.floors[level]
        quota_left = self.quota - short[:, None] - falls_short
        parent, extra = np.nonzero((runs_left >= 0) & (quota_left >= 0))
        rest = self.rest[depth][quota_left[parent, extra], runs_left[parent, extra]]
        bounds = (so_far[parent] + terms[extra] + rest).min(axis=1)

        hopeful = bounds >= wanted
        children = plans[parent[hopeful]]
        children[:, level] += extra[hopeful]
        return children, bounds[hopeful]


class Search(ABC):
    """The best plan so far, and what is known about all the others.

    Scores are scaled to be near 1.

    Attributes:
        lower: The fewest runs that any plan may have at each level.
        counts: The best plan so far.
        score: Its score.
        limit: No plan scores more than this, unless `counts` does.
        proved: Whether every other plan has been ruled out.
        box: The plans that may yet take its place.
        ceilings: The bounds that every pass uses, the most telling first.
        order: The order in which the tree decides the levels.
    """

    counts: Array
    box: Box
    order: Array

    def __init__(self, problem: PlanningProblem, lower: Array) -> None:
        self.problem = problem
        self.lower = lower
        self.score = -np.inf
        self.limit = np.inf
        self.proved = False
        self.ceilings: list[Ceiling] = []
        self.recent: list[Ceiling] = []

    @abstractmethod
    def examine(self, counts: Array) -> tuple[float, Ceiling]:
        """A plan's score, −∞ if it is not allowed, and a ceiling that touches it."""

    @abstractmethod
    def needs(self, plans: Array) -> Array:
        """The strength that each plan needs, to be of interest."""

    @abstractmethod
    def wanted(self) -> float:
        """The score that a plan needs, to be of interest."""

    def finished(self) -> bool:
        return self.proved

    def close(self) -> bool:
        """Whether no plan can be much better than the best so far."""
        return self.proved or self.limit < self.score + CLOSE

    def prepare(self) -> None:
        """Shrink the box: a higher score to beat leaves each level less freedom."""
        guarantee = self.problem.guarantee
        need = float(self.needs(self.box.lower[None])[0])
        box = replace(self.box, floors=guarantee.floors(need))
        size = np.inf
        while not box.empty and (box.upper - box.lower).sum() < size:
            size = (box.upper - box.lower).sum()
            if need:
                box = box.within(guarantee.least(box.upper, need), box.upper)
            for ceiling in self.ceilings[:2]:
                if not box.empty:
                    box, height = narrowed(box, ceiling, self.wanted())
                    self.limit = min(self.limit, height)
        self.box = box

    def sieve(
        self, box: Box, undecided: Array, layer: Array, bounds: Array, which: Array
    ) -> Array:
        """Which of these partial plans of a layer might yet beat the best so far."""
        plans = layer[which]
        spare = box.total - plans.sum(axis=1)
        keep = bounds[which] > self.score + TIE
        # At best the others tie, so they must be able to win the tie.
        earliest = plans[~keep]
        if undecided.size:
            earliest[:, undecided.min()] += spare[~keep]
        keep[~keep] = precedes(earliest, self.counts)
        if self.problem.need:
            fullest = plans.copy()
            fullest[:, undecided] += spare[:, None]
            fullest = np.minimum(fullest, box.upper)
            keep &= self.problem.guarantee.may_meet(fullest, self.needs(plans))
        return keep

    def leaves(self, box: Box, centre: Array, width: int) -> tuple[Array, Array, float]:
        """Whole plans that may be wanted, their bounds, and a bound on the rest.

        The tree has a layer for each level. A partial plan is a row of counts, with
        each undecided level at its lower limit. A layer keeps `width` partial plans of
        the highest bounds, and as many that are nearest to `centre`. If that was always
        all of them, the last bound is −∞.
        """
        outlook = Outlook(box, self.ceilings + self.recent[-RECENT:], self.order)
        plans = box.lower[None].astype(np.int16)  # A layer can be very long.
        unseen = -np.inf
        for depth in range(len(self.order)):
            undecided = self.order[depth + 1 :]
            batches = np.array_split(plans, math.ceil(len(plans) / BATCH))
            layer = [outlook.children(batch, depth, self.wanted()) for batch in batches]
            plans, bounds = map(np.concatenate, zip(*layer))
            sieve = partial(self.sieve, box, undecided, plans, bounds)
            kept = best_passing(bounds, 2 * width + 1, sieve)
            if len(kept) > 2 * width:
                # The fewest runs that differ from the centre, once a plan is whole.
                moved = np.delete(plans - centre.astype(np.int16), undecided, axis=1)
                distances = np.abs(moved).sum(axis=1) + np.abs(moved.sum(axis=1))
                nearest = best_passing(bounds - distances, width, sieve)
                chosen = np.union1d(kept[leading(bounds[kept], width)], nearest)
                unseen = max(unseen, bounds[np.setdiff1d(kept, chosen)].max())
                kept = chosen
            plans, bounds = plans[kept], bounds[kept]
            if not len(plans):
                break
        return plans, bounds, unseen

    def choose(self, plans: Array, bounds: Array, effort: int) -> float:
        """Examine whole plans, the most hopeful first. Return a bound on any left.

        Each one examined gives a ceiling, which rules out many of the others unseen.
        """
        for _ in range(effort):
            keep = bounds >= self.wanted()
            tied = keep & (bounds <= self.score + TIE)
            keep[tied] = precedes(plans[tied], self.counts)
            plans = plans[keep]
            bounds = bounds[keep]
            if not len(plans):
                break
            top = np.flatnonzero(bounds >= bounds.max() - TIE)
            chosen = top[np.lexsort(plans[top].T[::-1])[-1]]  # It precedes the rest.
            counts = plans[chosen]
            score, ceiling = self.examine(counts)
            ties = score >= self.score - TIE
            wins_tie = ties and precedes(counts[None], self.counts)[0]
            if score > self.score + TIE or wins_tie:
                self.counts = counts
                self.score = max(score, self.score)
            self.recent.append(ceiling)
            bounds = np.minimum(bounds, ceiling.at(plans))
            bounds[chosen] = -np.inf
        return bounds.max(initial=-np.inf)

    def offer(self, counts: Array) -> None:
        """Take this plan if it is allowed, and better than the best so far."""
        self.choose(counts[None], np.array([np.inf]), 1)

    def climb(self) -> None:
        """Make the best move of one run, until none helps. It spares many passes."""
        problem = self.problem
        one = np.eye(len(self.counts), dtype=int)
        for _ in range(MOVES):
            counts = self.counts
            before = self.score
            ceiling = self.examine(counts)[1]
            losses = before - ceiling.at(counts - one)
            losses[counts <= self.lower] = np.inf
            bounds = ceiling.at(counts + one) - losses[:, None]
            hopeful = leading(bounds.ravel(), WIDTHS[-1]).reshape(bounds.shape)
            giver, taker = np.nonzero(hopeful & (bounds > before + TIE))
            plans = counts - one[giver] + one[taker]
            if problem.need:
                plans = plans[problem.guarantee.may_meet(plans, self.needs(plans))]
            self.choose(plans, ceiling.at(plans), WIDTHS[0])
            if self.score <= before + TIE or self.finished():
                break

    def sweep(self, centre: Array, width: int) -> None:
        """Make one pass through the tree."""
        self.prepare()
        if self.box.empty:
            self.proved = True
            return
        centre = np.clip(centre, self.box.lower, self.box.upper)
        for window in WINDOWS:
            box = self.box.within(centre - window, centre + window)
            if table_steps(box) <= TABLE_STEPS:
                break
        if box.empty:
            return
        plans, bounds, unseen = self.leaves(box, centre, width)
        unseen = max(unseen, self.choose(plans, bounds, width))
        if (box.upper - box.lower == self.box.upper - self.box.lower).all():
            self.limit = min(self.limit, unseen)
            self.proved = bool(unseen < self.wanted())

    def run(self, centre: Array, hasty: bool = False) -> None:
        """Pass through the tree while that helps, and then through a wider one.

        A hasty search of a large problem ends where a full one would first widen.
        """
        problem = self.problem
        small = problem.n <= SMALL_RUNS and len(problem.rows) <= SMALL_LEVELS
        narrowing = min(1, MANY_LEVELS / len(problem.rows))
        stage = 0
        for _ in range(PASSES):
            before = self.score
            self.sweep(centre, math.ceil(narrowing * WIDTHS[stage]))
            stage += self.score < before + PROGRESS
            if not self.finished():
                self.climb()
            centre = self.counts
            if self.finished() or stage == (1 if hasty and not small else len(WIDTHS)):
                break
            vast = (self.box.upper - self.box.lower).max() > 2 * WINDOWS[0]
            if vast and stage == len(WIDTHS) - 1 and self.close():
                break
        width = WIDTHS[-1]
        while small and not self.finished():
            width *= 4
            self.sweep(self.counts, width)
