"""A pandas Series or DataFrame as a table."""

from typing import Any

from garchlab.errors import InputError
from garchlab.series.numbers import Cell
from garchlab.series.rows import Rows, spread
from garchlab.series.table import Table, column_kind


def frame_table(data: Any) -> Table:
    """Return the table, with the index as a column unless it is plain numbers. Its lines count rows from 1."""
    frame = data.to_frame() if data.ndim == 1 else data
    if frame.empty:
        raise InputError("data: holds no data.")
    named = [(str(name), values) for name, values in frame.items()]
    if frame.index.dtype.kind not in "iuf":
        named.append((str(frame.index.name or ""), frame.index.get_level_values(-1)))
    columns = [_cells(values) for _, values in named]
    kinds = [column_kind([cells[row] for row in spread(len(frame), 100)]) for cells in columns]
    body = Rows("data", list(zip(*columns, strict=True)), range(1, len(frame) + 1))
    return Table(body, [name for name, _ in named], kinds, [], [])


def _cells(values: Any) -> list[Cell]:
    pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
    return [
        "" if missing else float(value) if isinstance(value, int | float) else str(value) for value, missing in pairs
    ]
