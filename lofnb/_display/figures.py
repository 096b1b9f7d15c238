"""The style of the series, and its general-purpose figures."""

import math
from collections.abc import Mapping
from numbers import Integral
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from .labels import NO_WIDTH, as_text, legend_name

# The colours are chosen to stay apart for colour-blind readers.
BLUE = "#0072B2"  # Atoms.
ORANGE = "#E69F00"  # Floors.
RUST = "#8A4F00"  # Writing about floors: orange is too pale to read.
RED = "#B2182B"  # What a certificate objects to.
GREY = "#555555"

# Colour and dashes for each curve in turn, so that colour is never the only cue.
CURVES = [
    (BLUE, "-"),
    ("#D55E00", "--"),
    ("#009E73", "-."),
    ("#CC79A7", ":"),
    (GREY, "-"),
    ("#56B4E9", "--"),
]

# Neither colour is used for anything else.
_BLACK = "#000000"
TRUTH: dict[str, Any] = {"color": _BLACK, "linestyle": "-", "linewidth": 1.8}
FIT: dict[str, Any] = {"color": "#AA3377", "linestyle": "--", "linewidth": 2.2}

_MARKERS = "os^Dv"
GUIDE: dict[str, Any] = {"color": GREY, "linewidth": 0.8, "linestyle": ":"}


def style() -> None:
    """Make the style of the series Matplotlib's default, as every notebook does.

    Example:
        >>> from lofnb import plots
        >>> plots.style()
    """
    colours, dashes = zip(*CURVES)
    cycle = cycler(color=colours) + cycler(linestyle=dashes)
    # Sizes of type are given by name, so that they follow `font.size`.
    plt.rc("figure", figsize=(7, 3.6), dpi=100, titlesize="large", titleweight="bold")
    plt.rc("figure.constrained_layout", use=True, wspace=0.06, hspace=0.06)
    plt.rc("axes", prop_cycle=cycle, titlesize="medium")
    plt.rc("axes", titley=1)  # Fixed, which spares a search at every drawing.
    plt.rc("axes.spines", top=False, right=False)
    plt.rc("axes.formatter", useoffset=False)
    plt.rc("legend", frameon=False, fontsize="small")
    plt.rc("lines", linewidth=1.8)


def ink() -> Any:
    """The colour of text: black, unless the user's style has a dark background."""
    return plt.rcParams["text.color"]


def font_scale() -> float:
    """The size of type, as a multiple of Matplotlib's usual 10 points."""
    return float(plt.rcParams["font.size"]) / 10


def panels(
    count: int, title: str, columns: int = 3, sharey: bool = False
) -> list[Axes]:
    """A new figure of several panels under one title, as in notebook 03.

    Args:
        count: The number of panels.
        title: What the figure shows.
        columns: The most panels to a row.
        sharey: Whether the panels have one vertical scale.

    Example:
        >>> from lofnb import plots
        >>> left, right = plots.panels(2, "Two views")
        >>> left.figure is right.figure
        True
    """
    for name, value in {"count": count, "columns": columns}.items():
        if not isinstance(value, Integral) or value < 1:
            raise ValueError(f"{name} = {value!r}: give a whole number, at least 1")
    columns = min(count, columns)
    rows = math.ceil(count / columns)
    inches = (7, 3.7) if count == 1 else (9, 0.6 + 2.8 * rows)
    figure, grid = plt.subplots(
        rows,
        columns,
        figsize=inches,
        sharey=sharey,
        squeeze=False,
        layout="constrained",
    )
    figure.suptitle(as_text(title))
    axes = list(grid.flat)
    for spare in axes[count:]:
        spare.remove()
    if count > 1:
        for ax in axes[:count]:
            ax.locator_params(nbins=5)
    return axes[:count]


def panel_for_each(
    named: Mapping[str, Any], title: str, columns: int = 3, sharey: bool = False
) -> list[Axes]:
    """One panel for each entry, with the entry's name above it."""
    if not hasattr(named, "items") or len(named) == 0:
        raise ValueError(f'named = {named!r}: give a dictionary, {{"a name": …}}')
    axes = panels(len(named), title, columns, sharey)
    for ax, (name, _) in zip(axes, named.items()):
        ax.set_title(as_text(name))
    return axes


def titled_axes(ax: Axes | None, title: str) -> Axes:
    """The given axes, or those of a new figure, under a title."""
    if ax is None:
        return panels(1, title)[0]
    ax.set_title(as_text(title))
    return ax


def curves(
    x: Any,
    lines: Mapping[str, Any],
    title: str,
    xlabel: str = "x",
    ylabel: str = "",
    ax: Axes | None = None,
    dots: Mapping[str, tuple[Any, Any]] | None = None,
    marks: Mapping[str, float] | None = None,
    levels: Mapping[str, float] | None = None,
    *,
    truth: Any = None,
    fit: Any = None,
    truth_label: str = "truth",
    fit_label: str = "fit",
    **settings: Any,
) -> Axes:
    """Draw named curves over one x, as in notebook 00 and most others.

    Args:
        x: The horizontal positions.
        lines: The heights of each curve, by name. An empty name stays out of the
            legend, and so do "_1", "_2" and so on.
        title: What the figure shows.
        xlabel: The horizontal axis's label.
        ylabel: The vertical axis's label.
        ax: Where to draw; a new figure if None.
        dots: Sets of points (x, y), by name. They take the colours of `lines`, in
            order. Dots named "_a" belong to the curve "a", and stay out of the legend.
        marks: Labelled vertical lines.
        levels: Labelled horizontal lines.
        truth: The heights of the true response, drawn in the style `TRUTH`.
        fit: The heights of the fitted curve, drawn in the style `FIT`.
        truth_label: The legend's name for the true response.
        fit_label: The legend's name for the fitted curve.
        settings: Passed to `Axes.set`, such as ylim or xscale.

    Example:
        >>> from lofnb import plots
        >>> x = [-1, 0, 1]
        >>> ax = plots.curves(x, {}, "A line misses", truth=[1, 0, 1], fit=2 / 3)
        >>> [line.get_label() for line in ax.lines]
        ['truth', 'fit']
    """
    drawn = []
    if truth is not None:
        look = {**TRUTH, "color": ink()} if TRUTH["color"] == _BLACK else TRUTH
        drawn.append((truth_label, _heights("truth", truth, x), look))
    if fit is not None:
        drawn.append((fit_label, _heights("fit", fit, x), FIT))
    for name, y in lines.items():
        drawn.append((name, _heights(f"lines[{name!r}]", y, x), {}))

    ax = titled_axes(ax, title)
    for name, heights, look in drawn:
        ax.plot(_names_as_text(x), heights, label=legend_name(name, lines), **look)
    _draw_dots(ax, dots or {}, lines)
    _draw_marks(ax, marks or {})
    for name, height in (levels or {}).items():
        ax.axhline(height, label=legend_name(name), **GUIDE)

    for ticks in settings.keys() & {"xticklabels", "yticklabels"}:
        settings[ticks] = _names_as_text(settings[ticks])
    ax.set(
        xlabel=as_text(xlabel),
        ylabel=as_text(ylabel if has_own_scale(ax) else ""),
        **settings,
    )
    handles, names = ax.get_legend_handles_labels()
    if handles:
        for entry, name in zip(ax.legend().get_texts(), names):
            entry.set_text(name.removeprefix(NO_WIDTH))
    return ax


def has_own_scale(ax: Axes) -> bool:
    """False for a panel that is read against its left neighbour's vertical axis."""
    return bool(ax.yaxis.get_tick_params().get("labelleft", True))


def _names_as_text(values: Any) -> Any:
    """Positions that are names become tick labels, and so need `as_text` too."""
    if np.ndim(values) == 1 and all(isinstance(value, str) for value in values):
        return [as_text(value) for value in values]
    return values


def _heights(name: str, y: Any, x: Any) -> Any:
    try:
        return np.broadcast_to(y, np.shape(x))
    except ValueError:
        raise ValueError(
            f"{name} has shape {np.shape(y)} and x has shape {np.shape(x)}: "
            "give one height for each x, or a single number"
        ) from None


def _draw_dots(
    ax: Axes, dots: Mapping[str, tuple[Any, Any]], lines: Mapping[str, Any]
) -> None:
    for i, (name, points) in enumerate(dots.items()):
        ax.plot(
            *map(_names_as_text, points),
            _MARKERS[i % len(_MARKERS)],
            color=f"C{i}",
            markersize=5,
            markerfacecolor="white",
            markeredgewidth=1.3,
            label=legend_name(name, lines),
            zorder=3,
        )


def _draw_marks(ax: Axes, marks: Mapping[str, float]) -> None:
    for name, place in marks.items():
        ax.axvline(place, **GUIDE)
        ax.annotate(
            as_text(name),
            xy=(place, 1),
            xycoords=ax.get_xaxis_transform(),
            xytext=(-2, -2),
            textcoords="offset points",
            ha="right",
            va="top",
            color=GREY,
        )


def runs(named: Mapping[str, Any], title: str, xlabel: str = "x") -> list[Axes]:
    """Draw sets of runs side by side, with replicates stacked, as in notebook 11.

    Args:
        named: The runs of each plan, by name.
        title: What the figure shows.
        xlabel: The horizontal axis's label.

    Example:
        >>> from lofnb import plots
        >>> [ax] = plots.runs({"ends": [-1, -1, 1]}, "Three runs")
        >>> ax.lines[0].get_ydata()
        array([1, 2, 1])
    """
    axes = panel_for_each(named, title, sharey=True)
    for ax, (_, values) in zip(axes, named.items()):
        x = np.sort(_names_as_text(values))
        first_at_level = np.searchsorted(x, x)
        replicate = 1 + np.arange(x.size) - first_at_level
        ax.plot(x, replicate, "o", color=BLUE, markersize=3.5)
        ax.set_xlabel(as_text(xlabel))
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes[0].set(ylabel="runs at this level", ylim=(0, None))
    return axes
