"""Jobs in Redis.

The record, which `store.lua` keeps, is the truth about a job. What waits on the RQ queue is only a
*turn*: leave to claim and run the job's next shard. A job has a few turns there at a time, so jobs
alternate, and a lost turn or shard is simply made again from the record.
"""

import hashlib
import json
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.resources import files
from typing import Any, NamedTuple

from redis import Redis
from rq import Queue
from rq.serializers import JSONSerializer

from pairwise_core.simulations import Submission

FORMAT = 1
"""The version of the stored record. Every later release must open all earlier ones."""
LEASE_SECONDS = 8
"""A shard whose worker has been silent this long is given to another."""
_MOST_ATTEMPTS = 4
_WAITING_TURNS = 4
_TURN_TIMEOUT_SECONDS = 600
_SILENCE_MS = 30_000
_SCRIPT = files("pairwise_worker").joinpath("store.lua").read_text()


class UnknownFormatError(Exception):
    """The record was written by a newer release."""


@dataclass(frozen=True)
class Admission:
    """The terms on which jobs are accepted."""

    max_jobs: int
    max_jobs_per_owner: int
    retention_seconds: int


@dataclass(frozen=True)
class Record:
    """A job. Its large fields stay as the JSON that was stored."""

    id: str
    kind: str
    status: str
    progress: float
    created_at: datetime | None
    started_at: datetime | None
    finished_at: datetime | None
    parameters: bytes
    result: bytes | None
    error: bytes | None


class Claim(NamedTuple):
    shard: int
    shards: int
    parameters: bytes


class Survey(NamedTuple):
    workers: int
    unfinished_jobs: int
    waiting_shards: int
    ended: dict[str, int]


def _hash(flat: list[bytes]) -> dict[str, bytes]:
    return dict(zip(map(bytes.decode, flat[::2]), flat[1::2], strict=True))


class JobStore:
    def __init__(self, connection: Redis) -> None:
        self.connection = connection
        self.queue = Queue("pairwise", connection=connection, serializer=JSONSerializer)
        self._script = connection.register_script(_SCRIPT)

    def _call(self, operation: str, job_id: str, *arguments: str | bytes | int) -> Any:
        return self._script(args=[operation, job_id, *arguments])

    def submit(
        self, job: Submission, owner: str, idempotency_key: str | None, admission: Admission
    ) -> str | None:
        """The id of the new job, or of the first with this key. None if the queue is full."""
        marker = ""
        if idempotency_key:
            digest = hashlib.sha256(f"{owner}:{idempotency_key}".encode()).hexdigest()
            marker = f"pairwise:idempotency:{digest}"
        stored = self._call(
            *("submit", secrets.token_hex(16), owner, marker),
            *(admission.max_jobs, admission.max_jobs_per_owner),
            *("format", FORMAT, "retention", admission.retention_seconds),
            *("kind", job.kind, "parameters", job.parameters, "shards", job.shards),
        )
        if stored is None:
            return None
        job_id: str = stored.decode()
        self.offer_turns(job_id, at_front=True)  # A small job is then done within one shard's time.
        return job_id

    def read(self, job_id: str, owner: str) -> Record | None:
        """None if there is no such job, or it is somebody else's."""
        if not (job_id.isascii() and job_id.isalnum()):
            return None
        now, done, flat = self._call("read", job_id)
        fields = _hash(flat)
        if fields.get("owner") != owner.encode():
            return None
        if int(fields["format"]) > FORMAT:
            raise UnknownFormatError
        status = fields["status"].decode()
        if status == "running" and now - int(fields["active_at"]) > _SILENCE_MS:
            status = "queued"  # No worker has it. It goes on from here when one is free.
        steps = int(fields["shards"]) + 1

        def moment(name: str) -> datetime | None:
            return datetime.fromtimestamp(int(fields[name]) / 1000, UTC) if name in fields else None

        return Record(
            job_id,
            fields["kind"].decode(),
            status,
            1.0 if status == "finished" else int(fields.get("done", done)) / steps,
            moment("created_at"),
            moment("started_at"),
            moment("finished_at"),
            fields["parameters"],
            fields.get("result"),
            fields.get("error"),
        )

    def cancel(self, job_id: str) -> None:
        self._call("cancel", job_id)

    def offer_turns(self, job_id: str, at_front: bool = False) -> None:
        """Queue the turns that the job lacks. A turn too many finds nothing to do."""
        for _ in range(self._call("turns_wanted", job_id, self.queue.key, _WAITING_TURNS)):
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
        """Revive whatever was lost. Every worker calls this regularly."""
        for job_id in self._call("check_in", "", worker):
            self.offer_turns(job_id.decode())

    def retire(self, worker: str) -> None:
        self.connection.zrem("pairwise:workers", worker)

    def claim(self, job_id: str) -> Claim | None:
        claimed = self._call("claim", job_id, LEASE_SECONDS * 1000, _MOST_ATTEMPTS)
        return Claim(*claimed) if claimed else None

    def renew(self, job_id: str, shard: int) -> bool:
        """Extend the lease. False if the job has ended, so that the shard is no longer wanted."""
        return bool(self._call("renew", job_id, shard, LEASE_SECONDS * 1000))

    def release(self, job_id: str, shard: int, cause: str) -> None:
        self._call("release", job_id, shard, cause)

    def complete(self, job_id: str, shard: int, outcome: Any) -> bool:
        """Store the outcome. True if only the merge is left."""
        document = json.dumps(outcome, allow_nan=False, separators=(",", ":"))
        return bool(self._call("complete", job_id, shard, document))

    def outcomes(self, job_id: str, shards: int) -> Iterator[Any]:
        for shard in range(shards):
            outcome: Any = self.connection.hget(f"pairwise:job:{job_id}:outcomes", str(shard))
            yield json.loads(outcome)

    def survey(self) -> Survey:
        workers, jobs, shards, ended = self._call("survey", "", _SILENCE_MS)
        return Survey(workers, jobs, shards, {k: int(v) for k, v in _hash(ended).items()})
