"""Numbers as spreadsheets and people write them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from garchlab.arrays import Vector
from garchlab.errors import InputError

Cell = str | float

_MISSING = frozenset(
    ("", ".", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "#n/a n/a", "<na>", "#nv", "nan", "nd", "null", "none")
)
_DECORATION = str.maketrans({"−": "-", "–": "-", **dict.fromkeys("'’", " "), **dict.fromkeys("$€£¥")})
_WHOLE = r"(?:[1-9]\d?\d?(?:[ {group}]\d\d\d)+|[1-9]\d?(?:{group}\d\d)+{group}\d\d\d|\d+)"
_NUMBER = r"[+-]?(?:" + _WHOLE + r"(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?"
_PATTERNS = {
    ".": re.compile(_NUMBER.format(mark=r"\.", group=","), re.ASCII),
    ",": re.compile(_NUMBER.format(mark=",", group=r"\."), re.ASCII),
}


def is_missing(cell: Cell) -> bool:
    """Return whether a cell says that there is no value."""
    return isinstance(cell, str) and cell.strip().lower() in _MISSING


def parse(text: str, decimal: str) -> float | None:
    """Read a number with thousands separators, a currency or percent sign, or an accountant's minus."""
    plain = unicodedata.normalize("NFKC", text).translate(_DECORATION).strip()
    negative = (plain.startswith("(") and plain.endswith(")")) or plain.endswith("-")
    if negative:
        plain = "-" + plain.removeprefix("(")[:-1].strip()
    percent, plain = plain.endswith("%"), plain.removesuffix("%").rstrip()
    if not _PATTERNS[decimal].fullmatch(plain):
        return None
    value = float(plain.replace(" ", "").replace("," if decimal == "." else ".", "").replace(",", "."))
    return None if not math.isfinite(value) else value / 100 if percent else value


def readings(cell: Cell) -> dict[str, float]:
    """Return a cell's value under each decimal mark that can read it."""
    values = {mark: parse(cell, mark) if isinstance(cell, str) else cell for mark in ".,"}
    return {mark: value for mark, value in values.items() if value is not None}


def decimal_mark(own: Sequence[Cell], others: Iterable[Cell], delimiter: str, where: Callable[[int], str]) -> str:
    """Return the mark that a column's cells show, or failing that the other columns' cells."""
    for cells in (own[:: max(1, len(own) // 500)], own, others):
        votes = [next(iter(found)) for cell in cells if len(found := readings(cell)) == 1]
        if votes:
            return max(".,", key=votes.count)
    for row, cell in enumerate(own):
        if len(set(readings(cell).values())) > 1 and (delimiter == ";" or "," in str(cell)):
            raise InputError(
                f"{where(row)}: in '{cell}' the mark could be decimal or for thousands. Give --decimal . or --decimal ,"
            )
    return "."


def parse_column(cells: Sequence[Cell], decimal: str, where: Callable[[int], str]) -> Vector:
    """Return a column's values, with NaN where one is missing."""
    values = np.empty(len(cells))
    for row, cell in enumerate(cells):
        try:  # Nearly every cell is a plain number.
            value: float | None = float(
                cell if decimal == "." or isinstance(cell, float) else cell.replace(".", "?").replace(",", ".")
            )
        except ValueError:
            value = None
        if value is None or not math.isfinite(value):
            value = math.nan if is_missing(cell) else parse(str(cell), decimal)
        if value is None:
            other = "is written with another decimal mark than the rest" if readings(cell) else "is not a finite number"
            mend = "Correct it, or write NA for a missing value." + " Use --skip to pass over titles." * (row == 0)
            raise InputError(f"{where(row)}: '{str(cell).strip()[:40]}' {other}. {mend}")
        values[row] = value
    return values
