"""Certified optimal designs, and efficiencies against the classical one.

This goes beyond the paper, which finds only the e_k-optimum of a polynomial, and only
up to α₀. Here `machinery/search.py` proposes a design, by the loop of notebook 09, and
the paper's Theorem A.1 decides whether it is optimal.
"""

from dataclasses import replace

import numpy as np

from .._numerics import checks as check
from .._numerics.bases import PolynomialBasis
from .certificates import certificate, pose
from .criteria import Phi
from .designs import Design, check_pair, measure_of, with_floor
from .machinery.newton import Atoms
from .machinery.problem import Problem
from .machinery.search import descend
from .machinery.working_bases import refuse_jumps
from .models import Model
from .sensitivity import SingularError
from .weights import WeightLike

# The gap that a result must be certified to. Finite differences cost two digits.
POLYNOMIAL_GAP = 1e-10
GENERAL_GAP = 1e-8
# Condition numbers of M's root. A failure past the first is put down to a singular
# optimum. Past the second, a design without a floor only imitates a singular one.
SUSPECT_CONDITION = 1e4
SINGULAR_CONDITION = 1e5
STAGES = 0.5 * 0.1 ** np.arange(10)  # Floors on the way down to a difficult r.
CENTRE_ROUNDING = 1e-15  # An atom this near the centre is put on it: 0, not 4e-17.
# Floors through which `efficiency` approaches a singular classical optimum.
NEARLY_CLASSICAL = (0.0, 1e-9, 1e-6)


def _as_design(problem: Problem, atoms: Atoms) -> Design:
    a, b = problem.basis.interval
    centre = (a + b) / 2
    x = np.where(np.abs(atoms.x - centre) < CENTRE_ROUNDING * (b - a), centre, atoms.x)
    return with_floor(problem.r, problem.v, x, (1 - problem.r) * atoms.shares)


def _singular_optimum(r: float) -> SingularError:
    if r == 0:
        advice = "take r > 0, such as r = 0.01"
    else:
        advice = "take a larger r, or a weight with wider support"
    return SingularError(
        f"the optimal design at r = {r!r} is singular, or too nearly so to certify: "
        f"{advice}"
    )


def solve(problem: Problem) -> Design:
    """The optimum, once it has passed the certificate."""
    r = problem.r
    if r == 1:
        design = with_floor(r, problem.v)
        certificate(design, problem)  # Refuses a singular floor.
        return design

    is_polynomial = isinstance(problem.basis, PolynomialBasis)
    wanted = POLYNOMIAL_GAP if is_polynomial else GENERAL_GAP
    gap = np.inf
    # If the direct search fails, lower the floor by stages. That keeps the way clear
    # of singular designs.
    for floors in ([r], [*STAGES[r < STAGES], r]):
        try:
            path = list(descend(problem, floors))
            design = _as_design(problem, path[-1])
            gap = 1 - certificate(design, problem).efficiency_bound
        except SingularError:
            looks_singular = True
            continue
        conditions = [atoms.assessment.condition for atoms in path]
        is_imitation = r == 0 and conditions[-1] > SINGULAR_CONDITION
        if gap < wanted and not is_imitation:
            return design
        looks_singular = max(conditions) > SUSPECT_CONDITION

    if looks_singular:
        raise _singular_optimum(r)
    raise ValueError(
        f"no design could be certified at r = {r!r}: the gap stopped at {gap:.1e}, "
        f"above {wanted:.0e}. Rounding error is the usual cause: centre and rescale "
        f"the interval {problem.basis.interval}, or take a larger r"
    )


def optimal_design(
    model: Model, r: float, criterion: str | Phi = "ek", weight: WeightLike = None
) -> Design:
    """The optimal design in Υ_v[r], or one of them if there are several.

    Notebook 09 explains the search. The result has passed `certify` (Theorem A.1)
    with a gap under 1e-10 for a polynomial with one variance, and under 1e-8 for
    another model. Otherwise a ValueError says why not: a SingularError if the optimum
    is singular.

    Args:
        model: The regression model. A polynomial may have up to k = 200 parameters.
        r: The share of the floor, anywhere in [0, 1].
        criterion: "ek" (the last coefficient), "D", "A", "I" (the average variance of
            the fitted curve over the interval) or a Phi.
        weight: The weight v: None (uniform), "arcsine", a function of x or a Weight.

    Example:
        >>> import lofnb as lof
        >>> lof.optimal_design(lof.polynomial(k=5), r=0.8).points.round(4)
        array([-1.    , -0.7053,  0.7053,  1.    ])
    """
    check.instance("model", model, Model)
    refuse_jumps(model)
    return solve(pose(model, r, criterion, weight))


def efficiency(design: Design, model: Model, criterion: str | Phi = "ek") -> float:
    """The design's criterion value over that of the classical optimum (r = 0).

    Notebook 00 introduces it. An efficiency of 1/2 means that twice the runs are needed
    for the same precision. A singular classical optimum is approached through a floor
    of at most 1e-6, which then bounds the relative error.

    Args:
        design: The design ξ.
        model: The regression model, on the same interval.
        criterion: As in `optimal_design`.

    Example:
        >>> import lofnb as lof
        >>> round(lof.efficiency(lof.chebyshev_design(3, 0.5), lof.polynomial(k=3)), 4)
        0.7333
    """
    check_pair(design, model)
    problem = pose(model, 0, criterion, None)
    value = problem.assess(measure_of(design)).value
    for r in NEARLY_CLASSICAL:
        try:
            best = measure_of(solve(replace(problem, r=r)))
        except ValueError as error:
            failure = error
        else:
            return min(float(np.exp(value - problem.assess(best).value)), 1.0)
    refuse_jumps(model)
    raise failure
