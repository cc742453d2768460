"""Weights and measurements that a file gives directly, in place of a matrix."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from pairwise_core.base import Notice, listing, quoted
from pairwise_core.files.apply import direction_question
from pairwise_core.files.apply.book import Book, Place, range_of
from pairwise_core.files.apply.request import Path
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.grid import Grid, shifted
from pairwise_core.files.detect.matrices.finding import Line, Outline
from pairwise_core.files.detect.names import words_of
from pairwise_core.files.detect.plan import Plan, refusal
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.formats.values import Kind, key_of
from pairwise_core.files.recipe import TableRecipe
from pairwise_core.kernels import Floats

_MOST_LISTS = _LONGEST_LIST = 200
_STEPS_PER_VALUE = 10_000
_ROUNDING = 0.011
_COLUMNS_BESIDE = 30
_WAYS = ((1, 0), (0, 1))
_UNIT = re.compile(r"[(\[,/].*| in .*")


def direct_blocks(scan: Scan) -> Iterator[tuple[Outline, SheetTable]]:
    """Find empty matrices beside a column "Direct values", as in AhpAnpLib's questionnaire."""
    grid = scan.grid
    heads = grid.textual & shifted(grid.textual, 0, -1) & shifted(grid.numeric, 1, 0)
    for header, column in np.argwhere(heads).tolist():
        starts = np.flatnonzero(grid.textual[header + 1, :column])
        if not len(starts) or key_of(grid.raw(header, column)) != vocabulary.DIRECT_VALUES:
            continue
        side = int(starts[-1])
        lines = [Line(header + at, side + at, True) for at in range(1, column - side)]
        if not lines or lines[-1].row >= grid.height:
            continue
        outline = Outline(grid, header, side, 0, lines)
        table = _table(scan, [(x.row, side) for x in lines], [(x.row, column) for x in lines])
        if table and not outline.has_answers():
            yield outline, table


def _table(scan: Scan, names: Sequence[Place], cells: Sequence[Place]) -> SheetTable | None:
    """The list of these cells, if they hold amounts and have different names."""
    grid = scan.grid
    labels, places = [grid.text(*at) for at in names], [grid.position(*at) for at in cells]
    are_amounts = all(grid.kinds[x] == Kind.NUMBER and 0 <= grid.numbers[x] < 1e12 for x in cells)
    if len(set(map(key_of, labels))) < len(labels) or not are_amounts:
        return None
    origin, cut = grid.position(*names[0]), grid.cells.prefix + range_of(places)
    recipe: TableRecipe = {"layout": "values", "range": cut, "labels": labels}
    whole = range_of([origin, places[-1]])
    return SheetTable(recipe, scan, labels, whole, scan.expected(names), origin=origin)


class ValueLists:
    """Runs of names with a number for each, looked for only when a matrix is missing."""

    def __init__(self, grids: Sequence[Grid], book: Book) -> None:
        self._book, scans = book, [Scan(grid, book) for grid in grids if grid.numeric.any()]
        self._numbers = dict(x for scan in scans for way in _WAYS for x in _lists(scan, *way))
        self.shares = [x for x, numbers in self._numbers.items() if _is_whole(numbers.sum())]
        """Those that sum to 1 or 100. Then more is better, which measurements leave open."""

    def under(self, names: Sequence[str], labels: Sequence[str] = ()) -> list[SheetTable]:
        """Those that one of the names heads, perhaps before a unit, and that have any `labels`."""
        wanted, keys = set(filter(None, map(words_of, names))), set(map(key_of, labels))
        return [
            table
            for table in self._numbers
            if any(wanted & {words_of(x), words_of(_UNIT.sub("", x))} for x in table.texts)
            if not keys or keys == set(map(key_of, table.labels))
        ]

    def offer(self, plan: Plan, leaves: dict[Path, list[str]], alternatives: list[str]) -> None:
        """Ask whether more is better, if the file measures the same things under all `leaves`."""
        if not (tables := self._measurements(plan, list(leaves.values()), alternatives)):
            return
        measured = replace(plan, given=plan.given.copy(), placed=list(plan.placed))
        if not alternatives:
            measured.given["alternatives"] = tables[0].labels
        for path, table in zip(leaves, tables, strict=True):
            measured.place(table, under=list(path), less_is_better="ask")
        choices = direction_question(self._book, measured.recipe(), len(plan.placed)).choices
        message = (
            f"There are measurements of {quoted(tables[0].labels, 3)} under "
            f"{quoted([path[-1] for path in leaves])} ({listing([x.place for x in tables])}), but "
            "is more of them better, or less? Say so for each, by the choices or as less_is_better "
            "in a recipe, to rank them."
        )
        if alternatives:
            plan.question = refusal("criterion_without_judgments", message, choices)
        else:
            plan.notices.append(Notice("measurements_skipped", message, "doubt", choices))

    def _measurements(
        self, plan: Plan, leaves: list[list[str]], known: list[str]
    ) -> list[SheetTable]:
        """A list for each criterion, of the `known` alternatives or else of any that are new."""
        for first in self.under(leaves[0], known):
            found = [self.under(names, first.labels) for names in leaves]
            # Shares may have been worked out from the measurements.
            tables = [min(own, key=self.shares.__contains__) for own in found if own]
            is_whole = all(found) and len(set(tables)) >= len({names[0] for names in leaves})
            if is_whole and (known or not self._are_results(tables, plan)):
                return tables
        return []

    def _are_results(self, tables: list[SheetTable], plan: Plan) -> bool:
        """Whether lists hold workings, weights or tallies, and so measure no alternatives."""
        labels, numbers = tables[0].labels, np.array([self._numbers[x] for x in tables])
        answers = [each for table, _ in plan.placed for each in table.answers]
        taken = {key_of(name) for each in answers for name in (*each.labels, each.member)}
        return (
            not taken.isdisjoint(map(key_of, labels))
            or 2 * sum(bool(vocabulary.SUMMARY.match(x.lower())) for x in labels) >= len(labels)
            or any(all(map(_is_whole, numbers.sum(axis))) for axis in (0, 1))
            or abs(numbers.sum() - 1) < _ROUNDING
            or not numbers.all(axis=1).any()
        )


def _lists(scan: Scan, down: int, across: int) -> Iterator[tuple[SheetTable, Floats]]:
    """Find each list, with its numbers. With `down`, its names run down a column."""
    grid = scan.grid
    named = grid.textual & shifted(grid.numeric, across, down)
    starts = named & shifted(named, down, across) & ~shifted(named, -down, -across)
    has_more = named | (grid.textual & shifted(grid.numeric, 2 * across, 2 * down))
    has_gap = grid.gap_above if down else grid.gap_left_of
    for row, column in np.argwhere(starts)[:_MOST_LISTS].tolist():
        run = [(row + down * at, column + across * at) for at in range(_LONGEST_LIST + 1)]
        names = list(takewhile(named.item, run[:-1]))
        # A list that is too long, or that lacks a number, must not pass for its first part.
        after = run[len(names)]
        if has_more[after] and not (has_gap(after[across]) or _is_summary(grid.text(*after))):
            continue
        things = [at for at, x in enumerate(names) if not _is_summary(grid.text(*x))] or [0]
        # Beyond a gap before the headings lies another table.
        reach = (1,) if has_gap(names[0][across] - 1) else (1, 2)
        for step in range(1, _COLUMNS_BESIDE):
            cells = [(r + across * step, c + down * step) for r, c in names]
            if not grid.numeric[cells[0]]:
                break
            scan.book.charge(_STEPS_PER_VALUE * len(cells))
            numbers = np.array([grid.numbers[at] for at in cells])
            heads = [(r - down * x, c - across * x) for r, c in (cells[0], names[0]) for x in reach]
            heads = [at for at in heads if grid.textual[at]]
            # A last line may follow shares, as a total or the criterion's own weight does.
            spans = [(0, x) for x in (len(names), len(names) - 1) if _is_whole(numbers[:x].sum())]
            for start, end in dict.fromkeys([*spans[:1], (things[0], things[-1] + 1)]):
                if end - start > 1 and (table := _table(scan, names[start:end], cells[start:end])):
                    table.texts = [grid.text(*at) for at in heads]
                    table.expect |= scan.expected(heads[:1])
                    yield table, numbers[start:end]


def _is_summary(name: str) -> bool:
    patterns = (vocabulary.SUMMARY, vocabulary.STATISTIC, vocabulary.EXTREME)
    return any(pattern.fullmatch(name.lower()) for pattern in patterns)


def _is_whole(total: float) -> bool:
    return any(abs(total - whole) <= _ROUNDING * whole for whole in (1, 100))
