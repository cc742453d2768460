"""The heaviest cycle and paths of a whole graph, from those of its blocks."""

import math

import numpy as np

from pairwise_core.base import IndexValue, estimate, unavailable
from pairwise_core.indices._cycles.block import Block, Heaviest
from pairwise_core.kernels import Floats, dense

# Both indices run from 0 to 1, so bounds further apart than this say next to nothing.
_WIDEST_BOUNDS = 0.5
_ROUNDING = 1e-12


def heaviest_cycle(blocks: list[Block]) -> Heaviest:
    top = max(blocks, key=lambda block: block.heaviest.weight)
    weight = top.heaviest.weight
    rivals = [upper for block in blocks if (upper := block.heaviest.upper) and upper >= weight]
    cycle = [top.vertices[vertex] for vertex in top.heaviest.cycle]
    return Heaviest(weight, cycle, max(rivals, default=None))


def koczkodaj(heaviest: Heaviest) -> float | IndexValue:
    lower = -math.expm1(-heaviest.weight)
    return lower if heaviest.upper is None else _bounded(lower, -math.expm1(-heaviest.upper))


def salo_hamalainen(blocks: list[Block], scores: Floats) -> float | IndexValue:
    lowers, uppers = [], []
    for block in blocks:
        bounds = block.path_bounds()
        if bounds is None:
            return unavailable("There are too many paths to search or to bound.")
        lowers.append(bounds[0])
        uppers.append(bounds[1])
    lower = dense.path_spread(_joined(blocks, lowers, len(scores)), scores)
    if all(block.paths is not None for block in blocks):
        return lower
    return _bounded(lower, dense.path_spread(_joined(blocks, uppers, len(scores)), scores))


def _bounded(lower: float, upper: float) -> IndexValue:
    """The value is the lower bound, since real cycles or paths attain it."""
    if upper - lower > _WIDEST_BOUNDS:
        return unavailable(
            f"The graph is too large to search, and the bounds ({lower:.2f} to {upper:.2f}) are "
            "too wide to be of use."
        )
    return estimate(lower, max(lower - _ROUNDING, 0.0), min(upper + _ROUNDING, 1.0), "bounds")


def _joined(blocks: list[Block], paths: list[Floats], size: int) -> Floats:
    """A path between blocks passes through their cut vertices, so heaviest paths add up."""
    if len(blocks) == 1:
        return paths[0]
    joined = np.zeros((size, size))
    placed = np.zeros(size, bool)
    for block, inner in zip(blocks, paths, strict=True):
        vertices = np.array(block.vertices)
        gate = int(placed[vertices].argmax())
        earlier = np.flatnonzero(placed)
        joined[np.ix_(earlier, vertices)] = joined[earlier, vertices[gate], None] + inner[gate]
        joined[np.ix_(vertices, earlier)] = inner[:, gate, None] + joined[vertices[gate], earlier]
        joined[np.ix_(vertices, vertices)] = inner
        placed[vertices] = True
    return joined
