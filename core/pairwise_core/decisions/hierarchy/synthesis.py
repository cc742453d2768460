"""Scores, summed up the tree.

Every mode is a weighted sum of the leaves' *terms*. A term is a leaf's score; in product mode it is
the score's logarithm, followed by 1 for each score of 0 and 0 for the others, since a logarithm
cannot say "zero". All arrays may have a leading axis of members or samples.
"""

from collections.abc import Callable

import numpy as np

from pairwise_core.decisions._weights import proportions
from pairwise_core.decisions.hierarchy.tree import Node, Tree
from pairwise_core.kernels import Floats

PrioritiesOf = Callable[[Node], Floats]
"""Gives the priorities of a node."""


def multiplies(tree: Tree) -> bool:
    return tree.mode == "product" and not tree.criteria_only


def leaf_scores(tree: Tree, leaf: Node, priorities: Floats) -> Floats:
    if tree.mode != "distributive":
        priorities = priorities / priorities.max(axis=-1, keepdims=True)
    if leaf.ratings is None:
        return priorities
    rated = priorities[..., leaf.ratings]
    return proportions(rated) if tree.mode == "distributive" else rated


def sum_terms(tree: Tree, local: PrioritiesOf, record: dict[Node, Floats] | None = None) -> Floats:
    """The root's terms. `record` gets each node's; with criteria alone, for its own leaves only."""

    def under(node: Node) -> Floats:
        weights = local(node)
        if node.children:
            parts = (weights[..., at, None] * under(each) for at, each in enumerate(node.children))
            terms = _joined(list(parts)) if tree.criteria_only else sum(parts, np.zeros(1))
        else:
            terms = leaf_scores(tree, node, weights)
            if multiplies(tree):
                terms = np.concatenate([np.log(np.where(terms > 0, terms, 1)), terms == 0], axis=-1)
        if record is not None:
            record[node] = terms
        return terms

    return under(tree.root)


def _joined(parts: list[Floats]) -> Floats:
    leading = np.broadcast_shapes(*{part.shape[:-1] for part in parts})
    return np.concatenate([np.broadcast_to(p, (*leading, p.shape[-1])) for p in parts], axis=-1)


def scores_of(tree: Tree, terms: Floats) -> Floats:
    if not multiplies(tree):
        return terms
    size = len(tree.alternatives)
    return np.where(terms[..., size:] > 0, 0.0, np.exp(terms[..., :size]))


def synthesise(tree: Tree, local: PrioritiesOf) -> Floats:
    """The alternatives' scores, before they are scaled to sum to 1."""
    return scores_of(tree, sum_terms(tree, local))
