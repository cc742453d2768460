"""Our own template, filled in.

A hidden sheet has the names as they were given, so that they come back exactly, whatever a list
would make of their case, their spaces or their likeness to numbers.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from pydantic import BaseModel

from pairwise_core.base import Limits, PairwiseError, validated
from pairwise_core.files._reading import FoundTable
from pairwise_core.files.apply.answers import Body
from pairwise_core.files.apply.book import Cells, Place, range_of
from pairwise_core.files.detect.surveys.phrases import Habits, said_in
from pairwise_core.files.formats.cells import Sheet
from pairwise_core.files.formats.values import Kind, serial_readings, text_of, value_of
from pairwise_core.files.models.model import Model, NodeCounter, hierarchy_model

_KEY_SHEET = "pairwise-template"
_PART = "Answers in a template."
_COLUMNS = ("Person", "Criterion", "A", "B", "Answer")


class _KeyNode(BaseModel):
    name: str
    children: list["_KeyNode"] | None = None


class _Key(BaseModel):
    template: Literal[1]
    alternatives: list[str] | None = None
    root: _KeyNode | None = None
    members: list[str] | None = None


class _KeyNames:
    """Finds a name as it was written, or as a spreadsheet may have tidied it."""

    def __init__(self, names: list[str]) -> None:
        self.all = names
        self._names = {text_of(name): name for name in names} | {name: name for name in names}

    def of(self, cell: object) -> str:
        """Raises KeyError if it is none of them."""
        return self._names[str(cell) if str(cell) in self._names else text_of(cell)]


def template_model(sheets: list[Sheet], limits: Limits) -> Model | None:
    """Read a template. None for other workbooks, and for one whose questions were changed."""
    if not (key_sheet := next((x for x in sheets if x.name == _KEY_SHEET), None)):
        return None
    key_rows, _ = key_sheet.load()
    try:
        key = validated(_Key, "".join(str(row[0]) for row in key_rows).encode())
    except PairwiseError:
        return None
    rows = ((sheet, at, row) for sheet in sheets for at, row in enumerate(sheet.load()[0]))
    headers = [(sheet, at) for sheet, at, row in rows if set(_COLUMNS[2:]) <= set(row)]
    if len({sheet for sheet, _ in headers}) == 1:
        sheet, header = headers[0]
        with suppress(KeyError):
            return _Template(key, limits).model(Cells(sheet, is_alone=True), header)
    return None


class _Template:
    """The request that a key describes, with a place for the answers under each criterion."""

    def __init__(self, key: _Key, limits: Limits) -> None:
        self._members, self._alternatives = key.members, _KeyNames(key.alternatives or [])
        self._counter = NodeCounter(limits)
        self._field = "members" if key.members else "comparisons"
        self._parts: list[tuple[list[str], _KeyNames, Body]] = []
        """Each criterion's path, what is compared under it, and its part of the request."""
        if key.root:
            self._model = hierarchy_model(self._node(key.root, []), key.alternatives)
        else:
            self._model = Model("group" if key.members else "matrix", {"labels": key.alternatives})
            self._parts.append(([], self._alternatives, self._model.body))

    def _node(self, given: _KeyNode, above: list[str]) -> Body:
        self._counter.enter(path := [*above, given.name])
        names = [child.name for child in given.children or ()]
        labels = _KeyNames(names) if names else self._alternatives
        node: Body = {"name": given.name, **({self._field: []} if len(labels.all) > 1 else {})}
        self._parts.append((path, labels, node))
        if given.children:
            node["children"] = [self._node(child, path) for child in given.children]
        return node

    def model(self, cells: Cells, header: int) -> Model:
        """Fill in the answers below this row."""
        titles = cells.rows[header]
        columns = [cells.left + titles.index(x) if x in titles else -1 for x in _COLUMNS]
        parts = {" > ".join(path): (path, labels) for path, labels, _ in self._parts}
        paths, people = _KeyNames(list(parts)), _KeyNames(self._members or [""])
        answers: dict[tuple[str, str], dict[int, Body]] = defaultdict(dict)
        for row in range(cells.top + header + 1, cells.height):
            person, criterion, *said = (cells.raw((row, column)) for column in columns)
            if said != ["", "", ""]:
                a, b = map(parts[path := paths.of(criterion)][1].of, said[:2])
                value = _ratio(cells, (row, columns[-1]), a, b)
                answers[path, people.of(person)][row] = {"a": a, "b": b, "value": value}
        for (path, person), own in answers.items():
            (steps, labels), first = parts[path], min(x for x in columns if x >= 0)
            corners = range_of([(min(own), first), (max(own), max(columns))])
            title = steps[-1] if steps else None
            table = FoundTable(cells.name, corners, title, labels.all, True, _PART)
            self._model.tables.append(replace(table, path=steps or None, member=person or None))
        for steps, labels, part in self._parts:
            path = " > ".join(steps)
            names = [x for x in people.all if (path, x) in answers] or people.all[:1]
            members = [{"name": x, "comparisons": [*answers[path, x].values()]} for x in names]
            if len(labels.all) > 1 or not steps:
                part[self._field] = members if self._members else members[0]["comparisons"]
        return self._model


def _ratio(cells: Cells, place: Place, a: str, b: str) -> float | None:
    """Read an answer that was chosen from the list, or typed."""
    text, (kind, number, _) = cells.text(place), value_of(cells.raw(place))
    if kind in (Kind.EMPTY, Kind.BLANK):
        return None
    # The letters come first: a label may itself be "B", "3" or "Equal".
    for sides in (("\0", "\0"), (a, b)):
        said = kind == Kind.TEXT and said_in(text, *sides, Habits(2, letters_are_sides=True))
        if said and said.ratio and said.is_plain:
            kind, number = Kind.NUMBER, float(said.ratio)
    if kind == Kind.NUMBER and number > 0 and not serial_readings(number):
        return int(number) if number.is_integer() and number < 1e15 else number
    cause = "is a date, perhaps typed as a fraction" if kind == Kind.DATE else "is no answer"
    cure = "Choose one from the list, such as 'A 3' or 'B 5', or leave it blank."
    raise cells.error("invalid_value", place, f"'{text[:60]}' {cause}. {cure}")
