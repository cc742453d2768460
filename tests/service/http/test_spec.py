"""The OpenAPI spec, and the clients that are generated from it."""

import json

import jsonschema
import pytest
import schemathesis

from tests.matrices import ROOT
from tests.processes import Service
from tests.tools import run

SPEC_FILE = ROOT / "openapi" / "openapi.json"
SPEC = json.loads(SPEC_FILE.read_text())
SCHEMA = schemathesis.openapi.from_path(SPEC_FILE)
OPERATIONS = [(p, m, op) for p, methods in SPEC["paths"].items() for m, op in methods.items()]
UPLOADS = {"/group/file": "survey.csv", "/hierarchy/file": "suppliers.xlsx"}


def test_the_committed_spec_is_current(http):
    assert http.get("/openapi.json").json() == SPEC, "run `make openapi`"


def test_operations_are_described_and_errors_are_problems():
    for _, _, operation in OPERATIONS:
        assert operation["description"]
        assert operation["summary"] != operation["operationId"].replace("_", " ").title()
        assert operation["operationId"].count("_") <= 2
        for status, response in operation["responses"].items():
            if int(status) >= 400:
                reference = response["content"]["application/problem+json"]["schema"]["$ref"]
                assert reference.endswith("/Problem")


def test_json_answers_have_samples_that_fit_their_schemas():
    samples = SPEC["components"]["examples"]
    for path, method, operation in OPERATIONS:
        answer = operation["responses"].get("200", {}).get("content", {}).get("application/json")
        if answer and (method == "post" or path == "/jobs/{job_id}"):
            sample = samples[answer["examples"]["sample"]["$ref"].rpartition("/")[2]]["value"]
            jsonschema.validate(sample, answer["schema"] | {"components": SPEC["components"]})
    # The first example has price at 3 times size and 5 times view.
    assert samples["Analysis"]["value"]["ranking"][0]["label"] == "price"


@pytest.mark.parametrize("path", [path for path, method, _ in OPERATIONS if method == "post"])
def test_the_examples_run_and_their_answers_fit_the_spec(service, http, path):
    content = SPEC["paths"][path]["post"]["requestBody"]["content"]
    if "application/json" in content:
        requests = [
            {"json": each["value"]} for each in content["application/json"]["examples"].values()
        ]
    else:
        assert list(content) == ["multipart/form-data"]  # More would break generated uploads.
        requests = [
            {"files": {"file": (ROOT / "examples" / UPLOADS.get(path, "flat.csv")).read_bytes()}}
        ]
    assert requests
    for request in requests:
        response = http.post(path, **request)
        assert response.is_success, response.text
        response.request.read()  # An upload is a stream until it is read.
        operation = SCHEMA[path]["POST"]
        if path == "/jobs":
            assert service.ended(response.headers["Location"])["status"] == "finished"
            operation = SCHEMA["/jobs/{job_id}"]["GET"]
            response = http.get(response.headers["Location"])
        operation.validate_response(response)


@pytest.mark.slow
def test_generated_requests_get_no_500_and_no_answer_outside_the_spec(tmp_path):
    checks = (
        "not_a_server_error,status_code_conformance,content_type_conformance,"
        "response_headers_conformance,response_schema_conformance"
    )
    # On a busy machine, a long wait for one of the many jobs would outlast the client's patience.
    (tmp_path / "schemathesis.toml").write_text("[parameters]\nwait = 0.1\n")
    with Service(tmp_path, workers=1, max_job_work=1e10, max_jobs=1000) as service:
        report = run(
            tmp_path,
            *("schemathesis", "run", SPEC_FILE, "--url", service.url, "--checks", checks),
            *("--seed", "1", "--max-examples", "30", "--generation-database", "none"),
            *("--request-timeout", "60"),  # Plots are drawn at a low priority, beside other tests.
            *("--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all"),
        )
    assert f"Tested: {len(OPERATIONS)}" in report
