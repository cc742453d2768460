"""Weights that a file gives directly, in place of a matrix."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import takewhile

import numpy as np

from pairwise_core.files._tables.answers import Place
from pairwise_core.files._tables.contents import Scores
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.layout import Layout, Line
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.formats.values import key_of

_DIRECT = "directvalues"
_MOST_LISTS = 200
_COLUMNS_BESIDE = 30


def direct_blocks(grid: Grid) -> Iterator[tuple[Layout, Table]]:
    """Empty matrices beside a column "Direct values", as AhpAnpLib's questionnaire has them."""
    heads = grid.textual & np.roll(grid.textual, 1, 1) & np.roll(grid.numeric, -1, 0)
    for header, column in np.argwhere(heads).tolist():
        if key_of(grid.raw(header, column)) != _DIRECT:
            continue
        starts = np.flatnonzero(grid.textual[header + 1, :column])
        if not len(starts):
            continue
        side = int(starts[-1])
        lines = [Line(header + at, side + at, True) for at in range(1, column - side)]
        if not lines or lines[-1].row >= grid.height:
            continue
        layout = Layout(grid, header, side, 0, lines)
        table = _table(grid, [(x.row, side) for x in lines], [(x.row, column) for x in lines])
        if table and not layout.has_answers():
            yield layout, table


def _table(grid: Grid, names: Sequence[Place], cells: Sequence[Place]) -> Table | None:
    amounts = {grid.text(*at): grid.numbers.item(x) for at, x in zip(names, cells, strict=True)}
    if len(amounts) < len(names) or not all(0 <= amount < 1e12 for amount in amounts.values()):
        return None
    corners = f"{grid.address(*names[0])}:{grid.address(*cells[-1])}"
    table = Table(Scores(amounts), list(amounts), sheet=grid.sheet, range=corners)
    table.origin = grid.position(*names[0])
    return table


def are_shares(table: Table) -> bool:
    """Whether they sum to 1 or 100. Then more is better, which measurements leave open."""
    assert isinstance(table.content, Scores)
    total = sum(table.content.amounts.values())
    return any(abs(total - whole) <= 0.011 * whole for whole in (1, 100))


class ScoreLists:
    """Runs of names with a number for each, looked for only when a matrix is missing."""

    def __init__(self, grids: Sequence[Grid]) -> None:
        self._grids = grids

    def shares(self) -> list[Table]:
        """Each has the texts that head it."""
        return [table for table in self._all if are_shares(table)]

    def under(self, names: Sequence[str], labels: Sequence[str]) -> list[Table]:
        """Those of just these labels that one of the names heads, shares first."""
        keys, wanted = set(map(key_of, names)), set(map(key_of, labels))
        found = [
            table
            for table in self._all
            if set(map(key_of, table.labels)) == wanted
            and not keys.isdisjoint(map(key_of, table.texts))
        ]
        return sorted(found, key=lambda table: not are_shares(table))

    @cached_property
    def _all(self) -> list[Table]:
        return [x for grid in self._grids for way in ((1, 0), (0, 1)) for x in _lists(grid, *way)]


def _lists(grid: Grid, down: int, across: int) -> Iterator[Table]:
    """With `down`, the names run down a column, and the numbers stand to their right."""
    along = 1 - down
    named = grid.textual & np.roll(grid.numeric, -1, 1 - along)
    starts = named & np.roll(named, -1, along) & ~np.roll(named, 1, along)
    for row, column in np.argwhere(starts)[:_MOST_LISTS].tolist():
        run = ((row + down * at, column + across * at) for at in range(_MOST_LISTS))
        names = list(takewhile(named.item, run))
        for step in range(1, _COLUMNS_BESIDE):
            cells = [(r + across * step, c + down * step) for r, c in names]
            if not grid.numeric[cells[0]]:
                break
            numbers = grid.numbers[tuple(zip(*cells, strict=True))]
            # A last line may be the total.
            size = len(names) - bool(
                len(names) > 2 and np.isclose(numbers[:-1].sum(), numbers[-1], 0.011)
            )
            if table := _table(grid, names[:size], cells[:size]):
                heads = [
                    (r - down * at, c - across * at)
                    for r, c in (cells[0], names[0])
                    for at in (1, 2)
                ]
                table.texts = [grid.text(*at) for at in heads if grid.textual[at]]
                yield table
