"""Dates and times in their common spellings."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache

import numpy as np
from dateutil import parser
from numpy.typing import NDArray

from garchlab.errors import InputError
from garchlab.series.numbers import Cell

Dates = NDArray[np.datetime64]

ORDERS = ("dmy", "mdy", "ymd")
DATE_HEADER = re.compile(r"date|datum|^time|^day$|^jour$|^fecha$|^data$|^year$", re.IGNORECASE)

_EPOCH, _SPREADSHEET_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII)
_MONTHLY = re.compile(r"(\d{4})[-/M](\d\d?)", re.ASCII)
_COMPACT = re.compile(r"(1[7-9]\d\d|20\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?", re.ASCII)
_NAMED = re.compile(
    rf"(?=.*\d\d)([a-z]+,? )?(\d{{1,4}}(st|nd|rd|th)?[-/. ]*)?({_MONTHS})[a-z]*[-/.,\d stndrh]*", re.IGNORECASE
)
_CLOCK = re.compile(
    r"(?:^|[T\s,]+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([AP]M)?\s*(?:Z|[A-Z]{3}|[+-]\d\d:?\d\d)?$", re.IGNORECASE
)


def looks_like_date(cell: Cell) -> bool:
    """Return whether a cell can be read as a date without help from its column's name."""
    text = _as_text(cell)
    day = _split(text)[0] if len(text) < 60 else ""
    return any(_day(day, order) is not None for order in ORDERS)


def looks_like_clock(cell: Cell) -> bool:
    """Return whether a cell is a time of day."""
    return isinstance(cell, str) and _CLOCK.match(cell.strip()) is not None


def parse_dates(
    cells: Sequence[Cell], order: str | None, exact: bool, where: Callable[[int], str]
) -> tuple[Dates, bool]:
    """Return a column's dates, and whether they are certain. Time zones are ignored.

    Where day and month could be either way round, the reading under which the rows are in order is taken. If that
    leaves several, they agree on the rows' order, which is all that matters unless ``exact`` dates are needed.
    """
    if (counted := _counted(cells)) is not None:
        return counted, True
    days, clocks = zip(*map(_split, map(_as_text, cells)), strict=True)
    distinct, offsets = dict.fromkeys(days), np.array(clocks, "timedelta64[us]")
    found: dict[str, Dates] = {}
    reached = 0
    for candidate in [order] if order else ORDERS:
        table = {}
        for day in distinct:
            if (number := _day(day, candidate)) is None:
                reached = max(reached, days.index(day))
                break
            table[day] = number
        else:
            stamps = np.array([table[day] for day in days], "datetime64[D]") + offsets
            if not any(np.array_equal(stamps, other) for other in found.values()):
                found[candidate] = stamps
            if all(day[:4].isdigit() for day in distinct):
                break
    if not found:
        mend = "Correct it, or use --date-order or --date-column."
        raise InputError(
            f"{where(reached)}: '{str(cells[reached]).strip()[:40]}' is not a date like the others. {mend}"
        )
    ordered = {key: stamps for key, stamps in found.items() if _direction(stamps)} or found
    directions = {_direction(stamps) for stamps in ordered.values()}
    if len(ordered) > 1 and (exact or directions not in ({1}, {-1})):
        choices = " or ".join(f"--date-order {key}" for key in ordered)
        raise InputError(
            f"{where(0)}: the day and month of '{cells[0]}' could be read in several ways. Give {choices}."
        )
    return next(iter(ordered.values())), len(ordered) == 1


def parse_limit(text: str, option: str) -> tuple[np.datetime64, np.datetime64]:
    """Return the beginning and the end of a year, month, day or minute that is written year first."""
    plain = text.strip()
    if match := _COMPACT.fullmatch(plain) or re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", plain):
        plain = "-".join(part.zfill(2) for part in match.groups())
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}(-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d)?)?)?)?", plain):
            start = np.datetime64(plain)
            return start, start + 1
    raise InputError(f"{option} {text}: write it as 2010, 2010-03 or 2010-03-31.")


def _direction(stamps: Dates) -> int:
    return 1 if (stamps[1:] >= stamps[:-1]).all() else -1 if (stamps[1:] <= stamps[:-1]).all() else 0


def _as_text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def _counted(cells: Sequence[Cell]) -> Dates | None:
    """Read a column of plain numbers as years, a spreadsheet's serial days, or Unix seconds or milliseconds."""
    if looks_like_date(cells[0]):
        return None
    try:
        counts = np.array([float(cell) for cell in cells])
    except ValueError:
        return None
    if not (np.abs(counts) < 1e14).all():
        return None
    if counts.min() > 1500 and counts.max() < 2200 and not (counts % 1).any():
        return np.asarray((counts - 1970).astype("datetime64[Y]").astype("datetime64[us]"))
    epoch, unit = (_SPREADSHEET_EPOCH, 864e8) if counts.max() < 1e7 else (_EPOCH, 1e6 if counts.max() < 1e11 else 1e3)
    return np.asarray(np.datetime64(epoch, "us") + np.rint(counts * unit).astype("timedelta64[us]"))


def _split(text: str) -> tuple[str, int]:
    """Return a stamp's date part, and its time of day in microseconds."""
    colon = text.find(":")
    match = _CLOCK.search(text, max(0, colon - 4)) if colon > 0 else None
    if match is None:
        return text, 0
    hour = int(match[1]) % 12 + 12 * (match[4].upper() == "PM") if match[4] else int(match[1])
    return text[: match.start()], (hour * 60 + int(match[2])) * 60_000_000 + round(float(match[3] or 0) * 1e6)


@lru_cache(maxsize=1024)
def _day(text: str, order: str) -> int | None:
    """Return the days since 1970, or None if the text is no date in this order."""
    try:
        if len(text) == 10 and text[4] == text[7] == "-":
            day = date.fromisoformat(text)
        elif match := _NUMERIC.fullmatch(text):
            parts = dict(zip("ymd" if len(match[1]) > 2 else order, match.group(1, 3, 4), strict=True))
            if len(parts["y"]) not in (2, 4) or len(parts["d"]) > 2:
                return None
            day = date(_full_year(parts["y"]), int(parts["m"]), int(parts["d"]))
        elif match := _COMPACT.fullmatch(text) or _MONTHLY.fullmatch(text):
            day = date(*[*map(int, match.groups()), 1][:3])
        elif _NAMED.fullmatch(text):
            day = parser.parse(text, default=_EPOCH, dayfirst=True).date()
            day = day if re.search(r"\d{4}", text) else day.replace(year=_full_year(f"{day.year % 100:02}"))
        else:
            return None
    except (ValueError, OverflowError):
        return None
    return (day - _EPOCH.date()) // timedelta(days=1)


def _full_year(digits: str) -> int:
    """Returns lie in the past, so a two-digit year is the latest such year up to next year."""
    latest = date.today().year + 1
    return int(digits) if len(digits) > 2 else latest - (latest - int(digits)) % 100
