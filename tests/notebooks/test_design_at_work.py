"""What notebook 04 says a floor costs and buys, found again without the package."""

import numpy as np
import pytest
from series import NOTEBOOKS, code

RUNS = 60
SIGMA = 0.5
EXPERIMENTS = 50_000
CLASSICAL = np.repeat([-1.0, 0.0, 1.0], [15, 30, 15])
# By (2.1), from the corners of the distribution function of Example 3.4(b) at r = 1/2.
HALF_FLOOR = np.interp(
    np.linspace(0, 1, RUNS), np.array([0, 2, 5, 7, 10, 12]) / 12, [-1, -1, 0, 0, 1, 1]
)


def stored_row(heading, first):
    """The rest of a row in the notebook's one stored table that has this heading."""
    outputs = [output for cell in code(NOTEBOOKS[4]) for output in cell.outputs]
    texts = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    [table] = [text for text in texts if heading in text]
    [row] = [line for line in table.splitlines() if line.startswith(f"| {first} |")]
    return [float(entry) for entry in row.split("|")[2:-1]]


def largest_sums(y):
    """The partial-sum statistic, for each column of y."""
    X = np.vander(HALF_FLOOR, 3)
    residuals = y - X @ np.linalg.pinv(X) @ y
    ends_a_level = np.diff(HALF_FLOOR, append=np.inf) > 0
    totals = np.cumsum(residuals, axis=0)[ends_a_level]
    return np.abs(totals).max(axis=0) / np.linalg.norm(residuals, axis=0)


@pytest.mark.parametrize(
    ("name", "x", "in_the_prose"),
    [("classical", CLASSICAL, 0.129), ("half floor", HALF_FLOOR, 0.150)],
)
def test_the_standard_errors_of_the_curvature(name, x, in_the_prose):
    # On symmetric runs, the curvature is the slope of a regression on x² alone.
    error = SIGMA / np.sqrt(RUNS * np.var(x**2))
    levels, shown = stored_row("standard error of the curvature", name)
    assert levels == np.unique(x).size
    assert shown == round(error, 3) == in_the_prose


def test_the_partial_sums_catch_the_cubic_96_times_in_100():
    rng = np.random.default_rng(0)
    null, errors = rng.normal(0, SIGMA, size=(2, RUNS, EXPERIMENTS))
    limit = np.quantile(largest_sums(null), 0.95)
    truth = HALF_FLOOR**2 + 2 * HALF_FLOOR**3
    power = np.mean(largest_sums(truth[:, np.newaxis] + errors) > limit)
    assert stored_row("share rejected", "x² + 2x³") == [round(power, 2)] == [0.96]
