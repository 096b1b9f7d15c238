"""Whether a teacher has changed an exercise, so that the series' key may not fit."""

import json
import re
from enum import IntEnum
from functools import cache
from pathlib import Path

from .. import series
from ..calls import Name
from .cells import (
    HEADING,
    Cell,
    Exercise,
    calls_of,
    exercises_in,
    gist,
    has_tag,
    is_code,
    source_of,
)


class Change(IntEnum):
    NONE = 0
    WORDS = 1  # In the exercise, or in the code that leads up to it.
    NUMBERS = 2


@cache
def _cells_of(path: Path) -> list[Cell]:
    return list(json.loads(path.read_text(encoding="utf-8"))["cells"])


def _series_cells(name: Name) -> list[Cell]:
    files = [file for file in series.SERIES if int(file[:2]) == name.notebook]
    return _cells_of(series.SHIPPED / files[0]) if files else []


def _wording(exercise: Exercise) -> str:
    """The question without its number, and the starters."""
    question = HEADING.split(source_of(exercise.opening), maxsplit=1)[-1]
    return " ".join([*question.split(), *map(gist, exercise.starters)])


def _numbers(text: str) -> set[str]:
    return set(re.findall(r"\d+(?:\.\d+)?", text))


def _working_code(cells: list[Cell]) -> set[str]:
    """The code on which a question may build."""
    asides = ("solution", "starter", "drawing", "slider")
    return {
        gist(cell) for cell in cells if is_code(cell) and not has_tag(cell, *asides)
    }


def change_to(name: Name, cell: Cell, cells: list[Cell]) -> Change:
    """How the exercise that this cell checks differs from the series' of that name."""
    originals = _series_cells(name)
    mine = [each for each in exercises_in(cells) if cell in each.following]
    theirs = [
        each
        for each in exercises_in(originals)
        if name.plain in {call.name.plain for call in calls_of(*each.starters)}
    ]
    if not theirs:
        return Change.WORDS
    if not mine:  # It only shows how a check is used, or its question is out of reach.
        is_asked = has_tag(cell, "starter") or "..." in source_of(cell)
        return Change.WORDS if is_asked else Change.NONE
    new, old = _wording(mine[0]), _wording(theirs[0])
    # A starter that is untagged or astray is not in the wording, nor are its numbers.
    if cell in mine[0].starters and _numbers(old) - _numbers(new):
        return Change.NUMBERS
    new_code, old_code = _working_code(cells) - {""}, _working_code(originals)
    is_edited = bool(new_code - old_code) and bool(old_code - new_code)
    return Change.WORDS if new != old or is_edited else Change.NONE
