"""What text files and workbooks have in common: cells, rows and limits."""

import math
import re
from typing import NamedTuple

# These two keep a reading within the memory of a laptop.
MAX_ROWS = 1_000_000
MAX_BYTES = 100_000_000

TOP_LINES = 1_000  # The header is sought this far down, which leaves room for titles.
LISTED = 10  # More faults, lines or names than this would bury a message.
LONGEST_NUMBER = 400  # Characters. The largest float, written in full, has 309 digits.

# How people, R, NumPy and spreadsheets leave out a replicate.
GAPS = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null"}

Cell = str | float  # Only a workbook has floats. An empty cell is "".


class NoNumber(str):
    """A workbook's date, error or the like. The text says what is wrong with it."""


class Percentage(float):
    """A workbook's number that is shown in per cent."""


class StruckOut(float):
    """A workbook's number that has a line through it."""


class ColumnSummary(float):
    """The value of a workbook's formula that works on its own column."""


class Row(NamedTuple):
    line: int  # Counted from 1, as a spreadsheet shows it.
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        cell = self.at(column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]

    def has_number(self, column: int) -> bool:
        return is_number(self.at(column))

    def count_numbers(self) -> int:
        return sum(map(is_number, self.cells))

    def count_filled(self) -> int:
        return len(self.cells) - self.cells.count("")


def _spelling(mark: str, other_mark: str) -> re.Pattern[str]:
    """Numbers with this decimal mark, perhaps in groups of thousands."""
    plain = rf"(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    first_group = (
        rf"[1-9][0-9]{{0,2}}(?P<group>[{other_mark} '’\u00a0\u202f])[0-9]{{3}}"
    )
    grouped = rf"{first_group}(?:(?P=group)[0-9]{{3}})*(?:[{mark}][0-9]*)?"
    return re.compile(rf"[+-]?(?:{plain}|{grouped})")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_USUAL_NUMBER = re.compile(r"-?[0-9]{1,20}([.,][0-9]{1,20})?")  # A mere shortcut.
# The typesetter's minus, and the wide characters of East Asian keyboards.
_TO_ASCII = str.maketrans("−－＋．，０１２３４５６７８９", "--+.,0123456789")


def readings(text: str) -> dict[str, float]:
    """The finite value of the text under each decimal mark that makes it a number."""
    found = {}
    if not text.isascii():
        text = text.translate(_TO_ASCII)
    for mark, spelling in _SPELLINGS.items():
        match = spelling.fullmatch(text) if len(text) <= LONGEST_NUMBER else None
        if match:
            ungrouped = text.replace(match["group"], "") if match["group"] else text
            value = float(ungrouped.replace(mark, "."))
            if math.isfinite(value):
                found[mark] = value
    return found


def is_number(cell: Cell) -> bool:
    if isinstance(cell, float) or _USUAL_NUMBER.fullmatch(cell):
        return True
    return cell != "" and bool(readings(cell))


def listing(items: list[str], most: int = LISTED) -> str:
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"


def too_many(what: str, limit: int) -> ValueError:
    return ValueError(
        f"it has more than the limit of {limit:,} {what}: split it into smaller files"
    )
