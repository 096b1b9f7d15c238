"""Cut an interval into panels on which a function is smooth, by halving.

A panel passes when a Chebyshev series through its nodes has converged, and also
matches a dense scan of the function. The nodes include the panel's ends, so no jump
can hide beside an edge.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev

from .checks import Array, Interval, Vectorised
from .intervals import angle, even_angles, grain, jacobian, nodes, scan

MAX_PANELS = 20_000
FIRST_PANELS = 15
UNIT_NODES = chebyshev.chebpts2(17)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(UNIT_NODES, 16)).T
TAIL = 3  # A series' error is judged by this many of its last coefficients.
SCAN_LENIENCE = 10  # Between the nodes the error is a few times those coefficients.

# A panel's share of the integral's error, relative to the function's size.
WANTED_ERROR = 1e-14  # Halving stops here.
GREATEST_ERROR = 5e-11  # A panel that cannot be halved is refused above this,
GREATEST_GRAINS = 3e4  # or above this many grains, on an interval far from 0.
NARROWEST = 4  # In grains. A narrower panel has no room for a middle.

# Rounding error in the function's own values, relative to its size.
NEGLIGIBLE_NOISE = 1e-13  # Less than this needs no allowance.
GROSS_NOISE = 1e-6  # More than this gets none, and the function is refused.
X_ROUNDING = 100  # In grains. What rounding x does to a steep function needs none.
NOISE_PROBES = slice(128, None, 256)  # These points of the scan are enough to gauge it,
NOISE_NUDGE = 3  # over a step of so many grains.
NOISE_QUANTILE = 0.9  # Not the maximum: that may be a jump.
NOISE_LENIENCE = 10  # The worst of a panel's nodes is a few times that quantile.

POLE_MARGIN = 0.005  # The share of a panel, beside a pole, that is kept free of nodes.
POLE_NUDGES = (1.3, 2.2)  # In grains. Two unrelated steps cannot both round exactly.
POLE_LENIENCE = 3  # An error within this multiple of the rounding is rounding itself.

_DECLARE_BREAKS = (
    "If it is a weight, say where it jumps, with lofnb.Weight(function, breaks=[...])"
)


class _Halving:
    """The tests that a function's panels must pass."""

    def __init__(
        self,
        name: str,
        function: Vectorised,
        interval: Interval,
        pole: bool,
    ) -> None:
        self.name = name
        self.function = function
        self.interval = interval
        self.pole = pole
        self.length = interval[1] - interval[0]
        self.grain = grain(interval)
        self.resolution = self.grain / self.length

        self.scan_x = scan(interval)
        self.scan_y = self.bounded(self.scan_x)
        self.scan_angle = angle(self.scan_x, interval)
        self.size = np.abs(self.scan_y).mean()
        self.noise = self.tolerated_noise()

    def bounded(self, x: Array) -> Array:
        """The function, with any pole cancelled by the change to the angle."""
        if self.pole:
            return self.function(x) * jacobian(x, self.interval)
        return self.function(x)

    def roughness(self, x: Array, y: Array, grains: float) -> Array:
        """Second differences over so short a step that only rounding error is left."""
        step = grains * self.grain
        return np.abs(self.bounded(x - step) - 2 * y + self.bounded(x + step))

    def tolerated_noise(self) -> float:
        """An error that no halving can remove, as in raw powers of an uncentred x."""
        x = self.scan_x[NOISE_PROBES]
        y = self.scan_y[NOISE_PROBES]
        noise = np.quantile(self.roughness(x, y, NOISE_NUDGE), NOISE_QUANTILE)
        negligible = max(NEGLIGIBLE_NOISE, X_ROUNDING * self.resolution)
        if negligible * self.size < noise < GROSS_NOISE * self.size:
            return NOISE_LENIENCE * noise
        return 0.0

    def scan_misfit(
        self, low: Array, high: Array, width: Array, shift: Array, series: Array
    ) -> Array:
        """How far each panel's series strays from the scan."""
        panel = np.searchsorted(low, self.scan_x) - 1
        still_open = (panel >= 0) & (self.scan_x < high[panel])
        panel = panel[still_open]
        self.scan_x = self.scan_x[still_open]
        self.scan_y = self.scan_y[still_open]
        self.scan_angle = self.scan_angle[still_open]

        from_edge = self.scan_angle - angle(low, self.interval)[panel]
        unit = 2 * from_edge / width[panel] - 1
        unit = (unit - shift[panel]) / (1 - np.abs(shift[panel]))
        predicted = chebyshev.chebval(unit, series.T[:, panel], tensor=False)
        misfit = np.zeros(low.size)
        np.maximum.at(misfit, panel, np.abs(predicted - self.scan_y))
        return misfit

    def above_rounding(self, x: Array, y: Array, error: Array) -> Array:
        """Which panels have more error than the rounding in their values explains."""
        roundings = [self.roughness(x, y, nudge).max(axis=1) for nudge in POLE_NUDGES]
        return error > POLE_LENIENCE * np.max(roundings, axis=0)

    def refuse_if_large(self, low: Array, errors: Array) -> None:
        """Panels that cannot be halved may add but little to the integral's error."""
        greatest = self.size * max(GREATEST_ERROR, GREATEST_GRAINS * self.resolution)
        stuck = low[errors > greatest]
        if stuck.size:
            raise ValueError(
                f"{self.name} cannot be integrated accurately near "
                f"x = {stuck[0]:.10g}: give a bounded function. {_DECLARE_BREAKS}"
            )

    def must_halve(self, low: Array, high: Array) -> Array:
        """Which of the panels fail. One that fails and cannot be halved is an error."""
        a, b = self.interval
        shift = np.zeros(low.size)
        if self.pole:  # Beside a pole, rounding swamps the values.
            shift[low == a] += POLE_MARGIN
            shift[high == b] -= POLE_MARGIN
        unit = shift[:, None] + (1 - np.abs(shift))[:, None] * UNIT_NODES
        x, width = nodes(low, high, unit, self.interval)
        y = self.bounded(x)

        series = y @ TO_SERIES
        tail = np.abs(series[:, -TAIL:]).max(axis=1)
        misfit = self.scan_misfit(low, high, width, shift, series)
        error = np.maximum(tail, misfit / SCAN_LENIENCE)

        extent = width if self.pole else (high - low) / self.length
        self.size = max(self.size, np.median(np.abs(y), axis=1) @ extent)
        wanted = self.size * max(WANTED_ERROR, self.resolution)
        inaccurate = (error * extent > wanted) & (error > self.noise)
        # The end of a stretch of zeros must be found exactly: it ends the support.
        partly_zero = (y == 0).any(axis=1) & (np.abs(y).max(axis=1) > self.noise)

        divisible = high - low > NARROWEST * self.grain
        if self.pole:  # Closer to it, the function's own rounding error only grows.
            divisible &= (shift == 0) | self.above_rounding(x, y, error)
        self.refuse_if_large(low[~divisible], (error * extent)[~divisible])
        return (inaccurate | partly_zero) & divisible


def partition(
    name: str,
    function: Vectorised,
    interval: Interval,
    breaks: Sequence[float] = (),
    pole: bool = False,
) -> Array:
    """Ascending edges of panels on which the function is smooth.

    With `pole`, the function may grow like 1/√distance at the ends of the interval.
    """
    halving = _Halving(name, function, interval, pole)
    edges = np.union1d(even_angles(FIRST_PANELS + 1, interval), breaks)
    low = edges[:-1]
    high = edges[1:]
    while low.size:
        if edges.size > MAX_PANELS:
            raise ValueError(
                f"{name} is too rough to integrate within the limit of "
                f"{MAX_PANELS:,} panels: give a function with fewer jumps and no noise "
                "(powers of an x that is far from 0 are noisy, so centre x). "
                f"{_DECLARE_BREAKS}"
            )
        failed = halving.must_halve(low, high)
        low = low[failed]
        high = high[failed]
        middle = nodes(low, high, np.zeros(1), interval)[0].ravel()
        edges = np.append(edges, middle)
        low = np.sort(np.append(low, middle))
        high = np.sort(np.append(middle, high))
    return np.unique(edges)
