"""Cells that do not stand under their names.

In a text file, a cell too many moves every later value one column to the right. Such a
row is refused if it could be read both ways, and otherwise its last cell is a harmless
remark. Here the extra cell is one of R's row names, or comes from a space. Commas have
a file of their own, `cut_numbers`.

In the examples, | parts the cells and ⏎ the rows.
"""

import re
from collections import Counter

from .cells import GAPS, Row, is_number
from .tables import RUN_COLUMN, Table, bare_name

_LABEL_COLUMN = re.compile(r"(sample|probe|vial|well|tube|std|name).*|id|n[or]\.?")
QUOTE_COMMAS = 'if a number has a decimal comma, put it in quotes, as in "3,5"'
_RESAVE = "save the file with commas or tabs between its cells"


def check(table: Table) -> None:
    if _may_have_row_names(table):
        first_try = f"{QUOTE_COMMAS}; if none has, " if table.separator == "," else ""
        raise ValueError(
            f"{table.place(table.rows[:1])}: more numbers than named columns, as in "
            f"every row; {first_try}name every column in the header "
            "(R leaves the first unnamed if it writes row names)"
        )
    if table.separator == " ":
        _check_spaces(table)


def is_pushed(table: Table, row: Row) -> bool:
    """Whether an extra cell may have pushed a value on, and another off the end.

    Under x|y this holds for 1|0|4, but not for 1|0|fine.
    """
    width = len(table.header.cells)
    is_longer = bool(table.separator and width) and any(row.cells[width:])
    return is_longer and could_be_last(table, row, table.last + 1)


def could_be_last(table: Table, row: Row, column: int) -> bool:
    """Whether this cell could be the last chosen one: 4, or among replicates NA."""
    is_gap = len(table.ys) > 1 and row.text(column).lower() in GAPS - {""}
    return is_gap or row.has_number(column)


def _may_have_row_names(table: Table) -> bool:
    """Whether R's write.table(quote=FALSE) could have started each row with a name.

    R writes x|y ⏎ 1|0|4 ⏎ 2|10|22. So does someone who notes a temperature beside y.
    """
    rows = table.rows
    width = len(table.header.cells)
    is_one_longer = all(len(row.cells) == width + 1 for row in rows)
    if not is_one_longer or not any(is_pushed(table, row) for row in rows):
        return False
    firsts = [row.text(0) for row in rows]
    if len(set(firsts)) < len(rows):
        return False  # Row names never repeat.
    if not _are_labels(firsts) and not _counts(firsts):
        return False  # 0.5, 1.5 or 0, 10, 20 are settings.

    # The first cells look like row names, but the header may account for them. If R
    # had written the file, what the first name stands for would be in second place.
    seconds = [row.text(1) for row in rows]
    name = bare_name(table.header.text(0)) if any(map(table.is_run, rows)) else ""
    if RUN_COLUMN.fullmatch(name):  # run|x|y ⏎ 1|1|0|4 ⏎ 2|2|10|22
        # Semicolons come from R's write.csv2, whose header has a cell for the names.
        return table.separator != ";" and (seconds == firsts or _counts(seconds))
    if _LABEL_COLUMN.fullmatch(name):  # sample|x|y ⏎ 1|5|0|4 ⏎ 2|5|10|22
        return all(map(str.isdigit, firsts)) and _are_labels(seconds)
    return True


def _are_labels(texts: list[str]) -> bool:
    """Whether R could name rows so: Fiat, 7, or for copies of row 7, 7.1 and 7.2."""
    stems = Counter(text.partition(".")[0] for text in texts)
    copies = {f"{stem}.{i}" for stem, count in stems.items() for i in range(1, count)}
    return all(
        re.fullmatch("[1-9][0-9]*", t) or not is_number(t) for t in {*texts} - copies
    )


def _counts(texts: list[str]) -> bool:
    """Whether these are different whole numbers that fill most of a range: 0, 1, 3."""
    numbers = {int(text) for text in texts if re.fullmatch(r"\d{1,9}", text)}
    return len(numbers) == len(texts) and max(numbers) - min(numbers) < 2 * len(texts)


def _check_spaces(table: Table) -> None:
    """Spaces cannot mark an empty cell, and may stand inside a name or a label."""
    lengths = Counter(len(row.cells) for row in table.rows)
    usual = max(lengths, key=lambda length: (lengths[length], length))
    if len(table.header.cells) > usual:  # my dose y ⏎ 1 2
        table.fault(
            table.header,
            "the header has more names than the rows have cells; take the spaces out "
            f"of each name, or {_RESAVE}",
        )
    for row in table.rows:
        if len(row.cells) != usual:  # x y z ⏎ 1 2 3 ⏎ 4 6
            table.fault(
                row,
                f"{len(row.cells)} cells between spaces, where other rows have "
                f"{usual}; write NA in each empty cell, or {_RESAVE}",
            )
        elif is_pushed(table, row):  # x y ⏎ 0.5 1 234
            table.fault(row, "more numbers than named columns; name every column")
