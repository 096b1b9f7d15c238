"""Numbers that their own comma has cut in two, in a file with commas between cells.

Unless it is quoted, 3,5 or 1,234.5 becomes two cells. The reader never joins them. It
refuses a row if joining them would give another sound reading, in one of two ways:

1. The row has cells to spare.     x,y ⏎ 1,3,5           Is y 3, or 3,5? Or is x 1,3?
2. The second half fills a column  x,y,note ⏎ 1,2,ok     Is y 3 with the note 5,
   that is not read.                        ⏎ 2,3,5      or 3,5 with none?

Where a cut is possible but unlikely, it warns. In the examples, ⏎ parts the rows.
"""

import re

from .cells import Row, readings
from .shifts import QUOTE_COMMAS, could_be_last
from .tables import Table, bare_name

_NOTE_COLUMN = re.compile(r"(not[aei]|comm?ent|remar|bemerk|anmerk|kommentar).*")


def check(table: Table) -> None:
    if table.separator != ",":
        return
    shortest = min(len(row.cells) for row in table.rows)
    width = len(table.header.cells) or shortest
    halved = []
    padded = []
    for row in table.rows:
        if len(row.cells) <= min(width, table.last + 1):
            continue  # The usual row, with no cell that could be a second half.
        # Had a number been cut, the last chosen cell would be in one of these columns.
        columns = _moved_to(table, row, width)
        finds_value = any(could_be_last(table, row, column) for column in columns)
        finds_gap = any(_could_end_in_gap(table, row, column) for column in columns)
        is_longer_than_others = len(row.cells) > max(width, shortest)

        if finds_value or (finds_gap and is_longer_than_others):
            advice = f"{QUOTE_COMMAS}; if none has, name every column"
            table.fault(row, f"more numbers than named columns; {advice}")
        elif _are_plain_halves(table, row, table.last):
            halved.append(row)
        elif finds_gap and len(row.cells) > width:
            padded.append(row)  # Every row ends in a comma, as some programs write.
    table.warn(padded, f"more cells than names; {QUOTE_COMMAS}")
    _judge_halves(table, halved)


# 1. A row with cells to spare


def _moved_to(table: Table, row: Row, width: int) -> list[int]:
    """The columns to which cut numbers could have moved the last chosen cell.

    Each cut takes one spare cell, and moves what follows one column on. Under x,y the
    row 0,5,3,2 has two to spare, so y may end in column 2 or in column 3.
    """
    spare = len(row.cells) - width
    if _overflows(table, row, width):
        spare = max(spare, 1)
        were_one = _make_a_number
    elif spare > 0 and table.header.cells:
        # The spare cells are empty. A row may merely end in a comma, so only the
        # plainest cut counts: 0,5,2.5, under x,y,note.
        were_one = _are_plain_halves
    else:
        return []

    moved_to: list[int] = []
    end = table.last
    for column in range(table.last + spare):
        # A run's number has no decimals, and a cut beyond the end moves nothing.
        can_matter = column not in table.run_columns and column <= end
        if can_matter and len(moved_to) < spare and were_one(table, row, column):
            end += 1
            moved_to.append(end)
    return moved_to


def _overflows(table: Table, row: Row, width: int) -> bool:
    """Whether a cell has no name above it: the 5 of 1,3,5 under x,y or under x,y,,"""
    if any(row.cells[width:]):
        return True
    beside = table.last + 1
    is_unnamed = bool(table.header.cells) and not table.header.at(beside)
    return is_unnamed and row.has_number(beside)


def _make_a_number(table: Table, row: Row, column: int) -> bool:
    """Whether this cell and the next could be one number: 3,5 or 1,234.5."""
    marks = readings(f"{row.at(column)},{row.at(column + 1)}")
    is_allowed = any(table.request.decimal in (None, mark) for mark in marks)
    return is_allowed and row.has_number(column + 1)


def _are_plain_halves(table: Table, row: Row, column: int) -> bool:
    """Whether this cell and the next could be a whole number and its decimals: -3,5."""
    whole, decimals = row.text(column), row.text(column + 1)
    are_digits = decimals.isdigit() and whole.lstrip("+-−").isdigit()
    return are_digits and table.request.decimal != "."


def _could_end_in_gap(table: Table, row: Row, column: int) -> bool:
    """Whether the last replicate could be empty: 1,2,5, under x,a,b, if a is 2,5."""
    return len(table.ys) > 1 and not any(row.cells[column:])


# 2. A second half in a column that is not read


def _judge_halves(table: Table, halved: list[Row]) -> None:
    """In these rows, the last chosen cell and its neighbour could be one number."""
    last = table.last
    name = bare_name(table.header.text(last + 1))
    is_for_notes = _NOTE_COLUMN.fullmatch(name)
    lacks_commas = _lacks_decimal_commas(table)
    nothing_else_explains = lacks_commas and (is_for_notes or not table.header.cells)

    if nothing_else_explains or not _is_column_of_numbers(table, halved):
        for row in halved:
            table.fault(
                row,
                f"{row.at(last)},{row.at(last + 1)} may be one number or two, and a "
                "comma cannot be both separator and decimal mark; if it is one, put it "
                'in quotes, and if it is two, pass decimal="."',
            )
    elif lacks_commas or is_for_notes:
        table.warn(halved, f"each comma is read as a separator; {QUOTE_COMMAS}")


def _is_column_of_numbers(table: Table, halved: list[Row]) -> bool:
    """Whether the neighbouring column holds numbers in its own right."""
    if len(halved) == len(table.rows):
        return True  # Every row has one: x,y,batch ⏎ 1,2,1 ⏎ 2,3,1
    # Some number in it can be no half, as the first here: 1,2.5,1 ⏎ 2,3,1
    return sum(row.has_number(table.last + 1) for row in table.rows) > len(halved)


def _lacks_decimal_commas(table: Table) -> bool:
    """Whether the caller passed decimal=",", and yet no x or y has a comma in it."""
    texts = (row.text(column) for row in table.rows for column in table.chosen)
    return table.request.decimal == "," and not any("," in text for text in texts)
