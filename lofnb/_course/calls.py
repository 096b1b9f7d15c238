"""The start of a call of `lof.check`, by which a handout names its author's key.

    "00.1"                           a plain name, as an author writes it
    "00.1 of handout v1-3fa9c1d2"    the check that a student runs in a handout
    "00.1 for marking"               the hidden check that earns nbgrader's mark

The last two end in ", as in the series" if the exercise and its key are unchanged.
keys.py says which key answers to each. A handout's name is followed by a dictionary of
forms: see answers/validation.py. All this is in the call so that it moves with the
notebook, and in its name because an older lofnb gives no verdict on a name that it
cannot read.
"""

import json
import re
from typing import NamedTuple

VERSION = "v1"  # Of the names and the forms.
_NAME = re.compile(
    r"(?P<notebook>\d\d?)\.(?P<number>\d\d?)"
    rf"(?: of handout (?P<stamp>{VERSION}-\w+)|(?P<marking> for marking))?"
    r"(?P<series>, as in the series)?"
)
_NOTE = "# Leave this as it is. It needs lofnb 0.3 or later."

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

    def written(self, on_one_line: bool) -> str:
        """The code from the call's opening bracket to its first answer."""
        arguments = [f'"{self.name}",']
        if self.forms:
            indent = None if on_one_line else 4
            forms = json.dumps(self.forms, indent=indent, ensure_ascii=False)
            arguments += f"{forms},".split("\n")
        if on_one_line or not self.name.stamp:
            return " ".join([*arguments, ""])
        return "\n    ".join(["", _NOTE, *arguments, ""])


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
