"""Real processes are killed in the middle of a job, which must still give the same result."""

import json
import signal
import sys
import time
import zlib

import pytest
from redis import Redis
from rq import Worker

from pairwise_core import Limits
from pairwise_core.simulations._kinds import parse_parameters, plan_for
from pairwise_worker.store import JobStore
from tests.matrices import DATA
from tests.processes import (
    Program,
    RedisServer,
    Service,
    alive,
    environment,
    service_with_redis,
    wait_for,
    worker,
)

STUDY = {"kind": "robustness", "matrices": 400, "seed": 7}
LONG = {"kind": "robustness", "matrices": 100_000}
SMALL = {"kind": "robustness", "matrices": 2}
PAIR = {"matrix": [[1, 3], [None, 1]]}


@pytest.fixture(scope="module")
def outcomes():
    plan = plan_for(parse_parameters(json.dumps(STUDY).encode()), Limits())
    assert plan.shards > 4
    backwards = [plan.run(shard) for shard in reversed(range(plan.shards))]
    return plan, backwards[::-1]


@pytest.fixture(scope="module")
def undisturbed(outcomes):
    plan, parts = outcomes
    return plan.merge(iter(parts)).to_dict()


def key_of(location):
    return "pairwise:job:" + location.rpartition("/")[2]


def horses(workers):
    return [horse for each in workers for horse in each.children() if alive(horse)]


def frozen_mid_shard(workers, redis, key):
    """Stop a work-horse while it certainly holds a shard that is not done."""

    def attempt():
        for horse in horses(workers):
            horse.suspend()
            if sum(horse.cpu_times()[:2]) > 0.05 and redis.zcard(f"{key}:leases"):
                return horse
            horse.resume()
        return None

    return wait_for(attempt)


@pytest.mark.parametrize("victim", ["work-horse", "worker", "redis", "service"])
def test_a_kill_loses_nothing(tmp_path_factory, undisturbed, victim):
    with Service(tmp_path_factory.mktemp("kill"), workers=1) as service:
        (store,) = service.children("valkey")
        (address,) = {each.laddr for each in store.net_connections("unix") if each.laddr}
        redis = Redis(unix_socket_path=address)
        redis.config_set("appendfsync", "no")  # So that a busy disk holds no write back.
        location = service.submit(STUDY)
        wait_for(lambda: service.job(location)["progress"] > 0)
        workers, key = service.children("worker"), key_of(location)
        horse = frozen_mid_shard(workers, redis, key)
        (shard,) = redis.zrange(f"{key}:leases", 0, -1)
        assert service.job(location)["status"] == "running"
        if victim == "service":
            family = service.process.children(recursive=True)
            service.kill()
            wait_for(lambda: not any(map(alive, family)), 5)
            service.start()
        elif victim == "redis":
            store.kill()
            horse.resume()
        else:
            (horse if victim == "work-horse" else workers[0]).kill()
            wait_for(lambda: not alive(horse), 5)
        wait_for(
            lambda: redis.hexists(f"{key}:outcomes", shard) or redis.hexists(key, "result"), 30
        )
        assert service.ended(location)["result"] == undisturbed
        assert len(service.children("worker")) == len(service.children("valkey")) == 1


def test_two_workers_give_the_same_bits(service, undisturbed):
    assert service.result(STUDY) == undisturbed


@pytest.mark.parametrize("merge_begun", [False, True])
def test_a_crash_after_the_last_shard(tmp_path, outcomes, undisturbed, merge_begun):
    with service_with_redis(tmp_path) as (service, redis):
        location = service.submit(STUDY)
        job_id, store = location.split("/")[-1], JobStore(redis.client)
        for part in outcomes[1]:
            store.complete(job_id, store.claim(job_id).shard, part)
        if merge_begun:
            assert store.claim(job_id).shard == len(outcomes[1])
        store.queue.empty()
        with worker(tmp_path, redis.url):
            assert service.ended(location, 30)["result"] == undisturbed


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with service_with_redis(tmp_path_factory.mktemp("stack"), workers=2) as running:
        running[0].wait_for_workers(2)
        yield running


def test_a_shard_that_always_fails_ends_the_job(stack):
    service, redis = stack
    location = service.submit(LONG)
    redis.client.hset(key_of(location), "parameters", '{"kind": "magic"}')
    error = service.ended(location)["error"]
    assert error["code"] == "shard_failed"
    assert "failed 4 times" in error["detail"]
    assert "no such kind of job" in error["detail"]


def test_a_small_job_overtakes_a_long_one_and_cancelling_frees_the_workers(stack):
    service, _ = stack
    workers = service.children("worker")
    long = service.submit(LONG)
    wait_for(lambda: len(horses(workers)) == 2 and service.job(long)["progress"] > 0)
    assert service.result(SMALL)["evaluated"] == 960
    assert service.job(long)["progress"] < 0.1
    cancelled = service.http.delete(long).json()
    assert (cancelled["status"], cancelled["result"]) == ("cancelled", None)
    wait_for(lambda: not horses(workers), 2)
    assert service.http.get(f"{long}/result.csv").json()["code"] == "job_not_finished"


def test_cancelling_interrupts_a_long_shard(stack):
    service, _ = stack
    workers = service.children("worker")
    location = service.submit({**SMALL, "size": 11, "disturbances": [2] * 50})
    wait_for(lambda: sum(h.cpu_times().user > 0.3 for h in horses(workers)) == 2)
    service.http.delete(location)
    wait_for(lambda: not horses(workers), 2)


def test_redis_holds_only_json_and_nothing_is_kept_for_ever(stack):
    service, redis = stack
    location = service.submit(SMALL, headers={"Idempotency-Key": "once"})
    service.ended(location)
    key = key_of(location)
    record = redis.client.hgetall(key)
    assert record[b"format"] == b"1"
    assert json.loads(record[b"result"])["evaluated"] == 960
    assert redis.client.keys(f"{key}:*") == []
    for kept in (key, record[b"idempotency"]):
        assert 6.99 * 86400 < redis.client.ttl(kept) <= 7 * 86400


def test_a_job_without_a_worker_does_not_stay_running(tmp_path):
    with service_with_redis(tmp_path) as (service, redis):
        location = service.submit(SMALL)
        job_id, store = location.split("/")[-1], JobStore(redis.client)
        turn = redis.client.hget(f"rq:job:{store.queue.job_ids[0]}", "data")
        assert json.loads(zlib.decompress(turn))[2] == [job_id]
        store.claim(job_id)
        assert service.job(location)["status"] == "running"
        redis.client.hincrby(key_of(location), "active_at", -31_000)
        assert service.job(location)["status"] == "queued"


@pytest.mark.parametrize("outage", ["dead", "hung"])
def test_without_redis_only_jobs_are_refused(tmp_path, outage):
    with service_with_redis(tmp_path) as (service, redis):
        location, http = service.submit(SMALL), service.http
        redis.kill() if outage == "dead" else redis.process.suspend()
        for method, path in [("POST", "/jobs"), ("GET", location), ("DELETE", location)]:
            response = http.request(method, path, json=SMALL, timeout=2)
            assert (response.status_code, response.json()["code"]) == (503, "queue_unavailable")
        assert http.post("/indices", json=PAIR).is_success
        assert http.get("/ready").json()["status"] == "degraded"
        redis.start() if outage == "dead" else redis.process.resume()
        wait_for(lambda: service.job(location)["status"] == "queued")


def test_a_worker_outlasts_a_long_outage(tmp_path):
    with service_with_redis(tmp_path) as (service, redis), worker(tmp_path, redis.url) as lone:
        location = service.submit({**SMALL, "matrices": 200})
        wait_for(lambda: service.job(location)["progress"] > 0)
        redis.kill()
        time.sleep(13)  # Longer than its client retries.
        redis.start()
        assert service.ended(location, 30)["status"] == "finished"
        lone.process.send_signal(signal.SIGTERM)
        assert lone.process.wait(10) == 0


def test_stored_records_of_every_format_open_whole(stack):
    service, redis = stack
    for job_id, record in json.loads((DATA / "job_records.json").read_text()).items():
        redis.client.hset(f"pairwise:job:{job_id}", mapping=record)
        job = service.job(f"/jobs/{job_id}")
        assert job["parameters"] == json.loads(record["parameters"])
        assert (job["status"], job["result"]) == ("finished", json.loads(record["result"]))
        assert service.http.get(f"/jobs/{job_id}/result.csv").is_success
        assert service.http.get(f"/jobs/{job_id}/plot.svg").is_success
    redis.client.hset(f"pairwise:job:{job_id}", "format", 999)
    assert service.job(f"/jobs/{job_id}")["code"] == "newer_format"


def test_a_worker_stops_though_its_signals_exception_is_lost(tmp_path):
    """The Redis client swallows it, if the signal comes while a connection is being released."""
    script = (
        "import sys, rq; from pairwise_worker.worker import work;"
        "rq.Worker._shutdown = lambda self: None; work(sys.argv[1])"
    )
    with RedisServer(tmp_path) as redis:
        command = [sys.executable, "-c", script, redis.url]
        with Program(command, tmp_path / "worker.log", environment()) as program:
            wait_for(lambda: any(each.get_state() == "idle" for each in Worker.all(redis.client)))
            program.process.terminate()
            assert program.process.wait(20) == 0
