"""The JSON models of pyAHP."""

from typing import Any

from pairwise_core.base import Limits, Notice, quoted
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.models.model import Body, Model, NodeCounter, invalid_model

_METHODS = {"eigenvalue": "eigenvector", "geometric": "geometric"}


def pyahp_model(content: Body, limits: Limits) -> Model:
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
    model = Model("hierarchy", {"alternatives": alternatives} if alternatives else {})
    model.body["root"] = root
    if isinstance(method, str) and method in _METHODS:
        model.body["method"] = _METHODS[method]
    elif method is not None:
        message = (
            f"pyAHP's method '{str(method)[:30]}' is not offered, so the weights may differ a "
            "little from pyAHP's."
        )
        model.notices.append(Notice("method_differs", message))
    if unused:
        message = f"These matrices belong to no criterion: {quoted(list(unused))}."
        model.notices.append(Notice("matrices_skipped", message))
    return model


def _names(given: object, what: str) -> list[str]:
    if not isinstance(given, list) or not all(isinstance(each, str) for each in given):
        raise invalid_model([], f"{what} must be a list of names.")
    return given


def _matrix(given: object, key: str, path: list[str]) -> list[list[Any]]:
    if not isinstance(given, list) or not all(isinstance(row, list) for row in given):
        raise invalid_model(path, f"preferenceMatrices needs a list of rows under '{key}'.")
    # A fraction is a list of its two numbers.
    return [
        [f"{x[0]}/{x[1]}" if isinstance(x, list) and len(x) == 2 else x for x in row]
        for row in given
    ]
