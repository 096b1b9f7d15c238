"""A notebook's two downloads: the file as it is, and its student copy."""

import json
import shutil
from pathlib import Path

from lofnb._course.copying.student_copy import for_students


def script(copies: dict[str, str]) -> str:
    """The script that hands these texts to docs/web/static/download.js.

    The copies share nearly all their lines, the figures among them. So each line is
    stored once, and a copy is a list of line numbers.
    """
    numbers: dict[str, int] = {}
    recipes = {
        copy: [numbers.setdefault(line, len(numbers)) for line in text.split("\n")]
        for copy, text in copies.items()
    }
    notebook = {"lines": list(numbers), "copies": recipes}
    return f"saveNotebook({json.dumps(notebook)});\n"


def offer(notebook: Path, folder: Path) -> None:
    shutil.copy(notebook, folder)
    text = notebook.read_bytes().decode("utf-8")
    copies = {"solved": text, "student": for_students(text)}
    path = folder / f"{notebook.name}.js"
    path.write_text(script(copies), encoding="ascii")
