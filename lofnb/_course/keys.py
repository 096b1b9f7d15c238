"""Find the key that marks an answer, and load its questions.

A key is either local, in the folder keys/ beside the notebook, or the series', which
comes with lofnb. A handout's local key ends in that handout's stamp. The check's name
(see calls.py) and the situation decide which key marks. The first row that fits holds.

    name              situation                       local key       or else
    ----------------  ------------------------------  --------------  -----------
    for marking       any                             any             none
    of handout        under `nbgrader autograde`      any             none
    of handout        ends in "as in the series"      of that stamp   the series'
    of handout        any other                       of that stamp   none
    plain             strict                          any             the series'
    plain, and the    a notebook here sets it under   with no stamp   the series'
      series has it     its plain name too
    plain             only handouts here set it, and  of their stamp  none
                        one of them has adapted it
    plain             any other                       any             the series'

"Here" is the working folder. A local key is sought both there and where the notebook
started: for a plain name in that order, and for the others in the reverse order. With
no key, a handout's check tells only whether each answer has the form asked for.
"""

import os
import re
import traceback
from collections.abc import Callable
from contextlib import chdir, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any

from . import released, series
from .answers.questions import Question, Questions
from .calls import Name, names_quoted

# It is a key's last line, so that line numbers are the same in the author's own file.
_STAMP_LINE = "# The key to handout {}. In a folder of your own, delete this line."
_STAMP = re.compile("^" + _STAMP_LINE.format(r"(\S+)") + "\n?", re.MULTILINE)


class NoKey(ValueError):
    """There is no key to mark by. The message says why."""


class BrokenKey(NoKey):
    """The key is there, but is of no use."""


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def stamp_of(key: str) -> str:
    """The handout to which the text of a key belongs, if any."""
    found = _STAMP.search(key)
    return found[1] if found else ""


def stamped(key: str, stamp: str) -> str:
    """The text of a key, as that of this handout alone, or with "" as that of none."""
    key = _STAMP.sub("", key).rstrip() + "\n"
    return f"{key}\n\n{_STAMP_LINE.format(stamp)}\n" if stamp else key


def version_of(key: str) -> str:
    """A digest of the text of a key, whatever its stamp."""
    return released.digest(stamped(key, ""))


def is_the_series(key: str, name: Name) -> bool:
    """Whether the text of a key is the series' own, from any release."""
    return version_of(key) in released.versions(name.key)


def _names_set_here(name: Name) -> set[Name]:
    """The names under which the notebooks in the working folder set this exercise."""
    names: set[Name] = set()
    for path in Path().glob("*.ipynb"):
        with suppress(OSError):
            text = _text(path)
            if '"starter"' in text or '"grade_id"' in text:
                own = {each for each in names_quoted(text) if each.plain == name.plain}
                names |= {each for each in own if each.stamp} or own
    return names


def _for_a_plain_name(name: Name, keys: list[Path]) -> list[Path]:
    """The table's last three rows. A student may type a plain name into a handout."""
    names = _names_set_here(name)
    shipped = series.SHIPPED / name.key
    if name in names and shipped.is_file():
        return [*(key for key in keys if not stamp_of(_text(key))), shipped]
    if names and name not in names and not all(each.as_in_series for each in names):
        stamps = {each.stamp for each in names}
        return [key for key in keys if {stamp_of(_text(key))} == stamps]
    return [*keys, shipped]


def _require_unchanged(key: Path, name: Name) -> None:
    """Stop `nbgrader validate` if students would be checked by another key."""
    if "NBGRADER_VALIDATING" in os.environ and not is_the_series(_text(key), name):
        raise BrokenKey(
            f"{name.key} was changed after this copy was made, but students' checks "
            "would use the series' key. Change it in the folder where you wrote the "
            "exercises, and repeat `lofnb notebooks`."
        )


def find(name: Name, home: Path, strict: bool) -> Path:
    """The key, by the table above, for a notebook that was started in `home`."""
    is_being_marked = os.environ.get("NBGRADER_EXECUTION") == "autograde"
    folders = [home, Path()] if name.stamp or name.for_marking else [Path(), home]
    keys = [folder / name.key for folder in folders if (folder / name.key).is_file()]
    # nbgrader has put the author's key here. If it was corrected, it has no stamp.
    if name.for_marking or (name.stamp and is_being_marked):
        if keys and name.as_in_series:
            _require_unchanged(keys[0], name)
    elif name.stamp:
        keys = [key for key in keys if stamp_of(_text(key)) == name.stamp]
        keys += [series.SHIPPED / name.key] * name.as_in_series
    elif strict:  # A teacher's own test, whatever notebooks are here.
        keys.append(series.SHIPPED / name.key)
    else:
        keys = _for_a_plain_name(name, keys)
    if not keys or not keys[0].is_file():
        raise NoKey(
            f"Exercise {name.plain} has no check here. There is no {name.key} for it "
            "in the working folder. If a teacher keeps that key, your answers are "
            "checked when you hand in."
        )
    return keys[0]


@cache
def _exercises(path: Path, source: bytes) -> dict[int, Callable[[], Questions]]:
    """A key's functions, by number. An edit changes the source, and so is seen."""
    names: dict[str, Any] = {"__name__": path.stem, "__file__": str(path)}
    exec(compile(source, path, "exec"), names)
    return {
        int(name.removeprefix("exercise_")): cache(function)
        for name, function in names.items()
        if re.fullmatch(r"exercise_\d+", name)
    }


def _load(path: Path, name: Name) -> Questions:
    exercises = _exercises(path, path.read_bytes())
    if name.number not in exercises:
        known = ", ".join(f"{name.notebook:02}.{each}" for each in exercises)
        raise NoKey(
            f"Exercise {name.plain} has no check. "
            f"Notebook {name.notebook:02} has: {known or 'none'}."
        )
    questions = exercises[name.number]()
    kinds = questions.values() if isinstance(questions, dict) else []
    if not kinds or not all(isinstance(kind, Question) for kind in kinds):
        raise TypeError(
            f"exercise_{name.number} must return a dictionary from names to questions, "
            'such as {"share": Number(0.5)}'
        )
    return questions


def questions_in(key: Path, name: Name) -> Questions:
    """The questions of an exercise. A teacher's key runs in its notebooks' folder."""
    path = key.absolute()
    folder = path.parents[1]
    try:
        with nullcontext() if folder == series.SHIPPED else chdir(folder):
            return _load(path, name)
    except NoKey:
        raise
    except (Exception, SystemExit) as error:  # A key is its author's own program.
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f", at line {lines[-1]}" if lines else ""
        cause = f"{type(error).__name__}: {error}"
        raise BrokenKey(f"The key {name.key} is broken{place}. {cause}") from error
