"""Whether a teacher has changed an exercise, so that the series' key may not fit.

An exercise is changed if its question or its starter is not the series'. Its number,
its spacing, and comments or IPython's lines that are added do not count. Our own
comments in a starter do, since they say what to give. No other cell is looked at.
"""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from .. import series
from ..calls import Name
from .cells import (
    HEADING,
    Cell,
    Exercise,
    as_written,
    calls_of,
    cells_of,
    exercises_in,
    gist,
    has_tag,
    source_of,
)
from .syntax import tokens_of

# The `_digest` of each wording that an earlier release had for the same answers.
_EARLIER_WORDINGS = {
    "8b668ddc",  # 09.1
    "de1a41d9",  # 10.4
    "9cfe5b7a",  # 11.2
    "6d8acff5",  # 13.3
    "9dbaa2ae",  # 14.3
    "d7f78bce",  # 14.4
}
_HTML_COMMENT = re.compile("<!--.*?-->", re.DOTALL)
_NEXT_COMMENT = re.compile(r"\s+(?=#)")  # One that is added after ours.
_MAGIC = re.compile("^%time |^[%!].*", re.MULTILINE)  # What is timed is still code.


@cache
def _exercises_of(path: Path) -> list[Exercise]:
    return exercises_in(cells_of(json.loads(path.read_text(encoding="utf-8"))))


def _series_exercises(name: Name) -> list[Exercise]:
    files = [file for file in series.SERIES if int(file[:2]) == name.notebook]
    return _exercises_of(series.SHIPPED / files[0]) if files else []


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


def _digest(exercise: Exercise) -> str:
    wording = " ".join([_question(exercise), *map(gist, exercise.starters)])
    return hashlib.sha256(wording.encode()).hexdigest()[:8]


def _is_the_same(exercise: Exercise, original: Exercise) -> bool:
    ours = _starter(original)
    own = [word for word in _starter(exercise) if word in ours or word[0] != "#"]
    return own == ours and _question(exercise) == _question(original)


def is_changed(name: Name, cell: Cell, cells: list[Cell]) -> bool:
    """Whether the exercise that this cell checks is not the series' of that name."""
    originals = _asking(name, _series_exercises(name))
    if not originals:
        return True
    exercises = exercises_in(cells)
    around = [exercise for exercise in exercises if cell in exercise.following]
    asking = _asking(name, exercises) or around
    if not asking:  # The cell only shows how a check is used, or has lost its question.
        return has_tag(cell, "starter") or "..." in source_of(cell)
    return not all(
        _is_the_same(each, originals[0]) or _digest(each) in _EARLIER_WORDINGS
        for each in asking
    )
