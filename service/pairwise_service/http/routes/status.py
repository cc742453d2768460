"""What the service offers, and how it is doing."""

from contextlib import suppress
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
from pairwise_worker.store import Survey

router = new_router()


@dataclass(slots=True)
class Health(Result):
    """The process is alive."""

    status: Literal["alive"] = "alive"


@dataclass(slots=True)
class QueueState(Result):
    """The job queue. Its counts are null while Redis cannot be reached."""

    available: bool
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
    with suppress(RedisError):
        return services(request).store.survey()
    return None


@router.get("/indices", tags=["analysis"], responses=documented(401))
async def list_indices() -> list[IndexInfo]:
    """List each index with its formula, range, cost, robustness, and when to use it."""
    return pairwise_core.list_indices()


@router.get("/health", tags=["operation"])
async def get_health() -> Health:
    """Check that the process is alive."""
    return Health()


@router.get("/ready", tags=["operation"])
def get_readiness(request: Request) -> Readiness:
    """Check that requests can be served, and see the queue. It is 200 even if Redis is down."""
    survey = _survey(request)
    if survey is None:
        return Readiness("degraded", True, QueueState(False))
    return Readiness("ready", True, QueueState(True, survey.workers, survey.unfinished_jobs))


@router.get(
    "/metrics", tags=["operation"], response_class=PlainTextResponse, responses=documented(401)
)
def get_metrics(request: Request) -> PlainTextResponse:
    """Scrape latency by route, queue depth, workers and job outcomes, for Prometheus."""
    return PlainTextResponse(metrics.render(_survey(request)), media_type=CONTENT_TYPE_PLAIN_0_0_4)
