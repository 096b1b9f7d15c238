"""Definition 2.1's worst case, among the alternatives of a finite-dimensional space.

The paper takes the worst of all alternatives. This version is derived in notebook 13.
"""

from typing import Any

import numpy as np
from scipy.linalg import null_space

from .._numerics import checks as check
from .._numerics.checks import Array, Interval
from .._numerics.formulas import as_function
from .._numerics.intervals import inside
from .._numerics.levels import level_starts, match_levels
from .._numerics.matrices import column_space, orthonormal_polynomials, project_out
from .designs import Design, check_pair, measure_of
from .lack_of_fit import model_space
from .machinery.working_bases import data_basis, working_basis
from .models import Model, Polynomial, scatter_at
from .weights import Weight, WeightLike, non_negative, resolve

MAX_DEGREE = 200
MAX_LEVELS = 2_000
MAX_CELLS = 20_000_000  # Distinct runs × (degree + 1).
# A polynomial with less than this share outside the model is taken to be in it.
IN_MODEL = 1e-9
UNSEEN = 1e-11  # A root mean square below this is the rounding error of a zero.
TIE = 1e-9  # Values this close, relative to the largest, differ by rounding alone.
# Dividing by a weight below this share of the (k + 1)-th largest would cost more digits
# than taking it as 0 does. One such weight is sin²(π).
WEIGHTLESS = 1e-14


def checked_levels(levels: Any, interval: Interval) -> Array:
    """Distinct levels inside the interval, in the order given."""
    levels = check.vector("levels", levels, MAX_LEVELS)
    check.integer("the number of levels", levels.size, 1, MAX_LEVELS)
    levels = inside("levels", levels, interval, "remove it, or widen the interval")
    ascending = np.sort(levels)
    repeats = np.delete(ascending, level_starts(ascending))
    if repeats.size:
        raise ValueError(f"levels has {repeats[0]} twice: give each level once")
    return levels


def level_weights(levels: Array, weight: WeightLike, interval: Interval) -> Array:
    """w_j ∝ v(x_j), summing to 1. A function v is needed only at the levels."""
    given = weight.function if isinstance(weight, Weight) else weight
    function = as_function("weight", given)
    if callable(function):
        values = non_negative("weight", function, levels)
    else:
        values = resolve(weight, interval)(levels)
    if np.isinf(values).any():
        raise ValueError(
            f"weight = {weight!r} is infinite at the level {levels[values.argmax()]}: "
            "give a bounded weight, or leave out the ends of the interval"
        )
    if not values.any():
        raise ValueError("weight is zero at every level: make it positive at some")
    return values / values.sum()


def _most_concentrated(equally_bad: Array, root_weights: Array) -> Array:
    """The combination of size 1 that stakes most on one level: the first such level.

    The worst case is often attained many times over. This rule picks the same
    alternative on every processor.
    """
    stakes = np.linalg.norm(equally_bad * root_weights, axis=1)
    at_level = equally_bad[np.argmax(stakes > (1 - TIE) * stakes.max())]
    return equally_bad @ at_level / np.linalg.norm(at_level)


def worst_on_levels(rows: Array, weights: Array, shares: Array) -> tuple[float, Array]:
    """The least B over the alternatives on some levels, and one that attains it.

    Args:
        rows: The regressors at each level.
        weights: The w_j.
        shares: The share of the runs at each level.
    """
    # Where a level has no weight the alternative is free to hide, so runs there are
    # of no use against it. At a level without runs, the least weight counts.
    heaviest = np.sort(weights)[-rows.shape[1] - 1 :]
    counted = weights > WEIGHTLESS * heaviest[0] * (shares > 0)
    root_weights = np.sqrt(weights[counted])[:, None]
    root_shares = np.sqrt(shares[counted])[:, None]

    model_by_weight = column_space(rows[counted] * root_weights)
    alternatives = null_space(model_by_weight.T) / root_weights
    if not alternatives.size:
        raise ValueError(
            f"levels has {counted.sum()} with a positive weight, and the model can fit "
            f"any response there: give more such levels than its k = {rows.shape[1]} "
            "parameters"
        )

    model_by_share = column_space(rows[counted] * root_shares)
    seen = project_out(model_by_share, alternatives * root_shares)
    _, sizes, directions = np.linalg.svd(seen, full_matrices=False)
    tied = sizes <= sizes[-1] + TIE * sizes[0]
    worst = _most_concentrated(alternatives @ directions[tied].T, root_weights)

    fitted = np.linalg.lstsq(rows[counted] * root_shares, worst * root_shares[:, 0])[0]
    departure = rows @ fitted
    departure[counted] = worst
    return (0.0 if sizes[-1] < UNSEEN else float(sizes[-1] ** 2)), departure


def _over_levels(
    design: Design, model: Model, levels: Any, weight: WeightLike
) -> float:
    levels = checked_levels(levels, model.interval)
    if design.continuous_mass:
        raise ValueError(
            "the design has a density, which lies between the levels: pass its runs "
            "on the levels, as design.runs(n, step=...) gives them, or use degree="
        )
    level = match_levels(design.points, levels)
    if (level < 0).any():
        raise ValueError(
            f"the run at {design.points[level < 0][0]} is not on a level: "
            "add it to levels, or use degree="
        )
    shares = np.bincount(level, design.masses, levels.size)
    weights = level_weights(levels, weight, model.interval)
    return worst_on_levels(data_basis(model, levels)(levels), weights, shares)[0]


def _polynomials_beyond(model: Model, degree: int, x: Array, weights: Array) -> Array:
    """Orthonormal columns for what polynomials of the degree add to the model."""
    start = np.sqrt(weights) / scatter_at(model, x)
    polynomials = orthonormal_polynomials(x, start, degree + 1)
    if isinstance(model, Polynomial):
        added = polynomials[:, model.k :]
    else:
        outside = project_out(model_space(model, x, weights), polynomials)
        vectors, sizes, _ = np.linalg.svd(outside, full_matrices=False)
        added = vectors[:, sizes > IN_MODEL]
    if not added.size:
        raise ValueError(
            f"degree = {degree}: the model holds every polynomial of that degree, so "
            "there is no alternative. Take a higher one"
        )
    return added


def _over_degree(
    design: Design, model: Model, degree: int, weight: WeightLike
) -> float:
    """The least ratio of what the design sees of a polynomial to its size under v."""
    degree = check.integer("degree", degree, 0, MAX_DEGREE)
    if design.points.size * (degree + 1) > MAX_CELLS:
        raise ValueError(
            f"degree = {degree} at {design.points.size:,} distinct runs is past the "
            f"limit of {MAX_CELLS:,} for runs × (degree + 1): take a lower degree"
        )
    basis = working_basis(model)
    rule_degree = basis.degree + 2 * degree
    x_design, w_design = measure_of(design).rule(rule_degree, basis.edges)
    x_weight, w_weight = resolve(weight, model.interval).rule(rule_degree, basis.edges)

    # Orthonormal under both measures together, the polynomials are large under neither.
    x = np.append(x_design, x_weight)
    added = _polynomials_beyond(model, degree, x, np.append(w_design, w_weight))
    count = x_design.size
    seen = project_out(model_space(model, x_design, w_design), added[:count])
    size = project_out(model_space(model, x_weight, w_weight), added[count:])
    if count < added.shape[1]:
        return 0.0

    # Rescale so that |seen|² + |size|² = 1. The least |seen| then has the least ratio.
    both, _ = np.linalg.qr(np.vstack([seen, size]))
    _, sizes, directions = np.linalg.svd(both[:count], full_matrices=False)
    if sizes[-1] < UNSEEN:
        return 0.0
    return float((sizes[-1] / np.linalg.norm(both[count:] @ directions[-1])) ** 2)


def worst_case(
    design_or_runs: Any,
    model: Model,
    degree: int | None = None,
    *,
    levels: Any = None,
    weight: WeightLike = None,
) -> float:
    """The least lack of fit B over alternatives of size 1, as in Definition 2.1.

    Over all alternatives that is the LOF-efficiency, which is 0 for any list of runs.
    Over fewer it can be positive, and even above 1. Notebook 13 explains both kinds.

    Args:
        design_or_runs: A Design, or a list of runs.
        model: The model under test.
        degree: The truth is the model plus any polynomial of at most this degree, up
            to 200. Give this or the levels.
        levels: The truth is anything at all on these levels, up to 2,000 of them.
            Every run must be on one.
        weight: The weight v: None (uniform), "arcsine", a function of x or a Weight.

    Example:
        >>> import lofnb as lof
        >>> parabola = lof.polynomial(k=3)
        >>> round(lof.worst_case(lof.chebyshev_design(3, 0.5), parabola, degree=8), 6)
        0.5
        >>> lof.worst_case([-1, 0, 0, 1], parabola, levels=[-1, -0.5, 0, 0.5, 1])
        0.0
    """
    check.instance("model", model, Model)
    if (degree is None) == (levels is None):
        raise ValueError(
            "give exactly one of degree= and levels=, to say which alternatives count"
        )
    if isinstance(design_or_runs, Design):
        design = design_or_runs
        check_pair(design, model)
    else:
        runs = check.vector("runs", design_or_runs)
        runs = inside("runs", runs, model.interval, "give the model a wider interval")
        design = Design.from_runs(runs, model.interval)
    if degree is None:
        return _over_levels(design, model, levels, weight)
    return _over_degree(design, model, degree, weight)
