"""The figures of a design and of its certificate, each above a band for the floor.

Every scale is chosen from the design alone, so a design looks the same whatever
stands beside it.
"""

from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from .figures import (
    BLUE,
    GREY,
    GUIDE,
    ORANGE,
    RED,
    RUST,
    font_scale,
    has_own_scale,
    ink,
    panel_for_each,
    titled_axes,
)

# A lofnb.Design, which cannot be imported here since the theory imports this file. We
# read its `interval`, `points`, `masses`, `continuous_mass` and `density`.
Design = Any

# Shares of the panel's height. The rest is a gap between the two.
_BAND = 0.30
_ABOVE = 0.63
_MARGIN = 0.13  # Beside the interval, as a share of it: room for an end atom's label.
_GRID_POINTS = 801  # More than a panel has pixels.
# A density has a pole at an end if it grows this many times over its last grid points.
_POLE_GROWTH = 100
_POLE_POINTS = 24
_TEXT_HEIGHT = 0.29  # Of a line of text, as a share of the band's.
_SLACK = 1e-9  # So that rounding never pushes a value up to the next scale.

_USUAL_SCALE = 0.5  # The heaviest atom of any classical design for a polynomial.
# The least gap between atoms, as a share of the interval, at which their labels fit
# in the narrowest panel: at full size, in small type, and turned upright.
_ROOM_IN_FULL = 0.24
_ROOM_SMALL = 0.14
_ROOM_UPRIGHT = 0.06
_NARROWEST = 2  # In inches: a panel of three in a row.
_ROUNDING = 1e-8  # Less mass than this above the floor does not change a verdict.


def draw_design(design: Design, ax: Axes | None) -> Axes:
    """Draw a design, and return the axes of its atoms."""
    if ax is None:
        in_atoms = _percent(design.masses.sum())
        ax = titled_axes(None, f"A design with {in_atoms} of its mass in atoms")
    _draw_floor(design, ax)
    _draw_atoms(design, ax)
    return ax


def draw_designs(
    named: Mapping[str, Design], title: str, columns: int = 3
) -> list[Axes]:
    """Draw designs side by side, each just as `Design.plot` does (notebook 01).

    Args:
        named: The designs, by name.
        title: What the figure shows.
        columns: The most panels to a row.

    Example:
        >>> import lofnb as lof
        >>> from lofnb import plots
        >>> family = {f"r = {r}": lof.chebyshev_design(3, r) for r in (0, 0.5)}
        >>> [ax.get_title() for ax in plots.designs(family, "A rising floor")]
        ['r = 0', 'r = 0.5']
    """
    axes = panel_for_each(named, title, columns)
    for i, (ax, design) in enumerate(zip(axes, named.values())):
        draw_design(design, ax)
        if i % columns:
            ax.set_ylabel("")
            ax.child_axes[-1].set_ylabel("")
    return axes


def _draw_floor(design: Design, ax: Axes) -> None:
    band = _add_band(ax, design.interval, _density_scale(design))
    x = _grid(design)
    density = design.density(x)
    if design.continuous_mass:
        _fill_floor(band, x, density)
        share = f"{_percent(design.continuous_mass)} of the runs"
        _write_in_band(band, share, ink(), density)
    else:
        _write_in_band(band, "no floor", GREY, density)


def _mass_scale(design: Design) -> float:
    """The usual scale, unless an atom is too heavy for it or there are very many.

    It does not follow the masses down, so that atoms are seen to shrink as r grows.
    """
    twice_even_share = 2 / max(design.points.size, 1)
    wanted = min(_USUAL_SCALE, twice_even_share)
    return _round_up(max(wanted, design.masses.max(initial=0)))


def _draw_atoms(design: Design, ax: Axes) -> None:
    a, b = design.interval
    room = np.diff(design.points).min(initial=b - a) / (b - a)
    inches = ax.bbox.width / ax.figure.dpi
    room *= min(1, inches / (_NARROWEST * font_scale()))  # Less, if the type is large.
    crowded = room < _ROOM_UPRIGHT
    ax.plot(design.points, design.masses, "o", color=BLUE, ms=3 if crowded else 6)
    ax.vlines(design.points, 0, design.masses, color=BLUE, lw=1 if crowded else 2)
    ax.axhline(0, color="0.75", linewidth=0.8, linestyle="-", zorder=0)

    # The limits leave room for a dot at the bottom, and for a label at the top.
    top = _mass_scale(design)
    ax.set_ylim(-0.06 * top, 1.22 * top)
    ax.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2.5, 5, 10]))
    ax.yaxis.set_major_formatter(lambda mass, _: f"{100 * mass:g}%")
    ax.tick_params(axis="y", labelcolor=BLUE)
    if has_own_scale(ax):
        ax.set_ylabel("atoms\n(mass)", color=BLUE)

    if design.points.size == 0:
        ax.text(0.5, 0.1, "no atoms", color=GREY, ha="center", transform=ax.transAxes)
    elif crowded:
        total = f"{design.points.size} atoms, {_percent(design.masses.sum())} in all"
        ax.text(0.5, 0.9, total, color=BLUE, ha="center", transform=ax.transAxes)
    else:
        _write_masses(design, ax, room)


def _write_masses(design: Design, ax: Axes, room: float) -> None:
    """Label each atom. Lack of room changes how a label is set, never its digits."""
    in_full = room >= _ROOM_IN_FULL
    for point, mass in zip(design.points, design.masses):
        outwards = 0  # A label at an end makes way for a close neighbour's.
        if not in_full and point in design.interval:
            outwards = -4 if point == design.interval[0] else 4
        digits = 3 if mass >= 0.1 else 2
        ax.annotate(
            _percent(mass, digits),
            xy=(point, mass),
            xytext=(outwards, 5),
            textcoords="offset points",
            ha="center",
            va="bottom",
            rotation=0 if room >= _ROOM_SMALL else 90,
            fontsize=(10 if in_full else 8) * font_scale(),
            color=BLUE,
            in_layout=False,
        )


def draw_certificate(
    verdict: Any, design: Design, floor: Design, ax: Axes | None
) -> Axes:
    """Draw a Certificate of a design that needs the floor, and return the axes of d."""
    ax = titled_axes(ax, _title(verdict))
    x = _grid(design)
    _draw_sensitivity(design, verdict, ax, x)
    _draw_floors(verdict, design, floor, ax, x)
    return ax


def _title(verdict: Any) -> str:
    if verdict.optimal:
        return "Optimal"
    if not verdict.in_class:
        return "Outside the class"
    rounded_down = np.floor(1000 * verdict.efficiency_bound) / 1000
    return f"Not optimal: certificate {rounded_down:.3f}"


def _draw_sensitivity(design: Design, verdict: Any, ax: Axes, x: Any) -> None:
    d = verdict.sensitivity(x)
    ax.plot(x, d, "-", color=GREY)
    ax.axhline(d.max(), label="maximum", **GUIDE)
    if design.points.size:
        at_atoms = d[np.searchsorted(x, design.points)]
        ax.plot(design.points, at_atoms, "o", color=BLUE, label="atoms")
    ax.set_ylim(-0.05 * d.max(), 1.35 * d.max())  # The legend goes above the maximum.
    if has_own_scale(ax):
        ax.set_ylabel("sensitivity\nd(x)")
    ax.legend(
        loc="upper center",
        ncols=2,
        borderaxespad=0,
        borderpad=0.1,
        columnspacing=1,
        handletextpad=0.4,
    )


def _draw_floors(verdict: Any, design: Design, floor: Design, ax: Axes, x: Any) -> None:
    """Draw the design's density against the required one, and hatch the difference."""
    top = max(_density_scale(design), _density_scale(floor))
    band = _add_band(ax, design.interval, top)
    actual = design.density(x)
    required = floor.density(x)
    _fill_floor(band, x, actual)

    extra = design.continuous_mass - floor.continuous_mass
    if verdict.in_class and (verdict.optimal or extra < _ROUNDING):
        if extra >= _ROUNDING:
            finding = "high enough"  # Where d is level, free mass may lie anywhere.
        elif floor.continuous_mass:
            finding = "just the required floor"
        else:
            finding = "no floor"
        _write_in_band(band, finding, ink(), actual)
        return

    faulty = actual > required if verdict.in_class else actual < required
    band.plot(x, required, color=RED, linestyle="-", linewidth=1.2)
    band.fill_between(
        x,
        np.minimum(actual, top),
        np.minimum(required, top),
        where=faulty,
        facecolor="none",
        edgecolor=RED,
        hatch="////",
        linewidth=0,
    )
    objection = _objection(verdict, design, floor)
    _write_in_band(band, objection, RED, actual, required)


def _objection(verdict: Any, design: Design, floor: Design) -> str:
    has = _percent(design.continuous_mass)
    needs = _percent(floor.continuous_mass)
    enough_in_all = design.continuous_mass >= floor.continuous_mass
    if not verdict.in_class and (enough_in_all or has == needs):
        return "too low in places"
    if has == needs:
        return "slightly too high"
    return f"{has}, should be {needs}"


def _evenly(design: Design) -> Any:
    a, b = design.interval
    return np.linspace(a, b, _GRID_POINTS)


def _grid(design: Design) -> Any:
    """Where curves are evaluated: evenly over the interval, and at every atom."""
    return np.union1d(_evenly(design), design.points)


def _round_up(value: float) -> float:
    """The first of …, 0.1, 0.2, 0.5, 1, 2, 5, … that is at least the value."""
    value *= 1 - _SLACK
    decade = 10.0 ** np.floor(np.log10(value))
    return float(min(step * decade for step in (1, 2, 5, 10) if step * decade >= value))


def _percent(share: float, digits: int = 3) -> str:
    """A share of the runs, never rounded to none or all of them."""
    if 0 < share < 0.001:
        return "<0.1%"
    # Rounded first, so that masses that differ by rounding error alone read alike.
    text = f"{round(100 * share, 9):.{digits}g}"
    if float(text) < 100:
        return f"{text}%"
    return "100%" if share > 1 - _SLACK else ">99%"


def _density_scale(design: Design) -> float:
    """A round height, at least 1, that holds all of the density but a pole's tip."""
    heights = design.density(_evenly(design))
    if heights[0] > _POLE_GROWTH * heights[_POLE_POINTS] > 0:
        heights = heights[_POLE_POINTS:]
    if heights[-1] > _POLE_GROWTH * heights[-1 - _POLE_POINTS] > 0:
        heights = heights[:-_POLE_POINTS]
    return _round_up(max(1, heights.max()))


class _UpperPart:
    """Tells Matplotlib to keep some axes in the upper part of their panel."""

    def __init__(self, ax: Axes) -> None:
        self.get_subplotspec = ax.get_subplotspec  # tight_layout asks for it.

    def __call__(self, ax: Axes, renderer: Any) -> Bbox:
        panel = ax.get_position(original=True)
        return panel.shrunk(1, _ABOVE).anchored("N", panel)


def _add_band(ax: Axes, interval: tuple[float, float], top: float) -> Axes:
    """Make room under `ax` for densities from 0 to `top`, and return the new axes.

    `ax` keeps the title, its own vertical scale and the horizontal axis, which moves
    down to the foot of the band. So `ax.set` goes on doing what one expects.
    """
    foot = 1 - 1 / _ABOVE  # In units of the height that is left to `ax`.
    ax.set_axes_locator(_UpperPart(ax))  # type: ignore[arg-type]
    ax.spines["bottom"].set_position(("axes", foot))
    a, b = interval
    margin = _MARGIN * (b - a)
    ax.set(xlabel="x", xlim=(a - margin, b + margin))
    ax.locator_params(axis="x", nbins=6)

    if ax.child_axes and ax.child_axes[-1].get_label() == "floor":
        band = cast(Axes, ax.child_axes[-1])  # Draw over an earlier design.
        top = max(top, band.get_ylim()[1])
    else:
        place = (0, foot, 1, _BAND / _ABOVE)
        band = ax.inset_axes(place, sharex=ax, label="floor", facecolor="none")
    band.xaxis.set_visible(False)
    band.spines[["top", "right", "bottom"]].set_visible(False)
    band.set(ylim=(0, top), yticks=[0, top], yticklabels=["0", f"{top:g}"])
    band.tick_params(axis="y", labelcolor=RUST)
    if has_own_scale(ax):
        band.set_ylabel("floor\n(density)", color=RUST, labelpad=16)
    return band


def _fill_floor(band: Axes, x: Any, density: Any) -> None:
    """Shade the area under a density, with an arrowhead where a pole leaves it."""
    top = band.get_ylim()[1]
    shown = np.minimum(density, top)
    band.fill_between(x, shown, color=ORANGE, alpha=0.55, linewidth=0)
    poles = [x[end] for end in (0, -1) if density[end] > top * (1 + _SLACK)]
    if poles:
        tips = [top] * len(poles)
        band.plot(poles, tips, "^", color=ORANGE, clip_on=False, in_layout=False)


def _write_in_band(band: Axes, text: str, colour: str, *densities: Any) -> None:
    """Write a line in the band: below all the densities if it fits, or else above."""
    quarter = len(densities[0]) // 4
    middle = np.array(densities)[:, quarter:-quarter] / band.get_ylim()[1]
    fits_below = middle.min() >= _TEXT_HEIGHT
    fits_above = middle.max() <= 1 - _TEXT_HEIGHT
    base = middle.max() if fits_above and not fits_below else 0
    band.annotate(
        text,
        xy=(0.5, base),
        xycoords="axes fraction",
        xytext=(0, 1.5),
        textcoords="offset points",
        ha="center",
        va="bottom",
        color=colour,
        in_layout=False,
    )
