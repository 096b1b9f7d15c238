"""Section 2: the lack of fit B(g, ξ), and the LOF-efficiency of a design."""

from functools import partial

import numpy as np

from .._numerics import checks as check
from .._numerics.checks import EPS, Array, Function
from .._numerics.matrices import column_space, project_out
from .._numerics.panels import partition
from .designs import Design, check_design, check_pair, floor_height, measure_of
from .machinery.working_bases import data_basis, working_basis
from .models import Model, scatter_at
from .weights import WeightLike, resolve

IN_MODEL = 100 * EPS  # A residual below this share of g is rounding error.


def model_space(model: Model, x: Array, weights: Array) -> Array:
    """Orthonormal columns that span the regressors at x, times √weight over scatter."""
    rows = data_basis(model, x)(x)
    return column_space(rows * np.sqrt(weights)[:, None])


def residual(g: Function, design: Design, model: Model) -> tuple[Array, Array, Array]:
    """Nodes and weights for ∫ · dξ, and there the part of g that the model cannot fit.

    That part is divided by the model's scatter.
    """
    check_pair(design, model)
    truth = partial(check.evaluate, "g", g)
    if design.continuous_mass:
        basis = working_basis(model)
        edges = partition("g", truth, design.interval)
        x, weights = measure_of(design).rule(basis.degree, basis.edges, edges)
    else:
        x, weights = design.points, design.masses

    target = truth(x) / scatter_at(model, x) * np.sqrt(weights)
    left = project_out(model_space(model, x, weights), target)
    if np.linalg.norm(left) <= IN_MODEL * np.linalg.norm(target):
        return x, weights, np.zeros_like(x)
    return x, weights, left / np.sqrt(weights)


def lack_of_fit(g: Function, design: Design, model: Model, sigma: float = 1) -> float:
    """B(g, ξ) of Section 2.1: the least value over θ of ∫ (g − fᵀθ)² dξ, over σ².

    With a scatter, g − fᵀθ is divided by it. Notebook 01 introduces B.

    Args:
        g: The true regression function. It may jump.
        design: The design ξ.
        model: The model that is fitted.
        sigma: The standard deviation of one observation, where the scatter is 1.

    Example:
        >>> import lofnb as lof
        >>> design = lof.Design([-1, 0, 1], [0.25, 0.5, 0.25])
        >>> round(lof.lack_of_fit(lambda x: x**2, design, lof.polynomial(k=2)), 6)
        0.25
    """
    sigma = check.positive("sigma", sigma)
    _, weights, left = residual(g, design, model)
    return float(weights @ (left / sigma) ** 2)


def lof_efficiency(design: Design, weight: WeightLike = None) -> float:
    """The LOF-efficiency by Corollary 2.3: the largest r with r·v·λ̃ ≤ ξ.

    Notebook 02 proves the corollary.

    Args:
        design: The design ξ.
        weight: The weight v: None (uniform), "arcsine", a function of x or a Weight.

    Example:
        >>> import lofnb as lof
        >>> tilted = lof.Design([], [], density=lambda x: 1 + x / 2)
        >>> round(lof.lof_efficiency(tilted), 6)
        0.5
    """
    check_design(design)
    return floor_height(design, resolve(weight, design.interval))
