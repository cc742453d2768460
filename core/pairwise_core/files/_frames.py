"""Data frames that list answers, read as the same table in a file would be."""

import datetime
import re
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any

from pairwise_core.base import Limits, Notice, PairwiseError, WorkMeter
from pairwise_core.files.apply import apply_recipe
from pairwise_core.files.apply.answers import Body
from pairwise_core.files.apply.book import CELLS_NAMED, Book
from pairwise_core.files.apply.request import plain
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.deciding import detect
from pairwise_core.files.detect.grid import grid_of
from pairwise_core.files.detect.sheets import Findings, first_scan
from pairwise_core.files.detect.surveys import IN_FRAMES
from pairwise_core.files.formats.cells import Sheet
from pairwise_core.files.kinds import wrong_kind
from pairwise_core.judgments import Frame, name_of

# The caller's own limits are applied to the request that a frame becomes.
_UNLIMITED = Limits(max_alternatives=10**9, max_items=10**9, max_request_work=1e300)


def sheet_of(frame: Frame) -> Sheet:
    """The frame as a sheet, with its titles in row 1. Axes that only count are left out."""
    titles, columns = frame.columns, frame.cells
    key = re.sub(r"[\W_]", "", frame.rows_title.lower())
    has_role = any(pattern.fullmatch(key) for _, pattern in vocabulary.ROLES)
    if has_role or not frame.rows_are_numbered:
        is_matrix = sorted(frame.rows) == sorted(titles)
        titles = [frame.rows_title if has_role or is_matrix else "id", *titles]
        columns = [frame.rows, *columns]
    rows = [list(map(_cell, row)) for row in zip(*columns, strict=True)]
    if frame.columns == [str(at) for at in range(len(frame.columns))] and titles is frame.columns:
        return Sheet("", False, lambda: (rows, (1, 0)))
    return Sheet("", False, lambda: ([titles, *rows], (0, 0)))


def _cell(value: Any) -> object:
    if value is None or isinstance(value, str | int | float | datetime.date):
        return "" if value is None else value
    return float(value) if isinstance(value, Real | Decimal) else name_of(value)


def members_in(frame: Frame) -> tuple[list[Body], list[Notice]] | None:
    """Each person's name, weight and comparisons, and the warnings. None if it is no list."""
    book = Book([sheet_of(frame)], WorkMeter(_UNLIMITED), is_frame=True)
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
