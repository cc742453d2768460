"""Telling whether a square table counts how often its row beat its column."""

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import mirror_counts
from pairwise_core.files.detect.matrices.finding import Outline
from pairwise_core.files.detect.matrices.tables import table_of
from pairwise_core.files.detect.scan import Doubt, Likeliest, Scan, WinsTable
from pairwise_core.wins import are_counts


def find_squares(scan: Scan, is_asked_for: bool) -> list[WinsTable]:
    """Those whose numbers can be counts. A diagonal of ones needs wins to be asked for."""
    outlines = [x for x in scan.squares if is_asked_for or not x.units]
    scratch = Scan(scan.grid, scan.book)
    return [table for outline in outlines if (table := _as_wins(scratch, outline))]


def _as_wins(scan: Scan, outline: Outline) -> WinsTable | None:
    body = outline.body()
    above, below = (side[np.triu_indices(len(body), 1)] for side in (body, body.T))
    if not are_counts(np.nan_to_num([above, below])).all():
        return None
    agreements, clashes = mirror_counts(above, below)
    shutouts = int(((np.minimum(above, below) == 0) & (above + below > 0)).sum())
    is_symmetric = np.array_equal(above, below, equal_nan=True)
    reads_as: Likeliest = "ratios"
    table = table_of(scan, outline)
    is_square = not (outline.units or outline.oddities) and (
        outline.is_named_alike or not table.labels
    )
    if is_square and not is_symmetric and clashes + shutouts > agreements:
        # A ratio's mirror cell may have a 0 for a blank.
        reads_as = "wins" if clashes or np.nanmax([above, below]) <= 1 else "either"
    found = WinsTable(table.recipe, table.expect, table.sheet or "", reads_as)
    strays = [x for x in table.row_labels if x not in table.labels] + _left_beside(outline)
    if strays or table.problem:
        message = (
            f"In {table.place}, {quoted(strays) or 'a label'} heads a row or a column, but not "
            "both. Give each item both, spelt alike, or give the range of the square alone."
        )
        found.question = Doubt("label_mismatch", message)
    return found


def _left_beside(outline: Outline) -> list[str]:
    """The labels of lines that are no totals. An item that never lost may have only a row."""
    grid, header, side = outline.grid, outline.header, outline.side
    if header is None or side is None:
        return []
    rows, columns = outline.box()
    other_rows = set(range(rows.start + 1, rows.stop + 1)).difference(outline.rows)
    other_columns = set(range(columns.start + 1, columns.stop + 1)).difference(outline.columns)
    places = [(x, side) for x in sorted(other_rows) if grid.numeric[x, outline.columns].any()]
    places += [(header, x) for x in sorted(other_columns) if grid.numeric[outline.rows, x].any()]
    names = (grid.text(*place) for place in places)
    return [name for name in names if name and not vocabulary.AFTER_WINS.search(name.lower())]
