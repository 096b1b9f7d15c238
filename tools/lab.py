"""Open JupyterLab on a reader's working copy of the notebooks.

The glossary and the symbols come with them. What the copy lacks is added, and nothing
is ever overwritten. Any other option, such as --no-browser, goes to JupyterLab.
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
from nbformat.v4 import new_markdown_cell, new_notebook

from lofnb._course.copying.copies import _write_all_or_none
from lofnb._course.copying.student_copy import for_students
from lofnb._course.series import LECTURE, SERIES

ROOT = Path(__file__).resolve().parents[1]
STORED = ROOT / "notebooks"
FOLDER = ROOT / "my-notebooks"  # Git ignores it.
LOOK_UP = ("glossary.ipynb", "symbols.ipynb")  # Made from the pages in docs/.
LINKS = "To look things up: [Glossary](glossary.ipynb) · [Symbols](symbols.ipynb)"


def read_original(name: str) -> nbformat.NotebookNode:
    """A stored notebook, or a look-up page as a notebook of one cell.

    JupyterLab would open a Markdown file as raw text.
    """
    if name not in LOOK_UP:
        return nbformat.read(STORED / name, as_version=4)
    text = (ROOT / "docs" / name).with_suffix(".md").read_text(encoding="utf-8")
    text = text.replace("](../notebooks/", "](").replace(".md)", ".ipynb)")
    # Without a kernel's name, JupyterLab would stop to ask for one.
    kernel = {"name": "python3", "display_name": "Python 3"}
    cell = new_markdown_cell(text, id="page")
    return new_notebook(cells=[cell], metadata={"kernelspec": kernel})


def fingerprint(original: nbformat.NotebookNode) -> str:
    """A digest of the notebook's text and code, which its copy keeps."""
    sources = [cell.source for cell in original.cells]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()


def working_copy(name: str) -> str:
    """The student copy, with each solution put back as folded text.

    JupyterLab unfolds the output of a cell that it runs. Text stays folded after Run
    All, and cannot overwrite the variables that hold a reader's answers.
    """
    notebook = read_original(name)
    notebook.metadata["lofnb_copy_of"] = fingerprint(notebook)
    cells: list[nbformat.NotebookNode] = []
    if name in SERIES:
        cells.append(new_markdown_cell(LINKS, id="look-up"))
    for solves, neighbours in groupby(notebook.cells, is_solution):
        group = list(neighbours)
        cells += [as_one_fold(group)] if solves else group
    notebook.cells = cells
    return for_students(nbformat.writes(notebook))


def fill(folder: Path) -> list[str]:
    """Add the missing notebooks. Return those that were copied from another version."""
    missing = {}
    outdated = []
    for name in (*SERIES, LECTURE, *LOOK_UP):
        path = folder / name
        if not os.path.lexists(path):
            missing[name] = working_copy(name)
        elif fingerprint(read_original(name)).encode() not in path.read_bytes():
            outdated.append(name)
    _write_all_or_none(folder, missing)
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
    # A shell leaves the ~ of --folder=~/x as it is.
    folder = Path(os.path.expanduser(chosen.folder)).resolve()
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
