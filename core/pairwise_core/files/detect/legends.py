"""Legends, which say what the codes in a file stand for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from pairwise_core.files.detect.grid import Grid, shifted
from pairwise_core.files.formats.values import key_of

_CODE = r"(?P<code>[^\W\d_]{1,4} ?[\d.]{0,5}|\d{1,2})"
_DEFINITIONS = [
    re.compile(rf"{_CODE}\s*(?:[=:–—]|[-.)] )\s*(?P<name>.+)"),
    re.compile(rf"(?P<name>.+?)\s*\({_CODE}\)"),
]
_YEARS = frozenset(range(1800, 2200))
_LONGEST = 200
_MOST_STARTS = 200
_MOST_LEGENDS = 4


class Legends:
    """Lists that give the labels of a matrix a second name, such as C1 and Cost."""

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
        """The names that stand beside a row or column of these keys."""
        for grid, row, column in self._places.get(keys[0], [])[:_MOST_STARTS]:
            for down, across in ((1, 0), (0, 1)):
                places = [(row + down * at, column + across * at) for at in range(len(keys))]
                if any(key_of(grid.raw(*at)) != key for at, key in zip(places, keys, strict=True)):
                    continue
                for step in (1, -1):
                    beside = [(r + step * across, c + step * down) for r, c in places]
                    # A year can be a name, as no answer or weight beside a code could.
                    named = [x for x in beside if grid.textual[x] or grid.numbers[x] in _YEARS]
                    names = tuple(grid.text(*at) for at in named)
                    if len(set(map(key_of, names)) - set(keys)) == len(keys):
                        yield names

    @cached_property
    def _places(self) -> dict[str, list[tuple[Grid, int, int]]]:
        """Where each text stands, and each small whole number beside a text, by its key."""
        places = defaultdict(list)
        for grid in self._grids:
            is_beside = shifted(grid.textual, 0, 1) | shifted(grid.textual, 0, -1)
            is_code = is_beside & (grid.numbers == grid.numbers.round()) & (grid.numbers < 1e6)
            for row, column in np.argwhere(grid.textual | is_code).tolist():
                places[key_of(grid.text(row, column))].append((grid, row, column))
        return places

    @cached_property
    def _defined(self) -> dict[str, str]:
        """Each code's name, and each name's code, from cells such as "C1 = Cost"."""
        texts = [grid.text(row, column) for (grid, row, column), *_ in self._places.values()]
        texts += [text for grid in self._grids for _, _, text in grid.titles]
        defined: dict[str, str] = {}
        for part in (part for text in texts for part in re.split("[;,] ", text[: 5 * _LONGEST])):
            for pattern in _DEFINITIONS:
                if len(part) <= _LONGEST and (match := pattern.fullmatch(part)):
                    defined.setdefault(key_of(match["code"]), match["name"])
                    defined.setdefault(key_of(match["name"]), match["code"])
        return defined
