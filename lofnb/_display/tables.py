"""Tables that read well in Jupyter, on the web and in a terminal."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

_MARKUP = re.compile(r"[\\`*_\[\]<>|&~{}$]")
# What makes a heading, a list, a rule or a directive, at the start of a line only.
_BLOCK_START = re.compile(r"^(\d*)([-+#=:%.)(])(?!\d)")
_SPELLINGS = {
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "≠": "!=",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "·": "*",
    "→": "->",
    "√": "sqrt",
    "∞": "inf",
    "²": "^2",
    "³": "^3",
    "λ": "lambda",  # Unicode's name for it is "lamda".
}


@dataclass(frozen=True, repr=False)
class Table:
    """A table for display. Text stays text, and SymPy expressions become formulas.

    Where the terminal lacks a symbol, it is spelled out: θ is printed as theta.
    Notebook 05 uses a table to set its results beside the paper's Table 1.

    Args:
        header: The column names.
        rows: One sequence of cells for each row.
        digits: Decimal places for floats; None gives six significant digits.
        caption: Text to show above the table. An empty line starts a new paragraph.

    Example:
        >>> import lofnb as lof
        >>> lof.Table(["r", "variance"], [("0", 4.0), ("1/2", 60 / 11)], digits=2)
        r    variance
        0    4.00
        1/2  5.45
    """

    header: Sequence[Any]
    rows: Iterable[Iterable[Any]]
    digits: int | None = 4
    caption: str | None = ""

    def __post_init__(self) -> None:
        whole = isinstance(self.digits, Integral) and self.digits >= 0
        if not whole and self.digits is not None:
            raise ValueError(f"digits = {self.digits!r}: give 0, 1, 2, … or None")
        header = _listed("header", self.header)
        rows = []
        for i, row in enumerate(_listed("rows", self.rows)):
            cells = _listed(f"rows[{i}]", row)
            if len(cells) != len(header):
                raise ValueError(
                    f"rows[{i}] has {len(cells)} cells: "
                    f"give {len(header)}, as the header has"
                )
            rows.append(cells)
        object.__setattr__(self, "rows", tuple(rows))
        if not isinstance(self.header, Sequence):
            object.__setattr__(self, "header", header)
        if self.caption is None:
            object.__setattr__(self, "caption", "")

    def __repr__(self) -> str:
        return _plain_text(self, getattr(sys.stdout, "encoding", None) or "utf-8")

    def _repr_markdown_(self) -> str:
        header, *body = [
            [_markdown(value, self.digits) for value in row]
            for row in (self.header, *self.rows)
        ]
        rule = [":--"] * len(header)
        grid = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))
        return "\n\n".join([*_markdown_paragraphs(self.caption), grid])


def _listed(name: str, values: Any) -> tuple[Any, ...]:
    try:
        iterator = iter(values)
    except TypeError:
        raise ValueError(f"{name} = {values!r}: give a list") from None
    return tuple(iterator)


def _plain_text(table: Table, encoding: str) -> str:
    """The table in aligned columns, using only characters that the encoding has."""

    def written(value: Any) -> str:
        return _spelled_for(encoding, _plain(value, table.digits))

    rows = [[written(value) for value in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    caption = _spelled_for(encoding, str(table.caption))
    lines = [caption] if caption else []
    for row in rows:
        padded = [cell.ljust(width) for cell, width in zip(row, widths)]
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


class Shown:
    """A result that shows itself as a table."""

    def _table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._table())

    def __str__(self) -> str:
        # print may be writing to any file, and cannot tell us its encoding.
        return _plain_text(self._table(), "ascii")

    def _repr_markdown_(self) -> str:
        return self._table()._repr_markdown_()


def _plain(value: Any, digits: int | None) -> str:
    """The value as text on one line."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        text = f"{value:.6g}" if digits is None else f"{value:.{digits}f}"
        return text.lstrip("-") if float(text) == 0 else text
    if hasattr(value, "to_numpy") and np.ndim(value) > 0:
        value = value.to_numpy()  # A pandas Series, without its index and its dtype.
    return re.sub(r"\s*[\r\n]\s*", " ", str(value))


def _markdown(value: Any, digits: int | None) -> str:
    """The value as a formula if it is one, and else as text that cannot be markup."""
    formula = _formula(value)
    if formula:
        return formula.replace(r"\displaystyle ", "").replace("|", r"\vert ")
    text = " ".join(_plain(value, digits).split())
    return _MARKUP.sub(_escape, text)


def _markdown_line(value: Any) -> str:
    """Like `_markdown`, for a value that has a line to itself."""
    text = _markdown(value, None)
    return _BLOCK_START.sub(lambda found: f"{found[1]}&#{ord(found[2])};", text)


def _markdown_paragraphs(caption: Any) -> list[str]:
    parts = caption.split("\n\n") if isinstance(caption, str) else [caption]
    return [line for line in map(_markdown_line, parts) if line]


def _formula(value: Any) -> str:
    """What a SymPy expression gives Jupyter to typeset; for anything else, nothing."""
    if isinstance(value, type) or not hasattr(value, "_repr_latex_"):
        return ""
    latex = value._repr_latex_()
    if isinstance(latex, str) and latex.startswith("$"):
        return latex.replace("\n", " ")
    return ""


def _escape(found: re.Match[str]) -> str:
    entity = f"&#{ord(found[0])};"
    if found[0] in "$\\":
        return f"<span>{entity}</span>"  # MathJax looks for these after decoding.
    return entity


def _spelled_for(encoding: str, text: str) -> str:
    """The text, with each character that the encoding lacks spelled out in ASCII."""
    return "".join(
        character if character.encode(encoding, "ignore") else _spelled(character)
        for character in text
    )


def _spelled(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name)
    if greek:
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    unadorned = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (unadorned or character.encode("ascii", "backslashreplace")).decode()
