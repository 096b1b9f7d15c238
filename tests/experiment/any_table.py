"""One table, saved as each kind of file."""

import re

import openpyxl

import lofnb as lof

KINDS = [",", ";", "\t", "workbook"]


def read_as(kind, path, content, **options):
    """Save a table whose cells are parted by |, and read it."""
    if kind == "workbook":
        book = openpyxl.Workbook()
        is_number = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[-+][0-9]+)?").fullmatch
        for line in content.splitlines():
            book.active.append(
                [float(c) if is_number(c) else c for c in line.split("|")]
            )
        book.save(path)
    else:
        path.write_text(content.replace("|", kind))
    return [column.tolist() for column in lof.read_runs(path, **options)]
