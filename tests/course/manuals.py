"""The examples of the two manuals, so that tests follow what a lecturer reads."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from series import ROOT, blocks, read

OWN = "21_my_exercises.ipynb"
FIRST = "00_start_here.ipynb"
SOLUTION = 'lof.check("21.1", centre_mass=1 / 2 - 2 * 0.3 / 3, is_heaviest="yes")'

# What the fixture `verdicts` returns, by the key that marks.
BY_THE_AUTHOR = ["right.", "not right."]
BY_THE_SERIES = ["not right.", "right."]
NO_VERDICT = ["can be marked"] * 2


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


def write_own_exercise(folder, cells=None, key=None):
    """The notebook and the key of docs/exercises.md, or others in their place."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells or own_cells(), metadata={"kernelspec": kernel})
    (folder / "keys").mkdir(parents=True, exist_ok=True)
    key = key or blocks("exercises.md", "python")[-1]
    (folder / "keys" / "notebook_21.py").write_text(key, encoding="utf-8")
    nbformat.write(notebook, folder / OWN)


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


def change_the_split(folder):
    """Make Exercise 00.1 ask about 80 : 20. The answer goes from 0.84 to 0.64."""
    replace(folder / FIRST, ("70 : 30", "80 : 20"), ("[0.3, 0.7]", "[0.2, 0.8]"))


def change_its_key(folder):
    replace(folder / "keys" / "notebook_00.py", ("subs(w, 0.7)", "subs(w, 0.8)"))


def write_from_the_series(folder, notebook=FIRST, series=ROOT / "notebooks"):
    """A notebook and its key, as in the series."""
    (folder / "keys").mkdir(parents=True, exist_ok=True)
    for name in (notebook, f"keys/notebook_{notebook[:2]}.py"):
        (folder / name).write_bytes((series / name).read_bytes())


def checking_cell(path, exercise):
    """The code with which a student's notebook checks this exercise."""
    cells = [cell for cell in read(path).cells if cell.cell_type == "code"]
    *_, source = [cell.source for cell in cells if exercise in cell.source]
    return source[source.index("lof.check(") :].partition("### BEGIN HIDDEN")[0]


def files_in(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return sorted(path.relative_to(folder).as_posix() for path in paths)
