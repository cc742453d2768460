"""Which row goes with which column."""

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.layout import Layout, Line
from pairwise_core.files.formats.values import key_of

# Rows without a column, such as headings of sections, that may lie among the others.
_STRAY_ROWS = 10


def positional_lines(grid: Grid, top: int, left: int) -> list[Line]:
    """The diagonal from a corner, to one step past the grid: a triangle's last row may be empty."""
    return [Line(top + k, left + k) for k in range(min(grid.height - top, grid.width - left) + 1)]


def labelled_lines(layout: Layout, top: int, left: int, most: int) -> list[Line]:
    """Pair each column with the row of the same name, or else with the next unclaimed row."""
    grid, header, side = layout.grid, layout.header, layout.side
    assert header is not None and side is not None
    across: list[str] = []
    down: list[str] = []
    for column in range(left, min(left + most + 1, grid.width)):
        # A column of text belongs to a neighbouring table.
        is_labels = grid.textual[top : top + 2, column].all()
        label, following = grid.kinds[header, [column - layout.shift, column - layout.shift + 1]]
        is_hole = following and grid.numeric[top : top + len(across) + 1, column].any()
        if not (label or is_hole) or (is_labels and column > left + 1):
            break
        across.append(key_of(grid.raw(header, column - layout.shift)))
    for row in range(top, min(top + len(across) + _STRAY_ROWS, grid.height)):
        is_header = grid.textual[row, left : left + 2].all()
        if not grid.kinds[row, side] or (is_header and across[:1] == [key_of(grid.raw(row, left))]):
            break
        down.append(key_of(grid.raw(row, side)))
    if triangle := _compact_triangle(grid, top, left, across, down[: len(across)]):
        return triangle
    free: dict[str, list[int]] = {}
    for row, key in enumerate(down, top):
        free.setdefault(key, []).append(row)
    rows = [free[key].pop(0) if free.get(key) else None for key in across]
    taken = set(rows)
    spare = (row for row in range(top, grid.height) if row not in taken)
    lines = [
        Line(next(spare, grid.height), column) if row is None else Line(row, column, True)
        for column, row in enumerate(rows, left)
    ]
    return [*lines, Line(next(spare, grid.height), left + len(across))]


def _compact_triangle(
    grid: Grid, top: int, left: int, across: list[str], down: list[str]
) -> list[Line] | None:
    """A triangle without its empty row and column, such as rows A, B, C under columns B, C, D."""
    if len(down) < max(len(across), 2) or len({*across, *down}) != len(across) + 1:
        return None
    rows, columns = list(range(top, top + len(down))), list(range(left, left + len(across)))
    if across[:-1] == down[1:] and not grid.numeric[top + 1, left]:
        rows, columns = [*rows, grid.height], [grid.width, *columns]
    elif across[1:] == down[:-1] and not grid.numeric[top, left + 1]:
        rows, columns = [grid.height, *rows], [*columns, grid.width]
    else:
        return None
    return [Line(row, column, True) for row, column in zip(rows, columns, strict=True)]
