"""What a test of fit says in words: its verdict, and reasons to doubt it."""

from textwrap import fill

import numpy as np

from .._numerics import checks as check
from .._numerics.checks import Array
from .layouts import ROUNDING, Layout

LEVEL = 0.05  # At which the verdict is put in words.
LEAST_SHOWN = 1e-4  # The least p-value that four decimal places can show.
LINE_WIDTH = 88
SURE_DIGITS = 14  # Of y, after it has been divided and multiplied by its scatter.
SURE_DECIMALS = 6  # Of a mean count, so that rounding error does not decide a tie.
FEW_TO_SPARE = 10  # Runs beyond the k that the fit uses up. For a line, a dozen in all.

ONE_TERM_MORE = (
    "fit one term more (for a polynomial, one degree more). If the interval of its "
    "coefficient leaves out 0, reject the model. If not, a bend is not ruled out."
)
WORTH_LITTLE = (
    "This pass is worth little. The residuals are too few, or change sign too seldom, "
    "to be told from a smooth curve, and then this test may miss even a plain misfit. "
    "Take the unpermuted f_test, on replicated levels. Or, if you fear a bend, "
    f"{ONE_TERM_MORE} Choose beforehand if you can: a second test adds false alarms."
)
FRESH_READINGS = (
    "If any are copies, measure them afresh. If none are, read y to more digits, or "
    "look at the residuals of fit: a misfit of several times the least change that "
    "your instrument shows is real."
)
AGREEING = (
    "Replicates agree exactly at least half of the time, and the test counts them as "
    f"independent measurements. {FRESH_READINGS}"
)
AGREEING_AND_COARSE = (
    "Replicates agree exactly at least half of the time, and the residuals are "
    "typically less than the step of {:g} in which y is read. With such rounding the "
    "test may reject a true model, so read y to more digits."
)
COARSE = (
    "y is read in steps of {:g}, and its residuals are typically less than half a "
    "step. Rounding alone can leave a pattern that the test rejects, so read y to "
    "more digits."
)


def pvalue_text(pvalue: float) -> str:
    return f"{pvalue:.4f}" if pvalue >= LEAST_SHOWN else f"below {LEAST_SHOWN}"


def verdict(test: str, pvalue: float, permuted: bool, cautions: tuple[str, ...]) -> str:
    """The lines above a test's table."""
    level = f"the model at the {LEVEL:.0%} level (p-value {pvalue_text(pvalue)})"
    if pvalue <= LEVEL:
        outcome = f"The {test} test rejects {level}."
    else:
        outcome = f"The {test} test does not reject {level}. It may still be wrong."
    if permuted:
        calibration = (
            "The p-value is approximate, from permuted residuals. It assumes "
            "independent errors with one variance, or with the model's scatter."
        )
    else:
        calibration = (
            "The p-value assumes normal errors, independent and with one variance or "
            "the model's scatter. For skew or heavy tails, use permute=True."
        )
    lines = [outcome, *(f"Caution: {caution}" for caution in cautions), calibration]
    return "\n".join(fill(line, LINE_WIDTH) for line in lines)


def sign_changes(layout: Layout, y: Array) -> float:
    """How often the residuals change sign along x. Those that are 0 are skipped.

    Replicates have no order, so this is the mean over all their orders.
    """
    residuals = layout.residuals(y)
    rounding = ROUNDING * np.abs(y).max()
    above = np.add.reduceat(residuals > rounding, layout.starts)
    below = np.add.reduceat(residuals < -rounding, layout.starts)
    counts = above + below
    up = above[counts > 0] / counts[counts > 0]  # The share above, at each level.
    down = 1 - up
    within_levels = 2 * counts[counts > 0] @ (up * down)
    between_levels = up[:-1] @ down[1:] + down[:-1] @ up[1:]
    return float(within_levels + between_levels)


def _pass_is_worth_little(layout: Layout, y: Array) -> bool:
    """Whether the residuals are few, or change sign at most k + n/4 times.

    A fit of k coefficients makes about k changes even without noise, and noise makes
    about n/2. So beyond those k, this is at most half of what noise gives. A smooth
    curve crosses the fit only a few times, however the runs are spaced or replicated.
    But among few runs, even a slow wave changes sign as often as noise does.
    """
    if layout.n - layout.k <= FEW_TO_SPARE:
        return True
    changes = round(sign_changes(layout, y), SURE_DECIMALS)
    return changes <= layout.k + layout.n / 4


def _differs(y: Array) -> Array:
    """Whether each y differs from the one before it."""
    return np.abs(np.diff(y, prepend=np.inf)) > ROUNDING * np.abs(y)


def _replicates_agree(layout: Layout, y: Array) -> bool:
    """Whether at least half of all pairs of replicates have the same y."""
    differs = _differs(y)  # Within a level y ascends, so equal values stand together.
    differs[layout.starts] = True
    equals = np.diff(np.flatnonzero(differs), append=layout.n)
    pairs = layout.counts @ (layout.counts - 1)
    return 0 < pairs <= 2 * equals @ (equals - 1)


def _replicates_flicker(layout: Layout, readings: Array, step: float) -> bool:
    """Whether some replicates differ, and at least half of those by a single step.

    Then the others agree because the errors are small, and not by being copies.
    """
    differs = _differs(readings)
    differs[layout.starts] = False
    steps = np.rint(np.diff(readings, prepend=0)[differs] / step)
    return bool(0 < steps.size <= 2 * np.count_nonzero(steps == 1))


def _reading_step(readings: Array) -> float:
    """The largest decimal number of which all their differences are multiples."""
    first_digit = np.ceil(np.log10(np.abs(readings).max()))
    unit = max(10 ** (first_digit - SURE_DIGITS), np.finfo(float).tiny)
    whole = np.rint(readings / unit).astype(np.int64)
    return unit * np.gcd.reduce(np.diff(whole))


def _doubt_of_rejection(layout: Layout, y: Array) -> str | None:
    """Why rounded or copied values may have caused a rejection, if they may have."""
    readings = y * layout.scatter
    step = _reading_step(readings)
    sigma = np.hypot.reduce(layout.residuals(y)) / np.sqrt(layout.n - layout.k)
    typical_residual = sigma * np.median(layout.scatter)
    if not _replicates_agree(layout, y):
        return COARSE.format(step) if typical_residual < step / 2 else None
    if typical_residual < step:
        return AGREEING_AND_COARSE.format(step)
    return None if _replicates_flicker(layout, readings, step) else AGREEING


def cautions_for(
    layout: Layout, y: Array, pvalue: float, by_pure_error: bool = False
) -> tuple[str, ...]:
    """Reasons to doubt a test's verdict. A doubtful rejection raises a warning too.

    Args:
        layout: The runs.
        y: The measurements, as `arrange` returns them.
        pvalue: The test's p-value.
        by_pure_error: Whether the test judges the misfit by pure error alone. The other
            statistics count the misfit as noise too, and can stay blind to a large one.
    """
    if pvalue > LEVEL:
        blind = not by_pure_error and _pass_is_worth_little(layout, y)
        return (WORTH_LITTLE,) if blind else ()
    doubt = _doubt_of_rejection(layout, y)
    if doubt is None:
        return ()
    check.warn(doubt)
    return (doubt,)
