"""Loading at the start what the core would load on first use, so that no request or shard waits."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from pairwise_core import kernels
from pairwise_core.base import adapter
from pairwise_core.operations import OPERATIONS
from pairwise_core.simulations import KINDS


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """After an install, one process compiles, and the others then find its work in the cache."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    with Path(kernels.__file__).open("rb") as file:
        with suppress(OSError):  # Some network file systems have no such lock.
            fcntl.flock(file, fcntl.LOCK_EX)
        yield


@cache
def load_core() -> None:
    import numba  # noqa: F401 - slow, and needs no turn

    with _one_at_a_time():
        kernels.compile_all()


def build_job_schemas() -> None:
    for kind in KINDS.values():
        adapter(kind.parameters_type).rebuild()
        adapter(kind.result_type).rebuild()


def build_request_schemas() -> None:
    for operation in OPERATIONS.values():
        adapter(operation.input).rebuild()
        adapter(operation.result).rebuild()
