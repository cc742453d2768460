"""What a job kind must provide."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from pairwise_core.base import Input, LimitError, Limits, PairwiseError, Result, listing
from pairwise_core.indices import NEED_COMPLETE, analysis_work
from pairwise_core.judgments import JudgmentsInput

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Long enough to dwarf a fork, short enough that jobs take turns briskly.
_SHARD_WORK = 3e8
# Beyond this the shards grow instead, so that what a job keeps in Redis stays bounded.
_MOST_SHARDS = 1000
_LARGEST_SAMPLE_WORK = 2e10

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

    @abstractmethod
    def __init__(self, parameters: Any, limits: Limits) -> None: ...

    @staticmethod
    def planning_work(parameters: Any) -> float:
        """The steps that building the plan takes, estimated without reading any judgments."""
        size = parameters.size_hint() if isinstance(parameters, JudgmentsInput) else 0
        return analysis_work(size, 0, [])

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


def check_defined_with_gaps(names: Sequence[str]) -> None:
    if classical := sorted(NEED_COMPLETE.intersection(names)):
        message = f"Leave out {listing(classical)}: incomplete matrices have no such value."
        raise PairwiseError.at("invalid_request", "/indices", message)


class SamplingPlan(Plan):
    """A job whose shards each take an equal share of independent samples."""

    def split(self, samples: int, work_each: float, limits: Limits, cure: str) -> None:
        check_work(samples * work_each, limits, cure)
        if work_each > _LARGEST_SAMPLE_WORK:
            raise LimitError("job_too_large", f"A single sample would take too long. {cure}")
        self._samples = samples
        self.shards = min(math.ceil(samples * work_each / _SHARD_WORK), samples, _MOST_SHARDS)

    def share(self, shard: int) -> tuple[int, np.random.Generator]:
        """How many samples the shard takes, and its own stream of random numbers."""
        count = self._samples // self.shards + (shard < self._samples % self.shards)
        return count, np.random.default_rng([self.parameters.seed, shard])
