"""A column of dates, read in the one way that fits all of it."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from garchlab.errors import InputError
from garchlab.series.numbers import Cell
from garchlab.series.spellings import COMPACT, ORDERS, as_text, day_number, looks_like_date, separated, split_stamp

Dates = NDArray[np.datetime64]

_MEND = "Correct it, or use --date-order or --date-column."
_COUNTS = (("1899-12-30", 864e8, 1e3, 1e5), ("1970", 1e6, 1e7, 5e9), ("1970", 1e3, 1e11, 5e12))
"""A spreadsheet's days, Unix seconds and Unix milliseconds: the epoch, the microseconds in one, and a sound range."""


def parse_dates(
    cells: Sequence[Cell], order: str | None, exact: bool, where: Callable[[int], str]
) -> tuple[Dates, bool]:
    """Return a column's times, and whether they are certain. If they are not, the rows are in order or in reverse.

    Where a column can be read in several ways, the one under which the rows are in order is taken. If that leaves
    several, they agree on the rows' order, which is all that matters unless ``exact`` dates are needed.
    """
    texts = list(map(as_text, cells))
    numbers = not looks_like_date(texts[0]) and all(re.fullmatch(r"\d{1,19}(\.\d*)?", text, re.ASCII) for text in texts)
    found = _from_digits(texts, order) if numbers else _from_spellings(texts, order, where)
    ordered = {key: stamps for key, stamps in found.items() if direction(stamps)}
    if numbers and not ordered:
        return _counted(texts, exact, where)
    if not ordered and not re.search(r"\d{4}", split_stamp(texts[0])[0]):
        raise InputError(
            f"{where(0)}: the dates are out of order, and '{texts[0]}' has no full year to sort by. {_MEND}"
        )
    found = ordered or found
    if len(found) > 1 and (exact or {direction(stamps) for stamps in found.values()} not in ({1}, {-1})):
        choices = " or ".join(f"--date-order {key}" for key in found if key in ORDERS)
        raise InputError(
            f"{where(0)}: the day and month of '{texts[0]}' could be read in several ways. Give {choices}."
        )
    return next(iter(found.values())), len(found) == 1


def parse_limit(text: str, option: str) -> tuple[np.datetime64, np.datetime64]:
    """Return the beginning and the end of a year, month, day or minute that is written year first."""
    plain = text.strip()
    if match := COMPACT.fullmatch(plain) or re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", plain):
        plain = "-".join(part.zfill(2) for part in match.groups())
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}(-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d)?)?)?)?", plain):
            start = np.datetime64(plain)
            return start, start + 1
    raise InputError(f"{option} {text}: write it as 2010, 2010-03 or 2010-03-31.")


def direction(stamps: Dates) -> int:
    """Return 1 if the times never fall, −1 if they never rise, and otherwise 0."""
    return 1 if (stamps[1:] >= stamps[:-1]).all() else -1 if (stamps[1:] <= stamps[:-1]).all() else 0


def _from_spellings(texts: list[str], order: str | None, where: Callable[[int], str]) -> dict[str, Dates]:
    """Return the distinct readings. They are in local time, unless a change of the clocks repeats some of that."""
    days, *times = zip(*map(split_stamp, texts), strict=True)
    clocks, zones = np.array(times, "timedelta64[us]")
    distinct, reached = dict.fromkeys(days), 0
    found: dict[str, Dates] = {}
    for candidate in [order] if order else ORDERS[: 1 if all(day[:4].isdigit() for day in distinct) else None]:
        table = {day: day_number(day, candidate) if day else 0 if len(distinct) == 1 else None for day in distinct}
        if unread := [day for day, number in table.items() if number is None]:
            reached = max(reached, days.index(unread[0]))
            continue
        stamps = np.array([table[day] for day in days], "datetime64[D]") + clocks
        if (zones != zones[0]).any() and not (direction(stamps) and (stamps[1:] != stamps[:-1]).all()):
            stamps += zones[0] - zones
        if not any(np.array_equal(stamps, other) for other in found.values()):
            found[candidate] = stamps
    if not found:
        raise InputError(f"{where(reached)}: '{texts[reached][:40]}' is not a date like the others. {_MEND}")
    return found


def _from_digits(texts: list[str], order: str | None) -> dict[str, Dates]:
    """Return the readings of six or eight digits without separators, whose leading zeros may be lost."""
    width, found = max(map(len, texts)), {}
    width += width == 7
    for candidate in ([order] if order else ["ym", *ORDERS]) if width in (6, 8) else ():
        numbers = (day_number(separated(text.zfill(width), candidate), candidate) for text in texts)
        days = list(takewhile(lambda number: number is not None and abs(number) < 100_000, numbers))
        if len(days) == len(texts):
            found[candidate] = np.array(days, "datetime64[D]").astype("datetime64[us]")
    return {"ym": found["ym"]} if "ym" in found else found


def _counted(texts: list[str], exact: bool, where: Callable[[int], str]) -> tuple[Dates, bool]:
    """Read numbers that are in order as years or as a count since some epoch, or else as a mere index."""
    counts = np.array(texts, float)
    ranks = np.unique(counts, return_inverse=True)[1].astype("datetime64[us]")
    if not direction(ranks):
        raise InputError(f"{where(0)}: these numbers are neither dates nor in order. {_MEND}")
    if counts.min() > 1500 and counts.max() < 2200 and not (counts % 1).any():
        return (counts - 1970).astype("datetime64[Y]").astype("datetime64[us]"), bool(np.diff(counts).all())
    for epoch, unit, least, most in _COUNTS:
        if least < counts.min() and counts.max() < most:
            return np.datetime64(epoch, "us") + np.rint(counts * unit).astype("timedelta64[us]"), True
    if exact:
        raise InputError(f"{where(0)}: '{texts[0]}' is not a date, and --from and --to need dates. {_MEND}")
    return ranks, False
