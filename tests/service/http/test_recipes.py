"""Recipes and /inspect over HTTP."""

import json

import pytest
from pytest import approx

from tests.spreadsheets import workbook

CODED = b"id,Q1,Q2,Q3\n1,4,12,9\n2,4,12,9"
PAIRS = {"B": ("tea", "milk"), "C": ("tea", "juice"), "D": ("milk", "juice")}
QUESTIONS = [{"column": column, "a": a, "b": b} for column, (a, b) in PAIRS.items()]
RECIPE = {
    "scale": {"4": 2, "12": 6, "9": 3},
    "tables": [{"layout": "wide", "range": "A2:D", "questions": QUESTIONS}],
}
WEIGHTS = approx([0.6, 0.3, 0.1])


@pytest.mark.parametrize(
    "send",
    [
        lambda text: {"content": CODED, "params": {"recipe": text}},
        lambda text: {"files": {"file": CODED}, "data": {"recipe": text}},
        lambda text: {"files": {"file": CODED, "recipe": b"\xef\xbb\xbf" + text.encode()}},
    ],
    ids=["query", "form field", "form file"],
)
def test_every_route_for_files_takes_a_recipe(http, send):
    request = send(json.dumps(RECIPE))
    group = http.post("/group/file", **request).json()
    assert group["aggregated_judgments"]["priorities"]["eigenvector"] == WEIGHTS
    reading = http.post("/read", **request).json()
    assert (reading["recipe"], reading["warnings"]) == (RECIPE, [])
    assert http.post("/inspect", **request).json()["problem"] is None
    assert http.post("/report", **request).status_code == 200
    assert http.post("/indices/file", **request).json()["code"] == "survey_file"
    assert http.post("/hierarchy/file", **request).json()["code"] == "wrong_kind"


def test_inspect_shows_a_refused_file(http):
    refusal = http.post("/read", content=CODED).json()
    found = http.post("/inspect?offset=1&limit=1", content=CODED).json()
    assert (found["problem"]["code"], found["problem"]["detail"]) == (
        "coded_questions",
        refusal["detail"],
    )
    (sheet,) = found["sheets"]
    assert (sheet["height"], sheet["width"], sheet["rows"]) == (3, 4, [["1", "4", "12", "9"]])
    assert [each["column"] for each in found["recipe"]["tables"][0]["questions"]] == [*PAIRS]


def test_inspect_shows_every_sheet_where_nothing_is_found(http):
    found = http.post("/inspect", content=workbook(One=[["", "hello"]], Two=[[], [1.5]])).json()
    assert {sheet["name"]: sheet["rows"] for sheet in found["sheets"]} == {
        "One": [["", "hello"]],
        "Two": [[""], ["1.5"]],
    }
    assert (found["problem"]["code"], found["recipe"]) == ("no_judgments", {})


@pytest.mark.parametrize(
    ("recipe", "code", "pointer"),
    [
        ("{", "invalid_json", "/recipe"),
        ('{"tabels": []}', "unknown_field", "/recipe/tabels"),
        ('{"tables": [{"layout": "matrix", "range": "x"}]}', "invalid_recipe", "/recipe/tables/0"),
    ],
)
def test_a_faulty_recipe_is_named(http, recipe, code, pointer):
    answer = http.post("/read", content=CODED, params={"recipe": recipe})
    assert (answer.status_code, answer.json()["code"]) == (422, code)
    assert answer.json()["errors"][0]["pointer"] == pointer
