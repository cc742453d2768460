"""Frames and series are read by their names, wherever they are taken."""

import io
import itertools

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pairwise_core import (
    Judgments,
    PairwiseError,
    advise,
    analyze,
    analyze_group,
    analyze_hierarchy,
    analyze_request,
    complete,
    plan_questions,
    simulate,
)
from tests import literal
from tests.matrices import matrices

NAMES = ["ink", "pen", "pad"]
ROWS = [[1, 2, 4], [0.5, 1, 2], [0.25, 0.5, 1]]
WEIGHTS = {"ink": 4 / 7, "pen": 2 / 7, "pad": 1 / 7}
TRIPLES = [("ink", "pen", 2), ("ink", "pad", 4), ("pen", "pad", 2)]
SQUARE = pd.DataFrame(ROWS, NAMES, NAMES)
SHUFFLED = SQUARE.loc[["pad", "ink", "pen"], ["pen", "pad", "ink"]]
LONG = pd.DataFrame(TRIPLES, columns=["a", "b", "value"])
WIDE = {"ink vs pen": [2], "pad vs ink": [0.25], "pen vs pad": [None]}

FORMS = {
    "square": SQUARE,
    "shuffled": SHUFFLED,
    "rows spelt carelessly": SHUFFLED.rename(index=lambda name: f" {name.upper()}"),
    "no index": SQUARE.reset_index(drop=True),
    "an index left by a filter": SQUARE.set_axis([4, 7, 9]),
    "no header": SQUARE.set_axis(range(3), axis=1),
    "names in a column": pd.read_csv(io.StringIO(SHUFFLED.to_csv())),
    "pd.NA": SQUARE.where(SQUARE >= 1).convert_dtypes(),
    "text": SQUARE.replace(0.5, "1/2").astype(str),
    "pivot": LONG.pivot(index="a", columns="b", values="value"),
    "pivot of every column": LONG.pivot(index="a", columns="b"),
    "pivot without titles": LONG.pivot(index="a", columns="b", values="value").rename_axis(
        index=None, columns=None
    ),
    "rows as series": [SQUARE.loc[name].sort_values() for name in ("pad", "ink", "pen")],
    "long": LONG,
    "long, in another order": LONG[["value", "b", "a"]].assign(note="checked"),
    "long, with other titles": LONG.set_axis(["x", "y", "times"], axis=1),
    "long, indexed": LONG.set_index(["a", "b"]),
    "long, categorical": LONG.astype({"a": "category", "b": "category"}),
    "stacked": SHUFFLED.stack(),
    "records": LONG.to_records(index=False),
    "one row of a survey": pd.DataFrame(WIDE),
    "one row as a series": pd.DataFrame(WIDE).iloc[0],
    "polars": pl.DataFrame(SQUARE.to_dict("list")),
    "polars, names in a column": pl.read_csv(SHUFFLED.to_csv(index_label="item").encode()),
    "polars, long": pl.DataFrame(LONG.to_dict("list")),
    "polars, lazy": pl.DataFrame(LONG.to_dict("list")).lazy(),
}
every_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


def weights_of(result):
    return {place.label: place.weight for place in result.ranking}


def code_of(function, *arguments):
    with pytest.raises(PairwiseError) as caught:
        function(*arguments)
    return caught.value.code


@every_form
@pytest.mark.parametrize("labels", [None, ["pad", "pen", "ink"]])
def test_one_set_of_judgments(form, labels):
    result = analyze(form, labels)
    assert (result.weights, result.warnings) == (approx(WEIGHTS), [])
    assert labels in (None, result.labels)
    completion = complete(form, labels)
    assert dict(zip(completion.labels, completion.priorities, strict=True)) == approx(WEIGHTS)
    assert advise(form, labels).revisit == []


@every_form
def test_as_a_member_a_node_or_an_item(form):
    order = ["pad", "pen", "ink"]
    for members in ([{"name": "m", "matrix": form}], [form, SQUARE], {"m": form}):
        assert weights_of(analyze_group(members, order).aggregated_judgments) == approx(WEIGHTS)
    for node in ({"matrix": form}, {"comparisons": form}, {"members": [form]}):
        assert weights_of(analyze_hierarchy({"name": "goal", **node}, order)) == approx(WEIGHTS)
    batch = analyze_request("/indices/batch", {"items": [{"matrix": form}]})
    assert batch.results[0].result.weights == approx(WEIGHTS)


def test_in_a_simulation():
    result = simulate("rank_stability", matrix=SHUFFLED, noise=0.1, samples=100)
    assert {each.label: each.weight for each in result.alternatives} == approx(WEIGHTS)


@given(matrices(3, 6), st.randoms())
def test_no_order_of_rows_columns_or_labels_matters(matrix, random):
    names = random.choice([list("uvwxyz"), [5, 0, 3, 1, 2, 4]])[: len(matrix)]
    rows, columns, labels = (random.sample(names, len(names)) for _ in range(3))
    frame = pd.DataFrame(matrix, names, names).loc[rows, columns]
    expected = approx(dict(zip(map(str, names), literal.harker(matrix)[1], strict=True)))
    assert analyze(frame, labels).weights == expected
    assert weights_of(analyze_hierarchy({"name": "goal", "matrix": frame}, labels)) == expected


def test_a_pivot_that_looks_like_a_matrix_keeps_every_alternative():
    long = pd.DataFrame(
        {"a": ["ale", "ale", "beer"], "b": ["beer", "cola", "cola"], "v": [1, 3, 1]}
    )
    pivot = long.pivot(index="a", columns="b", values="v")
    for frame in (pivot, pivot.rename_axis(index=None, columns=None)):
        expected = {"ale": 0.459958, "beer": 0.318917, "cola": 0.221125}
        assert analyze(frame).weights == approx(expected, abs=1e-6)


def test_rows_of_other_names_are_not_dropped_silently():
    frame = SQUARE.rename(index={"pad": "notepad"})
    result = analyze(frame)
    assert (result.weights, result.warnings[0].code) == (approx(WEIGHTS), "labels_differ")
    assert "'notepad'" in result.warnings[0].message
    assert code_of(analyze_group, [frame]) == "label_mismatch"


def test_labels_rename_only_where_no_name_would_move():
    assert analyze(SQUARE, ["x", "y", "pad"]).labels == ["x", "y", "pad"]
    assert analyze(pd.DataFrame(ROWS), [1, 2, 3]).weights["1"] == approx(4 / 7)
    assert weights_of(
        analyze_hierarchy({"name": "g", "matrix": pd.DataFrame(ROWS)}, NAMES)
    ) == approx(WEIGHTS)
    assert code_of(analyze, SQUARE, ["pad", "pen", "x"]) == "label_mismatch"
    assert (
        code_of(analyze_hierarchy, {"name": "g", "matrix": SQUARE}, list("xyz")) == "unknown_label"
    )


YIELDS = pd.Series({"rye": 2, "oat": 3, "barley": 15})


@pytest.mark.parametrize(
    "weights",
    [
        YIELDS,
        YIELDS.convert_dtypes(),
        YIELDS.to_frame(),
        YIELDS.to_frame().T,
        YIELDS.reset_index(),
        pl.DataFrame({"tonnes": [2, 3, 15], "crop": ["rye", "oat", "barley"]}),
        pd.Series([15, 3, 2]),
        pl.Series([15, 3, 2]),
        np.array([15, 3, 2]),
    ],
)
def test_weights(weights):
    result = analyze_hierarchy({"name": "yield", "weights": weights}, ["barley", "oat", "rye"])
    assert weights_of(result) == approx({"barley": 0.75, "oat": 0.15, "rye": 0.1})


def test_weights_of_children_and_of_numbered_alternatives():
    children = [
        {"name": 2020, "weights": pd.Series({0: 1, 1: 3})},
        {"name": 2021, "weights": {np.int64(1): 1, 0: 1}},
    ]
    root = {"name": "goal", "weights": pd.Series({2021: 1, 2020: 4}), "children": iter(children)}
    assert weights_of(analyze_hierarchy(root, [1, 0])) == approx({"1": 0.7, "0": 0.3})
    twice = {"name": "goal", "weights": pd.Series([1, 2, 3], ["x", "y", "x"])}
    assert code_of(analyze_hierarchy, twice, ["x", "y"]) == "duplicate_label"


SURVEY = pd.DataFrame(
    {"who": ["P", "Q"], "a": ["hop", "run"], "b": ["run", "hop"], "value": [9, 1]}
)
ANSWERS = pd.DataFrame({"hop vs run": [9, 1]}, ["P", "Q"])
NINE = pd.DataFrame([[1, 1 / 9], [9, 1]], ["run", "hop"], ["run", "hop"])


@pytest.mark.parametrize(
    "members",
    [
        SURVEY,
        SURVEY.set_index("who"),
        SURVEY.groupby("who"),
        pl.DataFrame(SURVEY.to_dict("list")),
        ANSWERS,
        ANSWERS.reset_index().assign(age=[30, 41]),
        pl.DataFrame({"respondent": ["P", "Q"], "hop vs run": [9, 1]}),
        {"P": NINE, "Q": [[1, 1], [1, 1]]},
        {"P": Judgments.from_matrix(NINE), "Q": {("hop", "run"): 1}},
        {"P": {"matrix": NINE, "weight": 1}, "Q": [("run", "hop", 1)]},
        [{"name": "P", "matrix": NINE}, {"name": "Q", "matrix": np.ones((2, 2))}],
    ],
)
def test_groups(members):
    result = analyze_group(members, ["hop", "run"])
    assert [(each.name, each.counted) for each in result.members] == [("P", True), ("Q", True)]
    assert weights_of(result.aggregated_judgments) == approx({"hop": 0.75, "run": 0.25})


def test_a_column_weighs_the_members():
    result = analyze_group(ANSWERS.assign(weight=[3, 1]))
    assert result.aggregated_judgments.matrix[0][1] == approx(9**0.75)


@pytest.mark.parametrize(
    ("function", "frame", "code"),
    [
        (analyze, SURVEY, "survey_file"),
        (analyze, LONG.assign(pick=["left", "both", "neither"]), "ambiguous_table"),
        (analyze, LONG.assign(criterion=["cost", "cost", "feel"]), "ambiguous_table"),
        (analyze, LONG.assign(b=["pen", None, "pad"]), "invalid_label"),
        (
            analyze,
            SQUARE.set_axis(["x", "x", "y"]).set_axis(["x", "y", "x"], axis=1),
            "duplicate_label",
        ),
        (analyze, pd.DataFrame(), "too_few_alternatives"),
        (analyze_group, SQUARE, "invalid_request"),
        (
            analyze_group,
            ANSWERS.add_suffix(" wrt cost").join(ANSWERS.add_suffix(" wrt fun")),
            "ambiguous_table",
        ),
        (analyze_group, ANSWERS - 4, "signed_scale"),
    ],
)
def test_what_could_mislead_is_refused(function, frame, code):
    assert code_of(function, frame) == code


def test_iterators_and_missing_values():
    for judgments in (
        iter(TRIPLES),
        LONG.itertuples(index=False),
        zip(*LONG.T.values, strict=True),
    ):
        assert analyze(judgments).weights == approx(WEIGHTS)
    assert analyze((iter(row) for row in ROWS), iter(NAMES)).weights == approx(WEIGHTS)
    assert analyze([[1, 2, pd.NA], [pd.NA, 1, 2], [None, np.nan, 1]], NAMES).weights == approx(
        WEIGHTS
    )
    pooled = analyze_group(iter([np.array(ROWS)] * 2), pd.Index(NAMES)).aggregated_judgments
    assert pooled.weights == approx(WEIGHTS)


@pytest.mark.parametrize("labels", [*itertools.permutations([0, 1, 2]), (10, 20, 30)])
def test_integer_labels(labels):
    number = dict(zip(NAMES, labels, strict=True))
    triples = [(number[a], number[b], value) for a, b, value in TRIPLES]
    expected = approx({str(number[name]): weight for name, weight in WEIGHTS.items()})
    frame = pd.DataFrame(triples, columns=["a", "b", "value"])
    for judgments in (triples, frame, frame.astype(float), frame.to_dict("records")):
        assert analyze(judgments).weights == expected
    assert {pair.a for pair in plan_questions(labels, 3).pairs} < set(map(str, labels))


@pytest.mark.parametrize(
    "names",
    [
        pd.Index([0.5, 1.0, 2.0]),
        pd.Index([("a", 1), ("a", 2), ("b", 1)], tupleize_cols=False),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    ],
)
def test_the_names_of_a_square_frame_stay_as_they_print(names):
    frame = pd.DataFrame(ROWS, index=names, columns=names).iloc[[2, 0, 1]]
    expected = dict(zip(map(str, names), [4 / 7, 2 / 7, 1 / 7], strict=True))
    assert analyze(frame, indices=[]).weights == approx(expected)


def test_an_alternative_with_vs_in_its_name_makes_no_survey():
    frame = pd.DataFrame(ROWS, columns=["rent vs buy", "tax", "size"])
    assert analyze(frame, indices=[]).weights["rent vs buy"] == approx(4 / 7)


def test_weights_find_labels_that_are_floats():
    node = {"name": "dose", "weights": pd.Series({2.0: 1, 0.5: 3})}
    assert analyze_hierarchy(node, [0.5, 2.0]).weights == approx({"0.5": 0.75, "2.0": 0.25})


@pytest.mark.parametrize("library", [pd, pl])
def test_a_survey_split_by_person_keeps_their_weights(library):
    answers = {"a": ["ink"] * 2, "b": ["pen"] * 2, "value": [9.0, 1 / 9]}
    frame = library.DataFrame(answers | {"member": ["Ann", "Bo"], "weight": [1, 3]})
    parts = frame.groupby("member") if library is pd else frame.group_by("member")
    # 9 to the power 1/4 - 3/4 is 1/3.
    assert analyze_group(parts).weights == approx({"pen": 0.75, "ink": 0.25})


def test_members_by_name_may_give_plain_scores():
    scores = {"Ann": {"ink": 9, "pen": 1}, "Bo": {"pen": 5, "ink": 5}}
    assert analyze_group(scores).weights == approx({"ink": 0.75, "pen": 0.25})


def test_a_series_of_scores_is_not_taken_for_judgments():
    with pytest.raises(PairwiseError, match="Scores go in the weights"):
        analyze(pd.Series({"ink": 3, "pen": 1}))
