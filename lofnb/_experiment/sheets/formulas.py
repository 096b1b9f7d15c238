"""Which cells of a workbook sum up their own column, as a mean below the runs does.

A formula is never calculated, and serves only for a warning. So one that cannot be
understood is no fault.
"""

import re
from typing import NamedTuple

# A range within one column of the same sheet, as B2:B9, or a table's, as Table1[y].
_COLUMN_RANGE = re.compile(r"(?<![!\w$])\$?([A-Z]{1,3})\$?[0-9]+:\$?\1\$?[0-9]+")
_TABLE_COLUMN = re.compile(r"(?<!Row\],)(?<!@)\[([^\[\]]+)\]")


class _Array(NamedTuple):
    """One formula that fills a range, as LINEST does. Only its first cell stores it."""

    formula: str
    lines: range


class Formulas:
    """What one sheet's cells have shown so far. Columns are counted from 1."""

    def __init__(self) -> None:
        self._texts: set[tuple[int, str]] = set()  # Any of them may name its column.
        self._arrays: dict[int, _Array] = {}  # The latest in each column.

    def note_text(self, column: int, text: str) -> None:
        self._texts.add((column, text))

    def note_array(self, formula: str, cells: str) -> None:
        """The formula fills these cells, such as A8:B10."""
        from openpyxl.worksheet.cell_range import CellRange

        block = CellRange(cells)
        array = _Array(formula, range(block.min_row, block.max_row + 1))
        for column in range(block.min_col, block.max_col + 1):
            self._arrays[column] = array

    def sums_up(self, formula: str, line: int, column: int) -> bool:
        """Whether the cell's formula, or that of an array over it, reads its column."""
        array = self._arrays.get(column)
        if array and line in array.lines:
            formula = array.formula
        return bool(formula) and self._reads(formula, column)

    def _reads(self, formula: str, column: int) -> bool:
        from openpyxl.utils import get_column_letter

        # In a table's formulas, an apostrophe escapes a sign in the column's name.
        names = [re.sub("'(.)", r"\1", name) for name in _TABLE_COLUMN.findall(formula)]
        by_name = any((column, name) in self._texts for name in names)
        return by_name or get_column_letter(column) in _COLUMN_RANGE.findall(formula)
