"""The cells of a notebook, and how they group into exercises. See docs/exercises.md."""

import re
from itertools import takewhile
from typing import Any, NamedTuple

from ..calls import Call, Name
from .syntax import USUAL_ALIASES, aliases_after, calls_in, rewritten

HEADING = re.compile(r"^\*\*(?P<number>\d+)\. \((?P<kind>[^)]*)\)\*\*", re.MULTILINE)
INVITATION = "*Your working: double-click here to write.*"
_SECTION = re.compile(r"\s*(#+ |---|\*\*\*|(Previous|Next): \[)")


class Cell(dict[str, Any]):
    """A cell as it is stored, and how its code can spell the check."""

    aliases = USUAL_ALIASES


def cells_of(notebook: dict[str, Any]) -> list[Cell]:
    """A notebook's cells, each knowing what was imported in it or above it."""
    cells = [Cell(cell) for cell in notebook["cells"]]
    aliases = USUAL_ALIASES
    for cell in filter(is_code, cells):
        cell.aliases = aliases = aliases_after(source_of(cell), aliases)
    return cells


def source_of(cell: Cell) -> str:
    return "".join(cell["source"])


def tags_of(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def has_tag(cell: Cell, *tags: str) -> bool:
    return any(tag in tags_of(cell) for tag in tags)


def is_code(cell: Cell) -> bool:
    return cell["cell_type"] == "code"


def joined(cells: list[Cell], cell_type: str) -> str:
    sources = [source_of(cell) for cell in cells if cell["cell_type"] == cell_type]
    return "\n\n".join(sources)


def calls_of(*cells: Cell) -> list[Call]:
    """The calls of the check in these cells."""
    code = filter(is_code, cells)
    return [call for cell in code for call in calls_in(source_of(cell), cell.aliases)]


def checked_by(cells: list[Cell]) -> set[Name]:
    """The exercises that these cells check."""
    return {call.name for call in calls_of(*cells)}


def as_written(cell: Cell) -> str:
    """A cell's text as its author wrote it, before any copy named a handout in it."""

    def plain(call: Call) -> Call:
        return Call(Name(call.name.notebook, call.name.number), {})

    text = source_of(cell)
    return rewritten(text, cell.aliases, plain) if is_code(cell) else text


def gist(cell: Cell) -> str:
    """A cell's text, without what a copy or a change of layout would alter."""
    return " ".join(as_written(cell).split())


def new_cell(cell_type: str, name: str, source: str, **metadata: Any) -> Cell:
    not_run: dict[str, Any] = {"execution_count": None, "outputs": []}
    return Cell(
        cell_type=cell_type,
        id=name,
        metadata=metadata,
        source=source.splitlines(keepends=True),
        **(not_run if cell_type == "code" else {}),
    )


def is_room(cell: Cell) -> bool:
    """Whether this is room to work that an earlier copy made, and is still empty."""
    is_ours = re.match(r"(answer|working)-\d", cell.get("id", ""))
    return bool(is_ours) and source_of(cell) in ("", INVITATION)


def opens_a_section(text: str) -> bool:
    """Whether this Markdown begins with a heading, a rule or a link to a neighbour."""
    return bool(_SECTION.match(text))


def _is_a_part(cell: Cell) -> bool:
    return has_tag(cell, "hint", "starter", "solution") or is_room(cell)


def is_untagged(cell: Cell) -> bool:
    """Whether the cell holds something, and has no role in an exercise."""
    has_a_role = _is_a_part(cell) or "nbgrader" in cell["metadata"]
    return bool(source_of(cell).strip()) and not has_a_role


class Exercise(NamedTuple):
    """A question, and the cells from there to the next question or section."""

    number: str
    kind: str  # Such as "pencil, then code".
    opening: Cell
    following: list[Cell]

    @property
    def parts(self) -> list[Cell]:
        """The tagged cells that follow the question with no other between."""
        return list(takewhile(_is_a_part, self.following))

    @property
    def hints(self) -> list[Cell]:
        hints = [cell for cell in self.parts if has_tag(cell, "hint")]
        return [cell for cell in hints if not has_tag(cell, "starter", "solution")]

    @property
    def solutions(self) -> list[Cell]:
        return [cell for cell in self.parts if has_tag(cell, "solution")]

    @property
    def starters(self) -> list[Cell]:
        given = [cell for cell in self.parts if not has_tag(cell, "solution")]
        return [cell for cell in given if has_tag(cell, "starter")]


def exercises_in(cells: list[Cell]) -> list[Exercise]:
    exercises: list[Exercise] = []
    following: list[Cell] = []
    for cell in cells:
        heading = HEADING.search(source_of(cell))
        if heading and not _is_a_part(cell):
            following = []
            kind = heading["kind"].lower()
            exercises.append(Exercise(heading["number"], kind, cell, following))
        elif _is_a_part(cell) or is_code(cell) or not opens_a_section(source_of(cell)):
            following.append(cell)
        else:
            following = []
    return exercises
