"""The lecture is a sound notebook, and a deck that fills its 90 minutes."""

import ast
import re
from itertools import combinations, product

import pytest
import test_notebooks as rules
from matplotlib.text import Text
from nbconvert import SlidesExporter
from series import LECTURE, code, read, tags

from tools.edition import frames, slide_cells

SLIDES = slide_cells.slides(read(LECTURE).cells)
# In pixels, on a slide of 1280 by 720.
FIGURE_WIDTH = 1160
SMALLEST_LABEL = 22


def text(slide, *kinds):
    cells = [cell for cell in slide if slide_cells.slide_type(cell) in kinds]
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize(
    "rule",
    [
        rules.test_every_tag_is_known,
        rules.test_nbval_compares_every_cell_but_the_sliders,
        rules.test_it_opens_anywhere,
        rules.test_code_fits_the_page,
        rules.test_formulas_use_nothing_that_github_refuses,
        rules.test_differentials_are_upright,
        rules.test_every_figure_has_a_cell_and_a_sentence_of_its_own,
        rules.test_the_cells_that_draw_do_nothing_else,
    ],
)
def test_it_keeps_the_rules_of_the_series(rule):
    rule(LECTURE)


def test_it_needs_nothing_private_and_nothing_beside_it():
    for cell in code(LECTURE):
        assert not re.search(r"\._|import _|lof\.check", cell.source), cell.source
    assert "](" not in rules.prose(LECTURE)


def test_the_notes_time_every_slide_and_add_up_to_90_minutes():
    minutes = [slide_cells.minutes(slide) for slide in SLIDES]
    assert min(minutes) > 0
    assert sum(minutes) == 90


def test_the_notes_need_no_mathjax():
    for slide in SLIDES:
        assert "$" not in text(slide, "notes")


def test_code_is_on_a_slide_only_to_draw():
    for cell in code(LECTURE):
        is_shown = slide_cells.slide_type(cell) != "skip"
        assert is_shown == bool({"drawing", "slider"} & set(tags(cell))), cell.source


def test_the_numbers_are_asserted_wherever_they_are_computed():
    for cell in code(LECTURE)[1:]:  # The first only sets up.
        if slide_cells.slide_type(cell) == "skip":
            nodes = ast.walk(ast.parse(cell.source))
            assert any(isinstance(node, ast.Assert) for node in nodes), cell.source


def test_nbconvert_makes_the_same_slides_without_code():
    html, _ = SlidesExporter(exclude_input=True).from_filename(LECTURE)
    body = html[html.index('<div class="slides">') :]
    assert len(re.findall(r"<section\s*>\s*<section", body)) == len(SLIDES)
    assert body.count('<aside class="notes">') == len(SLIDES)
    assert body.count("<img") == sum("drawing" in tags(c) for c in code(LECTURE))
    assert "plt." not in body


def label_faults(figure):
    """Labels that are too small for a room, leave the figure, or run into another."""
    drawn = []
    with pytest.MonkeyPatch.context() as patch:
        figure.draw_without_rendering()  # Settles the layout.
        patch.setattr(Text, "draw", lambda label, renderer: drawn.append(label))
        figure.draw_without_rendering()
    labels = [label for label in set(drawn) if label.get_text() and label.get_visible()]
    boxes = {label: label.get_window_extent().padded(-2) for label in labels}

    pixels_per_point = FIGURE_WIDTH / (72 * figure.get_figwidth())
    faults = []
    for label, box in boxes.items():
        if label.get_fontsize() * pixels_per_point < SMALLEST_LABEL:
            faults.append(f"too small: {label}")
        if figure.bbox.count_contains(box.corners()) < 4:
            faults.append(f"cut off: {label}")
    for one, other in combinations(labels, 2):
        if boxes[one].overlaps(boxes[other]):
            faults.append(f"overlap: {one} and {other}")
    return faults


def test_planted_labels_are_found(plt):
    figure = plt.figure(figsize=(7, 3))
    figure.text(0.5, 0.5, "small", fontsize=8)
    figure.text(0.5, 0.5, "on top of it", fontsize=12)
    figure.text(0.95, 0.1, "over the edge", fontsize=12)
    kinds = sorted(fault.split(":")[0] for fault in label_faults(figure))
    assert kinds == ["cut off", "overlap", "too small"]


def test_every_label_can_be_read_at_every_corner_of_the_sliders(plt, monkeypatch):
    found = []

    def show():
        found.append(label_faults(plt.gcf()))
        plt.close("all")

    monkeypatch.setattr(plt, "show", show)
    names = {}
    sliders = []
    for cell in code(LECTURE):
        if frames.is_slider(cell):
            names["interact"] = lambda draw, **knobs: sliders.append((draw, knobs))
        exec(cell.source, names)

    # The sliders come last, as they do for a lecturer who has run all the cells.
    assert len(found) == sum("drawing" in tags(c) for c in code(LECTURE))
    assert sliders
    for draw, knobs in sliders:
        assert draw.__defaults__ == tuple(knob.value for knob in knobs.values())
        for corner in product(*((knob.min, knob.max) for knob in knobs.values())):
            before = len(found)
            draw(**dict(zip(knobs, corner)))
            assert len(found) == before + 1
    assert not any(found), found
