"""Finding a list of results by its header and its first rows, however long it is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files.apply.book import Book, Cells, letter_of
from pairwise_core.files.apply.wins import TIE
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.scan import Doubt, Likeliest, WinsTable
from pairwise_core.files.formats.values import Kind, key_of, text_of, value_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND

_HEADER_ROWS, _MOST_TITLES, _SAMPLE, _MOST_TEXT_COLUMNS = 20, 300, 500, 12
_LEAST_UNDERSTOOD, _MOST_BESIDE_RATIOS, _MOST_RIVALS = 0.8, 3, 10
_OWNER_ROLES = "member", "criterion", "set", "id", "parent"
_STEPS_PER_TITLE, _STEPS_PER_SAMPLED_CELL = 300, 2000
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")
_FLAGS = dict.fromkeys(("1", "true", "yes", "y"), True)
_FLAGS |= dict.fromkeys(("0", "false", "no", "n"), False)
_OWN_RESULTS = dict.fromkeys(("w", "win", "won"), FIRST)
_OWN_RESULTS |= dict.fromkeys(("l", "loss", "lose", "lost"), SECOND)
_CHESS = {"1-0": FIRST, "0-1": SECOND, "1/2-1/2": NEITHER, key_of("½-½"): NEITHER}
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


class _Reading(NamedTuple):
    """One way to get results from the columns."""

    roles: Roles
    names: _Twins
    """The columns that name the items."""
    meanings: Mapping[str, str] = {}
    """The side that each text in the winner's column stands for."""
    question: Doubt | None = None

    def fields(self) -> dict[str, Any]:
        """As a recipe's table has them."""
        columns = {role: letter_of(column) for role, column in self.roles.items()}
        return {"columns": columns} | ({"names": dict(self.meanings)} if self.meanings else {})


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
        self._twins = sorted(self._find_twins(), key=lambda twins: len(twins.stem.split()))

    def _find_twins(self) -> Iterator[_Twins]:
        by_words = {tuple(sorted(words)): at for at, words in reversed(self._words.items())}
        for second, words in self._words.items():
            for sides in (x for x in vocabulary.CONTEST_SIDES if x[1] in words):
                stem = [word for word in words if word != sides[1]]
                first = by_words.get(tuple(sorted([*stem, *filter(None, sides[:1])])))
                if first is not None:
                    yield _Twins(first, second, sides, " ".join(stem))

    def _titled(self, pattern: re.Pattern[str]) -> list[int]:
        """The columns with such a title. The plainest is first: `winner` before `toss_winner`."""
        found = [at for at, words in self._words.items() if pattern.fullmatch(" ".join(words))]
        return sorted(found, key=lambda at: len(self._words[at]))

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
        outcomes = [x.second for x in self._twins if x.sides in vocabulary.OUTCOME_SIDES]
        texts = [x for x in texts if x not in outcomes + self._titled(vocabulary.WINNER)]
        pairs = combinations(texts, 2)
        return [_Twins(a, b) for a, b in pairs if set(self._filled(a)) & set(self._filled(b))]

    def table(self, bottom: str, sheet: str) -> WinsTable | None:
        pairs = self._naming(by_outcome=False)
        by_winner, by_numbers = list(self._by_winner(pairs)), list(self._by_numbers(pairs))
        found = by_winner or self._by_winner_and_loser() or by_numbers or self._by_flag(pairs)
        if not found:
            return None
        reading, *rivals = sorted(found, key=lambda each: each.question is not None)
        if by_winner:  # Counts say more than a winner, and scores more than a toss's winner.
            is_plain = len(self._words[reading.roles["winner"]]) == 1
            rivals += [each for each in by_numbers if "a_wins" in each.roles or not is_plain]
        cells, header = self._cells, self._rows.start - 1
        left, right = letter_of(min(self._titles)), letter_of(max(self._titles))
        corners = f"{cells.prefix}{left}{header + 2}:{right}{bottom}"
        recipe: Any = {"layout": "long", "range": corners} | reading.fields()
        titles = [(header, column) for column in reading.roles.values()]
        expect = {cells.address(place): cells.text(place) for place in titles}
        table = WinsTable(recipe, expect, sheet, self._reads_as(reading), question=reading.question)
        doubts = (
            self._doubt_rivals(reading, [each for each in rivals if not each.question]),
            self._doubt_unused(reading.roles),
            self._doubt_points(reading),
            self._doubt_names(reading),
        )
        table.doubts = list(filter(None, doubts))
        return table

    def _by_winner(self, pairs: list[_Twins]) -> Iterator[_Reading]:
        """Find each column that says which of two others won."""
        for column in self._titled(vocabulary.WINNER)[:_MOST_RIVALS]:
            readings = (self._winner_in(column, x) for x in pairs if column not in x[:2])
            if reading := next(filter(None, readings), None):
                yield reading

    def _winner_in(self, column: int, names: _Twins) -> _Reading | None:
        known = set(cells := self._filled(column))
        rows = zip(*(self._keys[x] for x in (column, *names[:2])), strict=True)
        others = [key for key, *pair in rows if key not in pair and key in known]
        sides = self._sides(others, cells, names)
        unknown = [key for key in others if not sides[key]]
        is_unclear = len(unknown) > (1 - _LEAST_UNDERSTOOD) * len(cells)
        are_codes = len(known) < 4 and all(map(vocabulary.OUTCOME_CODE.fullmatch, known))
        roles = {"a": names.first, "b": names.second, "winner": column}
        # Items may be numbered, and so have the same names as the codes.
        if unknown and are_codes and (is_unclear or known.isdisjoint(self._keys[names.first])):
            return _Reading(roles, names, question=self._ask_about(sorted(known), column, names))
        if is_unclear or not cells:
            return None
        return _Reading(roles, names, {key: side for key, side in sides.items() if side})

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
            titles = key_of(self._titles[column]), "".join(self._words[column])
            if is_initial or key in (*titles, word, f"{word}win", f"{word}wins"):
                return side
        if TIE.fullmatch(key) or vocabulary.NO_WINNER.fullmatch(key):
            return NEITHER
        if "opponent" in names.sides and key in _OWN_RESULTS:
            return _OWN_RESULTS[key]
        if key in _CHESS:
            return _CHESS[key]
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

    def _by_winner_and_loser(self) -> list[_Reading]:
        """Find those two, and any column that counts their contests or marks the ties."""
        if not (found := self._naming(by_outcome=True)):
            return []
        names, pair = found[0], {"a": found[0].first, "b": found[0].second}
        for column in self._titled(vocabulary.TIES):
            if self._is_flags(column):
                meanings = {"": FIRST} | {x: NEITHER if y else FIRST for x, y in _FLAGS.items()}
                return [_Reading(pair | {"winner": column}, names, meanings)]
        for column in self._titled(vocabulary.COUNT):
            if self._is_mostly(column, Kind.NUMBER):
                return [_Reading(pair | {"a_wins": column} | self._ties(), names)]
        return [_Reading({"winner": names.first, "loser": names.second}, names)]

    def _is_flags(self, column: int) -> bool:
        return _FLAGS.keys() >= set(self._filled(column))

    def _ties(self) -> Roles:
        return {"ties": found[0]} if (found := self._titled(vocabulary.TIES)) else {}

    def _by_numbers(self, pairs: list[_Twins]) -> Iterator[_Reading]:
        """Find each two columns of counts, and then each two of scores."""
        for role, stems in (("wins", vocabulary.COUNT_OF_A_SIDE), ("score", vocabulary.SCORE)):
            for twins in self._twins:
                is_counted = twins.sides in vocabulary.COUNT_SIDES and not twins.stem
                if not (role == "wins" if is_counted else stems.fullmatch(twins.stem)):
                    continue
                has_words = any(
                    self._is_mostly(x, Kind.TEXT) and not self._is_flags(x) for x in twins[:2]
                )
                names = next((x for x in pairs if set(x[:2]).isdisjoint(twins[:2])), None)
                if names and not has_words:
                    first, second = twins[:2] if is_counted else twins.aligned_with(names)
                    roles = {"a": names.first, "b": names.second}
                    roles |= {f"a_{role}": first, f"b_{role}": second}
                    yield _Reading(roles | (self._ties() if role == "wins" else {}), names)

    def _by_flag(self, pairs: list[_Twins]) -> list[_Reading]:
        """Find a column such as `home_win`, which says whether one side won."""
        for names, column in product(pairs[:1], self._titled(vocabulary.SIDE_WON)):
            side = self._side("".join(self._words[column][:-1]), names)
            if side in (FIRST, SECOND) and self._filled(column) and self._is_flags(column):
                other = SECOND if side == FIRST else FIRST
                meanings = {key: side if has_won else other for key, has_won in _FLAGS.items()}
                roles = {"a": names.first, "b": names.second, "winner": column}
                return [_Reading(roles, names, meanings)]
        return []

    def _reads_as(self, reading: _Reading) -> Likeliest:
        """Whether the rows may just as well say how strongly each side was preferred."""
        roles, names = reading.roles, reading.names
        others = [x for x in self._titles if x not in roles.values() and self._filled(x)]
        values = [x for x in others if self._role(x) == "value"]
        values = [x for x in values if x not in self._titled(vocabulary.SCORE)]
        if any(self._holds_strengths(x) or self._is_mostly(x, Kind.NUMBER) for x in values):
            return "ratios"
        if self._repeats_a_pair(names, others):
            return "wins"
        if self._titled(vocabulary.MULTIPLE):
            return "either"
        if reading.question and self._holds_strengths(roles["winner"]):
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

    def _outcome_titles(self, reading: _Reading) -> str:
        columns = [x for x in reading.roles.values() if x not in reading.names[:2]]
        return quoted([self._titles[x] for x in columns])

    def _doubt_rivals(self, reading: _Reading, rivals: list[_Reading]) -> Doubt | None:
        """Doubt the columns that were taken, if others could give the results too."""
        changes: dict[str, Any] = {
            f"Go by {self._outcome_titles(each)}": {"names": {}} | each.fields()
            for each in rivals[:_MOST_RIVALS]
        }
        message = (
            f"Several columns could give the results. Those used: {self._outcome_titles(reading)}."
        )
        return Doubt("columns_assumed", message, changes) if rivals else None

    def _doubt_unused(self, roles: Roles) -> Doubt | None:
        """Doubt a reading that leaves out what may be counts, ties or a second list."""
        used = [self._words[x] for x in roles.values()]
        found = [x for x, words in self._words.items() if words in used]
        if "winner" in roles:
            found += self._titled(vocabulary.COUNT)
        if "loser" in roles or "a_wins" in roles:
            found += self._titled(vocabulary.TIES)
        if "loser" in roles:
            found += [x for x, keys in self._keys.items() if "tie" in keys or "draw" in keys]
        if not (unused := sorted(set(found) - set(roles.values()))):
            return None
        message = (
            "These columns may hold counts, ties or more results, and were not used: "
            f"{quoted([self._titles[x] for x in unused])}. For counts, give the columns a, b, "
            "a_wins, b_wins and ties."
        )
        return Doubt("columns_skipped", message)

    def _doubt_points(self, reading: _Reading) -> Doubt | None:
        """Doubt scores that share out a fixed sum, such as 70 and 30."""
        if "a_score" not in (roles := reading.roles):
            return None
        rows = zip(self._keys[roles["a_score"]], self._keys[roles["b_score"]], strict=True)
        sums = [value_of(a).number + value_of(b).number for a, b in rows if a and b]
        if len(sums) < 2 or not np.allclose(sums, sums[0]) or sums[0] <= 1:
            return None
        columns = {x.replace("score", "wins"): letter_of(at) for x, at in roles.items()}
        message = (
            f"{self._outcome_titles(reading)} always add up to {sums[0]:g}. Only which is higher "
            "was used, and not by how much."
        )
        return Doubt("wins_assumed", message, {"Each point is a win": {"columns": columns}})

    def _doubt_names(self, reading: _Reading) -> Doubt | None:
        """Doubt names that are not one to one with the ids beside them."""
        names = reading.names
        twins = (x for x in self._twins if x.sides == names.sides and x != names)
        if not (ids := next((x for x in twins if vocabulary.ID.fullmatch(x.stem)), None)):
            return None
        values, codes = self._cells.coded([*names[:2], *ids[:2]])
        keys = np.array([key_of(text_of(x)) for x in values], object)
        codes = np.unique(keys, return_inverse=True)[1][codes[self._rows.start :]]
        links = np.unique(codes[:, :2] * len(values) + codes[:, 2:])
        name_count, id_count = (len(np.unique(side)) for side in np.divmod(links, len(values)))
        if len(links) == name_count == id_count:
            return None
        id_of = dict(zip(names[:2], ids[:2], strict=True))
        columns = {role: letter_of(id_of.get(at, at)) for role, at in reading.roles.items()}
        message = (
            f"Items were told apart by their {name_count:,} names, which do not match their "
            f"{id_count:,} ids one to one. Namesakes count as one, and other spellings as two."
        )
        return Doubt("names_not_ids", message, {"Go by the ids": {"columns": columns}})
