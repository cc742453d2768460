"""What a model file yields, and the limits on the tree that it describes."""

from dataclasses import dataclass, field

from pairwise_core.base import Limits, Notice, PairwiseError, check_depth, check_items
from pairwise_core.files._reading import FoundTable
from pairwise_core.files.apply.answers import Body
from pairwise_core.files.apply.request import Draft


@dataclass
class Model(Draft):
    """A request as the file spells it out. Its judgments are checked only when it is analysed."""

    tables: list[FoundTable] = field(default_factory=list)

    def warn(self, code: str, message: str) -> None:
        self.notices.append(Notice(code, message))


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
