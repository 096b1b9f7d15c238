"""Copies of the series, or of a folder like it: `lofnb notebooks`."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, NamedTuple

from .. import series
from ..series import LECTURE, SERIES
from .cells import cells_of
from .graded_copy import for_nbgrader
from .leaks import leaks
from .lost_marks import lost_marks
from .slips import Slip, slips_of
from .student_copy import for_students

Kind = Literal["plain", "student", "nbgrader"]


class Copy(NamedTuple):
    """What was copied, what was not, and what looks like a slip."""

    names: list[str]
    left_out: list[str]
    warnings: list[Slip]


class Refused(ValueError):
    """The source has a slip that is sure. The warnings are listed with it."""

    def __init__(self, slips: list[Slip]) -> None:
        super().__init__("nothing was copied. Mend the errors above.")
        self.slips = slips


def _files(source: Path | None, with_solutions: bool) -> dict[str, Path]:
    """The notebooks and keys to copy, each under its path in the copy."""
    if source is None:
        # A student's checks find the series' keys in the package, out of plain sight.
        keys = [f"keys/notebook_{name[:2]}.py" for name in SERIES if with_solutions]
        source = series.SHIPPED
        paths = [source / name for name in (*SERIES, LECTURE, *keys)]
    else:
        paths = sorted(source.glob("[!.]*.ipynb"))
        paths += sorted(source.glob("keys/notebook_[0-9][0-9].py"))
    return {
        path.relative_to(source).as_posix(): path
        for path in paths
        if path.is_file() and (with_solutions or path.name != LECTURE)
    }


def _left_out(source: Path, copied: list[str]) -> list[str]:
    """The other files. One may be data that a notebook reads, or a list of marks."""
    paths = [*source.glob("[!.]*"), *source.glob("keys/[!.]*")]
    paths = [path for path in paths if path.name != "__pycache__"]
    names = {path.relative_to(source).as_posix() for path in paths}
    return sorted(names - {*copied, "keys"})


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Lay any failure to a file that is not what its name says."""
    try:
        yield
    except (ValueError, KeyError, TypeError, AttributeError, SyntaxError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(f"mend {path}, or move it away. {cause}") from error


def _converted(
    texts: dict[str, str], source: Path, convert: Callable[[str], str]
) -> dict[str, str]:
    copies = dict(texts)
    for name, text in texts.items():
        if name.endswith(".ipynb"):
            with _reading(source / name):
                copies[name] = convert(text)
    return copies


def _handout(
    texts: dict[str, str], source: Path, graded: bool
) -> tuple[dict[str, str], list[Slip]]:
    """The files of a handout, each check tied to its author's key, and any warnings."""
    from .handouts import tie_to_keys  # It loads SymPy, which a plain copy need not.

    notebooks = {}
    cells = {}
    slips = []
    for name, text in texts.items():
        if name.endswith(".ipynb"):
            with _reading(source / name):
                notebooks[name] = json.loads(text)
                cells[name] = own = cells_of(notebooks[name])
                # A cell is named once, and a leak matters more than a mark.
                findings = [*leaks(own, graded), *lost_marks(own, graded)]
                slips += slips_of(source / name, own, findings)
    own_keys = {name: text for name, text in texts.items() if name not in notebooks}
    keys, slips_of_keys = tie_to_keys(cells, own_keys, source, graded)
    slips += slips_of_keys
    if any(slip.is_sure for slip in slips):
        raise Refused(slips)
    tied = {
        name: json.dumps(notebooks[name] | {"cells": cells[name]}) for name in cells
    }
    convert = for_nbgrader if graded else for_students
    return _converted(tied, source, convert) | keys, slips


def _without_keys(folder: Path, texts: dict[str, str]) -> dict[str, str]:
    """The notebooks alone, unless an earlier copy has left one of their keys there."""
    notebooks = {name: text for name, text in texts.items() if name.endswith(".ipynb")}
    for name in sorted(texts.keys() - notebooks.keys()):
        if (folder / name).exists():
            raise ValueError(
                f"{folder} already holds {name}, so it would not be withheld: "
                "choose another folder"
            )
    return notebooks


def _write_all_or_none(folder: Path, texts: dict[str, str]) -> None:
    """Write new files. After a failure, remove whatever this call has made."""
    for name in texts:
        if os.path.lexists(folder / name):
            raise ValueError(
                f"{folder} already holds {name}, and nothing is overwritten: "
                "choose another folder"
            )
    undo: list[Callable[[], None]] = []
    try:
        for name, text in texts.items():
            path = folder / name
            for directory in reversed(path.parents):
                if not directory.is_dir():
                    directory.mkdir()
                    undo.append(directory.rmdir)
            with path.open("x", encoding="utf-8", newline="\n") as file:
                undo.append(path.unlink)
                file.write(text)
    except BaseException:  # Ctrl-C too.
        for step in reversed(undo):
            with suppress(OSError):
                step()
        raise


def copy_notebooks(
    folder: Path, source: Path | None, kind: Kind, withhold_keys: bool = False
) -> Copy:
    """Copy the series, or a folder like it. Copy all the files or none."""
    origin = source or series.SHIPPED
    files = _files(source, with_solutions=kind == "plain")
    if not any(name.endswith(".ipynb") for name in files):
        way_out = "give --from a folder of them" if source else "reinstall lofnb"
        raise ValueError(f"there are no notebooks in {origin}: {way_out}")
    texts = {}
    for name, path in files.items():
        with _reading(path):
            texts[name] = path.read_text(encoding="utf-8-sig")
    warnings: list[Slip] = []
    if kind == "student" and source is None:
        texts = _converted(texts, origin, for_students)
    elif kind != "plain":
        texts, warnings = _handout(texts, origin, graded=kind == "nbgrader")
    left_out = _left_out(source, list(texts)) if source else []
    if withhold_keys:
        texts = _without_keys(folder, texts)
    _write_all_or_none(folder, texts)
    return Copy(list(texts), left_out, warnings)
