"""Data frames that list answers, read as the same table in a file would be."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from numbers import Real
from typing import Any, cast

import numpy as np

from pairwise_core.base import Limits, Notice, PairwiseError, WorkMeter
from pairwise_core.files.apply import apply_recipe
from pairwise_core.files.apply.answers import Body
from pairwise_core.files.apply.book import CELLS_NAMED, Book
from pairwise_core.files.apply.request import plain
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.deciding import detect
from pairwise_core.files.detect.grid import WHOLE_SHEET, grid_of
from pairwise_core.files.detect.sheets import Findings, first_scan
from pairwise_core.files.detect.surveys import IN_FRAMES
from pairwise_core.files.detect.wins.deciding import wins_plan
from pairwise_core.files.detect.wins.lists import find_list
from pairwise_core.files.formats.cells import Block, Excerpt, Sheet
from pairwise_core.files.formats.triples import Triple
from pairwise_core.files.kinds import wrong_kind
from pairwise_core.judgments import Frame, Repeats, as_frame, is_frame, name_of, plain_cell
from pairwise_core.wins import Coded, Contests, coded, pieces_of

_EXCERPT_ROWS = 1000
# The caller's own limits are applied to the request that a frame becomes.
_UNLIMITED = Limits(max_alternatives=10**9, max_items=10**9, max_request_work=1e300)


def sheet_of(given: Any) -> Sheet | None:
    """A data frame as a sheet. The cells of a long one are not read until they are wanted."""
    if not (
        is_frame(given)
        and hasattr(given, "head")
        and len(getattr(given, "shape", ())) == 2
        and given.shape[0] > _EXCERPT_ROWS
    ):
        frame = as_frame(given)
        return _whole_sheet(frame) if frame else None
    load = cache(lambda: _block_of(cast(Frame, as_frame(given))))
    return Sheet("", False, load, cache(lambda: _excerpt_of(given)))


def _whole_sheet(frame: Frame) -> Sheet:
    block = _block_of(frame)
    return Sheet("", False, lambda: block)


def _excerpt_of(given: Any) -> Excerpt | None:
    """That of a frame of pandas or polars, which number a column's values in their own code."""
    is_pandas = hasattr(given, "iloc")
    if not (head := as_frame(given.head(_EXCERPT_ROWS))) or not (
        is_pandas or hasattr(given, "to_series")
    ):
        return None
    rows, (top, _) = block = _block_of(head)
    if len(rows[0]) > given.shape[1]:  # The index is among the columns.
        given = given.reset_index(allow_duplicates=True)

    def read(columns: Sequence[int]) -> Coded:
        values: list[Any] = []
        codes = np.empty((len(given) + 1, len(columns)), np.int64, order="F")
        for at, column in enumerate(columns):
            if is_pandas:
                own, distinct = given.iloc[:, column].factorize(use_na_sentinel=False)
            else:
                distinct, own = coded(pieces_of(given.to_series(column).to_list()))
            codes[0, at], codes[1:, at] = len(values), own + len(values) + 1
            values += ["" if top else rows[0][column], *(_cell(plain_cell(x)) for x in distinct)]
        return Coded(values, codes)

    return Excerpt(block, len(given) + 1, read)


def _block_of(frame: Frame) -> Block:
    """The cells, with the titles in row 1. Axes that only count are left out."""
    titles, columns = frame.columns, frame.cells
    key = re.sub(r"[\W_]", "", frame.rows_title.lower())
    has_role = any(pattern.fullmatch(key) for _, pattern in vocabulary.ROLES)
    if has_role or not frame.rows_are_numbered:
        is_matrix = sorted(frame.rows) == sorted(titles)
        titles = [frame.rows_title if has_role or is_matrix else "id", *titles]
        columns = [frame.rows, *columns]
    rows = [list(map(_cell, row)) for row in zip(*columns, strict=True)]
    if frame.columns == [str(at) for at in range(len(frame.columns))] and titles is frame.columns:
        return rows, (1, 0)
    return [titles, *rows], (0, 0)


def _cell(value: Any) -> object:
    if value is None or isinstance(value, str | int | float | datetime.date):
        return "" if value is None else value
    if isinstance(value, tuple | list) and len(value) == 3:
        is_blank = all(plain_cell(part) is None for part in value)
        return "" if is_blank else str(Triple.of(map(str, value)))
    return float(value) if isinstance(value, Real | Decimal) else name_of(value)


def contests_in(given: Any, limits: Limits) -> Contests | None:
    """The contests in a data frame, with its warnings. None if it is no list of results."""
    book = Book([cast(Sheet, sheet_of(given))], WorkMeter(limits), is_frame=True)
    if not (table := find_list(book.in_excerpts(), "", WHOLE_SHEET)):
        return None
    if (plan := wins_plan(book, [table], [""], is_asked_for=True)).refusal:
        plan.refusal.detail += " analyze_file takes such a frame, and a recipe for it."
        raise plan.refusal
    draft = apply_recipe(book, plan.given, "wins")
    return replace(draft.body["results"], warnings=(*plan.notices, *draft.notices))  # type: ignore[no-any-return]


def members_in(frame: Frame, repeats: Repeats | None) -> tuple[list[Body], list[Notice]] | None:
    """Each person's name, weight and comparisons, and the warnings. None if it is no list."""
    book = Book([_whole_sheet(frame)], WorkMeter(_UNLIMITED), is_frame=True, repeats=repeats)
    if (wins := find_list(book, "", WHOLE_SHEET)) and wins.reads_as == "wins":
        message = "This frame holds wins and losses. Give it to analyze_wins."
        raise PairwiseError.at("wrong_kind", "", message)
    grid = grid_of(book, "")
    if not grid.height or not (scan := first_scan(IN_FRAMES, grid, book)):
        return None
    find = partial(Findings, [scan], [grid], book)
    plan = detect(find, book, None)
    if plan.refusal and plan.refusal.code == "several_matrices":
        plan = detect(find, book, "group")
    draft = None if plan.refusal else apply_recipe(book, plan.recipe(), "group")
    if draft is None or draft.kind != "group":
        error = plan.refusal or wrong_kind("hierarchy", None)
        if error.code in ("criteria_not_weighed", "hierarchy_file"):
            error.code = "ambiguous_table"
        error.detail += " read_file and analyze_file take such a frame, and a recipe for it."
        raise error
    if draft.unless_averaged:
        raise draft.unless_averaged
    members = plain(draft.body)["members"]
    # The request can only point to a cell that was not read, so the cause is told here.
    unread = [x for own, _ in draft.faults for x in own.values if isinstance(x, PairwiseError)]
    if unread and len(members) == 1:
        raise unread[0]
    draft.notices += [Notice(x.code, x.detail) for x in unread[:CELLS_NAMED]]
    has_names = "member" in plan.recipe()["tables"][0].get("columns", ())
    for member, own in zip(members, draft.body["members"], strict=True):
        if not own["answers"].member:
            member["name"] = "member 1"
        elif not has_names and (row := re.fullmatch(r"row (\d+)", member["name"])):
            member["name"] = frame.rows[int(row[1]) - 2]
    return members, [x for x in plan.notices + draft.notices if x.code != "cells_skipped"]
