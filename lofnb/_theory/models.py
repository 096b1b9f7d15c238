"""Regression models: regressors, an interval and, if wanted, a scatter."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numerics import checks as check
from .._numerics.checks import Array, Function, Interval
from .._numerics.formulas import as_function

MAX_K = 200
MAX_REGRESSORS = 50
# Its reciprocal is the least. The squares of both fit into a float.
LARGEST_SCATTER = 1e100


@dataclass(frozen=True)
class Model:
    """A linear regression model f(x)ᵀθ, the paper's (1.1). See notebooks 00 and 10.

    Calling it gives the design matrix, a row f(x)ᵀ for each x.

    Args:
        regressors: Up to 50 continuous, linearly independent functions of x.
        interval: The experimental region (a, b).
        scatter: A positive function of x, if the standard deviation at x is
            σ·scatter(x). Designs, plans, fits and tests then allow for it, and a
            departure from the model is measured in local standard deviations. The
            paper has no scatter: it assumes one variance for every x.

    Example:
        >>> import numpy as np
        >>> import lofnb as lof
        >>> rhythm = lof.Model([lambda x: 1, np.cos, np.sin], interval=(0, 6))
        >>> rhythm([0])
        array([[1., 1., 0.]])
    """

    regressors: Sequence[Function]
    interval: Interval = (-1, 1)
    scatter: Function | None = None

    def __post_init__(self) -> None:
        given = self.regressors if np.iterable(self.regressors) else ()
        functions = tuple(as_function("a regressor", each) for each in given)
        object.__setattr__(self, "scatter", as_function("scatter", self.scatter))
        if not functions or not all(map(callable, functions)):
            raise ValueError(
                f"regressors = {self.regressors!r}: give a list of functions of x"
            )
        if not isinstance(self, Polynomial):
            name = "the number of regressors k"
            check.integer(name, len(functions), 1, MAX_REGRESSORS)
        if self.scatter is not None and not callable(self.scatter):
            raise ValueError(
                f"scatter = {self.scatter!r}: give a function of x such as "
                "lambda x: x, or None for one variance"
            )
        object.__setattr__(self, "regressors", functions)
        object.__setattr__(self, "interval", check.interval(self.interval))

    @property
    def k(self) -> int:
        """The number of parameters."""
        return len(self.regressors)

    def __call__(self, x: Any) -> Array:
        return design_matrix(self.regressors, check.floats("x", x))

    def __repr__(self) -> str:
        return f"Model with {self.k} regressors on {self.interval}{_remark(self)}"


class Polynomial(Model):
    """f(x) = (1, x, …, x^(k−1)). Knowing that lets us work in Chebyshev's basis."""

    def __repr__(self) -> str:
        return f"polynomial(k={self.k}, interval={self.interval}){_remark(self)}"


@dataclass(frozen=True)
class Power:
    """The regressor x^j. Unlike two lambdas, two equal powers compare equal."""

    j: int

    def __call__(self, x: Any) -> Any:
        return x**self.j


def _remark(model: Model) -> str:
    return "" if model.scatter is None else ", with a scatter"


def design_matrix(regressors: Sequence[Function], x: Array) -> Array:
    columns = [
        check.evaluate(f"regressors[{j}]", regressor, x)
        for j, regressor in enumerate(regressors)
    ]
    return np.stack(columns, axis=-1)


def scatter_error(value: float, place: float) -> ValueError:
    return ValueError(
        f"scatter is {value + 0.0:.6g} at x = {place + 0.0:.10g}: it must be positive. "
        "Keep away from that x, or add a constant c for the noise that remains there. "
        "For a relative error, that is lambda x: c + abs(x), where c is the standard "
        "deviation of a blank, in the units of x, divided by the relative error. Too "
        "large a c can often reject a true model. If you do not know it, your least "
        "positive x is a rough stand-in"
    )


def scatter_values(scatter: Function, x: Array) -> Array:
    values = check.evaluate("scatter", scatter, x)
    if (values <= 0).any():
        first = np.flatnonzero(values <= 0)[0]
        raise scatter_error(values.flat[first], x.flat[first])
    extreme = (values > LARGEST_SCATTER) | (values < 1 / LARGEST_SCATTER)
    if extreme.any():
        raise ValueError(
            f"scatter is {values[extreme][0]:.6g} at x = {x[extreme][0]:.10g}, past "
            "the limits of 1e-100 and 1e100: rescale it, since any multiple will do"
        )
    return values


def scatter_at(model: Model, x: Array) -> Array:
    """The standard deviation at each x, in units of σ."""
    if model.scatter is None:
        return np.ones(x.shape)
    return scatter_values(model.scatter, x)


def polynomial(
    *unnamed: Any,
    k: int | None = None,
    degree: int | None = None,
    interval: Interval = (-1, 1),
    scatter: Function | None = None,
) -> Model:
    """Polynomial regression, f(x) = (1, x, …, x^(k−1)): the model of Section 3.

    Every argument must be named, because k and the degree are easily confused.

    Args:
        k: The number of parameters, from 2 to 200. Give this or the degree.
        degree: k − 1.
        interval: The experimental region (a, b).
        scatter: A positive function of x, if the standard deviation at x is
            σ·scatter(x). See `Model`, and notebook 10.

    Example:
        >>> import lofnb as lof
        >>> parabola = lof.polynomial(degree=2, interval=(0, 10))
        >>> parabola([3])
        array([[1., 3., 9.]])
    """
    if unnamed:
        value = unnamed[0]
        raise ValueError(
            f"polynomial({value!r}) could mean two things: write degree={value!r}, or "
            f"k={value!r} for the number of coefficients, and name the other arguments"
        )
    if (k is None) == (degree is None):
        raise ValueError(
            f"k = {k!r} and degree = {degree!r}: "
            "give exactly one of them (k = degree + 1)"
        )
    if degree is None:
        k = check.integer("k", k, 2, MAX_K)
    else:
        k = check.integer("degree", degree, 1, MAX_K - 1) + 1
    return Polynomial([Power(j) for j in range(k)], interval, scatter)
