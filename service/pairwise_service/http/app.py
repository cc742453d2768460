"""The application."""

import gc
import logging
import multiprocessing
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from redis import RedisError

from pairwise_core import __version__
from pairwise_service import logs
from pairwise_service.forking import start_template
from pairwise_service.http import problems, spec
from pairwise_service.http.dispatch import Services
from pairwise_service.http.in_flight import Ledger
from pairwise_service.http.middleware import Gatekeeper, Observer, Prefix
from pairwise_service.http.pool import HeavyPool
from pairwise_service.http.routes import files, jobs, operations, status
from pairwise_service.http.waiting import Waiting
from pairwise_service.settings import Settings
from pairwise_worker.connections import hasty_client, log_failure
from pairwise_worker.lifeline import die_with_parent
from pairwise_worker.loading import load_core
from pairwise_worker.store import JobStore

_PAGE = Path(__file__).parents[1] / "page"
_PAGE_POLICY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'"
# A browser that kept some of the page's modules over an upgrade would mix two releases.
_REVALIDATE = {"Cache-Control": "no-cache"}
_PAGE_HEADERS = {"Content-Security-Policy": _PAGE_POLICY, **_REVALIDATE}
_log = logging.getLogger("pairwise.server")


class _PageFiles(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(_REVALIDATE)
        return response


def _start_services(settings: Settings) -> Services:
    assert settings.redis_url, "`pairwise serve` sets it, to the embedded server if need be"
    start_template()
    load_core()
    store = JobStore(hasty_client(settings.redis_url))
    try:
        store.connection.ping()
    except RedisError as error:
        log_failure(error)
    pool = HeavyPool(settings.heavy_processes, settings.heavy_backlog)
    return Services(
        settings, settings.limits, pool, store, Waiting(store), Ledger("in"), Ledger("out")
    )


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[dict[str, Services]]:
        services = _start_services(settings)
        gc.freeze()  # Collections that skip the loaded modules pause requests far less.
        _log.info("Serving http://%s:%d; the routes are at /docs", settings.host, settings.port)
        yield {"services": services}
        services.pool.close()

    app: FastAPI = FastAPIOffline(
        title="pairwise-indices",
        version=__version__,
        description=spec.DESCRIPTION,
        openapi_tags=spec.TAGS,
        lifespan=lifespan,
    )
    # `include_router` would build every route a second time, during the first request.
    for topic in (operations, files, jobs, status):
        app.router.routes += topic.router.routes
    app.mount("/page", _PageFiles(directory=_PAGE))

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(_PAGE / "index.html", headers=_PAGE_HEADERS)

    problems.install(app)
    spec.install(app)
    app.add_middleware(Gatekeeper, keys=settings.keys)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["Authorization", "Idempotency-Key", "X-Request-ID"],
            expose_headers=["Location", "Retry-After", "X-Request-ID"],
        )
    app.add_middleware(Observer)
    if settings.root_path:
        own = {getattr(route, "path", "/").split("/")[1] for route in app.routes}
        app.add_middleware(Prefix, root=settings.root_path, own_folders=own)
    return app


def from_environment() -> FastAPI:
    """The factory that uvicorn calls in each API process."""
    if (parent := multiprocessing.parent_process()) and parent.pid:
        die_with_parent(parent.pid)
    settings = Settings.from_environment()
    logs.configure(settings.log_level)
    return create_app(settings)
