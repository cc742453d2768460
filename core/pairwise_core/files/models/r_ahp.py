"""The YAML models of the R package `ahp`, in versions 1 and 2 of their format."""

import re
from dataclasses import dataclass, field
from typing import Any

from pairwise_core.base import Fault, LimitError, Limits, PairwiseError, quoted
from pairwise_core.files.apply.answers import Body
from pairwise_core.files.models.model import Model, NodeCounter, hierarchy_model, invalid_model
from pairwise_core.judgments import parse_cell

_FUNCTIONS = ("pairwiseFunction", "scoreFunction", "preferenceFunction")
_FORMS = ("pairwise", "priority", "score", *_FUNCTIONS)
_FENCE = re.compile("^```.*", re.MULTILINE)
_PLAIN_NUMBER = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_POOLED = (
    "The R package averages the decision-makers' priorities. Here their judgments are pooled, "
    "unless you choose otherwise, so the weights may differ a little."
)

_DEEPEST, _MOST_VALUES, _CHARACTERS_PER_VALUE = 64, 1_000_000, 32


def r_ahp_model(text: str, limits: Limits) -> Model:
    """Read a model as a hierarchy, or as one set of judgments if its goal has only leaves."""
    document = _load_yaml(_FENCE.sub("", text).replace("\xa0", " "))  # As copied from a page.
    goal: Any = document.get("Goal") if isinstance(document, dict) else None
    if not _children(goal):
        raise invalid_model([], "The Goal needs children, indented as far as its preferences are.")
    alternatives = _alternatives(document, goal)
    reader = _Reader(set(alternatives), NodeCounter(limits))
    name = goal.get("name")
    root = reader.node(goal, [name.strip() if name and isinstance(name, str) else "Goal"], {})
    if reader.computed:
        raise PairwiseError(
            "model_function",
            f"R functions give the preferences at {quoted(reader.computed)}, and code from a file "
            "is never run. Write out their results as pairwise, score or priority.",
            (Fault("/file", f"Node '{path}' uses an R function.") for path in reader.computed),
        )
    model = hierarchy_model(root, alternatives if reader.ranks_alternatives else None)
    is_flat = all(len(child) == 1 for child in root.get("children", ()))
    if is_flat and (key := next((x for x in ("members", "comparisons") if x in root), None)):
        body = {"labels": list(_children(goal)), key: root[key]}
        model = Model("group" if key == "members" else "matrix", body)
    if reader.has_members:
        model.warn("method_differs", _POOLED)
    if powerless := list(reader.powerless):
        model.warn("members_skipped", f"Without voting power, and left out: {quoted(powerless)}.")
    return model


def _named(given: object) -> dict[str, Any]:
    """A mapping, which may be written as a list of names or of single entries."""
    if not isinstance(given, list):
        return given if isinstance(given, dict) else {}
    entries = [{each: ""} if isinstance(each, str) else each for each in given]
    return {key: value for each in entries if isinstance(each, dict) for key, value in each.items()}


def _children(node: object) -> dict[str, Any]:
    return _named(node.get("children")) if isinstance(node, dict) else {}


def _alternatives(document: Body, goal: Body) -> list[str]:
    """Those declared, or else the leaves, if every lowest criterion has the same."""
    if declared := _named(document.get("Alternatives")):
        return list(declared)
    families, waiting = [], [goal]
    while waiting:
        children = _children(waiting.pop())
        waiting += filter(_children, children.values())
        if leaves := [name for name, child in children.items() if not _children(child)]:
            families.append(leaves)
    alike = len(families) > 1 and len(set(map(frozenset, families))) == 1
    return families[-1] if alike else []


@dataclass
class _Reader:
    """Builds the nodes, and notes what they hold."""

    alternatives: set[str]
    counter: NodeCounter
    computed: list[str] = field(default_factory=list)
    """The nodes whose preferences a function gives."""
    ranks_alternatives: bool = False
    has_members: bool = False
    powerless: dict[str, None] = field(default_factory=dict)

    def node(self, given: object, path: list[str], powers: dict[str, float]) -> Body:
        self.counter.enter(path)
        node: Body = {"name": path[-1]}
        if not isinstance(given, dict):
            return node
        powers = _amounts(given.get("decision-makers"), path) or powers
        children = _children(given)
        if len(children) > 1:
            node |= self._preferences(given, path, powers)
        if children and self.alternatives.issuperset(children):
            self.ranks_alternatives = True
        elif children:
            node["children"] = [self.node(x, [*path, name], powers) for name, x in children.items()]
        return node

    def _preferences(self, given: Body, path: list[str], powers: dict[str, float]) -> Body:
        preferences = given.get("preferences")
        if "preferenceFunction" in given:
            return self._weighing(given, path)
        if not preferences:
            return {"comparisons": []}
        if not isinstance(preferences, dict):  # Version 1 has only a list of pairs.
            return self._weighing({"pairwise": preferences}, path)
        if preferences.keys() & _FORMS:
            return self._weighing(preferences, path)
        if strangers := [name for name in preferences if powers and name not in powers]:
            raise invalid_model(path, f"The decision-makers do not include {quoted(strangers)}.")
        self.has_members = len(preferences) > 1 or self.has_members
        self.powerless |= {name: None for name in preferences if powers.get(name) == 0}
        members = [
            {"name": name} | ({"weight": powers[name]} if powers else {}) | self._weighing(x, path)
            for name, x in preferences.items()
            if powers.get(name) != 0
        ]
        return {"members": members}

    def _weighing(self, given: object, path: list[str]) -> Body:
        forms = [form for form in _FORMS if form in given] if isinstance(given, dict) else []
        if len(forms) != 1 or not isinstance(given, dict):
            raise invalid_model(path, "Give the preferences as one of pairwise, score or priority.")
        if forms[0] in _FUNCTIONS:
            if (place := " > ".join(path)) not in self.computed[-1:]:
                self.computed.append(place)
            return {}
        if forms[0] == "pairwise":
            return {"comparisons": _comparisons(given["pairwise"], path)}
        return {"weights": _amounts(given[forms[0]], path)}


def _comparisons(given: object, path: list[str]) -> list[Body]:
    entries = given if isinstance(given, list) else [given] if given else []
    if len(entries) == 3 and all(isinstance(each, str) for each in entries):
        entries = [entries]  # A single pair, without the list around it.
    comparisons = []
    for at, entry in enumerate(entries, 1):
        if not isinstance(entry, list) or [type(each) for each in entry] != [str] * 3:
            raise invalid_model(path, f"Write preference {at} as [first, second, ratio].")
        a, b, value = entry
        if number := _PLAIN_NUMBER.fullmatch(value):
            value = float(value) if number[1] else int(value)
        comparisons.append({"a": a, "b": b, "value": value})
    return comparisons


def _amounts(given: object, path: list[str]) -> dict[str, float]:
    amounts = {name: parse_cell(amount) for name, amount in _named(given).items()}
    for name, amount in amounts.items():
        if not 0 <= amount < 1e100:
            raise invalid_model(path, f"Give '{name}' a number of 0 or more, such as 0.4 or 2/5.")
    return amounts


def _invalid_yaml(mark: Any, cause: str) -> PairwiseError:
    return invalid_model([], f"Line {mark.line + 1 if mark else 1} is not valid YAML: {cause}.")


def _check_size(depth: int, size: int) -> None:
    if depth >= _DEEPEST or size > _MOST_VALUES:
        message = f"The model unfolds to more than {_DEEPEST} levels or {_MOST_VALUES:,} values."
        raise LimitError.at("model_too_large", "/file", message)


def _mapping(items: list[Any], mark: Any) -> dict[str, Any]:
    """Pair keys with their values, and merge in what the key `<<` gives."""
    mapping: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, str) or key in mapping:
            fault = f"'{key[:50]}' twice" if isinstance(key, str) else "a key that is not text"
            raise _invalid_yaml(mark, f"the mapping that ends here has {fault}")
        mapping[key] = value
    return mapping.pop("<<") | mapping if isinstance(mapping.get("<<"), dict) else mapping


def _load_yaml(text: str) -> Any:
    """The first document, as dictionaries, lists and text, of bounded depth and size.

    No tag is obeyed, so nothing is constructed or run. Scalars stay text: an alternative may be
    called `No` or `007`, and `1:3` is a ratio, where YAML would see the number 63.
    """
    import yaml

    _check_size(0, (text.count("\n") + text.count(",")) // 2)
    items: list[Any] = []
    opened: list[tuple[Any, list[Any], int]] = []  # Each start, with the items and size before it.
    anchors: dict[str | None, tuple[Any, int]] = {}
    size = 0
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            if isinstance(event, yaml.CollectionStartEvent):
                opened.append((event, items, size))
                items, size = [], size + 1
            elif isinstance(event, yaml.CollectionEndEvent):
                own, (start, items, before) = items, opened.pop()
                is_mapping = isinstance(event, yaml.MappingEndEvent)
                items.append(_mapping(own, event.start_mark) if is_mapping else own)
                anchors[start.anchor] = items[-1], size - before
            elif isinstance(event, yaml.ScalarEvent | yaml.AliasEvent):
                if isinstance(event, yaml.ScalarEvent):
                    weight = 1 + len(event.value) // _CHARACTERS_PER_VALUE
                    anchors[event.anchor] = event.value, weight
                elif event.anchor not in anchors:
                    cause = f"no &{str(event.anchor)[:50]} is complete before it"
                    raise _invalid_yaml(event.start_mark, cause)
                items.append(anchors[event.anchor][0])
                size += anchors[event.anchor][1]  # An alias counts as what it stands for.
            _check_size(len(opened), size)
    except yaml.YAMLError as error:
        cause = getattr(error, "problem", None) or "it has a forbidden character"
        raise _invalid_yaml(getattr(error, "problem_mark", None), cause) from None
    return next(iter(items), None)
