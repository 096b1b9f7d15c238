"""`make browser`: pages are printed to PDF, and read back with Poppler's tools."""

import re
import subprocess
import unicodedata

import pytest
from inspection import DESKTOP, PHONE, page_name, plant, settle, visit
from series import NOTEBOOKS, ROOT

pytestmark = pytest.mark.browser

# Each is about half as wide again as the paper, and ends in a word of its own.
TOO_WIDE = rf"""
<div class="math">\[{"x + " * 36} \texttt{{displayed}}\]</div>
<ul><li><span class="math">\({"x + " * 36} \texttt{{inline}}\)</span></li></ul>
<div class="pst-scrollable-table-container"><table class="table">
<tr>{"<td>1234.5678</td>" * 12}<td>tabled</td></tr></table></div>
<div class="cell"><div class="cell_input"><div class="highlight">
<pre>{"x + " * 32}typed</pre></div></div>
<div class="cell_output"><div class="highlight">
<pre>{"x + " * 32}printed</pre></div></div></div>
"""
WORD = re.compile(r'yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.+?)</word>')
RIGHT_EDGE = 596 - 39  # Of the text on A4, in points.


def poppler(program, page, *options, paper="A4"):
    """What the program says about the printed page."""
    pdf = page.pdf(format=paper)
    return subprocess.check_output([program, *options], input=pdf)


def words(page, paper="A4"):
    """For each word on the paper, its height and its right end, in points."""
    text = poppler("pdftotext", page, "-bbox", "-", "-", paper=paper).decode("utf-8")
    return {
        word: (float(bottom) - float(top), float(right))
        for top, right, bottom, word in WORD.findall(text)
    }


def test_every_figure_is_printed_though_the_reader_never_scrolled_to_it(page, site):
    visit(page, site + page_name(NOTEBOOKS[4]))
    page.context.set_offline(True)  # A printer need not wait for a late figure.
    listing = poppler("pdfimages", page, "-list", "-").decode()
    printed = re.findall(r" image +(\d+) +(\d+)", listing)
    shown = page.locator("article img:visible").evaluate_all(
        "all => all.map(img => [`${img.naturalWidth}`, `${img.naturalHeight}`])"
    )
    assert page.locator(".live img").count() == 1
    assert printed == [tuple(size) for size in shown]


def test_dark_mode_prints_as_light_mode_does_and_then_returns(page, site):
    visit(page, site + page_name(NOTEBOOKS[3]))
    light = poppler("pdftoppm", page, "-r", "30", "-")
    page.emulate_media(color_scheme="dark")
    settle(page)
    is_the_same = poppler("pdftoppm", page, "-r", "30", "-") == light
    assert is_the_same
    settle(page)
    assert page.evaluate("inspection.groundLightness()") < 0.2


@pytest.mark.parametrize("window", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_what_is_too_wide_shrinks_and_nothing_else_does(page, site, window):
    page.set_viewport_size(window)
    visit(page, site + plant(page, site, "<p>ordinary</p>"))
    plain = words(page)
    visit(page, site + plant(page, site, f"<p>ordinary</p>{TOO_WIDE}"))
    found = words(page)
    for word in ["displayed", "inline", "tabled", "typed", "printed"]:
        assert found[word][1] <= RIGHT_EDGE, word
    # Left to itself, Chromium would shrink the whole page.
    assert found["ordinary"] == pytest.approx(plain["ordinary"], abs=0.01)


def test_only_open_folds_are_printed(page, site):
    visit(page, site + page_name(NOTEBOOKS[4]))
    assert "Solution" not in words(page)
    solution = page.locator("details.solution").first
    solution.evaluate("fold => fold.append('unfolded')")
    solution.locator("summary").first.click()
    assert {"Solution", "unfolded"} <= set(words(page))


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_symbols_fit_one_side_of_a_sheet(page, site, paper):
    visit(page, f"{site}docs/symbols.html")
    assert re.search(rb"Pages: +1\n", poppler("pdfinfo", page, "-", paper=paper))

    found = words(page, paper)
    source = (ROOT / "docs" / "symbols.md").read_text(encoding="utf-8")
    prose = re.sub(r"\$.+?\$|\]\(.+?\)|&nbsp;", " ", source)
    on_paper = unicodedata.normalize("NFKC", " ".join(found))  # It has ligatures.
    assert [
        word for word in re.findall("[a-z]{4,}", prose) if word not in on_paper
    ] == []
    assert found["regressors"][0] >= 8
