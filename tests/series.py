"""What the tests share: the notebooks, the releases, the manual and outside data."""

import io
import os
import re
import subprocess
import zipfile
from pathlib import Path

import nbformat
import pytest

from lofnb._course import series

ROOT = Path(__file__).parents[1]
NOTEBOOKS = [ROOT / "notebooks" / name for name in series.SERIES]
LECTURE = ROOT / "notebooks" / series.LECTURE
MAKEFILE = (ROOT / "Makefile").read_text(encoding="utf-8")
RELEASES = re.search(r"^RELEASES = (.*)", MAKEFILE, re.MULTILINE)[1].split()
DATA = Path(os.environ.get("LOFNB_NIST_DATA", ROOT.parent / "shared" / "data"))
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the outside data are absent: see docs/development.md"
)


def read(path):
    return nbformat.read(path, as_version=nbformat.NO_CONVERT)


def unpack(release, folder):
    """Put an earlier release's package and notebooks into the folder."""
    command = ["git", "archive", "--format=zip", release, "lofnb", "notebooks"]
    try:
        done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"git cannot give the release {release}: this copy has no history")
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder)


def exercises_of(folder):
    """The names, such as "04.1", of the exercises that the folder's keys answer."""
    return [
        f"{key.stem[-2:]}.{number}"
        for key in sorted(folder.glob("keys/notebook_*.py"))
        for number in re.findall(r"^def exercise_(\d+)", key.read_text("utf-8"), re.M)
    ]


def blocks(page, language):
    """The fenced examples on a page of docs/, so that tests run what a user reads."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def block(page, words):
    """The page's one block of shell commands that has these words."""
    [found] = [text for text in blocks(page, "sh") if words in text]
    return found


def readme_example():
    """The code, and the lines that its comments say it prints."""
    example = "".join(blocks("../README.md", "python"))
    return example, re.findall(r"^print\(.*\)  # (.*)", example, re.MULTILINE)


def tags(cell):
    return cell.metadata.get("tags", [])


def code(path):
    return [cell for cell in read(path).cells if cell.cell_type == "code"]
