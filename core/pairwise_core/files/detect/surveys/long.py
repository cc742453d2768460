"""Lists with a row for each pair, which are surveys if they have a column of people."""

from itertools import pairwise, permutations
from typing import Any

import numpy as np

from pairwise_core.base import check_items, listing, quoted, short
from pairwise_core.files.apply.answers import Pair
from pairwise_core.files.apply.rows import filled_down
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import are_rising, linked_groups, share_on_scale
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys import phrases
from pairwise_core.files.detect.surveys.phrases import said_in, side_in
from pairwise_core.files.detect.surveys.questions import find_questions, named_pairs, split_question
from pairwise_core.files.detect.surveys.rows import (
    HEADER_ROWS,
    SAMPLE,
    WIDEST,
    PairList,
    Roles,
    count_of_people,
    roles_in,
    titled_parts,
)
from pairwise_core.files.detect.surveys.scales import AnswerColumn, describe_answers, doubt_worse
from pairwise_core.files.formats.triples import fuzzy_parts
from pairwise_core.files.formats.values import key_of
from pairwise_core.files.recipe import FIRST, SECOND

_SAMPLE_FOR_SIDES, _MOST_PLAIN_COLUMNS = 2000, 5

_Start = tuple[int, Roles, bool]
"""A list's first row of answers, its columns, and whether it is a list whatever the answers are."""
_ONE_TRIPLE = (
    "each answer needs just one low, one middle and one high column. Intervals and trapezoids are "
    "not read. For several people, give each answer a row, or use a recipe."
)


def find_pairs(scan: Scan) -> list[SheetTable]:
    """Find a list whose two alternatives have a column each."""
    grid, titled = scan.grid, _titled_columns(scan.grid)
    start = titled if titled and titled[2] else _evident_columns(scan) or titled
    if not (start := start or _numbered_pairs(scan)):
        return []
    first, roles, is_sure = start
    a, b = roles["a"], roles["b"]
    columns, lines = (a, b, roles.get("value", b)), range(first, grid.height)
    titles = [grid.text(first - 1, at) for at in columns]
    later = [grid.text(first - 1, at) for at in range(max(columns) + 1, min(grid.width, WIDEST))]
    if all(title and title in later for title in titles[:2]):
        message = "a second list starts here. Put the lists below each other, each under its title."
        column = max(columns) + 1 + later.index(titles[0])
        raise grid.error("ambiguous_table", first - 1, column, message)
    cells = zip(lines, *(grid.texts(lines, at) for at in columns), strict=True)
    rows = {
        row: (x, y)
        for row, x, y, answer in cells
        if y or (answer and not vocabulary.STATISTIC.fullmatch(x))
        if [x, y, answer] != titles  # The header may come again above each set of pairs.
    }
    if not rows or not ("value" in roles or grid.textual[np.ix_([*rows], [a, b])].all()):
        return []
    # The first label may stand once for all its partners, as in merged cells. Then it always does:
    # among labels that repeat, a blank is a slip.
    is_merged = not any(x and x == y for (x, _), (y, _) in pairwise(rows.values()))
    named, above, filled = {}, "", filled_down(grid.texts(lines, a))
    for row, (x, y) in rows.items():
        above = x or (above if is_merged and y != above == filled[row - first] else "")
        named[row] = scan.label(above, (row, a)), scan.label(y, (row, b)), ""
    return _answered(PairList(scan, first - 1, named, roles), titles[:2] if first else [], is_sure)


def _titled_columns(grid: Grid) -> _Start | None:
    """Find the two columns of labels by their titles."""
    unsure = None
    for row in range(min(grid.height - 1, HEADER_ROWS)):
        if (roles := roles_in(grid, row)).keys() >= {"a", "b"}:
            both = np.ix_([row + 1, row + 2], [roles["a"], roles["b"]])
            # "A", "B" and "Value" could as well be alternatives, heading a matrix's columns.
            (first, above), (below, second) = grid.numbers[both].tolist()
            if "value" in roles and not (first == second == 1 and above * below < 1.06):
                return row + 1, roles, True
            unsure = unsure or ((row + 1, roles, False) if grid.textual[both].all() else None)
    return unsure


def _evident_columns(scan: Scan) -> _Start | None:
    """Find two columns of labels and one of answers by what they hold."""
    grid = scan.grid
    full = np.flatnonzero((grid.kinds[:SAMPLE, :WIDEST] > 0).sum(axis=1) > 2).tolist()
    columns = [at for at in range(min(grid.width, WIDEST)) if not _is_filler(grid, at)]
    numbers, words = grid.numeric[full].sum(axis=0), grid.textual[full]
    numeric = [at for at in columns if 2 * numbers[at] >= max(words[1:, at].sum(), 1)]
    texts = [at for at in columns if at not in numeric and 2 * words[:, at].sum() >= len(full) > 0]
    value = next((at for at in numeric if texts[1:] and at > texts[1]), None)
    if value is None and len(full) > 1:
        worded = (texts[at - 2 : at + 1] for at in range(2, len(texts)))
        value = next((x[2] for x in worded if _are_answers(grid, full, x)), None)
    is_narrow = len(columns) <= _MOST_PLAIN_COLUMNS
    if value is not None:
        texts = [at for at in texts if at < value]
    elif is_narrow and len(numeric) == 1 and len(texts) > 1 and len(full) > 2:
        value = numeric[0]
    else:
        return None
    rows = [row for row in full if grid.numeric[row, value]]
    if not rows:  # Unless the first is a header.
        rows = full if _are_answers(grid, full[:1], [*texts[-2:], value]) else full[1:]
    if len(texts) > 2 and _names_sides(grid, rows, *texts[-3:]):
        texts.pop()
    *before, a, b = texts
    first, below = rows[0], range(rows[0], grid.height)
    is_worded = grid.textual[:, [a, b]].all(axis=1)
    if not is_worded[first] or is_worded[rows].mean() < 0.5 or split_question(grid.text(first, b)):
        return None
    pairs = list(zip(grid.texts(below, a), grid.texts(below, b), strict=True))
    firsts, seconds = (set(map(key_of, set(side))) - {""} for side in zip(*pairs, strict=True))
    labels = firsts | seconds
    # Earlier rows that name the same alternatives have a blank or faulty value.
    while is_worded[first - 1] and labels & {key_of(grid.raw(first - 1, at)) for at in (a, b)}:
        first -= 1
    is_plain = is_narrow and numeric == [value] == columns[-1:]
    # Unless one alternative is in every pair, a list has some on both sides.
    if firsts.isdisjoint(seconds) and not (is_plain and min(len(firsts), len(seconds)) < 2):
        if first or len(columns) > 3 or len(pairs) < 3 or len(linked_groups(pairs)) > 1:
            return None
        _doubt_pairs(scan, a, b, value)
    titled = roles_in(grid, first - 1)
    if titled.keys() >= {"a", "b"}:
        if {titled["a"], titled["b"]} != {a, b}:
            return None  # The header names other columns.
        a, b = titled["a"], titled["b"]
    roles = roles_in(grid, first - 1, (a, b), "a", "b", "value", "set") | {"a": a, "b": b}
    numbered = [at for at in numeric if at < min(a, b) and at != value]
    before += [at for at in numbered if len(set(grid.texts(rows, at))) < len(rows)]
    after = [at for at in columns if at > max(a, b, value) and at not in numeric and not first]
    _add_owners(grid, rows, roles, sorted(before) + after)
    roles |= {"value": value} if sum(at >= value for at in numeric) <= 1 else {}
    return first, roles, is_plain or len(columns) == 3


def _add_owners(grid: Grid, rows: list[int], roles: Roles, columns: list[int]) -> None:
    """Find the criteria among these columns, and the people among those before the labels."""
    free, a, b = [at for at in columns if at not in roles.values()], roles["a"], roles["b"]
    keys = {at: list(map(key_of, grid.texts(rows, at))) for at in (*free, a, b) if free}
    for at in free:  # A criterion is weighed in other rows than its own.
        is_side = at > b and _names_sides(grid, rows, a, b, at)
        if set(keys[at]) & {*keys[a], *keys[b]} - {""} and not is_side:
            roles.setdefault("criterion", at)
    criteria = keys.get(roles.get("criterion", -1), [""] * len(rows))
    for at in (at for at in free if at < a and at != roles.get("criterion")):
        # A column that follows from the criterion names its level.
        varies = len(set(zip(keys[at], criteria, strict=True))) > len(set(criteria))
        if varies or (len(set(keys[at])) == 1 and grid.width <= _MOST_PLAIN_COLUMNS):
            roles.setdefault("member", at)


def _numbered_pairs(scan: Scan) -> _Start | None:
    """Find rows such as `1, 2, 3`, whose first two numbers stand for the alternatives."""
    grid = scan.grid
    if grid.width != 3 or grid.height < 4 or not grid.numeric[: grid.height, :3].all():
        return None
    pairs = {frozenset(pair) for pair in grid.numbers[: grid.height, :2].tolist()}
    labels = sorted(set().union(*pairs))
    are_counted = labels[0] in (0, 1) and (np.diff(labels) == 1).all()
    are_distinct = len(pairs) == grid.height and min(map(len, pairs)) == 2
    if not (are_counted and are_distinct) or len(labels) > grid.height + 1:
        return None
    _doubt_pairs(scan, 0, 1, 2)
    return 0, {"a": 0, "b": 1, "value": 2}, False


def _doubt_pairs(scan: Scan, *columns: int) -> None:
    """Say which columns were taken for the two labels and the answer."""
    a, b, value = map(scan.grid.letter, columns)
    message = f"There is no header. The columns {a} and {b} were taken for pairs, and {value} for"
    scan.doubt("columns_assumed", f"{message} how many times as good the first is.")


def _are_answers(grid: Grid, rows: list[int], columns: list[int]) -> bool:
    """Whether the last of three columns mostly answers in words about the other two."""
    said = map(said_in, *(grid.texts(rows, columns[at]) for at in (2, 0, 1)))
    return 2 * sum(bool(x and x.strength and x.is_plain) for x in said) > len(rows)


def _names_sides(grid: Grid, rows: list[int], a: int, b: int, column: int) -> bool:
    """Whether the column mostly names one of the other two, as the favoured side does."""
    cells = zip(*(grid.texts(rows, at) for at in (column, a, b)), strict=True)
    return 2 * sum(side_in(text, (x, y)) is not None for text, x, y in cells) > len(rows)


def _is_filler(grid: Grid, column: int) -> bool:
    """Whether the column only numbers the rows, or says "vs" in each."""
    numbers = grid.numbers[:, column][grid.numeric[:, column]]
    if column == 0 and len(numbers) > 2 and grid.width > 3:
        return bool((np.diff(numbers) == 1).all())
    return all(vocabulary.LONE_JOINT.fullmatch(grid.text(grid.height - x, column)) for x in (1, 2))


def find_question_list(scan: Scan) -> list[SheetTable]:
    """Find a list in which one column holds `A vs B`."""
    grid = scan.grid
    for column in range(min(grid.width - 1, WIDEST)):
        rows = np.flatnonzero(grid.textual[:, column]).tolist()
        if len(rows) < 2 or not find_questions(grid.texts(rows[:HEADER_ROWS], column)):
            continue
        found = find_questions(texts := grid.texts(rows, column))
        asked = {(row, column): found[x] for row, x in zip(rows, texts, strict=True) if x in found}
        if len(asked) < 2 or not grid.kinds[min(asked)[0] :, column + 1 :].any():
            continue
        header = min(asked)[0] - 1
        if np.count_nonzero(grid.kinds[header]) == 1 < grid.textual[header - 1].sum():
            header -= 1  # That was the heading of the first set of questions.
        roles = roles_in(grid, header, [column], "a", "b") | {"pair": column}
        named = {row: pair for (row, _), pair in named_pairs(asked, scan).items()}
        come_again = len(set(named.values())) < len(named)
        if come_again and 0 not in roles.values() and grid.kinds[min(named), 0]:
            labels = {label for pair in named.values() for label in pair[:2]}
            are_people = labels.isdisjoint(grid.texts(list(named), 0))
            roles.setdefault("member" if are_people else "criterion", 0)
        is_sure = all(question.is_sure for question in asked.values())
        if tables := _answered(PairList(scan, header, named, roles), [], is_sure):
            return tables
    return []


def _answered(found: PairList, titles: list[str], is_sure: bool) -> list[SheetTable]:
    """Find the pairs' answers. Unless it `is_sure` to be a list, they must be on the scale."""
    scan, grid, roles, rows = found.scan, found.scan.grid, found.roles, found.rows
    triple = _titled_triple(found)
    if not (
        columns := triple or ([roles["value"]] if "value" in roles else _answer_columns(found))
    ):
        return []
    numbers = grid.numbers[np.ix_(rows, columns)]
    are_between = len(columns) == 2 and all(roles.get("a", x) < x < roles["b"] for x in columns)
    if are_between and not ((numbers > 1).all(axis=1).any() or (numbers[numbers != 0] < 1).any()):
        message = "Each of the two columns of numbers was taken to favour the label next to it."
        scan.doubt("columns_assumed", message)
        tables = found.tables({"value": columns[0], "against": columns[1]}, {})
        answers = [AnswerColumn(at, rows, found.pairs, at) for at in columns]
        return describe_answers(scan, tables, answers)
    is_sure, triple = is_sure or bool(triple), triple or _untitled_triple(found, columns)
    ends = {"low": triple[0], "high": triple[2]} if triple else {}
    roles |= ends
    columns = triple[1:2] or columns
    side = _side_column(found, columns, titles)
    columns = columns if side is None else columns[:1]
    numbers = grid.numbers[np.ix_(rows, columns)]
    are_answers = np.isnan(numbers).all() or share_on_scale(numbers) > 0.8
    if not (is_sure or scan.has_scale or are_answers):
        return []
    if len(columns) > 1:
        tables = _by_column(found, columns)
    else:
        read = {"value": columns[0], **ends} | ({} if side is None else {"side": side})
        tables = found.tables(read, _direction(found, read.get("side", columns[0])))
        if side is None and not scan.has_scale and (numbers >= 1).all():
            _doubt_skipped_sides(found)
    answers = [AnswerColumn(at, rows, found.pairs, side) for at in columns]
    return describe_answers(scan, tables, answers, titles)


def _titled_triple(found: PairList) -> list[int]:
    """The columns of each answer's low, middle and high, if their titles say so."""
    grid, value = found.scan.grid, found.roles.get("value")
    parts = titled_parts(grid, found.header) | ({} if value is None else {value: 1})
    parts = {at: x for at, x in parts.items() if grid.numeric[found.rows, at].any()}
    lows, highs = ([at for at in parts if parts[at] == part] for part in (0, 2))
    if not (lows and highs) or _are_people(found, lows[0], highs[0]):
        return []
    if len(lows) == 1 and highs == [lows[0] + 2] and grid.numeric[found.rows, lows[0] + 1].any():
        parts = {lows[0] + part: part for part in range(3)}
    columns = sorted(parts, key=parts.__getitem__)
    if len(columns) != 3:
        raise grid.error("fuzzy_numbers", found.header, columns[0], _ONE_TRIPLE)
    # Titles such as "cost low" may be about something other than the value beside them.
    low, middle = (key_of(grid.raw(found.header, at)) for at in columns[:2])
    belong_together = low in vocabulary.PARTS or columns[1] != value or middle in low
    lie_between = np.diff(grid.numbers[np.ix_(found.rows, columns)]).prod(axis=1) >= 0
    return columns if belong_together or lie_between.any() else []


def _are_people(found: PairList, low: int, high: int) -> bool:
    """Whether titles that end in L and H are of people: lettered from A on, or as 'Anna L.'."""
    one, other = (found.scan.grid.text(found.header, at).rstrip(".") for at in (low, high))
    are_initials = one[-2:-1] == other[-2:-1] == " " and one[:-1] != other[:-1]
    return are_initials or high + 2 < low


def _untitled_triple(found: PairList, columns: list[int]) -> list[int]:
    """The same, if only their numbers do. Three people's could rise too, so it is doubted."""
    scan, grid = found.scan, found.scan.grid
    following = [columns[-1] + 1, columns[-1] + 2]
    runs_on = len(columns) == 1 and not grid.kinds[found.header, following].any()
    middle = (columns[0] + columns[-1]) // 2
    ends = [grid.text(found.header, at)[:3].lower() for at in (middle - 1, middle + 1)]
    if is_range := len(columns) <= 3 and ends == ["min", "max"]:
        columns = [middle - 1, middle, middle + 1]
        if middle in titled_parts(grid, found.header):
            return columns
    parts = columns + following if runs_on else columns
    if len(parts) % 3 or any(fuzzy_parts(grid.raw(row, parts[0])) for row in found.rows[:SAMPLE]):
        return []
    numbers = grid.numbers[np.ix_(found.rows, parts)].reshape(-1, 3)
    if not are_rising(numbers):
        return []
    if is_range:  # Only with the numbers, since Min and Max are names too.
        return parts
    rise_often = (np.diff(numbers) > 0).all(axis=1).sum() > 2
    if len(parts) > 3:
        if rise_often:
            raise grid.error("fuzzy_numbers", max(found.header, 0), parts[0], _ONE_TRIPLE)
        return []
    if not (runs_on or rise_often or (numbers[:, 1] < 1).any() or share_on_scale(numbers) < 1):
        return []
    letters = listing(list(map(grid.letter, parts)))
    message = f"The columns {letters} rise, and were taken for each answer's low, middle and high."
    only = {"low": None, "high": None, "value": grid.letter(parts[0 if runs_on else 1])}
    scan.doubt("columns_assumed", message, {f"Read only {only['value']}": {"columns": only}})
    return parts


def _direction(found: PairList, column: int) -> dict[str, Any]:
    """The field that turns a column's answers round, if the list asks for the worse."""
    scan, grid, rows = found.scan, found.scan.grid, found.rows
    answers, place = set(grid.texts(rows[:SAMPLE], column)), (found.header, column)
    # A title such as "Loser" says so only above a column that names a side.
    names_sides = column != found.roles.get("value") or grid.textual[rows, column].any()
    asking = [names_sides and phrases.asks_for_worse(grid.text(*place), ("", ""), answers)]
    if "pair" in found.roles and not any(asking):
        place = rows[0], found.roles["pair"]
        questions = dict(zip(grid.texts(rows, place[1]), found.pairs, strict=True))
        asking = [phrases.asks_for_worse(text, pair, answers) for text, pair in questions.items()]
    if all(asking):
        doubt_worse(scan, place, {"less_is_better": None})
        return {"less_is_better": True}
    if any(asking):
        text = short(list(questions)[asking.index(True)], 80)
        scan.doubt("answers_inverted", f"'{text}' may ask for the worse, but was not turned round.")
    return {}


def _answer_columns(found: PairList) -> list[int]:
    """The columns after the labels that hold numbers, or failing those, answers in words."""
    grid, rows, roles = found.scan.grid, found.rows, found.roles
    start = min(at for role, at in roles.items() if role in ("a", "b", "pair")) + 1
    taken = {at for role, at in roles.items() if role != "some_weight" or "member" in roles}
    titles = {at: grid.text(found.header, at) for at in range(start, grid.width) if at not in taken}
    numeric = [at for at in titles if grid.numeric[rows, at].any()]
    if not numeric and "some_weight" in roles:
        return [roles["some_weight"]]
    if len(numeric) == 2 and phrases.asks_which(titles[numeric[0]]):
        is_between = numeric[1] < roles.get("b", 0) and phrases.asks_which(titles[numeric[1]])
        return numeric if is_between else numeric[1:]

    def is_worded(column: int) -> bool:
        cells = zip(grid.texts(rows[:HEADER_ROWS], column), found.pairs, strict=False)
        said = [said_in(text, *pair) for text, pair in cells if text]
        return 2 * sum(bool(each and (each.strength or 1) != 1) for each in said) >= len(said) > 0

    later = list(titles)[:WIDEST]
    columns = numeric or list(filter(is_worded, later)) or later[:1] * found.scan.has_scale
    if len(columns) < 2:
        return columns
    columns = [at for at in columns if not vocabulary.STATISTIC.fullmatch(titles[at])]
    columns = [at for at in columns if not vocabulary.ABOUT_ANSWERS.search(titles[at])]
    names, letters = [titles[at] for at in columns], list(map(grid.letter, columns))
    answers = grid.numbers[np.ix_(rows, columns)].T
    return columns[: count_of_people(found.scan, answers, names, "column", letters, None)]


def _by_column(found: PairList, columns: list[int]) -> list[SheetTable]:
    """Take each column of answers for a person's, or for a criterion's if people have a column."""
    grid, scan, tables = found.scan.grid, found.scan, []
    check_items(len(columns), scan.book.meter.limits, "members", "/members")
    names = [grid.text(found.header, at) or grid.letter(at) for at in columns]
    what = "criterion" if "member" in found.roles else "person"
    for column, name in zip(columns, names, strict=True):
        name = f"{name} ({grid.letter(column)})" if names.count(name) > 1 else name
        for table in found.tables({"value": column}, {"member": name} if what == "person" else {}):
            table.criterion = name if what == "criterion" else table.criterion
            tables.append(table)
    # One more column would be one more person.
    tables[0].expect |= scan.expected([(max(found.header, 0), columns[-1] + 1)])
    if "pair" not in found.roles:
        scan.doubt("columns_assumed", f"Each of the columns {quoted(names)} was taken as a {what}.")
    return tables


def _side_column(found: PairList, values: list[int], titles: list[str]) -> int | None:
    """Find the column that says which side is favoured. `titles` head the two columns of labels."""
    grid, people = found.scan.grid, found.people[:_SAMPLE_FOR_SIDES]
    rows = dict(zip(found.rows[:_SAMPLE_FOR_SIDES], found.pairs, strict=False))
    numbers = grid.numbers[:, values[0]]
    unequal = [(row, pair) for row, pair in rows.items() if numbers[row] != 1]
    fractions = [(row, pair) for row, pair in unequal if 0 < numbers[row] < 1]
    strengths = [(row, pair) for row, pair in unequal if numbers[row] > 1]

    def sides_in(column: int, own: list[tuple[int, Pair]]) -> set[str | None]:
        return {side_in(grid.text(row, column), pair, titles) for row, pair in own}

    taken = {*values, *(at for role, at in found.roles.items() if role != "set")}
    for column in sorted(set(range(min(grid.width, WIDEST))) - taken):
        title = grid.text(found.header, column)
        asks, describes = phrases.asks_which(title), vocabulary.DESCRIBES.search(key_of(title))
        # A column that is the same in all of a person's rows may only describe that person.
        said = set(zip(people, grid.texts([*rows], column), strict=True))
        is_constant = 1 < len(said) == len(set(people)) <= len(rows) / 2
        if is_constant and (describes or not asks or None in sides_in(column, strengths)):
            continue
        is_named = phrases.sides_named(grid, column, unequal, titles)
        if is_named and sides_in(column, fractions) == {SECOND}:
            continue  # The ratios say so already.
        names_labels = any(len(x := grid.text(row, column)) > 1 and x in y for row, y in unequal)
        if (asks and len(values) == 1) or (is_named and (names_labels or asks)):
            return column
        # Letters such as A and B may just as well be the respondents' groups.
        if is_named and not (describes or fractions or values[1:]):
            found.scan.note("side_assumed", (unequal[0][0], column))
            return column
    return None


def _doubt_skipped_sides(found: PairList) -> None:
    """Doubt a skipped column of two or three texts, where every answer favours the first."""
    grid, rows = found.scan.grid, found.rows
    for column in (x for x in range(min(grid.width, WIDEST)) if not found.scan.used[rows, x].any()):
        values = sorted(set(texts := grid.texts(rows, column)))
        varies = len(set(zip(found.people, texts, strict=True))) > len(set(found.people))
        if varies and len(values) <= min(3, len(rows) - 1):
            message = (
                "No answer favours the second of its pair, and the column at "
                f"{grid.address(max(found.header, 0), column)}, with {quoted(values)}, was "
                "skipped. If it says which side is favoured, the ranking is wrong."
            )
            side, changes = {"columns": {"side": grid.letter(column)}}, {}
            for a, b in permutations(values) if len(values) == 2 else ():
                changes[f"'{short(a)}' favours the first"] = side | {"names": {a: FIRST, b: SECOND}}
            found.scan.doubt("answers_one_sided", message, changes)
            return
