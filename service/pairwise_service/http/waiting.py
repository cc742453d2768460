"""Waiting for jobs to end. One task asks Redis for all who wait, so they hold no thread."""

import asyncio
from contextlib import suppress

from fastapi.concurrency import run_in_threadpool
from redis import RedisError

from pairwise_worker.store import JobStore

_POLL_SECONDS = 0.05


class Waiting:
    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._waiters: dict[asyncio.Event, str] = {}
        self._watcher: asyncio.Task[None] | None = None
        self._stopped = False

    async def until_ended(self, job_id: str, seconds: float) -> None:
        if self._stopped:
            return
        ended = asyncio.Event()
        self._waiters[ended] = job_id
        if self._watcher is None or self._watcher.done():
            self._watcher = asyncio.create_task(self._watch())
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(ended.wait(), seconds)
        finally:
            del self._waiters[ended]

    def stop(self) -> None:
        """Answer all now, so that none holds up the service's end."""
        self._stopped = True
        for waiter in self._waiters:
            waiter.set()

    async def _watch(self) -> None:
        while self._waiters:
            # An outage may be over before the wait is. If not, the read that follows reports it.
            with suppress(RedisError):
                ended = set(await run_in_threadpool(self._store.ended, {*self._waiters.values()}))
                for waiter, job_id in self._waiters.items():
                    if job_id in ended:
                        waiter.set()
            await asyncio.sleep(_POLL_SECONDS)
