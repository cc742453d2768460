"""Weights and other values, one for each label: put in order, and scaled to sum to 1."""

from collections.abc import Mapping, Sequence
from typing import Annotated, TypeVar

import numpy as np
from pydantic import Field
from typing_extensions import TypeAliasType

from pairwise_core.base import Limits, PairwiseError, one_error, quoted
from pairwise_core.judgments import check_labels, default_labels, positions_of
from pairwise_core.kernels import Floats

_T = TypeVar("_T")
_Amount = Annotated[float, Field(ge=0, le=1e100)]
Amounts = TypeAliasType(
    "Amounts",
    Annotated[
        dict[str, _Amount] | list[_Amount],
        one_error("Give a number of 0 or more for each name, as an object or a list."),
    ],
)


def names_for(given: Mapping[str, object] | Sequence[object]) -> list[str]:
    """The labels of values that come with none: their keys, or a1, a2, …"""
    return list(given if isinstance(given, Mapping) else default_labels(len(given)))


def match(names: Sequence[str], labels: Sequence[str], limits: Limits, pointer: str) -> list[int]:
    """The position in `labels` of each name. Every label must be named."""
    check_labels(names, limits, pointer)
    places = positions_of(names, labels, pointer)
    if absent := sorted(set(labels) - set(names)):
        message = f"Nothing is given for {quoted(absent)}."
        raise PairwiseError.at("label_mismatch", pointer, message)
    return places


def by_name(
    given: Mapping[str, _T] | Sequence[_T], order: Sequence[str], pointer: str, things: str
) -> Mapping[str, _T]:
    """Values by name, as they were given or from a list that follows `order`."""
    if not isinstance(given, Mapping) and len(given) != len(order):
        message = f"There are {len(given)} {things} for {len(order)} names: {quoted(order)}."
        raise PairwiseError.at("label_mismatch", pointer, message)
    return given if isinstance(given, Mapping) else dict(zip(order, given, strict=True))


def in_order(
    given: Mapping[str, float | None] | Sequence[float | None],
    order: Sequence[str],
    labels: Sequence[str],
    limits: Limits,
    pointer: str = "/weights",
    things: str = "weights",
) -> Floats:
    """Values in the order of `labels`, from values by name or a list that follows `order`."""
    given = by_name(given, order, pointer, things)
    values = np.empty(len(labels))
    values[match(list(given), labels, limits, pointer)] = np.array(list(given.values()), float)
    return values


def shares_of(amounts: Floats, less_is_better: bool, labels: Sequence[str]) -> Floats:
    """Measured values, scaled to sum to 1."""
    if less_is_better:
        if not amounts.min():
            label = labels[int(amounts.argmin())]
            message = f"'{label}' is 0, which has no reciprocal. Make it positive."
            raise PairwiseError.at("invalid_value", "/weights", message)
        amounts = amounts.min() / amounts
    if not amounts.any():
        raise PairwiseError.at("invalid_value", "/weights", "At least one must be above 0.")
    shares: Floats = amounts / amounts.sum()
    return shares


def proportions(scores: Floats) -> Floats:
    """Scores scaled to sum to 1, unless all are 0."""
    total = scores.sum(axis=-1, keepdims=True)
    shares: Floats = scores / np.where(total > 0, total, 1)
    return shares


def normalised(logs: Floats) -> Floats:
    """Weights that sum to 1 along the last axis, from their logarithms."""
    weights: Floats = np.exp(logs - logs.max(axis=-1, keepdims=True))
    weights /= weights.sum(axis=-1, keepdims=True)
    return weights


def safe_log(weights: Floats) -> Floats:
    """Logarithms that stay finite where a weight is 0."""
    logs: Floats = np.log(np.maximum(weights, np.finfo(float).tiny))
    return logs
