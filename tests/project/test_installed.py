"""`make installed`: the manual's own commands for installing, in new environments."""

import html
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from functools import partial
from urllib.request import ProxyHandler, build_opener

import pytest
from clones import as_in_a_terminal, copy_the_tree, wait_until
from series import LECTURE, NOTEBOOKS, ROOT, block, readme_example

import lofnb as lof

pytestmark = pytest.mark.installed

SITE = ROOT / "build" / "book"
ENVIRONMENT = os.environ | {"PIP_CONSTRAINT": (ROOT / "requirements.txt").as_uri()}
ENVIRONMENT.pop("PYTHONPATH", None)


def shell(commands, *arguments, folder, environment=ENVIRONMENT):
    done = subprocess.run(
        ["bash", "-ec", commands, "bash", *arguments],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        timeout=1200,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def activated(venv):
    path = f"{venv / 'bin'}{os.pathsep}{os.environ['PATH']}"
    return partial(shell, folder=venv.parent, environment=ENVIRONMENT | {"PATH": path})


@pytest.fixture
def run(tmp_path):
    """Runs shell commands in a new, activated environment that keeps to the pins."""
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    return activated(tmp_path / "env")


@pytest.fixture
def clone(tmp_path):
    return copy_the_tree(tmp_path / "clone")


def assert_it_runs(run, folder, expected):
    copies = sorted(folder.glob("*.ipynb"))
    assert [path.name for path in copies] == [path.name for path in expected]
    asking = "import lofnb; lofnb.check('00.1', efficiency=0.84)"
    assert run('python -c "$1"', asking, folder=folder) == "efficiency: right.\n"
    report = run('python "$@"', ROOT / "tools" / "execute.py", *copies)
    assert f"[{len(copies)}/{len(copies)}]" in report


def test_the_package_works_without_any_extra(run, tmp_path):
    # Older pips insist on a host.
    address = ROOT.as_uri().replace("file://", "git+file://localhost")
    run('pip install "$1"', f"lofnb @ {address}")
    place = run('python -c "$1"', "import lofnb; print(lofnb.__file__)")
    assert place.startswith(str(tmp_path))
    assert run("lofnb --version").split()[-1] == lof.__version__
    rows = json.loads(run("lofnb reproduce --json"))
    assert rows and all(row["agrees"] for row in rows)
    example, promised = readme_example()
    assert run('python -c "$1"', example).splitlines() == promised


def test_a_reader_installs_from_the_clone_and_takes_a_copy(run, clone):
    run(block("../README.md", "lofnb notebooks"), folder=clone)
    assert_it_runs(run, clone / "my-copy", [*NOTEBOOKS, LECTURE])

    run(block("lecture-deck.md", "nbconvert"), folder=clone / "my-copy")
    slides = (clone / "my-copy" / "lecture.slides.html").read_text(encoding="utf-8")
    assert "<section" in slides and "data:image/png" in slides


def commands_and_wheel(page):
    """A built page's blocks of commands, and the file that it offers."""
    text = page.read_text(encoding="utf-8")
    marked_up = re.findall(r"<pre>(.*?)</pre>", text, re.DOTALL)
    commands = [html.unescape(re.sub("<.*?>", "", each)) for each in marked_up]
    [address] = re.findall(r'href="([^"]+\.whl)"', text)
    return commands, page.parent / address


def serves_the_notebook(commands, folder, home):
    """Start JupyterLab by these commands, and ask it for its first notebook."""
    settings = {"ServerApp": {"ip": "127.0.0.1", "port": 0, "allow_root": True}}
    settings["LabApp"] = {"open_browser": False}
    home.mkdir()
    (home / "jupyter_lab_config.json").write_text(json.dumps(settings))
    places = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
    environment = ENVIRONMENT | dict.fromkeys(places, str(home))
    with as_in_a_terminal(
        ["bash", "-ec", commands], cwd=folder, env=environment
    ) as lab:
        try:
            wait_until(lambda: any(home.glob("jpserver-*-open.html")))
            [record] = home.glob("jpserver-*.json")
            server = json.loads(record.read_text(encoding="utf-8"))
            address = f"{server['url']}api/contents/{NOTEBOOKS[0].name}"
            direct = build_opener(ProxyHandler({}))
            with direct.open(f"{address}?token={server['token']}") as reply:
                return json.load(reply)["type"] == "notebook"
        finally:
            os.killpg(lab.pid, signal.SIGTERM)


def test_a_student_gets_from_the_built_site_to_a_checked_answer(tmp_path):
    (install, start), wheel = commands_and_wheel(SITE / "docs/check-your-answers.html")
    assert wheel.resolve().is_relative_to(SITE.resolve())
    assert f"-{lof.__version__}-" in wheel.name
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if "/notebooks/" in name}
    course = [*NOTEBOOKS, LECTURE, *ROOT.glob("notebooks/keys/notebook_??.py")]
    assert packed == {f"lofnb/{p.relative_to(ROOT).as_posix()}" for p in course}

    folder = tmp_path / "empty"
    folder.mkdir()
    shutil.copy(wheel, folder)
    shell(install, folder=folder)
    assert serves_the_notebook(start, folder, tmp_path / "jupyter")
    run = activated(folder / ".venv")
    assert_it_runs(run, folder / "my-copy", NOTEBOOKS)
