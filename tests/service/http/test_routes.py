import json

import pytest
from pytest import approx

from tests.matrices import PUBLISHED, REFERENCE, as_comparisons, as_rows, random_matrix

PAIR = {"matrix": [[1, 3], [None, 1]]}
TAKE_JUDGMENTS = {
    "/indices": {},
    "/advice": {},
    "/completion": {},
    "/jobs": {"kind": "exact_indices"},
}
POSTS = [*TAKE_JUDGMENTS, "/indices/batch", "/questionnaire", "/group", "/hierarchy"]


def problem(response, status=422):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert body["status"] == status
    assert all(body[field] for field in ("type", "title", "detail", "code"))
    return body


@pytest.mark.parametrize("case", REFERENCE.values(), ids=REFERENCE)
def test_reference_values(http, case):
    body = http.post("/indices", json={"matrix": case["matrix"]}).json()
    served = {name: body["indices"][name]["value"] for name in case["indices"]}
    assert served == approx(case["indices"], abs=1e-9)


@pytest.mark.parametrize("n", [5, 13])
def test_both_forms_get_the_same_answer_every_time(http, n):
    matrix = random_matrix(n, 2)
    labels = [f"a{at + 1}" for at in range(n)]
    first, again = (http.post("/indices", json={"matrix": as_rows(matrix)}) for _ in range(2))
    assert first.content == again.content
    pairs = http.post("/indices", json={"labels": labels, "comparisons": as_comparisons(matrix)})
    assert pairs.json()["priorities"]["eigenvector"] == approx(
        first.json()["priorities"]["eigenvector"]
    )


def test_the_catalogue_lists_what_is_computed(http):
    catalogue = http.get("/indices").json()
    assert [entry["name"] for entry in catalogue] == list(
        http.post("/indices", json=PAIR).json()["indices"]
    )
    assert sum(entry["robustness"] is not None for entry in catalogue) == 14


@pytest.mark.parametrize("path", TAKE_JUDGMENTS)
@pytest.mark.parametrize(
    ("body", "code", "pointer"),
    [
        ({"matrix": [[1, float("nan")], [1, 1]]}, "invalid_value", "/matrix/0/1"),
        ({"matrix": [[1, float("inf")], [1, 1]]}, "invalid_value", "/matrix/0/1"),
        ({"matrix": [[1, True], [1, 1]]}, "invalid_value", "/matrix/0/1"),
        ({"matrix": [[1, 2], [1]]}, "not_square", "/matrix/1"),
        ({"matrix": [[1, 2], [2, 1]]}, "not_reciprocal", "/matrix/0/1"),
        ({"matrix": [[1, "(4, 3, 2)"], [None, 1]]}, "invalid_value", "/matrix/0/1"),
        ({"matrix": [[]] * 1001}, "too_many_alternatives", "/matrix"),
        ({**PAIR, "labels": ["x", "x"]}, "duplicate_label", "/labels/1"),
        ({**PAIR, "labels": ["x", 2]}, "invalid_request", "/labels/1"),
        ({**PAIR, "comparisons": []}, "invalid_request", "/comparisons"),
        ({**PAIR, "matrx": 1}, "unknown_field", "/matrx"),
        ({"comparisons": [{"a": "x", "b": [], "value": 1}]}, "invalid_label", "/comparisons/0/b"),
        ({}, "no_judgments", ""),
    ],
)
def test_bad_judgments(http, path, body, code, pointer):
    refusal = problem(http.post(path, content=json.dumps(body | TAKE_JUDGMENTS[path])))
    assert (refusal["code"], refusal["errors"][0]["pointer"]) == (code, pointer)


@pytest.mark.parametrize(
    "option",
    [
        {"alpha": True},
        {"alpha": float("nan")},
        {"alpha_beta": [0.7, 0.7]},
        {"random_index": 0},
        {"method": "best"},
        {"seed": -1},
    ],
)
def test_bad_options(http, option):
    (fault,) = problem(http.post("/indices", content=json.dumps(PAIR | option)))["errors"]
    assert fault["pointer"] == f"/{next(iter(option))}"


@pytest.mark.parametrize("extra", [0, 20], ids=["on the loop", "in the pool"])
def test_a_disconnected_graph(http, extra):
    labels = ["x", "y", *(f"z{at}" for at in range(extra + 1))]
    body = {"labels": labels, "comparisons": [{"a": "x", "b": "y", "value": 2}]}
    refusal = problem(http.post("/indices", json=body))
    assert refusal["code"] == "disconnected"
    assert refusal["components"][:2] == [["x", "y"], ["z0"]]
    assert refusal["connect"][0] == {"a": "x", "b": "z0"}


@pytest.mark.parametrize("path", POSTS)
@pytest.mark.parametrize(
    "content",
    [
        b"",
        b'{"matrix": [[1,',
        b"\xff\xfe",
        b'{"matrix":' + b"[" * 100_000,
        b'{"labels":["\\ud800"]}',
    ],
    ids=["empty", "cut short", "binary", "deep", "half a character"],
)
def test_broken_json(http, path, content):
    assert problem(http.post(path, content=content))["code"] == "invalid_json"


@pytest.mark.parametrize("chunked", [False, True])
def test_an_oversized_body(http, chunked):
    content = iter([b" " * 2**20] * 33) if chunked else b" " * (32 * 2**20 + 1)
    assert problem(http.post("/indices", content=content), 413)["code"] == "body_too_large"


def test_the_frameworks_failures_are_problems_too(http):
    assert problem(http.get("/nowhere"), 404)["code"] == "not_found"
    assert problem(http.put("/indices"), 405)["code"] == "method_not_allowed"
    assert problem(http.get("/jobs/" + "0" * 32), 404)["code"] == "job_not_found"


def test_a_bad_item_of_a_batch_fails_alone(http):
    items = [PAIR, {"matrix": [[1, -1], [1, 1]]}, 7, {"labels": ["x", "y"]}, {**PAIR, "oops": 1}]
    results = http.post("/indices/batch", json={"items": items}).json()["results"]
    assert results[0] == {"result": http.post("/indices", json=PAIR).json()}
    assert [list(each) for each in results[1:]] == [["error"]] * 4
    codes = [each["error"]["code"] for each in results[1:]]
    assert codes == ["invalid_value", "invalid_request", "disconnected", "unknown_field"]


def test_oversized_requests(http):
    def code(path, **body):
        return problem(http.post(path, json=body))["code"]

    labels = [str(at) for at in range(1000)]
    assert code("/indices/batch", items=[PAIR] * 10_001) == "too_many_items"
    assert code("/indices/batch", items=[{"matrix": [[1] * 30] * 30}] * 200) == "too_much_work"
    assert code("/questionnaire", labels=labels, questions=400_000) == "too_much_work"
    assert code("/questionnaire", labels=[*labels, "x"], questions=1000) == "too_many_alternatives"
    assert code("/group", members=[{"name": str(at)} for at in range(10_001)]) == "too_many_members"


def test_a_hierarchy(http):
    leader = PUBLISHED["wikipedia_leader"]
    body = {"alternatives": leader["alternatives"], "root": leader["root"]}
    ranking = http.post("/hierarchy", json=body).json()["ranking"]
    assert [place["label"] for place in ranking] == ["Dick", "Tom", "Harry"]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({"kind": "magic"}, "unknown_kind"),
        ({}, "invalid_request"),
        ({"kind": "robustness", "matrices": 0}, "invalid_request"),
        ({"kind": "robustness", "disturbances": [0.5]}, "invalid_request"),
        ({"kind": "robustness", "indices": ["triad_i1"]}, "invalid_request"),
        ({"kind": "robustness", "matrices": 10**7}, "job_too_large"),
        ({"kind": "robustness", "size": 12}, "job_too_large"),
        ({"kind": "random_index"}, "invalid_request"),
        ({"kind": "random_index", "size": 4, "missing": 3}, "no_redundancy"),
        ({"kind": "random_index", "size": 1000}, "job_too_large"),
        ({"kind": "rank_stability", **PAIR}, "noise_required"),
        ({"kind": "rank_stability", "alternatives": ["x", "y"]}, "invalid_request"),
    ],
)
def test_bad_jobs_are_refused_at_submission(http, body, code):
    assert problem(http.post("/jobs", json=body))["code"] == code


def test_a_jobs_life(service):
    body, once = {"kind": "robustness", "matrices": 3}, {"Idempotency-Key": "a job's life"}
    location = service.submit(body, headers=once)
    job = service.ended(location)
    assert location == f"/jobs/{job['id']}"
    assert len(job["id"]) == 32
    assert (job["status"], job["progress"], job["error"]) == ("finished", 1, None)
    assert job["created_at"][:19] <= job["started_at"][:19] <= job["finished_at"][:19]
    assert job["parameters"]["seed"] == job["result"]["seed"] == 0
    assert service.result(job["parameters"]) == job["result"]
    assert service.submit(body, headers=once) == location
    assert service.http.delete(location).json() == job
