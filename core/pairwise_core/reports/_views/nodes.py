"""The sections about single nodes of a hierarchy."""

from collections.abc import Iterator, Sequence
from typing import Any

from pairwise_core.decisions import NodeInput, NodeOutcome
from pairwise_core.reports._document import (
    WEIGHT,
    Column,
    Part,
    Section,
    Sentence,
    Table,
    sentences,
)
from pairwise_core.reports._views.base import View
from pairwise_core.reports._views.cells import matrix_parts
from pairwise_core.reports._views.fuzzy import fuzzy_parts
from pairwise_core.reports._views.matrix import (
    consistency_table,
    indices_table,
    verdict_sentence,
)
from pairwise_core.reports._views.members import (
    MOST_OWN_MATRICES,
    OwnAnswers,
    members_table,
    summary_sentence,
)
from pairwise_core.reports._views.revisiting import Adviser


def path_of(path: Sequence[str]) -> str:
    """Without the root, which every path shares."""
    return " > ".join(path[1:] or path)


def _inputs(node: NodeInput, above: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    path = (*above, node.name)
    yield path, node.grades or node
    for child in node.children or ():
        yield from _inputs(child, path)


class NodeSections:
    def __init__(self, view: View[Any], root: NodeInput | None) -> None:
        self._view, self._adviser = view, Adviser(view.limits)
        self._inputs = dict(_inputs(root)) if root else {}
        self._told = {each.code: each.message for each in view.warnings()}

    def of(self, nodes: Sequence[NodeOutcome]) -> Iterator[Section]:
        for node in nodes:
            yield Section(f"At {path_of(node.path)}", list(self._parts(node)), "Matrices")
        if self._view.brief:
            return
        for node in nodes:
            table = members_table(node.members, _weighed(node)[0])
            yield Section(f"Members at {path_of(node.path)}", [table], "Respondents")
        if sum(len(node.members) for node in nodes) <= MOST_OWN_MATRICES:
            for node in nodes:
                yield from self._answers(node).matrices(f" at {path_of(node.path)}")

    def _answers(self, node: NodeOutcome) -> OwnAnswers:
        given = self._inputs.get(tuple(node.path))
        labels = (given and given.labels) or _weighed(node)[0]
        return OwnAnswers(node.members, given and given.members, labels, self._view.limits)

    def _parts(self, node: NodeOutcome) -> Iterator[Part]:
        labels, weights, matrix = _weighed(node)
        verdict, brief = node.verdict, self._view.brief
        if node.summary:
            yield summary_sentence(node.summary)
            if verdict and node.xi is None and not node.summary.inconsistent:
                yield Sentence(f"Pooled: {verdict.message}")
        elif verdict:
            yield verdict_sentence(verdict)
        elif node.kind == "weights":
            yield Sentence("These weights come from given values, not from comparisons.")
        if node.fuzzy_weights:
            shares = [weight / sum(weights) for weight in weights]  # Grades are scaled to the best.
            yield from fuzzy_parts(self._view, node.fuzzy_weights, shares, node.fuzzy_steps)
        if node.grades or not node.fuzzy_weights:
            yield _weights_beside(labels, weights, matrix, brief)
        if node.ratings:
            columns = [Column("label", title="Name"), Column("grade")]
            rows = list(zip(node.labels, node.ratings, strict=True))
            yield from self._view.cut(Table("ratings", columns, rows))
        if verdict and node.xi is None:
            yield consistency_table(verdict, len(labels))
            if matrix and not node.members and verdict.status == "inconsistent":
                yield from sentences(self._adviser.on_matrix(labels, matrix, verdict))
        yield from sentences(each.message for each in node.revisit)
        yield from self._view.cut(self._answers(node).notes(self._adviser))
        yield from self._warnings(node)
        yield indices_table(node.indices, brief)

    def _warnings(self, node: NodeOutcome) -> Iterator[Part]:
        """The node's warnings. For each code, the summary has quoted those of one node already."""
        for warning in node.warnings:
            if warning.message in self._told.get(warning.code, ""):
                del self._told[warning.code]
            else:
                yield Sentence(warning.message)


def _weighed(node: NodeOutcome) -> tuple[list[str], list[float], list[list[float | None]] | None]:
    """What the node's judgments are about, with the weights and the matrix."""
    if node.grades:
        return node.grades.labels, node.grades.values, node.grades.matrix
    return node.labels, node.priorities, node.matrix


def _weights_beside(
    labels: list[str], weights: list[float], matrix: list[list[float | None]] | None, brief: bool
) -> Table:
    """The matrix, if there is one that is small enough, with a last column of weights."""
    shown = matrix_parts(labels, matrix, brief) if matrix else []
    table = next((part for part in shown if isinstance(part, Table)), None)
    table = table or Table("weights", [Column("label", title="Name")], [[x] for x in labels])
    rows = [[*row, weight] for row, weight in zip(table.rows, weights, strict=True)]
    return Table(table.name, [*table.columns, Column("weight", WEIGHT)], rows)
