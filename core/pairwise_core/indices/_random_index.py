"""The divisor of the consistency ratio: the `saaty_ci` that random answers would get."""

from typing import Literal, NamedTuple, TypeVar

from typing_extensions import TypeAliasType

from pairwise_core.indices._graph import Pattern, among, block_sets, members, pattern_of, remembered
from pairwise_core.indices._measures import Measures
from pairwise_core.indices._random_blocks import (
    LARGEST_SIMULATED,
    simulated_random_index,
    simulation_work,
)
from pairwise_core.judgments import Judgments
from pairwise_core.kernels import Floats

RandomIndexTable = TypeAliasType("RandomIndexTable", Literal["simulated", "saaty1980", "pattern"])
RandomIndexChoice = RandomIndexTable  # Generated clients know it by the first name.
_Count = TypeVar("_Count", float, Floats)

# From n = 3. `simulated` is the mean saaty_ci of 500,000 or more random complete matrices.
_TABLES = {
    "simulated": (
        *(0.524, 0.884, 1.109, 1.249, 1.341, 1.404, 1.451),
        *(1.486, 1.514, 1.536, 1.555, 1.570, 1.584),
    ),
    "saaty1980": (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49),
}


class JudgedPart(NamedTuple):
    """Alternatives whose `saaty_ci` is held against a random index of their own."""

    vertices: list[int]
    random_index: float
    by_linear_rule: bool = False
    """True for a block that is too large to simulate."""


def tabled_random_index(size: int, redundant: _Count, table: str = "simulated") -> _Count:
    """A complete matrix's value, scaled by Ágoston and Csató's linear rule (arXiv:2102.10558)."""
    share = redundant / ((size - 1) * (size - 2) / 2)
    values = _TABLES["saaty1980" if table == "saaty1980" and size <= 10 else "simulated"]
    if size - 3 < len(values):
        return values[size - 3] * share
    return (1.7699 * size - 4.3513) / (size - 1) * share  # Alonso and Lamata's fit (2006)


def judged_parts(measures: Measures, random_index: RandomIndexChoice | float) -> list[JudgedPart]:
    """The parts whose worst ratio is the verdict's. They depend only on which pairs are known."""
    if not measures.redundant:
        return []
    if random_index != "pattern" or not measures.missing:
        if isinstance(random_index, str):
            random_index = tabled_random_index(measures.size, measures.redundant, random_index)
        return [JudgedPart(list(range(measures.size)), random_index)]
    return list(_judged_blocks(measures.pattern))


@remembered
def _judged_blocks(pattern: Pattern) -> list[JudgedPart]:
    parts = []
    for vertices, known in checked_blocks(pattern):
        size, simulated = len(vertices), None
        if is_simulated(size, known):
            own = pattern if size == len(pattern) else among(pattern, vertices)
            simulated = simulated_random_index(own)
        divisor = simulated or tabled_random_index(size, known - size + 1)
        parts.append(JudgedPart(vertices, divisor, not simulated and _has_gaps(size, known)))
    return parts


@remembered
def checked_blocks(pattern: Pattern) -> list[tuple[list[int], int]]:
    """The vertices and the known pairs of each block but the bridges, which nothing checks."""
    blocks = []
    for block in block_sets(pattern):
        if block.bit_count() > 2:
            vertices = list(members(block))
            ends = sum([(pattern[vertex] & block).bit_count() for vertex in vertices])
            blocks.append((vertices, ends // 2))
    return blocks


def _has_gaps(size: int, known: int) -> bool:
    return known < size * (size - 1) // 2


def is_simulated(size: int, known: int) -> bool:
    return size <= LARGEST_SIMULATED and _has_gaps(size, known)


def pattern_work(size: int) -> float:
    """The most that `random_index: pattern` can add for judgments that have not been read."""
    largest = min(size, LARGEST_SIMULATED // 2)  # Several such blocks cost more than one larger.
    return size / largest * simulation_work(largest, largest) if size > 3 else 0.0


def new_pattern_work(judgments: Judgments, seen: set[Pattern]) -> float:
    """What `random_index: pattern` adds, unless the pattern is in `seen`, which it joins."""
    if (pattern := pattern_of(judgments.values)) in seen:
        return 0.0
    seen.add(pattern)
    blocks = ((len(vertices), known) for vertices, known in checked_blocks(pattern))
    return sum(simulation_work(*block) for block in blocks if is_simulated(*block))
