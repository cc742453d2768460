"""What the service offers, and how it is doing."""

from dataclasses import dataclass
from typing import Literal

from fastapi import Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from redis import RedisError

import pairwise_core
from pairwise_core.base import Result
from pairwise_core.indices import IndexInfo
from pairwise_service.http import metrics
from pairwise_service.http.dispatch import services
from pairwise_service.http.problems import documented
from pairwise_service.http.routes import new_router
from pairwise_worker.connections import log_failure
from pairwise_worker.records import Survey

router = new_router()


@dataclass(slots=True)
class Health(Result):
    """The process is alive."""

    status: Literal["alive"] = "alive"


@dataclass(slots=True)
class QueueState(Result):
    """The job queue. Its counts are null while Redis cannot be reached."""

    available: bool
    """Whether it takes new jobs. It does not while Redis is down, full or read-only."""
    workers: int | None = None
    unfinished_jobs: int | None = None


@dataclass(slots=True)
class Readiness(Result):
    """The service answers only once its kernels are loaded."""

    status: Literal["ready", "degraded"]
    """`degraded` means that only the job routes are out."""
    kernels_loaded: bool
    queue: QueueState


def _survey(request: Request) -> Survey | None:
    try:
        survey = services(request).store.survey()
    except RedisError as error:
        log_failure(error)
        return None
    if survey.fault:
        log_failure(survey.fault)
    return survey


@router.get("/indices", summary="List the indices", tags=["analysis"], responses=documented(401))
async def list_indices() -> list[IndexInfo]:
    """List each index with its formula, range, cost, robustness, and when to use it."""
    return pairwise_core.list_indices()


@router.head("/health", include_in_schema=False)
@router.get("/health", summary="Check that it is alive", tags=["operation"])
async def get_health() -> Health:
    """Check that the process is alive."""
    return Health()


@router.head("/ready", include_in_schema=False)
@router.get("/ready", summary="Check that it is ready", tags=["operation"])
def get_readiness(request: Request) -> Readiness:
    """Check that requests can be served, and see the queue. It is 200 even if Redis is down."""
    survey = _survey(request)
    if survey is None:
        return Readiness("degraded", True, QueueState(False))
    queue = QueueState(not survey.fault, survey.workers, survey.unfinished_jobs)
    return Readiness("ready" if queue.available else "degraded", True, queue)


@router.get(
    "/metrics",
    summary="Scrape the metrics",
    tags=["operation"],
    response_class=PlainTextResponse,
    responses=documented(401),
)
def get_metrics(request: Request) -> PlainTextResponse:
    """Scrape latency by route, and the state of the heavy pool, queue and store, for Prometheus."""
    text = metrics.render(_survey(request), services(request).settings.max_store_bytes)
    return PlainTextResponse(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)
