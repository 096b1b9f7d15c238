"""The stored notebooks are fit for nbval, for GitHub and for a course."""

import ast
import re
from itertools import pairwise

import nbformat
import pytest
from series import LECTURE, NOTEBOOKS, ROOT, code, read, tags

from lofnb._course.series import SERIES

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

COLUMNS = 88
TAGS = {
    "markdown": {"hint", "slider", "solution"},
    "code": {
        "drawing",
        "nbval-ignore-output",
        "parameters",
        "slider",
        "solution",
        "starter",
    },
}
FORMATS = {"text/plain", "text/markdown", "text/latex", "image/png"}
EXERCISE = re.compile(r"^\*\*(\d+)\. \((?:Pencil|Code)[^)]*\)\*\*", re.MULTILINE)
HINT = re.compile(r"<details><summary>Hint</summary>\n\n.+\n\n</details>", re.DOTALL)
SAVED_OVER = """\
It seems that Jupyter has saved over notebooks/{name}.
To keep your work, copy that file to my-notebooks/ under a new name.
Then undo the change: git restore notebooks/{name}
`make lab` opens my-notebooks/, where saving does no harm.
If you mean to change the series itself, run `make refresh` instead."""


def each_notebook_with(tag):
    paths = [p for p in NOTEBOOKS if any(tag in tags(cell) for cell in read(p).cells)]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def remedy(path):
    return SAVED_OVER.format(name=path.name)


def prose(path):
    cells = read(path).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def figures_in(cell):
    return [output for output in cell.outputs if "image/png" in output.get("data", {})]


def role(cell):
    """The cell's part in an exercise."""
    for tag in ("solution", "starter", "hint"):
        if tag in tags(cell):
            return tag
    return "question" if EXERCISE.search(cell.source) else "text"


def test_the_series_is_complete_and_mapped():
    numbers = {path.name[:3] for path in ROOT.glob("notebooks/[0-9][0-9]_*.ipynb")}
    assert numbers == {name[:3] for name in SERIES}  # A reader's copies do not count.
    assert [name[:3] for name in SERIES] == [f"{i:02}_" for i in range(len(SERIES))]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    guide = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    for name in SERIES[1:]:
        assert name in readme
        assert name in guide
        assert name in prose(NOTEBOOKS[0])


@each_notebook
def test_every_tag_is_known(path):
    for cell in read(path).cells:
        assert set(tags(cell)) <= TAGS[cell.cell_type], cell.source


@each_notebook
def test_nbval_compares_every_cell_but_the_sliders(path):
    cells = code(path)
    counts = [cell.execution_count for cell in cells]
    assert counts == list(range(1, len(cells) + 1)), remedy(path)
    for cell in cells:
        is_slider = "interact(" in cell.source
        assert ("slider" in tags(cell)) == is_slider
        assert ("nbval-ignore-output" in tags(cell)) == is_slider
        assert "NBVAL" not in cell.source


@each_notebook_with("slider")
def test_a_slider_follows_its_static_figure_and_its_introduction(path):
    cells = read(path).cells
    introduction, slider = [i for i, cell in enumerate(cells) if "slider" in tags(cell)]
    assert slider == introduction + 1
    assert cells[introduction].cell_type == "markdown"
    earlier = [cell for cell in cells[:slider] if cell.cell_type == "code"]
    assert figures_in(earlier[-1])


@each_notebook
def test_the_top_and_each_slider_say_to_run_the_notebook(path):
    cells = [cell for cell in read(path).cells if cell.cell_type == "markdown"]
    for cell in [cells[0], *(cell for cell in cells if "slider" in tags(cell))]:
        assert "\n> **Run the notebook" in cell.source


@pytest.mark.parametrize("path", [*NOTEBOOKS, LECTURE], ids=lambda path: path.stem)
def test_no_letter_follows_a_formula(path):
    # Editors that use KaTeX would leave the formula raw.
    formulas = re.findall(r"(\$\$.*?\$\$|\$.*?\$)(\w?)", prose(path), re.DOTALL)
    assert formulas
    assert not [formula for formula, letter in formulas if letter]


@pytest.mark.parametrize("path", [*NOTEBOOKS, LECTURE], ids=lambda path: path.stem)
def test_it_has_not_been_saved_over(path):
    # Jupyter adds the version of Python, which `make refresh` leaves out.
    if "version" in read(path).metadata.language_info:
        pytest.fail(remedy(path), pytrace=False)


@each_notebook
def test_it_opens_anywhere(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert "widgets" not in notebook.metadata, remedy(path)
    for cell in code(path):
        for output in cell.outputs:
            assert output.output_type != "error"
            assert output.get("name") != "stderr"
            data = output.get("data", {})
            assert set(data) <= FORMATS, remedy(path)
            text = output.get("text") or data.get("text/plain", "")
            assert not re.search(r"-0\.0+\b|\bnan\b", text)


@each_notebook
def test_code_fits_the_page(path):
    for cell in code(path):
        for line in cell.source.splitlines():
            assert len(line) <= COLUMNS, line


@each_notebook
def test_formulas_use_nothing_that_github_refuses(path):
    for cell in read(path).cells:
        shown = cell.source + str(cell.get("outputs", ""))
        assert not re.search(r"\\(operatorname|newcommand|def)\b", shown), cell.source


@each_notebook
def test_differentials_are_upright(path):
    # An italic d is the sensitivity function.
    italic = r"\\,\s*d(?:\\xi|\\tilde|\\lambda|\\mu|\\theta|[stux])\b"
    assert not re.findall(italic, prose(path))


@each_notebook
def test_every_figure_has_a_cell_and_a_sentence_of_its_own(path):
    sentences = []
    for cell in code(path):
        assert len(figures_in(cell)) <= 1, cell.source
        if not figures_in(cell) and "slider" not in tags(cell):
            assert "alt" not in cell.metadata, cell.source
            continue
        sentence = cell.metadata.get("alt", "")
        assert sentence.strip(), cell.source
        assert not re.search(r"[$\\]", sentence), sentence
        sentences.append(sentence)
    assert len(set(sentences)) == len(sentences)


@each_notebook
def test_the_cells_that_draw_do_nothing_else(path):
    for cell in code(path):
        if figures_in(cell):
            # Notebook 12 keeps each part in one cell, so that nothing stale is left.
            assert {"drawing", "parameters"} & set(tags(cell)), cell.source
        if "drawing" in tags(cell):
            assert cell.outputs == figures_in(cell), cell.source
            nodes = ast.walk(ast.parse(cell.source))
            assert not any(isinstance(node, ast.Assert) for node in nodes), cell.source


@each_notebook
def test_links_lead_to_the_neighbours_and_to_files_that_exist(path):
    place = SERIES.index(path.name)
    neighbours = [SERIES[i] for i in (place - 1, place + 1) if 0 <= i < len(SERIES)]
    assert re.findall(r"\]\((.*?)\)", read(path).cells[-1].source) == neighbours
    assert set(re.findall(r"\]\((\w+\.ipynb)", prose(path))) <= set(SERIES)
    assert "](../" not in prose(path)  # A handed-out copy has nothing above it.


@each_notebook
def test_exercises_run_from_question_to_hint_to_starter_to_solution(path):
    roles = "".join(f"{role(cell)} " for cell in read(path).cells)
    exercise = "question (hint )?(starter )?(solution )+"
    assert re.fullmatch(f"(text |{exercise})+", roles), roles

    numbers = [int(number) for number in EXERCISE.findall(prose(path))]
    assert numbers == list(range(1, len(numbers) + 1))


@each_notebook_with("starter")
def test_a_check_belongs_to_the_exercise_above_it(path):
    number = None
    for cell in read(path).cells:
        if role(cell) == "question":
            number = EXERCISE.search(cell.source)[1]
        if role(cell) in ("starter", "solution"):
            checked = re.findall(r'lof\.check\(\s*"(.*?)"', cell.source)
            assert set(checked) <= {f"{path.name[:2]}.{number}"}


@each_notebook_with("hint")
def test_hints_are_folded(path):
    for cell in read(path).cells:
        if role(cell) == "hint":
            assert HINT.fullmatch(cell.source), cell.source


@each_notebook_with("solution")
def test_solutions_are_labelled_and_folded(path):
    for before, cell in pairwise(read(path).cells):
        if role(cell) != "solution":
            continue
        label = "Solution, continued" if role(before) == "solution" else "Solution"
        if cell.cell_type == "code":
            assert cell.source.startswith(f"# {label}\n"), cell.source
            assert cell.metadata.get("jupyter", {}).get("source_hidden"), remedy(path)
            assert cell.metadata.get("collapsed"), remedy(path)
        else:
            opening = f"<details><summary>{label}</summary>\n\n"
            assert cell.source.startswith(opening), cell.source
            assert cell.source.endswith("\n\n</details>"), cell.source


def names(cell, context):
    nodes = ast.walk(ast.parse(cell.source))
    variables = [node for node in nodes if isinstance(node, ast.Name)]
    return {node.id for node in variables if isinstance(node.ctx, context)}


def defined_in(cell):
    defined = names(cell, ast.Store)
    for node in ast.walk(ast.parse(cell.source)):
        if isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.arg):
            defined.add(node.arg)
        elif isinstance(node, ast.alias):
            defined.add(node.asname or node.name)
    return defined


@each_notebook
def test_the_student_copy_needs_nothing_from_a_solution(path):
    in_solutions = set()
    in_the_copy = set()
    for cell in code(path):
        if role(cell) == "solution":
            in_solutions |= defined_in(cell)
        else:
            in_the_copy |= defined_in(cell)
            missing = in_solutions - in_the_copy
            assert not names(cell, ast.Load) & missing, cell.source


def test_the_reading_notes_are_in_place():
    least = {"01": 2, "03": 2, "04": 2, "06": 1, "07": 1, "08": 1}
    for path in NOTEBOOKS:
        assert prose(path).count("> **Reading note:") >= least.get(path.name[:2], 0)
