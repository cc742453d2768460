"""`python -m benchmarks.soak [SECONDS]`: mixed traffic on loopback, watching errors and memory."""

import json
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import numpy as np
import psutil

from pairwise_core.operations import OPERATIONS
from pairwise_core.simulations import KINDS
from tests.bulky import SENSELESS
from tests.matrices import DATA, as_rows, random_matrix
from tests.processes import Service, answer_on, begin_post

MOST_REQUESTS = 500_000
MOST_SECONDS = 3600
ALLOWED_GROWTH = 1.1
MB = 2**20
SETTINGS = {"workers": 2, "heavy_processes": 2, "result_ttl_seconds": 60, "stall_seconds": 5}
LONG = json.dumps({"items": [{"matrix": as_rows(random_matrix(11))}] * 200}).encode()
SMALL = [{"matrix": as_rows(random_matrix(7, at % 8, at))} for at in range(50)]
TRAFFIC = {
    "small": (0.002, [(path, body, 200) for body in SMALL for path in ("/indices", "/advice")]),
    "heavy": (
        0.1,
        [
            ("/indices", {"matrix": as_rows(random_matrix(40, 300))}, 200),
            ("/indices/batch", {"items": SMALL * 20}, 200),
            ("/indices/file", (DATA / "files/fractions_became_dates.xlsx").read_bytes(), 200),
            ("/group", *OPERATIONS["/group"].examples.values(), 200),
            ("/hierarchy", *OPERATIONS["/hierarchy"].examples.values(), 200),
        ],
    ),
    "bad": (
        0.01,
        [
            ("/indices", b'{"matrix": [[1, NaN], [1, 1]]}', 422),
            ("/indices", b"[" * 20_000, 422),
            ("/indices/file", b"PK\x03\x04 not a workbook", 422),
            ("/jobs", {"kind": "robustness", "size": 30}, 422),
            ("/nowhere", {}, 404),
        ],
    ),
    "jobs": (
        0.3,
        [("/jobs", {"kind": kind, **plan.example}, 202) for kind, plan in KINDS.items()],
    ),
}


def drive(service, kind, deadline):
    pause, requests = TRAFFIC[kind]
    chance, outcomes = random.Random(0), Counter()
    with httpx.Client(base_url=service.url, timeout=60, trust_env=False) as http:
        while time.monotonic() < deadline and outcomes.total() < MOST_REQUESTS:
            path, body, expected = chance.choice(requests)
            response = http.post(
                path, content=body if isinstance(body, bytes) else json.dumps(body)
            )
            fine = response.status_code == expected
            if location := response.headers.get("Location"):
                fine = service.ended(location)["status"] == "finished"
                fine &= http.get(f"{location}/plot.svg").is_success
            outcomes["as expected" if fine else f"unexpected {response.status_code}"] += 1
            time.sleep(pause)
    return outcomes


def stall(service):
    """More uploads than there is room for, which then stand still."""
    with ExitStack() as stack:
        links = [
            stack.enter_context(begin_post(service.port, "/indices", 31 * MB, b" " * 30 * MB))
            for _ in range(10)
        ]
        return {answer_on(link)[0] for link in links} == {408, 503}


def hang_up(service):
    with begin_post(service.port, "/indices/batch", len(LONG), LONG):
        time.sleep(0.5)
    return service.http.get("/health").is_success


def oversize(service):
    declared, streamed = b" " * 33 * MB, iter([b" " * MB] * 33)
    answers = [service.http.post("/group", content=body) for body in (declared, streamed)]
    answers.append(service.http.post("/indices", content=SENSELESS["tiny rows"].body(8 * MB)))
    return [answer.status_code for answer in answers] == [413, 413, 422]


def misbehave(service, manner, deadline):
    outcomes = Counter()
    while time.monotonic() < deadline:
        outcomes["as expected" if manner(service) else "unexpected"] += 1
        time.sleep(2)
    return outcomes


def memory(service, seconds):
    """The least that each kind of process takes during some seconds: a leak would raise that.

    Hang-ups keep replacing the heavy processes with fresh ones, so of those it is the most.
    """
    readings, deadline = [], time.monotonic() + seconds
    while time.monotonic() < deadline:
        time.sleep(0.25)
        groups = {
            "API, least": [service.process],
            "A heavy process, most": service.children("heavy"),
            "A worker, least": service.children("worker"),
            "Job store, least": service.children("valkey"),
        }
        with suppress(psutil.NoSuchProcess, ValueError):  # One is being replaced.
            sizes = (max(each.memory_info().rss for each in group) for group in groups.values())
            readings.append([size / MB for size in sizes])
    columns = zip(groups, np.transpose(readings), strict=True)
    return {name: max(sizes) if "most" in name else min(sizes) for name, sizes in columns}


def main(span):
    manners = {"stalled uploads": stall, "hang-ups": hang_up, "oversized bodies": oversize}
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder), **SETTINGS) as service,
        ThreadPoolExecutor(len(TRAFFIC) + len(manners)) as threads,
    ):
        deadline = time.monotonic() + span
        drivers = {kind: threads.submit(drive, service, kind, deadline) for kind in TRAFFIC}
        for kind, manner in manners.items():
            drivers[kind] = threads.submit(misbehave, service, manner, deadline)
        readings = [memory(service, span / 4) for _ in range(4)]
        outcomes = {kind: driver.result() for kind, driver in drivers.items()}
    for kind, counts in outcomes.items():
        print(f"{kind}: " + ", ".join(f"{count:,} {what}" for what, count in counts.items()))
    times = " | ".join(f"{span * at / 4:.0f} s" for at in range(1, 5))
    print(f"\n| Resident memory, MB | {times} |\n|---|---|---|---|---|")
    for name in readings[0]:
        print(f"| {name} | " + " | ".join(f"{each[name]:.0f}" for each in readings) + " |")
    flat = all(readings[-1][name] <= ALLOWED_GROWTH * size for name, size in readings[1].items())
    return flat and all(list(counts) == ["as expected"] for counts in outcomes.values())


if __name__ == "__main__":
    sys.exit(not main(min(int(sys.argv[1]), MOST_SECONDS) if sys.argv[1:] else 480))
