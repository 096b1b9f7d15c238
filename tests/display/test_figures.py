import itertools
import re

import numpy as np
import pytest
from matplotlib.colors import same_color
from series import ROOT

import lofnb as lof
from lofnb import plots

PARABOLA = lof.polynomial(k=3)
HARD_CASES = {
    "no floor": lof.chebyshev_design(3, 0),
    "no atoms": lof.Design([], [], "uniform"),
    "poles": lof.chebyshev_design(4, 0.5, "arcsine"),
    "jump": lof.chebyshev_design(4, 0.5, lambda x: 1 + 2 * (x >= 0)),
    "close": lof.chebyshev_design(5, 0.7),
    "close and alike": lof.chebyshev_design(5, 0.5),
    "eighths": lof.chebyshev_design(5, 0),
    "closer": lof.chebyshev_design(7, 0),
    "many": lof.chebyshev_design(50, 0.3),
    "doses": lof.chebyshev_design(4, 0.25, interval=(0, 150)),
    "tiny": lof.Design([0, 0.5], [0.9, 1e-9], "uniform"),
}


def band_of(ax):
    [band] = ax.child_axes
    return band


def words(ax):
    return [text.get_text() for text in ax.texts]


def appearance(ax):
    band = band_of(ax)
    return ax.get_xlim(), ax.get_ylim(), words(ax), band.get_ylim(), words(band)


def test_atoms_and_floor_are_labelled_with_their_shares(plt):
    design = lof.Design([-1, 0, 1], [0.125, 0.25, 0.025], "uniform")
    ax = design.plot()
    assert "mass" in ax.get_ylabel()
    assert "density" in band_of(ax).get_ylabel()
    assert ax.lines[0].get_ydata() == pytest.approx(design.masses)
    assert words(ax) == ["12.5%", "25%", "2.5%"]
    assert words(band_of(ax)) == ["60% of the runs"]


def test_close_atoms_keep_an_exact_share_whole(plt):
    labels = words(HARD_CASES["eighths"].plot())
    assert labels == ["12.5%", "25%", "25%", "25%", "12.5%"]


@pytest.mark.parametrize("neighbour", [0, -0.7, -0.85])
def test_a_mass_reads_alike_however_close_its_neighbour(plt, neighbour):
    design = lof.Design([-1, neighbour], [7 / 60, 5 / 56], "uniform")
    assert words(design.plot()) == ["11.7%", "8.9%"]


def test_in_narrow_panels_nothing_is_hidden_and_neighbours_change_nothing(plt):
    plots.style()
    axes = plots.designs(HARD_CASES, "Hard cases")
    axes[0].figure.draw_without_rendering()
    for ax, design in zip(axes, HARD_CASES.values()):
        atoms = ax.transData.transform(np.c_[design.points, design.masses])
        assert all(ax.bbox.contains(*atom) for atom in atoms)
        assert band_of(ax).bbox.y1 < ax.bbox.y0
        labels = [text.get_window_extent() for text in ax.texts]
        assert not any(a.overlaps(b) for a, b in itertools.combinations(labels, 2))
        assert appearance(ax) == appearance(design.plot())


def test_a_pole_is_cut_off_but_a_narrow_peak_is_not(plt):
    def peak(x):
        return 1 + 9 * np.exp(-(((x - 0.98) / 0.02) ** 2))

    assert band_of(HARD_CASES["poles"].plot()).get_ylim() == (0, 1)
    peaked = lof.Design([], [], peak)
    assert band_of(peaked.plot()).get_ylim()[1] >= peaked.density(0.98)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", ["constrained", "tight", None])
def test_the_returned_axes_take_settings(plt, layout):
    figure, given = plt.subplots(layout=layout)
    ax = HARD_CASES["jump"].plot(given)
    ax.set(title="Mine", xlabel="dose", xlim=(-2, 2), ylim=(0, 0.3))
    figure.draw_without_rendering()
    band = band_of(ax)
    assert ax is given
    assert band.get_xlim() == (-2, 2)
    assert band.get_ylim() == (0, 1)
    assert 0 < ax.xaxis.label.get_window_extent().y1 < band.bbox.y0 < ax.bbox.y0


def test_a_certificate_draws_its_sensitivity(plt):
    ax = lof.certify(lof.chebyshev_design(3, 0), PARABOLA, 0).plot(plt.subplots()[1])
    x, d = ax.lines[0].get_data()
    assert ax.get_title() == "Optimal"
    assert d == pytest.approx((2 * x**2 - 1) ** 2, abs=1e-12)


@pytest.mark.parametrize(
    ("r", "weight", "finding"),
    [
        (0.5, None, "just the required floor"),
        (0.25, None, "25%, should be 50%"),
        (0.7, None, "70%, should be 50%"),
        (0.50001, None, "slightly too high"),
        (0.5, "arcsine", "too low in places"),
    ],
)
def test_a_certificate_shows_a_wrong_floor(plt, r, weight, finding):
    design = lof.chebyshev_design(3, r, weight)
    band = band_of(lof.certify(design, PARABOLA, 0.5).plot())
    hatched = any(area.get_hatch() for area in band.collections)
    assert words(band) == [finding]
    assert hatched == (finding != "just the required floor")


def test_extra_floor_is_no_fault_where_the_sensitivity_is_level(plt):
    waves = lof.Model([np.ones_like, np.sin, np.cos], interval=(0, 2 * np.pi))
    uniform = lof.Design([], [], "uniform", interval=(0, 2 * np.pi))
    ax = lof.certify(uniform, waves, 0.5, criterion="D").plot()
    assert ax.figure.get_suptitle() == "Optimal"
    assert words(band_of(ax)) == ["high enough"]


def test_truth_and_fit_keep_their_colours_and_take_no_others(plt):
    plots.style()
    ax = plots.curves([0, 1], {"other": 0}, "", truth=1, fit=[0, 1], fit_label="line")
    colours = {line.get_label(): line.get_color() for line in ax.lines}
    cycle = plt.rcParams["axes.prop_cycle"].by_key()["color"]
    assert same_color(colours["truth"], plots.TRUTH["color"])
    assert colours["line"] == plots.FIT["color"]
    assert ax.lines[2].get_color() == plt.subplots()[1].plot([])[0].get_color()
    assert not {colours["truth"], colours["line"]} & set(cycle)


@pytest.mark.parametrize(
    "text",
    ["cost in $ per 100% of $", "from $5 to $10", "$5-$10", "x ($) and y ($)", "in $"]
    + [r"$\nonsense$", "$a^$", "$$"]
    + ["US$ / AU$", "US$/AU$", "US$-AU$", "1 US$ = 1.5 AU$", "R$ 5 - R$ 10", "k$ / M$"]
    + ["cost ($) against price ($)", "cost_a [$] / cost_b [$]", "($/kg) vs. ($/lb)"]
    + ["$5k-$10k", "5$, 6$", "5$-6$", "$5 ($6 with tax)", "$M / $B", "$ / $", "$M/$B"]
    + ["$/m^2 or $/ft^2", "$ per m^2, $ per ft^2", "$x^2$ against cost ($)"],
)
def test_money_stays_text(text):
    assert plots.as_text(text) == text.replace("$", r"\$")


@pytest.mark.parametrize(
    "text",
    ["$x$", r"$\alpha_0$ and $ x^2 $", "$a + bx + c$", r"\$5 for $\xi$", "$r = 1/2$"]
    + [
        "CO$_2$ in g/m$^3$",
        "kg$/m^2$",
        "d$y$/d$x$",
        "p$<$0.05",
        "n$=5$",
        "$-$1",
        "$ x $",
    ]
    + ["$r = $0.5", "$f(x)$ on $[0, 1)$", "size ($x$)", "$(x - c)_+$", "$2k - 1$ atoms"]
    + ["$log x_i$", "$|P|$, $V$", "$M(ξ)$", r"US$\times 10^3$", r"$x \in $ (0, 1)"],
)
def test_formulas_stay_formulas(text):
    assert plots.as_text(text) == text


@pytest.mark.parametrize("text", ["cost in $ per 100% of $", "US$ / AU$"])
def test_every_label_of_every_figure_takes_dollars(plt, text):
    named = {"dots": {text: ([text], [0])}, "marks": {text: 0}, "levels": {text: 0}}
    named |= {"fit": 0, "fit_label": text, "truth": 0, "truth_label": text}
    axes = [
        plots.curves([text], {text: 0}, text, text, text, **named),
        plots.curves([0], {}, text, yticks=[0], yticklabels=[text]),
        *plots.runs({text: [text]}, text, text),
        *plots.designs({text: HARD_CASES["no floor"]}, text),
    ]
    for ax in axes:
        ax.figure.draw_without_rendering()
        shown = {label.get_text() for label in ax.figure.findobj(plt.Text)}
        assert {label for label in shown if "$" in label} == {text.replace("$", r"\$")}


def test_nothing_is_escaped_where_matplotlib_reads_no_formulas(plt):
    plt.rc("text", parse_math=False)
    assert plots.as_text("from $5 to $10") == "from $5 to $10"


@pytest.mark.filterwarnings("error")
def test_names_with_an_underscore_stay_in_the_legend(plt):
    lines = {"_blank": 0, "": 1, "_nolegend_": 2}
    named = {"dots": {"_a": ([0], [0])}, "levels": {"_b": 0}, "fit_label": "_c"}
    ax = plots.curves([0, 1], lines, "", fit=0, **named)
    assert words(ax.get_legend()) == ["_c", "_blank", "_a", "_b"]
    plots.curves([0, 1], {"more": 3}, "", ax=ax)
    assert words(ax.get_legend()) == ["_c", "_blank", "_a", "_b", "more"]
    assert len(ax.legend(loc="lower left").texts) == 5
    ax.figure.draw_without_rendering()


def test_stand_ins_for_a_name_stay_out_of_the_legend(plt):
    """The released notebooks 04, 09 and 14 count on it."""
    dot = ([0], [0])
    lines = {"mixed": 0, "_0": 1, "_12": 2}
    ax = plots.curves([0, 1], lines, "", dots={"_mixed": dot, "_3": dot, "_other": dot})
    assert words(ax.get_legend()) == ["mixed", "_other"]


def test_bad_arguments_are_named(plt):
    with pytest.raises(ValueError, match="count = 0"):
        plots.panels(0, "")
    with pytest.raises(ValueError, match="named = {}"):
        plots.designs({}, "")
    with pytest.raises(ValueError, match=r"truth has shape \(3,\)"):
        plots.curves([0, 1], {}, "", truth=[1, 2, 3])


def test_the_manuals_examples_of_dollar_signs():
    page = (ROOT / "docs" / "figures-and-tables.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`.*`) \| (Formulas|Text)", page, re.MULTILINE)
    assert rows
    for examples, kind in rows:
        for text in re.findall("`(.*?)`", examples):
            expected = text if kind == "Formulas" else text.replace("$", r"\$")
            assert plots.as_text(text) == expected
