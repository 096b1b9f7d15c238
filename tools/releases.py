"""Write out the notebooks of earlier releases, each distinct program once.

Two notebooks are one program if they differ only in their prose, comments and layout.
"""

import argparse
import ast
import io
import json
import subprocess
import zipfile
from pathlib import Path

from lofnb._course.copying.cells import cells_of, is_code, source_of

ROOT = Path(__file__).resolve().parents[1]


def files_of(release: str) -> dict[str, str]:
    """The texts of a release's notebooks and keys, by their paths in notebooks/."""
    command = ["git", "archive", "--format=zip", f"{release}:notebooks"]
    packed = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    archive = zipfile.ZipFile(io.BytesIO(packed.stdout))
    names = [name for name in archive.namelist() if name.endswith((".ipynb", ".py"))]
    return {name: zipfile.Path(archive, name).read_text("utf-8") for name in names}


def program(notebook: str) -> str:
    cells = filter(is_code, cells_of(json.loads(notebook)))
    return ast.unparse(ast.parse("\n".join(map(source_of, cells))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder")
    parser.add_argument("releases", nargs="+", help="their commits")
    options = parser.parse_args()

    options.folder.mkdir(parents=True)
    programs = []
    for release in options.releases:
        for name, text in files_of(release).items():
            if name.endswith(".ipynb"):
                code = program(text)
                if code not in programs:
                    path = options.folder / f"{Path(name).stem}-{release}.ipynb"
                    path.write_text(text, encoding="utf-8")
                programs.append(code)
    print(f"Of {len(programs)} notebooks, {len(set(programs))} differ in their code.")


if __name__ == "__main__":
    main()
