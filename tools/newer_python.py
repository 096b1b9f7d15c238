"""Print the path of the newest Python on the PATH or under pyenv, if it is newer.

`.ci/run` calls this before anything is installed, so it uses only the standard library.
"""

import os
import subprocess
import sys
from pathlib import Path

# It fails for a Python that is no final release, or cannot make an environment.
QUESTION = """
import ensurepip, sys
assert sys.version_info.releaselevel == "final"
print(*sys.version_info[:2])
"""


def candidates() -> list[Path]:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = list(pyenv.glob("versions/*/bin/python3"))
    for folder in os.get_exec_path():
        found += Path(folder).glob("python3.[0-9][0-9]")
    return found


def version(python: Path) -> tuple[int, ...]:
    """Such as (3, 13), or () for one that will not do, like an idle shim of pyenv."""
    try:
        done = subprocess.run([python, "-c", QUESTION], capture_output=True, text=True)
    except OSError:
        return ()
    return tuple(map(int, done.stdout.split())) if done.returncode == 0 else ()


if __name__ == "__main__":
    newest = max(candidates(), key=version, default=None)
    if newest and version(newest) > sys.version_info[:2]:
        print(newest)
