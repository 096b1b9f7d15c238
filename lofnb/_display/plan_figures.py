"""The figure of a plan: how many runs go to each level."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .figures import BLUE, GREY, titled_axes

# Levels crowd together on a plain axis if half of them lie in this share of the range.
CROWDED = 0.1
# With more levels than this, the counts written above them would run together.
MOST_LABELS = 25


def _choose_scale(ax: Axes, levels: NDArray[Any]) -> None:
    """A dilution series gets a logarithmic axis, with room for a blank at 0."""
    crowded = np.median(levels) - levels[0] < CROWDED * np.ptp(levels)
    if crowded and levels[0] > 0:
        ax.set_xscale("log")
    elif crowded and levels[0] == 0:
        ax.set_xscale("symlog", linthresh=levels[1], linscale=0.5)
    if crowded and levels[0] >= 0:
        ax.xaxis.set_major_formatter("{x:g}")


def draw_plan(
    levels: NDArray[Any],
    new: NDArray[Any],
    places: NDArray[Any],
    made: NDArray[Any],
    title: str,
    ax: Axes | None,
) -> Axes:
    """Draw a stem for the new runs at each level, on top of any made there already.

    Args:
        levels: The levels, ascending.
        new: The new runs at each level.
        places: The levels, followed by any other places where runs were made.
        made: The runs already made at each of those places.
        title: What the figure shows.
        ax: Where to draw; a new figure if None.
    """
    ax = titled_axes(ax, title)
    _choose_scale(ax, np.sort(places))
    bottoms = made[: len(levels)]
    tops = bottoms + new
    used = new > 0
    ax.vlines(levels[used], bottoms[used], tops[used], color=BLUE, linestyle="-")
    ax.plot(levels[used], tops[used], "o", color=BLUE, markersize=5, label="new runs")

    if made.any():
        earlier = made > 0
        ax.vlines(places[earlier], 0, made[earlier], color=GREY, linestyle="-")
        ax.plot(
            places[earlier],
            made[earlier],
            "s",
            color=GREY,
            markersize=4,
            label="already made",
        )
    if not tops.all():
        ax.plot(
            levels[tops == 0],
            tops[tops == 0],
            "o",
            color=GREY,
            markersize=5,
            markerfacecolor="white",
            label="left empty",
            clip_on=False,
            in_layout=False,
            zorder=3,
        )
    if len(levels) <= MOST_LABELS:
        sign = "+" if made.any() else ""
        for level, top, count in zip(levels[used], tops[used], new[used]):
            ax.annotate(
                f"{sign}{count}",
                (level, top),
                xytext=(0, 5),
                textcoords="offset points",
                ha="center",
                color=BLUE,
                fontsize="small",
            )

    needs_legend = len(ax.get_legend_handles_labels()[0]) > 1
    headroom = 1.35 if needs_legend else 1.15
    highest = max(tops.max(), made.max())
    ax.set(xlabel="x", ylabel="runs at this level", ylim=(0, headroom * highest))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    if needs_legend:
        ax.legend(loc="upper center", ncols=3, borderaxespad=0)
    return ax
