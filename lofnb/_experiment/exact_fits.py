"""Data that a model fits exactly, so that only rounding error is left.

Their standard errors are 0, or all but 0. A term that the data do not need would still
get a coefficient such as 1e-16, and its interval would call that significant.
"""

from decimal import Decimal

import numpy as np

from .._numerics.checks import EPS, Array
from .layouts import ROUNDING, Layout


def rounding_error(layout: Layout, y: Array, coefficients: Array) -> float:
    """The length of the residuals that rounding alone can leave.

    Args:
        layout: The runs.
        y: The measurements, as `arrange` returns them.
        coefficients: The estimate in the working basis, whose terms may cancel.
    """
    terms = np.linalg.norm(layout.triangle * coefficients)
    # Far from 0 the rounding of x counts too: 2020.1 is not quite a float.
    x_range = np.ptp(layout.x)
    x_error = EPS * np.abs(layout.x).max() / x_range if x_range else 0
    return float(ROUNDING * terms + x_error * np.ptp(y) * np.sqrt(layout.n))


def without_idle_terms(coefficients: Array, spread: Array, rounding: float) -> Array:
    """Refit without each term, from the last, whose whole effect is rounding error.

    Args:
        coefficients: The estimate, as Decimals.
        spread: As Decimals. The estimate's covariance is σ²·spread·spreadᵀ.
        rounding: As `rounding_error` gives it.
    """
    for j in reversed(range(coefficients.size)):
        variance = spread[j] @ spread[j]
        # Without term j the residual sum of squares is larger by θ_j² / variance.
        if coefficients[j] ** 2 < Decimal(rounding) ** 2 * variance:
            shares = spread @ spread[j] / variance
            coefficients = coefficients - shares * coefficients[j]
            spread = spread - np.outer(shares, spread[j])
    return coefficients
