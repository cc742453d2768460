"""What else a list of results may mean: ratios, or more than its chosen columns say."""

from collections import Counter
from typing import Any

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files.apply.book import letter_of
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.scan import Doubt, Likeliest
from pairwise_core.files.detect.wins.header import (
    MOST_RIVALS,
    NEARLY_ALL,
    Header,
    ResultColumns,
    Roles,
    Twins,
)
from pairwise_core.files.formats.values import Kind, key_of, text_of, value_of

_MOST_BESIDE_RATIOS = 3
_OWNER_ROLES = "member", "criterion", "set", "id", "parent"


def doubts_about(header: Header, chosen: ResultColumns, rivals: list[ResultColumns]) -> list[Doubt]:
    doubts = (
        _doubt_rivals(header, chosen, rivals),
        _doubt_unused(header, chosen.roles),
        _doubt_points(header, chosen),
        _doubt_both_sides(header, chosen.names),
        _doubt_names(header, chosen),
    )
    return list(filter(None, doubts))


def reads_as(header: Header, chosen: ResultColumns) -> Likeliest:
    """Whether the rows may just as well say how strongly each side was preferred."""
    roles, names = chosen.roles, chosen.names
    others = [x for x in header.titles if x not in roles.values() and header.filled(x)]
    values = [x for x in others if _role(header, x) == "value"]
    values = [x for x in values if x not in header.titled(vocabulary.SCORE)]
    if any(_holds_strengths(header, x) or header.is_mostly(x, Kind.NUMBER) for x in values):
        return "ratios"
    if _repeats_a_pair(header, names, others):
        return "wins"
    if header.titled(vocabulary.MULTIPLE):
        return "either"
    if chosen.question and _holds_strengths(header, roles["winner"]):
        return "wins" if "0" in header.keys[roles["winner"]] else "either"
    if "a_score" in roles:
        scores = zip(header.keys[roles["a_score"]], header.keys[roles["b_score"]], strict=True)
        are_strengths = all(_holds_strengths(header, roles[x]) for x in ("a_score", "b_score"))
        return "either" if are_strengths and all({"", "1"} & set(x) for x in scores) else "wins"
    may_be_strengths = (
        _role(header, x) in ("", "value", "some_weight", "set")
        and not vocabulary.BOOKKEEPING.search(" ".join(header.words[x]))
        and _holds_strengths(header, x)
        for x in others
    )
    return "either" if "a_wins" not in roles and any(may_be_strengths) else "wins"


def _role(header: Header, column: int) -> str:
    """What the column's title would stand for in a list of ratios, if anything."""
    title = "".join(header.words[column])
    return next((role for role, words in vocabulary.ROLES if words.fullmatch(title)), "")


def _repeats_a_pair(header: Header, names: Twins, others: list[int]) -> bool:
    """Whether one person gives a pair twice under one criterion, which ratios seldom do."""
    owners = [x for x in others if _role(header, x) in _OWNER_ROLES]
    if len(others) <= _MOST_BESIDE_RATIOS:  # People may stand under a title that we don't know.
        owners += [x for x in others if header.is_mostly(x, Kind.TEXT)]
    rows = zip(*(header.keys[x] for x in (*names[:2], *owners)), strict=True)
    asked = [(frozenset((a, b)), *whose) for a, b, *whose in rows if a and b]
    return len(set(asked)) < len(asked)


def _holds_strengths(header: Header, column: int) -> bool:
    """Whether most of a column is numbers within the scale, or its words."""
    texts = [x.lower() for x in header.cells.texts(column, header.rows) if x]
    is_worded = (any(words.search(x) for words, _ in vocabulary.STEPS) for x in texts)
    are_strengths = (
        x or 0.1 < value_of(y).number <= 10 for x, y in zip(is_worded, texts, strict=True)
    )
    return sum(are_strengths) >= NEARLY_ALL * len(texts)


def _outcome_titles(header: Header, chosen: ResultColumns) -> str:
    columns = [x for x in chosen.roles.values() if x not in chosen.names[:2]]
    return quoted([header.titles[x] for x in columns])


def _doubt_rivals(
    header: Header, chosen: ResultColumns, rivals: list[ResultColumns]
) -> Doubt | None:
    """Doubt the columns that were taken, if others could give the results too."""
    changes: dict[str, Any] = {
        f"Go by {_outcome_titles(header, each)}": {"names": {}} | each.fields()
        for each in rivals[:MOST_RIVALS]
    }
    message = (
        f"Several columns could give the results. Those used: {_outcome_titles(header, chosen)}."
    )
    return Doubt("columns_assumed", message, changes) if rivals else None


def _doubt_unused(header: Header, roles: Roles) -> Doubt | None:
    """Doubt a choice that leaves out what may be counts, ties or a second list."""
    used = [header.words[x] for x in roles.values()]
    found = [x for x, words in header.words.items() if words in used]
    if "winner" in roles:
        found += header.titled(vocabulary.COUNT)
    found += header.titled(vocabulary.MAY_COUNT)
    if "loser" in roles or "a_wins" in roles:
        found += header.titled(vocabulary.TIES)
    if "loser" in roles:
        found += [x for x, keys in header.keys.items() if "tie" in keys or "draw" in keys]
        for scores in (x[:2] for x in header.twins if vocabulary.SCORE.fullmatch(x.stem)):
            are_level = any(
                a and a == b for a, b in zip(*map(header.keys.__getitem__, scores), strict=True)
            )
            found += scores if are_level else ()
    if not (unused := sorted(set(found) - set(roles.values()))):
        return None
    message = (
        "These columns may hold counts, ties or more results, and were not used: "
        f"{quoted([header.titles[x] for x in unused])}. For counts, give the columns a, b, "
        "a_wins, b_wins and ties."
    )
    return Doubt("columns_skipped", message)


def _doubt_points(header: Header, chosen: ResultColumns) -> Doubt | None:
    """Doubt scores that share out a fixed sum, such as 70 and 30."""
    if "a_score" not in (roles := chosen.roles):
        return None
    rows = zip(header.keys[roles["a_score"]], header.keys[roles["b_score"]], strict=True)
    sums = [value_of(a).number + value_of(b).number for a, b in rows if a and b]
    if len(sums) < 2 or not np.allclose(sums, sums[0]) or sums[0] <= 1:
        return None
    columns = {x.replace("score", "wins"): letter_of(at) for x, at in roles.items()}
    message = (
        f"{_outcome_titles(header, chosen)} always add up to {sums[0]:g}. Only which is higher "
        "was used, and not by how much."
    )
    return Doubt("wins_assumed", message, {"Each point is a win": {"columns": columns}})


def _doubt_both_sides(header: Header, names: Twins) -> Doubt | None:
    """Doubt a list of each one's own games, which has every game twice."""
    pairs = list(zip(header.keys[names.first], header.keys[names.second], strict=True))
    is_whole = header.rows.stop >= header.cells.height
    if "opponent" not in names.sides or (
        is_whole and Counter(pairs) != Counter(x[::-1] for x in pairs)
    ):
        return None
    message = (
        "Each row was counted. If a contest has a row for each of its sides, the ranking looks "
        "surer than it is: keep one of the two."
    )
    return Doubt("may_be_doubled", message)


def _doubt_names(header: Header, chosen: ResultColumns) -> Doubt | None:
    """Doubt names that are not one to one with the ids beside them."""
    names = chosen.names
    twins = (x for x in header.twins if x.sides == names.sides and x != names)
    if not (ids := next((x for x in twins if vocabulary.ID.fullmatch(x.stem)), None)):
        return None
    values, codes = header.cells.coded([*names[:2], *ids[:2]])
    keys = np.array([key_of(text_of(x)) for x in values], object)
    codes = np.unique(keys, return_inverse=True)[1][codes[header.rows.start :]]
    links = np.unique(codes[:, :2] * len(values) + codes[:, 2:])
    name_count, id_count = (len(np.unique(side)) for side in np.divmod(links, len(values)))
    if len(links) == name_count == id_count:
        return None
    id_of = dict(zip(names[:2], ids[:2], strict=True))
    columns = {role: letter_of(id_of.get(at, at)) for role, at in chosen.roles.items()}
    message = (
        f"Items were told apart by their {name_count:,} names, which do not match their "
        f"{id_count:,} ids one to one. Namesakes count as one, and other spellings as two."
    )
    return Doubt("names_not_ids", message, {"Go by the ids": {"columns": columns}})
