"""What the spec says of jobs."""

import operator
from datetime import datetime
from functools import reduce
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model
from typing_extensions import TypeAliasType

from pairwise_core.simulations import KINDS
from pairwise_service.http.routes import named

JobStatus = TypeAliasType(
    "JobStatus", Literal["queued", "running", "finished", "failed", "cancelled"]
)


class JobError(BaseModel):
    """Why a job failed."""

    code: str
    detail: str


class JobState(BaseModel):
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


class BriefJob(JobState):
    """A job without its `parameters` and `result`."""

    error: JobError | None


class JobPage(BaseModel):
    """Some of the caller's jobs, newest first."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    jobs: list[BriefJob]
    next_cursor: str | None
    """Send it as `cursor` for the next page. It is null on the last."""


def _job_type(kind: str) -> type[BaseModel]:
    plan = KINDS[kind]
    # A factory makes a field optional without putting a default into the spec.
    unless_brief: Any = Field(default_factory=dict, description="Left out by `brief`.")
    fields: dict[str, Any] = {
        "kind": Literal[kind],
        "parameters": (plan.parameters_type, unless_brief),
        "result": (plan.result_type | None, unless_brief),
    }
    description = f"A `{kind}` job. It has a `result` once it is `finished`."
    return create_model(f"{plan.__name__}Job", __base__=BriefJob, __doc__=description, **fields)


JOB: Any = Annotated[reduce(operator.or_, map(_job_type, KINDS)), Field(discriminator="kind")]
_PARAMETERS = {
    kind: f"#/components/schemas/{plan.parameters_type.__name__}" for kind, plan in KINDS.items()
}
SUBMISSION = {
    "schema": {
        "oneOf": [{"$ref": reference} for reference in _PARAMETERS.values()],
        "discriminator": {"propertyName": "kind", "mapping": _PARAMETERS},
    },
    "examples": named({kind: {"kind": kind, **plan.example} for kind, plan in KINDS.items()}),
}
