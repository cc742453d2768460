"""Reports, read back by other libraries than those that wrote them."""

import io
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas
import pytest
from pytest import approx

from pairwise_core import LimitError, Limits, PairwiseError, analyze_request
from pairwise_core.base import printable
from pairwise_core.file_operations import report_file
from pairwise_core.reports import FORMATS, _formats, view_of
from tests.matrices import PUBLISHED, ROOT, as_rows, random_matrix
from tests.reported import CIRCULAR, CONSISTENT, HOSTILE, PLAIN, Page, bodies, rows_of

every_format = pytest.mark.parametrize("format", FORMATS)
every_kind = pytest.mark.parametrize("route", bodies(PLAIN))
SURVEY = ROOT / "examples" / "housing_survey.csv"


def text_of(report, format="csv"):
    return "\n".join(" | ".join(map(str, row)) for row in rows_of(report.render(format), format))


@every_kind
def test_labels_stay_text_on_a_page(route):
    page = Page(report_file(bodies(HOSTILE)[route]).render("html").decode())
    harmless = Page(report_file(bodies(PLAIN)[route]).render("html").decode())
    assert set(page.tags) == set(harmless.tags) and page.attributes == harmless.attributes
    assert set(map(printable, HOSTILE)) <= set(page.texts)
    assert "svg" in page.tags and not {"src", "href"} & page.attributes


@every_kind
def test_labels_stay_text_in_a_workbook(route):
    content = report_file(bodies(HOSTILE)[route]).render("xlsx")
    cells = [c for sheet in openpyxl.load_workbook(io.BytesIO(content)) for r in sheet for c in r]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)
    assert set(HOSTILE[:3]) <= {cell.value for cell in cells}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist()}
    formulas = [node.text for part in parts.values() for node in part.iterfind(".//{*}f")]
    assert formulas and all(re.fullmatch(r"[\w' ]+![$A-Z0-9:]+", each) for each in formulas)


@every_kind
def test_labels_stay_text_in_csv(route):
    content = report_file(bodies(HOSTILE)[route]).render("csv")
    texts = [cell for row in rows_of(content, "csv") for cell in row if isinstance(cell, str)]
    assert "'" + HOSTILE[0] in texts
    assert all(text.isprintable() and text[0] not in "=+-@" for text in texts)
    assert len(pandas.read_csv(io.BytesIO(content))) > 10  # It refuses ragged rows.


@every_kind
@pytest.mark.parametrize("width", [40, 80])
def test_the_terminal_gets_plain_lines_that_fit(route, width, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    view_of(report_file(bodies(HOSTILE)[route])).print()
    lines = capsys.readouterr().out.splitlines()
    assert all(line.isprintable() and len(line) <= width for line in lines)
    assert any("[red]" in line for line in lines)


@pytest.mark.parametrize("width", [40, 50, 56])
def test_a_narrow_terminal_keeps_weights_and_intervals_whole(width, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    view_of(report_file([("A", "B", 3), ("A", "C", 5), ("B", "C", 2)])).print()
    assert "0.64833 0.418 0.826" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("format", ["xlsx", "csv"])
def test_the_numbers_are_those_of_numpy(format):
    matrix = random_matrix(5, noise=0.9)
    values, vectors = np.linalg.eig(matrix)
    largest, vector = values.real.max(), abs(vectors[:, values.real.argmax()])
    rows = rows_of(report_file({"matrix": as_rows(matrix)}).render(format), format)
    first = rows.index(["Rank", "Name", "Weight", "95% from", "to"]) + 1
    ranked = {name: weight for _, name, weight, *_ in rows[first : first + 5]}
    assert ranked == approx({f"a{at + 1}": x for at, x in enumerate(vector / vector.sum())})
    index = (largest - 5) / 4
    steps = rows[rows.index(["λmax", "CI", "RI", "consistency ratio"]) + 1]
    assert steps == approx([largest, index, 1.109, index / 1.109])
    assert ["a2", *map(approx, matrix[1])] in rows


def test_under_a_pattern_the_steps_are_those_of_the_part_that_is_judged():
    triangle = [[1, 2, 0.5], [0.5, 1, 3], [2, 1 / 3, 1]]
    matrix = [[*row, None] for row in triangle] + [[4, None, None, 1]]
    steps = report_file({"matrix": matrix}).to_frame("consistency").iloc[0]
    largest = np.linalg.eigvals(triangle).real.max()
    assert steps.tolist() == approx([largest, (largest - 3) / 2, 0.524, (largest - 3) / 1.048])


@every_format
@pytest.mark.slow
def test_a_survey_leads_with_its_panel(format):
    report = report_file(SURVEY)
    _, (headline,), *_ = rows_of(report.render(format), format)
    assert headline.startswith("The panel's answers are sound") and "18 of 30 members" in headline
    text = text_of(report, format)
    assert text.count("Revisit '") == 18 and text.count("Answers of R") == 30


@every_format
def test_a_divided_group_leads_with_its_consensus(format):
    opposed = [
        {"name": name, "matrix": [[1, x], [None, 1]]} for name, x in (("A", 9), ("B", "1/9"))
    ]
    _, (headline,), *_ = rows_of(report_file({"members": opposed}).render(format), format)
    assert "consensus" in headline.lower()


@every_format
def test_a_hierarchy_has_all_its_parts(format):
    report = report_file(bodies(PLAIN)["/hierarchy"])
    _, (headline,), *_ = rows_of(report.render(format), format)
    assert "inconsistent at 'bus' and 'train'" in headline and "1 of 4 members" in headline
    text = text_of(report, format)
    for part in ("The tree", "At bike > train", "Final weights by member", "Sensitivity"):
        assert part in text
    assert "Revisit 'bus' against 'taxi'" in text and "not a ratio" in text
    assert "method auto, random_index pattern and pooling completed" in text


def test_a_published_decision_and_its_charts():
    case = PUBLISHED["wikipedia_leader"]
    report = report_file({key: case[key] for key in ("alternatives", "root")})
    page = Page(report.render("html").decode())
    rank, name, weight = page.texts[page.texts.index("Weight") + 1 :][:3]
    assert (rank, name, float(weight)) == ("1", "Dick", approx(0.493, abs=1e-3))
    assert page.tags.count("polyline") == 4 * 3
    book = openpyxl.load_workbook(io.BytesIO(report.render("xlsx")))
    assert [len(book[name]._charts) for name in ("Summary", "Sensitivity")] == [1, 4]


@pytest.mark.parametrize(
    "options", [{"mode": "product"}, {"aggregate": "scores"}, {"indices": ["lls"], "mode": "ideal"}]
)
@pytest.mark.slow
@pytest.mark.parametrize("criteria_only", [False, True])
def test_every_manner_of_hierarchy(options, criteria_only):
    body = bodies(PLAIN)["/hierarchy"]
    if criteria_only:
        members = body["root"]["children"][1]["members"]
        leaves = [{"name": name, "children": [{"name": "only"}]} for name in PLAIN]
        body = {"root": {"name": "goal", "members": members, "children": leaves}}
    report = report_file(body, **options)
    for format in FORMATS:
        assert report.result.ranking[-1].label in text_of(report, format)


def test_options_come_from_the_call_then_the_file_then_the_report():
    body = bodies(PLAIN)["/group"]
    safe = {"method": "auto", "random_index": "pattern", "pooling": "completed"}
    assert report_file(body).weights == analyze_request("/group", body | safe).weights
    assert report_file(body).weights != analyze_request("/group", body).weights
    told = report_file(body | {"method": "geometric", "pooling": "answered"}, method="column_mean")
    assert (told.request.method, told.request.pooling) == ("column_mean", "answered")
    assert "allows for missing pairs by random_index pattern." in text_of(told)


def test_an_option_that_does_not_apply_is_named():
    report = report_file({"matrix": CONSISTENT}, mode="ideal")
    assert [warning.code for warning in report.result.warnings] == ["option_ignored"]
    with pytest.raises(PairwiseError, match="threshold"):
        report_file({"matrix": CONSISTENT}, threshold=-1)


def test_what_was_read_and_assumed():
    text = text_of(report_file(b"note,,\n,x,y\nx,1,0.33\ny,3,1\n"))
    read, assumed = text.split("What was read")[1].split("What was assumed")
    assert "A2:C4" in read and "A1" in assumed


def test_advice_stops_at_the_limit_of_work_and_says_so():
    leaves = [{"name": name, "matrix": CIRCULAR} for name in map(str, range(12))]
    body = {"alternatives": PLAIN, "root": {"name": "g", "weights": [1] * 12, "children": leaves}}

    def counts(work):
        limits = Limits(max_request_work=work)
        text = text_of(report_file(body, random_index="simulated", limits=limits))
        return [text.count(part) for part in ("would bring", "Revisit '", "There was no time")]

    assert counts(3e10) == [12, 12, 0]
    repairs, revisits, _ = counts(3e7)
    assert 0 < repairs < revisits == 12
    _, revisits, unanswered = counts(5e6)
    assert 0 < revisits == 12 - unanswered < 12


def test_a_report_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(_formats, "_MOST_CELLS", 50)
    with pytest.raises(LimitError, match="Ask for JSON"):
        report_file(SURVEY).render("xlsx")
