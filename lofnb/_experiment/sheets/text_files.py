"""From a text file, however it was saved, to a table of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import pairwise, takewhile

from .cells import MAX_ROWS, Cell, Row, is_number, too_many
from .tables import (
    FOLDED_HEADER,
    Request,
    Table,
    describe_columns,
    find_table,
    not_found,
    unfold,
)

MAX_LINES = 3 * MAX_ROWS  # With empty ones, which some programs put after every row.
SEPARATORS = "\t;, "  # From the one least likely to stand inside a cell.
SAMPLE_LINES = 100  # Enough rows of values to outvote any titles and notes.
# Characters of a line that count in that vote, and in the search for the header, so
# that a very wide file costs no more.
SAMPLE_WIDTH = 2_000
TOP_WIDTH = 12_000

_FILLED = re.compile(r'[^\s,;"]')


def read_text(data: bytes, request: Request) -> Table:
    text = _decode(data).rstrip("\x1a")  # MS-DOS marked the end of a file so.
    text = io.StringIO(text, newline=None).read().removesuffix("\n") + "\n"
    if text.count("\n") > MAX_LINES:
        raise too_many("lines, the empty ones included", MAX_LINES)

    attempts = []
    for separator in _separators(text, request):
        attempts.append(_Attempt(text, separator, request))
        if attempts[-1].evidence()[0]:
            break
    best = max(attempts, key=_Attempt.evidence)
    table = best.table
    if not table:
        raise not_found(request, describe_columns(best.top, request))

    table.separator = best.separator
    lines = _filled_lines(text, best.separator)
    body = {number: line for number, line in lines if table.covers(number)}
    if len(body) > MAX_ROWS:
        raise too_many("rows", MAX_ROWS)
    _read_rows(table, body, best)
    return table


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if data.count(0) > len(data) / 4:  # In UTF-16, one byte of each digit is zero.
        zeros_come_second = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if zeros_come_second else "utf-16-be")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # The Windows code pages agree on digits, signs and separators.
        return data.decode("cp1252", errors="replace")


def _filled_lines(text: str, separators: str) -> Iterator[tuple[int, str]]:
    """The lines, numbered as in a spreadsheet: a break within quotes starts no new one.

    A quotation mark that no other closes is mere text, so it harms only its own line.
    """
    ends = separators.replace(" ", " \t")
    cell = rf' *(?:"[^"]*(?:""[^"]*)*" *(?=[{ends}\n])|[^{ends}\n]*)'
    lines = re.finditer(rf"({cell}(?:[{ends}]{cell})*+)\n", text)
    return ((n, line[1]) for n, line in enumerate(lines, 1) if _FILLED.search(line[1]))


def _top_lines(text: str, separators: str, request: Request) -> dict[int, str]:
    lines = _filled_lines(text, separators)
    top = takewhile(lambda pair: pair[0] <= request.top_lines, lines)
    return {number: line[:TOP_WIDTH] for number, line in top}


def _cells(line: str, separator: str, strict: bool = False) -> list[Cell]:
    if separator == " ":
        line = line.replace("\t", " ").strip()
    elif '" ' in line:
        line = re.sub(f'" +(?={separator}|$)', '"', line)
    lines = [line if strict else line.replace("\n", " ")]
    reader = csv.reader(
        lines, delimiter=separator, skipinitialspace=True, strict=strict
    )
    return [cell.strip() for cell in next(reader)]


def _count_numbers(line: str, separator: str) -> int:
    return sum(map(is_number, _cells(line, separator)))


def _separators(text: str, request: Request) -> list[str]:
    """The separators to try, the best first."""
    folded = re.match(r'"?run,x,y"?(;|\t(?=\s*"?[0-9]+,[^,]+,"?\t))', text)
    folded = folded or re.match(r'run,x,y\n"?[0-9]+,[^,\n]+,"?(;)', text)
    if folded:
        return [folded[1]]
    if text.startswith("run;x;y,"):
        # The decimal commas have cut some lines in two, so the columns are lost.
        raise ValueError(
            "this semicolon sheet was opened in a spreadsheet that splits at commas: "
            "open the blank sheet with the semicolon as separator, or write a workbook "
            "(.xlsx), and copy the measurements into it"
        )

    sample = _sample(text, request)
    merits = {separator: _merit(sample, separator) for separator in SEPARATORS}
    ranked = sorted(SEPARATORS, key=lambda separator: merits[separator], reverse=True)
    if merits[" "] < merits[ranked[0]] or merits[" "] == (0, 0):
        ranked.remove(" ")  # Or any title could pass for a header.
    if request.positions != request.columns:
        return ranked
    # Without a name to confirm it, only the best separator will do.
    if ranked[:2] == [",", " "]:
        raise ValueError(
            f"commas or spaces could separate the cells of {sample[-1][:40]!r}: "
            "save the file with semicolons or tabs"
        )
    return ranked[:1]


def _sample(text: str, request: Request) -> list[str]:
    """Lines with digits, from the wanted rows or else from below any titles."""
    first = request.rows.start if request.rows else 1
    top = _top_lines(text, "\t;,", request)
    lines = [line[:SAMPLE_WIDTH] for number, line in top.items() if number >= first]
    headers = (
        i
        for i, (line, below) in enumerate(pairwise(lines))
        for mark in "\t;,"
        if mark in line and not _count_numbers(line, mark)
        if _count_numbers(below, mark) > 1
    )
    lines = lines[next(headers, 0) :]
    return [line for line in lines if re.search("[0-9]", line)][-SAMPLE_LINES:]


def _merit(sample: list[str], separator: str) -> tuple[int, int]:
    """A separator is good if it gives many rows of numbers, and then if little else."""
    lines = [line for line in sample if not _has_better_separator(line, separator)]
    rows = [Row(0, _cells(line, separator)) for line in lines]
    rows = [row for row in rows if row.count_numbers() > 1]
    return len(rows), -sum(row.count_filled() - row.count_numbers() for row in rows)


def _has_better_separator(line: str, separator: str) -> bool:
    """Commas and spaces also stand inside numbers, and spaces beside separators."""
    if separator == " ":
        bare = re.sub('"[^"]*"', '""', line)
        is_padding = re.search(r'[0-9"] *[,;]\s|[0-9"] [,;]', bare)
        joins_cells = any("," in word and not is_number(word) for word in bare.split())
        if is_padding or (joins_cells and _count_numbers(line, ",") > 1):
            return True
    return separator in ", " and any(_count_numbers(line, mark) > 1 for mark in "\t;")


class _Attempt:
    """The top of a file as one separator splits it, and the table that it shows."""

    def __init__(self, text: str, separator: str, request: Request) -> None:
        self.separator = separator
        self.lines = _top_lines(text, separator, request)
        comment = "# " if separator == " " else ""  # As before NumPy's header.
        rows = [
            Row(number, _cells(line.removeprefix(comment), separator))
            for number, line in self.lines.items()
        ]
        self.first = rows[0] if rows else Row(0, [])
        # If taking R's row names off leaves no run, they were none.
        for has_row_names in [True, False] if self._is_from_r(rows) else [False]:
            self.has_row_names = has_row_names
            self.top = [row for row in map(self.mend, rows) if row.count_filled()]
            self.table = find_table(self.top, request)
            if self.table and any(map(self.table.is_run, self.top)):
                break

    def _is_from_r(self, rows: list[Row]) -> bool:
        """Whether R's write.table made the file.

        It starts each row with a quoted name, for which the header has no cell. It
        quotes no numbers, unlike a file with every cell quoted and a name missing.
        """
        runs = [row for row in rows[1:] if row.count_numbers() > 1]
        for row in runs:
            line = self.lines[row.line]
            is_one_longer = len(row.cells) == len(self.first.cells) + 1
            is_all_quoted = line.count('"') >= 2 * row.count_filled()
            is_fraction = row.has_number(0) and "," in row.text(0)
            if not is_one_longer or line[0] != '"' or is_all_quoted or is_fraction:
                return False
        is_padded = all(self.lines[row.line][-1] == self.separator for row in runs)
        are_different = len({row.at(0) for row in runs}) == len(runs)
        return are_different and not is_padded and self.lines[self.first.line][0] == '"'

    def mend(self, row: Row) -> Row:
        """The row with its cells under their names."""
        if self.has_row_names and row.line > self.first.line and len(row.cells) > 1:
            return Row(row.line, row.cells[1:])
        return unfold(row) if self.first.at(0) == FOLDED_HEADER else row

    def evidence(self) -> tuple[bool, bool, int, bool]:
        """Whether a run proves the separator, and then what else speaks for it.

        Spaces split notes and names too, so only a line of bare numbers proves them.
        """
        if not (table := self.table):
            return False, False, -1, False
        is_sure = self.separator != " "
        below = [row for row in self.top if table.covers(row.line)]
        # A title that names x and y tends to have a line below it that does not split.
        is_proof = is_sure and all(row.cells[1:] for row in below[:1])
        below = [row for row in below if row.cells[1:]]
        proofs = [row for row in below if is_proof or self._is_bare(row)]
        has_values = any(row.has_number(table.x) for row in below)
        return any(map(table.is_run, proofs)), has_values, table.header.line, is_sure

    def _is_bare(self, row: Row) -> bool:
        is_spaced = self.separator == " " and "\t" not in self.lines[row.line]
        return is_spaced and row.count_numbers() == len(row.cells)


def _read_rows(table: Table, body: dict[int, str], attempt: _Attempt) -> None:
    separator = attempt.separator
    if table.header.cells:
        _check_quotes(table, table.header, attempt.lines[table.header.line])
    for number, line in body.items():
        try:
            row = attempt.mend(Row(number, _cells(line, separator, strict=True)))
        except csv.Error as error:
            row = Row(number, _cells(line[:TOP_WIDTH], separator))
            if row.count_numbers() or len(line) > TOP_WIDTH:  # Or else it is a note.
                problem = f"line {number} cannot be split into cells ({error})"
                raise ValueError(f"{problem}: check its quotation marks") from None
        for cell in row.texts() if "\n" in line else ():
            _check_quotes(table, row, cell)
        table.rows.append(row)


def _check_quotes(table: Table, row: Row, text: str) -> None:
    """Report the row if a further line of the text, within quotes, looks like a run."""
    for line in text.split("\n")[1:]:
        inner = Row(0, [part.strip() for part in line.split(table.separator)])
        if inner.has_number(table.x) and len(inner.cells) > min(table.ys):
            table.fault(
                row,
                "a quotation mark opens here and closes on a later line, so the rows "
                "between would be lost; remove the mark",
            )
            break
