"""The figures of the series, in one colour-blind-safe style.

Atoms are always blue and floors orange. Each function draws on `ax` if given one, and returns its axes.
"""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from ._certificates import Certificate
from ._designs import Design

__all__ = ["curves", "designs", "panels", "runs", "style"]

_BLUE, _ORANGE, _RUST, _GREY = "#0072B2", "#E69F00", "#9C5A00", "#555555"
_LINES = cycler(color=[_BLUE, "#D55E00", "#009E73", "#CC79A7", _GREY, "#56B4E9"]) + cycler(
    linestyle=["-", "--", "-.", ":", "-", "--"]
)


def style() -> None:
    """Make the style of the series Matplotlib's default."""
    plt.rc("figure", figsize=(7, 3.6), dpi=100, titlesize=12, titleweight="bold")
    plt.rc("figure.constrained_layout", use=True, wspace=0.06, hspace=0.06)
    plt.rc("axes", prop_cycle=_LINES, titlesize=11)
    plt.rc("axes.spines", top=False, right=False)
    plt.rc("axes.formatter", useoffset=False)
    plt.rc("legend", frameon=False, fontsize=9)
    plt.rc("lines", linewidth=1.8)


def panels(count: int, title: str, columns: int = 3, sharey: bool = False) -> list[Axes]:
    """A new figure of `count` panels, at most `columns` to a row, under one title."""
    columns = min(count, columns)
    rows = -(-count // columns)
    size = (7, 3.7) if count == 1 else (9, 0.6 + 2.8 * rows)
    figure, grid = plt.subplots(rows, columns, figsize=size, sharey=sharey, squeeze=False, layout="constrained")
    figure.suptitle(title)
    for ax in grid.flat if count > 1 else ():
        ax.locator_params(nbins=5)
    for spare in grid.flat[count:]:
        spare.remove()
    return list(grid.flat[:count])


def _axes(ax: Axes | None, title: str) -> Axes:
    if ax is None:
        return panels(1, title)[0]
    ax.set_title(title)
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
    **settings: Any,
) -> Axes:
    """Draw named curves over one x.

    Args:
        x: The horizontal positions.
        lines: The heights of each curve, by name. An empty name stays out of the legend.
        title: What the figure shows.
        xlabel: The horizontal axis's label.
        ylabel: The vertical axis's label.
        ax: Where to draw; a new figure if None.
        dots: Sets of points (x, y), by name. They take the curves' colours, in order.
        marks: Labelled vertical lines.
        levels: Labelled horizontal lines.
        settings: Passed to `Axes.set`, such as ylim or xscale.
    """
    ax = _axes(ax, title)
    for name, y in lines.items():
        ax.plot(x, np.broadcast_to(y, np.shape(x)), label=name)
    for i, (name, points) in enumerate((dots or {}).items()):
        ax.plot(*points, "os^Dv"[i % 5], color=f"C{i}", ms=5, mfc="white", mew=1.3, label=name, zorder=3)
    for name, place in (marks or {}).items():
        ax.axvline(place, color=_GREY, lw=0.8, ls=":")
        ax.annotate(
            name, (place, 1), (-2, -2), ax.get_xaxis_transform(), "offset points", ha="right", va="top", color=_GREY
        )
    for name, height in (levels or {}).items():
        ax.axhline(height, color=_GREY, lw=0.8, ls=":", label=name)
    ax.set(xlabel=xlabel, ylabel=ylabel if ax.yaxis.get_tick_params()["labelleft"] else "", **settings)
    if ax.get_legend_handles_labels()[0]:
        ax.legend()
    return ax


def _grid(design: Design) -> Any:
    return np.union1d(np.linspace(*design.interval, 801), design.points)


def _density_top(design: Design) -> float:
    """A height that shows the whole density, except for the tips of poles."""
    return float(design.density(_grid(design)[8:-8]).max())


def _design(design: Design, ax: Axes | None, tops: tuple[float, float] | None = None, side: bool = True) -> Axes:
    if ax is None:
        ax = _axes(None, f"A design with {1 - design.continuous_mass:.0%} of its mass in atoms")
    mass_top, density_top = tops or (design.masses.max(initial=0), _density_top(design))
    ax.vlines(design.points, 0, design.masses, color=_BLUE, linestyle="-")
    ax.plot(design.points, design.masses, "o", color=_BLUE, clip_on=False, in_layout=False)
    a, b = design.interval
    ax.set(xlabel="x", xlim=(a - (b - a) / 20, b + (b - a) / 20), ylim=(0, 1.12 * mass_top or 1))
    ax.set_ylabel("mass of an atom", color=_BLUE)
    ax.tick_params(axis="y", labelcolor=_BLUE)
    if density_top:
        twin, x = ax.twinx(), _grid(design)
        top = max(1.15 * density_top, 1.5)
        twin.fill_between(x, np.minimum(design.density(x), top), color=_ORANGE, alpha=0.45, lw=0)
        twin.set_ylim(0, top)
        twin.locator_params(axis="y", nbins=4, steps=[1, 2, 5, 10])
        twin.set_ylabel("density (uniform = 1)" if side else "", color=_RUST)
        twin.tick_params(axis="y", labelcolor=_RUST, labelright=side)
        twin.spines["right"].set_visible(True)
        ax.set(zorder=twin.get_zorder() + 1, facecolor="none")
    return ax


def designs(named: Mapping[str, Design], title: str, columns: int = 3) -> list[Axes]:
    """Draw designs side by side on common scales: mass on the left axis, density on the right."""
    axes = panels(len(named), title, columns, sharey=True)
    tops = max(d.masses.max(initial=0) for d in named.values()), max(map(_density_top, named.values()))
    for i, (ax, (name, design)) in enumerate(zip(axes, named.items())):
        _design(design, ax, tops, side=(i + 1) % columns == 0 or i + 1 == len(named)).set_title(name)
        if i % columns:
            ax.set_ylabel("")
    return axes


def runs(named: Mapping[str, Any], title: str, xlabel: str = "x") -> list[Axes]:
    """Draw sets of runs side by side, one dot for each run, with replicates stacked."""
    axes = panels(len(named), title, sharey=True)
    for ax, (name, values) in zip(axes, named.items()):
        x = np.sort(values)
        ax.plot(x, 1 + np.arange(x.size) - np.searchsorted(x, x), "o", color=_BLUE, ms=3.5)
        ax.set(title=name, xlabel=xlabel)
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes[0].set(ylabel="runs at this level", ylim=(0, None))
    return axes


def _certificate(certificate: Certificate, ax: Axes | None) -> Axes:
    design = certificate._design
    verdict = "Optimal" if certificate.optimal else "Not optimal" if certificate.in_class else "Outside the class"
    if certificate.in_class and not certificate.optimal:
        verdict += f": certificate {np.floor(1000 * certificate.efficiency_bound) / 1000:.3f}"
    ax, x = _axes(ax, verdict), _grid(design)
    d = certificate.sensitivity(x)
    ax.plot(x, d, "-", color=_GREY)
    ax.axhline(d.max(), color=_GREY, lw=0.8, ls=":", label="maximum")
    if design.points.size:
        ax.plot(design.points, certificate.sensitivity(design.points), "o", color=_BLUE, label="atoms")
    ax.set(xlabel="x", ylabel="sensitivity d(x)", ylim=(0, 1.25 * d.max()))
    ax.legend(loc="upper center", ncols=2, borderaxespad=0, columnspacing=1, handletextpad=0.4)
    return ax
