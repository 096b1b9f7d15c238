"""A fit's results, put below the runs in the same columns.

    U,I
    2.51,10
    ...
    10.51,50
    ,
    0.19977,0.508
    0.0004,0.0155

Empty rows also stand between groups of runs, so an empty row proves nothing. A short
group below one is doubted only if it starts with the slope and intercept of the runs
above, or has a row with more decimals than any of them in both x and y.
"""

import math
from decimal import Decimal
from itertools import pairwise

import numpy as np

from ..._numerics.checks import Array
from .cells import Row
from .tables import Table

MOST_ROWS = 5  # A spreadsheet's LINEST fills as many.
FEWEST_LEVELS = 3  # Fewer values of x show too little of what a run looks like.
LAST_GROUPS = 10  # No more are looked at, so that a long table stays quick.
THREE_DIGITS = 0.005  # The most, in proportion, that rounding to three digits changes.
ROUND_OFF = 1e-12  # In proportion to y. An intercept below this is 0.


def find(table: Table, lines: Array, points: Array) -> list[Row]:
    """The rows that look like results. Each point is an x and a y, from its line."""
    results: list[Row] = []
    is_run = np.isfinite(points).all(axis=1)
    left = 0 if table.x < table.ys[0] else 1
    for above, group in list(pairwise(_groups(table.rows)))[-LAST_GROUPS:]:
        is_above = is_run & (lines < group[0].line)
        is_within = is_run & ~is_above & (lines <= group[-1].line)
        runs = points[is_above]
        if len(group) > MOST_ROWS or len(np.unique(runs[:, 0])) < FEWEST_LEVELS:
            continue
        # Of replicates side by side, results would fill the first.
        _, firsts = np.unique(lines[is_within], return_index=True)
        below = points[is_within][firsts]
        # A row or two below results, such as R², belong to them.
        goes_on = above[-1] in results and len(group) <= 2
        if goes_on or _starts_with_line(runs, below, left) or _is_finer(runs, below):
            results += group
            is_run &= ~is_within
    return results


def _groups(rows: list[Row]) -> list[list[Row]]:
    """The rows, parted where more lines lie between two of them than is usual."""
    spacing = min((below.line - row.line for row, below in pairwise(rows)), default=1)
    groups = [rows[:1]]
    for row, below in pairwise(rows):
        if below.line - row.line > spacing:
            groups.append([])
        groups[-1].append(below)
    return groups


def _starts_with_line(runs: Array, below: Array, left: int) -> bool:
    """Whether slope and intercept fill the first row, or start the left column."""
    pairs = [pair.tolist() for pair in (below[:1].ravel(), below[:2, left])]
    pairs = [order for pair in pairs if len(pair) == 2 for order in (pair, pair[::-1])]
    for x, y in (runs.T, runs.T[::-1]):  # The fit may have been of x on y.
        with np.errstate(all="ignore"):  # A constant x gives NaN, which nothing shows.
            centred = x - x.mean()
            slope = float(centred @ (y - y.mean()) / (centred @ centred))
            intercept = float(y.mean() - slope * x.mean())
        zero = ROUND_OFF * np.abs(y).max()
        for first, second in pairs:
            are_zero = abs(second) < zero and abs(intercept) < zero
            has_intercept = are_zero or _shows(second, intercept)
            if _shows(first, slope) and has_intercept:
                return True
    return False


def _shows(cell: float, value: float) -> bool:
    """Whether the cell is the value, rounded: 0.03 for 0.0328, or 1230 for 1234."""
    is_rounded = cell == round(value, _decimals(cell))
    return cell != 0 and (is_rounded or math.isclose(cell, value, rel_tol=THREE_DIGITS))


def _is_finer(runs: Array, below: Array) -> bool:
    """Whether a row has more decimals than any run, as a computed one tends to."""
    settings = np.r_[runs[:, 0], below[:, 0]]
    if (settings[1:] >= settings[:-1]).all() or (settings[1:] <= settings[:-1]).all():
        return False  # The series goes on, as dilutions do: 50, 25 and then 12.5, 6.25.
    decimals = [(_decimals(x), _decimals(y)) for x, y in below]
    return any(
        all(_decimals(x) < in_x and _decimals(y) < in_y for x, y in runs)
        for in_x, in_y in decimals
    )


def _decimals(value: float) -> int:
    """The number of digits after the point, of the 15 that a spreadsheet shows."""
    exponent = Decimal(f"{value:.15g}").as_tuple().exponent
    return max(0, -int(exponent))
