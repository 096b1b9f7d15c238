"""Notebook 12 as a new user meets it: from the settings to the verdict."""

import ast
import contextlib
import io
import re
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
from scipy import optimize, stats
from series import DATA, NOTEBOOKS, needs_data, read, tags

import lofnb as lof

READ_THE_SHEET = 'x, y = lof.read_runs("my-runs.xlsx", x="x", y="y")'
WRITE_THE_SHEET = 'SHEET = "my-runs.xlsx"'
A_LINE = "MODEL = lof.polynomial(degree=1, interval=(0, 200))"
MARK = "# A recipe's lines go here."
LENGTHS = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]


def cells_under(heading):
    """The code cells of the section with this heading."""
    cells = []
    section = None
    for cell in read(NOTEBOOKS[12]).cells:
        if cell.cell_type == "markdown":
            section = [section, *re.findall(r"^## (.*)", cell.source, re.M)][-1]
        elif section == heading:
            cells.append(cell)
    return cells


IMPORTS = cells_under(None)
PLAN = IMPORTS + cells_under("Plan your experiment")
ANALYSE = IMPORTS + cells_under("Analyse your measurements")


def recipe(heading):
    """The blocks of code that a recipe offers."""
    text = "\n".join(cell.source for cell in read(NOTEBOOKS[12]).cells)
    section = text.split(f"### {heading}\n")[1].split("\n##")[0]
    return re.findall(r"```python\n(.*?)```", section, re.DOTALL)


def edited(cell, lines, last_line):
    if "parameters" not in tags(cell):
        return cell.source
    above, below = cell.source.split(MARK)
    return "\n".join([above, *lines, last_line or below])


def run_cell(source, names):
    """Run a cell as Jupyter does, which shows the value of its last line."""
    body = ast.parse(source).body
    last = body.pop() if isinstance(body[-1], ast.Expr) else None
    exec(ast.unparse(body), names)
    if last and (value := eval(ast.unparse(last), names)) is not None:
        names["display"](value)


@pytest.fixture
def reader(tmp_path, monkeypatch, plt):
    """Run cells in one kernel and an empty folder, and go on after any error.

    The lines are added to the settings. The result holds all that the reader sees.
    """
    monkeypatch.chdir(tmp_path)
    names = {}

    def run(cells, *lines, last_line=None):
        seen = SimpleNamespace(shown=[], figures=[], errors=[], names=names)
        monkeypatch.setattr("IPython.display.display", seen.shown.append)
        names["display"] = seen.shown.append
        monkeypatch.setattr(plt, "show", lambda: seen.figures.append(plt.gcf()))
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            for cell in cells:
                try:
                    run_cell(edited(cell, lines, last_line), names)
                except Exception as error:
                    seen.errors.append(error)
        seen.printed = printed.getvalue()
        return seen

    return run


@pytest.fixture
def run(reader):
    """Run one part in a new kernel, and raise its error if it has one."""

    def run(part, *lines, verdict=None):
        reader([]).names.clear()
        seen = reader(part, *lines, last_line=verdict)
        if seen.errors:
            raise seen.errors[0]
        results = {**seen.names, "test": seen.shown[0]}
        return SimpleNamespace(**results, **vars(seen))

    return run


def from_the_settings(part):
    """The cells that a reader runs again, after changing a setting."""
    [place] = [i for i, cell in enumerate(part) if "parameters" in tags(cell)]
    return part[place:]


def fill_in(measure):
    """Enter a measurement for each run of the workbook, and return x and y."""
    book = openpyxl.load_workbook("my-runs.xlsx")
    rows = list(book.active.iter_rows(min_row=2, max_col=3))
    # The sheet's order is random. Sorted, each x gets the same noise every time.
    rows.sort(key=lambda row: row[1].value)
    x = np.array([row[1].value for row in rows], dtype=float)
    y = measure(x)
    for row, value in zip(rows, y):
        row[2].value = float(value)
    book.save("my-runs.xlsx")
    return x, y


def noise(x):
    return np.random.default_rng(0).normal(size=x.size)


def pvalue_by_hand(x, y, residuals, k):
    levels = np.unique(x)
    pure = sum(np.var(y[x == level]) * np.sum(x == level) for level in levels)
    df = levels.size - k, x.size - levels.size
    return stats.f.sf((residuals @ residuals - pure) / df[0] / (pure / df[1]), *df)


def test_as_shipped_it_analyses_its_own_plan_and_leaves_no_files(run, tmp_path):
    planned, analysed = run(PLAN), run(ANALYSE)
    assert analysed.x.tolist() == planned.plan.runs.tolist()
    assert analysed.printed.startswith("Model: a parabola, with errors of one size.")
    assert analysed.shown == [analysed.test, analysed.fit]
    assert not list(tmp_path.iterdir())


def test_the_model_of_the_example_is_not_tested_on_a_readers_data(reader):
    reader(PLAN, A_LINE, WRITE_THE_SHEET)
    reader(ANALYSE)
    x, y = fill_in(lambda x: 0.023 * x - 1.5e-5 * x**2 + 0.05 * noise(x))
    assert lof.f_test(x, y, lof.polynomial(degree=2)).pvalue > 0.05

    seen = reader(from_the_settings(ANALYSE), READ_THE_SHEET)
    assert "Set MODEL" in str(seen.errors[0])
    assert not (seen.shown or seen.figures or seen.printed)

    seen = reader(from_the_settings(ANALYSE), A_LINE, READ_THE_SHEET)
    assert seen.printed.splitlines() == [
        "Model: a line, with errors of one size.",
        "Data: 48 runs, with x from 0 to 200.",
        "The model is rejected, so no estimates are shown.",
    ]
    [verdict] = seen.shown
    residuals = y - np.polyval(np.polyfit(x, y, 1), x)
    expected = pvalue_by_hand(x, y, residuals, 2)
    assert verdict.pvalue == pytest.approx(expected, rel=1e-6, abs=0)  # It is tiny.
    assert seen.figures[0].get_suptitle() == "The fit to 48 runs"


@pytest.mark.parametrize(
    "slip",
    [
        READ_THE_SHEET,  # There is none.
        "x, y = [0, 0, 1, 1, 2, 2], [0 1, 2, 3, 4, 5]",
        "x, y = [0, 0, 1, 1, 2, 2], [0, 1, 2]",
        "x, y = [0, 1, 2, 3, 4], [0, 1, 2, 4, 4]",  # It has a fit, but no F test.
        "MODEL = lof.polynomial(1)",
    ],
)
def test_after_an_error_in_the_analysis_nothing_is_reported(reader, slip):
    assert reader(ANALYSE).shown
    seen = reader(from_the_settings(ANALYSE), A_LINE, slip)
    assert len(seen.errors) == 1
    assert not (seen.shown or seen.figures or seen.printed)


@pytest.mark.parametrize("slip", ["BUDGET = 10", "BUDGET = 1 0", "MODEL = line"])
def test_after_a_refused_plan_there_is_no_sheet_and_no_figure(reader, tmp_path, slip):
    assert reader(PLAN, "BUDGET = 36").shown
    seen = reader(from_the_settings(PLAN), WRITE_THE_SHEET, slip)
    assert len(seen.errors) == 1
    assert not (seen.shown or seen.figures or seen.printed or list(tmp_path.iterdir()))


def test_a_reader_who_forgets_to_give_the_data_is_told_that_they_are_simulated(run):
    result = run(ANALYSE, "MODEL = lof.polynomial(degree=4)", 'LABELS = "pH", "rate"')
    assert "Model: a polynomial of degree 4," in result.printed
    assert "48 simulated runs" in result.printed
    assert "48 simulated runs" in result.figures[0].get_suptitle()


def test_a_csv_sheet_is_found_and_filled_in_as_the_text_says(run, tmp_path):
    printed = run(PLAN, 'SHEET = "mine.csv"').printed
    sheet = tmp_path.resolve() / "mine.csv"
    assert f"Wrote {sheet}," in printed
    header, *lines = sheet.read_text().splitlines()
    readings = noise(np.ones(48)).round(3)
    typed = [f"{line}{reading}" for line, reading in zip(lines, readings)]
    sheet.write_text("\n".join([header, *typed]))
    reading = READ_THE_SHEET.replace("my-runs.xlsx", sheet.name)
    assert run(ANALYSE, A_LINE, reading).y.tolist() == readings.tolist()


def test_both_ways_to_give_data_work_as_they_are_offered(run):
    [settings] = [cell.source for cell in ANALYSE if "parameters" in tags(cell)]
    from_file, typed = re.findall(r"^# (x, y = .*)", settings, re.MULTILINE)
    assert from_file == READ_THE_SHEET
    assert run(ANALYSE, A_LINE, typed).test.df == (2, 4)


@pytest.mark.parametrize("name", ["mine.csv", "mine.xlsx"])
def test_a_sheet_is_written_once_and_never_again(run, tmp_path, name):
    assert f"{name}, with 48 runs" in run(PLAN, f"SHEET = {name!r}").printed
    sheet = tmp_path / name
    before = sheet.read_bytes()
    again = run(PLAN, f"SHEET = {name!r}", "BUDGET = 60")
    assert again.printed.startswith("Nothing was written")
    assert sheet.read_bytes() == before and list(tmp_path.iterdir()) == [sheet]


def test_a_pendulum_with_nine_lengths(run):
    model = "MODEL = lof.polynomial(degree=1, interval=(0.2, 1))"
    planned = run(PLAN, model, f"LEVELS = {LENGTHS}", "BUDGET = 30", WRITE_THE_SHEET)
    assert planned.plan.power(1) >= 0.8

    def period(length):
        return 2 * np.pi * np.sqrt(length / 9.81) + 0.01 * noise(length)

    fill_in(period)
    assert run(ANALYSE, model, READ_THE_SHEET).test.pvalue < 1e-6

    x, y = fill_in(lambda length: period(length) ** 2)
    result = run(ANALYSE, model, READ_THE_SHEET)
    residuals = y - np.polyval(np.polyfit(x, y, 1), x)
    assert result.test.pvalue == pytest.approx(pvalue_by_hand(x, y, residuals, 2))
    assert result.test.pvalue > 0.01  # The model is true, and this draw gives 0.03.
    low, high = result.fit.confidence_intervals()[1]
    assert low < 4 * np.pi**2 / 9.81 < high


def test_a_pendulum_timed_once_at_each_length(run):
    periods = 2 * np.pi * np.sqrt(np.array(LENGTHS) / 9.81) + 0.01 * noise(np.ones(9))
    data = "MODEL = lof.polynomial(degree=1)", f"x, y = {LENGTHS}, {periods.tolist()}"
    with pytest.raises(ValueError, match="adaptive"):
        run(ANALYSE, *data)
    *tests, one_degree_more = recipe("Few replicates, or doubtful errors")
    for verdict in tests:
        assert run(ANALYSE, *data, verdict=verdict).test.pvalue < 0.05
    larger = run(ANALYSE, *data, verdict=one_degree_more).test
    assert larger.confidence_intervals()[-1, 1] < 0


def test_one_degree_more_sees_the_bend_in_the_five_standards_but_no_s_curve(run):
    [example] = [cell.source for cell in cells_under("Recipes")]
    verdict = recipe("Few replicates, or doubtful errors")[-1]

    def interval(*data):
        result = run(
            ANALYSE, "MODEL = lof.polynomial(degree=1)", *data, verdict=verdict
        )
        return result.test.confidence_intervals()[-1]

    assert interval(example, "x, y = standards, readings")[1] < 0
    low, high = interval("x = np.linspace(-1, 1, 500)", "y = np.tanh(3 * x)")
    assert low < 0 < high


def test_a_calibration_over_three_decades(run):
    [settings] = recipe("A relative error")
    model = settings.splitlines()[0]
    assert run(PLAN, settings, WRITE_THE_SHEET).plan.power(1) >= 0.8

    x, y = fill_in(lambda x: 0.2 + 1.5 * x + 0.03 * x * noise(x))
    result = run(ANALYSE, model, READ_THE_SHEET)
    assert result.test.pvalue > 0.05
    assert result.fit.coefficients == pytest.approx(np.polyfit(x, y, 1, w=1 / x)[::-1])
    assert "Model: a line, with a scatter." in result.printed
    left = result.figures[0].axes[0]
    assert left.get_xscale() == left.get_yscale() == "log"

    fill_in(lambda x: 0.2 + 1.5 * x / (1 + x / 5000) + 0.03 * x * noise(x))
    assert run(ANALYSE, model, READ_THE_SHEET).test.pvalue < 0.05


@needs_data
def test_the_cadmium_file_as_it_is(run, tmp_path):
    path = str(DATA / "epa_cadmium111.csv")
    reading = f'x, y = lof.read_runs({path!r}, x="Spike", y="Cadmium")'
    result = run(ANALYSE, "MODEL = lof.polynomial(degree=1)", reading)
    assert "0.4144" in str(result.test) and result.test.df == (3, 30)
    assert "fitted to 35 runs" in str(result.fit)
    assert not list(tmp_path.iterdir())


def emax(x, e0, e_max, ed50):
    return e0 + e_max * x / (ed50 + x)


def test_six_doses_with_an_emax_model(run):
    settings, fitting = recipe("An Emax model")
    assert run(PLAN, settings, WRITE_THE_SHEET).plan.power(1) >= 0.8

    x, y = fill_in(lambda x: emax(x, 2, 12, 40) + noise(x))
    parameters, covariance = optimize.curve_fit(emax, x, y, p0=[0, 10, 25])
    result = run(ANALYSE, READ_THE_SHEET, fitting)
    assert "Model: your own, with 3 regressors" in result.printed
    expected = pvalue_by_hand(x, y, y - emax(x, *parameters), 3)
    assert result.test.pvalue == pytest.approx(expected, rel=1e-4)
    assert result.fit.coefficients == pytest.approx([*parameters[:2], 0], abs=1e-2)
    ed50_error = result.fit.standard_errors[2] / result.fit.coefficients[1]
    assert ed50_error == pytest.approx(covariance[2, 2] ** 0.5, rel=1e-3)


def test_earlier_runs_count_but_are_not_on_the_sheet(run):
    planned = run(PLAN, *recipe("Earlier runs"), WRITE_THE_SHEET)
    x, _ = fill_in(noise)
    assert sorted(x) == planned.plan.runs.tolist() and x.size == 38
    everything = np.append(x, planned.EXISTING)
    worst = lof.worst_case(everything, planned.MODEL, levels=planned.LEVELS)
    assert planned.plan.worst_case == pytest.approx(worst)


def test_a_sheet_of_format_1_keeps_its_verdict(run, tmp_path):
    model = lof.polynomial(degree=2, interval=(0, 200))
    x = lof.optimal_design(model, 0.4).runs(48, step=20)
    y = 0.002 * x**2 + noise(x)
    lines = [f"{i},{a},{b}" for i, (a, b) in enumerate(zip(x, y), 1)]
    (tmp_path / "old.csv").write_text("\r\n".join(["run,x,y", *lines]), newline="")
    reading = READ_THE_SHEET.replace("my-runs.xlsx", "old.csv")
    result = run(ANALYSE, "MODEL = lof.polynomial(degree=2)", reading)
    assert result.test == lof.f_test(x, y, model)


@pytest.mark.parametrize(
    "setting, named",
    [
        ("MODEL = 2", "model"),
        ('LEVELS = [0, "ten", 200]', "levels"),
        ("LEVELS = [0, 100, 150, 300]", "levels"),
        ("LEVELS = None", "levels"),
        ("BUDGET = 15", "n = "),
        ('BUDGET = "48"', "n = "),
        ("DETECT = 0", "detect"),
        ("DETECT = None", "detect"),
        ('CRITERION = "best"', "criterion"),
        ('EXISTING = "none"', "existing"),
        ('SHEET = "nowhere/mine.csv"', "path"),
        ("SHEET = True", "path"),
    ],
)
def test_a_bad_setting_gets_the_packages_error_and_no_sheet(
    run, tmp_path, setting, named
):
    with pytest.raises(ValueError, match=named):
        run(PLAN, WRITE_THE_SHEET, setting)
    assert not list(tmp_path.iterdir())


def test_a_missing_or_unfilled_sheet_is_reported(run, tmp_path):
    with pytest.raises(ValueError, match="no such file"):
        run(ANALYSE, READ_THE_SHEET)
    assert not list(tmp_path.iterdir())
    run(PLAN, WRITE_THE_SHEET)
    with pytest.raises(ValueError, match="y is missing|no measure|filled"):
        run(ANALYSE, READ_THE_SHEET)


def test_a_users_labels_stay_text(run):
    [figure] = run(ANALYSE, r'LABELS = r"cost, $\x$", "y"').figures
    figure.canvas.draw()
    assert figure.axes[0].get_xlabel() == r"cost, \$\x\$"
