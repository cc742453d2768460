"""Long computations: submit, poll, cancel, export."""

import operator
from collections.abc import Callable
from datetime import datetime
from functools import reduce
from typing import Annotated, Any, Literal

from fastapi import Header, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, ConfigDict, Field, create_model
from typing_extensions import TypeAliasType

from pairwise_core.reports import as_csv, as_svg
from pairwise_core.simulations import KINDS, parse_parameters, submission_of, submission_work
from pairwise_service.http.dispatch import dispatch, json_response, services
from pairwise_service.http.problems import RefusalError, documented
from pairwise_service.http.routes import named, new_router
from pairwise_worker.store import Admission, Record

router = new_router(prefix="/jobs", tags=["jobs"], responses=documented(401, 409, 422, 503))

JobStatus = TypeAliasType(
    "JobStatus", Literal["queued", "running", "finished", "failed", "cancelled"]
)
JobId = Annotated[str, Path(description="The `id` that submitting the job gave.")]


class JobError(BaseModel):
    """Why a job failed."""

    code: str
    detail: str


class _JobState(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, from_attributes=True)

    id: str
    kind: str
    status: JobStatus
    """A job that no worker has touched for 30 seconds is `queued` again, and keeps its progress."""
    progress: float
    """From 0 to 1."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


def _job_type(kind: str) -> type[BaseModel]:
    plan = KINDS[kind]
    fields: dict[str, Any] = {
        "kind": Literal[kind],
        "parameters": plan.parameters_type,
        "result": plan.result_type | None,
        "error": JobError | None,
    }
    description = f"A `{kind}` job. It has a `result` once it is `finished`."
    return create_model(f"{plan.__name__}Job", __base__=_JobState, __doc__=description, **fields)


_JOB: Any = Annotated[reduce(operator.or_, map(_job_type, KINDS)), Field(discriminator="kind")]
_PARAMETERS = {
    kind: f"#/components/schemas/{plan.parameters_type.__name__}" for kind, plan in KINDS.items()
}
_SUBMISSION = {
    "schema": {
        "oneOf": [{"$ref": reference} for reference in _PARAMETERS.values()],
        "discriminator": {"propertyName": "kind", "mapping": _PARAMETERS},
    },
    "examples": named({kind: {"kind": kind, **plan.example} for kind, plan in KINDS.items()}),
}
_LOCATION = {"Location": {"description": "Where to poll.", "schema": {"type": "string"}}}


def _record(request: Request, job_id: str) -> Record:
    record = services(request).store.read(job_id, request.state.owner)
    if record is None:
        raise RefusalError(404, "job_not_found", "There is no such job, or it has expired.")
    return record


def _answer(record: Record, status: int = 200) -> Response:
    """The stored JSON is spliced in as it is: parsing a large result would stall other requests."""
    state = _JobState.model_validate(record).model_dump_json().encode()
    stored = (record.parameters, record.result or b"null", record.error or b"null")
    return json_response(state[:-1] + b',"parameters":%b,"result":%b,"error":%b}' % stored, status)


@router.post(
    "",
    status_code=202,
    response_model=_JOB,
    responses={202: {"headers": _LOCATION}, **documented(413, 429)},
    openapi_extra={"requestBody": {"required": True, "content": {"application/json": _SUBMISSION}}},
)
async def submit_job(
    request: Request,
    idempotency_key: Annotated[
        str | None,
        Header(alias="Idempotency-Key", description="Repeating a key returns its first job."),
    ] = None,
) -> Response:
    """Start a simulation, or an exact analysis. Then poll the job until it is `finished`."""
    shared = services(request)
    settings = shared.settings
    admission = Admission(settings.max_jobs, settings.job_share, settings.result_ttl_seconds)
    job = await dispatch(request, parse_parameters, submission_work, submission_of)

    def store() -> Response:
        job_id = shared.store.submit(job, request.state.owner, idempotency_key, admission)
        if job_id is None:
            detail = "Too many jobs are unfinished. Wait for one to end, or cancel one."
            raise RefusalError(429, "queue_full", detail)
        response = _answer(_record(request, job_id), 202)
        response.headers["Location"] = f"{request.scope['root_path']}/jobs/{job_id}"
        return response

    return await run_in_threadpool(store)


@router.get("/{job_id}", response_model=_JOB, responses=documented(404))
def get_job(request: Request, job_id: JobId) -> Response:
    """See a job's progress, and at the end its result."""
    return _answer(_record(request, job_id))


@router.delete("/{job_id}", response_model=_JOB, responses=documented(404))
def cancel_job(request: Request, job_id: JobId) -> Response:
    """Stop a job. One that has already ended stays as it is."""
    services(request).store.cancel(_record(request, job_id).id)
    return _answer(_record(request, job_id))


def _export_of(media_type: str) -> dict[str, Any]:
    content = {media_type: {"schema": {"type": "string"}}}
    return {"response_class": Response, "responses": {200: {"content": content}, **documented(404)}}


async def _export(request: Request, job_id: str, write: Callable[[Any, bytes], bytes]) -> bytes:
    record = await run_in_threadpool(_record, request, job_id)
    if record.result is None:
        raise RefusalError(
            409, "job_not_finished", f"The job is {record.status}: it has no result."
        )
    return await services(request).pool.run(write, KINDS[record.kind], record.result)


@router.get("/{job_id}/result.csv", **_export_of("text/csv"))
async def get_job_csv(request: Request, job_id: JobId) -> Response:
    """Download a finished job's result as a table."""
    return Response(await _export(request, job_id, as_csv), media_type="text/csv")


@router.get("/{job_id}/plot.svg", **_export_of("image/svg+xml"))
async def get_job_plot(request: Request, job_id: JobId) -> Response:
    """Download a finished job's result as a plot."""
    return Response(await _export(request, job_id, as_svg), media_type="image/svg+xml")
