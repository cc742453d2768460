"""The synchronous routes, over loopback."""

import json
import sys
import threading
import time
from contextlib import contextmanager
from functools import partial

import numpy as np

from benchmarks import released
from benchmarks.measuring import Row, duration, load, peak_megabytes, seconds, side_by_side
from tests.matrices import as_comparisons, as_rows, random_matrix
from tests.processes import Service, service_with_redis

SMALL = {"matrix": as_rows(random_matrix(7))}


def poster(service, path, content):
    body = json.dumps(content)
    return lambda: service.http.post(path, content=body).raise_for_status()


def sparse_thousand():
    return {"comparisons": as_comparisons(random_matrix(1000, 499_500 - 5000))}


def distinct(count):
    logs = np.triu(np.random.default_rng(0).normal(0, 1, (count, 7, 7)), 1)
    return np.exp(logs - logs.transpose(0, 2, 1)).tolist()


@contextmanager
def beside_release(folder, **settings):
    with (
        Service(folder, data_dir=folder / "now", **settings) as ours,
        Service(folder, released.serve(), data_dir=folder / "then", **settings) as theirs,
    ):
        yield ours, theirs


def start(folder):
    with beside_release(folder, heavy_processes=2) as services:
        pass

    def time_to_answer(service):
        with service:
            return seconds(service.start)

    times = np.median([[time_to_answer(each) for each in services] for _ in range(3)], axis=0)
    what = "`pairwise serve`, from the command to its first answer, against the release"
    yield released.within(what, *times, 1.1)


def throughput(folder):
    command = [sys.executable, "-m", "benchmarks.echo"]
    with service_with_redis(folder, command=command) as (service, _):
        poster(service, "/indices/batch", {"items": []})()
        paths = ("/indices", "/echo")
        rounds = [[len(load(service.port, p, SMALL, 16, 2)) / 2 for p in paths] for _ in range(5)]
    ours, echo = np.median(rounds, axis=0)
    yield Row(
        "`POST /indices`, 7×7, against a route that echoes the body",
        f"{ours / echo:.0%} ({ours:,.0f} against {echo:,.0f} a second)",
        "40%",
        ours >= 0.4 * echo,
    )


def sizes(folder):
    matrices = distinct(10_000)
    batch = {"items": [{"matrix": matrix} for matrix in matrices]}
    members = [{"name": str(at), "matrix": matrix} for at, matrix in enumerate(matrices)]
    complete, halved = ({"matrix": as_rows(random_matrix(*each))} for each in ((15, 0), (50, 612)))
    with beside_release(folder, workers=0) as services:

        def against_release(what, path, content, most):
            calls = (poster(service, path, content) for service in services)
            times = side_by_side(*calls, rounds=9, least=0)
            return released.within(f"{what}, against the release", *times, most)

        for what, content in (
            ("15, complete", complete),
            ("50, half missing", halved),
            ("1,000 with 5,000 comparisons", sparse_thousand()),
        ):
            yield against_release(f"All indices, n = {what}", "/indices", content, 1.1)
        (ours,), (theirs,) = services[0].children("heavy"), services[1].children("spawn_main")
        now, then = peak_megabytes(ours), peak_megabytes(theirs)
        measured = f"{now / then:.2f} of its size ({now:.0f} MB)"
        yield Row("… the peak memory of its process", measured, "at most 1.1", now <= 1.1 * then)

        yield against_release("A batch of 10,000 7×7 matrices", "/indices/batch", batch, 1 / 1.5)
        groups = [{"members": members[:1000]}, {"members": members}]
        yield against_release("A group of 1,000 members, 7×7", "/group", groups[0], 1.1)
        calls = (poster(services[0], "/group", group) for group in groups)
        few, many = side_by_side(*calls, rounds=3, least=0)
        measured = f"{many / few:.1f} times as long as 1,000 ({duration(many)})"
        yield Row("… of 10,000", measured, "about 10 times", many / few < 12.5)


def latency_under_load(folder):
    with Service(folder, workers=0, heavy_processes=2) as service:
        heavy = [
            poster(service, "/indices", sparse_thousand()),
            poster(service, "/indices/batch", {"items": [SMALL] * 10_000}),
            poster(service, "/indices", {"matrix": as_rows(random_matrix(300))}),
        ]
        heavy[-1]()
        alone = seconds(heavy[0])
        deadline = time.monotonic() + 10

        def repeat(call):
            while time.monotonic() < deadline:
                call()

        threads = [threading.Thread(target=partial(repeat, call)) for call in heavy]
        for thread in threads:
            thread.start()
        latencies = []
        while time.monotonic() < deadline:
            latencies += load(service.port, "/indices", SMALL, 1, 0)
            time.sleep(0.005)
        for thread in threads:
            thread.join()
    p99 = np.quantile(latencies, 0.99)
    yield Row(
        "A 7×7 request's p99 beside three heavy clients, against one n = 1,000 request alone",
        f"1/{alone / p99:.0f} of its time ({duration(p99)})",
        "at most 1/40",
        p99 <= alone / 40,
    )


BENCHMARKS = [start, throughput, sizes, latency_under_load]
