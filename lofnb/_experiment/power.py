"""The power of a test of fit, at given runs and against a given truth."""

from typing import Any

import numpy as np

from .._numerics import checks as check
from .._numerics.checks import Array, Function, Seed
from .._theory.models import Model
from . import adaptive, partial_sums
from .layouts import Layout
from .pure_error import degrees_of_freedom

# Each of these modules has its LIMITS and its simulated_pvalues.
SIMULATED = {"partial-sum": partial_sums, "adaptive": adaptive}
SIMULATIONS = 10_000  # The standard error of a simulated power is then about 0.01.
LEAST_ALPHA = 1e-12  # Further out, SciPy's F quantiles lose their digits.
# In units of σ. A larger departure is seen no more surely, and its square overflows.
LARGEST_SHIFT = 1e100
# SciPy's noncentral F is wrong at noncentrality 0, where the power is the level.
LEAST_NONCENTRALITY = 1e-12
# It also fails at huge noncentralities, so larger ones are taken as this.
MOST_NONCENTRALITY = 1e9


def check_test(test: Any) -> None:
    names = ["f", *SIMULATED]
    if not isinstance(test, str) or test not in names:
        *others, last = (f'"{name}"' for name in names)
        raise ValueError(f"test = {test!r}: give {', '.join(others)} or {last}")


def check_alpha(alpha: Any) -> float:
    wanted = f"a level from {LEAST_ALPHA} to below 1"
    return check.number("alpha", alpha, lambda a: LEAST_ALPHA <= a < 1, wanted)


def f_power(df_lack: Any, df_pure: Any, noncentrality: Any, alpha: float) -> Array:
    """The chance that the F test of level alpha rejects. Arrays are broadcast.

    Args:
        df_lack: The degrees of freedom of the numerator.
        df_pure: The degrees of freedom of the denominator.
        noncentrality: The lack-of-fit sum of squares of the true means, over σ².
        alpha: The level of the test.
    """
    from scipy import stats  # Slow to import, and needed only here.

    critical = stats.f.isf(alpha, df_lack, df_pure)
    safe = np.clip(noncentrality, LEAST_NONCENTRALITY, MOST_NONCENTRALITY)
    tail = stats.ncf.sf(critical, df_lack, df_pure, safe)
    negligible = np.less(noncentrality, LEAST_NONCENTRALITY)
    return np.where(negligible, alpha, np.clip(tail, alpha, 1))


def in_sigmas(departure: Array, sigma: float) -> Array:
    return departure / max(sigma, np.abs(departure).max() / LARGEST_SHIFT)


def _shift(layout: Layout, g: Function, sigma: float) -> Array:
    """What the model leaves of g at each run, in local standard deviations."""
    # Replicates share one value, even where rounding puts them on two sides of a jump.
    at_levels = check.evaluate("g", g, layout.places)
    at_runs = np.repeat(at_levels, layout.counts)
    return in_sigmas(layout.residuals(at_runs / layout.scatter), sigma)


def power(
    x: Any,
    model: Model,
    g: Function,
    sigma: float,
    alpha: float = 0.05,
    test: str = "f",
    rng: Seed = None,
    simulations: int = SIMULATIONS,
) -> float:
    """The chance that a test rejects the model, with truth g and normal errors.

    For the F test it follows from the noncentrality n·B(g, ξ). The power is that of the
    unpermuted test. See notebook 11.

    Args:
        x: The runs.
        model: The model under test.
        g: The true regression function, in the units of y.
        sigma: The standard deviation of one observation. If the model has a scatter,
            the standard deviation at x is sigma times the scatter there.
        alpha: The level of the test.
        test: "f" (exact), "partial-sum" or "adaptive" (both simulated).
        rng: A seed or a NumPy generator, for the simulated tests.
        simulations: The size of both the null sample and the sample under g.

    Example:
        >>> import lofnb as lof
        >>> x = lof.chebyshev_design(3, 0.5).runs(60)
        >>> parabola = lof.polynomial(degree=2)
        >>> round(lof.power(x, parabola, lambda x: 2 * x**3, sigma=0.5), 2)
        0.54
        >>> lof.power(x, parabola, lambda x: 2 * x**3, 0.5, test="adaptive") > 0.95
        True
    """
    check_test(test)
    alpha = check_alpha(alpha)
    sigma = check.positive("sigma", sigma)
    layout = Layout(x, model)
    shift = _shift(layout, g, sigma)
    if test == "f":
        df_lack, df_pure = degrees_of_freedom(layout)
        return float(f_power(df_lack, df_pure, shift @ shift, alpha))

    method = SIMULATED[test]
    simulations = method.LIMITS.check(layout, simulations)
    if alpha * (1 + simulations) < 1:
        raise ValueError(
            f"alpha = {alpha} is too small for simulations = {simulations}: "
            "take at least 1/alpha of them"
        )
    pvalues = method.simulated_pvalues(layout, shift, simulations, check.generator(rng))
    return float(np.mean(pvalues <= alpha))
