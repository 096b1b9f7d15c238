"""Ordinary sheets, written at random, against the truth and the released readers.

For a longer search, set LOFNB_SHEETS to the number of sheets.
"""

import csv
import io
import json
import os
import random
import re
import subprocess
import sys
import warnings
from dataclasses import dataclass, field

import openpyxl
import pytest
from series import RELEASES, unpack

import lofnb as lof

TRIALS = int(os.environ.get("LOFNB_SHEETS", 1_000))
WORKBOOK_SHARE = 0.04  # They take twenty times as long.
TITLES = [
    *["Assay", "y against x", "Run of 3 May, 2024", "Größe; x; y", "", 'A 5" pipe'],
    *["Plate 1 of 2", "Gain 40 60", "Filter 485 520", "96 wells at 37 C"],
    *["Operator|Ann", "Year|2024", "# exported 5 1 2026", "Columns: run, x, y"],
]
FOOTERS = ["Measured by Ann", "End of report", "Checked|Bo", "# end", "All well, done"]
WORDS = {
    "note": ["", "ok", "redo, later", "a;b", 'a 5" pipe', "two\nlines", "see 3 and 4"],
    "operator": ["Ann", "Bo Li", "Müller, K."],
    "Sample ID": ["A1", "A2", "#12", "Total 1", "average", "blank", "S 3"],
    "time": ["Mon Jan 5 10:15:00 2026", "10:15", "5 1 2026", "2026-01-05"],
    "room temp": ["21 C", "22 C", "21.5 C"],
}
NUMBER_COLUMNS = ["temp", "#y", "blank"]
READER = """
import json, sys, warnings
import lofnb
assert lofnb.__file__.startswith(sys.argv[1])
warnings.simplefilter("ignore")
def read(path, options):
    try:
        return [column.tolist() for column in lofnb.read_runs(path, **options)]
    except (ValueError, TypeError):  # The first release lacks some of the options.
        return None
json.dump([read(*job) for job in json.load(sys.stdin)], sys.stdout)
"""


@dataclass
class Sheet:
    names: list
    rows: list = field(default_factory=list)
    options: dict = field(default_factory=dict)
    expected: list = field(default_factory=lambda: [[], []])
    has_header: bool = True
    has_two_starts: bool = False  # By position, Gain 40 60 is a table too.
    is_open_to_doubt: bool = False  # Another sheet could have the very same bytes.


def random_numbers(rng):
    """Often with three decimals or in the thousands, which are the ambiguous cases."""
    size = rng.choice([1, 10, 10, 1_000, 10_000, 1e7])
    digits = rng.choice([[0], [1], [3], [0, 1, 2], [0, 2, 3, 3, 4]])
    while True:
        yield round(rng.uniform(-size / 4, size), rng.choice(digits)) + 0.0


def random_sheet(rng):
    x_name, y_name = rng.choice([("x", "y")] * 4 + [("X (mg)", "y [V]"), ("dose", "A")])
    y_names = [y_name] if rng.random() < 0.8 else ["rep1", "rep2", "rep3"]
    extras = rng.sample([*WORDS, *NUMBER_COLUMNS], rng.choice([0, 0, 1, 2, 3]))
    names = ["run"] * rng.randint(0, 1) + [x_name, *y_names, *extras]
    if rng.random() < 0.5:
        rng.shuffle(names)

    sheet = Sheet(names)
    numbers = {name: random_numbers(rng) for name in names}
    for run in range(1, rng.randint(2, 8)):
        cells = {name: next(numbers[name]) for name in names}
        cells.update({name: rng.choice(WORDS[name]) for name in WORDS})
        cells["run"] = rng.choice([run] * 12 + ["redo", f"{run}b", f"#{run}", ""])
        if len(y_names) > 1 and rng.random() < 0.3:
            cells[rng.choice(y_names)] = rng.choice(["", "NA", "N/A"])
        for name in y_names:
            if isinstance(cells[name], float):
                sheet.expected[0].append(cells[x_name])
                sheet.expected[1].append(cells[name])
        sheet.rows.append([cells[name] for name in names])

    by_position = rng.random() < 0.25
    x, *ys = [names.index(name) if by_position else name for name in [x_name, *y_names]]
    if by_position or x_name == "dose" or len(ys) > 1:
        sheet.options = {"x": x, "y": ys if len(ys) > 1 else ys[0]}
    sheet.has_header = not by_position or rng.random() < 0.5
    return sheet


def all_rows(sheet, rng, beside=True):
    """With titles above the table, and perhaps something beside or below it."""
    header, rows = list(sheet.names), [list(row) for row in sheet.rows]
    addition = (
        rng.choice([None] * 4 + ["remark", "number", "longer"]) if beside else None
    )
    if addition == "longer" and sheet.has_header:
        header.append("standards")
        rows = [[*row, 0.5] for row in [*rows, [""] * len(sheet.names)]]
    elif addition:
        share = rng.choice([0.4, 1])
        for row in (row for row in rows if rng.random() < share):
            row.append("fine" if addition == "remark" else rng.choice([21, 22, 21.5]))
        header += [""] * rng.randint(0, 1)
        # So would R write row names, if the first cell of each row could be one.
        firsts = [row[0] for row in rows]
        could_name = all(isinstance(c, str) or (c >= 0 and c % 1 == 0) for c in firsts)
        is_one_longer = all(len(row) == len(header) + 1 for row in rows)
        is_distinct = len(set(firsts)) == len(rows)
        sheet.is_open_to_doubt = is_one_longer and could_name and is_distinct
    titles = rng.sample(TITLES, rng.choice([0, 0, 0, 1, 2, 4]) * sheet.has_header)
    sheet.has_two_starts = isinstance(sheet.options.get("x"), int) and bool(titles)
    footers = rng.sample(FOOTERS, rng.choice([0, 0, 0, 0, 1, 2]))
    above, below = ([line.split("|") for line in lines] for lines in (titles, footers))
    if sheet.has_header and rng.random() < 0.1:
        second_table = [rng.sample(sheet.names, len(sheet.names)), *sheet.rows]
        summary = [[], ["mean" if name != "y" else 4.5 for name in sheet.names]]
        below += rng.choice([second_table, summary])
    return above, [header] * sheet.has_header + rows, below


def spell(cell, mark, group="", form=""):
    if not isinstance(cell, float):
        return str(cell)
    text = f"{cell:,{form}}".removesuffix(".0")
    return text.translate({ord("."): mark, ord(","): group})


def write_text(path, sheet, rng):
    separator = rng.choice(",,;;\t\t ")
    mark = rng.choice("..,")
    group = rng.choice([""] * 5 + ["'", "\u00a0", "." if mark == "," else ","])
    if separator == "," and group == "." and {"x", "X (mg)"} & {*sheet.names[1:]}:
        group = ""  # The releases read such an x in two ways, so none can follow both.
    text = io.StringIO()
    end = rng.choice(["\n", "\r\n", "\r\n", "\r", "\r\r\n"])
    quoting = rng.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n")
    above, table, below = all_rows(sheet, rng, beside=separator != " ")
    trailing = [""] * (separator != " " and rng.random() < 0.1)
    forms = rng.choices(["", ".4f", ".12e"], [8, 1, 1], k=20)
    pad = " " * (separator != " " and rng.random() < 0.1)
    text.writelines(separator.join(title) + "\n" for title in above)
    for row in table + below:
        cells = [pad + spell(c, mark, group, form) for c, form in zip(row, forms)]
        if separator == " ":
            cells = [cell or "NA" for cell in cells]
        writer.writerow(cells + trailing)
        if rng.random() < 0.05:
            writer.writerow([])
    encoding = rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
    path.write_bytes(text.getvalue().replace("\n", end).encode(encoding))
    # Unless told, the reader may take the point in 1.234 for a decimal one.
    if group == "." or rng.random() < 0.3:
        sheet.options["decimal"] = mark


def write_workbook(path, sheet, rng):
    mark = rng.choice(".,")
    book = openpyxl.Workbook()
    for rows in all_rows(sheet, rng):
        for row in rows:
            as_text = rng.random() < 0.3
            book.active.append([spell(c, mark) for c in row] if as_text else row)
    book.save(path)


def write_with_row_names(path, sheet, rng):
    """As R's write.table does, with or without quotes."""
    separator, quote = rng.choice(",\t "), rng.choice(['"', ""])
    row_names = range(1, len(sheet.rows) + 1)
    if "run" in sheet.names:
        for number, row in zip(row_names, sheet.rows):
            row[sheet.names.index("run")] = number
    elif rng.random() < 0.5:
        row_names = rng.sample(range(1, 50), len(sheet.rows))  # After a subset.

    def as_in_r(cell):
        if not isinstance(cell, str) or cell in ("", "NA", "N/A"):
            return spell(cell, ".") if isinstance(cell, int | float) else "NA"
        return quote + "".join(c if c.isalnum() else "_" for c in cell) + quote

    named = [[str(name), *row] for name, row in zip(row_names, sheet.rows)]
    lines = [[f"{quote}{name.replace(' ', '')}{quote}" for name in sheet.names]]
    lines += [list(map(as_in_r, row)) for row in named]
    path.write_text("".join(separator.join(line) + "\n" for line in lines), "utf-8")
    sheet.is_open_to_doubt = not quote


def write_with_split_commas(path, sheet, rng):
    """Decimal commas, typed without quotes between commas."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(sheet.names)
    for row in sheet.rows:
        parts = [[c] if isinstance(c, str) else spell(c, ",").split(",") for c in row]
        writer.writerow(sum(parts, []))
    path.write_text(text.getvalue(), "utf-8")
    if rng.random() < 0.5:
        sheet.options["decimal"] = ","
    numbers = [cell for row in sheet.rows for cell in row if isinstance(cell, float)]
    sheet.is_open_to_doubt = any(number % 1 for number in numbers)


def read(path, options):
    """The values, or else the message."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return [column.tolist() for column in lof.read_runs(path, **options)]
    except ValueError as error:
        return str(error)


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    """Each file, with what is in it and what is read from it."""
    folder = tmp_path_factory.mktemp("sheets")
    writers = [
        write_workbook,
        write_with_row_names,
        write_with_split_commas,
        write_text,
    ]
    trials = []
    for seed in range(TRIALS):
        rng = random.Random(seed)
        sheet = random_sheet(rng)
        (write,) = rng.choices(writers, [WORKBOOK_SHARE, 0.08, 0.08, 0.8])
        path = folder / f"{seed}-{write.__name__}"
        write(path, sheet, rng)
        trials.append((path, sheet, read(path, sheet.options)))
    return trials


def test_a_sheet_comes_back_or_is_refused_and_is_never_misread(trials):
    read_at_once = [trial for trial in trials if isinstance(trial[2], list)]
    assert [
        path for path, sheet, found in read_at_once if found != sheet.expected
    ] == []
    assert len(read_at_once) > 0.7 * len(trials)  # To refuse is no achievement.


def test_the_rows_that_an_error_offers_hold_every_run_and_no_more(trials):
    followed = []
    for path, sheet, message in trials:
        offer = re.search(r"rows=\((\d+), (\d+)\)", str(message))
        if offer and not sheet.has_two_starts:
            rows = int(offer[1]), int(offer[2])
            followed.append((path, sheet, read(path, {**sheet.options, "rows": rows})))
    results = [trial for trial in followed if isinstance(trial[2], list)]
    assert [path for path, sheet, found in results if found != sheet.expected] == []
    assert len(results) > 0.02 * len(trials)


def read_with_release(release, trials, folder):
    unpack(release, folder)
    reader = subprocess.run(
        [sys.executable, "-c", READER, folder],
        input=json.dumps([(str(path), sheet.options) for path, sheet, _ in trials]),
        env={**os.environ, "PYTHONPATH": str(folder)},
        cwd=folder,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(reader.stdout)


@pytest.mark.parametrize("release", RELEASES)
def test_what_a_release_read_rightly_is_still_read(trials, release, tmp_path):
    results = read_with_release(release, trials, tmp_path)
    promised = [
        (path, sheet, found)
        for (path, sheet, found), then in zip(trials, results, strict=True)
        if then == sheet.expected
    ]
    assert len(promised) > 0.1 * len(trials)  # So the release did run.
    broken = [
        path
        for path, sheet, found in promised
        if found != sheet.expected and not sheet.is_open_to_doubt
    ]
    assert broken == []
