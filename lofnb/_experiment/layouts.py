"""Runs and measurements, checked and sorted into levels for a fit or a test."""

from typing import Any

import numpy as np

from .._numerics import checks as check
from .._numerics.checks import EPS, Array
from .._numerics.levels import level_starts
from .._numerics.matrices import project_out, unit_columns
from .._theory.designs import MAX_RUNS
from .._theory.machinery.working_bases import data_basis
from .._theory.models import Model, scatter_at

MAX_CELLS = 100_000_000  # Runs × k.
LARGEST_Y = 1e150  # Its square still fits into a float.
DEPENDENT = 1e-14  # The least singular value of regressors that only rounding parts.
ROUNDING = 16 * EPS  # Differences below this share of y are rounding error.


def _check_size(n: int, k: int) -> None:
    if n * k > MAX_CELLS:
        raise ValueError(
            f"x has {n:,} runs, and k = {k}: "
            f"the limits are {MAX_RUNS:,} runs and {MAX_CELLS:,} for runs × k"
        )
    if n <= k:
        raise check.TooFewRuns(
            f"x has {n} runs, too few for k = {k} parameters and σ: "
            f"give at least {k + 1}"
        )


class Levels:
    """Runs in ascending order, and their levels: enough to refuse too many at once.

    Attributes:
        x: The n runs, ascending.
        levels: The number of levels.
        starts: The index of each level's first run.
        places: The x of each level.
        counts: The number of runs at each level.
        df_pure: The degrees of freedom of pure error: the runs less the levels.
        singles: The number of levels with one run.
        mostly_single: Whether those are more than half of the levels.
    """

    def __init__(self, x: Any, model: Model) -> None:
        check.instance("model", model, Model)
        x = check.vector("x", x, MAX_RUNS)
        _check_size(x.size, model.k)
        self.x = np.sort(x)
        self.n = x.size
        self.k = model.k

        self.starts = level_starts(self.x)
        self.places = self.x[self.starts]
        self.counts = np.diff(self.starts, append=self.n)
        self.levels = self.starts.size
        self.df_pure = self.n - self.levels
        self.singles = np.count_nonzero(self.counts == 1)
        self.mostly_single = self.singles > self.levels / 2
        if self.levels < self.k:
            raise check.TooFewRuns(
                f"x has {self.levels} levels, too few for k = {self.k} parameters: "
                "use more distinct x"
            )

    def need_spare_level(self) -> None:
        if self.levels == self.k:
            raise check.TooFewRuns(
                f"x has {self.levels} levels, no more than the k = {self.k} parameters "
                "of the model. The fit then passes through the mean at every level, so "
                "no test can see lack of fit: add runs at other values of x"
            )


class Layout(Levels):
    """The levels, and the model's column space on them.

    Attributes:
        scatter: The model's scatter at each run.
        basis: The working basis, which is divided by the scatter.
        span: With `triangle`, the QR factors of that basis at the runs.
    """

    def __init__(self, x: Any, model: Model) -> None:
        super().__init__(x, model)
        self.scatter = scatter_at(model, self.x)
        self.basis = data_basis(model, self.x)
        self.span, self.triangle = np.linalg.qr(self.basis(self.x))
        scaled, _ = unit_columns(self.triangle)
        if np.linalg.svd(scaled, compute_uv=False)[-1] < DEPENDENT:
            raise check.TooFewRuns(
                "the regressors are linearly dependent at these x, so the information "
                "matrix is singular: use other levels or fewer regressors, or centre x"
            )

    def residuals(self, y: Array) -> Array:
        """What the model leaves of y; exact zeros if that is only rounding error."""
        left = project_out(self.span, y)
        if np.linalg.norm(left) <= ROUNDING * np.linalg.norm(y):
            return np.zeros_like(left)
        return left

    def unit_residuals(self, y: Array) -> Array:
        """The residuals over their norm, even where their squares would underflow."""
        left = self.residuals(y)
        if not left.any():
            raise ValueError(
                "y has zero residuals: the model fits it exactly, so there is no "
                "scatter to test against"
            )
        scaled = left / np.abs(left).max()
        return scaled / np.linalg.norm(scaled)

    def level_residuals(self, residuals: Array) -> Array:
        """Each level's mean residual times the root of its count, for each row."""
        return np.add.reduceat(residuals, self.starts, axis=-1) / np.sqrt(self.counts)

    def level_span(self) -> Array:
        """An orthonormal basis of the model, with one row for each level."""
        return self.span[self.starts] * np.sqrt(self.counts)[:, None]

    def level_means(self, y: Array) -> Array:
        """The mean of y at each run's level."""
        means = np.add.reduceat(y, self.starts) / self.counts
        return np.repeat(means, self.counts)


def arrange(x: Any, y: Any, model: Model) -> tuple[Layout, Array, Array]:
    """The layout, y over its scatter, and the given row that each run came from.

    The runs ascend in x and then in y, so the order of the rows affects no result.
    """
    x = check.vector("x", x, MAX_RUNS)
    y = check.vector("y", y, MAX_RUNS)
    if x.size != y.size:
        raise ValueError(
            f"x has length {x.size} and y has length {y.size}, so position "
            f"{min(x.size, y.size)} has no partner: give one y for each x"
        )
    layout = Layout(x, model)
    rows = np.lexsort((y, x))
    with np.errstate(over="ignore"):
        scaled = y[rows] / layout.scatter
    huge = rows[np.abs(scaled) > LARGEST_Y]
    if huge.size:
        raise ValueError(
            f"y[{huge.min()}] = {y[huge.min()]} is past the limit of 1e150 times its "
            "scatter: measure y in larger units"
        )
    return layout, scaled, rows
