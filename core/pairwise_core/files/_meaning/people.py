"""Whose answers each matrix holds."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from pairwise_core.files._meaning.branches import Branch, blocks
from pairwise_core.files._meaning.copies import Values
from pairwise_core.files._tables.tables import Table

_MOSTLY = 0.8
_PERSON = re.compile(
    r"(?:\b(?:e[xk]s?pert\w{0,2}|esperto|especialista|respon[dst]\w*|particip\w+|parte?cipante"
    r"|(?:decision|policy)[ _-]?maker|dm|deciso?r|judge|juez|[eé]valua(?:t|d)\w{2,3}"
    r"|avaliador|rater|reviewer|assessor|stakeholder|member|person[ae]?|pakar|ahli|uzman|teilnehmer|user|voter"
    r"|эксперт|респондент|участник|chuyên gia|전문가)|专家|專家|回答者)"
    r"[ _#:.№-]*(?:\d{1,4}|[A-Z]\b|(?<=: )[^\W\d][\w .'-]{0,40})",
    re.IGNORECASE,
)


def person_in(table: Table) -> str:
    """A title or sheet name such as "Expert 2"."""
    for text in (*table.texts, table.sheet or ""):
        if match := _PERSON.search(text):
            return match[0].strip()
    return ""


class People(NamedTuple):
    names: dict[Table, str]
    """Empty if all tables are one person's."""
    how: str = ""
    """What was gone by, unless the file says so outright."""
    is_sure: bool = True


def people_of(root: Branch, tables: Sequence[Table], values: dict[Table, Values]) -> People:
    nodes = [branch.tables for branch in root.walk() if branch.tables]
    if any(table.person for table in tables):
        return People({x: x.person or x.sheet or x.place for x in tables})
    if all(len({values[table].signature for table in own}) == 1 for own in nodes):
        return People({})

    def separates(block: Callable[[Table], Hashable]) -> bool:
        answers = {(at, block(x), values[x].signature) for at, own in enumerate(nodes) for x in own}
        return len(answers) == len({answer[:2] for answer in answers})

    titled = {table: person_in(table) for table in tables}
    shared = [table for own in nodes if len(own) > 1 for table in own]
    if all(titled[table] for table in shared) and separates(titled.get):
        return People({table: name or table.place for table, name in titled.items()})
    turns = {table: at for own in nodes for at, table in enumerate(own)}
    ways = ["sheet", "column", "run of matrices", "row", "turn under each criterion"]
    keys: list[Callable[[Table], Hashable]] = [*blocks(root, tables), turns.get]
    for how, block in zip(ways, keys, strict=True):
        if separates(block):
            # A draft also differs from the final matrix, but has no set of others to go with it.
            people = len(set(map(block, tables)))
            answered = sum(len(set(map(block, own))) for own in nodes)
            if answered >= _MOSTLY * people * len(nodes):
                return People(_named(tables, block, how == "sheet"), how)
    return People(_named(tables, turns.get, False), ways[-1], False)


def _named(
    tables: Sequence[Table], block: Callable[[Table], Hashable], by_sheet: bool
) -> dict[Table, str]:
    """By the first text that tells all the people apart, or else by number."""
    first: dict[Hashable, Table] = {}
    for table in tables:
        first.setdefault(block(table), table)
    options: dict[int, list[str]] = defaultdict(list)
    for table in first.values():
        texts = [(table.sheet or "") * by_sheet, person_in(table), *table.texts]
        for at, text in enumerate(texts):
            options[at].append(text[:100])
    numbered = [f"Member {at}" for at in range(1, len(first) + 1)]
    names = next((x for x in options.values() if len(set(x) - {""}) == len(first)), numbered)
    name_of = dict(zip(first, names, strict=True))
    return {table: name_of[block(table)] for table in tables}
