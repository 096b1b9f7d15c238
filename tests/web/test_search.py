"""`make browser`: a search leads to the place, and marks its words there."""

import re

import pytest
from inspection import SITE, markup_faults, page_name, settle, visit
from series import NOTEBOOKS

pytestmark = pytest.mark.browser

NOTEBOOK_OF = {
    "Definition 2.1": 1,
    "Theorem 2.2": 2,
    "Corollary 2.3": 2,
    "Theorem 3.1": 3,
    "Theorem 3.2": 4,
    "Example 3.3": 4,
    "example 3.4": 4,
    "Table 1": 5,
    "Theorem A.1": 7,
    "lemma a.2": 7,
}
# The text round each mark that the reader has in the window, below the header.
MARKED_IN_SIGHT = """() => [...document.querySelectorAll("article .highlighted")]
    .filter((mark) => {
        const { x, y, width, height } = mark.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) === mark;
    })
    .map((mark) => mark.parentElement.textContent.toLowerCase())"""
FORMULAS = "all => all.map(formula => formula.outerHTML)"


def search(page, root, words):
    page.goto(f"{root}search.html")
    page.locator("main input[name=q]").fill(words)
    page.keyboard.press("Enter")
    return page.locator("#search-results").get_by_role("link")


def wait_to_see_marked(page, words):
    settle(page)
    page.wait_for_function(
        f"words => ({MARKED_IN_SIGHT})().some(text => text.includes(words))",
        arg=words.lower(),
    )


def test_the_index_has_just_these_names(page, site):
    visit(page, f"{site}genindex.html")
    entries = page.locator(".genindextable a[href^='notebooks/']").all_inner_texts()
    assert sorted(map(str.lower, entries)) == sorted(map(str.lower, NOTEBOOK_OF))


@pytest.mark.parametrize("name, number", NOTEBOOK_OF.items())
def test_a_name_from_the_paper_leads_first_to_its_place(page, site, name, number):
    search(page, site, name).first.click()
    page.wait_for_url(f"{site}{page_name(NOTEBOOKS[number])}*")
    wait_to_see_marked(page, name)


@pytest.mark.parametrize(
    "word, title", [("kurtosis", "08 · "), ("sample_size", "lofnb.sample_size")]
)
def test_any_word_is_marked_and_in_sight_without_a_server(page, word, title):
    search(page, f"{SITE.as_uri()}/", word).filter(has_text=title).first.click()
    page.wait_for_url(re.compile("/(notebooks|docs)/"))
    wait_to_see_marked(page, word)
    page.keyboard.press("Escape")
    assert page.locator(".highlighted").count() == 0


def test_a_word_that_is_also_in_formulas_leaves_them_unharmed(page, site):
    address = f"{site}docs/symbols.html"
    visit(page, address)
    unmarked = page.locator("mjx-math").evaluate_all(FORMULAS)
    visit(page, f"{address}?highlight=lambda")
    wait_to_see_marked(page, "lambda")
    assert page.locator("mjx-math").evaluate_all(FORMULAS) == unmarked != []
    assert markup_faults(page) == []
