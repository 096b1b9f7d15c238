"""Theorem 3.2 in exact arithmetic, with SymPy. Write a weight in the symbol `x`.

These functions work on [−1, 1] alone. If a weight v is written for the interval (a, b),
give them `v.subs(x, a + (b - a) * (x + 1) / 2)`. That leaves α₀ and the masses as they
are on (a, b).
"""

from typing import Any

import numpy as np
import sympy as sp

from ._numerics import checks as check
from ._theory.weights import resolve

__all__ = ["alpha0", "masses", "x"]

#: The variable of a weight, on [−1, 1].
x = sp.Symbol("x", real=True)

_MAX_K = 20
_AGREEMENT = 1e-8  # With quadrature, which is good to 1e-10.
_DIGITS = 50  # Two exact values are compared to this many digits.
_ROUNDED_ALPHA0 = 1 + 1e-14  # r may pass α₀ by this factor, as a float of it does.
_KINKED = (sp.Abs, sp.Max, sp.Min, sp.Heaviside, sp.sign)


def _expression(name: str, value: Any) -> sp.Expr:
    """The value in SymPy, with each float read as the decimal that it shows."""
    try:
        result = sp.sympify(value, strict=True)
    except sp.SympifyError:
        result = None
    if not isinstance(result, sp.Expr) or result.has(sp.nan):
        raise ValueError(f"{name} = {value!r}: give a number or a SymPy expression")
    fractions = {number: sp.Rational(str(number)) for number in result.atoms(sp.Float)}
    return result.xreplace(fractions)


def _moments(count: int, v: Any) -> list[sp.Expr]:
    """∫ T_j v dλ̃ for j < count, with v scaled to meet (2.2)."""
    v = _expression("v", v)
    if v.free_symbols - {x}:
        raise ValueError(f"v = {v}: write the weight in exact.x alone")
    by_quadrature = resolve(v, (-1.0, 1.0), "v").moments(count)

    pieces = v.rewrite(sp.Piecewise) if v.has(*_KINKED) else v
    powers = [sp.integrate(x**j * pieces, (x, -1, 1)) for j in range(count)]
    moments = []
    for j in range(count):
        coefficients = sp.chebyshevt_poly(j, x, polys=True).all_coeffs()[::-1]
        integral = sum(c * power for c, power in zip(coefficients, powers))
        moments.append(sp.expand(integral / powers[0]))

    # SymPy's integrator can give up or take a wrong branch, so quadrature decides.
    gave_up = any(moment.has(sp.Integral) for moment in moments)
    if not gave_up:
        values = [complex(moment) for moment in moments]
        if np.allclose(values, by_quadrature, rtol=0, atol=_AGREEMENT):
            return moments
    raise ValueError(
        f"v = {v}: SymPy found no closed form for its moments; "
        "use lofnb.alpha0 or chebyshev_design"
    )


def _cosine(multiple: int, n: int) -> sp.Expr:
    """cos(multiple·π/n), with the angle folded into [0, π] so that equal ones match."""
    folded = abs((multiple + n) % (2 * n) - n)
    return sp.cos(sp.pi * folded / n)


def _loads(k: int, v: Any) -> list[sp.Expr]:
    """(k − 1)·q_i/ν_i for i = 0, …, k − 1."""
    n = check.integer("k", k, 2, _MAX_K) - 1
    moments = _moments(2 * n, v)
    loads = []
    for i in range(n + 1):
        terms = [_cosine(j * (n - i), n) * moment for j, moment in enumerate(moments)]
        loads.append(sp.expand(sum(terms)))
    return loads


def _bound(loads: list[sp.Expr]) -> sp.Expr:
    heaviest = max(loads, key=lambda load: sp.re(load.evalf(_DIGITS)))
    return sp.expand(sp.radsimp(1 / heaviest))


def alpha0(k: int, v: Any = 1) -> sp.Expr:
    """α₀ of (3.2), exactly. Notebook 05 sets it beside Table 1.

    Args:
        k: The number of parameters, from 2 to 20.
        v: The weight on [−1, 1], an expression in `exact.x`. It is scaled to meet
            (2.2).

    Example:
        >>> from lofnb import exact
        >>> exact.alpha0(5)
        105/136
    """
    return _bound(_loads(k, v))


def masses(k: int, r: Any, v: Any = 1) -> list[sp.Expr]:
    """The masses p_0, …, p_(k−1) of Theorem 3.2 from left to right, exactly.

    They sum to 1 − r. Notebook 04 derives them.

    Args:
        k: The number of parameters, from 2 to 20.
        r: A number from 0 to α₀, or a symbol.
        v: The weight on [−1, 1], an expression in `exact.x`. It is scaled to meet
            (2.2).

    Example:
        >>> import sympy as sp
        >>> from lofnb import exact
        >>> exact.masses(3, sp.Symbol("r"))
        [1/4 - r/6, 1/2 - 2*r/3, 1/4 - r/6]
    """
    share = _expression("r", r)
    loads = _loads(k, v)
    if share.is_number:
        bound = _bound(loads)
        if check.share(share) > float(bound) * _ROUNDED_ALPHA0:
            raise ValueError(
                f"r = {r} is past α₀ = {bound} ≈ {float(bound):.7f}: "
                "take r ≤ alpha0, or a symbol"
            )
    result = []
    for i, load in enumerate(loads):
        nu = sp.S.Half if i in (0, k - 1) else sp.S.One
        mass = sp.expand(nu * (1 - share * load) / (k - 1))
        # At r = α₀, or at its rounded value, what is left of the vanishing mass is 0.
        vanished = mass.is_number and sp.re(mass.evalf(_DIGITS, chop=True)) <= 0
        result.append(sp.S.Zero if vanished else mass)
    return result
