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
    "x": "if it is stated once for its replicates, fill it in for each of them",
    "y": "fill it in, or leave the run out by clearing its x in a copy of the file",
}


def read_values(table: Table) -> tuple[Array, Array]:
    """One x and one y for each measurement, row by row. Raises the table's faults."""
    extent.trim(table)
    if not table.rows:
        table.raise_faults()
        where = "in these rows" if table.request.rows else "below its header"
        raise ValueError(f"it has no runs {where}")
    extent.offer_rows(table)
    shifts.check(table)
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
        return f'= {text!r} is ambiguous, {both}; pass decimal="." or decimal=","'
    condition = f" with decimal={decimal!r}" if is_number(text) else ""
    return f"= {text[:40]!r} is not a number{condition}; correct it"
