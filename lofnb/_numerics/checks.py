"""Argument checks. Each error names the argument, its value and the way out."""

import inspect
import math
import operator
import reprlib
import warnings
from collections.abc import Callable, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .formulas import as_function

Array = NDArray[Any]
Interval = tuple[float, float]
Function = Callable[[Any], Any]  # As a user wrote it, or a SymPy expression.
Vectorised = Callable[[Array], Array]  # Once it has been wrapped in `evaluate`.
Seed = int | np.random.Generator | None

EPS = float(np.finfo(float).eps)
# Squares of an interval's ends and of its length must neither overflow nor vanish.
LARGEST_END = 1e100
SHORTEST_LENGTH = 1e-100
# An interval shorter than this share of its ends leaves x fewer than seven digits.
SHORTEST_SHARE = 1e-9
SPOT_CHECKS = 64  # Points at which a function that looks constant is tried singly.
# A function may round differently from call to call: by this share of a value,
RELATIVE_DRIFT = 1e-9
# and near a zero by this share of its typical size.
ABSOLUTE_DRIFT = 1e-12


class TooFewRuns(ValueError):
    """The runs cannot support the fit or the test, though more of them might."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn, and point at the caller's own line rather than at one of lofnb's."""
    frame = inspect.currentframe()
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith("lofnb."):
        frame = frame.f_back
        depth += 1
    warnings.warn(message, category, stacklevel=depth)


def integer(name: str, value: Any, low: int, high: int) -> int:
    try:
        result = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        result = None
    if result is None or not low <= result <= high:
        raise ValueError(
            f"{name} = {reprlib.repr(value)}: "
            f"give a whole number from {low} to the limit of {high:,}"
        )
    return result


def number(
    name: str, value: Any, allowed: Callable[[float], bool], wanted: str
) -> float:
    """The value as a float, if it is a finite number that passes `allowed`."""
    impostor = isinstance(value, str | bool | np.complexfloating | np.timedelta64)
    try:
        result = np.nan if impostor else float(value)
    except (TypeError, ValueError, OverflowError):
        result = np.nan
    if not (np.isfinite(result) and allowed(result)):
        raise ValueError(f"{name} = {value!r}: give {wanted}")
    return result


def share(r: Any) -> float:
    return number("r", r, lambda x: 0 <= x <= 1, "a share in [0, 1]")


def positive(name: str, value: Any) -> float:
    return number(name, value, lambda x: x > 0, "a positive number")


def probability(name: str, value: Any) -> float:
    wanted = "a number strictly between 0 and 1"
    return number(name, value, lambda x: 0 < x < 1, wanted)


def _ticks(name: str, times: Array) -> Array:
    """Dates or durations as counts of their own unit, which may be nanoseconds."""
    if np.isnat(times).any():
        position = np.flatnonzero(np.isnat(times))[0]
        raise ValueError(
            f"{name}[{position}] = NaT: the time at position {position} is missing. "
            "Fill it in, or leave that run out"
        )
    unit, multiple = np.datetime_data(times.dtype)
    is_date = times.dtype.kind == "M"
    elapsed = f"({name} - {name}.min())" if is_date else name
    warn(
        f"{name} holds {'dates' if is_date else 'durations'}, which are taken as "
        f"numbers in the unit {multiple} {unit}{' since 1970' if is_date else ''}. "
        f'Choose the unit yourself, as in {elapsed} / np.timedelta64(1, "D") for days'
    )
    return times.astype(float)


def _with_one_type(name: str, objects: Array) -> Array:
    """Dates or durations that are held as objects, as an array of their own type."""
    is_time = [
        isinstance(item, np.datetime64 | np.timedelta64) for item in objects.flat
    ]
    if not any(is_time):
        return objects
    typed = np.array(objects.tolist())
    if typed.dtype.kind not in "mM":
        position = is_time.index(True)
        raise ValueError(
            f"{name}[{position}] = {objects.flat[position]} is a date or duration "
            "among other values: give them all as numbers in one unit"
        )
    return typed


def _as_floats(name: str, values: Any) -> Array | None:
    """The values as floats, with NaN for masked ones. None if that is impossible."""
    if getattr(getattr(values, "dtype", None), "tz", None):
        values = np.asarray(values, dtype="M8[ns]")  # From a time zone to UTC.
    try:
        array = np.asanyarray(values)
    except (TypeError, ValueError, OverflowError):
        return None
    if array.dtype.kind == "O":
        array = _with_one_type(name, array)
    if array.dtype.kind in "mM":
        return _ticks(name, array)
    if array.dtype.kind == "c":
        return None
    try:
        return np.array(np.ma.filled(array.astype(float), np.nan))
    except (TypeError, ValueError, OverflowError):
        return None


def floats(name: str, values: Any) -> Array:
    """A copy of the values as floats, of any shape."""
    result = _as_floats(name, values)
    if result is not None:
        return result
    if hasattr(values, "__array__"):  # NumPy's and pandas' own types.
        values = np.asarray(values).tolist()
    if isinstance(values, list | tuple):
        for position, value in enumerate(values):
            floats(f"{name}[{position}]", value)  # The first bad entry raises.
    raise ValueError(f"{name} = {reprlib.repr(values)}: give real numbers")


def _size(values: Any) -> int:
    """How many values there are, found without making an array of them."""
    if isinstance(values, range):  # Its len() overflows.
        return (values[-1] - values[0]) // values.step + 1 if values else 0
    if isinstance(getattr(values, "shape", None), tuple):
        return math.prod(values.shape)
    return len(values) if isinstance(values, Sized) else 1


def at_most(name: str, values: Any, limit: int) -> None:
    """Refuse too many values at once, before they can fill the memory."""
    size = _size(values)
    if size > limit:
        raise ValueError(
            f"{name} has {size:,} values, past the limit of {limit:,}: give fewer"
        )


def vector(name: str, values: Any, limit: int | None = None) -> Array:
    """Finite numbers in one dimension. A table with one column counts as that."""
    if limit is not None:
        at_most(name, values, limit)
    result = floats(name, values)
    if result.ndim == 2 and result.shape[1] == 1:
        result = result[:, 0]
    if result.ndim != 1:
        raise ValueError(
            f"{name} has shape {result.shape}: give a flat sequence of numbers"
        )
    if not np.isfinite(result).all():
        position = np.flatnonzero(~np.isfinite(result))[0]
        raise ValueError(
            f"{name}[{position}] = {result[position]}: "
            f"the value at position {position} must be a finite number"
        )
    return result


def not_nan(name: str, values: Any) -> Array:
    """Numbers of any shape. They may be infinite."""
    result = floats(name, values)
    if np.isnan(result).any():
        raise ValueError(f"{name} holds nan: give numbers")
    return result


def interval(value: Any) -> Interval:
    ends = floats("interval", value)
    a, b = ends.tolist() if ends.shape == (2,) else (np.nan, np.nan)
    if not (a > -LARGEST_END and b < LARGEST_END and b - a > SHORTEST_LENGTH):
        raise ValueError(
            f"interval = {value!r}: give two finite numbers (a, b) with a < b"
        )
    if b - a < SHORTEST_SHARE * max(abs(a), abs(b)):
        raise ValueError(
            f"interval = {value!r} is too short for floating point: "
            "subtract its left end from every x, so that it starts at 0"
        )
    return a, b


def instance(name: str, value: Any, kind: type) -> None:
    if not isinstance(value, kind):
        raise ValueError(
            f"{name} = {reprlib.repr(value)}: give a lofnb.{kind.__name__}"
        )


def _values_at(name: str, function: Function, x: Array) -> Array:
    """The function at a flat x: all at once if it allows that, else one by one."""

    def at_one(point: float) -> Any:
        try:
            return function(point)
        except (ArithmeticError, ValueError):
            return np.nan

    try:
        values = floats(name, function(x.copy()))
    except Exception:  # A real fault in the function comes up again below.
        values = np.empty(0)
    if values.shape == x.shape:
        return values
    if values.ndim == 0:
        # One number for many x may be a constant, but it may be np.max([x, 0.3]).
        spots = x[:: 1 + x.size // SPOT_CHECKS]
        if all(at_one(point) == values for point in spots):
            return np.full(x.shape, values)
    return floats(f"{name}(x)", [at_one(point) for point in x])


def evaluate(name: str, function: Function, x: Array) -> Array:
    """A user's function at each x, be it vectorised, scalar-only or constant."""
    function = as_function(name, function)
    if not callable(function):
        raise ValueError(f"{name} = {reprlib.repr(function)}: give a function of x")
    with np.errstate(all="ignore"):
        values = _values_at(name, function, x.ravel())
    if values.size != x.size:
        raise ValueError(
            f"{name} returns {values.size // x.size} values for each x: "
            "it must return one"
        )
    if not np.isfinite(values).all():
        position = np.flatnonzero(~np.isfinite(values))[0]
        value = values.flat[position]
        place = f"{x.flat[position]:.10g}"
        message = f"{name} is {value} at x = {place}: it must be a finite number"
        if np.isnan(value):
            message += (
                ". If the formula has a limit there, supply it, "
                f"as in np.where(x == {place}, limit, formula)"
            )
        raise ValueError(message)
    return values.reshape(x.shape)


def generator(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng = {rng!r}: give None, a whole number ≥ 0 or a NumPy generator"
        ) from None


class Watch:
    """A guard against a user's function that reads a variable, and changes with it."""

    def __init__(self, name: str, function: Vectorised, x: Array) -> None:
        self.name = name
        self.function = function
        self.x = x
        self.values = function(x)

    def changed(self) -> bool:
        sizes = np.abs(self.values)
        allowed = RELATIVE_DRIFT * sizes + ABSOLUTE_DRIFT * sizes.mean(axis=0)
        return bool((np.abs(self.function(self.x) - self.values) > allowed).any())

    def check(self, result: str) -> None:
        """Refuse to go on with a result that was made from the old function."""
        if self.changed():
            raise ValueError(
                f"{self.name} has changed since the {result} was made, perhaps through "
                "a loop variable: bind the variable, as in lambda x, a=a: 1 + a * x"
            )
