"""Warnings: what is read, or passed over, though it may not be meant so.

A doubt never changes what is read. It rests on the table's own columns alone, and not
on what stands beside them. In the examples, | parts the cells and ⏎ the rows.
"""

import re

from .cells import ColumnSummary, Row
from .extent import own_columns
from .shifts import QUOTE_COMMAS, is_pushed
from .tables import Table

_STATISTIC = (
    r"(?i)(grand |overall )?(mean|average|avg|median|sum|total|stdev|std\.? ?dev|sd"
    r"|min|max|slope|intercept|mittelwert|summe|moyenne)s?[.:]?"
)
# In a column of labels, more may follow. Elsewhere, "mean of two" is a note on a run.
_SUMMARY = re.compile(_STATISTIC)
_SUMMARY_LABEL = re.compile(_STATISTIC + r"( ?\(.*\)| of .*| [0-9].*)?")
_LIKE_RESULTS = "it stands below an empty row and looks like a fit's results"


def warn_of_columns(table: Table) -> None:
    """Point out a header that may be a run, and numbers that have no name."""
    header = table.header
    if not header.cells:
        return
    own = own_columns(table)
    # A first run that a comma has shifted can pass for names: 20,5,Ann,1,Mon,7
    is_guessed = table.separator == "," and len(table.request.positions) > 1
    if is_guessed and sum(map(header.has_number, own)) > len(table.ys):
        table.warn(
            [header],
            "taken for the header, though it holds numbers; check that it is no run, "
            f"and {QUOTE_COMMAS}",
        )

    # Left of x and y, a column with no name is an index, as pandas writes one.
    others = set(range(min(table.chosen), own.stop)) - set(table.chosen)
    unnamed = {column for column in others if not header.text(column)}
    has_overflow = len(header.cells) in own

    def has_stray_number(row: Row) -> bool:
        numbers = filter(row.has_number, unnamed.intersection(range(len(row.cells))))
        is_stray = any(not _is_caption(table, row, column - 1) for column in numbers)
        return is_stray or (has_overflow and is_pushed(table, row))  # x|y ⏎ 1|1.5|21

    if table.sheet is None:
        usual_cause = "R leaves the first unnamed if it writes row names"
    else:
        usual_cause = "a name merged over several columns counts for the first alone"
    table.warn(
        [row for row in table.rows if has_stray_number(row)],
        "a number in a column with no name is not read; name every column, and check "
        f"that each name stands over its values ({usual_cause})",
    )


def _is_caption(table: Table, row: Row, column: int) -> bool:
    """Whether the cell names the number on its right, as avg in x|y ⏎ 1|1.5|avg|2."""
    is_beside = column > table.last and not table.header.text(column)
    is_word = row.at(column) != "" and not row.has_number(column)
    return is_beside and is_word and row.has_number(column + 1)


def warn_of_rows(table: Table, results: list[Row]) -> None:
    """Point out the runs that may be none. Some may be known as a fit's `results`."""
    rows = table.rows
    own = own_columns(table)
    run_columns = [column for column in sorted(table.run_columns) if column in own]
    labels = {own.start, *run_columns} - set(table.chosen)

    def sums_up(row: Row) -> bool:
        return any(isinstance(row.at(c), ColumnSummary) for c in table.chosen)

    def is_comment(row: Row) -> bool:  # #3|1|1.5
        return any(row.text(column).startswith(("#", "//")) for column in labels)

    def is_summary(row: Row) -> bool:  # Mean of 2|1|1.5, or 1|1.5|mean
        return any(_SUMMARY_LABEL.fullmatch(row.text(c)) for c in labels) or any(
            _SUMMARY.fullmatch(cell) and not _is_caption(table, row, column)
            for column, cell in enumerate(row.cells)
            if column in own and isinstance(cell, str)
        )

    doubts = [
        ("it holds a formula that sums up its own column", list(filter(sums_up, rows)))
    ]
    # A table may hold nothing but means, labels like #1, or runs with no number.
    for is_labelled in (is_comment, is_summary):
        labelled = list(filter(is_labelled, rows))
        if len(labelled) < len(rows):
            doubts.append(("it is labelled like a summary or a comment", labelled))
    for column in run_columns:
        unnumbered = [row for row in rows if not re.search("[0-9]", row.text(column))]
        if len(unnumbered) < len(rows):
            doubts.append(("it has no run number", unnumbered))
    if all(doubted != results for _, doubted in doubts):  # One reason is enough.
        doubts.append((_LIKE_RESULTS, results))

    for reason, doubted in doubts:
        if doubted:
            way_out = _way_out(table, doubted)
            table.warn(doubted, f"read as a run, though {reason}; {way_out}")


def advice_on_results(table: Table, results: list[Row]) -> str:
    """The same doubt, for an error's message."""
    return f"{table.place(results)}: {_LIKE_RESULTS}; {_way_out(table, results)}"


def _way_out(table: Table, doubted: list[Row]) -> str:
    """If these rows end the table, they can be left out with no change to the file."""
    aim = "to leave it out" if len(doubted) == 1 else "to leave such rows out"
    above = table.rows[: -len(doubted)]
    if above and above[-1].line < doubted[0].line:
        return f"{aim}, pass rows=({above[0].line}, {above[-1].line})"
    return f"{aim}, clear x and y in a copy of the file"
