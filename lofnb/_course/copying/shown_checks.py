"""The calls of the check that students will see in a teacher's notebooks."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..calls import Call
from .adaptations import is_changed
from .cells import Cell, calls_of, has_tag, is_room
from .slips import place_of

Notebooks = dict[str, list[Cell]]


class Check(NamedTuple):
    """A call of the check that students will see."""

    call: Call
    cell: Cell
    notebook: list[Cell]
    place: str
    earns_a_mark: bool

    @property
    def is_changed(self) -> bool:
        return is_changed(self.call.name, self.cell, self.notebook)


def shown(cells: list[Cell]) -> list[Cell]:
    return [
        cell for cell in cells if not has_tag(cell, "solution") and not is_room(cell)
    ]


def checks_in(notebooks: Notebooks, source: Path, graded: bool) -> Iterator[Check]:
    for file, cells in notebooks.items():
        for cell in shown(cells):
            for call in calls_of(cell):
                if call.name.for_marking:
                    continue
                place = place_of(source / file, cells, cell)
                yield Check(
                    call, cell, cells, place, graded and has_tag(cell, "starter")
                )
