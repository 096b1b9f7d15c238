"""`make browser`: the web edition and a live slider, in Chromium. Both are served on this machine only."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest
from series import NOTEBOOKS, ROOT, read, tags

pytestmark = pytest.mark.browser

SITE = ROOT / "build" / "book"
DOCS = sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("docs/*.rst")])
PAGES = ["index.html", "genindex.html", "py-modindex.html", "search.html"]
PAGES += [f"{path.parent.name}/{path.stem}.html" for path in NOTEBOOKS + DOCS]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PROSE = """() => {
    const page = document.querySelector("main").cloneNode(true);
    page.querySelectorAll("pre, code, .sig, script, style, mjx-container").forEach(node => node.remove());
    return page.textContent;
}"""
# MathJax shows a command that it does not know in red, without an error.
BAD_FORMULAS = "mjx-merror, [data-mjx-error], mjx-container [style*='color: red'], mjx-container [mathcolor=red]"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("LOFNB_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "install Chromium, or set LOFNB_CHROMIUM to its path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="module")
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.set_default_timeout(90_000)
    yield page
    page.close()


def faults(page, site, name):
    """Open a page, cut off from everything but the site, and list what is wrong with it."""
    found = []

    def refuse(route):
        found.append(f"needs the network: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(site), refuse)
    page.on("pageerror", lambda error: found.append(f"script error: {error}"))
    page.on("response", lambda answer: answer.status < 400 or found.append(f"missing: {answer.url}"))
    page.goto(site + name)
    if page.locator(".math").count():
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise.then(() => true)")
    found += [
        f"raw markup: {raw}" for raw in re.findall(r"(?:\$|\\[a-zA-Z(\[]|\*\*|\| :--).{0,30}", page.evaluate(PROSE))
    ]
    found += [f"bad formula: {text}" for text in page.locator(BAD_FORMULAS).all_text_contents()]
    for link in set(page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")):
        parts = urlsplit(link)
        target, anchor = SITE / unquote(parts.path[1:]), unquote(parts.fragment)
        if link.startswith(site) and not (target.is_file() and (not anchor or f'id="{anchor}"' in target.read_text())):
            found.append(f"broken link: {link}")
    return found


def test_the_list_of_pages_is_complete():
    built = {path.relative_to(SITE).as_posix() for path in SITE.rglob("*.html") if "_static" not in path.parts}
    assert built == set(PAGES)


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, name):
    assert faults(page, site, name) == []


def test_planted_faults_are_found(page, site):
    name = f"notebooks/{NOTEBOOKS[0].stem}.html"
    planted = r"""<p>$x$ <span class="math">\(\frac{1}\)</span> <span class="math">\(\nosuchcommand\)</span>
        <a href="gone.html">a</a> <a href="#gone">b</a> <img src="gone.png"></p></article>"""
    spoiled = (SITE / name).read_text(encoding="utf-8").replace("</article>", planted)
    page.route(site + name, lambda route: route.fulfill(body=spoiled, content_type="text/html"))
    found = faults(page, site, name)
    assert {fault.split(":")[0] for fault in found} == {"raw markup", "bad formula", "broken link", "missing"}
    assert sum(fault.startswith("broken link") for fault in found) == 2
    assert any("nosuchcommand" in fault for fault in found) and any("Missing argument" in fault for fault in found)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_solutions_are_folded_and_sliders_are_gone(page, site, path):
    page.goto(f"{site}notebooks/{path.stem}.html")
    cells = read(path).cells
    folded = page.locator("details.solution .cell")
    assert folded.count() == sum(cell.cell_type == "code" and "solution" in tags(cell) for cell in cells)
    assert not any(cell.is_visible() for cell in folded.all())
    assert "interact(" not in page.locator("article").first.text_content()
    for summary in page.locator("details.solution > summary").all():
        summary.click()
    assert all(cell.is_visible() for cell in folded.all())


def test_search_finds_a_notebook_and_a_function(page, site):
    for word, title in [("corrosion", "11 · Power"), ("sample_size", "lofnb.sample_size")]:
        page.goto(f"{site}search.html?q={word}")
        page.locator("#search-results").get_by_role("link", name=title).first.click()
        page.wait_for_url(re.compile("/(notebooks|docs)/"))
        assert word in page.locator("article").first.text_content()


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab that has a copy of notebook 03 open, and none of the user's settings."""
    shutil.copy(NOTEBOOKS[3], tmp_path)
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
    environment = os.environ | {name: str(tmp_path / name) for name in folders} | {"JUPYTER_TOKEN": secrets.token_hex()}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    command += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            deadline = time.monotonic() + 90
            while not (notes := [path for path in tmp_path.glob("*/jpserver-*.json") if path.stat().st_size]):
                assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
                time.sleep(0.2)
            note = json.loads(notes[0].read_text())
            yield f"{note['url']}lab/tree/{NOTEBOOKS[3].name}?token={note['token']}"
        finally:
            server.terminate()


def test_a_slider_redraws_its_figure_in_jupyterlab(lab, page):
    from playwright.sync_api import expect

    page.set_viewport_size({"width": 1400, "height": 14_000})  # JupyterLab draws only the cells that are in view.
    page.goto(lab)
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    figure = page.locator(".widget-interact img")
    before = figure.get_attribute("src")
    page.locator(".widget-interact .noUi-handle").first.press("ArrowLeft")
    expect(figure).not_to_have_attribute("src", before, timeout=90_000)
    assert figure.get_attribute("src").startswith("data:image/png")
