"""Open JupyterLab on a reader's working copy of the notebooks.

Notebooks that the copy lacks are added, and none is ever overwritten. Any other option,
such as --no-browser, goes to JupyterLab.
"""

import argparse
import hashlib
import json
import os
import sys
from itertools import groupby
from pathlib import Path

import nbformat
from edition.solutions import as_one_fold, is_solution

from lofnb._course.copying.student_copy import for_students
from lofnb._course.series import LECTURE, SERIES

ROOT = Path(__file__).resolve().parents[1]
STORED = ROOT / "notebooks"
FOLDER = ROOT / "my-notebooks"  # Git ignores it.


def fingerprint(stored: Path) -> str:
    """A digest of the notebook's text and code, which its copy keeps."""
    sources = [cell.source for cell in nbformat.read(stored, as_version=4).cells]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()


def working_copy(stored: Path) -> str:
    """The student copy, with each solution put back as folded text.

    JupyterLab unfolds the output of a cell that it runs. Text stays folded after Run
    All, and cannot overwrite the variables that hold a reader's answers.
    """
    notebook = nbformat.read(stored, as_version=4)
    cells: list[nbformat.NotebookNode] = []
    for solves, neighbours in groupby(notebook.cells, is_solution):
        group = list(neighbours)
        cells += [as_one_fold(group)] if solves else group
    notebook.cells = cells
    notebook.metadata["lofnb_copy_of"] = fingerprint(stored)
    return for_students(nbformat.writes(notebook))


def fill(folder: Path) -> list[str]:
    """Add the missing notebooks. Return those that were copied from another version."""
    folder.mkdir(parents=True, exist_ok=True)
    outdated = []
    for name in (*SERIES, LECTURE):
        path = folder / name
        if not path.exists():
            text = working_copy(STORED / name)
            with path.open("x", encoding="utf-8", newline="\n") as file:
                file.write(text)
        elif fingerprint(STORED / name).encode() not in path.read_bytes():
            outdated.append(name)
    return outdated


def launch(folder: Path, options: list[str]) -> None:
    """JupyterLab is shown this folder alone, so it cannot save over a stored file."""
    from jupyterlab.labapp import LabApp

    if hasattr(os, "geteuid") and os.geteuid() == 0:  # As in a container.
        options = ["--allow-root", *options]
    first_page = f"--LabApp.default_url=/lab/tree/{SERIES[0]}"
    LabApp.launch_instance([f"--ServerApp.root_dir={folder}", first_page, *options])


def main() -> str | None:
    """What went wrong, if anything did."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--folder", type=Path, default=FOLDER, help=f"by default, {FOLDER.name}"
    )
    chosen, options = parser.parse_known_args()
    folder = chosen.folder.resolve()
    try:
        outdated = fill(folder)
    except OSError as error:
        return f"The notebooks could not be copied: {error}. Give another --folder."

    print(f"Your notebooks are in {folder}", flush=True)
    if outdated:
        print(
            "These were copied from another version of the series, and are left as "
            f"they are: {', '.join(outdated)}.\n"
            "To get this version of one, rename yours and start again.",
            flush=True,
        )
    launch(folder, options)
    return None


if __name__ == "__main__":
    sys.exit(main())
