"""What is done to a notebook's text on its way to a page, which needs no browser."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from series import NOTEBOOKS

from tools.edition import pages
from tools.edition.index_entries import add_index_entries

NOTE = "> **Run the notebook first.** It only\n> looks run."


def test_a_page_loses_the_notes_on_running_and_nothing_else(tmp_path):
    text = f"# Title\n\n{NOTE}\n\n> **A theorem.**\n\nRun the notebook.\n\n{NOTE}"
    path = tmp_path / "toy.ipynb"
    cells = [new_markdown_cell(text), new_markdown_cell("Next")]
    nbformat.write(new_notebook(cells=cells), path)
    kept = pages.page(path, {}).cells[0].source.strip()
    assert kept == "# Title\n\n> **A theorem.**\n\nRun the notebook."


def test_the_index_leads_to_the_statement_and_not_to_a_mention():
    mentions = [
        new_markdown_cell("## Towards Theorem 3.1\n\n**Theorem 3.1** comes next."),
        new_code_cell("# Theorem 3.1"),
    ]
    with pytest.raises(ValueError, match="must open with 'Theorem 3.1'"):
        add_index_entries(mentions, NOTEBOOKS[3].name)

    statement = new_markdown_cell("So:\n\n> **Theorem 3.1** It holds.")
    add_index_entries([*mentions, statement], NOTEBOOKS[3].name)
    entry = "```{index} ! Theorem 3.1\n```"
    assert statement.source == f"So:\n\n{entry}\n\n> **Theorem 3.1** It holds."
