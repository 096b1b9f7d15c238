"""The shared helpers draw the numbers that they are given, where they belong."""

import numpy as np
import pytest

import lofnb as lof
from lofnb import plots

X = np.array([0.0, 1, 3, 7])  # Uneven, so that a mirror image is another curve.


def drawn(ax):
    return {line.get_label(): line.get_xydata().T.tolist() for line in ax.lines}


def outline(shading):
    """The least and the greatest height that a shading has at each x."""
    x, y = shading.get_paths()[0].vertices.T
    places = np.unique(x)
    heights = [(y[x == place].min(), y[x == place].max()) for place in places]
    return places, *np.transpose(heights)


def test_curves(plt):
    ax = plots.curves(
        X,
        {"square": X**2, "flat": 2},
        "A title",
        "dose",
        "effect",
        dots={"runs": ([1, 2], [5, 4])},
        levels={"limit": 9},
        truth=X + 1,
        fit=-X,
        ylim=(-10, 50),
    )
    assert drawn(ax) == {
        "truth": [[0, 1, 3, 7], [1, 2, 4, 8]],
        "fit": [[0, 1, 3, 7], [0, -1, -3, -7]],
        "square": [[0, 1, 3, 7], [0, 1, 9, 49]],
        "flat": [[0, 1, 3, 7], [2, 2, 2, 2]],
        "runs": [[1, 2], [5, 4]],
        "limit": [[0, 1], [9, 9]],  # From one edge of the axes to the other.
    }
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("dose", "effect")
    assert ax.get_ylim() == (-10, 50)
    assert not ax.xaxis_inverted()


def test_a_mark(plt):
    ax = plots.curves(X, {}, "", marks={"here": 2.5})
    [line], [name] = ax.lines, ax.texts
    assert list(line.get_xdata()) == [2.5, 2.5]
    assert (name.get_text(), name.xy[0]) == ("here", 2.5)


def test_runs(plt):
    left, right = plots.runs({"a": [3, 0, 3, 1, 3], "b": [2]}, "")
    assert (left.get_title(), right.get_title()) == ("a", "b")
    assert list(drawn(left).values()) == [[[0, 1, 3, 3, 3], [1, 1, 1, 2, 3]]]
    assert list(drawn(right).values()) == [[[2], [1]]]


def test_designs(plt):
    lopsided = lof.Design([1, 4], [0.1, 0.3], lambda x: x, interval=(0, 4))
    _, ax = plots.designs({"a": lof.Design([0], [1]), "b": lopsided}, "")
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[1, 0.1], [4, 0.3]]))
    x, bottom, top = outline(ax.child_axes[0].collections[0])
    assert (x[0], x[-1], bottom.max()) == (0, 4, 0)
    assert top == pytest.approx(0.6 * x / 2)


def test_a_plan(plt):
    line = lof.polynomial(k=2, interval=(0, 7))
    plan = lof.plan(line, 9, X, r=0.5, existing=[1, 1])
    lines = drawn(plan.plot())
    used = plan.counts > 0
    totals = plan.counts + 2 * (X == 1)
    assert lines["new runs"] == [X[used].tolist(), totals[used].tolist()]
    assert lines["already made"] == [[1], [2]]


def test_a_fit(plt):
    y = np.array([1.0, 0, 4, 6])
    coefficients = np.polyfit(X, y, 1)
    fit = lof.fit(X, y, lof.polynomial(k=2))
    left, right = fit.plot()
    assert drawn(left)["runs"] == pytest.approx(np.array([X, y]))
    grid, curve = drawn(left)["fit"]
    assert curve == pytest.approx(np.polyval(coefficients, grid))
    x, low, high = outline(left.collections[0])
    band = fit.confidence_band(x, simultaneous=True)
    assert np.column_stack([low, high]) == pytest.approx(band)
    x, residuals = right.lines[0].get_data()
    assert list(x) == X.tolist()
    assert residuals == pytest.approx(y - np.polyval(coefficients, X))
