"""The paper's problem, as the solver and the certificate both take it.

`pose` in `certificates.py` makes one from a user's arguments.
"""

from dataclasses import dataclass

from ..._numerics.checks import Array
from ..._numerics.panel_basis import IntervalBasis
from ..sensitivity import Assessment, Criterion
from .measures import Density, Measure


@dataclass(frozen=True, eq=False)
class Problem:
    """A criterion to optimise over the class Υ_v[r], in a model's working basis.

    Attributes:
        basis: The working basis.
        criterion: The criterion in that basis.
        r: The share of the floor.
        v: Its shape.
        floor_root: The triangular root of M(v·λ̃).
    """

    basis: IntervalBasis
    criterion: Criterion
    r: float
    v: Density
    floor_root: Array

    def assess(self, measure: Measure) -> Assessment:
        """The criterion's value and the sensitivity d for a design."""
        known_root = self.floor_root if measure.shape is self.v else None
        return Assessment(measure.root(self.basis, known_root), self.criterion)
