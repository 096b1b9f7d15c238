"""Least squares, in a basis that keeps its digits.

With a scatter, y and the regressors are divided by it, which is weighted least squares.
"""

from dataclasses import dataclass, field
from decimal import localcontext
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import fdtri, stdtrit

from .._display.tables import Shown, Table
from .._numerics import checks as check
from .._numerics.bases import Basis
from .._numerics.checks import Array, Watch
from .._numerics.matrices import WIDE, decimals
from .._theory.models import Model, Polynomial, scatter_at
from .exact_fits import rounding_error, without_idle_terms
from .layouts import arrange

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WATCHED_LEVELS = 64  # Enough to notice that a regressor has changed.
DIGITS = range(6, 18)  # From those of a table to all that a float has.
ROUNDING = 0.01  # The printed equation may miss the curve by this share of σ,
EXACT = 1e-10  # and by this share of its height, in case σ is all but 0.
CANCELLING = (
    " (do not compute with these rounded numbers, since the terms cancel: "
    "centre x, or use predict)"
)


@dataclass(frozen=True, eq=False)
class _Curve:
    """A fitted curve in the working basis.

    Attributes:
        basis: The working basis.
        coefficients: The estimate in that basis.
        spread: Its covariance is σ²·spread·spreadᵀ.
        watch: On the regressors, which must stay what they were.
    """

    basis: Basis
    coefficients: Array
    spread: Array
    watch: Watch

    def rows(self, x: Any) -> Array:
        self.watch.check("fit")
        return self.basis.curves(check.vector("x", np.atleast_1d(x)))


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Shown):
    """A least-squares fit. Everything is in the units of y, with a scatter too.

    It shows itself as an equation, and a table of the coefficients.

    Attributes:
        coefficients: The estimate of θ, in the model's own basis: a polynomial's
            constant term first.
        standard_errors: One for each coefficient.
        sigma: The residual standard deviation. With a scatter, that at x is
            sigma·scatter(x).
        df: The residual degrees of freedom, n − k.
        residuals: y less the fitted curve, in the order of the rows given.
    """

    coefficients: Array
    standard_errors: Array
    sigma: float
    df: int
    residuals: Array = field(kw_only=True)
    _curve: _Curve = field(kw_only=True)
    _model: Model = field(kw_only=True)
    _x: Array = field(kw_only=True)

    def _student(self, level: float) -> float:
        return stdtrit(self.df, (1 + check.probability("level", level)) / 2)

    def confidence_intervals(self, level: float = 0.95) -> Array:
        """Student's interval for each coefficient: a row (low, high) for each."""
        reach = self._student(level) * self.standard_errors
        return np.column_stack([self.coefficients - reach, self.coefficients + reach])

    def predict(self, x: Any) -> Array:
        """The fitted curve at a sequence of x."""
        return self._curve.rows(x) @ self._curve.coefficients

    def confidence_band(
        self, x: Any, level: float = 0.95, simultaneous: bool = False
    ) -> Array:
        """Where the true curve lies, if the model holds: a row (low, high) for each x.

        Args:
            x: A sequence of settings.
            level: The chance that the band covers the curve at any one x.
            simultaneous: Make that the least chance of covering it at all x at once.
                This is Scheffé's band, which is wider.
        """
        if simultaneous:
            k = self.coefficients.size
            multiple = np.sqrt(k * fdtri(k, self.df, check.probability("level", level)))
        else:
            multiple = self._student(level)
        rows = self._curve.rows(x)
        centre = rows @ self._curve.coefficients
        errors = self.sigma * np.linalg.norm(rows @ self._curve.spread, axis=1)
        return np.column_stack([centre - multiple * errors, centre + multiple * errors])

    def plot(
        self, *, title: str | None = None, xlabel: str = "x", ylabel: str = "y"
    ) -> list["Axes"]:
        """Draw the data with the curve and its band, and beside them the residuals.

        The band is the simultaneous one, at 95%. The axis of x is logarithmic for
        levels that climb by factors through more than two decades. That of y is so
        only if the measurements and the scatter climb as far.

        Args:
            title: What the figure shows; by default, the number of runs.
            xlabel: The name of x.
            ylabel: The name of y.

        Returns:
            The axes of the two panels.
        """
        from .._display.fit_figures import draw_fit, grid_over

        grid = grid_over(self._x)
        scatter = None
        if self._model.scatter is not None:
            scatter = scatter_at(self._model, self._x)
        return draw_fit(
            x=self._x,
            y=self.predict(self._x) + self.residuals,
            residuals=self.residuals,
            scatter=scatter,
            grid=grid,
            curve=self.predict(grid),
            band=self.confidence_band(grid, simultaneous=True),
            title=f"The fit to {self._x.size} runs" if title is None else title,
            xlabel=xlabel,
            ylabel=ylabel,
        )

    def _digits(self) -> int | None:
        """How many the equation needs, if any suffice. Far from 0 the powers cancel."""
        if not isinstance(self._model, Polynomial):
            return DIGITS[0]
        curve = self.predict(self._x)
        allowed = ROUNDING * self.sigma * scatter_at(self._model, self._x)
        allowed += EXACT * np.abs(curve).max()
        for digits in DIGITS:
            rounded = [float(f"{value:.{digits}g}") for value in self.coefficients]
            with np.errstate(over="ignore", invalid="ignore"):
                miss = polyval(self._x, rounded) - curve
            if (np.abs(miss) <= allowed).all():
                return digits
        return None

    def _equation(self) -> str:
        k = self.coefficients.size
        if isinstance(self._model, Polynomial):
            regressors = ["", " x", *(f" x^{j}" for j in range(2, k))]
        else:
            regressors = [f" f{j + 1}(x)" for j in range(k)]
        digits = self._digits()
        terms = [
            f"{value + 0.0:.{digits or DIGITS[0]}g}{regressor}"
            for value, regressor in zip(self.coefficients, regressors)
        ]
        equation = "y = " + " + ".join(terms).replace("+ -", "- ")
        return equation if digits else equation + CANCELLING

    def _table(self) -> Table:
        names = [f"θ{j + 1}" for j in range(self.coefficients.size)]
        low, high = self.confidence_intervals().T
        rows = zip(names, self.coefficients, self.standard_errors, low, high)
        header = ["coefficient", "estimate", "standard error", "95%: from", "to"]
        unit = "" if self._model.scatter is None else " × scatter(x)"
        caption = (
            f"{self._equation()}, fitted to {self._x.size} runs. "
            f"Residual standard deviation {self.sigma:.4g}{unit} "
            f"on {self.df} degrees of freedom"
        )
        return Table(header, rows, None, caption)


def _in_own_basis(curve: _Curve, rounding: float | None) -> tuple[Array, Array]:
    """The model's own coefficients, and their standard errors if σ were 1.

    `rounding` is the size of the rounding error if the fit is exact, and else None.
    """
    with localcontext(WIDE):
        transform = curve.basis.transform()
        coefficients = transform @ decimals(curve.coefficients)
        spread = transform @ decimals(curve.spread)
        if rounding is not None:
            coefficients = without_idle_terms(coefficients, spread, rounding)
        variances = (spread**2).sum(axis=1)
        return coefficients.astype(float), np.sqrt(variances).astype(float)


def fit(x: Any, y: Any, model: Model) -> Fit:
    """Fit the model (1.1) by least squares, weighted if it has a scatter.

    If the model fits y exactly, a term that is not needed for that gets the coefficient
    0. The model's interval plays no part. Notebook 12 shows a whole analysis.

    Args:
        x: The runs, in any order; more of them than parameters.
        y: The measurement at each run.
        model: The regression model.

    Example:
        >>> import lofnb as lof
        >>> line = lof.fit([0, 0, 2, 2], [0.5, 1.5, 4, 6], lof.polynomial(degree=1))
        >>> line.coefficients
        array([1., 2.])
        >>> line.residuals
        array([-0.5,  0.5, -1. ,  1. ])
    """
    layout, scaled, rows = arrange(x, y, model)
    df = layout.n - layout.k
    left = layout.residuals(scaled)
    sigma = float(np.linalg.norm(left) / np.sqrt(df))
    residuals = np.empty(layout.n)
    residuals[rows] = left * layout.scatter
    given = np.empty(layout.n)
    given[rows] = layout.x

    spread = np.linalg.inv(layout.triangle)
    estimate = spread @ (layout.span.T @ scaled)
    # Fit what that leaves, too: beside a large offset, its rounding error can exceed σ.
    estimate += spread @ (layout.span.T @ (scaled - layout.basis(layout.x) @ estimate))
    watched = layout.places[:: 1 + layout.levels // WATCHED_LEVELS].copy()
    watch = Watch("a regressor", layout.basis.curves, watched)
    curve = _Curve(layout.basis, estimate, spread, watch)

    rounding = rounding_error(layout, scaled, estimate)
    is_exact = np.linalg.norm(left) <= rounding
    coefficients, unit_errors = _in_own_basis(curve, rounding if is_exact else None)
    if not np.isfinite([coefficients, unit_errors]).all():
        raise ValueError(
            f"the coefficients overflow for x from {layout.x[0]} to {layout.x[-1]}: "
            "centre and rescale x"
        )
    return Fit(
        coefficients,
        sigma * unit_errors,
        sigma,
        df,
        residuals=residuals,
        _curve=curve,
        _model=model,
        _x=given,
    )
