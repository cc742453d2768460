"""One biconnected block, and the choice of method for it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwise_core.indices._cycles import bounds
from pairwise_core.indices._cycles.graph import Graph
from pairwise_core.indices._cycles.samples import Allowance, Sample, sample_of
from pairwise_core.indices._cycles.tallies import Tally, whole_tally
from pairwise_core.indices._graph import biconnected_blocks
from pairwise_core.kernels import NOISE, Floats, dense, sparse

LISTED_SIZE = 11
"""Up to this size it is affordable to visit every cycle, as the kernels for many matrices do."""
# Up to this size, finding the blocks costs more than it saves.
_UNSPLIT_SIZE = 8
# With so few redundant comparisons, a search for paths is far quicker than the table.
_FEW_REDUNDANT = 6
# With more edges than this for each vertex, a block has too many cycles for any budget.
_HOPELESS_DENSITY = 6
# A search cannot be split, and a job's shards must stay short.
_LONGEST_SEARCH = 1_000_000_000


@dataclass(frozen=True)
class Budget:
    """The work that one matrix may take. It counts steps, never time, so answers repeat."""

    enumerated_size: int
    """Up to this size the sums over cycles are exact, however dense the block."""
    subset_size: int
    """Up to this size the heaviest paths come from a table over all subsets."""
    search_steps_per_vertex: int
    """For enumerating the cycles, and again the paths, of larger blocks, which share it."""
    sampling_steps: int
    wanted_sample: int
    """Sampling stops at this effective sample size."""
    bounding_steps: int


REQUEST_BUDGET = Budget(12, 16, 400_000, 800_000_000, 5_000, 400_000_000)
JOB_BUDGET = Budget(15, 20, 20_000_000, 3_000_000_000, 100_000, 4_000_000_000)


class Heaviest(NamedTuple):
    """The heaviest cycle found, and, unless it is certainly the heaviest, an upper bound."""

    weight: float
    cycle: list[int]
    upper: float | None = None


class Search(NamedTuple):
    tally: Tally
    heaviest: Heaviest


class Share(NamedTuple):
    """A block's part of the budget, and the number of its stream of random numbers."""

    search_steps: int
    sampling_steps: int
    stream: int


class Block(Graph):
    """Residuals among some vertices. Each result is computed once, when first needed."""

    def __init__(
        self, vertices: list[int], residuals: Floats, budget: Budget, share: Share
    ) -> None:
        super().__init__(residuals)
        self.vertices = vertices
        self.budget = budget
        self._share = share
        self.allowance = Allowance(share.sampling_steps, budget.wanted_sample)
        self.samples: dict[int, Sample | str] = {}

    @property
    def search_steps(self) -> int:
        return 0 if self.edges > _HOPELESS_DENSITY * self.size else self._share.search_steps

    @property
    def by_subsets(self) -> bool:
        """Whether the heaviest paths come from a table over all subsets, and not from a search."""
        is_thin = self.size > _UNSPLIT_SIZE and self.edges - self.size < _FEW_REDUNDANT
        return self.size <= self.budget.subset_size and not is_thin

    @cached_property
    def search(self) -> Search | None:
        """Every cycle of a large block, if they are few enough."""
        count, total, squares, weight, cycle = sparse.enumerate_cycles(
            *self.adjacency, self.search_steps
        )
        if count < 0:
            return None
        vertices = (cycle if weight > 0 else cycle[::-1]).tolist()
        return Search(Tally(count, total, squares), Heaviest(abs(weight), vertices))

    @cached_property
    def tally(self) -> Tally | None:
        if self.size <= self.budget.enumerated_size:
            return whole_tally(self)
        return self.search.tally if self.search else None

    def sample(self, seed: int) -> Sample | str:
        if seed not in self.samples:
            random = np.random.default_rng([seed, self._share.stream])
            self.samples[seed] = sample_of(self, self.allowance, random)
        return self.samples[seed]

    def path_rows(self, start: int, stop: int) -> Floats | None:
        """The heaviest paths from some of the vertices, or None if that is too much work."""
        if self.by_subsets:
            return dense.heaviest_paths(self.residuals, start, stop)
        rows = sparse.enumerate_paths(*self.adjacency, start, stop, self.search_steps)
        return rows if len(rows) else None

    @cached_property
    def paths(self) -> Floats | None:
        # There are more paths than cycles, so a failed search for cycles settles it.
        if not self.by_subsets and not self.search:
            return None
        return self.path_rows(0, self.size)

    @cached_property
    def _assignment(self) -> bounds.Assignment:
        return bounds.Assignment(self.residuals)

    @cached_property
    def heaviest(self) -> Heaviest:
        if self.by_subsets and self.paths is not None:
            weight, cycle = dense.heaviest_cycle(self.residuals, self.paths)
            return Heaviest(weight, cycle.tolist())
        if self.search:
            return self.search.heaviest
        return Heaviest(*self._assignment.heavy_cycle(), self._assignment.cycle_bound())

    def path_bounds(self) -> tuple[Floats, Floats] | None:
        """Lower and upper bounds on the heaviest path of each pair, if they are affordable."""
        if self.paths is not None:
            return self.paths, self.paths
        if 2 * self.size**2 * self.edges > self.budget.bounding_steps:
            return None
        cycle = self.heaviest.cycle
        order = np.array([*cycle, *sorted(set(range(self.size)) - set(cycle))], np.int64)
        return sparse.ordered_paths(*self.adjacency, order), self._assignment.path_bounds()


def split(residuals: Floats, budget: Budget) -> list[Block]:
    """Split a connected graph at its cut vertices. Each block touches the earlier ones once."""
    size = len(residuals)
    steps = min(budget.search_steps_per_vertex * max(size, 50), _LONGEST_SEARCH)
    groups = biconnected_blocks(residuals)[::-1] if size > _UNSPLIT_SIZE else []
    if len(groups) < 2:
        return [Block(list(range(size)), residuals, budget, Share(steps, budget.sampling_steps, 0))]
    parts = [residuals[np.ix_(vertices, vertices)] for vertices in groups]
    large = [Graph(part) for part in parts if len(part) > budget.enumerated_size]
    all_vertices, all_edges = sum(each.size for each in large), sum(each.edges for each in large)
    blocks, stream = [], 0
    for vertices, part in zip(groups, parts, strict=True):
        if np.nanmax(part) < NOISE:
            part *= 0
        share = Share(steps, 0, stream)  # A small block is searched only if that is quick.
        if len(part) > budget.enumerated_size:
            sampling_steps = budget.sampling_steps * large[stream].edges // all_edges
            share = Share(steps * len(part) // all_vertices, sampling_steps, stream)
            stream += 1
        blocks.append(Block(vertices, part, budget, share))
    return blocks
