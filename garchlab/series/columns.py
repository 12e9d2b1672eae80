"""Which columns of a table are the series, the volume and the dates."""

import re
from collections.abc import Sequence

import numpy as np

from garchlab.errors import InputError
from garchlab.series.options import ReadOptions
from garchlab.series.table import Kind, Table, simplified

_PRICE_NAMES = ("adjclose", "adjustedclose", "close", "closelast", "closingprice", "last", "price")
_RETURN_NAMES = ("x", "return", "returns", "logreturn", "logreturns", "ret", "r")
_VOLUME_NAMES = ("liquidity", "volume", "vol")
_DATE_NAME = re.compile(r"date\w*|\w*date|datum|fecha|jour|time|timestamp|unix\w*|period|year|yyyymm\w*|month|day")


def date_column(table: Table, options: ReadOptions) -> int | None:
    """Return the column that orders the rows: one of dates, one that is named so, or one of times of day."""
    if options.date_column:
        return None if options.date_column.lower() == "none" else table.find(options.date_column, "--date-column")
    if Kind.DATE in table.kinds:
        return table.kinds.index(Kind.DATE)
    for column, (name, kind) in enumerate(zip(table.names, table.kinds, strict=True)):
        leaves_a_series = kind is Kind.NUMBER and table.kinds.count(Kind.NUMBER) > 1
        if _DATE_NAME.fullmatch(simplified(name)) and (
            leaves_a_series or (kind is Kind.TEXT and "dat" in name.lower())
        ):
            return column
    return table.kinds.index(Kind.CLOCK) if Kind.CLOCK in table.kinds else None


def volume_column(table: Table, options: ReadOptions, wanted: bool) -> int | None:
    """Return the volume's column, if one is named or the model can use one."""
    if isinstance(options.volume, str | int):
        return table.find(str(options.volume), "--volume")
    return _named(table, _VOLUME_NAMES, range(len(table.names))) if wanted and options.volume is None else None


def series_columns(table: Table, options: ReadOptions, several: bool, taken: set[int | None]) -> list[int]:
    """Return the columns that were asked for, or else the only likely ones."""
    return _asked_for(table, options.columns) or _likely_columns(table, options.prices, several, taken)


def _asked_for(table: Table, wanted: Sequence[str]) -> list[int]:
    names = [simplified(name) for name in table.names]
    parts = [part for entry in wanted for part in ([entry] if simplified(entry) in names else entry.split(","))]
    chosen = [table.find(part, "--column") for part in parts]
    if len(set(chosen)) < len(chosen):
        raise InputError(f"{table.body.source}: --column names one column twice.")
    return chosen


def _likely_columns(table: Table, prices: bool, several: bool, taken: set[int | None]) -> list[int]:
    numeric = [column for column, kind in enumerate(table.kinds) if kind is Kind.NUMBER and column not in taken]
    numeric = [column for column in numeric if not _counts_rows(table, column)] or numeric
    numeric = [column for column in numeric if simplified(table.names[column]) not in _VOLUME_NAMES] or numeric
    simulated = [column for column in numeric if table.names[column].rstrip("0123456789") == "x"]
    if several and (simulated or len(numeric) == 2):
        return simulated or numeric
    named = None if several else _named(table, _PRICE_NAMES if prices else _RETURN_NAMES, numeric)
    if named is not None or len(numeric) == 1:
        return numeric if named is None else [named]
    if not numeric:
        raise InputError(f"{table.body.source}: has no column of numbers besides its dates and volumes.")
    are_prices = not prices and _named(table, _PRICE_NAMES, numeric) is not None
    mend = "Choose with --column" + (", and add --prices for prices." if are_prices else ".")
    raise InputError(
        f"{table.body.source}: has several columns of numbers: {', '.join(map(table.label, numeric[:12]))}. {mend}"
    )


def _named(table: Table, preferred: Sequence[str], among: Sequence[int]) -> int | None:
    for name in preferred:
        if matches := [column for column in among if simplified(table.names[column]) == name]:
            return matches[0] if len(matches) == 1 else None
    return None


def _counts_rows(table: Table, column: int) -> bool:
    texts = [str(row[column]).strip().removesuffix(".0") for row in table.body.cells[:50] if column < len(row)]
    return all(text.isdecimal() and len(text) < 12 for text in texts) and set(np.diff([*map(int, texts)])) == {1}
