"""What a job kind must provide."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from pairwise_core.base import Input, LimitError, Limits, Notice, PairwiseError, Result, listing
from pairwise_core.indices import NEED_COMPLETE, analysis_work, solve_work
from pairwise_core.judgments import JudgmentsInput
from pairwise_core.kernels import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Long enough to dwarf a fork, short enough that jobs take turns briskly.
_SHARD_WORK = 3e8
# Beyond these the shards grow instead, so that a job keeps little in Redis.
_MANY_SHARDS = 1000
_MANY_BYTES = 16 * 2**20
# They never grow past this, since other jobs wait for a shard to end.
_LARGEST_SHARD_WORK = 2e9

NUMBER_BYTES = 26
"""The longest float in JSON, with its separator."""

EXAMPLE_JUDGMENTS = {
    "labels": ["price", "size", "view", "noise"],
    "matrix": [[1, 3, 5, None], [None, 1, 2, 3], [None, None, 1, 2], [None, None, None, 1]],
}


class Plan(ABC):
    """A checked job, split into shards. Building one raises `PairwiseError` for bad parameters.

    The split depends on the parameters alone, and `merge` gets the shards' outcomes in order. So
    the result is the same whoever runs the shards, and however often.
    """

    parameters_type: ClassVar[type[Input]]
    result_type: ClassVar[type[Result]]
    example: ClassVar[dict[str, Any]]
    """Parameters for the spec to show, without `kind`."""
    parameters: Any
    """With every default filled in."""
    shards: int
    work: float
    """The estimated steps of all the shards together."""
    stored_bytes: int
    """At most this much JSON is stored: all the shards' outcomes, and the result."""

    @abstractmethod
    def __init__(self, parameters: Any, limits: Limits) -> None: ...

    @staticmethod
    def planning_work(parameters: Any) -> float:
        """The steps that building the plan takes, estimated without reading any judgments."""
        size = parameters.size_hint() if isinstance(parameters, JudgmentsInput) else 0
        return analysis_work(size, 0, [])

    def reserve(self, stored_bytes: float, limits: Limits, cure: str) -> None:
        """Say how much the job may store, and refuse it if that is too much."""
        self.stored_bytes = math.ceil(stored_bytes)
        if stored_bytes > limits.max_job_bytes:
            raise LimitError(
                "job_too_large",
                f"This job could store {stored_bytes / 2**20:,.1f} MiB, and the limit is "
                f"{limits.max_job_bytes / 2**20:,.1f}. {cure}",
            )

    @abstractmethod
    def run(self, shard: int) -> Any:
        """Return the shard's outcome as JSON data."""

    @abstractmethod
    def merge(self, outcomes: Iterator[Any]) -> Result: ...

    @staticmethod
    @abstractmethod
    def table(result: Any) -> Iterator[Sequence[object]]:
        """The rows of the CSV, header first."""

    @staticmethod
    @abstractmethod
    def draw(result: Any, figure: "Figure") -> None: ...


def check_work(work: float, limits: Limits, cure: str) -> None:
    if work > limits.max_job_work:
        raise LimitError(
            "job_too_large",
            f"This job needs about {work:.3g} steps of work, and the limit is "
            f"{limits.max_job_work:.3g}. {cure}",
        )


def thin_solve_work(size: int, fill: float) -> float:
    """`solve_work`, where elimination can skip all but the share `fill` of its steps."""
    return solve_work(size) - (1 - fill) * size**3


def fill_of(logs: Floats) -> float:
    """The share of a dense elimination's steps that a pattern needs, in the order it comes in.

    A ring needs next to none. A star with its hub first needs all, since removing a vertex links
    all its later neighbours. It is enough to hand those on to the first of them.
    """
    size, steps = len(logs), 0
    bits = np.packbits(np.triu(~np.isnan(logs), 1), axis=1, bitorder="little")
    later = [int.from_bytes(row.tobytes(), "little") for row in bits]
    for at in range(size):
        if neighbours := later[at]:
            first = neighbours & -neighbours
            later[first.bit_length() - 1] |= neighbours ^ first
            steps += neighbours.bit_count() * (size - at)
    return min(3 * steps / size**3, 1.0)


def text_bytes(texts: Iterable[str]) -> int:
    """As JSON, in which one character can take 12 bytes."""
    return len(json.dumps(list(texts)))


def notice_bytes(notices: Sequence[Notice]) -> int:
    return 80 * len(notices) + text_bytes(notice.message for notice in notices)


def check_defined_with_gaps(names: Sequence[str]) -> None:
    if classical := sorted(NEED_COMPLETE.intersection(names)):
        message = f"Leave out {listing(classical)}: incomplete matrices have no such value."
        raise PairwiseError.at("invalid_request", "/indices", message)


class SamplingPlan(Plan):
    """A job whose shards each take an equal share of independent samples."""

    largest_sample_work: ClassVar[float] = 6e9
    """A sample cannot be shared out, so one that is longer than this is refused."""

    @abstractmethod
    def outcome_bytes(self, count: int) -> float:
        """The most JSON that a shard of `count` samples gives."""

    @abstractmethod
    def result_bytes(self) -> float:
        """The most JSON that the result takes."""

    def split(
        self, samples: int, work_each: float, limits: Limits, cure: str, setup: float = 0
    ) -> None:
        """`setup` is the work that every shard repeats, whatever its number of samples."""
        work = samples * work_each
        check_work(work, limits, cure)
        if work_each > self.largest_sample_work:
            raise LimitError("job_too_large", f"A single sample would take too long. {cure}")

        def stored(shards: int) -> float:
            return shards * self.outcome_bytes(math.ceil(samples / shards))

        fewest = math.ceil(samples / max(_LARGEST_SHARD_WORK // work_each, 1))
        shards = min(math.ceil(work / max(_SHARD_WORK, setup)), samples, _MANY_SHARDS)
        while shards > fewest and stored(shards) > _MANY_BYTES:
            shards = shards * 3 // 4
        self._samples, self.shards = samples, max(shards, fewest)
        self.work = work + self.shards * setup
        self.reserve(stored(self.shards) + self.result_bytes(), limits, cure)

    def share(self, shard: int) -> tuple[int, np.random.Generator]:
        """How many samples the shard takes, and its own stream of random numbers."""
        count = self._samples // self.shards + (shard < self._samples % self.shards)
        return count, np.random.default_rng([self.parameters.seed, shard])
