"""From a table's cells to x and y.

Each row gives a run for each y that is filled in. A cell that is not one clear number
is a fault, and the faults are raised together, each with its line.
"""

import numpy as np

from ..._numerics.checks import Array
from . import cut_numbers, decimal_marks, doubts, extent, fit_results, shifts
from .cells import GAPS, MAX_ROWS, NoNumber, Row, is_number, too_many
from .tables import Table

_IF_MISSING = {
    "x": "fill it in if this row is a run, even a replicate of the one above; if it is "
    "no run, such as a mean, clear its y in a copy of the file",
    "y": "fill it in if it was measured; if not, clear its x in a copy of the file",
}
_IF_NO_RUN = "if this row is no run, clear its x and y in a copy of the file"


def read_values(table: Table) -> tuple[Array, Array]:
    """One x and one y for each measurement, row by row. Raises the table's faults."""
    extent.trim(table)
    if table.request.rows and not any(map(table.is_run, table.rows)):
        table.advice.append(
            f"it has no runs in these rows, where x is sought in column {table.x} and "
            f"y in column {table.ys[0]}, counting from 0; if the rows hold another "
            "table, choose x and y by that table's own names or positions"
        )
    if not table.rows:
        table.raise_faults()
        raise ValueError("it has no runs below its header")
    extent.offer_rows(table)
    shifts.check(table)
    extent.refuse_wide_names(table)
    cut_numbers.check(table)

    x_meanings = decimal_marks.meanings(table, [table.x])
    y_meanings = decimal_marks.meanings(table, table.ys)
    faulty = {line for line, _ in table.faults}
    runs = []
    for row in (row for row in table.rows if row.line not in faulty):
        x = _value(table, row, table.x, x_meanings)
        # A row of nothing but gaps is reported under its first column.
        filled = [y for y in table.ys if str(row.at(y)).lower() not in GAPS]
        for column in filled or table.ys[:1]:
            runs.append((row.line, x, _value(table, row, column, y_meanings)))
        if len(runs) > MAX_ROWS:
            raise too_many("runs", MAX_ROWS)

    found = np.array(runs).reshape(-1, 3)
    results = fit_results.find(table, lines=found[:, 0], points=found[:, 1:])
    if table.faults and results and not table.advice:  # LINEST leaves #N/A in places.
        table.advice.append(doubts.advice_on_results(table, results))
    table.raise_faults()
    doubts.warn_of_columns(table)
    doubts.warn_of_rows(table, results)
    return found[:, 1].copy(), found[:, 2].copy()


def _value(table: Table, row: Row, column: int, known: dict[str, set[float]]) -> float:
    """The cell's number. If it has none, the fault is noted in the table."""
    cell = row.at(column)
    if isinstance(cell, float):
        return cell
    if len(known[cell]) == 1:
        return min(known[cell])

    name = role = "x" if column == table.x else "y"
    heading = table.header.text(column)
    if heading.lower() != role or len(table.ys) > 1:
        name += f" (column {repr(heading[:40]) if heading else column})"
    table.fault(row, f"{name} {_fault(cell, role, known[cell], table.request.decimal)}")
    return np.nan


def _fault(text: str, role: str, meanings: set[float], decimal: str | None) -> str:
    if isinstance(text, NoNumber):
        return text
    if not text:
        return f"is missing; {_IF_MISSING[role]}"
    if meanings:
        both = " or ".join(f"{value:g}" for value in sorted(meanings))
        return (
            f"= {text!r} is ambiguous: it may mean {both}; give the file's decimal "
            'mark, as decimal="." or decimal=","'
        )
    condition = f" with decimal={decimal!r}" if is_number(text) else ""
    return f"= {text[:40]!r} is not a number{condition}; correct it, or {_IF_NO_RUN}"
