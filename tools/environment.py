"""Check that the environment which runs this script still fits this folder.

Any arguments are the command of the Python that the environment should be made from.
"""

import subprocess
import sys
from importlib import metadata, util
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DESCRIBE = (
    "import os, platform, sys; "
    "print(platform.python_version(), 'in', ascii(os.path.realpath(sys.base_prefix)))"
)


def other_package() -> str | None:
    """What is wrong, if a notebook would not import the package in this folder."""
    found = util.find_spec("lofnb")
    if found is None or found.origin is None:
        if any(metadata.distributions(name="lofnb")):
            return "looks for lofnb in a folder that has been moved or deleted"
        return None  # It is yet to be installed.
    package = Path(found.origin).parent
    if not package.samefile(ROOT / "lofnb"):
        return f"imports lofnb from {package}, and not from this folder"
    return None


def version_and_home(python: list[str]) -> str:
    return subprocess.check_output([*python, "-c", DESCRIBE], text=True).strip()


def other_python(asked: list[str]) -> str | None:
    """What is wrong, if the environment was not made from the Python asked for."""
    own, wanted = version_and_home([sys.executable]), version_and_home(asked)
    if own != wanted:
        return f"has Python {own}, but you asked for {wanted}"
    return None


def main(asked: list[str]) -> str | None:
    fault = other_package() or (other_python(asked) if asked else None)
    return fault and f"The environment {sys.prefix} {fault}."


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
