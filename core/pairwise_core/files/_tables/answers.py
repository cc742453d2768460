"""From the cells that hold answers to ratios, with a note of everything reinterpreted."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import Choice, Notice, listing, short
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files.formats.values import (
    FOREIGN_BLANKS,
    Kind,
    serial_readings,
    text_of,
    value_of,
)
from pairwise_core.files.formats.workbook import Computed, Unevaluated
from pairwise_core.judgments import GROUPED
from pairwise_core.kernels import RECIPROCAL_TOLERANCE

Side = TypeAliasType("Side", Literal["first", "second"])
Place = tuple[int, int]

_NOTES = {
    "date_as_fraction": "A spreadsheet had turned fractions into dates. Confirmed by their mirror "
    "cells, they were read as fractions",
    "formula_without_value": "Formulas with no stored value were worked out, or taken from their "
    "mirror cells",
    "error_as_missing": "Error values and NaN were read as blanks",
    "zero_as_equal": "On the signed scale, 0 was read as equal importance",
    "labels_merged": "Labels that differ only in case or spacing were taken as the same",
    "labels_similar": "Labels that closely resemble others were kept apart",
    "wording_skipped": "Wording that the questions share was left out of the labels",
    "names_filled": "Blank names were taken from the row above",
    "labels_differ": "Row labels that match no column were paired by position, and the column's "
    "label was used",
    "shares_as_ratios": "Decimals that are all below 1 were read as ratios. If they are "
    "correlations or shares, the weights mean nothing. The matrix starts at",
    "names_numbered": "Repeated names were told apart by their cells",
    "pairs_assumed": "These were read as pairs, each answer saying how many times as good the "
    "first is as the second",
    "side_assumed": "These were taken to say which side is favoured, A or 1 being the first and B "
    "or 2 the second",
    "strength_skipped": "Where the sides were called equal, the strength was skipped",
    "strength_missing": "Answers with a side but no strength were read as blanks",
    "best_assumed": "The best or the worst is not named, and was taken from these cells",
    "cells_skipped": "Cells outside the judgments were skipped",
}
_SIGNS = [
    Choice(f"A negative favours the {side}", {"negative_favours": side})
    for side in ("first", "second")
]
_CELLS_NAMED = 6
_CELLS_SAMPLED = 50_000


class Answers:
    """Reads one grid's answers, and keeps track of the cells that were used."""

    def __init__(
        self, grid: Grid, negative_favours: Side | None, spellings: dict[str, str]
    ) -> None:
        self.spellings = spellings
        self.grid = grid
        self.used = np.zeros(grid.kinds.shape, bool)
        self._negative_favours = negative_favours
        self._noted: dict[str, list[Place]] = defaultdict(list)

    def part(self, start: int, stop: int) -> "Answers":
        return Answers(self.grid.part(start, stop), self._negative_favours, self.spellings)

    def forget(self) -> None:
        """Undo a reading that was not taken."""
        self.used[:] = False
        self._noted.clear()

    def note(self, code: str, place: Place) -> None:
        self._noted[code].append(place)

    def warnings(self) -> list[Notice]:
        grid = self.grid

        def notice(code: str, places: Any, captions: Sequence[tuple[str, object]] = ()) -> Notice:
            cells = [(grid.address(*place), grid.raw(*place)) for place in places[:_CELLS_NAMED]]
            shown = [f"{at} ('{short(text_of(cell))}')" for at, cell in [*captions, *cells]]
            named = listing(shown, _CELLS_NAMED, len(captions) + len(places))
            return Notice(code, f"{_NOTES[code]}: {named}.")

        notices = [notice(code, places) for code, places in self._noted.items()]
        skipped = np.argwhere(grid.kinds.astype(bool) & ~self.used)
        if len(skipped) or grid.captions:
            notices.append(notice("cells_skipped", skipped, grid.captions))
        return notices

    def read(self, place: Place, mirror: Place | None = None, signed: bool = True) -> object:
        """The ratio, None for a blank, or the cell as it is if it is no ratio.

        `mirror` is the cell that should hold the reciprocal, and `place` itself on a diagonal.
        A strength, whose side is given apart from it, is not `signed`.
        """
        grid = self.grid
        kind, raw = grid.kinds.item(place), grid.raw(*place)
        if kind == Kind.BLANK and grid.text(*place).lower() in FOREIGN_BLANKS:
            self.note("error_as_missing", place)
        if kind in (Kind.EMPTY, Kind.BLANK):
            return None
        if isinstance(raw, Computed | Unevaluated):
            self.note("formula_without_value", place)
        if isinstance(raw, Unevaluated):
            if mirror and (mirror == place or grid.numeric[mirror]):
                return None
            message = "its formula has no stored value. Open the file in a spreadsheet and save it."
            raise grid.error("formula_without_value", *place, message)
        if kind == Kind.TEXT:
            crossed_out = mirror == place and grid.text(*place) in ("x", "X", "×", "\\")
            return None if crossed_out else grid.text(*place)
        number = self._number(place, mirror)
        is_signed = signed and (number < 0 or self._negative_favours)
        return self._signed(number, place) if is_signed else number

    def _number(self, place: Place, mirror: Place | None) -> float:
        grid = self.grid
        number, raw = float(grid.numbers[place]), grid.raw(*place)
        is_date = grid.kinds.item(place) == Kind.DATE
        dated = value_of(raw).readings if is_date else serial_readings(number)
        grouped = isinstance(raw, str) and GROUPED.fullmatch(raw.strip())
        if grouped and self._may_group(grouped[1]):
            readings = [number, number * 1000]
            cause = "may have a decimal mark or a thousands separator"
        elif is_date or dated:
            readings = list(dated) if is_date else [number, *dated]
            cause = "looks like a fraction that a spreadsheet turned into a date"
        else:
            return number
        other = 1.0 if mirror == place else math.nan
        if mirror and mirror != place and grid.kinds.item(mirror) == Kind.NUMBER:
            other = grid.numbers[mirror]
        for reading in readings:
            if abs(reading * other - 1) <= RECIPROCAL_TOLERANCE:
                if reading in dated:
                    self.note("date_as_fraction", place)
                elif grouped and reading == number:
                    self._decimal_marks.add(grouped[1])
                return reading
        message = (
            f"'{grid.text(*place)}' {cause}, and no mirror cell confirms its meaning. Write it "
            "plainly, as in 0.25, =1/4 or 1500/1."
        )
        raise grid.error("ambiguous_date" if not grouped else "ambiguous_number", *place, message)

    def _may_group(self, mark: str) -> bool:
        """A point is a decimal mark unless the file uses commas; a comma only if it does."""
        if mark in self._decimal_marks:
            return False
        return mark == "," or "," in self._decimal_marks

    @cached_property
    def _decimal_marks(self) -> set[str]:
        grid = self.grid
        marks: set[str] = set()
        for row, column in np.argwhere(grid.kinds == Kind.NUMBER)[:_CELLS_SAMPLED].tolist():
            raw = grid.raw(row, column)
            if isinstance(raw, str) and not GROUPED.fullmatch(raw.strip()):
                marks.update({".", ","}.intersection(raw))
        return marks

    @cached_property
    def _has_fractions(self) -> bool:
        """Whether answers such as 1/3 show that the scale is not a signed one."""
        sizes = np.abs(self.grid.numbers[self.used])
        return bool(((sizes > 0) & (sizes < 1)).any())

    def _signed(self, number: float, place: Place) -> float:
        grid = self.grid
        if self._negative_favours is None and self._has_fractions:
            message = (
                f"{number:g} is negative, and other answers are fractions. Correct it, or leave "
                "it blank if it stands for no answer."
            )
            raise grid.error("signed_scale", *place, message)
        if self._negative_favours is None:
            message = (
                f"{number:g} is negative. If the answers are on a signed scale such as −9…9, say "
                "which side a negative favours: set negative_favours (--negative-favours in a "
                "terminal) to first or second. Otherwise correct the cell."
            )
            raise grid.error("signed_scale", *place, message, _SIGNS)
        if number == 0:
            self.note("zero_as_equal", place)
            return 1.0
        if abs(number) < 1:
            message = f"{number:g} is not on a signed scale. Correct it, or drop negative_favours."
            raise grid.error("signed_scale", *place, message)
        favours_first = (number < 0) == (self._negative_favours == "first")
        return abs(number) if favours_first else 1 / abs(number)
