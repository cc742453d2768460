"""What `report_file` and `make_template` take from Python, and what a report says of it."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pairwise_core import Judgments, PairwiseError, make_template, read_file, report_file

MATRIX = pd.DataFrame([[1 / 3, 1], [1, 3]], index=["milk", "tea"], columns=["tea", "milk"])
SURVEY = pd.DataFrame({"tea vs milk": [9, 1]}, index=["Ann", "Bo"])


@pytest.mark.parametrize(
    "given",
    [
        MATRIX,
        SURVEY,
        [("tea", "milk", 3)],
        {("tea", "milk"): 3},
        Judgments.from_matrix([[1, 3], [None, 1]], ["tea", "milk"]),
        read_file(b",tea,milk\ntea,1,3\nmilk,,1"),
    ],
)
def test_a_report_takes_judgments_in_any_form(given):
    assert report_file(given).weights == approx({"tea": 0.75, "milk": 0.25})


def test_a_report_takes_an_array():
    assert report_file(np.array([[1, 3], [np.nan, 1]])).weights["a1"] == approx(0.75)


def test_what_holds_no_judgments_is_named():
    with pytest.raises(PairwiseError, match="not int"):
        report_file(3)


def test_the_methods_name_the_ways_that_a_tree_uses():
    answers = {"best": "hi", "worst": "lo", "best_to_others": [1, 3], "others_to_worst": [3, 1]}
    grades = {"labels": ["hi", "lo"], "members": [{"name": "Ann", **answers}]}
    rated = {"name": "taste", "grades": grades, "ratings": {"tea": "hi", "milk": "lo"}}
    measured = {"name": "taste", "weights": [3, 1]}
    for leaf, used in ((rated, True), (measured, False)):
        body = {"alternatives": ["tea", "milk"], "root": {"name": "goal", "children": [leaf]}}
        text = report_file(body).render("csv").decode()
        assert ("Rezaei" in text, "the best grade's" in text) == (used, used)


def test_a_template_takes_numbered_members_and_names_a_repeated_one():
    body = read_file(make_template(["tea", "milk"], members=range(1, 3))).body
    assert [member["name"] for member in body["members"]] == ["1", "2"]
    with pytest.raises(PairwiseError, match="repeated: 'Bo'"):
        make_template(["tea", "milk"], members=["Ann", "Bo", "Bo"])
