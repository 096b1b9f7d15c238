"""The kinds of question, and how each marks an answer. See docs/exercises.md."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Self

import numpy as np
import sympy as sp

from ..._numerics import checks
from . import validation
from .text import Values
from .values import (
    BARE_COMMA,
    ONE_VALUE,
    Floats,
    evaluate,
    is_blank,
    read,
    readings,
    word,
)
from .verdicts import CLOSE, NOT_TRIED, RIGHT, UNREADABLE, WRONG, Unreadable, verdict_on

_MISCOUNTED = "It has too many entries, or too few."
_DIGITS = 3  # The significant digits that notebook 00 asks for.
_NOISE = 1e-6  # An error this small comes from the computer and not from the student.
_ZERO = 1e-12  # A key's value this small is a computed 0.
_WHOLE_PER_CENT = 0.05  # The most that rounding to two digits changes a number by.
_FORMULA_TOLERANCE = 2e-3  # For constants rounded in another form than the key's.
_SAMPLES = 12  # Two different formulas do not meet at this many irrational places.

Mistakes = Sequence[tuple[Any, str]]
Demands = Sequence[tuple[Callable[[Any], Any], str]]


class Question:
    """One named answer of an exercise.

    It tries its own value and mistakes as it is made, so that a fault in the key is
    reported as one, and never blamed on a student's answer.
    """

    def __init__(self, value: Any, wrong: Mistakes = ()) -> None:
        self._value = value
        self._mistakes = list(wrong)
        verdict = self._verdict(value)
        if verdict != RIGHT:
            raise ValueError(f"the right answer, {value!r}, is marked: {verdict}")
        for mistake, _ in self._mistakes:
            if self._verdict(mistake) == RIGHT:
                raise ValueError(f"wrong lists {mistake!r}, which is marked right")

    def _same(self, given: Any, expected: Any) -> bool:
        """Whether the student's answer is a form of one that the key lists."""
        raise NotImplementedError

    def _unforeseen(self, given: Any) -> str:
        """The verdict on an answer that the key does not list."""
        raise NotImplementedError

    def _verdict(self, given: Any) -> str:
        if self._same(given, self._value):
            return RIGHT
        for mistake, diagnosis in self._mistakes:
            if self._same(given, mistake):
                return f"{WRONG} {diagnosis}"
        return self._unforeseen(given)

    def _mark_reading(self, given: Any) -> str:
        try:
            return NOT_TRIED if is_blank(given) else self._verdict(given).strip()
        except (Exception, SystemExit) as error:  # The answer may be a student's code.
            return verdict_on(error)

    def mark(self, answer: Any) -> str:
        """The verdict on an answer, whatever it is, in the reading that fits best."""
        try:
            return min(map(self._mark_reading, readings(answer)), key=_misfit)
        except Exception as error:
            return verdict_on(error)

    def agrees_with(self, other: Self) -> bool:
        """Whether the other question's right answer is right here too."""
        return self.mark(other._value) == RIGHT

    def form(self) -> str:
        """What is asked for, in words that say nothing of the value."""
        raise NotImplementedError


def _misfit(verdict: str) -> tuple[bool, ...]:
    """A key by which to sort the verdicts on the readings of one answer."""
    return (
        verdict != RIGHT,
        _MISCOUNTED in verdict or verdict.startswith(UNREADABLE),
        verdict.startswith(UNREADABLE),
    )


Questions = dict[str, Question]


class _Quantity(Question):
    """What numbers and formulas share: their values are compared, entry by entry."""

    def __init__(
        self, value: Any, wrong: Mistakes, otherwise: str, samples: list[Values]
    ) -> None:
        self._otherwise = otherwise
        self._samples = samples
        entries = evaluate(value, samples[0])
        self._several = entries.size > 1
        self._dimensions = entries.ndim
        super().__init__(value, wrong)

    def _allowed(self, expected: Any) -> float | Floats:
        """The error allowed in each entry."""
        raise NotImplementedError

    def _is_rounded(self, given: Floats) -> Any:
        """Whether each entry is the right one, correctly rounded to too few digits."""
        raise NotImplementedError

    def _read(self, answer: Any) -> Floats:
        return np.array([read(answer, at, self._several) for at in self._samples])

    def _verdict(self, given: Any) -> str:
        # A list of the wrong length is not worked out at every sample.
        size = self._size(given)
        listed = [self._value, *(mistake for mistake, _ in self._mistakes)]
        if not any(self._size(answer) == size for answer in listed):
            if isinstance(given, tuple) and self._dimensions == 0:
                return f"{WRONG} {BARE_COMMA}"
            return f"{WRONG} {_MISCOUNTED} {self._otherwise}"
        return super()._verdict(given)

    def _size(self, answer: Any) -> int:
        return read(answer, self._samples[0], self._several).size

    def _agreeing(self, given: Floats, expected: Any) -> Any:
        allowed = self._allowed(expected) * (1 + _NOISE)  # A tie may round either way.
        return np.isclose(given, self._read(expected), rtol=0, atol=allowed)

    def _same(self, given: Any, expected: Any) -> bool:
        given = self._read(given)
        alike = given.shape == self._read(expected).shape
        return alike and bool(np.all(self._agreeing(given, expected)))

    def _unforeseen(self, given: Any) -> str:
        given = self._read(given)
        expected = self._read(self._value)
        if given.shape != expected.shape:
            return f"{WRONG} {_MISCOUNTED} {self._otherwise}"
        if np.all(self._agreeing(given, self._value) | self._is_rounded(given)):
            return CLOSE
        if np.allclose(given, 100 * expected, rtol=_WHOLE_PER_CENT):
            return f"{WRONG} Give it as a fraction, and not in per cent."
        return f"{WRONG} {self._otherwise}"


def _is_a_rounding(given: float, expected: float) -> bool:
    """Whether `given` is `expected`, correctly rounded where `given` ends."""
    if given == 0 or not np.isfinite(given):
        return False
    if given == float(f"{expected:.2g}"):  # 1200 does not show where it ends.
        return True
    last_place = 10.0 ** int(Decimal(repr(float(given))).as_tuple().exponent)
    return abs(given - expected) <= last_place / 2 * (1 + _NOISE)


class Number(_Quantity):
    """A number, or a list or matrix of them, to three significant digits.

    Args:
        value: The right answer. A Python `int` is a count, and must be met exactly,
            so write `4.0` for a measured quantity.
        wrong: Pairs of a plausible wrong answer and the reply to it.
        otherwise: The reply to any other wrong answer.
        decimals: The decimal places that the exercise asks for, if it names them.
        within: The error allowed, for an answer that a simulation may supply.

    Example:
        >>> from lofnb.questions import Number
        >>> def exercise_1():
        ...     return {"share": Number(2 / 3, wrong=[(1 / 3, "That is the rest.")])}
    """

    def __init__(
        self,
        value: Any,
        *,
        wrong: Mistakes = (),
        otherwise: str = "",
        decimals: int | None = None,
        within: float | None = None,
    ) -> None:
        if decimals is not None and within is not None:
            raise ValueError(f"{decimals = } and {within = }: give only one of them")
        self._precision = validation.precision(decimals, is_hidden=within is not None)
        if decimals is not None:
            within = 10.0 ** -checks.integer("decimals", decimals, 0, 15) / 2
        self._within = None if within is None else checks.positive("within", within)
        self._is_count = within is None and np.asarray(value).dtype.kind in "iu"
        super().__init__(value, wrong, otherwise, samples=[{}])

    def form(self) -> str:
        return validation.numbers(self._dimensions, self._precision)

    def _allowed(self, expected: Any) -> float | Floats:
        if self._within or self._is_count:
            return self._within or _NOISE
        size = np.nan_to_num(np.abs(self._read(expected)), posinf=0)
        first_place = 10 ** np.floor(np.log10(np.maximum(size, _ZERO) * (1 + _NOISE)))
        return np.where(size < _ZERO, _NOISE, first_place / 10 ** (_DIGITS - 1) / 2)

    def _is_rounded(self, given: Floats) -> Any:
        rounded = np.vectorize(_is_a_rounding)(given, self._read(self._value))
        return rounded & (not self._is_count)


def _sample(choices: Sequence[float], step: int, position: int) -> float:
    """The value that the symbol in this position takes at this step."""
    if isinstance(choices, tuple):
        low, high = choices
        share = np.sqrt(sp.prime(position + 1)) * (step + 1) % 1
        return low + (high - low) * share
    laps = step // len(choices)
    return choices[(step + position * laps) % len(choices)]


def _in_decimals(formula: Any) -> list[sp.Matrix]:
    """A formula with decimal constants: multiplied out, and in two compact forms."""
    matrix = sp.Matrix(np.atleast_2d(np.array(formula, dtype=object)))
    forms = (sp.expand, sp.factor, sp.together)
    return [matrix.applyfunc(form).evalf() for form in forms]


def _roundings(formula: sp.Matrix, digits: int) -> dict[sp.Float, float]:
    constants = formula.atoms(sp.Float)
    return {constant: float(f"{float(constant):.{digits}g}") for constant in constants}


class Formula(_Quantity):
    """A formula, or a list or matrix of them. Its constants need three digits.

    Args:
        value: The right answer, in SymPy.
        over: Every symbol that an answer may use, by name, with the interval
            `(low, high)` or the list or range of values on which it must hold.
        wrong: Pairs of a plausible wrong answer, in SymPy, and the reply to it.
        otherwise: The reply to any other wrong answer.

    Example:
        >>> from sympy.abc import r
        >>> from lofnb.questions import Formula
        >>> def exercise_1():
        ...     return {"efficiency": Formula(1 - r / 2, over={"r": (0, 1)})}
    """

    def __init__(
        self,
        value: Any,
        *,
        over: Mapping[str, Sequence[float]],
        wrong: Mistakes = (),
        otherwise: str = "",
    ) -> None:
        samples: list[Values] = [
            {name: _sample(over[name], step, i) for i, name in enumerate(over)}
            for step in range(_SAMPLES)
        ]
        super().__init__(value, wrong, otherwise, samples)

    def form(self) -> str:
        symbols = list(self._samples[0])
        return validation.formulas(self._dimensions, symbols, validation.THREE_DIGITS)

    def _allowed(self, expected: Any) -> Floats:
        exact = self._read(expected)
        # Near a root, measure the error against the formula's usual size.
        size = np.maximum(np.abs(exact), np.median(np.abs(exact), axis=0))
        # Where terms nearly cancel, rounding their constants costs far more.
        costs = [self._cost_of_rounding(form) for form in _in_decimals(expected)]
        return _FORMULA_TOLERANCE * size + np.max(costs, axis=0) + _ZERO

    def _cost_of_rounding(self, formula: sp.Matrix) -> Floats:
        """The most that each value changes if any of the constants are rounded."""
        exact = self._read(formula)
        cost = np.zeros_like(exact)
        for constant, rounded in _roundings(formula, _DIGITS).items():
            cost += np.abs(self._read(formula.xreplace({constant: rounded})) - exact)
        return cost

    def _is_rounded(self, given: Floats) -> bool:
        forms = _in_decimals(self._value)
        short = [form.xreplace(_roundings(form, _DIGITS - 1)) for form in forms]
        return any(np.allclose(given, self._read(form), atol=_ZERO) for form in short)


class Choice(Question):
    """One word out of several.

    Args:
        value: The right word.
        wrong: All the other words, each paired with the reply to it.

    Example:
        >>> from lofnb.questions import Choice
        >>> def exercise_1():
        ...     return {"when": Choice("earlier", wrong=[("later", "Count again.")])}
    """

    def __init__(self, value: str, *, wrong: Mistakes) -> None:
        super().__init__(value, wrong)

    def _choices(self) -> list[str]:
        return [self._value, *(choice for choice, _ in self._mistakes)]

    def form(self) -> str:
        return validation.words(self._choices())

    def _same(self, given: Any, expected: Any) -> bool:
        return word(given) == word(expected)

    def _unforeseen(self, given: Any) -> str:
        quoted = sorted(f'"{choice}"' for choice in self._choices())
        raise Unreadable(f"Answer with one of {', '.join(quoted)}.")


class YesNo(Choice):
    """Yes or no.

    Args:
        value: True for yes.
        wrong: The reply to the opposite answer.

    Example:
        >>> from lofnb.questions import YesNo
        >>> def exercise_1():
        ...     return {"is_blind": YesNo(True, wrong="Count the design's points.")}
    """

    def __init__(self, value: bool, *, wrong: str = "") -> None:
        super().__init__(word(value), wrong=[(word(not value), wrong)])


class Anything(Question):
    """Any number, or list of numbers, that meets some demands.

    Args:
        example: One answer that meets them.
        demands: Pairs of a test and the reply if it fails, in the order to try them.
            A test gets a NumPy array of the example's shape.

    Example:
        >>> from lofnb.questions import Anything
        >>> def exercise_1():
        ...     budget = (lambda counts: counts.sum() == 12, "There are twelve runs.")
        ...     return {"counts": Anything([3, 6, 3], demands=[budget])}
    """

    def __init__(self, example: Any, *, demands: Demands) -> None:
        self._demands = demands
        super().__init__(example)

    def form(self) -> str:
        return validation.numbers(evaluate(self._value, {}).ndim, validation.ALL_DIGITS)

    def _read(self, answer: Any) -> Any:
        example = evaluate(self._value, {}).squeeze()
        numbers = read(answer, {}, several=example.size > 1)
        if numbers.shape != example.shape:
            raise Unreadable(_MISCOUNTED)
        return numbers

    def _verdict(self, given: Any) -> str:
        answer = self._read(given)
        for holds, diagnosis in self._demands:
            if not holds(answer):
                return f"{WRONG} {diagnosis}"
        return RIGHT


class AnyFunction(Anything):
    """Any function of x that meets some demands.

    Args:
        example: One function, or SymPy expression in x, that meets them.
        demands: As for `Anything`. A test gets a function that takes arrays.

    Example:
        >>> from lofnb.questions import AnyFunction
        >>> def exercise_1():
        ...     hidden = (lambda g: abs(g([-1, 1])).max() < 1e-9, "The ends see it.")
        ...     return {"g": AnyFunction(lambda x: x**2 - 1, demands=[hidden])}
    """

    def form(self) -> str:
        return validation.formulas(0, ["x"], validation.ALL_DIGITS)

    def _read(self, answer: Any) -> Any:
        def at(x: float) -> Floats:
            value = read(answer, {"x": x}, several=False)
            if value.ndim > 0:
                raise Unreadable(ONE_VALUE)
            return value

        return np.vectorize(at, [float])
