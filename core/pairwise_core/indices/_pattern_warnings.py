"""Warnings that a verdict depends on which pairs are missing."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import Notice, quoted
from pairwise_core.indices._measures import Measures
from pairwise_core.indices._random_blocks import (
    LARGEST_SIMULATED,
    estimates,
    rough_from_shape,
    rough_random_index,
)
from pairwise_core.indices._random_index import (
    RandomIndexChoice,
    checked_blocks,
    is_simulated,
    judged_parts,
    tabled_random_index,
)
from pairwise_core.indices._verdict import Verdict
from pairwise_core.kernels import Floats

# What a warning may simulate: all that `pattern` would for a block of 10, and one round for 100.
_MOST_CELLS = 320_000
_CERTAIN_ERRORS = 4
_NEARLY_ALL = 0.9


def verdict_warnings(
    measures: Measures,
    verdict: Verdict,
    random_index: RandomIndexChoice | float,
    labels: Sequence[str],
) -> list[Notice]:
    """`pattern_matters`, `pattern_too_large` and `best_worst_pattern`, where they apply."""
    if not measures.missing or verdict.consistency_ratio is None:
        return []
    warnings = _best_worst(measures, labels)
    if random_index == "pattern":
        return warnings + _too_large(measures, labels)
    # Whoever gives a number has chosen the divisor for this very matrix.
    if isinstance(random_index, str) and _pattern_differs(measures, verdict):
        other = "inconsistent" if verdict.status == "acceptable" else "acceptable"
        message = (
            "The verdict allows for how many pairs are missing, but not for which. Held against "
            f"random answers to these very pairs, the judgments come out {other}. "
            'Set random_index to "pattern" for that verdict.'
        )
        warnings.append(Notice("pattern_matters", message))
    return warnings


def may_warn(
    logs: Floats, known: Floats, indices: Floats, divisors: Floats, shapes: Floats, threshold: float
) -> NDArray[np.bool_]:
    """Which of a stack of matrices `verdict_warnings` must be asked about. The others have none.

    Their verdicts held consistency `indices` against `divisors`. `shapes` is their `pattern_shape`.
    """
    size, links = logs.shape[1], (logs == logs).astype(np.float32)
    # A pattern is one block if every two alternatives are compared, or share two neighbours.
    is_one_block = (links @ links).min(axis=(1, 2)) >= 2
    value, error = rough_from_shape(size, known, *shapes)
    failed, limit, margin = indices / divisors > threshold, threshold * value, np.exp(error)
    is_clear = np.where(failed, indices > limit * margin, indices < limit / margin)
    unsure: NDArray[np.bool_] = (known == 2 * size - 3) | ~(is_one_block & is_clear)
    return unsure & (known < math.comb(size, 2))


def _pattern_differs(measures: Measures, verdict: Verdict) -> bool:
    assert verdict.threshold is not None
    failed = verdict.status == "inconsistent"
    for vertices, known in checked_blocks(measures.pattern):
        # The linear rule would judge such a block too, so a second large solve would add little.
        if len(vertices) > max(LARGEST_SIMULATED, _NEARLY_ALL * measures.size):
            fails = failed
        else:
            fails = _fails(measures.among(vertices), known, verdict.threshold)
        if fails:
            return not failed
    return failed


def _fails(block: Measures, known: int, threshold: float) -> bool:
    """Whether a block fails under `pattern`, simulating only for as long as that is in doubt."""
    index = block.consistency_index
    if not (index and threshold and is_simulated(block.size, known)):
        return index / tabled_random_index(block.size, block.redundant) > threshold
    least = index / threshold  # The random index that it needs to pass.
    value, error = rough_random_index(block.logs, known)
    if math.exp(-error) <= least / value <= math.exp(error):
        for value, error in estimates(block.pattern, _MOST_CELLS):
            if abs(value - least) > _CERTAIN_ERRORS * error * value:
                break
    return value < least


def _too_large(measures: Measures, labels: Sequence[str]) -> list[Notice]:
    for part in judged_parts(measures, "pattern"):
        if part.by_linear_rule:
            message = (
                f"The comparisons among {quoted([labels[at] for at in part.vertices], 3)} are too "
                "many to simulate here, so the linear rule gave their random index. A "
                "random_index job can simulate them."
            )
            return [Notice("pattern_too_large", message)]
    return []


def _best_worst(measures: Measures, labels: Sequence[str]) -> list[Notice]:
    size, logs = measures.size, measures.logs
    if measures.known != 2 * size - 3:
        return []
    hubs = [at for at, others in enumerate(measures.pattern) if others.bit_count() == size - 1]
    if len(hubs) != 2:
        return []
    best, worst = hubs if logs[hubs[0], hubs[1]] > 0 else hubs[::-1]
    if not logs[best, worst] or logs[best].min() < 0 or logs[worst].max() > 0:
        return []
    message = (
        f"These look like best-worst answers: '{labels[best]}' is preferred to all, and all to "
        f"'{labels[worst]}'. Saaty's test is too lenient when every answer points one way. "
        "/best-worst (analyze_best_worst in the library) has that method's own weights and test."
    )
    return [Notice("best_worst_pattern", message)]
