"""What the service costs to keep running, and what odd clients cost it."""

import time
from pathlib import Path

import numpy as np

from benchmarks import released
from benchmarks.measuring import Row, duration, load, peak_megabytes, seconds
from tests.bulky import SENSELESS
from tests.matrices import as_rows, random_matrix
from tests.processes import H2C, Service

MB = 2**20


def shared_megabytes(processes):
    """PSS: a page that several processes share is divided among them."""
    return sum(each.memory_full_info().pss for each in processes) / MB


def wait_until_idle(family):
    """The release answers before its other processes have loaded."""
    calm = 0
    while calm < 10:
        time.sleep(0.1)
        calm = calm + 1 if all(each.status() == "sleeping" for each in family) else 0


def idle_memory(folder):
    sizes = []
    for options in ({}, {"command": released.serve()}):
        with Service(folder, workers=2, heavy_processes=2, **options) as service:
            service.wait_for_workers(2)
            family = [service.process, *service.process.children(recursive=True)]
            wait_until_idle(family)
            sizes.append(shared_megabytes(family))
    ours, theirs = sizes
    what = f"Memory of an idle `serve` with two workers, against {released.COMMIT}"
    measured = f"{ours / theirs:.0%} ({ours:.0f} against {theirs:.0f} MB)"
    yield Row(what, measured, "60%", ours <= 0.6 * theirs)


def upgrade_offers(folder):
    body = {"matrix": as_rows(random_matrix(7))}
    with Service(folder, workers=0) as service:
        rounds = [
            [len(load(service.port, "/indices", body, 16, 0.4, headers)) for headers in (H2C, "")]
            for _ in range(9)
        ]
    share = np.median([offering / plain for offering, plain in rounds])
    what = "Throughput of requests that offer HTTP/2, against plain ones"
    yield Row(what, f"{share:.0%}", "90%", share >= 0.9)


def growth_while(call, processes):
    """The seconds that `call` takes, and the sum of how far each process's memory then rises."""
    for each in processes:
        Path(f"/proc/{each.pid}/clear_refs").write_text("5")  # Resets its peak.
    before = sum(map(peak_megabytes, processes))
    return seconds(call), sum(map(peak_megabytes, processes)) - before


def senseless_bodies(folder):
    costs = []
    with Service(folder, workers=0) as service:
        processes = [service.process, *service.children("heavy")]
        for case in SENSELESS.values():
            body = case.body()
            for route in (case.route, "/read"):

                def refuse(route=route, body=body):
                    assert service.http.post(route, content=body).status_code == 422

                costs.append(growth_while(refuse, processes))
    slowest, largest = np.max(costs, axis=0)
    what = f"Refusing 32 MiB of senseless JSON, the worst of {len(costs)} ways"
    measured = f"{duration(slowest)}, {largest:.0f} MB"
    yield Row(what, measured, "1 s, 200 MB", slowest < 1 and largest < 200)


BENCHMARKS = [idle_memory, upgrade_offers, senseless_bodies]
