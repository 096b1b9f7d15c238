"""Start the user's own Chromium or Chrome under Playwright."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Error, sync_playwright

NAMES = ["chromium", "chromium-browser", "google-chrome"]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


class NoBrowser(RuntimeError):
    """Neither Chromium nor Chrome could be started."""


@contextmanager
def chromium() -> Iterator[Browser]:
    """The browser in LOFNB_CHROMIUM, or on the PATH, or Chrome in its usual place."""
    chosen = os.environ.get("LOFNB_CHROMIUM")
    found = filter(None, map(shutil.which, [chosen] if chosen else NAMES))
    program = next(found, chosen)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=program,
                channel=None if program else "chrome",
                args=QUIET,
            )
        except Error as error:
            raise NoBrowser(
                f"no browser could be started ({error.message.splitlines()[0]}): "
                "install Chromium or Chrome, or set LOFNB_CHROMIUM to its path"
            ) from None
        yield browser
