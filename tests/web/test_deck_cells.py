"""How the lecture's cells become slides, which needs no browser."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.edition import slide_cells


def cell(kind, source, new=new_markdown_cell):
    return new(source, metadata={"slideshow": {"slide_type": kind}})


def test_a_fragment_runs_to_the_next_and_the_notes_stand_outside_it():
    cells = [
        cell("skip", "# Unseen"),
        new_markdown_cell("# Title"),
        cell("slide", "## Question"),
        cell("fragment", "One"),
        cell("notes", "**1.5 min.** Wait 2 min."),
        cell("-", "# a comment", new_code_cell),
        cell("fragment", "Two"),
    ]
    title, question = slide_cells.slides(cells)
    assert title == [cells[1]]
    *shown, pace = [each.source for each in slide_cells.staged(question)]
    assert shown == [
        "## Question",
        *['<div class="fragment">', "One", "# a comment", "</div>"],
        *['<div class="fragment">', "Two", "</div>"],
        *['<aside class="notes">', "**1.5 min.** Wait 2 min.", "</aside>"],
    ]
    assert ":data-timing: 90\n" in pace


@pytest.mark.parametrize(
    "wrong",
    [
        cell("slide", "No heading"),
        cell("slide", "# a comment", new_code_cell),
        cell("slide", "## One\n\n## Two"),
        cell("fragment", "## A heading"),
    ],
)
def test_headings_and_slide_types_must_agree(wrong):
    with pytest.raises(ValueError, match="open each slide with a heading"):
        slide_cells.slides([cell("slide", "# Title"), wrong])
