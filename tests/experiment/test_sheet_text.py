"""Reading text files, as people and their programs save them."""

import csv
import warnings

import numpy as np
import pytest
from series import DATA, needs_data

import lofnb as lof
from lofnb._experiment.sheets import text_files

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TEXT = "run,x,y\r\n1,20.5,1.25\r\n2,-3,0.5\r\n3,1e-05,1234.5\r\n"
EXPECTED = [[20.5, -3, 1e-5], [1.25, 0.5, 1234.5]]
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
every_separator = pytest.mark.parametrize("separator", ",;\t")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "sheet.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return [column.tolist() for column in lof.read_runs(path, **options)]

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ENCODINGS),
        ("Température – essai\n" + TEXT).encode("cp1252"),
        ("Опыт\n" + TEXT).encode("cp1251"),
        TEXT.replace("\r\n", "\r"),
        "Columns: run, x, y\n" + TEXT,
        "Plot of y against x from 1 to 5\n" + TEXT,
        TEXT.replace("x,y", '"x\n(mg/(kg d))","y\n[V]","operator\nnotes"'),
        TEXT.replace("x,y", 'x,y,"unclosed'),
        TEXT.replace("\r\n", "\n\n,,\n"),
        TEXT.replace(",", "\t"),
        TEXT.replace(",", " , "),
        TEXT.replace(",", ", "),
        TEXT.replace(",", "   "),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace("20.5", "２０．５"),
        'sep=;\nA 5" pipe, x only\n\n Y (mV) ;note;RUN; X \n'
        '1,25;"a;\nb";1;20.5\n,5;;2;−3\n1.234,5;;3;1E-05',
        'x,y\n"20,5","1,25"\n-3,"0,5"\n0.00001,"1 234,5"\n',
        'x,y,\n20.5,1.25,redo\n-3,.5\n1e-5,"1,234.5",\n',
        ",x,y\n0,20.5,1.25\n1,-3,0.5\n2,1e-5,1234.5\n",  # From pandas.
        "# x y\n2.05e+01 1.25e+00\n-3.0e+00 5.0e-01\n1.0e-05 1.2345e+03\n",  # NumPy.
    ],
)
def test_sheets_as_people_save_them(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize("options", [{}, {"x": 0, "y": 1}])
@pytest.mark.parametrize(
    "content",
    [
        '"x"|"y"\n"1"|0|4\n"2"|10|22\n',
        '"x"|"y"|"by"\n"a"|0|4|"Ann"\n"b"|10|22|NA\n',
    ],
)
def test_the_row_names_of_r_are_no_column(read, content, options, separator):
    assert read(content.replace("|", separator), **options) == [[0, 10], [4, 22]]


@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize(
    "content",
    [
        "x|y\n1|0|4\n2|10|22\n",
        "x|y\n7|0|4\n31|10|22\n",
        "x|y\n0|0|4\n1|10|22\n",
        "x|y|note\n1|0|4|ok\n2|10|22|NA\n",
        "mpg|x|y\nMazda|21|0|4\nFiat|32.4|10|22\n",
        "sample|x|y\n1|5|0|4\n2|5|10|22\n",
        "run|x|y\n1|A|0|4\n2|B|10|22\n",
        "x|y|run\n1|0|4|1\n2|10|22|2\nMeasured\n",
    ],
)
def test_unquoted_row_names_are_refused_until_they_have_a_name(
    read, content, separator
):
    with pytest.raises(ValueError, match="line 2: more numbers.*R leaves the first"):
        read(content.replace("|", separator))
    with warnings.catch_warnings(action="ignore"):
        assert read(f"name|{content}".replace("|", separator)) == [[0, 10], [4, 22]]


@pytest.mark.parametrize("separator", ",\t ")
@pytest.mark.parametrize("rows", ["1|1|0|4\n2|2|10|22\n", "7|7|0|4\n31|31|10|22\n"])
def test_row_names_before_run_numbers(read, rows, separator):
    with pytest.raises(ValueError, match="R leaves the first unnamed"):
        read(f"run|x|y\n{rows}".replace("|", separator))


@every_separator
@pytest.mark.parametrize(
    "content, message",
    [
        ('"x"|"y"\n"1"|"0"|"4"\n"2"|"10"|"22"\n', "line 2: more numbers"),
        ("x|y|Y\n1|2|3\n", r"line 1 names y twice.*y=\[1, 2\] for replicates"),
        ("x|y\n1|3\n#3|500\n", "line 3: x = '#3' is not a number"),
        ("x|y\n1|3\n2 mg|5 V\n", "line 3: x = '2 mg' is not a number"),
        ("run|x|y\n1|1|3\n2 3 5\n", "line 3: x is missing"),
        ('run|x|y\n1|"0,5"|1.234\n2|"1,5"|987\n', "line 2: y = '1.234' is ambiguous"),
        ('x|y\n1.234|"0,5"\n987|"1,5"\n', "line 2: x = '1.234' is ambiguous"),
        ('x|y\n1|"1,234"\n', "line 2: y = '1,234' is ambiguous"),
        ('x|y\n1|1.234\n2|"0,5"\n', "line 2: y = '1.234' is ambiguous"),
        ('x|y\n0.5|"1,234"\n', "line 2: y = '1,234' is ambiguous"),
        (
            "title\n\nrun|x|y\n1|0|1\n\n2|1|\n3||2\n",
            "line 6: y is missing.*\nline 7: x is missing",
        ),
        ("run|x|y\n1|0\n", "line 2: y is missing"),
        ('x|y|note\n1|2|"oops\n3|4|\n', "line 2 cannot be split"),
        ('x|y|note\n1|2|"oops\n3|4|end"\n', "line 2: a quotation mark"),
        ('x|y|"note\n1|2|5"\n3|4|\n', "line 1: a quotation mark"),
        ("x|y\n", "no runs"),
        ("x|y\n" + "1|\n" * 15, "and 5 more"),
        ("dose|signal\n1|2\n", "(?s)0: 'dose', 1: 'signal'.*path, x=..., y=..."),
        ("1|0|4\n2|10|22\n", "no header.*first row of numbers is 0: '1', 1: '0'"),
    ],
)
def test_faults_are_caught_with_any_separator(read, content, message, separator):
    with pytest.raises(ValueError, match=message):
        read(content.replace("|", separator))


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1_0", "3 mV", "=1+1", "10²"])
def test_what_is_no_number(read, text):
    with pytest.raises(ValueError, match="line 2: y = .* not a number"):
        read(f"x,y\n0,{text}\n")


@pytest.mark.parametrize(
    "content, options, message",
    [
        (
            "run,x,y\n1,0.5,2,5\n",
            {},
            "line 2: more numbers.*decimal comma, put it in quotes",
        ),
        ("run,x,y,note\n1,0.5,2,5,\n", {}, "line 2: more numbers"),
        ("run,x,y,note\n1,0,5,2.5,\n", {}, "line 2: more numbers"),
        ("run,x,y,note\n1,1,2.1,ok\n2,2,3,5\n", {}, "line 3: 3,5 may be one number"),
        ("run,x,y,note\n1,1,3,5\n2,3,5,2\n", {"decimal": ","}, "comma cannot be both"),
        ("x,y\n1,1,234.5\n2,987\n", {"decimal": "."}, "line 2: more numbers"),
        ("y,by,x\n3,5,Ann,1,5\n4,Bo,2\n", {}, "line 2: more numbers"),
        ("x,a,b\n1,2,5,NA\n2,3,4\n", {"y": ["a", "b"]}, "line 2: more numbers"),
        ("a,b,x,y\nA,a,1,2\nB,c,d,e,3,4\n", {}, "line 3: x = 'd' is not a number"),
        ("x,a,b\n1,2,5,\n2,3,4\n", {"y": ["a", "b"]}, "line 2: more numbers"),
        ("0,5,3,2\n1,4,1\n", {"x": 0, "y": 1}, "line 1: more numbers"),
        ("0,5 100,2\n1,5 200,4\n", {"x": 0, "y": 1}, "commas or spaces"),
        ("x y z\n1 2 3\n4 6\n7 8 9\n", {}, "line 3: 2 cells between spaces"),
        ("id by x y\n1 A 1 2\n2 B 3 4\n5\n", {}, "line 4: 1 cells between"),
        ("id by on x y\nA B C 1 2\nD E F 3 4\nG 5 6\n", {}, "line 4: 3 cells between"),
        ("x y\n0.5 1 234\n1.5 2 345\n", {}, "line 2: more numbers"),
        ("id,x,y\nA,1,2\nB;3;4\n", {}, "line 3: x is missing"),
        ("id,x,y\n1,1,2\n2;3;4;ok\n", {}, "line 3: x is missing"),
        ("my dose y z\n1 2 3\n", {"x": "dose"}, "line 1: the header has more names"),
        ("0;n/a\n1;2\n", {"x": 0, "y": 1}, r"line 1: y \(column 1\) = 'n/a'"),
        ("blank;0.1\n1;2\n", {"x": 0, "y": 1}, "line 1: x .* = 'blank'"),
        ("a;b\nNA;NA\n1;2\n", {"x": 0, "y": 1}, "line 2: x .*= 'NA'"),
        ("a;b\n1;\n?;lost\n1;2\n", {"x": 0, "y": 1}, "line 2: y .* is missing"),
        ("a;b\n1;2\n", {"x": 0, "y": 5}, "no row has numbers.*0: 'a', 1: 'b'"),
        ("a;b\n1;2\n", {"x": "a", "y": "c"}, "no header names 'a' and 'c'"),
        ("x;a;b\n0;1;2\n1;;\n", {"y": ["a", "b"]}, "line 3: y .* is missing"),
        ("x;a;b\n0;1;<LOD\n", {"y": ["a", "b"]}, r"y \(column 'b'\) = '<LOD'"),
        ("run;x;y,\n1;10;,3.5\n", {}, "spreadsheet that splits at commas"),
        ("run,x,y;temp;mV\n1,10,;20;3,5\n", {}, "splits at semicolons"),
        ("run,x,y;\n1,10,;3,5\n2,20,;\n", {}, "line 3: y is missing"),
        ("", {}, "it is empty"),
        (b"\xd0\xcf\x11\xe0", {}, r"an \.xls workbook.*save it as \.xlsx"),
        (b"%PDF-1.7", {}, "a PDF"),
    ],
)
def test_other_faults(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    "header, row, y",
    [
        ("x,y", '2,"3,5"', 3.5),
        ("x,y,note", '2,"3,5"', 3.5),
        ("x,y,temp", "2,3,5", 3),
    ],
)
def test_either_advice_on_a_comma_leads_to_the_right_value(read, header, row, y):
    with pytest.raises(ValueError, match="quote"):
        read(f"{header.removesuffix(',temp')}\n1,2\n2,3,5\n")
    options = {} if '"' in row else {"decimal": "."}
    assert read(f"{header}\n1,2\n{row}\n", **options) == [[1, 2], [2, y]]


def test_a_decimal_comma_in_every_row_is_not_put_down_to_r_alone(read):
    with pytest.raises(ValueError, match="in quotes.*R leaves the first"):
        read("x,y\n1,3,5\n2,4,5\n")
    assert read('x,y\n1,"3,5"\n2,"4,5"\n') == [[1, 2], [3.5, 4.5]]


def test_the_sheet_or_the_caller_settles_three_digit_decimals(read):
    assert read("x,y\n1,1.234\n") == [[1], [1.234]]
    assert read("x;y\n1;1,234\n2;0,5\n") == [[1, 2], [1.234, 0.5]]
    assert read("x;y\n0,5;1,234\n") == [[0.5], [1.234]]
    assert read("x\ty\tblank\n120.455\t3.011\t0.05\n") == [[120.455], [3.011]]
    assert read("t;x;y\n21,5;120,455;3,011\n") == [[120.455], [3.011]]
    with pytest.raises(ValueError, match="ambiguous"):
        read("t;x;y\n21,5;120.455;3.011\n")
    with pytest.warns(UserWarning, match="line 2: the point in y is read as a dec"):
        assert read('x,y\n"0,5",1.234\n') == [[0.5], [1.234]]
    assert read("x;y\n1;1,234\n", decimal=",") == [[1], [1.234]]
    assert read("x;y\n1;1,234\n", decimal=".") == [[1], [1234]]
    assert read('x,y\n"0,5",1.234\n', decimal=",") == [[0.5], [1234]]


@pytest.mark.parametrize("mark, other", [".,", ",."])
def test_a_label_does_not_silently_turn_thousands_into_decimals(read, mark, other):
    content = "x;y;vial\n1;3.011;1.1\n0;987;1.2\n".replace(".", mark)
    with pytest.warns(UserWarning, match="line 2: 3.011 is read with a decimal mark"):
        assert read(content) == [[1, 0], [3.011, 987]]
    assert read(content, decimal=other) == [[1, 0], [3011, 987]]


def test_replicates_whose_every_row_ends_in_a_comma_may_be_split(read):
    with pytest.warns(UserWarning, match="line 2: more cells than names"):
        assert read("x,a,b\n1,3,5,\n", y=["a", "b"]) == [[1, 1], [3, 5]]
    assert read('x,a,b\n1,"3,5",\n', y=["a", "b"]) == [[1], [3.5]]
    assert read("x,a,b\n1,3,5,\n", y=["a", "b"], decimal=".") == [[1, 1], [3, 5]]
    assert read("x,a,b,\n1,3,5,\n", y=["a", "b"]) == [[1, 1], [3, 5]]


@pytest.mark.parametrize("separator", ";\t")
def test_r_s_names_for_the_copies_of_a_row_are_not_read_as_x(read, separator):
    content = "x|y\n7|10|1.5\n2|20|2.5\n7.1|10|1.5\n".replace("|", separator)
    with pytest.raises(ValueError, match="R leaves the first unnamed"):
        read(content)
    with pytest.warns(UserWarning, match="a column with no name"):
        assert read(content.replace("7.1", "7.5")) == [[7, 2, 7.5], [10, 20, 10]]


def test_an_x_that_was_written_with_three_decimals_still_reads(read):
    assert read("run,x,y\r\n1,2.625,3.5\r\n2,2,4\r\n") == [[2.625, 2], [3.5, 4]]
    for decimal in (None, ","):
        with pytest.warns(UserWarning, match="line 2: the point in x is read as a dec"):
            found = read('run,x,y\r\n1,2.625,"3,5"\r\n2,2,4\r\n', decimal=decimal)
        assert found == [[2.625, 2], [3.5, 4]]
    with pytest.warns(UserWarning, match="line 2: .* the point in x groups thousands"):
        assert read("run;x;y\n1;2.625;3,5\n", decimal=",") == [[2625], [3.5]]


def test_a_column_of_numbers_beside_y_is_no_decimal_comma(read):
    assert read("x,y,batch\n1,2,1\n2,3,1\n") == [[1, 2], [2, 3]]
    assert read("x,y,batch\n1,2.5,1\n2,3,1\n") == [[1, 2], [2.5, 3]]
    assert read("x,y,note\n1,2.5,\n2,3,1\n", decimal=".") == [[1, 2], [2.5, 3]]
    assert read('x,y,batch\n1,"2,5",1\n2,3,1\n', decimal=",") == [[1, 2], [2.5, 3]]


@pytest.mark.parametrize("labels", [("1", "2b"), ("A", "B"), ("#1", "#2"), ("", "")])
def test_labels_of_runs(read, labels):
    assert read("run,x,y\n{},1,3\n{},3,5\n".format(*labels)) == [[1, 3], [3, 5]]


@every_separator
@pytest.mark.parametrize(
    "content, message",
    [
        ("run|x|y\n1|1|1.5\nredo|2|2.5\n", "line 3: .* no run number"),
        ("run|x|y\n1|1|1.5\n|2|2.5\n", "line 3: .* no run number"),
        ("x|y|Run no.\n1|1.5|1\n2|2.5|keskiarvo\n", "line 3: .* no run number"),
        *(
            (f"id|x|y\nA|1|1.5\n{label}|2|2.5\n", "line 3: .* labelled like a summary")
            for label in ["#12", "// b", "Total 1", "average", "Mean of 2", "SD"]
        ),
        ("x|y|note\n1|1.5|mean of two\n2|2.5|Mean:\n", "line 3: .* like a summary"),
        ("run|x|y\n1|1|1.5\n2|2|2.5|22\n", "line 3: a number in a column with no"),
        ("x|y|\n1|1.5|21\n2|2.5|22\n", "lines 2, 3: a number in a column with no"),
        ("x|y|by\n1|1.5||9\n2|2.5\n", "line 2: a number in a column with no name"),
    ],
)
def test_what_might_be_something_else_gives_a_warning(
    read, content, message, separator
):
    with pytest.warns(UserWarning, match=message) as caught:
        assert read(content.replace("|", separator)) == [[1, 2], [1.5, 2.5]]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "content, x",
    [
        ("run;x;y\n1;1;1,5;21\n2;2;2,5;22\n", [1, 2]),
        ("run\tx\ty\n1\t10\t1.5\t21\n2\t20\t2.5\t22\n", [10, 20]),
        ("run,x,y\n1,10,1.5,21\n2,20,2.5,22\n", [10, 20]),
        ("sample;x;y\nA;1;1,5;21\nB;2;2,5;22\n", [1, 2]),
        ("x;y\n0,5;1,5;21\n1;2,5;22\n", [0.5, 1]),
        ("x;y\n1;1,5;21\n1;2,5;22\n", [1, 1]),
    ],
)
def test_a_temperature_noted_beside_every_y(read, content, x):
    with pytest.warns(UserWarning, match="lines 2, 3: a number in a column with no"):
        assert read(content) == [x, [1.5, 2.5]]


def test_whole_numbers_between_commas_with_a_decimal_comma(read):
    with pytest.warns(UserWarning, match="lines 2, 3: each comma is read as a sep"):
        found = read("run,x,y,temp\n1,1,3,21\n2,2,5,22\n", decimal=",")
    assert found == [[1, 2], [3, 5]]


TITLES = "Plate 1 of 2\nGain 40 60\nFilter 485 520\n"
PLATE = "Sample ID|x|y|temp\nA1|1|1.5|21 C\nA2|2|2.5|22 C\n"


@every_separator
@pytest.mark.parametrize("options", [{}, {"x": 1, "y": 2}])
@pytest.mark.parametrize(
    "content",
    [
        TITLES + PLATE,
        TITLES + PLATE.replace("Sample ID", "id"),
        "id|x|y|by|time\nA|1|1.5|Ann|Mon Jan 5 10:15:00 2026\nB|2|2.5|Bo|5 1 2026\n",
        "#y|x|y\n7|1|1.5\n8|2|2.5\n",
        '"id"|"x"|"y"|"t"\n"A"|1|1.5|21|\n"B"|2|2.5|22|\n',
    ],
)
def test_titles_and_other_columns_do_not_mislead(read, content, options, separator):
    found = read(content.replace("|", separator), **options)
    assert found == [[1, 2], [1.5, 2.5]]


def test_notes_below_do_not_make_spaces_the_separator(read):
    with pytest.warns(UserWarning, match="lines 4, 5, 6: taken for a note"):
        assert read((PLATE + TITLES).replace("|", "\t")) == [[1, 2], [1.5, 2.5]]


def test_a_title_that_names_x_and_y_does_not_choose_the_separator(read):
    content = "Columns: run, x, y\nrun x y\nA 9,655 275,815\n"
    assert read(content, decimal=",") == [[9.655], [275.815]]


def test_a_shifted_first_run_is_not_silently_taken_for_the_header(read):
    with pytest.warns(UserWarning, match="line 2: taken for the header"):
        read("t,by,x,day,y\n20,5,Ann,1,Mon,7\n21,Bo,3,Tue,4\n", x=2, y=4)


def test_times_do_not_make_spaces_the_separator(read):
    rows = "A,Ann,1,1.5,Mon Jan 5 10:15:00 2026\nB,Bo,2,2.5,Tue Jan 6 09:00:00 2026\n"
    expected = [[1, 2], [1.5, 2.5]]
    assert read("sample,operator,x,y,time\n" + rows) == read(rows, x=2, y=3) == expected


@pytest.mark.parametrize(
    "content",
    [
        "run,x,y;\n1,10,;3,5\n2,2.625,;4\n",
        "run,x,y;y;note\n1,10,;3,5;ok\n2,2.625,;4;\n",
        '"run,x,y";\n"1,10,";3,5\n"2,2.625,";4\n',
        "run,x,y\n1,10,;3,5\n2,2.625,;4\n",
        "run,x,y\t\n1,10,\t3,5\n2,2.625,\t4\n",
        '"run,x,y",\n"1,10,",3.5\n"2,2.625,",4\n',
        '"run,x,y"\n"1,10,3.5"\n"2,2.625,4"\n',
    ],
)
def test_a_comma_sheet_that_was_opened_with_semicolons(read, content):
    assert read(content) == [[10, 2.625], [3.5, 4]]


@pytest.mark.parametrize(
    "top, x, y",
    [
        ("id|Dose (µg)|Peak area\n", "Dose (μg)", "Peak area"),
        ("id|Dose (µg)|Peak area\n", "dose", "PEAK AREA"),
        ("id|Dose (µg)|Peak area\n", 1, "Peak area"),
        ("id|Dose (µg)|Peak area\n", np.int64(1), 2),
        ("Assay\nYear|2024\nid|dose|area\n\n", 1, 2),
        ("id|250|280\n", "250", "280"),
        ("y|x|Y\n", None, "Y"),
        ("Assay\n", 1, 2),
        ("", 1, 2),
    ],
)
@every_separator
def test_columns_by_name_or_position(read, top, x, y, separator):
    content = (top + "1|0|4\n2|10|22.5\n").replace("|", separator)
    assert read(content, x=x, y=y) == [[0, 10], [4, 22.5]]


@pytest.mark.parametrize(
    "header, y",
    [
        ("x;y;;\n", [1, 2, 3]),
        ("x;a;b;c\n", ("a", "b", "c")),
        ("x;a;b;c\n", np.array(["a", "b", "c"])),
        ("x;1;2;3\n", range(1, 4)),
        ("", [1, 2, 3]),
    ],
)
def test_replicates_side_by_side(read, header, y):
    content = header + "0;1,1;1,2;1,3\n1;;2,2;NA\n2;3,125;N/A;n/a\n"
    assert read(content, x=0, y=y) == [[0, 0, 0, 1, 2], [1.1, 1.2, 1.3, 2.2, 3.125]]


def test_a_wrapped_note_does_not_hide_the_first_run(read):
    content = 'id;note;a;b\nA;"two\nlines";0;4\nB;ok;10;22\n'
    assert read(content, x=2, y=3) == [[0, 10], [4, 22]]


def test_limits_are_met_before_a_row_is_split(read, tmp_path, monkeypatch):
    monkeypatch.delattr(text_files, "_read_rows")
    with pytest.raises(ValueError, match="limit of 1,000,000 rows"):
        read("x,y\n" + "1,2\n" * 1_000_001)
    with pytest.raises(ValueError, match="limit of 3,000,000 lines"):
        read("x,y\n" + "\n" * 3_000_000)
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(ValueError, match="limit of 100,000,000 bytes"):
        lof.read_runs(tmp_path / "huge.csv")


def test_titles_and_empty_rows_do_not_count_as_runs(read, monkeypatch):
    monkeypatch.setattr(text_files, "MAX_ROWS", 2)
    assert read("Assay\nx,y\n1,2\n,\n\n3,4\n") == [[1, 3], [2, 4]]
    with pytest.raises(ValueError, match="limit of 2 rows"):
        read("Assay\nx,y\n1,2\n3,4\n5,6")


@needs_data
@pytest.mark.parametrize(
    "name, x, y",
    [
        ("epa_cadmium111", "Spike", "Cadmium"),
        ("rl95_toluene", "amount", "peak_area"),
        ("ryegrass", "conc", "rootl"),
        *(
            (f"nist_{name}", "x", "y")
            for name in ("filip", "norris", "pontius", "wampler1", "wampler5")
        ),
    ],
)
def test_published_data(read, name, x, y):
    text = (DATA / f"{name}.csv").read_text()
    records = list(csv.DictReader(text.splitlines()))
    expected = [[float(record[column]) for record in records] for column in (x, y)]
    assert read(text, x=x, y=y) == expected

    names = list(records[0])
    _, values = text.split("\n", 1)
    assert read(values, x=names.index(x), y=names.index(y)) == expected


@needs_data
def test_cadmium_gives_the_published_test():
    x, y = lof.read_runs(DATA / "epa_cadmium111.csv", x="Spike", y="Cadmium")
    test = lof.f_test(x, y, lof.polynomial(degree=1, interval=(0, 100)))
    assert test.pvalue == pytest.approx(0.4144, abs=5e-5)


@pytest.mark.parametrize("first", ["blank;n.d.", "blank;<LOD", "0 mg;1 V"])
def test_a_faulty_first_run_is_not_taken_for_a_header(read, first):
    with pytest.raises(ValueError, match="line 1: x"):
        read(f"{first}\n1;2\n3;4\n", x=0, y=1)


@pytest.mark.parametrize(
    "header", ["dose;Na;Nd", "1/T;280 nm;<y>", "x;1;2", "dose;mean;sd"]
)
def test_odd_names_still_make_a_header(read, header):
    assert read(f"{header}\n1;2;5\n3;4;6\n", x=0, y=2) == [[1, 3], [5, 6]]


@pytest.mark.parametrize("header", ["no,x [mg],y", "Run,X,Y (mV)"])
@pytest.mark.parametrize("decimal", [None, ","])
def test_x_keeps_its_points_under_an_edited_header(read, header, decimal):
    text = f'{header}\n1,4.307,"855,7"\n2,5.669,"1579,9"\n'
    with pytest.warns(UserWarning, match="read as a decimal point"):
        assert read(text, decimal=decimal) == [[4.307, 5.669], [855.7, 1579.9]]
