"""A SymPy expression in one symbol, as the function of x that it stands for."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np


def as_function(name: str, value: Any) -> Any:
    """The function for a SymPy expression. Any other value comes back as it is."""
    # SymPy is slow to load, and whoever has an expression has loaded it already.
    sympy = sys.modules.get("sympy")
    if sympy is None or callable(value) or not isinstance(value, sympy.Basic):
        return value
    return _compiled(name, value)


@lru_cache
def _compiled(name: str, formula: Any) -> Callable[[Any], Any]:
    import sympy as sp

    symbols = sorted(formula.free_symbols, key=str)
    if len(symbols) > 1:
        raise ValueError(
            f"{name} = {formula} has the symbols {' and '.join(map(str, symbols))}: "
            "keep one of them for x, and put in numbers for the rest with .subs"
        )
    x = sp.Dummy()  # The user's own name for it might clash with a function's.
    try:
        function = sp.lambdify(x, formula.xreplace(dict.fromkeys(symbols, x)))
        # A call shows whether NumPy and SciPy know each function in the formula.
        with np.errstate(all="ignore"), suppress(ArithmeticError):
            function(np.float64(0.5))
    except (NameError, NotImplementedError, KeyError, ValueError):
        raise ValueError(
            f"{name} = {formula} cannot be computed with NumPy and SciPy: "
            "write it as a Python function of x"
        ) from None
    return function
