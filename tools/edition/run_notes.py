"""The paragraphs that tell a reader in JupyterLab to run the notebook.

A page has nothing to run, so it leaves them out. A download keeps them.
"""

import re

from nbformat import NotebookNode as Cell

_NOTE = re.compile(r"^> \*\*Run the notebook.*(?:\n.+)*\n*", re.MULTILINE)


def remove_run_notes(cells: list[Cell]) -> None:
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = _NOTE.sub("", cell.source)
