"""The RQ worker."""

import gc
import logging
import os
import time
from contextlib import suppress
from types import FrameType
from typing import Any

from redis import RedisError
from rq import Worker
from rq.exceptions import StopRequested
from rq.serializers import JSONSerializer

import pairwise_worker.turn  # noqa: F401 - loaded once here, and not in every work-horse
from pairwise_worker.connections import log_failure, patient_client
from pairwise_worker.lifeline import die_with_parent, name_process
from pairwise_worker.loading import build_job_schemas, load_core
from pairwise_worker.presence import new_worker_name
from pairwise_worker.store import JobStore

_SWEEP_SECONDS = 2
# RQ waits on an empty queue for this much less than its worker_ttl, and sweeps only in between.
_RQ_TTL_MARGIN = 15
_log = logging.getLogger("pairwise.worker")


class _ShardWorker(Worker):
    max_connection_wait_time = _SWEEP_SECONDS
    connection_timeout = _SWEEP_SECONDS + 3  # So a primary that has vanished is soon given up.

    def __init__(self, store: JobStore) -> None:
        super().__init__(
            [store.queue],
            name=new_worker_name(),
            connection=store.connection,
            serializer=JSONSerializer,
            maintenance_interval=_SWEEP_SECONDS,
            worker_ttl=_SWEEP_SECONDS + _RQ_TTL_MARGIN,
            log_job_description=False,
        )
        self.store = store
        self.told_to_stop = False

    def run_maintenance_tasks(self) -> None:
        if self.told_to_stop:  # The Redis client may have swallowed the signal handler's exception.
            raise StopRequested
        self.store.sweep(self.name)
        super().run_maintenance_tasks()  # type: ignore[no-untyped-call]

    def subscribe(self) -> None:
        """Skip RQ's command channel: nothing uses it, and its thread can delay a stop by 60 s."""

    def main_work_horse(self, *arguments: Any) -> None:
        die_with_parent(self.pid or os.getppid())
        name_process("pairwise-shard")
        super().main_work_horse(*arguments)

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        self.told_to_stop = True
        super().request_stop(signum, frame)  # type: ignore[no-untyped-call]

    def teardown(self) -> None:
        super().teardown()  # type: ignore[no-untyped-call]
        self.store.retire(self.name)


def work(redis_url: str, wait_for_redis: bool = False) -> None:
    """Run shards until told to stop, outlasting outages.

    Unless told to wait for it, this raises if Redis cannot be used at first.
    """
    store = JobStore(patient_client(redis_url))
    load_core()
    build_job_schemas()
    gc.freeze()
    worker = _once_redis_answers(store, None) if wait_for_redis else _ShardWorker(store)
    _log.info("The worker is ready")
    with suppress(StopRequested):  # RQ's signal handler raises it, wherever we are.
        _keep_working(store, worker)


def _keep_working(store: JobStore, worker: _ShardWorker) -> None:
    while True:
        try:
            worker.work(logging_level="WARNING")
        except RedisError as error:
            log_failure(error)
        if worker.told_to_stop:
            return
        store.connection.connection_pool.disconnect()
        time.sleep(_SWEEP_SECONDS)
        worker = _once_redis_answers(store, worker)


def _once_redis_answers(store: JobStore, former: _ShardWorker | None) -> _ShardWorker:
    """RQ's workers cannot be restarted, and making one needs Redis."""
    while not (former and former.told_to_stop):
        try:
            return _ShardWorker(store)
        except RedisError as error:
            log_failure(error)
            time.sleep(_SWEEP_SECONDS)
    raise SystemExit
