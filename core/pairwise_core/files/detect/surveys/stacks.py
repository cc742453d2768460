"""Lists that look like matrices: several under one header, or one whose cells name the winner."""

from collections import Counter
from itertools import combinations, product, repeat

import numpy as np

from pairwise_core.files.apply.rows import filled_down
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys.phrases import said_in
from pairwise_core.files.detect.surveys.rows import HEADER_ROWS, RowBlock, roles_in
from pairwise_core.files.detect.surveys.scales import AnswerColumn, describe_answers
from pairwise_core.files.formats.values import Kind, key_of

_MOST_KEYS, _MOST_LABELS = 3, 50


def find_stack(scan: Scan) -> list[SheetTable]:
    """Find matrices under one header, with a column that says whose each row is, or for which
    criterion. pandas writes a frame with two levels of index so."""
    grid = scan.grid
    for header in range(min(grid.height - 4, HEADER_ROWS)):
        starts = np.flatnonzero(grid.textual[header] & (grid.numbers[header + 1] == 1))
        # The first key may be the number 1 too.
        for left in starts[(starts > 1) & (starts <= _MOST_KEYS + 1)].tolist():
            texts = np.flatnonzero(grid.textual[header, left:]) + left
            columns = {key_of(grid.raw(header, at)): at for at in texts[::-1].tolist()}
            for side in reversed(range(left)):
                own = _diagonal(grid, header, side, columns)
                counts = Counter(own.values())
                if len(counts) > 1 and len(set(counts.values())) == 1 and len(own) > len(counts):
                    return _stacked(scan, header, side, own, left)
    return []


def _diagonal(grid: Grid, header: int, side: int, columns: dict[str, int]) -> dict[int, int]:
    """For each row below the header, the column of the same label, as long as that holds a 1."""
    own = {}
    for row in range(header + 1, grid.height):
        column = columns.get(key_of(grid.raw(row, side)))
        if column is None or grid.numbers[row, column] != 1:
            break
        own[row] = column
    return own


def _stacked(
    scan: Scan, header: int, side: int, own: dict[int, int], left: int
) -> list[SheetTable]:
    """The tables of a stack, if the columns before `left` tell its matrices apart."""
    grid, rows, columns = scan.grid, list(own), sorted(set(own.values()))
    keys = [at for at in range(left) if at != side and grid.kinds[header + 1, at]]
    filled = {key: filled_down(grid.texts(rows, key)) for key in keys}
    titled = roles_in(grid, header)
    names = {key: x for key, x in filled.items() if 1 < len(set(x)) <= len(rows) / len(columns)}
    roles = {"a": side} | ({"member": titled["member"]} if titled.get("member") in names else {})
    key = min(others := names.keys() - roles.values(), default=None)
    if len(others) > 1 or len(set(zip(own.values(), *names.values(), strict=True))) < len(rows):
        return []
    block = RowBlock(scan, header, rows, sorted([*keys, side, *columns]), columns[-1], roles, key)
    tables = _by_rows(block, columns, block.rows_by(repeat("") if key is None else names[key]))
    if "member" not in roles and titled.get("criterion", titled.get("parent")) != key:
        for table in tables:
            table.criterion, table.texts = "", [table.criterion]
    return tables


def _by_rows(block: RowBlock, columns: list[int], sets: dict[str, list[int]]) -> list[SheetTable]:
    """Take the rows of matrices for long tables, one for each criterion in `sets`."""
    scan, grid, side = block.scan, block.scan.grid, block.roles["a"]
    labels = {at: scan.label(grid.text(block.header, at), (block.header, at)) for at in columns}
    firsts = [scan.label(grid.text(row, side), (row, side)) for row in block.rows]
    questions = [{"column": grid.letter(at), "b": b} for at, b in labels.items()]
    answers = [AnswerColumn(at, block.rows, [(a, b) for a in firsts]) for at, b in labels.items()]
    fields = {"layout": "long", "questions": questions}
    tables = [block.table(fields, combinations(labels.values(), 2), y, x) for x, y in sets.items()]
    return describe_answers(scan, tables, answers)


def find_winners(scan: Scan) -> list[SheetTable]:
    """Find a matrix whose cells name the winner of each pair and a strength, such as `B3`."""
    grid = scan.grid
    for header, side in np.argwhere(grid.textual[1 : HEADER_ROWS + 1, :_MOST_KEYS]).tolist():
        size = _labels_alike(grid, header, side)
        rows, columns = ([*range(start + 1, start + size + 1)] for start in (header, side))
        if size < 3 or not grid.textual[np.ix_(rows, columns)].any():
            continue
        said = [
            said_in(grid.text(row, at), grid.text(row, side), grid.text(header, at))
            for row, at in product(rows, columns)
            if row - header != at - side and grid.kinds[row, at] > Kind.BLANK
        ]
        if 2 * sum(bool(x and x.side is not None and x.strength) for x in said) > len(said):
            block = RowBlock(scan, header, rows, [side, *columns], columns[-1], {"a": side})
            scan.used[header, block.columns] = True
            return _by_rows(block, columns, {"": rows})
    return []


def _labels_alike(grid: Grid, header: int, side: int) -> int:
    """How many labels are the same to the right of this corner as below it."""
    for size in range(_MOST_LABELS):
        above, beside = (header, side + size + 1), (header + size + 1, side)
        if not grid.textual[above] or key_of(grid.raw(*above)) != key_of(grid.raw(*beside)):
            return size
    return 0
