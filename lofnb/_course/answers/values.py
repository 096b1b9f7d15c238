"""The many forms in which a student may give one answer, each turned into numbers.

Formulas are worked out in floating point, where a tower of powers overflows at once.
In whole numbers it would take for ever.
"""

import inspect
from collections.abc import Callable, Collection, Mapping, Set
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from .text import (
    MOST_CHARACTERS,
    Values,
    require_few,
    require_known,
    text_at,
    with_commas,
    with_points,
    without_thousands,
)
from .verdicts import NotReal, NotTried, Unreadable

Floats = NDArray[np.float64]

_IMAGINARY_NOISE = 1e-12  # What rounding leaves behind in a real root.
ONE_VALUE = "Give one value here, rather than a list."
# Python reads 0,5 as a tuple.
BARE_COMMA = f"{ONE_VALUE} A decimal comma needs quotation marks."


def is_blank(answer: Any) -> bool:
    """Whether the answer has yet to be filled in."""
    if isinstance(answer, str):
        return answer.strip() in ("", "...")
    return answer is ... or answer is None


def _small(answer: Any) -> Any:
    """The answer, unless it is past a limit, with all its nested lists counted."""
    entries = characters = 0
    waiting = [answer]
    lists = 0  # They are counted too, since one may hold itself.
    while waiting:
        part = waiting.pop()
        if isinstance(part, np.ndarray | sp.MatrixBase):
            require_few(int(np.prod(part.shape)))
            waiting.append(part.tolist())
        elif isinstance(part, Collection) and not isinstance(part, str):
            require_few(max(lists, len(part)))
            waiting.extend(part)
            lists += 1
        else:
            entries += 1
            characters += len(part) if isinstance(part, str) else 0
            require_few(entries)
    if characters > MOST_CHARACTERS:
        raise Unreadable(f"It has more than {MOST_CHARACTERS:,} characters.")
    return answer


def _respelled(answer: Any, respell: Callable[[str], str]) -> Any:
    if isinstance(answer, list | tuple):
        return [_respelled(entry, respell) for entry in answer]
    return respell(answer) if isinstance(answer, str) else answer


def _has_comma(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(map(_has_comma, answer))
    return isinstance(answer, str) and "," in answer


def readings(answer: Any) -> list[Any]:
    """What the answer may mean. A comma parts entries, decimals or thousands."""
    if not _has_comma(_small(answer)):
        return [answer]
    respellings = (with_points, without_thousands)
    return [answer, *(_respelled(answer, respell) for respell in respellings)]


def word(answer: Any) -> str:
    """A word without its case and punctuation. A truth value is yes or no."""
    if isinstance(answer, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
        return "yes" if answer else "no"
    if not isinstance(answer, str):
        return ""
    plain = " ".join(answer.casefold().strip(" .!").split())
    return {"y": "yes", "true": "yes", "n": "no", "false": "no"}.get(plain, plain)


def _call(function: Callable[..., Any], arguments: list[float]) -> Any:
    try:
        return function(*map(float, arguments))
    except OverflowError:
        raise
    except Exception:  # It may need whole numbers, as `range` and `lof.polynomial` do.
        return function(*arguments)


@lru_cache
def _compiled(expression: sp.Expr) -> tuple[list[str], Callable[..., Any]]:
    """The names of an expression's symbols, and the expression as their function."""
    symbols = list(expression.free_symbols)
    roots = {root: root.evalf() for root in expression.atoms(sp.RootOf)}
    plain = expression.xreplace(roots).doit(integrals=False)  # SciPy integrates.
    function = sp.lambdify(symbols, plain, ["scipy", "numpy", "mpmath"], dummify=True)
    return [str(symbol) for symbol in symbols], function


def _expression_at(expression: sp.Expr, values: Values) -> Any:
    """Symbols are matched by name, whatever their assumptions."""
    names, function = _compiled(expression)
    require_known(set(names), values)
    return _call(function, [values[name] for name in names])


def _function_at(function: Callable[..., Any], values: Values) -> Any:
    """Arguments are matched by name, unless there is only one symbol."""
    if len(values) == 1:
        return _call(function, list(values.values()))
    parameters = inspect.signature(function).parameters.values()
    names = [p.name for p in parameters if p.default is p.empty or p.name in values]
    require_known(set(names), values)
    return _call(
        lambda *numbers: function(**dict(zip(names, numbers))),
        [values[name] for name in names],
    )


def _real(answer: Any) -> float:
    if isinstance(answer, bool | np.bool_):
        raise Unreadable("Give a number here, rather than True or False.")
    try:
        number = complex(answer)
    except TypeError:
        raise Unreadable("Give a number or a formula here.") from None
    if np.isnan(number) or abs(number.imag) > _IMAGINARY_NOISE:
        raise NotReal("It does not work out to a real number.")
    return number.real


def _entries_at(entries: Collection[Any], values: Values) -> Floats:
    if isinstance(entries, Mapping):
        raise Unreadable("Give the values alone, rather than a dictionary.")
    if isinstance(entries, Set | sp.FiniteSet) and len(entries) > 1:
        raise Unreadable("The order matters here: give a list rather than a set.")
    rows = [evaluate(entry, values) for entry in entries]
    if len({row.shape for row in rows}) > 1:
        raise Unreadable("Its rows differ in length.")
    return np.array(rows, dtype=float)


def evaluate(answer: Any, values: Values) -> Floats:
    """The number, or array of numbers, that the answer is when symbols have values."""
    if is_blank(answer):
        raise NotTried
    if isinstance(answer, str):
        return evaluate(text_at(answer, values), values)
    if isinstance(answer, sp.Poly):
        return evaluate(answer.as_expr(), values)
    if isinstance(answer, sp.Lambda):  # Its variable may have any name, if it is alone.
        alone = len(values) == 1
        return evaluate(answer(sp.Symbol(*values)) if alone else answer.expr, values)
    if isinstance(answer, sp.Equality):
        return evaluate(answer.rhs, values)
    if isinstance(answer, np.ndarray | sp.MatrixBase):
        return evaluate(answer.tolist(), values)
    if isinstance(answer, sp.Expr) and not answer.is_Number:
        return np.array(_real(_expression_at(answer, values)))
    if callable(answer) and values:
        return evaluate(_small(_function_at(answer, values)), values)
    if isinstance(answer, Collection):
        return _entries_at(answer, values)
    return np.array(_real(answer))


def read(answer: Any, values: Values, several: bool) -> Floats:
    """A whole answer. A row, a column and a flat list come out alike.

    Args:
        several: A list is wanted. Then the text "1 -2" is one, and not a difference.
    """
    if isinstance(answer, str) and several:
        answer = with_commas(answer)
    elif isinstance(answer, str) and "," in answer:
        raise Unreadable(ONE_VALUE)
    return evaluate(answer, values).squeeze()
