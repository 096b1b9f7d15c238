"""`make browser`: every page of the web edition, in Chromium."""

import pytest
from inspection import (
    PAGES,
    SITE,
    axe_faults,
    faults,
    load_axe,
    page_name,
    plant,
    visit,
)
from series import NOTEBOOKS

pytestmark = pytest.mark.browser

LARGEST_SITE = 45e6  # In bytes, with the lecture's deck.
DECK = "lecture/index.html"  # It has its own checks, in test_deck.py.
LONG = "x + " * 60
# Each of these escapes the site's own remedies.
PLANTED = rf"""
<p>$x$ <span class="math">\(\frac{{1}}\)</span>
<span class="math">\(\nosuchcommand\)</span>
<a href="gone.html">a</a> <a href="#gone">b</a></p>
<a href="#main-content"><img src="gone.png" alt="gone.png"></a>
<script>throw new Error("planted")</script>
<div class="cell_input"><pre style="white-space: pre-wrap">{LONG}</pre></div>
<pre style="overflow: hidden; white-space: pre">{LONG}</pre>
<div style="overflow: hidden"><div class="math" style="min-width: 500px">
\[{"x + " * 11} y\]</div></div>
<p style="font-size: 6px"><span class="math">\(z\)</span></p>
<div style="overflow: auto"><table style="width: 500px">
<tr><td style="width: 450px">near</td><td>far</td></tr></table></div>
<p class="scrolls">It all fits.</p>
<div style="position: absolute; left: 0; width: 500px">wide</div>
<p style="color: #222">Lost on a dark ground.</p>
<p style="color: #eee">Lost on a light ground.</p>
"""


def test_the_list_of_pages_is_complete():
    built = {
        path.relative_to(SITE).as_posix()
        for path in SITE.rglob("*.html")
        if "_static" not in path.parts
    }
    assert built == {*PAGES, DECK}


def test_the_site_is_small():
    files = [path for path in SITE.rglob("*") if path.is_file()]
    assert sum(path.stat().st_size for path in files) < LARGEST_SITE


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, name):
    found = faults(page, site, name)
    assert not found, "\n".join(found)


def test_planted_faults_are_found(page, site):
    found = faults(page, site, plant(page, site, PLANTED))
    assert {fault.split(":")[0] for fault in found} >= {
        "raw markup",
        "bad formula",
        "broken link",
        "missing",
        "script error",
        "no description",
        "cannot be enlarged",
        "code wraps",
        "text cut off",
        "formula cut off",
        "formula too small",
        "table cut off",
        "needless cue",
        "page too wide",
        "on paper, text cut off",
        "axe color-contrast, light",
        "axe color-contrast, dark",
        "axe scrollable-region-focusable, phone",
    }
    assert sum(fault.startswith("broken link") for fault in found) == 2
    assert any("nosuchcommand" in fault for fault in found)
    assert any("Missing argument" in fault for fault in found)


def test_a_page_that_stays_light_is_found(page, site):
    name = plant(page, site, "<style>body { background: white !important }</style>")
    assert any(fault.startswith("stays light") for fault in faults(page, site, name))


def test_one_faint_word_is_found_among_many_clear_ones(page, site):
    clear = '<span style="color: #000">clearer</span> ' * 10
    faint = '<span style="color: #ddd">faint</span> '
    shaded = '<b style="background: #222"><span style="color: #000">dim</span></b>'
    visit(page, site + plant(page, site, f"<pre>{clear}{faint}{shaded}</pre>"))
    load_axe(page)
    first, second = axe_faults(page, "light", runOnly=["color-contrast"])
    assert "faint" in first
    assert "dim" in second


def test_the_front_page_is_for_a_reader(page, site):
    visit(page, f"{site}index.html")
    article = page.locator("article.bd-article")
    assert article.locator("p").first.inner_text().endswith("?")
    assert article.locator("img").is_visible()
    assert article.locator("pre, code").count() == 0
    for path in NOTEBOOKS:
        assert article.locator(f"a[href='{page_name(path)}']").first.is_visible()


@pytest.mark.parametrize("from_disk", [False, True], ids=["served", "from the disk"])
def test_the_front_page_leads_to_the_wheel(page, site, from_disk):
    visit(page, (f"{SITE.as_uri()}/" if from_disk else site) + "index.html")
    page.locator("article a[href='docs/check-your-answers.html']").first.click()
    with page.expect_download() as saving:
        page.get_by_role("link", name=".whl").click()
    [wheel] = SITE.glob("*.whl")
    assert saving.value.suggested_filename == wheel.name
    assert saving.value.path().read_bytes() == wheel.read_bytes()


@pytest.mark.parametrize(
    "heading, numbers",
    [("The paper", range(9)), ("Optional: beyond the paper", range(9, len(NOTEBOOKS)))],
)
def test_the_paper_stands_apart_from_what_is_optional(page, site, heading, numbers):
    visit(page, f"{site}index.html")
    in_side_bar = page.locator(f".bd-sidebar-primary p:has(:text-is('{heading}')) + ul")
    on_front_page = page.locator(f"article h2:text-is('{heading}') ~ .series")
    for group in (in_side_bar, on_front_page):
        titles = group.get_by_role("link").all_inner_texts()
        assert [int(title[:2]) for title in titles] == list(numbers)


@pytest.mark.parametrize(
    "name, place",
    [("index.html", "article"), (page_name(NOTEBOOKS[0]), ".bd-sidebar-primary")],
)
def test_a_link_leads_to_the_deck(page, site, name, place):
    visit(page, site + name)
    page.locator(place).get_by_role("link", name="slides").click()
    page.wait_for_url(f"{site}{DECK}*")
    page.locator(".reveal.ready").wait_for()
