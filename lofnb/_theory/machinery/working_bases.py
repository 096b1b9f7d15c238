"""The working basis of a model: for its whole interval, for data, or for levels.

This is where unequal variances are dealt with. Dividing y and f by the scatter gives
a model with one variance, so every basis here divides its rows by the scatter.
"""

import weakref
from contextlib import suppress
from functools import partial

import numpy as np

from ..._numerics import checks as check
from ..._numerics import features
from ..._numerics.bases import (
    Basis,
    ChebyshevBasis,
    OrthonormalBasis,
    PlainBasis,
    PolynomialBasis,
)
from ..._numerics.checks import Array, Interval, Vectorised
from ..._numerics.intervals import SCAN, chebyshev_points, scan
from ..._numerics.matrices import triangle, unit_columns
from ..._numerics.panel_basis import IntervalBasis, PanelBasis
from ..models import (
    Model,
    Polynomial,
    design_matrix,
    scatter_at,
    scatter_error,
    scatter_values,
)
from .problem import Problem  # noqa: F401 (stored certificates look for it here)

# A regressor that is this much smaller at the data than between them is zero there.
VANISHING = 1e-10
PROBES = 63  # Points between the data, which are enough to tell its typical size.
TRIAL_POINTS = 1024  # On which two bases are compared: many for each of 200 degrees.
# A dip of the scatter to this share of its value one scan step away is a zero.
TOUCHES_ZERO = 1e-6
PLACE_DECIMALS = 6  # Of a scan step, in naming the place of that zero.

# Finding panels is slow, so each living model's basis is kept, under its id.
_kept: dict[int, PanelBasis] = {}


def _divisor(model: Model) -> Vectorised | None:
    if model.scatter is None:
        return None
    return partial(scatter_values, model.scatter)


def _plain(model: Model, kept: Array | None = None) -> PlainBasis:
    rows = partial(design_matrix, model.regressors)
    return PlainBasis(rows, np.ones(model.k) if kept is None else kept, _divisor(model))


def _condition(basis: Basis, x: Array) -> float:
    with np.errstate(all="ignore"):
        scaled, _ = unit_columns(basis(x))
        return float(np.linalg.cond(triangle(scaled)))


def _polynomials(model: Model, interval: Interval, x: Array) -> Basis:
    """Chebyshev polynomials, unless plain powers are better conditioned at x.

    That happens when x spans decades and a scatter stresses the small values.
    """
    chebyshev = ChebyshevBasis(model.k, interval, _divisor(model))
    if model.scatter is None:
        return chebyshev
    to_beat = _condition(chebyshev, x)
    with suppress(ValueError):  # High powers may overflow.
        if _condition(_plain(model), x) < to_beat:
            return _plain(model)
    return chebyshev


def _zero_of(function: Vectorised, interval: Interval) -> float | None:
    """A place where a positive function touches zero, even if at a single point."""
    a, b = interval
    grid = np.concatenate([[a], scan(interval), [b]])
    places, depths = features.peaks(lambda x: -function(x), grid)
    step = (b - a) / SCAN
    for place, depth in zip(places, depths):
        if a < place < b:
            beside = function(np.clip([place - step, place + step], a, b))
            if -depth < TOUCHES_ZERO * beside.min():
                return round(place / step, PLACE_DECIMALS) * step + 0.0
    return None


def _reciprocal(function: Vectorised, x: Array) -> Array:
    return 1 / function(x)


def _refuse_zeros_and_poles(scatter: Vectorised, interval: Interval) -> None:
    zero = _zero_of(scatter, interval)
    if zero is not None:
        raise scatter_error(0, zero)
    pole = _zero_of(partial(_reciprocal, scatter), interval)
    if pole is not None:
        raise ValueError(
            f"scatter is inf at x = {pole:.10g}: it must be a finite number"
        )


def _on_panels(model: Model) -> PanelBasis:
    parts: dict[str, Vectorised] = {}
    scatter = _divisor(model)
    if scatter is not None:
        _refuse_zeros_and_poles(scatter, model.interval)
        parts["scatter"] = scatter
        parts["1/scatter"] = partial(_reciprocal, scatter)
    if isinstance(model, Polynomial):
        cuts = chebyshev_points(model.k, model.interval)
        trial_points = chebyshev_points(TRIAL_POINTS, model.interval)
        inner = _polynomials(model, model.interval, trial_points)
        return PanelBasis(inner, parts, model.interval, cuts)
    for j, regressor in enumerate(model.regressors):
        name = f"regressors[{j}]"
        parts[name] = partial(check.evaluate, name, regressor)
    return PanelBasis(_plain(model), parts, model.interval, np.empty(0))


def working_basis(model: Model) -> IntervalBasis:
    """The basis for designs, which needs the model on all of its interval."""
    if isinstance(model, Polynomial) and model.scatter is None:
        return PolynomialBasis(model.k, model.interval)
    key = id(model)
    if key not in _kept:
        _kept[key] = _on_panels(model)
        weakref.finalize(model, _kept.pop, key, None)
    elif any(watch.changed() for watch in _kept[key].watches):
        _kept[key] = _on_panels(model)
    return _kept[key]


def _not_vanishing(model: Model, x: Array) -> Array:
    """Which regressors are more than rounding error at x, unlike sin 2πx at whole x."""
    irregular = np.arange(1, PROBES + 1) * np.sqrt(2) % 1
    between = x.min() + np.ptp(x) * irregular
    at_data = np.abs(model(x)).max(axis=0)
    kept = np.ones(model.k)
    for j, regressor in enumerate(model.regressors):
        with suppress(Exception):  # It need not be defined between the data.
            typical = np.median(np.abs(check.evaluate("f", regressor, between)))
            kept[j] = at_data[j] >= VANISHING * typical
    return kept


def data_basis(model: Model, x: Array) -> Basis:
    """The basis for least squares at x, which needs the model only there."""
    scatter_at(model, x)  # Refuses a bad scatter, with advice on the scale of these x.
    if not isinstance(model, Polynomial):
        return _plain(model, _not_vanishing(model, x))
    low = x.min()
    shortest = 10 * (check.SHORTEST_SHARE * abs(low) + check.SHORTEST_LENGTH)
    span = check.interval((low, max(x.max(), low + shortest)))
    return _polynomials(model, span, x)


def level_basis(model: Model, levels: Array) -> Basis:
    """The basis for plans, which is orthonormal for one run at each level."""
    shares = np.full(levels.size, 1 / levels.size)
    return OrthonormalBasis(data_basis(model, levels), levels, shares, "at the levels")


def refuse_jumps(model: Model) -> None:
    """Beside a jump the best atoms crowd ever closer, and no design is optimal."""
    basis = working_basis(model)
    if isinstance(basis, PolynomialBasis):
        return
    for name, part in basis.parts.items():
        places = features.jumps(part, basis.edges, model.interval)
        if places.size:
            digits = 10 - int(np.floor(np.log10(np.ptp(model.interval))))
            place = round(float(places[0]), digits) + 0.0
            raise ValueError(
                f"{name} jumps at x = {place:.12g}, and an optimal design needs a "
                "continuous model. Give the levels that you can set to lofnb.plan "
                "instead. Fits and tests work as they are"
            )
