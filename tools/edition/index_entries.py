"""Put the paper's theorems, examples and table into Sphinx's index.

Sphinx's search drops the numbers from a query, so to it all theorems look alike. But
it compares the whole query with each main entry of the index, and puts a match first.
"""

import re

from nbformat import NotebookNode as Cell

# Under the number of the notebook that teaches them.
TAUGHT_IN = {
    "01": ["Definition 2.1"],
    "02": ["Theorem 2.2", "Corollary 2.3"],
    "03": ["Theorem 3.1"],
    "04": ["Theorem 3.2", "Example 3.3", "Example 3.4"],
    "05": ["Table 1"],
    "07": ["Theorem A.1", "Lemma A.2"],
}
# A heading, the notebook's title, or a quoted statement in bold.
_OPENING = r"^(?:#+ (?:\d\d · )?|> \*\*)"


def _add_entry(cells: list[Cell], name: str) -> bool:
    """Enter the first line that opens with the name, and say whether there is one."""
    for cell in cells:
        found = re.search(_OPENING + re.escape(name), cell.source, re.MULTILINE)
        if found and cell.cell_type == "markdown":
            before, after = cell.source[: found.start()], cell.source[found.start() :]
            cell.source = f"{before}```{{index}} ! {name}\n```\n\n{after}"
            return True
    return False


def add_index_entries(cells: list[Cell], file_name: str) -> None:
    for name in TAUGHT_IN.get(file_name[:2], []):
        if not _add_entry(cells, name):
            raise ValueError(
                f"in {file_name}, a heading or a quoted statement in bold must open "
                f"with {name!r}, so that the search can lead there"
            )
