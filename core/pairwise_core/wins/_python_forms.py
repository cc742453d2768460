"""The forms in which a Python caller has wins, as the fields of a request."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from pairwise_core.base import Limits, PairwiseError
from pairwise_core.judgments import Frame, as_frame, is_frame
from pairwise_core.wins._contests import COUNTS, Contests


def fields_for(given: Any, limits: Limits) -> dict[str, Any]:
    """`results`, or else `matrix` with any `labels`."""
    if is_frame(given):
        listed = _listed_in(given, limits)
        return {"results": listed} if listed else _table_in(as_frame(given))  # type: ignore[arg-type]
    if hasattr(given, "tocoo"):
        return {"matrix": given}
    if isinstance(given, Mapping | str | bytes) or not isinstance(given, Iterable):
        message = (
            "Give (winner, loser) pairs, a list of results, a square of counts or a data frame. "
            "analyze_file takes a file, and analyze_request a whole request."
        )
        raise PairwiseError.at("invalid_request", "/results", message)
    rows = given if isinstance(given, list | np.ndarray) else list(given)
    is_row = len(rows) and isinstance(rows[0], list | tuple | np.ndarray)
    width = len(rows[0]) if is_row else 0
    if width and (named := _by_field_names(rows, limits)):
        return {"results": named}
    if width and width == len(rows) and _is_square(rows):
        return {"matrix": rows}
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    if width in (4, 5) and all(isinstance(x, list | tuple) and len(x) == width for x in rows):
        rows = [dict(zip(("a", "b", *COUNTS), row, strict=False)) for row in rows]
    return {"results": rows}


def _listed_in(frame: Any, limits: Limits) -> Contests | None:
    from pairwise_core.files import contests_in  # This import runs upwards.

    return contests_in(frame, limits)


def _by_field_names(rows: Any, limits: Limits) -> Contests | None:
    """Read named tuples as a frame, since theirs may be another order, such as `loser, winner`."""
    fields = getattr(rows[0], "_fields", None)
    if fields in (None, ("winner", "loser"), ("a", "b", *COUNTS)[: len(rows[0])]):
        return None
    if any(getattr(row, "_fields", None) != fields for row in rows):
        return None
    return _listed_in(np.array(rows, [(field, object) for field in fields or ()]), limits)


def _is_square(rows: Any) -> bool:
    """Whether as many rows as columns are a table of counts, and not results of numbered items."""
    if not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    if not all(cell is None or isinstance(cell, Real | np.bool_) for cell in rows[0]):
        return False
    if len(rows) not in (2, 4, 5):
        return True
    corner = rows[0][0]
    if corner is None or corner != corner:
        return True
    if isinstance(rows[0], tuple):
        return False
    if len(rows) > 2 and all(np.array_equal(row[at : at + 1], [0]) for at, row in enumerate(rows)):
        return True
    message = "These may be results or a table. Give results as tuples, or a table as matrix=."
    raise PairwiseError.at("ambiguous_table", "/results", message)


def _table_in(frame: Frame) -> dict[str, Any]:
    """A frame of how often the row beat the column. One that never lost may have no column."""
    if frame.columns and frame.rows_are_numbered and frame.holds_names(0):
        frame = frame.with_rows_from(0)
    rows, columns = frame.rows, frame.columns
    if frame.rows_are_numbered and len(rows) == len(columns) and set(rows).isdisjoint(columns):
        rows = columns
    is_distinct = len(set(rows)) == len(rows) and len(set(columns)) == len(columns)
    if not is_distinct or not (frame.is_pivot or set(rows) == set(columns)):
        message = (
            "The frame needs the columns winner and loser; or a and b with winner, with a_wins and "
            "b_wins, or with a_score and b_score; or the same names for its rows and its columns."
        )
        raise PairwiseError.at("no_judgments", "/results", message)
    labels = list(dict.fromkeys([*rows, *columns]))
    by_column = {
        x: dict(zip(rows, own, strict=True)) for x, own in zip(columns, frame.cells, strict=True)
    }
    return {
        "labels": labels,
        "matrix": [[by_column.get(b, {}).get(a) for b in labels] for a in labels],
    }
