"""`make browser`: the manual's command for printing the deck, read back by Poppler."""

import io
import os
import re
import subprocess

import pytest
from series import LECTURE, ROOT, block, read, tags

from tools.edition import slide_cells

# The tests share one file, so one process runs them all.
pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("pdf")]

PDF = ROOT / "build" / "lecture.pdf"
SLIDES = slide_cells.slides(read(LECTURE).cells)
COMMAND = block("lecture-deck.md", "pdf")


def run(**variables):
    return subprocess.run(
        ["bash", "-ec", COMMAND],
        cwd=ROOT,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )


def poppler(*command):
    return subprocess.check_output(command, encoding="utf-8")


@pytest.fixture(scope="module")
def pdf():
    PDF.unlink(missing_ok=True)
    done = run()
    assert done.returncode == 0, done.stdout + done.stderr
    return PDF.read_bytes()


def test_each_slide_has_its_page_with_its_heading_and_figure(pdf):
    assert re.search(r"Page size: +960 x 540", poppler("pdfinfo", PDF))
    pages = poppler("pdftotext", PDF, "-").split("\f")[:-1]
    images = re.findall(
        r"^ *(\d+) +\d+ image", poppler("pdfimages", "-list", PDF), re.M
    )
    assert len(pages) == len(SLIDES)
    for number, (page, slide) in enumerate(zip(pages, SLIDES), 1):
        heading = re.sub(r"\$.*?\$", " ", slide[0].source.splitlines()[0])
        assert all(word in page for word in re.findall(r"[a-z]+", heading)), number
        assert "\\" not in page and "$" not in page  # The formulas were typeset.
        drawn = [cell for cell in slide if "drawing" in tags(cell)]
        assert images.count(str(number)) == len(drawn)


def test_a_missing_or_blank_page_or_a_lost_figure_is_found(pdf):
    from pypdf import PdfWriter

    from tools.edition.deck_pdf import faults

    def faults_after(damage):
        writer, damaged = PdfWriter(clone_from=io.BytesIO(pdf)), io.BytesIO()
        damage(writer)
        writer.write(damaged)
        return faults(damaged.getvalue(), SLIDES)

    def blank_the_third(writer):
        writer.remove_page(2)
        writer.insert_blank_page(960, 540, index=2)

    assert faults_after(lambda writer: None) == []
    [missing] = faults_after(lambda writer: writer.remove_page(2))
    assert f"the pages number {len(SLIDES) - 1}" in missing
    [blank] = faults_after(blank_the_third)
    assert blank.startswith("page 3 ")
    assert faults_after(lambda writer: writer.remove_images())


def test_without_a_browser_it_fails_and_keeps_the_last_file(pdf, tmp_path):
    done = run(LOFNB_CHROMIUM=str(tmp_path / "no-such-browser"))
    assert done.returncode != 0 and "set LOFNB_CHROMIUM" in done.stderr
    assert PDF.read_bytes() == pdf
