"""The synchronous routes, over loopback."""

import json
import statistics
import sys
import threading
import time
from functools import partial

import numpy as np

from benchmarks.measuring import Row, duration, load, peak_megabytes, seconds, side_by_side, under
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


def start(folder):
    with Service(folder, heavy_processes=2) as service:
        pass
    times = []
    for _ in range(3):
        times.append(seconds(service.start))
        service.__exit__()
    yield under(
        "`pairwise serve`, from the command to its first answer", statistics.median(times), 5
    )


def throughput(folder):
    command = [sys.executable, "-m", "benchmarks.echo"]
    with service_with_redis(folder, command=command) as (service, _):
        poster(service, "/indices/batch", {"items": []})()
        paths = ("/indices", "/echo", "/echo-bytes")
        rounds = [[len(load(service.port, p, SMALL, 16, 2)) / 2 for p in paths] for _ in range(5)]
    ours, echo, raw = np.median(rounds, axis=0)
    yield Row(
        "`POST /indices`, 7×7, against a route that echoes the body",
        f"{ours / echo:.0%} ({ours:,.0f} against {echo:,.0f} a second)",
        "40%",
        ours >= 0.4 * echo,
    )
    yield Row(
        "… against one that echoes its bytes unparsed", f"{ours / raw:.0%} ({raw:,.0f} a second)"
    )


def sizes(folder):
    with Service(folder, workers=0) as service:

        def timed(*requests):
            return side_by_side(*(poster(service, *each) for each in requests), rounds=5, least=0)

        for what, path, matrix, limit in (
            ("All indices, n = 15, complete", "/indices", random_matrix(15), 0.15),
            ("All indices, n = 50, half missing", "/indices", random_matrix(50, 612), 0.5),
            ("`/advice`, n = 15, log noise 0.5", "/advice", random_matrix(15), 0.02),
            ("`/advice`, n = 15, log noise 2", "/advice", random_matrix(15, noise=2), 0.02),
        ):
            yield under(what, *timed((path, {"matrix": as_rows(matrix)})), limit)
        what = "All indices, n = 1,000 with 5,000 comparisons"
        yield under(what, *timed(("/indices", sparse_thousand())), 5)
        peak = peak_megabytes(*service.children("spawn_main"))
        yield Row("… the peak memory of its process", f"{peak:.0f} MB", "under 1 GB", peak < 1000)

        matrices = distinct(10_000)
        (took,) = timed(("/indices/batch", {"items": [{"matrix": m} for m in matrices]}))
        rate = 10_000 / took
        yield Row("A batch of 10,000 7×7 matrices", f"{rate:,.0f} a second", "5,000", rate >= 5000)
        members = [{"name": str(at), "matrix": matrix} for at, matrix in enumerate(matrices)]
        few, many = timed(("/group", {"members": members[:1000]}), ("/group", {"members": members}))
        yield under("A group of 1,000 members, 7×7", few, 1)
        measured = f"{many / few:.1f} times as long ({duration(many)})"
        yield Row("… of 10,000", measured, "about 10 times", many / few < 12.5)


def latency_under_load(folder):
    with Service(folder, workers=0, heavy_processes=2) as service:
        heavy = [
            poster(service, "/indices", sparse_thousand()),
            poster(service, "/indices/batch", {"items": [SMALL] * 10_000}),
            poster(service, "/indices", {"matrix": as_rows(random_matrix(300))}),
        ]
        heavy[-1]()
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
    yield under(
        "A 7×7 request's p99, beside three heavy clients", np.quantile(latencies, 0.99), 0.05
    )


BENCHMARKS = [start, throughput, sizes, latency_under_load]
