"""One Newton step for the atoms' shares and positions together.

The unknowns are the change in each atom's share, and then share × displacement for
each atom that may move. M is linear in these, apart from a term in the displacement's
square. Taking that term's absolute value keeps the Hessian definite.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..._numerics.checks import Array
from ..._numerics.matrices import triangle
from ..sensitivity import Assessment
from .problem import Problem

FLATTEST_PEAK = 1e-9  # The least curvature, per squared spacing, that d is given.
RIDGE = 1e-13  # A curvature is raised by this share, so that a step is always unique.
WEAKEST_SHARE = 1e-14  # The least curvature for a share, relative to the greatest.
NOT_ZERO = 1e-200  # The least for a position.


class Atoms(NamedTuple):
    """Points, their shares of the free mass 1 − r, and what they are worth.

    Attributes:
        x: The points.
        shares: Their shares, which sum to 1.
        rows: The working basis at the points.
        assessment: The criterion at the floor and the atoms together.
    """

    x: Array
    shares: Array
    rows: Array
    assessment: Assessment


def place(problem: Problem, x: Array, shares: Array) -> Atoms:
    """Put atoms on the problem's floor, and assess the design."""
    shares = shares / shares.sum()
    rows = problem.basis(x)
    masses = (1 - problem.r) * shares
    from_atoms = rows * np.sqrt(masses)[:, None]
    from_floor = problem.r**0.5 * problem.floor_root
    root = triangle(np.concatenate([from_atoms, from_floor]))
    return Atoms(x, shares, rows, Assessment(root, problem.criterion))


class Quadratic(NamedTuple):
    """The second-order picture of log φ_p around some atoms.

    Attributes:
        gradient: For a share it is d at the atom less its mean, for a position d′.
        hessian: The negated second derivatives, which are positive semidefinite.
        movable: The indices of the atoms that may move.
        error: How far the atoms are from standing on level peaks, relative to d.
    """

    gradient: Array
    hessian: Array
    movable: Array
    error: float


def _outer(left: Array, right: Array) -> Array:
    """The outer product of each pair of rows."""
    return left[:, :, None] * right[:, None, :]


def quadratic(problem: Problem, atoms: Atoms) -> Quadratic:
    """The picture around these atoms. An empty one gets its share before it moves."""
    assessment = atoms.assessment
    count = atoms.x.size
    s = assessment.shares.size
    first, second, smooth = problem.basis.derivatives(atoms.x, atoms.rows)
    movable = (smooth & (atoms.shares > 0)).nonzero()[0]

    # The basis and its derivatives, in the frame. There only M's first s rows matter.
    f = atoms.rows @ assessment.frame
    f0 = f[movable]
    f1 = first[movable] @ assessment.frame
    f2 = second[movable] @ assessment.frame[:, :s]
    by_moving = _outer(f1[:, :s], f0) + _outer(f0[:, :s], f1)
    changes = np.concatenate([_outer(f[:, :s], f), by_moving])  # In M, by each unknown.
    bends = 2 * np.abs((f1[:, :s] ** 2 + f0[:, :s] * f2) @ assessment.shares)  # |d″|

    gradient = changes.diagonal(axis1=1, axis2=2) @ assessment.shares
    weighted = (changes * np.sqrt(assessment.curvature())).reshape(len(changes), -1)
    hessian = weighted @ weighted.T + assessment.p * gradient[:, None] * gradient
    hessian *= 1 - problem.r
    positions = np.arange(count, len(hessian))
    hessian[positions, positions] += bends / atoms.shares[movable]

    mean_height = atoms.shares @ gradient[:count]
    gradient[:count] -= mean_height

    # Two things are left to mend: uneven heights, and atoms beside their peaks.
    uneven = np.abs(gradient[:count]).max()
    spacing = problem.basis.spacing(atoms.x[movable])
    least_bends = FLATTEST_PEAK * mean_height / spacing**2
    climbs = gradient[count:] ** 2 / (bends + least_bends)
    beside = np.sqrt(climbs.sum() * mean_height)
    return Quadratic(gradient, hessian, movable, (uneven + beside) / mean_height)


def newton_step(picture: Quadratic, shares: Array, droppable: Array) -> Array:
    """The step to the top of the picture, at constant mass.

    A droppable atom that it would overdraw is emptied instead.
    """
    gradient, hessian, movable, _ = picture
    count = shares.size
    is_share = np.arange(gradient.size) < count
    least = WEAKEST_SHARE * hessian.diagonal()[:count].max() * is_share + NOT_ZERO

    # The last row and column are Lagrange's, for shares that keep their total.
    system = np.zeros((gradient.size + 1, gradient.size + 1))
    system[:-1, :-1] = hessian + np.diag(RIDGE * (hessian.diagonal() + least))
    system[-1, :-1] = system[:-1, -1] = is_share

    emptied = np.zeros(count, dtype=bool)
    while True:
        step = np.concatenate([-shares * emptied, np.zeros(movable.size + 1)])
        slopes = np.append(gradient, 0) - system @ step
        free = np.concatenate([~emptied, ~emptied[movable], [True]]).nonzero()[0]
        step[free] = lapack.dgesv(system[free[:, None], free], slopes[free])[2]
        overdrawn = droppable & (shares + step[:count] < 0)
        if not overdrawn.any():
            return step[:-1]
        emptied |= overdrawn
