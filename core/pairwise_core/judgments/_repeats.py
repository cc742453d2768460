"""Pairs that were answered more than once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import geometric_mean
from typing import Literal

from typing_extensions import TypeAliasType

from pairwise_core.base import Input, Notice, validated
from pairwise_core.judgments._cells import parse_parts, show_ratio
from pairwise_core.kernels import Floats, cells

Repeats = TypeAliasType("Repeats", Literal["refuse", "average"])
Answer = tuple[int, int, object]
"""A row, a column, and the cell as it was written."""


class RepeatsOption(Input):
    repeats: Repeats | None = None
    """For a pair that has different answers, in either order: `average` takes their geometric
    mean. By default `refuse`, or for a member or a node whatever holds above it."""


def averages(repeats: object) -> bool:
    """Whether repeats are to be averaged. A Python caller's option is checked here."""
    if repeats is None:
        return False
    return validated(RepeatsOption, {"repeats": repeats}).repeats == "average"


def average_repeats(
    answers: Iterable[Answer], layers: Sequence[Floats], labels: Sequence[str]
) -> tuple[Notice, ...]:
    """Write the mean of each pair whose answers differ into the `layers`, and say how far they do.

    The layers are reciprocal matrices, with the low, middle and high above their diagonals.
    """
    by_pair: dict[tuple[int, int], list[Sequence[float]]] = defaultdict(list)
    for i, j, cell in answers:
        triple = parse_parts(cell)
        by_pair[min(i, j), max(i, j)].append(triple if i < j else [1 / x for x in triple[::-1]])
    extremes = {}
    for (i, j), triples in by_pair.items():
        parts = list(zip(*triples, strict=True))
        ends = [(min(parts[at]), max(parts[at])) for at in (1, 0, 2)]  # The middles tell most.
        if differing := [each for each in ends if _factor(each) > 1 + cells.SILENT_ROUNDING]:
            extremes[i, j] = differing[0]
            for layer, part in zip(layers, parts, strict=True):
                mean = geometric_mean(part)
                layer[i, j], layer[j, i] = mean, 1 / mean
    return (_disagreement(extremes, labels),) if extremes else ()


def _factor(ends: tuple[float, float]) -> float:
    return ends[1] / ends[0]


def _disagreement(
    extremes: dict[tuple[int, int], tuple[float, float]], labels: Sequence[str]
) -> Notice:
    (i, j), (least, most) = max(extremes.items(), key=lambda item: _factor(item[1]))
    message = (
        f"Repeated answers were averaged. Those for '{labels[i]}' against '{labels[j]}' run from "
        f"{show_ratio(least)} to {show_ratio(most)}, a factor of {most / least:.3g}."
    )
    if len(extremes) > 1:
        typical = geometric_mean(map(_factor, extremes.values()))
        opposed = sum(least < 1 < most for least, most in extremes.values())
        message += (
            f" That is the most among {len(extremes):,} pairs whose answers differ, typically by "
            f"a factor of {typical:.3g}. In {opposed:,} of them each side was preferred."
        )
    return Notice("repeats_averaged", message)
