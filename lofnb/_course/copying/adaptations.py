"""Whether a teacher has changed an exercise, so that the series' key may not fit.

An exercise is changed if no release had its question and its starter. Its number, its
spacing, and comments or IPython's lines that are added do not count. Our own comments
in a starter do, since they say what to give. No other cell is looked at.
"""

import re

from .. import released
from ..calls import Name
from .cells import (
    HEADING,
    Cell,
    Exercise,
    as_written,
    calls_of,
    exercises_in,
    has_tag,
    source_of,
)
from .syntax import tokens_of

_HTML_COMMENT = re.compile("<!--.*?-->", re.DOTALL)
_NEXT_COMMENT = re.compile(r"\s+(?=#)")  # One that is added after ours.
_MAGIC = re.compile("^%time |^[%!].*", re.MULTILINE)  # What is timed is still code.


def _asking(name: Name, exercises: list[Exercise]) -> list[Exercise]:
    """The exercises whose starters make the check of this name."""
    return [
        exercise
        for exercise in exercises
        if name.plain in {call.name.plain for call in calls_of(*exercise.starters)}
    ]


def _question(exercise: Exercise) -> str:
    text = HEADING.split(source_of(exercise.opening), maxsplit=1)[-1]
    return " ".join(_HTML_COMMENT.sub("", text).split())


def _starter(exercise: Exercise) -> list[str]:
    """The starter's words and comments, but for what a formatter would change."""
    code = _MAGIC.sub("", "\n".join(map(as_written, exercise.starters)))
    texts = [token.text.strip().replace("'", '"') for token in tokens_of(code)]
    words = [word for text in texts for word in _NEXT_COMMENT.split(text)]
    return [word for word in words if word != ","]


def wording(exercise: Exercise) -> list[str]:
    """A digest of the question and the code, and one of each comment in its place."""
    code: list[str] = []
    comments = []
    for word in _starter(exercise):
        if word.startswith("#"):
            comments.append(f"{len(code)} {word}")
        else:
            code.append(word)
    task = " ".join([_question(exercise), *code])
    return [released.digest(text) for text in (task, *comments)]


def is_changed(name: Name, cell: Cell, cells: list[Cell]) -> bool:
    """Whether the exercise that this cell checks is not the series' of that name."""
    originals = [set(version.split()) for version in released.versions(name.plain)]
    if not originals:
        return True
    exercises = exercises_in(cells)
    around = [exercise for exercise in exercises if cell in exercise.following]
    asking = _asking(name, exercises) or around
    if not asking:  # The cell only shows how a check is used, or has lost its question.
        return has_tag(cell, "starter") or "..." in source_of(cell)
    return not all(
        any(original.issubset(wording(each)) for original in originals)
        for each in asking
    )
