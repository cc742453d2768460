"""Our own template, filled in.

A hidden sheet has the names as they were given, so that they come back exactly, whatever a list
would make of their case, their spaces or their likeness to numbers.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from pydantic import BaseModel

from pairwise_core.base import Limits, PairwiseError, validated
from pairwise_core.files._tables.lists.wording import Scale, said_in
from pairwise_core.files.formats import read_sheets
from pairwise_core.files.formats.cells import address_of
from pairwise_core.files.formats.sheets import Block
from pairwise_core.files.formats.values import Kind, serial_readings, text_of, value_of
from pairwise_core.files.models.model import Body, Model, NodeCounter, Section

_KEY_SHEET = "pairwise-template"
_COLUMNS = ("Person", "Criterion", "A", "B", "Answer")
_Comparisons = dict[str, dict[str, list[Body]]]
"""By the path of a criterion, and by person."""


class _Node(BaseModel):
    name: str
    children: list["_Node"] | None = None


class _Key(BaseModel):
    template: Literal[1]
    alternatives: list[str] | None = None
    root: _Node | None = None
    members: list[str] | None = None


class _EditedError(Exception):
    """The questions are no longer those that were written."""


def template_model(data: bytes, limits: Limits) -> Model | None:
    """None for other workbooks, and for a template whose questions were changed: it is a list."""
    sheets = read_sheets(data, limits, _KEY_SHEET)
    if _KEY_SHEET not in sheets:
        return None
    try:
        chunks = (str(row[0]) for row in sheets.pop(_KEY_SHEET)[0])
        key = validated(_Key, "".join(chunks).encode())
    except PairwiseError:
        return None
    headed = [(name, at) for name, block in sheets.items() if (at := _header(block)) is not None]
    with suppress(_EditedError):
        if len(headed) == 1:
            name, header = headed[0]
            comparisons, sections = _comparisons(key, name, sheets[name], header, limits)
            return replace(_model(key, comparisons), sections=sections)
    return None


def _header(block: Block) -> int | None:
    return next((at for at, row in enumerate(block[0]) if set(_COLUMNS[2:]) <= set(row)), None)


def _weighed(key: _Key, limits: Limits) -> Iterator[tuple[list[str], list[str]]]:
    """Each criterion's path, and what is compared under it."""
    counter = NodeCounter(limits)
    waiting = [([key.root.name], key.root)] if key.root else []
    while waiting:
        path, node = waiting.pop()
        counter.enter(path)
        children = node.children or []
        yield path, [child.name for child in children] or key.alternatives or []
        waiting += [([*path, child.name], child) for child in children]
    if not key.root:
        yield [], key.alternatives or []


class _Names:
    """Finds a name as it was written, or as a spreadsheet may have tidied it."""

    def __init__(self, names: list[str]) -> None:
        self._names = {text_of(name): name for name in names} | {name: name for name in names}

    def of(self, cell: object) -> str:
        name = self._names.get(str(cell), self._names.get(text_of(cell)))
        if name is None:
            raise _EditedError
        return name


def _comparisons(
    key: _Key, sheet: str, block: Block, header: int, limits: Limits
) -> tuple[_Comparisons, list[Section]]:
    rows, (top, left) = block
    columns = {title: rows[header].index(title) for title in _COLUMNS if title in rows[header]}
    alternatives = _Names(key.alternatives or [])
    weighed = {" > ".join(path): (path, names) for path, names in _weighed(key, limits)}
    lines: dict[tuple[str, str], list[int]] = defaultdict(list)
    labels = {
        path: alternatives if names is key.alternatives else _Names(names)
        for path, (_, names) in weighed.items()
    }
    paths, people = _Names(list(labels)), _Names(key.members or [""])
    found: _Comparisons = defaultdict(lambda: defaultdict(list))
    for number, row in enumerate(rows[header + 1 :], top + header + 1):
        person, criterion, a, b, answer = (
            row[columns[x]] if x in columns else "" for x in _COLUMNS
        )
        if (a, b, answer) == ("", "", ""):
            continue
        path = paths.of(criterion)
        a, b = labels[path].of(a), labels[path].of(b)
        value = _ratio(answer, a, b, address_of(number, left + columns["Answer"]))
        found[path][people.of(person)].append({"a": a, "b": b, "value": value})
        lines[path, people.of(person)].append(number)
    first, last = left + min(columns.values()), left + max(columns.values())
    sections = []
    for (path, name), own in lines.items():
        steps, names = weighed[path]
        corners = f"{address_of(own[0], first)}:{address_of(own[-1], last)}"
        sections.append(Section(sheet, corners, names, steps or None, name or None))
    return found, sections


def _ratio(answer: object, a: str, b: str, cell: str) -> float | None:
    kind, number, _ = value_of(answer)
    if kind in (Kind.EMPTY, Kind.BLANK):
        return None
    if kind == Kind.TEXT:
        # The letters come first: a label may itself be "B", "3" or "Equal".
        for sides in (("\0", "\0"), (a, b)):
            said = said_in(text_of(answer), *sides, Scale(2, letters_are_sides=True))
            if said and said.ratio and said.is_plain:
                kind, number = Kind.NUMBER, float(said.ratio)
                break
    if kind == Kind.NUMBER and number > 0 and not serial_readings(number):
        return int(number) if number.is_integer() and number < 1e15 else number
    cause = "is a date, perhaps typed as a fraction" if kind == Kind.DATE else "is no answer"
    message = (
        f"Cell {cell}: '{text_of(answer)[:60]}' {cause}. Choose one from the list, such as 'A 3' "
        "or 'B 5', or leave it blank."
    )
    error = PairwiseError.at("invalid_value", "/file", message)
    error.errors[0].cell = cell
    raise error


def _model(key: _Key, comparisons: _Comparisons) -> Model:
    def weighing(path: str) -> Body:
        own = comparisons.get(path, {})
        if not key.members:
            return {"comparisons": own.get("", [])}
        named = [name for name in key.members if name in own] or key.members[:1]
        return {"members": [{"name": name, "comparisons": own.get(name, [])} for name in named]}

    def node(given: _Node, path: str) -> Body:
        children = [node(child, f"{path} > {child.name}") for child in given.children or []]
        built = weighing(path) if len(children or key.alternatives or []) > 1 else {}
        return {"name": given.name} | built | ({"children": children} if children else {})

    if key.root is None:
        return Model(
            "group" if key.members else "matrix", {"labels": key.alternatives} | weighing("")
        )
    body: Body = {"alternatives": key.alternatives} if key.alternatives else {}
    return Model("hierarchy", body | {"root": node(key.root, key.root.name)})
