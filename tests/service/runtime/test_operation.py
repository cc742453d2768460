"""Keys, limits on load, metrics, logs, and starting and stopping."""

import json
import logging
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from pairwise_service.runtime.server import warn_if_open
from pairwise_service.settings import Settings
from tests.matrices import as_rows, random_matrix
from tests.processes import Service, alive, free_port, run_command, wait_for

PAIR = {"labels": ["secret plan", "other"], "matrix": [[1, 3], [None, 1]]}
HEAVY = {"items": [{"matrix": as_rows(random_matrix(11))}] * 60}
JOB = {"kind": "robustness", "matrices": 1}
ORIGIN = "https://app.example"
FIRST, SECOND = ({"Authorization": f"Bearer {key}"} for key in ("key-one", "key-two"))


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    settings = {"api_keys": "key-one, key-two", "max_jobs": 6, "cors_origins": ORIGIN}
    with Service(
        tmp_path_factory.mktemp("keys"), workers=0, heavy_backlog=1, **settings
    ) as running:
        yield running


def test_every_route_but_the_public_ones_needs_a_key(guarded):
    http = guarded.http
    for path, operations in http.get("/openapi.json").json()["paths"].items():
        for method in operations:
            for headers in (
                {},
                {"Authorization": "Bearer wrong"},
                {"Authorization": "Basic key-one"},
            ):
                status = http.request(method, path, headers=headers).status_code
                assert status == (200 if path in ("/health", "/ready") else 401), path
            assert http.request(method, path, headers=SECOND).status_code != 401
    assert http.get("/indices").headers["www-authenticate"] == "Bearer"
    assert all(http.get(path).is_success for path in ("/", "/docs", "/page/index.html"))


def test_jobs_belong_to_their_key_and_share_the_queue(guarded):
    http, once = guarded.http, {"Idempotency-Key": "same"}
    mine = [guarded.submit(JOB, headers=FIRST | once)]
    mine += [guarded.submit(JOB, headers=FIRST) for _ in range(2)]
    refused = http.post("/jobs", json=JOB, headers=FIRST)
    assert (refused.status_code, refused.json()["code"]) == (429, "queue_full")
    assert int(refused.headers["retry-after"]) > 0
    assert guarded.submit(JOB, headers=FIRST | once) == mine[0]
    assert guarded.submit(JOB, headers=SECOND | once) not in mine
    for method, suffix in [
        ("GET", ""),
        ("DELETE", ""),
        ("GET", "/result.csv"),
        ("GET", "/plot.svg"),
    ]:
        assert http.request(method, mine[0] + suffix, headers=SECOND).status_code == 404
    assert http.get(mine[0], headers=FIRST).json()["status"] == "queued"
    http.delete(mine[0], headers=FIRST)
    guarded.submit(JOB, headers=FIRST)

    found = guarded.metrics(headers=FIRST)
    assert found["pairwise_queue_jobs",] == found["pairwise_queue_depth",] == 4
    assert (found["pairwise_jobs_total", "cancelled"], found["pairwise_workers",]) == (1, 0)
    assert found["pairwise_request_seconds_count", "/jobs", "429", "POST"] == 1
    assert mine[0].split("/")[-1] not in guarded.log.read_text()


def test_a_full_queue_without_keys(tmp_path):
    with Service(tmp_path, workers=0, max_jobs=1) as service:
        service.submit({"kind": "robustness", "matrices": 100_000})  # 100 times the paper's study
        assert service.http.post("/jobs", json=JOB).status_code == 429


def test_heavy_requests_are_bounded_and_do_not_block_small_ones(guarded):
    def post(_):
        return guarded.http.post("/indices/batch", json=HEAVY, headers=FIRST)

    with ThreadPoolExecutor(4) as threads:
        calls = [threads.submit(post, at) for at in range(4)]
        wait_for(lambda: sum(call.done() for call in calls) >= 2)
        assert guarded.http.post("/indices", json=PAIR, headers=FIRST).is_success
        assert not all(call.done() for call in calls)
    responses = sorted((call.result() for call in calls), key=lambda r: r.status_code)
    assert [response.status_code for response in responses] == [200, 200, 503, 503]
    assert (responses[-1].json()["code"], responses[-1].headers["retry-after"]) == ("busy", "2")


def test_a_dead_heavy_process_is_replaced(guarded):
    (process,) = guarded.children("heavy")
    process.kill()
    body = {"items": [PAIR]}
    wait_for(lambda: guarded.http.post("/indices/batch", json=body, headers=FIRST).is_success, 30)
    assert guarded.children("heavy") != [process]


def test_logs_carry_the_request_id_and_no_secrets(guarded):
    headers = FIRST | {"X-Request-ID": "trace-17"}
    response = guarded.http.post("/indices", json=PAIR | {"matrix": [[1, -1]] * 2}, headers=headers)
    assert response.headers["x-request-id"] == "trace-17"
    forged = guarded.http.get("/secret%0Aplan", headers=FIRST | {"X-Request-ID": 'a" b'})
    wait_for(lambda: forged.headers["x-request-id"] in guarded.log.read_text())
    text = guarded.log.read_text()
    entries = {entry.get("request_id"): entry for entry in map(json.loads, text.splitlines())}
    assert (entries["trace-17"]["message"], entries["trace-17"]["status"]) == ("POST /indices", 422)
    assert "secret" not in text
    assert "key-one" not in text


def test_cors_is_off_until_origins_are_set(guarded, http):
    def allowed(client, origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        return client.options("/indices", headers=headers).headers.get(
            "access-control-allow-origin"
        )

    assert allowed(guarded.http, ORIGIN) == ORIGIN
    assert allowed(guarded.http, "https://other.example") is None
    assert allowed(http, ORIGIN) is None
    refused = guarded.http.get("/indices", headers={"Origin": ORIGIN})
    assert refused.headers["access-control-allow-origin"] == ORIGIN


@pytest.mark.parametrize(
    ("host", "keys", "warns"),
    [
        ("0.0.0.0", [], True),
        ("0.0.0.0", ["k"], False),
        ("::1", [], False),
        ("localhost", [], False),
    ],
)
def test_an_open_service_warns(caplog, host, keys, warns):
    with caplog.at_level(logging.WARNING):
        warn_if_open(Settings(host=host, api_keys=keys))
    assert ("no API keys" in caplog.text) == warns


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_stopping_drains_and_leaves_no_process(tmp_path, stop):
    with Service(tmp_path, workers=1) as service, ThreadPoolExecutor(1) as thread:
        service.wait_for_workers(1)
        service.http.post("/indices/batch", json={"items": []})
        (heavy,) = service.children("heavy")
        idle = heavy.cpu_times().user
        call = thread.submit(service.http.post, "/indices/batch", json=HEAVY)
        wait_for(lambda: heavy.cpu_times().user > idle + 0.1)
        family = service.process.children(recursive=True)
        service.process.send_signal(stop)
        assert len(call.result().json()["results"]) == 60
        assert service.process.wait(20) == 0
        wait_for(lambda: not any(map(alive, family)), 5)
        assert {json.loads(line)["level"] for line in service.log.read_text().splitlines()} == {
            "info"
        }


def test_several_api_processes_share_their_metrics_and_die_together(tmp_path):
    with Service(tmp_path, workers=0, api_processes=2) as service:
        wait_for(lambda: [bool(api.children()) for api in service.children("spawn_main")] == [1, 1])
        for _ in range(30):
            service.http.post("/indices", json=PAIR, headers={"Connection": "close"})
        key = ("pairwise_request_seconds_count", "/indices", "200", "POST")
        wait_for(lambda: service.metrics()[key] == 30, 5)
        family = service.process.children(recursive=True)
        service.kill()
        wait_for(lambda: not any(map(alive, family)), 10)


def test_clear_refusals_at_start(service, tmp_path):
    def refusal(*arguments):
        outcome = run_command(*arguments)
        assert outcome.returncode == 1
        assert "Traceback" not in outcome.stderr
        return outcome.stderr

    same_folder = ["--data-dir", service.folder / "data", "--port", free_port()]
    assert "is using the data folder" in refusal("serve", *same_folder)
    assert "Cannot listen" in refusal("serve", "--data-dir", tmp_path, "--port", service.port)
    assert "PAIRWISE_REDIS_URL" in refusal("serve", "--redis-url", "localhost")
    assert "--redis-url" in refusal("worker")
    assert service.http.get("/ready").json()["status"] == "ready"
