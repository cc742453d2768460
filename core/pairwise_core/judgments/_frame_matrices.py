"""A data frame that is a matrix, read by the names of its rows and columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pairwise_core.base import Notice, PairwiseError, quoted
from pairwise_core.judgments._cells import parse_middle
from pairwise_core.judgments._frames import Frame, are_numbers, are_positions, by_name, name_of


class NamedMatrix(NamedTuple):
    labels: list[str]
    rows: list[list[Any]]
    warnings: tuple[Notice, ...] = ()


def named_matrix(frame: Frame) -> NamedMatrix:
    """Rows and columns may differ, as a pivot's do. Then all that either names are alternatives."""
    frame = _with_named_rows(frame)
    rows, columns = frame.rows, frame.columns
    by_row = [list(row) for row in zip(*frame.cells, strict=True)]
    if not frame.is_pivot and set(rows) != set(columns):
        # Filtering a frame leaves any integers as its index. They name nothing.
        if are_positions(rows) or (are_numbers(rows) and not are_numbers(columns)):
            return NamedMatrix(columns, by_row)
        if are_positions(columns):
            return NamedMatrix(rows, by_row)
        rows = _spelt_as(rows, columns)
        if set(rows) != set(columns) and _pair_off(rows, columns, by_row):
            strangers = [row for row in rows if row not in columns]
            message = (
                f"No column is called {quoted(strangers)}, so rows and columns were paired by "
                "position, and the columns' names were used. Give both the same names."
            )
            return NamedMatrix(columns, by_row, (Notice("labels_differ", message, "doubt"),))
    labels = columns if set(rows) <= set(columns) else list(dict.fromkeys([*rows, *columns]))
    return NamedMatrix(labels, _arranged(by_row, rows, columns, labels))


def _arranged(
    cells: list[list[Any]], rows: list[str], columns: list[str], labels: Sequence[str]
) -> list[list[Any]]:
    """The cells in the order of `labels`, with blanks where the frame has none."""
    by_column = (by_name(zip(columns, row, strict=True), "/labels") for row in cells)
    named = by_name(zip(rows, by_column, strict=True), "/labels")
    return [[named.get(a, {}).get(b) for b in labels] for a in labels]


def _with_named_rows(frame: Frame) -> Frame:
    """A frame without an index, as from polars or a CSV file, has its rows' names in a column."""
    if not are_numbers(frame.rows):
        return frame
    for at, cells in enumerate(frame.cells):
        others = frame.columns[:at] + frame.columns[at + 1 :]
        names, spare = set(map(name_of, cells)), len(others) == len(cells)
        worded = frame.holds_names(at) and (spare or not names.isdisjoint(others))
        if worded or (spare and names == set(others)):
            return frame.with_rows_from(at)
    return frame


def _spelt_as(rows: list[str], columns: list[str]) -> list[str]:
    """A row that differs from a column only in case or spaces is that column's."""
    spellings = {column.strip().casefold(): column for column in columns}
    return [row if row in columns else spellings.get(row.strip().casefold(), row) for row in rows]


def _pair_off(rows: list[str], columns: list[str], cells: list[list[Any]]) -> bool:
    """Whether the rows look like the columns, in the same order, under other names."""
    if len(rows) != len(columns) or not in_same_places(rows, columns):
        return False
    diagonal = [parse_middle(row[at]) for at, row in enumerate(cells)]
    return not any(cell > 0 and cell != 1 for cell in diagonal)


def in_same_places(names: Sequence[str], others: Sequence[str]) -> bool:
    """Whether each name that is in both lists has the same position in both."""
    places = {name: at for at, name in enumerate(others)}
    return all(places.get(name, at) == at for at, name in enumerate(names))


def relabelled(matrix: NamedMatrix, labels: Sequence[str] | None) -> NamedMatrix:
    """`labels` that hold the frame's names give their order. Other `labels` rename them."""
    if labels is None:
        return matrix
    names = matrix.labels
    is_square = {len(matrix.rows), *map(len, matrix.rows)} == {len(names)}
    if is_square and set(names) <= set(labels):
        return NamedMatrix(
            list(labels), _arranged(matrix.rows, names, names, labels), matrix.warnings
        )
    if not (are_positions(names) or in_same_places(names, labels)):
        message = (
            f"The frame names {quoted(names)}, but the labels are {quoted(labels)}. Make them "
            "the same, or leave the labels out."
        )
        raise PairwiseError.at("label_mismatch", "/labels", message)
    return matrix._replace(labels=list(labels))
