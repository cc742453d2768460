"""What a work-horse does: claim one shard of a job, and run it."""

import logging
import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from redis import RedisError
from rq import get_current_job

from pairwise_core.base import Limits, PairwiseError
from pairwise_core.simulations import parse_parameters, plan_for
from pairwise_worker.store import Claim, JobStore

_RENEWAL_SECONDS = 0.25
# The API that accepted the job has applied its own limits.
_ADMITTED = Limits(
    max_alternatives=sys.maxsize,
    max_items=sys.maxsize,
    max_depth=sys.maxsize,
    max_request_work=math.inf,
    max_job_work=math.inf,
)
_log = logging.getLogger("pairwise.worker")


def take_turn(job_id: str) -> None:
    turn = get_current_job()
    assert turn is not None
    store = JobStore(turn.connection)
    if _run_next(store, job_id):
        _run_next(store, job_id)  # The last shard's horse merges, which saves a wait in the queue.
    store.offer_turns(job_id)


def _run_next(store: JobStore, job_id: str) -> bool:
    """Return whether only the merge is left."""
    claim = store.claim(job_id)
    if claim is None:
        return False
    store.offer_turns(job_id)
    try:
        with _leased(store, job_id, claim.shard):
            return store.complete(job_id, claim.shard, _outcome(store, job_id, claim))
    except Exception as error:
        fields = {"job": job_id[:8], "shard": claim.shard}
        _log.exception("A shard failed", extra={"fields": fields})
        store.release(job_id, claim.shard, f"{type(error).__name__}: {error}"[:500])
        return False


def _outcome(store: JobStore, job_id: str, claim: Claim) -> Any:
    plan = plan_for(parse_parameters(claim.parameters), _ADMITTED)
    if plan.shards != claim.shards:
        message = "The job was split by another version of the service. Submit it again."
        raise PairwiseError("plan_changed", message)
    if claim.shard < claim.shards:
        return plan.run(claim.shard)
    return plan.merge(store.outcomes(job_id, claim.shards)).to_dict()


@contextmanager
def _leased(store: JobStore, job_id: str, shard: int) -> Iterator[None]:
    """Keep the lease alive, and end this process if the job is cancelled.

    A kernel cannot be interrupted, but it releases the GIL, so this thread runs beside it.
    """
    done = threading.Event()

    def renew() -> None:
        while not done.wait(_RENEWAL_SECONDS):
            with suppress(RedisError):
                if not store.renew(job_id, shard) and not done.is_set():
                    os._exit(1)

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()
