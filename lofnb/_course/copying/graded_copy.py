"""A notebook as a source for nbgrader. See docs/marking.md.

Each exercise becomes a cell for the answers, a locked cell that checks them, and a
cell of working that is marked by hand. nbgrader takes the solutions out of them.
"""

import ast

from ..calls import Call, rewritten
from .cells import Cell, Exercise, joined, new_cell, outer_checks
from .student_copy import with_room

_ANSWERS = "{starter}\n### BEGIN SOLUTION\n{solution}\n### END SOLUTION"
# The strict check is hidden, so that "Run all" goes on for a student without the key.
_CHECKS = "{gentle}\n### BEGIN HIDDEN TESTS\n{strict}\n### END HIDDEN TESTS"
_ROLES: dict[str, dict[str, int]] = {
    "answer": {"solution": True, "grade": False, "locked": False},
    "check": {"solution": False, "grade": True, "locked": True, "points": 1},
    "working": {"solution": True, "grade": True, "locked": False, "points": 1},
}


def _cell(cell_type: str, role: str, exercise: Exercise, source: str) -> Cell:
    name = f"{role}-{exercise.number}"
    settings = {"grade_id": name, "schema_version": 3, "task": False, **_ROLES[role]}
    return new_cell(cell_type, name, source, nbgrader=settings)


def _arguments(code: str) -> dict[str | None, str]:
    """What the code passes to its checks, by the name of the answer."""
    words = [word for call in outer_checks(code).values() for word in call.keywords]
    return {word.arg: ast.unparse(word.value) for word in words}


def _model_answer(starter: str, solution: str) -> str:
    """The solution, ending with its answers in the starter's own variables."""
    found = _arguments(solution)
    lines = [solution]
    for name, variable in _arguments(starter).items():
        if variable.isidentifier() and found.get(name, variable) != variable:
            lines.append(f"{variable} = {found[name]}")
    return "\n".join(lines)


def _gentle(check: ast.Call) -> str:
    """The check that the student runs, laid out with a line for each form."""
    return rewritten(ast.unparse(check), lambda call: call)


def _for_marking(call: Call) -> Call:
    return Call(call.name._replace(stamp="", for_marking=True), {})


def _strict(check: ast.Call) -> str:
    """The check that earns the mark. It takes the key that nbgrader puts in place."""
    keywords = [*check.keywords, ast.keyword("strict", ast.Constant(True))]
    strict = ast.Call(check.func, check.args, keywords)
    return rewritten(ast.unparse(strict), _for_marking)


def _marked_cells(exercise: Exercise) -> list[Cell]:
    starter = joined(exercise.starters, "code")
    solution = _model_answer(starter, joined(exercise.solutions, "code"))
    checks = outer_checks(starter)
    for text in checks:
        starter = starter.replace(text, "")

    cells = []
    if exercise.starters or "code" in exercise.kind:
        source = _ANSWERS.format(starter=starter.rstrip(), solution=solution).lstrip()
        cells.append(_cell("code", "answer", exercise, source))
    if checks:
        calls = [_gentle(call) for call in checks.values()]
        strict = [_strict(call) for call in checks.values()]
        source = _CHECKS.format(gentle="\n".join(calls), strict="\n".join(strict))
        cells.append(_cell("code", "check", exercise, source))
    prose = joined(exercise.solutions, "markdown") or "The working is in the code."
    working = _cell("markdown", "working", exercise, prose)
    return [working, *cells] if "pencil" in exercise.kind else [*cells, working]


def for_nbgrader(text: str) -> str:
    """nbgrader's source for a notebook. Both are the text of an .ipynb file."""
    return with_room(text, _marked_cells)
