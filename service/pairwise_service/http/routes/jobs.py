"""Long computations: submit, wait, list, cancel, export."""

import json
import re
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Header, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from pairwise_core.base import LimitError, Notice
from pairwise_core.reports import as_csv, as_svg
from pairwise_core.simulations import KINDS, parse_parameters, submission_of, submission_work
from pairwise_service.http.dispatch import (
    dispatch,
    in_pool,
    json_response,
    services,
    unless_hung_up,
)
from pairwise_service.http.problems import RefusalError, documented
from pairwise_service.http.routes import new_router
from pairwise_service.http.routes.job_schemas import JOB, SUBMISSION, JobPage, JobState
from pairwise_service.settings import Settings
from pairwise_worker.records import Admission, NoRoomError, Record

router = new_router(prefix="/jobs", tags=["jobs"], responses=documented(401, 409, 422, 503))

JobId = Annotated[str, Path(description="The `id` that submitting the job gave.")]
Brief = Annotated[bool, Query(description="Leave out `parameters` and `result`.")]
_SCHEMAS = [plan.parameters_type for plan in KINDS.values()]
_LONGEST_WAIT_SECONDS = 300
_LOCATION = {"Location": {"description": "Where to poll.", "schema": {"type": "string"}}}
# A string's own quotes are escaped, so no user's text can match.
_WITHOUT_LEVEL = re.compile(rb'(\{"code":"(\w+)","message":"(?:[^"\\]++|\\.)*+")\}')


def _record(request: Request, job_id: str, brief: bool = False) -> Record:
    record = services(request).store.read(job_id, request.state.owner, brief)
    if record is None:
        raise RefusalError(404, "job_not_found", "There is no such job, or it has expired.")
    return record


def _with_levels(result: bytes) -> bytes:
    """A stored result, with the `level` that earlier releases did not give its warnings."""

    def mended(warning: re.Match[bytes]) -> bytes:
        level = Notice(warning[2].decode(), "").level
        return b'%b,"level":"%b"}' % (warning[1], level.encode())

    return _WITHOUT_LEVEL.sub(mended, result)


def _document(record: Record) -> bytes:
    """The stored JSON is spliced in as it is: parsing a large result would stall other requests."""
    parts = [JobState.model_validate(record).model_dump_json().encode()[:-1]]
    if record.parameters is not None:
        result = _with_levels(record.result or b"null")
        parts += [b',"parameters":', record.parameters, b',"result":', result]
    return b"".join([*parts, b',"error":', record.error or b"null", b"}"])


def _admission(settings: Settings) -> Admission:
    return Admission(
        max_jobs=settings.max_jobs,
        max_jobs_per_owner=settings.job_share,
        max_bytes=settings.max_store_bytes,
        max_bytes_per_owner=settings.byte_share,
        retention_seconds=settings.result_ttl_seconds,
    )


def _refusal(code: str, terms: Admission) -> Exception:
    share = min(terms.max_bytes, terms.max_bytes_per_owner)
    if code == "job_too_large":
        detail = f"This job would store more than the {share:,} bytes that all yours may take."
        return LimitError(code, f"{detail} Make it smaller.")
    if code == "store_full":
        detail = (
            f"The store has no room for this job. Yours may take up to {share:,} bytes in all. "
            "Free some with DELETE /jobs/{id}?purge=true, or wait for one to end or expire."
        )
    else:
        detail = "Too many jobs are unfinished. Wait for one to end, or cancel one."
    return RefusalError(429, code, detail)


@router.post(
    "",
    summary="Start a long computation",
    status_code=202,
    response_model=JOB,
    responses={202: {"headers": _LOCATION}, **documented(408, 413, 429)},
    openapi_extra={"requestBody": {"required": True, "content": {"application/json": SUBMISSION}}},
)
async def submit_job(
    request: Request,
    idempotency_key: Annotated[
        str | None,
        Header(alias="Idempotency-Key", description="Repeating a key returns its first job."),
    ] = None,
) -> Response:
    """Start a simulation, or an exact analysis. Then get the job until it is `finished`.

    Send an `Idempotency-Key`. A submit that times out, or gets 503, may still have made its job,
    and with the key it is safe to repeat.
    """
    shared = services(request)
    terms = _admission(shared.settings)
    job = await dispatch(request, _SCHEMAS, parse_parameters, submission_work, submission_of)

    def store() -> Response:
        try:
            job_id = shared.store.submit(job, request.state.owner, idempotency_key, terms)
        except NoRoomError as error:
            raise _refusal(error.code, terms) from None
        response = json_response(_document(_record(request, job_id)), 202)
        response.headers["Location"] = f"{request.scope['root_path']}/jobs/{job_id}"
        return response

    return await run_in_threadpool(store)


@router.get("", summary="List your jobs", response_model=JobPage, responses=documented(403))
def list_jobs(
    request: Request,
    limit: Annotated[int, Query(ge=1, le=1000, description="The most jobs on the page.")] = 100,
    cursor: Annotated[
        str | None, Query(max_length=100, description="The `next_cursor` of the page before.")
    ] = None,
) -> Response:
    """List the jobs of your API key, newest first. A service without keys lists none."""
    if not request.state.owner:
        detail = "This service has no API keys, so a job's id is its secret, and none is listed."
        raise RefusalError(403, "keys_required", detail)
    records, following = services(request).store.page(request.state.owner, cursor, limit)
    jobs = b",".join(map(_document, records))
    return json_response(b'{"jobs":[%b],"next_cursor":%b}' % (jobs, json.dumps(following).encode()))


@router.get("/{job_id}", summary="Get a job", response_model=JOB, responses=documented(404))
async def get_job(
    request: Request,
    job_id: JobId,
    wait: Annotated[
        float,
        Query(
            ge=0,
            allow_inf_nan=False,
            description="Answer as soon as the job ends, or after this many seconds. More than "
            f"{_LONGEST_WAIT_SECONDS} count as {_LONGEST_WAIT_SECONDS}.",
        ),
    ] = 0,
    brief: Brief = False,
) -> Response:
    """See a job's progress, and at the end its result."""
    if wait and not (await run_in_threadpool(_record, request, job_id, True)).finished_at:
        seconds = min(wait, _LONGEST_WAIT_SECONDS)
        await unless_hung_up(request, services(request).waiting.until_ended(job_id, seconds))
    return json_response(_document(await run_in_threadpool(_record, request, job_id, brief)))


@router.delete(
    "/{job_id}", summary="Cancel or purge a job", response_model=JOB, responses=documented(404)
)
def cancel_job(
    request: Request,
    job_id: JobId,
    purge: Annotated[bool, Query(description="Also delete the job, and free its bytes.")] = False,
    brief: Brief = False,
) -> Response:
    """Stop a job. One that has already ended stays as it is, unless it is purged."""
    store = services(request).store
    store.cancel(_record(request, job_id, brief=True).id)
    last_state = _record(request, job_id, brief)
    if purge:
        store.purge(job_id)
    return json_response(_document(last_state))


def _export_of(media_type: str) -> dict[str, Any]:
    content = {media_type: {"schema": {"type": "string"}}}
    return {"response_class": Response, "responses": {200: {"content": content}, **documented(404)}}


async def _export(request: Request, job_id: str, write: Callable[[Any, bytes], bytes]) -> bytes:
    record = await run_in_threadpool(_record, request, job_id)
    if record.result is None:
        raise RefusalError(
            409, "job_not_finished", f"The job is {record.status}: it has no result."
        )
    return await in_pool(request, write, KINDS[record.kind], record.result)


@router.get("/{job_id}/result.csv", summary="Download a result as CSV", **_export_of("text/csv"))
async def get_job_csv(request: Request, job_id: JobId) -> Response:
    """Download a finished job's result as a table."""
    return Response(await _export(request, job_id, as_csv), media_type="text/csv")


@router.get("/{job_id}/plot.svg", summary="Download a result's plot", **_export_of("image/svg+xml"))
async def get_job_plot(request: Request, job_id: JobId) -> Response:
    """Download a finished job's result as a plot."""
    return Response(await _export(request, job_id, as_svg), media_type="image/svg+xml")
