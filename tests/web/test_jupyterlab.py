"""`make browser`: a reader's first hour, in a JupyterLab on this machine only."""

import json
import os
import re
import signal
import subprocess
from contextlib import contextmanager, suppress

import pytest
from clones import (
    PATIENCE,
    PLAIN,
    as_in_a_terminal,
    copy_the_tree,
    lend_an_environment,
    wait_until,
)
from series import NOTEBOOKS

pytestmark = pytest.mark.browser

FIRST, WITH_A_SLIDER = NOTEBOOKS[0].name, NOTEBOOKS[4].name
SETTINGS = {
    "ServerApp": {"ip": "127.0.0.1", "port": 0, "open_browser": False},
    "LabApp": {
        "open_browser": False,
        "news_url": "",
        "extension_manager": "readonly",
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    },
}
ANSWER = "efficiency = 21 / 25"
IN_SOLUTION_1 = ["The optimum is flat", "Efficiency 0.84", "[0.3, 0.7]"]
IN_SOLUTION_3 = ["wants a third at each point", "Best mass in the centre: 0.333"]


def git(clone, *arguments):
    return subprocess.check_output(["git", *arguments], cwd=clone, text=True)


@pytest.fixture
def clone(tmp_path):
    folder = copy_the_tree(tmp_path / "clone")
    git(folder, "init", "--quiet")
    git(folder, "add", ".")
    lend_an_environment(folder)
    return folder


@pytest.fixture
def home(tmp_path):
    """Jupyter's own folder, with none of the user's settings."""
    folder = tmp_path / "jupyter"
    folder.mkdir()
    (folder / "jupyter_lab_config.json").write_text(json.dumps(SETTINGS))
    return folder


@pytest.fixture
def page(page):
    # JupyterLab draws only the cells that are in view.
    page.set_viewport_size({"width": 1400, "height": 16_000})
    return page


@contextmanager
def make_lab(clone, home):
    """Run `make lab`. Yield it, and the page that it would open in a browser."""
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
    environment = PLAIN | dict.fromkeys(folders, str(home))
    with as_in_a_terminal(["make", "lab"], cwd=clone, env=environment) as server:
        try:
            opener = "jpserver-*-open.html"
            yield server, wait_until(lambda: next(home.glob(opener), None)).as_uri()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGTERM)


def in_front(page, name):
    """The notebook in the open tab, once its kernel is ready."""
    page.locator(".lm-TabBar-tab.jp-mod-current", has_text=name).wait_for()
    page.get_by_text("| Idle").wait_for()
    return page.get_by_role("tabpanel", name=name)


def choose(page, menu, item):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def run_all(page, notebook):
    """Run every cell, and wait until the last has its number again."""
    last = notebook.locator(".jp-CodeCell .jp-InputPrompt").last
    numbered = last.filter(has_text=re.compile(r"\d"))
    numbered.wait_for()
    choose(page, "Edit", "Clear Outputs of All Cells")
    numbered.wait_for(state="detached")
    choose(page, "Run", "Run All Cells")
    numbered.wait_for()
    assert "Traceback" not in notebook.inner_text()


def save(page, path, words):
    choose(page, "File", "Save Notebook")
    wait_until(lambda: words in path.read_text(encoding="utf-8"))


def in_sight(notebook, phrases):
    text = notebook.inner_text()
    return [phrase for phrase in phrases if phrase in text]


def answer_an_exercise(page, notebook):
    starter = notebook.locator(".jp-CodeCell", has_text='lof.check("00.1"')
    starter.locator(".cm-line", has_text="efficiency = ...").click()
    page.keyboard.press("Home")
    page.keyboard.press("Shift+End")
    page.keyboard.insert_text(ANSWER)


def move_the_slider(notebook):
    from playwright.sync_api import expect

    figure = notebook.locator(".widget-interact img")
    before = figure.get_attribute("src")
    notebook.locator(".widget-interact .noUi-handle").first.press("ArrowLeft")
    expect(figure).not_to_have_attribute("src", before, timeout=1000 * PATIENCE)
    assert figure.get_attribute("src").startswith("data:image/png")


def check_the_frames(solution):
    """Code and output each have a frame, and the prose has none."""
    border = "node => getComputedStyle(node.parentElement).borderTopStyle"
    borders = {block.evaluate(border) for block in solution.locator("pre").all()}
    assert borders == {"solid", "dashed"}
    assert solution.locator("> p").count() > 0


def look_things_up(page, notebook):
    """Go by links to the glossary, on to the symbols, and back to the notebook."""
    notebook.get_by_role("link", name="Glossary", exact=True).click()
    glossary = in_front(page, "glossary.ipynb")
    glossary.locator("td mjx-container").first.wait_for()
    glossary.locator("a[href*='symbols.ipynb']").first.click()
    symbols = in_front(page, "symbols.ipynb")
    symbols.locator("td mjx-container").first.wait_for()
    assert "$" not in symbols.locator(".jp-RenderedMarkdown").inner_text()
    symbols.get_by_role("link", name="00", exact=True).first.click()
    in_front(page, FIRST)


def quit_from_the_menu(page, server):
    choose(page, "File", "Shut Down")
    page.locator(".jp-Dialog").get_by_role("button", name="Shut Down").click()
    assert server.wait(PATIENCE) == 0


def test_a_readers_first_hour(clone, home, page):
    mine = clone / "my-notebooks"
    status = git(clone, "status", "--porcelain")

    with make_lab(clone, home) as (server, address):
        page.goto(address)
        notebook = in_front(page, FIRST)
        answer_an_exercise(page, notebook)
        run_all(page, notebook)
        notebook.get_by_text("efficiency: right.").first.wait_for()
        assert in_sight(notebook, IN_SOLUTION_1 + IN_SOLUTION_3) == []

        notebook.locator("summary", has_text="Solution").first.click()
        assert in_sight(notebook, IN_SOLUTION_1 + IN_SOLUTION_3) == IN_SOLUTION_1
        check_the_frames(notebook.locator("details[open]"))
        save(page, mine / FIRST, ANSWER)
        look_things_up(page, notebook)

        page.locator(".jp-DirListing-item", has_text=WITH_A_SLIDER).dblclick()
        notebook = in_front(page, WITH_A_SLIDER)
        run_all(page, notebook)
        move_the_slider(notebook)
        save(page, mine / WITH_A_SLIDER, "jupyter.widget-view")
        quit_from_the_menu(page, server)

    saved = {path: path.read_bytes() for path in mine.glob("*.ipynb")}
    with make_lab(clone, home) as (server, address):
        assert {path: path.read_bytes() for path in mine.glob("*.ipynb")} == saved
        page.goto(address)
        notebook = in_front(page, FIRST)
        notebook.get_by_text(ANSWER).wait_for()
        notebook.locator("summary", has_text="Solution").last.wait_for()
        assert in_sight(notebook, IN_SOLUTION_1 + IN_SOLUTION_3) == []
        quit_from_the_menu(page, server)

    assert git(clone, "status", "--porcelain") == status
    pytest_there = [clone / ".venv" / "bin" / "python", "-m", "pytest", "-q"]
    done = subprocess.run(
        [*pytest_there, "tests/notebooks", "-k", "opens_anywhere or saved_over"],
        cwd=clone,
        env=PLAIN,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
