"""Warnings: what is read, or passed over, though it may not be meant so."""

import re

from .shifts import is_pushed
from .tables import Table

_STATISTIC = (
    r"(?i)(grand |overall )?(mean|average|avg|median|sum|total|stdev|std\.? ?dev|sd"
    r"|min|max|slope|intercept|mittelwert|summe|moyenne)s?[.:]?"
)
# In a column of labels, more may follow. Elsewhere, "mean of two" is a note on a run.
_SUMMARY = re.compile(_STATISTIC)
_SUMMARY_LABEL = re.compile(_STATISTIC + r"( ?\(.*\)| of .*| [0-9].*)?")


def warn_of_columns(table: Table) -> None:
    """Point out a header that may be a run, and numbers that have no name."""
    is_guessed = table.separator == "," and len(table.request.positions) > 1
    if is_guessed and table.header.count_numbers() > len(table.ys):
        table.warn([table.header], "taken for the header, though it holds numbers")

    known = {*range(min(table.chosen)), *table.chosen}
    unnamed = [
        row
        for row in table.rows
        if any(
            i not in known and not table.header.text(i) and row.has_number(i)
            for i in range(len(row.cells))
        )
        or is_pushed(table, row)
    ]
    table.warn(
        unnamed if table.header.cells else [],
        "a number in a column with no name is not read; name every column, and check "
        "that each name stands over its values (R leaves the first unnamed)",
    )


def warn_of_rows(table: Table) -> None:
    """Point out the runs that may be none, to judge by their labels."""
    rows = table.rows
    labels = (table.run_columns | {0}) - set(table.chosen)
    comments = [
        row for row in rows if any(row.text(c).startswith(("#", "//")) for c in labels)
    ]
    summaries = [
        row
        for row in rows
        if any(_SUMMARY_LABEL.fullmatch(row.text(column)) for column in labels)
        or any(_SUMMARY.fullmatch(cell) for cell in row.cells if isinstance(cell, str))
    ]
    # A table may hold nothing but means, or nothing but labels like #1.
    for odd in (odd for odd in (comments, summaries) if len(odd) < len(rows)):
        table.warn(odd, "read as a run, though labelled like a summary or a comment")
    for column in table.run_columns:
        unnumbered = [row for row in rows if not re.search("[0-9]", row.text(column))]
        if len(unnumbered) < len(rows):
            table.warn(unnumbered, "read as a run, though it has no run number")
