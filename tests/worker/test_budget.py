"""The store's budget of bytes, against a real Redis."""

import json
from dataclasses import replace

import pytest

from pairwise_core.simulations import Submission
from pairwise_worker.records import Admission, NoRoomError
from pairwise_worker.store import JobStore
from tests.matrices import DATA
from tests.processes import wait_for

TERMS = Admission(100, 100, max_bytes=250_000, max_bytes_per_owner=110_000, retention_seconds=3600)
JOB = Submission("robustness", b"{}", 0, stored_bytes=50_000)


@pytest.fixture
def store(redis):
    return JobStore(redis.client)


def submit(store, owner, job=JOB, terms=TERMS, key=None):
    try:
        return store.submit(job, owner, key, terms)
    except NoRoomError as error:
        return error.code


def finish(store, job_id, size):
    store.complete(job_id, store.claim(job_id).shard, "x" * size)


def test_each_owner_has_a_share_and_all_have_the_budget(store):
    refusals = [submit(store, owner) == "store_full" for owner in "aaabbc"]
    assert refusals == [False, False, True, False, False, True]
    assert submit(store, "d", JOB._replace(stored_bytes=110_000)) == "job_too_large"
    assert 200_000 < store.survey().stored_bytes <= 250_000


def test_an_ended_job_is_charged_what_it_holds_and_stays_whole(store):
    small, large = submit(store, "a"), submit(store, "a", key="again")
    finish(store, small, 10)
    finish(store, large, 49_000)
    assert len(submit(store, "a")) == 32
    assert submit(store, "a") == "store_full"
    assert submit(store, "a", key="again") == large
    assert len(store.read(large, "a").result) == 49_002


def test_purging_leaves_nothing_behind(store, redis):
    ended, unfinished = submit(store, "a", key="k"), submit(store, "a", JOB._replace(shards=9))
    finish(store, ended, 40_000)
    finish(store, unfinished, 1000)
    for job_id in (ended, unfinished):
        store.purge(job_id)
    assert store.survey().stored_bytes == 0
    assert sorted(redis.client.keys()) == [
        b"pairwise:counted",
        b"pairwise:ended",
        b"pairwise:probe",
        b"rq:queues",
    ]


def test_expiry_gives_the_bytes_back(store):
    brief = replace(TERMS, retention_seconds=1)
    ended, unfinished = submit(store, "a", terms=brief), submit(store, "a", terms=brief)
    finish(store, ended, 50_000)
    assert submit(store, "a") == "store_full"
    wait_for(lambda: store.survey().stored_bytes < 60_000, 5)
    assert [record.id for record in store.page("a", None, 10)[0]] == [unfinished]
    assert len(submit(store, "a")) == 32
    assert submit(store, "a") == "store_full"


def test_released_records_are_charged_and_listed(store, redis):
    records = json.loads((DATA / "job_records.json").read_text())
    for job_id, record in records.items():
        redis.client.hset(f"pairwise:job:{job_id}", mapping=record)
    held = sum(len(record["parameters"] + record["result"]) for record in records.values())
    assert submit(store, "", terms=replace(TERMS, max_bytes=50_000 + held)) == "store_full"
    assert held < store.survey().stored_bytes < held + 3000 * len(records)
    assert {record.id for record in store.page("", None, 10)[0]} == set(records)


def test_a_worker_is_seen_while_it_runs_a_shard(store):
    job_id = submit(store, "a")
    shard = store.claim(job_id).shard
    assert store.survey().workers == 0
    store.renew(job_id, shard, "busy")
    assert store.survey().workers == 1
