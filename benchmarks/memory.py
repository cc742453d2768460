"""`python -m benchmarks.memory`: the peak memory of each process, on the largest legal inputs."""

import json
import tempfile
import threading
from contextlib import suppress
from itertools import combinations, pairwise
from pathlib import Path

import psutil

from benchmarks.measuring import peak_megabytes
from benchmarks.operating import MB
from tests.bulky import LIMIT
from tests.matrices import as_rows, random_matrix
from tests.processes import Service


def chain(size, width=1):
    labels = [f"{at:0{width}}" for at in range(size)]
    return [{"a": a, "b": b, "value": 1.001} for a, b in pairwise(labels)]


def requests():
    yield "32 MiB of repeated comparisons", "/indices", {"comparisons": chain(2) * (LIMIT // 33)}
    yield "A complete 1,000 × 1,000", "/indices", {"matrix": as_rows(random_matrix(1000))}
    yield "Completing 1,000 alternatives", "/completion", {"comparisons": chain(1000, 100)}
    ones = {"matrix": [[1] * 40] * 40, "indices": []}
    yield "A batch of 32 MiB of cells", "/indices/batch", {"items": [ones] * 9900}
    members = [{"name": str(at), "matrix": ones["matrix"]} for at in range(9900)]
    yield "A group of 32 MiB of cells", "/group", {"members": members, "indices": []}
    leaves = [{"name": str(at), "weights": list(range(1, 1001))} for at in range(1000)]
    root = {"name": "goal", "weights": [1] * 1000, "children": leaves}
    tree = {"alternatives": [str(at) for at in range(1000)], "root": root}
    yield "1,000 criteria of 1,000 alternatives", "/hierarchy", tree
    questions = ",".join(f"x{a} vs x{b}" for a, b in combinations(range(27), 2))
    answers = "".join(f"r{at}{',1' * 351}\n" for at in range(9900))
    yield "A survey of 3.5 million cells", "/read", f"Respondent,{questions}\n{answers}"


JOBS = {
    "The paper's study": {"kind": "robustness"},
    "Exact extremes of 20": {
        "kind": "exact_indices",
        "matrix": as_rows(random_matrix(20)),
        "indices": ["koczkodaj", "salo_hamalainen"],
    },
    "Rank stability of 1,000": {
        "kind": "rank_stability",
        "comparisons": chain(1000),
        "noise": 0.3,
        "samples": 100,
    },
}


def peak_of_a_shard(service, body):
    peaks, done, (worker,) = [0], threading.Event(), service.children("worker")

    def watch():
        while not done.wait(0.02):
            with suppress(psutil.Error, OSError, StopIteration):
                peaks.extend(map(peak_megabytes, worker.children()))

    threading.Thread(target=watch, daemon=True).start()
    assert service.ended(service.submit(body), 600)["status"] == "finished"
    done.set()
    return max(peaks)


def main():
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder), workers=1) as service:
        print("| Request | Status | Answer, MB | Heavy process, MB |\n|---|---|---|---|")
        for what, route, content in requests():
            body = (
                content if isinstance(content, str) else json.dumps(content, separators=(",", ":"))
            )
            response = service.http.post(route, content=body, timeout=600)
            (heavy,) = service.children("heavy")
            size, peak = len(response.content) / MB, peak_megabytes(heavy)
            print(f"| {what} | {response.status_code} | {size:.0f} | {peak:.0f} |", flush=True)
            heavy.kill()  # The next has a peak of its own.
        print(f"\nThe API's peak was {peak_megabytes(service.process):.0f} MB.")
        print("\n| Job | The process of a shard, MB |\n|---|---|")
        for what, body in JOBS.items():
            print(f"| {what} | {peak_of_a_shard(service, body):.0f} |", flush=True)


if __name__ == "__main__":
    main()
