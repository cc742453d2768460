"""What the store takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

FORMAT = 1
"""The version of the stored record. Every later release must open all earlier ones."""
SILENCE_MS = 30_000
"""A worker that has been silent this long is not counted, and a job is `queued` again."""
SMALL_FIELDS = (
    *("format", "owner", "kind", "status", "shards", "split", "done", "error"),
    *("created_at", "started_at", "active_at", "finished_at"),
)
LARGE_FIELDS = ("parameters", "result")


class UnknownFormatError(Exception):
    """The record was written by a newer release."""


class NoRoomError(Exception):
    """A job is not accepted. `code` is `queue_full`, `store_full` or `job_too_large`."""

    def __init__(self, code: str) -> None:
        self.code = code


class ForeignOutcomeError(Exception):
    """A worker of release 0.1 has stored a shard after the job was taken from it."""


@dataclass(frozen=True)
class Admission:
    """The terms on which jobs are accepted."""

    max_jobs: int
    max_jobs_per_owner: int
    max_bytes: int
    max_bytes_per_owner: int
    retention_seconds: int


@dataclass(frozen=True)
class Record:
    """A job. Its large fields stay as the JSON that was stored, and are None if not asked for."""

    id: str
    kind: str
    status: str
    progress: float
    created_at: datetime | None
    started_at: datetime | None
    finished_at: datetime | None
    parameters: bytes | None
    result: bytes | None
    error: bytes | None


class Claim(NamedTuple):
    shard: int
    shards: int
    parameters: bytes


class Survey(NamedTuple):
    fault: str
    """Why Redis refuses to store anything, if it does."""
    workers: int
    unfinished_jobs: int
    waiting_shards: int
    stored_bytes: int
    longest_wait_ms: int
    ended: dict[str, int]


def record_of(job_id: str, fields: Mapping[str, bytes], outcomes: int, now: int) -> Record:
    if int(fields["format"]) > FORMAT:
        raise UnknownFormatError
    status = fields["status"].decode()
    if status == "running" and now - int(fields["active_at"]) > SILENCE_MS:
        status = "queued"  # No worker has it. It goes on from here when one is free.
    shards = int(fields.get("split", fields["shards"]))
    done = min(int(fields.get("done", outcomes)), shards)

    def moment(name: str) -> datetime | None:
        return datetime.fromtimestamp(int(fields[name]) / 1000, UTC) if name in fields else None

    return Record(
        job_id,
        fields["kind"].decode(),
        status,
        1.0 if status == "finished" else done / (shards + 1),
        moment("created_at"),
        moment("started_at"),
        moment("finished_at"),
        fields.get("parameters"),
        fields.get("result"),
        fields.get("error"),
    )
