"""The sample files by both roads: over HTTP, and in a terminal."""

import io
import json
from statistics import geometric_mean

import openpyxl
import pytest
from pytest import approx
from typer.testing import CliRunner

from pairwise_core.file_operations import report_file
from pairwise_service import cli, logs
from tests.matrices import DATA, ROOT
from tests.processes import run_command
from tests.reported import HOSTILE, PLAIN, bodies, rows_of
from tests.spreadsheets import workbook

FILES = sorted((DATA / "files").iterdir())
SURVEYS = [path for path in FILES if path.name.startswith("survey")]
EXAMPLES = [x for x in sorted((ROOT / "examples").iterdir()) if ".recipe" not in x.suffixes]
LABELS = ["Coût", "Délai", "Qualité", "Risque"]
WEIGHTS = approx([0.31152, 0.10398, 0.53289, 0.05162], abs=5e-6)  # By numpy.linalg.eig.


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr(logs, "configure", lambda level: None)
    return lambda *arguments, **options: CliRunner().invoke(
        cli.app, ["indices", *map(str, arguments)], **options
    )


def by_every_road(http, terminal, route, path):
    raw = http.post(route, content=path.read_bytes()).json()
    assert http.post(route, files={"file": ("upload.bin", path.read_bytes())}).json() == raw
    assert json.loads(terminal(path, "--json").stdout) == raw
    assert "Weights (eigenvector)" in terminal(path).stdout
    return raw


@pytest.mark.parametrize("path", sorted(set(FILES) - set(SURVEYS)), ids=lambda path: path.name)
def test_matrices(http, terminal, path):
    body = by_every_road(http, terminal, "/indices/file", path)
    assert body["priorities"]["eigenvector"] == WEIGHTS
    assert body["labels"] == (["a1", "a2", "a3", "a4"] if "no_labels" in path.name else LABELS)
    assert body["matrix"][0] == approx([1, 3, 0.5, 7])
    codes = [warning["code"] for warning in body["warnings"]]
    assert ("date_as_fraction" in codes) == ("dates" in path.name)


@pytest.mark.parametrize("path", SURVEYS, ids=lambda path: path.name)
def test_surveys(http, terminal, path):
    body = by_every_road(http, terminal, "/group/file", path)
    first, second, *others = body["members"]
    assert first["result"]["priorities"]["eigenvector"] == WEIGHTS
    assert second["result"]["comparisons"]["missing"] == 2
    expected = geometric_mean([3, 5, 2] if others else [3, 5])
    assert body["aggregated_judgments"]["matrix"][0][1] == approx(expected)
    assert [m["error"]["code"] for m in others] == ["disconnected", "no_judgments"] * bool(others)


def test_options_in_the_query(http):
    data = workbook(Ann=[["x", "y"], [1, 2], ["", 1]], Bo=[["X", "Y"], [1, 8], ["", 1]])
    query = "sheet=Bo&method=geometric&indices=lls&indices=oliva&random_index=0.5&alpha=1"
    body = http.post(f"/indices/file?{query}", content=data).json()
    assert (body["matrix"][0], list(body["indices"])) == ([1, 8], ["lls", "oliva"])
    assert body["method"] == "geometric"
    assert http.post("/indices/file?shet=Bo", content=data).json()["code"] == "unknown_field"
    assert http.post("/indices/file", files={"other": data}).json()["code"] == "invalid_request"
    group = http.post("/group/file", content=data).json()
    assert group["aggregated_judgments"]["matrix"][0] == approx([1, 4])
    document = {"matrix": [[1, 2], [None, 1]], "method": "column_mean"}
    assert http.post("/indices/file", json=document).json()["method"] == "column_mean"


def test_labels_cannot_steer_the_terminal(terminal):
    body = {"labels": ["[red]x[/red]", "\x1b[2Jy"], "matrix": [[1, 2], [None, 1]]}
    report = terminal("-", input=json.dumps(body), color=True).stdout
    assert "[red]x[/red]" in report
    error = terminal("-", input=json.dumps(body | {"matrix": [[1, -2], [None, 1]]}), color=True)
    assert "[2Jy" in error.stderr
    assert "\x1b" not in report + error.stderr


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_examples(terminal, path):
    recipe = path.with_suffix(".recipe.json")
    assert "█" in terminal(path, *(["--recipe", recipe] if recipe.exists() else [])).stdout


@pytest.mark.parametrize(
    ("file", "said"), [("absent.csv", "Cannot read absent.csv"), ("-", "(cell C2), which is not")]
)
def test_errors_go_to_standard_error(file, said):
    outcome = run_command("indices", file, input=",x,y\nx,1,high\ny,,1")
    assert (outcome.returncode, outcome.stdout) == (1, "")
    assert said in outcome.stderr
    assert len(outcome.stderr.splitlines()) == 1


SUPPLIERS = (ROOT / "examples" / "suppliers.xlsx").read_bytes()


def test_what_is_read_can_be_sent(http):
    reading = http.post("/read", files={"file": SUPPLIERS}).json()
    assert (reading["kind"], reading["route"]) == ("hierarchy", "/hierarchy")
    sent = http.post(reading["route"], json=reading["body"] | {"mode": "ideal"}).json()
    uploaded = http.post("/hierarchy/file?mode=ideal", content=SUPPLIERS).json()
    assert (uploaded["mode"], uploaded["ranking"]) == ("ideal", sent["ranking"])
    assert http.post("/read?method=auto", content=SUPPLIERS).json()["code"] == "unknown_field"


@pytest.mark.parametrize("route", bodies(PLAIN))
@pytest.mark.parametrize(
    ("format", "media_type"),
    [
        ("xlsx", "spreadsheetml.sheet"),
        ("csv", "text/csv; charset=utf-8"),
        ("html", "text/html; charset=utf-8"),
    ],
)
def test_any_request_gets_the_librarys_report(http, route, format, media_type):
    body = bodies(HOSTILE)[route]
    response = http.post(f"/report?format={format}&max_consistency_ratio=5", json=body)
    assert response.headers["content-type"].endswith(media_type)
    ours = rows_of(report_file(body, max_consistency_ratio=5).render(format), format)
    assert rows_of(response.content, format) == [approx(row) for row in ours]


def test_a_report_is_named_by_us(http):
    response = http.post("/report", files={"file": ('é"; x=.html', SUPPLIERS)})
    assert response.headers["content-disposition"] == 'attachment; filename="report.xlsx"'
    assert http.post("/report?format=pdf", content=SUPPLIERS).status_code == 422
    assert http.post("/report", content=b"no, judgments").json()["code"] == "no_judgments"


def test_a_template_comes_back_as_a_decision(http):
    request = {"alternatives": ["x", "y"], "root": {"name": "g", "children": [{"name": "c"}, "d"]}}
    book = openpyxl.load_workbook(io.BytesIO(http.post("/template", json=request).content))
    for cell, answer in zip(("D6", "D7", "D8"), ("A 3 (moderately)", "A 4", "B 4"), strict=True):
        book["Questions"][cell] = answer
    book.save(file := io.BytesIO())
    ranking = http.post("/hierarchy/file", content=file.getvalue()).json()["ranking"]
    assert ranking[0] == {"rank": 1, "label": "x", "weight": approx(0.75 * 0.8 + 0.25 * 0.2)}
    assert http.post("/template", json={"root": {}}).json()["errors"][0]["pointer"] == "/root/name"


def test_uploads_are_described_as_one_form(http):
    paths = http.get("/openapi.json").json()["paths"]
    form = {"multipart/form-data": {"schema": {"$ref": "#/components/schemas/Upload"}}}
    for route in ("/read", "/indices/file", "/group/file", "/hierarchy/file", "/report"):
        assert paths[route]["post"]["requestBody"]["content"] == form


def test_wins_by_each_route(service):
    text = b"winner,loser\n" + b"x,y\n" * 30_000 + b"y,x\n" * 10_000
    reading = service.http.post("/read", content=text).json()
    rows = [{"a": "x", "b": "y", "a_wins": 3, "b_wins": 1}] * 50_000
    for answer in (
        service.http.post("/wins/file?diagnostics=false", content=text),
        service.http.post(reading["route"], json=reading["body"]),
        service.http.post("/wins", json={"results": rows}),
    ):
        assert [place["weight"] for place in answer.json()["ranking"]] == approx([0.75, 0.25])
    assert "/wins/file" in service.http.post("/indices/file", content=text).json()["detail"]
