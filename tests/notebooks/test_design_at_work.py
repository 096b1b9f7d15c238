"""What notebook 04 says a floor costs and buys, found again without the package.

Each number goes three ways: from a second route to the stored table, and from the table
to the prose that quotes it.
"""

from functools import cache

import numpy as np
import pytest
from scipy import stats
from series import LECTURE, NOTEBOOKS, code, read

SIGMA = 0.5
EXPERIMENTS = 20_000
# For the gap between two simulated powers: three standard errors, and the rounding.
SIMULATION_ERROR = 0.03
DEPARTURES = {
    "2x³": lambda x: 2 * x**3,
    "2x⁴": lambda x: 2 * x**4,
    "bump": lambda x: 2 * np.exp(-100 * (x - 0.25) ** 2),
    "wave": lambda x: 0.8 * np.sin(2 * np.pi * x),
}
TERMS = {"x²": np.zeros_like} | {f"x² + {t}": DEPARTURES[t] for t in ("2x³", "2x⁴")}


def with_floor(n):
    """By (2.1), from the corners of the distribution function of Example 3.4(b)."""
    corners = np.array([0, 2, 5, 7, 10, 12]) / 12
    return np.interp(np.linspace(0, 1, n), corners, [-1, -1, 0, 0, 1, 1])


def five_levels(n):
    return np.repeat(np.linspace(-1, 1, 5), np.array([13, 9, 16, 9, 13]) * n // 60)


PLANS = {
    "classical": np.repeat([-1.0, 0.0, 1.0], [15, 30, 15]),
    "with a floor": with_floor(60),
}


@cache
def stored_tables():
    outputs = [output for cell in code(NOTEBOOKS[4]) for output in cell.outputs]
    return [output.get("data", {}).get("text/markdown", "") for output in outputs]


def shown(words, *start):
    """The row that starts so, by heading, in the one table that has these words."""
    [table] = [text for text in stored_tables() if words in text]
    lines = [line for line in table.splitlines() if line.startswith("|")]
    headings, *rows = [line.strip("| ").split(" | ") for line in lines]
    [row] = [row for row in rows if row[: len(start)] == list(map(str, start))]
    return dict(zip(headings, row, strict=True))


def prose(path):
    cells = read(path).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def standard_error(x):
    # On symmetric runs, the curvature is the slope of a regression on x² alone.
    return SIGMA / np.sqrt(x.size * np.var(x**2))


def residuals(x, y):
    X = np.vander(x, 3)
    return y - X @ (np.linalg.pinv(X) @ y)


def largest_sums(x, y):
    """The partial-sum statistic, read after each level, for each column of y."""
    left_over = residuals(x, y)
    ends_a_level = np.diff(x, append=np.inf) > 0
    totals = np.cumsum(left_over, axis=0)[ends_a_level]
    return np.abs(totals).max(axis=0) / np.linalg.norm(left_over, axis=0)


@cache
def null_sample(n):
    """Simulated errors, and the statistic's limit at the 5% level."""
    errors = np.random.default_rng(n).normal(0, SIGMA, size=(n, EXPERIMENTS))
    return errors, np.quantile(largest_sums(with_floor(n), errors), 0.95)


@cache
def floor_power(n, departure):
    x = with_floor(n)
    errors, limit = null_sample(n)
    return np.mean(largest_sums(x, departure(x)[:, np.newaxis] + errors) > limit)


def five_level_power(n, departure):
    x = five_levels(n)
    signal = np.sum(residuals(x, departure(x)) ** 2) / SIGMA**2
    limit = stats.f.isf(0.05, 2, n - 5)
    return stats.ncf.sf(limit, 2, n - 5, max(signal, 1e-9))  # SciPy errs at 0.


@pytest.mark.parametrize("name", PLANS)
def test_the_standard_errors_of_the_curvature(name):
    x = PLANS[name]
    row = shown("standard error of the curvature", name)
    assert int(row["levels"]) == np.unique(x).size
    assert row["standard error of the curvature"] == f"{standard_error(x):.3f}"


@pytest.mark.parametrize("truth", TERMS)
@pytest.mark.parametrize("name", PLANS)
def test_the_fits_without_noise(name, truth):
    x = PLANS[name]
    y = x**2 + TERMS[truth](x)
    curvature, slope, _ = np.polyfit(x, y, 2)
    B = np.mean(residuals(x, y) ** 2) / SIGMA**2
    row = shown("Fits without noise", name, truth)
    found = [float(row[heading]) for heading in ("coefficient of x", "curvature", "B")]
    assert found == pytest.approx([slope, curvature, B], abs=0.005)


def test_the_quartic_passes_with_the_notebooks_own_errors():
    x = with_floor(60)
    y = x**2 + 2 * x**4 + np.random.default_rng(4).normal(0, SIGMA, size=60)
    errors, _ = null_sample(60)
    pvalue = np.mean(largest_sums(x, errors) >= largest_sums(x, y))

    row = shown("Simulated experiments", "with a floor", "x² + 2x⁴")
    stored = row["the model"].removeprefix("passes (p = ").removesuffix(")")
    assert float(stored) == pytest.approx(pvalue, abs=SIMULATION_ERROR)
    assert row["curvature"] == f"{np.polyfit(x, y, 2)[0]:.2f}" == "3.15"


def test_the_quartic_spoils_the_coefficient_and_hardly_the_curve():
    x = with_floor(60)
    assert np.abs(residuals(x, 2 * x**4)).max() == pytest.approx(0.37, abs=0.005)

    # A pass is no sign of a better estimate.
    errors, limit = null_sample(60)
    y = (x**2 + 2 * x**4)[:, np.newaxis] + errors
    passed = y[:, largest_sums(x, y) <= limit]
    assert np.polyfit(x, passed, 2)[0].mean() == pytest.approx(3.06, abs=0.01)


@pytest.mark.parametrize("truth", TERMS)
@pytest.mark.parametrize("n", [60, 120, 240])
def test_the_power_grows_with_the_runs(n, truth):
    stored = float(shown("Share rejected", truth)[f"{n} runs"])
    assert stored == pytest.approx(floor_power(n, TERMS[truth]), abs=SIMULATION_ERROR)


@pytest.mark.parametrize("n", [60, 240])
@pytest.mark.parametrize(
    ("name", "runs", "power", "tolerance"),
    [
        ("five levels", five_levels, five_level_power, 0.005),
        ("floor", with_floor, floor_power, SIMULATION_ERROR),
    ],
)
def test_five_levels_against_the_floor(name, runs, power, tolerance, n):
    row = shown("against each departure", name, n)
    assert row["standard error"] == f"{standard_error(runs(n)):.3f}"
    for heading, departure in DEPARTURES.items():
        assert float(row[heading]) == pytest.approx(power(n, departure), abs=tolerance)


def test_the_prose_quotes_the_tables():
    heading = "standard error of the curvature"
    before, after = (shown(heading, name) for name in PLANS)
    rise = f"standard error from {before[heading]} to {after[heading]}."
    experiment = shown("Simulated experiments", "with a floor", "x² + 2x⁴")
    classical = shown("Fits without noise", "classical", "x² + 2x⁴")
    quartic = shown("Fits without noise", "with a floor", "x² + 2x⁴")
    cubic = shown("Fits without noise", "with a floor", "x² + 2x³")
    true, with_cubic, with_quartic = (shown("Share rejected", truth) for truth in TERMS)
    rival = shown("against each departure", "five levels", 60)

    text = prose(NOTEBOOKS[4])
    for quotation in [
        f"The floor raises the {rise}",
        f"and raises the curvature's {rise}",
        f"the runs lie on {after['levels']} levels",
        f"reports a curvature of {experiment['curvature']} where",
        f"the curvature {classical['curvature']} on the classical design",
        f"and {quartic['curvature']} with the floor",
        f"$B$ is just {quartic['B']}, against the cubic's {cubic['B']}.",
        f"is rejected {100 * float(true['60 runs']):.0f} times in 100",
        f"With 60 runs the power against the cubic term is {with_cubic['60 runs']}.",
        f"Against the quartic it is {with_quartic['60 runs']},",
        f"With 240 runs the power against the quartic is {with_quartic['240 runs']}.",
        f"{rival['2x⁴']} against {with_quartic['60 runs']} for the quartic",
    ]:
        assert quotation in text


@pytest.mark.parametrize(
    ("path", "times"), [(NOTEBOOKS[4], 2), (LECTURE, 1)], ids=["04", "lecture"]
)
def test_the_prose_says_how_often_the_quartic_passes(path, times):
    passes = 1 - floor_power(60, DEPARTURES["2x⁴"])
    assert prose(path).count(f" about {10 * passes:.0f} times in 10") == times
