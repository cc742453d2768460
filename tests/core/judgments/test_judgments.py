import pickle
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

from pairwise_core import DisconnectedError, Judgments, LimitError, Limits, PairwiseError, analyze

CHAIN = {"price": 2 / 3, "size": 2 / 9, "view": 1 / 9}


def refusal(*arguments, **options):
    with pytest.raises(PairwiseError) as caught:
        analyze(*arguments, **options)
    return caught.value


@pytest.mark.parametrize(
    "judgments",
    [
        [[1, 3, None], ["1/3", 1, 2], [None, 0.5, 1]],
        [["1", "3", ""], ["", "1", "2"], ["", "", "1"]],
        np.array([[1, 3, np.nan], [1 / 3, 1, 2], [np.nan, 0.5, 1]]),
        [("price", "size", 3), ("size", "view", np.int64(2))],
        {("price", "size"): 3, ("view", "size"): Fraction(1, 2)},
        [{"a": "price", "b": "size", "value": 3}, {"a": "size", "b": "view", "value": "2"}],
    ],
)
def test_every_form_means_the_same(judgments):
    assert analyze(judgments, list(CHAIN)).weights == approx(CHAIN)


@pytest.mark.parametrize(
    ("cell", "ratio"),
    [
        ("3", 3),
        (" 1 / 4 ", 0.25),
        ("1:4", 0.25),
        ("0,5", 0.5),
        ("½", 0.5),
        (1e12, 1e12),
        ("2e1", 20),
    ],
)
def test_ratios(cell, ratio):
    assert Judgments.from_matrix([[None, cell], [None, 1]]).to_matrix() == [
        [1, ratio],
        [1 / ratio, 1],
    ]


@pytest.mark.parametrize("blank", [None, "", "?", "-", "*", "NA", "N/A", 0, "0"])
def test_blanks(blank):
    result = analyze([[1, 2, blank], [blank, 1, 2], [blank, None, 1]])
    assert result.comparisons.missing == 1
    assert [w.code for w in result.warnings] == ["zero_as_missing"] * (blank in (0, "0"))


@pytest.mark.parametrize(
    "cell",
    [-3, "-3", np.inf, True, "high", "1/0", "nan", "1½", "1e-999", 1e13, 1e-13, 10**400, [3]],
    ids=lambda cell: str(cell)[:9],
)
def test_an_invalid_value_is_named(cell):
    error = refusal([[1, cell], [None, 1]], ["price", "size"])
    assert (error.code, error.errors[0].pointer) == ("invalid_value", "/matrix/0/1")
    assert "'price' against 'size'" in str(error)


@pytest.mark.parametrize("matrix", [[[1, 3], [0.33, 1]], [[1, 0.33], [3, 1]]])
def test_the_larger_of_a_rounded_pair_counts(matrix):
    result = analyze(matrix)
    assert list(result.weights.values()) == approx([0.75, 0.25], abs=1e-12)
    assert [warning.code for warning in result.warnings] == ["rounded_reciprocal"]


def test_a_comma_that_might_group_thousands_is_pointed_out():
    result = analyze([("x", "y", "3,000")])
    assert (result.weights["x"], result.warnings[0].code) == (approx(0.75), "comma_as_decimal")


@pytest.mark.parametrize(
    "pairs", [[("1", "2", 3), ("2", "3", 2), ("1", "3", 6)], [(1, 2, 3), (2, 3, 2)]]
)
def test_pairs_whose_labels_are_numbers(pairs):
    assert analyze(pairs).weights == approx(dict(zip("123", CHAIN.values(), strict=True)))


def test_rounding_does_not_make_the_ratio_negative():
    result = analyze([[1, 3, 9], [0.33, 1, 3], [0.11, 0.33, 1]])
    assert result.verdict.consistency_ratio == 0


def test_the_limits_of_rounding():
    assert analyze([[1, 3], [0.3333333, 1]]).warnings == []
    assert analyze([[1, 5], [0.21, 1]]).weights["a1"] == approx(5 / 6)
    error = refusal([[1, 5], [0.211, 1]])
    assert error.code == "not_reciprocal"
    assert [fault.pointer for fault in error.errors] == ["/matrix/0/1", "/matrix/1/0"]


@pytest.mark.parametrize("second", [("a", "b", 4), ("b", "a", 3)])
def test_a_pair_listed_twice_must_agree(second):
    error = refusal([("a", "b", 3), second])
    assert error.code == "not_reciprocal"
    assert {f.pointer for f in error.errors} == {"/comparisons/0/value", "/comparisons/1/value"}
    assert analyze([("a", "b", 3), ("a", "b", "3"), ("b", "a", "1/3")]).comparisons.known == 1


@pytest.mark.parametrize(
    ("arguments", "code", "pointer"),
    [
        (([[2, 3], [None, 1]],), "invalid_diagonal", "/matrix/0/0"),
        (([("a", "b", 2), ("a", "a", 2)],), "invalid_diagonal", "/comparisons/1/value"),
        (([("a", "b", "x"), ("a", "b", 2)],), "invalid_value", "/comparisons/0/value"),
        (([[1, 3], [1]],), "not_square", "/matrix/1"),
        (([[1]],), "too_few_alternatives", "/matrix"),
        (([[1, 3], [None, 1]], ["x", "x"]), "duplicate_label", "/labels/1"),
        (([[1, 3], [None, 1]], ["x", " "]), "invalid_label", "/labels/1"),
        (([[1, 3], [None, 1]], ["x"]), "label_mismatch", "/labels"),
        (([("a", "c", 2)], ["a", "b"]), "unknown_label", "/comparisons/0/b"),
        (([{"a": "x", "b": "y"}],), "invalid_comparison", "/comparisons/0"),
    ],
)
def test_bad_structure(arguments, code, pointer):
    error = refusal(*arguments)
    assert (error.code, error.errors[0].pointer) == (code, pointer)


def test_a_disconnected_graph_gets_no_weights():
    error = refusal([("a", "b", 2), ("c", "d", 3)])
    assert isinstance(error, DisconnectedError)
    assert error.components == [["a", "b"], ["c", "d"]]
    assert "Compare 'a' with 'c'" in str(error)
    assert pickle.loads(pickle.dumps(error)).report() == error.report()


def test_faults_are_capped_and_counted():
    error = refusal(np.full((10, 10), -1))
    assert len(error.errors) == 20
    assert "99 more" in error.detail


def test_limits():
    error = refusal(np.ones((4, 4)), limits=Limits(max_alternatives=3))
    assert isinstance(error, LimitError)
    assert error.code == "too_many_alternatives"


def test_a_misspelt_index_gets_a_suggestion():
    assert "Did you mean koczkodaj?" in str(refusal(np.ones((2, 2)), indices=["kockodaj"]))


def test_judgments_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        Judgments.from_matrix(np.ones((2, 2))).values[0, 1] = 5


def test_the_notebook_view_keeps_labels_as_text():
    page = analyze([("<b>x</b>", "y", 3)])._repr_html_()
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert "0.7500" in page
