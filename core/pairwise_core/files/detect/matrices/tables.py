"""From the outlines of matrices to their tables: each with its recipe, and the texts around it.

A square that only looks like judgments is refused, with words that say what it is.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product, takewhile

import numpy as np

from pairwise_core.base import Notice, PairwiseError, check_alternatives, listing, quoted
from pairwise_core.files.apply.book import Book, Place, range_of
from pairwise_core.files.apply.matrix import CROSSED_OUT
from pairwise_core.files.detect.evidence import (
    AS_SHARES,
    may_be_shares,
    on_scale,
    shares_message,
)
from pairwise_core.files.detect.grid import Grid, shifted
from pairwise_core.files.detect.matrices.finding import Finder, Outline
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.formats.cells import address_of
from pairwise_core.files.formats.values import Kind, key_of, value_of
from pairwise_core.files.recipe import TableRecipe

_INPUT_SHEET = re.compile(r"In(?:put)?(\d{1,3})")
_TOP_ROWS = 30
_ROWS_ABOVE, _ROWS_BELOW, _COLUMNS_BESIDE = 15, 3, 12
_MOST_TEXTS, _LONGEST_TEXT = 8, 300

_GIVE_RATIOS = "Give each pair a ratio, such as 3 for three times as good."


def matrix_tables(
    scan: Scan, outlines: list[Outline], direct: Sequence[tuple[Outline, SheetTable]] = ()
) -> list[SheetTable]:
    """Make a table of each, with the texts around it. `direct` are values in place of a matrix."""
    found, refused = list(direct), []
    scan.squares = list(outlines)
    for outline in outlines:
        if not scan.has_scale and (error := _lookalike(outline)):
            refused.append((error, outline))
        else:
            found.append((outline, table_of(scan, outline)))
    around = _Surroundings(scan.grid, [*outlines, *(outline for outline, _ in direct)])
    for outline, table in found:
        table.texts, table.texts_below = around.before(outline), around.after(outline)
    if padded := [table.place for outline, table in found if outline.padded]:
        message = f"Unused lines of zeros or ones were skipped after {listing(padded)}."
        scan.notices.append(Notice("padding_skipped", message))
    if refused and not found:
        shares = [each for each in refused if each[1].holds_shares]
        (scan.refusal, outline), *_ = shares or refused
        scan.changes = AS_SHARES if shares else {}
        return [table_of(scan, outline)]
    scan.notices += [skipped(error) for error, _ in refused[:1]]
    return sorted((table for _, table in found), key=lambda table: table.origin)


def skipped(error: PairwiseError) -> Notice:
    return Notice("tables_skipped", f"{error.detail} This was skipped.")


def table_of(scan: Scan, outline: Outline) -> SheetTable:
    """Make an outline's table, and mark its cells as used."""
    grid, lines, corners = outline.grid, outline.lines, outline.corners()
    check_alternatives(len(lines), scan.book.meter.limits, "/file")
    places, names = list(map(outline.label_places, lines)), list(map(outline.names, lines))
    scan.used[outline.box() if outline.has_ends else np.ix_(outline.rows, outline.columns)] = True
    for line, both, own in zip(lines, places, names, strict=True):
        for place in product(*zip(*both, strict=True)) if both else ():
            scan.used[place] = True
        if len(set(own)) > 1:
            scan.note("labels_merged" if line.matched else "labels_differ", both[1])
    recipe = _recipe(outline, outline.holds_shares or scan.book.recipe.get("scale") == "shares")
    if labels := ["".join(own[:1]) for own in names if places[0]]:
        recipe["labels"] = labels
    if labels and all(labels) and len(set(map(key_of, labels))) == len(labels):
        labels = [scan.label(x, both[0]) for x, both in zip(labels, places, strict=True)]
    table = SheetTable(recipe, scan, labels, range_of(corners), _expected(scan, outline))
    table.origin, table.is_named_alike = corners[0], outline.is_named_alike
    table.problem = outline.problem or (_pairing_problem(outline) if places[0][1:] else None)
    table.label_cells = [address_of(*grid.position(*both[0])) for both in places if both]
    if all(names) and not all(line.matched for line in lines):
        table.row_labels = [own[-1] for own in names]
    if not scan.has_scale and may_be_shares(outline.body()[~np.eye(len(lines), dtype=bool)]):
        scan.doubt("shares_as_ratios", shares_message(table.place), AS_SHARES)
    return table


def _expected(scan: Scan, outline: Outline) -> dict[str, str]:
    """The cells that show that no line has moved, and that none has been added."""
    grid, cells, ((top, left), end) = outline.grid, outline.grid.cells, outline.corners()
    places = [place for line in outline.lines for place in outline.label_places(line)]
    if outline.header is None or outline.side is None:
        places += [line[:2] for line in outline.lines]
    expect = scan.expected(place for place in places if grid.holds(*place))
    # A blank row or column may lie between all the lines.
    steps = np.diff([grid.position(*line[:2]) for line in outline.lines], axis=0)
    below, right = (end + abs(steps).min(axis=0, initial=2).clip(1)).tolist()
    edges = {(top, right - outline.shift): outline.header, (below, left): outline.side}
    for place in (*edges, (below, right)):
        # A total's title stays from one file to the next, but its numbers do not.
        is_fixed = outline.padded or value_of(cells.raw(place)).kind == Kind.TEXT
        if not cells.text(place) or (is_fixed and edges.get(place) is not None):
            expect[cells.address(place)] = cells.text(place)
    return expect


def _recipe(outline: Outline, are_shares: bool) -> TableRecipe:
    """Say where the body lies. Its diagonal is listed if its lines are irregular, or faulty."""
    grid, diagonal = outline.grid, [line[:2] for line in outline.lines]
    places = [grid.position(*place) for place in diagonal]
    recipe: TableRecipe = {"layout": "matrix", "range": grid.cells.prefix + range_of(places)}
    top, left = places[0]
    step = 3 if outline.has_ends else 1
    is_regular = places == [(top + at, left + step * at) for at in range(len(places))]
    if outline.has_ends:
        ends = (top, left - 1), (places[-1][0], places[-1][1] + 1)
        recipe |= {"range": grid.cells.prefix + range_of(ends), "triples": True}
    beyond = (x for x in product(outline.rows, outline.columns) if not grid.holds(*x))
    is_blank_beyond = not any(grid.cells.text(grid.position(*x)) for x in beyond)
    marks = (x for x in diagonal if grid.numeric[x] or grid.textual[x])
    evens = (1, 0.5) if are_shares else (1,)
    is_sound = all(grid.numbers[x] in evens or not grid.text(*x).strip(CROSSED_OUT) for x in marks)
    if not (is_regular and is_blank_beyond and is_sound):
        recipe["diagonal"] = [
            (grid.letter(column) if 0 <= column < grid.width else "")
            + (str(grid.rows[row] + 1) if 0 <= row < grid.height else "")
            for row, column in diagonal
        ]
    return recipe


def _pairing_problem(outline: Outline) -> PairwiseError | None:
    """The problem if rows of other names than the columns may be in another order too."""
    strangers = [line for line in outline.lines if not line.matched]
    names = [[key_of(name) for name in outline.names(line)] for line in strangers]
    # "Size (m2)" is not the row of "Price" if there is a column "Size".
    crossed = any(
        mine[0] not in mine[-1] and len(other[0]) > 2 and other[0] in mine[-1]
        for mine in filter(None, names)
        for other in filter(None, names)
    )
    if len(strangers) > 1 and (crossed or outline.rows != sorted(outline.rows)):
        message = "this label heads no column, and the rows are in another order. Spell both alike."
        return outline.grid.error("unknown_label", *outline.label_places(strangers[0])[1], message)
    return None


def _listed(grid: Grid) -> np.ndarray:
    """Mark the labels of other tables, such as weights and legends, which are no titles."""

    def paired(marks: np.ndarray, down: int, across: int) -> np.ndarray:
        return np.asarray(marks & (shifted(marks, down, across) | shifted(marks, -down, -across)))

    row_labels = paired(grid.textual & shifted(grid.numeric, 0, 1), 1, 0)
    column_labels = paired(grid.textual & shifted(grid.numeric, 1, 0), 0, 1)
    entries = grid.textual & paired(grid.kinds > 0, 0, 1)
    middles = entries & shifted(entries, 1, 0) & shifted(entries, -1, 0)
    legends = middles | shifted(middles, 1, 0) | shifted(middles, -1, 0)
    return np.asarray(row_labels | column_labels | legends)


class _Surroundings:
    """The free texts around a sheet's matrices, among which may be their titles."""

    def __init__(self, grid: Grid, outlines: list[Outline]) -> None:
        rest = grid.scratch(*map(Outline.box, outlines))
        self._spans: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for outline in outlines:
            (top, left), (bottom, right) = outline.corners()
            for row in range(top, min(bottom, top + 2 * len(outline.lines)) + 1):
                self._spans[row].append((left, right))
        free = np.argwhere(rest.textual & ~_listed(rest)).tolist()
        cells = [(*grid.position(*place), grid.text(*place)) for place in free]
        self._texts: dict[int, list[tuple[int, str]]] = defaultdict(list)
        for row, column, text in sorted(cells + grid.titles):
            self._texts[row].append((column, text))

    def before(self, outline: Outline) -> list[str]:
        """The corner, then what stands left of it, above, left of the body, and on the right."""
        ((top, left), (bottom, right)), texts = outline.corners(), []
        has_corner = outline.has_ends or not outline.shift
        if outline.header is not None and outline.side is not None and has_corner:
            texts.append(outline.grid.text(outline.header, outline.side))
        ends = [end for row in range(top, top + 3) for _, end in self._spans[row] if end < left]
        start = max(ends, default=left - _COLUMNS_BESIDE) + 1
        texts += reversed(self._between(top, start, left - 1))
        for row in self._free(range(top - 1, top - _ROWS_ABOVE - 1, -1), left, right):
            texts += self._between(row, left, right)
            texts += reversed(self._between(row, max(start, left - 1) if ends else start, left - 1))
        for row in range(top + 1, min(bottom, top + _ROWS_ABOVE) + 1):
            texts += reversed(self._between(row, start, left - 1))
        texts += self._between(top, right + 1, right + 2)
        return [text[:_LONGEST_TEXT] for text in texts if text][:_MOST_TEXTS]

    def after(self, outline: Outline) -> list[str]:
        """What stands below, as a caption does."""
        (_, left), (bottom, right) = outline.corners()
        rows = self._free(range(bottom + 1, bottom + _ROWS_BELOW + 1), left, right)
        texts = [text for row in rows for text in self._between(row, left - 1, right)]
        return [text[:_LONGEST_TEXT] for text in texts[:_MOST_TEXTS]]

    def _free(self, rows: range, left: int, right: int) -> Iterator[int]:
        """The rows, until another matrix lies in these columns."""
        return takewhile(lambda row: all(b < left or right < a for a, b in self._spans[row]), rows)

    def _between(self, row: int, first: int, last: int) -> list[str]:
        cells = self._texts[row]
        found = cells[bisect_left(cells, (first, "")) : bisect_left(cells, (last + 1, ""))]
        return [text for _, text in found]


def read_goepel(grids: list[Grid], book: Book) -> list[Scan]:
    """Read Goepel's template: a sheet `Summary`, and `In1`, `In2`, … for the participants.

    Its unused sheets say that all things are equal, and its other matrices are worked out.
    """
    inputs = {int(m[1]): x for x in grids if (m := _INPUT_SHEET.fullmatch(x.sheet or ""))}
    if not (inputs and (summary := next((x for x in grids if x.sheet == "Summary"), None))):
        return []
    count = summary.numbers[place := _beside(summary, "N=", 0, 1)]
    scans = [Scan(inputs[at], book) for at in sorted(inputs) if 1 <= at <= count]
    if not scans or len(scans) != count or not all(map(_read_participant, scans)):
        return []
    tables = [scan.tables[0] for scan in scans]
    if len({table.recipe["member"] for table in tables}) < len(tables):
        for table in tables:
            table.recipe["member"] += f" ({table.sheet})"
    if not (scans := [table.scan for table in tables if table.recipe.get("weight") != 0]):
        raise PairwiseError.at("invalid_value", "/file", "Every participant has the weight 0.")
    message = (
        f"This is Goepel's template. Its Summary says N = {count:g}, so that many input sheets "
        "were read, each for its decision matrix. All other cells were skipped."
    )
    scans[0].notices.append(Notice("template_read", message))
    if left_out := [x.recipe["member"] for x in tables if x.scan not in scans]:
        message = f"Of weight 0, and left out: {quoted(left_out)}."
        scans[0].notices.append(Notice("members_skipped", message))
    expect = {cell: text for table in tables for cell, text in table.expect.items()}
    scans[0].tables[0].expect = Scan(summary, book).expected([place]) | expect
    return scans


def _beside(grid: Grid, caption: str, down: int, across: int) -> Place:
    """The cell that lies so far from a caption. Without the caption, one outside the grid."""
    places = np.argwhere(grid.textual[:_TOP_ROWS]).tolist()
    found = (x for x in places if grid.text(*x).replace(" ", "") == caption)
    return next(((row + down, column + across) for row, column in found), (-1, -1))


def _read_participant(scan: Scan) -> bool:
    """Give the scan its one table, with the name and the weight. False if it has none."""
    grid = scan.grid
    if not (outlines := Finder(grid, scan.book.meter.limits.max_alternatives).labelled()):
        return False
    scan.tables = [table := table_of(scan, min(outlines, key=Outline.corners))]
    scan.used[:] = True
    name, weight = _beside(grid, "Name", -1, 0), _beside(grid, "Weight", -1, 0)
    member = grid.text(*name)[:150]
    table.recipe["member"] = grid.sheet or "" if key_of(member) in ("", "0") else member
    table.expect |= scan.expected(place for place in (name, weight) if grid.holds(*place))
    number = grid.numbers.item(weight) if grid.numeric[weight] else 1.0
    if number and not 1e-12 <= number <= 1e12:
        raise grid.error("invalid_value", *weight, "a participant's weight must be 0 or more.")
    if number != 1:
        table.recipe["weight"] = number
    return True


def _lookalike(outline: Outline) -> PairwiseError | None:
    """The refusal for a square table that holds no ratios."""
    body, code = outline.body(), "not_ratios"
    filled, others = np.nan_to_num(body), ~np.eye(len(body), dtype=bool)
    fractions = body[(body > 0) & (body < 1)]
    is_sparse = len(body) > 2 and filled.min() >= 0 and filled.max() <= 1 and (body == 0).any()
    # A triangle of ones, with zeros for blanks, does say that all are equal.
    is_triangle = any(side[np.triu(others)].all() for side in (filled, filled.T))
    are_links = not len(fractions) and {0, 1} <= set(body[others]) and not is_triangle
    sums = filled.sum(axis=0)
    are_priorities = len(fractions) > 1 and (np.abs(sums - sums.round()) < 0.02).all()
    may_be_ratios = outline.units == len(body) or (len(body) < 4 and on_scale(fractions))
    if outline.holds_shares:
        cause = (
            "holds shares, such as of votes: mirror cells add up to 1. To read a share p as the "
            'odds p/(1 − p), give a recipe the scale "shares".'
        )
    elif len(body) > 2 and set(body.ravel()) == {0, 1, 2} and (body + body.T == 2).all():
        cause = f"gives 2 points for a win, 1 for a tie and 0 for a loss. {_GIVE_RATIOS}"
    elif is_sparse and are_links:
        cause = f"holds only 1 and 0, as for which of a pair wins or is linked. {_GIVE_RATIOS}"
    elif is_sparse and are_priorities and not may_be_ratios:
        code = "supermatrix"
        cause = (
            "is a supermatrix: its columns are priorities that were worked out already, not "
            "judgments. Send the pairwise comparisons that it was made from."
        )
    else:
        return None
    return outline.grid.error(code, min(outline.rows), min(outline.columns), f"this table {cause}")
