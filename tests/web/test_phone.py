"""`make browser`: on a phone, the site copes with whatever an author may write."""

import pytest
from inspection import PHONE, page_name, plant, settle, visit
from series import NOTEBOOKS

pytestmark = pytest.mark.browser

# Where a formula may stand.
PLACES = {
    "paragraph": "<p>{}</p>",
    "quote": "<blockquote><div>{}</div></blockquote>",
    "list": "<ul><li>{}</li></ul>",
    "solution": '<details class="solution"><summary>Solution</summary>{}</details>',
}
WIDE_TABLE = f"""<div class="pst-scrollable-table-container" id="planted">
<table class="table"><tr>{r'<td><span class="math">[x + y]</span></td>' * 12}</tr>
</table></div>""".replace("[", r"\(").replace("]", r"\)")


@pytest.fixture
def phone(page):
    page.set_viewport_size(PHONE)
    return page


def formulas(terms):
    """A sum of so many terms, inline and displayed, in every place."""
    tex = " + ".join("x" * terms)
    inline = rf'<span class="math planted">\({tex}\)</span>'
    displayed = rf'<div class="math planted">\[{tex}\]</div>'
    return "".join(
        place.format(formula)
        for place in PLACES.values()
        for formula in (inline, displayed)
    )


@pytest.mark.parametrize("terms, scrolls", [(13, False), (40, True)])
def test_a_long_formula_shrinks_and_a_longer_one_scrolls(phone, site, terms, scrolls):
    visit(phone, site + plant(phone, site, formulas(terms)))
    phone.evaluate("inspection.openFolds()")
    settle(phone)
    assert phone.evaluate("inspection.cutOff()") == []

    overflows = "all => all.map(box => box.scrollWidth > box.clientWidth + 1)"
    planted = phone.locator(".planted")
    assert planted.evaluate_all(overflows) == [scrolls] * 2 * len(PLACES)

    # Without the remedies they are all cut off, so the test has tried them.
    undo = "all => all.forEach(box => {box.className = 'math'; box.style = ''})"
    planted.evaluate_all(undo)
    assert any("formula cut off" in f for f in phone.evaluate("inspection.cutOff()"))


def test_a_wide_table_says_that_it_scrolls_and_obeys_the_keyboard(phone, site):
    before = '<a id="before" href="#planted">The table</a>'
    visit(phone, site + plant(phone, site, before + WIDE_TABLE))
    assert phone.evaluate("inspection.cutOff()") == []

    phone.locator("#before").press("Tab")
    assert phone.evaluate("document.activeElement.id") == "planted"
    phone.keyboard.press("ArrowRight")
    phone.wait_for_function("document.activeElement.scrollLeft > 0")


def test_printed_lines_of_any_length_fit_or_say_that_they_scroll(phone, site):
    output = """<div class="cell docutils container"><div class="cell_output">
    <div class="output stream"><div class="highlight"><pre>{}</pre></div></div>
    </div></div>"""
    lines = [output.format("x" * length) for length in range(35, 60)]
    visit(phone, site + plant(phone, site, "".join(lines)))
    assert phone.evaluate("inspection.cutOff()") == []
    assert 0 < phone.locator(".cell_output .scrolls").count() < len(lines)


def test_the_menu_opens_and_leads_to_a_notebook(phone, site):
    visit(phone, f"{site}index.html")
    phone.locator(".primary-toggle:visible").click()
    phone.get_by_role("dialog").get_by_role("link", name="05 · ").click()
    phone.wait_for_url(site + page_name(NOTEBOOKS[5]))


def test_the_contents_lead_to_a_section_and_get_out_of_its_way(phone, site):
    from playwright.sync_api import expect

    visit(phone, site + page_name(NOTEBOOKS[5]))
    for place in (-1, 1):
        phone.locator(".secondary-toggle:visible").click()
        link = phone.get_by_role("dialog").get_by_role("link").nth(place)
        heading = phone.locator(f"{link.get_attribute('href')} > h2")
        link.click()
        phone.get_by_role("dialog").wait_for(state="hidden")
        expect(heading).to_be_in_viewport(timeout=90_000)


def test_a_figure_can_be_enlarged_and_put_back(phone, site):
    visit(phone, f"{site}index.html")
    button = phone.get_by_role("button", name="Enlarge")
    small = button.locator("img").bounding_box()["width"]
    button.press("Enter")
    large = phone.get_by_role("dialog").locator("img")
    assert large.bounding_box()["width"] > 1.5 * small
    assert large.bounding_box()["x"] >= 0
    assert large.get_attribute("alt") == button.locator("img").get_attribute("alt")

    phone.keyboard.press("Escape")
    large.wait_for(state="detached")
    assert button.evaluate("button => button === document.activeElement")
