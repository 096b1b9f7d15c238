"""Print the built deck in a browser, and look for each slide in the PDF."""

import io
import re
import unicodedata
from pathlib import Path

from nbformat import NotebookNode as Cell
from playwright.sync_api import Page
from pypdf import PageObject, PdfReader

PATIENCE = 90_000  # In milliseconds: enough for a machine that is busy with other work.
FORMULA = re.compile(r"\$.*?\$")


def printed(page: Page, index: Path) -> bytes:
    """The deck as a PDF, once its pages, formulas, fonts and figures are all there."""
    page.set_default_timeout(PATIENCE)
    page.goto(f"{index.as_uri()}?print-pdf")
    page.wait_for_function("window.Reveal?.isReady() && window.MathJax?.startup")
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
    page.locator(".pdf-page").last.wait_for()
    page.wait_for_function("[...document.images].every(image => image.complete)")
    return page.pdf(prefer_css_page_size=True, print_background=True)


def letters(text: str) -> str:
    """The text without what printing changes: ligatures, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text)))


def is_on(page: PageObject, slide: list[Cell]) -> bool:
    """Whether the page has the slide's heading, and a picture for each figure."""
    heading = slide[0].source.splitlines()[0]
    text = letters(page.extract_text())
    has_heading = all(letters(words) in text for words in FORMULA.split(heading))
    figures = sum("drawing" in cell.metadata.get("tags", []) for cell in slide)
    return has_heading and len(page.images) >= figures


def faults(pdf: bytes, slides: list[list[Cell]]) -> list[str]:
    pages = PdfReader(io.BytesIO(pdf)).pages
    if len(pages) != len(slides):
        return [f"there are {len(slides)} slides, but the pages number {len(pages)}"]
    return [
        f"page {number} lacks the heading or a figure of its slide"
        for number, (page, slide) in enumerate(zip(pages, slides), 1)
        if not is_on(page, slide)
    ]
