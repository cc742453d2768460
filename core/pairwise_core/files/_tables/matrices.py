"""From a matrix's layout to its table."""

from pairwise_core.base import Limits, PairwiseError, check_alternatives
from pairwise_core.files._cells.values import key_of
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.contents import Matrix
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.tables import Spellings, Table, ratio_at


def matrix_table(layout: Layout, answers: Answers, limits: Limits) -> Table:
    grid, lines = layout.grid, layout.lines
    check_alternatives(len(lines), limits, "/file")
    places = [layout.label_places(line) for line in lines]
    labels = [next(iter(layout.names(line)), "") for line in lines] if places[0] else []
    for line, both in zip(lines, places, strict=True):
        answers.used[line.row, layout.columns] = True
        for place in both:
            answers.used[place] = True
        if len(set(layout.names(line))) > 1:
            answers.note("labels_merged" if line.matched else "labels_differ", both[1])
    if labels and all(labels) and len(set(map(key_of, labels))) == len(labels):
        spellings = Spellings(answers)
        labels = [spellings.of(x, both[0]) for x, both in zip(labels, places, strict=True)]
    doubt = layout.doubt
    if len(places[0]) == 2:
        answers.used[places[0][0][0], places[0][1][1]] = True
        doubt = doubt or _check_pairing(layout)
    matrix = Matrix(
        [[ratio_at(answers, (a.row, b.column), (b.row, a.column)) for b in lines] for a in lines],
        lambda i, j: grid.address(lines[i].row, lines[j].column),
        [grid.address(*both[0]) for both in places if both],
        doubt,
    )
    rows, columns = layout.box()
    corners = grid.address(rows.start, columns.start), grid.address(rows.stop - 1, columns.stop - 1)
    return Table(matrix, labels, sheet=grid.sheet, range=":".join(corners))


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
