"""Where a table starts and ends, in text and in workbooks, and where advice leads."""

import re
import warnings
from ast import literal_eval
from functools import partial

import pytest
from any_table import KINDS, read_as

import lofnb as lof

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TABLE = "id|x|y\nA|1|1.5\nB|2|2.5\n"
EXPECTED = [[1, 2], [1.5, 2.5]]


@pytest.fixture(params=KINDS)
def read(request, tmp_path):
    return partial(read_as, request.param, tmp_path / "table")


def refusal(read, content, **options):
    """The message, and the concrete arguments that it advises."""
    with pytest.raises(ValueError) as caught:
        read(content, **options)
    message = str(caught.value)
    advised = re.findall(r"\b(rows|x|y)=(\([0-9, ]+\)|\[[0-9, ]+\]|[0-9]+)", message)
    return message, {name: literal_eval(value) for name, value in advised}


@pytest.mark.parametrize(
    "note",
    [
        "Measured by Ann",
        "\n|Measured by Ann",
        "|Checked|Bo\nEnd",
        '"Blank"s|x',
        "|NA|NA",
    ],
)
@pytest.mark.parametrize("options", [{}, {"x": 1, "y": 2}])
def test_text_below_the_last_run_is_a_note(read, note, options):
    word = re.search("[A-Z]", note)[0]
    with pytest.warns(UserWarning, match=f"taken for a note, and not read: '\"?{word}"):
        assert read(f"{TABLE}{note}\n", **options) == EXPECTED


def test_a_longer_neighbour_is_skipped(read):
    assert read("t|x|y|T\n0|1|1.5|20\n1|||21\n2|2|2.5|20\n3|||22\n4\n") == EXPECTED
    assert read("x|y||t|T\n1|1.5||0|20\n2|2.5||1|21\n|||2|22\n") == EXPECTED


@pytest.mark.parametrize(
    "content",
    [
        "x|y\n1|1.5||avg\n2|2.5\n",
        "x|y|||\n1|1.5|||9.81\n2|2.5|||\n",
        "x|y\n1|1.5|||9.81\n2|2.5||avg|2\n",
        "x|y||7|8\n1|1.5\n2|2.5\n|||Remember to rinse\n",
        "x|y||\n1|1.5|avg|2\n2|2.5|sd|0.7\n",
        "x|y|by||\n1|1.5|Ann||7\n2|2.5|Bo||Total\n",
        "x|y||run|t\n1|1.5||1|7\n2|2.5\n",
        "|||x|y\nmean|2||1|1.5\n|||2|2.5\nDone\n",
    ],
)
def test_what_stands_beside_a_table_draws_no_warning(read, content):
    x = content.split("|").index("x")
    assert read(content) == read(content, x=x, y=x + 1) == EXPECTED


@pytest.mark.parametrize(
    "below",
    [
        "mean||2",
        "|mean|2\n|sd|0.7",
        "\n||2",
        "\n|2",
        "C|3\nD|4",
        "|slope|1\n|intercept|0.5\nid|x|y\nC|3|9",
        "id|y|x\nC|3|9\nD|4|8",
        "\nSecond day\nid|dose|signal\nC|3|9",
        "||=AVERAGE(C2:C3)\n||2",
    ],
)
def test_if_numbers_go_on_the_offered_rows_are_the_table(read, below):
    message, advice = refusal(read, f"{TABLE}{below}\n")
    assert re.search("the table seems to end at .* 3,", message)
    assert advice == {"rows": (2, 3)}
    assert read(f"{TABLE}{below}\n", **advice) == EXPECTED


@pytest.mark.parametrize("units, below", [("|mg|mV", ""), ("-|-|-", "|mean|2\n")])
def test_the_offered_rows_start_below_units(read, units, below):
    content = TABLE.replace("y\n", f"y\n{units}\n") + below
    message, advice = refusal(read, content)
    assert re.search(" 2: .* units", message)
    assert read(content, **advice) == EXPECTED


@pytest.mark.parametrize(
    "rest",
    [
        "\nC|3|4 mV\n",
        "C|3|\nD|4|5\n",
        "\nC|3|\nD|4|5\n",
        "C|3|4 mV\n",
        "C|3O|4\nD|4|5\n",
        "C|NA|NA\nD|4|5\n",
        "C||4\nD|4|5\nE||6\n",
        "C|same|4\nD|4|5\nE|same|6\n",
        "C|3O|4\n",
        "C|3 mg|4 mV\n",
    ],
)
def test_no_rows_are_offered_that_would_lose_runs(read, rest):
    message, advice = refusal(read, TABLE + rest)
    assert advice == {}
    assert "delete" not in message


@pytest.mark.parametrize("title", ["Gain|40|60", "Reader|M5|v2\nGain|40|60\n"])
def test_the_rows_below_a_title_with_numbers_are_offered(read, title):
    content = f"{title}\n{TABLE}"
    message, advice = refusal(read, content, x=1, y=2)
    assert f"is a title, pass rows={advice['rows']}" in message
    assert read(content, x=1, y=2, **advice) == EXPECTED


@pytest.mark.parametrize("corner", ["dose", ""])
def test_a_header_of_numbers_is_not_to_be_corrected_into_a_run(read, corner):
    content = f"{corner}|280|340\n1|1.5|7\n2|2.5|8\n"
    assert "if this is the header, choose y by" in refusal(read, content, x=0, y=1)[0]
    assert read(content, x=0, y="280") == EXPECTED


def test_a_summary_is_pointed_out_among_labels_like_comments(read):
    with pytest.warns(UserWarning, match="labelled like a summary") as caught:
        read("id|x|y\n#1|1|1.5\n#2|2|2.5\nmean|1.5|2\n")
    assert any(re.search("(line|row) 4:", str(w.message)) for w in caught)


def test_rows_that_start_above_the_header_are_named_as_the_cause(read):
    message, _ = refusal(read, f"Day 1\n{TABLE}", rows=(1, 2))
    assert "for these rows, counted from the top of the file" in message


def test_x_stated_once_for_its_replicates(read):
    content = "Std|Conc|OD\n1|40|0.81\n||0.83\n"
    message, advice = refusal(read, content, x="Conc", y="OD")
    assert "fill it in if this row is a run, even a replicate" in message
    assert advice == {}
    filled_in = content.replace("||", "|40|")
    assert read(filled_in, x="Conc", y="OD") == [[40, 40], [0.81, 0.83]]


@pytest.mark.parametrize("mean", ["|Mean:|0.02", "||0.02", "Mean||0.02"])
def test_a_mean_among_the_runs_is_cleared_and_not_filled_in(read, mean):
    content = "conc|rep|abs\n0|1|0.01\n0|2|0.03\n{}\n5|1|0.50\n"
    message, advice = refusal(read, content.format(mean), x="conc", y="abs")
    cells = re.search(" 4: .* no run.* clear its (x and y|y) in a copy", message)[1]
    x, label, _ = mean.split("|")
    cleared = f"{'' if cells == 'x and y' else x}|{label}|"
    with warnings.catch_warnings(action="ignore"):  # The label is left as a note.
        found = read(content.format(cleared), x="conc", y="abs")
    assert (advice, found) == ({}, [[0, 0, 5], [0.01, 0.03, 0.5]])


@pytest.mark.parametrize("header", ["y|id|x", "id|x|y", "id|by|x|y"])
@pytest.mark.parametrize("names", ["dose|signal", ""])
def test_rows_on_a_narrower_table_lead_to_its_own_columns(read, header, names):
    first = "|".join(["7.5"] * len(header.split("|")))
    content = f"{header}\n{first}\n\n{names}\n3|9\n4|8\n"
    message, _ = refusal(read, content, rows=(5, 6))
    assert "choose x and y by that table's own names or positions" in message
    columns = {"x": "dose", "y": "signal"} if names else {"x": 0, "y": 1}
    assert read(content, rows=(5, 6), **columns) == [[3, 4], [9, 8]]


TALL_HEADERS = [
    "Dose|Signal||\n|A|B|C",
    "Assay of 3 May\n\nDose|Signal||\n|1|2|3",
    "Dose|Signal||\nmg|A|B|C",
]
REPLICATES = "0||1.2|1.3\n5|2.1|2.2|2.3\n9||3.2|3.3\n"
EVERY_REPLICATE = [[0, 0, 5, 5, 5, 9, 9], [1.2, 1.3, 2.1, 2.2, 2.3, 3.2, 3.3]]


@pytest.mark.parametrize(
    "header", ["Dose|Signal||\n|A|B|C", "Dose|Signal||\n|Day 1||\n|A|B|C"]
)
def test_the_names_may_stand_in_different_rows_of_a_header(read, header):
    content = f"{header}\n{REPLICATES}"
    assert read(content, x="Dose", y=["A", "B", "C"]) == EVERY_REPLICATE
    assert read(content, x="dose", y="b") == [[0, 5, 9], [1.2, 2.2, 3.2]]


@pytest.mark.parametrize("header", TALL_HEADERS)
def test_a_name_over_several_columns_leads_to_all_of_them(read, header):
    content = f"{header}\n{REPLICATES}"
    message, advice = refusal(read, content, x="Dose", y="Signal")
    assert "'Signal' spans 3 columns" in message
    assert "rows" not in advice
    call = re.search("for one column, or (.*) if they are replicates", message)[1]
    assert read(content, **eval(f"dict({call})")) == EVERY_REPLICATE


def test_numbered_replicates_that_are_chosen_by_position_are_offered_once(read):
    content = f"{TALL_HEADERS[1]}\n{REPLICATES}"
    assert "y=['1', '2', '3'] if" in refusal(read, content, x="Dose", y=[1, 2, 3])[0]


def test_a_name_over_several_columns_of_x(read):
    content = "Dose||Signal\nplanned|actual|\n0|1|1.5\n5|2|2.5\n"
    message, _ = refusal(read, content, x="Dose", y="Signal")
    assert "'Dose' spans 2 columns: pass x='planned', y='Signal'" in message
    assert read(content, x="actual", y="Signal") == EXPECTED


def test_a_name_is_not_taken_from_an_earlier_table(read):
    content = "Dose|Signal\n1|1.5\n\n|A|B\n3|7|8\n"
    assert "no header names" in refusal(read, content, x="Dose", y=["A", "B"])[0]


def test_a_run_is_left_out_without_harm_to_its_neighbours(read):
    content = "x|y|T\n1|1.5|20\n7||21\n2|2.5|22\n"
    assert "clear its x in a copy" in refusal(read, content)[0]
    assert read(content.replace("7||", "||")) == EXPECTED


def test_a_remark_among_the_runs_is_moved_aside(read):
    content = TABLE.replace("B|", "|lunch\nB|")
    assert "move any remark to another column" in refusal(read, content)[0]
    with pytest.warns(UserWarning, match=" 3: taken for a note"):
        assert read(content.replace("|lunch", "lunch")) == EXPECTED


def test_rows_pick_one_table_under_its_own_header(read):
    content = f"{TABLE}\ny|x\n9|3\n8|4\n\nid|dose|signal\nE|5|7\n"
    assert read(content, rows=(2, 3)) == read(content, rows=[1, 4]) == EXPECTED
    assert read(content, rows=(3, 3)) == [[2], [2.5]]
    assert read(content, rows=(6, 7)) == [[3, 4], [9, 8]]
    assert read(content, x=1, y=0, rows=(6, 7)) == [[3, 4], [9, 8]]
    assert read(content, x="dose", y="signal", rows=(10, 99)) == [[5], [7]]
    message, _ = refusal(read, f"{TABLE}id|signal|dose\nE|7|5\n", rows=(5, 5))
    assert re.search("another header, in line 4.*1: 'signal', 2: 'dose'", message)


def test_rows_far_below_the_top(read):
    content = "x|y\n" + "1|2\n" * 1_100 + "y|x\n3|4\n"
    assert read(content, rows=(1_101, 1_101)) == [[1], [2]]
    assert read(content, rows=(1_103, 1_103)) == [[4], [3]]


def test_rows_are_numbered_as_in_a_spreadsheet(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text('"x\n(mg)",y,note\n1,2,"two\nlines"\n\n3,4,\n5,6,\n')
    assert [c.tolist() for c in lof.read_runs(path, rows=(2, 4))] == [[1, 3], [2, 4]]


@pytest.mark.parametrize(
    "header, options",
    [
        ("ml|V||ml|V", {"x": "ml", "y": "V"}),
        ("ml|V||ml|V", {"x": 0, "y": "V"}),
        ("ml|V||ml|V", {"x": 3, "y": "V"}),
        ("ml|V||ml|A", {"x": "ml", "y": "A"}),
        ("ml|V||mg|V", {"x": "ml", "y": "V"}),
        ("ml|V|V|ml|A", {"x": 3, "y": "V"}),
        ("ml|V (mV)|V (V)|a|b", {"x": "ml", "y": "V"}),
    ],
)
def test_no_advice_pairs_a_y_with_another_table_s_x(read, header, options):
    message, advice = refusal(read, f"{header}\n1|1.5||7|0.5\n", **options)
    assert advice == {}
    assert re.search("twice.*its columns are 0: 'ml', 1: 'V", message)
    assert read(f"{header}\n1|1.5||7|0.5\n", x=3, y=4) == [[7], [0.5]]


@pytest.mark.parametrize(
    "header, has_full_names",
    [("t|v||t|v", False), ("t (s)|v||t (s)|w", False), ("t (s)|v||t (h)|w", True)],
)
def test_a_full_name_is_advised_only_if_it_would_help(read, header, has_full_names):
    content = f"{header}\n1|1.5||7|0.5\n2|2.5||8|0.6\n"
    message, _ = refusal(read, content, x="t", y="v")
    assert ("give its full name" in message) == has_full_names
    assert "by position" in message
    assert read(content, x=0, y=1) == EXPECTED
    if has_full_names:
        assert read(content, x="t (s)", y="v") == EXPECTED


def test_columns_of_one_name_that_stand_together_are_offered_as_replicates(read):
    content = "x|y|y\n1|1.5|2.5\n"
    assert read(content, **refusal(read, content)[1]) == [[1, 1], [1.5, 2.5]]


@pytest.mark.parametrize(
    "top, x, name",
    [
        ("Depth (cm)|Depth (in)|y", "Depth", "Depth (cm)"),
        ("Plate|1|2\nOperator|Ann\nConc ng/mL|SD|y", "Conc", "Conc ng/mL"),
        ("Concentrations\nConc ng/mL|SD|y", "conc", "Conc ng/mL"),
    ],
)
def test_the_full_names_are_offered(read, top, x, name):
    content = f"{top}\n1|0.4|1.5\n2|0.8|2.5\n"
    assert repr(name) in refusal(read, content, x=x)[0]
    assert read(content, x=name) == EXPECTED


def test_a_position_that_is_also_a_name(read):
    lines = [["c", *range(220, 801, 2)], [1, *(i + 0.5 for i in range(291))]]
    spectrum = "".join("|".join(map(str, line)) + "\n" for line in lines)
    assert read(spectrum, x="c", y="280") == [[1], [30.5]]
    with pytest.warns(UserWarning, match='280 is read as a position.*write "280"'):
        assert read(spectrum, x="c", y=280) == [[1], [279.5]]
    with pytest.warns(UserWarning, match="280 is read as a position"):
        read(spectrum.replace("c|", "218|"), x=0, y=280)
    with pytest.warns(UserWarning, match="280 is read as a position"):
        read(spectrum, x=0, y=280, rows=(2, 2))
    for x in ("c", 0):
        with pytest.raises(ValueError, match='no position 540.*write "540"'):
            read(spectrum, x=x, y=540)
