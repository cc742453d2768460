"""Summaries of a sample that can be added together, and that do not grow with it."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pairwise_core.kernels import Floats

_BIN_WIDTH = 0.005
_REACH = 36.0


def standard_error(total: Any, squares: Any, count: int) -> Any:
    """Of a mean, from the sums of two or more values and of their squares."""
    return np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - 1) / count)


def summary_bytes(count: int) -> int:
    """The most JSON that a `Summary` of `count` values takes."""
    bins = min(count, round(2 * _REACH / _BIN_WIDTH) + 1)
    return 250 + bins * (len('"-7200": , ') + len(str(count // bins)))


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
    bins: dict[int, int] = field(default_factory=dict)

    def record(self, values: Floats) -> None:
        with np.errstate(divide="ignore"):
            positions = np.log(values)
            if self.bounded:
                positions -= np.log1p(-values.clip(0, 1))
        keys = np.floor(positions.clip(-_REACH, _REACH) / _BIN_WIDTH).astype(np.int64)
        bins = dict(zip(*(each.tolist() for each in np.unique_counts(keys)), strict=True))
        sums = float(values.sum()), float((values**2).sum())
        extremes = float(values.min()), float(values.max())
        self.add(Summary(self.bounded, len(values), *sums, *extremes, bins))

    def add(self, other: "Summary") -> None:
        self.count += other.count
        self.total += other.total
        self.squares += other.squares
        self.lowest, self.highest = min(self.lowest, other.lowest), max(self.highest, other.highest)
        for key, count in other.bins.items():
            self.bins[key] = self.bins.get(key, 0) + count

    @property
    def mean(self) -> float:
        return self.total / self.count

    @property
    def error(self) -> float:
        return float(standard_error(self.total, self.squares, self.count))

    def quantile(self, probability: float) -> float:
        remaining = probability * self.count
        for key in sorted(self.bins):
            if remaining <= self.bins[key]:
                break
            remaining -= self.bins[key]
        position = (key + remaining / self.bins[key]) * _BIN_WIDTH
        if position < _BIN_WIDTH - _REACH:
            return self.lowest
        value = 1 / (1 + math.exp(-position)) if self.bounded else math.exp(position)
        return min(max(value, self.lowest), self.highest)
