"""The examples of the two manuals, so that tests follow what a lecturer reads."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from series import blocks, read

OWN = "21_my_exercises.ipynb"
SOLUTION = 'lof.check("21.1", centre_mass=1 / 2 - 2 * 0.3 / 3, is_heaviest="yes")'


def code(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


def prose(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def own_cells():
    """The exercise of docs/exercises.md."""
    _, starter, _ = blocks("exercises.md", "python")
    return [
        code("import lofnb as lof"),
        prose("**1. (Pencil)** What mass is in the centre?"),
        code(starter, "starter"),
        prose("Example 3.4(b) has it.", "solution"),
        code(SOLUTION, "solution"),
    ]


def write_notebook(path, cells, key):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    keys = path.with_name("keys")
    keys.mkdir(parents=True, exist_ok=True)
    (keys / f"notebook_{path.name[:2]}.py").write_text(key, encoding="utf-8")
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def write_own_exercise(folder, cells=None, key=None):
    """The notebook and the key of docs/exercises.md, or others in their place."""
    key = key or blocks("exercises.md", "python")[-1]
    write_notebook(folder / OWN, cells or own_cells(), key)


def replace(path, *pairs):
    text = path.read_text(encoding="utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")


def edit_cell(path, words, change):
    """Change the source of the first cell that has these words."""
    notebook = read(path)
    cell = next(cell for cell in notebook.cells if words in cell.source)
    changed = change(cell.source)
    assert changed != cell.source
    cell.source = changed
    nbformat.write(notebook, path)


def checking_cell(path, exercise):
    """The code with which a student's notebook checks this exercise."""
    cells = [cell for cell in read(path).cells if cell.cell_type == "code"]
    *_, source = [cell.source for cell in cells if exercise in cell.source]
    return source[source.index("lof.check(") :].partition("### BEGIN HIDDEN")[0]


def files_in(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return sorted(path.relative_to(folder).as_posix() for path in paths)
