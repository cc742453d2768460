"""Best-worst sheets: the best against each of the others, and each of those against the worst."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import chain, pairwise, product
from typing import Any, NamedTuple

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files.apply.book import Place, range_of
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.grid import Grid, shifted
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys.rows import HEADER_ROWS, headings_of, respondents, texts_in
from pairwise_core.files.formats.values import Kind, key_of

_AFTER_MARK = r"(.+?)(?: ?[:–] ?| - |[_.])([^_]+|(?<=^[A-Za-z]{2}_).+)"
_QUESTION = re.compile(rf"(.+?) ?[\[(](.+)[\])]|{_AFTER_MARK}")
_LISTS = (("best", "best_to_others"), ("worst", "others_to_worst"))
_LONGEST_CUE, _LONGEST_QUESTION, _MOST_CUES = 80, 500, 2000
_FIRST_CUE = 1000  # Among how many texts it is looked for, which spares a long survey's names.
_LEADING_COLUMNS, _LISTS_COMPARED = 3, 6


class _Vector(NamedTuple):
    """One person's answers in one of the two lists."""

    cells: dict[str, Place]
    """By label."""
    texts: dict[str, Place]
    """What stands before the numbers: the best or the worst, and perhaps the person."""

    @property
    def keys(self) -> frozenset[str]:
        return frozenset(map(key_of, self.cells))

    def are_answers(self, grid: Grid) -> bool:
        """Whether these are answers, and not weights or workings under the same labels."""
        return bool(2 * sum(grid.numbers[x] >= 1 for x in self.cells.values()) >= len(self.cells))


def find_best_worst(scan: Scan) -> list[SheetTable]:
    """Find a row for each person, or else lists that follow cues such as "Best to others"."""
    if tables := _in_rows(scan):
        return tables
    grid, cues = scan.grid, _cues(scan.grid)
    if not all(cues) or max(map(len, cues)) > _MOST_CUES:
        return []
    if tables := [_table(scan, *person) for person in _in_blocks(grid, cues)]:
        tables[0].expect |= scan.expected(side[0] for side in cues)
        scan.used[tuple(zip(*cues[0], *cues[1], strict=True))] = True
    if len(tables) > 1:  # More people would follow the last.
        after = [(grid.cells.height, at) for at in grid.columns]
        tables[-1].expect |= dict.fromkeys(map(grid.cells.address, after), "")
    return tables


def _cue_in(text: str) -> int | None:
    """Which list a text announces: 0 for "Best to others", and 1 for "Others to the worst"."""
    key = re.sub(r"[\s_–-]", "", text.lower()) if len(text) <= _LONGEST_CUE else ""
    found = [side for side, cue in enumerate(vocabulary.LIST_HEADINGS) if cue.search(key)]
    return found[0] if len(found) == 1 else None


def _cues(grid: Grid) -> list[list[Place]]:
    """The cells that announce each of the two lists. Only a text near a number can."""
    shifts = product(range(3), repeat=2)
    near = np.any([shifted(grid.numeric, *shift) for shift in shifts], axis=0)
    places = np.argwhere(grid.textual & near)
    if all(_cue_in(str(grid.raw(*x))) is None for x in places[:_FIRST_CUE].tolist()):
        return [[], []]
    texts = {(x, y): str(grid.raw(x, y)) for x, y in places.tolist()}
    sides = {text: _cue_in(text) for text in set(texts.values())}
    return [[place for place, text in texts.items() if sides[text] == side] for side in (0, 1)]


@dataclass
class _Lines:
    """A grid as it is, or transposed, so that one search serves rows and columns."""

    grid: Grid
    is_transposed: bool

    def _place(self, line: int, at: int) -> Place:
        return (at, line) if self.is_transposed else (line, at)

    def _kind(self, line: int, at: int) -> int:
        place = self._place(line, at)
        return int(self.grid.kinds[place]) if self.grid.holds(*place) else Kind.EMPTY

    def _text(self, line: int, at: int) -> str:
        return self.grid.text(*self._place(line, at))

    def _is_label(self, line: int, at: int) -> bool:
        return self._kind(line, at) == Kind.TEXT and _cue_in(self._text(line, at)) is None

    def _labels(self, line: int, start: int) -> list[int]:
        """The positions of the labels that follow each other with no gap."""
        end, has_gap = start, self.grid.gap_above if self.is_transposed else self.grid.gap_left_of
        while self._is_label(line, end) and (end == start or not has_gap(end)):
            end += 1
        return list(range(start, end))

    def _are_numbers(self, line: int, positions: list[int]) -> bool:
        """Whether at least half of these cells are numbers."""
        return 2 * sum(self._kind(line, at) == Kind.NUMBER for at in positions) >= len(positions)

    def _vector(self, header: int, line: int, positions: list[int], named: list[Place]) -> _Vector:
        """The answers in a line, with the texts among the cells `named`."""
        cells = {self._text(header, at): self._place(line, at) for at in positions}
        if len(cells) > 2 and vocabulary.AFTER_LABELS.fullmatch(last := next(reversed(cells))):
            del cells[last]
        texts = {self._text(*x): self._place(*x) for x in named if self._is_label(*x)}
        return _Vector(cells, texts)

    def ways(self, cue: Place) -> list[list[_Vector]]:
        """Each way in which the numbers that belong to a cue may be laid out."""
        line, at = self._place(*cue)
        found = self._below(line, at, False), self._after(line, at), self._below(line + 1, at, True)
        return list(filter(None, found))

    def _below(self, header: int, cue: int, is_below_cue: bool) -> list[_Vector]:
        """Find a line for each person, below labels that follow the cue or head the next line."""
        positions, line = self._labels(header, cue + 1), header + 1
        if is_below_cue and self._is_label(header, cue) and self._are_numbers(line, [cue]):
            positions = [cue, *positions]
        while positions and self._kind(line, positions[0]) == Kind.TEXT:
            positions = positions[1:]  # A column that names the best.
        if not 1 < len(positions) == len({self._text(header, at) for at in positions}):
            return []
        vectors, before = [], range(max(cue - 1, 0), positions[0])
        while self._are_numbers(line, positions):
            texts = [self._text(line, at) for at in before]
            if any(_cue_in(x) is not None or vocabulary.STATISTIC.fullmatch(x) for x in texts):
                break
            vectors.append(self._vector(header, line, positions, [(line, at) for at in before]))
            line += 1
        return vectors

    def _after(self, line: int, cue: int) -> list[_Vector]:
        """Find numbers that follow the cue, and whose labels head an earlier line.

        Where the labels come round again, the numbers are the next person's.
        """
        start = cue + 1 + self._is_label(line, cue + 1)
        earlier = range(line if self._are_numbers(line, [start, start + 1, start + 2]) else 0)[::-1]
        worded = (x for x in earlier if self._is_label(x, start) and self._is_label(x, start + 1))
        headers = (x for x in worded if self._text(x, start) != self._text(x, start + 1))
        if (header := next(headers, None)) is None:
            return []
        runs: list[dict[str, int]] = [{}]
        for at in self._labels(header, start):
            if self._text(header, at) in runs[-1]:
                runs.append({})
            runs[-1][self._text(header, at)] = at
        before = [(line, at) for at in range(max(cue - _LEADING_COLUMNS, 0), start)]
        above = [x for x in range(max(header - _LEADING_COLUMNS, 0), line) if x != header]
        return [
            self._vector(header, line, own, [(x, own[0]) for x in above] if runs[1:] else before)
            for own in (list(run.values()) for run in runs)
        ]


def _in_blocks(grid: Grid, cues: list[list[Place]]) -> list[tuple[str, _Vector, _Vector]]:
    """Take the ways in which both lists agree about the labels, and pair them in order."""
    rows, columns = _Lines(grid, False), _Lines(grid, True)
    ways = [[rows.ways(cue) + columns.ways(cue) for cue in side] for side in cues]
    heads = [[way[0] for way in chain(*side)] for side in ways]
    if not (shared := {x.keys for x in heads[0]} & {x.keys for x in heads[1]}):
        _check_labels(grid, *heads)
    lists: dict[frozenset[str], list[list[_Vector]]] = defaultdict(lambda: [[], []])
    for side, own in ((at, own) for at in (0, 1) for own in ways[at]):
        fitting = [way for way in own if way[0].keys in shared]
        for vector in max(fitting, key=lambda way: len(way[0].cells), default=[]):
            if vector.are_answers(grid):
                lists[vector.keys][side].append(vector)
    people: list[tuple[str, _Vector, _Vector]] = []
    for firsts, seconds in (both for both in lists.values() if both[0]):
        if len(firsts) != len(seconds):
            message = (
                f"there are {len(firsts)} lists of the best against the others, but "
                f"{len(seconds)} of the others against the worst. Give each person both."
            )
            raise grid.error("ambiguous_table", *min(firsts[0].cells.values()), message)
        names = _names(grid, firsts)
        by_name = dict(zip(_names(grid, seconds), seconds, strict=True))
        seconds = [by_name[name] for name in names] if by_name.keys() == set(names) else seconds
        people += zip(names, firsts, seconds, strict=True)
    return people


def _check_labels(grid: Grid, firsts: list[_Vector], seconds: list[_Vector]) -> None:
    """Refuse two lists that differ in a few labels: they can only be a faulty best-worst sheet."""
    for first, second in product(firsts[:_LISTS_COMPARED], seconds[:_LISTS_COMPARED]):
        shared, cells = first.keys & second.keys, first.cells | second.cells
        if len(shared) > 1 and first.are_answers(grid) and second.are_answers(grid):
            odd = [label for label in cells if key_of(label) not in shared]
            message = f"only one of the two best-worst lists has {quoted(odd)}. Make them alike."
            raise grid.error("label_mismatch", *cells[odd[0]], message)


def _names(grid: Grid, vectors: list[_Vector]) -> list[str]:
    """Name each person by the text before their list, by its heading, or by its first cell."""
    starts = [min(vector.cells.values()) for vector in vectors]
    own = [next((x for x in each.texts if key_of(x) not in each.keys), "") for each in vectors]
    ways = own, headings_of(grid, [row for row, _ in starts]), [grid.address(*x) for x in starts]
    names = next((way for way in ways if all(way) and len(set(way)) == len(way)), ways[-1])
    return names if len(names) > 1 else [""]


def _table(scan: Scan, member: str, *vectors: _Vector) -> SheetTable:
    """The table of one person's two lists."""
    grid, first, headers = scan.grid, vectors[0], []
    labels = [scan.label(label, place) for label, place in first.cells.items()]
    recipe: Any = {"layout": "best_worst", "labels": [*first.cells]}
    recipe |= {"member": member} if member else {}
    for (extreme, field), vector in zip(_LISTS, vectors, strict=True):
        by_key = {key_of(label): place for label, place in vector.cells.items()}
        recipe[field] = [grid.address(*by_key[key_of(label)]) for label in first.cells]
        for text, place in vector.texts.items():
            scan.used[place] = True
            if key_of(text) in by_key:
                recipe.setdefault(extreme, grid.address(*place))
        for label, (row, column) in vector.cells.items():
            near = [x for step in (1, 2, 3) for x in ((row - step, column), (row, column - step))]
            headers += [place for place in near if grid.text(*place) == label][:1]
    cells = [place for vector in vectors for place in vector.cells.values()]
    scan.used[tuple(zip(*cells, *headers, strict=True))] = True
    area = range_of(grid.position(*place) for place in cells)
    return SheetTable(recipe, scan, labels, area, scan.expected(headers))


def _in_rows(scan: Scan) -> list[SheetTable]:
    """Find a row for each person, under columns such as `Best to others [Cost]` and `OW_Cost`."""
    grid = scan.grid
    for header in np.flatnonzero(grid.textual[:HEADER_ROWS].sum(axis=1) >= 4).tolist():
        texts = texts_in(grid, header)
        lists: list[dict[str, int]] = [{}, {}]
        for at, text in texts.items():
            parts = _QUESTION.fullmatch(text) if len(text) < _LONGEST_QUESTION else None
            if parts and (side := _list_asked(parts[1] or parts[3])) is not None:
                lists[side][parts[2] or parts[4]] = at
        asked = [at for each in lists for at in each.values()]
        rows = (np.flatnonzero(grid.numeric[header + 1 :, asked].any(axis=1)) + header + 1).tolist()
        if len(lists[0]) < 2 or lists[0].keys() != lists[1].keys() or not rows:
            continue
        fields: dict[str, Any] = {"layout": "best_worst", "labels": [*lists[0]]}
        keys = {"", *map(key_of, lists[0])}
        for side, (extreme, field) in enumerate(_LISTS):
            fields[field] = [grid.letter(lists[side][label]) for label in lists[0]]
            for at in [at for at, x in texts.items() if at not in asked and _list_asked(x) == side]:
                asked.append(at)
                if 2 * sum(key_of(text) in keys for text in grid.texts(rows, at)) > len(rows):
                    fields.setdefault(extreme, grid.letter(at))
        people = respondents(scan, header, range(rows[0], grid.height), asked)
        labels = [scan.label(label, (header, at)) for label, at in lists[0].items()]
        return people.tables(fields, list(pairwise(labels))) if people else []
    return []


def _list_asked(text: str) -> int | None:
    """Which list a question belongs to: 0 for that of the best, and 1 for that of the worst."""
    found = [at for at, words in enumerate(vocabulary.ASKS_EXTREME) if words.search(text.lower())]
    return found[0] if len(found) == 1 else _cue_in(text)
