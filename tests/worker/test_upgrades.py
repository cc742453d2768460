"""An unfinished job outlives its release, and two releases never work on it together."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pairwise_core
from pairwise_core import simulate
from pairwise_core.simulations import Submission
from pairwise_worker.fingerprint import FINGERPRINT
from pairwise_worker.records import Admission, ForeignOutcomeError
from pairwise_worker.store import JobStore
from tests.matrices import DATA
from tests.processes import wait_for, worker

STUDY = {"kind": "robustness", "size": 5, "matrices": 20, "seed": 3}
TERMS = Admission(100, 100, 10**9, 10**9, 3600)


def submit(store, shards):
    return store.submit(
        Submission("robustness", json.dumps(STUDY).encode(), shards, 0), "", "", TERMS
    )


def sweep(store):
    """Now, even if it has swept within the last second."""
    store.connection.delete(*store.connection.keys("pairwise:swept:*"), "none")
    store.sweep("worker")


def lose_workers(redis):
    redis.client.delete(*redis.client.keys("pairwise:release:*"), "none")


class Released:
    """Does to Redis what the API and the workers of 47bd33b do, with their own script."""

    def __init__(self, redis, shards):
        self.script = redis.client.register_script((DATA / "store_47bd33b.lua").read_text())
        self.id = "f" * 32
        fields = ("format", 1, "retention", 3600, "kind", "robustness", "shards", shards)
        self("submit", "", "", 100, 100, *fields, "parameters", json.dumps(STUDY))

    def __call__(self, operation, *arguments, job_id=None):
        return self.script(args=[operation, job_id or self.id, *arguments])

    def claim(self, job_id=None):
        return self("claim", 8000, 4, job_id=job_id)


def test_any_change_to_the_core_changes_the_fingerprint(tmp_path):
    core = shutil.copytree(
        Path(pairwise_core.__file__).parent,
        tmp_path / "pairwise_core",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    code = "from pairwise_worker.fingerprint import FINGERPRINT; print(FINGERPRINT, end='')"

    def of_the_copy():
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)

    assert of_the_copy() == FINGERPRINT
    with (core / "simulations" / "_plan.py").open("a") as source:
        source.write("\n")
    assert of_the_copy() != FINGERPRINT


def test_jobs_of_other_releases_start_again_and_get_the_right_result(redis, tmp_path):
    ours, theirs = JobStore(redis.client), JobStore(redis.client, "another")
    released = Released(redis, shards=7)
    released("complete", released.claim()[0], '"not ours"')
    # One of these counts is ours too, so its outcomes could have been merged unnoticed.
    job_ids = [released.id, *(submit(theirs, shards) for shards in (1, 2, 50))]
    for job_id in job_ids[1:]:
        theirs.complete(job_id, theirs.claim(job_id).shard, "not ours")
    with worker(tmp_path, redis.url):
        wait_for(lambda: len(ours.ended(job_ids)) == 4)
    expected = simulate(**STUDY).to_dict()
    for job_id in job_ids:
        record = ours.read(job_id, "")
        assert (record.status, record.error) == ("finished", None)
        assert json.loads(record.result) == expected
    assert theirs.queue.count == 0


def test_a_release_keeps_its_jobs_while_it_has_a_worker(redis):
    old, new = JobStore(redis.client, "old"), JobStore(redis.client, "new")
    job_id = submit(old, 3)
    old.complete(job_id, old.claim(job_id).shard, 0)
    running = old.claim(job_id)
    for store in (old, new, old, new):
        sweep(store)
    assert new.claim(job_id) is None
    assert new.read(job_id, "").progress == 1 / 4

    lose_workers(redis)
    for store in (new, old, new, old):
        sweep(store)
    assert not old.renew(job_id, running.shard, "worker")
    old.complete(job_id, running.shard, "too late")
    assert old.claim(job_id) is None
    assert (new.read(job_id, "").progress, new.claim(job_id).shard) == (0, 0)
    assert redis.client.hget(f"pairwise:job:{job_id}", "restarts") == b"1"


def test_releases_that_keep_replacing_each_other_end_the_job(redis):
    stores = [JobStore(redis.client, name) for name in ("one", "other")]
    job_id = submit(stores[1], 3)
    for store in stores * 11:
        lose_workers(redis)
        sweep(store)
    assert json.loads(store.read(job_id, "").error)["code"] == "restarted_too_often"


def test_released_workers_find_nothing_to_do_in_our_jobs(redis):
    store, released = JobStore(redis.client), Released(redis, shards=3)
    sweep(store)
    for job_id in (released.id, submit(store, 3)):
        store.release(job_id, store.claim(job_id).shard, "lost")
        assert released.claim(job_id) is None
        assert released("turns_wanted", "rq:queue:pairwise", 4, job_id=job_id) == 0
        assert store.claim(job_id).shard == 0


def test_a_released_workers_late_shard_is_neither_merged_nor_taken_for_the_result(redis):
    store, released = JobStore(redis.client), Released(redis, shards=3)
    late = [released.claim()[0] for _ in range(2)]
    sweep(store)
    store.split_anew(released.id, 1)
    store.complete(released.id, store.claim(released.id).shard, "ours")
    assert list(store.outcomes(released.id, 1)) == ["ours"]
    for shard in late:  # The second has the number that our merge has.
        released("complete", shard, '"theirs"')
    assert store.read(released.id, "").result is None
    with pytest.raises(ForeignOutcomeError):
        list(store.outcomes(released.id, 1))


def test_a_job_of_a_newer_format_is_left_alone(redis):
    job_id = submit(JobStore(redis.client, "newer"), 3)
    redis.client.hset(f"pairwise:job:{job_id}", "format", 2)
    sweep(store := JobStore(redis.client))
    assert store.claim(job_id) is None
