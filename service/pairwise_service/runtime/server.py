"""`pairwise serve`: the API, and the job store and workers that it needs."""

import ipaddress
import logging
import os
import signal
import socket
import sys
import tempfile
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from pairwise_core.base import cores
from pairwise_service.forking import Forked, start_template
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


def _find_scratch_folders(settings: Settings, stack: ExitStack) -> None:
    """Give our libraries somewhere to write, on a file system that is mostly read-only."""
    for fallback in (None, "/dev/shm", settings.data_dir.expanduser()):
        with suppress(OSError):
            if isinstance(fallback, Path):
                fallback.mkdir(mode=0o700, parents=True, exist_ok=True)
            if fallback:
                os.environ["TMPDIR"] = str(fallback)
            tempfile.gettempdir()
            break
    else:
        raise StartupError("There is no writable folder for temporary files. Set TMPDIR to one.")
    if "MPLCONFIGDIR" not in os.environ and not os.access(Path.home(), os.W_OK):
        os.environ["MPLCONFIGDIR"] = stack.enter_context(tempfile.TemporaryDirectory())
    if settings.api_processes > 1:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = stack.enter_context(tempfile.TemporaryDirectory())


def _load_api() -> None:
    """Here, and not under uvicorn, which would put off a Ctrl-C until a first compile had ended."""
    from pairwise_service.http import app  # noqa: F401
    from pairwise_worker.loading import load_core

    load_core()


def _work(redis_url: str) -> None:
    from pairwise_worker.worker import work

    work(redis_url, wait_for_redis=True)


def run_api(app: object, settings: Settings) -> None:
    """`app` is a function that makes the application, or with several processes its name."""
    import uvicorn

    uvicorn.run(
        app,  # type: ignore[arg-type]
        factory=True,
        host=settings.host,
        port=settings.port,
        workers=settings.api_processes,
        http="pairwise_service.http.protocol:Protocol",
        log_config=None,
        access_log=False,
        ws="none",
        timeout_graceful_shutdown=settings.drain_seconds,
        timeout_worker_healthcheck=settings.drain_seconds,
    )


def serve(settings: Settings) -> None:
    """Run until told to stop. The processes started here read the environment for settings."""
    # Uvicorn drains and then raises the signal again, which by default would skip the clean-up.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    warn_if_open(settings)
    with ExitStack() as stack:
        _find_scratch_folders(settings, stack)
        url, workers = settings.redis_url, settings.workers
        if workers is None:
            workers = 0 if url else cores()
        if workers or settings.api_processes == 1:
            start_template()  # It loads while the store and the API do.
        if url is None:
            url = stack.enter_context(embedded_server(settings.data_dir, settings.drain_seconds))
            os.environ["PAIRWISE_REDIS_URL"] = url
        _check_address(settings)
        _load_api()
        children = [Child("worker", partial(Forked, "worker", _work, url)) for _ in range(workers)]
        stack.enter_context(supervised(children, settings.drain_seconds))
        run_api("pairwise_service.http.app:from_environment", settings)
