"""One turn: claim a shard of a job, and run it. RQ forks a process for each, its *work-horse*."""

import logging
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields

from redis import RedisError
from rq import get_current_job

from pairwise_core.base import Limits
from pairwise_core.simulations import parse_parameters, plan_for
from pairwise_worker.records import Claim, ForeignOutcomeError
from pairwise_worker.store import JobStore

_RENEWAL_SECONDS = 0.25
# The API that accepted the job has applied its own limits.
_ADMITTED = Limits(**{limit.name: sys.maxsize for limit in fields(Limits)})
_log = logging.getLogger("pairwise.worker")


def take_turn(job_id: str) -> None:
    turn = get_current_job()
    assert turn is not None and turn.worker_name
    store = JobStore(turn.connection)
    # Whoever runs the last shard merges too, which saves a wait in the queue.
    if _run_next(store, job_id, turn.worker_name):
        _run_next(store, job_id, turn.worker_name)
    store.offer_turns(job_id)


def _run_next(store: JobStore, job_id: str, worker: str) -> bool:
    """Return whether only the merge is left."""
    claim = store.claim(job_id)
    if claim is None:
        return False
    store.offer_turns(job_id)
    try:
        with _leased(store, job_id, claim.shard, worker):
            return _run(store, job_id, claim)
    except ForeignOutcomeError:
        store.restart(job_id, claim.shards)
    except Exception as error:
        _log.exception(
            "A shard failed", extra={"fields": {"job": job_id[:8], "shard": claim.shard}}
        )
        store.release(job_id, claim.shard, f"{type(error).__name__}: {error}"[:500])
    return False


def _run(store: JobStore, job_id: str, claim: Claim) -> bool:
    plan = plan_for(parse_parameters(claim.parameters), _ADMITTED)
    if plan.shards != claim.shards:  # The count is another release's.
        store.split_anew(job_id, plan.shards)
        return False
    if claim.shard < claim.shards:
        return store.complete(job_id, claim.shard, plan.run(claim.shard))
    result = plan.merge(store.outcomes(job_id, claim.shards))
    return store.complete(job_id, claim.shard, result.to_dict())


@contextmanager
def _leased(store: JobStore, job_id: str, shard: int, worker: str) -> Iterator[None]:
    """Renew the lease and the worker's sign of life. End this process if the job is cancelled.

    A kernel cannot be interrupted, but it releases the GIL, so this thread runs beside it.
    """
    done = threading.Event()

    def renew() -> None:
        while not done.wait(_RENEWAL_SECONDS):
            with suppress(RedisError):
                if not store.renew(job_id, shard, worker) and not done.is_set():
                    os._exit(1)

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()
