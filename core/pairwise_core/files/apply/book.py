"""A file's cells by their addresses, with notes of all that was reinterpreted in reading them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from pairwise_core.base import Notice, PairwiseError, WorkMeter, listing, short
from pairwise_core.files.formats.cells import (
    Excerpt,
    Sheet,
    address_of,
    chosen_sheets,
    parse_address,
)
from pairwise_core.files.formats.values import (
    FOREIGN_BLANKS,
    Computed,
    Kind,
    Unevaluated,
    key_of,
    serial_readings,
    text_of,
    value_of,
)
from pairwise_core.files.recipe import Recipe, choice_of
from pairwise_core.judgments import GROUPED, Repeats
from pairwise_core.kernels import RECIPROCAL_TOLERANCE
from pairwise_core.wins import Coded, coded

Place = tuple[int, int]
"""A row and a column, from 0."""

NOTES = {
    "date_as_fraction": "A spreadsheet had turned fractions into dates. Confirmed by their mirror "
    "cells, they were read as fractions",
    "formula_without_value": "Formulas with no stored value were worked out, or taken from their "
    "mirror cells",
    "error_as_missing": "Error values and NaN were read as blanks",
    "zero_as_equal": "On the signed scale, 0 was read as equal importance",
    "labels_merged": "Labels that differ only in case or spacing were taken as the same",
    "names_filled": "Blank names were taken from the row above",
    "names_numbered": "Repeated names were told apart by their cells",
    "strength_skipped": "Where the sides were called equal, the strength was skipped",
    "strength_missing": "Answers with a side but no strength were read as blanks",
    "best_assumed": "The best or the worst is not named, and was taken from these cells",
}
CELLS_NAMED = 6
_CELLS_SAMPLED = 50_000
_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})(?::([A-Z]{1,3})([1-9][0-9]{0,6})?)?")


def invalid_recipe(cause: str) -> PairwiseError:
    return PairwiseError.at("invalid_recipe", "", cause)


def column_of(letter: str) -> int:
    if not (letter.isalpha() and (place := parse_address(f"{letter}1"))):
        raise invalid_recipe(f"'{short(letter)}' is no column. Give its letter, such as C.")
    return place[1]


def letter_of(column: int) -> str:
    return address_of(0, column)[:-1]


def range_of(places: Iterable[Place]) -> str:
    """The smallest range that holds the cells."""
    rows, columns = zip(*places, strict=True)
    return f"{address_of(min(rows), min(columns))}:{address_of(max(rows), max(columns))}"


class Notes:
    """Cells that are worth a warning, by its code."""

    def __init__(self) -> None:
        self.total = 0
        self._counts: Counter[str] = Counter()
        self._shown: dict[str, list[str]] = defaultdict(list)

    def add(self, code: str, cells: "Cells", place: Place, count: int = 1, text: str = "") -> None:
        self.total += 1
        self._counts[code] += count
        if len(self._shown[code]) < CELLS_NAMED:
            self._shown[code].append(
                f"{cells.address(place)} ('{short(text or cells.text(place))}')"
            )

    def notices(self, sentences: Mapping[str, str]) -> list[Notice]:
        return [
            Notice(code, f"{sentences[code]}: {listing(shown, CELLS_NAMED, self._counts[code])}.")
            for code, shown in self._shown.items()
        ]


class Cells:
    """One sheet's cells, as they were saved."""

    def __init__(self, sheet: Sheet, is_alone: bool, excerpt: Excerpt | None = None) -> None:
        """With an `excerpt`, only `height` and `coded` know of the rows that come after it."""
        self.name = sheet.name or None
        self.prefix = "" if is_alone else f"{sheet.name}!"
        """What a recipe puts before its addresses."""
        self.rows, (self.top, self.left) = excerpt.block if excerpt else sheet.load()
        self.height = excerpt.height if excerpt else self.top + len(self.rows)
        self._excerpt = excerpt
        self.width = self.left + max(map(len, self.rows), default=0)
        self._texts: dict[object, str] = {1: "1", 0: "0"}

    def raw(self, place: Place) -> object:
        row, column = place[0] - self.top, place[1] - self.left
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[column] if 0 <= column < len(cells) else ""

    def column(self, column: int, rows: Iterable[int]) -> list[object]:
        rows, at, top, own = list(rows), column - self.left, self.top, self.rows
        if at >= 0 and rows and min(rows) >= top:
            with suppress(IndexError):  # Most sheets have no short rows.
                return [own[row - top][at] for row in rows]
        return [self.raw((row, column)) for row in rows]

    def coded(self, columns: Sequence[int]) -> Coded:
        """Two or more whole columns, with a row of codes for each row of the sheet."""
        if self._excerpt:
            return self._excerpt.coded(columns)
        values, codes = coded(self.column(at, range(self.height)) for at in columns)
        return Coded(values, codes.reshape(len(columns), -1).T)

    def text(self, place: Place) -> str:
        return text_of(self.raw(place))

    def texts(self, column: int, rows: Iterable[int]) -> list[str]:
        cells, texts = self.column(column, rows), self._texts
        texts.update({cell: text_of(cell) for cell in set(cells).difference(texts)})
        # As a key, True is the same as 1.
        return [str(cell) if cell is True or cell is False else texts[cell] for cell in cells]

    def address(self, place: Place) -> str:
        return self.prefix + address_of(*place)

    def error(self, code: str, place: Place, message: str) -> PairwiseError:
        cell = address_of(*place)
        error = PairwiseError.at(code, "/file", f"Cell {self.prefix}{cell}: {message}")
        error.errors[0].cell = cell
        return error

    @cached_property
    def decimal_marks(self) -> frozenset[str]:
        """Those of the numbers that can be read in only one way."""
        cells = set(islice(filter(None, chain.from_iterable(self.rows)), _CELLS_SAMPLED))
        texts = (x for x in cells if isinstance(x, str) and not GROUPED.fullmatch(x.strip()))
        return frozenset(".,") & set("".join(x for x in texts if value_of(x).kind == Kind.NUMBER))


class Area(NamedTuple):
    cells: Cells
    rows: range
    columns: range

    def clipped(self) -> "Area":
        """The part that does not run past the sheet's last row and column."""
        cells, rows, columns = self
        bottom, right = min(rows.stop, cells.height), min(columns.stop, cells.width)
        return Area(cells, range(rows.start, bottom), range(columns.start, right))


@dataclass
class Book:
    """A file's sheets, and one reading of them by a recipe."""

    sheets: list[Sheet]
    meter: WorkMeter
    recipe: Recipe = field(default_factory=lambda: Recipe())
    default_sheet: str | None = None
    is_frame: bool = False
    """In a data frame, labels that differ in case or spacing stay apart."""
    repeats: Repeats | None = None
    """That option of the analysis, if it is known yet."""
    opened: dict[str, Cells] = field(default_factory=dict)
    _takes_excerpts: bool = False

    def __post_init__(self) -> None:
        self.notes = Notes()
        self.spellings: dict[str, str] = {}
        self.subgroups: dict[str, dict[str, str]] = defaultdict(dict)
        """For each attribute, the first spelling of each of its values."""
        self.worded_pairs: set[tuple[str, str]] = set()
        """Those whose labels have been searched for in an answer."""
        self._has_fractions = False
        self._confirmed_marks: dict[str | None, set[str]] = defaultdict(set)
        """By sheet, the decimal marks that a mirror cell has confirmed."""
        self._negative: tuple[Cells, Place] | None = None

    def under(self, recipe: Recipe) -> "Book":
        """The same sheets, to be read anew."""
        return replace(self, recipe=recipe)

    def in_excerpts(self) -> "Book":
        """The same sheets, of which a long table is not loaded whole."""
        if not any(sheet.excerpt() for sheet in self.sheets):
            return self
        return replace(self, opened={}, _takes_excerpts=True)

    def cells(self, name: str) -> Cells:
        """The sheet of this name, or without one the default sheet, or else the first."""
        if name not in self.opened:
            wanted = name or self.default_sheet
            if name.startswith("'") and all(sheet.name != name for sheet in self.sheets):
                wanted = name.strip("'").replace("''", "'")  # As a formula quotes it.
            # A text's one sheet has no name to differ.
            has_names = any(sheet.name for sheet in self.sheets)
            sheets = chosen_sheets(self.sheets, wanted if has_names else None, []) or self.sheets
            if not sheets:
                raise PairwiseError.at("no_judgments", "/file", "The workbook has no cells.")
            excerpt = sheets[0].excerpt() if self._takes_excerpts else None
            self.opened[name] = Cells(sheets[0], len(self.sheets) == 1, excerpt)
        return self.opened[name]

    def area(self, text: str) -> Area:
        """The cells of a range such as `Cost!B3:D5`, `A2:H` or `C4`."""
        sheet, _, corners = text.rpartition("!")
        if not (match := _RANGE.fullmatch(corners.replace("$", "").strip().upper())):
            raise invalid_recipe(f"'{short(text)}' is no range. Write it as B3:F7, or as A2:H.")
        cells, top, left = self.cells(sheet), int(match[2]), column_of(match[1])
        bottom = int(match[4] or (max(cells.height, top) if match[3] else top))
        right = column_of(match[3] or match[1])
        if bottom < top or right < left:
            raise invalid_recipe(f"Write the range {corners} from its top left corner.")
        return Area(cells, range(top - 1, bottom), range(left, right + 1))

    def cell(self, address: str) -> tuple[Cells, Place]:
        cells, rows, columns = self.area(address)
        if len(rows) * len(columns) > 1:
            raise invalid_recipe(f"'{short(address)}' must be one cell, such as B3.")
        return cells, (rows.start, columns.start)

    def charge(self, steps: float) -> None:
        self.meter.charge(steps, "Remove what is not judgments from the file, or split it.")

    def check_expected(self) -> None:
        """Refuse a file whose cells differ from those that the recipe expects."""
        for address, wanted in self.recipe.get("expect", {}).items():
            try:
                cells, place = self.cell(address)
            except PairwiseError as error:
                code = "recipe_mismatch" if error.code == "unknown_sheet" else error.code
                message = f"The recipe expects {short(address, 80)}: {error.detail}"
                raise type(error).at(code, "/recipe/expect", message) from None
            if key_of(text := cells.text(place)) != key_of(wanted):
                found, expected = (f"'{short(x, 80)}'" if x else "nothing" for x in (text, wanted))
                message = (
                    f"it holds {found}, where the recipe expects {expected}. The file is laid out "
                    "differently: correct the recipe, or read the file without it."
                )
                raise cells.error("recipe_mismatch", place, message)

    def number(self, cells: Cells, place: Place, mirror: Place | None) -> float | None:
        """Read a cell without words. None is a blank. `mirror` should hold the reciprocal."""
        raw = cells.raw(place)
        kind, number, dated = value_of(raw)
        if kind == Kind.BLANK and text_of(raw).lower() in FOREIGN_BLANKS:
            self.notes.add("error_as_missing", cells, place)
        if kind in (Kind.EMPTY, Kind.BLANK):
            return None
        other = value_of(cells.raw(mirror) if mirror else "")
        if isinstance(raw, Unevaluated) and mirror != place and math.isnan(other.number):
            message = "its formula has no stored value. Open the file in a spreadsheet and save it."
            raise cells.error("formula_without_value", place, message)
        if isinstance(raw, Computed | Unevaluated):
            self.notes.add("formula_without_value", cells, place)
            return number if isinstance(raw, Computed) else None
        dated = dated or serial_readings(number)
        grouped = isinstance(raw, str) and GROUPED.fullmatch(raw.strip())
        if grouped and not self._is_decimal_mark(grouped[1], cells):
            readings = [number, number * 1000]
            code, cause = "ambiguous_number", "may have a decimal mark or a thousands separator"
        elif kind == Kind.DATE or dated:
            readings = list(dated) if kind == Kind.DATE else [number, *dated]
            code, cause = "ambiguous_date", "looks like a fraction that became a date"
        else:
            return number
        mirrored = other.number if other.kind == Kind.NUMBER else math.nan
        reciprocal = 1 if mirror == place else mirrored
        for reading in readings:
            if abs(reading * reciprocal - 1) <= RECIPROCAL_TOLERANCE:
                if reading in dated:
                    self.notes.add("date_as_fraction", cells, place)
                elif grouped and reading == number:
                    self._confirmed_marks[cells.name].add(grouped[1])
                return reading
        message = (
            f"'{cells.text(place)}' {cause}, and no mirror cell confirms its meaning. Write it "
            "plainly, as in 0.25, =1/4 or 1500/1."
        )
        raise cells.error(code, place, message)

    def _is_decimal_mark(self, mark: str, cells: Cells) -> bool:
        """A point is a decimal mark unless the sheet uses commas, and a comma only if it does."""
        marks = cells.decimal_marks | self._confirmed_marks[cells.name]
        return mark in marks or "," not in {mark, *marks}

    def unsigned(self, number: float, cells: Cells, place: Place) -> float:
        """The ratio that a number stands for, which may be on a signed scale."""
        if not (favoured := self.recipe.get("negative_favours")):
            self._has_fractions |= 0 < abs(number) < 1
            if number < 0:
                self._negative = self._negative or (cells, place)
            return number
        if number == 0:
            self.notes.add("zero_as_equal", cells, place)
            return 1.0
        if abs(number) < 1:
            message = f"{number:g} is not on a signed scale. Correct it, or drop negative_favours."
            raise cells.error("signed_scale", place, message)
        return abs(number) if (number < 0) == (favoured == "first") else 1 / abs(number)

    def check_signs(self, given: Recipe) -> None:
        """Refuse negatives that nothing explains. They put everybody's answers in doubt.

        The choices add to what the user has `given`. Detected tables would settle other doubts.
        """
        if self._negative is None:
            return
        cells, place = self._negative
        cause = f"{cells.text(place)} is negative"
        if self._has_fractions:
            cure = "Correct it, or leave it blank for no answer."
            raise cells.error(
                "signed_scale", place, f"{cause}, and other answers are fractions. {cure}"
            )
        message = (
            f"{cause}. If the answers are on a signed scale such as −9…9, say which side a "
            "negative favours: set negative_favours (--negative-favours in a terminal) to first "
            "or second. Otherwise correct the cell."
        )
        error = cells.error("signed_scale", place, message)
        for side in ("first", "second"):
            label, sign = f"A negative favours the {side}", {"negative_favours": side}
            error.choices.append(choice_of(label, {**given, **sign}, **sign))
        raise error
