"""Named columns of equal length."""

from collections.abc import Iterator, Mapping
from typing import Any

from numpy.typing import NDArray

from garchlab.text import csv_text

PREVIEW_ROWS = 5
CSV_ROWS = 20_000


class Columns(Mapping[str, NDArray[Any]]):
    """A read-only dict of equally long arrays, which prints its first rows."""

    def __init__(self, columns: Mapping[str, NDArray[Any]]) -> None:
        self._columns = dict(columns)
        self._rows = len(next(iter(self._columns.values())))

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def to_pandas(self) -> Any:
        """Return a DataFrame."""
        return data_frame(self._columns)

    def __repr__(self) -> str:
        return f"{self._preview('simple')}\n{self._rows:,} rows"

    def _repr_html_(self) -> str:
        return f"{self._preview('html')}<p>{self._rows:,} rows</p>"

    def _preview(self, format: str) -> str:
        from tabulate import tabulate

        return tabulate({name: values[:PREVIEW_ROWS] for name, values in self.items()}, "keys", format)


def csv_pieces(columns: Columns, header: bool = True) -> Iterator[str]:
    """Yield the columns as CSV, in pieces so that a long table needs little memory."""
    if header:
        yield csv_text([list(columns)])
    for start in range(0, columns._rows, CSV_ROWS):
        yield csv_text(zip(*(values[start : start + CSV_ROWS].tolist() for values in columns.values()), strict=True))


def data_frame(data: Any) -> Any:
    """Return a pandas DataFrame, or say that pandas is needed."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas() needs pandas: pip install pandas") from None
    return pandas.DataFrame(data)
