"""From a workbook to a table of cells, with openpyxl.

Its normal mode takes twice the memory, and its fast mode loses rows that are stored out
of order and tells nothing of merged cells. So the parser beneath both is used directly.
"""

import datetime
import io
import math
import re
import warnings
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from . import cells
from .cells import LISTED, MAX_BYTES, MAX_ROWS, Cell, NoNumber, Row, listing, too_many
from .formulas import Formulas
from .tables import (
    FOLDED_HEADER,
    Request,
    Table,
    describe_columns,
    find_table,
    not_found,
    unfold,
)

MAX_PARTS = 10_000  # A workbook has a few parts for each sheet.
MAX_CELLS = 20 * MAX_ROWS  # With the empty ones to the left of a row's last cell.
LAST_ROW = 1_048_576  # No spreadsheet has more.
# The built-in date formats of East Asia and Thailand, which openpyxl does not know.
ASIAN_DATES = {*range(27, 37), *range(50, 59), *range(71, 82)}

_RESAVE = "save it as .xlsx or as CSV"
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": f"this is an .xls workbook, or one with a password: {_RESAVE}",
    b"\x1f\x8b": "this is a gzip archive: unpack it",
    b"%PDF-": f"this is a PDF: copy the table into a spreadsheet and {_RESAVE}",
    b"<?xml": f"this is XML: open it in a spreadsheet and {_RESAVE}",
}
_DOUBTS = {
    cells.Percentage: "a percentage is read as a fraction, so 5% is 0.05",
    cells.StruckOut: "struck out, but read all the same; to leave out a run, clear its "
    "x and y, or just the y if it is one of several in its row",
}


class MissingOpenpyxlError(ImportError, ValueError):
    """A workbook was asked for, and the library for it is not installed."""


def require_openpyxl() -> None:
    try:
        import openpyxl  # noqa: F401
    except ImportError:
        raise MissingOpenpyxlError(
            "a workbook (.xlsx) needs openpyxl: run `pip install openpyxl` or "
            "`conda install openpyxl`, or use a CSV file"
        ) from None


def is_zipped(data: bytes) -> bool:
    """Whether the file is a zip archive, as a workbook is. If not, it may be text."""
    for signature, message in _OTHER_KINDS.items():
        if data.startswith(signature):
            raise ValueError(message)
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_workbook(data: bytes, request: Request, wanted: str | int | None) -> Table:
    _vet(data)
    require_openpyxl()
    with _unpacking():
        book = Workbook(data)
    sheets = book.sheets if wanted is None else [_wanted_sheet(book.sheets, wanted)]
    tables = _tables(sheets, request)
    sheet = _only_visible(list(tables)) if wanted is None else sheets[0]

    rows = sheet.rows()  # All of them, since the first may be stored last.
    top = [row for row in rows if row.line <= request.top_lines]
    table = find_table(top, request) or tables[sheet]
    table.sheet = sheet.name
    _undo_merges(rows, table, sheet.merged)
    table.rows = [row for row in rows if table.covers(row.line)]

    runs = [row for row in table.rows if table.is_run(row)]
    table.warn(
        [row for row in runs if row.line in sheet.hidden_lines],
        "hidden, but read all the same; to leave out a run, clear its x and y",
    )
    for kind, warning in _DOUBTS.items():
        marked = [row for row in runs if kind in map(type, map(row.at, table.chosen))]
        table.warn(marked, warning)
    passed_over = [other for other in tables if other is not sheet]
    if passed_over:
        table.warnings.append(
            f"sheet {sheet.name!r} is read, but the columns are also on the hidden "
            f"{_titles(passed_over)}; to read that instead, pass "
            f"sheet={passed_over[0].name!r}"
        )
    if not isinstance(wanted, str | None) and book.sheets[wanted] is not sheet:
        table.warnings.append(
            f"sheet={wanted} is {sheet.name!r}, as hidden sheets are not counted; "
            "to be sure of a sheet, give its name"
        )
    return table


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of features that it would lose in saving. Nothing is saved.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except Exception as error:  # openpyxl has no error class for a bad file.
        raise ValueError(
            f"this workbook is damaged or incomplete ({str(error)[:100]}): "
            "open it in a spreadsheet, and save it as CSV or as a new .xlsx"
        ) from None


def _vet(data: bytes) -> None:
    """Refuse an archive that is no .xlsx workbook, or that unpacks to too much."""
    with _unpacking():
        archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    if "content.xml" in names:
        raise ValueError(f"this is an OpenDocument file, such as .ods: {_RESAVE}")
    if "xl/workbook.bin" in names:
        raise ValueError(f"this is an .xlsb workbook: {_RESAVE}")
    if not any(name.startswith("xl/") for name in names):
        raise ValueError(f"this zip archive is no workbook: unpack it, or {_RESAVE}")
    if len(names) > MAX_PARTS:
        raise too_many("parts", MAX_PARTS)
    if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
        raise too_many("bytes when unpacked", MAX_BYTES)

    for part in archive.infolist():
        with _unpacking(), archive.open(part) as file:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("no spreadsheet packs its parts in this way")
            # A part that is larger than it claims fails its checksum here.
            content = file.read(part.file_size + 1)
            if part.filename.endswith(".xml") and b"<!ENTITY" in content:
                raise ValueError("its XML has entities, which could grow unbounded")
        rows = sum(1 for _ in re.finditer(rb"</(?:\w+:)?row>", content))
        if rows > MAX_ROWS + 1:  # One is the header.
            raise too_many("rows", MAX_ROWS)


class Workbook:
    """The sheets, and what they share: texts and styles."""

    def __init__(self, data: bytes) -> None:
        from openpyxl.reader.excel import ExcelReader

        self.reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        self.reader.read_manifest()
        self.reader.read_strings()
        self.reader.read_workbook()
        self.cells_read = 0
        self.dates: set[int] = set()  # These two know a style by its number.
        self.doubts: dict[int, type[float]] = {}
        if "xl/styles.xml" in self.reader.valid_files:
            self._read_styles()

        parser: Any = self.reader.parser
        settings = self.reader.archive.read(parser.workbook_part_name)
        # Some libraries store 0 for every formula, and ask for a calculation.
        self.never_calculated = re.search(rb'fullCalcOnLoad="(1|true)"', settings)
        self.sheets = [
            Sheet(self, tab.name, tab.state != "visible", relation)
            for tab, relation in parser.find_sheets()
            if relation.target in self.reader.valid_files
        ]

    def _read_styles(self) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
        from openpyxl.styles.stylesheet import Stylesheet
        from openpyxl.xml.functions import fromstring

        xml: Any = fromstring(self.reader.archive.read("xl/styles.xml"))
        styles: Any = Stylesheet.from_tree(xml)
        own_formats = enumerate(styles.number_formats, start=BUILTIN_FORMATS_MAX_SIZE)
        formats = {**BUILTIN_FORMATS, **dict(own_formats)}
        struck = {number for number, font in enumerate(styles.fonts) if font.strike}
        for number, style in enumerate(styles.cell_styles):
            if number in styles.date_formats or style.numFmtId in ASIAN_DATES:
                self.dates.add(number)
            # A quoted or escaped percent sign is a mere label.
            if "%" in re.sub(r'"[^"]*"|\\.', "", formats.get(style.numFmtId) or ""):
                self.doubts[number] = cells.Percentage
            if style.fontId in struck:
                self.doubts[number] = cells.StruckOut


class Sheet:
    """One tab. Its rows are parsed once, and only as far as they are asked for."""

    def __init__(self, book: Workbook, name: str, is_hidden: bool, link: Any) -> None:
        self.book = book
        self.name = name
        self.is_hidden = is_hidden
        self.hidden_lines: set[int] = set()
        self.merged: list[Any] = []  # Known once every row has been read.
        self._formulas = Formulas()
        self._unread = iter(() if "chart" in link.Type else self._parse(link.target))
        self._read: list[Row] = []

    def rows(self, most: int | None = None) -> list[Row]:
        """The rows that hold anything, among the first that are stored."""
        for row in islice(self._unread, most):
            self.book.cells_read += len(row.cells)
            if self.book.cells_read > MAX_CELLS:
                raise too_many("cells", MAX_CELLS)
            if row.line > LAST_ROW:
                raise too_many("rows", MAX_ROWS)
            if row.count_filled():
                self._read.append(row)
        rows = sorted(self._read, key=lambda row: row.line)
        is_folded = rows and rows[0].at(0) == FOLDED_HEADER
        return [unfold(row) for row in rows] if is_folded else rows

    def _parse(self, part: str) -> Iterator[Row]:
        from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

        formulas = self._formulas

        class Parser(WorkSheetParser):
            def parse_cell(self, element: Any) -> dict[str, Any]:
                """openpyxl gives a formula or its stored value. This gives both."""
                cell = super().parse_cell(element)
                stored = element.find(FORMULA_TAG)
                if stored is None:
                    return cell
                cell["formula"] = stored.text or ""
                # openpyxl fails in many ways on such formulas as SUM(B2:#REF!).
                with suppress(Exception):
                    if stored.get("t") == "array":
                        formulas.note_array(cell["formula"], stored.get("ref"))
                    elif stored.get("t") == "shared":  # Copied from another cell.
                        cell["formula"] = self.parse_formula(element)
                return cell

        reader = self.book.reader
        parser: Any = Parser(
            reader.archive.open(part),
            reader.shared_strings,
            data_only=True,
            epoch=reader.wb.epoch,
            date_formats=self.book.dates,
        )
        stored_rows = parser.parse()
        while True:
            with _unpacking():
                line, stored = next(stored_rows, (None, []))
                contents = {cell["column"]: self._content(cell) for cell in stored}
            if line is None:
                break
            if parser.row_dimensions.pop(str(line), {}).get("hidden") in ("1", "true"):
                self.hidden_lines.add(line)
            width = max((i for i in contents if contents[i] != ""), default=0)
            yield Row(line, [contents.get(i + 1, "") for i in range(width)])
        self.merged = parser.merged_cells.mergeCell if parser.merged_cells else []

    def _content(self, cell: dict[str, Any]) -> Cell:
        value = cell["value"]
        is_stub = value == 0 and self.book.never_calculated
        is_unknown = value is None and cell["data_type"] != "str"  # Else it is "".
        if "formula" in cell and (is_stub or is_unknown):
            return NoNumber(
                "is a formula with no stored value; open the workbook in a "
                "spreadsheet, recalculate it and save it"
            )
        if value is None:
            return ""
        if cell["data_type"] == "e" and value != "#N/A":
            return NoNumber(f"is the error {value}; correct it")
        if isinstance(value, bool):
            return NoNumber(f"is {str(value).upper()}, not a number; correct it")
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            return NoNumber(
                f"is a date or time ({value}), not a number; format the cell as a "
                "number and check its value"
            )
        if isinstance(value, str) or not math.isfinite(value):
            self._formulas.note_text(cell["column"], str(value))
            return str(value).strip()
        if self._formulas.sums_up(cell.get("formula", ""), cell["row"], cell["column"]):
            return cells.ColumnSummary(value)
        return self.book.doubts.get(cell["style_id"], float)(value)


def _titles(sheets: list[Sheet]) -> str:
    return listing([repr(sheet.name) for sheet in sheets])


def _wanted_sheet(sheets: list[Sheet], wanted: str | int) -> Sheet:
    """A position counts the tabs that the user sees, and beyond them all the sheets."""
    tabs = [sheet for sheet in sheets if not sheet.is_hidden]
    known: dict[str | int, Sheet] = dict([*enumerate(sheets), *enumerate(tabs)])
    known.update({sheet.name.casefold(): sheet for sheet in sheets})
    key = wanted.casefold() if isinstance(wanted, str) else wanted
    if key not in known:
        raise ValueError(
            f"sheet = {wanted!r}: give one of {_titles(sheets)}, or its position from 0"
        )
    return known[key]


def _tables(sheets: list[Sheet], request: Request) -> dict[Sheet, Table]:
    """The sheets that have the columns: at least one.

    Names in several rows count only if no sheet has them in one. On another sheet they
    may be the labels of a summary.
    """
    last = request.top_lines
    tops = {sheet: [r for r in sheet.rows(last) if r.line <= last] for sheet in sheets}
    for may_stack in (False, True):
        tables = {}
        for sheet, top in tops.items():
            try:
                if table := find_table(top, request, may_stack):
                    tables[sheet] = table
            except ValueError as error:
                raise ValueError(f"sheet {sheet.name!r}: {error}") from None
        if tables:
            return tables

    descriptions = [
        f"sheet {sheet.name!r}: {describe_columns(tops[sheet], request)}"
        for sheet in sheets[:LISTED]
    ]
    no_sheet = "it has no sheet of cells: save it as an ordinary .xlsx"
    raise not_found(request, "\n".join(descriptions) or no_sheet)


def _only_visible(sheets: list[Sheet]) -> Sheet:
    visible = [sheet for sheet in sheets if not sheet.is_hidden]
    if len(visible) == 1:
        return visible[0]
    where = "on several sheets," if visible else "only on the hidden"
    choices = visible or sheets
    raise ValueError(
        f"the columns are {where} {_titles(choices)}: choose one, as in "
        f"read_runs(path, sheet={choices[0].name!r})"
    )


def _undo_merges(rows: list[Row], table: Table, merged: list[Any]) -> None:
    """Leave in the chosen columns what the user sees, whatever is stored beneath it.

    An x that is merged down over several measurements belongs to each of them. A merged
    y is not shared in this way: that would invent replicates.
    """
    by_line = {row.line: row for row in rows}
    lines = list(by_line)
    for column in table.chosen:  # x comes first, so each y finds its x in place.
        for block in (b for b in merged if b.min_col <= column + 1 <= b.max_col):
            is_corner = block.min_col == column + 1
            x = by_line.get(block.min_row, Row(0, [])).at(table.x)
            start = bisect_left(lines, block.min_row + is_corner)
            for row in rows[start : bisect_left(lines, block.max_row + 1)]:
                row.cells.extend([""] * (max(table.chosen) + 1 - len(row.cells)))
                row.cells[column] = x if is_corner and column == table.x else ""
                is_unmeasured = all(row.at(y) == "" for y in table.ys)
                if is_unmeasured and row.line > block.min_row and row.at(table.x) == x:
                    row.cells[table.x] = ""  # It is the same run as above.
