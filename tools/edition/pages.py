"""Turn a notebook into what its page shows, going by the tags of its cells."""

import re
from itertools import groupby
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode as Cell
from nbformat.v4 import new_markdown_cell

from .controls import live_figure
from .index_entries import add_index_entries
from .run_notes import remove_run_notes
from .solutions import is_solution, without_label

FOLD_PROMPTS = {
    "code_prompt_show": "Show the code that draws this",
    "code_prompt_hide": "Hide the code",
}
STARTER_NOTE = (
    '<p><button type="button" class="student-copy" value="{name}">Download the student '
    "copy</button>, which has no solutions, to fill in this cell. To run it, see "
    '<a href="../docs/check-your-answers.html">Check your answers</a>.</p>'
)


def tags(cell: Cell) -> list[str]:
    return cell.metadata.get("tags", [])


def fold_name(cell: Cell) -> str | None:
    """The kind of fold that the cell goes into. A hint brings its own."""
    for name in ("solution", "starter"):
        if name in tags(cell):
            return name
    return None


def folded(cells: list[Cell], name: str, summary: str) -> list[Cell]:
    opening = f'<details class="{name}"><summary>{summary}</summary>'
    return [new_markdown_cell(opening), *cells, new_markdown_cell("</details>")]


def fold_exercises(cells: list[Cell], file_name: str) -> list[Cell]:
    shown = []
    for name, neighbours in groupby(cells, fold_name):
        group = list(neighbours)
        if name == "solution":
            for cell in group:
                cell.source = without_label(cell)
            shown += folded(group, name, "Solution")
        elif name == "starter":
            for cell in group:
                cell["outputs"] = []  # "Not tried yet" would stand there for ever.
            note = new_markdown_cell(STARTER_NOTE.format(name=file_name))
            shown += folded([note, *group], name, "Starter cell")
        else:
            shown += group
    return shown


def dress_figure(cell: Cell) -> None:
    """Tell MyST-NB the cell's alternative text, and whether to fold its code."""
    settings: dict[str, Any] = {}
    if "alt" in cell.metadata:
        settings["image"] = {"alt": cell.metadata.alt}
    if "drawing" in tags(cell):
        cell.metadata.tags.append("hide-input")
        settings |= FOLD_PROMPTS
    cell.metadata["mystnb"] = settings


def remove_stand_in(cell: Cell, function: str) -> None:
    """Take the cell's figure away if it is the live figure at its default setting."""
    if cell.cell_type == "code" and cell.source.endswith(f"\n{function}()"):
        cell.outputs = [
            output
            for output in cell.outputs
            if "image/png" not in output.get("data", {})
        ]


def make_slider_live(cells: list[Cell], manifest: dict[str, Any], stem: str) -> None:
    places = [place for place, cell in enumerate(cells) if "slider" in tags(cell)]
    remove_stand_in(cells[places[0] - 1], manifest["function"])
    for place in places:
        if cells[place].cell_type == "code":
            alt = cells[place].metadata.get("alt", "")
            html = live_figure(manifest, f"../frames/{stem}/", alt)
            cells[place] = new_markdown_cell(html)


def page(path: Path, manifest: dict[str, Any]) -> nbformat.NotebookNode:
    """The notebook as the web shows it. `manifest` describes its frames, if any."""
    notebook = nbformat.read(path, as_version=4)
    cells = notebook.cells[:-1]  # The theme has its own links to the neighbours.
    remove_run_notes(cells)
    add_index_entries(cells, path.name)
    for cell in cells:
        if cell.cell_type == "code":
            dress_figure(cell)
    if any(map(is_solution, cells)):
        notebook.metadata["has_solutions"] = "yes"  # For the buttons above the page.
    if manifest:
        make_slider_live(cells, manifest, path.stem)
    notebook.cells = fold_exercises(cells, path.name)
    return notebook


def contents_entry(path: Path) -> str:
    """The notebook's line on the front page: its title and its opening question."""
    opening = nbformat.read(path, as_version=4).cells[0].source
    match = re.match(r"# (.+)\s+\*\*(.+?)\*\*", opening)
    if match is None:
        raise ValueError(f"{path.name} must open with a title and a question in bold")
    title, question = match.groups()
    return f"- [{title}](notebooks/{path.name})\\\n  {question}"
