"""Notebook 12 as a new user meets it: from the settings to the verdict."""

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


PLAN = cells_under("Plan your experiment")
ANALYSE = cells_under("Analyse your measurements")


def recipe(heading):
    """The blocks of code that a recipe offers."""
    text = "\n".join(cell.source for cell in read(NOTEBOOKS[12]).cells)
    section = text.split(f"### {heading}\n")[1].split("\n##")[0]
    return re.findall(r"```python\n(.*?)```", section, re.DOTALL)


@pytest.fixture
def run(tmp_path, monkeypatch, plt):
    """Run one part alone in an empty folder, with lines added to its settings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)

    def run(part, *lines, verdict=None):
        plt.close("all")
        names = {}
        for cell in part:
            source = cell.source
            if "parameters" in tags(cell):
                source = "\n".join([source, *lines])
            if verdict and source.startswith("test = "):
                source = verdict
            exec(source, names)
        return SimpleNamespace(**names, axes=plt.gcf().axes)

    return run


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
    assert "simulated" in analysed.axes[0].figure.get_suptitle()
    assert not list(tmp_path.iterdir())


def test_both_ways_to_give_data_work_as_they_are_offered(run):
    [settings] = [cell.source for cell in ANALYSE if "parameters" in tags(cell)]
    from_file, typed = re.findall(r"^# (x, y = .*)", settings, re.MULTILINE)
    assert from_file == READ_THE_SHEET
    assert run(ANALYSE, typed).test.df == (1, 4)


@pytest.mark.parametrize("name", ["mine.csv", "mine.xlsx"])
def test_a_sheet_is_written_once_and_never_again(run, tmp_path, capsys, name):
    run(PLAN, f"SHEET = {name!r}")
    assert f"Wrote {name}, with 48 runs" in capsys.readouterr().out
    sheet = tmp_path / name
    before = sheet.read_bytes()
    run(PLAN, f"SHEET = {name!r}", "BUDGET = 60")
    assert "left as it was" in capsys.readouterr().out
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
    assert result.axes[0].get_xscale() == result.axes[0].get_yscale() == "log"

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
    result = run(ANALYSE, READ_THE_SHEET.replace("my-runs.xlsx", "old.csv"))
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
    result = run(ANALYSE, r'X_LABEL = TITLE = r"cost, $\x$"')
    result.axes[0].figure.canvas.draw()
    assert result.axes[0].get_xlabel() == r"cost, \$\x\$"
