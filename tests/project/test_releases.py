"""Which of the earlier releases' notebooks count as one program."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.releases import program


def notebook(prose, *code):
    cells = [new_markdown_cell(prose), *map(new_code_cell, code)]
    return nbformat.writes(new_notebook(cells=cells))


@pytest.mark.parametrize(
    "other, is_the_same",
    [
        (notebook("Other words", "r = 0.5", "print('r')"), True),
        (notebook("Words", 'r=0.5  # A half.\nprint("r")'), True),
        (notebook("Words", "r = 0.4", "print('r')"), False),
        (notebook("Words", "print('r')", "r = 0.5"), False),
    ],
    ids=["prose", "layout", "a number", "order"],
)
def test_only_the_code_makes_a_program(other, is_the_same):
    first = notebook("Words", "r = 0.5", "print('r')")
    assert (program(other) == program(first)) == is_the_same
