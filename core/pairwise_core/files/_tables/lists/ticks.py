"""Questionnaires with a row for each pair, and a mark under a scale such as 9 … 1 … 9."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from pairwise_core.base import Notice
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import HEADER_ROWS, roles_in
from pairwise_core.files._tables.lists.questions import split_question
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import gathered
from pairwise_core.files._tables.lists.rows import attributed
from pairwise_core.files._tables.lists.wording import Said, Scale, said_in
from pairwise_core.files._tables.tables import Proposal, Spellings
from pairwise_core.judgments import show_fraction

_NO_MARKS = {"", "0", "false", "-", "–", "☐", "□", "_", "."}
_WORDED_STEPS = {9: 2, 17: 1}
"""For a scale of so many boxes, the step from one to the next."""
_WIDEST = 100
_LONGEST_MARK = 5
_TRIES = 8


class _Scale(NamedTuple):
    header: int
    columns: range
    ratios: list[float]
    is_assumed: bool = False


def _numbered_scales(grid: Grid, row: int) -> Iterator[_Scale]:
    """Runs of numbers that grow alike on both sides of a 1 or a 0."""
    numbers = grid.numbers[row]
    for centre in np.flatnonzero((numbers[:_WIDEST] == 1) | (numbers[:_WIDEST] == 0)).tolist():
        steps = [float(numbers[centre])]
        while len(steps) <= centre:
            left, right = (_size(numbers[centre + x]) for x in (-len(steps), len(steps)))
            if not (abs(left - right) < 0.05 * left and steps[-1] < round(left) <= 10):
                break
            steps.append(float(round(left)))
        if len(steps) > 2:
            columns = range(centre - len(steps) + 1, centre + len(steps))
            ratios = [*steps[:0:-1], 1.0, *(1 / step for step in steps[1:])]
            # Under 1/9 … 9 the numbers are the ratios themselves.
            is_rising = 0 < numbers[columns[0]] < 1
            yield _Scale(row, columns, ratios[::-1] if is_rising else ratios, is_rising)


def _size(number: float) -> float:
    return float(1 / number if 0 < number < 1 else abs(number))


def _worded_scales(grid: Grid, row: int) -> Iterator[_Scale]:
    """Nine or seventeen boxes between two columns of labels, or with "equal" in the middle."""
    texts = set(np.flatnonzero(grid.textual[row, :_WIDEST]).tolist())
    for count, step in sorted(_WORDED_STEPS.items(), reverse=True):
        for start in sorted(texts):
            columns = range(start, start + count)
            if not texts.issuperset(columns):
                continue
            below = grid.textual[row + 1]
            is_flanked = below[start - 1] and below[columns.stop] and below[columns].sum() == 1
            centre = said_in(grid.text(row, columns[count // 2]), "\0", "\0", Scale())
            if centre == Said(None, 1) or (is_flanked and _labels_recur(grid, columns)):
                steps = [float(x) for x in range(1 + step, 10, step)]
                yield _Scale(row, columns, [*steps[::-1], 1.0, *(1 / x for x in steps)], True)


def _labels_recur(grid: Grid, columns: range) -> bool:
    """As they do among pairs, and not in a scale from "cheap" to "dear"."""
    rows = range(min(grid.height, HEADER_ROWS))
    lefts, rights = ({grid.text(row, at) for row in rows} for at in (columns[0] - 1, columns.stop))
    return bool(lefts & rights - {""})


def _pair_in(grid: Grid, row: int, scale: _Scale) -> list[tuple[str, int]]:
    """The labels on both sides of the scale, or both before it, each with its column."""
    texts = [(grid.text(row, at), at) for at in np.flatnonzero(grid.textual[row]).tolist()]
    before = [each for each in texts if each[1] < scale.columns.start]
    if before and (split := split_question(before[-1][0])):
        return [(split.left, before[-1][1]), (split.right, before[-1][1])]
    if before and grid.textual[row, scale.columns.stop]:
        return [before[-1], (grid.text(row, scale.columns.stop), scale.columns.stop)]
    before = [each for each in before if each[0].lower().rstrip(".") != "vs"]
    return before[-2:] if len(before) > 1 else []


def _marks(grid: Grid, row: int, scale: _Scale) -> list[int]:
    filled = np.flatnonzero(grid.kinds[row, scale.columns]) + scale.columns.start
    return [at for at in filled.tolist() if grid.text(row, at).lower() not in _NO_MARKS]


def _is_tick(grid: Grid, row: int, column: int, scale: _Scale) -> bool:
    """A short text, a 1, or the number of its own box."""
    if not grid.numeric[row, column]:
        return len(grid.text(row, column)) <= _LONGEST_MARK
    step = _size(scale.ratios[column - scale.columns.start])
    return round(_size(grid.numbers[row, column])) in (1, round(step))


def _scales(grid: Grid) -> Iterator[_Scale]:
    for row in np.flatnonzero((grid.kinds[:HEADER_ROWS] > 0).sum(axis=1) >= 5).tolist():
        yield from _numbered_scales(grid, row)
        yield from _worded_scales(grid, row)


def _rows_under(grid: Grid, scale: _Scale) -> tuple[dict[int, list[tuple[str, int]]], list[int]]:
    """The rows that have a pair, apart from those that print the scale again; and those."""
    titles = [grid.text(scale.header, at) for at in scale.columns]
    pairs, printed = {}, []
    for row in range(scale.header + 1, grid.height):
        if pair := _pair_in(grid, row, scale):
            if all(grid.text(row, at) == x for at, x in zip(scale.columns, titles, strict=True)):
                printed.append(row)
            else:
                pairs[row] = pair
    return pairs, printed


def read_ticks(answers: Answers) -> Proposal | None:
    grid = answers.grid
    # Answers in a table of numbers can look like a scale by chance, but then numbers follow.
    scales = list(islice((x for x in _scales(grid) if _has_lone_marks(grid, x)), _TRIES))
    for scale in scales:
        if proposal := _ticked(answers, scale):
            beside = (x.columns for x in scales if x.header == scale.header)
            if other := next((x for x in beside if x.start >= scale.columns.stop), None):
                message = "a second scale starts here. Put the questionnaires below each other."
                raise grid.error("ambiguous_table", scale.header, other.start, message)
            return proposal
    return None


def _has_lone_marks(grid: Grid, scale: _Scale) -> bool:
    rows = range(scale.header + 1, min(scale.header + HEADER_ROWS, grid.height))
    return any(len(_marks(grid, row, scale)) == 1 for row in rows)


def describe_printed_scales(answers: Answers) -> Proposal | None:
    grid = answers.grid
    for scale in islice(_scales(grid), _TRIES):
        if len(printed := _rows_under(grid, scale)[1]) > 1:
            message = (
                "each row prints the whole scale, so the answers may be marked by colour or type, "
                "which is not read. Leave only the chosen number in each row, or put an x there."
            )
            error = grid.error("unknown_scale", printed[0], scale.columns[0], message)
            return Proposal([], [], False, error)
    return None


def _ticked(answers: Answers, scale: _Scale) -> Proposal | None:
    grid, columns = answers.grid, scale.columns
    pairs, printed = _rows_under(grid, scale)
    marks = {row: _marks(grid, row, scale) for row in pairs}
    ticked = [row for row, own in marks.items() if len(own) == 1]
    ticked = [row for row in ticked if _is_tick(grid, row, marks[row][0], scale)]
    if not ticked or len(ticked) <= sum(len(own) > 1 for own in marks.values()):
        return None
    # Notes below the questionnaire have their words in other columns.
    label_columns = [at for _, at in pairs[ticked[0]]]
    pairs = {row: pair for row, pair in pairs.items() if [at for _, at in pair] == label_columns}
    spellings, centre = Spellings(answers), columns[len(columns) // 2]
    replies = [
        Reply(spellings.of(a, (row, i)), spellings.of(b, (row, j)), (row, [*marks[row], centre][0]))
        for row, ((a, i), (b, j)) in pairs.items()
    ]
    roles = {x: at for x, at in roles_in(grid, scale.header).items() if at not in label_columns}
    roles = {x: at for x, at in roles.items() if x not in ("a", "b", "value")}
    replies, weights = attributed(answers, replies, scale.header, roles)
    answers.used[np.ix_([scale.header, *printed, *pairs], [*columns, *label_columns])] = True
    ratios = [_ratio(grid, row, marks[row], scale) for row in pairs]
    message = (
        f"The boxes were read, from left to right, as {', '.join(map(show_fraction, scale.ratios))}"
        " times for the first of each pair."
    )
    notices = [Notice("scale_assumed", message)] if scale.is_assumed else []
    proposal = gathered(answers, replies, ratios, "person" in roles, weights, notices)
    return proposal._replace(is_sure=len(ticked) > 2 and len(proposal.labels) < 2 * len(pairs))


def _ratio(grid: Grid, row: int, marks: list[int], scale: _Scale) -> object:
    if len(marks) > 1:
        return grid.error("invalid_value", row, marks[1], "this row has several marks. Keep one.")
    return scale.ratios[marks[0] - scale.columns.start] if marks else None
