"""Matrices with three columns for each label, and those that only repeat a crisp one."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.files.apply.book import Place
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import mirror_counts, share_on_scale
from pairwise_core.files.detect.grid import Grid, shifted
from pairwise_core.files.detect.label_sets import Ratios
from pairwise_core.files.detect.matrices.finding import Line, Outline
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.formats.values import key_of

_MOST_STARTS, _MOST_COMPARED, _ROUNDING = 2000, 200, 0.05


def _threes(marks: np.ndarray) -> np.ndarray:
    """The cells that are marked, as both their neighbours in the row are."""
    return np.asarray(marks & shifted(marks, 0, -1) & shifted(marks, 0, 1))


def triple_outlines(grid: Grid) -> Iterator[Outline]:
    """Find each by its diagonal, which holds (1, 1, 1), or blanks if its labels vouch for it."""
    one, filled = grid.numbers == 1, _threes(grid.numeric)
    if not filled.any():
        return
    units, evens = _threes(one), _threes(one | ~grid.numeric)
    is_labelled = shifted(grid.textual, 0, -2) & shifted(grid.textual, 1, -2)
    is_answered = shifted(filled, 0, 3) | shifted(filled, 1, 0)
    starts = (units & shifted(units, 1, 3)) | (evens & is_labelled & is_answered)
    for top, left in np.argwhere(starts)[:_MOST_STARTS].tolist():
        if starts[top, left] and (outline := _outline_at(grid, top, left, units)):
            starts[outline.box()] = False
            yield outline


def _outline_at(grid: Grid, top: int, left: int, units: np.ndarray) -> Outline | None:
    """The matrix whose first middle is here, if there is one."""
    outline, side, titles = Outline(grid, None, None, has_ends=True), left - 2, ["", ""]
    for header, shift in product((top - 1, top - 2), (0, 1)):
        own = [_title(grid, header, left + at, shift) for at in (0, 3)]
        if all(own) and own[0] != own[1]:
            outline.header, outline.shift, titles = header, shift, own
    keys = [key_of(grid.raw(row, side)) for row in (top, top + 1)]
    if grid.textual[top : top + 2, side].any() or (all(keys) and keys == titles):
        outline.side = side
    for row, column in zip(range(top, grid.height), range(left, grid.width - 1, 3), strict=False):
        title = outline.header is not None and _title(grid, outline.header, column, outline.shift)
        line = Line(row, column, outline.side == side and title == key_of(grid.raw(row, side)))
        if not (line.matched or units[row, column]):
            break
        outline.lines.append(line)
    if len(outline.lines) < 2 or not (outline.holds_judgments and _holds_triples(outline)):
        return None
    if place := _adjoining_answer(outline):
        message = (
            "this number adjoins a matrix of triples, but does not fit. Give each label one row "
            "and three columns, in the same order, with (1, 1, 1) on the diagonal. Trapezoids, "
            "which take four columns, are not read."
        )
        outline.problem = grid.error("ambiguous_table", *place, message)
    return outline


def _title(grid: Grid, row: int, middle: int, shift: int) -> str:
    """The key of the one text that heads three columns, if it stands `shift` before the middle."""
    keys = {key_of(grid.raw(row, at)) for at in (middle - 1, middle, middle + 1)} - {""}
    return keys.pop() if len(keys) == 1 and grid.kinds[row, middle - shift] else ""


def _holds_triples(outline: Outline) -> bool:
    """Whether its labels, or else its numbers, show that it is no crisp table."""
    size, numbers = len(outline.lines), outline.grid.numbers[outline.rows]
    low, middle, high = (numbers[:, np.add(outline.columns, at)] for at in (-1, 0, 1))
    if all(line.matched for line in outline.lines):
        return outline.has_answers() and bool(outline.units or (abs(high - low) > 0).any())
    agreements, clashes = mirror_counts(low, high.T)
    ordered = ((low <= middle) & (middle <= high)).sum() > 0.8 * (middle > 0).sum()
    is_triangle = agreements == size > 2 and not clashes
    is_mirrored = agreements > size + 2 * clashes
    return bool(ordered and (low < high).sum() >= size - 1 and (is_mirrored or is_triangle))


def _adjoining_answer(outline: Outline) -> Place | None:
    """The first cell of any further row, or three columns, whose numbers are all on the scale."""
    grid, rows, (left, *_, right) = outline.grid, outline.rows, outline.columns
    top, below, across = rows[0], rows[-1] + 1, range(left - 1, right + 2)
    is_summary = bool(vocabulary.SUMMARY.search(grid.text(below, left - 2).lower()))
    strips = [
        ([top - 1], across, grid.gap_above(top) or outline.header == top - 1),
        ([below], across, grid.gap_above(below) or is_summary),
        (rows, range(left - 4, left - 1), grid.gap_left_of(left - 1) or outline.side is not None),
        (
            rows,
            range(right + 2, right + 5),
            not grid.numeric[rows, right + 2].any() or grid.gap_left_of(right + 2),
        ),
    ]
    for down, columns, is_apart in strips:
        places = [x for x in product(down, columns) if grid.holds(*x) and grid.numeric[x]]
        numbers = np.array([grid.numbers[place] for place in places])
        if len(places) > 2 and not is_apart and share_on_scale(numbers) == 1:
            return places[0]
    return None


def fill_most(fuzzy: list[Outline], grid: Grid) -> bool:
    """Whether matrices of triples hold most of the numbers, which then only resemble a list."""
    return bool(fuzzy and 2 * sum(grid.numeric[x.box()].sum() for x in fuzzy) > grid.numeric.sum())


def refuse_in_frame(scan: Scan) -> list[SheetTable]:
    """Refuse a frame with three columns for each label: as a plain one, it would give its lows."""
    if fill_most(list(triple_outlines(scan.grid)), scan.grid):
        message = (
            "This frame has three columns for each label. Give it to analyze_file, or write each "
            "triple in one cell, as (2, 3, 4)."
        )
        raise PairwiseError.at("fuzzy_numbers", "", message)
    return []


def skip_fuzzy_versions(scans: list[Scan]) -> None:
    """Leave out each fuzzy matrix whose middles a crisp one has: it was made from that."""
    matrices = [table for scan in scans for table in scan.found if table.is_matrix]
    crisp = [table for table in matrices if not table.is_fuzzy][:_MOST_COMPARED]
    for table in (table for table in matrices if crisp and table.is_fuzzy):
        if source := next((other for other in crisp if _repeats(table, other)), None):
            table.scan.tables.remove(table)
            message = (
                f"{table.place} was skipped, as the fuzzy version of {source.place}. To use its "
                "triples, give its range or its sheet."
            )
            # Buckley's method would widen the crisp one by its own rule, not as the file does.
            source.scan.notices.append(Notice("tables_skipped", message, "doubt"))


def _repeats(fuzzy: SheetTable, crisp: SheetTable) -> bool:
    size = len(fuzzy.names)
    are_others = fuzzy.person and crisp.person and fuzzy.person != crisp.person
    are_alike = all(x == y for x, y in zip(fuzzy.labels, crisp.labels, strict=False))
    if are_others or size > len(crisp.names) or not are_alike:
        return False
    own, other = (Ratios(x, len(x.names), [*range(len(x.names))]).logs[0] for x in (fuzzy, crisp))
    return np.allclose(own, other[:size, :size], 0, _ROUNDING, equal_nan=True)
