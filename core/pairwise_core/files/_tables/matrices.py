"""From a matrix's layout to its table."""

import numpy as np

from pairwise_core.base import Limits, PairwiseError, check_alternatives
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.contents import Matrix
from pairwise_core.files._tables.layout import Layout, Line
from pairwise_core.files._tables.lookalikes import may_be_shares
from pairwise_core.files._tables.surroundings import box_of
from pairwise_core.files._tables.tables import Spellings, Table, ratio_at
from pairwise_core.files.formats.cells import address_of
from pairwise_core.files.formats.values import key_of

_CROSSED_OUT = "-–—_×✕xX*/\\#•"


def matrix_table(layout: Layout, answers: Answers, limits: Limits) -> Table:
    grid, lines = layout.grid, layout.lines
    check_alternatives(len(lines), limits, "/file")
    places = [layout.label_places(line) for line in lines]
    names = [layout.names(line) for line in lines]
    answers.used[np.ix_(layout.rows, layout.columns)] = True
    for line, both, own in zip(lines, places, names, strict=True):
        for place in both:
            answers.used[place] = True
        if len(set(own)) > 1:
            answers.note("labels_merged" if line.matched else "labels_differ", both[1])
    labels = [next(iter(own), "") for own in names] if places[0] else []
    if labels and all(labels) and len(set(map(key_of, labels))) == len(labels):
        spellings = Spellings(answers)
        labels = [spellings.of(x, both[0]) for x, both in zip(labels, places, strict=True)]
    if may_be_shares(layout):
        answers.note("shares_as_ratios", (lines[0].row, lines[0].column))
    doubt = layout.doubt
    if len(places[0]) == 2:
        answers.used[places[0][0][0], places[0][1][1]] = True
        doubt = doubt or _check_pairing(layout)
    matrix = Matrix(
        [[_cell(answers, mine, other) for other in lines] for mine in lines],
        lambda i, j: grid.address(lines[i].row, lines[j].column),
        [grid.address(*both[0]) for both in places if both],
        doubt,
        layout.is_named_alike,
    )
    box = box_of(layout)
    corners = f"{address_of(box.top, box.left)}:{address_of(box.bottom, box.right)}"
    table = Table(matrix, labels, sheet=grid.sheet, range=corners, origin=(box.top, box.left))
    if labels and all(names) and not all(line.matched for line in lines):
        table.row_labels = [own[-1] for own in names]
    return table


def _cell(answers: Answers, mine: Line, other: Line) -> object:
    cell = ratio_at(answers, (mine.row, other.column), (other.row, mine.column))
    is_mark = mine is other and isinstance(cell, str) and not cell.strip(_CROSSED_OUT)
    return None if is_mark else cell


def _check_pairing(layout: Layout) -> PairwiseError | None:
    """Rows of other names can be paired by position only if the order is evidently the same."""
    strangers = [line for line in layout.lines if not line.matched]
    names = [[key_of(name) for name in layout.names(line)] for line in strangers]
    # "Size (m2)" is not the row of "Price" if there is a column "Size".
    crossed = any(
        mine[0] not in mine[-1] and len(other[0]) > 2 and other[0] in mine[-1]
        for mine in filter(None, names)
        for other in filter(None, names)
    )
    if len(strangers) > 1 and (crossed or layout.rows != sorted(layout.rows)):
        message = "this label heads no column, and the rows are in another order. Spell both alike."
        return layout.grid.error("unknown_label", *layout.label_places(strangers[0])[1], message)
    return None
