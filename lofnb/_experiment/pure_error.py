"""The pure-error F test of the hypothesis (1.2)."""

from dataclasses import dataclass, field
from typing import Any

from scipy.special import fdtrc

from .._display.tables import Shown, Table
from .._numerics import checks as check
from .._numerics.checks import Array, Seed
from .._theory.models import Model
from .layouts import ROUNDING, Layout, Levels, arrange
from .simulation import Limits, found_and_null, rank_pvalues
from .verdicts import (
    FRESH_READINGS,
    LEVEL,
    ONE_TERM_MORE,
    cautions_for,
    pvalue_text,
    verdict,
)

WEAK = (
    "The F test is weak here, since {} of the {} levels have only one run, so it may "
    "have missed a misfit. Replicate more levels. On well over a dozen levels the "
    "adaptive test (adaptive_test) usually sees more, but choose it before you see the "
    "data. If the runs come from lofnb.plan, keep the F test: the guarantee is for it."
)
WITHOUT_REPLICATES = (
    f" If you cannot, and fear a bend, {ONE_TERM_MORE} For other "
    'shapes there are adaptive_test and partial_sum_test (test="adaptive" and '
    'test="partial-sum" in power and sample_size). But on a dozen runs or fewer, or on '
    "dilutions, they may miss a plain misfit."
)


@dataclass(frozen=True, repr=False)
class FTest(Shown):
    """The pure-error F test. It shows as its ANOVA table.

    Attributes:
        statistic: The lack-of-fit mean square over the pure-error mean square.
        pvalue: The chance of a larger statistic if the model holds.
        df: The degrees of freedom (levels − k, n − levels).
        sums_of_squares: Those of lack of fit and of pure error. If the model has a
            scatter, they are those of y divided by it.
        permuted: Whether the p-value comes from shuffled residuals, and not from
            normal errors.
        cautions: Reasons to doubt the verdict, in words. They are shown with it.
    """

    statistic: float
    pvalue: float
    df: tuple[int, int]
    sums_of_squares: tuple[float, float]
    permuted: bool = field(default=False, kw_only=True)
    cautions: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    def _table(self) -> Table:
        lack, pure = self.sums_of_squares
        df_lack, df_pure = self.df
        total = lack + pure
        df_total = df_lack + df_pure
        outcome = [f"{self.statistic:.4f}", pvalue_text(self.pvalue)]
        header = ["source", "df", "sum of squares", "mean square", "F", "p-value"]
        rows = [
            ["lack of fit", df_lack, lack, lack / df_lack, *outcome],
            ["pure error", df_pure, pure, pure / df_pure, "", ""],
            ["residual", df_total, total, total / df_total, "", ""],
        ]
        caption = verdict("F", self.pvalue, self.permuted, self.cautions)
        return Table(header, rows, None, caption)


def degrees_of_freedom(layout: Layout) -> tuple[int, int]:
    """Those of lack of fit and of pure error. The F test needs some of each."""
    layout.need_spare_level()
    if layout.levels == layout.n:
        # A further term, or a simulated test, needs two runs to spare.
        otherwise = WITHOUT_REPLICATES if layout.n >= layout.k + 2 else ""
        raise check.TooFewRuns(
            f"x has no replicates among its {layout.n} runs, so the F test has no "
            f"pure error: repeat the levels.{otherwise}"
        )
    return layout.levels - layout.k, layout.df_pure


def lack_share(residuals: Array, squares: Array) -> Array:
    """Lack of fit as a share of the residual sum of squares, for each row.

    It rises with F, and stays finite where there is no pure error.
    """
    return (residuals**2).sum(axis=1) / squares


def f_test(
    x: Any,
    y: Any,
    model: Model,
    permute: bool = False,
    rng: Seed = None,
    simulations: int = 9_999,
) -> FTest:
    """Test the model against pure error, as in notebook 11.

    The test needs replicates, and more levels than parameters. Where most levels have
    one run it is weak, and leans hard on normal errors.

    Args:
        x: The runs, in any order.
        y: The measurement at each run.
        model: The regression model. The test follows its scatter, if it has one.
        permute: Take the null sample from shuffled residuals, for errors that may not
            be normal. That is approximate, costs power against a narrow bump on single
            runs, and does not mend an unequal variance. A plan's guarantee is for the
            unpermuted test.
        rng: With `permute`, a seed or a NumPy generator, for a repeatable p-value.
        simulations: With `permute`, the number of shuffles. Simulations × runs may be
            at most 10⁹.

    Example:
        >>> import lofnb as lof
        >>> x = [0, 0, 1, 1, 2, 2]
        >>> y = [0.1, -0.1, 1.2, 0.8, 4.1, 3.9]
        >>> test = lof.f_test(x, y, lof.polynomial(degree=1))
        >>> test.df, round(test.statistic, 2), round(test.pvalue, 3)
        ((1, 3), 33.33, 0.01)
        >>> lof.f_test(x, y, lof.polynomial(degree=1), permute=True, rng=0).permuted
        True
    """
    if permute:
        simulations = Limits("F").check(Levels(x, model), simulations, permute)
    layout, y, _ = arrange(x, y, model)
    df_lack, df_pure = degrees_of_freedom(layout)

    around_means = y - layout.level_means(y)
    pure = float((around_means**2).sum())
    if pure <= ROUNDING**2 * (y @ y):
        raise ValueError(
            "y has zero pure error: its replicates agree exactly, so the F statistic "
            f"is undefined. {FRESH_READINGS}"
        )
    means_around_fit = layout.level_means(layout.residuals(y))
    lack = float((means_around_fit**2).sum())

    statistic = (lack / df_lack) / (pure / df_pure)
    if permute:
        found, null = found_and_null(layout, lack_share, y, permute, simulations, rng)
        pvalue = float(rank_pvalues(found, null))
    else:
        pvalue = float(fdtrc(df_lack, df_pure, statistic))

    cautions = cautions_for(layout, y, pvalue, by_pure_error=not permute)
    if pvalue > LEVEL and layout.mostly_single:
        cautions += (WEAK.format(layout.singles, layout.levels),)
    df = (df_lack, df_pure)
    return FTest(
        statistic, pvalue, df, (lack, pure), permuted=permute, cautions=cautions
    )
