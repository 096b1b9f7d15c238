"""The partial-sum test of the hypothesis (1.2)."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._display.tables import Shown, Table
from .._numerics.checks import Array, Seed
from .._theory.models import Model
from .layouts import Layout, Levels, arrange
from .simulation import Limits, found_and_null, rank_pvalues, simulate
from .verdicts import cautions_for, pvalue_text, verdict

LIMITS = Limits("partial-sum")


@dataclass(frozen=True, repr=False)
class PartialSumTest(Shown):
    """The partial-sum test.

    Attributes:
        statistic: The largest absolute cumulative residual, in order of x and read at
            the end of each level, over the root of the residual sum of squares.
        pvalue: (1 + the simulated statistics at least as large) / (1 + the
            simulations).
        permuted: Whether the p-value comes from shuffled residuals, and not from
            normal errors.
        cautions: Reasons to doubt the verdict, in words. They are shown with it.
    """

    statistic: float
    pvalue: float
    permuted: bool = field(default=False, kw_only=True)
    cautions: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    def _table(self) -> Table:
        header = ["partial-sum statistic", "p-value (simulated)"]
        caption = verdict("partial-sum", self.pvalue, self.permuted, self.cautions)
        return Table(header, [[self.statistic, pvalue_text(self.pvalue)]], 4, caption)


def largest_sum(layout: Layout, residuals: Array, squares: Array) -> Array:
    """The statistic, for each row of level residuals."""
    totals = np.cumsum(residuals * np.sqrt(layout.counts), axis=1)
    return np.abs(totals).max(axis=1) / np.sqrt(squares)


def simulated_pvalues(
    layout: Layout, shift: Array, simulations: int, rng: np.random.Generator
) -> Array:
    """The p-values of many experiments whose means are shift, in units of σ."""
    statistic = partial(largest_sum, layout)
    null = simulate(layout, statistic, None, simulations, rng)
    shifted = simulate(layout, statistic, shift, simulations, rng)
    return rank_pvalues(shifted, null)


def partial_sum_test(
    x: Any,
    y: Any,
    model: Model,
    rng: Seed = None,
    simulations: int = 9_999,
    permute: bool = False,
) -> PartialSumTest:
    """Test the model by its cumulative residuals, as in notebook 11.

    The test needs no replicates. Under normal errors the statistic's null law depends
    on the runs alone, so simulation gives a valid p-value. Heavy tails and skew move
    its level little, unless a floor has only a few runs.

    It can pass even an exact parabola as a line: on about a dozen runs or fewer, and on
    a dilution series of any length. Such a pass comes with a caution, unless noise
    hides the pattern. On the paper's designs with 30 runs or fewer it can pass a plain
    cubic with no caution, so take `f_test` or `adaptive_test` there.

    Args:
        x: The runs, in any order.
        y: The measurement at each run.
        model: The regression model. If it has a scatter, each residual is divided by
            it.
        rng: A seed or a NumPy generator, for a repeatable p-value.
        simulations: The size of the null sample. Simulations × levels may be at most
            10⁹, or simulations × runs if they are permuted.
        permute: Take the null sample from shuffled residuals, for errors that may not
            be normal. That is approximate, costs power against a narrow bump on single
            runs, and does not mend an unequal variance. For a model without an
            intercept it can raise the false alarms.

    Example:
        >>> import lofnb as lof
        >>> x = range(12)
        >>> y = [0.2, 0.9, 2.1, 2.8, 4.1, 4.9, 5.4, 5.9, 6.1, 6.4, 6.4, 6.6]
        >>> test = lof.partial_sum_test(x, y, lof.polynomial(degree=1), rng=0)
        >>> round(test.statistic, 2), test.pvalue < 0.05
        (0.75, True)
    """
    simulations = LIMITS.check(Levels(x, model), simulations, permute)
    layout, y, _ = arrange(x, y, model)

    statistic = partial(largest_sum, layout)
    found, null = found_and_null(layout, statistic, y, permute, simulations, rng)
    pvalue = float(rank_pvalues(found, null))
    cautions = cautions_for(layout, y, pvalue)
    return PartialSumTest(float(found), pvalue, permuted=permute, cautions=cautions)
