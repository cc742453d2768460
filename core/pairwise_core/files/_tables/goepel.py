"""Goepel's AHP template: a sheet `Summary`, and sheets `In1`, `In2`, … for the participants.

Its unused sheets say that all things are equal, and its other matrices are worked out from these.
"""

import re

import numpy as np

from pairwise_core.base import Limits, Notice
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.frames import framed_matrices
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.matrices import matrix_table
from pairwise_core.files._tables.squares import find_squares
from pairwise_core.files._tables.tables import Proposal, Table
from pairwise_core.files.formats.values import key_of

_INPUT_SHEET = re.compile(r"In(?:put)?(\d{1,3})")
_TOP_ROWS = 30


def read_goepel(sheets: list[Answers], limits: Limits) -> Proposal | None:
    by_name = {answers.grid.sheet or "": answers for answers in sheets}
    inputs = {int(m[1]): x for name, x in by_name.items() if (m := _INPUT_SHEET.fullmatch(name))}
    if "Summary" not in by_name or not inputs:
        return None
    summary = by_name["Summary"].grid
    place = _find(summary, "N=")
    count = summary.numbers[place[0], place[1] + 1] if place else 0
    if not 1 <= count <= len(inputs) or any(at not in inputs for at in range(1, int(count) + 1)):
        return None
    tables = [_participant(inputs[at], limits) for at in range(1, int(count) + 1)]
    found = [table for table in tables if table]
    if len(found) < len(tables):
        return None
    if len({table.person for table in found}) < len(found):
        for table in found:
            table.person = f"{table.person} ({table.sheet})"
    message = (
        f"This is Goepel's template. Its Summary says N = {count:g}, so that many input sheets "
        "were read, each for its decision matrix. All other cells were skipped."
    )
    return Proposal(found[0].names, found, True, notices=[Notice("template_read", message)])


def _find(grid: Grid, text: str) -> Place | None:
    places = np.argwhere(grid.textual[:_TOP_ROWS]).tolist()
    return next(((r, c) for r, c in places if grid.text(r, c).replace(" ", "") == text), None)


def _participant(answers: Answers, limits: Limits) -> Table | None:
    grid, most = answers.grid, limits.max_alternatives
    layouts = framed_matrices(grid, find_squares(grid, most), most)
    if not layouts:
        return None
    table = matrix_table(layouts[0], answers, limits)
    # The name and the weight stand above their captions.
    name, weight = _find(grid, "Name"), _find(grid, "Weight")
    table.person = grid.text(name[0] - 1, name[1])[:150] if name else ""
    if key_of(table.person) in ("", "0"):
        table.person = grid.sheet or ""
    if weight and 1e-12 <= (number := grid.numbers.item(weight[0] - 1, weight[1])) <= 1e12:
        table.weight = number
    return table
