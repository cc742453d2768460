"""The OpenAPI spec, and the clients that are generated from it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import schemathesis

from tests.matrices import ROOT
from tests.processes import Service, require

SPEC_FILE = ROOT / "openapi" / "openapi.json"
SPEC = json.loads(SPEC_FILE.read_text())
SCHEMA = schemathesis.openapi.from_path(SPEC_FILE)
OPERATIONS = [(p, m, op) for p, methods in SPEC["paths"].items() for m, op in methods.items()]
TOOLS = Path(sys.executable).parent
CLIENT_OUTPUT = ["winner: tea 0.75", "refused: 422 invalid_value /matrix/0/1", "evaluated: 4800"]


def run(folder, *command, **variables):
    env = os.environ | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"} | variables
    outcome = subprocess.run(
        command, cwd=folder, env=env, capture_output=True, text=True, timeout=240
    )
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
    return outcome.stdout


def test_the_committed_spec_is_current(http):
    assert http.get("/openapi.json").json() == SPEC, "run `make openapi`"


def test_operations_are_described_and_errors_are_problems():
    for _, _, operation in OPERATIONS:
        assert operation["description"]
        assert operation["operationId"].count("_") <= 2
        for status, response in operation["responses"].items():
            if int(status) >= 400:
                reference = response["content"]["application/problem+json"]["schema"]["$ref"]
                assert reference.endswith("/Problem")


@pytest.mark.parametrize("path", [path for path, method, _ in OPERATIONS if method == "post"])
def test_the_examples_run_and_their_answers_fit_the_spec(service, http, path):
    examples = SPEC["paths"][path]["post"]["requestBody"]["content"]["application/json"]["examples"]
    assert examples
    for example in examples.values():
        response = http.post(path, json=example["value"])
        assert response.is_success, response.text
        operation = SCHEMA[path]["POST"]
        if path == "/jobs":
            assert service.ended(response.headers["Location"])["status"] == "finished"
            operation = SCHEMA["/jobs/{job_id}"]["GET"]
            response = http.get(response.headers["Location"])
        operation.validate_response(response)


def test_the_python_client(service, tmp_path):
    generate = ["openapi-python-client", "generate", "--meta", "none", "--fail-on-warning"]
    generate += ["--config", ROOT / "openapi/python-client.yml"]
    run(tmp_path, *generate, "--path", SPEC_FILE, "--output-path", "pairwise_indices_client")
    shutil.copy(ROOT / "openapi/example.py", tmp_path)
    output = run(tmp_path, sys.executable, "example.py", SERVICE_URL=service.url)
    assert output.splitlines() == CLIENT_OUTPUT


def test_the_typescript_client(service, tmp_path):
    npm = require("npm")
    for name in ("openapi.json", "package.json", "example.ts"):
        shutil.copy(ROOT / "openapi" / name, tmp_path)
    run(tmp_path, npm, "install", "--no-audit", "--no-fund", "--ignore-scripts")
    run(tmp_path, npm, "run", "generate")
    output = run(tmp_path, npm, "run", "--silent", "example", SERVICE_URL=service.url)
    assert output.splitlines() == CLIENT_OUTPUT


@pytest.mark.slow
def test_generated_requests_get_no_500_and_no_answer_outside_the_spec(tmp_path):
    checks = (
        "not_a_server_error,status_code_conformance,content_type_conformance,"
        "response_headers_conformance,response_schema_conformance"
    )
    with Service(tmp_path, workers=1, max_job_work=1e10, max_jobs=1000) as service:
        report = run(
            tmp_path,
            *("schemathesis", "run", SPEC_FILE, "--url", service.url, "--checks", checks),
            *("--seed", "1", "--max-examples", "30", "--generation-database", "none"),
            *("--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all"),
        )
    assert f"Tested: {len(OPERATIONS)}" in report
