"""Finding the two lists of numbers that a best-worst sheet has for each person."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pairwise_core.files._tables.answers import Place
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import SUMMARY_ROW
from pairwise_core.files.formats.values import Kind

_LINK = r"(?:to|over|vs\.?|versus|against|2)"
_BEST = r"(?:best|mostimportant)(?:criteri(?:on|a))?"
_WORST = r"(?:worst|leastimportant)(?:criteri(?:on|a))?"
_OTHERS = r"(?:all|the)*(?:others?|rest)(?:criteria)?"
_CUES = [
    re.compile(rf"{_BEST}{_LINK}?{_OTHERS}|^(?:bo|bto|a_?bj?)$"),
    re.compile(rf"{_OTHERS}{_LINK}?(?:the)?{_WORST}|worst{_LINK}others?|^(?:ow|otw|a_?j?w)$"),
]
_NOTES = re.compile("(?:note|comment|remark)s?", re.IGNORECASE)
_LONGEST_CUE = 80
_LEADING_COLUMNS = 3


class Vector(NamedTuple):
    """One person's answers on one side: the best against the others, or those against the worst."""

    cells: dict[str, Place]
    """By label."""
    texts: dict[str, Place]
    """What stands before the numbers: the best or the worst, and perhaps the person."""


def cue_in(text: str) -> int | None:
    """0 for words such as "Best to others", and 1 for "Others to the worst"."""
    key = re.sub(r"[\s_–-]", "", text.lower()) if len(text) <= _LONGEST_CUE else ""
    found = [side for side, cue in enumerate(_CUES) if cue.search(key)]
    return found[0] if len(found) == 1 else None


@dataclass
class View:
    """A grid as it is, or turned over its diagonal, so that one search serves rows and columns."""

    grid: Grid
    turned: bool

    def place(self, line: int, at: int) -> Place:
        return (at, line) if self.turned else (line, at)

    def kind(self, line: int, at: int) -> int:
        place = self.place(line, at)
        return int(self.grid.kinds[place]) if self.grid.holds(*place) else Kind.EMPTY

    def text(self, line: int, at: int) -> str:
        return self.grid.text(*self.place(line, at))

    def is_apart(self, line: int, at: int) -> bool:
        """Whether a blank line of the sheet lies before this cell of a line."""
        return self.grid.gap_above(at) if self.turned else self.grid.gap_left_of(at)

    def is_label(self, line: int, at: int) -> bool:
        return self.kind(line, at) == Kind.TEXT and cue_in(self.text(line, at)) is None

    def labels(self, line: int, start: int) -> list[int]:
        end = start
        while self.is_label(line, end) and (end == start or not self.is_apart(line, end)):
            end += 1
        return list(range(start, end))

    def numbers(self, line: int, positions: list[int]) -> int:
        return sum(self.kind(line, at) == Kind.NUMBER for at in positions)

    def vector(self, header: int, line: int, positions: list[int], before: range) -> Vector:
        cells = {self.text(header, at): self.place(line, at) for at in positions}
        label = next(reversed(cells))
        if len(cells) > 2 and (SUMMARY_ROW.fullmatch(label) or _NOTES.fullmatch(label)):
            del cells[label]
        texts = {
            self.text(line, at): self.place(line, at) for at in before if self.is_label(line, at)
        }
        return Vector(cells, texts)


def vectors_at(grid: Grid, cue: Place) -> Iterator[list[Vector]]:
    """Each way in which the numbers that belong to a cue may be laid out."""
    for view in (View(grid, False), View(grid, True)):
        line, at = view.place(*cue)
        for found in (
            _below_labels(view, line, line, at),
            _after_cue(view, line, at),
            _below_labels(view, line + 1, line, at),
        ):
            if found:
                yield found


def _below_labels(view: View, header: int, cue_line: int, cue: int) -> list[Vector]:
    """The labels follow the cue, or head the next line. Each line below is a person's."""
    positions = view.labels(header, cue + 1)
    if (
        header > cue_line
        and view.is_label(header, cue)
        and view.kind(header + 1, cue) == Kind.NUMBER
    ):
        positions = [cue, *positions]
    while positions and view.kind(header + 1, positions[0]) == Kind.TEXT:
        positions = positions[1:]  # A column that names the best.
    vectors: list[Vector] = []
    line = header + 1
    while len(positions) > 1 and 2 * view.numbers(line, positions) >= len(positions):
        before = range(max(cue - 1, 0), positions[0])
        if any(cue_in(view.text(line, at)) is not None for at in before):
            break
        vector = view.vector(header, line, positions, before)
        if len({view.text(header, at) for at in positions}) < len(positions) or any(
            map(SUMMARY_ROW.fullmatch, vector.texts)
        ):
            break
        vectors.append(vector)
        line += 1
    return vectors


def _after_cue(view: View, line: int, cue: int) -> list[Vector]:
    """The numbers follow the cue, and their labels head an earlier line.

    Where the labels come round again, the numbers are the next person's.
    """
    start = cue + 1 + view.is_label(line, cue + 1)
    first = [start, start + 1]
    earlier = range(line - 1, -1, -1) if view.numbers(line, [*first, start + 2]) > 1 else ()
    headers = (x for x in earlier if all(view.is_label(x, at) for at in first))
    header = next((x for x in headers if view.text(x, start) != view.text(x, start + 1)), None)
    if header is None:
        return []
    runs: list[dict[str, int]] = [{}]
    for at in view.labels(header, start):
        if view.text(header, at) in runs[-1]:
            runs.append({})
        runs[-1][view.text(header, at)] = at
    before = range(max(cue - _LEADING_COLUMNS, 0), start)
    vectors = [view.vector(header, line, list(run.values()), before) for run in runs]
    for vector, run in zip(vectors, runs, strict=True) if len(runs) > 1 else ():
        at = min(run.values())
        others = [x for x in range(max(header - _LEADING_COLUMNS, 0), line) if x != header]
        vector.texts.clear()
        vector.texts.update(
            {view.text(x, at): view.place(x, at) for x in others if view.is_label(x, at)}
        )
    return vectors


def cues_of(grid: Grid) -> list[list[Place]]:
    """The cells that announce each of the two sides."""
    cues: list[list[Place]] = [[], []]
    # Only a text near a number can announce any.
    near = np.zeros_like(grid.numeric)
    for down in range(3):
        for across in range(3):
            near[: near.shape[0] - down, : near.shape[1] - across] |= grid.numeric[down:, across:]
    known: dict[object, int | None] = {}
    for row, column in np.argwhere(grid.textual & near).tolist():
        raw = grid.raw(row, column)
        if raw not in known:
            known[raw] = cue_in(str(raw))
        if (side := known[raw]) is not None:
            cues[side].append((row, column))
    return cues
