"""What a test of fit says in words: its verdict, and reasons to doubt it."""

from textwrap import fill

import numpy as np
from scipy.special import betainc

from .._numerics import checks as check
from .._numerics.checks import Array
from .layouts import ROUNDING, Layout

LEVEL = 0.05  # At which the verdict is put in words.
LEAST_SHOWN = 1e-4  # The least p-value that four decimal places can show.
LINE_WIDTH = 88
SURE_DIGITS = 14  # Of y, after it has been divided and multiplied by its scatter.
SURE_DECIMALS = 6  # Of a mean count, so that rounding error does not decide a tie.
FEW_TO_SPARE = 10  # Runs beyond the k that the fit uses up. For a line, a dozen in all.
SAME_READING = 1e-12  # A share of y. Taking off a tare can part equal readings so far.
NEARLY_ALL = 0.9  # Of the pure error.
HARDLY_EVER = 0.001  # The most often that normal errors may be taken for a slip.

ONE_TERM_MORE = (
    "fit one term more (for a polynomial, one degree more), and reject the model if "
    "the interval of the new coefficient leaves out 0. An interval that includes 0 "
    "does not rule out a bend. That check assumes errors of one size. If they grow "
    "with x, first give the model a scatter, such as scatter=lambda x: x, or you will "
    "often reject a true model."
)
WORTH_LITTLE = (
    "This pass is worth little. The residuals are too few, or change sign too seldom, "
    "to be told from a smooth curve, so this test may miss even a plain misfit. "
    "Make sure that most levels have replicates, and take f_test without permuting. If "
    f"you cannot replicate, and fear a bend, {ONE_TERM_MORE} Choose your test before "
    "you see the data if you can, since a second test adds false alarms."
)
SWOLLEN = (
    "The runs at x = {:.12g} supply nearly all of the pure error. They differ far more "
    "than the other replicates do, and that can hide a misfit. Check them against your "
    "records for a slip. If the errors really grow with x, give the model a smooth law "
    "for that, such as scatter=lambda x: x for a fixed percentage. Do not read each "
    "level's scatter off these replicates, or you will often reject a true model."
)
FRESH_READINGS = (
    "If any replicates are copies of one reading, measure them afresh. If none are, "
    "read y to more digits. If you cannot, look at the residuals of lofnb.fit: a "
    "misfit is real if it is several times the least change that your instrument shows."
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
    """The paragraphs above a test's table."""
    level = f"the model at the {LEVEL:.0%} level (p-value {pvalue_text(pvalue)})"
    if pvalue <= LEVEL:
        outcome = f"The {test} test rejects {level}."
    else:
        outcome = f"The {test} test does not reject {level}. It may still be wrong."
    if permuted:
        calibration = (
            "The p-value comes from permuted residuals, and is approximate. It assumes "
            "independent errors, all of one size unless the model has a scatter."
        )
    else:
        calibration = (
            "The p-value assumes normal errors, independent and all of one size unless "
            "the model has a scatter. For skew or heavy tails, use permute=True."
        )
    paragraphs = [outcome, *(f"Caution: {each}" for each in cautions), calibration]
    return "\n\n".join(fill(paragraph, LINE_WIDTH) for paragraph in paragraphs)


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


def _replicate_gaps(layout: Layout, readings: Array) -> Array:
    """The differences between neighbouring replicates, where they are not equal."""
    gaps = np.diff(readings, prepend=0)
    gaps[layout.starts] = 0
    return gaps[gaps > SAME_READING * np.abs(readings)]


def _swollen_level(layout: Layout, y: Array) -> float | None:
    """The x whose runs supply nearly all the pure error, if chance cannot explain that.

    This is Cochran's test. Under normal errors, a level with d of the D degrees of
    freedom has a share of the pure error with the law Beta(d/2, (D − d)/2).

    Coarse readings mimic a slip, by making the other replicates agree. So the level
    gets the least share that it can have had before rounding. Rounding moves a reading
    by half a step at most, and no step exceeds the least gap between replicates.
    """
    replicated = layout.counts > 1
    gaps = _replicate_gaps(layout, y * layout.scatter)
    if replicated.sum() < 2 or gaps.size == 0:
        return None
    pure = np.add.reduceat((y - layout.level_means(y)) ** 2, layout.starts)
    level = np.argmax(pure)
    if pure[level] <= NEARLY_ALL * pure.sum():
        return None

    # By the triangle inequality, rounding moves the root of a sum of squares by no more
    # than the root of its own sum of squares.
    half_steps = gaps.min() / 2 / layout.scatter[layout.starts]
    rounding = half_steps * np.sqrt(layout.counts)
    others = replicated & (np.arange(layout.levels) != level)
    least_own = max(0, np.sqrt(pure[level]) - rounding[level])
    most_other = np.sqrt(pure[others].sum()) + np.hypot.reduce(rounding[others])
    share_of_others = (most_other / np.hypot(least_own, most_other)) ** 2

    df = layout.counts[level] - 1
    chance = betainc((layout.df_pure - df) / 2, df / 2, share_of_others)
    if chance * replicated.sum() > HARDLY_EVER:  # Any level might have been the one.
        return None
    return float(layout.places[level]) + 0.0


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
    steps = np.rint(_replicate_gaps(layout, readings) / step)
    return bool(0 < steps.size <= 2 * np.count_nonzero(steps == 1))


def _reading_step(readings: Array) -> float:
    """The largest decimal number of which all their differences are multiples."""
    first_digit = np.ceil(np.log10(np.abs(readings).max()))
    unit = max(10 ** (first_digit - SURE_DIGITS), np.finfo(float).tiny)
    whole = np.rint(readings / unit).astype(np.int64)
    return unit * np.gcd.reduce(np.diff(whole))


def _doubt_of_rejection(layout: Layout, y: Array) -> str | None:
    """Why rounded or copied values may have caused a rejection, if they may have.

    Equal replicates raise no doubt if the residuals exceed a reading step, and the
    other replicates mostly differ by one step. Then the instrument is steady, and the
    misfit is real.
    """
    readings = y * layout.scatter
    step = _reading_step(readings)
    sigma = np.hypot.reduce(layout.residuals(y)) / np.sqrt(layout.n - layout.k)
    typical_residual = sigma * np.median(layout.scatter)
    if not _replicates_agree(layout, y):
        return COARSE.format(step) if typical_residual < step / 2 else None
    if typical_residual < step:
        return AGREEING_AND_COARSE.format(step)
    return None if _replicates_flicker(layout, readings, step) else AGREEING


def _doubts_of_pass(layout: Layout, y: Array, by_pure_error: bool) -> tuple[str, ...]:
    """Why a test may have passed a wrong model."""
    doubts = []
    swollen = _swollen_level(layout, y)
    if swollen is not None:
        doubts.append(SWOLLEN.format(swollen))
    if not by_pure_error and _pass_is_worth_little(layout, y):
        doubts.append(WORTH_LITTLE)
    return tuple(doubts)


def cautions_for(
    layout: Layout, y: Array, pvalue: float, by_pure_error: bool = False
) -> tuple[str, ...]:
    """Reasons to doubt a test's verdict. A doubtful rejection raises a warning too.

    Args:
        layout: The runs.
        y: The measurements, as `arrange` returns them.
        pvalue: The test's p-value.
        by_pure_error: Whether the test weighs the misfit against pure error alone, as
            the unpermuted F test does. Other statistics count the misfit as noise too,
            and can stay blind to a large one. A swollen pure error misleads them all.
    """
    if pvalue > LEVEL:
        return _doubts_of_pass(layout, y, by_pure_error)
    doubt = _doubt_of_rejection(layout, y)
    if doubt is None:
        return ()
    check.warn(doubt)
    return (doubt,)
