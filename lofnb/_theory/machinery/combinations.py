"""The matrix K of a criterion, carried from the model's own basis to a working one."""

from dataclasses import replace
from decimal import Decimal, localcontext
from typing import Any

import numpy as np

from ..._numerics.bases import Basis
from ..._numerics.checks import EPS, Array
from ..._numerics.matrices import WIDE, decimals, triangle
from ..._numerics.panel_basis import IntervalBasis
from ..models import Model
from ..sensitivity import Criterion
from .measures import Density
from .working_bases import working_basis

LARGEST_EXACT_INTEGER = 2**53
# K is refused if its own rounding error could change its meaning by this share.
GREATEST_DOUBT = Decimal("1e-4")
# Squared scales of Kᵀθ that differ by more than this do not fit into a float.
GREATEST_SPREAD = Decimal("1e280")
# Below this p, a direction that small adds less than 1e-28 of the criterion.
IGNORES_SMALL_SCALES = -0.1


def _in_basis(given: Array, model: Model, basis: Basis) -> Array:
    """Tᵀ·K, as Decimals. The change of basis can magnify K's own rounding error."""
    K = given.astype(float)
    is_integer = np.vectorize(lambda entry: isinstance(entry, int))(given)
    looks_rounded = (K % 1 != 0) | (np.abs(K) > LARGEST_EXACT_INTEGER)
    rounding = EPS * np.abs(K) * (looks_rounded & ~is_integer)
    with localcontext(WIDE):
        transform = basis.transform().T
        moved = transform @ decimals(np.where(is_integer, given, K.astype(object)))
        if rounding.any():
            doubt = (np.abs(transform) @ decimals(rounding)).max(axis=0)
            if (doubt > GREATEST_DOUBT * np.abs(moved).max(axis=0)).any():
                raise ValueError(
                    f"K has too few digits for the interval {model.interval}, where "
                    "its rounding error could change the criterion: measure x from "
                    "the centre of the interval, or give K in Python integers"
                )
    return moved


def _well_conditioned(K: Array, p: float, model: Model) -> Array:
    """A well-conditioned float matrix with scaled columns, to stand in for K.

    φ_p depends on K only through K·Kᵀ, so a pivoted Cholesky factor of that will do.
    For p = 0 the scales do not matter either.
    """
    columns: list[Any] = []
    pivots: list[Decimal] = []
    with localcontext(WIDE):
        rest = K @ K.T
        for _ in range(K.shape[1]):
            j = rest.diagonal().argmax()
            pivot = rest[j, j]
            if pivots and pivot * GREATEST_SPREAD < pivots[0]:
                if p < IGNORES_SMALL_SCALES:
                    break
                raise ValueError(
                    "the quantities that the criterion estimates differ in scale by "
                    f"more than the limit of 10¹⁴⁰ on {model.interval}: centre and "
                    "rescale x, or take a smaller k"
                )
            column = rest[j] / pivot
            rest = rest - np.outer(column, rest[j])
            pivots.append(pivot)
            columns.append(column)
    factor = np.array(columns, dtype=float).T
    if p == 0:
        return factor
    return factor * np.sqrt([float(pivot / pivots[0]) for pivot in pivots])


def carry(given: Array, p: float, model: Model, basis: Basis) -> Array:
    """A K for the working basis that makes φ_p rank designs as the given one does.

    The change of basis is slow, and two kinds of K can do without it.
    """
    k, s = given.shape
    if p == 0 and s == k:  # D for all of θ is the same in every basis.
        return np.eye(k)
    if not given[:-1].any():  # The last coefficient, and no other, keeps its meaning.
        return np.eye(k)[:, -1:]
    return _well_conditioned(_in_basis(given, model, basis), p, model)


def average_variance(model: Model, basis: Basis) -> Criterion:
    """The I-criterion: K·Kᵀ = ∫ φφᵀ dλ̃, so that trace(KᵀM⁻¹K) = ∫ φᵀM⁻¹φ dλ̃.

    The curve is wanted in the units of y, so here φ is not divided by the scatter.
    """
    if isinstance(basis, IntervalBasis):
        panels = basis
    else:
        panels = working_basis(replace(model, scatter=None))
    x, weights = Density(model.interval).rule(panels.degree, panels.edges)
    return -1.0, triangle(basis.curves(x) * np.sqrt(weights)[:, None]).T
