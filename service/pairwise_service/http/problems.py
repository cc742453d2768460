"""Every failure as an RFC 9457 problem."""

from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis import OutOfMemoryError, RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from pairwise_core.base import (
    PairwiseError,
    Problem,
    adapter,
    problem_of,
    schema_error,
)
from pairwise_worker.connections import log_failure
from pairwise_worker.records import UnknownFormatError

MEDIA_TYPE = "application/problem+json"
RETRY_SECONDS = {429: "10", 503: "2"}
_MEANINGS = {
    401: "The service has API keys, and none of them was sent as `Authorization: Bearer KEY`.",
    403: "Jobs are listed only by a service that has API keys.",
    404: "There is no such job, it has expired, or it belongs to another key.",
    408: "The body arrived too slowly.",
    409: "The job has no result, or was stored by a newer release.",
    413: "The body is larger than the limit.",
    422: "The input cannot be used. `errors` names each place, and `code` the cause.",
    429: "Too many jobs are unfinished, or the store is full. Wait for `Retry-After` seconds.",
    503: "The service is busy, or cannot reach Redis. Wait for `Retry-After` seconds.",
}


class RefusalError(Exception):
    """A request that is not served, for a reason other than its content."""

    def __init__(self, status: int, code: str, detail: str) -> None:
        self.status, self.code, self.detail = status, code, detail


def _respond(problem: Problem, headers: Any = None) -> Response:
    response = Response(adapter(Problem).dump_json(problem), problem.status, headers, MEDIA_TYPE)
    if problem.status in RETRY_SECONDS:
        response.headers["Retry-After"] = RETRY_SECONDS[problem.status]
    return response


def refusal(status: int, code: str, detail: str, headers: Any = None) -> Response:
    return _respond(Problem(code, detail, title=HTTPStatus(status).phrase, status=status), headers)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that can fail in these ways.

    Given the class, FastAPI would build its schema anew for each status of each route, which would
    double the time to start. The answer of a batch holds problems, and so defines the schema.
    """
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"content": content, "description": _MEANINGS[status]} for status in statuses}


async def _handle(request: Request, error: Exception) -> Response:
    error.__traceback__ = None  # Its frames hold the body, in a circle that could last long.
    match error:
        case PairwiseError():
            return _respond(problem_of(error))
        case RequestValidationError():
            failures = [{**failure, "loc": failure["loc"][1:]} for failure in error.errors()]
            return _respond(problem_of(schema_error(failures)))
        case RefusalError():
            headers = {"Connection": "close"} if error.status == 408 else None
            return refusal(error.status, error.code, error.detail, headers)
        case HTTPException():
            status = HTTPStatus(error.status_code)
            detail = f"{error.detail}. See /docs for the routes."
            return refusal(status.value, status.name.lower(), detail, error.headers)
        case UnknownFormatError():
            return refusal(
                409, "newer_format", "A newer release stored this job. Upgrade to read it."
            )
        case ClientDisconnect():
            return refusal(400, "incomplete_body", "The client closed the connection.")
        case _:
            log_failure(error)
            return refusal(503, "queue_unavailable", _without_redis(error, request.method))


def _without_redis(error: Exception, method: str) -> str:
    if isinstance(error, OutOfMemoryError):
        return "Redis is full, so no job can start. Jobs can still be read, cancelled and purged."
    detail = "Jobs are unavailable because Redis cannot be used. The other routes work."
    if method == "POST":
        detail += (
            " The job may have been stored even so. Send an Idempotency-Key header with each "
            "submit, and the same one when you repeat it."
        )
    return detail


def install(app: FastAPI) -> None:
    for kind in (
        PairwiseError,
        RequestValidationError,
        RefusalError,
        HTTPException,
        UnknownFormatError,
        ClientDisconnect,
        RedisError,
    ):
        app.add_exception_handler(kind, _handle)
