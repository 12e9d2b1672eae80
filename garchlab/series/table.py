"""Finding the table among a file's rows: its header, its body, and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from garchlab.errors import InputError, suggestion
from garchlab.series.numbers import Cell, is_missing, readings
from garchlab.series.rows import SPACES, Rows, spread
from garchlab.series.spellings import looks_like_clock, looks_like_date

MOST_COLUMNS = 20_000

_SPOILT = re.compile(r"[+-]?inf(inity)?|#\S+[!?]|[+-]?\d\S*\d|(\w+ )?\W*\d+[.,]\d+\S*( \w+)?", re.IGNORECASE)


class Kind(Enum):
    """What most of a column's cells are."""

    NUMBER = auto()
    DATE = auto()
    CLOCK = auto()
    TEXT = auto()
    EMPTY = auto()


@dataclass(frozen=True)
class Table:
    """The body of a file, with a name (perhaps empty) and a kind for each column."""

    body: Rows
    names: list[str]
    kinds: list[Kind]
    other_names: list[list[str]]
    """The rows above the body, some of which may be further levels of the header."""
    notes: list[str]

    def cells(self, column: int) -> list[Cell]:
        """Return a column, with an empty cell where a row stops short."""
        return [row[column] if column < len(row) else "" for row in self.body.cells]

    def label(self, column: int) -> str:
        """Return a column's name, or its number if it has none."""
        return self.names[column] or str(column + 1)

    def find(self, wanted: str, option: str) -> int:
        """Return the column with a name, in any letter case, or with a number from 1."""
        for same in (str.strip, simplified):
            for names in (self.names, *self.other_names):
                matches = [column for column, name in enumerate(names) if name and same(name) == same(wanted)]
                if len(matches) == 1:
                    return matches[0]
                if matches:
                    numbers = ", ".join(str(column + 1) for column in matches)
                    raise InputError(
                        f"{self.body.source}: columns {numbers} are all '{wanted}'. Give {option} a number."
                    )
        if wanted.strip().isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        hint = suggestion(wanted, map(self.label, range(len(self.names))))
        raise InputError(f"{self.body.source}: {option}: there is no column '{wanted}'. {hint}")


def simplified(name: str) -> str:
    """Return a name in lower case, with only its letters and digits."""
    return "".join(filter(str.isalnum, name.lower()))


def find_table(rows: Rows) -> Table:
    """Separate titles, the header and footnotes from the body. A bad row inside the body stays, to be reported."""
    cells = rows.cells
    sample = [cells[index] for index in spread(len(cells), 100)]
    width = Counter(map(len, sample)).most_common(1)[0][0]
    if width > MOST_COLUMNS or (len(cells) <= 2 and width > 50):
        raise InputError(f"{rows.source}: the values seem to run along a row. Put each series in a column.")
    kinds = [column_kind([row[column] for row in sample if column < len(row)]) for column in range(width)]
    if Kind.NUMBER not in kinds and len(cells) == 1:
        raise InputError(f"{rows.at(0)}: is the only row, and holds no numbers.")
    if Kind.NUMBER not in kinds:
        raise InputError(
            f"{rows.source}: has no column of numbers. If the columns are not told apart, give --delimiter."
        )
    start = next((index for index, row in enumerate(cells) if _is_data(row, kinds)), len(cells))
    if start == len(cells):
        raise InputError(f"{rows.source}: has no row in which the dates and numbers are in their columns.")
    while Kind.DATE not in kinds and start > 0 and _is_spoilt(rows, start - 1, kinds):
        start -= 1
    stop = len(cells)
    while _is_footnote(rows, stop - 1, kinds) and stop - 1 > start:
        stop -= 1
    kept = [index for index in range(start, stop) if not _is_comment(cells[index])]
    body = Rows(rows.source, [cells[index] for index in kept], [rows.lines[index] for index in kept], rows.delimiter)
    above = [
        _names(row, width)
        for row in cells[:start]
        if sum(not is_missing(cell) for cell in row) >= (width > 1) + 1 or len(row) >= width
    ]
    names = max(reversed(above), key=lambda row: len(set(row) - {""}), default=[""] * width)
    _check_widths(body, width)
    notes = [f"The rows from line {rows.lines[stop]} on are not data, and are left out."] if stop < len(cells) else []
    return Table(body, names, kinds, above, notes + (_doubts(body, bool(above)) if width == 1 else []))


def _doubts(body: Rows, has_header: bool) -> list[str]:
    """In a single column, an empty line may be a missing value, and a first whole number may be a header."""
    doubts, empty = [], body.lines[-1] - body.lines[0] + 1 - len(body.lines)
    if 0 < empty < len(body.lines) - 1:
        doubts.append(f"{empty:,} empty line{'s are' if empty > 1 else ' is'} passed over.")
    whole = [str(row[0]).strip().isdecimal() for row in body.cells[:50]]
    if not has_header and whole[0] and not any(whole[1:]):
        doubts.append(
            f"Line {body.lines[0]}, '{body.cells[0][0]}', is taken as a value. If it is a header, use --skip."
        )
    return doubts


def column_kind(cells: Sequence[Cell]) -> Kind:
    """Return what most of some cells are."""
    kinds = Counter(map(_cell_kind, cells))
    if kinds[Kind.NUMBER] and kinds[Kind.DATE] < 9 * kinds[Kind.NUMBER]:  # An eight-digit volume can pass for a date.
        kinds[Kind.NUMBER] += kinds.pop(Kind.DATE, 0) if kinds[Kind.NUMBER] > 2 else 0
    del kinds[Kind.EMPTY]
    return max(Kind, key=kinds.__getitem__) if kinds else Kind.EMPTY


def _cell_kind(cell: Cell) -> Kind:
    if is_missing(cell):
        return Kind.EMPTY
    if looks_like_date(cell):
        return Kind.DATE
    return Kind.NUMBER if readings(cell) else Kind.CLOCK if looks_like_clock(cell) else Kind.TEXT


def _is_data(row: Sequence[Cell], kinds: list[Kind]) -> bool:
    """A row begins the body if it has a date in its place or, in a file without dates, a number."""
    if len(row) < len(kinds):
        return False
    if Kind.DATE in kinds:
        column = kinds.index(Kind.DATE)
        numbers = [cell for cell, kind in zip(row, kinds, strict=False) if kind is Kind.NUMBER]
        mistyped = any(map(str.isdigit, str(row[column])[:2])) and all(map(readings, numbers))
        return looks_like_date(row[column]) or mistyped
    numbers = [cell for cell, kind in zip(row, kinds, strict=False) if kind is Kind.NUMBER]
    counts_columns = len(row) > 1 and [str(cell).strip() for cell in row] == ["", *map(str, range(len(row) - 1))]
    return not counts_columns and (
        any(map(readings, numbers)) or all(is_missing(cell) and cell != "" for cell in numbers)
    )


def _is_spoilt(rows: Rows, index: int, kinds: list[Kind]) -> bool:
    """Tell a first value gone wrong, which must be reported, from a header."""
    row = rows.cells[index]
    if len(row) != len(kinds) or _is_comment(row):
        return False
    if any(_SPOILT.fullmatch(str(cell).strip()) for cell, kind in zip(row, kinds, strict=True) if kind is Kind.NUMBER):
        return True
    is_unit = re.fullmatch(r"(in )?[%$€£]|[(\[].*[)\]]", str(row[0]).strip())
    under_a_header = not is_unit and index > 0 and rows.lines[index - 1] == rows.lines[index] - 1
    return len(row) == 1 and under_a_header and str(rows.cells[index - 1][0]).strip().isidentifier()


def _is_footnote(rows: Rows, index: int, kinds: list[Kind]) -> bool:
    """A last row is a footnote if it begins with words, and either those are out of place or a gap is above them."""
    row = rows.cells[index]
    if _is_comment(row):
        return True
    if _cell_kind(row[0]) is not Kind.TEXT or _SPOILT.fullmatch(str(row[0]).strip()):
        return False
    if len(kinds) > 1 and (kinds[0] is Kind.DATE or all(map(is_missing, row[1:]))):
        return True
    after_gap = index > 0 and rows.lines[index] > rows.lines[index - 1] + 1
    return kinds[0] is not Kind.TEXT and (after_gap or " " in str(row[0]).strip() or kinds[0] is Kind.EMPTY)


def _is_comment(row: Sequence[Cell]) -> bool:
    return isinstance(row[0], str) and row[0].startswith("# ")


def _names(row: Sequence[Cell], width: int) -> list[str]:
    """R leaves the column of row names out of its header, and NumPy writes its header as a comment."""
    names = [" ".join(cell.split()) if isinstance(cell, str) else f"{cell:g}" for cell in row]
    names = names[1:] if names[0] == "#" else [names[0].removeprefix("# "), *names[1:]]
    return ([""] * (len(names) == width - 1) + names + [""] * width)[:width]


def _check_widths(body: Rows, width: int) -> None:
    for index, row in enumerate(body.cells):
        if len(row) != width and (any(str(cell).strip() for cell in row[width:]) or 1 < len(row) < width):
            if len(row) < width and body.delimiter != SPACES and all(map(is_missing, row[1:])):
                continue
            cause = " A number with a comma in it needs quotes." if body.delimiter == "," and len(row) > width else ""
            raise InputError(f"{body.at(index)}: has {len(row)} cells, where most rows have {width}.{cause}")
