"""Print the lecture's deck to build/lecture.pdf, one slide to a page.

The file is written only after it has been read back and every slide found in it.
"""

import sys
import tempfile
from pathlib import Path

import nbformat
from book import LECTURE, ROOT, draw_sliders
from edition import deck, slide_cells
from edition.chromium import NoBrowser, chromium
from edition.deck_pdf import faults, printed

PDF = ROOT / "build" / "lecture.pdf"
# Only each slider's starting frame is printed, and the coarse grid has it.
FRAMES = ROOT / "build" / "frames" / "coarse"


def main() -> str | None:
    """What went wrong, if anything did."""
    draw_sliders([], FRAMES, budget=1)
    with tempfile.TemporaryDirectory() as site:
        if deck.build(Path(site), LECTURE, FRAMES):
            return "the deck could not be built"
        try:
            with chromium() as browser:
                pdf = printed(browser.new_page(), Path(site, "lecture", "index.html"))
        except NoBrowser as error:
            return str(error)

    slides = slide_cells.slides(nbformat.read(LECTURE, as_version=4).cells)
    if found := faults(pdf, slides):
        return f"{PDF.relative_to(ROOT)} was not written: " + "; ".join(found)
    PDF.write_bytes(pdf)
    print(f"Wrote {len(slides)} slides to {PDF.relative_to(ROOT)}")
    return None


if __name__ == "__main__":
    sys.exit(main())
