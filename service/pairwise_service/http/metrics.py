"""Prometheus metrics. Those of the queue live in Redis, so every API process reports the same."""

import os
from collections.abc import Iterator
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from pairwise_worker.records import Survey

_OWN = CollectorRegistry()
LATENCY = Histogram(
    "pairwise_request_seconds",
    "Time to answer a request.",
    ["method", "route", "status"],
    buckets=(0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30),
    registry=_OWN,
)


def _gauge(name: str, description: str, *labels: str) -> Gauge:
    return Gauge(name, description, labels, registry=_OWN, multiprocess_mode="livesum")


BYTES_IN_FLIGHT = _gauge("pairwise_bytes_in_flight", "Large bodies and answers held.", "direction")
HEAVY_PROCESSES = _gauge("pairwise_heavy_processes", "Heavy requests that can run at once.")
HEAVY_REQUESTS = _gauge("pairwise_heavy_requests", "Heavy requests now.", "state")
HEAVY_DEATHS = Counter("pairwise_heavy_deaths", "Heavy processes that died.", registry=_OWN)


class _QueueCollector(Collector):
    def __init__(self, survey: Survey | None, budget: int) -> None:
        self._survey, self._budget = survey, budget

    def collect(self) -> Iterator[Metric]:
        survey = self._survey
        usable = survey is not None and not survey.fault
        yield GaugeMetricFamily("pairwise_queue_up", "Whether Redis takes jobs.", int(usable))
        yield GaugeMetricFamily("pairwise_store_limit_bytes", "The store's budget.", self._budget)
        if survey is None:
            return
        yield GaugeMetricFamily("pairwise_workers", "Workers seen within 30 s.", survey.workers)
        yield GaugeMetricFamily("pairwise_queue_jobs", "Unfinished jobs.", survey.unfinished_jobs)
        yield GaugeMetricFamily("pairwise_queue_depth", "Shards not begun.", survey.waiting_shards)
        yield GaugeMetricFamily(
            "pairwise_queue_oldest_wait_seconds",
            "The longest that an unfinished job has now gone without a worker.",
            survey.longest_wait_ms / 1000,
        )
        yield GaugeMetricFamily(
            "pairwise_store_bytes", "What jobs take, or have reserved.", survey.stored_bytes
        )
        ended = CounterMetricFamily("pairwise_jobs", "Jobs that ended.", labels=["outcome"])
        for outcome in ("finished", "failed", "cancelled"):
            ended.add_metric([outcome], survey.ended.get(outcome, 0))
        yield ended


def _forget_dead_processes(folder: Path) -> None:
    """Their gauges would stay in the sums."""
    if os.name != "posix":  # Elsewhere, signal 0 is no harmless question.
        return
    for file in folder.glob("gauge_livesum_*.db"):
        try:
            os.kill(int(file.stem.rpartition("_")[2]), 0)
        except OSError:
            file.unlink(missing_ok=True)


def render(survey: Survey | None, store_budget: int) -> bytes:
    registry = CollectorRegistry()
    if folder := os.environ.get("PROMETHEUS_MULTIPROC_DIR"):
        _forget_dead_processes(Path(folder))
        MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(_OWN)
    registry.register(_QueueCollector(survey, store_budget))
    return generate_latest(registry)
