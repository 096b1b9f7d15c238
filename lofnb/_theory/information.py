"""The information matrix M(ξ), and the variance V(ξ) of the last coefficient."""

from decimal import Decimal, localcontext

import numpy as np

from .._numerics.checks import Array
from .._numerics.matrices import WIDE, triangle, unit_columns
from .designs import Design, check_pair, measure_of
from .machinery.working_bases import data_basis, working_basis
from .models import Model, scatter_at
from .sensitivity import inverse_root


def information(design: Design, model: Model) -> Array:
    """The information matrix M(ξ) = ∫ f fᵀ dξ of Section 1. See notebook 00.

    With a scatter, which the paper does not have, f is divided by it.

    Example:
        >>> import lofnb as lof
        >>> lof.information(lof.Design([0, 1], [0.75, 0.25]), lof.polynomial(k=2))
        array([[1.  , 0.25],
               [0.25, 0.25]])
    """
    check_pair(design, model)
    if design.continuous_mass:
        basis = working_basis(model)
        x, weights = measure_of(design).rule(basis.degree, basis.edges)
    else:
        x, weights = design.points, design.masses
    f = model(x) * (np.sqrt(weights) / scatter_at(model, x))[:, None]
    with np.errstate(all="ignore"):
        M = f.T @ f
    if not np.isfinite(M).all():
        raise ValueError(
            f"the information matrix overflows on the interval {model.interval}: "
            "measure x in larger units"
        )
    return M


def variance(design: Design, model: Model) -> float:
    """V(ξ) = e_kᵀ M(ξ)⁻¹ e_k, the variance of the last coefficient in units of σ²/n.

    This is what Section 3 minimises; see notebook 00. Unlike inverting `information`,
    it keeps its digits at a high degree and on any interval.

    Example:
        >>> import lofnb as lof
        >>> round(lof.variance(lof.chebyshev_design(3, 0.5), lof.polynomial(k=3)), 4)
        5.4545
    """
    check_pair(design, model)
    if design.continuous_mass:
        whole = working_basis(model)
        root = measure_of(design).root(whole)
        transform = whole.transform()
    else:  # Then the model is needed only at the atoms.
        at_atoms = data_basis(model, design.points)
        root = triangle(at_atoms(design.points) * np.sqrt(design.masses)[:, None])
        transform = at_atoms.transform()
    scaled, lengths = unit_columns(root)
    inverse, _ = inverse_root(scaled)
    with localcontext(WIDE):
        # M = rootᵀ·root, and the root is triangular. So the last entry of M⁻¹ is the
        # square of the last entry of the root's inverse. The transform is triangular
        # too, and takes that from the working basis to the model's own.
        deviation = transform[-1, -1] * Decimal(inverse[-1, -1] / lengths[-1])
        V = float(deviation**2)
    if not 0 < V < np.inf:
        raise ValueError(
            "the variance V(ξ) is too large or too small for floating point on "
            f"{model.interval}: measure x in other units"
        )
    return V
