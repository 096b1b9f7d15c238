"""Designs as probability measures: atoms plus a density."""

import reprlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._display.point_labels import point_labels
from .._display.tables import Shown, Table
from .._numerics import checks as check
from .._numerics.checks import Array, Interval
from .._numerics.intervals import inside
from .._numerics.steps import on_steps
from .machinery.floors import least_ratio
from .machinery.measures import Density, Measure
from .machinery.typed_masses import split_mass
from .models import Model
from .weights import WeightLike, resolve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_RUNS = 10_000_000
_WAY_IN = "move it, or pass a wider interval=(a, b)"


class LostPointWarning(UserWarning):
    """The runs of a design without a floor have fewer levels than it has points."""


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Design(Shown):
    """A design ξ: a probability measure made of atoms and, if wanted, a density.

    These are the paper's class Ξ. Notebooks 00 and 01 introduce them.

    Args:
        points: Where the atoms are. Repeated points are merged.
        masses: The share of the runs at each point. Without a density they must sum
            to 1; rounded ones, such as 0.333 three times, are rescaled.
        density: "uniform", "arcsine", a function of x or a Weight. It is scaled to
            carry the rest.
        interval: The experimental region (a, b).

    Attributes:
        points: The atoms, ascending.
        masses: Their masses, all positive.
        continuous_mass: The mass that the density carries.
        interval: The experimental region.

    Example:
        >>> import lofnb as lof
        >>> design = lof.Design([-1, 1], [0.25, 0.25], density="uniform")
        >>> design.continuous_mass
        0.5
    """

    points: Array
    masses: Array
    continuous_mass: float
    interval: Interval
    _measure: Measure

    def __init__(
        self,
        points: Any,
        masses: Any,
        density: WeightLike = None,
        interval: Interval = (-1, 1),
    ) -> None:
        interval = check.interval(interval)
        points = check.vector("points", points)
        masses = check.vector("masses", masses)
        if points.size != masses.size:
            raise ValueError(
                f"points has length {points.size} and masses has length {masses.size}: "
                "give one mass per point"
            )
        points = inside("points", points, interval, _WAY_IN)
        masses, spread = split_mass(masses, has_density=density is not None)
        points, atom = np.unique(points, return_inverse=True)
        masses = np.bincount(atom, masses).astype(float)
        shape = resolve(density, interval, "density")
        self.__setstate__(Measure(points, masses, spread, shape))

    def __getstate__(self) -> Measure:
        return self._measure

    def __setstate__(self, measure: Measure) -> None:
        """Become the given measure, read-only. Copies are made this way too."""
        used = measure.masses > 0
        points = measure.points[used] + 0.0  # Adding 0 turns −0 into 0.
        masses = measure.masses[used]
        points.flags.writeable = False
        masses.flags.writeable = False
        vars(self).update(
            points=points,
            masses=masses,
            continuous_mass=measure.spread,
            interval=measure.interval,
            _measure=Measure(points, masses, measure.spread, measure.shape),
        )

    @classmethod
    def from_runs(cls, x: Any, interval: Interval = (-1, 1)) -> "Design":
        """The design ξ_n of Section 1, which gives each of n runs the mass 1/n.

        Args:
            x: The runs, in any order.
            interval: The experimental region (a, b).

        Example:
            >>> import lofnb as lof
            >>> lof.Design.from_runs([0, 100, 100, 200], interval=(0, 200)).masses
            array([0.25, 0.5 , 0.25])
        """
        interval = check.interval(interval)
        runs = inside("x", check.vector("x", x), interval, _WAY_IN)
        if not runs.size:
            raise ValueError("x is empty: give at least one run")
        points, counts = np.unique(runs, return_counts=True)
        return cls(points, counts / runs.size, interval=interval)

    def density(self, x: Any) -> Any:
        """The density of the continuous part, relative to the uniform one, λ̃."""
        return self._measure.density(check.not_nan("x", x))[()]

    def cdf(self, t: Any) -> Any:
        """The distribution function F₀(t), the mass at or below t."""
        return self._measure.cdf(check.not_nan("t", t))[()]

    def quantile(self, u: Any) -> Any:
        """Q₀(u), the right-continuous inverse of F₀. Q₀(1) is the support's top."""
        levels = check.not_nan("u", u)
        outside = (levels < 0) | (levels > 1)
        if outside.any():
            raise ValueError(f"u = {levels[outside][0]}: give numbers in [0, 1]")
        return self._measure.quantile(levels.ravel()).reshape(levels.shape)[()]

    def runs(self, n: int, step: float | None = None) -> Array:
        """The n runs of (2.1), ascending: Q₀(i/(n − 1)) for i = 0, …, n − 1.

        It warns if a design without a floor loses one of its points on the way.

        Args:
            n: The number of runs, from 2 to 10,000,000.
            step: Move each run to the nearest multiple of this in the interval. This
                rounding is no part of (2.1).

        Example:
            >>> import lofnb as lof
            >>> lof.Design([0, 8], [0.25, 0.25], "uniform", (0, 8)).runs(9)
            array([0., 0., 0., 2., 4., 6., 8., 8., 8.])
        """
        n = check.integer("n", n, 2, MAX_RUNS)
        if step is not None:
            step = check.positive("step", step)
        quantiles = self._measure.quantile(np.arange(n) / (n - 1))
        x = np.maximum.accumulate(quantiles)  # Ascending, whatever the rounding.
        runs = x if step is None else on_steps(x, step, self.interval)
        if not self.continuous_mass:
            _warn_if_lost(self.points.size, {"more runs": x, "a finer step": runs})
        return runs

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the atoms above the floor, on `ax` if given, and return the axes."""
        from .._display.design_figures import draw_design

        return draw_design(self, ax)

    def _table(self) -> Table:
        places = point_labels(self.points, self.interval)
        rows = [("atom", place, mass) for place, mass in zip(places, self.masses)]
        if self.continuous_mass:
            a, b = self.interval
            part = f"density ({self._measure.shape.label})"
            rows.append((part, f"{a:.15g} to {b:.15g}", self.continuous_mass))
        return Table(["part", "where", "mass"], rows, digits=None)


def _warn_if_lost(points: int, stages: dict[str, Array]) -> None:
    """Name the way out for the first stage whose runs lack one of the points."""
    for way_out, x in stages.items():
        levels = 1 + np.count_nonzero(np.diff(x))
        if levels != points:
            check.warn(
                f"the design has no floor and has lost a point: its {x.size} runs use "
                f"{levels} of its {points} points, which may be too few to fit the "
                f"model. Take {way_out}, or let lofnb.plan place the runs",
                LostPointWarning,
            )
            return


def measure_of(design: Design) -> Measure:
    """The measure behind a design, for the rest of the package."""
    return design._measure  # noqa: SLF001 (this file's own class)


def with_floor(r: float, v: Density, x: Any = (), p: Any = ()) -> Design:
    """ξ = r·v·λ̃ + Σ p_i·δ_(x_i). Unlike 1 − Σ p_i, r keeps its digits if it is tiny."""
    design = object.__new__(Design)
    design.__setstate__(Measure(np.asarray(x), np.asarray(p), r, v))
    return design


def floor_height(design: Design, v: Density) -> float:
    """The largest r with r·v·λ̃ ≤ ξ, so the largest for which ξ is in Υ_v[r]."""
    shape = measure_of(design).shape
    if not design.continuous_mass or shape.same_as(v):
        return design.continuous_mass
    return design.continuous_mass * least_ratio(shape, v)


def check_design(design: Design) -> None:
    if not isinstance(design, Design):
        raise ValueError(
            f"design = {reprlib.repr(design)}: give a lofnb.Design. For a list of runs "
            "x, that is lofnb.Design.from_runs(x, interval=model.interval)"
        )


def check_pair(design: Design, model: Model) -> None:
    check_design(design)
    check.instance("model", model, Model)
    if design.interval != model.interval:
        raise ValueError(
            f"the design's interval {design.interval} differs from the model's "
            f"{model.interval}: pass the same interval= to both"
        )
