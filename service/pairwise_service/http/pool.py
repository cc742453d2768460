"""The processes that do heavy requests.

Threads would not do: parsing or writing a large document holds the GIL, so small requests would
wait behind it, and a thread cannot be stopped when its client has gone.
"""

import asyncio
import logging
import pickle
import socket
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar, cast

from pairwise_service import heavy
from pairwise_service.forking import Forked
from pairwise_service.http.metrics import HEAVY_DEATHS, HEAVY_PROCESSES, HEAVY_REQUESTS
from pairwise_service.http.problems import RefusalError

_T = TypeVar("_T")
_Call = tuple[Callable[..., Any], tuple[Any, ...]]
_log = logging.getLogger("pairwise.pool")


class _Slot:
    """One heavy process, replaced when it ends. Only `kill` may be called on the event loop."""

    def __init__(self) -> None:
        self._start()

    def _start(self) -> None:
        ours, theirs = socket.socketpair()
        self._stream, self._killed = heavy.stream_of(ours), False
        with theirs:
            self._process = Forked("heavy", heavy.serve, theirs)

    def _replace(self) -> None:
        code = self._process.wait(1)
        if not self._killed:
            HEAVY_DEATHS.inc()
            fields = {"pid": self._process.pid, "exit_code": code}
            _log.error("A heavy process died; replacing it", extra={"fields": fields})
        self._process.kill()
        with suppress(OSError):
            self._stream.close()
        self._start()

    def _hand_over(self, call: _Call) -> bool:
        with suppress(*heavy.BROKEN, ValueError):  # ValueError: the last replacement did not start.
            pickle.dump(call, self._stream)
            self._stream.flush()
            return self._stream.read(1) == heavy.TAKEN
        return False

    def run(self, call: _Call, unwanted: threading.Event) -> Any:
        """The call's result, or the exception to raise."""
        taken = not unwanted.is_set() and self._hand_over(call)
        if not taken and not unwanted.is_set():
            self._replace()  # It died while idle, which is no fault of this request.
            taken = not unwanted.is_set() and self._hand_over(call)
        if taken:
            with suppress(*heavy.BROKEN):
                return pickle.load(self._stream)
            self._replace()
        detail = "The process that was computing this died, perhaps for lack of memory."
        return RefusalError(503, "interrupted", detail)

    def kill(self) -> None:
        self._killed = True
        self._process.kill()


class HeavyPool:
    """`processes` requests run at once, `backlog` more wait, and the rest are refused."""

    def __init__(self, processes: int, backlog: int) -> None:
        self._room = processes + backlog
        self._threads = ThreadPoolExecutor(processes)
        self._slots = [_Slot() for _ in range(processes)]
        # The last to be used is the next, so the others stay shared with the template.
        self._idle: asyncio.LifoQueue[_Slot] = asyncio.LifoQueue()
        for slot in self._slots:
            self._idle.put_nowait(slot)
        HEAVY_PROCESSES.set(processes)
        self._waiting, self._running = map(HEAVY_REQUESTS.labels, ("waiting", "running"))

    async def run(self, function: Callable[..., _T], *arguments: Any) -> _T:
        """Cancelling this kills the process that has the call."""
        if not self._room:
            raise RefusalError(503, "busy", "Too many large requests are running. Try again soon.")
        self._room -= 1
        try:
            with self._waiting.track_inprogress():
                slot = await self._idle.get()
            with self._running.track_inprogress():
                outcome = await self._run_in(slot, (function, arguments))
        finally:
            self._room += 1
        if isinstance(outcome, Exception):
            raise outcome
        return cast(_T, outcome)

    async def _run_in(self, slot: _Slot, call: _Call) -> Any:
        unwanted = threading.Event()
        running = asyncio.wrap_future(self._threads.submit(slot.run, call, unwanted))
        running.add_done_callback(lambda _: self._idle.put_nowait(slot))
        try:
            return await asyncio.shield(running)
        finally:
            if not running.done():
                unwanted.set()
                slot.kill()

    def close(self) -> None:
        for slot in self._slots:
            slot.kill()
