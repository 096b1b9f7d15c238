"""Run a teacher's keys, and name those that do not fit their checks or have none."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout, suppress
from io import StringIO
from pathlib import Path

from .. import series
from ..answers.questions import Questions
from ..calls import Forms, Name
from ..keys import BrokenKey, NoKey, is_the_series, questions_in
from .cells import has_tag, source_of
from .shown_checks import Check
from .slips import Slip
from .syntax import calls_in, outer_checks

_EXERCISE_FUNCTION = re.compile(rb"^def exercise_?\d", re.MULTILINE)


def _questions(name: Name, folder: Path) -> Questions:
    """Run the folder's key quietly, and let it import the modules beside it."""
    sys.path.insert(0, entry := str(folder.absolute()))
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(StringIO()),
            redirect_stderr(StringIO()),
        ):
            return questions_in(folder / name.key, name)
    finally:
        sys.path.remove(entry)


def _answers_passed(check: Check) -> Iterator[set[str]]:
    """The names of the answers in each of the cell's calls for this exercise."""
    aliases = check.cell.aliases
    with suppress(SyntaxError):
        for text, call in outer_checks(source_of(check.cell), aliases).items():
            names = [word.arg for word in call.keywords]
            if check.call in calls_in(text, aliases) and all(names):
                yield set(map(str, names))


def forms_asked(check: Check, folder: Path) -> tuple[Forms, list[Slip]]:
    """What the folder's key asks for, and what would fail a right answer."""
    name = check.call.name
    try:
        questions = _questions(name, folder)
    except NoKey as reason:
        # A key that fails here may yet run once its data or modules are in place.
        may_run = isinstance(reason, BrokenKey)
        is_sure = not may_run or isinstance(reason.__cause__, SyntaxError)
        return {}, [Slip(check.place, str(reason), check.earns_a_mark and is_sure)]
    slips = []
    asked = questions.keys()
    for passed in _answers_passed(check):
        if passed - asked or (check.earns_a_mark and passed != asked):
            what = (
                f"its check passes {', '.join(sorted(passed)) or 'no named answer'}, "
                f"but {name.key} asks for {', '.join(sorted(asked))}. "
                "Give both the same names."
            )
            slips.append(Slip(check.place, what, check.earns_a_mark))
    return {each: question.form() for each, question in questions.items()}, slips


def forgotten_key(check: Check, folder: Path) -> list[Slip]:
    """A warning if the key to a changed exercise corrects none of our answers."""
    name = check.call.name
    try:
        own, ours = _questions(name, folder), _questions(name, series.SHIPPED)
    except NoKey:  # The exercise is new, or `forms_asked` has named the fault.
        return []
    shared = own.keys() & ours.keys()
    is_corrected = any(not own[each].agrees_with(ours[each]) for each in shared)
    # An answer may have been given a new name, or a new part put beside it.
    keeps_ours = any(a.agrees_with(b) for a in own.values() for b in ours.values())
    if is_corrected or not keeps_ours:
        return []
    what = (
        f"Exercise {name.plain} differs from the series', but {folder / name.key} "
        "still gives the series' answers. Change the key too, unless they still hold."
    )
    return [Slip(check.place, what)]


def repeats(checks: list[Check]) -> Iterator[Slip]:
    """Starters in two notebooks that would be marked by one function of the key."""
    firsts: dict[str, Check] = {}
    for check in checks:
        if has_tag(check.cell, "starter"):
            first = firsts.setdefault(check.call.name.plain, check)
            if first.notebook is not check.notebook:
                what = f'"{check.call.name.plain}" is also checked in {first.place}.'
                yield Slip(check.place, f"{what} Give each exercise its own name.")


def lost_keys(source: Path, own_keys: dict[str, str], used: set[str]) -> Iterator[Slip]:
    for path in sorted([*source.glob("*.py"), *source.glob("[!.]*/*.py")]):
        file = path.relative_to(source).as_posix()
        if file in own_keys:
            number = int(path.stem[-2:])
            if file not in used and not is_the_series(own_keys[file], Name(number, 0)):
                what = (
                    f'no starter checks an exercise such as "{number:02}.1", yet this '
                    "key is copied. If a starter should, write its call as lof.check. "
                    "If not, move the key out of keys/."
                )
                yield Slip(str(path), what)
        elif path.is_file() and _EXERCISE_FUNCTION.search(path.read_bytes()):
            what = (
                "no check can find this key. Name it after its exercises: "
                'the key to "21.1" must be keys/notebook_21.py.'
            )
            yield Slip(str(path), what)
