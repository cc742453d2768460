"""The judgments that the others contradict most."""

import math

import numpy as np

from pairwise_core.advice._network import Edges
from pairwise_core.advice._results import Revisit
from pairwise_core.advice._revising import ratio_after
from pairwise_core.base import Pair, listing
from pairwise_core.indices import SCALE, Measures, VerdictOptions, nearest_step
from pairwise_core.judgments import Judgments, components, show_ratio
from pairwise_core.kernels import LARGEST

_MOST_TIES = 20
_TIE = 1e-7


def worst_judgments(judgments: Judgments, options: VerdictOptions, limit: int) -> list[Revisit]:
    """The `revisit` of an advice alone, which costs far less than the whole."""
    edges = Edges(judgments.values, [group[0] for group in components(judgments)])
    return find_revisits(judgments, Measures(np.log(judgments.values)), edges, options, limit)


def find_revisits(
    judgments: Judgments, measures: Measures, edges: Edges, options: VerdictOptions, limit: int
) -> list[Revisit]:
    if not measures.ss:
        return []
    labels = judgments.labels
    errors = edges.errors(measures.residuals)
    shares = np.minimum(errors**2 * edges.redundancy / measures.ss, 1.0)

    def item(at: int) -> Revisit:
        i, j = int(edges.rows[at]), int(edges.columns[at])
        implied = min(float(measures.logs[i, j] - errors[at]), math.log(LARGEST))
        suggested = min(max(math.exp(implied), 1 / LARGEST), LARGEST)
        on_scale = SCALE[int(nearest_step(implied))]
        ties = np.flatnonzero(np.abs(shares - shares[at]) <= _TIE * shares[at])
        revisit = Revisit(
            labels[i],
            labels[j],
            message="",
            value=float(judgments.values[i, j]),
            suggested=suggested,
            suggested_on_scale=on_scale,
            consistency_ratio_after=ratio_after(measures, {(i, j): suggested}, options),
            consistency_ratio_on_scale=ratio_after(measures, {(i, j): on_scale}, options),
            share=float(shares[at]),
            tied_with=[
                Pair(labels[edges.rows[other]], labels[edges.columns[other]])
                for other in ties[ties != at][:_MOST_TIES]
            ],
        )
        revisit.message = _message(revisit, len(ties) - 1)
        return revisit

    worst = np.argsort(-shares.round(10), stable=True)[:limit]
    return [item(at) for at in worst if shares[at] > 1e-12]


def _message(item: Revisit, ties: int) -> str:
    message = f"Revisit '{item.a}' against '{item.b}': it is {show_ratio(item.value)}, "
    if math.isclose(item.value, item.suggested_on_scale, rel_tol=0.01):
        message += "and the other answers disagree, but no value on the scale fits better."
    else:
        value, ratio = item.suggested_on_scale, item.consistency_ratio_on_scale
        if max(item.value, 1 / item.value) > 1.02 * SCALE[-1]:  # The scale is not being used.
            value, ratio = item.suggested, item.consistency_ratio_after
        message += f"but the other answers point to {show_ratio(value)}"
        message += "." if ratio is None else f", which would make the ratio {ratio:.3f}."
    if ties:
        others = listing([f"'{pair.a}' against '{pair.b}'" for pair in item.tied_with], 3, ties)
        message += f" Equally to blame: {others}."
    return message
