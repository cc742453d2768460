"""Finding a list of results by its header and its first rows, however long it is."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files.apply.book import Book, Cells, letter_of
from pairwise_core.files.apply.wins import TIE
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.scan import Doubt, Likeliest, WinsTable
from pairwise_core.files.formats.values import Kind, key_of, text_of, value_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND, TableRecipe

_HEADER_ROWS, _MOST_TITLES, _SAMPLE, _MOST_TEXT_COLUMNS = 20, 300, 500, 12
_LEAST_UNDERSTOOD, _MOST_BESIDE_RATIOS = 0.8, 3
_OWNER_ROLES = "member", "criterion", "set", "id", "parent"
_STEPS_PER_TITLE, _STEPS_PER_SAMPLED_CELL = 300, 2000
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")
_FLAGS = {
    "1": True,
    "true": True,
    "yes": True,
    "y": True,
    "0": False,
    "false": False,
    "no": False,
    "n": False,
}
Roles = dict[str, int]


class _Twins(NamedTuple):
    """Two columns whose titles differ only in their `sides`, as `home_team` and `away_team` do."""

    first: int
    second: int
    sides: tuple[str, str] = ("", "")
    stem: str = ""
    """The words that both titles have."""

    def aligned_with(self, names: "_Twins") -> tuple[int, int]:
        """The columns in the order of the names. Unlike sides go by the order on the sheet."""
        is_turned = self.sides != names.sides and "opponent" not in names.sides
        is_turned &= (self.first < self.second) != (names.first < names.second)
        return (self.second, self.first) if is_turned else (self.first, self.second)


def find_list(book: Book, sheet: str, window: Sequence[range]) -> WinsTable | None:
    cells = book.cells(sheet)
    rows = range(max(cells.top, window[0].start), min(cells.top + len(cells.rows), window[0].stop))
    columns = range(max(cells.left, window[1].start), min(cells.width, window[1].stop))[
        :_MOST_TITLES
    ]
    book.charge(_STEPS_PER_TITLE * len(columns) * len(rows[:_HEADER_ROWS]))
    for at, row in enumerate(rows[:_HEADER_ROWS]):
        titles = {x: raw for x in columns if isinstance(raw := cells.raw((row, x)), str) and raw}
        below = rows[at + 1 : at + 1 + _SAMPLE]
        has_hint = vocabulary.HINTS_AT_WINS.search(" ".join(titles.values()).lower())
        if len(titles) < 2 or not (below and has_hint) or _is_answers(cells, row, titles, below):
            continue
        book.charge(_STEPS_PER_SAMPLED_CELL * len(below) * len(titles))
        bottom = window[0].stop if window[0].stop < cells.height else ""
        if table := _Header(cells, titles, below).table(str(bottom), sheet):
            return table
    return None


def _is_answers(cells: Cells, row: int, titles: dict[int, str], below: range) -> bool:
    """Whether a row is inside a table, as a survey's "Left, Right, No preference" is."""
    is_under_a_row = 2 * sum(cells.raw((row - 1, x)) != "" for x in titles) > len(titles)
    return is_under_a_row and any(
        title in cells.column(x, below[:_HEADER_ROWS]) for x, title in titles.items()
    )


class _Header:
    """A row of titles, with a sample of the rows below it."""

    def __init__(self, cells: Cells, titles: dict[int, str], rows: range) -> None:
        self._cells, self._rows, self._titles = cells, rows, titles
        self._words = {
            at: [x.lower() for x in _WORD.findall(text[:100])] for at, text in titles.items()
        }
        self._keys = {at: list(map(key_of, cells.texts(at, rows))) for at in titles}
        self._twins = list(self._find_twins())
        self._names: dict[str, str] = {}
        self._question: Doubt | None = None

    def _find_twins(self) -> Iterator[_Twins]:
        by_words = {tuple(sorted(words)): at for at, words in reversed(self._words.items())}
        for second, words in self._words.items():
            for sides in (x for x in vocabulary.CONTEST_SIDES if x[1] in words):
                stem = [word for word in words if word != sides[1]]
                first = by_words.get(tuple(sorted([*stem, *filter(None, sides[:1])])))
                if first is not None:
                    yield _Twins(first, second, sides, " ".join(stem))

    def _titled(self, pattern: re.Pattern[str]) -> list[int]:
        return [at for at, words in self._words.items() if pattern.fullmatch(" ".join(words))]

    def _filled(self, column: int) -> list[str]:
        return [x for x in self._keys[column] if value_of(x).kind not in (Kind.EMPTY, Kind.BLANK)]

    def _is_mostly(self, column: int, kind: Kind) -> bool:
        filled = self._filled(column)
        return 2 * sum(value_of(key).kind == kind for key in filled) > len(filled)

    def _naming(self, by_outcome: bool) -> list[_Twins]:
        """The columns that may name the items, the likeliest first."""

        def rank(twins: _Twins) -> int:
            is_text = self._is_mostly(twins.first, Kind.TEXT)
            if twins.sides in vocabulary.COUNT_SIDES or (
                twins.sides == ("w", "l") and not twins.stem
            ):
                return 0
            if vocabulary.NAMES_AN_ITEM.fullmatch(twins.stem):
                return 3 + is_text + twins.stem.endswith("name")
            return 2 if vocabulary.ID.fullmatch(twins.stem) else int(is_text)

        own = [x for x in self._twins if (x.sides in vocabulary.OUTCOME_SIDES) == by_outcome]
        found = sorted(filter(rank, own), key=rank, reverse=True)
        if found or by_outcome:
            return found
        # Under other titles, the same names must stand on both sides.
        texts = [x for x in self._titles if self._is_mostly(x, Kind.TEXT)][:_MOST_TEXT_COLUMNS]
        texts = [x for x in texts if x not in self._titled(vocabulary.WINNER)]
        pairs = combinations(texts, 2)
        return [_Twins(a, b) for a, b in pairs if set(self._filled(a)) & set(self._filled(b))]

    def table(self, bottom: str, sheet: str) -> WinsTable | None:
        pairs = self._naming(by_outcome=False)
        found = self._by_winner(pairs) or self._by_winner_and_loser() or self._by_numbers(pairs)
        if not found:
            return None
        (roles, names), cells, header = found, self._cells, self._rows.start - 1
        columns = {role: letter_of(column) for role, column in roles.items()}
        corners = (
            f"{letter_of(min(self._titles))}{header + 2}:{letter_of(max(self._titles))}{bottom}"
        )
        recipe: TableRecipe = {
            "layout": "long",
            "range": cells.prefix + corners,
            "columns": columns,
        }
        if self._names:
            recipe["names"] = self._names
        expect = {cells.address((header, x)): cells.text((header, x)) for x in roles.values()}
        table = WinsTable(recipe, expect, sheet, self._reads_as(roles, names))
        table.question = self._question
        table.doubts = list(self._doubts(roles, names, columns))
        return table

    def _by_winner(self, pairs: list[_Twins]) -> tuple[Roles, _Twins] | None:
        """Find a column that says which of two others won."""
        for column in self._titled(vocabulary.WINNER):
            known = set(cells := self._filled(column))
            for names in (x for x in pairs if cells and column not in x[:2]):
                rows = zip(*(self._keys[x] for x in (column, *names[:2])), strict=True)
                others = [key for key, *pair in rows if key not in pair and key in known]
                sides = self._sides(others, cells, names)
                unknown = [key for key in others if not sides[key]]
                codes, roles = sorted(known), {"a": names.first, "b": names.second}
                are_codes = len(codes) < 4 and all(map(vocabulary.OUTCOME_CODE.fullmatch, codes))
                is_unclear = len(unknown) > (1 - _LEAST_UNDERSTOOD) * len(cells)
                # Items may be numbered, and so have the same names as the codes.
                if (
                    unknown
                    and are_codes
                    and (is_unclear or known.isdisjoint(self._keys[names.first]))
                ):
                    self._question = self._ask_about(codes, column, names)
                elif is_unclear:
                    continue
                self._names = {} if self._question else {x: y for x, y in sides.items() if y}
                return roles | {"winner": column}, names
        return None

    def _sides(self, others: list[str], cells: list[str], names: _Twins) -> dict[str, str | None]:
        """What the `others` mean: those of a winner's `cells` that name neither of their pair.

        Items may be called A and B. Then either all the cells are sides, or none that is an item.
        """
        sides = {key: self._side(key, names) for key in dict.fromkeys(cells)}
        if all(sides.values()) and any(sides[key] != NEITHER for key in others):
            return sides
        items = {*self._keys[names.first], *self._keys[names.second]}
        return {key: None if key in items else sides[key] for key in others}

    def _side(self, key: str, names: _Twins) -> str | None:
        """What a winner's cell means, if it is not the name of one of its row's pair."""
        for side, column, word in zip((FIRST, SECOND), names[:2], names.sides, strict=True):
            is_initial = key == word[:1] and names.sides[0][:1] != names.sides[1][:1]
            if is_initial or key in (
                key_of(self._titles[column]),
                word,
                f"{word}win",
                f"{word}wins",
            ):
                return side
        if TIE.fullmatch(key) or vocabulary.NO_WINNER.fullmatch(key):
            return NEITHER
        order = (FIRST, SECOND) if names.first < names.second else (SECOND, FIRST)
        words = (*vocabulary.SIDES, *vocabulary.SIDE_LETTERS)
        return next((order[each.index(key)] for each in words if key in each), None)

    def _ask_about(self, codes: list[str], column: int, names: _Twins) -> Doubt:
        first, second = (text_of(self._titles[x]) for x in names[:2])
        said, changes = {FIRST: f"{first} won", SECOND: f"{second} won", NEITHER: "a tie"}, {}
        for sides in permutations(list(said)[: max(len(codes), 2)], len(codes)):
            meanings = dict(zip(codes, sides, strict=True))
            changes["; ".join(f"{x}: {said[y]}" for x, y in meanings.items())] = {"names": meanings}
        message = (
            f"What do {quoted(codes)} in column {letter_of(column)} stand for? Map each to "
            f'"{FIRST}", "{SECOND}" or "{NEITHER}" in the names of a recipe.'
        )
        return Doubt("unknown_winner", message, changes)

    def _by_winner_and_loser(self) -> tuple[Roles, _Twins] | None:
        """Find those two, and any column that counts their contests or marks the ties."""
        if not (found := self._naming(by_outcome=True)):
            return None
        names, pair = found[0], {"a": found[0].first, "b": found[0].second}
        for column in self._titled(vocabulary.TIES):
            if _FLAGS.keys() >= set(self._filled(column)):
                self._names = {"": FIRST} | {x: NEITHER if y else FIRST for x, y in _FLAGS.items()}
                return pair | {"winner": column}, names
        for column in self._titled(vocabulary.COUNT):
            if self._is_mostly(column, Kind.NUMBER):
                return pair | {"a_wins": column} | self._ties(), names
        return {"winner": names.first, "loser": names.second}, names

    def _ties(self) -> Roles:
        return {"ties": found[0]} if (found := self._titled(vocabulary.TIES)) else {}

    def _by_numbers(self, pairs: list[_Twins]) -> tuple[Roles, _Twins] | None:
        """Find a column of counts for each side, or else of scores."""
        for role, stems in (("wins", vocabulary.COUNT_OF_A_SIDE), ("score", vocabulary.SCORE)):
            for twins in self._twins:
                is_counted = (
                    role == "wins" and twins.sides in vocabulary.COUNT_SIDES and not twins.stem
                )
                are_numbers = not any(
                    set(self._filled(x)) - _FLAGS.keys() and self._is_mostly(x, Kind.TEXT)
                    for x in twins[:2]
                )
                names = next((x for x in pairs if set(x[:2]).isdisjoint(twins[:2])), None)
                if names and are_numbers and (is_counted or stems.fullmatch(twins.stem)):
                    first, second = twins[:2] if is_counted else twins.aligned_with(names)
                    roles = {
                        "a": names.first,
                        "b": names.second,
                        f"a_{role}": first,
                        f"b_{role}": second,
                    }
                    return roles | (self._ties() if role == "wins" else {}), names
        return None

    def _reads_as(self, roles: Roles, names: _Twins) -> Likeliest:
        """Whether the rows may just as well say how strongly each side was preferred."""
        others = [x for x in self._titles if x not in roles.values() and self._filled(x)]
        values = [x for x in others if self._role(x) == "value"]
        values = [x for x in values if x not in self._titled(vocabulary.SCORE)]
        if any(self._holds_strengths(x) or self._is_mostly(x, Kind.NUMBER) for x in values):
            return "ratios"
        if self._repeats_a_pair(names, others):
            return "wins"
        if self._titled(vocabulary.MULTIPLE):
            return "either"
        if self._question and self._holds_strengths(roles["winner"]):
            return "wins" if "0" in self._keys[roles["winner"]] else "either"
        if "a_score" in roles:
            scores = zip(self._keys[roles["a_score"]], self._keys[roles["b_score"]], strict=True)
            are_strengths = all(self._holds_strengths(roles[x]) for x in ("a_score", "b_score"))
            return "either" if are_strengths and all({"", "1"} & set(x) for x in scores) else "wins"
        may_be_strengths = (
            self._role(x) in ("", "value", "some_weight", "set")
            and not vocabulary.BOOKKEEPING.search(" ".join(self._words[x]))
            and self._holds_strengths(x)
            for x in others
        )
        return "either" if "a_wins" not in roles and any(may_be_strengths) else "wins"

    def _role(self, column: int) -> str:
        """What the column's title would stand for in a list of ratios, if anything."""
        title = "".join(self._words[column])
        return next((role for role, words in vocabulary.ROLES if words.fullmatch(title)), "")

    def _repeats_a_pair(self, names: _Twins, others: list[int]) -> bool:
        """Whether one person gives a pair twice under one criterion, which ratios seldom do."""
        owners = [x for x in others if self._role(x) in _OWNER_ROLES]
        if len(others) <= _MOST_BESIDE_RATIOS:  # People may stand under a title that we don't know.
            owners += [x for x in others if self._is_mostly(x, Kind.TEXT)]
        rows = zip(*(self._keys[x] for x in (*names[:2], *owners)), strict=True)
        asked = [(frozenset((a, b)), *whose) for a, b, *whose in rows if a and b]
        return len(set(asked)) < len(asked)

    def _holds_strengths(self, column: int) -> bool:
        """Whether most of a column is numbers within the scale, or its words."""
        texts = [x.lower() for x in self._cells.texts(column, self._rows) if x]
        is_worded = (any(words.search(x) for words, _ in vocabulary.STEPS) for x in texts)
        are_strengths = (
            x or 0.1 < value_of(y).number <= 10 for x, y in zip(is_worded, texts, strict=True)
        )
        return sum(are_strengths) >= _LEAST_UNDERSTOOD * len(texts)

    def _doubts(self, roles: Roles, names: _Twins, columns: dict[str, str]) -> Iterator[Doubt]:
        """Doubt names that are not one to one with the ids beside them."""
        ids = (x for x in self._twins if x.sides == names.sides and vocabulary.ID.fullmatch(x.stem))
        if not (own := next((x for x in ids if x != names), None)):
            return
        values, codes = self._cells.coded(places := [*names[:2], *own[:2]])
        codes = codes[self._rows.start :]
        keys = np.unique(
            np.array([key_of(text_of(x)) for x in values], object), return_inverse=True
        )[1][codes]
        links = np.unique(keys[:, :2] * len(values) + keys[:, 2:])
        counts = [len(np.unique(side)) for side in np.divmod(links, len(values))]
        if len(links) > min(counts):
            by_id = {
                x: letter_of(places[2 + places.index(y)])
                for x, y in roles.items()
                if y in places[:2]
            }
            message = (
                f"Items were told apart by their {counts[0]:,} names, which do not match their "
                f"{counts[1]:,} ids one to one. Namesakes count as one, and other spellings as two."
            )
            yield Doubt("names_not_ids", message, {"Go by the ids": {"columns": columns | by_id}})
