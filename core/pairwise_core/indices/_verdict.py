"""Whether the judgments are consistent enough to act on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from typing_extensions import TypeAliasType

from pairwise_core.base import Result, quoted
from pairwise_core.indices._measures import Measures
from pairwise_core.indices._random_index import RandomIndexChoice, judged_parts, tabled_random_index

VerdictStatus = TypeAliasType(
    "VerdictStatus", Literal["acceptable", "inconsistent", "undetermined"]
)


@dataclass(slots=True)
class Verdict(Result):
    """Saaty's test, corrected for missing comparisons."""

    status: VerdictStatus
    """`undetermined` when no comparison can be checked against the others."""
    consistency_ratio: float | None
    """`consistency_index` divided by `random_index`."""
    random_index: float | None
    """The divisor that was used: what random answers to the same pairs would score."""
    threshold: float | None
    """Null only for best-worst answers for which none is published."""
    message: str
    consistency_index: float | None = None
    """`saaty_ci`, which is (λ − n) / (n − 1), of the whole or of `block`."""
    block: list[str] | None = None
    """With `random_index: pattern`, the alternatives whose comparisons have the worst ratio. Null
    if the verdict is about all of them."""


def judge(
    measures: Measures,
    random_index: RandomIndexChoice | float,
    threshold: float,
    labels: Sequence[str] | None = None,
) -> Verdict:
    """The verdict. Given `labels`, it names the block that it is about."""
    if measures.components > 1:
        message = "Consistency cannot be judged until comparisons link all the alternatives."
        return Verdict("undetermined", None, None, threshold, message)
    if not measures.redundant:
        message = "Consistency cannot be judged: no comparison can be checked against the others."
        cure = " Compare at least one more pair." if measures.size > 2 else ""
        return Verdict("undetermined", None, None, threshold, message + cure)
    if random_index == "pattern" and measures.missing:
        return _worst_block(measures, threshold, labels)
    if isinstance(random_index, str):
        random_index = tabled_random_index(measures.size, measures.redundant, random_index)
    return _tested(measures, random_index, threshold)


def _worst_block(measures: Measures, threshold: float, labels: Sequence[str] | None) -> Verdict:
    parts = [(part, measures.among(part.vertices)) for part in judged_parts(measures, "pattern")]
    part, own = max(parts, key=lambda each: each[1].consistency_index / each[0].random_index)
    verdict = _tested(own, part.random_index, threshold)
    if labels and own is not measures:
        verdict.block = [labels[vertex] for vertex in part.vertices]
        verdict.message += f" That is among {quoted(verdict.block)}, " + (
            "the least consistent part." if len(parts) > 1 else "since nothing checks the rest."
        )
    if part.by_linear_rule:
        verdict.message += " The pattern is too large to simulate, so the linear rule was used."
    return verdict


def _tested(measures: Measures, random_index: float, threshold: float) -> Verdict:
    index = measures.consistency_index
    error = measures.harker.bracket / 2 / (measures.size - 1) / random_index
    if abs(index / random_index - threshold) < error:
        message = "Consistency cannot be judged: the eigenvalue did not converge closely enough."
        return Verdict("undetermined", None, random_index, threshold, message)
    return verdict_of(index, random_index, threshold)


def verdict_of(index: float, random_index: float, threshold: float) -> Verdict:
    """Hold a consistency index against a random index."""
    ratio = index / random_index
    shown = f"{ratio:.3f}" if abs(ratio - threshold) > 1e-3 else f"{ratio:.6g}"
    if ratio <= threshold:
        message = f"The judgments are consistent enough: ratio {shown}, limit {threshold:g}."
        return Verdict("acceptable", ratio, random_index, threshold, message, index)
    message = f"The judgments contradict each other too much: ratio {shown}, limit {threshold:g}."
    return Verdict("inconsistent", ratio, random_index, threshold, message, index)
