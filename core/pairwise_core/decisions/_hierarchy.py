"""A whole decision: criteria within criteria, and the alternatives under them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import Field

from pairwise_core.base import DEFAULT_LIMITS, IndexValue, Limits, Notice, PairwiseError, Result
from pairwise_core.decisions._sensitivity import Sensitivity, sensitivity
from pairwise_core.decisions._tree import (
    Mode,
    ModeOption,
    Node,
    NodeInput,
    leaf_scores,
    pooled,
    read_tree,
    tree_work,
)
from pairwise_core.indices import (
    AnalysisOptions,
    IndexNames,
    Method,
    Ranked,
    Verdict,
    analysis_of,
    rank,
)
from pairwise_core.judgments import Labels, from_python
from pairwise_core.kernels import Floats


class HierarchyInput(ModeOption, AnalysisOptions):
    """A decision."""

    alternatives: Labels
    root: NodeInput
    indices: IndexNames | None = Field(default_factory=list)
    """The indices to compute at each node; by default none. Null gives all."""


@dataclass(slots=True)
class NodeOutcome(Result):
    """One node of the hierarchy."""

    name: str
    path: list[str]
    """The names from the root down to this node."""
    labels: list[str]
    """What it weighs: its children, or the alternatives."""
    priorities: list[float] = field(default_factory=list)
    """The weights that it gives to `labels`."""
    local_weight: float = 1.0
    """Among its siblings."""
    global_weight: float = 1.0
    """In the whole decision. Those of the leaves sum to 1."""
    contributions: list[float] = field(default_factory=list)
    """What it adds to each alternative's final score, in the order of `alternatives`."""
    shares: list[float] = field(default_factory=list)
    """The same, as a fraction of each alternative's score."""
    verdict: Verdict | None = None
    """Null for direct weights."""
    indices: dict[str, IndexValue] = field(default_factory=dict)
    consensus: float | None = None
    """Among its members, if it has any."""
    warnings: list[Notice] = field(default_factory=list)


@dataclass(slots=True)
class HierarchyAnalysis(Result):
    """The ranking, how it came about, and how safe the winner is."""

    alternatives: list[str]
    method: Method
    mode: Mode
    ranking: list[Ranked]
    """Best first. The scores sum to 1 in either mode."""
    nodes: list[NodeOutcome]
    """Each node before its children."""
    sensitivity: list[Sensitivity]
    """For every node but the root, in the same order."""


def analyze_hierarchy(
    root: Mapping[str, Any],
    alternatives: Sequence[str],
    *,
    limits: Limits = DEFAULT_LIMITS,
    **options: Any,
) -> HierarchyAnalysis:
    """Rank the alternatives. `root` and the options are those of `POST /hierarchy`.

    >>> cost = {"name": "cost", "weights": {"bus": 2, "taxi": 18}, "less_is_better": True}
    >>> speed = {"name": "speed", "comparisons": [{"a": "taxi", "b": "bus", "value": 3}]}
    >>> trip = {"name": "trip", "weights": [1, 1], "children": [cost, speed]}
    >>> analyze_hierarchy(trip, ["bus", "taxi"]).sensitivity[0].message
    "'cost' weighs 0.500; below 0.385, 'taxi' wins."
    """
    request = from_python(HierarchyInput, {"root": root, "alternatives": alternatives, **options})
    return hierarchy_of(request, limits)


def hierarchy_of(request: HierarchyInput, limits: Limits) -> HierarchyAnalysis:
    alternatives = request.alternatives
    root = read_tree(request.root, alternatives, request.indices, limits)
    outcomes = {node: _weigh(node, request) for node in root.walk()}
    scores: dict[Node, Floats] = {}
    for node, outcome in reversed(outcomes.items()):
        priorities = np.array(outcome.priorities)
        scores[node] = (
            priorities @ np.array([scores[child] for child in node.children])
            if node.children
            else leaf_scores(priorities, request.mode)
        )
    total = scores[root].sum()
    final = np.maximum(scores[root] / total, np.finfo(float).tiny)

    sensitivities = {}
    for node, outcome in outcomes.items():
        contributions = outcome.global_weight * scores[node] / total
        outcome.contributions = contributions.tolist()
        outcome.shares = (contributions / final).tolist()
        below = np.array([scores[child] for child in node.children])
        for at, child in enumerate(node.children):
            weight = outcomes[child].local_weight = outcome.priorities[at]
            outcomes[child].global_weight = outcome.global_weight * weight
            slopes = outcome.global_weight * _advantage(at, outcome.priorities, below)
            sensitivities[child] = sensitivity(
                child.path, weight, scores[root], slopes, alternatives
            )
    return HierarchyAnalysis(
        alternatives,
        request.method,
        request.mode,
        rank(alternatives, np.log(final).tolist(), (scores[root] / total).tolist()),
        list(outcomes.values()),
        [sensitivities[node] for node in outcomes if node is not root],
    )


def hierarchy_work(request: HierarchyInput) -> float:
    return tree_work(request.root, len(request.alternatives), request.indices)


def _advantage(at: int, weights: list[float], scores: Floats) -> Floats:
    """The scores under one child, less those under its siblings together."""
    if len(weights) == 1:
        return np.zeros(scores.shape[1])
    siblings = np.maximum(weights, 1e-300)  # Siblings that all weigh 0 share equally.
    siblings[at] = 0
    advantage: Floats = scores[at] - (siblings / siblings.sum()) @ scores
    return advantage


def _weigh(node: Node, options: AnalysisOptions) -> NodeOutcome:
    outcome = NodeOutcome(node.path[-1], node.path, node.labels)
    source = node.source
    if isinstance(source, np.ndarray):
        outcome.priorities = source.tolist()
        return outcome
    try:
        if isinstance(source, list):
            source, group = pooled(source, options.method)
            outcome.consensus = group.consensus
            outcome.warnings = group.warnings + [
                Notice(member.error.code, member.error.detail)
                for member in group.members
                if member.error and not member.counted
            ]
        analysis = analysis_of(source, options)
    except PairwiseError as error:
        raise node.restate(error) from None
    outcome.priorities = getattr(analysis.priorities, options.method)
    outcome.verdict, outcome.indices = analysis.verdict, analysis.indices
    outcome.warnings += analysis.warnings
    return outcome
