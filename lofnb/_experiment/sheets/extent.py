"""Where a table ends.

A table is the chosen columns, from its header to the last row in which x or y is meant
as a number. Text below that is a note. Every row up to there must be a run: the reader
never drops numbers on its own, but says which `rows=` would leave them out.
Sideways, a table ends at an empty column.

In the examples, | parts the cells and ⏎ the rows. The header is id|x|y.
"""

import re

from .cells import ColumnSummary, NoNumber, Row, is_number, listing
from .shifts import is_pushed
from .tables import NO_SUMMARIES, NO_VALUE, Table, stacked

_LIKE_A_NUMBER = re.compile(r"[-+−]?[.,]?[0-9]")


def trim(table: Table) -> None:
    """Keep the rows that have an x or a y, down to the last one that has a value."""
    rows = []
    notes = []
    for row in table.rows:
        if any(row.at(c) != "" for c in table.chosen) or _is_unsplit_run(table, row):
            rows.append(row)
        elif row.count_filled() and not row.count_numbers():
            notes.append(row)  # Second day||
    while rows and not _has_value(table, rows[-1]):
        notes.append(rows.pop())  # |Checked|Bo
    table.rows = rows

    own = own_columns(table)
    notes = sorted(row for row in notes if any(row.cells[own.start : own.stop]))
    texts = [repr(" ".join(row.texts()).strip()[:40]) for row in notes]
    table.warn(notes, f"taken for a note, and not read: {listing(texts)}")


def own_columns(table: Table) -> range:
    """The chosen columns and their neighbours, up to an empty column on either side."""
    rows = [table.header, *table.rows]

    def is_filled(column: int) -> bool:
        return any(row.at(column) != "" for row in rows)

    start, stop = min(table.chosen), table.last + 1
    while start > 0 and is_filled(start - 1):
        start -= 1
    while is_filled(stop):
        stop += 1
    return range(start, stop)


def _has_value(table: Table, row: Row) -> bool:
    """Whether x or y is meant as a number, be it a faulty one."""
    chosen = [row.at(column) for column in table.chosen]
    if any(is_number(cell) or isinstance(cell, NoNumber) for cell in chosen):
        return True  # C|3|lost
    x, *ys = [_LIKE_A_NUMBER.match(str(cell)) for cell in chosen]
    if x and any(ys):
        return True  # C|3 mg|4 mV
    return _is_unsplit_run(table, row) or is_pushed(table, row)


def _is_unsplit_run(table: Table, row: Row) -> bool:
    """Whether the row may be a run with too few cells, or with the wrong separator."""
    if table.separator == " ":
        # Spaces keep no place for an empty cell, so these may be x or y: 3, or C 3 4.
        return row.has_number(0) or row.count_numbers() > 1
    if row.count_filled() > 1 or row.has_number(0):
        return False
    # All is in the first cell: C;3;4 has a part for each name, 3;4;5;ok starts as a
    # run does, and the note "Gain 40 60 80" does neither.
    splits = [re.split(mark, row.text(0)) for mark in (r"\s*;\s*", r",\s*", r"\s+")]
    return any(
        table.is_run(Row(row.line, [*cells]))
        for cells in splits
        if len(cells) == len(table.header.cells) or is_number(cells[0])
    )


def refuse_wide_names(table: Table) -> None:
    """If a chosen name stands over several columns, offer the names that are below it.

    Under Dose|Signal|| the row |A|B|C is no row of units, to be left out by `rows=`:
    that would read A alone.
    """
    header, below = table.header, table.rows[0]
    if not header.cells or below.has_number(table.x):
        return
    names = stacked(header, below)

    def has_numbers(column: int) -> bool:
        return any(row.has_number(column) for row in table.rows[1:])

    def span(column: int) -> range:
        stop = column + 1
        while header.at(stop) == "" and below.at(stop) != "" and has_numbers(stop):
            stop += 1
        return range(column, stop)

    for column in table.chosen:
        width = len(span(column))
        if width > 1 and header.at(column) != "" and below.at(column) != "":
            x = names.text(table.x) or table.x
            columns = {each for y in table.ys for each in span(y)} - {table.x}
            ys = [names.text(y) or y for y in sorted(columns)]
            choice = f"x={x!r}, y={ys[0]!r}"
            if len(ys) > 1:
                choice += (
                    f" for one column, or x={x!r}, y={ys} if they are replicates. "
                    f"{NO_SUMMARIES}"
                )
            raise ValueError(
                f"{table.place([below])} has no number for x. If it is a run, correct "
                f"it. If it is part of the header, then {header.text(column)!r} spans "
                f"{width} columns: pass {choice}"
            )


def offer_rows(table: Table) -> None:
    """If units top the runs, or numbers go on below them, say which rows are runs."""
    rows = table.rows
    is_run = [table.is_run(row) for row in rows]
    if all(is_run) or not any(is_run):
        return
    first = is_run.index(True)
    # What stands under further names, such as id|dose|signal, is not this table's.
    stop = next((i for i in range(first, len(rows)) if _is_words(table, rows[i])), None)
    table.rows = rows[:stop]
    last = max(i for i in range(len(table.rows)) if is_run[i])
    end = _apparent_end(table, first, last)
    start = 0 if any(_has_value(table, row) for row in rows[:first]) else first
    offer = f"rows=({rows[start].line}, {rows[end - 1].line})"
    if not all(is_run[start:end]):
        gaps = [row for row in rows[start:end] if not table.is_run(row)]
        offer += f", and mend {table.place(gaps)} too"

    if start:  # |mg|mV
        table.advice.append(
            f"{table.place(rows[:start])}: if these are units or names, start below "
            f"them with {offer}"
        )
    elif first and not table.header.cells and not rows[0].has_number(table.x):
        table.advice.append(  # The header is dose|280|340.
            f"{table.place(rows[:1])}: if this is the header, choose y by its name, "
            'in quotes even if it is a number, as in y="280"'
        )
    if end < len(rows):  # mean||2
        table.advice.append(
            f"the table seems to end at {table.place(rows[end - 1 : end])}, but there "
            f"are more numbers below, down to {table.place(rows[-1:])}. If they are no "
            f"runs of this table, pass {offer}. If they are, correct any fault above, "
            "and move any remark to another column"
        )
    # No name tells a table that is chosen by position from a title such as Gain|40|60.
    if end == stop and table.request.positions == table.request.columns:
        resumes = next(row.line for row in rows[end:] if _has_value(table, row))
        table.advice.append(
            f"if all that stands above {table.place(rows[end : end + 1])} is a "
            f"title, pass rows=({resumes}, {rows[-1].line}) instead"
        )


def _is_words(table: Table, row: Row) -> bool:
    """Whether x and y are names or a remark, rather than values or marks: C|NA|NA."""
    marks = all(NO_VALUE.fullmatch(row.text(column)) for column in table.chosen)
    return not marks and not _has_value(table, row)


def _apparent_end(table: Table, first: int, last: int) -> int:
    """The index of the first row below the last run that is no faulty run itself."""
    rows = table.rows
    if all(row.at(y) == "" for row in rows[last + 1 :] for y in table.ys):
        return last + 1  # The rest were never measured: C|3| ⏎ D|4|
    if not all(row.has_number(table.x) for row in rows[first:last]):
        return len(rows)  # If x is stated once, any row may be a run: A|1|2 ⏎ B||2.1
    for i in range(last + 1, len(rows)):
        has_x = _LIKE_A_NUMBER.match(rows[i].text(table.x))  # C|3O|4 is a slip.
        if not has_x and _is_set_apart(table, i):
            return i
    return len(rows)


def _is_set_apart(table: Table, index: int) -> bool:
    """Whether an empty row, a formula or a label sets this row apart from the runs."""
    rows = table.rows
    row = rows[index]
    spacing = rows[1].line - rows[0].line  # Some programs leave every other line empty.
    follows_gap = row.line - rows[index - 1].line > spacing  # || ⏎ ||2
    sums_up = ColumnSummary in map(type, row.cells)  # ||=AVERAGE(C2:C3)
    has_label = row.count_numbers() < row.count_filled()  # |mean|2
    return follows_gap or sums_up or (has_label and not is_pushed(table, row))
