"""A fit's results below the runs draw a warning, and groups of runs draw none.

With -s, the random tables print their rates. LOFNB_SHEETS sets how many there are.
"""

import os
import re
import warnings
from functools import partial

import numpy as np
import pytest
from any_table import KINDS, read_as
from random_tables import groups_of_runs, runs_and_results

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TRIALS = int(os.environ.get("LOFNB_SHEETS", 1_000))
OHM = "x|y\n2.51|10\n4.49|20\n6.52|30\n8.48|40\n10.51|50\n"
RUNS = [[2.51, 4.49, 6.52, 8.48, 10.51], [10, 20, 30, 40, 50]]


@pytest.fixture(params=KINDS)
def read(request, tmp_path):
    return partial(read_as, request.param, tmp_path / "table")


def offered_rows(message):
    offer = re.search(r"rows=\((\d+), (\d+)\)", str(message))
    return int(offer[1]), int(offer[2])


@pytest.mark.parametrize(
    "results, lines",
    [
        ("0.19977|0.508\n0.0004|0.0155", "8, 9"),
        ("5|-2.5", "8"),
        ("-2.53|5", "8"),
        ("0.2|0.5\n0|0.02", "8, 9"),
        ("5|1\n-2.5|1", "8, 9"),
        ("5|-2.5\n\n1|3", "8, 10"),
        ("6.2044|3.75", "8"),
    ],
)
def test_results_are_read_with_a_warning_whose_rows_leave_them_out(
    read, results, lines
):
    content = f"{OHM}|\n{results}\n"
    with pytest.warns(UserWarning, match=f" {lines}: .* a fit's results") as caught:
        assert len(read(content)[0]) == 5 + len(lines.split())
    [warning] = caught
    assert read(content, rows=offered_rows(warning.message)) == RUNS


def test_exact_results(read):
    with pytest.warns(UserWarning, match=r"results; .* rows=\(2, 4\)"):
        read("x|y\n0.1|0.3\n0.2|0.6\n0.3|0.9\n\n3|0\n")


def test_results_below_replicates_that_stand_side_by_side(read):
    content = "x|a|b\n1|2.1|2.3\n2|4.1|4.3\n3|6.2|6.2\n\n2|0.2\n"
    with pytest.warns(UserWarning, match=r" 6: .* rows=\(2, 4\)"):
        read(content, y=["a", "b"])


def test_results_in_a_file_with_every_other_line_empty(read):
    content = f"{OHM}\n0.19977|0.508\n".replace("\n", "\n\n")
    with pytest.warns(UserWarning, match=r" 15: .* rows=\(3, 11\)"):
        read(content)


def test_results_with_an_error_among_them(read):
    content = f"{OHM}\n4.6794|0.125\n0.0812|#N/A\n0.9988|1.2731\n"
    with pytest.raises(ValueError, match=" 8, 9, 10: .* a fit's results") as caught:
        read(content, decimal=".")
    assert read(content, rows=offered_rows(caught.value)) == RUNS


def test_no_rows_are_offered_that_would_lose_a_later_series(read):
    content = f"{OHM}\n0.19977|0.508\n\n2.52|10\n4.51|20\n6.49|30\n"
    with pytest.warns(UserWarning, match=" 8: .* clear x and y in a copy"):
        read(content)
    assert len(read(content.replace("0.19977|0.508", "|"))[0]) == 8


@pytest.mark.parametrize("label", ["mean", "#", ""])
def test_a_labelled_row_at_the_end_is_offered_rows_too(read, label):
    content = f"run|x|y\n1|1|1.5\n2|2|2.5\n{label}|1.5|2\n"
    with pytest.warns(UserWarning) as caught:
        read(content)
    assert {offered_rows(warning.message) for warning in caught} == {(2, 3)}
    assert read(content, rows=(2, 3)) == [[1, 2], [1.5, 2.5]]


@pytest.mark.parametrize(
    "rows",
    [
        "1|2.1 1|1.9 | 2|4.2 2|3.9 | 3|6.1 3|5.8 | 4|8.1 4|7.7",
        "1|2.1 1|1.9 1|2 | 2|4.2 2|3.9 | 3|6.1 3|5.8 3|6 | 4|8.15",
        "1|1 2|4 3|9 4|16 5|25 | 20|400",
        "1|2.1 2|4.2 3|6.1 4|7.9 | 1|2 2|4.12",
        "10|0.21 20|0.39 30|0.61 40|0.8 | 0|0.002 0|0.02",
        "100|8.1 50|4.1 25|2.1 | 12.5|1.02 6.25|0.51",
        "4|10 3|7.5 2|5 | 1|2.5 0|0",
        "1e+200|1e+300 2e+200|3e+300 3e+200|2e+300 | 1|2",
        "1|5 2|5 3|5 | 0|5",
    ],
)
def test_groups_of_runs_draw_no_warning(read, rows):
    x, _ = read("x|y\n" + rows.replace(" ", "\n"))
    assert len(x) == len(re.findall(r"\d\|", rows))


def warnings_of(path, rows):
    content = "".join("|".join(row) + "\n" for row in [["x", "y"], *rows])
    with warnings.catch_warnings(record=True, action="always") as caught:
        read_as(",", path, content, decimal=".")
    return [str(warning.message) for warning in caught]


def test_random_groups_of_runs_hardly_ever_draw_a_warning(tmp_path):
    rng = np.random.default_rng(1)
    tables = (groups_of_runs(rng) for _ in range(TRIALS))
    alarms = sum(bool(warnings_of(tmp_path / "t.csv", rows)) for rows in tables)
    print(f"groups of runs: {alarms} false alarms in {TRIALS}")
    assert alarms < 0.005 * TRIALS


@pytest.mark.parametrize(
    "kind, share", [("line", 0.95), ("parabola", 0.5), ("sums", 0.2)]
)
def test_random_results_are_noticed_and_the_offer_is_right(tmp_path, kind, share):
    rng = np.random.default_rng(2)
    noticed = 0
    for _ in range(TRIALS):
        runs, results = runs_and_results(rng, kind)
        for message in warnings_of(tmp_path / "t.csv", [*runs, [], *results]):
            assert offered_rows(message) == (2, len(runs) + 1)
            noticed += 1
    print(f"{kind}: {noticed} noticed in {TRIALS}")
    assert noticed > share * TRIALS
