"""The examples of the two manuals, so that tests follow what a lecturer reads."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from series import blocks

OWN = "21_my_exercises.ipynb"
SOLUTION = 'lof.check("21.1", centre_mass=1 / 2 - 2 * 0.3 / 3, is_heaviest="yes")'


def write_own_exercise(folder):
    """The notebook and the key of docs/exercises.md."""
    _, starter, key = blocks("exercises.md", "python")
    cells = [
        new_code_cell("import lofnb as lof"),
        new_markdown_cell("**1. (Pencil)** What mass is in the centre?"),
        new_code_cell(starter, metadata={"tags": ["starter"]}),
        new_markdown_cell("Example 3.4(b) has it.", metadata={"tags": ["solution"]}),
        new_code_cell(SOLUTION, metadata={"tags": ["solution"]}),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    (folder / "keys").mkdir(parents=True)
    (folder / "keys" / "notebook_21.py").write_text(key, encoding="utf-8")
    nbformat.write(
        new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / OWN
    )
