"""A user's function as a density: its integrals, quantiles and moments."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from scipy.interpolate import PPoly
from scipy.optimize.elementwise import find_root

from ..._numerics.checks import Array, Interval, Vectorised, Watch
from ..._numerics.intervals import (
    GAUSS_NODES,
    GAUSS_WEIGHTS,
    ORDER,
    angle,
    approaches,
    gauss,
    position,
)
from ..._numerics.panels import partition
from .measures import Density

# A function has a pole at an end if it grows by this factor at every step towards it.
POLE_GROWTH = np.exp(0.05)
WATCHED_NODE = 7  # Any one node of each panel shows whether the function has changed.
BRACKETS = 64  # For each panel, a table of this many levels brackets the quantiles.
LEVEL_ERROR = 1e-16  # A quantile is found once its level is right to rounding error.


def _grows(values: Array) -> bool:
    return bool((values[1:] > POLE_GROWTH * values[:-1]).all())


class Custom(Density):
    """A user's non-negative function, integrated panel by panel."""

    label = "given function"

    def __init__(
        self,
        name: str,
        function: Vectorised,
        breaks: Sequence[float],
        interval: Interval,
    ) -> None:
        super().__init__(interval)
        self.function = function
        pole = any(_grows(function(x)) for x in approaches(interval))
        self.edges = partition(name, function, interval, breaks, pole)

        x, weights = gauss(self.edges, interval)
        masses = weights * function(x)
        self._total = float(masses.sum())
        if not self._total > 0:
            raise ValueError(
                f"{name} is zero on all of {interval}: give a function that is "
                "positive somewhere. If it is so only on a very narrow stretch, give "
                "the ends of that stretch, with lofnb.Weight(function, breaks=[...])"
            )
        self._masses = masses / self._total
        self._watch = Watch(name, function, x[:, WATCHED_NODE])

        self._filled_panels = np.flatnonzero(masses.sum(axis=1) > 0)
        after_a_gap = np.diff(self._filled_panels, prepend=-2) > 1
        self._first_panels = self._filled_panels[after_a_gap]
        self.starts = self.edges[self._first_panels]
        self.support = (self.starts[0], self.edges[self._filled_panels[-1] + 1])

    def __call__(self, x: Array) -> Array:
        self._watch.check("design")
        return self.function(x) / self._total

    def same_as(self, other: Density) -> bool:
        return other is self

    @cached_property
    def _cumulative(self) -> PPoly:
        """The distribution function, with panel i stretched over [i, i + 1]."""
        heights = 2 * self._masses / GAUSS_WEIGHTS
        vandermonde = chebyshev.chebvander(GAUSS_NODES, ORDER - 1)
        series = np.linalg.solve(vandermonde, heights.T)
        to_powers = np.zeros((ORDER, ORDER))
        for j in range(ORDER):
            in_powers = Chebyshev.basis(j, [0, 1]).convert(kind=Polynomial)
            to_powers[: j + 1, j] = in_powers.coef
        highest_first = (to_powers @ series)[::-1]
        return PPoly(highest_first, np.arange(self.edges.size)).antiderivative()

    def _stretch(self, x: Array) -> Array:
        edges = angle(self.edges, self.interval)
        return np.interp(angle(x, self.interval), edges, np.arange(edges.size))

    def _unstretch(self, stretched: Array) -> Array:
        edges = angle(self.edges, self.interval)
        theta = np.interp(stretched, np.arange(edges.size), edges)
        return position(theta, self.interval)

    def cdf(self, x: Array) -> Array:
        return self._cumulative(self._stretch(x))

    def quantile(self, u: Array, tolerance: float) -> Array:
        table = (self._filled_panels[:, None] + np.arange(BRACKETS) / BRACKETS).ravel()
        levels = np.maximum.accumulate(self._cumulative(table))
        row = np.searchsorted(levels, u, side="right") - 1
        low = table[np.maximum(row, 0)]
        high = low + 1 / BRACKETS

        def excess(stretched: Array, level: Array) -> Array:
            return self._cumulative(stretched) - level

        tolerances = {"fatol": LEVEL_ERROR}
        root = find_root(excess, (low, high), args=(u,), tolerances=tolerances).x
        # Rounding can put a level just outside its bracket. It belongs to that end.
        nearer_end = np.where(self._cumulative(high) <= u, high, low)
        x = self._unstretch(np.where(np.isnan(root), nearer_end, root))

        for start, level in zip(self.starts, self._cumulative(self._first_panels)):
            x[np.abs(u - level) <= tolerance] = start
        return x

    def moments(self, count: int) -> Array:
        """T_j is the real part of the j-th power of a point on the unit circle."""
        x, weights = self.rule(count)
        on_circle = -np.exp(1j * angle(x, self.interval))
        terms = weights.astype(complex)
        result = np.empty(count)
        for j in range(count):
            result[j] = terms.real.sum()
            terms *= on_circle
        return result
