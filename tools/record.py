"""Add the present exercises and keys, and those of earlier releases, to the record.

Nothing is ever taken out of it. lofnb/_course/released.py says what it is for.
"""

import argparse
import json
import sys
from collections.abc import Iterator

from releases import files_of

from lofnb._course.copying.adaptations import wording
from lofnb._course.copying.cells import calls_of, cells_of, exercises_in
from lofnb._course.keys import version_of
from lofnb._course.released import RECORD
from lofnb._course.series import SERIES, SHIPPED


def present_files() -> dict[str, str]:
    keys = [f"keys/{path.name}" for path in SHIPPED.glob("keys/notebook_??.py")]
    return {name: (SHIPPED / name).read_text("utf-8") for name in (*SERIES, *keys)}


def versions_in(files: dict[str, str]) -> Iterator[tuple[str, str]]:
    """The name and the version of each key, and of each exercise that is checked."""
    for name, text in files.items():
        if name.startswith("keys/"):
            yield name, version_of(text)
        elif name in SERIES:
            for exercise in exercises_in(cells_of(json.loads(text))):
                for call in calls_of(*exercise.starters):
                    yield call.name.plain, " ".join(wording(exercise))


def main() -> str | None:
    """What is wrong, if anything is."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("releases", nargs="*", help="their commits")
    parser.add_argument("--check", action="store_true", help="only say what is new")
    options = parser.parse_args()

    record = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    new = set()
    for files in [*map(files_of, options.releases), present_files()]:
        for name, version in versions_in(files):
            if version not in record.setdefault(name, []):
                record[name].append(version)
                new.add(name)
    listed = ", ".join(sorted(new))
    if options.check:
        return f"The record lacks {listed}. Run `make record`." if new else None
    text = json.dumps(record, indent=1, sort_keys=True)
    RECORD.write_text(f"{text}\n", encoding="utf-8", newline="\n")
    print(f"Recorded: {listed or 'nothing new'}.")
    return None


if __name__ == "__main__":
    sys.exit(main())
