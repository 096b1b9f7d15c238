"""What would keep an exercise from being checked, or from earning its mark."""

from collections.abc import Iterator
from itertools import pairwise

from ..calls import Name
from .cells import (
    HEADING,
    Cell,
    Exercise,
    calls_of,
    checked_by,
    exercises_in,
    has_tag,
    is_code,
    is_untagged,
    source_of,
)
from .slips import USE_THE_ORIGINAL, Finding
from .syntax import has_an_unnamed_call, outer_checks, parsed


def _repeats(exercises: list[Exercise], graded: bool) -> Iterator[Finding]:
    numbers: set[str] = set()
    checked: set[Name] = set()
    for exercise in exercises:
        if exercise.number in numbers:
            what = f"an earlier exercise has the number {exercise.number} too."
            yield Finding(exercise.opening, f"{what} Renumber it.", is_sure=graded)
        if len(HEADING.findall(source_of(exercise.opening))) > 1:
            what = "it holds two exercises, and only the first gets room or a mark."
            yield Finding(exercise.opening, f"{what} Split it.")
        for name in checked_by(exercise.starters) & checked:
            what = f'an earlier exercise checks "{name.plain}" too.'
            yield Finding(exercise.starters[0], f"{what} Give each its own name.")
        numbers.add(exercise.number)
        checked |= checked_by(exercise.starters)


def _unmarkable_starter(starter: Cell) -> Iterator[Finding]:
    try:
        marked = outer_checks(source_of(starter), starter.aliases)
    except SyntaxError as error:
        yield Finding(starter, f"it is not valid Python: {error.msg}.", is_sure=True)
        return
    if len(marked) < len(calls_of(starter)):
        yield Finding(
            starter,
            "a check here would earn no mark. Make it a statement of its own, "
            "with no indent and no %time before it.",
            is_sure=not marked,
        )


def _lost_marks_of_an_exercise(exercise: Exercise) -> Iterator[Finding]:
    marked = checked_by(exercise.starters)
    solved = checked_by([c for c in exercise.following if has_tag(c, "solution")])
    for cell in exercise.following:
        unmarked = checked_by([cell]) - marked
        if unmarked and is_untagged(cell):
            what = (
                "its check would earn no mark. If it is the starter, tag it `starter`."
            )
            yield Finding(cell, what, is_sure=bool(unmarked & solved) and not marked)
        elif unmarked and has_tag(cell, "solution"):
            yield Finding(
                cell,
                f'no starter checks "{min(unmarked).plain}", so that exercise would '
                "earn no mark. Put the same check in its starter.",
            )
    for before, cell in pairwise(exercise.parts):
        if has_tag(before, "solution") and cell in exercise.starters[1:]:
            what = f"this starter shares the one mark of Exercise {exercise.number}."
            yield Finding(cell, f"{what} For a mark of its own, add a question.")
    for starter in filter(is_code, exercise.starters):
        yield from _unmarkable_starter(starter)
    if marked and not any(map(is_code, exercise.solutions)):
        what = "no code tagged `solution` follows, so `nbgrader validate` will fail."
        yield Finding(exercise.starters[-1], what)
    for cell in filter(is_code, exercise.solutions if marked else []):
        try:
            parsed(source_of(cell))
        except SyntaxError as error:
            yield Finding(cell, f"it is not valid Python: {error.msg}.", is_sure=True)


def _misplaced(cells: list[Cell], exercises: list[Exercise]) -> Iterator[Finding]:
    parts = {id(cell) for exercise in exercises for cell in exercise.parts}
    near = {id(cell) for exercise in exercises for cell in exercise.following}
    ours = {f"working-{exercise.number}" for exercise in exercises}
    way_out = (
        "Put it straight after a cell that begins like **1. (Code)**, or its hint."
    )
    is_continued = False
    for cell in cells:
        is_solution = has_tag(cell, "solution")
        if cell["metadata"].get("nbgrader", {}).get("grade_id") in ours:
            what = "it is from a source for nbgrader already."
            yield Finding(cell, f"{what} {USE_THE_ORIGINAL}", is_sure=True)
        elif has_tag(cell, "starter") and not is_solution and id(cell) not in parts:
            what = "this starter does not follow an exercise, and would earn no mark."
            yield Finding(cell, f"{what} {way_out}", is_sure=True)
        elif is_solution and not is_continued and id(cell) not in near:
            what = "this solution does not follow an exercise, and would be dropped."
            yield Finding(cell, f"{what} {way_out}")
        is_continued = has_tag(cell, "solution", "starter")


def _unchecked(cell: Cell, graded: bool) -> Iterator[Finding]:
    is_shown_code = is_code(cell) and not has_tag(cell, "solution")
    if has_tag(cell, "solution") and has_tag(cell, "starter"):
        yield Finding(cell, "this starter is tagged `solution` too, so it is left out.")
    elif is_shown_code and has_an_unnamed_call(source_of(cell), cell.aliases):
        yield Finding(
            cell,
            "its check does not write out an exercise, so it cannot be tied to your "
            'key. Write it as in lof.check("21.1", share=share).',
            is_sure=graded and has_tag(cell, "starter") and not calls_of(cell),
        )


def lost_marks(cells: list[Cell], graded: bool) -> Iterator[Finding]:
    """Every such cell. Most of them matter only if the copy is for nbgrader."""
    exercises = exercises_in(cells)
    numbers = {exercise.number for exercise in exercises}
    for cell in cells:
        yield from _unchecked(cell, graded)
        heading = HEADING.search(source_of(cell))
        if heading and has_tag(cell, "solution") and heading["number"] not in numbers:
            yield Finding(
                cell, "this question is tagged `solution`, so it is left out."
            )
    if graded:
        yield from _misplaced(cells, exercises)
        for exercise in exercises:
            yield from _lost_marks_of_an_exercise(exercise)
    yield from _repeats(exercises, graded)
