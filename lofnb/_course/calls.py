"""The start of a call of `lof.check`, by which a handout names its author's key.

    "00.1"                           the key in keys/, or else the series'
    "00.1 of handout v1-3fa9c1d2"    only the key that carries this stamp
    "00.1 for marking"               only the key in keys/, which nbgrader puts there

The last two end in ", as in the series" if the exercise and its key are unchanged. A
handout's name is followed by a dictionary of forms: see answers/validation.py. All this
is in the call so that it moves with the notebook, and in its name because an older
lofnb gives no verdict on a name that it cannot read.
"""

import ast
import json
import re
from collections.abc import Callable
from typing import NamedTuple

VERSION = "v1"  # Of the names and the forms.
_NAME = re.compile(
    r"(?P<notebook>\d\d?)\.(?P<number>\d\d?)"
    rf"(?: of handout (?P<stamp>{VERSION}-\w+)|(?P<marking> for marking))?"
    r"(?P<series>, as in the series)?"
)
_NOTE = "# Leave this as it is. It needs lofnb 0.3 or later."

# Calls are found by pattern, since a starter need not be valid Python.
_STRING = r""" "{3}[\s\S]*?"{3} | '{3}[\s\S]*?'{3}
             | "(?:\\.|[^"\\\n])*+" | '(?:\\.|[^'\\\n])*+' """
_GAP = r"(?:\s|\#.*)*+"
_CALL = re.compile(
    rf"""(?P<opening> \bcheck \s*\( {_GAP} (?={_STRING}) | (?<=\blof\.)check\( {_GAP} )
        (?P<name> {_STRING} | \d+\.\d+ ) {_GAP} (?: , {_GAP} | (?=\)) )
        (?: (?P<forms> \{{ (?:{_STRING}|[^{{}}"'])*+ \}} ) {_GAP} ,? {_GAP} )?
        | \#.* | {_STRING}  # A call in a comment or a string is passed over.
    """,
    re.VERBOSE,
)

Forms = dict[str, str]


class Name(NamedTuple):
    """An exercise, and whose key may answer for it."""

    notebook: int
    number: int
    stamp: str = ""
    for_marking: bool = False
    as_in_series: bool = False

    @property
    def plain(self) -> str:
        return f"{self.notebook:02}.{self.number}"

    @property
    def key(self) -> str:
        return f"keys/notebook_{self.notebook:02}.py"

    def __str__(self) -> str:
        handout = f" of handout {self.stamp}" if self.stamp else ""
        purpose = " for marking" if self.for_marking else handout
        return self.plain + purpose + ", as in the series" * self.as_in_series


class Call(NamedTuple):
    """What a call of the check has before its answers."""

    name: Name
    forms: Forms

    def __str__(self) -> str:
        if not self.name.stamp:
            return f'check("{self.name}", '
        lines = [_NOTE, f'"{self.name}",']
        if self.forms:
            forms = json.dumps(self.forms, indent=4, ensure_ascii=False)
            lines += f"{forms},".split("\n")
        return "\n    ".join(["check(", *lines, ""])


def _name(parts: re.Match[str]) -> Name:
    numbers = int(parts["notebook"]), int(parts["number"])
    stamp = parts["stamp"] or ""
    return Name(*numbers, stamp, bool(parts["marking"]), bool(parts["series"]))


def name_of(exercise: object) -> Name | None:
    """The name that the first argument of a check gives, if it is one."""
    text = str(exercise).strip() if isinstance(exercise, str | float) else ""
    parts = _NAME.fullmatch(text)
    return _name(parts) if parts else None


def names_quoted(text: str) -> set[Name]:
    """The names that stand in quotation marks in the raw text of a notebook."""
    quoted = re.finditer(rf"""["']{_NAME.pattern}\\?["']""", text)
    return set(map(_name, quoted))


def _call(match: re.Match[str]) -> Call | None:
    name = name_of(match["name"].strip("\"'")) if match["name"] else None
    if name is None or (match["forms"] and not name.stamp):
        return None
    return Call(name, ast.literal_eval(match["forms"] or "{}"))


def calls_in(code: str) -> list[Call]:
    """The code's calls of the check that name an exercise."""
    return [call for call in map(_call, _CALL.finditer(code)) if call]


def rewritten(code: str, change: Callable[[Call], Call]) -> str:
    """The code, with the start of each call changed."""

    def replacement(match: re.Match[str]) -> str:
        call = _call(match)
        return str(change(call)) if call else match[0]

    return _CALL.sub(replacement, code)


def plain(code: str) -> str:
    """The code as its author wrote it, before any copy named a handout in it."""
    return rewritten(code, lambda call: Call(Name(*call.name[:2]), {}))
