"""What a message advises is followed here, to see where it leads."""

import re

import numpy as np
import pytest

import lofnb as lof

LINE = lof.polynomial(degree=1)
DILUTIONS = np.array([0, 1, 3, 10, 30, 100, 300, 1000.0])


def advised_scatter(x, c):
    with pytest.raises(ValueError, match="standard deviation of a blank") as refusal:
        lof.fit(x, x, lof.polynomial(degree=2, scatter=lambda x: x))
    return eval(re.search(r"lambda x: [^,]*", str(refusal.value))[0], {"c": c})


def alarms_of_one_degree_more(x, sd, scatter, tries=400):
    rng = np.random.default_rng(0)
    larger = lof.polynomial(degree=2, scatter=scatter)
    fits = [lof.fit(x, rng.normal(x, sd), larger) for _ in range(tries)]
    return np.mean([fit.confidence_intervals()[-1].prod() > 0 for fit in fits])


@pytest.mark.parametrize("unit", [1, 0.001])
def test_the_constant_for_a_blank_keeps_the_level_in_any_unit(unit):
    x = unit * DILUTIONS
    blank, relative = 0.06 * unit, 0.03
    scatter = advised_scatter(x, blank / relative)
    rate = alarms_of_one_degree_more(x, blank + relative * x, scatter)
    assert rate == pytest.approx(0.05, abs=0.03)


@pytest.mark.parametrize("true_constant", [0.2, 2, 50])
def test_the_least_positive_x_can_stand_in_for_the_constant(true_constant):
    sd = 0.03 * (true_constant + DILUTIONS)
    scatter = advised_scatter(DILUTIONS, DILUTIONS[1])
    assert alarms_of_one_degree_more(DILUTIONS, sd, scatter) < 0.1


def test_too_large_a_constant_often_rejects_a_true_line():
    sd = 0.03 * (2 + DILUTIONS)
    scatter = advised_scatter(DILUTIONS, 50)
    assert alarms_of_one_degree_more(DILUTIONS, sd, scatter) > 0.25


def test_the_law_that_the_caution_on_pure_error_names_keeps_the_level():
    x = np.repeat(DILUTIONS[1:], 2)
    experiments = np.random.default_rng(0).normal(x, 0.03 * x, (400, x.size))
    cautions = " ".join(" ".join(lof.f_test(x, y, LINE).cautions) for y in experiments)
    law = re.search(r"scatter=(lambda x: x) for .* Do not read each level's", cautions)
    model = lof.polynomial(degree=1, scatter=eval(law[1]))
    rate = np.mean([lof.f_test(x, y, model).pvalue <= 0.05 for y in experiments])
    assert rate == pytest.approx(0.05, abs=0.03)


def test_a_tiny_design_with_half_its_levels_single_gets_the_caution():
    x, y = [0, 0, 1, 2, 3, 3], [1.1, 0.9, 0.1, 0.1, 0.8, 1.2]
    test = lof.adaptive_test(x, y, LINE, rng=0)
    assert test.pvalue == pytest.approx(0.086, abs=0.01)
    assert "This pass is worth little" in test.cautions[0]


def test_no_end_is_named_for_a_smooth_bend():
    y = [0, 1.04, 2.03, 3.0, 3.95, 4.8, 5.65, 6.3]
    assert lof.adaptive_test(range(8), y, LINE, rng=0).departure == "a smooth bend"


def test_an_offer_of_rows_names_the_gap_among_them(tmp_path):
    sheet = tmp_path / "runs.csv"
    sheet.write_text("x,y\n1,2.1\n2,\n3,5.9\n4,8.2\n5,9.9\n6,")
    with pytest.raises(ValueError, match=r"rows=\(2, 6\), and mend line 3 too"):
        lof.read_runs(sheet)
    sheet.write_text(sheet.read_text().replace("2,\n", "2,4\n"))
    assert lof.read_runs(sheet, rows=(2, 6))[1].tolist() == [2.1, 4, 5.9, 8.2, 9.9]


def test_an_offer_of_replicates_says_to_leave_out_a_mean(tmp_path):
    sheet = tmp_path / "runs.csv"
    sheet.write_text("Dose,Signal,,\n,A,B,Mean\n1,2,4,3\n2,5,7,6\n")
    with pytest.raises(ValueError, match=r"'Mean'\].* Leave out .* such as a mean"):
        lof.read_runs(sheet, x="Dose", y="Signal")
