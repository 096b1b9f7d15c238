"""The script that executes notebooks."""

import os
import signal
import subprocess
import sys

import nbformat
import pytest
from clones import PATIENCE, as_in_a_terminal, wait_until
from series import ROOT

EXECUTE = [sys.executable, ROOT / "tools" / "execute.py"]


def write(path, source):
    cell = nbformat.v4.new_code_cell(source)
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), path)
    return path


def test_a_failure_is_reported_to_a_console_without_greek(tmp_path):
    path = write(tmp_path / "failing.ipynb", 'raise ValueError("r is past α₀")')
    done = subprocess.run(
        [*EXECUTE, path],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",
    )
    assert done.returncode == 1 and "UnicodeEncodeError" not in done.stderr
    assert "FAILED" in done.stdout and r"r is past \u03b1\u2080" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal to a process group")
def test_ctrl_c_ends_every_kernel_and_stores_nothing(tmp_path):
    started = tmp_path / "started"
    started.mkdir()
    endless = (
        "import os, pathlib, time\n"
        f"pathlib.Path({str(started)!r}, str(os.getpid())).touch()\n"
        "time.sleep(10_000)"
    )
    paths = [write(tmp_path / f"{number}.ipynb", endless) for number in range(5)]
    before = [path.read_bytes() for path in paths]

    command = [*EXECUTE, "--store", *paths]
    with as_in_a_terminal(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_until(lambda: len(list(started.iterdir())) == 2)
            os.killpg(process.pid, signal.SIGINT)
            _, said = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()

    assert process.returncode == 130 and said.strip() == "Interrupted."
    kernels = [int(path.name) for path in started.iterdir()]
    assert len(kernels) == 2
    for kernel in kernels:
        with pytest.raises(ProcessLookupError):
            os.kill(kernel, 0)
    assert [path.read_bytes() for path in paths] == before
    assert set(tmp_path.iterdir()) == {started, *paths}
