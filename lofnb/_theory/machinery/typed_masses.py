"""A design's masses as people type them: 0.333 three times is meant to sum to 1."""

from decimal import Decimal

import numpy as np

from ..._numerics.checks import Array

COMPUTED_ERROR = 1e-6  # What single precision, or an optimiser, leaves in a sum.
FEWEST_DIGITS = 2  # 0.5 and 0.4 are meant as they stand, and are not roundings.
MOST_DIGITS = 7  # Later ones are not typed: 33.3 / 100 gives 0.33299999999999996.
GREATEST_ROUNDING = 0.025  # Six times 0.17 still passes.
NOTHING_LEFT = 1e-15  # The rounding error of a sum that is meant to be 1.


def _rounding_explains(masses: Array) -> bool:
    """Whether masses that sum to 1 could have been rounded to these.

    They may have been rounded to common decimals, or to common significant digits.
    """
    miss = abs(masses.sum() - 1)
    if miss < COMPUTED_ERROR:
        return True
    if miss > GREATEST_ROUNDING:
        return False
    typed = [Decimal(f"{mass:.{MOST_DIGITS}g}") for mass in masses.tolist() if mass]
    places = max(FEWEST_DIGITS, *(-int(mass.as_tuple().exponent) for mass in typed))
    digits = max(FEWEST_DIGITS, *(len(mass.as_tuple().digits) for mass in typed))
    by_places = len(typed) * 10.0**-places / 2
    by_digits = sum(10.0 ** (mass.adjusted() + 1 - digits) / 2 for mass in typed)
    return miss + COMPUTED_ERROR < max(by_places, by_digits)


def split_mass(masses: Array, has_density: bool) -> tuple[Array, float]:
    """The atoms' masses, rescaled if they were rounded, and what the density gets."""
    if (masses < 0).any():
        raise ValueError(
            f"masses has the negative value {masses.min()}: give masses ≥ 0"
        )
    total = float(np.sum(masses))
    if has_density and total < 1 - NOTHING_LEFT:
        return masses, 1 - total
    if not _rounding_explains(masses):
        raise ValueError(
            f"masses sum to {total:.12g}: make them sum to 1. They may sum to less "
            'if a density carries the rest, as with density="uniform"'
        )
    return masses / total, 0.0
