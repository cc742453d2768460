"""The job queue, with real workers."""

import time

import numpy as np

from benchmarks import released
from benchmarks.measuring import Row, duration, faster, seconds
from tests import literal
from tests.processes import ENDED, Service, service_with_redis, wait_for

STUDY = {"kind": "robustness"}


def run(service, body, poll=0.1):
    """It polls, as the release must. A busier client would take a core from the workers."""
    start, location = time.perf_counter(), service.submit(body)
    while (status := service.job(location)["status"]) not in ENDED:
        assert time.perf_counter() < start + 300
        time.sleep(poll)
    assert status == "finished"
    return time.perf_counter() - start


def study(folder):
    random = np.random.default_rng(0)
    with (
        Service(folder, workers=1, data_dir=folder / "one") as one,
        service_with_redis(folder, workers=2) as (two, redis),
    ):
        one.wait_for_workers(1)
        two.wait_for_workers(2)

        def literal_sample():
            return [literal.study_sample(7, d, random) for d in range(1, 31, 3)]

        def redis_seconds():
            return sum(redis.process.cpu_times()[:2])

        def one_round():
            single, before = run(one, STUDY), redis_seconds()
            return single, run(two, STUDY), redis_seconds() - before, seconds(literal_sample)

        single, double, of_redis, sample = np.median([one_round() for _ in range(3)], axis=0)
    what = "The paper's study on two workers, against the literal version"
    yield faster(what, double, sample * 3000, 1000)
    measured = f"{single / double:.2f}× (one takes {duration(single)})"
    yield Row("… against one worker", measured, "1.7×", single / double >= 1.7)
    yield Row("… Redis's time, against a worker's", f"{of_redis / (2 * double):.1%}")


def small_job(folder):
    times = []
    for name, options in (("ours", {}), ("released", {"command": released.serve()})):
        with Service(folder, workers=2, data_dir=folder / name, **options) as service:
            service.wait_for_workers(2)
            long = service.submit({**STUDY, "matrices": 100_000})
            wait_for(lambda: service.job(long)["progress"] > 0)  # noqa: B023
            times.append(np.mean([run(service, {**STUDY, "matrices": 10}, 0.02) for _ in range(8)]))
    ours, theirs = times
    measured = f"{ours / theirs:.0%} ({duration(ours)} against {duration(theirs)})"
    what = f"A small job beside a long one, against {released.COMMIT}"
    yield Row(what, measured, "110%", ours <= 1.1 * theirs)


BENCHMARKS = [study, small_job]
