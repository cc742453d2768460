"""Jobs in Redis.

The record, which the script in `lua/` keeps, is the truth about a job. What waits on the RQ queue
is only a *turn*: leave to claim and run the job's next shard. A job has a few turns there at a
time, so jobs alternate, and a lost turn or shard is simply made again from the record.

Each release has a queue of its own, and runs only the jobs that bear its fingerprint.
"""

import hashlib
import json
import logging
import math
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.resources import files
from itertools import islice
from typing import Any

from redis import Redis, RedisError
from rq import Queue
from rq.serializers import JSONSerializer

from pairwise_core.simulations import Submission
from pairwise_worker.fingerprint import FINGERPRINT
from pairwise_worker.presence import WORKERS
from pairwise_worker.records import (
    FORMAT,
    LARGE_FIELDS,
    SILENCE_MS,
    SMALL_FIELDS,
    Admission,
    Claim,
    ForeignOutcomeError,
    NoRoomError,
    Record,
    Survey,
    UnknownFormatError,
    record_of,
)

# A shard whose worker has been silent this long is given to another.
_LEASE_MS = 8000
_MOST_ATTEMPTS = 4
_WAITING_TURNS = 4
_TURN_TIMEOUT_SECONDS = 600
_RECOUNT_MS = 600_000
_CONNECTION_SECONDS = 4
_IDS_AT_ONCE = 500
_SCRIPT = "".join(
    files("pairwise_worker").joinpath(f"lua/{part}.lua").read_text()
    for part in ("record", "budget", "jobs", "shards")
)
_log = logging.getLogger("pairwise.store")


class JobStore:
    def __init__(self, connection: Redis, fingerprint: str = FINGERPRINT) -> None:
        self.connection = connection
        self.queue = Queue(f"pairwise-{fingerprint}", connection, serializer=JSONSerializer)
        self._fingerprint = fingerprint
        self._script = connection.register_script(_SCRIPT)
        self._connected_at = time.monotonic()

    def _call(self, operation: str, job_id: str = "", *arguments: str | bytes | int) -> Any:
        # A former primary answers reads without complaint. Only connecting anew leaves it.
        if time.monotonic() > self._connected_at + _CONNECTION_SECONDS:
            self._connected_at = time.monotonic()
            self.connection.connection_pool.disconnect(inuse_connections=False)
        return self._script(args=[operation, self._fingerprint, job_id, *arguments])

    def submit(
        self, job: Submission, owner: str, idempotency_key: str | None, terms: Admission
    ) -> str:
        """The id of the new job, or of the first with this key. Raises `NoRoomError`."""
        marker = ""
        if idempotency_key:
            digest = hashlib.sha256(f"{owner}:{idempotency_key}".encode()).hexdigest()
            marker = f"pairwise:idempotency:{digest}"
        self._count_records()
        verdict, *stored = self._call(
            *("submit", secrets.token_hex(16), owner, marker),
            len(job.parameters) + job.stored_bytes,
            *(terms.max_jobs, terms.max_jobs_per_owner, terms.max_bytes, terms.max_bytes_per_owner),
            *("format", FORMAT, "retention", terms.retention_seconds, "reserved", job.stored_bytes),
            *("kind", job.kind, "parameters", job.parameters, "shards", job.shards),
        )
        if not stored:
            raise NoRoomError(verdict.decode())
        job_id: str = stored[0].decode()
        # The job is stored, so a failure here must not refuse it: a sweep will offer its turns.
        with suppress(RedisError):
            self.offer_turns(job_id, at_front=True)  # A small job is done within one shard's time.
        return job_id

    def read(self, job_id: str, owner: str, brief: bool = False) -> Record | None:
        """None if there is no such job, or it is somebody else's."""
        if not (job_id.isascii() and job_id.isalnum()):
            return None
        names = SMALL_FIELDS if brief else SMALL_FIELDS + LARGE_FIELDS
        now, outcomes, values = self._call("read", job_id, *names)
        fields = {name: v for name, v in zip(names, values, strict=True) if v is not None}
        if fields.get("owner") != owner.encode():
            return None
        return record_of(job_id, fields, outcomes, now)

    def page(self, owner: str, cursor: str | None, size: int) -> tuple[list[Record], str | None]:
        """The owner's jobs in brief, newest first, and the cursor of the next page."""
        self._count_records()
        places = [each.decode() for each in self._call("list", "", owner, cursor or "", size + 1)]
        records = []
        for place in places[:size]:
            with suppress(UnknownFormatError):
                records.append(self.read(place.partition("-")[2], owner, brief=True))
        return list(filter(None, records)), places[size - 1] if places[size:] else None

    def ended(self, job_ids: Iterable[str]) -> list[str]:
        """Those of the jobs that have ended, or are gone."""
        return [
            each.decode() for part in _parts(job_ids) for each in self._call("ended", "", *part)
        ]

    def cancel(self, job_id: str) -> None:
        self._call("cancel", job_id)

    def purge(self, job_id: str) -> None:
        self._call("purge", job_id)

    def survey(self) -> Survey:
        self._count_records()
        fault, *counts, flat = self._call("survey", "", SILENCE_MS)
        ended = {name.decode(): int(n) for name, n in zip(flat[::2], flat[1::2], strict=True)}
        return Survey._make([fault.decode(), *counts, ended])

    def _count_records(self, stale_ms: float = math.inf) -> None:
        """Charge for the records that release 0.1, which kept no account, has written."""
        age = self._call("counted")
        if age is None or age > stale_ms:
            keys = self.connection.scan_iter("pairwise:job:" + "?" * 32, count=_IDS_AT_ONCE)
            for part in _parts(key[-32:].decode() for key in keys):
                self._call("account", "", *part)
            self._call("mark_counted")

    def offer_turns(self, job_id: str, at_front: bool = False) -> None:
        """Queue the turns that the job lacks. A turn too many finds nothing to do."""
        for _ in range(self._call("turns_wanted", job_id, _WAITING_TURNS)):
            self.queue.enqueue_call(
                "pairwise_worker.turn.take_turn",
                (job_id,),
                job_id=f"{job_id}-{secrets.token_hex(6)}",
                timeout=_TURN_TIMEOUT_SECONDS,
                at_front=at_front,
                result_ttl=0,
                failure_ttl=_TURN_TIMEOUT_SECONDS,
            )

    def sweep(self, worker: str) -> None:
        """Revive whatever was lost, or left by another release. Workers call this regularly."""
        for job_id in map(bytes.decode, self._call("check_in", "", worker, _LEASE_MS, SILENCE_MS)):
            if self._call("take_over", job_id, FORMAT):
                fields = {"job": job_id[:8]}
                _log.info("A job of another release starts again", extra={"fields": fields})
            self.offer_turns(job_id)
        self._count_records(_RECOUNT_MS)

    def retire(self, worker: str) -> None:
        self.connection.zrem(WORKERS, worker)

    def claim(self, job_id: str) -> Claim | None:
        claimed = self._call("claim", job_id, _LEASE_MS, _MOST_ATTEMPTS)
        return Claim(*claimed) if claimed else None

    def renew(self, job_id: str, shard: int, worker: str) -> bool:
        """Extend the lease. False if the shard is no longer wanted."""
        return bool(self._call("renew", job_id, shard, worker, _LEASE_MS))

    def release(self, job_id: str, shard: int, cause: str) -> None:
        self._call("release", job_id, shard, cause)

    def split_anew(self, job_id: str, shards: int) -> None:
        """Start the job again, unless it already has this many shards."""
        self._call("split_anew", job_id, shards)

    def restart(self, job_id: str, shards: int) -> None:
        self._call("restart", job_id, shards)

    def complete(self, job_id: str, shard: int, outcome: Any) -> bool:
        """Store the outcome. True if only the merge is left."""
        document = json.dumps(outcome, allow_nan=False, separators=(",", ":"))
        return bool(self._call("complete", job_id, shard, document))

    def outcomes(self, job_id: str, shards: int) -> Iterator[Any]:
        """In order. Raises `ForeignOutcomeError` at one that this release did not make."""
        stamp = self._fingerprint.encode()
        for shard in range(shards):
            outcome: Any = self.connection.hget(f"pairwise:job:{job_id}:outcomes", str(shard))
            if not (outcome and outcome.startswith(stamp)):
                raise ForeignOutcomeError
            yield json.loads(outcome.removeprefix(stamp))


def _parts(job_ids: Iterable[str]) -> Iterator[list[str]]:
    """Lua takes only so many arguments at once."""
    remaining = iter(job_ids)
    while part := list(islice(remaining, _IDS_AT_ONCE)):
        yield part
