"""Samples of many weights, kept small enough to store for every shard."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairwise_core.kernels import Floats

TAIL = 0.025
_LOWER = (
    0,
    0.005,
    0.01,
    0.015,
    0.02,
    0.0225,
    TAIL,
    0.0275,
    0.03,
    0.035,
    0.04,
    0.05,
    0.07,
    0.1,
    0.2,
)
_LEVELS = np.array([*_LOWER, 0.5, *(1 - level for level in reversed(_LOWER))])


def packed(array: NDArray[Any]) -> str:
    return base64.b64encode(zlib.compress(array.tobytes(), 1)).decode()


def unpacked(text: str, kind: str) -> NDArray[Any]:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), kind)


def packed_bytes(raw: float) -> float:
    """The most that `packed` makes of so many bytes."""
    return 1.34 * raw + 50


def kept_positions(count: int) -> NDArray[np.intp]:
    """Which of `count` sorted values a sketch keeps: most lie near the ends of a 95% interval."""
    return np.unique(np.rint(_LEVELS * (count - 1)).astype(np.intp))


def interval(sketches: Sequence[Floats], counts: Sequence[int]) -> tuple[Floats, Floats]:
    """Each column's 2.5% and 97.5% quantiles, over all the samples that were sketched.

    A kept value stands for itself, and for half of those dropped on either side of it.
    """
    masses = []
    for count in counts:
        positions = kept_positions(count)
        masses.append(np.diff([-0.5, *(positions[1:] + positions[:-1]) / 2, count - 0.5]))
    values, mass = np.concatenate(sketches), np.concatenate(masses) / sum(counts)
    ends = np.empty((2, values.shape[1]))
    for at, column in enumerate(values.T):
        order = column.argsort(stable=True)
        levels = mass[order].cumsum() - mass[order] / 2
        ends[:, at] = np.interp([TAIL, 1 - TAIL], levels, column[order])
    return ends[0], ends[1]
