"""Bounds on the memory and the time that bodies and answers take while they travel."""

import asyncio
import io
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from fastapi import Request

from pairwise_service.http.metrics import BYTES_IN_FLIGHT
from pairwise_service.http.problems import RefusalError
from pairwise_service.settings import Settings

_SLOWEST_BYTES_A_SECOND = 1000
# No more than the server buffers for any connection. So a small request is never turned away.
_UNCOUNTED_BYTES = 65_536


class Pace:
    """A transfer has stalled once it is `patience` seconds behind the slowest rate allowed."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._deadline = time.monotonic() + patience

    def seconds_left(self, moved: int) -> float:
        now = time.monotonic()
        self._deadline = min(self._deadline + moved / _SLOWEST_BYTES_A_SECOND, now + self._patience)
        return self._deadline - now


@dataclass(eq=False)
class Transfer:
    drop: Callable[[], None] | None
    """Ends the transfer. It is None once a body has arrived, and only waits for its answer."""
    size: int = 0
    began: float = field(default_factory=time.monotonic)


class Ledger:
    """The bytes that transfers in one direction hold."""

    def __init__(self, direction: str) -> None:
        self.total = 0
        self._transfers: set[Transfer] = set()
        self._gauge = BYTES_IN_FLIGHT.labels(direction)

    def resize(self, transfer: Transfer, size: int) -> None:
        """A size of 0 takes it off the ledger."""
        self.total += size - transfer.size
        transfer.size = size
        (self._transfers.add if size else self._transfers.discard)(transfer)
        self._gauge.set(self.total)

    def largest(self) -> int:
        return max((transfer.size for transfer in self._transfers), default=0)

    def shed(self, limit: int, grace: float = 0) -> None:
        """Drop transfers that are older than `grace` seconds, until the rest are within `limit`.

        First go those that have held the most for the longest, so the stalled give way to the new.
        """
        if self.total <= limit:
            return
        now = time.monotonic()
        for transfer in sorted(self._transfers, key=lambda each: each.size * (each.began - now)):
            if self.total > limit and transfer.drop and now - transfer.began >= grace:
                self.resize(transfer, 0)
                transfer.drop()


async def receive_body(request: Request, settings: Settings, ledger: Ledger) -> bytes:
    """The whole body. A large one stays on the ledger until its request is answered."""
    limit, announced = settings.max_body_bytes, int(request.headers.get("content-length", 0))
    _check_size(announced, limit)
    pace, timer = Pace(settings.stall_seconds), asyncio.timeout(settings.stall_seconds)
    loop, crowded_out = asyncio.get_running_loop(), False

    def crowd_out() -> None:
        nonlocal crowded_out
        crowded_out = True
        if not timer.expired():
            timer.reschedule(0)

    transfer = Transfer(crowd_out)
    body = io.BytesIO()  # It grows in place, and gives up its bytes without a copy.
    try:
        async with timer:
            async for chunk in request.stream():
                if crowded_out:
                    break
                _check_size(body.tell() + len(chunk), limit)
                body.write(chunk)
                if body.tell() != announced:
                    timer.reschedule(loop.time() + pace.seconds_left(len(chunk)))
                if body.tell() > _UNCOUNTED_BYTES:
                    ledger.resize(transfer, body.tell())
                    ledger.shed(max(settings.max_bytes_in_flight, limit))
        if not crowded_out:
            return body.getvalue()
    except TimeoutError:
        if not crowded_out:
            detail = f"The body stalled for {settings.stall_seconds:g} seconds. Send it again."
            raise RefusalError(408, "body_too_slow", detail) from None
    finally:
        body.close()
        transfer.drop = None
        if transfer.size and (task := asyncio.current_task()):
            task.add_done_callback(lambda _: ledger.resize(transfer, 0))
    raise RefusalError(503, "busy", "Too many large bodies are on their way. Try again soon.")


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise RefusalError(413, "body_too_large", f"The body is over the limit of {limit:,} bytes.")
