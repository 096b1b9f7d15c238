"""What looks like a solution, in the cells that a student would get."""

import ast
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise

from ..series import SERIES
from .cells import (
    HEADING,
    Cell,
    Exercise,
    calls_of,
    checked_by,
    exercises_in,
    has_tag,
    is_code,
    is_room,
    is_untagged,
    opens_a_section,
    source_of,
    tags_of,
)
from .slips import USE_THE_ORIGINAL, Finding
from .syntax import outer_checks, parsed

_MISSPELT = 0.85  # How alike two words are that differ by about one letter in eight.
_MEANS_SOLUTION = re.compile(r"\b(sol(n|ns|ut\w*|ved)?|answers?)\b", re.IGNORECASE)
_TITLED_SOLUTION = re.compile(
    r"^(?:[#>*_ ]|<!--|<details>|<summary>|<b>)*"
    r"(?:(?:model|worked) )?(?:solution|answer)s?"
    r"(?: to)?(?: exercise)?[ \d]*(?:[*_]*[.:<]|[*_]*$|\*\*)",
    re.IGNORECASE | re.MULTILINE,
)
_SECRET_REGION = re.compile(r"^\s*#+ *BEGIN (SOLUTION|HIDDEN TESTS)", re.MULTILINE)
_BLANKS = (..., None, "", "...")
_FILLED_IN = "it checks answers that are filled in, and would be handed out."
_TAG_IT = "If it is part of a solution, tag it `solution`."


def _statements(cell: Cell) -> list[ast.stmt]:
    try:
        return parsed(source_of(cell)) if is_code(cell) else []
    except SyntaxError:
        return []


def _is_blank(node: ast.expr | None, blanks: tuple[object, ...]) -> bool:
    match node:
        case ast.Constant(value=value):
            return value in blanks
        case ast.List(elts=parts) | ast.Tuple(elts=parts) | ast.Call(args=parts):
            return any(_is_blank(part, (...,)) for part in parts)
        case ast.Lambda(body=body):
            return _is_blank(body, blanks)
    return False


def _has_a_blank(cell: Cell) -> bool:
    """Whether the code leaves something to fill in, or is not even valid yet."""
    statements = _statements(cell)
    for statement in statements:
        for node in ast.walk(statement):
            if isinstance(node, ast.Pass | ast.Raise):
                return True
            if isinstance(node, ast.Assign | ast.Return | ast.Expr | ast.keyword):
                blanks = (...,) if isinstance(node, ast.keyword) else _BLANKS
                if _is_blank(node.value, blanks):
                    return True
    return not statements


def _passed(cell: Cell) -> list[ast.expr]:
    """What a cell passes as answers to the checks that stand on their own."""
    checks = outer_checks(source_of(cell), cell.aliases) if _statements(cell) else {}
    return [word.value for check in checks.values() for word in check.keywords]


def _only_checks(cell: Cell) -> bool:
    """Whether the cell does nothing but pass on answers that are set elsewhere."""
    passed = _passed(cell)
    are_names = bool(passed) and all(isinstance(each, ast.Name) for each in passed)
    return are_names and len(_statements(cell)) == len(calls_of(cell))


def _is_filled_in(starter: Cell) -> bool:
    """Whether a starter has no blank, or sets an answer to a number or word."""
    answers = {ast.unparse(each) for each in _passed(starter)}
    for statement in _statements(starter):
        match statement:
            case ast.Assign(
                targets=[ast.Name(id=name)], value=ast.Constant(value=value)
            ):
                if name in answers and value not in _BLANKS:
                    return True
    is_checked = bool(calls_of(starter)) and not _only_checks(starter)
    return is_checked and not _has_a_blank(starter)


def _secrets_for_nbgrader(cells: list[Cell]) -> Iterator[Finding]:
    """Solutions that only nbgrader would take out. The first sure one says enough."""
    for cell in cells:
        settings = cell["metadata"].get("nbgrader", {})
        is_uncleared = settings.get("solution") and "checksum" not in settings
        has_a_region = _SECRET_REGION.search(source_of(cell))
        is_our_working = settings.get("grade_id", "").startswith("working-")
        if is_uncleared and (has_a_region or is_our_working):
            what = "it is from a source for nbgrader, and would give its solution away."
            yield Finding(cell, f"{what} {USE_THE_ORIGINAL}", is_sure=True)
            return
        if is_uncleared or (has_a_region and not has_tag(cell, "hint")):
            what = "it is marked as a solution for nbgrader, but would be handed out."
            yield Finding(cell, f"{what} {_TAG_IT}")


def _leaks_of_a_cell(cell: Cell) -> Iterator[Finding]:
    """What one cell that would be handed out shows of a solution."""
    for tag in tags_of(cell):
        likeness = SequenceMatcher(None, tag.casefold().strip(), "solution").ratio()
        is_misspelt = likeness > _MISSPELT and len(tag.strip()) <= len("solutions")
        if is_misspelt or (
            _MEANS_SOLUTION.search(tag) and not has_tag(cell, "starter")
        ):
            what = f"its tag `{tag}` is not `solution`, so it would be handed out."
            yield Finding(cell, f"{what} {_TAG_IT}", is_sure=is_misspelt)
    if has_tag(cell, "starter") and _is_filled_in(cell):
        way_out = "Set each to `...`, or change its tag to `solution`."
        yield Finding(cell, f"this starter seems to hold an answer. {way_out}")
    is_prose = cell["cell_type"] == "markdown" and "nbgrader" not in cell["metadata"]
    if is_prose and _TITLED_SOLUTION.search(source_of(cell)):
        yield Finding(cell, f"it reads like a solution. {_TAG_IT}")


def _leaks_of_an_exercise(exercise: Exercise) -> Iterator[Finding]:
    """The untagged cells that stand where a solution would."""
    cells = exercise.following
    started = checked_by(exercise.starters)
    for position, cell in enumerate(cells):
        if not is_untagged(cell) or _only_checks(cell):
            continue
        later = cells[position + 1 :]
        checked = checked_by([cell])
        if checked and not _has_a_blank(cell):
            yield Finding(cell, f"{_FILLED_IN} {_TAG_IT}")
        elif checked - started:  # A starter that lacks its tag.
            continue
        elif not any(has_tag(each, "starter") or is_room(each) for each in later):
            yield Finding(
                cell,
                f"it follows Exercise {exercise.number} with no tag, and would be "
                f"handed out. {_TAG_IT} If not, put it above the exercise or under a "
                "heading.",
            )


def _leaks_before_a_question(cells: list[Cell]) -> Iterator[Finding]:
    """The end of one solution, typed into the cell of the next question."""
    for before, cell in pairwise(cells):
        heading = HEADING.search(source_of(cell))
        if heading and has_tag(before, "solution") and is_untagged(cell):
            lead = source_of(cell)[: heading.start()].strip()
            if lead and not opens_a_section(lead):
                yield Finding(
                    cell,
                    "the text above its question would be handed out. If that ends the "
                    "solution before it, move it there. If not, give it a heading.",
                )


def _answers_elsewhere(cells: list[Cell]) -> Iterator[Finding]:
    """Checks that are filled in, but for those that only show a check of the series."""
    asked = checked_by([cell for cell in cells if has_tag(cell, "starter")])
    for cell in cells:
        if not is_untagged(cell) and tags_of(cell) != ["hint"]:
            continue
        names = checked_by([cell])
        is_own = any(name in asked or name.notebook >= len(SERIES) for name in names)
        if is_own and not _has_a_blank(cell) and not _only_checks(cell):
            yield Finding(cell, f"{_FILLED_IN} {_TAG_IT}")


def leaks(cells: list[Cell], graded: bool) -> Iterator[Finding]:
    """Every cell that may give an answer away."""
    shown = [cell for cell in cells if not has_tag(cell, "solution")]
    if not graded:
        yield from _secrets_for_nbgrader(shown)
    for cell in shown:
        yield from _leaks_of_a_cell(cell)
    for exercise in exercises_in(cells):
        yield from _leaks_of_an_exercise(exercise)
    yield from _leaks_before_a_question(cells)
    yield from _answers_elsewhere(cells)
