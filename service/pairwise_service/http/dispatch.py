"""From a request's bytes to its answer: on the event loop if it is small, else in the pool."""

import asyncio
from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from fastapi import Request, Response
from starlette.requests import ClientDisconnect

from pairwise_core.base import Input, Limits
from pairwise_service import heavy
from pairwise_service.http.in_flight import Ledger, receive_body
from pairwise_service.http.pool import HeavyPool
from pairwise_service.http.waiting import Waiting
from pairwise_service.settings import Settings
from pairwise_worker.store import JobStore

_T = TypeVar("_T")
# Within these, any request takes a few milliseconds at most.
_LIGHT_BYTES = 8192
LIGHT_WORK = 4e6


@dataclass(frozen=True)
class Services:
    """What one API process shares among its requests."""

    settings: Settings
    limits: Limits
    pool: HeavyPool
    store: JobStore
    waiting: Waiting
    bodies: Ledger
    answers: Ledger


def services(request: Request) -> Services:
    shared: Services = request.scope["state"]["services"]
    return shared


async def read_body(request: Request) -> bytes:
    shared = services(request)
    return await receive_body(request, shared.settings, shared.bodies)


async def unless_hung_up(request: Request, work: Coroutine[Any, Any, _T]) -> _T:
    """Cancel `work` if the client goes. The body, if it is wanted, must have been read."""

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    working, watching = asyncio.create_task(work), asyncio.create_task(hang_up())
    try:
        await asyncio.wait([working, watching], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        watching.cancel()


async def in_pool(request: Request, function: Callable[..., _T], *arguments: Any) -> _T:
    """Call `function` in a heavy process, for as long as the client stays."""
    return await unless_hung_up(request, services(request).pool.run(function, *arguments))


async def dispatch(
    request: Request,
    schemas: Sequence[type[Input]],
    parse: Callable[[bytes], Input],
    work: Callable[[Any], float],
    run: Callable[[Any, Limits], _T],
    light_work: float = LIGHT_WORK,
) -> _T:
    """`parse` checks the body against one of the `schemas`, and `work` estimates `run`'s steps."""
    shared, body = services(request), await read_body(request)
    if len(body) <= _LIGHT_BYTES and work(parsed := parse(body)) <= light_work:
        return run(parsed, shared.limits)
    return await in_pool(request, heavy.parse_and_run, schemas, parse, run, body, shared.limits)


def json_response(document: bytes, status: int = 200) -> Response:
    return Response(document, status, media_type="application/json")
