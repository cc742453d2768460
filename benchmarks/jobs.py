"""The job queue, with real workers and the embedded store."""

import statistics
import threading
import time
from contextlib import contextmanager, suppress

import numpy as np
import psutil

from benchmarks.measuring import Row, duration, faster, peak_megabytes, seconds, under
from tests import literal
from tests.matrices import as_rows, random_matrix
from tests.processes import ENDED, Service, service_with_redis, wait_for

STUDY = {"kind": "robustness"}


def run(service, body):
    """Polls ten times a second: a busier client would take a core from the workers."""
    start, location = time.perf_counter(), service.submit(body)
    while (status := service.job(location)["status"]) not in ENDED:
        assert time.perf_counter() < start + 300
        time.sleep(0.1)
    assert status == "finished"
    return time.perf_counter() - start


@contextmanager
def memory_peaks(service):
    peaks, done, workers = [], threading.Event(), service.children("worker")

    def watch():
        while not done.wait(0.05):
            with suppress(psutil.Error, OSError, StopIteration):
                peaks.extend(sum(map(peak_megabytes, [w, *w.children()])) for w in workers)

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield peaks
    finally:
        done.set()
        thread.join()


def study(folder):
    random = np.random.default_rng(0)
    with (
        Service(folder, workers=1, data_dir=folder / "one") as one,
        Service(folder, workers=2, data_dir=folder / "two") as two,
    ):
        one.wait_for_workers(1)
        two.wait_for_workers(2)
        run(two, STUDY)

        def literal_sample():
            return [literal.study_sample(7, d, random) for d in range(1, 31, 3)]

        rounds = [(run(one, STUDY), run(two, STUDY), seconds(literal_sample)) for _ in range(5)]
        single, double, sample = np.median(rounds, axis=0)
        what = "The paper's study on two workers, against the literal version"
        yield faster(what, double, sample * 3000, 1000)
        measured = f"{single / double:.2f}× (one takes {duration(single)})"
        yield Row("… against one worker", measured, "1.7×", single / double >= 1.7)

        with memory_peaks(two) as peaks:
            run(two, STUDY)
        measured = f"{max(peaks):.0f} MB"
        yield Row(
            "… a worker's and its horse's peak memory", measured, "under 500 MB", max(peaks) < 500
        )
        for n, names in ((14, None), (20, ["koczkodaj", "salo_hamalainen"])):
            body = {"kind": "exact_indices", "matrix": as_rows(random_matrix(n)), "indices": names}
            with memory_peaks(two) as peaks:
                took = run(two, body)
            what = f"`exact_indices`, complete, {'the extremes' if names else 'all'} at n = {n}"
            yield Row(what, f"{duration(took)}, {max(peaks):.0f} MB a worker")


def shards(folder):
    with service_with_redis(folder, workers=2) as (service, redis):
        service.wait_for_workers(2)
        workers = service.children("worker")

        def counters():
            stats = redis.client.info()
            cpu = stats["used_cpu_user"] + stats["used_cpu_sys"]
            return np.array([cpu, stats["total_net_input_bytes"], time.perf_counter()])

        location = service.submit({**STUDY, "matrices": 4000})
        count = int(redis.client.hget(f"pairwise:job:{location.split('/')[-1]}", "shards"))
        before = counters()
        while service.job(location)["status"] not in ENDED:
            time.sleep(0.5)
        cpu, written, wall = (counters() - before) / count
        yield Row(
            "One shard of the study",
            f"{duration(2 * wall)} of a worker; {duration(cpu)} of Redis, {written / 1e3:.0f} kB",
        )

        long = service.submit({**STUDY, "matrices": 100_000})
        wait_for(lambda: service.job(long)["progress"] > 0)
        waits = [run(service, {**STUDY, "matrices": 10}) for _ in range(3)]
        yield Row("A small job beside a long one", duration(statistics.median(waits)))

        def cancel():
            service.http.delete(long)
            wait_for(lambda: not any(worker.children() for worker in workers))

        yield under("From cancelling to idle workers", seconds(cancel), 2)


BENCHMARKS = [study, shards]
