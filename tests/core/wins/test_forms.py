"""The forms in which wins are given, and what is refused."""

import json
import math
from collections import namedtuple

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from scipy.sparse import csr_array

from pairwise_core import (
    LimitError,
    Limits,
    PairwiseError,
    analyze,
    analyze_file,
    analyze_request,
    analyze_wins,
    report_file,
)
from pairwise_core.base import check_bulk
from pairwise_core.wins import WinsInput
from tests.contests import named_pairs

# A chain, so that each pair keeps its own odds: 3 to 1, and 2 to 1.
PAIRS = [("tea", "milk")] * 3 + [
    ("milk", "tea"),
    ("milk", "soda"),
    ("milk", "soda"),
    ("soda", "milk"),
]
WEIGHTS = approx({"tea": 6 / 9, "milk": 2 / 9, "soda": 1 / 9})
LABELS, TABLE = ["tea", "milk", "soda"], [[0, 3, 0], [1, 0, 2], [0, 1, 0]]
RESULTS = [
    {"a": "tea", "b": "milk", "a_wins": 2},
    {"a": "soda", "b": "milk", "a_wins": 0.5, "b_wins": 1.5, "ties": 1},
    {"a": "milk", "b": "tea", "ties": 2, "a_wins": None},
]
FRAME = pd.DataFrame(PAIRS, columns=["winner", "loser"])
SIDED = [(*sorted(pair), pair[0]) for pair in PAIRS]
FORMS = {
    "pairs": PAIRS,
    "lists": list(map(list, PAIRS)),
    "an array of pairs": np.array(PAIRS),
    "mappings": RESULTS,
    "records": [("tea", "milk", 3, 1), ("soda", "milk", 1, 2)],
    "NumPy's numbers": [("tea", "milk", np.float32(3), np.int8(1)), ("soda", "milk", 1, 2)],
    "named tuples, loser first": list(FRAME[["loser", "winner"]].itertuples(index=False)),
    "named tuples of scores": [
        namedtuple("Match", "a b a_score b_score")(*pair, 1 + at**2, 0)
        for at, pair in enumerate(PAIRS)
    ],
    "winner, loser": FRAME.assign(day=range(7))[["day", "loser", "winner"]],
    "categories": FRAME.astype("category"),
    "polars": pl.DataFrame(PAIRS, ["winner", "loser"], orient="row"),
    "a, b, winner": pd.DataFrame(SIDED, columns=["a", "b", "winner"]),
    "counts": pd.DataFrame(RESULTS),
    "a square frame": pd.DataFrame(TABLE, LABELS, LABELS)[LABELS[::-1]],
    "a square with a column of names": pd.DataFrame(TABLE, LABELS, LABELS).reset_index(),
    "a cross table": pd.crosstab(FRAME.winner, FRAME.loser),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_weights(name):
    assert analyze_wins(FORMS[name]).weights == WEIGHTS
    assert analyze_request("/wins", {"results": FORMS["winner, loser"]}).weights == WEIGHTS


@pytest.mark.parametrize("form", [list, np.array, csr_array])
def test_a_square_takes_labels(form):
    assert analyze_wins(form(TABLE), LABELS).weights == WEIGHTS
    assert analyze_wins(matrix=form(TABLE), labels=LABELS).weights == WEIGHTS


def test_a_matrix_may_be_tuples_or_masked():
    assert analyze_wins(matrix=tuple(map(tuple, TABLE)), labels=LABELS).weights == WEIGHTS
    masked = np.ma.masked_equal([[0, 3, 99], [1, 0, 2], [99, 1, 0]], 99)
    assert analyze_wins(matrix=masked, labels=LABELS).weights == WEIGHTS


def test_a_square_and_a_matrix_are_one_too_many():
    with pytest.raises(PairwiseError, match="either results or matrix"):
        analyze_wins(TABLE, matrix=TABLE)


def test_an_iterator_and_numbered_items():
    assert analyze_wins(iter(PAIRS)).weights == WEIGHTS
    assert analyze_wins([(0, 1), (0, 1), (np.int64(1), "0")]).weights == approx(
        {"0": 2 / 3, "1": 1 / 3}
    )
    assert analyze_wins([(0, 1), (2, 0)]).ranking[0].label == "2"


@pytest.mark.parametrize("frame", [FRAME, FRAME[:-1]])
def test_the_totals_of_a_cross_table_are_doubted(frame):
    warning = analyze_wins(pd.crosstab(frame.winner, frame.loser, margins=True)).warnings[0]
    assert warning.level == "doubt" and "'All' is the totals" in warning.message


def test_a_cross_table_may_lack_the_column_of_one_that_never_lost():
    frame = pd.DataFrame([*PAIRS, ("juice", "tea")], columns=["winner", "loser"])
    assert analyze_wins(pd.crosstab(frame.winner, frame.loser)).weights == approx(
        analyze_wins(frame).weights
    )


@pytest.mark.parametrize("library", ["pandas", "indexed", "polars"])
def test_a_long_frame_is_read_by_its_columns(library):
    rows = [*named_pairs(20, 3000, 0), ("item 3", None), ("late", "item 1"), ("item 2", "late")]
    frame = pd.DataFrame(rows, columns=["winner", "loser"]).assign(note="x")
    if library == "polars":
        frame = pl.DataFrame(rows, ["winner", "loser"], orient="row")
    frame = frame.set_index("winner") if library == "indexed" else frame
    expected = analyze_wins([row for row in rows if row[1]]).weights
    for result in (analyze_wins(frame), analyze_file(frame), report_file(frame).result):
        assert result.weights == approx(expected)
        assert result.warnings[0].message.endswith("skipped: 3002.")


def test_a_frame_of_wins_is_not_taken_for_ratios():
    with pytest.raises(PairwiseError, match="analyze_wins"):
        analyze(FORMS["counts"])


def one(**fields):
    return {"results": [{"a": "x", "b": "y", "a_wins": 1}, {"a": "x", "b": "y"} | fields]}


@pytest.mark.parametrize(
    ("body", "code", "pointer"),
    [
        ({}, "no_judgments", ""),
        ({"results": []}, "no_judgments", ""),
        ({"results": [{"a": "x", "b": "x", "a_wins": 2}]}, "no_judgments", ""),
        ({"results": [{"a": "x", "b": "y"}]}, "no_judgments", ""),
        (one() | {"matrix": TABLE}, "invalid_request", ""),
        ({"results": {"a": "x"}}, "invalid_result", "/results"),
        ({"results": [*one()["results"], 7]}, "invalid_result", "/results/2"),
        ({"results": [*one()["results"], "ab"]}, "invalid_result", "/results/2"),
        ({"results": [("x", "y"), "xy"]}, "invalid_result", "/results/1"),
        ({"results": [("xx", "yy"), ("xx",), ("xx", "yy", "zz")]}, "invalid_result", "/results/1"),
        (one(wins=2), "invalid_result", "/results/1"),
        *(
            (one(b=x), "invalid_label", "/results/1/b")
            for x in (" ", None, [], "y" * 201, math.nan)
        ),
        *(
            (one(ties=x), "invalid_count", "/results/1/ties")
            for x in (-1, 0.75, "3", True, [1], 1e13, 10**400, math.inf)
        ),
        (one(b="z") | {"labels": ["x", "y"]}, "unknown_label", "/results/1/b"),
        (one() | {"labels": ["x", "y", "x"]}, "duplicate_label", "/labels/2"),
        ({"matrix": [[0, 1], [1]]}, "not_square", "/matrix"),
        ({"matrix": 3}, "not_square", "/matrix"),
        ({"matrix": []}, "no_judgments", ""),
        ({"matrix": TABLE, "labels": ["x", "y"]}, "label_mismatch", "/labels"),
        ({"matrix": [[None, 0.7], [0.3, None]]}, "invalid_count", "/matrix/0/1"),
    ],
)
def test_bad_input_is_named(body, code, pointer):
    with pytest.raises(PairwiseError) as raised:
        analyze_request("/wins", body)
    assert (raised.value.code, raised.value.errors[0].pointer) == (code, pointer)


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ([[0, 1], [2, 0]], "ambiguous_table"),
        (np.ones((4, 4)) + np.tri(4), "ambiguous_table"),
        ([[0, 1, 2, 3], 7, 8, 9], "invalid_result"),
        ("results.csv", "invalid_request"),
        (pd.DataFrame({"x": [1, 2, 3], "y": [4, 5, 6]}), "no_judgments"),
    ],
)
def test_what_is_no_form_of_wins(given, code):
    with pytest.raises(PairwiseError) as raised:
        analyze_wins(given)
    assert raised.value.code == code


@pytest.mark.parametrize("name", ["pairs", "mappings", "winner, loser", "a square frame"])
@pytest.mark.parametrize("limit", ["contestants", "results"])
def test_limits(name, limit):
    with pytest.raises(LimitError) as raised:
        analyze_wins(FORMS[name], limits=Limits(**{f"max_{limit}": 2}))
    assert raised.value.code == f"too_many_{limit}"


def test_a_large_body_passes_the_guard_unless_it_is_senseless():
    rows = [{"b": f"y{at}", "a": f"x{at}", "ties": 1} for at in range(60_000)]
    check_bulk(json.dumps({"results": rows}).encode(), [WinsInput], Limits())
    with pytest.raises(PairwiseError) as raised:
        check_bulk(json.dumps({"results": [{"x": []}] * 200_000}).encode(), [WinsInput], Limits())
    assert raised.value.code == "invalid_result"
