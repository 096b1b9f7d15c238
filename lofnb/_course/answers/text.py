"""An answer that is typed as text. It is parsed as arithmetic, and never run."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from .verdicts import Unreadable

Values = Mapping[str, float]  # The value of each symbol, by name.

# Far more than any answer has, and still quick to read.
MOST_ENTRIES = 10_000
MOST_CHARACTERS = 10_000

_CONSTANTS = {"pi": math.pi, "π": math.pi, "inf": math.inf, "oo": math.inf}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "abs": abs,
    "cos": math.cos,
    "exp": math.exp,
    "ln": math.log,
    "log": math.log,
    "sin": math.sin,
    "sqrt": math.sqrt,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
# How print writes arithmetic, and how Python does. They are replaced in this order.
_SPELLINGS: dict[str, Any] = {
    r"^\s*[^\W\d]\w*\s*=(?!=)": "",  # The name in "B = 4r".
    r"(?<!\d)(\d*)\s?([¼-¾⅐-⅞])": (
        lambda m: f"({m[1] or 0} + {unicodedata.numeric(m[2])})"
    ),
    r"[⁻⁰¹²³⁴-⁹]+": lambda m: f"^({unicodedata.normalize('NFKC', m[0])})",
    r"√\s*([\d.]+|[^\W\d]+)": r"√(\1)",
    r"√": " sqrt",
    r"\^": "**",
    r"[−‐‑‒–—]": "-",
    r"[·⋅×]": "*",
    r"[÷⁄]": "/",
    r"%": "/100",
    r"∞": " inf",
}
_TOKEN = re.compile(r"[\d.]+(?:[eE][-+]?\d+)?|\w+|\*\*|\S")


def require_known(used: set[str], values: Values) -> None:
    """Refuse an answer that uses a symbol with no value."""
    strangers = sorted(used - values.keys())
    if strangers and not values:
        raise Unreadable("Give a number here, with no symbols or words in it.")
    if strangers:
        raise Unreadable(f"{strangers[0]} is not a symbol of this question.")


def require_few(entries: int) -> None:
    """Refuse an answer that would be slow to read."""
    if entries > MOST_ENTRIES:
        raise Unreadable(f"It has more than {MOST_ENTRIES:,} entries.")


def with_commas(text: str) -> str:
    """A list with commas where it has semicolons, colons, "and" or only spaces."""
    text = re.sub(r"[;:∶]|,? and ", ",", re.sub(r"\s+", " ", text))
    if "," in text:
        return text
    return re.sub(r"(?<=[^\s\[(]) (?=[^\s\])%])", ",", text)


def with_points(text: str) -> str:
    """The text, with a comma between two digits taken for a decimal comma."""
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


def without_thousands(text: str) -> str:
    """The text without its commas, if it is one number such as 12,500."""
    is_grouped = re.fullmatch(r"\D?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text.strip())
    return text.replace(",", "") if is_grouped else text


def _in_python(text: str) -> str:
    """The text in Python's spelling, with a * wherever a mathematician omits one."""
    for printed, python in _SPELLINGS.items():
        text = re.sub(printed, python, text)
    tokens = _TOKEN.findall(text)
    written = tokens[:1]
    for left, right in pairwise(tokens):
        ends_a_factor = left[-1].isalnum() or left == ")"
        starts_a_factor = right[0].isalpha() or right == "("
        if ends_a_factor and starts_a_factor and left not in _FUNCTIONS:
            written.append("*")
        written.append(right)
    return " ".join(written)


def _value(node: ast.expr, values: Values) -> Any:
    """Work out one node of parsed text."""
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id=name):
            return float(values[name])
        case ast.List(elts=entries) | ast.Tuple(elts=entries):
            return np.array([_value(entry, values) for entry in entries])
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](_value(operand, values))
        case ast.BinOp(left=left, op=sign, right=right):
            operands = _value(left, values), _value(right, values)
            require_few(np.broadcast(*operands).size)  # A row times a column is large.
            return _OPERATORS[type(sign)](*operands)
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            return _FUNCTIONS[name](_value(argument, values))
    raise SyntaxError("only arithmetic is allowed")


def text_at(text: str, values: Values) -> Any:
    """The number, or array of numbers, that the text is when symbols have values."""
    try:
        tree = ast.parse(_in_python(text), mode="eval").body
        names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        require_known(names - _CONSTANTS.keys() - _FUNCTIONS.keys(), values)
        return _value(tree, {**_CONSTANTS, **values})
    except (SyntaxError, KeyError):
        raise Unreadable("The text is not a number or a formula.") from None
