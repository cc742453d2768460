"""The commands that need no server."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from pairwise_core import analyze_request, read_file
from pairwise_core.base import Choice, Notice
from pairwise_service.cli import requesting
from tests.matrices import ROOT, as_rows, random_matrix
from tests.processes import environment
from tests.reported import CIRCULAR, HOSTILE, PLAIN, bodies, rows_of

EXAMPLES = ROOT / "examples"
UNAIDED = [path for path in sorted(EXAMPLES.iterdir()) if not path.name.startswith("coded_")]
FLAT, SUPPLIERS = EXAMPLES / "flat.csv", EXAMPLES / "suppliers.xlsx"
SAFE = {"method": "auto", "random_index": "pattern", "pooling": "completed"}
TWO_MATRICES = "Ann,,\n,x,y\nx,1,2\ny,,1\n\nBo,,\n,x,y\nx,1,8\ny,,1\n"


def test_a_student_can_check_the_steps(pairwise):
    """By numpy.linalg.eig, λmax is 3.0385. Saaty's RI is 0.58."""
    matrix = ",x,y,z\nx,1,3,5\ny,,1,3\nz,,,1"
    text = pairwise("indices", "-", "--random-index", "saaty1980", input=matrix).stdout
    assert "λmax    CI      RI      consistency ratio\n  3.0385  0.0193  0.5800  0.0332" in text


def test_wins_reads_a_square_as_counts(pairwise, tmp_path):
    square, output = ",x,y\nx,,3\ny,1,", tmp_path / "wins.json"
    text = pairwise("wins", "-", "--no-diagnostics", "-o", output, input=square).stdout
    assert "2 items, 4 contests" in text and "0.75000" in text
    assert json.loads(output.read_text())["lead"] is None
    listed = json.dumps({"matrix": [[0, 3], [1, 0]]})
    assert "0.75000" in pairwise("wins", "-", input=listed).stdout


def test_no_ratio_is_written_over_a_decimal(pairwise):
    text = pairwise("indices", "-", input=",x,y,z\nx,1,0.6135,9\ny,,1,0.6135\nz,,,1").stdout
    assert "1.63 the other way round" in text and "1/1." not in text


def test_report_allows_for_gaps_and_says_so_but_indices_does_not(pairwise):
    report = pairwise("report", FLAT).stdout
    assert "Weights (geometric)" in report and "by method auto" in " ".join(report.split())
    assert "Weights (eigenvector)" in pairwise("indices", FLAT).stdout
    assert "Weights (eigenvector)" in pairwise("report", FLAT, "--method", "eigenvector").stdout


@pytest.mark.parametrize("route", ["/group", "/hierarchy", "/best-worst"])
def test_json_is_the_routes_answer(pairwise, route):
    body = bodies(PLAIN)[route]
    outcome = pairwise("report", "-", "--json", input=json.dumps(body))
    options = {} if route == "/best-worst" else SAFE
    expected = analyze_request(route, body | options | {"uncertainty": True})
    assert json.loads(outcome.stdout) == expected.to_dict()
    assert ("pooling completed" in outcome.stderr) == bool(options)


@pytest.mark.parametrize("format", ["xlsx", "csv", "html"])
@pytest.mark.slow
def test_a_report_is_written_by_its_ending(pairwise, format):
    assert "Alder" in pairwise("report", SUPPLIERS, "-o", f"out.{format.upper()}").stdout
    rows = rows_of(Path(f"out.{format.upper()}").read_bytes(), format)
    assert ["The tree"] in rows
    assert rows_of(pairwise("report", SUPPLIERS, "--format", format).stdout_bytes, format) == rows


@pytest.mark.parametrize(
    ("output", "said"),
    [("in.csv", "is the input"), ("out.pdf", ".xlsx, .csv"), ("no/out.csv", "no folder")],
)
def test_a_bad_output_loses_nothing(pairwise, output, said):
    Path("in.csv").write_bytes(FLAT.read_bytes())
    assert said in pairwise("report", "in.csv", "-o", output, status=1).stderr
    assert [path.read_bytes() for path in Path().iterdir()] == [FLAT.read_bytes()]


@pytest.mark.parametrize("path", UNAIDED, ids=lambda path: path.name)
@pytest.mark.slow
def test_report_takes_back_what_read_prints(pairwise, path):
    def weights(*arguments, **options):
        text = pairwise("report", *arguments, "--format", "csv", **options).stdout_bytes
        rows = rows_of(text, "csv")
        return rows[[row[:3] for row in rows].index(["Rank", "Name", "Weight"]) :][:4]

    printed = pairwise("read", path).stdout
    assert json.loads(printed) == read_file(path).body
    assert weights("-", input=printed) == weights(path)


def test_read_prints_a_row_a_line_and_steers_no_terminal(pairwise):
    body = {"labels": ["Coût", "x"], "matrix": [[1, "1/3"], [None, 1]]}
    printed = pairwise("read", "-", input=json.dumps(body)).stdout
    assert '["Coût", "x"]' in printed and '\n    [   1, "1/3"],\n    [null,     1]\n' in printed
    hostile = bodies(HOSTILE)["/hierarchy"]
    printed = pairwise("read", "-", input=json.dumps(hostile)).stdout
    assert json.loads(printed) == hostile and all(map(str.isprintable, printed.splitlines()))


def test_the_flags_that_an_error_offers_work(pairwise):
    lines = pairwise("report", "-", input=TWO_MATRICES, status=1).stderr.splitlines()
    offers = [shlex.split(line.rpartition(": add ")[2]) for line in lines if ": add --" in line]
    assert ["--kind", "group"] in offers and len(offers) > 1
    for flags in offers:
        assert "Weights" in pairwise("report", "-", *flags, input=TWO_MATRICES).stdout


def test_from_a_template_to_a_decision(pairwise):
    flags = ["--alternatives", '"Smith, J",Lee', "--criteria", "Cost > Pay,Skill", "--goal", "Hire"]
    pairwise("template", *flags)
    book = openpyxl.load_workbook("template.xlsx")
    sheet = book["Questions"]
    assert [cell.value for cell in sheet["A"][5:]] == ["Hire", "Hire > Cost > Pay", "Hire > Skill"]
    sheet["D6"], sheet["D7"], sheet["D8"] = "Equal", "A 9", "1/4"
    book.save("template.xlsx")
    assert "may hold answers" in pairwise("template", *flags, status=1).stderr
    best, _ = json.loads(pairwise("report", "template.xlsx", "--json").stdout)["ranking"]
    assert (best["label"], best["weight"]) == ("Smith, J", approx((0.9 + 0.2) / 2))


def test_a_template_from_json_with_a_flag_over_it(pairwise):
    request = json.dumps({"alternatives": PLAIN, "members": ["A"], "questions": 6})
    pairwise("template", "-", "--questions", 3, "-o", "t.xlsx", input=request)
    assert len(read_file("t.xlsx").body["members"][0]["comparisons"]) == 3


@pytest.mark.parametrize(
    ("command", "options", "shown"),
    [
        ("advice", {"limit": 2, "method": "auto"}, "Revisit 'Price' against 'Noise'"),
        ("completion", {"method": "eigenvalue"}, "Completed matrix"),
        ("questionnaire", {"questions": 6}, "in asking order"),
    ],
)
def test_other_operations_take_any_file(pairwise, command, options, shown):
    flags = [part for name, value in options.items() for part in (f"--{name}", value)]
    body = read_file(FLAT).body
    body = {"labels": body["labels"]} if command == "questionnaire" else body
    expected = analyze_request(f"/{command}", body | options).to_dict()
    assert json.loads(pairwise(command, FLAT, "--json", *flags).stdout) == expected
    assert (
        json.loads(pairwise(command, "-", "--json", input=json.dumps(body | options)).stdout)
        == expected
    )
    assert shown in pairwise(command, FLAT, *flags).stdout


def test_a_survey_is_not_taken_for_an_empty_interview(pairwise):
    assert "has members" in pairwise("advice", EXAMPLES / "survey.csv", status=1).stderr
    assert "Compare" in pairwise("advice", "--labels", "x,y,z").stdout


def test_a_batch_and_the_list_of_indices(pairwise):
    items = json.dumps({"items": [{"matrix": CIRCULAR}, {"matrix": 7}]})
    assert "2 matrices, 1 inconsistent, 1 unusable" in pairwise("batch", "-", input=items).stdout
    assert len(pairwise("list-indices").stdout.splitlines()) == 21


_LOADED = """
import json, sys
from pairwise_service.cli import app
app(["report", *sys.argv[1:]], standalone_mode=False)
print(json.dumps(sorted({name.partition(".")[0] for name in sys.modules})), file=sys.stderr)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        [FLAT],
        [FLAT, "--json"],
        [EXAMPLES / "housing_survey.csv", "-o", "out.html"],
        [EXAMPLES / "housing_survey.csv", "--json"],
        [SUPPLIERS, "-o", "out.xlsx"],
        ["best-worst.json", "-o", "out.csv"],
        ["twelve.json"],
    ],
    ids=lambda arguments: " ".join(Path(each).name for each in arguments),
)
def test_a_small_report_loads_nothing_heavy(tmp_path, arguments):
    (tmp_path / "best-worst.json").write_text(json.dumps(bodies(PLAIN)["/best-worst"]))
    (tmp_path / "twelve.json").write_text(json.dumps(as_rows(random_matrix(12, 5, noise=0.9))))
    command = [sys.executable, "-c", _LOADED, *arguments]
    outcome = subprocess.run(
        command, capture_output=True, check=True, cwd=tmp_path, env=environment()
    )
    loaded = set(json.loads(outcome.stderr.splitlines()[-1]))
    assert "numpy" in loaded
    assert not loaded & {"numba", "scipy", "networkx", "matplotlib", "pandas", "fastapi", "redis"}


def test_other_commands_show_and_save_the_doubts_of_the_file(pairwise, monkeypatch):
    warnings = [
        Notice("skipped", "A title was skipped."),
        Notice("sides", "Sides may be swapped.", "doubt", [Choice("Swap", {"recipe": "1" * 201})]),
    ]
    body = {"labels": PLAIN, "matrix": CIRCULAR}
    monkeypatch.setattr(requesting, "request_in", lambda *_: (dict(body), warnings))
    for command in (["completion"], ["simulate", "exact_indices"]):
        outcome = pairwise(*command, FLAT, "-o", "out.html")
        doubt = "Sides may be swapped.\n    Swap: add --choose 1\n"
        assert outcome.stdout.index(doubt) < outcome.stdout.index("Weights")
        assert outcome.stdout.index("Weights") < outcome.stdout.index("A title was skipped.")
        assert outcome.stderr == "Wrote out.html.\n"
        assert ["Sides may be swapped."] in rows_of(Path("out.html").read_bytes(), "html")
    aside = "Note: A title was skipped.\nDoubt: Sides may be swapped.\nSwap: add --choose 1\n"
    assert pairwise("completion", FLAT, "--json").stderr == aside
    body["matrix"] = [[1]]
    assert pairwise("completion", FLAT, status=1).stderr.startswith(f"{aside}Error: ")
