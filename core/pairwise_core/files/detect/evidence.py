"""Cheap evidence that numbers are judgments, and that labels belong together."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pairwise_core.indices import LOG_SCALE
from pairwise_core.kernels import RECIPROCAL_TOLERANCE, Floats

AS_SHARES = {"They are shares": {"scale": "shares"}}
_ROUNDING, _ROUNDING_IN_MATRICES = 0.045, 0.025


def share_on_scale(numbers: Floats, rounding: float = _ROUNDING) -> float:
    """The share of the numbers that are among 1/9 … 9 but for rounding, or 0 if there are none."""
    logs = np.log(np.maximum(np.abs(numbers[~np.isnan(numbers)]), 1e-3))
    above = np.searchsorted(LOG_SCALE, logs).clip(1, len(LOG_SCALE) - 1)
    distances = np.abs(logs - LOG_SCALE[[above, above - 1]]).min(axis=0)
    return float((distances < rounding).mean()) if len(logs) else 0.0


def on_scale(values: Floats) -> bool:
    """Whether two thirds of a matrix's values are on the scale, blanks and zeros aside."""
    given = values[np.abs(values) > 0]
    return not len(given) or 3 * share_on_scale(given, _ROUNDING_IN_MATRICES) >= 2 - 1e-9


def mirror_counts(across: Floats, down: Floats) -> tuple[int, int]:
    """How many pairs of mirror cells agree, and how many clash. Signed scales mirror 3 as -3."""
    products = across * down
    answered = np.abs(products) > 0
    agree = answered & ((np.abs(products - 1) <= RECIPROCAL_TOLERANCE) | (across == -down))
    agreements = int(np.count_nonzero(agree))
    return agreements, int(np.count_nonzero(answered)) - agreements


def are_rising(triples: Floats) -> bool:
    """Whether nearly all rows of three numbers may be a low, a middle and a high. Gaps aside."""
    rises = np.diff(triples[~np.isnan(triples).any(axis=1)])
    return bool((rises > 0).all(axis=1).any() and (rises >= 0).all(axis=1).mean() > 0.9)


def are_sums_and_weights(body: Floats, across: Floats, down: Floats) -> bool:
    """Whether these are sums beside weights, which mirror each other as judgments do."""
    for sums, weights, axis in ((across, down, 0), (down, across, 1)):
        if len(body) > 1 and abs(weights.sum() - 1) < 0.02:
            return bool((np.abs(np.nansum(body, axis) - sums) < 0.02 * sums).all())
    return False


def linked_groups(groups: Sequence[Sequence[str]]) -> list[list[str]]:
    """Join the groups that share a label.

    >>> linked_groups([["a", "b"], ["x", "y"], ["c", "b"]])
    [['a', 'b', 'c'], ['x', 'y']]
    """
    leader: dict[str, str] = {}

    def head(label: str) -> str:
        while leader.setdefault(label, label) != label:
            leader[label] = leader[leader[label]]
            label = leader[label]
        return label

    for group in groups:
        for label in group:
            first = head(group[0])
            leader[head(label)] = first
    joined: dict[str, list[str]] = defaultdict(list)
    for label in list(leader):
        joined[head(label)].append(label)
    return list(joined.values())


def shares_message(place: str) -> str:
    return (
        f"The decimals in {place} are all below 1, and were read as ratios. If they are "
        "correlations or shares, the weights mean nothing."
    )


def may_be_shares(numbers: Floats) -> bool:
    """Whether the answers are all decimals below 1, as correlations and shares of wins are."""
    values = numbers[numbers > 0]
    return len(values) > 2 and bool((values < 1).all()) and not on_scale(values)
