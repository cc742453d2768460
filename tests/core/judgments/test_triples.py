"""Reading answers that are triples, repeated, rounded, or really wins."""

from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

from pairwise_core import (
    Judgments,
    PairwiseError,
    advise,
    analyze,
    analyze_file,
    analyze_group,
    analyze_many,
    analyze_request,
    complete,
    simulate,
)
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.judgments import parse_comparisons, parse_matrix, triples_of

BOTH_ORDERS = [
    ("ash", "birch", 4),
    ("birch", "ash", 0.5),
    ("birch", "cedar", 3),
    ("ash", "cedar", 5),
]
# The rows' geometric means, with √(4 · 2) for ash against birch.
AVERAGED = approx({"ash": 0.62917, "birch": 0.26533, "cedar": 0.1055}, abs=1e-5)


def refusal(function, *arguments, **options):
    with pytest.raises(PairwiseError) as caught:
        function(*arguments, **options)
    return caught.value


def codes(result):
    return [each.code for each in result.warnings]


@pytest.mark.parametrize(
    "cell",
    [
        "(0.5, 1, 1.5)",
        " [1/2,1,3/2] ",
        "0.5;1;1.5",
        "(0,5; 1; 1,5)",
        "(0,5, 1, 1,5)",
        "½, 1, 3:2",
        (0.5, 1, 1.5),
        (Fraction(1, 2), np.int64(1), "1,5"),
        np.array([0.5, 1, 1.5]),
    ],
    ids=str,
)
def test_a_triple_and_its_mirror(cell):
    for judgments in (
        Judgments.from_matrix([[1, cell], [None, 1]]),
        Judgments.from_matrix([["(1, 1, 1)", cell], ["2/3;1;2", (1, 1, 1)]]),
        Judgments.from_comparisons([("x", "y", cell), ("x", "y", cell)]),
    ):
        triples = triples_of(judgments)
        assert triples[0][1] + triples[1][0] == approx([0.5, 1, 1.5, 2 / 3, 1, 2])


ROWS = [["(1, 1, 1)", "(2, 3, 4)", "4;5;6"], ["", "(1, 1, 1)", "2"], ["", "", "(1, 1, 1)"]]
TUPLES = [((1, 1, 1), (2, 3, 4), (4, 5, 6)), (None, (1, 1, 1), 2), (None, None, (1, 1, 1))]
NAMES = ["x", "y", "z"]
ENTRIES = [
    {"a": "y", "b": "x", "low": "1/4", "value": "1/3", "high": 0.5},
    {"a": "x", "b": "z", "value": "(4, 5, 6)"},
    {"a": "y", "b": "z", "low": None, "value": 2, "high": float("nan")},
]


@pytest.mark.parametrize(
    "given",
    [
        ROWS,
        TUPLES,
        ENTRIES,
        {("x", "y"): (2, 3, 4), ("x", "z"): (4, 5, 6), ("y", "z"): 2},
        pd.DataFrame(TUPLES, NAMES, NAMES).iloc[::-1],
        pd.DataFrame(ROWS, columns=NAMES),
        pl.DataFrame(ROWS, NAMES, orient="row"),
        pl.DataFrame(
            [[x, *row] for x, row in zip(NAMES, ROWS, strict=True)], ["", *NAMES], orient="row"
        ),
        Judgments.from_matrix(ROWS, NAMES),
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_form_keeps_its_triples(given):
    # Each row's product of lows, of middles and of highs.
    means = np.cbrt([[8, 15, 24], [2 / 4, 2 / 3, 2 / 2], [1 / 12, 1 / 10, 1 / 8]])
    sums = (means / means.sum(axis=0)[::-1]).sum(axis=1)
    expected = approx(sums / sums.sum())
    assert analyze(given, NAMES, method="auto").weights_for(NAMES) == expected
    assert analyze_group([given], NAMES, method="auto").weights_for(NAMES) == expected
    assert analyze_many([given], NAMES, method="auto").weights[0] == expected


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("(4, 3, 2)", "out of order"),
        ((2, 5, 4), "out of order"),
        ("(1/2, 1/3, 1/4)", "out of order"),
        ("(0, 1, 2)", "not a triple of ratios"),
        ("(-1, 1, 2)", "not a triple of ratios"),
        ("(1, , 2)", "not a triple of ratios"),
        ("a;b;c", "not a triple of ratios"),
        ((1, 2, 1e13), "not a triple of ratios"),
        ((1, 2, np.nan), "not a triple of ratios"),
        ((True, 2, 3), "not a triple of ratios"),
        (((1, 2, 3), 2, 3), "not a triple of ratios"),
        ("(2, 3, 4", "not a triple of ratios"),
        ("(0,5,1,1,5)", "neither a ratio nor a triple"),
        ("(1, 2, 3, 4)", "neither a ratio nor a triple"),
        ("1,200,300", "neither a ratio nor a triple"),
        ("1,200,300.5", "neither a ratio nor a triple"),
        ("1,20,300", "neither a ratio nor a triple"),
        ("2;3", "neither a ratio nor a triple"),
        ((2, 3), "not a ratio"),
    ],
    ids=str,
)
def test_a_bad_triple_is_named(cell, cause):
    rows = [[1, cell], [None, 1]]
    error = refusal(parse_matrix, rows, None, DEFAULT_LIMITS, address=lambda i, j: f"R{i}C{j}")
    fault = error.errors[0]
    assert (error.code, fault.pointer, fault.cell) == ("invalid_value", "/matrix/0/1", "R0C1")
    assert cause in error.detail


@pytest.mark.parametrize(
    "fields", [{"low": 2}, {"high": 4}, {"low": 4, "high": 2}, {"low": 2, "value": None, "high": 4}]
)
def test_a_comparison_needs_all_three_in_order(fields):
    entries = [{"a": "x", "b": "y", "value": 3} | fields]
    error = refusal(parse_comparisons, entries, None, DEFAULT_LIMITS, address=lambda _: "D2")
    assert (error.code, error.errors[0].cell) == ("invalid_value", "D2")


@pytest.mark.parametrize("mirror", ["(1/5, 1/3, 1/2)", "(1/4, 1/3, 1)", "1/3", (2, 3, 4)])
def test_a_mirror_must_be_reciprocal_in_every_part(mirror):
    rows = [[1, "(2, 3, 4)"], [mirror, 1]]
    error = refusal(parse_matrix, rows, None, DEFAULT_LIMITS, address=lambda i, j: f"R{i}C{j}")
    assert (error.code, [x.cell for x in error.errors]) == ("not_reciprocal", ["R0C1", "R1C0"])
    assert "should be (1/4, 1/3, 1/2)" in error.detail


def test_blank_parts_are_blanks():
    cells = np.full((3, 3, 3), np.nan)
    cells[0, 1] = cells[1, 2] = 1, 2, 3
    assert analyze(cells).weights == approx({"a1": 4 / 7, "a2": 2 / 7, "a3": 1 / 7})
    plain = analyze([{"a": "x", "b": "y", "low": "", "value": 3, "high": "-"}], method="auto")
    assert (plain.method, plain.weights["x"]) == ("eigenvector", approx(0.75))


def test_the_diagonal_is_one_in_every_part_and_is_no_answer():
    assert refusal(analyze, [[(1, 1, 2), 3], [None, 1]]).code == "invalid_diagonal"
    assert analyze([[(1, 1, 1), 3], [None, 1]], method="auto").method == "eigenvector"


def test_a_comma_in_a_triple_might_group_thousands():
    assert "comma_as_decimal" in codes(analyze([("x", "y", "1,500; 2; 3")]))


@pytest.mark.parametrize(
    ("large", "small"), [(3, 0.3), (7, 0.1), ("7", "0,1"), (6, ".2"), (4, 0.3), (15, "0.07")]
)
def test_a_reciprocal_that_is_right_to_its_digits(large, small):
    for matrix, winner in ([[1, large], [small, 1]], "a1"), ([[1, small], [large, 1]], "a2"):
        result = analyze(matrix)
        assert result.weights[winner] == approx(int(large) / (int(large) + 1))
        assert codes(result) == ["rounded_reciprocal"]


@pytest.mark.parametrize(
    ("large", "small"), [(5, 0.4), (6, 0.1), (3, "0.30"), (6, "1/5"), (2, 1), (0.9, 0.9), (3, 0.31)]
)
def test_a_reciprocal_that_is_wrong_to_its_digits(large, small):
    assert refusal(analyze, [[1, large], [small, 1]]).code == "not_reciprocal"


def test_rounded_reciprocals_in_triples_stacks_and_files():
    rounded = Judgments.from_matrix([[1, "(6, 7, 8)"], ["(0.1, 0.1, 0.2)", 1]])
    assert triples_of(rounded)[0][1] == approx([6, 7, 8])
    assert analyze_many(np.array([[[1, 3], [0.3, 1]]] * 2)).weights[1] == approx([0.75, 0.25])
    result = analyze_file(b",Tea,Milk,Soda\nTea,1,3,6\nMilk,0.3,1,3\nSoda,0.2,0.3,1\n")
    # The eigenvector of 3, 6, 3.
    assert result.weights == approx({"Tea": 0.65481, "Milk": 0.24986, "Soda": 0.09534}, abs=1e-5)
    assert codes(result) == ["rounded_reciprocal"]


@pytest.mark.parametrize(
    "given",
    [BOTH_ORDERS, [[1, 4, 5], [0.5, 1, 3], [None, None, 1]]],
    ids=["comparisons", "matrix"],
)
def test_a_pair_that_was_asked_in_both_orders(given):
    labels = ["ash", "birch", "cedar"]
    assert 'set repeats to "average"' in refusal(analyze, given, labels).detail
    result = analyze(given, labels, method="geometric", repeats="average")
    assert (result.weights, result.comparisons.known) == (AVERAGED, 3)
    assert "'ash' against 'birch' run from 2 to 4, a factor of 2." in result.warnings[0].message
    many = analyze_many([given], labels, repeats="average")
    assert dict(zip(labels, many.weights[0], strict=True)) == AVERAGED
    assert complete(given, labels, repeats="average").weights == AVERAGED
    assert codes(advise(given, labels, repeats="average")) == ["repeats_averaged"]


def test_every_repeat_counts_once_in_the_mean():
    answers = [("x", "y", 4), ("x", "y", 4), ("y", "x", 2), ("x", "y", None)]
    answers += [("y", "z", (1, 2, 3)), ("z", "y", ("1/12", "1/8", "1/4")), ("x", "z", 5)]
    judgments = Judgments.from_comparisons(answers, repeats="average")
    triples = triples_of(judgments)
    assert triples[0][1] + triples[1][2] + triples[0][2] == approx([2, 2, 2, 2, 4, 6, 5, 5, 5])
    message = judgments.warnings[0].message
    assert "from 1/2 to 4, a factor of 8" in message
    assert "2 pairs whose answers differ, typically by a factor of 5.66. In 1 of them" in message


def test_a_slight_difference_is_not_called_a_factor_of_one():
    assert (
        "factor of 1.001." in analyze([[1, 3], [0.333, 1]], repeats="average").warnings[0].message
    )


def test_repeats_that_differ_only_at_an_end():
    answers = [("x", "y", (1, 3, 3)), ("x", "y", 3)]
    assert 'set repeats to "average"' in refusal(analyze, answers).detail
    low = triples_of(Judgments.from_comparisons(answers, repeats="average"))[0][1][0]
    assert low == approx(3**0.5)


@pytest.mark.parametrize("bad", ["x", -2, 1e13, 1e-13, (3, 2, 1)])
def test_no_bad_answer_is_averaged_away(bad):
    for at in range(3):
        answers = [("x", "y", 2), ("x", "y", 3)]
        answers.insert(at, ("x", "y", bad))
        error = refusal(analyze, answers, repeats="average")
        assert (error.code, error.errors[0].pointer) == (
            "invalid_value",
            f"/comparisons/{at}/value",
        )


def test_a_misspelt_option_is_refused():
    assert refusal(analyze, [[1, 2], [0.5, 1]], repeats="mean").errors[0].pointer == "/repeats"


def test_repeats_reach_members_nodes_and_jobs():
    members = [{"name": "Ann", "comparisons": BOTH_ORDERS}]
    assert refusal(analyze_group, members).code == "no_usable_member"
    group = analyze_group(members, repeats="average")
    assert (group.weights, codes(group)) == (AVERAGED, ["repeats_averaged"])
    leaves = [{"name": "own", "comparisons": BOTH_ORDERS}, {"name": "team", "members": members}]
    root = {"name": "goal", "weights": [1, 1], "children": leaves}
    body = {"alternatives": ["ash", "birch", "cedar"], "root": root, "repeats": "average"}
    assert analyze_request("/hierarchy", body).weights == AVERAGED
    assert simulate("rank_stability", **body, samples=100).weights == AVERAGED
    leaves[0]["repeats"] = "refuse"
    assert refusal(analyze_request, "/hierarchy", body).code == "not_reciprocal"


@pytest.mark.parametrize("score", ["0:7", "0/7", "7:0", "0,0 : 7", "0:0"])
def test_a_score_to_nil_points_to_wins(score):
    error = refusal(analyze, [("birch", "ash", score), ("birch", "cedar", "5:2")])
    assert (error.code, error.errors[0].pointer) == ("invalid_value", "/comparisons/0/value")
    assert "POST /wins" in error.detail


def test_a_table_of_ones_and_zeros_is_doubted():
    table = [[None, 1, 1], [0, None, 1], [0, 0, None]]
    note, doubt = analyze(table).warnings
    assert (note.code, doubt.code, doubt.level) == ("zero_as_missing", "looks_like_wins", "doubt")
    assert "POST /wins" in doubt.message
    assert "looks_like_wins" in codes(analyze_group([table] * 40, indices=[]))
    for ratios in ([[1, 1, 0], [1, 1, 1], [0, 1, 1]], [[1, 1, 2], [0, 1, 1], [0, 0, 1]]):
        assert "looks_like_wins" not in codes(analyze(ratios))
