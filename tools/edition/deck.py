"""Turn the lecture into a reveal.js deck with Sphinx.

The deck is staged as a part of the site, so that the two share MathJax and the script
that moves the sliders.
"""

import shutil
import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode as Cell
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import build_main

from . import frames
from .controls import live_figure
from .slide_cells import slides, staged

SETTINGS = Path(__file__).resolve().parents[2] / "docs" / "deck"
# What the deck loads, out of all that Sphinx and its extensions write.
NEEDED = [
    "lecture/index.html",
    "_images/*",
    "_static/deck.*",
    "_static/mystnb.*.css",
    "_static/sliders.js",
    "_static/revealjs/LICENSE",
    "_static/revealjs/dist/reveal.css",
    "_static/revealjs/dist/reveal.js",
    "_static/revealjs/dist/theme/white-contrast.css",
    "_static/revealjs/dist/theme/fonts/source-sans-pro/LICENSE",
    "_static/revealjs/dist/theme/fonts/source-sans-pro/*.css",
    "_static/revealjs/dist/theme/fonts/source-sans-pro/*.woff",
    "_static/revealjs/plugin/notes/notes.js",
]
# The site has these already, unless the deck is built alone.
MATHJAX = [
    "_static/mathjax/tex-chtml.js",
    "_static/mathjax/input/tex/extensions/*",
    "_static/mathjax/output/chtml/fonts/woff-v2/*",
]


def frame_folders(lecture: Path, cache: Path) -> list[Path]:
    """Where the frames of each of the lecture's sliders are kept."""
    count = len(frames.slider_codes(lecture))
    return [cache / f"{lecture.stem}-{number}" for number in range(count)]


def make_slider_live(cells: list[Cell], place: int, folder: Path) -> None:
    """Put the live figure in the slider's place, and take its static stand-in away."""
    manifest = frames.read_manifest(folder)
    if cells[place - 1].source.endswith(f"\n{manifest['function']}()"):
        cells[place - 1].outputs = []
    alt = cells[place].metadata.get("alt", "")
    html = live_figure(manifest, f"../frames/{folder.name}/", alt)
    cells[place] = new_markdown_cell(html, metadata=cells[place].metadata)


def page(lecture: Path, cache: Path) -> nbformat.NotebookNode:
    """The lecture as Sphinx gets it."""
    notebook = nbformat.read(lecture, as_version=4)
    cells = notebook.cells
    places = [place for place, cell in enumerate(cells) if frames.is_slider(cell)]
    for place, folder in zip(places, frame_folders(lecture, cache)):
        make_slider_live(cells, place, folder)
    for cell in cells:
        if "alt" in cell.metadata:
            cell.metadata["mystnb"] = {"image": {"alt": cell.metadata.alt}}
    notebook.cells = [cell for slide in slides(cells) for cell in staged(slide)]
    return notebook


def build(site: Path, lecture: Path, cache: Path) -> int:
    """Add the deck to the site, and return Sphinx's exit status."""
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "built")
        (source / "lecture").mkdir(parents=True)
        nbformat.write(page(lecture, cache), source / "lecture" / "index.ipynb")
        options = ["--builder", "revealjs", "--fail-on-warning", "--quiet"]
        options += ["--conf-dir", str(SETTINGS)]
        status = build_main([*options, str(source), str(built)])
        has_mathjax = (site / MATHJAX[0]).exists()
        patterns = NEEDED if has_mathjax else NEEDED + MATHJAX
        for path in [path for pattern in patterns for path in built.glob(pattern)]:
            target = site / path.relative_to(built)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, target)

    for folder in frame_folders(lecture, cache):
        target = site / "frames" / folder.name
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(folder, target, ignore=shutil.ignore_patterns(frames.MANIFEST))
    return status
