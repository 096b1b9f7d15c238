"""Whether an answer can be marked, which a student may learn without the key.

A handout holds each question's form as a phrase, such as "a formula in r; three
significant digits". The phrase is all that is known here, so no reply can depend on the
value. It leaves out whatever might be the answer or be derived from it: the length of
a list, whether a number is whole, a tolerance, and the range of a symbol.
"""

import json
import re
from collections.abc import Iterable
from itertools import product
from types import FunctionType
from typing import Any

from .text import Values
from .values import BARE_COMMA, ONE_VALUE, is_blank, read, readings, word
from .verdicts import NOT_TRIED, READABLE, UNREADABLE, NotReal, Unreadable, verdict_on

THREE_DIGITS = "three significant digits"
ALL_DIGITS = "all the digits that you have"
FEW_DIGITS = "If rounded, give more digits."

_ANY_WORD = "a word"
_ONE_OF = "one of "
_SHAPES = ("a {}", "a list of {}s", "a matrix of {}s")
_QUANTITY = re.compile(
    r"a (?:(?P<shape>list|matrix) of )?(?:number|formula)s?(?: in (?P<symbols>.+))?; "
    r"(?:(?P<decimals>\d+) decimals?|.*)"
)
_DECIMAL = re.compile(r"\d*\.\d+(?:[eE][-+]?\d+)?")
# Where a formula is tried. A function may need whole numbers.
_TRIALS = (0.4, 3)
# What a sound formula may raise at a value for which it is not meant.
_OUT_OF_RANGE = (ArithmeticError, AssertionError, LookupError, ValueError, NotReal)


def precision(decimals: int | None, is_hidden: bool) -> str:
    """The precision of a number. A count is described like any other number."""
    if decimals is not None:
        return f"{decimals} decimal{'s' * (decimals != 1)}"
    return ALL_DIGITS if is_hidden else f"{THREE_DIGITS}, or exact if it is a count"


def numbers(dimensions: int, digits: str) -> str:
    """The form of a number, or of a list or matrix of them."""
    return f"{_SHAPES[min(dimensions, 2)].format('number')}; {digits}"


def formulas(dimensions: int, symbols: list[str], digits: str) -> str:
    """The form of a formula, or of a list or matrix of them."""
    if not symbols:
        return numbers(dimensions, digits)
    shape = _SHAPES[min(dimensions, 2)].format("formula")
    return f"{shape} in {', '.join(sorted(symbols))}; constants to {digits}"


def words(choices: Iterable[str]) -> str:
    """The form of a choice. Neither order nor spelling singles out the right word."""
    plain = sorted({word(choice) for choice in choices})
    if len(plain) == 1:
        return _ANY_WORD
    return _ONE_OF + json.dumps(plain, ensure_ascii=False)[1:-1]


def _is_short(number: float, decimals: str | None) -> bool:
    """Whether a number is not whole, and ends before the last digit that counts."""
    shorter = f"{number:.{max(int(decimals) - 1, 0)}f}" if decimals else f"{number:.2g}"
    return float(shorter) == number and number != round(number, 0)


def _on_digits(numbers: Iterable[float], decimals: str | None) -> str:
    return FEW_DIGITS if any(_is_short(each, decimals) for each in numbers) else ""


def _constants(formula: Any) -> list[float]:
    """The decimals that are written in a formula, be it text, SymPy or a function."""
    if isinstance(formula, list | tuple):
        return [each for entry in formula for each in _constants(entry)]
    if isinstance(formula, FunctionType):
        return [each for each in formula.__code__.co_consts if isinstance(each, float)]
    return [float(each) for each in _DECIMAL.findall(str(formula))]


def _remark(answer: Any, form: re.Match[str], values: Values) -> str:
    """How the answer is taken, if that may surprise. Raise if it cannot be taken."""
    shape = form["shape"]
    try:
        entries = read(answer, values, several=shape is not None)
    except OverflowError:  # It is read, and found wrong.
        return ""
    except _OUT_OF_RANGE:
        if values:
            return _on_digits(_constants(answer), None)
        raise
    dimensions = entries.ndim
    if shape is None and dimensions > 0:
        raise Unreadable(BARE_COMMA if isinstance(answer, tuple) else ONE_VALUE)
    if shape == "list" and dimensions > 1:
        raise Unreadable("Give one list here, rather than a matrix.")
    if shape and dimensions == 0:
        return "But it has a single entry."
    if shape == "matrix" and dimensions == 1:
        return "But it has a single row or column."
    if isinstance(answer, str) and re.search("[:∶]", answer):
        return "A ratio is read as it stands, and is not scaled."
    return _on_digits(_constants(answer) if values else entries.flat, form["decimals"])


def _quantity_verdict(answer: Any, form: re.Match[str]) -> str:
    symbols = form["symbols"].split(", ") if form["symbols"] else []
    failure = ""
    for reading, trial in product(readings(answer), _TRIALS):
        try:
            remark = _remark(reading, form, dict.fromkeys(symbols, trial))
        except (Exception, SystemExit) as error:  # The answer may be a student's code.
            failure = verdict_on(error)
        else:
            return f"{READABLE} {remark}".strip()
    return failure


def _verdict(form: str, answer: Any) -> str:
    if is_blank(answer):
        return NOT_TRIED
    if quantity := _QUANTITY.fullmatch(form):
        return _quantity_verdict(answer, quantity)
    given = {word(reading) for reading in readings(answer)} - {""}
    if form.startswith(_ONE_OF):
        given &= set(json.loads(f"[{form.removeprefix(_ONE_OF)}]"))
    elif form != _ANY_WORD:
        raise Unreadable("This check was edited. Copy it again from the handout.")
    if not given:
        raise Unreadable("It is not a word that the question allows.")
    return READABLE


def validate(form: str, answer: Any) -> str:
    """Whether the answer, whatever it is, has this form. If not, what the form is."""
    try:
        verdict = _verdict(form, answer)
    except Exception as error:
        verdict = verdict_on(error)
    if verdict.startswith(UNREADABLE):
        return f"{verdict} Asked for: {form}."
    return verdict
