"""Legends: lists that give the labels of a matrix a second name, such as C1 and Cost."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files.formats.values import key_of

_CODE = r"(?P<code>[^\W\d_]{1,4} ?[\d.]{0,5}|\d{1,2})"
_DEFINITIONS = [
    re.compile(rf"{_CODE}\s*(?:[=:–—]|[-.)] )\s*(?P<name>.+)"),
    re.compile(rf"(?P<name>.+?)\s*\({_CODE}\)"),
]
_LONGEST = 200
_MOST_STARTS = 200
_MOST_LEGENDS = 4


class Legends:
    def __init__(self, grids: Sequence[Grid]) -> None:
        self._grids = grids

    def of(self, labels: Sequence[str]) -> list[list[str]]:
        """Each list that has another name for every label, in the labels' order."""
        keys = [key_of(label) for label in labels]
        found = dict.fromkeys(self._side_by_side(keys))
        if all(key in self._defined for key in keys):
            found[tuple(self._defined[key] for key in keys)] = None
        return [list(names) for names in found][:_MOST_LEGENDS]

    def _side_by_side(self, keys: list[str]) -> Iterator[tuple[str, ...]]:
        for grid, row, column in self._places_of(keys[0])[:_MOST_STARTS]:
            for down, across in ((1, 0), (0, 1)):
                places = [(row + down * at, column + across * at) for at in range(len(keys))]
                if any(key_of(grid.raw(*at)) != key for at, key in zip(places, keys, strict=True)):
                    continue
                for step in (1, -1):
                    beside = [(r + step * across, c + step * down) for r, c in places]
                    names = tuple(grid.text(*at) for at in beside if grid.textual[at])
                    if len(set(map(key_of, names)) - set(keys)) == len(keys):
                        yield names

    def _places_of(self, key: str) -> list[tuple[Grid, int, int]]:
        if not key.isdecimal() or len(key) > 6:
            return self._texts.get(key, [])
        return [
            (grid, row, column)
            for grid in self._grids
            for row, column in np.argwhere(
                (grid.numbers == int(key))
                & (np.roll(grid.textual, -1, 1) | np.roll(grid.textual, 1, 1))
            ).tolist()
        ]

    @cached_property
    def _texts(self) -> dict[str, list[tuple[Grid, int, int]]]:
        places: dict[str, list[tuple[Grid, int, int]]] = defaultdict(list)
        for grid in self._grids:
            for row, column in np.argwhere(grid.textual).tolist():
                places[key_of(grid.raw(row, column))].append((grid, row, column))
        return places

    @cached_property
    def _defined(self) -> dict[str, str]:
        """From cells such as "C1 = Cost": each code's name, and each name's code."""
        texts = [grid.text(row, column) for (grid, row, column), *_ in self._texts.values()]
        texts += [text for grid in self._grids for _, _, text in grid.titles]
        defined: dict[str, str] = {}
        for part in (part for text in texts for part in re.split("[;,] ", text[: 5 * _LONGEST])):
            for pattern in _DEFINITIONS:
                if len(part) <= _LONGEST and (match := pattern.fullmatch(part)):
                    defined.setdefault(key_of(match["code"]), match["name"])
                    defined.setdefault(key_of(match["name"]), match["code"])
        return defined
