"""Data frames and series of any library, as plain names and cells. None of them is imported."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pairwise_core.base import PairwiseError, quoted
from pairwise_core.judgments._cells import is_missing, parse_middle


@dataclass
class Frame:
    """Names are text. An axis that nobody named has the names 0, 1, 2, …"""

    columns: list[str]
    cells: list[list[Any]]
    """By column, with None for whatever the library calls missing."""
    rows: list[str]
    rows_title: str = ""
    is_pivot: bool = False
    """Whether its two axes were made from different columns, and so need not be alike."""

    @property
    def rows_are_numbered(self) -> bool:
        return are_numbers(self.rows)

    def holds_names(self, at: int) -> bool:
        """Whether a column is of words, and not of ratios such as "1/3"."""
        words = [isinstance(cell, str) and parse_middle(cell) < 0 for cell in self.cells[at]]
        return 2 * sum(words) > len(words)

    def with_rows_from(self, at: int) -> "Frame":
        """With one column taken as the names of the rows."""
        others = [other for other in range(len(self.columns)) if other != at]
        columns, cells = [self.columns[i] for i in others], [self.cells[i] for i in others]
        return Frame(columns, cells, [name_of(cell) for cell in self.cells[at]])


def plain_cell(cell: Any) -> Any:
    cell = cell.item() if getattr(cell, "ndim", None) == 0 else cell
    return None if is_missing(cell) else cell


def name_of(key: Any) -> str:
    """A label as text. A blank is the empty text, which no check of labels lets through."""
    key = plain_cell(key)
    if isinstance(key, tuple):
        return " vs ".join(map(name_of, key))
    # One missing value turns a whole column of integers into floats.
    if isinstance(key, float) and math.isfinite(key) and key.is_integer():
        key = int(key)
    return "" if key is None else str(key)


def are_numbers(names: Sequence[str]) -> bool:
    return all(name.isdecimal() for name in names)


def are_positions(names: Sequence[str], labels: Iterable[str] | None = None) -> bool:
    """Whether names are only the 0, 1, 2, … of an unnamed axis, and not the `labels` themselves."""
    return list(names) == [str(at) for at in range(len(names))] and set(names) != set(labels or ())


def _in_memory(given: Any) -> Any:
    library = type(given).__module__.partition(".")[0]
    if library == "xarray":
        return given.to_pandas()
    return given.collect() if library == "polars" and hasattr(given, "collect") else given


def is_series(given: Any) -> bool:
    """A pandas series. Those of other libraries have no names for their values."""
    return hasattr(given, "iloc") and getattr(given, "ndim", None) == 1


def series_items(given: Any) -> list[tuple[Any, Any]] | None:
    given = _in_memory(given)
    return [(key, plain_cell(cell)) for key, cell in given.items()] if is_series(given) else None


def is_frame(given: Any) -> bool:
    """Whether it is a library's table with named columns. Its cells are not read."""
    is_records = bool(getattr(getattr(given, "dtype", None), "names", None))
    return is_records or any(hasattr(type(given), x) for x in ("columns", "to_pandas"))


def as_frame(given: Any) -> Frame | None:
    """From pandas, polars, Arrow, xarray, a record array, or a list of rows that are series."""
    given = _in_memory(given)
    if isinstance(given, list | tuple):
        return _from_series(given) if given and all(map(is_series, given)) else None
    if hasattr(given, "iloc") and given.ndim == 2:
        return _from_pandas(given)
    if hasattr(given, "get_columns"):
        return _from_columns({column.name: column.to_list() for column in given.get_columns()})
    if hasattr(given, "to_pydict"):
        return _from_columns(given.to_pydict())
    if names := getattr(getattr(given, "dtype", None), "names", None):
        return _from_columns({name: given[name].tolist() for name in names})
    return None


def _from_columns(columns: Mapping[str, list[Any]]) -> Frame:
    cells = [[plain_cell(cell) for cell in column] for column in columns.values()]
    return Frame(list(columns), cells, [str(at) for at in range(len(cells[0]) if cells else 0)])


def _from_pandas(given: Any) -> Frame:
    if set(given.index) == set(given.columns):  # Its names stay as they print: 1.0 is not 1.
        spelt = {name: str(name) for name in given.columns}
        given = given.set_axis([spelt[name] for name in given.index], axis=0)
        given = given.set_axis([spelt[name] for name in given.columns], axis=1)
    untitled = [name is None for name in given.columns.names]
    if untitled == [True, False] and len(set(given.columns.get_level_values(0))) == 1:
        given = given.droplevel(0, axis=1)  # The name of the values, which a pivot leaves.
    if given.index.nlevels > 1:
        given = given.reset_index()
    cells = [[plain_cell(cell) for cell in column.tolist()] for _, column in given.items()]
    axes = {given.index.name, given.columns.name}
    return Frame(
        [name_of(name) for name in given.columns],
        cells,
        [name_of(name) for name in given.index],
        rows_title=name_of(given.index.name),
        is_pivot=len(axes - {None}) == 2,
    )


def _from_series(rows: Sequence[Any]) -> Frame:
    named = [by_name(row.items(), "/matrix") for row in rows]
    columns = list(dict.fromkeys(name for row in named for name in row))
    cells = [[row.get(name) for row in named] for name in columns]
    names = [name_of(at if row.name is None else row.name) for at, row in enumerate(rows)]
    return Frame(columns, cells, names)


def by_name(items: Iterable[tuple[Any, Any]], pointer: str) -> dict[str, Any]:
    """Values under their names as text. A repeated name would lose one, so it is an error."""
    found: dict[str, Any] = {}
    for key, value in items:
        name = name_of(key)
        if name in found:
            message = f"{quoted([name])} is there twice. Give each a name of its own."
            raise PairwiseError.at("duplicate_label", pointer, message)
        found[name] = plain_cell(value)
    return found
