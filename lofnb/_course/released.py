"""The record of each exercise and key that the series has had.

A teacher's folder may come from any release. What it holds is still ours if its digest
is in released.json, however the series has been reworded since. `make record` writes
that file, and only ever adds to it.
"""

import hashlib
import json
from functools import cache
from pathlib import Path

RECORD = Path(__file__).with_name("released.json")
_DIGITS = 8


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGITS]


@cache
def versions(name: str) -> list[str]:
    """Those of an exercise, such as "04.1", or of a key: "keys/notebook_04.py"."""
    return json.loads(RECORD.read_text(encoding="utf-8")).get(name, [])
