"""Whether subgroups of the members, such as regions, weigh differently: a permutation test."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from pairwise_core.base import Limits, Pair, PairwiseError, Result, WorkMeter, listing, quoted
from pairwise_core.decisions._weights import normalised
from pairwise_core.decisions.group.assessment import Mean, Votes, of_members
from pairwise_core.decisions.group.members import Member
from pairwise_core.indices import Ranked, pieces, rank
from pairwise_core.kernels import Floats, Integers

_SIGNIFICANCE = 0.05
_MOST_ENUMERATED, _SAMPLED = 10_000, 2_000
_MOST_PAIRED_LABELS = 30
# A subgroup whose members all agree has no variance to divide by. It gets this share of everyone's.
_LEAST_VARIANCE = 1e-6
_ROUNDING = 1e-8


@dataclass(slots=True)
class Subgroup(Result):
    """The counted members who share a value of the attribute, and have weights of their own."""

    name: str
    members: int
    ranking: list[Ranked]
    """By the weighted mean of their own weights."""


@dataclass(slots=True)
class Difference(Pair):
    """A test of whether the subgroups differ on the ratio of two weights."""

    p_value: float
    """It allows for all the pairs having been tested, and is never below the overall one."""


@dataclass(slots=True)
class Subgroups(Result):
    """The members compared by an attribute. The tests count each member once, whatever their
    weight, and leave out subgroups of one."""

    by: str
    groups: list[Subgroup]
    p_value: float | None
    """The chance of subgroups this far apart, if they were alike. Null if there are not two."""
    explained: float | None
    """The share of the spread of the members' log weights that lies between the subgroups."""
    differences: list[Difference]
    """Strongest first, for each pair among the 30 heaviest labels."""
    message: str


def _attribute_values(members: Iterable[Member], by: str) -> dict[str, str]:
    """Each member's value of an attribute, by name. In a hierarchy any node may give it."""
    values: dict[str, str] = {}
    names: dict[str, None] = {}
    for member in members:
        attributes = member.attributes or {}
        names |= dict.fromkeys(attributes)
        value = (attributes.get(by) or "").strip()
        if value and values.setdefault(member.name, value) != value:
            message = (
                f"'{by}' of member '{member.name}' is both '{values[member.name]}' and '{value}'. "
                "Give the same everywhere."
            )
            raise PairwiseError.at("invalid_value", "/compare_by", message)
    if by not in names:
        cure = (
            f"Choose from {quoted(list(names))}."
            if names
            else "Give them attributes, or in a file name a column."
        )
        message = f"No member has the attribute '{by}'. {cure}"
        raise PairwiseError.at("unknown_attribute", "/compare_by", message)
    return values


def subgroups_of(
    by: str,
    members: Iterable[Member],
    votes: Votes,
    labels: Sequence[str],
    mean: Mean,
    seed: int,
    limits: Limits,
) -> Subgroups:
    """Compare the voters by the attribute `by` of the `members`."""
    values = _attribute_values(members, by)
    rows: dict[str, list[int]] = {}
    for at, name in enumerate(votes.names):
        if name in values:
            rows.setdefault(values[name], []).append(at)
    result = Subgroups(by, [], None, None, [], "")
    for name, own in sorted(rows.items()):
        logs = votes.mean_logs(mean, own)
        ranking = rank(labels, logs.tolist(), normalised(logs).tolist())
        result.groups.append(Subgroup(name, len(own), ranking))
    tested = [own for own in rows.values() if len(own) > 1]
    if len(tested) > 1:
        _test(result, [votes.logs[own] for own in tested], labels, seed, limits)
    else:
        result.message = f"No test by '{by}' is possible: it takes two subgroups of two members."
    if unplaced := len(votes.names) - sum(map(len, rows.values())):
        result.message += f" '{by}' is blank for {of_members(unplaced, len(votes.names))}."
    voters = set(votes.names)
    if weightless := [name for name in values if name not in voters]:
        result.message += f" Left out, with no priorities that count: {quoted(weightless)}."
    if len(tested) > 1 and (alone := [each.name for each in result.groups if each.members == 1]):
        result.message += f" Left out of the test, with one member each: {quoted(alone)}."
    return result


def _test(
    result: Subgroups, groups: list[Floats], labels: Sequence[str], seed: int, limits: Limits
) -> None:
    """Fill in the tests, from the log weights of each subgroup's members."""
    sizes, logs = [len(each) for each in groups], np.concatenate(groups)
    heaviest = np.sort(np.argsort(-logs.mean(axis=0), stable=True)[:_MOST_PAIRED_LABELS])
    pairs = list(combinations(heaviest.tolist(), 2))
    width = 2 * (len(pairs) + len(labels))  # A sum and a sum of squares for each.
    steps = _SAMPLED * (50 * len(logs) + len(sizes) * (len(logs) * (5 + width / 4) + 15 * width))
    WorkMeter(limits).charge(steps, "Compare by an attribute that has fewer values.")

    centred = logs - logs.mean(axis=1, keepdims=True)
    centred -= centred.mean(axis=0)
    ratios = centred[:, [a for a, _ in pairs]] - centred[:, [b for _, b in pairs]]
    for values in (centred, ratios):
        values[:, abs(values).max(axis=0) < _ROUNDING] = 0  # What all agree on shows no difference.
    quantities = centred[:, None, :], ratios[:, :, None]
    statistics = np.block(
        [
            [_distance(values, labellings, sizes) for values in quantities]
            for labellings in _labellings(sizes, width, seed)
        ]
    )
    # The first row is the real labelling's. The first column is overall, and the rest are pairs.
    real = statistics[0] * (1 - _ROUNDING)
    result.p_value = float((statistics[:, 0] >= real[0]).mean())
    chances = (statistics[:, 1:].max(axis=1, initial=0)[:, None] >= real[1:]).mean(axis=0)
    # Alone, the pairs' test raises too many alarms where a small subgroup is the more scattered.
    chances = chances.clip(min=result.p_value).tolist()
    result.differences = [
        Difference(labels[pairs[at][0]], labels[pairs[at][1]], chances[at])
        for at in np.argsort(-real[1:], stable=True).tolist()
    ]
    parts = np.split(centred, np.cumsum(sizes)[:-1])
    between = sum(len(part) * (part.mean(axis=0) ** 2).sum() for part in parts)
    result.explained = min(float(between / ((centred**2).sum() or 1)), 1.0)
    result.message = _finding(result, result.p_value, sizes)


def _distance(values: Floats, labellings: Integers, sizes: list[int]) -> Floats:
    """How far apart the subgroups' means are, for each labelling and each quantity.

    `values` go by member, quantity and the quantity's components. Each subgroup counts by the
    precision of its mean, as in Welch's test, so unequal spreads are not taken for a difference.
    """
    squares, counts = (values**2).sum(axis=2), np.array(sizes)[:, None]
    shares = (labellings[:, None, :] == np.arange(len(sizes))[:, None]) / counts
    means, mean_squares = np.tensordot(shares, values, 1), np.tensordot(shares, squares, 1)
    variances = (mean_squares - (means**2).sum(axis=3)) * counts / (counts - 1)
    least = _LEAST_VARIANCE * np.maximum(squares.mean(axis=0), _ROUNDING**2)
    precisions = (counts / np.maximum(variances, least))[..., None]
    centre = (precisions * means).sum(axis=1, keepdims=True) / precisions.sum(axis=1, keepdims=True)
    distances: Floats = (precisions * (means - centre) ** 2).sum(axis=(1, 3))
    return distances


def _labellings(sizes: list[int], width: int, seed: int) -> Iterator[Integers]:
    """Ways to deal the members into subgroups of these sizes, some at a time, the real one first.

    They are all there are, or if those are many a random sample.
    """
    real, random = np.repeat(np.arange(len(sizes)), sizes), np.random.default_rng(seed)
    cells_each = len(sizes) * (len(real) + width)
    if _log_labellings(sizes) <= math.log(_MOST_ENUMERATED):
        every = _every_labelling(sizes)
        yield from (every[piece] for piece in pieces(len(every), cells_each))
        return
    yield real[None]
    for piece in pieces(_SAMPLED - 1, cells_each):
        yield random.permuted(np.tile(real, (len(piece), 1)), axis=1)


def _every_labelling(sizes: list[int]) -> Integers:
    """Deal each subgroup its members in every way, from those that the earlier ones left."""
    every = np.full((1, sum(sizes)), -1)
    for group, size in enumerate(sizes):
        free = np.nonzero(every < 0)[1].reshape(len(every), -1)
        picks = np.array(list(combinations(range(free.shape[1]), size)))
        every = every.repeat(len(picks), axis=0)
        np.put_along_axis(every, free[:, picks].reshape(-1, size), group, axis=1)
    return every


def _log_labellings(sizes: list[int]) -> float:
    return math.lgamma(sum(sizes) + 1) - sum(math.lgamma(size + 1) for size in sizes)


def _finding(result: Subgroups, p_value: float, sizes: list[int]) -> str:
    subject = f"the subgroups by '{result.by}' differ"
    # Subgroups of one size can swap their names and give the same statistic.
    swaps = sum(math.lgamma(count + 1) for count in Counter(sizes).values())
    if (least := math.exp(swaps - _log_labellings(sizes))) >= _SIGNIFICANCE - _ROUNDING:
        return (
            f"There are too few members to show that {subject}: p is {p_value:.2g}, and cannot "
            f"get below {least:.2g}."
        )
    if p_value >= _SIGNIFICANCE:
        return f"These answers do not show that {subject}: p is {p_value:.2g}."
    pairs = [f"'{x.a}' against '{x.b}'" for x in result.differences if x.p_value < _SIGNIFICANCE]
    most = f" They differ on {listing(pairs, 3)}." if pairs else ""
    share = f"{result.explained:.0%} of the members' spread lies between them"
    return f"T{subject[1:]}: p is {p_value:.2g}, and {share}.{most}"
