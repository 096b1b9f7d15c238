"""Reading workbooks."""

import datetime
import re
import zipfile

import openpyxl
import pytest
from openpyxl.chartsheet.protection import ChartsheetProtection

import lofnb as lof
from lofnb._experiment.sheets import workbooks

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = [["x", "y"], [0, 4], [10, 22.5]]
EXPECTED = [[0, 10], [4, 22.5]]
SHEET_XML = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def edit(path, part, pattern, replacement):
    """Change the XML, to get what programs other than openpyxl write."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    parts[part], count = re.subn(pattern, lambda _: replacement, parts[part])
    assert count == 1
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


@pytest.fixture
def read(tmp_path):
    def read(book, *edits, **options):
        path = tmp_path / "book.xlsx"
        book.save(path)
        for change in edits:
            edit(path, *change)
        return [column.tolist() for column in lof.read_runs(path, **options)]

    return read


def test_titles_margins_and_numbers_stored_as_text(read):
    rows = [
        ["Calibration of y against x"],
        ["Date", datetime.date(2024, 5, 1)],
        [],
        [None, "Dose (mg)", "Signal", "checked"],
        [None, " 0", 4, True],
        [],
        [None, 10, "22,5", "#N/A"],
    ]
    book = workbook(data=rows)
    book["data"].merge_cells("A1:D1")
    assert read(book, x="dose", y="Signal") == EXPECTED
    assert read(book, x=1, y=2) == EXPECTED


def test_decimal_concerns_text_only(read):
    book = workbook(data=[["x", "y"], [2.625, "1.234"]])
    with pytest.raises(ValueError, match="sheet 'data', row 2: y = '1.234' is ambig"):
        read(book)
    assert read(book, decimal=",") == [[2.625], [1234]]


@pytest.mark.parametrize(
    "value, message",
    [
        (None, "is missing"),
        ("#DIV/0!", "is the error #DIV/0!"),
        (True, "is TRUE, not a number"),
        (datetime.date(2024, 5, 1), "is a date or time"),
        (datetime.time(1, 30), "is a date or time"),
        (datetime.timedelta(hours=30), "is a date or time"),
        ("=A3*2", "is a formula with no stored value"),
        ("<LOD", "= '<LOD' is not a number"),
    ],
)
def test_cells_that_hold_no_number(read, value, message):
    with pytest.raises(ValueError, match=f"sheet 'data', row 4: y {message}"):
        read(workbook(data=[*ROWS, [20, value]]))


def test_a_formula_with_no_value_is_no_gap_and_no_empty_row(read):
    with pytest.raises(ValueError, match="row 1: .* formula with no stored value"):
        read(workbook(data=[[0, 4, "=B1+1"]]), x=0, y=[1, 2])
    with pytest.raises(ValueError, match="row 4: x is a formula"):
        read(workbook(data=[*ROWS, ["=A3", "=B3"]]))


def test_a_formula_is_read_by_its_stored_value(read):
    book = workbook(data=[["x", "y"], [0, "=2+2"]])

    def stored(value, kind="n"):
        cell = f'<c r="B2" t="{kind}"><f>2+2</f><v>{value}</v></c>'
        return SHEET_XML, '<c r="B2".*?</c>', cell

    assert read(book, stored(4)) == [[0], [4]]
    with pytest.raises(ValueError, match="y is missing"):
        read(book, stored("", "str"))
    with pytest.raises(ValueError, match="no stored value"):
        read(book, stored(0))
    book.calculation.fullCalcOnLoad = False
    assert read(book, stored(0)) == [[0], [0]]


def test_a_sheet_is_chosen_only_if_there_is_no_other(read):
    book = workbook(notes=[["Made by"], ["Ann", 2024]], data=ROWS, empty=[])
    assert read(book) == EXPECTED
    assert read(book, x=0, y=1) == EXPECTED

    book = workbook(Monday=[["x", "y"], [1, 2]], Tuesday=ROWS)
    for options in ({}, {"x": 0, "y": 1}):
        with pytest.raises(ValueError, match="several sheets, 'Monday', 'Tuesday'"):
            read(book, **options)
    assert read(book, sheet="tuesday") == read(book, sheet=1) == EXPECTED
    for absent in ("Friday", 2, -1):
        with pytest.raises(ValueError, match="give one of 'Monday', 'Tuesday'"):
            read(book, sheet=absent)
    with pytest.raises(ValueError, match="sheet 'Tuesday': its columns are 0: 'x'"):
        read(book, x="dose")


def test_hidden_sheets(read):
    book = workbook(data=ROWS, old=[["x", "y", "z"], [1, 2, 3]])
    book["old"].sheet_state = "hidden"
    with pytest.warns(UserWarning, match="also on the hidden 'old'"):
        assert read(book) == EXPECTED
    with pytest.raises(ValueError, match="only on the hidden 'old'"):
        read(book, y="z")
    assert read(book, sheet="old") == [[1], [2]]


def test_hidden_rows_and_percentages_are_read_with_a_warning(read):
    book = workbook(data=ROWS)
    book["data"].row_dimensions[3].hidden = True
    with pytest.warns(UserWarning, match="row 3: hidden, but read"):
        assert read(book) == EXPECTED

    book = workbook(data=ROWS)
    book["data"]["B2"].number_format = "0.0%"
    book["data"]["B3"].number_format = '0.0"%"'
    with pytest.warns(UserWarning, match="row 2: a percentage is read as a fraction"):
        assert read(book) == EXPECTED


def test_a_merged_x_is_shared_and_a_merged_y_is_not(read):
    book = workbook(data=[["x", "y"], [5, 1], [None, 2], [6, 3], [7, 4]])
    book["data"].merge_cells("A2:A3")
    assert read(book) == [[5, 5, 6, 7], [1, 2, 3, 4]]
    book["data"].merge_cells("B4:B5")
    with pytest.raises(ValueError, match="row 5: y is missing"):
        read(book)


@pytest.mark.parametrize("merged", [["B2:B3"], ["A2:A3", "B2:B3"]])
def test_a_value_kept_under_a_merged_y_is_no_run(read, merged):
    book = workbook(data=[["x", "y"], [0, 4], [0, 99], [10, 22.5]])
    blocks = "".join(f'<mergeCell ref="{block}"/>' for block in merged)
    change = SHEET_XML, "(?<=</sheetData>)", f"<mergeCells>{blocks}</mergeCells>"
    assert read(book, change) == EXPECTED


def test_a_value_kept_under_replicates_that_are_merged(read):
    book = workbook(data=[["x", "a", "b"], [0, 4, 99], [10, 22.5]])
    merge = '<mergeCells><mergeCell ref="B2:C2"/></mergeCells>'
    change = SHEET_XML, "(?<=</sheetData>)", merge
    assert read(book, change, y=["a", "b"]) == EXPECTED
    with pytest.raises(ValueError, match="row 2: y .* is missing"):
        read(book, change, y="b")


def test_a_header_of_merged_cells(read):
    rows = [["Dose", "Signal"], [None, "A", "B"], [0, 4, 5], [10, 22.5, 23]]
    book = workbook(data=rows)
    book["data"].merge_cells("A1:A2")
    book["data"].merge_cells("B1:C1")
    assert read(book, x="Dose", y=["A", "B"]) == [[0, 0, 10, 10], [4, 5, 22.5, 23]]
    with pytest.raises(ValueError, match=r"spans 2 .* x='Dose', y=\['A', 'B'\]"):
        read(book, x="Dose", y="Signal")
    with pytest.warns(UserWarning, match="merged .* counts for the first alone"):
        assert read(book, x="Dose", y="Signal", rows=(3, 4)) == EXPECTED


@pytest.mark.parametrize("labels", [[None, "y"], [None, "y", "y"]])
def test_names_in_different_rows_of_a_summary_do_not_rival_a_header(read, labels):
    summary = [["x"], labels, [5, 13.25]]
    assert read(workbook(summary=summary, data=ROWS)) == EXPECTED


def test_an_unnamed_column_beside_y_is_not_taken_for_replicates(read):
    book = workbook(data=[["Ref", "Probe"], [10, 10.4, -0.4], [20, 20.5, -0.5]])
    with pytest.warns(UserWarning, match="column with no name") as caught:
        assert read(book, x="Ref", y="Probe") == [[10, 20], [10.4, 20.5]]
    assert "y=" not in str(caught[0].message)


def test_rows_that_are_stored_out_of_order(read):
    cells = '<c r="A{0}"><v>{1}</v></c><c r="B{0}"><v>{2}</v></c>'
    last = f'<row hidden="1" r="3">{cells.format(3, 10, 22.5)}</row>'
    change = SHEET_XML, "(?<=<sheetData>)", last
    with pytest.warns(UserWarning, match="row 3: hidden, but read"):
        assert read(workbook(data=ROWS[:2]), change) == EXPECTED


@pytest.mark.parametrize("number", [27, 31, 36, 50, 58])
def test_the_built_in_dates_of_east_asia(read, number):
    book = workbook(data=[*ROWS, [20, 46086]])
    book["data"]["B4"].number_format = "0.00"
    with pytest.raises(ValueError, match=r"row 4: y is a date or time \(2026-03-05"):
        read(book, ("xl/styles.xml", 'numFmtId="2"', f'numFmtId="{number}"'))


@pytest.mark.parametrize("name", ["Print_Titles", "Print_Area"])
@pytest.mark.parametrize("value", ["#N/A", "#REF!"])
def test_broken_settings_for_printing(read, name, value):
    setting = f'<definedName name="_xlnm.{name}" localSheetId="0">{value}</definedName>'
    change = f"<definedNames>{setting}</definedNames>"
    book = workbook(data=ROWS)
    assert read(book, ("xl/workbook.xml", "<definedNames ?/>", change)) == EXPECTED


def test_a_position_counts_the_tabs_that_are_seen(read):
    book = workbook(data=ROWS, Tuesday=[["x", "y"], [1, 2]])
    book.create_chartsheet("Chart", 0).add_chart(openpyxl.chart.BarChart())
    book["Chart"].sheetProtection = ChartsheetProtection(content=True)
    assert read(book, sheet=1) == EXPECTED
    with pytest.raises(ValueError, match="sheet 'Chart': it is empty"):
        read(book, sheet=0)
    book["data"].sheet_state = "hidden"
    with pytest.warns(UserWarning, match="sheet=1 is 'Tuesday', as hidden sheets"):
        assert read(book, sheet=1) == read(book, sheet=2) == [[1], [2]]


def test_the_error_for_not_available_is_a_gap_among_replicates(read):
    book = workbook(data=[["x", "a", "b"], [0, "#N/A", 4], [10, 22.5, "N/A"]])
    assert read(book, y=["a", "b"]) == EXPECTED


def test_a_comma_sheet_in_one_column(read):
    assert read(workbook(data=[["run,x,y"], ["1,0,", 4], ["2,10,", 22.5]])) == EXPECTED


@pytest.mark.parametrize("size", ["A1", "A1:B2", "A1:XFD1048576"])
def test_the_stated_size_of_a_sheet_is_not_trusted(read, size):
    change = SHEET_XML, "<dimension .*?>", f'<dimension ref="{size}"/>'
    assert read(workbook(data=ROWS), change) == EXPECTED


@pytest.mark.parametrize(
    "pattern, replacement, message",
    [
        ("</sheetData>", "", "damaged"),
        ("<v>4</v>", "<v>four</v>", "damaged"),
        ("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "entities"),
        ('<row r="3"', '<row r="999999999"', "limit of 1,000,000 rows"),
    ],
)
def test_damaged_workbooks(read, pattern, replacement, message):
    with pytest.raises(ValueError, match=message):
        read(workbook(data=ROWS), (SHEET_XML, pattern, replacement))


def test_a_truncated_workbook(tmp_path):
    path = tmp_path / "book.xlsx"
    workbook(data=ROWS).save(path)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(ValueError, match="damaged or incomplete"):
        lof.read_runs(path)


@pytest.mark.parametrize(
    "part, message",
    [("content.xml", r"\.ods"), ("xl/workbook.bin", r"\.xlsb"), ("a.csv", "unpack")],
)
def test_other_archives(tmp_path, part, message):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        archive.writestr(part, "")
    with pytest.raises(ValueError, match=message):
        lof.read_runs(tmp_path / "book.xlsx")


@pytest.mark.parametrize(
    "filling, times, message",
    [
        (" ", 100_000_000, "limit of 100,000,000 bytes when unpacked"),
        ("<row><c><v>1</v></c></row>", 999_999, "limit of 1,000,000 rows"),
    ],
)
def test_limits_are_met_before_opening(read, monkeypatch, filling, times, message):
    monkeypatch.delattr(workbooks, "Workbook")
    change = SHEET_XML, "(?=</sheetData>)", filling * times
    with pytest.raises(ValueError, match=message):
        read(workbook(data=ROWS), change)


def test_empty_cells_count_towards_a_limit(read, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_CELLS", 20_000)
    book = workbook(data=ROWS)
    book["data"]["XFD2"] = "far off"
    assert read(book) == EXPECTED  # Each of the 16,388 is counted once.
    book["data"]["XFD3"] = "far off"
    with pytest.raises(ValueError, match="limit of 20,000 cells"):
        read(book)


def test_a_struck_out_run_is_read_with_a_warning(read):
    book = workbook(data=ROWS)
    book["data"]["B3"].font = openpyxl.styles.Font(strike=True)
    with pytest.warns(UserWarning, match="row 3: struck out"):
        assert read(book) == EXPECTED


def with_stored_formula(formula):
    book = workbook(data=[*ROWS, [5, 99]])
    return book, (SHEET_XML, "<v>99</v>", f"<f>{formula}</f><v>13.25</v>")


@pytest.mark.parametrize(
    "formula",
    ["AVERAGE(B2:B3)", "SUM($B$2:$B$3)/2", "SUBTOTAL(101,Table1[y])", "SUM([y])/2"],
)
def test_a_formula_that_sums_up_its_own_column_gives_a_warning(read, formula):
    with pytest.warns(UserWarning, match="row 4: .* sums up its own column"):
        read(*with_stored_formula(formula))


def test_a_bare_sum_below_y_ends_the_table(read):
    book, change = with_stored_formula("SUM(B2:B3)")
    book["data"]["A4"] = None
    with pytest.raises(ValueError, match=r"pass rows=\(2, 3\)"):
        read(book, change)
    assert read(book, change, rows=(2, 3)) == EXPECTED


@pytest.mark.parametrize(
    "formula",
    [
        "AVERAGE(C4:E4)",
        "AVERAGE(raw!$B$2:$B$3)",
        "SUM(AB2:AB3)",
        "B3-9.25",
        "MAX(Table1[x])",
        "Table1[[#This Row],[y]]",
    ],
)
def test_other_formulas_are_measurements(read, formula):
    assert read(*with_stored_formula(formula))[1] == [4, 22.5, 13.25]


def stored_as(cell, formula):
    """An edit that gives a cell this formula, and leaves its value."""
    return SHEET_XML, f'<c r="{cell}" t="n">', f'<c r="{cell}" t="n">{formula}'


def test_every_row_of_an_array_formula_is_named(read):
    book = workbook(data=[*ROWS, [2, 4], [1, 3], [5, 6], [20, 40]])
    array = stored_as("A4", '<f t="array" ref="A4:B6">LINEST(B2:B3,A2:A3,1,1)</f>')
    with pytest.warns(UserWarning, match="rows 4, 5, 6: .* sums up .* clear x and y"):
        assert len(read(book, array)[0]) == 6
    book["data"].delete_rows(7)
    with pytest.warns(UserWarning, match=r"rows 4, 5, 6: .* pass rows=\(2, 3\)"):
        read(book, array)
    assert read(book, array, rows=(2, 3)) == EXPECTED


def test_an_array_formula_may_compute_the_measurements(read):
    array = stored_as("B2", '<f t="array" ref="B2:B3">C2:C3-D2:D3</f>')
    assert read(workbook(data=ROWS), array) == EXPECTED


def test_a_shared_formula_sums_up_each_column_that_it_is_copied_to(read):
    book = workbook(data=[["x", "z", "y"], [0, 1, 4], [10, 1, 22.5], [5, 2, 26.5]])
    first = stored_as("B4", '<f t="shared" ref="B4:C4" si="0">SUM(B2:B3)</f>')
    with pytest.warns(UserWarning, match="row 4: .* sums up its own column"):
        read(book, first, stored_as("C4", '<f t="shared" si="0"/>'))


@pytest.mark.parametrize("column", "BC")
@pytest.mark.parametrize("kind", ["shared", "array", "dataTable"])
@pytest.mark.parametrize("text", ["SUM(B2:#REF!)", "#NEW!+1", "A2)", '"open', "#REF!#"])
def test_a_broken_formula_does_not_hide_the_stored_values(read, column, kind, text):
    book = workbook(data=[["x", "y", "z"], [0, 4, 1], [10, 22.5, 2]])
    cells = f"{column}2:{column}3"
    first = stored_as(f"{column}2", f'<f t="{kind}" ref="{cells}" si="0">{text}</f>')
    copy = stored_as(f"{column}3", '<f t="shared" si="0"/>')
    assert read(book, first, copy) == EXPECTED
