"""The loop of notebook 09: polish the atoms, prune them, and check for higher peaks.

Begin near the foot of the file, with `search`.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..._numerics.checks import Array
from ..sensitivity import SingularError
from .newton import Atoms, Quadratic, newton_step, place, quadratic
from .problem import Problem

VANISHED = 1e-12  # An atom with less than this share of the free mass is dropped.
MET = 1e-5  # Atoms closer than this share of the basis's spacing are merged.

MOST_STEPS = 60  # And one more for each atom, since a step may only drop that atom.
HALVINGS = 40  # They shorten a step to 1e-12 of its length.
EMPTY = 1e-300  # Stands in for a share of 0 as a divisor.
NOISE_MARGIN = 4  # Rounding error is estimated roughly, so allow a few times as much.

# Stopping rules, in terms of `Quadratic.error`.
SOLVED = 1e-13  # Rounding error.
# Near the optimum each step squares the error. So once it falls from above FAR to
# below NEAR in one step, the next step reaches rounding error.
FAR = 1e-5
NEAR = 3e-8

MOST_ROUNDS = 100
LEVEL = 1e-12  # A peak that tops the atoms by less than this share is level with them.
LEVEL_NOISE = 10  # So is one within this multiple of the basis's rounding error.
PATIENCE = 20  # The search gives up after so many rounds that do not halve the excess.


def prune(problem: Problem, x: Array, shares: Array) -> tuple[Array, Array]:
    """Sort the atoms, drop those that have vanished, and merge those that have met."""
    order = x.argsort()
    kept = order[shares[order] > VANISHED]
    x = x[kept].clip(*problem.basis.interval)
    shares = shares[kept]

    apart = x[1:] - x[:-1] > MET * problem.basis.spacing(x[1:])
    if apart.all():  # The usual case, and worth a shortcut.
        return x, shares
    group = np.append(0, apart.cumsum())
    totals = np.bincount(group, shares)
    # Centres of mass, measured so that a lone atom stays exactly on its kink or end.
    lasts = x[np.append(apart, True)]
    return lasts - np.bincount(group, shares * (lasts[group] - x)) / totals, totals


def _steps(picture: Quadratic, shares: Array) -> Iterator[Array]:
    """Steps to try. The first may drop many atoms at once, which pays at a large k."""
    yield newton_step(picture, shares, droppable=shares >= 0)

    # Then go only as far as the first share that runs out, and ever less far.
    step = newton_step(picture, shares, droppable=shares == 0)
    overdrafts = -step[: shares.size] / np.maximum(shares, EMPTY)
    length = 1 / max(1, overdrafts.max())
    for halvings in range(HALVINGS):
        yield step * length / 2**halvings


def _advance(problem: Problem, atoms: Atoms, picture: Quadratic, noise: float) -> Atoms:
    """The atoms after the first step that loses no more than noise, if there is one."""
    count = atoms.x.size
    for step in _steps(picture, atoms.shares):
        x = atoms.x.copy()
        x[picture.movable] += step[count:] / atoms.shares[picture.movable]
        with suppress(SingularError):
            trial = place(problem, *prune(problem, x, atoms.shares + step[:count]))
            if trial.assessment.value - atoms.assessment.value > -noise:
                return trial
    return atoms


def polish(problem: Problem, atoms: Atoms) -> Atoms:
    """Adjust shares and positions by Newton steps, for as long as that helps."""
    last_error = np.inf
    for _ in range(MOST_STEPS + atoms.x.size):
        picture = quadratic(problem, atoms)
        if picture.error < SOLVED:
            break
        value = atoms.assessment.value
        magnification = atoms.assessment.condition + problem.basis.k + abs(value)
        noise = NOISE_MARGIN * problem.basis.noise * magnification  # In the value.
        better = _advance(problem, atoms, picture, noise)

        is_idle = better.assessment.value - value < noise
        is_stuck = better.x.size == atoms.x.size and picture.error > last_error / 2
        is_solved = picture.error < NEAR and FAR < last_error < 1
        atoms = better
        last_error = picture.error
        if is_solved or (is_idle and is_stuck):
            break
    return atoms


def check(problem: Problem, atoms: Atoms) -> tuple[float, Array]:
    """By what share the highest peak of d tops the atoms, and where to add some."""
    at_atoms = atoms.assessment.sensitivity(atoms.rows)
    peaks, heights = problem.basis.peaks(atoms.assessment.factor)
    excess = heights.max() / (atoms.shares @ at_atoms) - 1
    halfway_up = (at_atoms.max() + heights.max()) / 2
    return excess, peaks[heights > halfway_up]


def search(problem: Problem, x: Array, shares: Array) -> Atoms:
    """The best atoms found from a start. Only the certificate can say how good."""
    least_excess = np.inf
    slow_rounds = 0
    for _ in range(MOST_ROUNDS):
        atoms = polish(problem, place(problem, x, shares))  # It prunes as it goes.
        excess, peaks = check(problem, atoms)

        slow_rounds = 0 if excess < least_excess / 2 else slow_rounds + 1
        least_excess = min(excess, least_excess)
        is_level = excess < LEVEL + LEVEL_NOISE * problem.basis.noise
        if is_level or slow_rounds > PATIENCE:
            break
        new = np.setdiff1d(peaks, atoms.x)  # Each gets an empty atom.
        x = np.append(atoms.x, new)
        shares = np.append(atoms.shares, np.zeros(new.size))
    return atoms


def descend(problem: Problem, floors: list[float]) -> Iterator[Atoms]:
    """The best atoms above each floor in turn, each search starting from the last."""
    x = problem.basis.start()
    shares = np.ones(x.size)
    shares[[0, -1]] = 0.5  # For a polynomial, this is the Kiefer–Wolfowitz design.
    for r in floors:
        atoms = search(replace(problem, r=r), x, shares)
        yield atoms
        x, shares = atoms.x, atoms.shares
