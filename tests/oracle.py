"""Optimal designs by another route: convex programming on a grid, with cvxpy.

Nothing here calls lofnb. The interval is [−1, 1] and v ≡ 1.
"""

import os
from importlib.util import find_spec

import numpy as np
import pytest
from numpy.polynomial import chebyshev, legendre


def load_cvxpy():
    """cvxpy. Without it the test that asks is skipped, but in CI it fails."""
    if not find_spec("cvxpy") and not os.environ.get("CI"):
        pytest.skip(
            "cvxpy, the second solver that this test compares with, is not installed: "
            "it is in the extra `oracle`, and may have no wheel for a new Python"
        )
    import cvxpy

    return cvxpy


def uniform_root(k):
    """R with RᵀR the uniform design's information matrix in the Chebyshev basis."""
    x, w = legendre.leggauss(k)
    return np.linalg.qr(
        chebyshev.chebvander(x, k - 1) * np.sqrt(w / 2)[:, None], mode="r"
    )


def ek_on_grid(k, r, size=4001):
    """The e_k-optimum on a grid: (grid, masses, information, Clarabel's seconds).

    Minimises r∫P² dλ̃ + (1 − r) max P² over P = T_(k−1) + lower terms; the masses
    are the multipliers. This has k unknowns, where a programme in the masses would have
    one for each grid point.
    """
    cp = load_cvxpy()
    grid = np.linspace(-1, 1, size)
    basis = chebyshev.chebvander(grid, k - 1)
    root = uniform_root(k)
    lower = cp.Variable(k - 1)
    top = cp.Variable()
    values = basis[:, :-1] @ lower + basis[:, -1]
    limits = [values <= top, -values <= top]
    objective = r * cp.sum_squares(root[:, :-1] @ lower + root[:, -1]) + (
        1 - r
    ) * cp.square(top)
    problem = cp.Problem(cp.Minimize(objective), limits)
    problem.solve(solver=cp.CLARABEL)
    masses = np.maximum(limits[0].dual_value + limits[1].dual_value, 0)
    return (
        grid,
        (1 - r) * masses / masses.sum(),
        problem.value / 4 ** (k - 2),
        problem.solver_stats.solve_time,
    )


def best_on_grid(regressors, r, criterion, size=201):
    """The best det(M)^(1/k) ("D") or trace(M⁻¹) ("A") with atoms on a grid."""
    cp = load_cvxpy()
    x, w = legendre.leggauss(60)
    floor = regressors(x).T @ (regressors(x) * w[:, None] / 2)
    rows = regressors(np.linspace(-1, 1, size))
    masses = cp.Variable(size, nonneg=True)
    matrix = r * floor + rows.T @ cp.diag(masses) @ rows
    goal = (
        cp.Maximize(cp.log_det(matrix))
        if criterion == "D"
        else cp.Minimize(cp.tr_inv(matrix))
    )
    value = cp.Problem(goal, [cp.sum(masses) == 1 - r]).solve(solver=cp.CLARABEL)
    return np.exp(value / rows.shape[1]) if criterion == "D" else value
