"""Workers' names, and their signs of life."""

import os
import secrets
import socket
from typing import Any

from redis import Redis

from pairwise_worker.records import SILENCE_MS

WORKERS = "pairwise:workers"


def new_worker_name() -> str:
    return f"{socket.gethostname()}.{os.getpid()}.{secrets.token_hex(4)}"


def seen_from_this_host(connection: Redis) -> bool:
    seconds, _ = connection.time()
    names: Any = connection.zrangebyscore(WORKERS, seconds * 1000 - SILENCE_MS, "+inf")
    return any(name.decode().rsplit(".", 2)[0] == socket.gethostname() for name in names)
