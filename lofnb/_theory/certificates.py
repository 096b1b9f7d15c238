"""Theorems 3.1 and A.1 as a certificate: a bound on a design's efficiency in Υ_v[r].

The paper's theorems say only whether a design is optimal. The bound, for one that is
not, is derived in notebook 03. `sensitivity.py` has the function d behind it.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .._display.tables import Shown, Table
from .._numerics import checks as check
from .._numerics.bases import PolynomialBasis
from .criteria import Phi, in_working_basis
from .designs import Design, check_pair, floor_height, measure_of, with_floor
from .machinery.problem import Problem
from .machinery.working_bases import working_basis
from .models import Model
from .weights import WeightLike, resolve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OPTIMAL_GAP = 1e-8  # Ten times the error in the floor, below.
# A floor may fall short of r by this share, since integrals are good to 1e-10,
FLOOR_ERROR = 1e-9
# and by this much outright, which is the rounding error of 1 − Σ masses.
FLOOR_ROUNDING = 1e-15


def certify(
    design: Design,
    model: Model,
    r: float,
    criterion: str | Phi = "ek",
    weight: WeightLike = None,
) -> "Certificate":
    """Decide whether a design is optimal in Υ_v[r], by Theorems 3.1 and A.1.

    Its efficiency there is at least 1 / (r ∫ d v dλ̃ + (1 − r) max d), with the maximum
    over the whole interval. Notebook 03 derives the bound.

    Args:
        design: The design ξ. Its information matrix must be regular.
        model: The regression model, on the same interval.
        r: The LOF-efficiency that the class guarantees, in [0, 1].
        criterion: "ek" (the last coefficient), "D", "A", "I" (the average variance of
            the fitted curve) or a Phi.
        weight: The weight v: None (uniform), "arcsine", a function of x or a Weight.

    Example:
        >>> import lofnb as lof
        >>> mixture = lof.Design([-1, 0, 1], [1 / 8, 1 / 4, 1 / 8], "uniform")
        >>> found = lof.certify(mixture, lof.polynomial(k=3), r=0.5)
        >>> found.optimal, round(found.efficiency_bound, 2)
        (False, 0.81)
    """
    check_pair(design, model)
    return certificate(design, pose(model, r, criterion, weight))


def pose(model: Model, r: float, criterion: str | Phi, weight: WeightLike) -> Problem:
    """The problem that a user's arguments describe."""
    r = check.share(r)
    v = resolve(weight, model.interval)
    basis = working_basis(model)
    p_and_k = in_working_basis(criterion, model, basis)
    return Problem(basis, p_and_k, r, v, v.root(basis))


def certificate(design: Design, problem: Problem) -> "Certificate":
    """Theorem 3.1: ξ is optimal if it has the floor, and no rival can do better."""
    height = floor_height(design, problem.v)
    in_class = bool(height >= problem.r * (1 - FLOOR_ERROR) - FLOOR_ROUNDING)

    # Υ_v[1] holds one design. A polynomial's M is regular there, even if v has so
    # narrow a support that floating point cannot tell.
    is_only_member = in_class and problem.r == 1 and not design.points.size
    if is_only_member and isinstance(problem.basis, PolynomialBasis):
        bound = 1.0
    else:
        bound = _bound(design, problem)

    return Certificate(
        optimal=in_class and abs(bound - 1) <= OPTIMAL_GAP,
        in_class=in_class,
        efficiency_bound=min(bound, 1.0) if in_class else bound,
        _design=design,
        _problem=problem,
        _floor_height=height,
    )


def _bound(design: Design, problem: Problem) -> float:
    """V(η)/V(ξ) ≥ 1 / (r·d̄ + (1 − r)·max d) for every rival η in the class.

    The denominator is the most that ∫ d dη can be. It is 1 just when (3.1) holds: when
    all of ξ's own mass above the floor stands where d, and so P², is highest.
    """
    r = problem.r
    at_design = problem.assess(measure_of(design))
    # d̄ = ∫ d v dλ̃. As d is a quadratic form in f, any rows with the floor's information
    # matrix can stand in for the floor: here the k rows of that matrix's root.
    d_bar = at_design.sensitivity(problem.floor_root).sum()
    _, d_at_peaks = problem.basis.peaks(at_design.factor)  # The ends and roots of d′.
    return float(1 / (r * d_bar + (1 - r) * d_at_peaks.max()))


@dataclass(frozen=True, repr=False, eq=False)
class Certificate(Shown):
    """What `certify` found.

    Attributes:
        optimal: Whether the design is in the class and its bound is within 1e-8 of 1.
        in_class: Whether ξ ≥ r·v·λ̃, to a relative 1e-9.
        efficiency_bound: A lower bound on the design's criterion value over the best
            in the class. It can exceed 1 only for a design outside the class.
    """

    optimal: bool
    in_class: bool
    efficiency_bound: float
    _design: Design = field(kw_only=True)
    _problem: Problem = field(kw_only=True)
    _floor_height: float = field(kw_only=True)

    def sensitivity(self, x: Any) -> Any:
        """d(x) = f(x)ᵀ N f(x) of Theorem A.1, scaled to average 1 under the design."""
        points = check.floats("x", x)
        a, b = self._design.interval
        within = (points >= a) & (points <= b)
        if not within.all():
            raise ValueError(
                f"x = {points[~within][0]}: give points in the interval {(a, b)}"
            )
        basis = self._problem.basis
        for watch in basis.watches:
            watch.check("certificate")
        at_design = self._problem.assess(measure_of(self._design))
        return at_design.sensitivity(basis(points))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw d and the atoms, above the design's floor against the required one."""
        from .._display.design_figures import draw_certificate

        required_floor = with_floor(self._problem.r, self._problem.v)
        return draw_certificate(self, self._design, required_floor, ax)

    def _table(self) -> Table:
        header = ["in the class", "efficiency within it, at least", "optimal"]
        row = [self.in_class, self.efficiency_bound, self.optimal]
        caption = ""
        if not self.in_class:
            caption = (
                f"The design's floor is {self._floor_height:.10g}, "
                f"below the r = {self._problem.r:.10g} that was asked for"
            )
        return Table(header, [row], digits=6, caption=caption)
