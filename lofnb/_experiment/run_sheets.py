"""Write a run sheet, and read a table of measurements. See docs/run-sheet.md."""

import os
import reprlib
import warnings
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

from .._numerics import checks as check
from .._numerics.checks import Array, Seed
from .sheets import workbooks, writing
from .sheets.cells import MAX_BYTES, MAX_ROWS, too_many
from .sheets.runs import read_values
from .sheets.tables import Column, Request, Table
from .sheets.text_files import MAX_LINES, read_text


class SheetExistsError(FileExistsError, ValueError):
    """`write_runs` found a file in its way."""


def write_runs(
    path: str | os.PathLike[str],
    x: Any,
    rng: Seed = None,
    overwrite: bool = False,
    *,
    decimal: str | None = None,
) -> None:
    """Write a run sheet: the runs in random order, and an empty column y to fill in.

    Notebook 12 shows the whole routine, from the plan to the test.

    Args:
        path: The file to make. A name that ends in .xlsx gives a workbook, whose
            numbers are safe in every language. Any other name gives CSV.
        x: The runs: at most 1,000,000, or 100,000 in a workbook.
        rng: A seed or a NumPy generator, for a repeatable order.
        overwrite: Replace an existing file. Otherwise one raises a FileExistsError
            that is also a ValueError.
        decimal: "," writes CSV with semicolons and decimal commas. A workbook is the
            same either way.

    Example:
        >>> import lofnb as lof
        >>> lof.write_runs("runs.csv", [0, 2.625, 5], rng=1)
        >>> with open("runs.csv") as sheet:
        ...     sheet.read().split()
        ['run,x,y', '1,0,', '2,2.6250,', '3,5,']
    """
    target = _path(path)
    _check_decimal(decimal)
    runs = check.vector("x", x, MAX_ROWS)
    check.integer("the length of x", runs.size, 1, MAX_ROWS)
    if not target.parent.is_dir() or target.is_dir():
        raise ValueError(
            f"path = {str(path)!r}: give the name of a file in a folder that exists"
        )

    order = check.generator(rng).permutation(runs).tolist()
    suffix = target.suffix.lower()
    if suffix == ".xlsx":
        content = writing.workbook_sheet(order)
    else:
        content = writing.text_sheet(order, decimal or ".")
    try:
        writing.store(content, target, overwrite is True)
    except FileExistsError:
        raise SheetExistsError(
            f"path = {str(path)!r} already exists and may hold measurements: "
            "choose another, or pass overwrite=True"
        ) from None
    if suffix in (".xls", ".xlsb", ".xlsm", ".ods"):
        message = (
            f"{str(path)!r} is CSV in spite of its name: for a workbook, give a name "
            "that ends in .xlsx"
        )
        warnings.warn(message, stacklevel=2)


def read_runs(
    path: str | os.PathLike[str],
    decimal: str | None = None,
    *,
    x: str | int | None = None,
    y: str | int | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    rows: tuple[int, int] | None = None,
) -> tuple[Array, Array]:
    """Read x and y, in the file's order, from a run sheet or any table of measurements.

    A table is the chosen columns, from its header to its last run. In it, a missing,
    unreadable or ambiguous value raises ValueError with its line. Notebook 12 goes on
    to fit and test what is read.

    Args:
        path: A text file such as CSV, or an .xlsx workbook, whatever its name. The
            limits are 1,000,000 rows and 100 MB, unpacked.
        decimal: "." or ",". It is needed only where the file leaves a number such as
            1,234 open to two readings.
        x: The column of settings, by name or by position from 0. By default, the
            column named x. In a header of several rows, give the lowest name.
        y: The column of measurements, likewise. A list of columns reads replicates
            that stand side by side, row by row, and skips their gaps. Whole series,
            such as one from each day, may not be replicates.
        sheet: A workbook's sheet, by name or by position from 0. It is needed only
            where several sheets have the columns.
        rows: The first and the last row of data, numbered from 1 as a spreadsheet
            does. It picks one table out of several, or leaves out a summary below.

    Example:
        >>> import lofnb as lof
        >>> with open("assay.csv", "w") as file:
        ...     print("dose;first;second", "0;1,1;1,2", "5;2,4;", sep="\\n", file=file)
        >>> lof.read_runs("assay.csv", x="dose", y=["first", "second"])
        (array([0., 0., 5.]), array([1.1, 1.2, 2.4]))
    """
    source = _path(path)
    _check_decimal(decimal)
    request = _request(x, y, rows, decimal)
    if isinstance(sheet, bool) or not isinstance(sheet, str | Integral | None):
        raise ValueError(f"sheet = {sheet!r}: give a name, or a position from 0")

    try:
        table = _read_table(source, request, sheet)
        values = read_values(table)
    except workbooks.MissingOpenpyxlError:
        raise
    except ValueError as error:
        raise ValueError(f"cannot read the run sheet {str(path)!r}:\n{error}") from None
    for message in table.warnings:
        warnings.warn(f"{str(path)!r}, {message}", stacklevel=2)
    return values


def _request(x: Any, y: Any, rows: Any, decimal: str | None) -> Request:
    if hasattr(y, "tolist"):  # From NumPy or pandas.
        y = y.tolist()
    replicates = isinstance(y, list | tuple | range)
    if replicates and (len(y) == 0 or any(column is None for column in y)):
        raise ValueError(f"y = {y!r}: list the columns that hold the replicates")
    ys = {f"y[{i}]": column for i, column in enumerate(y)} if replicates else {"y": y}
    columns = [_column(name, value) for name, value in {"x": x, **ys}.items()]
    return Request(columns, _rows(rows), decimal)


def _column(name: str, value: Any) -> Column:
    if value is None or (isinstance(value, str) and value.strip()):
        return value and str(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 0:
        return int(value)
    raise ValueError(
        f"{name} = {reprlib.repr(value)}: give a column's name, or its position from 0"
    )


def _rows(rows: Any) -> range | None:
    if rows is None:
        return None
    if not isinstance(rows, tuple | list) or len(rows) != 2:
        raise ValueError(
            f"rows = {reprlib.repr(rows)}: give the first and the last row of data, "
            "numbered from 1, as in rows=(3, 12)"
        )
    first = check.integer("rows[0]", rows[0], 1, MAX_LINES)
    return range(first, check.integer("rows[1]", rows[1], first, MAX_LINES) + 1)


def _read_table(source: Path, request: Request, sheet: str | int | None) -> Table:
    if not source.is_file():
        raise ValueError("there is no such file: check the path")
    if source.stat().st_size > MAX_BYTES:
        raise too_many("bytes", MAX_BYTES)
    data = source.read_bytes()
    if workbooks.is_zipped(data):
        return workbooks.read_workbook(data, request, sheet)
    if sheet is not None:
        raise ValueError(f"sheet = {sheet!r}, but this is a text file: leave sheet out")
    return read_text(data, request)


def _path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path = {path!r}: give the name of a file")
    return Path(path)


def _check_decimal(decimal: Any) -> None:
    if not isinstance(decimal, str | None) or decimal not in (None, ".", ","):
        raise ValueError(f'decimal = {decimal!r}: give ".", "," or None')
