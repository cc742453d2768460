"""What a model file yields, and the limits on the tree that it describes."""

from dataclasses import dataclass, field, replace

from pairwise_core.base import Limits, Notice, PairwiseError, check_depth, check_items, validated
from pairwise_core.decisions import GroupInput
from pairwise_core.files._reading import FoundTable
from pairwise_core.files.apply.answers import Body
from pairwise_core.files.apply.request import Draft
from pairwise_core.files.kinds import FileKind, MatrixRequest, survey_error
from pairwise_core.judgments import JudgmentsInput

_OF_A_MEMBER = {"members", "name", "weight", "attributes"}


@dataclass
class Model(Draft):
    """A request as the file spells it out. Its judgments are checked only when it is analysed."""

    tables: list[FoundTable] = field(default_factory=list)

    def warn(self, code: str, message: str) -> None:
        self.notices.append(Notice(code, message))

    def as_kind(self, kind: FileKind | None) -> "Model":
        """The model as this kind, if it can be. A matrix is a group of one, and the reverse."""
        own, body = self.kind, self.body
        if (own, kind) == ("matrix", "group"):
            validated(MatrixRequest, body)
            answers = {key: x for key, x in body.items() if key in JudgmentsInput.model_fields}
            options = {key: x for key, x in body.items() if key not in answers}
            own, body = "group", options | {"members": [{"name": "file"} | answers]}
        elif (own, kind) == ("group", "matrix"):
            if (count := len(validated(GroupInput, body).members)) > 1:
                raise survey_error(count)
            merged = body | {key: x for key, x in body["members"][0].items() if x is not None}
            own, body = "matrix", {key: merged[key] for key in merged.keys() - _OF_A_MEMBER}
        elif (own, kind) == ("best_worst", "group") and "members" in body:
            own = "group"
        elif (own, kind) == ("matrix", "wins") and "matrix" in body:
            own = "wins"
        return replace(self, kind=own, body=body)


def hierarchy_model(root: Body, alternatives: list[str] | None) -> Model:
    named = {"alternatives": alternatives} if alternatives else {}
    return Model("hierarchy", named | {"root": root})


def invalid_model(path: list[str], cause: str) -> PairwiseError:
    place = f"Node '{' > '.join(path)}': " if path else ""
    return PairwiseError.at("invalid_model", "/file", place + cause)


class NodeCounter:
    """Stops a model whose nodes refer to each other from unfolding without end."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._count = limits, 0

    def enter(self, path: list[str]) -> None:
        self._count += 1
        check_items(self._count, self._limits, "nodes", "/file")
        check_depth(len(path), self._limits, "/file")
