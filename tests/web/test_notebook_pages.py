"""`make browser`: each notebook's page has its folds, figures, downloads and switch."""

import nbformat
import pytest
from inspection import SITE, page_name, settle, visit
from series import NOTEBOOKS, code, read, tags

from lofnb._course.copying.student_copy import for_students

pytestmark = pytest.mark.browser

# For each cell: is its code to be seen, and are its figures?
IN_SIGHT = """cells => cells.map(cell => ({
    code: cell.querySelector(".cell_input").checkVisibility(),
    figures: [...cell.querySelectorAll("img")].every(img => img.checkVisibility()),
}))"""


def has_figure(cell):
    return any("image/png" in output.get("data", {}) for output in cell.outputs)


def check_folds(page, path):
    cells = [cell for cell in code(path) if "slider" not in tags(cell)]
    on_page = page.locator("article .cell")
    for cell, seen in zip(cells, on_page.evaluate_all(IN_SIGHT), strict=True):
        is_exercise = bool({"solution", "starter"} & set(tags(cell)))
        is_folded = is_exercise or "drawing" in tags(cell)
        assert seen["code"] != is_folded, cell.source
        if has_figure(cell):
            assert seen["figures"] != is_exercise, cell.source

    hints = sum("hint" in tags(cell) for cell in read(path).cells)
    closed = page.locator("article details:not([open]) > summary")
    assert closed.get_by_text("Hint", exact=True).count() == hints
    assert page.locator("details.starter .cell_output").count() == 0

    closed.evaluate_all("summaries => summaries.forEach(summary => summary.click())")
    assert all(all(seen.values()) for seen in on_page.evaluate_all(IN_SIGHT))
    for solution in page.locator("details.solution").all_inner_texts():
        assert solution.startswith("Solution") and solution.count("Solution") == 1


def check_descriptions(page, path):
    shown = page.locator("article img").evaluate_all("all => all.map(img => img.alt)")
    drawn = [cell for cell in code(path) if has_figure(cell) or "slider" in tags(cell)]
    written = [cell.metadata.get("alt") for cell in drawn]
    assert set(shown) <= set(written)
    # A live figure may take the place of its static stand-in.
    assert len(written) - page.locator(".live").count() <= len(shown) <= len(written)


def download(page, control, file_name):
    with page.expect_download() as saving:
        control.click()
    assert saving.value.suggested_filename == file_name
    return saving.value.path().read_bytes()


def check_downloads(page, path):
    """The folds must be open."""
    has_solutions = any("solution" in tags(cell) for cell in read(path).cells)
    name = "Download with solutions" if has_solutions else "Download notebook"
    file_name = f"{path.stem}_with_solutions.ipynb" if has_solutions else path.name
    whole = download(page, page.get_by_role("link", name=name), file_name)
    assert whole == path.read_bytes()

    beside_it = page.get_by_role("button", name="Download student copy")
    assert beside_it.count() == has_solutions

    offers = page.get_by_role("button", name="Download the student copy")
    assert offers.count() == page.locator("details.starter").count()
    assert page.locator("article a[download]").count() == 0
    for control in [beside_it, offers.last] if has_solutions else []:
        copy = download(page, control, path.name).decode("utf-8")
        assert copy == for_students(path.read_text(encoding="utf-8"))
        kinds = {tag for cell in nbformat.reads(copy, 4).cells for tag in tags(cell)}
        assert "starter" in kinds
        assert "solution" not in kinds


def check_hidden_code(page):
    """The folds must be open."""
    code_in_sight = page.locator("article pre:not(.cell_output pre):visible")
    results = page.locator("article :is(.cell_output, img, .controls):visible")
    before = code_in_sight.count(), results.count()
    assert min(before) > 0

    page.get_by_role("switch", name="Hide code").check()
    assert (code_in_sight.count(), results.count()) == (0, before[1])
    assert page.locator("details:is(.above-input, .starter):visible").count() == 0
    page.get_by_role("switch", name="Hide code").uncheck()
    assert (code_in_sight.count(), results.count()) == before


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_page(page, site, path):
    visit(page, site + page_name(path))
    check_folds(page, path)
    check_downloads(page, path)
    check_hidden_code(page)
    text = page.locator("article").first.text_content()
    assert "interact(" not in text
    assert page.locator("blockquote strong", has_text="Run the notebook").count() == 0
    check_descriptions(page, path)


def test_both_copies_download_without_a_server(page):
    visit(page, (SITE / page_name(NOTEBOOKS[0])).as_uri())
    page.evaluate("inspection.openFolds()")
    check_downloads(page, NOTEBOOKS[0])


@pytest.mark.parametrize("width", [320, 385, 660, 1280])
def test_both_downloads_show_their_names_at_any_width(page, site, width):
    page.set_viewport_size({"width": width, "height": 800})
    visit(page, site + page_name(NOTEBOOKS[0]))
    solved, student = (
        page.locator(".notebook-buttons").get_by_text(name).bounding_box()
        for name in ("With solutions", "Student copy")
    )
    assert min(solved["width"], student["width"]) > 30
    assert solved["x"] + solved["width"] <= student["x"] <= width - student["width"]
    last = page.locator(".article-header-buttons").bounding_box()
    assert last["x"] + last["width"] <= width


@pytest.mark.parametrize("from_disk", [False, True], ids=["served", "from the disk"])
def test_the_switch_obeys_the_keyboard_and_is_remembered(page, site, from_disk):
    root = f"{SITE.as_uri()}/" if from_disk else site
    switch = page.get_by_role("switch", name="Hide code")
    first_cell = page.locator(".cell_input").first
    visit(page, root + page_name(NOTEBOOKS[0]))
    page.get_by_role("link", name="Download with solutions").press("Shift+Tab")
    page.keyboard.press("Space")
    assert first_cell.is_hidden()

    visit(page, f"{root}README.html")
    assert page.locator(".highlight-python").first.is_visible()

    visit(page, root + page_name(NOTEBOOKS[5]))
    assert switch.is_checked()
    assert first_cell.is_hidden()
    switch.press("Space")
    page.go_back()
    page.go_back()
    assert not switch.is_checked()
    assert first_cell.is_visible()


@pytest.mark.parametrize("anchoring", ["auto", "none"])
def test_the_switch_keeps_the_readers_place(page, site, anchoring):
    """Whether or not the browser tries to do so itself."""
    visit(page, site + page_name(NOTEBOOKS[4]))
    page.add_style_tag(content=f"* {{ overflow-anchor: {anchoring} }}")
    cell = page.locator("article section > .cell > .cell_input").nth(8)
    cell.evaluate("node => node.scrollIntoView({behavior: 'instant'})")
    page.evaluate("scrollBy({top: 150, behavior: 'instant'})")
    below = cell.locator("xpath=following-sibling::*")
    before = below.bounding_box()["y"]
    for _ in range(2):
        page.locator("#hide-code").evaluate("control => control.click()")
        settle(page)
        assert below.bounding_box()["y"] == pytest.approx(before, abs=2)
