"""A scratch clone in which make can run, with an environment that costs no install."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import pytest
from series import ROOT

PATIENCE = 120  # In seconds: enough for a machine that is busy with other work.
# What the make that runs these tests would otherwise hand down.
INHERITED = ("MAKE", "MFLAGS", "VENV", "PYTHON", "CI")
PLAIN = {
    name: os.environ[name] for name in os.environ if not name.startswith(INHERITED)
}

needs_make = pytest.mark.skipif(
    os.name != "posix" or not shutil.which("make"), reason="it needs make, on Unix"
)


def copy_the_tree(folder):
    """The working tree, without what is built in it or belongs to a reader."""
    ignored = shutil.ignore_patterns(".git", ".venv*", ".*_cache", "build", "my-*")
    return shutil.copytree(ROOT, folder, ignore=ignored)


def lend_an_environment(clone):
    """A .venv as make leaves it: the clone's own lofnb, and our other packages."""
    venv = clone / ".venv"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    [packages] = venv.glob("lib/*/site-packages")
    (packages / "lent.pth").write_text(f"{clone}\n{sysconfig.get_path('purelib')}\n")
    for name in ("etc", "share"):  # JupyterLab's pages and extensions.
        (venv / name).symlink_to(Path(sys.prefix, name))
    for name in (".created", ".has-notebooks"):
        (venv / name).touch()


def as_in_a_terminal(command, **options):
    """Start a command in a process group of its own, which heeds Ctrl-C."""
    return subprocess.Popen(
        command,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )


def wait_until(condition):
    """Return the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.1)
    return value
