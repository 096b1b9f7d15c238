"""Execute notebooks from clean kernels, two at a time, each in a scratch folder.

The files stay untouched unless --store is given, which refreshes their outputs and the
README's figure.
"""

import argparse
import asyncio
import base64
import io
import os
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from edition.solutions import is_solution
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from lofnb._course.series import LECTURE, SERIES

ROOT = Path(__file__).resolve().parents[1]
KERNELS = 2
CELL_TIMEOUT = 300  # In seconds: many times the slowest cell, even on a busy machine.
# It starts first, or one core would be left to finish it alone.
SLOWEST = "11_power"
INTERRUPTED = 130  # The exit status that a shell reports after Ctrl-C.
CELL_METADATA = ("alt", "slideshow", "tags")
# JupyterLab reads `collapsed` for the output, and keeps `outputs_hidden` equal to it.
FOLDED = {"collapsed": True, "jupyter": {"outputs_hidden": True, "source_hidden": True}}
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def first_figure(notebook: nbformat.NotebookNode) -> bytes:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                return base64.b64decode(output.data["image/png"])
    raise ValueError("notebook 00 shows no figure, and the README needs its first")


def replace(path: Path, content: bytes) -> None:
    """Write the file in one step, so that it is never left half written."""
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.write_bytes(content)
        draft.replace(path)


def store(notebook: nbformat.NotebookNode, path: Path) -> None:
    notebook.metadata = METADATA  # Drops widget state, and the version of Python.
    for cell in notebook.cells:
        kept = [key for key in CELL_METADATA if cell.metadata.get(key)]
        cell.metadata = {key: cell.metadata[key] for key in kept}
        if cell.cell_type == "code" and is_solution(cell):
            cell.metadata.update(FOLDED)
        if cell.cell_type == "code" and "slider" in cell.metadata.get("tags", []):
            cell.outputs = []  # A widget without a kernel is a blank.

    notebook = nbformat.from_dict(notebook)
    nbformat.validate(notebook)
    replace(path, f"{nbformat.writes(notebook)}\n".encode())
    if path.name.startswith("00_"):
        replace(ROOT / "docs" / "blind-design.png", first_figure(notebook))


async def run_cells(notebook: nbformat.NotebookNode, folder: str) -> None:
    """Fill in the notebook's outputs. However that ends, the kernel ends too.

    The client's own `execute` would take Ctrl-C for itself, and stop only one kernel.
    """
    kernel = AsyncKernelManager(kernel_name="python3")
    client = NotebookClient(notebook, km=kernel, timeout=CELL_TIMEOUT)
    client.coalesce_streams = True  # Or timing would decide how a print is cut up.
    client.extra_arguments = ["--log-level=ERROR"]
    # The client's stand-in for an Output widget now and then stalls until the timeout.
    client.widget_registry.clear()
    try:
        await client.async_start_new_kernel(cwd=folder)
        await client.async_start_new_kernel_client()
        for place, cell in enumerate(notebook.cells):
            count = client.code_cells_executed + 1
            await client.async_execute_cell(cell, place, execution_count=count)
    finally:
        if client.kc is not None:
            client.kc.stop_channels()
        if kernel.has_kernel:
            await kernel.shutdown_kernel(now=True)


async def execute(path: Path, keep: bool, turn: asyncio.Semaphore) -> tuple[bool, str]:
    """Run one notebook in its turn. Return whether it ran, and a line that says so."""
    async with turn:
        start = time.perf_counter()
        try:
            notebook = nbformat.read(path, as_version=4)
            with tempfile.TemporaryDirectory() as folder:
                await run_cells(notebook, folder)
            if keep:
                store(notebook, path)
        except Exception as error:  # The other notebooks still have their turn.
            return False, f"{path.name:48}FAILED\n{error}"
        return True, f"{path.name:48}{time.perf_counter() - start:.0f} s"


async def execute_all(paths: list[Path], keep: bool) -> bool:
    """Whether every notebook ran. Ctrl-C cancels those that run and those that wait."""
    print(f"Executing {len(paths)} notebooks", flush=True)
    turn = asyncio.Semaphore(KERNELS)
    jobs = [asyncio.create_task(execute(path, keep, turn)) for path in paths]
    all_ran = True
    for done, job in enumerate(asyncio.as_completed(jobs), 1):
        ran, line = await job
        all_ran &= ran
        print(f"[{done:2}/{len(paths)}] {line}", flush=True)
    return all_ran


def slowest_first(paths: list[Path]) -> list[Path]:
    """The slowest notebook, then the rest backwards: later ones compute more."""
    return sorted(paths, key=lambda path: (SLOWEST in path.name, path.name))[::-1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "paths", nargs="*", type=Path, help="by default, the series and the lecture"
    )
    parser.add_argument("--store", action="store_true")
    options = parser.parse_args()
    paths = options.paths or [ROOT / "notebooks" / name for name in (*SERIES, LECTURE)]
    # Any other backend than the kernel's own draws nothing.
    os.environ.pop("MPLBACKEND", None)
    if isinstance(sys.stdout, io.TextIOWrapper):  # Not every console can show α₀.
        sys.stdout.reconfigure(errors="backslashreplace")

    try:
        all_ran = asyncio.run(execute_all(slowest_first(paths), options.store))
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0 if all_ran else 1


if __name__ == "__main__":
    sys.exit(main())
