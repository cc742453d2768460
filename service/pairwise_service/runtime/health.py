"""`pairwise health`. It runs every few seconds, so it loads little."""

import socket
from http.client import HTTPConnection, HTTPException

from pairwise_service.settings import Settings

_TIMEOUT_SECONDS = 3
_LOOPBACKS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def api_fault(settings: Settings) -> str | None:
    """Unlike urllib, http.client goes through no proxy that the environment names."""
    host = _LOOPBACKS.get(settings.host, settings.host)
    connection = HTTPConnection(host, settings.port, timeout=_TIMEOUT_SECONDS)
    try:
        connection.request("GET", "/health")
        status = connection.getresponse().status
    except (OSError, HTTPException) as error:
        return f"The API on {host}:{settings.port} does not answer: {error}"
    finally:
        connection.close()
    return None if status == 200 else f"The API answers {status}."


def worker_fault(redis_url: str) -> str | None:
    from redis import RedisError

    from pairwise_worker.connections import hasty_client
    from pairwise_worker.presence import seen_from_this_host

    try:
        if seen_from_this_host(hasty_client(redis_url)):
            return None
    except RedisError as error:
        return f"Redis cannot be used: {error}"
    return f"No worker on {socket.gethostname()} has shown a sign of life lately."
