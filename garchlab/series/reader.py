"""Turning a table or an array into a series in time order."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from garchlab.arrays import Array, Integers, Matrix, Vector
from garchlab.errors import InputError
from garchlab.series.columns import date_column, series_columns, volume_column
from garchlab.series.dates import Dates, direction, parse_dates, parse_limit
from garchlab.series.frames import frame_table
from garchlab.series.numbers import decimal_mark, is_missing, parse_column
from garchlab.series.options import ReadOptions
from garchlab.series.rows import read_rows, spread
from garchlab.series.spellings import as_text
from garchlab.series.table import Kind, Table, find_table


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
    if isinstance(data, str | Path):
        raw = _from_table(_file_table(data, options), options, several, wants_volume)
    elif hasattr(data, "isna"):
        raw = _from_table(frame_table(data), options, several, wants_volume)
    else:
        raw = _from_array(data, options)
    if options.volume is not None and not raw.has_volume:
        volume = _numbers(options.volume, "volume")
        if volume.shape != (len(raw.values), 1):
            raise InputError(f"volume: must have one value for each of the data's {len(raw.values)} rows.")
        raw = replace(raw, values=np.hstack([raw.values, volume]), has_volume=True)
    return _finish(raw, options)


def _file_table(path: str | Path, options: ReadOptions) -> Table:
    if str(path) == "-":
        return find_table(read_rows(sys.stdin.buffer.read(), "standard input", options))
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    return find_table(read_rows(content, str(path), options))


def _from_array(data: Any, options: ReadOptions) -> _Raw:
    if options.columns or isinstance(options.volume, str):
        raise InputError("data: an array has no named columns. Index it, or pass a DataFrame.")
    values = _numbers(data, "data")
    return _Raw(values, False, None, np.arange(1, len(values) + 1), "data", [], [])


def _numbers(data: Any, what: str) -> Matrix:
    try:
        values = np.column_stack([np.array(data, float, ndmin=1)])
    except (TypeError, ValueError) as error:
        raise InputError(f"{what}: must be numbers with a row for each time ({error}).") from None
    if values.ndim != 2 or values.shape[1] > len(values) > 0:
        raise InputError(f"{what}: must have a row for each time, not the shape {np.shape(data)}.")
    if (infinite := np.isinf(values).any(axis=1)).any():
        raise InputError(f"{what}:{infinite.argmax() + 1}: is not a finite number.")
    return values


def _from_table(table: Table, options: ReadOptions, several: bool, wants_volume: bool) -> _Raw:
    body = table.body
    date, volume = date_column(table, options), volume_column(table, options, wants_volume)
    chosen = series_columns(table, options, several, {date, volume})
    numeric = [column for column, kind in enumerate(table.kinds) if kind is Kind.NUMBER][:50]
    sample = [cell for row in spread(len(body.cells), 50) for i, cell in enumerate(body.cells[row]) if i in numeric]
    values, notes = [], list(table.notes)
    for column in [*chosen, *([] if volume is None else [volume])]:
        cells, where = table.cells(column), _place(table, column)
        values.append(parse_column(cells, options.decimal or decimal_mark(cells, sample, body.delimiter, where), where))
        if any("%" in str(cell) for cell in cells[:100]):
            notes.append(f"The percentages in {table.label(column)} are read as fractions.")
    labels = [table.label(column) for column in chosen]
    raw = _Raw(np.column_stack(values), volume is not None, None, np.array(body.lines), body.source, labels, notes)
    if date is not None:
        return _dated(raw, table, date, options)
    if Kind.TEXT in table.kinds and not options.date_column:
        column = table.kinds.index(Kind.TEXT)
        if len(set(table.cells(column)[:20])) > 1:
            notes.append(f"Column {table.label(column)} is not read as dates, so the rows are taken as oldest first.")
    return raw


def _dated(raw: _Raw, table: Table, column: int, options: ReadOptions) -> _Raw:
    cells, place, exact = table.cells(column), _place(table, column), bool(options.since or options.until)
    only_clock = table.kinds[column] is Kind.CLOCK
    if only_clock and exact:
        return raw
    blank = [row for row in np.flatnonzero(np.isnan(raw.values).all(axis=1)) if is_missing(cells[row])]
    if Kind.CLOCK in table.kinds and not only_clock:
        clocks = table.cells(table.kinds.index(Kind.CLOCK))
        cells = [f"{as_text(day)} {clock}" for day, clock in zip(cells, clocks, strict=True)]
    rows = np.delete(np.arange(len(cells)), blank)
    dates, certain = parse_dates([cells[row] for row in rows], options.date_order, exact, lambda row: place(rows[row]))
    return replace(raw.select(rows), dates=dates, dates_are_certain=certain and not only_clock)


def _place(table: Table, column: int) -> Callable[[int], str]:
    return lambda row: f"{table.body.at(row)}: column {table.label(column)}"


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
    if not raw.dates_are_certain:
        backwards = direction(raw.dates) < 0
        return raw.select(slice(None, None, -1), "The rows run newest first, and are reversed.") if backwards else raw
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
