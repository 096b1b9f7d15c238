"""The cells of a stored solution, and how they go under one label.

Each cell begins with a label of its own. In prose the label is a fold. In code it is a
comment, since JupyterLab shows the first line of a folded cell.
"""

import re

import nbformat
from nbformat import NotebookNode as Cell
from nbformat.v4 import new_markdown_cell

_LABEL = "Solution(?:, continued)?"
_LABELLED = {
    "markdown": rf"<details><summary>{_LABEL}</summary>\n\n(.*)\n\n</details>",
    "code": rf"# {_LABEL}\n(.*)",
}
# JupyterLab gives code in a Markdown cell no frame. These suit its dark theme too.
_CODE_STYLE = "background-color: rgba(128, 128, 128, 0.12); border: 1px solid silver"
_OUTPUT_STYLE = "border: 1px dashed silver"


def is_solution(cell: Cell) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def without_label(cell: Cell) -> str:
    """The cell's source, for a place where the whole solution has one label."""
    labelled = re.fullmatch(_LABELLED[cell.cell_type], cell.source, re.DOTALL)
    return labelled[1] if labelled else cell.source


def _framed(markdown: str, style: str) -> str:
    spacing = "margin: 0 0 1em; padding: 0.5em 1em 0"
    return f'<div style="{style}; {spacing}">\n\n{markdown}\n\n</div>'


def _output_as_markdown(output: nbformat.NotebookNode) -> str:
    shown = output.get("data", {})
    if "text/markdown" in shown:
        return str(shown["text/markdown"])
    printed = output.get("text") or shown.get("text/plain", "")
    return f"It prints:\n\n```text\n{printed.rstrip()}\n```"


def as_one_fold(solution: list[Cell]) -> Cell:
    """The solution's prose, code and printed results, as one cell of folded text."""
    parts = []
    for cell in solution:
        if cell.cell_type == "code":
            parts.append(_framed(f"```python\n{without_label(cell)}\n```", _CODE_STYLE))
            for output in cell.outputs:
                parts.append(_framed(_output_as_markdown(output), _OUTPUT_STYLE))
        else:
            parts.append(without_label(cell))
    parts = ["<details><summary>Solution</summary>", *parts, "</details>"]
    return new_markdown_cell("\n\n".join(parts), id=solution[0].id)
