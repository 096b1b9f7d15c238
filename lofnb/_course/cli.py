"""The command line: `lofnb reproduce` and `lofnb notebooks`."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._version import __version__
from .copying.copies import Kind, Refused, copy_notebooks
from .copying.slips import Slip

# Exit statuses. The last is what a shell reports for a command whose reader has left.
_SUCCESS = 0
_DISAGREEMENT = 1
_FAILURE = 2
_BROKEN_PIPE = 141

# The widths of the ledger's columns.
_AGREES = 8
_WHERE = 48
_PRINTED = 22

_WHO_GETS_THE_KEYS = {
    "student": "Hand that folder out too, beside the notebooks. Students can read "
    "the keys. To keep them secret, copy with --withhold-keys.",
    "nbgrader": "nbgrader will hand them out too, unless you use the "
    "nbgrader_config.py of docs/marking.md, with its function withhold_keys.",
}


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.7f}"
    if hasattr(value, "tolist"):  # A matrix.
        return str(value.tolist())
    return str(value)


def _print_line(agrees: str, where: str, printed: str, computed: str) -> None:
    """One row of the ledger. After a long printed value, it takes a second line."""
    start = f"{agrees:{_AGREES}}{where:{_WHERE}}"
    if len(printed) < _PRINTED:
        print(f"{start}{printed:{_PRINTED}}{computed}")
    else:
        print(f"{start}{printed}")
        print(f"{'recomputed  ':>{_AGREES + _WHERE}}{computed}")


def _print_table(records: list[dict[str, Any]]) -> None:
    _print_line("agrees", "where", "printed", "recomputed")
    for record in records:
        verdict = "yes" if record["agrees"] else "NO"
        _print_line(verdict, record["where"], record["printed"], record["computed"])
    agreeing = sum(record["agrees"] for record in records)
    print(f"\n{agreeing} of {len(records)} rows agree.")


def _reproduce(as_json: bool) -> int:
    from . import ledger  # It loads SymPy, which the other command does not need.

    rows = ledger.rows()
    records = [
        {
            "where": f"{row.where}: {row.what}",
            "printed": _text(row.printed),
            "computed": _text(row.computed),
            "agrees": row.agrees,
        }
        for row in rows
    ]
    if as_json:
        print(json.dumps(records, indent=1))
    else:
        _print_table(records)
    return _SUCCESS if all(row.agrees for row in rows) else _DISAGREEMENT


def _print_slips(slips: list[Slip]) -> None:
    for slip in slips:
        print(f"lofnb: {slip}", file=sys.stderr)


def _notebooks(folder: Path, source: Path | None, kind: Kind, withhold: bool) -> int:
    try:
        if withhold and (kind != "student" or source is None):
            raise ValueError(
                "--withhold-keys goes with --student and --from. With --nbgrader, "
                "nbgrader_config.py withholds them: see docs/marking.md."
            )
        copy = copy_notebooks(folder, source, kind, withhold)
    except ValueError as error:
        _print_slips(error.slips if isinstance(error, Refused) else [])
        print(f"lofnb: {error}", file=sys.stderr)
        return _FAILURE
    except OSError as error:
        print(f"lofnb: nothing was copied to {folder}: {error}", file=sys.stderr)
        return _FAILURE
    _print_slips(copy.warnings)
    count = sum(name.endswith(".ipynb") for name in copy.names)
    print(f"Copied {count} notebook{'s' * (count > 1)} to {folder}")
    if count < len(copy.names):
        print(f"The answer keys are in {folder / 'keys'}")
        if kind in _WHO_GETS_THE_KEYS:
            print(_WHO_GETS_THE_KEYS[kind])
    if copy.left_out:
        print(f"Not copied: {', '.join(copy.left_out)}")
    return _SUCCESS


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lofnb", description="A companion to Bischoff and Miller (2006)."
    )
    parser.add_argument("--version", action="version", version=f"lofnb {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    reproduce = commands.add_parser(
        "reproduce", help="recompute the paper's numbers; exit 1 if one disagrees"
    )
    reproduce.add_argument(
        "--json", action="store_true", help="print the ledger as a list of JSON rows"
    )

    notebooks = commands.add_parser(
        "notebooks", help="copy the notebooks into a folder; never overwrites"
    )
    notebooks.add_argument("folder", metavar="DIR", type=Path)
    kinds = notebooks.add_mutually_exclusive_group()
    for kind, purpose in [
        ("student", "leave out the solutions"),
        ("nbgrader", "write source notebooks for nbgrader"),
    ]:
        kinds.add_argument(
            f"--{kind}", dest="kind", action="store_const", const=kind, help=purpose
        )
    notebooks.set_defaults(kind="plain")
    notebooks.add_argument(
        "--from",
        dest="source",
        metavar="MINE",
        type=Path,
        help="copy the notebooks of this folder and its keys/, in place of the series",
    )
    notebooks.add_argument(
        "--withhold-keys",
        action="store_true",
        help="with --student and --from, leave out the keys, so that students are not "
        "told whether their answers to your exercises are right",
    )
    return parser


def _run(arguments: Sequence[str] | None) -> int:
    try:
        options = _parser().parse_args(arguments)
        if options.command == "reproduce":
            return _reproduce(options.json)
        return _notebooks(
            options.folder, options.source, options.kind, options.withhold_keys
        )
    finally:
        print(end="", flush=True)  # Meet a closed pipe here, and not on the way out.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # Not every console can show α₀.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run(arguments)
    except BrokenPipeError:
        # Python flushes once more as it exits. Give what is left somewhere to go.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
