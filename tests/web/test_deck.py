"""`make browser`: the lecture's deck, opened from the disk at 1280 × 720."""

import re
from pathlib import Path

import pytest
from inspection import RAW_MARKUP, SITE, watch_loading
from series import LECTURE, read, tags

from tools.edition import slide_cells

pytestmark = pytest.mark.browser

INDEX = SITE / "lecture" / "index.html"
SLIDES = slide_cells.slides(read(LECTURE).cells)
SLIDE_FAULTS = Path(__file__).with_name("slide_faults.js").read_text(encoding="utf-8")
WITH_SLIDER = [
    number
    for number, slide in enumerate(SLIDES)
    if any("slider" in tags(cell) for cell in slide)
]
each_slider = pytest.mark.parametrize("number", WITH_SLIDER)
LARGEST_DECK = 7e6  # In bytes.

PLANTED = r"""
<p style="font-size: 12px">small</p> <p hidden>hidden</p> <pre>import lofnb</pre>
<p class="math">\(\nosuchcommand\)</p> <p class="math">x^2</p> <p>$y$</p>
<img src="gone.png" alt="gone.png" style="width: 300px">
<p style="margin-top: 720px">low</p>
"""


def count(cells, kind):
    return sum(slide_cells.slide_type(cell) == kind for cell in cells)


def figures(cells):
    """A live figure counts once, as it takes the place of its stand-in."""
    return sum("drawing" in tags(cell) for cell in cells)


def wait_for_deck(page):
    page.wait_for_function("window.Reveal?.isReady() && window.MathJax?.startup")
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")


@pytest.fixture
def loading(page):
    """The faults in loading: whatever is not in the site's folder is out of reach."""
    found = watch_loading(page, SITE.as_uri())
    page.on("requestfailed", lambda request: found.append(f"missing: {request.url}"))
    return found


@pytest.fixture
def slides(page, loading):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(INDEX.as_uri())
    wait_for_deck(page)
    page.add_style_tag(content=".fragment { transition: none !important }")
    return page


def on_show(page):
    return page.locator("section.present > section.present")


def place(page):
    return page.evaluate("Reveal.getSlidePastCount()")


def go_to(page, number):
    page.evaluate("number => Reveal.slide(number)", number)
    return on_show(page)


def faults(slide):
    raw = [f"raw markup: {text}" for text in RAW_MARKUP.findall(slide.inner_text())]
    return slide.evaluate(SLIDE_FAULTS.rstrip(";\n")) + raw


def frame_on_show(slide):
    return slide.locator("img").evaluate("img => img.decode().then(() => img.src)")


def test_the_space_bar_leads_through_every_slide_and_each_is_whole(slides, loading):
    assert slides.evaluate("Reveal.getTotalSlides()") == len(SLIDES)
    found = []
    for number, cells in enumerate(SLIDES):
        slide = on_show(slides)
        for fragment in slide.locator(".fragment").all():
            assert not fragment.is_visible()  # An answer waits for its key.
            slides.keyboard.press("Space")
        assert place(slides) == number
        assert slide.locator(".fragment").count() == count(cells, "fragment")
        assert slide.locator("img").count() == figures(cells)
        assert not slide.locator(".notes").is_visible()
        found += [f"slide {number + 1}, {fault}" for fault in faults(slide)]
        slides.keyboard.press("Space")
    assert not found + loading


def test_planted_faults_are_found(slides, loading):
    slide = on_show(slides)
    slide.evaluate("(slide, html) => (slide.innerHTML += html)", PLANTED)
    slides.evaluate("MathJax.typesetPromise()")
    assert {fault.split(":")[0] for fault in faults(slide) + loading} >= {
        "too small",
        "unseen",
        "code",
        "bad formula",
        "not typeset",
        "raw markup",
        "no picture",
        "no description",
        "small figure",
        "cut off",
        "missing",
    }


def test_the_deck_is_small():
    """MathJax is left out, as the site has it anyway."""
    html = INDEX.read_text(encoding="utf-8")
    own = ["lecture/*", "frames/lecture-*/*", "_static/revealjs/**/*.*"]
    own += re.findall(r'src="\.\./(_images/[^"]+)', html)
    files = [path for pattern in own for path in SITE.glob(pattern)]
    assert 1e6 < sum(path.stat().st_size for path in files) < LARGEST_DECK


@each_slider
def test_the_keyboard_moves_a_slider_and_a_clicker_goes_on(slides, loading, number):
    slide = go_to(slides, number)
    seen = [frame_on_show(slide)]
    for _ in slide.locator("input").all():
        slides.keyboard.press("Tab")
        for key in ["ArrowLeft", "End"]:
            slides.keyboard.press(key)
            seen.append(frame_on_show(slide))
            assert place(slides) == number
    assert len(set(seen)) == len(seen) > 1

    slides.keyboard.press("PageDown")
    assert place(slides) == number + 1
    slides.keyboard.press("ArrowLeft")
    assert frame_on_show(on_show(slides)) == seen[-1]
    assert not loading


@each_slider
def test_tab_does_not_reach_the_slider_of_the_next_slide(slides, number):
    go_to(slides, number - 1)
    slides.keyboard.press("Tab")
    assert slides.evaluate("document.activeElement.tagName") != "INPUT"


@each_slider
def test_the_mouse_drags_a_slider_through_every_stop(slides, number):
    slide = go_to(slides, number)
    for slider in slide.locator("input").all():
        stops = int(slider.get_attribute("max")) + 1
        box = slider.bounding_box()
        middle = box["y"] + box["height"] / 2
        slides.mouse.move(box["x"] + 1, middle)
        slides.mouse.down()
        seen = set()
        for step in range(2 * stops + 1):
            slides.mouse.move(box["x"] + box["width"] * step / (2 * stops), middle)
            seen.add(frame_on_show(slide))
        slides.mouse.up()
        assert len(seen) == stops
    assert place(slides) == number


def test_the_moves_in_the_notes_reach_the_optimum(slides):
    slide = go_to(slides, WITH_SLIDER[-1])
    for name, goal in [("position", "0.00"), ("mass", "16.7%")]:
        slider = slide.get_by_label(name, exact=True)
        for _ in range(int(slider.input_value())):
            if slider.get_attribute("aria-valuetext") != goal:
                slider.press("ArrowLeft")
                status = slide.get_by_role("status").text_content()
        assert ("Optimal" in status) == (name == "mass")
    assert "Variance 5.45" in status


def test_the_speaker_sees_notes_and_pace(slides):
    number = WITH_SLIDER[0]
    go_to(slides, number)
    with slides.expect_popup() as opened:
        slides.keyboard.press("s")
    view = opened.value
    view.set_default_timeout(90_000)

    notes = view.locator(".speaker-controls-notes .value")
    notes.get_by_text(f"{slide_cells.minutes(SLIDES[number]):g} min.").wait_for()
    view.locator(".pacing").wait_for()
    timings = "Reveal.getSlidesAttributes().map(slide => Number(slide['data-timing']))"
    assert slides.evaluate(timings) == [
        60 * slide_cells.minutes(each) for each in SLIDES
    ]


def test_both_windows_show_one_figure_wherever_a_slider_is_moved(slides, loading):
    from playwright.sync_api import expect

    slide = go_to(slides, WITH_SLIDER[0])
    slide.locator("input").first.press("End")  # Before there is a speaker's view.
    with slides.expect_popup() as opened:
        slides.keyboard.press("s")
    copy = on_show(opened.value.frame_locator("#current-slide iframe"))

    def frame_in_both(mover, follower):
        frame = mover.locator("img").get_attribute("src")
        expect(follower.locator("img")).to_have_attribute("src", frame, timeout=90_000)
        return frame

    seen = [frame_in_both(slide, copy)]
    copy.locator("input").last.press("Home")
    seen.append(frame_in_both(copy, slide))
    slide.locator("input").first.press("Home")
    seen.append(frame_in_both(slide, copy))
    assert len(set(seen)) == 3
    assert not loading


def test_each_slide_is_whole_in_the_layout_for_print(page, loading):
    from tools.edition import deck_pdf  # It needs Playwright and pypdf.

    deck_pdf.printed(page, INDEX)
    page.emulate_media(media="print")
    printed = page.locator(".pdf-page > section").all()
    assert len(printed) == len(SLIDES)
    assert not [fault for slide in printed for fault in faults(slide)] + loading
