"""The examples and the advice of docs/run-sheet.md, run as the page gives them."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from any_table import read_as
from series import ROOT, blocks

import lofnb as lof

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PAGE = (ROOT / "docs" / "run-sheet.md").read_text(encoding="utf-8")
WRITE, READ, RESHAPE = blocks("run-sheet.md", "python")
TALL_HEADER, PLATE, BLANK_SHEET = blocks("run-sheet.md", "text")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_sheet_is_written_filled_in_and_read():
    names = {}
    exec(WRITE, names)
    book = openpyxl.load_workbook("runs.xlsx")
    for _, x, y in book.active.iter_rows(min_row=2):
        y.value = 2 * x.value + 1
    book.save("runs.xlsx")
    exec(READ, names)
    assert sorted(names["x"]) == [0, 0, 5, 5, 10, 10]
    assert list(names["y"]) == list(2 * names["x"] + 1)


@pytest.mark.parametrize(
    "call, content",
    [
        ('x="Dose", y="Signal"', "dose (mg)|SIGNAL\n1|3\n2|4"),
        ("x=0, y=1", "1|3\n2|4"),
        ("x=0, y=1", "t|v||t|v\n1|3||7|8\n2|4"),
        ('y="280"', "x|260|280\n1|9|3\n2|9|4"),
        ('y=["A", "B"]', "x|A|B\n1|3|NA\n2||4"),
        ("rows=(3, 12)", "x|y\nmg|V\n1|3" + "\n" * 9 + "2|4\n3|7"),
        ('sheet="Tuesday"', None),
        ("sheet=1", None),
    ],
)
def test_each_call_in_the_table(call, content):
    assert f"`{call}`" in PAGE
    options = eval(f"dict({call})")
    if content:
        found = read_as(",", Path("lab.csv"), content, **options)
    else:
        book = openpyxl.Workbook()
        book.create_sheet("Tuesday")
        for sheet, y in zip(book, [9, 4]):
            for row in [["x", "y"], [1, 3], [2, y]]:
                sheet.append(row)
        book.save("lab.xlsx")
        found = [column.tolist() for column in lof.read_runs("lab.xlsx", **options)]
    assert found == [[1, 2], [3, 4]]


def test_the_header_of_two_rows():
    call = re.search(r"this\s+table\s+with\s+`(.*?)`", PAGE)[1]
    x, y = read_as(",", Path("lab.csv"), TALL_HEADER, **eval(f"dict({call})"))
    assert x == [0, 0, 0, 5, 5, 5]
    assert y == [0.02, 0.03, 0.01, 0.51, 0.49, 0.52]


def test_the_examples_of_a_doubtful_comma():
    examples = re.findall(r"^\| `(\S+;\S+)` and `(\S+)` \| (\S+)", PAGE, re.MULTILINE)
    assert {outcome for *_, outcome in examples} == {"1.234,", "Refused"}
    for first, second, outcome in examples:
        Path("lab.csv").write_text(f"x;y\n{first}\n{second}\n")
        if outcome == "Refused":
            with pytest.raises(ValueError, match="ambiguous"):
                lof.read_runs("lab.csv")
            assert lof.read_runs("lab.csv", decimal=".")[1][0] == 1234
        else:
            assert lof.read_runs("lab.csv")[1][0] == 1.234


def test_averaged_series_with_a_relative_error_need_the_scatter():
    x = np.array([1.0, 3, 10, 30, 100, 300, 1000])
    scatter = eval(re.search("`scatter=(lambda.*?)`", PAGE)[1])
    rng = np.random.default_rng(0)
    series = x * rng.normal(1, 0.03, (200, 3, 7)) + rng.normal(0, 0.5, (200, 3, 1))

    def share_rejected(scatter):
        model = lof.polynomial(degree=2, interval=(1, 1000), scatter=scatter)
        fits = [lof.fit(x, means, model) for means in series.mean(axis=1)]
        return np.mean([np.prod(fit.confidence_intervals()[-1]) > 0 for fit in fits])

    assert share_rejected(None) > 0.5
    assert share_rejected(scatter) < 0.1


def test_series_with_offsets_hide_a_curve_that_each_of_them_shows():
    x = np.arange(1.0, 9)
    noise = np.random.default_rng(0).normal(0, 0.03, (3, 8))
    series = x + 0.03 * x**2 + np.c_[[-0.4, 0, 0.4]] + noise
    np.savetxt("days.txt", np.c_[x, series.T], header="x A B C")
    pooled = lof.read_runs("days.txt", y=["A", "B", "C"])
    assert lof.f_test(*pooled, lof.polynomial(degree=1)).pvalue > 0.3
    for name in "ABC":
        fit = lof.fit(*lof.read_runs("days.txt", y=name), lof.polynomial(degree=2))
        assert fit.confidence_intervals()[-1][0] > 0


def test_the_error_points_to_the_way_through_pandas():
    pytest.importorskip("pandas")
    Path("plate.csv").write_text(PLATE)
    with pytest.raises(ValueError, match="pandas: see .* docs/run-sheet.md") as caught:
        lof.read_runs("plate.csv")
    heading = re.search('see "(.*)"', str(caught.value))[1]
    assert f"## {heading}\n" in PAGE
    names = {}
    exec(RESHAPE, names)
    assert list(names["x"]) == [0, 0, 5, 5, 10, 10]
    assert list(names["y"]) == [0.02, 0.03, 0.51, 0.49, 0.98, 1.03]


def test_the_blank_sheet_is_what_is_written():
    def settings(text):
        header, *lines = text.split()
        return header, {line.partition(",")[2] for line in lines}

    lof.write_runs("runs.csv", [10, 2.625, 1.234e-5])
    assert settings(Path("runs.csv").read_text()) == settings(BLANK_SHEET)
