"""Writing a run sheet: the round trip, the arguments, and never losing a file."""

import os
import re
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import lofnb as lof

MEASUREMENTS = b"run,x,y\r\n1,20.5,1.25\r\n"
both_kinds = pytest.mark.parametrize("name", ["runs.csv", "runs.xlsx"])


def fill_in(path):
    if path.suffix == ".csv":
        path.write_bytes(re.sub(rb"([,;])\r\n", rb"\g<1>7\r\n", path.read_bytes()))
        return
    book = openpyxl.load_workbook(path)
    for (cell,) in book.active.iter_rows(min_row=2, min_col=3, max_col=3):
        cell.value = 7
    book.save(path)


@both_kinds
@pytest.mark.parametrize("decimal", [None, ","])
def test_round_trip_in_random_order(tmp_path, name, decimal):
    x = np.r_[lof.chebyshev_design(4, 0.5).runs(40), 1.125, 1e22]
    orders = []
    for path in (tmp_path / f"a-{name}", tmp_path / f"b-{name}"):
        lof.write_runs(path, x, rng=1, decimal=decimal)
        fill_in(path)
        found, _ = lof.read_runs(path)
        orders.append(found.tolist())
    assert orders[0] == orders[1] != sorted(orders[0])
    # Filling in a workbook with openpyxl rounds it to 16 digits.
    tolerance = 1e-15 if name.endswith("xlsx") else 0
    np.testing.assert_allclose(sorted(orders[0]), x, rtol=tolerance, atol=0)


@pytest.mark.parametrize("decimal, separator", [(".", ","), (",", ";")])
def test_no_written_number_can_pass_for_thousands(tmp_path, decimal, separator):
    x = [2.625, -2.625, 0.125, 1234.567, 1.234e-5, 1.234e22, 2.5, 1000]
    lof.write_runs(tmp_path / "runs.csv", x, decimal=decimal)
    lines = (tmp_path / "runs.csv").read_text().split()[1:]
    written = {line.split(separator)[1] for line in lines}
    expected = "2.6250 -2.6250 0.1250 1234.5670 0.00001234 1.2340e+22 2.5 1000"
    assert written == set(expected.replace(".", decimal).split())


def test_the_released_arguments_work_by_position(tmp_path):
    path = tmp_path / "runs.csv"
    path.write_text("x;y\n1;1,234\n")
    assert lof.read_runs(path, ".")[1] == 1234
    lof.write_runs(path, [1], 0, True)
    assert path.read_bytes() == b"run,x,y\r\n1,1,\r\n"


@both_kinds
def test_nothing_is_overwritten_unless_asked(tmp_path, name):
    path = tmp_path / name
    path.write_bytes(MEASUREMENTS)
    for error, x, overwrite in [
        (FileExistsError, [1], False),
        (ValueError, [1], False),
        (ValueError, [1], "no"),
        (ValueError, [np.nan], True),
    ]:
        with pytest.raises(error):
            lof.write_runs(path, x, overwrite=overwrite)
        assert path.read_bytes() == MEASUREMENTS
    lof.write_runs(path, [1], overwrite=True)
    with pytest.raises(ValueError, match="2: y is missing"):
        lof.read_runs(path)
    assert list(tmp_path.iterdir()) == [path]


@both_kinds
@pytest.mark.parametrize("owner, step", [(os, "fsync"), (Path, "replace")])
def test_a_failed_write_leaves_no_trace(tmp_path, monkeypatch, name, owner, step):
    def fail(*arguments):
        raise OSError("No space left on device")

    monkeypatch.setattr(owner, step, fail)
    path = tmp_path / name
    with pytest.raises(OSError, match="No space"):
        lof.write_runs(path, [1, 2])
    assert not list(tmp_path.iterdir())

    path.write_bytes(MEASUREMENTS)
    with pytest.raises(OSError, match="No space"):
        lof.write_runs(path, [1, 2], overwrite=True)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == MEASUREMENTS


def test_csv_under_a_workbooks_name_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="CSV in spite of its name"):
        lof.write_runs(tmp_path / "runs.xls", [1])
    assert (tmp_path / "runs.xls").read_bytes() == b"run,x,y\r\n1,1,\r\n"


def test_without_openpyxl_only_workbooks_fail(tmp_path, monkeypatch):
    lof.write_runs(tmp_path / "old.xlsx", [1])
    (tmp_path / "text.xlsx").write_bytes(MEASUREMENTS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="pip install openpyxl"):
        lof.read_runs(tmp_path / "old.xlsx")
    with pytest.raises(ValueError, match="pip install openpyxl"):
        lof.write_runs(tmp_path / "new.xlsx", [1])
    assert not (tmp_path / "new.xlsx").exists()
    assert lof.read_runs(tmp_path / "text.xlsx")[1] == 1.25


@pytest.mark.parametrize(
    "options, message",
    [
        ({"path": None}, "path = None"),
        ({"path": "absent.csv"}, "no such file"),
        ({"decimal": ";"}, "decimal = ';'"),
        ({"x": -1}, "x = -1"),
        ({"x": True}, "x = True"),
        ({"x": [0, 1]}, r"x = \[0, 1\]"),
        ({"y": []}, r"y = \[\]"),
        ({"y": [2, 1.5]}, r"y\[1\] = 1.5"),
        ({"x": "y"}, "give each column once"),
        ({"sheet": 1.5}, "sheet = 1.5"),
        ({"rows": 3}, "rows = 3: give the first and the last"),
        ({"rows": (0, 2)}, r"rows\[0\] = 0"),
        ({"rows": (3, 2)}, r"rows\[1\] = 2"),
        ({"rows": (2, 2.5)}, r"rows\[1\] = 2.5"),
        ({"rows": (5, 9)}, "no runs in these rows"),
        ({"sheet": 0}, "this is a text file"),
    ],
)
def test_bad_arguments_to_read(tmp_path, options, message):
    (tmp_path / "runs.csv").write_bytes(MEASUREMENTS)
    with pytest.raises(ValueError, match=message):
        lof.read_runs(**{"path": tmp_path / "runs.csv", **options})


@pytest.mark.parametrize(
    "name, options, message",
    [
        ("runs.csv", {"path": None}, "path = None"),
        ("runs.csv", {"decimal": ";"}, "decimal = ';'"),
        ("absent/runs.csv", {}, "a folder that exists"),
        ("runs.csv", {"x": np.zeros(1_000_001)}, "limit of 1,000,000"),
        ("runs.csv", {"x": range(10**10)}, "limit of 1,000,000"),
        ("runs.xlsx", {"x": range(10**30)}, "limit of 1,000,000"),
        ("runs.xlsx", {"x": np.zeros(100_001)}, "limit of 100,000: write a CSV"),
    ],
)
def test_bad_arguments_to_write(tmp_path, name, options, message):
    with pytest.raises(ValueError, match=message):
        lof.write_runs(**{"path": tmp_path / name, "x": [1], **options})
    assert not list(tmp_path.iterdir())
