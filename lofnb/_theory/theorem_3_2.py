"""Theorem 3.2's explicit design and its bound α₀ on r; and beyond the paper, α₁.

In the symbols of notebook 04, for i = 0, …, k − 1:

    x_i = cos φ_i,  φ_i = π·(k − 1 − i)/(k − 1)    the Chebyshev points
    p*_i = ν_i/(k − 1)                             the classical masses
    m_j = ∫ T_j(x) v(x) dx                         the weight's integrals
    q_i = (p*_i/2)·Σ_j m_j cos jφ_i                the imitation of the floor
    p_i = p*_i − r·q_i                             the masses above the floor
"""

import numpy as np
from numpy.polynomial import Legendre
from scipy.optimize import brentq

from .._numerics import checks as check
from .._numerics.checks import Array, Interval
from .._numerics.intervals import chebyshev_points
from .designs import Design, with_floor
from .machinery.measures import Density
from .models import MAX_K
from .weights import WeightLike, resolve

MAX_K_NAMED_WEIGHT = 1_000_000
MAX_K_FUNCTION = 10_000  # Its moments take quadrature, at a cost of k².
# In terms of p_i/p*_i, the share of its classical mass that an atom keeps:
PAST_ALPHA0 = -1e-11  # below this it is negative beyond the error of the moments,
VANISHED = 1e-12  # and below this it is gone.


def _checked_k(k: int, weight: WeightLike) -> int:
    is_named = weight is None or isinstance(weight, str)
    return check.integer("k", k, 2, MAX_K_NAMED_WEIGHT if is_named else MAX_K_FUNCTION)


def _q_over_p_star(k: int, v: Density) -> Array:
    """q_i/p*_i = ½·Σ m_j cos jφ_i for each atom, summed over j = 0, …, 2k − 3."""
    m = 2 * v.moments(2 * k - 2)  # The moments are against dλ̃ = dx/2.
    # The φ_i are the multiples of 2π/(2k − 2), from π down to 0. So the k sums are the
    # real part of the discrete Fourier transform of m, read backwards.
    return np.fft.rfft(m).real[::-1] / 2


def _alpha0(q_over_p_star: Array) -> float:
    """(3.2): the least p*_i/q_i with q_i > 0. Only rounding could take it past 1."""
    return min(1 / float(q_over_p_star.max()), 1.0)


def alpha0(k: int, weight: WeightLike = None, interval: Interval = (-1, 1)) -> float:
    """α₀ of (3.2): the largest r for which Theorem 3.2 gives a design.

    Notebook 05 reproduces Table 1 with it.

    Args:
        k: The number of parameters, from 2 to 1,000,000 (10,000 if the weight is a
            function).
        weight: The weight v: None (uniform), "arcsine", a function of x on the
            interval, a SymPy expression or a Weight.
        interval: The experimental region (a, b). Give it whenever the weight is written
            in your own units.

    Example:
        >>> import lofnb as lof
        >>> round(lof.alpha0(5), 4)
        0.7721
        >>> round(lof.alpha0(4, lambda x: x**2, interval=(0, 10)), 4)
        0.5932
    """
    k = _checked_k(k, weight)
    return _alpha0(_q_over_p_star(k, resolve(weight, check.interval(interval))))


def chebyshev_design(
    k: int, r: float, weight: WeightLike = None, interval: Interval = (-1, 1)
) -> Design:
    """The e_k-optimal design of Theorem 3.2: a floor, and atoms at Chebyshev's points.

    Notebook 04 builds it step by step.

    Args:
        k: The number of parameters, within the limits of `alpha0`.
        r: The share of the floor, from 0 to α₀.
        weight: The weight v on the interval, in any form that `alpha0` takes.
        interval: The experimental region (a, b).

    Example:
        >>> import lofnb as lof
        >>> lof.chebyshev_design(k=3, r=0.3).masses
        array([0.2, 0.3, 0.2])
    """
    k = _checked_k(k, weight)
    r = check.share(r)
    v = resolve(weight, check.interval(interval))
    q_over_p_star = _q_over_p_star(k, v)
    p_over_p_star = 1 - r * q_over_p_star
    if p_over_p_star.min() < PAST_ALPHA0:
        # Round down, so that the bound can be typed in as it is shown.
        bound = np.floor(_alpha0(q_over_p_star) * (1 + VANISHED) * 1e10) / 1e10
        raise ValueError(
            f"r = {r!r} is past α₀ = {bound:.10g} for k = {k}, where Theorem 3.2 gives "
            f"a negative mass: take r ≤ alpha0({k}, weight, interval={v.interval}), "
            "or use optimal_design"
        )
    p_over_p_star[p_over_p_star < VANISHED] = 0
    if not p_over_p_star.any():
        return with_floor(1.0, v)
    nu = np.concatenate([[1 / 2], np.ones(k - 2), [1 / 2]])
    p = nu * p_over_p_star
    p *= (1 - r) / p.sum()  # This is 1/(k − 1), but leaves no rounding in the total.
    return with_floor(r, v, chebyshev_points(k, v.interval), p)


def alpha1(k: int) -> float:
    """α₁: the smallest r from which only the two ends carry atoms, for e_k and v ≡ 1.

    The paper mentions a bound α₁, but leaves it to another work and gives no value.
    Notebook 15 shows that with atoms at the ends alone, e_kᵀM⁻¹f is a multiple of
    G = L − (s/2)·(1 − x²)·L″, where s = (1 − r)/r and L is Legendre's polynomial of
    degree k − 1. G is 1 at x = 1, so α₁ is where the highest inner peak of G² reaches
    that height. A straight line never has inner atoms: alpha1(2) is 0.

    The value is the same on every interval, but it is for the uniform weight alone.

    Args:
        k: The number of parameters, from 2 to 200.

    Example:
        >>> import lofnb as lof
        >>> round(lof.alpha1(5), 4)
        0.8877
    """
    n = check.integer("k", k, 2, MAX_K) - 1
    if n == 1:
        return 0.0
    legendre = Legendre.basis(n)
    lower_slope = Legendre.basis(n - 1).deriv()

    def excess(s: float) -> float:
        # With L_n for the degree n, (1 − x²)·L_n″ = 2·L_(n−1)′ − n(n − 1)·L_n.
        G = (1 + s * n * (n - 1) / 2) * legendre - s * lower_slope
        turning_points = G.deriv().roots().real
        return float(np.abs(G(turning_points)).max() - 1)

    s = brentq(excess, 0, 1, xtol=check.EPS / 2)
    return 1 / (1 + s)
