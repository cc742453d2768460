"""Models in JSON: our own requests, and those of pyAHP."""

from typing import Any

from pairwise_core.base import (
    Input,
    Limits,
    PairwiseError,
    WorkMeter,
    check_bulk,
    quoted,
    validated,
)
from pairwise_core.decisions import BestWorstInput, GroupInput, HierarchyInput
from pairwise_core.files.apply.answers import Body
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.kinds import FileKind
from pairwise_core.files.models.model import Model, NodeCounter, hierarchy_model, invalid_model
from pairwise_core.judgments import JudgmentsInput
from pairwise_core.wins import COUNTS, WinsInput

_GROUP_OPTIONS = GroupInput.model_fields.keys() - BestWorstInput.model_fields.keys()
_BEST_WORST_FIELDS = ("best", "worst", "best_to_others", "others_to_worst")
_PYAHP_METHODS = {"eigenvalue": "eigenvector", "geometric": "geometric"}


class _SavedReading(Input):
    """What `/read` answers, as far as it can be bulky."""

    body: JudgmentsInput | GroupInput | HierarchyInput | BestWorstInput | WinsInput


class _PyAhp(Input):
    preferenceMatrices: dict[str, list[list[float]]]


_SCHEMAS = (
    JudgmentsInput,
    GroupInput,
    HierarchyInput,
    BestWorstInput,
    WinsInput,
    _SavedReading,
    _PyAhp,
)
"""These say which lists of a document are bounded, before it is parsed."""


def json_model(text: str, limits: Limits) -> Model | None:
    """The model in a JSON text. None for Python's [[1, 3], [1/3, 1]], which is read as cells."""
    check_bulk(data := text.encode(), _SCHEMAS, limits)
    try:
        content: Any = validated(object, data)
    except PairwiseError:
        from pairwise_core.files.formats.literals import literal_rows

        if text.lstrip().startswith("[") and literal_rows(text, WorkMeter(limits), []):
            return None
        raise
    if isinstance(content, list) and content and isinstance(content[0], dict):
        listed = "comparisons" if content[0].keys().isdisjoint(COUNTS) else "results"
        content = {"members" if "name" in content[0] else listed: content}
    elif isinstance(content, list):
        content = {"matrix": content}
    if "preferenceMatrices" in content:
        return _pyahp_model(content, limits)
    if "kind" in content and isinstance(content.get("body"), dict):
        kind = validated(dict[str, FileKind], {"kind": content["kind"]})["kind"]
        return Model(kind, content["body"])
    return Model(_kind_of(content), content)


def _kind_of(body: Body) -> FileKind:
    """Tell a request's kind by its fields."""
    if "root" in body:
        return "hierarchy"
    if "results" in body or "diagnostics" in body:
        return "wins"
    if (members := body.get("members")) is None:
        return "best_worst" if _is_best_worst(body) else "matrix"
    # A group's members may give best-worst answers too. Its options show which route is meant.
    all_best_worst = isinstance(members, list) and members and all(map(_is_best_worst, members))
    return "best_worst" if all_best_worst and _GROUP_OPTIONS.isdisjoint(body) else "group"


def _is_best_worst(body: object) -> bool:
    return isinstance(body, dict) and any(body.get(key) is not None for key in _BEST_WORST_FIELDS)


def _pyahp_model(content: Body, limits: Limits) -> Model:
    """Build the tree from pyAHP's lists of names and its matrices."""
    matrices, below = content["preferenceMatrices"], content.get("subCriteria") or {}
    if not (isinstance(matrices, dict) and isinstance(below, dict)):
        raise invalid_model([], "preferenceMatrices and subCriteria must be objects.")
    counter, unused, cells = NodeCounter(limits), dict.fromkeys(matrices), 0
    alternatives = _names(content.get("alternatives", []), "alternatives")

    def node(path: list[str], key: str, children: list[str]) -> Body:
        nonlocal cells
        counter.enter(path)
        built: Body = {"name": path[-1]}
        if len(children or alternatives) > 1:
            built["matrix"] = _matrix(matrices.get(key), key, path)
            cells += sum(1 + len(row) for row in built["matrix"])
            check_cells(cells)
        unused.pop(key, None)
        for name in children:
            own = _names(below.get(name, []), f"The subCriteria of '{name}'")
            key = f"{'subCriteria' if own else 'alternatives'}:{name}"
            built.setdefault("children", []).append(node([*path, name], key, own))
        return built

    goal, method = content.get("name"), content.get("method")
    criteria = _names(content.get("criteria"), "criteria")
    root = node([goal if goal and isinstance(goal, str) else "Goal"], "criteria", criteria)
    model = hierarchy_model(root, alternatives)
    if isinstance(method, str) and method in _PYAHP_METHODS:
        model.body["method"] = _PYAHP_METHODS[method]
    elif method is not None:
        cause = f"pyAHP's method '{str(method)[:30]}' is not offered"
        model.warn("method_differs", f"{cause}, so the weights may differ a little from pyAHP's.")
    if unused:
        model.warn("matrices_skipped", f"No criterion has these matrices: {quoted([*unused])}.")
    return model


def _names(given: object, what: str) -> list[str]:
    if not isinstance(given, list) or not all(isinstance(each, str) for each in given):
        raise invalid_model([], f"{what} must be a list of names.")
    return given


def _matrix(given: object, key: str, path: list[str]) -> list[list[Any]]:
    """Check a matrix of pyAHP's, in which a fraction is a list of its two numbers."""
    if not isinstance(given, list) or not all(isinstance(row, list) for row in given):
        raise invalid_model(path, f"preferenceMatrices needs a list of rows under '{key}'.")
    return [
        [f"{x[0]}/{x[1]}" if isinstance(x, list) and len(x) == 2 else x for x in row]
        for row in given
    ]
