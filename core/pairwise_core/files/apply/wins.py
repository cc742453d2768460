"""Tables of wins: a row for each result, or a square of how often the row beat the column."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import product, repeat
from typing import Any

import numpy as np

from pairwise_core.base import MAX_LABEL_LENGTH, Notice, PairwiseError, listing, quoted, short
from pairwise_core.files.apply.book import CELLS_NAMED, NOTES, Book, column_of, invalid_recipe
from pairwise_core.files.apply.matrix import CROSSED_OUT, square_of
from pairwise_core.files.apply.reader import TableReader
from pairwise_core.files.apply.request import Draft
from pairwise_core.files.formats.values import Kind, key_of, text_of, value_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND, TableRecipe
from pairwise_core.judgments import GROUPED
from pairwise_core.kernels import Floats, Integers
from pairwise_core.wins import COUNTS, NO_COUNT, Contests, are_counts, check_size

TIE = re.compile(r"(?:tied?|drawn?)(?![a-z]).*")
"""The key of a winner's cell that stands for a tie."""
_OUTCOMES = FIRST, SECOND, NEITHER
_BLANK, _UNKNOWN = -1, -2
_STEPS_PER_ROW, _STEPS_PER_VALUE = 300, 5000
_Rows = tuple[Integers, Integers, Floats]
"""The positions of a and of b, and a row of each of the `COUNTS`."""


class WinsReader:
    """Adds up the contests of a recipe's tables."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.positions: dict[str, int] = {}
        self.notices: list[Notice] = []
        self._found: list[_Rows] = []

    def read(self, table: TableRecipe) -> None:
        if foreign := sorted(table.keys() & {"under", "member", "weight", "scale", "attributes"}):
            raise invalid_recipe(f"A table of wins takes no {listing(foreign)}.")
        if table["layout"] == "matrix":
            a, b, counts = self._square(table)
        elif lists_wins(table):
            a, b, counts = _ResultRows(self, table).read()
        else:
            message = "Wins are in a matrix, or in a long table with columns such as winner."
            raise invalid_recipe(message)
        self._found.append((b, a, counts) if table.get("less_is_better") else (a, b, counts))
        check_size(len(self.positions), 0, self.book.meter.limits, "/file")

    def position(self, label: str) -> int:
        return self.positions.setdefault(label, len(self.positions))

    def _square(self, table: TableRecipe) -> _Rows:
        reader, labels, rows, columns = square_of(self.book, table)
        if len(set(labels)) < len(labels) or not all(
            0 < len(x) <= MAX_LABEL_LENGTH for x in labels
        ):
            message = f"Each line of {table['range']} needs a name of its own, and no long one."
            raise PairwiseError.at("invalid_label", "/file", message)
        places = list(product(rows, columns))
        counts = np.zeros((3, len(places)))
        counts[0] = [_number(reader.cells.raw(x)) if min(x) >= 0 else 0 for x in places]
        counts[0, :: len(labels) + 1] = 0
        counts[np.isnan(counts)] = 0
        if not (are_sound := are_counts(counts[0])).all():
            place = places[are_sound.argmin()]
            cause = f"'{short(reader.cells.text(place))}' {NO_COUNT}"
            raise reader.cells.error("invalid_count", place, cause)
        items = np.array(list(map(self.position, labels)))
        return items.repeat(len(items)), np.tile(items, len(items)), counts

    def draft(self) -> Draft:
        a, b, counts = (np.concatenate(each, axis=-1) for each in zip(*self._found, strict=True))
        contests = Contests.added_up(list(self.positions), a, b, list(counts))
        notices = [*self.notices, *self.book.notes.notices(NOTES), *contests.warnings]
        if blanks := [x for x in self.positions if value_of(x).kind == Kind.BLANK]:
            message = (
                f"These were taken for items, but may stand for a missing name: {quoted(blanks)}. "
                "To leave out their rows, list them in the skip of a recipe's table."
            )
            notices.append(Notice("may_be_blank", message, "doubt"))
        return Draft("wins", {"results": replace(contests, warnings=())}, notices)


def lists_wins(table: TableRecipe) -> bool:
    return not table.get("columns", {}).keys().isdisjoint({"winner", "a_score", *COUNTS})


def _number(cell: object) -> float:
    """A cell's number, NaN for a blank, and infinity for anything else, such as the score 3:1."""
    kind, number, _ = value_of(cell)
    text = text_of(cell)
    if kind in (Kind.EMPTY, Kind.BLANK) or not text.strip(CROSSED_OUT):
        return np.nan
    is_ratio = text != "1/2" and (":" in text or "/" in text)
    is_unclear = is_ratio or (isinstance(cell, str) and GROUPED.fullmatch(text))
    if kind != Kind.NUMBER or is_unclear:
        return {"true": 1, "false": 0}.get(text.lower(), np.inf)
    return number


class _ResultRows:
    """A long table of wins. It is read by columns, and each value is understood once."""

    def __init__(self, wins: WinsReader, table: TableRecipe) -> None:
        self._wins, self._table, book = wins, table, wins.book
        self._cells, rows, columns = book.area(table["range"])
        self._reader = TableReader(book, self._cells, table)
        self._roles = {role: column_of(letter) for role, letter in table["columns"].items()}
        wanted = sorted({*self._roles.values(), *map(column_of, table.get("where", ()))})
        if not all(column in columns for column in wanted):
            raise invalid_recipe(f"Some of its columns lie outside {table['range']}.")
        count = len(range(rows.start, min(rows.stop, self._cells.height)))
        check_size(0, count, book.meter.limits, "/file")
        book.charge(_STEPS_PER_ROW * count)
        self._values, codes = self._cells.coded(wanted)
        self._top, codes = rows.start, codes[rows.start : rows.stop]
        self._codes = dict(zip(wanted, np.ascontiguousarray(codes.T), strict=True))
        self._kept = np.ones(len(codes), bool)
        self._leave_out_unwanted()

    def _firsts(self, column: int) -> list[tuple[int, int, int]]:
        """The row, the column and the code of each value, where it first stands in a kept row."""
        rows, firsts = np.flatnonzero(self._kept)[::-1], np.full(len(self._values), -1)
        firsts[self._codes[column][rows]] = rows
        used = np.flatnonzero(firsts >= 0)
        self._wins.book.charge(_STEPS_PER_VALUE * len(used))
        return list(zip((firsts[used] + self._top).tolist(), repeat(column), used.tolist()))

    def _each(self, column: int, meaning: Callable[[Any], float], kind: type = int) -> Any:
        """What each kept row's cell means."""
        used = [code for _, _, code in self._firsts(column)]
        meanings: Any = np.zeros(len(self._values), kind)
        meanings[used] = [meaning(self._values[code]) for code in used]
        return meanings[self._codes[column]]

    def _has(self, column: int, texts: list[str]) -> Any:
        keys = set(map(key_of, texts))
        return self._each(column, lambda cell: key_of(text_of(cell)) in keys, bool)

    def _leave_out_unwanted(self) -> None:
        rows, kept = np.arange(len(self._kept)), self._kept.copy()
        for letter, wanted in self._table.get("where", {}).items():
            above = np.maximum.accumulate(np.where(self._has(column_of(letter), [""]), 0, rows))
            kept &= self._has(column_of(letter), [wanted] if isinstance(wanted, str) else wanted)[
                above
            ]
        if skipped := self._table.get("skip"):
            kept &= ~np.isin(rows + self._top + 1, [x for x in skipped if isinstance(x, int)])
            for column in self._name_columns:
                kept &= ~self._has(column, [x for x in skipped if isinstance(x, str)])
        self._kept = kept

    @property
    def _name_columns(self) -> list[int]:
        return [self._roles[x] for x in (("a", "b") if "a" in self._roles else ("winner", "loser"))]

    def read(self) -> _Rows:
        roles, first, second = self._roles, *self._name_columns
        # A row with an outcome and a name missing may be a bye, or a note below the table.
        are_blank = self._has(first, [""]), self._has(second, [""])
        self._skip(are_blank[0] != are_blank[1], "A name is missing", is_doubt=True)
        self._kept &= ~are_blank[0]
        if "a_score" in roles:
            scores = [self._numbers(roles[role], np.isfinite) for role in ("a_score", "b_score")]
            self._skip(np.isnan(scores).any(axis=0), "A score is missing", is_doubt=False)
            counts = np.array(
                [scores[0] > scores[1], scores[0] < scores[1], scores[0] == scores[1]]
            )
        elif "winner" not in roles:
            blank = np.zeros(len(self._kept))
            counts = np.array(
                [self._numbers(roles[x], are_counts) if x in roles else blank for x in COUNTS]
            )
            given = counts[[role in roles for role in COUNTS]]
            self._skip(np.isnan(given).all(axis=0), "The counts are missing", is_doubt=False)
        a, b = self._items(first, second)
        if "winner" in roles:
            outcomes = np.zeros(len(a), int) if "loser" in roles else self._outcomes(a, b)
            counts = outcomes == np.arange(len(COUNTS))[:, None]
        if not self._kept.any():
            raise PairwiseError.at(
                "no_judgments", "", f"No row of {self._table['range']} is a result."
            )
        counts = np.nan_to_num(counts.compress(self._kept, axis=1).astype(np.float64), copy=False)
        return a[self._kept], b[self._kept], counts

    def _skip(self, are_lacking: Any, cause: str, is_doubt: bool) -> None:
        if len(rows := np.flatnonzero(are_lacking & self._kept) + self._top + 1):
            named = listing(list(map(str, rows[:CELLS_NAMED])), CELLS_NAMED, len(rows))
            sheet = self._cells.prefix and f" of '{self._cells.name}'"
            message = f"{cause} in these rows{sheet}, which were skipped: {named}."
            self._wins.notices.append(
                Notice("rows_skipped", message, "doubt" if is_doubt else "note")
            )
            self._kept &= ~are_lacking

    def _error(self, code: str, column: int, are_faulty: Any, cause: str) -> PairwiseError:
        at = int((are_faulty & self._kept).argmax())
        text = short(text_of(self._values[self._codes[column][at]]), 80)
        return self._cells.error(code, (self._top + at, column), f"'{text}' {cause}")

    def _numbers(self, column: int, is_sound: Callable[[Floats], Any]) -> Floats:
        numbers: Floats = self._each(column, _number, float)
        if (are_faulty := ~(is_sound(numbers) | np.isnan(numbers)) & self._kept).any():
            if is_sound is are_counts:
                cause = f"{NO_COUNT} Write no mark between thousands."
                raise self._error("invalid_count", column, are_faulty, cause)
            raise self._error("invalid_value", column, are_faulty, "is no score. Give a number.")
        return numbers

    def _items(self, first: int, second: int) -> tuple[Integers, Integers]:
        """The position of each row's two items. The file's first spelling is the one kept."""
        positions = np.zeros(len(self._values), np.int64)
        for row, column, code in sorted(self._firsts(first) + self._firsts(second)):
            label = self._label(self._values[code], (row, column))
            if len(label) > MAX_LABEL_LENGTH:
                message = f"a name has at most {MAX_LABEL_LENGTH} characters."
                raise self._cells.error("invalid_label", (row, column), message)
            positions[code] = self._wins.position(label)
        return positions[self._codes[first]], positions[self._codes[second]]

    def _label(self, cell: object, place: tuple[int, int] | None = None) -> str:
        text = text_of(cell)
        label = self._reader.label(text)
        if self._wins.book.is_frame:
            return cell if isinstance(cell, str) and label == text else label
        if place and label != self._reader.name(text):
            self._wins.book.notes.add("labels_merged", self._cells, place, text=text)
        return label

    def _outcomes(self, a: Integers, b: Integers) -> Integers:
        """Each row's, as a position among `_OUTCOMES`. The recipe's names go before the items'."""
        column, book, positions = self._roles["winner"], self._wins.book, self._wins.positions
        names = book.recipe.get("names", {}) | self._table.get("names", {})
        given = {key_of(text): _OUTCOMES.index(x) for text, x in names.items() if x in _OUTCOMES}
        headers = [key_of(self._cells.text((self._top - 1, x))) for x in self._name_columns]
        # Where the recipe has its own words for the sides, "A" may be the other of "H".
        usual = {} if {0, 1} & set(given.values()) else {"a": 0, "b": 1}
        usual |= {header: side for side, header in enumerate(headers) if header}

        def outcome(cell: object) -> int:
            key = key_of(text_of(cell))
            if key in given or self._label(cell) in positions:
                return given.get(key, _UNKNOWN)
            if value_of(cell).kind in (Kind.EMPTY, Kind.BLANK):
                return _BLANK
            return usual.get(key, 2 if TIE.fullmatch(key) else _UNKNOWN)

        outcomes = self._each(column, outcome)
        named = self._each(column, lambda cell: positions.get(self._label(cell), -1))
        by_name = np.select([named == a, named == b], [0, 1], _UNKNOWN)
        outcomes = np.where(outcomes == _UNKNOWN, by_name, outcomes)
        self._skip(outcomes == _BLANK, "The winner is missing", is_doubt=True)
        if (are_unknown := (outcomes == _UNKNOWN) & self._kept).any():
            cause = (
                "is not one of its row's pair, their column's header or a tie. Correct it, or "
                f'map it to "{FIRST}", "{SECOND}" or "{NEITHER}" in the names of a recipe.'
            )
            raise self._error("unknown_winner", column, are_unknown, cause)
        return outcomes
