"""Find the header, and the columns that the caller asks for."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, dropwhile, pairwise, zip_longest

from .cells import LISTED, TOP_LINES, Cell, NoNumber, Row, is_number, listing, readings

Column = str | int | None  # A name, a position, or None for the default name.

LISTED_COLUMNS = 40  # Enough for an instrument's export, and still a readable message.
LONGEST_NAME = 60  # Characters of a name that a message shows.
FOLDED_HEADER = "run,x,y"
NO_SUMMARIES = "Leave out any column that is worked out from others, such as a mean"

NO_VALUE = re.compile(r"|n/?a|nan|n\.?d\.?|-+|\?+|#.*[!?]|#n/a|<.*", re.IGNORECASE)
RUN_COLUMN = re.compile(r"run[._-]?(no\.?|nr\.?|number|order|id|#)?")
_UNIT = re.compile(r"(?<=.)(\(.*\)|\[.*\]|[(\[][^()\[\]]*[)\]])$")
# These are never names, whereas Na and Nd may be, and so may 280 nm above a y.
_SETTING_WITH_UNIT = re.compile(r"[-+]?[0-9][0-9.,]* .+")
_NOT_DETECTED = re.compile(r"<[^>]+|n\.d\.?", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """What the caller asks for."""

    columns: list[Column]  # x, and then each y.
    rows: range | None
    decimal: str | None

    @property
    def roles(self) -> list[tuple[str, Column]]:
        return [("y" if i else "x", column) for i, column in enumerate(self.columns)]

    @property
    def positions(self) -> list[int]:
        return [column for column in self.columns if isinstance(column, int)]

    @property
    def top_lines(self) -> int:
        """The number of lines that hold the header and the first runs."""
        return self.rows[:TOP_LINES][-1] if self.rows else TOP_LINES


@dataclass
class Table:
    """The chosen columns below their header, and what has been found amiss in them."""

    request: Request
    header: Row  # It has no cells if there is none. The table starts below its line.
    x: int
    ys: list[int]
    rows: list[Row] = field(default_factory=list)
    separator: str | None = None  # Of a text file.
    sheet: str | None = None  # Of a workbook.
    faults: list[tuple[int, str]] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)  # Faults of the table as a whole.
    warnings: list[str] = field(default_factory=list)

    @property
    def chosen(self) -> list[int]:
        return [self.x, *self.ys]

    @cached_property
    def last(self) -> int:
        """The chosen column that is furthest to the right."""
        return max(self.chosen)

    @cached_property
    def run_columns(self) -> set[int]:
        """The columns that number the runs, to judge by their names."""
        names = enumerate(map(bare_name, self.header.texts()))
        return {i for i, name in names if RUN_COLUMN.fullmatch(name)} - {*self.chosen}

    def covers(self, line: int) -> bool:
        wanted = self.request.rows
        return line > self.header.line and (wanted is None or line in wanted)

    def is_run(self, row: Row) -> bool:
        return row.has_number(self.x) and any(map(row.has_number, self.ys))

    def fault(self, row: Row, message: str) -> None:
        self.faults.append((row.line, f"{self.place([row])}: {message}"))

    def warn(self, rows: list[Row], message: str) -> None:
        """Give one warning for all these rows, if there are any."""
        if rows:
            self.warnings.append(f"{self.place(rows)}: {message}")

    def place(self, rows: list[Row]) -> str:
        word = "line" if self.sheet is None else f"sheet {self.sheet!r}, row"
        plural = "s" if len(rows) > 1 else ""
        return f"{word}{plural} {listing([str(row.line) for row in rows])}"

    def raise_faults(self) -> None:
        messages = [message for _, message in sorted(self.faults)[:LISTED]]
        if len(self.faults) > LISTED:
            messages.append(f"and {len(self.faults) - LISTED} more")
        if messages or self.advice:
            raise ValueError("\n".join(messages + self.advice))


def find_table(
    top: list[Row], request: Request, may_stack: bool = True
) -> Table | None:
    """The table, as yet without rows, in a file that starts with these ones."""
    if request.positions == request.columns:
        table = _by_position(top, request)
    else:
        table = _by_name(top, request)
        if may_stack and not table:
            table = _by_name(list(accumulate(top, stacked)), request)
    if not table or max(table.x, min(table.ys)) >= max(len(row.cells) for row in top):
        return None
    if len(set(table.chosen)) < len(table.chosen):
        raise ValueError(
            f"x and y ask for the columns {table.chosen}, so for one of them twice: "
            "give each column once"
        )
    # Without a header, the first long row of numbers may be one, as over a spectrum.
    long_rows = (row.texts() for row in top if row.count_numbers() > LISTED)
    names = table.header.texts() or next(long_rows, [])
    for position in map(str, request.positions):
        if position in names and names.index(position) not in table.chosen:
            table.warnings.append(
                f"{position} is read as a position, counting from 0, but another "
                f'column has this name; to choose that one, write "{position}"'
            )
    return table


def stacked(above: Row, row: Row) -> Row:
    """The row as the foot of a taller header: an empty cell takes the name above it.

    So Dose|Signal|| above |A|B|C gives Dose|A|B|C, be the cells merged or not.
    """
    pairs = zip_longest(above.texts(), row.texts(), fillvalue="")
    return Row(row.line, [lower or upper for upper, lower in pairs])


def plain_name(name: str) -> str:
    """A name without its letter case and spaces, or the # of a commented header."""
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"^#(?=.)|[\s\ufeff\u200b]", "", name)


def bare_name(name: str) -> str:
    """The plain name, without a unit in brackets."""
    return _UNIT.sub("", plain_name(name))


def _matches(role: str, column: Column, header: Row) -> list[int]:
    """The positions that answer to a column. A name that is spelled out goes first."""
    if isinstance(column, int):
        return [column]
    names = header.texts()
    wanted = plain_name(column or role)
    found = [i for i, name in enumerate(names) if bare_name(name) == wanted]
    if column:
        exact = [i for i, name in enumerate(names) if name == column]
        alike = [i for i, name in enumerate(names) if plain_name(name) == wanted]
        found = exact or alike or found
    return [i for i in found if not names[i].startswith("#")] or found


def _by_name(top: list[Row], request: Request) -> Table | None:
    """A title may hold the names too, so take the last such row above the values."""
    header = None
    for row in top:
        has_values = header and row.count_numbers()
        if row.line > request.rows.start if request.rows else has_values:
            break
        if all(_matches(role, column, row) for role, column in request.roles):
            header = row
    if header is None:
        return None

    x, *ys = [_only_match(role, name, header) for role, name in request.roles]
    table = Table(request, header, x, ys)
    first = request.rows.start if request.rows else 0
    between = [row for row in top if header.line < row.line <= first]
    for row in dropwhile(lambda row: not table.is_run(row), between):
        if all(map(row.at, table.chosen)) and _is_header(row, table):
            raise ValueError(
                f"these rows stand under another header, in line {row.line}: choose x "
                f"and y among its columns, {_numbered(row)}"
            )
    return table


def _only_match(role: str, column: Column, header: Row) -> int:
    first, *others = matches = _matches(role, column, header)
    if not others:
        return first
    advice = "choose x and y by position"
    if len({header.text(match) for match in matches}) == len(matches):
        advice = f"give its full name, or {advice}"
    # Columns of one name are replicates only if they stand together, and no x repeats.
    names = [plain_name(name) for name in header.texts()]
    together = names[first : first + len(matches)]
    rest = [name for name in names if name and name != names[first]]
    if role == "y" and set(together) == {names[first]} and len(set(rest)) == len(rest):
        advice += f", or pass y={matches} for replicates ({NO_SUMMARIES.lower()})"
    raise ValueError(
        f"line {header.line} names {column or role} twice: {advice}; "
        f"its columns are {_numbered(header)}"
    )


def _by_position(top: list[Row], request: Request) -> Table | None:
    """Go up from the first run to a header, or else to the titles."""
    x, *ys = request.positions
    table = Table(request, Row(0, []), x, ys)

    def starts_runs(row: Row) -> bool:
        # A line of a title block, such as "Year, 2024", starts with a word.
        first_cell = next(cell for cell in row.cells if cell != "")
        has_value = any(map(row.has_number, table.chosen))
        return table.is_run(row) or (has_value and is_number(first_cell))

    candidates = [row for row in top if table.covers(row.line)]
    if not any(map(table.is_run, candidates)):
        return None
    start = next(filter(starts_runs, candidates)).line
    table.header = Row(start - 1, [])
    for row in reversed([row for row in top if row.line < start]):
        if _is_header(row, table):
            return Table(request, row, x, ys)
        if row.count_numbers() or any(row.cells[1:]):
            table.header = Row(row.line - 1, [])  # A faulty run, to be reported.
    return table


def _is_header(row: Row, table: Table) -> bool:
    def is_name(column: int) -> bool:
        is_value = row.has_number(column) or isinstance(row.at(column), NoNumber)
        return not is_value and not NO_VALUE.fullmatch(row.text(column))

    if row.has_number(table.x) or _SETTING_WITH_UNIT.fullmatch(row.text(table.x)):
        return False
    if any(_NOT_DETECTED.fullmatch(row.text(y)) for y in table.ys):
        return False
    if any(map(row.has_number, table.ys)):
        numbers = [name for name in row.texts() if is_number(name)]
        counting = [str(i + 1) for i in range(len(numbers))]  # As over replicates.
        return is_name(table.x) and len(numbers) > 1 and numbers == counting
    return any(row.cells[1:]) and any(map(is_name, table.chosen))


def describe_columns(top: list[Row], request: Request) -> str:
    """The columns of a file that starts with these rows, as far as one can tell."""
    if not top:
        return "it is empty"
    wanted = tuple(plain_name(c) for c in request.columns if isinstance(c, str))

    def likeness_to_header(pair: tuple[Row, Row]) -> tuple[int, bool, bool]:
        row, below = pair
        near_misses = sum(plain_name(name).startswith(wanted) for name in row.texts())
        is_wide = row.count_filled() > 1
        tops_numbers = not row.count_numbers() and below.count_numbers() > 1
        return is_wide * near_misses, is_wide and tops_numbers, row.count_numbers() > 1

    row, _ = max(pairwise([*top, top[-1]]), key=likeness_to_header)
    what = "first row of numbers is" if row.count_numbers() > 1 else "columns are"
    description = f"its {what} {_numbered(row)}"
    width = max(len(row.cells) for row in top)
    for position in (position for position in request.positions if position >= width):
        description += f"\nThere is no position {position}: the last is {width - 1}"
        if str(position) in row.texts():
            description += f'. For the column of that name, write "{position}"'
    return description


def _numbered(row: Row) -> str:
    cells = [f"{i}: {name[:LONGEST_NAME]!r}" for i, name in enumerate(row.texts())]
    return listing(cells, LISTED_COLUMNS)


def not_found(request: Request, description: str) -> ValueError:
    """The error for a file that lacks the columns. It does not guess which is x."""
    names = [role if column is None else repr(column) for role, column in request.roles]
    lack = "no row has numbers for" if request.positions else "no header names"
    where = " for these rows, counted from the top of the file" if request.rows else ""
    return ValueError(
        f"{lack} {' and '.join(names)}{where}; {description}\n"
        "Choose the columns by name or by position: read_runs(path, x=..., y=...)\n"
        "If the runs are not in columns, reshape them with pandas: see "
        '"Other layouts" in docs/run-sheet.md'
    )


def unfold(row: Row) -> Row:
    """Mend a row of a comma sheet that a spreadsheet opened with semicolons.

    Each line lands whole in column A, and the measurements are typed beside it. Saved
    again, the sheet reads `run,x,y;` and `1,10,;3,5`.
    """
    if row.at(0) == FOLDED_HEADER:
        if not re.fullmatch(r"(y\b.*)?", row.text(1), re.IGNORECASE):
            raise ValueError(
                "this comma sheet was opened in a spreadsheet that splits at "
                "semicolons, so run, x and y share one column: put the measurements "
                "in the second column and name it y"
            )
        return Row(row.line, ["run", "x", "y", *row.cells[2:]])

    match = re.fullmatch(r"([0-9]+),([^,]+),(.*)", row.text(0))
    if not match:
        return Row(row.line, [row.at(0), "", *row.cells[1:]])
    run, x_text, typed_inside = match.groups()
    x: Cell = readings(x_text).get(".", x_text)  # As write_runs spelled it.
    inside = [typed_inside.strip()] if typed_inside else []
    return Row(row.line, [run, x, *inside, *row.cells[1:]])
