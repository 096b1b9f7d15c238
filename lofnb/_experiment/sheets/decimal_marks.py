"""Whether 1,234 or 1.234 is a little over one, or over a thousand.

The caller's `decimal=` settles it. Otherwise the file may show that a mark is decimal,
by a value that can be nothing else, such as 0,5. The nearest evidence counts: the same
column, or else the other chosen one, or else any. Only the caller may settle that a
mark groups thousands. What is left with two meanings is refused.

In the examples, ⏎ parts the rows.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from .cells import Row, readings
from .tables import Table, bare_name
from .writing import shortest, spell

# Each text's value under each decimal mark, as {"1,234": {",": 1.234, ".": 1234}}.
Readings = dict[str, dict[str, float]]


class _Evidence(NamedTuple):
    """The marks that are shown to be decimal, by ever wider searches."""

    own: set[str]  # In the columns that are being read.
    chosen: set[str]  # There, or else in x and y together.
    anywhere: set[str]  # There, or else in any column.
    has_hundreds: bool  # Beside 987, a 1.234 may well be over a thousand.


def meanings(table: Table, columns: list[int]) -> dict[str, set[float]]:
    """The values that each text may stand for, in the x column or in the y columns."""
    found = _readings(table, columns)
    doubtful = {text for text, values in found.items() if len({*values.values()}) > 1}
    given = _given_mark(table, columns, found)

    settled: set[str] = set()
    if doubtful and table.request.decimal != ".":
        evidence = _gather_evidence(table, found)
        settled = _settled_marks(table, evidence)
        _warn_if_thin(table, columns, found, doubtful, evidence)

    def possible(text: str) -> set[float]:
        values = found[text]
        mark = "." if "." in text else ","
        if given:
            return {values[given]} if given in values else set()
        if text in doubtful and mark in settled:
            return {values[mark]}
        return set(values.values())

    return {text: possible(text) for text in found}


def _readings(table: Table, columns: Iterable[int]) -> Readings:
    cells = {row.at(column) for column in columns for row in table.rows}
    return {cell: readings(cell) for cell in cells if isinstance(cell, str)}


def _given_mark(table: Table, columns: list[int], found: Readings) -> str | None:
    """The decimal mark, if it is known without a search for evidence."""
    if table.separator == "," and _is_x_as_written(table, columns, found):
        return "."  # Whatever is typed for y: run,x,y ⏎ 1,2.625,"3,5"
    return table.request.decimal


def _is_x_as_written(table: Table, columns: list[int], found: Readings) -> bool:
    """Whether this is x as write_runs wrote it, under run,x,y or no,x [mg],Y."""
    names = [bare_name(name) for name in table.header.texts()]
    if columns != [table.x] or table.x == 0:
        return False
    return names[table.x : table.x + 2] == ["x", "y"] and all(
        "." in values and text in (shortest(values["."]), spell(values["."], "."))
        for text, values in found.items()
    )


def _gather_evidence(table: Table, found: Readings) -> _Evidence:
    width = max(len(row.cells) for row in table.rows)
    own = _proven_marks(found)  # x;y ⏎ 1;1,234 ⏎ 2;0,5
    chosen = own or _proven_marks(_readings(table, table.chosen))  # x;y ⏎ 0,5;1,234
    anywhere = chosen or _proven_marks(_readings(table, range(width)))  # 1;1,234;21,5
    has_hundreds = any(re.fullmatch("-?[0-9]{3}", text) for text in found)
    return _Evidence(own, chosen, anywhere, has_hundreds)


def _proven_marks(found: Readings) -> set[str]:
    """The marks of the texts that are a number under one decimal mark only."""
    return {mark for marks in found.values() if len(marks) == 1 for mark in marks}


def _settled_marks(table: Table, evidence: _Evidence) -> set[str]:
    """The marks that are taken as decimal where a number leaves it open."""
    # Evidence for both marks, as from 0.5 and 0,5, settles nothing.
    marks = set(evidence.anywhere) if len(evidence.anywhere) == 1 else set()
    # Between commas a point is presumed decimal, as in x,y ⏎ 1,1.234. But not if it
    # stands beside both 987 and "0,5", or if its own column has evidence.
    suggests_thousands = evidence.has_hundreds and "," in evidence.chosen
    if table.separator == "," and not evidence.own and not suggests_thousands:
        marks.add(".")
    return marks


def _warn_if_thin(
    table: Table,
    columns: list[int],
    found: Readings,
    doubtful: set[str],
    evidence: _Evidence,
) -> None:
    """Point out the doubtful numbers, if something speaks for their other meaning."""

    def rows_with(texts: set[str]) -> list[Row]:
        return [row for row in table.rows if texts.intersection(map(row.at, columns))]

    given = _given_mark(table, columns, found)
    points = {text for text in doubtful if "." in text}
    point = f"the point in {'x' if columns == [table.x] else 'y'}"
    if given == ",":
        if _is_x_as_written(table, columns, found):  # run;x;y ⏎ 1;2.625;3,5
            problem = f'with decimal=",", {point} groups thousands, so 2.625 is 2625'
            advice = "if it is a decimal point from write_runs, replace it by a comma"
            table.warn(rows_with(points), f"{problem}; {advice}")
    elif table.separator == "," and points:
        has_decimal_commas = "," in evidence.chosen or table.request.decimal == ","
        if has_decimal_commas and not evidence.own:  # x,y ⏎ "0,5",1.234
            problem = f"{point} is read as a decimal point"
            advice = "if it groups thousands, remove it from the file"
            table.warn(rows_with(points), f"{problem}; {advice}")
    elif not given and evidence.has_hundreds and not evidence.chosen:
        # The only evidence may be a label: x;y;vial ⏎ 1;3.011;1.1 ⏎ 0;987;1.2
        example = min(doubtful)
        other_mark = "," if "." in example else "."
        table.warn(
            rows_with(doubtful),
            f"{example} is read with a decimal mark, as another column has one; "
            f'if the mark groups thousands, pass decimal="{other_mark}"',
        )
