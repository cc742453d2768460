"""Summaries of a sample that can be added together, and that do not grow with it."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairwise_core.kernels import Floats
from pairwise_core.simulations._packing import counter, packed, packed_bytes, unpacked

_BIN_WIDTH = 0.005
_REACH = 7200
"""The bins on either side of 1."""
_MOST_FILLED_BINS = 3000
"""More than any index of random answers spreads over."""


def standard_error(total: Any, squares: Any, count: int) -> Any:
    """Of a mean, from the sums of two or more values and of their squares."""
    return np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - 1) / count)


def summary_bytes(count: int) -> float:
    """The most JSON that a `Summary` of `count` values takes. Its empty bins pack into little."""
    return 200 + packed_bytes(150 + 3 * min(count, _MOST_FILLED_BINS))


@dataclass
class Summary:
    """Sums, and a histogram whose bins are 0.5% wide.

    If values are `bounded` by 1, the bins are of their odds, so that 0.999 and 0.9999 differ.
    """

    bounded: bool
    count: int = 0
    total: float = 0.0
    squares: float = 0.0
    lowest: float = 1e300
    highest: float = 0.0
    bins: NDArray[np.int64] = field(default_factory=lambda: np.zeros(2 * _REACH + 1, np.int64))

    def record(self, values: Floats) -> None:
        with np.errstate(divide="ignore"):
            positions = np.log(values)
            if self.bounded:
                positions -= np.log1p(-values.clip(0, 1))
        keys = np.floor(positions / _BIN_WIDTH).clip(-_REACH, _REACH).astype(np.int64)
        bins = np.bincount(keys + _REACH, minlength=len(self.bins))
        sums = float(values.sum()), float((values**2).sum())
        extremes = float(values.min()), float(values.max())
        self.add(Summary(self.bounded, len(values), *sums, *extremes, bins))

    def add(self, other: "Summary") -> None:
        self.count += other.count
        self.total += other.total
        self.squares += other.squares
        self.lowest, self.highest = min(self.lowest, other.lowest), max(self.highest, other.highest)
        self.bins += other.bins

    def to_data(self) -> dict[str, Any]:
        return vars(self) | {"bins": packed(self.bins.astype(counter(self.count)))}

    @staticmethod
    def from_data(data: dict[str, Any]) -> "Summary":
        return replace(Summary(**data), bins=unpacked(data["bins"], counter(data["count"])))

    @property
    def mean(self) -> float:
        return self.total / self.count

    @property
    def error(self) -> float:
        return float(standard_error(self.total, self.squares, self.count))

    def quantile(self, probability: float) -> float:
        wanted, reached = probability * self.count, self.bins.cumsum()
        at = int(np.searchsorted(reached, wanted))
        if at == 0:
            return self.lowest
        position = (at - _REACH + (wanted - reached[at - 1]) / self.bins[at]) * _BIN_WIDTH
        value = 1 / (1 + math.exp(-position)) if self.bounded else math.exp(position)
        return min(max(value, self.lowest), self.highest)
