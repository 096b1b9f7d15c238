"""A notebook as a source for nbgrader. See docs/marking.md.

Each exercise becomes a cell for the answers, a locked cell that checks them, and a
cell of working that is marked by hand. nbgrader takes the solutions out of them.
"""

import ast

from ..calls import Call
from .cells import Cell, Exercise, is_code, joined, new_cell
from .student_copy import with_room
from .syntax import Aliases, outer_checks, rewritten

_WITH_SOLUTION = "{shown}\n### BEGIN SOLUTION\n{solution}\n### END SOLUTION"
_ASK_FOR_WORKING = (
    "**Your working for Exercise {number}.** It is marked too. "
    "Double-click this cell, and write below how you reached your answer.\n"
)
# The strict check is hidden, so that "Run all" goes on for a student without the key.
# A failed validation prints the cell, so it must not hold nbgrader's word "Success!".
_CHECKS = """\
# Run this cell. Only the reply "right" says that an answer is right.
# "Can be marked" does not, and nor does passing nbgrader's Validate.
{gentle}
### BEGIN HIDDEN TESTS
{strict}
### END HIDDEN TESTS"""
_ROLES: dict[str, dict[str, int]] = {
    "answer": {"solution": True, "grade": False, "locked": False},
    "check": {"solution": False, "grade": True, "locked": True, "points": 1},
    "working": {"solution": True, "grade": True, "locked": False, "points": 1},
}


def _cell(cell_type: str, role: str, exercise: Exercise, source: str) -> Cell:
    name = f"{role}-{exercise.number}"
    settings = {"grade_id": name, "schema_version": 3, "task": False, **_ROLES[role]}
    return new_cell(cell_type, name, source, nbgrader=settings)


def _with_solution(shown: str, solution: str) -> str:
    """What students see, followed by a solution that nbgrader will take out."""
    for marker in ("BEGIN SOLUTION", "END SOLUTION"):  # It would end the secret early.
        solution = solution.replace(marker, marker.lower())
    return _WITH_SOLUTION.format(shown=shown, solution=solution).lstrip()


def _arguments(code: str, aliases: Aliases) -> dict[str | None, str]:
    """What the code passes to its checks, by the name of the answer."""
    checks = outer_checks(code, aliases).values()
    words = [word for call in checks for word in call.keywords]
    return {word.arg: ast.unparse(word.value) for word in words}


def _model_answer(starter: str, solution: str, aliases: Aliases) -> str:
    """The solution, ending with its answers in the starter's own variables."""
    found = _arguments(solution, aliases)
    lines = [solution]
    for name, variable in _arguments(starter, aliases).items():
        if variable.isidentifier() and found.get(name, variable) != variable:
            lines.append(f"{variable} = {found[name]}")
    return "\n".join(lines)


def _gentle(check: ast.Call, aliases: Aliases) -> str:
    """The check that the student runs, laid out with a line for each form."""
    return rewritten(ast.unparse(check), aliases, lambda call: call)


def _for_marking(call: Call) -> Call:
    return Call(call.name._replace(stamp="", for_marking=True), {})


def _strict(check: ast.Call, aliases: Aliases) -> str:
    """The check that earns the mark. It takes the key that nbgrader puts in place."""
    keywords = [*check.keywords, ast.keyword("strict", ast.Constant(True))]
    strict = ast.Call(check.func, check.args, keywords)
    return rewritten(ast.unparse(strict), aliases, _for_marking)


def _marked_cells(exercise: Exercise) -> list[Cell]:
    code_cells = filter(is_code, exercise.parts)
    aliases = Aliases().union(*(cell.aliases for cell in code_cells))
    starter = joined(exercise.starters, "code")
    solution = _model_answer(starter, joined(exercise.solutions, "code"), aliases)
    checks = outer_checks(starter, aliases)
    for text in checks:
        starter = starter.replace(text, "")

    cells = []
    if exercise.starters or "code" in exercise.kind:
        source = _with_solution(starter.rstrip(), solution)
        cells.append(_cell("code", "answer", exercise, source))
    if checks:
        gentle = [_gentle(call, aliases) for call in checks.values()]
        strict = [_strict(call, aliases) for call in checks.values()]
        source = _CHECKS.format(gentle="\n".join(gentle), strict="\n".join(strict))
        cells.append(_cell("code", "check", exercise, source))
    request = _ASK_FOR_WORKING.format(number=exercise.number)
    prose = joined(exercise.solutions, "markdown") or "The working is in the code."
    working = _cell("markdown", "working", exercise, _with_solution(request, prose))
    return [working, *cells] if "pencil" in exercise.kind else [*cells, working]


def for_nbgrader(text: str) -> str:
    """nbgrader's source for a notebook. Both are the text of an .ipynb file."""
    return with_room(text, _marked_cells)
