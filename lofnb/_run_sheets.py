"""The run sheet: a CSV file with the columns run, x and y. docs/run-sheet.md describes the format."""

import codecs
import csv
import io
import os
import re
import tempfile
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from . import _checks as check
from ._checks import Array, Seed
from ._spelled_numbers import decimal_marks, readings

MAX_ROWS = 1_000_000
MAX_BYTES = 100_000_000


class SheetExistsError(FileExistsError, ValueError):
    """`write_runs` found a file in its way."""


def _path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path = {path!r}: give the name of a file")
    return Path(path)


def write_runs(path: str | os.PathLike[str], x: Any, rng: Seed = None, overwrite: bool = False) -> None:
    """Write a run sheet: the runs in random order, with an empty column y for the measurements.

    Args:
        path: The CSV file to make.
        x: The runs, at most 1,000,000.
        rng: A seed or a NumPy generator, for a repeatable order.
        overwrite: Replace an existing file. Otherwise one raises a FileExistsError that is also a ValueError.
    """
    runs, target = check.vector("x", x), _path(path)
    check.integer("the length of x", runs.size, 1, MAX_ROWS)
    order = check.generator(rng).permutation(runs).tolist()
    lines = (f"{i},{repr(value + 0.0).removesuffix('.0')},\r\n" for i, value in enumerate(order, 1))
    content = ("run,x,y\r\n" + "".join(lines)).encode()
    if not target.parent.is_dir() or target.is_dir():
        raise ValueError(f"path = {str(path)!r}: give the name of a file in a folder that exists")
    if overwrite is True and target.exists():  # The old sheet stays whole until the new one is.
        with tempfile.TemporaryDirectory(dir=target.resolve().parent) as folder:
            (draft := Path(folder, "draft")).write_bytes(content)
            draft.replace(target.resolve())
        return
    try:
        with target.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise SheetExistsError(
            f"path = {str(path)!r} already exists and may hold measurements: choose another, or pass overwrite=True"
        ) from None


def _decode(data: bytes) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("this is a workbook, not text: save it as CSV")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if data.count(0) > len(data) / 4:
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:  # The Windows code pages agree on digits, signs and separators.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _has_number(line: str) -> bool:
    return any(readings(part.strip('" \n')) for part in re.split("[,;\t]", line))


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The index of the header's last line, its delimiter, and its names without units.

    A title may name x and y too, so the header is the last row that does so above the first values.
    """
    found = None
    for index, line in enumerate(lines[:1000]):
        if found and _has_number(line):
            break
        # A quoted name may wrap onto further lines, but never onto one that holds values.
        wrapped = [
            part[:12_000] for part in (line, *takewhile(lambda s: not _has_number(s), lines[index + 1 : index + 9]))
        ]
        for delimiter in ",;\t":
            reader = csv.reader(wrapped, delimiter=delimiter, skipinitialspace=True)
            names = [re.sub(r"[\s\ufeff\u200b]", "", cell).lower() for cell in next(reader, [])]
            names = [re.sub(r"(?<=^[xy])(\([^,;]*\)|\[[^,;]*\]|[(\[][^)\]]*[)\]])$", "", name) for name in names]
            if "x" in names and "y" in names:
                found = index + reader.line_num - 1, delimiter, names
                break
    if not found:
        raise ValueError("no header names both x and y: add the line run,x,y above the values")
    if found[2].count("x") + found[2].count("y") > 2:
        raise ValueError(f"line {found[0] + 1} names x or y twice: rename the extra column")
    return found


def _cells(text: str, decimal: str | None) -> tuple[str, list[tuple[int, list[str]]], list[tuple[int, str]]]:
    """The delimiter, each row's (line, [x, y]) as text, and the (line, fault) of rows that cannot be split."""
    lines = io.StringIO(text.rstrip("\x1a"), newline=None).readlines()
    header, delimiter, names = _header(lines)
    columns = names.index("x"), names.index("y")
    last, named = max(columns), 1 + max(i for i, name in enumerate(names) if name)
    body = (re.sub(f'" +(?=[{delimiter}\n]|$)', '"', line) for line in lines[header + 1 :])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, faults, line = [], [], header + 2
    halved, numeric = (
        [],
        False,
    )  # Rows whose last value and its neighbour look like 3,5; whether others have numbers there.
    try:
        for record in reader:
            cells = [cell.strip() for cell in record] + [""] * (last + 2 - len(record))
            overlong = len(record) > len(names) or any(cells[named:])
            inside = [part.split(delimiter) for cell in record for part in cell.split("\n")[1:]]
            if any(len(part) > last and readings(part[columns[0]].strip()) for part in inside):
                faults.append((line, "a quotation mark swallows the rows below; remove it"))
            elif delimiter == "," and overlong and readings(cells[last + 1]):
                faults.append((line, "more numbers than named columns; quote a decimal comma, or name the column"))
            elif any(cells):
                rows.append((line, [cells[j] for j in columns]))
                if cells[last + 1].isdigit() and cells[last].lstrip("+-").isdigit():
                    halved.append((line, f"{cells[last]},{cells[last + 1]}"))
                else:
                    numeric = numeric or bool(cells[last + 1] and readings(cells[last + 1]))
            if len(rows) > MAX_ROWS:
                raise ValueError(f"it has more than the limit of {MAX_ROWS:,} rows: split it")
            line = header + 2 + reader.line_num
    except csv.Error as error:
        raise ValueError(f"line {line} cannot be split into cells ({error}): check its quotation marks") from None
    if delimiter == "," and decimal != "." and not numeric and len(halved) < len(rows):
        faults += [(line, f'{pair} may be one number or two; quote it, or pass decimal="."') for line, pair in halved]
    return delimiter, rows, faults


def _read(data: bytes, decimal: str | None) -> tuple[Array, Array]:
    delimiter, rows, faults = _cells(_decode(data), decimal)
    if not rows and not faults:
        raise ValueError("it has no runs below its header")
    options = [[readings(cells[j]) for _, cells in rows] for j in (0, 1)]
    shown = [decimal_marks(column) for column in options]
    values = np.empty((2, len(rows)))
    for j, name in enumerate("xy"):
        # A comma-separated sheet has decimal points unless the column itself shows otherwise.
        marks = {decimal} if decimal else shown[j] or ({"."} if delimiter == "," else shown[1 - j])
        for i, ((line, cells), found) in enumerate(zip(rows, options[j])):
            text, meanings = cells[j], set(found.values())
            # The sheet may settle that a mark is decimal. Only `decimal=` may settle that it groups thousands.
            if decimal or (len(meanings) > 1 and len(marks) == 1 and min(marks) in text):
                meanings = {found[mark] for mark in marks & found.keys()}
            if len(meanings) == 1:
                values[j, i] = meanings.pop()
            elif meanings:
                both = " or ".join(f"{value:g}" for value in sorted(meanings))
                faults.append((line, f'{name} = {text!r} is ambiguous, {both}; pass decimal="." or decimal=","'))
            else:
                fault = f"{name} = {text[:40]!r} is not a number" + (f" with decimal={decimal!r}" if found else "")
                faults.append(
                    (line, f"{fault}; correct it" if text else f"{name} is missing; fill it in or delete the row")
                )
    if faults:
        listed = [f"line {line}: {fault}" for line, fault in sorted(faults)[:10]]
        raise ValueError("\n".join(listed + [f"and {len(faults) - 10} more"] * (len(faults) > 10)))
    return values[0], values[1]


def read_runs(path: str | os.PathLike[str], decimal: str | None = None) -> tuple[Array, Array]:
    """Read a filled-in run sheet, however a spreadsheet saved it, and return x and y in the file's order.

    A missing, unreadable or ambiguous value raises ValueError with its line. No row is left out.

    Args:
        path: The CSV file, of at most 100 MB and 1,000,000 rows.
        decimal: "." or ",", needed only where the sheet leaves a number such as 1,234 open to two readings.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal = {decimal!r}: give ".", "," or None')
    try:
        if not _path(path).is_file():
            raise ValueError("there is no such file: check the path")
        if Path(path).stat().st_size > MAX_BYTES:
            raise ValueError(f"it is larger than the limit of {MAX_BYTES:,} bytes: split it")
        return _read(Path(path).read_bytes(), decimal)
    except ValueError as error:
        raise ValueError(f"cannot read the run sheet {str(path)!r}:\n{error}") from None
