"""Waiting for, listing and purging jobs, on a service whose jobs the test itself ends."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import jsonschema
import pytest

from pairwise_core import simulate
from pairwise_worker.store import JobStore
from tests.processes import answer_on, service_with_redis

JOB = {"kind": "robustness", "size": 4, "matrices": 1}
KEYS = ("waiter", "lister", "hoarder", "neighbour")
WAITER, LISTER, HOARDER, NEIGHBOUR = ({"Authorization": f"Bearer {key}"} for key in KEYS)


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jobs")
    (folder / "keys").write_text("\n".join(KEYS))
    with service_with_redis(
        folder, api_keys_file=folder / "keys", max_store_bytes=4_000_000
    ) as running:
        yield running[0], JobStore(running[1].client)


def finish(store, location, result):
    job_id = location.rpartition("/")[2]
    while claim := store.claim(job_id):
        store.complete(job_id, claim.shard, result)


def test_warnings_that_an_earlier_release_stored_are_served_with_their_levels(stack):
    service, store = stack
    labels = ['{"code":"x","message":"y"}', "名\\", "z"]
    matrix = [[1, 2, 4], [0.499, 1, 2], [0, None, 1]]
    job = {"kind": "rank_stability", "samples": 100, "labels": labels, "matrix": matrix}
    present = simulate(**job).to_dict()
    levels = {each["code"]: each["level"] for each in present["warnings"]}
    assert levels == {"zero_as_missing": "note", "rounded_reciprocal": "note", "no_noise": "doubt"}
    earlier = [{"code": each["code"], "message": each["message"]} for each in present["warnings"]]
    spec = service.http.get("/openapi.json").json()
    answer = spec["paths"]["/jobs/{job_id}"]["get"]["responses"]["200"]["content"]
    for stored in (present | {"warnings": earlier}, present):
        location = service.submit(job, headers=WAITER)
        finish(store, location, stored)
        served = service.http.get(location, headers=WAITER).json()
        assert served["result"] == present
        schema = answer["application/json"]["schema"] | {"components": spec["components"]}
        jsonschema.validate(served, schema)
        assert service.http.get(f"{location}/result.csv", headers=WAITER).is_success


def test_wait_answers_when_the_job_ends_or_the_time_is_up(stack):
    service, store = stack
    location = service.submit(JOB, headers=WAITER)

    def get(wait, headers=WAITER):
        return service.http.get(location, params={"wait": wait}, headers=headers, timeout=10)

    start = time.monotonic()
    assert get(0.4).json()["status"] == "queued"
    assert time.monotonic() - start >= 0.4
    assert service.metrics(headers=WAITER)["pairwise_queue_oldest_wait_seconds",] >= 0.4
    assert get(50, NEIGHBOUR).status_code == 404
    assert [get(wait).status_code for wait in (-1, "nan", "soon")] == [422] * 3
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(get, 1e6)
        time.sleep(0.2)
        finish(store, location, {"answer": 42})
    assert waiting.result().json()["result"] == get(50).json()["result"] == {"answer": 42}


def test_many_waiters_hold_up_nobody(stack):
    service, _ = stack
    location = service.submit(JOB, headers=WAITER)
    request = f"GET {location}?wait=50 HTTP/1.1\r\nAuthorization: Bearer waiter\r\n\r\n"
    with ExitStack() as links:
        address = ("127.0.0.1", service.port)
        waiters = [links.enter_context(socket.create_connection(address, 20)) for _ in range(200)]
        for link in waiters:
            link.sendall(request.encode())
        time.sleep(0.5)
        assert service.http.delete(location, headers=WAITER, timeout=10).is_success
        assert {answer_on(link)[1]["status"] for link in waiters} == {"cancelled"}


def test_brief_leaves_out_the_large_fields(stack):
    service, store = stack
    location = service.submit(JOB, headers=WAITER)
    finish(store, location, {})
    whole = service.http.get(location, headers=WAITER).json()
    del whole["parameters"], whole["result"]
    assert service.http.get(f"{location}?brief=true", headers=WAITER).json() == whole


def test_the_listing_pages_through_ones_own_jobs(stack):
    service, _ = stack
    service.submit(JOB, headers=NEIGHBOUR)
    locations = []
    for _ in range(5):
        locations.insert(0, service.submit(JOB, headers=LISTER))
        time.sleep(0.002)

    def page(**query):
        found = service.http.get("/jobs", params=query, headers=LISTER).json()
        return [f"/jobs/{job['id']}" for job in found["jobs"]], found["next_cursor"]

    assert page() == page(limit=5) == (locations, None)
    first, cursor = page(limit=3)
    service.http.delete(f"{first[-1]}?purge=true", headers=LISTER)  # The cursor outlives its job.
    assert (first, page(limit=3, cursor=cursor)) == (locations[:3], (locations[3:], None))


def test_without_keys_nothing_is_listed(http):
    response = http.get("/jobs")
    assert (response.status_code, response.json()["code"]) == (403, "keys_required")


def test_a_full_share_refuses_only_its_owner_until_it_purges(stack):
    service, store = stack
    http, once = service.http, HOARDER | {"Idempotency-Key": "once"}
    location = service.submit(JOB, headers=once)
    finish(store, location, "x" * 997_000)
    refused = http.post("/jobs", json=JOB, headers=HOARDER)
    assert (refused.status_code, refused.json()["code"]) == (429, "store_full")
    assert service.metrics(headers=HOARDER)["pairwise_store_bytes",] > 997_000
    service.submit(JOB, headers=NEIGHBOUR)
    assert http.delete(f"{location}?purge=true", headers=NEIGHBOUR).status_code == 404
    assert len(http.delete(f"{location}?purge=true", headers=HOARDER).json()["result"]) == 997_000
    assert http.get(location, headers=HOARDER).status_code == 404
    assert service.submit(JOB, headers=once) != location
