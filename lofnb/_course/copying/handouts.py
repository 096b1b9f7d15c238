"""Tie each check of a handout to its author's key, and name the slips of the keys."""

import hashlib
import json
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from io import StringIO
from pathlib import Path
from typing import NamedTuple

from .. import series
from ..calls import VERSION, Call, Forms, Name, calls_in, rewritten
from ..keys import BrokenKey, NoKey, is_the_series, questions_in, stamp_of, stamped
from .adaptations import Change, change_to
from .cells import (
    Cell,
    calls_of,
    gist,
    has_tag,
    is_code,
    is_room,
    outer_checks,
    source_of,
)
from .slips import Slip, place_of

Notebooks = dict[str, list[Cell]]

_STAMP_DIGITS = 8
_EXERCISE_FUNCTION = re.compile(rb"^def exercise_?\d", re.MULTILINE)


class _Check(NamedTuple):
    """A call of the check that students will see."""

    call: Call
    cell: Cell
    notebook: list[Cell]
    place: str
    earns_a_mark: bool

    @property
    def change(self) -> Change:
        return change_to(self.call.name, self.cell, self.notebook)


def _shown(cells: list[Cell]) -> list[Cell]:
    return [
        cell for cell in cells if not has_tag(cell, "solution") and not is_room(cell)
    ]


def _checks(notebooks: Notebooks, source: Path, graded: bool) -> Iterator[_Check]:
    for file, cells in notebooks.items():
        for cell in _shown(cells):
            for call in calls_of(cell):
                if call.name.for_marking:
                    continue
                place = place_of(source / file, cells, cell)
                yield _Check(
                    call, cell, cells, place, graded and has_tag(cell, "starter")
                )


@contextmanager
def _as_in_a_notebook(folder: Path) -> Iterator[None]:
    """Let a key import the modules of its folder, and keep it quiet."""
    sys.path.insert(0, entry := str(folder.absolute()))
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(StringIO()),
            redirect_stderr(StringIO()),
        ):
            yield
    finally:
        sys.path.remove(entry)


def _answers_passed(check: _Check) -> Iterator[set[str]]:
    """The names of the answers in each of the cell's calls for this exercise."""
    with suppress(SyntaxError):
        for text, call in outer_checks(source_of(check.cell)).items():
            names = [word.arg for word in call.keywords]
            if calls_in(text)[0].name == check.call.name and all(names):
                yield set(map(str, names))


def _forms(check: _Check, folder: Path) -> tuple[Forms, list[Slip]]:
    """What the folder's key asks for, and what would fail a right answer."""
    name = check.call.name
    try:
        with _as_in_a_notebook(folder):
            questions = questions_in(folder / name.key, name)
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
                f"it passes {', '.join(sorted(passed)) or 'no named answer'}, "
                f"but {name.key} asks for {', '.join(sorted(asked))}."
            )
            slips.append(Slip(check.place, what, check.earns_a_mark))
    return {each: question.form() for each, question in questions.items()}, slips


def _settle(check: _Check, own: str | None, source: Path) -> tuple[Call, list[Slip]]:
    """What a check may fall back on without its key: the series' key, or forms."""
    name = check.call.name
    path = source / name.key
    # In a copy of a copy, the call itself says whether the exercise was adapted.
    is_adapted = bool(name.stamp) and not name.as_in_series
    is_shipped = (series.SHIPPED / name.key).is_file() and not is_adapted
    has_their_key = is_shipped and (own is None or is_the_series(own, name))
    if has_their_key and check.change == Change.NONE:
        return Call(name._replace(as_in_series=True), {}), []

    slips: list[Slip] = []
    if own is not None:
        forms, slips = _forms(check, source)
        if has_their_key and check.change == Change.NUMBERS:
            what = f"its numbers are changed, but {path} is still the series' key."
            slips.append(Slip(check.place, f"{what} Change the key too."))
    elif is_shipped:
        forms, slips = _forms(check, series.SHIPPED)
        outcome = "would mark it" if check.earns_a_mark else "will give no verdict"
        what = (
            f"Exercise {name.plain}, or code before it, is not as in the series, whose "
            f"key {outcome}. Put your key in {path}. "
            "`lofnb notebooks series` writes ours, to copy and change."
        )
        slips.append(Slip(check.place, what))
    else:
        forms = check.call.forms
        if check.earns_a_mark or not name.stamp:
            what = f"it needs a key: write {path}."
            slips.append(Slip(check.place, what, check.earns_a_mark))
    return Call(name._replace(as_in_series=False), forms), slips


def _stamp(checks: list[_Check], calls: list[Call]) -> str:
    """A name for the handout, made only from what students see.

    So it cannot betray a value, and a corrected key still belongs to the handout.
    """
    notebooks = {id(check.notebook): check.notebook for check in checks}
    texts = [gist(cell) for cells in notebooks.values() for cell in _shown(cells)]
    # If only the key is adapted, the series' own handout must not lend it a key.
    is_unchanged = all(call.name.as_in_series for call in calls)
    digest = hashlib.sha256(json.dumps([texts, is_unchanged]).encode()).hexdigest()
    return f"{VERSION}-{digest[:_STAMP_DIGITS]}"


def _tie_to_key(
    checks: list[_Check], own: str | None, source: Path
) -> tuple[list[Call], str | None, list[Slip]]:
    """The new calls of the checks of one key, that key for the handout, and slips."""
    slips = []
    name = checks[0].call.name
    earlier = {check.call.name.stamp for check in checks} - {""}
    if own is not None and earlier and stamp_of(own) not in earlier:
        what = f"{source / name.key} is not this handout's key, so it is not used."
        slips.append(Slip(checks[0].place, f"{what} Give --from your own folder."))
        own = None
    calls = []
    for check in checks:
        call, found = _settle(check, own, source)
        calls.append(call)
        slips += found
    stamp = _stamp(checks, calls)
    calls = [Call(call.name._replace(stamp=stamp), call.forms) for call in calls]
    return calls, own if own is None else stamped(own, stamp), slips


def _for_marking(calls: list[Call]) -> str:
    """The series' key, for nbgrader. It is the handout's only if nothing is changed."""
    name = calls[0].name
    key = (series.SHIPPED / name.key).read_text(encoding="utf-8")
    fits = all(call.name.as_in_series for call in calls)
    return stamped(key, name.stamp if fits else "")


def _rewrite(cell: Cell, calls: dict[str, Call]) -> None:
    def tied(call: Call) -> Call:
        new = call if call.name.for_marking else calls.get(call.name.plain, call)
        return Call(new.name, {}) if has_tag(cell, "solution") else new

    if is_code(cell) and calls_of(cell):
        cell["source"] = rewritten(source_of(cell), tied).splitlines(keepends=True)
        if has_tag(cell, "starter"):  # Its output may be from the author's answers.
            cell.update(outputs=[], execution_count=None)


def _repeats(checks: list[_Check]) -> Iterator[Slip]:
    """Starters in two notebooks that would be marked by one function of the key."""
    firsts: dict[str, _Check] = {}
    for check in checks:
        if has_tag(check.cell, "starter"):
            first = firsts.setdefault(check.call.name.plain, check)
            if first.notebook is not check.notebook:
                what = f'"{check.call.name.plain}" is also checked in {first.place}.'
                yield Slip(check.place, what)


def _lost_keys(
    source: Path, own_keys: dict[str, str], used: set[str]
) -> Iterator[Slip]:
    for path in sorted([*source.glob("*.py"), *source.glob("[!.]*/*.py")]):
        file = path.relative_to(source).as_posix()
        if file in own_keys:
            number = int(path.stem[-2:])
            if file not in used and not is_the_series(own_keys[file], Name(number, 0)):
                what = f'no starter checks "{number:02}.…", yet this key is copied.'
                yield Slip(str(path), what)
        elif path.is_file() and _EXERCISE_FUNCTION.search(path.read_bytes()):
            what = (
                'no check can find this key. The one to "21.1" is keys/notebook_21.py.'
            )
            yield Slip(str(path), what)


def tie_to_keys(
    notebooks: Notebooks, own_keys: dict[str, str], source: Path, graded: bool
) -> tuple[dict[str, str], list[Slip]]:
    """Rewrite the checks in these cells. Return the handout's keys, and any slips."""
    by_key: dict[str, list[_Check]] = {}
    for check in _checks(notebooks, source, graded):
        by_key.setdefault(check.call.name.key, []).append(check)
    keys = {file: key for file, key in own_keys.items() if file not in by_key}
    slips = []
    tied: dict[str, Call] = {}
    for file, checks in by_key.items():
        calls, key, found = _tie_to_key(checks, own_keys.get(file), source)
        slips += [*found, *_repeats(checks)]
        # If one of an exercise's checks is changed, none may use the series' key.
        for call in sorted(calls, key=lambda call: not call.name.as_in_series):
            tied[call.name.plain] = call
        if key is not None:
            keys[file] = key
        elif graded and (series.SHIPPED / file).is_file():
            keys[file] = _for_marking(calls)
    for cells in notebooks.values():
        for cell in cells:
            _rewrite(cell, tied)
    if source != series.SHIPPED:
        slips += _lost_keys(source, own_keys, set(by_key))
    return keys, list(dict.fromkeys(slips))
