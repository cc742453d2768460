"""Limits on size and work.

Work is counted in steps, estimated before it starts. A step is roughly a nanosecond of one core.
"""

from dataclasses import dataclass

from pairwise_core.base._errors import LimitError

MAX_LABEL_LENGTH = 200


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What one call may ask for."""

    max_alternatives: int = 1_000
    max_items: int = 10_000
    """Items of a batch, members of a group, or nodes of a hierarchy."""
    max_depth: int = 12
    """Levels of a hierarchy, its root included."""
    max_contestants: int = 100_000
    """Items that are ranked by wins."""
    max_results: int = 10_000_000
    """Rows of wins, or cells of a table of them. One may count any number of contests."""
    max_request_work: float = 3e10
    max_job_work: float = 2e12
    max_unpacked_bytes: int = 64 * 2**20
    """The size to which a workbook may unpack."""
    max_job_bytes: int = 64 * 2**20
    """What one job may store: the outcomes of its shards, and its result."""


DEFAULT_LIMITS = Limits()


def check_alternatives(count: int, limits: Limits, pointer: str) -> None:
    if count > limits.max_alternatives:
        message = f"There are {count:,} alternatives; the limit is {limits.max_alternatives:,}."
        raise LimitError.at("too_many_alternatives", pointer, message)


def check_items(count: int, limits: Limits, things: str, pointer: str) -> None:
    if count > limits.max_items:
        message = f"There are {count:,} {things}; the limit is {limits.max_items:,}."
        raise LimitError.at(f"too_many_{things}", pointer, message)


def check_depth(levels: int, limits: Limits, pointer: str) -> None:
    if levels > limits.max_depth:
        message = f"The hierarchy is deeper than the limit of {limits.max_depth} levels."
        raise LimitError.at("hierarchy_too_deep", pointer, message)


class WorkMeter:
    """Adds up the estimated work of a request's parts, and refuses it once it is too much."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._steps = 0.0

    def charge(self, steps: float, cure: str) -> None:
        self._steps += steps
        if self._steps > self.limits.max_request_work:
            raise LimitError(
                "too_much_work",
                f"This request needs more than the {self.limits.max_request_work:.3g} steps of "
                f"work that one request may take. {cure}",
            )
