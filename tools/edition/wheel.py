"""The package as one file, which the site offers on its page about checking answers."""

import subprocess
import sys
from pathlib import Path

PAGE = "docs/check-your-answers.md"
# The page's name for the file. So no version is ever typed there.
PLACEHOLDER = "lofnb-VERSION-py3-none-any.whl"


def build(project: Path, folder: Path) -> Path:
    """Call the project's build backend directly, since pip would need a network."""
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel"]
    subprocess.run([*command, "--directory", str(folder)], cwd=project, check=True)
    [wheel] = folder.glob("*.whl")
    return wheel


def offered(page: str, wheel: Path) -> str:
    """The page with the wheel's real name, and a link to it at the top of the site."""
    link = f'<a href="../{wheel.name}" download>{wheel.name}</a>'
    return page.replace(f"`{PLACEHOLDER}`", link).replace(PLACEHOLDER, wheel.name)
