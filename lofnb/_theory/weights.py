"""The weight v of Section 2.2, in the forms in which a user may give it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._numerics import checks as check
from .._numerics.checks import Array, Function, Interval
from .._numerics.formulas import as_function
from .machinery.densities import Custom
from .machinery.measures import Arcsine, Density

ROUNDED_ZERO = 1e-14  # A value this share of the largest below zero is a rounded zero.


@dataclass(frozen=True)
class Weight:
    """A weight or a density, with the places where it jumps or has a kink.

    Breaks are found without help unless a feature is narrower than 1/65,536 of the
    interval. Notebook 01 introduces weights.

    Args:
        function: A non-negative function of x, or a SymPy expression in one symbol. It
            is scaled to meet (2.2), so any multiple will do.
        breaks: Points of the interval, in the units of x.

    Example:
        >>> import lofnb as lof
        >>> right_half = lof.Weight(lambda x: x >= 0, breaks=[0])
        >>> round(lof.lof_efficiency(lof.Design([], [], "uniform"), right_half), 6)
        0.5
    """

    function: Function
    breaks: Sequence[float] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "function", as_function("function", self.function))
        if not callable(self.function):
            raise ValueError(f"function = {self.function!r}: give a function of x")
        breaks = check.vector("breaks", self.breaks)
        object.__setattr__(self, "breaks", tuple(breaks.tolist()))


WeightLike = None | str | Function | Weight


def non_negative(name: str, function: Function, x: Array) -> Array:
    """The values of a user's weight, before it is scaled."""
    values = check.evaluate(name, function, x)
    if (values < 0).any() and values.min() < -ROUNDED_ZERO * values.max():
        raise ValueError(
            f"{name} is negative ({values.min():.6g} at "
            f"x = {x.flat[values.argmin()]:.10g}): make it ≥ 0"
        )
    return np.maximum(values, 0)


def resolve(weight: WeightLike, interval: Interval, name: str = "weight") -> Density:
    """The density that a `weight=` or `density=` argument stands for."""
    if weight is None:
        return Density(interval)
    if isinstance(weight, str) and weight in ("uniform", "arcsine"):
        return Density(interval) if weight == "uniform" else Arcsine(interval)
    weight = as_function(name, weight)
    if callable(weight):
        weight = Weight(weight)
    if not isinstance(weight, Weight):
        raise ValueError(
            f'{name} = {weight!r}: give None, "uniform", "arcsine", a function of x, '
            "a SymPy expression or a lofnb.Weight"
        )
    a, b = interval
    if any(not a <= point <= b for point in weight.breaks):
        raise ValueError(
            f"breaks = {list(weight.breaks)}: "
            f"give points inside the interval {interval}"
        )
    function = partial(non_negative, name, weight.function)
    return Custom(name, function, weight.breaks, interval)
