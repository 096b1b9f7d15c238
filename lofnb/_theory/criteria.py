"""The criteria φ_p of Theorem A.1, of which "ek", "D", "A" and "I" are four."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._numerics import checks as check
from .._numerics.bases import Basis
from .._numerics.checks import Array
from .machinery import combinations
from .models import Model
from .sensitivity import Criterion

TINY = 1e-300  # Stands in for the size of a row or column of zeros.


@dataclass(frozen=True, eq=False)
class Phi:
    """The criterion φ_p for Kᵀθ: the power mean of the eigenvalues of (Kᵀ M⁻¹ K)⁻¹.

    Notebook 07 states Theorem A.1 for these, and notebook 10 puts them to work.

    Args:
        p: Any number below 1. 0 is the D-criterion and −1 the A-criterion.
        K: A vector of length k or a k × s matrix of rank s, in the model's own basis.
            None is all of θ. Python integers in it are taken exactly.

    Example:
        >>> import lofnb as lof
        >>> line = lof.polynomial(k=2)
        >>> predict_at_2 = lof.Phi(-1, line(2))
        >>> lof.optimal_design(line, 0, predict_at_2).masses
        array([0.25, 0.75])
    """

    p: float
    K: Any = None
    _as_given: Any = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        p = check.number("p", self.p, lambda p: p < 1, "a finite number below 1")
        object.__setattr__(self, "p", p)
        if self.K is None:
            return
        matrix = check.floats("K", self.K)
        if (
            matrix.ndim not in (1, 2)
            or not matrix.size
            or not np.isfinite(matrix).all()
        ):
            raise ValueError(
                f"K = {self.K!r}: give a vector or a k × s matrix of finite numbers"
            )
        matrix.flags.writeable = False
        object.__setattr__(self, "_as_given", np.array(self.K, dtype=object))
        object.__setattr__(self, "K", matrix)

    def __reduce__(self) -> tuple[type, tuple[float, Any]]:
        """A copy is made afresh, so that its K is read-only too."""
        return Phi, (self.p, self._as_given)


# The criteria that have names. Each is the Phi that a user would write for the model,
# so K is in the model's own basis: its rows stand for θ₁, …, θ_k.
NAMED: dict[str, Callable[[Model], Phi]] = {
    "ek": lambda model: Phi(-1, np.eye(model.k)[:, -1]),
    "D": lambda model: Phi(0),
    "A": lambda model: Phi(-1),
}
# This one has p = −1 and K·Kᵀ = ∫ f fᵀ dλ̃. At a high degree no floats can hold that
# K in the model's own basis, so the machinery builds it.
AVERAGE_VARIANCE = "I"


def _checked_matrix(phi: Phi, k: int) -> Array:
    """K as a k × s array of the user's own numbers, whose integers are still exact."""
    given = phi._as_given  # noqa: SLF001 (this file's own class)
    if given is None:
        return np.eye(k).astype(object)
    if len(given) != k:
        raise ValueError(
            f"K has {len(given)} rows: "
            f"give one for each of the model's k = {k} parameters"
        )
    balanced = phi.K.reshape(k, -1)
    for axis in (0, 1):
        balanced = balanced / np.abs(balanced).max(axis, keepdims=True, initial=TINY)
    rank = np.linalg.matrix_rank(balanced)
    if rank < balanced.shape[1]:
        raise ValueError(
            f"K has {balanced.shape[1]} columns but rank {rank}: "
            "give independent, non-zero columns"
        )
    return given.reshape(k, -1)


def _as_phi(criterion: str | Phi, model: Model) -> Phi:
    if isinstance(criterion, Phi):
        return criterion
    if isinstance(criterion, str) and criterion in NAMED:
        return NAMED[criterion](model)
    names = ", ".join(f'"{name}"' for name in [*NAMED, AVERAGE_VARIANCE])
    raise ValueError(f"criterion = {criterion!r}: give {names} or a lofnb.Phi")


def in_working_basis(criterion: str | Phi, model: Model, basis: Basis) -> Criterion:
    """A `criterion=` argument, carried to a working basis. New names go in NAMED."""
    if isinstance(criterion, str) and criterion == AVERAGE_VARIANCE:
        return combinations.average_variance(model, basis)
    phi = _as_phi(criterion, model)
    return phi.p, combinations.carry(_checked_matrix(phi, model.k), phi.p, model, basis)
