"""Simulated tables with empty rows in them: between runs, or above a fit's results."""

import numpy as np
from scipy.stats import linregress

CURVES = [
    lambda t: t,
    lambda t: t,
    lambda t: t - 0.1 * t**2,
    lambda t: t**2,
    lambda t: t / (0.2 + t),
    lambda t: np.exp(3 * t - 3),
    lambda t: np.exp(-3 * t),
    lambda t: np.sin(3 * t),
]


def settings(rng):
    """Even steps, dilutions or measured values; some repeated; in some order."""
    count = rng.integers(5, 13)
    levels = [
        np.arange(count) + rng.integers(2),
        np.arange(count) * 2.5,
        100 / 2.0 ** np.arange(count),
        np.outer([1, 10, 100, 1000], [1, 2, 5]).ravel()[:count],
        rng.uniform(0, 10, count).round(rng.integers(1, 4)),
    ][rng.integers(5)]
    levels = np.sort(levels) * 10.0 ** rng.integers(-2, 3)
    if rng.random() < 0.2:
        levels = levels[::-1]
    repeat = [np.repeat, np.tile][rng.integers(2)]
    x = repeat(levels, rng.choice([1, 1, 1, 2, 3]))
    return rng.permutation(x) if rng.random() < 0.25 else x


def runs(rng, x):
    """The rows, with y to a fixed number of decimals or of digits."""
    curve = CURVES[rng.integers(len(CURVES))]
    size, noise = 10 ** rng.uniform(-1, 4), 10 ** rng.uniform(-3, -1)
    y = curve(x / x.max()) * rng.choice([1, 1, 1, -1]) + rng.choice([0, 0, 0.05, 2])
    spread = noise * np.abs(y) if rng.random() < 0.3 else noise
    y = size * (y + spread * rng.normal(size=x.size))
    digits = rng.integers(3, 6)
    decimals = max(0, digits - 1 - int(np.log10(size)))
    form = f".{digits}g" if rng.random() < 0.3 else f".{decimals}f"
    return [[f"{a:.6g}", f"{b:{form}}"] for a, b in zip(x, y)]


def groups_of_runs(rng):
    """Nothing but runs. The last group is short, which is the hard case."""
    x = settings(rng)
    last = rng.integers(1, min(5, x.size - 3) + 1)
    if rng.random() < 0.2:  # Blanks or check samples, measured at the end.
        x = np.r_[x, rng.choice([0, x.max() / 4, 0.6 * x.max()], last)]
    rows = runs(rng, x)
    others = rng.integers(1, x.size - last, rng.integers(3))
    for position in sorted({x.size - last, *others}, reverse=True):
        rows.insert(position, [])
    return rows


def runs_and_results(rng, kind):
    """The runs, and rows to stand below them: of a "line", a "parabola" or "sums"."""
    rows = runs(rng, settings(rng))
    values = np.array(rows, dtype=float)
    fit = linregress(*values.T[:: rng.choice([1, 1, -1])])
    line = [fit.slope, fit.intercept]
    errors = [fit.stderr, fit.intercept_stderr]
    coefficients, covariance = np.polyfit(*values.T, deg=2, cov=True)
    spreads = np.sqrt(np.diag(covariance))
    choices = {
        "line": [
            [line],
            [line[::-1]],
            [line, errors],
            [line, errors, [fit.rvalue**2, len(rows) - 2]],
            list(zip(line, errors)),
        ],
        "parabola": [[coefficients[:2]], list(zip(coefficients, spreads))],
        "sums": [[values.sum(0)], [values.mean(0)], [values.mean(0), values.std(0)]],
    }[kind]
    form = rng.choice([".3g", ".4f", ".6g", ".9g", ".15g"])
    results = choices[rng.integers(len(choices))]
    return rows, [[f"{value:{form}}" for value in row] for row in results]
