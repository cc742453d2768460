"""`python -m benchmarks.soak [SECONDS]`: mixed traffic on loopback, watching errors and memory."""

import json
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

from pairwise_core.operations import OPERATIONS
from pairwise_core.simulations import KINDS
from tests.matrices import DATA, as_rows, random_matrix
from tests.processes import Service

MOST_REQUESTS = 500_000
MOST_SECONDS = 3600
ALLOWED_GROWTH = 1.1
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


def memory(service):
    groups = {
        "API": [service.process],
        "Two heavy processes": service.children("heavy"),
        "Two workers": service.children("worker"),
        "Job store": service.children("valkey"),
    }
    return {name: sum(p.memory_info().rss for p in group) / 2**20 for name, group in groups.items()}


def main(span):
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder), workers=2, heavy_processes=2, result_ttl_seconds=60) as service,
        ThreadPoolExecutor(len(TRAFFIC)) as threads,
    ):
        deadline = time.monotonic() + span
        drivers = {kind: threads.submit(drive, service, kind, deadline) for kind in TRAFFIC}
        readings = []
        for _ in range(4):
            time.sleep(span / 4)
            readings.append(memory(service))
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
