"""A slip in a teacher's source. One that is sure stops the copy, and others warn."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from .cells import Cell, source_of

_EXCERPT = 40  # Characters of a cell by which to know it.
USE_THE_ORIGINAL = "After --from, name the folder in which you wrote the exercises."


class Slip(NamedTuple):
    """What is wrong, where, and whether it is sure or only likely."""

    place: str
    what: str
    is_sure: bool = False

    def __str__(self) -> str:
        return f"{'error' if self.is_sure else 'warning'}: {self.place}: {self.what}"


class Finding(NamedTuple):
    """A slip, while its cell is still at hand."""

    cell: Cell
    what: str
    is_sure: bool = False


def place_of(path: Path, cells: list[Cell], cell: Cell) -> str:
    """The notebook, the cell's number from the top, and its first words."""
    number = [id(each) for each in cells].index(id(cell)) + 1
    words = textwrap.shorten(source_of(cell), _EXCERPT, placeholder=" …")
    return f'{path}, cell {number} ("{words}")'


def slips_of(path: Path, cells: list[Cell], findings: Iterable[Finding]) -> list[Slip]:
    """The gravest finding on each cell, in the notebook's order."""
    gravest: dict[int, Finding] = {}
    for finding in sorted(findings, key=lambda each: not each.is_sure):
        gravest.setdefault(id(finding.cell), finding)
    ordered = [gravest[id(cell)] for cell in cells if id(cell) in gravest]
    return [
        Slip(place_of(path, cells, cell), what, sure) for cell, what, sure in ordered
    ]
