"""Lists with a row for each pair, which are surveys if they have a column of people."""

import re
from itertools import pairwise

import numpy as np

from pairwise_core.base import Notice, quoted
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import (
    HEADER_ROWS,
    SUMMARY_ROW,
    roles_in,
)
from pairwise_core.files._tables.lists.pair_columns import pair_columns
from pairwise_core.files._tables.lists.questions import find_questions
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import proposal_of
from pairwise_core.files._tables.lists.rows import (
    WIDEST,
    attributed,
    sides_overlooked,
    with_side_column,
)
from pairwise_core.files._tables.lists.sides import asks_which
from pairwise_core.files._tables.lists.statistics import people_among
from pairwise_core.files._tables.lists.topics import named_pairs
from pairwise_core.files._tables.lists.wording import Scale, said_in
from pairwise_core.files._tables.scale import share_of_answers_on_scale
from pairwise_core.files._tables.tables import Proposal, Spellings

_ABOUT_ANSWERS = re.compile(r"recipro|invers|confiden|certaint|duration", re.IGNORECASE)


def read_pairs(answers: Answers) -> Proposal | None:
    """The two alternatives have a column each."""
    grid = answers.grid
    found = pair_columns(grid)
    if found is None:
        return None
    first, roles = found
    a, b = roles["a"], roles["b"]
    titles = [grid.text(first - 1, side) for side in (a, b)] if first else []
    value = roles.get("value", b)
    _check_alone(grid, first - 1, titles, max(a, b, value))

    def texts(row: int) -> list[str]:
        return [grid.text(row, column) for column in (a, b, value)]

    rows = [
        row
        for row in range(first, grid.height)
        if grid.kinds[row, b]
        or (grid.kinds[row, value] and not SUMMARY_ROW.fullmatch(grid.text(row, a)))
        # The header may come again above each set of pairs.
        if not (grid.textual[row, value] and texts(row) == texts(first - 1))
    ]
    if "value" not in roles and not grid.textual[np.ix_(rows, [a, b])].all():
        return None
    spellings = Spellings(answers)
    firsts = _rows_of_firsts(answers, rows, a, b)
    pairs = {row: (spellings.at((firsts[row], a)), spellings.at((row, b)), "") for row in rows}
    return _answered(answers, pairs, first - 1, roles, titles, sure="value" in roles)


def _rows_of_firsts(answers: Answers, rows: list[int], a: int, b: int) -> dict[int, int]:
    """The first label may stand once for all its partners, as in merged cells. Then it always
    does: among labels that repeat, a blank is a slip."""
    grid = answers.grid
    written = [grid.text(row, a) for row in rows]
    if not written or not written[0] or any(x and x == y for x, y in pairwise(written)):
        return {row: row for row in rows}
    firsts, first = {}, rows[0]
    for row, text in zip(rows, written, strict=True):
        if text or grid.text(row, b) == grid.text(first, a):
            first = row
        else:
            answers.note("names_filled", (row, a))
        firsts[row] = first
    return firsts


def _check_alone(grid: Grid, header: int, titles: list[str], last: int) -> None:
    """Of lists side by side, only the first would be read."""
    later = {grid.text(header, at): at for at in reversed(range(last + 1, min(grid.width, WIDEST)))}
    if titles and all(titles) and later.keys() >= set(titles):
        message = "a second list starts here. Put the lists below each other, each under its title."
        raise grid.error("ambiguous_table", header, later[titles[0]], message)


def read_questions(answers: Answers) -> Proposal | None:
    """One column holds `A vs B`. The answers are in one other, or in one for each person."""
    grid = answers.grid
    for column in range(min(grid.width - 1, WIDEST)):
        rows = np.flatnonzero(grid.textual[:, column]).tolist()
        if len(rows) < 2 or not find_questions(grid.text(r, column) for r in rows[:HEADER_ROWS]):
            continue
        found = find_questions(grid.text(row, column) for row in rows)
        asked = {(r, column): found[text] for r in rows if (text := grid.text(r, column)) in found}
        if len(asked) < 2:
            continue
        header = _header_above(grid, min(asked)[0])
        roles = roles_in(grid, header) if header >= 0 else {}
        roles = {role: at for role, at in roles.items() if at != column}
        roles["a"] = roles["b"] = column
        named = named_pairs(asked, Spellings(answers), answers)
        pairs = {row: pair for (row, _), pair in named.items()}
        sure = all(question.is_sure for question in asked.values())
        if proposal := _answered(answers, pairs, header, roles, [], sure):
            return proposal
        answers.forget()
    return None


def _header_above(grid: Grid, row: int) -> int:
    """The heading of the first set of questions may lie between."""
    is_heading = row > 1 and np.count_nonzero(grid.kinds[row - 1]) == 1
    return row - 2 if is_heading and grid.textual[row - 2].sum() > 1 else row - 1


def _answer_columns(
    grid: Grid, pairs: dict[int, tuple[str, str, str]], header: int, roles: dict[str, int]
) -> list[int]:
    """Those after the labels that hold numbers, or failing those, answers in words."""
    rows, taken = list(pairs), {roles.get(role) for role in ("a", "b", "person", "weight", "id")}
    later = [at for at in range(min(roles["a"], roles["b"]) + 1, grid.width) if at not in taken]
    numeric = [at for at in later if grid.numeric[rows, at].any()]
    is_between = numeric and numeric[-1] < roles["b"] and asks_which(grid.text(header, numeric[-1]))
    if len(numeric) == 2 and asks_which(grid.text(header, numeric[0])) and not is_between:
        return numeric[1:]

    def is_worded(column: int) -> bool:
        cells = [row for row in rows[:HEADER_ROWS] if grid.textual[row, column]]
        said = [said_in(grid.text(row, column), *pairs[row][:2], Scale()) for row in cells]
        return 2 * sum(bool(each and (each.strength or 1) != 1) for each in said) >= len(said) > 0

    return numeric or list(filter(is_worded, later[:WIDEST]))


def _is_no_person(title: str) -> bool:
    return bool(SUMMARY_ROW.fullmatch(title) or _ABOUT_ANSWERS.search(title))


def _answered(
    answers: Answers,
    pairs: dict[int, tuple[str, str, str]],
    header: int,
    roles: dict[str, int],
    titles: list[str],
    sure: bool,
) -> Proposal | None:
    """`pairs` has each row's labels and criterion. Unless `sure`, the answers must bear it out."""
    grid = answers.grid
    columns = [roles["value"]] if "value" in roles else _answer_columns(grid, pairs, header, roles)
    if len(columns) > 1:
        columns = [at for at in columns if not _is_no_person(grid.text(header, at))]
        columns = [columns[at] for at in people_among(grid.numbers[np.ix_(list(pairs), columns)].T)]
    if "person" in roles:
        people = {row: grid.text(row, roles["person"]) for row in pairs}
        pooled = {row for row, name in people.items() if SUMMARY_ROW.fullmatch(name)}
        pairs = {row: pair for row, pair in pairs.items() if row not in pooled} or pairs
    numbers = grid.numbers[np.ix_(list(pairs), columns)]
    if not (pairs and columns) or not (
        sure or np.isnan(numbers).all() or share_of_answers_on_scale(numbers) > 0.8
    ):
        return None
    if _are_opposed(grid, list(pairs), roles, columns):
        return _opposed(answers, pairs, header, roles, columns)
    if len(columns) > 1:
        return _by_column(answers, pairs, header, roles, columns)
    roles["value"] = columns[0]
    is_repeated = len(set(pairs.values())) < len(pairs)
    if roles["a"] == roles["b"] and is_repeated and 0 not in roles.values():
        labels = {label for pair in pairs.values() for label in pair}
        weighed = any(grid.text(row, 0) in labels - {""} for row in pairs)
        if grid.kinds[min(pairs), 0]:
            roles.setdefault("criterion" if weighed else "person", 0)
    replies = [Reply(a, b, (row, columns[0]), criterion=c) for row, (a, b, c) in pairs.items()]
    replies, weights = attributed(answers, replies, header, roles)
    replies = with_side_column(answers, replies, header, roles, titles)
    notices = sides_overlooked(answers, replies, header)
    return proposal_of(answers, replies, "person" in roles, weights, notices, titles)


def _are_opposed(grid: Grid, rows: list[int], roles: dict[str, int], columns: list[int]) -> bool:
    """Whether each side has a column of strengths beside it, and only one is ever above 1."""
    if len(columns) != 2 or not roles["a"] < columns[0] < columns[1] < roles["b"]:
        return False
    numbers = grid.numbers[np.ix_(rows, columns)]
    return not ((numbers > 1).all(axis=1).any() or ((numbers < 1) & (numbers != 0)).any())


def _opposed(
    answers: Answers,
    pairs: dict[int, tuple[str, str, str]],
    header: int,
    roles: dict[str, int],
    columns: list[int],
) -> Proposal:
    left, right = columns
    replies = [Reply(a, b, (row, left), against=(row, right)) for row, (a, b, _) in pairs.items()]
    replies, weights = attributed(answers, replies, header, roles | {"value": left, "other": right})
    message = "Each of the two columns of numbers was taken to favour the label next to it."
    notices = [Notice("columns_assumed", message)]
    return proposal_of(answers, replies, any(weights), weights, notices)


def _by_column(
    answers: Answers,
    pairs: dict[int, tuple[str, str, str]],
    header: int,
    roles: dict[str, int],
    columns: list[int],
) -> Proposal:
    """Each column of answers is a person's, or a criterion's if the people have a column."""
    grid = answers.grid
    names = {at: grid.text(header, at) or grid.address(min(pairs), at) for at in columns}
    replies = [Reply(a, b, (row, columns[0]), criterion=c) for row, (a, b, c) in pairs.items()]
    replies, weights = attributed(answers, replies, header, roles)
    answers.used[header, columns] = True
    field = "criterion" if "person" in roles else "person"
    spread = [
        reply._replace(place=(reply.place[0], at), **{field: name})  # type: ignore[arg-type]
        for at, name in names.items()
        for reply in replies
    ]
    message = f"Each of the columns {quoted(list(names.values()))} was taken as one {field}."
    notices = [] if roles["a"] == roles["b"] else [Notice("columns_assumed", message)]
    return proposal_of(answers, spread, True, weights, notices)
