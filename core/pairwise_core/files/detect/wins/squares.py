"""Telling whether a square table counts how often its row beat its column."""

from collections.abc import Iterable
from itertools import count, takewhile

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files.apply.book import Place, range_of
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import mirror_counts
from pairwise_core.files.detect.matrices.finding import Outline
from pairwise_core.files.detect.matrices.tables import table_of
from pairwise_core.files.detect.scan import Doubt, Likeliest, Scan, WinsTable
from pairwise_core.files.formats.values import key_of
from pairwise_core.wins import are_counts


def find_squares(scan: Scan, is_asked_for: bool) -> list[WinsTable]:
    """Those whose numbers can be counts. A diagonal of ones needs wins to be asked for."""
    scratch, found = Scan(scan.grid, scan.book), []
    for outline in (x for x in scan.squares if is_asked_for or not x.units):
        if reads_as := _reads_as(outline):
            table = table_of(scratch, outline)
            square = WinsTable(table.recipe, table.expect, table.sheet or "", reads_as)
            square.as_ratios = table.recipe["range"]
            if outline.header is not None and outline.side is not None and not outline.shift:
                _go_by_names(square, scan, outline, (outline.header, outline.side))
            found.append(square)
    return found


def _reads_as(outline: Outline) -> Likeliest | None:
    """None if its numbers are no counts, or may be only a part of the table."""
    body, numeric = outline.body(), outline.grid.numeric
    # With no diagonal of ones, only matching labels show where a square begins and ends.
    inside = numeric[np.ix_(outline.rows, outline.columns)]
    if not outline.is_named_alike and inside.sum() < numeric.sum():
        return None
    above, below = (side[np.triu_indices(len(body), 1)] for side in (body, body.T))
    if not are_counts(np.nan_to_num([above, below])).all():
        return None
    agreements, clashes = mirror_counts(above, below)
    shutouts = int(((np.minimum(above, below) == 0) & (above + below > 0)).sum())
    is_square = outline.is_named_alike or not outline.names(outline.lines[0])
    is_symmetric = np.array_equal(above, below, equal_nan=True)
    if outline.units or outline.oddities or not is_square or is_symmetric:
        return "ratios"
    if clashes + shutouts <= agreements:
        return "ratios"
    # A ratio's mirror cell may have a 0 for a blank.
    return "wins" if clashes or np.nanmax([above, below]) <= 1 else "either"


def _go_by_names(square: WinsTable, scan: Scan, outline: Outline, corner: Place) -> None:
    """Pair rows with columns by name alone. One that never won or never lost may lack its line."""
    grid, (header, side) = scan.grid, corner

    def named(places: Iterable[Place], last: Place) -> dict[str, Place]:
        """The labels along an edge: up to the outline's `last`, and on to a gap."""

        def goes_on(at: Place) -> bool:
            has_gap = grid.gap_above(at[0]) if at[1] == side else grid.gap_left_of(at[1])
            return grid.holds(*at) and (at <= last or bool(grid.text(*at) and not has_gap))

        return {key_of(grid.text(*at)): at for at in takewhile(goes_on, places) if grid.text(*at)}

    rows, columns = outline.box()
    down = named(((x, side) for x in count(header + 1)), (rows.stop - 1, side))
    across = named(((header, x) for x in count(side + 1)), (header, columns.stop - 1))
    if side > min(outline.columns):  # Its labels are on the right, and were matched there.
        return
    places = across | {key: at for key, at in down.items() if key not in across}
    lone = [key for key in places if key not in down or key not in across]
    texts = {key: grid.text(*places[key]).lower() for key in lone}
    strays = [key for key in lone if not vocabulary.AFTER_WINS.search(texts[key])]
    if not strays and all(line.matched for line in outline.lines):
        return

    def fields(keys: list[str]) -> dict[str, list[str]]:
        letters = (grid.letter(across[key][1]) if key in across else "" for key in keys)
        numbers = (str(grid.rows[down[key][0]] + 1) if key in down else "" for key in keys)
        diagonal = list(map(str.__add__, letters, numbers))
        return {"labels": [grid.text(*places[key]) for key in keys], "diagonal": diagonal}

    paired, edges = [key for key in places if key not in lone], [*down.values(), *across.values()]
    corners = grid.cells.prefix + range_of(grid.position(*at) for at in edges)
    square.recipe = {"layout": "matrix", "range": corners, **fields(paired + strays)}  # type: ignore[typeddict-item]
    square.expect = scan.expected(edges)
    if strays:
        names = quoted([grid.text(*places[key]) for key in strays])
        message = (
            f"In {corners}, these have only a row or only a column, and were ranked too: {names}."
        )
        doubt = Doubt(
            "labels_differ", message, {"Leave those out": fields(paired)} if paired[1:] else {}
        )
        square.doubts.append(doubt)
