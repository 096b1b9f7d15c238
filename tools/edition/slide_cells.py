"""Group the lecture's cells into slides, going by their slide types."""

import re

from nbformat import NotebookNode as Cell
from nbformat.v4 import new_markdown_cell

HEADING = re.compile(r"^#{1,3} ", re.MULTILINE)
TIMING = re.compile(r"\*\*(\d+(?:\.\d+)?) min\.\*\*")


def slide_type(cell: Cell) -> str:
    return cell.metadata.get("slideshow", {}).get("slide_type") or "-"


def slides(cells: list[Cell]) -> list[list[Cell]]:
    """The cells of each slide, with its notes and without what is skipped."""
    found: list[list[Cell]] = []
    for cell in cells:
        if slide_type(cell) == "skip":
            continue
        opens = slide_type(cell) in ("slide", "subslide") or not found
        # Jupyter cuts at the slide types, and Sphinx at the headings.
        text = cell.source if cell.cell_type == "markdown" else ""
        headings = [match.start() for match in HEADING.finditer(text)]
        if headings != ([0] if opens else []):
            raise ValueError(
                f"the cell {cell.source[:50]!r} has the slide type "
                f"{slide_type(cell)!r}: open each slide with a heading, in a cell of "
                "the type 'slide', and put no heading anywhere else"
            )
        if opens:
            found.append([])
        found[-1].append(cell)
    return found


def minutes(slide: list[Cell]) -> float:
    """The time that the slide's notes open with."""
    notes = [cell.source for cell in slide if slide_type(cell) == "notes"]
    return sum(float(timing[1]) for timing in map(TIMING.match, notes) if timing)


def wrapped(cells: list[Cell], tag: str, name: str) -> list[Cell]:
    opening, closing = f'<{tag} class="{name}">', f"</{tag}>"
    return [new_markdown_cell(opening), *cells, new_markdown_cell(closing)]


def staged(slide: list[Cell]) -> list[Cell]:
    """The slide's cells, with the markup of its fragments, its notes and its time."""
    notes: list[Cell] = []
    steps: list[list[Cell]] = [[]]
    for cell in slide:
        if slide_type(cell) == "fragment":
            steps.append([])
        (notes if slide_type(cell) == "notes" else steps[-1]).append(cell)

    cells, *fragments = steps
    for fragment in fragments:
        cells += wrapped(fragment, "div", "fragment")
    seconds = 60 * minutes(slide)
    pace = f"```{{revealjs-section}}\n:data-timing: {seconds:.0f}\n```"
    return [*cells, *wrapped(notes, "aside", "notes"), new_markdown_cell(pace)]
