"""Surveys with a row for each person, under columns such as `A vs B` or `a_b`."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import combinations, compress, islice, pairwise, repeat

import numpy as np

from pairwise_core.base import Notice, quoted
from pairwise_core.files.apply.book import range_of
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import are_rising, linked_groups, share_on_scale
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys import phrases, questions
from pairwise_core.files.detect.surveys.phrases import EQUAL, NO_ANSWER, said_in, side_in, steps_in
from pairwise_core.files.detect.surveys.questions import Asked
from pairwise_core.files.detect.surveys.rows import (
    HEADER_ROWS,
    headings_of,
    occurrences,
    respondents,
    roles_in,
    texts_in,
    titled_parts,
)
from pairwise_core.files.detect.surveys.scales import AnswerColumn, describe_answers, doubt_worse
from pairwise_core.files.formats.values import text_of
from pairwise_core.files.recipe import QuestionRecipe

_HEADERS, _NUMBERS_IN_TITLES, _SAMPLE = 4, 10, 50
_SIDE_CODES = (0, 1, 2, 3)

_Header = dict[int, Asked]
"""Questions by their columns."""
_Couples = dict[int, tuple[int, int | None]]
"""For the column of each distinct question, that of its values and any of its sides."""
_Survey = tuple[list[SheetTable], list[str], list[AnswerColumn]]
"""The tables under one header, the names of their people, and their columns of answers."""


def find_wide(scan: Scan, fewest_questions: int) -> list[SheetTable]:
    """Find a survey, or several that stand one below another."""
    grid = scan.grid
    header, asked = _header_of(grid, fewest_questions)
    headers = _headers_like(grid, header, asked) if asked else {}
    fewest, ends = fewest_questions if len(headers) == 1 else 1, pairwise([*headers, grid.height])
    surveys = {row: x for row, end in ends if (x := _survey(scan, row, end, headers[row], fewest))}
    names = [name for _, own, _ in surveys.values() for name in own]
    # A survey's heading names its criterion, unless each survey has people of its own.
    are_others = all(names) and len(set(names)) == len(names)
    headings = headings_of(grid, list(surveys)) if len(surveys) > 1 else []
    for (tables, _, _), heading in zip(surveys.values(), headings, strict=False):
        for table in tables if heading else ():
            table.texts = [heading] if are_others else []
            table.criterion = table.criterion or ("" if are_others else heading)
    tables = [table for own, _, _ in surveys.values() for table in own]
    columns = [column for _, _, own in surveys.values() for column in own]
    return tables and describe_answers(scan, tables, columns)


def _header_of(grid: Grid, fewest_questions: int) -> tuple[int, _Header]:
    """The row with the most "vs", or else the first whose texts are pairs in some other way."""
    rows = [texts_in(grid, row) for row in range(min(grid.height - 1, HEADER_ROWS))]
    if not rows:
        return 0, {}
    counts = [sum(bool(questions.split_question(x)) for x in texts.values()) for texts in rows]
    best = max(range(len(rows)), key=lambda row: (counts[row], row))
    # A lone "vs" amid data is somebody's comment, or the title of a figure.
    full_rows = (np.count_nonzero(grid.kinds[:best], axis=1) > 2).sum()
    is_amid_data = full_rows > _HEADERS or grid.numeric[:best].sum() > _NUMBERS_IN_TITLES
    candidates = []
    if counts[best] >= max(fewest_questions, 2 if is_amid_data else 1):
        candidates = [best]
    elif fewest_questions > 1:  # A single question needs its "vs".
        fewest = max(3, max(map(len, rows)) // 2)
        candidates = [row for row, texts in enumerate(rows) if len(texts) >= fewest][:_HEADERS]
    for row in candidates:
        if len(asked := _asked_in(grid, row)) >= fewest_questions:
            return row, asked
    return _two_row_header(grid, rows) or _pairs_in_answers(grid, rows)


def _asked_in(grid: Grid, row: int) -> _Header:
    """The questions in a row. Of texts with several lines, the one that the answers bear out."""
    ways = [texts_in(grid, row)]
    lines = {at: str(grid.raw(row, at)).strip().split("\n") for at in ways[0]}
    if any(len(own) > 1 for own in lines.values()):
        ways += [{at: text_of(own[end]) for at, own in lines.items()} for end in (0, -1)]
    found = [(texts, questions.find_questions(texts.values())) for texts in ways]
    headers = [{at: own[x] for at, x in texts.items() if x in own} for texts, own in found if own]
    rows = range(row + 1, min(row + _SAMPLE, grid.height) if ways[1:] else 0)

    def merit(header: _Header) -> tuple[int, int]:
        said = (said_in(x, *own[:2]) for at, own in header.items() for x in grid.texts(rows, at))
        named = sum(bool(each and each.side is not None) for each in said)
        return named, len(header) - len({label for each in header.values() for label in each[:2]})

    return max(headers, key=merit, default={})


def _two_row_header(grid: Grid, rows: list[dict[int, str]]) -> tuple[int, _Header] | None:
    """Find the first of each pair above the second, perhaps once over all its partners."""
    for row in range(1, len(rows)):
        first, asked = "", {}
        for column, second in rows[row].items():
            if grid.numeric[row + 1, column] and (first := rows[row - 1].get(column, first)):
                asked[column] = Asked(first, second, is_sure=False)
        pairs = {frozenset(each[:2]) for each in asked.values() if each.a != each.b}
        size = len(set().union(*pairs))
        if size > 2 and len(asked) == len(pairs) == size * (size - 1) // 2:
            return row, asked
    return None


def _pairs_in_answers(grid: Grid, rows: list[dict[int, str]]) -> tuple[int, _Header]:
    """Find columns that each hold just their two labels, beside columns of strengths."""
    header = max(range(len(rows[:_HEADERS])), key=lambda row: len(rows[row]))
    if len(rows) > header + 2 and grid.text(header + 2, 0).startswith(vocabulary.IMPORT_ID):
        header += 2
    answers, held = range(header + 1, grid.height), {}
    has_words, has_numbers = grid.textual[answers].any(axis=0), grid.numeric[answers].any(axis=0)
    for at in (at for at in rows[header] if len(rows[header]) >= 6 and has_words[at]):
        texts = dict.fromkeys(compress(grid.texts(answers, at), grid.textual[answers, at]))
        held[at] = [x for x in islice(texts, 4) if said_in(x) not in (NO_ANSWER, EQUAL)]
    # A text that stands among strengths is no label.
    graded = {x for own in held.values() if steps_in("|".join(own).lower(), 2)[0] for x in own}
    named = {}
    for at in (at for at, own in held.items() if 0 < len(own) < 3 and graded.isdisjoint(own)):
        beside = [x for x in (at + 1, at - 1) if has_words[x] or has_numbers[x]]
        if any(phrases.holds_strengths(grid, answers[:_SAMPLE], x) for x in beside):
            named[at] = held[at]
    groups = [x for x in linked_groups([x for x in named.values() if len(x) == 2]) if len(x) > 2]
    labels = [label for group in groups for label in group]
    asked = {at: sorted(x, key=labels.index) for at, x in named.items() if set(x) <= set(labels)}
    missing = [x for group in groups for x in combinations(group, 2) if [*x] not in asked.values()]
    for at, own in asked.items():
        if len(own) == 1:  # All chose the same one.
            if len(possible := [pair for pair in missing if own[0] in pair]) != 1:
                advice = "Name the pair in the header, as 'A vs B', or in a recipe."
                message = f"everybody chose '{own[0]}' here, so nothing says over what. {advice}"
                raise grid.error("coded_questions", header, at, message)
            own[:] = possible[0]
    found = {at: Asked(a, b, is_sure=False) for at, (a, b) in asked.items()}
    return header, found if len(set(found.values())) > 2 else {}


def _headers_like(grid: Grid, header: int, asked: _Header) -> dict[int, _Header]:
    """Every header on the sheet by its row, given one."""
    column = min(asked)
    heads_numbers = grid.textual[:-1, column] & grid.numeric[1:, column:].any(axis=1)
    rows = np.flatnonzero(heads_numbers & ~grid.numeric[:-1].any(axis=1)).tolist()
    if header not in rows:
        return {header: asked}
    if asked[column].is_sure:
        rows = [x for x in rows if x == header or questions.split_question(grid.text(x, column))]
    found = {row: asked if row == header else _asked_in(grid, row) for row in rows}
    return {row: own for row, own in found.items() if column in own}


def _survey(scan: Scan, header: int, end: int, asked: _Header, fewest: int) -> _Survey | None:
    """Read the survey between a header and the row `end`."""
    grid, first = scan.grid, _first_answers(scan.grid, header, asked)
    end = _next_table(scan, range(first, end), asked)
    # The next survey's heading is no respondent.
    while first < end - 1 < grid.height - 1 and not grid.kinds[end - 1, list(asked)].any():
        end -= 1
    sample = range(first, min(first + _SAMPLE, end))
    asked = _answered(scan, sample, asked)
    if len(asked) < fewest or _heads_a_matrix(grid, first, asked):
        return None
    _check_one_column_each(grid, header, range(first, end), asked)
    couples = _Form(scan, header, sample, asked).couples()
    columns = sorted({at for both in couples.values() for at in both if at is not None})
    titled = _under_titles(grid, header, {at: asked[at] for at in couples})
    keys = [*questions.named_pairs({(header, at): x for at, x in titled.items()}, scan).values()]
    labels = {label for key in keys for label in key[:2]}
    if not (people := respondents(scan, header, range(first, end), columns, labels)):
        return None
    rows, values = people.rows, [value for value, _ in couples.values()]
    counts = occurrences(scan, keys, lambda at: tuple(grid.texts(rows, values[at])))
    sets: dict[tuple[str, int], dict[int, QuestionRecipe]] = defaultdict(dict)
    answers, inverted = [], []
    for (a, b, criterion), count, (value, side) in zip(keys, counts, couples.values(), strict=True):
        answers.append(AnswerColumn(value, rows, [(a, b)] * len(rows), side))
        at = value if side is None else side
        question = sets[criterion, count][at] = {"column": grid.letter(value), "a": a, "b": b}
        if side is not None:
            question["side"] = grid.letter(side)
        if phrases.asks_for_worse(grid.text(header, at), (a, b), grid.texts(sample, at)):
            question["less_is_better"] = True
            inverted.append(at)
    if inverted:
        doubt_worse(scan, (header, inverted[0]), {"questions": {"less_is_better": None}})
    tables = []
    for (criterion, _), asking in sets.items():
        for name, lines in people.rows_by_criterion().items():
            # Where a column names the criterion, its rows leave the other questions blank.
            own = {x: asking[x] for x in asking if not name or grid.kinds[lines, x].any()}
            if pairs := [(each["a"], each["b"]) for each in own.values()]:
                fields = {"layout": "wide", "questions": list(own.values())}
                tables.append(people.table(fields, pairs, lines, criterion or name))
                corners = (rows[0], min(asking)), (rows[-1], max(asking))
                tables[-1].range = range_of(grid.position(*corner) for corner in corners)
    unread = [text for at, text in texts_in(grid, header).items() if at not in columns]
    if scores := list(filter(vocabulary.RESPECT.search, unread)):
        message = f"Columns that name a criterion but no pair were left out: {quoted(scores)}."
        scan.notices.append(Notice("scores_skipped", message))
    return tables, people.names, answers


def _check_one_column_each(grid: Grid, header: int, rows: range, asked: _Header) -> None:
    """Refuse a survey with three columns for each question, of which one would be read."""
    spread = range(min(asked), min(min(asked) + 3 * len(asked), grid.width))
    # "Cost vs Low" ends in a label, and "Cost vs Size (low)" does not.
    parts = {
        part
        for at, part in titled_parts(grid, header).items()
        if at in asked
        and questions.split_question(re.sub(r"[\W_]*[a-zA-Z]+\W*$", "", grid.text(header, at)))
    }
    has_ends = len(parts) == 3
    has_room = len(spread) == 3 * len(asked) == 3 * np.count_nonzero(grid.kinds[header, spread])
    if has_ends or (has_room and are_rising(grid.numbers[np.ix_(rows, spread)].reshape(-1, 3))):
        message = (
            "each question has three columns, for a low, a middle and a high. Write each triple "
            "in one cell, as (2, 3, 4), or give a list with a row for each answer."
        )
        raise grid.error("fuzzy_numbers", header, min(asked), message)


def _next_table(scan: Scan, rows: range, asked: _Header) -> int:
    """The row where another table starts: after a gap, with titles above numbers. Or the end."""
    grid, start = scan.grid, None
    for row in rows[1:-1]:
        start = row if grid.gap_above(row) else start
        if start is None or not (titles := [at for at in asked if grid.kinds[row, at]]):
            continue
        are_words = grid.textual[row, titles].all() and grid.numeric[row + 1, titles].any()
        said = (said_in(grid.text(row, at), *asked[at][:2]) for at in titles)
        if are_words and not any(x and (x.strength or x == NO_ANSWER) for x in said):
            message = f"From {grid.address(start, 0)} on, the rows were taken for another table"
            scan.doubt("rows_skipped", f"{message}. If they are people, remove the gap above.")
            return start
        start = None
    return rows.stop


def _is_answer(grid: Grid, row: int, column: int, question: Asked) -> bool:
    """Whether a cell's text answers the question."""
    said = said_in(text := grid.text(row, column), question.a, question.b)
    # A code such as Q3 ends in a number, and is no answer.
    is_said = said is not None and (said.is_plain or not text[-1].isdigit())
    return is_said or side_in(text, question[:2]) is not None


def _first_answers(grid: Grid, header: int, asked: _Header) -> int:
    """The first row below any further headers, which survey tools add."""
    rows = range(header + 1, min(header + _HEADERS + 1, grid.height))
    for row in rows:
        if grid.text(row, min(asked)).startswith(vocabulary.IMPORT_ID):
            return row + 1
    for row in rows:
        below = range(row + 1, min(row + _SAMPLE, grid.height))
        if (
            not grid.textual[row, list(asked)].all()
            or 2 * sum(_is_answer(grid, row, at, x) for at, x in asked.items()) > len(asked)
            # Titles do not come again, as answers in unknown words do.
            or any(grid.text(row, at) in grid.texts(below, at) for at in asked)
        ):
            return row
    return header + 1


def _answered(scan: Scan, rows: range, asked: _Header) -> _Header:
    """The questions whose columns hold answers, as `cost_comment` or `min_max` do not."""
    grid = scan.grid

    def has_answers(at: int) -> bool:
        numbers = grid.numbers[rows, at][np.abs(grid.numbers[rows, at]) > 0]
        worded = [_is_answer(grid, row, at, asked[at]) for row in rows if grid.textual[row, at]]
        fits = (numbers > 0.1) & (numbers <= 20) | (share_on_scale(numbers) >= 0.5)
        return bool(2 * (fits.sum() + sum(worded)) >= len(numbers) + len(worded))

    known = {at: each for at, each in asked.items() if each.is_sure or has_answers(at)}
    if 2 * len(known) > len(asked):
        return known
    # Columns that share a few texts have answers on a scale that is not known.
    texts = [text for at in asked for text in grid.texts(rows, at)]
    are_few = grid.textual[np.ix_(rows, list(asked))].all() and 2 * len(set(texts)) < len(texts)
    return asked if scan.has_scale or are_few else known


def _heads_a_matrix(grid: Grid, first: int, asked: _Header) -> bool:
    """Whether the questions are a matrix's labels: routes may be called "Oslo-Rome" too."""
    square = grid.numbers[first : first + len(asked), list(asked)]
    if any(question.is_sure for question in asked.values()) or len(square) < len(asked):
        return False
    return bool((square.diagonal() == 1).all() and not (abs(square * square.T - 1) > 0.1).any())


def _under_titles(grid: Grid, header: int, asked: _Header) -> _Header:
    """Give the questions the titles in the row above, which stand once or over each column."""
    titles = texts_in(grid, header - 1)
    are_codes = len({titles[at] for at in asked if at in titles}) == len(asked)
    are_firsts = {each.a for each in asked.values()} <= set(titles.values())
    are_firsts &= not any(each.a in grid.text(header, at) for at, each in asked.items())
    if are_codes or are_firsts or any(each.context for each in asked.values()):
        return asked
    title, titled = "", {}
    for column in range(min(asked), max(asked) + 1):
        title = titles.get(column, title)
        if column in asked:
            titled[column] = asked[column]._replace(context=title)
    # Questions of one set that have a title each are only numbered.
    spans = Counter(each.context for each in titled.values())
    for at, following in pairwise(at for at, x in titled.items() if spans[x.context] == 1):
        if len(set(asked[at][:2]) & set(asked[following][:2])) == 1:
            titled[at], titled[following] = asked[at], asked[following]
    return titled


class _Form:
    """A survey's questions by their columns, and a sample of the rows that answer them."""

    def __init__(self, scan: Scan, header: int, rows: range, asked: dict[int, Asked]) -> None:
        self.scan, self.header, self.rows, self.asked = scan, header, rows, asked
        self._with_roles = set(roles_in(scan.grid, header).values())

    def couples(self) -> _Couples:
        """Find the two columns of each question that is answered by a side and a strength."""
        if couples := self._asked_twice():
            return couples
        if found := self._partners("strengths", self._is_side, self._holds_strengths):
            return {at: (found[at], at) if at in found else (at, None) for at in self.asked}
        found = self._partners("sides", self._is_side_of, lambda _: 1)
        return {at: (at, found.get(at)) for at in self.asked}

    def _names_sides(self, column: int, question: Asked, may_be_coded: bool) -> bool | None:
        """Whether a column names phrases. None if its cells are all blank or equal."""
        grid = self.scan.grid
        numbers = grid.numbers[self.rows, column][grid.numeric[self.rows, column]]
        is_coded = may_be_coded and len(numbers) > 0 and bool(np.isin(numbers, _SIDE_CODES).all())
        return is_coded or phrases.sides_named(grid, column, zip(self.rows, repeat(question[:2])))

    def _asks_how_much(self, column: int) -> bool:
        return bool(vocabulary.ASKS_HOW_MUCH.search(self.scan.grid.text(self.header, column)))

    def _holds_strengths(self, column: int) -> int:
        """Count the signs that a column holds strengths: its cells, and its title."""
        return phrases.holds_strengths(self.scan.grid, self.rows, column) + self._asks_how_much(
            column
        )

    def _asked_twice(self) -> _Couples:
        """Couple the columns that name the same pair."""
        twins: dict[tuple[str, str], list[int]] = defaultdict(list)
        for column, question in self.asked.items():
            twins[question.a.casefold(), question.b.casefold()].append(column)
        if any(len(columns) % 2 for columns in twins.values()):
            return {}
        couples = [each[at : at + 2] for each in twins.values() for at in range(0, len(each), 2)]

        def is_side(own: Asked, other: Asked, column: int) -> bool:
            says_so = phrases.asks_which(own.context) or vocabulary.ASKS_HOW_MUCH.search(
                other.context
            )
            may_be_coded = bool(says_so) and not vocabulary.ASKS_HOW_MUCH.search(own.context)
            return bool(self._names_sides(column, own, may_be_coded and own != other))

        ways = [{x[at]: x[1 - at] for x in sorted(couples)} for at in (0, 1)]
        votes = [sum(is_side(self.asked[x], self.asked[way[x]], x) for x in way) for way in ways]
        if votes[0] == votes[1] or (min(votes) and 2 * max(votes) <= len(couples)):
            return {}
        return {side: (value, side) for side, value in ways[votes.index(max(votes))].items()}

    def _partners(
        self, what: str, fits: Callable[[int, int], bool | None], merit: Callable[[int], int]
    ) -> dict[int, int]:
        """Give the questions the columns after them, or those before them, whichever fit better.

        Most must have one: a lone column of A and B may as well be the respondents' groups.
        """
        grid, ways = self.scan.grid, []
        for step in (1, -1) if what == "strengths" else (-1, 1):
            free = [x for x in self.asked if x + step not in self.asked and grid.holds(0, x + step)]
            said = {at: fits(at, at + step) for at in free}
            way = {at: at + step for at in free if said[at] is not False}
            if any(said.values()) and 2 * len(way) > len(self.asked):
                ways.append(way)
        merits = [sum(map(merit, way.values())) for way in ways]
        if len(set(merits)) < len(ways):
            taken, other = (grid.letter(min(way.values())) for way in ways)
            message = (
                f"The {what} could stand before their questions or after them. Column {taken}, and "
                f"not {other}, was taken to go with {grid.letter(min(ways[0]))}, and so on."
            )
            self.scan.doubt("columns_assumed", message)
        return ways[merits.index(max(merits))] if ways else {}

    def _is_side(self, asked: int, column: int) -> bool | None:
        """Whether a question is answered by sides, so that `column` may have its strengths."""
        return self._names_sides(asked, self.asked[asked], self._asks_how_much(column))

    def _is_side_of(self, asked: int, column: int) -> bool | None:
        """Whether the column has a question's phrases. None if no answer to it needs a side."""
        grid, question = self.scan.grid, self.asked[asked]
        if column in self._with_roles:
            return False
        if phrases.asks_which(grid.text(self.header, column)):
            return True
        if (is_named := self._names_sides(column, question, False)) is None:
            return False if (grid.numbers[self.rows, asked] > 1).any() else None
        # With a single question, only the labels themselves tell a side from a group.
        texts = {text.casefold() for text in grid.texts(self.rows, column)}
        names_labels = question.a.casefold() in texts or question.b.casefold() in texts
        return is_named and (len(self.asked) > 1 or names_labels)
