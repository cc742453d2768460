"""`python -m tests.release.record COMMIT` keeps what the installed release promises.

Run it once for each release, with that release installed. Never run it to make a test pass.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from redis import Redis

from tests.matrices import DATA, as_rows, random_matrix
from tests.processes import Service, wait_for
from tests.release import answers, interface, readings

CENTURY = 100 * 365 * 86400
MATRIX = {"labels": ["Coût", "=1+1", "<b>", "名"], "matrix": as_rows(random_matrix(4, 1))}
FINISHED = [
    {"kind": "robustness", "size": 4, "matrices": 5},
    {"kind": "random_index", "samples": 200, "indices": ["oliva"], **MATRIX},
    {"kind": "rank_stability", "samples": 200, **MATRIX},
    {"kind": "exact_indices", **MATRIX},
]
UNFINISHED = {
    "kind": "robustness",
    "matrices": 400,
    "seed": 3,
    "indices": ["cycle_i1", "koczkodaj"],
}


def write(path, content):
    """One entry a line, so that the file stays small and can still be searched."""
    entries = content.items() if isinstance(content, dict) else enumerate(content)
    lines = [
        (f"{json.dumps(key)}: " if isinstance(content, dict) else "")
        + json.dumps(value, separators=(",", ":"))
        for key, value in entries
    ]
    opening, closing = "{}" if isinstance(content, dict) else "[]"
    path.write_text(opening + "\n" + ",\n".join(lines) + f"\n{closing}\n")


def record_jobs(scratch, target):
    with Service(scratch, workers=1, result_ttl_seconds=CENTURY) as service:
        locations = [service.submit(body) for body in FINISHED]
        service.ended(locations[-1])
        locations.append(service.submit({"kind": "robustness", "matrices": 100_000}))
        service.http.delete(locations[-1])
        for location in locations:
            service.ended(location)
        locations.append(service.submit(UNFINISHED, headers={"Idempotency-Key": "unfinished"}))
        wait_for(lambda: service.job(locations[-1])["progress"] > 0)
    with Service(scratch, workers=0) as service:
        write(target / "jobs.json", {location: service.job(location) for location in locations})
        redis = Redis(unix_socket_path=str(scratch / "data" / "valkey.sock"))
        # Rewriting the log leaves out its history, which names the machine.
        for key in [*redis.keys("rq:worker*"), "pairwise:workers"]:
            redis.delete(key)
        redis.config_set("aof-use-rdb-preamble", "no")
        redis.bgrewriteaof()
        wait_for(
            lambda: redis.info()["aof_rewrites"] and not redis.info()["aof_rewrite_in_progress"]
        )
    shutil.copytree(scratch / "data" / "appendonlydir", target / "data" / "appendonlydir")


def main(commit):
    target = DATA / "releases" / commit
    target.mkdir()
    for part, facts in interface.describe().items():
        write(target / f"{part}.json", facts)
    read = [each | {"reading": readings.reading_of(each)} for each in readings.sample_files()]
    write(target / "readings.json", read)
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder), workers=1) as service:
        requests = answers.sample_requests()
        answered = [each | {"answer": answers.answer_to(service, each)} for each in requests]
        write(target / "answers.json", answered)
    with tempfile.TemporaryDirectory() as folder:
        record_jobs(Path(folder), target)


if __name__ == "__main__":
    main(sys.argv[1])
