import os

import matplotlib.pyplot
import pytest

os.environ.pop("MPLBACKEND", None)  # A kernel that inherits it draws no figures.


@pytest.fixture
def plt():
    matplotlib.use("agg")
    with matplotlib.rc_context():
        yield matplotlib.pyplot
    matplotlib.pyplot.close("all")


@pytest.fixture
def figures(plt, monkeypatch):
    """The pixels of each figure that is shown."""
    shown = []

    def show():
        plt.gcf().canvas.draw()
        shown.append(bytes(plt.gcf().canvas.buffer_rgba()))
        plt.close("all")

    monkeypatch.setattr(plt, "show", show)
    return shown


@pytest.fixture(scope="module")
def browser():
    from tools.edition.chromium import chromium  # Only these tests need Playwright.

    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.set_default_timeout(90_000)
    yield page
    page.close()
