"""Clients that stall, hang up, or offer another protocol; and heavy processes that die."""

import json
import select
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import pytest

from benchmarks.measuring import peak_megabytes
from tests.bulky import SENSELESS
from tests.matrices import as_rows, random_matrix
from tests.processes import H2C, Service, alive, answer_on, begin_post, require, wait_for

MB = 2**20
PAIR = json.dumps({"matrix": [[1, 3], [None, 1]]}).encode()
QUICK = b'{"items": [%b]}' % PAIR
LONG = json.dumps({"items": [{"matrix": as_rows(random_matrix(11))}] * 250}).encode()
# About 10 MB of answer, more than the kernel's buffers take.
LARGE_ANSWER = json.dumps({"items": [{"matrix": [[1, 3], [None, 1]]}] * 4000}).encode()


@pytest.fixture(scope="module")
def tight(tmp_path_factory):
    limits = {"max_bytes_in_flight": 32 * MB, "stall_seconds": 3, "drain_seconds": 1}
    folder = tmp_path_factory.mktemp("transfers")
    with Service(folder, workers=0, heavy_processes=2, **limits) as running:
        yield running


def held(service, direction):
    return service.metrics()["pairwise_bytes_in_flight", direction]


def working(service, count):
    """Wait until so many heavy processes are well into a request."""
    before = {each: each.cpu_times().user for each in service.children("heavy")}

    def busy():
        heavy = service.children("heavy")
        found = [each for each in heavy if each.cpu_times().user > before.get(each, 0) + 0.05]
        return len(found) == count and found

    return wait_for(busy)


def is_closed(link):
    with suppress(ConnectionError):
        return link.recv(1) == b""
    return True


@pytest.mark.parametrize("padding", [0, 300_000])
def test_an_offer_of_http2_is_declined_and_the_body_kept(tight, padding):
    body, expected = PAIR + b" " * padding, tight.http.post("/indices", content=PAIR).json()
    head = f"POST /indices HTTP/1.1\r\nHost: x\r\n{H2C}"
    with begin_post(tight.port, "/indices", len(body), body, H2C) as link:
        assert answer_on(link) == (200, expected)
        chunks = b"%x\r\n%b\r\n0\r\n\r\n" % (len(body), body)
        for part in (head.encode(), b"Transfer-Encoding: chunked\r\n\r\n", chunks):
            link.sendall(part)
            time.sleep(0.02)
        assert answer_on(link) == (200, expected)
    curl = [require("curl"), "-s", "--noproxy", "*", "--http2", "--data-binary", "@-"]
    assert (
        json.loads(subprocess.check_output([*curl, f"{tight.url}/indices"], input=body)) == expected
    )
    assert not [entry for entry in tight.entries() if entry["level"] != "info"]


def test_stalled_uploads_are_bounded_and_give_way(tight):
    idle = tight.process.memory_info().rss
    with ExitStack() as stack:
        stalled = [
            stack.enter_context(begin_post(tight.port, path, 9 * MB, b" " * 8 * MB))
            for path in ["/indices", "/indices/file", "/jobs"] * 10
        ]
        assert 0 < held(tight, "in") <= 32 * MB
        assert tight.process.memory_info().rss < idle + 100 * MB
        time.sleep(1)  # Bodies give way by size times age, so these must have stalled a while.
        for padding in (0, MB, 20 * MB):
            assert tight.http.post("/indices", content=PAIR + b" " * padding).is_success
        answers = [answer_on(link) for link in stalled]
    assert (answers[0][0], answers[0][1]["code"]) == (503, "busy")
    assert (answers[-1][0], answers[-1][1]["code"]) == (408, "body_too_slow")
    wait_for(lambda: held(tight, "in") == 0, 5)


def test_a_trickle_times_out_and_a_slow_line_does_not(tight):
    body = PAIR + b" " * 20_000
    with (
        begin_post(tight.port, "/indices", len(body)) as trickle,
        begin_post(tight.port, "/indices", len(body)) as slow,
    ):
        for at in range(0, len(body), 1000):
            slow.sendall(body[at : at + 1000])
            if not select.select([trickle], [], [], 0)[0]:
                trickle.sendall(b" ")
            time.sleep(0.2)
        assert answer_on(slow)[0] == 200
        assert select.select([trickle], [], [], 0)[0]
        assert answer_on(trickle)[0] == 408


def test_connections_that_send_no_whole_request_are_closed(tight):
    with ExitStack() as stack:
        silent, halfway, endless = (
            stack.enter_context(socket.create_connection(("127.0.0.1", tight.port), timeout=10))
            for _ in range(3)
        )
        refused = stack.enter_context(begin_post(tight.port, "/indices", 33 * MB))
        assert answer_on(refused)[0] == 413
        refused.sendall(b"the rest never comes")
        halfway.sendall(b"GET /health HTTP/1.1\r\nHost")
        with pytest.raises(ConnectionError):
            endless.sendall(b"GET /health HTTP/1.1\r\nX: " + b"x" * 64 * MB)
        assert all(map(is_closed, [silent, halfway, refused]))


@pytest.mark.parametrize("headers", ["", "Connection: close\r\n"])
def test_an_answer_that_is_not_read_is_dropped(tight, headers):
    with begin_post(tight.port, "/indices/batch", len(LARGE_ANSWER), LARGE_ANSWER, headers) as link:
        unsent = wait_for(lambda: held(tight, "out"))
        wait_for(lambda: held(tight, "out") == 0, 15)
        received = b"".join(iter(lambda: link.recv(MB), b""))
    head, _, body = received.partition(b"\r\n\r\n")
    assert unsent > MB
    assert len(body) < int(head.split(b"content-length: ")[1].split()[0])


def test_hanging_up_stops_the_work(tight):
    with ExitStack() as stack:
        for _ in range(3):
            stack.enter_context(begin_post(tight.port, "/indices/batch", len(LONG), LONG))
        busy, found = working(tight, 2), tight.metrics()
        small = {"matrix": as_rows(random_matrix(10))}
        for route in ("/indices", "/advice", "/completion"):  # None of them waits for the pool.
            assert tight.http.post(route, json=small).is_success
        assert tight.metrics()["pairwise_heavy_requests", "waiting"] == 1
    states = [found["pairwise_heavy_requests", state] for state in ("running", "waiting")]
    assert (states, found["pairwise_heavy_processes",]) == ([2, 1], 2)
    wait_for(lambda: not any(map(alive, busy)), 2)
    assert tight.http.post("/indices/batch", content=QUICK).is_success
    found = tight.metrics()
    assert found["pairwise_heavy_requests", "running"] == found["pairwise_heavy_deaths_total",] == 0


def test_a_killed_process_fails_only_its_own_request(tight):
    body = json.dumps({"items": [{"matrix": as_rows(random_matrix(11))}] * 30}).encode()
    with ThreadPoolExecutor(3) as threads:
        calls = [threads.submit(tight.http.post, "/indices/batch", content=body) for _ in range(3)]
        victim = working(tight, 2)[0]
        victim.kill()
    responses = sorted((call.result() for call in calls), key=lambda each: each.status_code)
    assert [each.status_code for each in responses] == [200, 200, 503]
    assert responses[2].json()["code"] == "interrupted"
    (entry,) = tight.logged("A heavy process died")
    assert (entry["pid"], entry["exit_code"]) == (victim.pid, -9)


@pytest.mark.parametrize("victims", ["heavy", "template"])
def test_a_death_between_requests_fails_none(tight, victims):
    heavy = tight.children("heavy")
    for process in heavy if victims == "heavy" else [heavy[0].parent()]:
        process.kill()
    if victims == "template":
        wait_for(lambda: not any(map(alive, heavy)), 5)
    assert tight.http.post("/indices/batch", content=QUICK).is_success


@pytest.mark.parametrize(
    ("route", "name"),
    [
        ("/indices", "tiny rows"),
        ("/jobs", "rows of a job"),
        ("/group", "members"),
        ("/hierarchy", "unknown fields"),
        ("/indices/file", "empty rows"),
        ("/group/file", "members"),
        ("/read", "unknown fields"),
    ],
)
def test_senseless_bulk_never_reaches_the_parser(tight, route, name):
    assert (
        tight.http.post(route, content=SENSELESS[name].body()).json()["code"]
        == SENSELESS[name].code
    )
    assert max(map(peak_megabytes, tight.children("heavy"))) < 500


def test_refused_bodies_are_not_kept(tight):
    body = b'{"matrix": [[1, -1], [1, 1]]}' + b" " * 20 * MB

    def size_after(count):
        for _ in range(count):
            assert tight.http.post("/indices", content=body).status_code == 422
        return sum(each.memory_info().rss for each in [tight.process, *tight.children("heavy")])

    before = size_after(2)
    assert size_after(8) < before + 70 * MB


def test_stopping_ends_waits_at_once_and_heavy_work_after_the_drain(tight):
    location = tight.submit({"kind": "robustness"})
    with ThreadPoolExecutor(2) as threads:
        waiting = threads.submit(tight.http.get, location, params={"wait": 50})
        heavy = threads.submit(tight.http.post, "/indices/batch", content=LONG)
        working(tight, 1)[0].suspend()
        family = tight.process.children(recursive=True)
        tight.process.terminate()
        assert waiting.result().json()["status"] == "queued"
        assert (heavy.result().status_code, heavy.result().json()["code"]) == (503, "interrupted")
    assert tight.process.wait(10) == 0
    wait_for(lambda: not any(map(alive, family)), 5)
