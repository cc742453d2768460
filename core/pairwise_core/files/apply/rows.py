"""The layouts `wide`, with a row for each person, and `long`, with a row for each answer."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, compress
from operator import not_

from pairwise_core.base import MAX_LABEL_LENGTH, PairwiseError, check_items, short
from pairwise_core.files.apply.answers import Answers, ListedAnswers, Pair, Under
from pairwise_core.files.apply.book import Book, Place, column_of, invalid_recipe
from pairwise_core.files.apply.reader import STEPS_PER_ANSWER, STEPS_PER_TRIPLE, TableReader
from pairwise_core.files.formats.triples import Triple, reciprocal
from pairwise_core.files.formats.values import Kind, key_of, value_of
from pairwise_core.files.recipe import QuestionRecipe, TableRecipe

_STEPS_PER_CELL, _STEPS_PER_PERSON = 200, 50_000
_LONGEST_NAME = MAX_LABEL_LENGTH - 50
_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")
_PARTS = ("low", "value", "high")
_NO_MARKS = {"", "0", "false", "-", "–", "☐", "□", "_", "."}


def filled_down(texts: Iterable[str]) -> list[str]:
    """A column's texts, with the one above in place of each blank."""
    above = ""
    return [above := text or above for text in texts]


class Rows:
    """The rows of a table that hold answers, and whose they are."""

    def __init__(self, book: Book, table: TableRecipe) -> None:
        self.book, self.table, self.is_long = book, table, table["layout"] == "long"
        self._area = book.area(table["range"])
        self.cells, self._all, self._columns = self._area.clipped()
        self.reader = TableReader(book, self.cells, table)
        self.roles = {role: self.column(x) for role, x in table.get("columns", {}).items()}
        left_out = {*self._blank(), *self._unwanted()}
        self._kept = [row not in left_out for row in self._all]
        self.numbers = list(compress(self._all, self._kept))
        """Those of the rows on the sheet."""

    def column(self, letter: str) -> int:
        if (column := column_of(letter)) not in self._area.columns:
            raise invalid_recipe(f"The column {letter} lies outside {self.table['range']}.")
        return column

    def _texts(self, column: int, repeats: bool = False) -> list[str]:
        """A column's texts in all the range. If it `repeats`, a blank stands for the text above."""
        self.book.charge(_STEPS_PER_CELL * len(self._all))
        texts = self.cells.texts(column, self._all)
        return filled_down(texts) if repeats and self.is_long else texts

    def _blank(self) -> Sequence[int]:
        """The rows that hold nothing: in a long table, no question and no answer."""
        answering = [self.roles[x] for x in self.roles.keys() & {"b", "pair", "against", *_PARTS}]
        answering += [self.column(each["column"]) for each in self.table.get("questions", ())]
        blank: Sequence[int] = self._all
        for column in answering if self.is_long else self._columns:
            self.book.charge(_STEPS_PER_CELL * len(blank))
            blank = list(compress(blank, map(not_, self.cells.texts(column, blank))))
        return blank

    def _unwanted(self) -> Iterator[int]:
        """The rows that `where` and `skip` leave out."""
        for letter, wanted in self.table.get("where", {}).items():
            keys = set(map(key_of, [wanted] if isinstance(wanted, str) else wanted))
            texts = self._texts(self.column(letter), True)
            others = {x for x in set(texts) if not keys & {key_of(x), key_of(self.reader.name(x))}}
            yield from compress(self._all, map(others.__contains__, texts))
        yield from (row - 1 for row in self.table.get("skip", ()) if isinstance(row, int))
        if keys := {key_of(name) for name in self.table.get("skip", ()) if isinstance(name, str)}:
            naming = [self.roles[role] for role in ("member", "a") if role in self.roles]
            for column in {self._area.columns.start, *naming}:
                texts = self._texts(column, column == self.roles.get("member"))
                skipped = {text for text in set(texts) if key_of(text) in keys}
                yield from compress(self._all, map(skipped.__contains__, texts))

    def texts(self, role: str) -> list[str]:
        """A column's texts in the rows that are read."""
        column = self.roles[role]
        texts = list(compress(self._texts(column), self._kept))
        if all(texts) or role not in ("member", "under", "a"):
            return texts
        filled = list(compress(self._texts(column, True), self._kept))
        for row, text, name in zip(self.numbers, texts, filled, strict=True):
            if name != text:
                self.book.notes.add("names_filled", self.cells, (row, column))
        return filled

    def _firsts(self, role: str) -> tuple[list[str], dict[str, Place]]:
        """A column's names, and the cell in which each first stands. None may be missing."""
        texts, column = self.texts(role), self.roles[role]
        rows = dict(zip(texts[::-1], self.numbers[::-1], strict=True))
        if "" in rows:
            raise self.cells.error("invalid_label", (rows[""], column), "a name is missing here.")
        return texts, {text: (rows[text], column) for text in dict.fromkeys(texts)}

    def pairs(self) -> list[Pair]:
        """Each row's, in a long table. Where its questions give the second label, that is empty."""
        if "pair" in self.roles:
            given = {key_of(text): pair for text, pair in self.table["pairs"].items()}
            (texts, places), known = self._firsts("pair"), {}
            for text, place in places.items():
                if key_of(text) not in given:
                    message = f"'{short(text, 80)}' is not among the recipe's pairs. Add it there."
                    raise self.cells.error("recipe_mismatch", place, message)
                first, second = map(self.reader.label, given[key_of(text)])
                known[text] = first, second
            return [known[text] for text in texts]
        sides = [self._firsts(role) for role in "ab" if role in self.roles]
        # The file's first spelling of a label is the one that is kept.
        firsts = sorted((place, text) for _, places in sides for text, place in places.items())
        labels = {text: self.reader.label(text, place) for place, text in firsts}
        seconds = map(labels.__getitem__, sides[1][0]) if sides[1:] else [""] * len(self.numbers)
        return list(zip(map(labels.__getitem__, sides[0][0]), seconds, strict=True))

    def members(self) -> list[str]:
        """Who gave each row's answers. In a wide table, rows of one name are told apart."""
        if "member" not in self.roles and (self.is_long or "member" in self.table):
            return [self.table.get("member", "")] * len(self.numbers)
        if self.is_long:
            texts, places = self._firsts("member")
            spelt: dict[str, str] = {}
            names = {x: spelt.setdefault(key_of(x), x[:MAX_LABEL_LENGTH]) for x in places}
            return [names[text] for text in texts]
        check_items(len(self.numbers), self.book.meter.limits, "members", "/members")
        texts = self.texts("member") if "member" in self.roles else [""] * len(self.numbers)
        members: dict[str, None] = {}
        for row, text in zip(self.numbers, texts, strict=True):
            name = text[:_LONGEST_NAME] or f"row {row + 1}"
            while name in members:
                self.book.notes.add("names_numbered", self.cells, (row, self.roles["member"]))
                name = f"{name} (row {row + 1})"
            members[name] = None
        return list(members)

    def weight(self, rows: Iterable[int], default: float) -> float:
        """The weight that one member's rows give. Any may leave it blank, but none may differ."""
        places = [(row, self.roles["weight"]) for row in rows] if "weight" in self.roles else []
        found = None
        for place in filter(self.cells.text, places):
            kind, weight, _ = value_of(self.cells.raw(place))
            if kind != Kind.NUMBER or not 1e-12 <= weight <= 1e12:
                raise self.cells.error("invalid_value", place, "a member's weight must be above 0.")
            if found not in (None, weight):
                message = f"this member's weight is {found:g} in a row above. Give each just one."
                raise self.cells.error("invalid_value", place, message)
            found = weight
        return found or default

    def attributes(self, members: list[str]) -> dict[str, list[tuple[str, str]]]:
        """The names and values of what describes each of the rows' `members`."""
        found = defaultdict(list)
        for name, letter in self.table.get("attributes", {}).items():
            self.book.charge(_STEPS_PER_CELL * len(members))
            texts = self.cells.texts(column_of(letter), self.numbers)
            for member, text in dict.fromkeys(zip(members, texts, strict=True)):
                value = self.book.subgroups[name].setdefault(key_of(text), text)
                found[member].append((name, "" if text.startswith(_ERRORS) else value))
        return found


def read_rows(book: Book, table: TableRecipe) -> list[Answers]:
    """The answers of each member under each criterion."""
    rows = Rows(book, table)
    questions = table.get("questions") or [{"column": table["columns"]["value"], "b": ""}]
    book.charge(STEPS_PER_ANSWER * len(rows.numbers) * len(questions))
    sets: dict[Under, list[QuestionRecipe]] = defaultdict(list)
    for question in questions:
        sets[tuple(question.get("under", table.get("under", ())))].append(question)
    members, pairs = rows.members(), rows.pairs() if rows.is_long else []
    criteria = list(map(rows.reader.name, rows.texts("under"))) if "under" in rows.roles else None
    found: list[Answers] = []
    for path, own in sets.items():
        unders: Sequence[Under] = criteria or [path] * len(members)
        found += _answers(rows, own, pairs, list(zip(members, unders, strict=True)))
    attributes = rows.attributes(members)
    for answers in found if attributes else ():
        answers.attributes = attributes[answers.member]
    return found


def _answers(
    rows: Rows, questions: list[QuestionRecipe], listed: list[Pair], owners: list[tuple[str, Under]]
) -> Iterator[Answers]:
    """Read some questions, given each row's pair in a long table, and its member and criterion."""
    numbers, columns = rows.numbers, [rows.column(each["column"]) for each in questions]
    asked = tuple((rows.reader.label(x.get("a", "")), rows.reader.label(x["b"])) for x in questions)
    if rows.is_long:
        pairs = [[(a, b) for a, _ in listed] if b else listed for _, b in asked]
    else:
        pairs = [[pair] * len(owners) for pair in asked]

    @cache
    def cells() -> dict[object, Place]:
        """The cell of each answer, by its owner and its pair."""
        return {
            (owner, pair): (row, column)
            for column, own in zip(columns, pairs, strict=True)
            for row, owner, pair in zip(numbers, owners, own, strict=True)
        }

    def mirror_of(own: list[Pair], at: int) -> Place | None:
        return cells().get((owners[at], own[at][::-1]))

    by_question = zip(questions, pairs, strict=True)
    read = [_values(rows, question, own, partial(mirror_of, own)) for question, own in by_question]
    values, groups = list(zip(*read, strict=True)), defaultdict(list)
    for at, owner in enumerate(owners):
        groups[owner].append(at)
    rows.book.charge(_STEPS_PER_PERSON * len(groups))
    labels, weights = list(dict.fromkeys(chain(*asked))), dict[str, float]()
    # Rows of a matrix have a diagonal, and may leave a triangle blank.
    is_matrix = rows.is_long and "questions" in rows.table
    for (member, under), own in groups.items():
        if rows.is_long or len(own) > 1:
            entries = [
                (each[at], values[at][k], (numbers[at], columns[k]))
                for at in own
                for k, each in enumerate(pairs)
                if not is_matrix or (each[at][0] != each[at][1] and values[at][k] is not None)
            ]
            compared, given, places = zip(*entries, strict=True) if entries else ((), (), ())
            labels, place_of = list(dict.fromkeys(chain(*compared))), places.__getitem__
        else:
            compared, given = asked, values[own[0]]
            place_of = partial(lambda row, k: (row, columns[k]), numbers[own[0]])
        # A member's weight holds under their later criteria too, unless those give another.
        weight = weights.get(member, rows.table.get("weight", 1.0))
        weights[member] = rows.weight(map(numbers.__getitem__, own), weight)
        yield ListedAnswers(
            labels=labels,
            pairs=compared,
            values=given,
            place_of=place_of,
            cells=rows.cells,
            member=member,
            weight=weights[member],
            under=under,
        )


def _values(
    rows: Rows,
    question: QuestionRecipe,
    pairs: list[Pair],
    mirror_of: Callable[[int], Place | None],
) -> list[object]:
    """One question's answer in each row."""
    if "last_box" in rows.roles:
        values = list(_ticked(rows))
    elif "against" in rows.roles:
        values = [_opposed(rows, *each) for each in zip(rows.numbers, pairs, strict=True)]
    elif "low" in rows.roles:
        values = list(_triples(rows, pairs))
    else:
        column = rows.column(question["column"])
        side = rows.column(question["side"]) if "side" in question else rows.roles.get("side")
        values = rows.reader.answers(column, rows.numbers, pairs, mirror_of, side)
    if question.get("less_is_better", rows.table.get("less_is_better")):
        return list(map(reciprocal, values))
    return values


def _triples(rows: Rows, pairs: list[Pair]) -> Iterator[object]:
    """The answer in each row that has columns for its low, middle and high."""
    rows.book.charge(STEPS_PER_TRIPLE * len(pairs))
    for row, pair in zip(rows.numbers, pairs, strict=True):
        places = [(row, rows.roles[role]) for role in _PARTS]
        yield rows.reader.triple(places, pair, side=rows.roles.get("side"))


def _opposed(rows: Rows, row: int, pair: Pair) -> object:
    """The ratio in a row that has a column of strengths for each side."""
    try:
        first = rows.reader.strength((row, rows.roles["value"]), pair)
        second = rows.reader.strength((row, rows.roles["against"]), pair)
    except PairwiseError as error:
        return error.with_traceback(None)
    if isinstance(first, Triple) or isinstance(second, Triple):
        if first and second:
            message = "the other side has an answer too. Keep one."
            return rows.cells.error("invalid_value", (row, rows.roles["against"]), message)
        return first or reciprocal(second)
    return (first or 1.0) / (second or 1.0) if first or second else None


def marked_boxes(texts: Sequence[str]) -> list[int]:
    return [at for at, text in enumerate(texts) if text.lower() not in _NO_MARKS]


def _ticked(rows: Rows) -> Iterator[object]:
    """The ratio of the one box that is marked in each row."""
    boxes = range(rows.roles["value"], rows.roles["last_box"] + 1)
    scale = rows.table.get("scale", rows.book.recipe.get("scale"))
    if not isinstance(scale, list) or len(scale) != len(boxes) or any(x is False for x in scale):
        span = "{value} to {last_box}".format_map(rows.table["columns"])
        raise invalid_recipe(f"The scale must list a ratio for each box, from {span}.")
    rows.book.charge(STEPS_PER_ANSWER * len(boxes) * len(rows.numbers))
    for row in rows.numbers:
        marks = marked_boxes([rows.cells.text((row, column)) for column in boxes])
        if len(marks) > 1:
            message = "this row has several marks. Keep one."
            yield rows.cells.error("invalid_value", (row, boxes[marks[1]]), message)
        else:
            yield rows.reader.wording.number(marks[0] + 1) if marks else None
