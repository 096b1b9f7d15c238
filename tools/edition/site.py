"""Stage the pages, run Sphinx on them, and add the frames, downloads and wheel.

The pages are staged in the repository's own layout, so that their links keep working.
"""

import shutil
import tempfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

from . import downloads, frames, pages, wheel

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"

# Notebooks up to this number teach the paper. The others are optional.
LAST_OF_THE_PAPER = 8
# The deck is built after the site. A stand-in gives the pages something to link to.
DECK = "lecture/index"
LOOK_UP = "Look-up pages"
# The side bar below the notebooks. A page that is not named joins the look-up pages.
SIDE_BAR = {
    "For teachers": [
        "docs/teaching",
        "docs/lecture-deck",
        DECK,
        "docs/exercises",
        "docs/marking",
    ],
    LOOK_UP: [
        "docs/check-your-answers",
        "docs/symbols",
        "docs/glossary",
        "docs/references",
        "README",
        "docs/figures-and-tables",
        "docs/plans",
        "docs/run-sheet",
        "docs/tests-of-fit",
        "docs/reference",
    ],
    "Behind the series": [
        "docs/numerics",
        "docs/benchmark",
        "docs/development",
        "docs/web-edition",
    ],
}
# The theme and MathJax bring these, and no page of ours asks for them.
UNUSED = [
    "**/*.map",
    "locales/*/*/*.?o",
    "mathjax/mml-*.js",
    "mathjax/tex-*-*.js",
    "mathjax/tex-svg.js",
    "mathjax/input/asciimath.js",
    "mathjax/input/mml/extensions/*",
    "mathjax/input/tex/extensions/all-packages.js",
    # Parts that are also inside tex-chtml.js, which the pages load.
    "mathjax/core.js",
    "mathjax/node-main.js",
    "mathjax/input/tex*.js",
    "mathjax/ui/menu.js",
    # Speech in languages other than English.
    *(
        f"mathjax/sre/mathmaps/{code}.json"
        for code in ["ca", "da", "de", "es", "fr", "hi", "it", "nb", "nn", "sv"]
    ),
]


def toctree(caption: str, names: list[str]) -> str:
    entries = "\n".join(names)
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def front_page(notebooks: list[Path]) -> str:
    """docs/web/front.md, with the lists of notebooks and the side bar filled in."""
    text = (DOCS / "web" / "front.md").read_text(encoding="utf-8")
    paper = [path for path in notebooks if int(path.name[:2]) <= LAST_OF_THE_PAPER]
    optional = [path for path in notebooks if path not in paper]
    parts = {"The paper": paper, "Optional: beyond the paper": optional}
    for caption, part in parts.items():
        entries = "\n".join(pages.contents_entry(path) for path in part)
        text = text.replace(f"<!-- {caption} -->", entries)
        text += toctree(caption, [f"notebooks/{path.stem}" for path in part])

    documents = [*DOCS.glob("*.md"), *DOCS.glob("*.rst")]
    present = {f"docs/{path.stem}" for path in documents}
    unnamed = sorted(present.difference(*SIDE_BAR.values()))
    for caption, names in SIDE_BAR.items():
        text += toctree(caption, names + unnamed if caption == LOOK_UP else names)
    return text


def stage(source: Path, notebooks: list[Path], cache: Path) -> None:
    (source / "notebooks").mkdir(parents=True)
    for path in notebooks:
        page = pages.page(path, frames.read_manifest(cache / path.stem))
        nbformat.write(page, source / "notebooks" / path.name)

    settings = shutil.ignore_patterns("conf.py", "web", "deck", "__pycache__")
    shutil.copytree(DOCS, source / "docs", ignore=settings)
    (source / "index.md").write_text(front_page(notebooks), encoding="utf-8")

    stand_in = source / f"{DECK}.md"
    stand_in.parent.mkdir()
    stand_in.write_text("# Open the slides\n", encoding="utf-8")

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    _, below_title = readme.split("\n", 1)
    readme = f"# Install and run\n{below_title}"
    (source / "README.md").write_text(readme, encoding="utf-8")


def add_wheel(source: Path, site: Path) -> None:
    page = source / wheel.PAGE
    text = wheel.offered(page.read_text(encoding="utf-8"), wheel.build(ROOT, site))
    page.write_text(text, encoding="utf-8")


def finish(site: Path, notebooks: list[Path], cache: Path) -> None:
    for path in notebooks:
        downloads.offer(path, site / "notebooks")
        if (cache / path.stem).is_dir():
            shutil.copytree(
                cache / path.stem,
                site / "frames" / path.stem,
                ignore=shutil.ignore_patterns(frames.MANIFEST),
            )
    for pattern in UNUSED:
        for path in (site / "_static").glob(pattern):
            path.unlink()


def build(site: Path, notebooks: list[Path], cache: Path) -> int:
    """Build the site from the frames in `cache`, and return Sphinx's exit status."""
    shutil.rmtree(site, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        stage(source, notebooks, cache)
        add_wheel(source, site)
        options = ["--fail-on-warning", "--quiet", "--conf-dir", str(DOCS)]
        options += ["--doctree-dir", str(Path(scratch, "trees"))]
        status = build_main([*options, str(source), str(site)])
    if (site / "index.html").exists():
        finish(site, notebooks, cache)
    return status
