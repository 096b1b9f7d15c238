"""Working bases: the same span as given functions f, in a form that keeps its digits.

A working basis is φ(x)ᵀ = f(x)ᵀ·T with T upper triangular. Coefficients β in it are
θ = T·β in terms of f, and the last coefficient keeps its meaning up to a factor.
"""

from abc import ABC, abstractmethod
from decimal import Decimal, localcontext
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .checks import EPS, Array, Interval, Vectorised, Watch
from .intervals import chebyshev_points
from .matrices import WIDE, decimals, squared_length, triangle, unit_columns

# A function with less than this share outside the span of the others is taken to be
# in it: fewer than five digits of the difference would be left.
DEPENDENT = 1e-11
# Leading coefficients below this share of the largest are rounding error.
NEGLIGIBLE_COEFFICIENT = 1e-14


class Basis(ABC):
    """k functions φ. A call gives a row φ(x)ᵀ for each x, over any divisor."""

    def __init__(self, k: int, divisor: Vectorised | None = None) -> None:
        self.k = k
        self.divisor = divisor

    def __call__(self, x: Array) -> Array:
        if self.divisor is None:
            return self.curves(x)
        return self.curves(x) / self.divisor(x)[..., None]

    @abstractmethod
    def curves(self, x: Array) -> Array:
        """A row φ(x)ᵀ for each x, not divided."""

    @abstractmethod
    def transform(self) -> Any:
        """T, as Decimals."""


class PlainBasis(Basis):
    """The given functions as they are, with those that are not `kept` set to zero."""

    def __init__(
        self, rows: Vectorised, kept: Array, divisor: Vectorised | None
    ) -> None:
        super().__init__(kept.size, divisor)
        self.rows = rows
        self.kept = kept

    def curves(self, x: Array) -> Array:
        return self.rows(x) * self.kept

    def transform(self) -> Any:
        return decimals(np.eye(self.k) * self.kept)


class ChebyshevBasis(Basis):
    """An interval's Chebyshev polynomials, in place of 1, x, …, x^(k−1)."""

    def __init__(
        self, k: int, interval: Interval, divisor: Vectorised | None = None
    ) -> None:
        super().__init__(k, divisor)
        self.interval = interval

    def curves(self, x: Array) -> Array:
        a, b = self.interval
        unit = ((x - a) - (b - x)) / (b - a)
        return chebyshev.chebvander(unit, self.k - 1).reshape(*x.shape, self.k)

    def transform(self) -> Any:
        """Column j holds the powers in T_j, by T_j = 2t·T_(j−1) − T_(j−2)."""
        with localcontext(WIDE):
            a, b = map(Decimal, self.interval)
            slope = 2 / (b - a)
            offset = (a + b) / (a - b)  # So that t = offset + slope·x.
            columns = decimals(np.eye(self.k))
            columns[:2, 1] = offset, slope
            for j in range(2, self.k):
                last = columns[:, j - 1]
                times_t = offset * last + slope * np.roll(last, 1)
                columns[:, j] = 2 * times_t - columns[:, j - 2]
        return columns


@cache
def _differentiation(k: int) -> Array:
    """The matrix that takes a Chebyshev series of length k to its derivative's."""
    return np.vstack([chebyshev.chebder(np.eye(k)), np.zeros(k)])


class PolynomialBasis(ChebyshevBasis):
    """Chebyshev polynomials, whose derivatives and peaks are known exactly.

    It serves a whole interval. `PanelBasis` does the same for any functions.

    Attributes:
        edges: Those of panels on which every φ_j is smooth.
        degree: The polynomial degree that a rule on those panels must handle.
        noise: The relative rounding error in φ.
        watches: One for each of the user's functions that the basis was made from.
    """

    def __init__(self, k: int, interval: Interval) -> None:
        super().__init__(k, interval)
        self.edges = np.array(interval)
        self.degree = 2 * k
        self.noise = EPS
        self.watches: list[Watch] = []

    def curves(self, x: Array) -> Array:
        """T_j(cos φ) = cos jφ, which is quicker than the recurrence."""
        a, b = self.interval
        phi = 2 * np.arctan2(np.sqrt(b - x), np.sqrt(x - a))
        return np.cos(phi[..., None] * np.arange(self.k))

    def start(self) -> Array:
        """k ascending points at which the functions are far from dependent."""
        return chebyshev_points(self.k, self.interval)

    def spacing(self, x: Array) -> Array:
        """The distance over which φ changes appreciably near each x."""
        a, b = self.interval
        return np.full(x.shape, (b - a) / self.k)

    def derivatives(self, x: Array, rows: Array) -> tuple[Array, Array, Array]:
        """φ′ and φ″ where φ is `rows`, and where they exist: at no kink or end."""
        a, b = self.interval
        differentiation = _differentiation(self.k) * (2 / (b - a))
        first = rows @ differentiation
        return first, first @ differentiation, (x > a) & (x < b)

    def _turning_points(self, factor: Array) -> Array:
        """Points in terms of [−1, 1], among which are all the inner peaks."""

        def height(unit: Array) -> Array:
            return squared_length(chebyshev.chebvander(unit, self.k - 1), factor)

        if factor.shape[1] == 1:  # A square peaks where its root turns.
            series = factor[:, 0]
        else:
            series = chebyshev.chebinterpolate(height, 2 * self.k - 2)
        slope = _differentiation(series.size) @ series
        negligible = NEGLIGIBLE_COEFFICIENT * np.abs(slope).max()
        return chebyshev.chebroots(chebyshev.chebtrim(slope, negligible)).real

    def peaks(self, factor: Array) -> tuple[Array, Array]:
        """The places and heights of the local maxima of |φ(x)ᵀ·factor|²."""
        a, b = self.interval
        inner = np.unique((a + b) / 2 + (b - a) / 2 * self._turning_points(factor))
        x = np.concatenate([[a], inner[(inner > a) & (inner < b)], [b]])
        heights = squared_length(self(x), factor)
        padded = np.concatenate([[-np.inf], heights, [-np.inf]])
        top = (heights >= padded[:-2]) & (heights >= padded[2:])
        return x[top], heights[top]


class OrthonormalBasis(Basis):
    """Another basis, recombined to be orthonormal under weights on some points.

    Attributes:
        noise: The relative rounding error that the recombination leaves.
    """

    def __init__(self, inner: Basis, x: Array, weights: Array, where: str) -> None:
        super().__init__(inner.k, inner.divisor)
        scaled, lengths = unit_columns(inner(x) * np.sqrt(weights)[:, None])
        root = triangle(scaled)
        idle = np.flatnonzero(np.abs(np.diag(root)) < DEPENDENT)
        if idle.size:
            raise ValueError(
                f"the regressors are linearly dependent {where}, to rounding error: "
                f"regressors[{idle[0]}] adds nothing to those before it. "
                "Remove it, or measure x from the centre of its range"
            )
        self.inner = inner
        self.mixture = np.linalg.inv(root) / lengths[:, None]
        self.noise = EPS * np.linalg.cond(root)

    def curves(self, x: Array) -> Array:
        return self.inner.curves(x) @ self.mixture

    def transform(self) -> Any:
        with localcontext(WIDE):
            return self.inner.transform() @ decimals(self.mixture)
