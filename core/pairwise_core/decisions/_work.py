"""Estimates of work, in the steps of `Limits`. They are fitted to measured times."""

from collections.abc import Sequence

from pairwise_core.indices import analysis_work, pattern_work


def judged_work(size: int, indices: Sequence[str] | None, random_index: object) -> float:
    """The most that one set of judgments can take."""
    work = analysis_work(size, size * (size - 1) // 2, indices)
    return work + (pattern_work(size) if random_index == "pattern" else 0)


def members_work(
    count: int, size: int, indices: Sequence[str] | None, random_index: object
) -> float:
    """Each member's analysis, the pooling, and the analysis of the pool."""
    return 6e5 + (count + 1) * judged_work(size, indices, random_index)


def best_worst_steps(size: int) -> float:
    return 3e5 + 50 * size**2


def node_work(alternatives: int, mode: str | None) -> float:
    """A node's part in the synthesis, and its sensitivity."""
    return (2.5e5 + 3000 * alternatives) * (3 if mode == "product" else 1)


def people_work(people: int, nodes: int, alternatives: int) -> float:
    """Each person's own ranking."""
    return people * (nodes * (2000 + 5 * alternatives) + 3000 * alternatives)


def averaging_work(people: int, nodes: int, alternatives: int) -> float:
    """The mean of people's scores. It also bounds the memory that each node's scores take."""
    return 1000.0 * people * nodes * alternatives
