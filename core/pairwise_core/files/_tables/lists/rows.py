"""What a list says beside each pair: who answered, under which criterion, and for which side."""

import re
from collections.abc import Sequence

import numpy as np

from pairwise_core.base import Notice, quoted
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import headings_of, member_weight
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.sides import asks_for_loser, asks_which, side_in, sides_named
from pairwise_core.files._tables.lists.topics import tells_apart
from pairwise_core.files._tables.lists.wording import Scale
from pairwise_core.files._tables.tables import Spellings
from pairwise_core.files.formats.values import Kind, key_of

WIDEST = 50
_DESCRIBES = re.compile("group|team|class|cohort|type|version|form|block|condition|round|grade")


def attributed(
    answers: Answers, replies: list[Reply], header: int, roles: dict[str, int]
) -> tuple[list[Reply], dict[str, float]]:
    """The replies with their people and criteria, and each person's weight."""
    grid, rows = answers.grid, [reply.place[0] for reply in replies]
    # An id that repeats is a person's. One that does not is only the row's.
    serial = roles.pop("id", None)
    if serial is not None and len({grid.text(row, serial) for row in rows}) < len(set(rows)):
        roles.setdefault("person", serial)
    if "person" in roles:
        names = _filled(answers, rows, roles["person"], Spellings(answers, shared=False))
        replies = [x._replace(person=name) for x, name in zip(replies, names, strict=True)]
    pairs = [(x.a, x.b, x.person) for x in replies]
    column = roles.pop("criterion", None)
    if column is None and (column := roles.pop("set", None)) is not None:
        column = column if tells_apart(pairs, _criteria(answers, replies, column, False)) else None
    roles.pop("set", None)
    if column is not None:
        roles["criterion"] = column
        criteria = _criteria(answers, replies, column)
        replies = [x._replace(criterion=c) for x, c in zip(replies, criteria, strict=True)]
    elif not any(reply.criterion for reply in replies):
        replies = _titled(answers, replies, roles)
    columns = list(roles.values())
    headed = header >= 0 and grid.textual[header, columns].all()
    answers.used[np.ix_([header] * int(headed) + rows, columns)] = True
    first_rows = {x.person: x.place[0] for x in reversed(replies)}
    return replies, {name: member_weight(grid, row, roles) for name, row in first_rows.items()}


def _filled(answers: Answers, rows: Sequence[int], column: int, people: Spellings) -> list[str]:
    name, names = "", []
    for row in rows:
        if answers.grid.kinds[row, column] or not name:
            name = people.at((row, column))
        else:
            answers.note("names_filled", (row, column))
        names.append(name)
    return names


def _criteria(
    answers: Answers, replies: Sequence[Reply], column: int, noting: bool = True
) -> list[str]:
    """A blank repeats the name above, unless its row weighs the criteria themselves."""
    grid = answers.grid
    texts = [grid.text(x.place[0], column) for x in replies]
    spelt = {key_of(label): label for label in {label for x in replies for label in x[:2]}}
    names = {text: spelt.setdefault(key_of(text), text) for text in dict.fromkeys(texts) if text}
    named = set(names.values())
    criterion, criteria = "", []
    own: set[str] = set()
    for text, reply in zip(texts, replies, strict=True):
        if text:
            is_mark = grid.kinds[reply.place[0], column] == Kind.BLANK and not text.isalpha()
            criterion, own = "" if is_mark else names[text], set(reply[:2])
        elif named.issuperset(reply[:2]) and own.isdisjoint(reply[:2]):
            criterion = ""
        elif criterion and noting:
            answers.note("names_filled", (reply.place[0], column))
        own.update(reply[:2])
        criteria.append(criterion)
    return criteria


def _titled(answers: Answers, replies: list[Reply], roles: dict[str, int]) -> list[Reply]:
    """Tell sets of questions apart by their headings, or by a column of unknown meaning."""
    grid, rows = answers.grid, [reply.place[0] for reply in replies]
    pairs = [(x.a, x.b, x.person) for x in replies]
    titles = headings_of(grid, rows)
    if not tells_apart(pairs, titles):
        if len(set(pairs)) == len(pairs):
            return replies
        free = sorted(set(range(min(grid.width, WIDEST))) - set(roles.values()))
        columns = (
            [grid.text(row, at) for row in rows] for at in free if grid.textual[rows, at].all()
        )
        titles = next((x for x in columns if _groups(pairs, x)), [""] * len(rows))
    return [x._replace(title=title) for x, title in zip(replies, titles, strict=True)]


def _groups(pairs: Sequence[tuple[str, ...]], texts: Sequence[str]) -> bool:
    """Whether each text goes with several pairs, and with each only once."""
    return len(set(zip(pairs, texts, strict=True))) == len(pairs) >= 2 * len(set(texts))


def with_side_column(
    answers: Answers, replies: list[Reply], header: int, roles: dict[str, int], titles: list[str]
) -> list[Reply]:
    """`titles` head the two columns of labels."""
    grid = answers.grid
    for column in sorted(set(range(min(grid.width, WIDEST))) - set(roles.values())):
        title = grid.text(header, column)
        if _describes_people(answers.grid, replies, column, title, titles):
            continue
        if asks_which(title) or _looks_like_sides(answers, replies, column, title, titles):
            answers.used[header, column] = True
            loses = asks_for_loser(title)
            return [x._replace(side=(x.place[0], column), side_loses=loses) for x in replies]
    return replies


def sides_overlooked(answers: Answers, replies: list[Reply], header: int) -> list[Notice]:
    """If every answer favours the first, a skipped column of two or three values may say which."""
    grid, rows = answers.grid, [reply.place[0] for reply in replies]
    if any(x.side or not grid.numeric[x.place] or grid.numbers[x.place] < 1 for x in replies):
        return []
    skipped = ~answers.used[rows, : min(grid.width, WIDEST)].any(axis=0)
    for column in np.flatnonzero(skipped).tolist():
        said = {(x.person, grid.text(x.place[0], column)) for x in replies}
        values = {text for _, text in said}
        if len(said) > len({x.person for x in replies}) and len(values) <= min(3, len(rows) - 1):
            message = (
                f"No answer favours the second of its pair, and the column at "
                f"{grid.address(max(header, 0), column)}, with {quoted(sorted(values))}, was "
                "skipped. If it says which side is favoured, the result is wrong: head it "
                "'Preferred', and write A or B in it."
            )
            return [Notice("answers_one_sided", message)]
    return []


def _describes_people(
    grid: Grid, replies: list[Reply], column: int, title: str, titles: list[str]
) -> bool:
    """Whether the column is the same in all of a person's rows, and not clearly one of sides."""
    people = {x.person for x in replies}
    if len(people) < 2 or len(replies) < 2 * len(people):
        return False
    said: dict[str, object] = {}
    if any(said.setdefault(x.person, raw := grid.raw(x.place[0], column)) != raw for x in replies):
        return False
    unequal = (x for x in replies if grid.numbers[x.place] > 1)
    sides = (side_in(grid.text(x.place[0], column), x.a, x.b, Scale(), titles) for x in unequal)
    return not asks_which(title) or bool(_DESCRIBES.search(key_of(title))) or None in sides


def _looks_like_sides(
    answers: Answers, replies: list[Reply], column: int, title: str, titles: list[str]
) -> bool:
    """Letters such as A and B may just as well be the respondents' groups."""
    grid = answers.grid
    cells = [(x.a, x.b, (x.place[0], column)) for x in replies if grid.numbers[x.place] != 1]
    if not sides_named(grid, cells, titles):
        return False
    if any(len(text := grid.text(*at)) > 1 and text in (a, b) for a, b, at in cells):
        return True
    has_fractions = any(grid.numbers[x.place] < 1 for x in replies)
    if _DESCRIBES.search(key_of(title)) or has_fractions:
        return False
    answers.note("side_assumed", cells[0][2])
    return True
