"""Clients are generated from the spec, compiled, and run against a live service."""

import json
import os
import shutil
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from tests.matrices import ROOT
from tests.processes import require
from tests.tools import run

pytestmark = pytest.mark.slow

EXAMPLES = ROOT / "openapi"
SPEC_FILE = EXAMPLES / "openapi.json"
GENERATOR = files("openapi_generator_cli") / "openapi-generator.jar"
DEBIAN_JARS = [
    Path("/usr/share/java", name) for name in ("httpmime.jar", "geronimo-annotation-1.3-spec.jar")
]
CLIENT_OUTPUT = ["winner: tea 0.75", "refused: 422 invalid_value /matrix/0/1", "evaluated: 4800"]
# The bus scores 0.6 × 0.9 for cost, and 0.4 × 0.25 for speed.
TOUR_OUTPUT = ["matrix: tea 0.75", "hierarchy: bus 0.64", "file: milk 0.80", "evaluated: 4800"]


@pytest.fixture(scope="module")
def node_project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clients")
    for name in ("openapi.json", "package.json", "redocly.yaml", "example.ts", "tour.ts"):
        shutil.copy(EXAMPLES / name, folder)
    run(folder, require("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts")
    return folder


@pytest.fixture
def upload(tmp_path):
    path = tmp_path / "drinks.csv"
    path.write_text(",tea,milk\ntea,1,1/4\nmilk,,1\n")
    return path


def generate(folder, generator, *options):
    command = [require("java"), "-XX:TieredStopAtLevel=1", "-jar", GENERATOR, "generate"]
    run(folder, *command, "-i", SPEC_FILE, "-g", generator, "-o", "client", *options)


def test_redocly_finds_no_fault(node_project):
    quiet = {"REDOCLY_TELEMETRY": "off", "REDOCLY_SUPPRESS_UPDATE_NOTICE": "true"}
    report = run(node_project, "npm", "run", "--silent", "lint", "--", "--format=json", **quiet)
    assert json.loads(report)["problems"] == []


def compiled_java(folder, *options, programs=()):
    """Returns the class path."""
    javac = require("javac")
    if not all(jar.exists() for jar in DEBIAN_JARS):
        assert not os.environ.get("CI"), f"CI must install {DEBIAN_JARS}"
        pytest.skip("Debian's libhttpmime-java and libgeronimo-annotation-1.3-spec-java are needed")
    generate(folder, "java", "--library", "native", "-p", "openApiNullable=false", *options)
    # The generator's own jar has the Jackson and HTTP classes that its clients need.
    jars = os.pathsep.join(map(str, ["classes", GENERATOR, *DEBIAN_JARS]))
    sources = [*folder.glob("client/src/main/**/*.java"), *programs]
    run(folder, javac, "-proc:none", "-encoding", "UTF-8", "-d", "classes", "-cp", jars, *sources)
    return jars


def test_java_compiles_with_positional_parameters(tmp_path):
    compiled_java(tmp_path)
    assert list(tmp_path.glob("classes/**/FilesApi.class"))


def test_java(service, tmp_path, upload):
    by_name = ["-p", "useSingleRequestParameter=true", "--parameter-name-mappings", "wait=seconds"]
    jars = compiled_java(tmp_path, *by_name, programs=[EXAMPLES / "Tour.java"])
    output = run(tmp_path, "java", "-cp", jars, "Tour", upload, SERVICE_URL=service.url)
    assert output.splitlines() == TOUR_OUTPUT


def test_typescript_fetch(service, node_project, upload):
    generate(node_project, "typescript-fetch", "-p", "importFileExtension=.js")
    output = run(node_project, "npm", "run", "--silent", "tour", upload, SERVICE_URL=service.url)
    assert output.splitlines() == TOUR_OUTPUT


def test_openapi_generators_python(service, tmp_path, upload):
    generate(tmp_path, "python")
    variables = {"SERVICE_URL": service.url, "PYTHONPATH": str(tmp_path / "client")}
    output = run(tmp_path, sys.executable, EXAMPLES / "tour.py", upload, **variables)
    assert output.splitlines() == TOUR_OUTPUT


def test_the_python_client(service, tmp_path):
    generate = ["openapi-python-client", "generate", "--meta", "none", "--fail-on-warning"]
    generate += ["--config", ROOT / "openapi/python-client.yml"]
    run(tmp_path, *generate, "--path", SPEC_FILE, "--output-path", "pairwise_indices_client")
    shutil.copy(ROOT / "openapi/example.py", tmp_path)
    output = run(tmp_path, sys.executable, "example.py", SERVICE_URL=service.url)
    assert output.splitlines() == CLIENT_OUTPUT


def test_the_typescript_client(service, node_project):
    run(node_project, "npm", "run", "generate")
    output = run(node_project, "npm", "run", "--silent", "example", SERVICE_URL=service.url)
    assert output.splitlines() == CLIENT_OUTPUT
