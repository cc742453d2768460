import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pairwise_core import DisconnectedError, PairwiseError, analyze
from pairwise_core.indices import analyze_many
from tests import literal
from tests.matrices import as_comparisons, as_rows, random_matrix

STACK = np.array([random_matrix(6, seed % 11, seed, noise=0.6 * (seed > 1)) for seed in range(14)])


def test_the_numbers_are_those_of_the_definitions():
    result = analyze_many(STACK)
    for at, matrix in enumerate(STACK[2:], 2):
        value, weights = literal.harker(matrix)
        assert (result.lambda_max[at], result.weights[at]) == (approx(value), approx(weights))
        for name, expected in literal.indices(matrix).items():
            assert result.indices[name][at] == approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "auto", "random_index": "pattern"},
        {"method": "column_mean", "random_index": 0.4, "threshold": 0.2, "alpha": 0.1},
        {"method": "geometric", "random_index": "saaty1980", "indices": ["oliva"]},
    ],
)
def test_each_matrix_gets_what_it_gets_alone(options):
    result = analyze_many(STACK, list("abcdef"), **options)
    assert len(result) == len(STACK)
    for at, matrix in enumerate(STACK):
        one = analyze(matrix, list("abcdef"), **options)
        assert result[at] == one
        assert dict(zip(result.labels, result.weights[at], strict=True)) == approx(one.weights)
        assert (result.methods[at], result.status[at]) == (one.method, one.verdict.status)
        assert list(result.indices) == list(one.indices)
        pairs = [(result.consistency_ratio[at], one.verdict.consistency_ratio)]
        pairs += [(result.indices[name][at], index.value) for name, index in one.indices.items()]
        for found, expected in pairs:
            assert np.isnan(found) if expected is None else found == approx(expected, abs=1e-12)


def test_estimates_are_marked():
    matrices = [random_matrix(14), random_matrix(14, 77)]
    result = analyze_many(matrices, seed=3)
    assert result.exact["cycle_i1"].tolist() == [False, True]
    alone = analyze(matrices[0], indices=["cycle_i1"], seed=3).indices["cycle_i1"]
    assert result.indices["cycle_i1"][0] == alone.value


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        np.asfortranarray,
        lambda stack: np.where(np.tri(6), np.nan, stack),
        lambda stack: np.ma.masked_invalid(stack),
        lambda stack: [as_rows(matrix) for matrix in stack],
        lambda stack: [[[str(cell or "") for cell in row] for row in as_rows(m)] for m in stack],
        lambda stack: [stack[0], *(as_comparisons(matrix)[::-1] for matrix in stack[1:])],
    ],
)
def test_every_form_gives_the_same(form):
    assert analyze_many(form(STACK)).weights == approx(analyze_many(STACK).weights)


def test_frames_are_matched_by_name():
    frame = pd.DataFrame(STACK[3], list("abcdef"), list("abcdef"))
    frames = [frame, frame.loc[list("fedcba"), list("cabfed")]]
    weights = literal.harker(STACK[3])[1]
    assert analyze_many(frames).weights == approx(np.array([weights] * 2))
    assert analyze_many(frames, list("fedcba")).weights == approx(np.array([weights[::-1]] * 2))
    with pytest.raises(PairwiseError, match=r"matrices\[1\]: .*'z'") as raised:
        analyze_many([frame, frame.rename(index={"a": "z"}, columns={"a": "z"})])
    assert raised.value.code == "label_mismatch"


@pytest.mark.parametrize("form", [np.array, list, np.ndarray.tolist])
@pytest.mark.parametrize(
    ("cell", "value", "code"),
    [
        ((0, 1), -2, "invalid_value"),
        ((0, 1), np.inf, "invalid_value"),
        ((2, 2), 3, "invalid_diagonal"),
        ((0, 1), 77, "not_reciprocal"),
    ],
)
def test_a_faulty_matrix_is_named(form, cell, value, code):
    stack = STACK.copy()
    stack[11][cell] = value
    with pytest.raises(PairwiseError, match=r"^matrices\[11\]: 'a\d' against") as raised:
        analyze_many(form(stack))
    assert raised.value.code == code
    assert raised.value.errors[0].pointer == f"/matrices/11/{cell[0]}/{cell[1]}"


def test_a_disconnected_matrix_is_named():
    stack = STACK.copy()
    stack[5, 0, 1:] = stack[5, 1:, 0] = np.nan
    with pytest.raises(DisconnectedError, match=r"^matrices\[5\]: No comparison links"):
        analyze_many(stack)


@pytest.mark.parametrize(
    ("matrices", "code"),
    [
        ([], "no_judgments"),
        (7, "no_judgments"),
        (STACK[0], "not_square"),
        (STACK[:, :5], "not_square"),
        ([STACK[0], random_matrix(5)], "label_mismatch"),
        ([[[1, 2], [None, 1]], [[1, True], [None, 1]]], "invalid_value"),
        ([[[1, 2], [None, 1]], [[1, 10**400], [None, 1]]], "invalid_value"),
    ],
)
def test_bad_input(matrices, code):
    with pytest.raises(PairwiseError) as raised:
        analyze_many(matrices)
    assert raised.value.code == code


def test_warnings_name_their_matrices():
    stack = np.array([[[1, 3], [1 / 3, 1]], [[1, 3], [0.33, 1]], [[1, 3], [0.33, 1]]])
    (warning,) = analyze_many(stack).warnings
    assert warning.code == "rounded_reciprocal"
    assert warning.message.startswith("In 2 of 3 (1 and 2).")


def test_unnamed_matrices_take_the_names_of_the_first():
    result = analyze_many([[("tea", "milk", 3)], [[1, "1/4"], [None, 1]]])
    assert result[1].weights == approx({"milk": 0.8, "tea": 0.2})


def test_labels_may_come_from_an_iterator():
    rounded = [[1, 3], [0.33, 1]]
    assert analyze(rounded, iter("xy")).labels == analyze_many([rounded], iter("xy")).labels
    assert analyze(rounded, iter("xy")).labels == ["x", "y"]


def test_a_result_can_be_sent_to_another_process():
    result = pickle.loads(pickle.dumps(analyze_many(STACK)))
    assert result.indices["lls"][2] == approx(2 * literal.sum_of_squares(STACK[2]))
