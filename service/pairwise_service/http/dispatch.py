"""From a request's bytes to its answer: on the event loop if it is small, else in the pool."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, TypeVar, get_type_hints

from fastapi import Depends, Request, Response
from fastapi.routing import APIRoute

from pairwise_core.advice import QuestionnaireInput
from pairwise_core.base import Input, Limits, Result, adapter, validated
from pairwise_core.judgments import JudgmentsInput
from pairwise_core.simulations import RobustnessParameters
from pairwise_service.http.pool import HeavyPool
from pairwise_service.http.problems import RefusalError
from pairwise_service.settings import Settings
from pairwise_worker.store import JobStore

_T = TypeVar("_T")
# Within these, any request takes a few milliseconds at most.
_LIGHT_BYTES = 8192
_LIGHT_ALTERNATIVES = 10


@dataclass(frozen=True)
class Services:
    """What one API process shares among its requests."""

    settings: Settings
    limits: Limits
    pool: HeavyPool
    store: JobStore


def services(request: Request) -> Services:
    shared: Services = request.app.state.services
    return shared


Limited = Annotated[Limits, Depends(lambda: None)]
"""Marks the parameter that `ComputeRoute` fills, so that FastAPI leaves it out of the spec."""


async def read_body(request: Request) -> bytes:
    limit = services(request).settings.max_body_bytes
    chunks, size = [], 0
    if int(request.headers.get("content-length", 0)) <= limit:
        async for chunk in request.stream():
            chunks.append(chunk)
            size += len(chunk)
            if size > limit:
                break
        else:
            return b"".join(chunks)
    raise RefusalError(413, "body_too_large", f"The body is over the limit of {limit:,} bytes.")


def _is_light(body: Input) -> bool:
    if isinstance(body, JudgmentsInput):
        return getattr(body, "root", None) is None and body.size_hint() <= _LIGHT_ALTERNATIVES
    if isinstance(body, QuestionnaireInput):
        return len(body.labels) <= _LIGHT_ALTERNATIVES
    return isinstance(body, RobustnessParameters)


def _parse_and_run(
    parse: Callable[[bytes], Input], run: Callable[[Any, Limits], _T], body: bytes, limits: Limits
) -> _T:
    return run(parse(body), limits)


async def dispatch(
    request: Request, parse: Callable[[bytes], Input], run: Callable[[Any, Limits], _T]
) -> _T:
    shared, body = services(request), await read_body(request)
    if len(body) <= _LIGHT_BYTES and _is_light(parsed := parse(body)):
        return run(parsed, shared.limits)
    return await shared.pool.run(_parse_and_run, parse, run, body, shared.limits)


def as_json(function: Callable[..., Result | bytes], *arguments: Any) -> bytes:
    result = function(*arguments)
    return result if isinstance(result, bytes) else adapter(type(result)).dump_json(result)


def json_response(document: bytes, status: int = 200) -> Response:
    return Response(document, status, media_type="application/json")


class ComputeRoute(APIRoute):
    """A route whose endpoint is a pure function of `body` and `limits`.

    FastAPI describes it from its signature as usual. But the body is parsed, and the answer is
    written, wherever the function runs, so nothing large is ever handled on the event loop.
    """

    def get_route_handler(self) -> Callable[[Request], Any]:
        parse = partial(validated, get_type_hints(self.endpoint)["body"])
        run = partial(as_json, self.endpoint)

        async def handle(request: Request) -> Response:
            return json_response(await dispatch(request, parse, run))

        return handle
