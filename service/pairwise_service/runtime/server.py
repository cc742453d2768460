"""`pairwise serve`: the API, and the job store and workers that it needs."""

import ipaddress
import logging
import os
import signal
import socket
import sys
import tempfile
from contextlib import ExitStack

import uvicorn

from pairwise_core.base import cores
from pairwise_service.http.metrics import SHARED_DIRECTORY
from pairwise_service.runtime.embedded import StartupError, embedded_server
from pairwise_service.runtime.supervisor import Child, supervised
from pairwise_service.settings import Settings

_log = logging.getLogger("pairwise.server")


def warn_if_open(settings: Settings) -> None:
    try:
        is_loopback = ipaddress.ip_address(settings.host).is_loopback
    except ValueError:
        is_loopback = settings.host == "localhost"
    if not is_loopback and not settings.keys:
        _log.warning(
            "Listening on %s with no API keys: anyone who can reach it can use it. "
            "Set PAIRWISE_API_KEYS.",
            settings.host,
        )


def _check_address(settings: Settings) -> None:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        socket.create_server((settings.host, settings.port), family=family).close()
    except OSError as error:
        raise StartupError(
            f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}. "
            "Give another --host or --port."
        ) from None


def serve(settings: Settings) -> None:
    """Run until told to stop. The processes started here read the environment for settings."""
    # Uvicorn drains and then raises the signal again, which by default would skip the clean-up.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    warn_if_open(settings)
    with ExitStack() as stack:
        workers = settings.workers or 0
        if settings.redis_url is None:
            server = embedded_server(settings.data_dir, settings.drain_seconds)
            os.environ["PAIRWISE_REDIS_URL"] = stack.enter_context(server)
            workers = cores() if settings.workers is None else workers
        _check_address(settings)
        if settings.api_processes > 1:
            os.environ[SHARED_DIRECTORY] = stack.enter_context(tempfile.TemporaryDirectory())
        # At a lower priority, jobs cannot slow the requests that share their machine.
        command = ["/usr/bin/env", "nice", sys.executable, "-m", "pairwise_service", "worker"]
        children = [Child("worker", command) for _ in range(workers)]
        stack.enter_context(supervised(children, settings.drain_seconds))
        uvicorn.run(
            "pairwise_service.http.app:from_environment",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.api_processes,
            log_config=None,
            access_log=False,
            ws="none",
            timeout_graceful_shutdown=settings.drain_seconds,
            timeout_worker_healthcheck=settings.drain_seconds,
        )
