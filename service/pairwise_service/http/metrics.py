"""Prometheus metrics. Those of the queue live in Redis, so every API process reports the same."""

import os
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from pairwise_worker.store import Survey

SHARED_DIRECTORY = "PROMETHEUS_MULTIPROC_DIR"
LATENCY = Histogram(
    "pairwise_request_seconds",
    "Time to answer a request.",
    ["method", "route", "status"],
    buckets=(0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30),
    registry=None,
)


class _QueueCollector(Collector):
    def __init__(self, survey: Survey | None) -> None:
        self._survey = survey

    def collect(self) -> Iterator[Metric]:
        survey = self._survey
        yield GaugeMetricFamily("pairwise_queue_up", "Whether Redis answers.", int(bool(survey)))
        if survey is None:
            return
        yield GaugeMetricFamily("pairwise_workers", "Workers seen within 30 s.", survey.workers)
        yield GaugeMetricFamily("pairwise_queue_jobs", "Unfinished jobs.", survey.unfinished_jobs)
        yield GaugeMetricFamily("pairwise_queue_depth", "Shards not begun.", survey.waiting_shards)
        ended = CounterMetricFamily("pairwise_jobs", "Jobs that ended.", labels=["outcome"])
        for outcome in ("finished", "failed", "cancelled"):
            ended.add_metric([outcome], survey.ended.get(outcome, 0))
        yield ended


def render(survey: Survey | None) -> bytes:
    registry = CollectorRegistry()
    if SHARED_DIRECTORY in os.environ:
        MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(LATENCY)
    registry.register(_QueueCollector(survey))
    return generate_latest(registry)
