"""The adaptive test of the hypothesis (1.2): many tests, calibrated together.

The idea is that of Baraud, Huet and Laurent, "Adaptive tests of linear hypotheses by
model selection". The collection of tests and the rule that combines them are our own.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._display.tables import Shown, Table
from .._numerics.checks import Array, Seed
from .._theory.models import Model
from .collection import Collection
from .layouts import Layout, Levels, arrange
from .simulation import Limits, found_and_null, simulate
from .verdicts import LEVEL, cautions_for, pvalue_text, verdict

# Up to 14 numbers are kept for each simulation and 700 for each level: at the limits,
# some 110 MB and 60 MB.
LIMITS = Limits("adaptive", most_simulations=1_000_000, most_levels=10_000)
WIDTH = 256  # No member tries more shapes than this.
LEAST_PVALUE = 1e-300  # In place of one that underflows, so that scores stay finite.
LEAST_DIGITS = 4  # Places are shown to this many digits, or more to tell them apart.
ALL_DIGITS = 17  # Enough for any two floats.


@dataclass(frozen=True, repr=False)
class AdaptiveTest(Shown):
    """The adaptive test, and the departure that stood out most.

    Some shape always stands out most, even in pure noise. It means something only if
    the p-value is small.

    Attributes:
        pvalue: The rank of the data among the simulations, over (1 + the simulations).
        kind: "smooth" (a polynomial of higher degree), "bump" (or dip), "step",
            "wave", or "general" (the level means stray, and no simpler shape accounts
            for it).
        where: The x at which that departure is largest, or the lowest such x. For a
            step it is midway between the two levels. A smooth bend belongs to the
            whole range, and is often as large at one end as at the other.
        between: The two levels between which the departure lies.
        permuted: Whether the p-value comes from shuffled residuals, and not from
            normal errors.
        cautions: Reasons to doubt the verdict, in words. They are shown with it.
    """

    pvalue: float
    kind: str
    where: float
    between: tuple[float, float]
    permuted: bool = field(default=False, kw_only=True)
    cautions: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    @property
    def departure(self) -> str:
        """The kind and the place in words, such as "a bump or dip around x = 0.4"."""
        begins, where, ends = _apart(self.between[0], self.where, self.between[1])
        phrases = {
            "smooth": "a smooth bend",
            "bump": f"a bump or dip around x = {where}",
            "step": f"a step between x = {begins} and {ends}",
            "wave": f"a wave, with a crest or trough at x = {where}",
            "general": f"a general departure, nowhere larger than at x = {where}",
        }
        return phrases[self.kind]

    def _table(self) -> Table:
        hedge = "" if self.pvalue <= LEVEL else " (it may well be noise)"
        header = ["p-value (simulated)", f"what stands out most{hedge}"]
        caption = verdict("adaptive", self.pvalue, self.permuted, self.cautions)
        return Table(header, [[pvalue_text(self.pvalue), self.departure]], 4, caption)


def _apart(*places: float) -> list[str]:
    """The places as text, with enough digits to tell them apart."""
    for digits in range(LEAST_DIGITS, ALL_DIGITS + 1):
        rounded = [float(f"{place:.{digits}g}") + 0.0 for place in places]
        if len(set(rounded)) == len(set(places)):
            break
    return [repr(place).removesuffix(".0") for place in rounded]


def _scores(
    collection: Collection, statistics: Array, reference: Array, added: float
) -> Array:
    """For each row, the sum over the members of weight / √(p-value).

    Small p-values dominate the sum, yet several middling ones can add up. Each is the
    number of reference rows at least as large, plus `added`, as a share of all.
    """
    size = len(reference)
    scores = np.zeros(len(statistics))
    for column, member in enumerate(collection.members):
        shares = statistics[:, column]
        smaller = np.searchsorted(np.sort(reference[:, column]), shares)
        ranks = size - smaller + added
        pvalues = ranks / size
        # A rank cannot say by how far the first row leads. The F distribution can.
        first = ranks <= 1
        bounds = collection.pvalue_bound(shares[first], member.dimension, member.tries)
        pvalues[first] = np.clip(bounds, LEAST_PVALUE, pvalues[first])
        scores += member.weight / np.sqrt(pvalues)
    return scores


def _least_pvalues(
    collection: Collection, statistics: Array, scores: Array, reference: Array
) -> Array:
    """For each row, the smaller of its score's p-value and the F test's weighted one.

    The score's is its rank among the reference scores, with half a place for a tie.
    """
    ascending = np.sort(reference)
    below = np.searchsorted(ascending, scores, side="left")
    not_above = np.searchsorted(ascending, scores, side="right")
    by_score = 1 - (below + not_above) / (2 * len(reference))
    return np.minimum(by_score, collection.weighted_f_pvalues(statistics))


def pooled_pvalue(collection: Collection, found: Array, null: Array) -> float:
    """The p-value of one row of statistics, ranked as one of the simulations.

    Every row is treated alike, so under the model the data's place is uniform.
    """
    pool = np.vstack([found, null])
    scores = _scores(collection, pool, pool, added=0)
    least = _least_pvalues(collection, pool, scores, reference=scores)
    return float(np.mean(least <= least[0]))


def simulated_pvalues(
    layout: Layout, shift: Array, simulations: int, rng: np.random.Generator
) -> Array:
    """The p-values of many experiments whose means are shift, in units of σ.

    They share one null sample, and each is slotted in halfway between two of its ranks.
    That differs from pooling them one by one by a few places at most.
    """
    collection = Collection(layout)
    statistics = collection.statistics
    null = simulate(layout, statistics, None, simulations, rng, WIDTH)
    shifted = simulate(layout, statistics, shift, simulations, rng, WIDTH)

    null_scores = _scores(collection, null, null, added=0)
    scores = _scores(collection, shifted, null, added=0.5)
    null_least = _least_pvalues(collection, null, null_scores, reference=null_scores)
    least = _least_pvalues(collection, shifted, scores, reference=null_scores)
    ahead = np.searchsorted(np.sort(null_least), least, side="right")
    return (1 + ahead) / (1 + simulations)


def adaptive_test(
    x: Any,
    y: Any,
    model: Model,
    rng: Seed = None,
    simulations: int = 9_999,
    permute: bool = False,
) -> AdaptiveTest:
    """Test the model against many kinds of departure at once, as in notebook 11.

    The test looks for smooth bends, bumps, steps and waves. It includes the partial-sum
    test and, if there are replicates, the F test. It combines their p-values, and finds
    by simulation how often noise gives as strong a result. Under normal errors its
    level is exact, for any model and any runs. Where most levels have one run, heavy
    tails or skew make it reject too often, unless it is permuted.

    On about a dozen single runs or fewer it can pass a plain bend, however precise the
    data. Such a pass comes with a caution.

    Args:
        x: The runs, in any order, at up to 10,000 levels. Replicates are not needed.
        y: The measurement at each run.
        model: The regression model. The test follows its scatter, if it has one.
        rng: A seed or a NumPy generator, for a repeatable p-value.
        simulations: The size of the null sample, at most 1,000,000. Simulations ×
            levels may be at most 10⁹, or simulations × runs if they are permuted.
        permute: Take the null sample from shuffled residuals, for errors that may not
            be normal. That is approximate, costs power against a narrow bump on single
            runs, and does not mend an unequal variance.

    Example:
        >>> import lofnb as lof
        >>> x = range(12)
        >>> y = [0.1, 0.9, 2.1, 2.9, 4.1, 5.0, 5.9, 9.1, 9.9, 11.0, 12.1, 12.9]
        >>> test = lof.adaptive_test(x, y, lof.polynomial(degree=1), rng=0)
        >>> test.pvalue < 0.01, test.departure
        (True, 'a step between x = 6 and 7')
    """
    simulations = LIMITS.check(Levels(x, model), simulations, permute)
    layout, y, _ = arrange(x, y, model)

    collection = Collection(layout)
    found, null = found_and_null(
        layout, collection.statistics, y, permute, simulations, rng, WIDTH
    )
    pvalue = pooled_pvalue(collection, found, null)

    finding = collection.strongest(layout.level_residuals(layout.unit_residuals(y)))
    begins, where, ends = finding.place.tolist()
    # If most levels have replicates, this test sees what its member the F test sees.
    mostly_replicated = bool(layout.singles < layout.levels / 2)
    by_pure_error = mostly_replicated and not permute
    cautions = cautions_for(layout, y, pvalue, by_pure_error)
    return AdaptiveTest(
        pvalue, finding.kind, where, (begins, ends), permuted=permute, cautions=cautions
    )
