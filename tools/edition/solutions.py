"""The label with which each cell of a stored solution begins.

Prose folds itself, on GitHub too. Of folded code JupyterLab shows the first line, so
every cell has a label, and not only a solution's first.
"""

import re

from nbformat import NotebookNode as Cell

_LABEL = "Solution(?:, continued)?"
_LABELLED = {
    "markdown": rf"<details><summary>{_LABEL}</summary>\n\n(.*)\n\n</details>",
    "code": rf"# {_LABEL}\n(.*)",
}


def is_solution(cell: Cell) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def without_label(cell: Cell) -> str:
    """The cell's source, for a place where the whole solution has one label."""
    labelled = re.fullmatch(_LABELLED[cell.cell_type], cell.source, re.DOTALL)
    return labelled[1] if labelled else cell.source
