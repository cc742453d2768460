"""Whether the weights respect the judgments."""

import numpy as np

from pairwise_core.advice._arrows import Arrows, strong_components
from pairwise_core.advice._results import OrderViolation
from pairwise_core.indices import TIE
from pairwise_core.judgments import Judgments, show_ratio
from pairwise_core.kernels import Floats

_MOST_VIOLATIONS = 1000


def preferences(judgments: Judgments) -> Arrows:
    return judgments.values > 1 + TIE


def order_violations(judgments: Judgments, log_weights: Floats) -> list[OrderViolation]:
    """The pairs whose preferred alternative does not weigh more, strongest preference first."""
    leads = log_weights[:, None] - log_weights
    rows, columns = np.nonzero(preferences(judgments) & (leads <= TIE))

    def violation(i: int, j: int) -> OrderViolation:
        a, b, value = judgments.labels[i], judgments.labels[j], float(judgments.values[i, j])
        outcome = f"'{b}' weighs more" if leads[i, j] < -TIE else "they weigh the same"
        message = f"'{a}' was judged {show_ratio(value)} times as good as '{b}', yet {outcome}."
        return OrderViolation(a, b, message, value)

    strongest = np.argsort(-judgments.values[rows, columns], stable=True)[:_MOST_VIOLATIONS]
    return [violation(rows[at], columns[at]) for at in strongest]


def is_efficient(logs: Floats, log_weights: Floats) -> bool:
    """Whether no other weights are nearer to one judgment without being further from another.

    Draw an arrow from i to j where `w_i / w_j` is at least the judgment. The weights are efficient
    exactly when each alternative can reach every other (Blanquero, Carrizosa and Conde, 2006).
    """
    return len(set(strong_components(log_weights[:, None] - log_weights >= logs - TIE))) == 1
