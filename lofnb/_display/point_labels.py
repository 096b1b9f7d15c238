"""The points of an interval as text for a table, without their rounding error."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

SHOWN_DIGITS = 6  # Of a point in a table: about what the solver finds on any processor.


def _label(x: float, interval: tuple[float, float], digits: int) -> str:
    """x to the given digits, of both the interval's length and its own size."""
    # A number this short has no rounding error to hide.
    if float(f"{x:.{digits}g}") == x:
        return f"{x:.15g}"
    a, b = interval
    places = digits - int(np.floor(np.log10(b - a)))
    # Around a 0 inside the interval, digits count from the nearer end instead.
    size = max(abs(x), min(-a, b))
    if size > 0:
        places = max(places, digits - 1 - int(np.floor(np.log10(size))))
    return f"{round(x, places) + 0.0:.15g}"


def point_labels(points: NDArray[Any], interval: tuple[float, float]) -> list[str]:
    """The points as text, with as many digits as it takes to tell them apart."""
    for digits in range(SHOWN_DIGITS, 15):
        labels = [_label(x, interval, digits) for x in points.tolist()]
        if len(set(labels)) == len(labels):
            return labels
    return [repr(x) for x in points.tolist()]
