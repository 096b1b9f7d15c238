"""Tie each check of a handout to its author's key."""

import hashlib
import json
from pathlib import Path

from .. import series
from ..calls import VERSION, Call
from ..keys import is_the_series, stamp_of, stamped
from .cells import Cell, calls_of, gist, has_tag, source_of
from .key_slips import forgotten_key, forms_asked, lost_keys, repeats
from .shown_checks import Check, Notebooks, checks_in, shown
from .slips import USE_THE_ORIGINAL, Slip
from .syntax import rewritten

_STAMP_DIGITS = 8


def _call_with_fallback(
    check: Check, own: str | None, source: Path
) -> tuple[Call, list[Slip]]:
    """The call, with what serves a student who lacks the handout's key, and any slips.

    That is the series' key, if neither the exercise nor its key file is changed.
    Otherwise it is the forms asked for, which give no verdict.

    Args:
        own: The text of the teacher's key file, if there is one.
    """
    name = check.call.name
    path = source / name.key
    # In a copy of a copy, the call itself says whether the exercise was adapted.
    was_adapted = bool(name.stamp) and not name.as_in_series
    series_has_a_key = (series.SHIPPED / name.key).is_file() and not was_adapted
    # The key of an earlier release lacks the exercises that were added after it.
    serves_as_ours = own is None or (
        is_the_series(own, name) and f"def exercise_{name.number}(" in own
    )
    slips: list[Slip] = []
    if series_has_a_key and serves_as_ours and not check.is_changed:
        # A starter from an earlier release may lack an answer that the key asks for.
        if check.earns_a_mark and source != series.SHIPPED:
            _, slips = forms_asked(check, series.SHIPPED)
        warnings = [slip._replace(is_sure=False) for slip in slips]
        return Call(name._replace(as_in_series=True), {}), warnings

    if own is not None:
        forms, slips = forms_asked(check, source)
        if series_has_a_key and check.is_changed:
            slips += forgotten_key(check, source)
    elif series_has_a_key:
        forms, slips = forms_asked(check, series.SHIPPED)
        outcome = (
            "The series' key would mark it all the same."
            if check.earns_a_mark
            else "Students will not be told whether they are right."
        )
        what = (
            f"Exercise {name.plain} differs from the series', and you have no {path}. "
            f"{outcome} Run `lofnb notebooks series`, copy series/{name.key} to that "
            "place, and make it fit your question."
        )
        slips.append(Slip(check.place, what))
    else:
        forms = check.call.forms
        if check.earns_a_mark or not name.stamp:
            what = f"Exercise {name.plain} needs a key: write {path}."
            slips.append(Slip(check.place, what, check.earns_a_mark))
    return Call(name._replace(as_in_series=False), forms), slips


def _stamp(checks: list[Check], calls: list[Call]) -> str:
    """A name for the handout, made only from what students see.

    So it cannot betray a value, and a corrected key still belongs to the handout.
    """
    notebooks = {id(check.notebook): check.notebook for check in checks}
    texts = [gist(cell) for cells in notebooks.values() for cell in shown(cells)]
    # If only the key is adapted, the series' own handout must not lend it a key.
    is_unchanged = all(call.name.as_in_series for call in calls)
    digest = hashlib.sha256(json.dumps([texts, is_unchanged]).encode()).hexdigest()
    return f"{VERSION}-{digest[:_STAMP_DIGITS]}"


def _tie_to_key(
    checks: list[Check], own: str | None, source: Path
) -> tuple[list[Call], str | None, list[Slip]]:
    """The new calls of the checks of one key, that key for the handout, and slips."""
    slips = []
    name = checks[0].call.name
    earlier = {check.call.name.stamp for check in checks} - {""}
    if own is not None and earlier and stamp_of(own) not in earlier:
        what = f"{source / name.key} is not this handout's key, so it is not used."
        slips.append(Slip(checks[0].place, f"{what} {USE_THE_ORIGINAL}"))
        own = None
    calls = []
    for check in checks:
        call, found = _call_with_fallback(check, own, source)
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

    if calls_of(cell):
        code = rewritten(source_of(cell), cell.aliases, tied)
        cell["source"] = code.splitlines(keepends=True)
        if has_tag(cell, "starter"):  # Its output may be from the author's answers.
            cell.update(outputs=[], execution_count=None)


def tie_to_keys(
    notebooks: Notebooks, own_keys: dict[str, str], source: Path, graded: bool
) -> tuple[dict[str, str], list[Slip]]:
    """Rewrite the checks in these cells. Return the handout's keys, and any slips."""
    by_key: dict[str, list[Check]] = {}
    for check in checks_in(notebooks, source, graded):
        by_key.setdefault(check.call.name.key, []).append(check)
    keys = {file: key for file, key in own_keys.items() if file not in by_key}
    slips = []
    tied: dict[str, Call] = {}
    for file, checks in by_key.items():
        calls, key, found = _tie_to_key(checks, own_keys.get(file), source)
        slips += [*found, *repeats(checks)]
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
        slips += lost_keys(source, own_keys, set(by_key))
    return keys, list(dict.fromkeys(slips))
