"""The processes that do heavy requests.

Threads would not do: parsing or writing a large document holds the GIL, and small requests
would wait behind it.
"""

import asyncio
import gc
import importlib
import multiprocessing
import os
import signal
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from pairwise_service.http.problems import RefusalError
from pairwise_worker.lifeline import die_with_parent

_T = TypeVar("_T")
_NICENESS = 10


def _prepare(parent: int, module: str) -> None:
    die_with_parent(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent drains first, then ends the pool.
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    importlib.import_module(module)

    # A large group builds many objects and frees none, so frequent collections would find nothing.
    gc.freeze()
    gc.set_threshold(100_000)


class HeavyPool:
    """`processes` requests run at once, `backlog` more wait, and the rest are refused.

    Each process loads `module` as it starts, so that the first request need not.
    """

    def __init__(self, processes: int, backlog: int, module: str) -> None:
        self._module = module
        self._processes = processes
        self._room = processes + backlog
        self._executor = self._start()

    def _start(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn")
        executor = ProcessPoolExecutor(
            self._processes, context, _prepare, (os.getpid(), self._module)
        )
        for _ in range(self._processes):
            executor.submit(int)  # Processes start only when there is work for them.
        return executor

    def _submit(self, function: Callable[..., _T], *arguments: Any) -> "asyncio.Future[_T]":
        try:
            return asyncio.wrap_future(self._executor.submit(function, *arguments))
        except BrokenProcessPool:
            self._executor = self._start()
            return asyncio.wrap_future(self._executor.submit(function, *arguments))

    async def run(self, function: Callable[..., _T], *arguments: Any) -> _T:
        if not self._room:
            raise RefusalError(503, "busy", "Too many large requests are running. Try again soon.")
        self._room -= 1
        try:
            return await self._submit(function, *arguments)
        except BrokenProcessPool:
            detail = "The process that was computing this died, perhaps for lack of memory."
            raise RefusalError(503, "interrupted", detail) from None
        finally:
            self._room += 1

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)
