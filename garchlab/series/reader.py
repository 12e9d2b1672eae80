"""Choosing the columns of a table or an array, and turning them into a series in time order."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from garchlab.arrays import Array, Integers, Matrix, Vector
from garchlab.errors import InputError
from garchlab.series.dates import DATE_HEADER, Dates, parse_dates, parse_limit
from garchlab.series.numbers import decimal_mark, is_missing, parse_column
from garchlab.series.options import ReadOptions
from garchlab.series.rows import read_rows, spread
from garchlab.series.table import Kind, Table, find_table, simplified

_PRICE_NAMES = ("adjclose", "adjustedclose", "close", "closelast", "closingprice", "last", "price")
_RETURN_NAMES = ("x", "return", "returns", "logreturn", "logreturns", "ret", "r")
_VOLUME_NAMES = ("liquidity", "volume", "vol")


@dataclass(frozen=True)
class Series:
    """Returns in time order, n or n × d, with their volumes scaled to mean 1, and what the reader did to get them."""

    x: Array
    volume: Vector | None
    dates: Dates | None
    source: str
    columns: list[str]
    notes: list[str]


@dataclass(frozen=True)
class _Raw:
    """The chosen columns in the file's order. The volume, if there is one, is the last of ``values``."""

    values: Matrix
    has_volume: bool
    dates: Dates | None
    lines: Integers
    source: str
    columns: list[str]
    notes: list[str]
    dates_are_certain: bool = True

    def select(self, rows: Any, note: str = "") -> "_Raw":
        dates = None if self.dates is None else self.dates[rows]
        notes = [*self.notes, note] if note else self.notes
        return replace(self, values=self.values[rows], dates=dates, lines=self.lines[rows], notes=notes)


def read_series(data: Any, options: ReadOptions, several: bool = False, wants_volume: bool = False) -> Series:
    """Read a file, standard input (``-``), an array or a pandas object.

    ``several`` says that the model takes several columns, and ``wants_volume`` that it can use a volume.
    """
    if not isinstance(data, str | Path):
        if not hasattr(data, "to_csv"):
            return _finish(_from_array(data, options), options)
        source, raw = "data", data.to_csv(index=data.index.dtype.kind not in "iuf").encode()
        options = replace(options, decimal=".", delimiter=",")
    elif str(data) == "-":
        source, raw = "standard input", sys.stdin.buffer.read()
    else:
        try:
            source, raw = str(data), Path(data).read_bytes()
        except OSError as error:
            raise InputError(f"{data}: cannot be read: {error.strerror}.") from None
    return _finish(_from_table(find_table(read_rows(raw, source, options)), options, several, wants_volume), options)


def _from_array(data: Any, options: ReadOptions) -> _Raw:
    if options.columns or isinstance(options.volume, str):
        raise InputError("data: an array has no named columns. Index it, or pass a DataFrame.")
    try:
        values = np.array(data, float, ndmin=1)
        volumes = [] if options.volume is None else [np.array(options.volume, float).reshape(len(values))]
        values = np.column_stack([values, *volumes])
    except (TypeError, ValueError) as error:
        raise InputError(f"data: must be a path, or numbers with a row for each time ({error}).") from None
    if values.ndim != 2 or values.shape[1] > len(values) > 0:
        raise InputError(f"data: must have a row for each time, not the shape {np.shape(data)}.")
    if (infinite := np.isinf(values).any(axis=1)).any():
        raise InputError(f"data:{infinite.argmax() + 1}: is not a finite number.")
    return _Raw(values, bool(volumes), None, np.arange(1, len(values) + 1), "data", [], [])


def _from_table(table: Table, options: ReadOptions, several: bool, wants_volume: bool) -> _Raw:
    body = table.body
    date = _date_column(table, options)
    volume = table.find(options.volume, "--volume") if options.volume else None
    if volume is None and wants_volume:
        volume = _named(table, _VOLUME_NAMES, range(len(table.names)))
    chosen = _asked_for(table, options.columns) or _likely_columns(table, options.prices, several, {date, volume})
    numeric = [column for column, kind in enumerate(table.kinds) if kind is Kind.NUMBER]
    sample = [
        cell for row in spread(len(body.cells), 50) for i, cell in enumerate(body.cells[row]) if i in numeric[:50]
    ]
    values, notes = [], list(table.notes)
    for column in [*chosen, *([] if volume is None else [volume])]:
        cells, where = table.cells(column), _place(table, column)
        values.append(parse_column(cells, options.decimal or decimal_mark(cells, sample, body.delimiter, where), where))
        if any("%" in str(cell) for cell in cells[:100]):
            notes.append(f"The percentages in {table.label(column)} are read as fractions.")
    labels = [table.label(column) for column in chosen]
    raw = _Raw(np.column_stack(values), volume is not None, None, np.array(body.lines), body.source, labels, notes)
    if date is None:
        return raw
    cells = table.cells(date)
    if Kind.CLOCK in table.kinds:
        cells = [f"{day} {clock}" for day, clock in zip(cells, table.cells(table.kinds.index(Kind.CLOCK)), strict=True)]
    blank = np.asarray(np.isnan(raw.values).all(axis=1))
    blank[blank] = [is_missing(cells[row]) for row in np.flatnonzero(blank)]
    rows, place = np.flatnonzero(~blank), _place(table, date)
    exact = bool(options.since or options.until)
    dates, certain = parse_dates([cells[row] for row in rows], options.date_order, exact, lambda row: place(rows[row]))
    return replace(raw.select(rows), dates=dates, dates_are_certain=certain)


def _place(table: Table, column: int) -> Callable[[int], str]:
    return lambda row: f"{table.body.at(row)}: column {table.label(column)}"


def _date_column(table: Table, options: ReadOptions) -> int | None:
    if options.date_column:
        return None if options.date_column.lower() == "none" else table.find(options.date_column, "--date-column")
    if Kind.DATE in table.kinds:
        return table.kinds.index(Kind.DATE)
    if (
        Kind.NUMBER in table.kinds[1:]
        and DATE_HEADER.search(table.names[0])
        and table.kinds[0] in (Kind.NUMBER, Kind.TEXT)
    ):
        return 0
    return None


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


def _finish(raw: _Raw, options: ReadOptions) -> Series:
    raw = _in_window(_in_time_order(raw), options)
    if (missing := np.isnan(raw.values).any(axis=1)).any():
        count, first = int(missing.sum()), raw.lines[missing].min()
        rows = "1 row has a missing value and is" if count == 1 else f"{count:,} rows have a missing value and are"
        raw = raw.select(~missing, f"{rows} dropped, {'the first ' * (count > 1)}at line {first}.")
    x, volume = (raw.values[:, :-1], raw.values[:, -1]) if raw.has_volume else (raw.values, None)
    if volume is not None and (volume < 0).any():
        raise InputError(f"{raw.source}:{raw.lines[volume < 0].min()}: the volume is negative.")
    dates, skipped = raw.dates if raw.dates_are_certain else None, int(options.prices)
    if options.prices:
        if (bad := (x <= 0).any(axis=1)).any():
            mend = "Write NA for a missing price, or leave out --prices if these are returns."
            raise InputError(f"{raw.source}:{raw.lines[bad].min()}: the price is not positive. {mend}")
        x = np.diff(np.log(x), axis=0)
    if len(x) < 2:
        raise InputError(f"{raw.source}: too few rows: there {'is 1 value' if len(x) else 'are no values'} to fit.")
    for values, what in ((x, "the series"), (None if volume is None else volume[skipped:, None], "the volume")):
        if values is not None and (values == values[0]).all(axis=0).any():
            raise InputError(f"{raw.source}:{raw.lines.min()}: {what} is constant from here to line {raw.lines.max()}.")
    return Series(
        np.ascontiguousarray(x[:, 0] if x.shape[1] == 1 else x),
        None if volume is None else volume[skipped:] / volume[skipped:].mean(),
        None if dates is None else dates[skipped:],
        raw.source,
        raw.columns,
        raw.notes,
    )


def _in_time_order(raw: _Raw) -> _Raw:
    if raw.dates is None:
        return raw
    order = np.argsort(raw.dates, kind="stable")
    if (repeated := np.flatnonzero(np.diff(raw.dates[order]) == np.timedelta64(0))).size:
        first, second = raw.lines[order[repeated[0] : repeated[0] + 2]]
        mend = "Keep one row for each time, or take the rows as they stand with --date-column none."
        raise InputError(f"{raw.source}:{second}: has the same date as line {first}. {mend}")
    steps = np.diff(order)
    if (steps == 1).all():
        return raw
    return raw.select(
        order, f"The rows {'run newest first' if (steps == -1).all() else 'are out of order'}, and are sorted by date."
    )


def _in_window(raw: _Raw, options: ReadOptions) -> _Raw:
    if not (options.since or options.until):
        return raw
    if raw.dates is None:
        raise InputError(f"{raw.source}: --from and --to need a column of dates. Name one with --date-column.")
    inside = np.ones(len(raw.dates), bool)
    if options.since:
        inside &= raw.dates >= parse_limit(options.since, "--from")[0]
    if options.until:
        inside &= raw.dates < parse_limit(options.until, "--to")[1]
    if not inside.any():
        first, last = raw.dates[[0, -1]].astype("datetime64[D]")
        raise InputError(f"{raw.source}: no row lies between --from and --to. The dates run from {first} to {last}.")
    return raw.select(inside)
