"""Questionnaires with a row for each pair, and a mark under a scale such as 9 … 1 … 9."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from pairwise_core.files.apply.answers import as_written
from pairwise_core.files.apply.rows import marked_boxes
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys.phrases import EQUAL, said_in
from pairwise_core.files.detect.surveys.questions import split_question
from pairwise_core.files.detect.surveys.rows import HEADER_ROWS, PairList, roles_in, texts_in

_WORDED_STEPS = [range(1, 10), range(1, 10, 2)]
_WIDEST, _LONGEST_MARK, _TRIES = 100, 5, 8


class _Boxes(NamedTuple):
    """A row of boxes, whose `steps` run from the middle one to either end."""

    header: int
    columns: range
    steps: list[int]
    is_assumed: bool = True
    is_rising: bool = False
    """Whether they stand under 1/9 … 9, so that the last favours the first of the pair."""

    def marks(self, grid: Grid, row: int) -> list[int]:
        """The columns of a row's marks."""
        return [self.columns[at] for at in marked_boxes([grid.text(row, x) for x in self.columns])]


def _size(number: float) -> float:
    """A number's step, on whichever side it lies."""
    return float(1 / number if 0 < number < 1 else abs(number))


def _scales(grid: Grid) -> Iterator[_Boxes]:
    """Every run of cells that may head boxes."""
    for row in np.flatnonzero((grid.kinds[:HEADER_ROWS] > 0).sum(axis=1) >= 5).tolist():
        yield from _numbered_scales(grid, row)
        yield from _worded_scales(grid, row)


def _numbered_scales(grid: Grid, row: int) -> Iterator[_Boxes]:
    """Runs of numbers that grow alike on both sides of a 1 or a 0."""
    numbers = grid.numbers[row]
    for centre in np.flatnonzero((numbers[:_WIDEST] == 1) | (numbers[:_WIDEST] == 0)).tolist():
        steps = [int(numbers[centre])]
        while len(steps) <= centre:
            left, right = (_size(numbers[centre + x]) for x in (-len(steps), len(steps)))
            if not (abs(left - right) < 0.05 * left and steps[-1] < round(left) <= 10):
                break
            steps.append(round(left))
        if len(steps) > 2:
            columns = range(centre - len(steps) + 1, centre + len(steps))
            is_rising = bool(0 < numbers[columns[0]] < 1)
            yield _Boxes(row, columns, [1, *steps[1:]], is_rising, is_rising)


def _worded_scales(grid: Grid, row: int) -> Iterator[_Boxes]:
    """Seventeen or nine boxes with "equal" in the middle, or between two columns of labels."""
    texts, below = np.flatnonzero(grid.textual[row, :_WIDEST]).tolist(), grid.textual[row + 1]
    for steps, start in ((steps, start) for steps in _WORDED_STEPS for start in texts):
        columns = range(start, start + 2 * len(steps) - 1)
        if not grid.textual[row, start : columns.stop].all():
            continue
        ends = [start - 1, columns.stop]
        # Labels come on both sides, as the ends of a scale from "cheap" to "dear" do not.
        rows = range(HEADER_ROWS if below[ends].all() and below[columns].sum() == 1 else 0)
        lefts, rights = ({grid.text(each, at) for each in rows} for at in ends)
        if lefts & rights - {""} or said_in(grid.text(row, start + len(steps) - 1)) == EQUAL:
            yield _Boxes(row, columns, list(steps))


def _pair_in(grid: Grid, row: int, scale: _Boxes) -> list[tuple[str, int]]:
    """The labels on both sides of the scale, or both before it, each with its column."""
    before = [(text, at) for at, text in texts_in(grid, row).items() if at < scale.columns.start]
    if before and (split := split_question(before[-1][0])):
        return [(side, before[-1][1]) for side in split[:2]]
    if before and grid.textual[row, scale.columns.stop]:
        return [before[-1], (grid.text(row, scale.columns.stop), scale.columns.stop)]
    before = [each for each in before if not vocabulary.LONE_JOINT.fullmatch(each[0])]
    return before[-2:] if len(before) > 1 else []


def _is_tick(grid: Grid, row: int, column: int, scale: _Boxes) -> bool:
    """Whether the cell holds a short text, a 1, or the number of its own box."""
    if not grid.numeric[row, column]:
        return len(grid.text(row, column)) <= _LONGEST_MARK
    step = scale.steps[abs(column - scale.columns[len(scale.steps) - 1])]
    return np.round(_size(grid.numbers[row, column])) in (1, step)


def _rows_under(grid: Grid, scale: _Boxes) -> tuple[dict[int, list[tuple[str, int]]], list[int]]:
    """The rows that have a pair, apart from those that print the scale again; and those."""
    titles = {at: grid.text(scale.header, at) for at in scale.columns}.items()
    rows = range(scale.header + 1, grid.height)
    pairs = {row: pair for row in rows if (pair := _pair_in(grid, row, scale))}
    printed = {row for row in pairs if all(grid.text(row, at) == x for at, x in titles)}
    return {row: pair for row, pair in pairs.items() if row not in printed}, sorted(printed)


def find_ticks(scan: Scan) -> list[SheetTable]:
    """Find a questionnaire whose answers are marks."""
    grid = scan.grid
    # Answers in a table of numbers can look like a scale by chance, but then no lone marks follow.
    below = range(1, HEADER_ROWS)
    marked = (x for x in _scales(grid) if 1 in (len(x.marks(grid, x.header + y)) for y in below))
    for scale in (scales := list(islice(marked, _TRIES))):
        if tables := _ticked(scan, scale):
            beside = (x.columns for x in scales if x.header == scale.header)
            if other := next((x for x in beside if x.start >= scale.columns.stop), None):
                message = "a second scale starts here. Put the questionnaires below each other."
                raise grid.error("ambiguous_table", scale.header, other.start, message)
            return tables
    return []


def describe_printed_scales(scan: Scan) -> list[SheetTable]:
    """Refuse a questionnaire that has the whole scale in each row."""
    for scale in islice(_scales(scan.grid), _TRIES):
        if len(printed := _rows_under(scan.grid, scale)[1]) > 1:
            message = (
                "each row prints the whole scale, so the answers may be marked by colour or type, "
                "which is not read. Leave only the chosen number in each row, or put an x there."
            )
            scan.refusal = scan.grid.error("unknown_scale", printed[0], scale.columns[0], message)
            break
    return []


def _ticked(scan: Scan, scale: _Boxes) -> list[SheetTable]:
    """The tables under a scale, if their rows have mostly one mark."""
    grid, boxes = scan.grid, scale.columns
    pairs, printed = _rows_under(grid, scale)
    marks = {row: scale.marks(grid, row) for row in pairs}
    ticked = [row for row, x in marks.items() if len(x) == 1 and _is_tick(grid, row, x[0], scale)]
    if len(ticked) <= sum(len(own) > 1 for own in marks.values()):
        return []
    (_, first), (_, second) = pairs[ticked[0]]
    named = {
        row: (scan.label(a, (row, i)), scan.label(b, (row, j)), "")
        for row, ((a, i), (b, j)) in pairs.items()
        if (i, j) == (first, second)  # Notes below the questionnaire stand in other columns.
    }
    roles = roles_in(grid, scale.header, (first, second, *boxes), "a", "b", "value")
    roles |= {"pair": first} if first == second else {"a": first, "b": second}
    scan.used[np.ix_([scale.header, *printed], [*boxes, first, second])] = True
    ratios = [*scale.steps[::-1], *(as_written(1 / step) for step in scale.steps[1:])]
    ratios = ratios[::-1] if scale.is_rising else ratios
    # The boxes may have blank columns between them.
    steps = dict(zip((grid.columns[at] for at in boxes), ratios, strict=True))
    spaced = list(map(steps.get, range(min(steps), max(steps) + 1)))
    if scale.is_assumed and not scan.has_scale:
        shown = ", ".join(map(str, ratios))
        message = (
            f"From left to right, the boxes were read as {shown} times for the first of a pair."
        )
        scan.doubt("scale_assumed", message, {"The other way round": {"scale": spaced[::-1]}})
    ends, fields = {"value": boxes[0], "last_box": boxes[-1]}, {"scale": spaced}
    return PairList(scan, scale.header, named, roles).tables(ends, {} if scan.has_scale else fields)
