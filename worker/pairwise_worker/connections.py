"""Clients of Redis, and saying why it failed."""

import logging
import time

from redis import Redis
from redis.backoff import ConstantBackoff, NoBackoff
from redis.exceptions import ConnectionError, ReadOnlyError, TimeoutError
from redis.retry import Retry

# A retry connects anew. After a failover the old primary is read-only, and that finds the new one.
_STALE = (ConnectionError, ReadOnlyError)
_REPEAT_SECONDS = 30
_log = logging.getLogger("pairwise.redis")
_last_logged: dict[str, float] = {}


def hasty_client(url: str) -> Redis:
    """For a caller who is waiting: it fails within a second or two."""
    retry = Retry(NoBackoff(), 1, _STALE)
    return Redis.from_url(url, retry=retry, socket_timeout=0.9, socket_connect_timeout=0.9)


def patient_client(url: str) -> Redis:
    """For a worker, whose finished shard is worth waiting out a restart of Redis for."""
    retry = Retry(ConstantBackoff(0.5), 20, (*_STALE, TimeoutError))
    return Redis.from_url(url, retry=retry, socket_connect_timeout=2)


def log_failure(cause: Exception | str) -> None:
    """Each kind of failure is logged once in a while, however many requests meet it."""
    kind, now = type(cause).__name__, time.monotonic()
    if kind not in _last_logged or now > _last_logged[kind] + _REPEAT_SECONDS:
        _last_logged[kind] = now
        text = cause if isinstance(cause, str) else f"{kind}: {cause}"
        _log.warning("Redis cannot be used. %s", text[:500])
