"""Check that a reader's pinned packages come as wheels, so that nothing is compiled.

uv resolves them for each Python and system in turn. It installs and runs nothing.
"""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
UV = [sys.executable, "-m", "uv"]
OLDEST = 11  # Python 3.11
# What `make lab`, `make reproduce` and `make test` cannot do without.
EXTRAS = ["notebooks", "test"]
SYSTEMS = {
    "Linux": "x86_64-unknown-linux-gnu",
    "Windows": "x86_64-pc-windows-msvc",
    "macOS": "aarch64-apple-darwin",
}


def pythons() -> list[str]:
    """Each Python from the oldest to the newest final release that uv knows of."""
    command = [*UV, "python", "list", "--only-downloads", "--output-format=json"]
    listed = json.loads(subprocess.check_output(command))
    newest = max(
        each["version_parts"]["minor"]
        for each in listed
        if each["version"].replace(".", "").isdigit()  # Not 3.16.0a2.
    )
    return [f"3.{minor}" for minor in range(OLDEST, newest + 1)]


def obstacle(python: str, platform: str) -> str:
    """Why the pins cannot be met by wheels alone, or "" if they can."""
    command = [*UV, "pip", "compile", "pyproject.toml", "--quiet"]
    command += [f"--extra={extra}" for extra in EXTRAS]
    command += ["--constraint=requirements.txt", "--only-binary=:all:"]
    command += [f"--python-version={python}", f"--python-platform={platform}"]
    command += [f"--python={sys.executable}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    return (done.stderr or "uv failed") if done.returncode else ""


def main() -> int:
    failed = False
    for python in pythons():
        for system, platform in SYSTEMS.items():
            found = obstacle(python, platform)
            outcome = f"FAILED\n{found}" if found else "wheels for all"
            print(f"Python {python} on {system}: {outcome}", flush=True)
            failed = failed or bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
