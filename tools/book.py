"""Build the web edition, with the lecture's deck and the wheel, in build/book.

The build needs no network, and takes warnings as errors. The sliders' frames are kept
in build/frames, and drawn again when their code changes.
"""

import argparse
import shutil
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from edition import deck, frames, site

from lofnb._course import series

ROOT = Path(__file__).resolve().parents[1]
SITE = ROOT / "build" / "book"
NOTEBOOKS = [ROOT / "notebooks" / name for name in series.SERIES]
LECTURE = ROOT / "notebooks" / series.LECTURE
FRAMES = 150  # Each live figure's budget. Most of the build's time goes on frames.
WORKERS = 2


def end_at_ctrl_c() -> None:
    """A worker would otherwise give up one job and take the next."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def draw_sliders(notebooks: list[Path], cache: Path, budget: int) -> None:
    """Bring the frames of these notebooks up to date, and those of the lecture."""
    with ProcessPoolExecutor(WORKERS, initializer=end_at_ctrl_c) as pool:
        jobs = {}
        for path in notebooks:
            folder = cache / path.stem
            if frames.slider_code(path):
                jobs[folder] = pool.submit(frames.refresh, path, folder, budget)
            else:
                shutil.rmtree(folder, ignore_errors=True)  # It may once have had one.
        for slider, folder in enumerate(deck.frame_folders(LECTURE, cache)):
            jobs[folder] = pool.submit(frames.refresh, LECTURE, folder, budget, slider)

        for folder, job in jobs.items():
            print(f"{folder.name:40}", end="", flush=True)
            outcome = "drawn" if job.result() else "kept"
            count = len(frames.read_manifest(folder)["captions"])
            print(f"{count} frames {outcome}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--coarse",
        action="store_true",
        help="stop each slider only at its ends, its default and zero",
    )
    parser.add_argument(
        "--deck", action="store_true", help="build only the lecture's deck"
    )
    options = parser.parse_args()
    budget = 1 if options.coarse else FRAMES
    cache = ROOT / "build" / "frames" / ("coarse" if options.coarse else "full")

    notebooks = [] if options.deck else NOTEBOOKS
    draw_sliders(notebooks, cache, budget)
    status = 0 if options.deck else site.build(SITE, notebooks, cache)
    status = status or deck.build(SITE, LECTURE, cache)
    if status == 0:
        start = "lecture/index.html" if options.deck else "index.html"
        print(f"Open {SITE.relative_to(ROOT) / start}")
    return status


if __name__ == "__main__":
    sys.exit(main())
