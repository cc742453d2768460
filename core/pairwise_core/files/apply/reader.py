"""What the cells of one table mean: its labels, and its answers as ratios."""

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import Any

from pairwise_core.base import LimitError, PairwiseError, short
from pairwise_core.files.apply.book import Book, Cells, Place
from pairwise_core.files.apply.wording import UnclearError, Wording
from pairwise_core.files.formats.triples import (
    TWO_IN_BRACKETS,
    Triple,
    fuzzy_parts,
    part_of,
    reciprocal,
)
from pairwise_core.files.formats.values import Kind, Unevaluated, key_of, text_of, value_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND, WITHIN, TableRecipe
from pairwise_core.judgments import parse_cell

STEPS_PER_ANSWER, STEPS_PER_TRIPLE = 1500, 50_000
_STEPS_PER_WORDED_ANSWER, _STEPS_PER_WORDED_PAIR = 15_000, 500_000
_NEW = object()
_SIDE_NAMES = FIRST, SECOND, NEITHER, WITHIN
_PLAIN = {str, float, int}
_NEED_A_MIRROR = ("ambiguous_date", "ambiguous_number", "formula_without_value")


class TableReader:
    """An answer is read as a ratio, a triple, None for a blank, or what is wrong with it."""

    def __init__(self, book: Book, cells: Cells, table: TableRecipe) -> None:
        self.book, self.cells = book, cells
        self.attribution: dict[str, Any] = {
            "cells": cells,
            "member": table.get("member", ""),
            "weight": table.get("weight", 1.0),
            "under": tuple(table.get("under", ())),
        }
        """Whose answers the table holds, and under which criterion, as far as its fields say."""
        names = book.recipe.get("names", {}) | table.get("names", {})
        scale = table.get("scale", book.recipe.get("scale"))
        self._size = len(names) + len(scale or ())
        book.charge(_STEPS_PER_WORDED_ANSWER * self._size)
        self.wording = Wording(scale, names, "negative_favours" in book.recipe)
        self._names = {key_of(text): x for text, x in names.items() if x not in _SIDE_NAMES}
        self._keeps_words = table["layout"] == "matrix" and self.wording.is_empty
        self._known: dict[object, object] = {}

    def name(self, text: str) -> str:
        """The text, or what `names` replaces it by. That is empty for the goal."""
        return self._names.get(key_of(text), text) if self._names else text

    def label(self, text: str, place: Place | None = None) -> str:
        """The label, as it was first spelt in the file."""
        name = self.name(text) or text
        if self.book.is_frame:
            raw = self.cells.raw(place) if place else None
            return raw if isinstance(raw, str) and text_of(raw) == name else name
        label = self.book.spellings.setdefault(key_of(name), name)
        if label != name and place:
            self.book.notes.add("labels_merged", self.cells, place)
        return label

    def labels(self, texts: Sequence[str]) -> list[str]:
        """Those of a recipe. Repeated ones are left to the analysis to refuse."""
        are_distinct = len(set(map(key_of, texts))) == len(texts)
        return [self.label(text) for text in texts] if are_distinct else list(texts)

    def answers(
        self,
        column: int,
        rows: Sequence[int],
        pairs: Iterable[tuple[str, str]],
        mirror_of: Callable[[int], Place | None],
        side: int | None = None,
    ) -> list[object]:
        """Those of a column. It has few distinct ones, so each is understood once."""
        cells, known, notes = self.cells.column(column, rows), self._known, self.book.notes
        if not _PLAIN.issuperset(map(type, cells)):  # As keys, some would pass for plain ones.
            cells = [cell if type(cell) in _PLAIN else object() for cell in cells]
        sides = repeat(None) if side is None else self.cells.texts(side, rows)
        values = list(map(known.get, cells, repeat(_NEW)))
        if _NEW not in values and side is None:
            return values
        for at, (cell, named, pair) in enumerate(zip(cells, sides, pairs, strict=False)):
            value = known.get((cell, named, pair), known.get(cell, _NEW) if side is None else _NEW)
            if value is _NEW:
                place, noted = (rows[at], column), notes.total
                value = self.answer(place, pair, side=side)
                needs_pair = side is not None or value_of(cell).kind == Kind.TEXT
                if isinstance(value, PairwiseError):
                    self.book.charge(_STEPS_PER_WORDED_ANSWER)
                    if value.code in _NEED_A_MIRROR and (mirror := mirror_of(at)):
                        value = self.answer(place, pair, mirror, side)
                elif notes.total == noted:
                    known[(cell, named, pair) if needs_pair else cell] = value
            values[at] = value
        return values

    def answer(
        self,
        place: Place,
        pair: tuple[str, str],
        mirror: Place | None = None,
        side: int | None = None,
        triple: Triple | None = None,
    ) -> object:
        """Read a cell, or the `triple` that stands for it. An error is returned, so that it fails
        only the person who gave the answer."""
        try:
            if side is None:
                return triple or self._ratio(place, pair, mirror)
            return self._sided(place, (place[0], side), pair, triple)
        except LimitError:
            raise
        except PairwiseError as error:
            return error.with_traceback(None)

    def triple(
        self,
        places: Sequence[Place],
        pair: tuple[str, str],
        mirrors: Sequence[Place | None] = (None, None, None),
        side: int | None = None,
    ) -> object:
        """The answer whose low, middle and high have a cell each. A middle alone is a ratio."""
        parts = [self.answer(x, pair, y) for x, y in zip(places, mirrors, strict=True)]
        if not any(parts[::2]):
            return self.answer(places[1], pair, mirrors[1], side)
        texts = []
        for place, part in zip(places, parts, strict=True):
            if isinstance(part, PairwiseError):
                return part
            if not isinstance(part, float):
                message = "a triple needs a number in each of its three cells."
                return self.cells.error("invalid_value", place, message)
            texts.append(part_of(self.cells.raw(place), part))
        return self.answer(places[1], pair, None, side, Triple.of(texts))

    def strength(
        self, place: Place, pair: tuple[str, str], triple: Triple | None = None
    ) -> float | Triple | None:
        """How strongly a side is favoured that another cell names."""
        strength = triple or self._ratio(place, pair, None, is_strength=True)
        size = strength.middle if isinstance(strength, Triple) else strength
        if isinstance(size, str) or (size and size < 1):
            text = short(self.cells.text(place), 80)
            message = f"'{text}' is no known strength. Write a number from 1 to 9."
            raise self.cells.error("unknown_scale", place, message)
        return strength if isinstance(strength, Triple) else size

    def _fuzzy(self, place: Place, parts: Sequence[str]) -> Triple | float:
        """The triple that a cell lists. Three zeros are a 0, and any other list is refused."""
        if len(parts) != 3:
            cause = (
                f"has {len(parts)} parts. Intervals, trapezoids and other fuzzy forms are not "
                "read. Write a triple, as (2, 3, 4) or (0,5; 1; 1,5)."
            )
        elif not self.wording.numbers_are_ratios or "negative_favours" in self.book.recipe:
            cause = "is a triple of ratios, so no scale of numbers or signs can apply to it."
        else:
            return Triple.of(parts) if any(map(parse_cell, parts)) else 0.0
        raise self.cells.error("fuzzy_numbers", place, f"'{short(self.cells.text(place))}' {cause}")

    def _ratio(
        self, place: Place, pair: tuple[str, str], mirror: Place | None, is_strength: bool = False
    ) -> float | str | None:
        """Words in which nothing is understood come back as they are."""
        raw, wording = self.cells.raw(place), self.wording
        kind, written, _ = value_of(raw)
        is_worded = kind == Kind.TEXT and not isinstance(raw, Unevaluated)
        if is_worded:
            two = TWO_IN_BRACKETS.fullmatch(text_of(raw))
            parts = two.groups() if two else fuzzy_parts(raw)
            if parts and not wording.has_key(text_of(raw)):
                return self._fuzzy(place, parts)
        try:
            if is_worded or (kind in (Kind.BLANK, Kind.DATE) and wording.has_key(text_of(raw))):
                self._charge_words(pair)
                return wording.ratio(text_of(raw), pair, is_strength)
            # What the scale lists is a code, however like a date or a thousand it looks.
            is_code = kind == Kind.NUMBER and type(raw) in _PLAIN and wording.has_number(written)
            number = written if is_code else self.book.number(self.cells, place, mirror)
            if number is None:
                return None
            if wording.has_number(number) or not wording.numbers_are_ratios:
                return wording.number(number)
            return number if is_strength else self.book.unsigned(number, self.cells, place)
        except UnclearError as error:
            if not error.args or self._keeps_words:
                return text_of(raw)
            message = f"'{short(text_of(raw), 80)}' {error}"
            raise self.cells.error("unknown_scale", place, message) from None

    def _charge_words(self, pair: tuple[str, str]) -> None:
        """Charge for searching a cell for the pair's labels, the names and the scale's keys."""
        if pair not in self.book.worded_pairs:
            self.book.worded_pairs.add(pair)
            self.book.charge(_STEPS_PER_WORDED_PAIR)
        self.book.charge(_STEPS_PER_WORDED_ANSWER + STEPS_PER_ANSWER * self._size)

    def _sided(
        self, place: Place, at: Place, pair: tuple[str, str], triple: Triple | None
    ) -> object:
        """The ratio that a strength at `place` and a side `at` another cell make."""
        strength = self.strength(place, pair, triple)
        self._charge_words(pair)
        side = self.wording.side(self.cells.text(at), pair)
        if isinstance(strength, Triple) and strength.is_even:
            return strength
        if side == NEITHER and strength not in (None, 1):
            self.book.notes.add("strength_skipped", self.cells, place)
        if side == NEITHER or strength == 1:
            return 1.0
        if strength is None:
            # The side's cell may be a whole answer, such as "Equal".
            is_worded = value_of(self.cells.raw(at)).kind == Kind.TEXT
            if is_worded and isinstance(whole := self.answer(at, pair), float):
                return whole
            if side:
                self.book.notes.add("strength_missing", self.cells, place)
            return None
        if side is None:
            message = (
                f"it should say which of '{pair[0]}' and '{pair[1]}' is favoured. Write one of "
                f'them, or map its text to "{FIRST}" or "{SECOND}" in the names of a recipe.'
            )
            raise self.cells.error("ambiguous_table", at, message)
        return reciprocal(strength) if side == SECOND else strength
