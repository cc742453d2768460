"""The slow search for matrices that are damaged or oddly laid out, from number to number."""

import numpy as np

from pairwise_core.base import LimitError
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.growing import grow
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.lines import labelled_lines, positional_lines
from pairwise_core.files.formats.values import key_of

_MOST_TRIES = 4000
_TRIES_PER_MATRIX = 60


def search_matrices(grid: Grid, most: int) -> tuple[list[Layout], list[Layout]]:
    """Return the tables that clearly hold judgments, and those that only may.

    Each number that no table has claimed is tried as the first of a new one. A table stops
    growing once it has more than `most` alternatives.
    """
    clear: list[Layout] = []
    possible: list[Layout] = []
    unclaimed, rest = grid.numeric.copy(), grid.scratch()
    allowed = _TRIES_PER_MATRIX
    for attempt in range(_MOST_TRIES):
        if not unclaimed.any() or attempt > allowed:
            break
        row, column = divmod(int(unclaimed.argmax()), unclaimed.shape[1])
        layout, is_clear = _best(rest, row, column, most)
        if len(layout.lines) > 1 and (is_clear or all(line.matched for line in layout.lines)):
            layout.check_start()
            unclaimed[layout.box()] = unclaimed[row, column] = False
            rest.erase(layout.box())
        else:
            unclaimed[row, column : column + int(grid.numeric[row, column:].argmin())] = False
        layout.grid = grid
        # Only a sound matrix earns more tries, so that a field of numbers is soon given up.
        if is_clear and not layout.is_weak:
            allowed = attempt + _TRIES_PER_MATRIX
        elif not layout.flawless:
            allowed -= len(layout.lines) // 4
        if len(layout.lines) > 1 or layout.doubt:
            (clear if is_clear else possible).append(layout)
    else:
        message = (
            "The sheet has too many separate tables. Spread them over sheets, or use a survey."
        )
        raise LimitError.at("too_many_cells", "/file", message)
    return clear, possible


def _best(grid: Grid, row: int, column: int, most: int) -> tuple[Layout, bool]:
    """The table that starts at this number, and whether it clearly holds judgments."""
    if numbered := _numbered(grid, row, column, most):
        return numbered, numbered.holds_judgments()
    top, left = _corner(grid, row, column)
    plain = layout_at(grid, top, left, most)
    if not (plain.holds_judgments() and plain.flawless):
        # The first row, or the first column, may be labels that are numbers.
        if plain.header is None and _has_serials(
            other := layout_at(grid, top + 1, left, most, headed=True), 0
        ):
            return other, True
        if plain.side is None and _has_serials(
            other := layout_at(grid, top, left + 1, most, sided=True), -1
        ):
            return other, True
    if plain.holds_judgments():
        size = len(plain.lines)
        marked = 2 * plain.units() > size or any(line.matched for line in plain.lines)
        return plain, marked or (plain.flawless and size > 2)
    # A triangle without a diagonal lacks its first row or column.
    diagonal = grid.numbers[top:, left:].diagonal()
    if 2 * (diagonal == 1).sum() < (~np.isnan(diagonal)).sum():
        for other in (layout_at(grid, top, left - 1, most), layout_at(grid, top - 1, left, most)):
            if len(other.lines) > 2 and other.flawless and not other.units():
                before, last = other.lines[-2:]
                if grid.numeric[last.row, before.column] or grid.numeric[before.row, last.column]:
                    return other, False
    return plain, False


def _has_serials(layout: Layout, which: int) -> bool:
    """Whether a sound matrix has labels such as 0, 1, 2 or years, which judgments are not."""
    texts = [(layout.names(line) or [""])[which] for line in layout.lines]
    if not (layout.flawless and layout.units() == len(set(texts)) == len(texts) > 1):
        return False
    if not all(text.isdecimal() and len(text) < 20 for text in texts):
        return False
    numbers = [int(text) for text in texts]
    return numbers == sorted(numbers) or min(numbers) > 9


def _numbered(grid: Grid, row: int, column: int, most: int) -> Layout | None:
    """A table headed by this row, whose labels, numbers among them, repeat down a side."""
    start = column
    while grid.kinds[row, start - 1]:
        start -= 1
    for side, shift in ((start - 1, 0), (start, 0), (start, 1)):
        if side < 0 or (side == start and not shift and grid.numbers[row, side] == 1):
            continue
        layout = Layout(grid, row, side, shift)
        lines = labelled_lines(layout, row + 1, side + 1, most)
        matched = [line for line in lines if line.matched]
        names = {layout.names(line)[0] for line in matched}
        in_order = all(line.row - row == line.column - side for line in matched)
        if not lines[0].matched or len(names) < max(len(matched), 2, len(lines) / 2):
            continue
        grow(layout, lines, most)
        if not all(line.matched for line in layout.lines) or len(names) < len(layout.lines):
            continue
        if in_order:
            return layout
        flawless = layout.flawless and len(layout.lines) >= len(matched)
        # An unlabelled matrix can have the same values in its first row and column, though never
        # in the same order.
        bare = layout_at(grid, row, side, most)
        if flawless and not (bare.flawless and len(bare.lines) > len(layout.lines)):
            return layout
    return None


def _corner(grid: Grid, row: int, column: int) -> tuple[int, int]:
    """The top left of the body, given its first number. Blanks may come before that."""
    left = int(np.flatnonzero(grid.textual[row, :column]).max(initial=-1)) + 1
    # A word in the first cells of the body is not yet the column of labels.
    if (
        left > 1
        and grid.textual[[row, row + 1], left - 2].all()
        and not grid.textual[row + 1, left - 1]
    ):
        left -= 1
    if left and (grid.textual[row + 1, left - 1] or grid.textual[row - 1, left - 1]):
        for header in range(row - 1, max(row - 4, -1), -1):
            if grid.textual[header, left:].any():
                return header + 1, left
            if not grid.textual[header, left - 1] or grid.numeric[header].any():
                break
        first_is_marked = row and grid.kinds[row - 1, left] and not grid.numeric[row - 1, left]
        return row - bool(first_is_marked), left
    # Without row labels, the body starts where its header or its first rows do.
    left = column
    while left and grid.kinds[max(row - 1, 0) : row + 2, left - 1].any():
        if grid.textual[row : row + 2, left - 1].all():
            break
        left -= 1
    marks = grid.kinds[row - 1, left] and not (grid.textual[row - 1] | grid.numeric[row - 1]).any()
    return row - bool(marks), left


def layout_at(
    grid: Grid, top: int, left: int, most: int, headed: bool = False, sided: bool = False
) -> Layout:
    """The table whose body starts here. Labels are text, unless `headed` or `sided` says so."""
    sided = sided or bool(left > 0 and grid.textual[[top, top + 1], left - 1].all())
    shift = 0
    if top > 0 and sided and grid.textual[top - 1, left - 1]:
        # R and others write no corner cell. Then the header's first label is a row's too.
        corner = key_of(grid.raw(top - 1, left - 1))
        ends = left + int((grid.kinds[top - 1, left:] == 0).argmax())
        rows = range(top, min(top + ends - left + 1, grid.height))
        is_label = any(key_of(grid.raw(row, left - 1)) == corner for row in rows)
        repeated = any(key_of(grid.raw(top - 1, at)) == corner for at in range(left, ends))
        shift = int(is_label and not repeated)
    headed = headed or bool(
        top > 0 and grid.textual[top - 1, [left - shift, left - shift + 1]].all()
    )
    layout = Layout(grid, top - 1 if headed else None, left - 1 if sided else None, shift * headed)
    if headed and sided:
        return grow(layout, labelled_lines(layout, top, left, most), most)
    grow(layout, positional_lines(grid, top, left), most)
    if headed and 2 * sum(bool(layout.names(line)) for line in layout.lines) <= len(layout.lines):
        layout.header = None  # It was a title of a few cells.
    return layout
