"""The manual's recipes for a figure in a talk and a table in a paper, as written."""

import itertools
import re

import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text
from series import blocks

import lofnb as lof
from lofnb import plots

PAGE = "figures-and-tables.md"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_figure_for_a_talk_has_large_labels_that_stay_apart(plt, tmp_path):
    names = {}
    exec(blocks(PAGE, "python")[0], names)
    assert (tmp_path / "design.pdf").read_bytes().startswith(b"%PDF")
    names["figure"].canvas.draw()
    labels = names["ax"].texts
    assert len(labels) == 5
    assert min(label.get_fontsize() for label in labels) > 14
    boxes = [label.get_window_extent() for label in labels]
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))


def test_the_table_for_a_paper_is_table_1(tmp_path):
    exec(blocks(PAGE, "python")[1], {})
    text = (tmp_path / "alpha0.tex").read_text()
    assert r"$k$ & $\alpha_0$ \\" in text
    rows = re.findall(r"^(\d) & (\d\.\d{4}) \\\\", text, re.MULTILINE)
    assert [int(k) for k, _ in rows] == list(range(2, 9))
    expected = [1, 0.75, 0.8333, 0.7721, 0.7980, 0.7755, 0.7882]
    assert [float(value) for _, value in rows] == expected


@pytest.mark.parametrize(
    "draw",
    [
        lambda: lof.chebyshev_design(3, 0.5).plot(),
        lambda: lof.plan(lof.polynomial(k=2), 6, [-1, 0, 1], r=0.5).plot(),
        lambda: plots.curves([0, 1], {"a": 0}, "A title", marks={"here": 0.5}),
        lambda: plots.runs({"a": [0, 1]}, "A title")[0],
    ],
    ids=["design", "plan", "curves", "runs"],
)
def test_all_type_follows_the_font(plt, draw):
    def sizes(font_size):
        plt.rc("font", size=font_size)
        texts = draw().figure.findobj(Text)
        return sorted({text.get_fontsize() for text in texts if text.get_text()})

    plots.style()
    assert sizes(18) == pytest.approx([1.8 * size for size in sizes(10)])


def test_nothing_is_black_on_a_dark_background(plt):
    plt.style.use("dark_background")
    plots.style()
    [truth] = plots.curves([0, 1], {}, "", truth=[0, 1]).lines
    [share] = lof.chebyshev_design(3, 0.5).plot().child_axes[0].texts
    assert to_hex(truth.get_color()) == to_hex(share.get_color()) == "#ffffff"
