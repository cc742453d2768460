"""Pairs that were answered more than once."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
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
    answers: Sequence[Answer], layers: Sequence[Floats], labels: Sequence[str]
) -> tuple[Notice, ...]:
    """Write the mean of each pair whose answers differ into the `layers`, and say how far they do.

    The layers are reciprocal matrices, with the low, middle and high above their diagonals.
    """
    places = np.array([answer[:2] for answer in answers])
    triples = np.array([parse_parts(cell) for _, _, cell in answers])
    triples = np.where(places[:, :1] < places[:, 1:], triples, 1 / triples[:, ::-1])
    pairs = places.min(axis=1) * len(labels) + places.max(axis=1)
    triples = triples[np.argsort(pairs, stable=True)]
    pairs, counts = np.unique(pairs, return_counts=True)
    starts = counts.cumsum() - counts
    least, most = np.minimum.reduceat(triples, starts), np.maximum.reduceat(triples, starts)
    differs = most / least > 1 + cells.SILENT_ROUNDING
    differing = np.flatnonzero(differs.any(axis=1))
    if not len(differing):
        return ()
    means = np.exp(np.add.reduceat(np.log(triples), starts) / counts[:, None])
    rows, columns = np.divmod(pairs[differing], len(labels))
    for layer, mean in zip(layers, means[differing].T, strict=True):
        layer[rows, columns], layer[columns, rows] = mean, 1 / mean
    # The middles tell most. If they agree, an end that does not is reported.
    telling = differing, np.where(differs[differing, 1], 1, differs[differing].argmax(axis=1))
    worst = int((most / least)[telling].argmax())
    pair = f"'{labels[rows[worst]]}' against '{labels[columns[worst]]}'"
    return (_disagreement(least[telling], most[telling], worst, pair),)


def _disagreement(least: Floats, most: Floats, worst: int, pair: str) -> Notice:
    """From the extreme answers of each pair that differs. `pair` names the `worst`."""
    factors = most / least
    message = (
        f"Repeated answers were averaged. Those for {pair} run from {show_ratio(least[worst])} to "
        f"{show_ratio(most[worst])}, a factor of {factors[worst]:.4g}."
    )
    if len(factors) > 1:
        typical, opposed = np.exp(np.log(factors).mean()), ((least < 1) & (most > 1)).sum()
        message += (
            f" That is the most among {len(factors):,} pairs whose answers differ, typically by "
            f"a factor of {typical:.3g}. In {opposed:,} of them each side was preferred."
        )
    return Notice("repeats_averaged", message)
