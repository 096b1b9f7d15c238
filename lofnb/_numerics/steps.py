"""Points moved to the multiples of a step, as on an instrument's dial."""

from decimal import Decimal

import numpy as np

from .checks import Array, Interval
from .intervals import grain

# x/step counts to this many decimals, so that rounding error decides neither a tie
# between two multiples nor whether an end of the interval is one.
STEP_DECIMALS = 9
FINEST_STEP = 100  # In grains.


def on_steps(x: Array, step: float, interval: Interval) -> Array:
    """The nearest multiples of the step that lie in the interval."""
    a, b = interval
    first = np.ceil(a / step - 10**-STEP_DECIMALS)
    last = np.floor(b / step + 10**-STEP_DECIMALS)
    if not first < last or step < FINEST_STEP * grain(interval):
        raise ValueError(
            f"step = {step!r}: give a step that has at least 2 multiples in the "
            f"interval {interval}, and at most 10¹³"
        )
    nearest = np.rint(np.round(x / step, STEP_DECIMALS))
    snapped = np.clip(nearest, first, last) * step
    places = -int(Decimal(repr(step)).as_tuple().exponent)
    snapped = np.round(snapped, max(places, 0))  # So that 3 × 0.1 comes out as 0.3.
    return np.clip(snapped, a, b) + 0.0  # Adding 0 turns −0 into 0.
