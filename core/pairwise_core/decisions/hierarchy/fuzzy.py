"""The range of each final weight under Buckley's method: sums of products, part by part.

Arrays hold logarithms, since a product of highs can overflow. Their axes are the low, the middle
and the high; the voices; and the labels.
"""

import numpy as np

from pairwise_core.decisions._weights import safe_log
from pairwise_core.decisions.group.assessment import answers_of
from pairwise_core.decisions.hierarchy.decision import Decision
from pairwise_core.decisions.hierarchy.synthesis import multiplies
from pairwise_core.decisions.hierarchy.tree import Node
from pairwise_core.indices import FuzzyWeight, buckley, connected_measures, fuzzy_weights_of
from pairwise_core.kernels import Floats

_log_sum = np.logaddexp.reduce


def final_fuzzy_weights(decision: Decision) -> list[FuzzyWeight] | None:
    """Scaled so that the middles sum to 1. None by other methods, or if scores are multiplied."""
    if decision.method != "buckley" or multiplies(decision.tree):
        return None
    by_voice = _scores_under(decision.tree.root, decision)
    scores = _log_sum(by_voice + np.log(decision.shares)[:, None], axis=1)
    return fuzzy_weights_of(decision.tree.alternatives, scores - _log_sum(scores[1]))


def _scores_under(node: Node, decision: Decision) -> Floats:
    tree, local = decision.tree, _local(node, decision)
    if node.children:
        parts = [
            local[..., at, None] + _scores_under(child, decision)
            for at, child in enumerate(node.children)
        ]
        return np.concatenate(parts, axis=-1) if tree.criteria_only else _log_sum(parts)
    # All three are divided by a figure of the middles, which keeps them in order.
    scores = local if node.ratings is None else local[..., node.ratings]
    divisor = _log_sum(scores[1], axis=-1) if tree.mode == "distributive" else local[1].max(axis=-1)
    scaled: Floats = scores - divisor[:, None]
    return scaled


def _local(node: Node, decision: Decision) -> Floats:
    """A node's fuzzy weights. Direct weights are all three parts, and the group's may stand in."""
    weighed = decision.weighed[node]
    shared = np.array([weighed.priorities] * 3)
    if fuzzy := weighed.analysis and weighed.analysis.fuzzy_weights:
        shared = np.array([(each.low, each.middle, each.high) for each in fuzzy]).T
    local = safe_log(shared)[:, None].repeat(len(decision.shares), axis=1)
    own = decision.roster.own_assessments(node, decision.voters, counted=True)
    for at, answers in zip(own, answers_of(own.values()), strict=True):
        local[:, at] = buckley(answers, connected_measures(answers)).fuzzy_weights
    return local
