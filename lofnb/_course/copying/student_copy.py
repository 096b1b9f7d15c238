"""A notebook without its solutions, and with room for the student's own."""

import json
from collections.abc import Callable

from .cells import INVITATION, Cell, Exercise, cells_of, exercises_in, has_tag, new_cell

_MINOR_VERSION = 5  # The first of the file format in which cells have ids.


def _make_ids_unique(cells: list[Cell]) -> None:
    taken = set()
    for position, cell in enumerate(cells):
        while cell["id"] in taken:
            cell["id"] = f"{cell['id'][:40]}-{position}"
        taken.add(cell["id"])


def with_room(text: str, room: Callable[[Exercise], list[Cell]]) -> str:
    """The notebook with `room(exercise)` in place of its starters and solutions."""
    notebook = json.loads(text)
    cells = cells_of(notebook)
    for position, cell in enumerate(cells):
        cell.setdefault("id", f"cell-{position}")
    # Cells may be equal, even in their ids, so they are told apart by identity.
    replacements: dict[int, list[Cell]] = {}
    for exercise in exercises_in(cells):
        laid_out = [exercise.opening, *exercise.hints, *room(exercise)]
        replacements[id(exercise.opening)] = laid_out
        replacements |= {id(part): [] for part in exercise.parts}
    kept = [
        new
        for cell in cells
        if not has_tag(cell, "solution")
        for new in replacements.get(id(cell), [cell])
    ]
    _make_ids_unique(kept)
    version = max(notebook["nbformat_minor"], _MINOR_VERSION)
    notebook.update(cells=kept, nbformat_minor=version)
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def _room_to_work(exercise: Exercise) -> list[Cell]:
    cells = exercise.starters
    if "code" in exercise.kind and not cells:
        cells.append(new_cell("code", f"answer-{exercise.number}", ""))
    if "pencil" in exercise.kind:
        cells.insert(0, new_cell("markdown", f"working-{exercise.number}", INVITATION))
    return cells


def for_students(text: str) -> str:
    """The student copy of a notebook. Both are the text of an .ipynb file."""
    return with_room(text, _room_to_work)
