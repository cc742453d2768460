"""What the rows of a list or a survey hold beside answers: whose they are, and for which criterion.

A `RowBlock` writes the part of a recipe that picks its rows, now and in a longer file.
"""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress, repeat
from typing import Any, TypeVar

import numpy as np

from pairwise_core.base import check_items, listing, short
from pairwise_core.files.apply.answers import Pair
from pairwise_core.files.apply.book import range_of
from pairwise_core.files.apply.rows import Rows, filled_down
from pairwise_core.files.apply.wording import numbers_in
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import linked_groups, share_on_scale
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys.phrases import steps_in
from pairwise_core.files.detect.surveys.questions import tells_apart
from pairwise_core.files.formats.values import Kind, key_of, value_of
from pairwise_core.kernels import Floats

HEADER_ROWS = 30
"""How far down a header is looked for."""
WIDEST = 50
"""How many columns are tried for a role that no title gives."""
SAMPLE = 200
"""How many rows are looked at to learn what a column holds."""
_MOST_TITLES, _LONGEST_TITLE = 20_000, 200
_MOST_SKIPPED, _MOST_STATISTICS, _FEWEST_QUESTIONS = 10, 6, 3
_MOST_SUBGROUPS = 20
_LAST_WORD = re.compile(r"([^\W\d_]+?)(?:[ _]?(?:bound|limit|value|ij))?[\W_]*$")
_CLOCK = re.compile(r"\d:\d\d|\d{4}-\d\d")

Roles = dict[str, int]
_Key = TypeVar("_Key", bound=Hashable)


def texts_in(grid: Grid, row: int) -> dict[int, str]:
    """A row's texts by their columns, but for the titles that a quiz adds."""
    texts = {at: grid.text(row, at) for at in np.flatnonzero(grid.textual[row]).tolist()}
    added = {text + ending for text in texts.values() for ending in vocabulary.QUIZ_COLUMNS}
    return {at: text for at, text in texts.items() if text not in added}


def roles_in(grid: Grid, row: int, taken: Collection[int] = (), *unwanted: str) -> Roles:
    """The columns that this row's words give a role to, but for those `taken` or `unwanted`."""
    columns = np.flatnonzero(grid.textual[row])[:_MOST_TITLES].tolist()
    titles = {column: re.sub(r"[\W_]", "", key_of(grid.raw(row, column))) for column in columns}
    roles: Roles = {}
    for (role, pattern), column in ((each, at) for each in vocabulary.ROLES for at in titles):
        if role not in roles and pattern.fullmatch(titles[column]):
            roles[role] = column
    return {role: at for role, at in roles.items() if at not in taken and role not in unwanted}


def titled_parts(grid: Grid, row: int) -> dict[int, int]:
    """The columns whose titles end in a word for a low (0), a middle (1) or a high (2)."""
    ends = {at: _LAST_WORD.search(x[-20:].lower()) for at, x in texts_in(grid, row).items()}
    return {at: vocabulary.PARTS[x[1]] for at, x in ends.items() if x and x[1] in vocabulary.PARTS}


def settle_roles(scan: Scan, roles: Roles, rows: list[int], labels: Collection[str]) -> None:
    """Decide what the columns `Parent` and `weight` are, whose titles can mean two things."""
    grid = scan.grid
    if (column := roles.pop("parent", None)) is not None:
        # A criterion is named elsewhere too, where it is weighed.
        elsewhere = set(map(key_of, labels))
        for cells in scan.book.opened.values():
            own = grid.columns[column] - cells.left if cells.name == grid.sheet else -1
            others = (x for row in cells.rows[:SAMPLE] for at, x in enumerate(row) if at != own)
            elsewhere |= set(map(key_of, others))
        names = {key_of(text) for text in grid.texts(rows, column) if text and not text.isdecimal()}
        roles.setdefault("member" if elsewhere.isdisjoint(names) else "criterion", column)
    if (column := roles.get("some_weight")) is None or "weight" in roles:
        return
    weights = set(grid.numbers[rows, column][grid.numeric[rows, column]].tolist())
    matters = len(weights) > 1 and min(weights) > 0
    named = f"The column {grid.letter(column)}, called weight,"
    if scan.book.is_frame:
        roles["weight"] = column
        message = f"{named} says how much each member counts. In a file it would be skipped."
        if matters:
            scan.doubt("weight_assumed", message, {"Skip it": {"columns": {"weight": None}}})
        return
    people = filled_down(grid.texts(rows, roles["member"])) if "member" in roles else [""]
    # In a list, a member has one weight. More are rather the answers.
    if matters and (roles.keys().isdisjoint(("a", "pair")) or len(weights) <= len(set(people))):
        advice = "If it says how much each member counts, head it 'member weight'."
        changes = {"It weighs the members": {"columns": {"weight": grid.letter(column)}}}
        scan.doubt("weight_skipped", f"{named} was skipped. {advice}", changes)


def headings_of(grid: Grid, rows: Sequence[int]) -> list[str]:
    """For each row, the nearest text above it that has a row to itself."""
    lone = grid.textual & ((grid.kinds > 0).sum(axis=1, keepdims=True) == 1)
    found = [(grid.rows[row], grid.text(row, at)) for row, at in np.argwhere(lone).tolist()]
    found = sorted(found + [(row, text) for row, _, text in grid.titles])
    texts = ["", *(text[:_LONGEST_TITLE] for _, text in found)]
    return [texts[bisect_left(found, (grid.rows[row], ""))] for row in rows]


def occurrences(
    scan: Scan, keys: Sequence[tuple[str, ...]], answer_at: Callable[[int], object]
) -> list[int]:
    """How often each question came before, if whole sets of them come again with other answers.

    Each key starts with its pair. A form's export drops the titles of its sections, so nothing else
    tells those sets apart. A few questions that come twice are only a check, or a slip.
    """
    counts, once = Counter(keys), [0] * len(keys)
    if len(counts) == len(keys) or scan.book.repeats == "average":
        return once
    leaders = {x: group[0] for group in linked_groups([key[:2] for key in counts]) for x in group}
    repeats = {(leaders[key[0]], *key[2:], count) for key, count in counts.items()}
    are_alike = len({(key, answer_at(at)) for at, key in enumerate(keys)}) == len(counts)
    if are_alike or len(leaders) < 3 or len({each[:-1] for each in repeats}) < len(repeats):
        return once
    counters = {key: iter(range(count)) for key, count in counts.items()}
    return [next(counters[key]) for key in keys]


def _may_be_answer(text: str) -> bool:
    return bool(numbers_in(text) or steps_in(text.lower(), 2)[0])


@dataclass
class RowBlock:
    """The rows of a list or a survey, from which each table takes all or some."""

    scan: Scan
    header: int
    rows: list[int]
    columns: list[int]
    """Those that are read, and whose titles are expected."""
    last_column: int
    roles: Roles
    """The recipe's `columns`."""
    key: int | None = None
    """The column whose texts tell its tables apart."""
    names: list[str] = field(default_factory=list)
    """Who gave each row's answers."""
    is_last: bool = True
    """Whether no other survey follows on the sheet."""
    is_one_person: bool = False

    def rows_by(self, keys: Iterable[_Key]) -> dict[_Key, list[int]]:
        """The rows of each table, given a key for each row."""
        sets = defaultdict(list)
        for row, key in zip(self.rows, keys, strict=False):
            sets[key].append(row)
        check_items(len(sets), self.scan.book.meter.limits, "nodes", "/file")
        return sets

    def rows_by_criterion(self) -> dict[str, list[int]]:
        """The rows of each table, where the key names its criterion."""
        grid = self.scan.grid
        return self.rows_by(repeat("") if self.key is None else grid.texts(self.rows, self.key))

    def tables(self, fields: dict[str, Any], pairs: Sequence[Pair]) -> list[SheetTable]:
        """A table of the same questions for each criterion."""
        return [self.table(fields, pairs, rows, x) for x, rows in self.rows_by_criterion().items()]

    @cached_property
    def _attributes(self) -> dict[str, int]:
        """The other columns, by their titles, that sort the people into a few subgroups."""
        grid, found = self.scan.grid, dict[str, int]()
        is_list = not self.roles.keys().isdisjoint(("a", "pair"))
        people = self.names if is_list else self.rows
        most = min(len(set(people)) // 2, _MOST_SUBGROUPS)
        if self.header < 0 or self.is_one_person or most < 2:
            return found
        others = sorted(set(range(grid.width)) - set(self.columns))[:WIDEST]
        titles = [grid.text(self.header, at)[:_LONGEST_TITLE] for at in others]
        for at, title in zip(others, titles, strict=True):
            has_few_texts = len(set(map(key_of, grid.texts(self.rows[:SAMPLE], at)))) <= most + 1
            if title and titles.count(title) == 1 and has_few_texts:
                keys = map(key_of, grid.texts(self.rows, at))
                said = {x for x in zip(people, keys, strict=True) if x[1]}
                has_one_each = len(said) == len({person for person, _ in said})
                if has_one_each and 1 < len({key for _, key in said}) <= most:
                    found[title] = at
        return found

    def table(
        self, fields: Any, pairs: Iterable[Pair], rows: list[int], criterion: str
    ) -> SheetTable:
        """The table whose recipe reads just these rows."""
        scan, grid, columns = self.scan, self.scan.grid, self.columns
        # Without a header, the texts of the first row show that no column has moved.
        titled = [at for at in columns if self.header >= 0 or grid.textual[rows[0], at]]
        top = self.header if self.header >= 0 else self.rows[0]
        expect = scan.expected((top, at) for at in titled or columns)
        letters = {role: grid.letter(at) for role, at in self.roles.items()}
        recipe, is_open = self._picking(fields | ({"columns": letters} if letters else {}), rows)
        recipe |= {"member": ""} if self.is_one_person else {}
        if described := self._attributes:
            recipe["attributes"] = {title: grid.letter(at) for title, at in described.items()}
            expect |= scan.expected((top, at) for at in described.values())
            # One that may hold the answers to an overlooked question is still noted as skipped.
            texts = {at: set(grid.texts(rows, at)) for at in described.values()}
            plain = [at for at, own in texts.items() if not any(map(_may_be_answer, own))]
            scan.used[np.ix_([top, *rows], plain)] = True
        if not is_open:  # A longer file would be cut short, so it must be noticed.
            after = [(grid.rows[rows[-1]] + 1, grid.columns[at]) for at in (0, columns[-1])]
            expect |= {grid.cells.address(at): grid.cells.text(at) for at in after}
        scan.used[self.header, columns] |= grid.textual[self.header, columns].all()
        scan.used[np.ix_(rows, columns)] = True
        pairs = list(dict.fromkeys(pairs))
        labels = list(dict.fromkeys(chain(*pairs)))
        area = range_of(grid.position(rows[at], columns[at]) for at in (0, -1))
        return SheetTable(recipe, scan, labels, area, expect, criterion, pairs=pairs)

    def range_from(self, row: int) -> str:
        """The range from this row to the end of the sheet."""
        grid, last = self.scan.grid, self.scan.grid.letter(self.last_column)
        return f"{grid.cells.prefix}{grid.letter(0)}{grid.rows[row] + 1}:{last}"

    def _picking(self, recipe: Any, rows: list[int]) -> tuple[Any, bool]:
        """Have a recipe pick the rows, by their texts if it can. Say if it reads on to the end."""
        book, grid, is_whole = self.scan.book, self.scan.grid, len(rows) == len(self.rows)
        wanted, bottom = {grid.rows[row] for row in rows}, grid.rows[rows[-1]]
        recipe["range"] = self.range_from(self.rows[0])
        if self.key is not None and not is_whole:
            texts = list(dict.fromkeys(filter(None, grid.texts(rows, self.key)))) or [""]
            chosen = recipe | {"where": {grid.letter(self.key): texts if texts[1:] else texts[0]}}
            if is_whole := wanted <= set(Rows(book, chosen).numbers):
                recipe = chosen
        if not is_whole and grid.kinds[rows[0], self.columns].all():  # Else a name above counts.
            recipe["range"] = self.range_from(rows[0])
        extra = [row for row in Rows(book, recipe).numbers if row not in wanted]
        if is_whole and self.is_last and (names := self._names_to_skip(extra, rows, recipe)):
            recipe["skip"] = names
            extra = extra and [row for row in Rows(book, recipe).numbers if row not in wanted]
        if inner := [row + 1 for row in extra if row < bottom]:
            recipe["skip"] = [*recipe.get("skip", ()), *inner]
        is_open = not extra or (is_whole and extra[-1] < bottom)
        return recipe | {"range": recipe["range"] + ("" if is_open else str(bottom + 1))}, is_open

    def _names_to_skip(self, extra: list[int], rows: list[int], recipe: Any) -> list[str]:
        """The texts, such as "Mean", by which rows of the sheet are skipped wherever they are."""
        grid = self.scan.grid
        columns = [*(self.roles[role] for role in ("member", "a") if role in self.roles), 0]
        cells = zip(*(grid.cells.texts(grid.columns[at], extra) for at in columns), strict=True)
        kept = {key_of(x) for at in set(columns) for x in set(grid.texts(rows, at))}
        texts = ([x for x in own if value_of(x).kind == Kind.TEXT] for own in cells)
        names = [next((x for x in own if key_of(x) not in kept), "") for own in texts]
        if recipe["layout"] == "wide" and columns[0] <= self.columns[0]:  # For a later export.
            names += [name for name in vocabulary.USUAL_STATISTICS if key_of(name) not in kept]
        distinct = list(dict.fromkeys(filter(None, names)))
        return distinct if len(distinct) <= _MOST_SKIPPED else []


def respondents(
    scan: Scan, header: int, lines: range, asked: list[int], labels: Collection[str] = ()
) -> RowBlock | None:
    """Find the rows of people among `lines`. The columns `asked` compare the `labels`."""
    grid, roles = scan.grid, roles_in(scan.grid, header, set(asked), "a", "b")
    others = sorted(set(range(grid.width)) - set(asked))[:WIDEST]
    if not (rows := _rows_of_people(grid, lines, others, roles.get("member"))):
        return None
    settle_roles(scan, roles, rows, labels)
    free = [at for at in others if at != roles.get("member")]
    key = roles.get("criterion", _criterion_column(grid, rows, free, labels, asked))
    member = roles.get("member", roles.get("id"))
    if member is None:
        member = next((at for at in free if at != key and _holds_names(grid, rows, at)), None)
    found = {"member": member, "weight": roles.get("weight")}
    read = {role: at for role, at in found.items() if at is not None}
    columns = sorted({*asked, *read.values(), *([] if key is None else [key])})
    last = max(columns[-1], roles.get("some_weight", 0))
    if not (rows := np.compress(grid.kinds[rows, : last + 1].any(axis=1), rows).tolist()):
        return None
    names = [""] * len(rows) if member is None else grid.texts(rows, member)
    block = RowBlock(scan, header, rows, columns, last, read, key, names, lines.stop == grid.height)
    end = "" if rows[-1] == grid.height - 1 else str(grid.rows[rows[-1]] + 1)
    undoing = {"They are people": {"skip": None, "range": block.range_from(rows[0]) + end}}
    answers, places = grid.numbers[np.ix_(rows, asked)], [grid.rows[row] + 1 for row in rows]
    count = count_of_people(scan, answers, names, "row", places, undoing)
    del rows[count:], names[count:]
    block.is_one_person = member is None and len(block.rows_by_criterion()) == count > 1
    return block


def _criterion_column(
    grid: Grid, rows: list[int], columns: list[int], labels: Collection[str], asked: list[int]
) -> int | None:
    """Find a column that names what other rows compare, where each leaves some questions blank."""
    for column in () if grid.kinds[np.ix_(rows, asked)].all(axis=1).any() else columns:
        texts = set(grid.texts(rows, column) if grid.textual[rows, column].all() else ())
        if len(texts) > 2 and len(texts.difference(labels)) == 1:  # That one is the goal.
            return column
    return None


def _holds_names(grid: Grid, rows: list[int], column: int) -> bool:
    """Whether a column has distinct texts that are no timestamps. The last rows may have none."""
    count = int(grid.textual[rows, column].sum())
    is_filled = count >= max(len(rows) - _MOST_STATISTICS, len(rows) / 2)
    if not (is_filled and grid.textual[rows[:count], column].all()):
        return False
    names = set(grid.texts(rows[:count], column))
    return len(names) == count and not any(map(_CLOCK.search, names))


def _rows_of_people(grid: Grid, lines: range, others: list[int], member: int | None) -> list[int]:
    """The rows but for those called "Mean" or the like, and any nameless ones that follow those."""
    leftmost = (grid.kinds[lines] > 0).argmax(axis=1)
    statistics, extremes = set(), set()
    # Only the cells that name the row count: elsewhere, "Average" is somebody's answer.
    for column in set(others) & {*leftmost.tolist(), member}:
        is_name = grid.textual[lines, column] & ((leftmost == column) | (column == member))
        texts = grid.texts(named := list(compress(lines, is_name)), column)
        statistics |= set(compress(named, map(vocabulary.STATISTIC.fullmatch, texts)))
        extremes |= set(compress(named, map(vocabulary.EXTREME.fullmatch, texts)))
    for row in range(min(statistics, default=lines.stop), lines.stop):
        # Max and Min are also people's names.
        if row - 1 in statistics and (row in extremes or not grid.kinds[row, others].any()):
            statistics.add(row)
    return [row for row in lines if row not in statistics]


def _is_statistic(values: Floats, answers: Floats, is_extreme: bool) -> bool:
    """Whether the values sum up the answers, which have a row for each person."""
    with np.errstate(all="ignore"):
        counts, sums = (~np.isnan(answers)).sum(axis=0), np.nansum(answers, axis=0)
        logs = np.nansum(np.log(answers), axis=0)
        variances = np.nansum((answers - sums / counts) ** 2, axis=0) / [counts, counts - 1]
        guesses = [sums, sums / counts, *np.exp([logs, logs / counts]), *variances, *variances**0.5]
        if is_extreme:
            guesses = [np.fmin.reduce(answers), np.fmax.reduce(answers)]
        return any(np.allclose(values, guess, rtol=0.01, atol=0.005) for guess in guesses)


def count_of_people(
    scan: Scan, answers: Floats, names: list[str], line: str, places: Sequence[object], undoing: Any
) -> int:
    """How many lines of answers come before any that only sum them up, whatever those are called.

    A person may happen to give the others' mean, so to drop a line raises a doubt.
    """
    count, questions = len(answers), answers.shape[1]
    for first in range(max(2, count - _MOST_STATISTICS), count):
        before, own = answers[:first], answers[first]
        is_extreme = [bool(vocabulary.EXTREME.fullmatch(name)) for name in names[first:]]
        is_between_steps = questions >= _FEWEST_QUESTIONS and share_on_scale(own) < 1
        is_oddly_named = (is_extreme[0] and first > 2) or (names[0] and not names[first])
        stem, stem_before = (names[at].rstrip("0123456789") for at in (first, first - 1))
        is_like_others = names[first] != stem == stem_before
        is_like_others |= bool(np.isclose(before, own, 0.01).all(axis=1).any())
        if is_like_others or not (is_oddly_named or is_between_steps):
            continue
        are_statistics = list(map(_is_statistic, answers[first:], repeat(before), is_extreme))
        shown = [f"{line} {places[at]} ('{short(names[at])}')" for at in range(first, count)]
        if all(are_statistics):
            message = f"Left out, for only summing up the answers before: {listing(shown)}."
            scan.doubt("people_skipped", message, undoing)
            return first
        if are_statistics[0]:
            message = f"Counted as a person, though it sums up the answers before it: {shown[0]}."
            scan.doubt("people_assumed", f"{message} If it is none, skip it in a recipe.")
            break
    return count


class PairList:
    """A list with a row for each pair. `roles` has the columns `a` and `b`, or `pair`.

    `named` has each row's labels, and any criterion that its question names.
    """

    def __init__(self, scan: Scan, header: int, named: Mapping[int, tuple[str, ...]], roles: Roles):
        self.scan, self.header, self.roles, self._named = scan, header, roles, named
        grid, rows = scan.grid, list(named)
        self._labels = {key_of(x): x for pair in set(named.values()) for x in pair[:2]}
        # An id that repeats is a person's. One that does not is only the row's.
        if "id" in roles and len(set(grid.texts(rows, roles["id"]))) < len(rows):
            roles.setdefault("member", roles["id"])
        settle_roles(scan, roles, rows, self._labels)
        written = grid.texts(rows, roles["member"]) if "member" in roles else [""] * len(rows)
        names = filled_down(written)
        pooled = set(filter(vocabulary.STATISTIC.fullmatch, set(names)))
        everyone = dict(zip(rows, names, strict=True))
        people = {row: name for row, name in everyone.items() if name not in pooled} or everyone
        self.rows, self.people = list(people), list(people.values())
        self.pairs = [(named[row][0], named[row][1]) for row in people]

    def tables(self, answers: Roles, fields: dict[str, Any]) -> list[SheetTable]:
        """One for each set of questions. `answers` has the columns of the value and any side."""
        grid, rows, roles, value = self.scan.grid, self.rows, self.roles, answers["value"]
        read = {x: at for x, at in roles.items() if x in ("member", "weight", "a", "b", "pair")}
        read |= answers
        columns = {*read.values(), *range(value, read.get("last_box", value))}
        keys = [(*pair, person) for pair, person in zip(self.pairs, self.people, strict=True)]
        key, criteria, titles = self._sets(keys, columns)
        questions = [(*x, c, t) for x, c, t in zip(keys, criteria, titles, strict=True)]
        counts = occurrences(self.scan, questions, lambda at: grid.raw(rows[at], value))
        titled = sorted(columns if key is None else {*columns, key})
        key = roles["pair"] if key is None and any(criteria) else key
        block = RowBlock(
            self.scan, self.header, rows, titled, grid.width - 1, read, key, self.people
        )
        sets, tables = block.rows_by(zip(criteria, titles, counts, strict=True)), []
        for (criterion, title, _), lines in sets.items():
            pairs = [(self._named[x][0], self._named[x][1]) for x in lines]
            own = {"layout": "long", **fields}
            if "pair" in roles:
                texts = grid.texts(lines, roles["pair"])
                own["pairs"] = dict(zip(texts, map(list, pairs), strict=True))
            tables.append(block.table(own, pairs, lines, criterion))
            tables[-1].texts = [title] if title else []
        return tables

    def _sets(
        self, keys: list[tuple[str, str, str]], read: set[int]
    ) -> tuple[int | None, list[str], list[str]]:
        """Any column that tells sets of questions apart, and each row's criterion and title."""
        grid, rows, roles = self.scan.grid, self.rows, self.roles
        blanks, column = [""] * len(rows), roles.get("criterion", roles.get("set"))
        if column is not None:
            criteria = self._criteria_in(column)
            if "criterion" in roles or tells_apart(keys, criteria):
                return column, criteria, blanks
        if any(criteria := [self._named[row][2] for row in rows]):
            return None, criteria, blanks
        if tells_apart(keys, titles := headings_of(grid, rows)):
            return None, blanks, titles
        free = sorted(set(range(min(grid.width, WIDEST))) - {*roles.values(), *read})
        for at in free if len(set(keys)) < len(keys) else ():
            texts = grid.texts(rows, at)
            # Each text goes with several pairs, and with each only once.
            is_once = len(set(zip(keys, texts, strict=True))) == len(keys) >= 2 * len(set(texts))
            if is_once and grid.textual[rows, at].all():
                return at, blanks, texts
        return None, blanks, blanks

    def _criteria_in(self, column: int) -> list[str]:
        """Each row's criterion. A blank repeats the one above, unless its row weighs criteria."""
        texts, spelt = self.scan.grid.texts(self.rows, column), dict(self._labels)
        names = {x: spelt.setdefault(key_of(x), x) for x in dict.fromkeys(texts) if x}
        named = set(names.values())
        names |= {x: "" for x in names if value_of(x).kind == Kind.BLANK and not x.isalpha()}
        criterion, criteria, own = "", [], set[str]()
        for row, text, pair in zip(self.rows, texts, self.pairs, strict=True):
            if text:
                criterion, own = names[text], set()
            elif named.issuperset(pair) and own.isdisjoint(pair):
                criterion = ""
            elif criterion:
                self.scan.note("names_filled", (row, column))
            own.update(pair)
            criteria.append(criterion)
        return criteria
