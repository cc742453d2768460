"""A data frame and the same table in a file mean the same."""

import io

import pandas as pd
import polars as pl
import pytest
from pytest import approx

from pairwise_core import Limits, PairwiseError, analyze, analyze_file, analyze_group, read_file

ROWS = "\ntea,milk,2\ntea,juice,4\nmilk,juice,2\n"
TEA_FIRST = {"tea": 4 / 7, "milk": 2 / 7, "juice": 1 / 7}
TEA_LAST = {"tea": 1 / 7, "milk": 2 / 7, "juice": 4 / 7}
READERS = pytest.mark.parametrize("read_csv", [pd.read_csv, pl.read_csv])


@READERS
@pytest.mark.parametrize(
    ("header", "weights"),
    [
        ("a,b,value", TEA_FIRST),
        ("b,a,value", TEA_LAST),
        ("j,i,value", TEA_LAST),
        ("more important,less important,value", TEA_FIRST),
        ("less important,more important,value", TEA_LAST),
    ],
)
def test_a_list_has_one_winner(read_csv, header, weights):
    file = (header + ROWS).encode()
    frame = read_csv(io.BytesIO(file))
    for result in (analyze_file(file), analyze_file(frame), analyze(frame)):
        assert result.weights == approx(weights)
    assert read_file(frame).recipe == read_file(file).recipe


@READERS
def test_a_frame_takes_a_recipe(read_csv):
    frame = read_csv(io.BytesIO(b"who,Q1,Q2\nAnn,1,1\nBo,1,1"))
    pairs = [{"column": "B", "a": "tea", "b": "milk"}, {"column": "C", "a": "milk", "b": "juice"}]
    table = {"layout": "wide", "range": "A2:C", "questions": pairs, "scale": [2, 1, "1/2"]}
    assert analyze_file(frame, recipe={"tables": [table]}).weights == approx(TEA_FIRST)


@READERS
def test_a_column_called_weight_keeps_both_rules_and_raises_a_doubt(read_csv):
    file = b"name,weight,tea vs milk\nAnn,3,2\nBo,1,1/8"
    counted, skipped = analyze_group(read_csv(io.BytesIO(file))), analyze_file(file)
    for result, ratio, code in (
        (counted, (2**3 / 8) ** (1 / 4), "weight_assumed"),
        (skipped, (2 / 8) ** (1 / 2), "weight_skipped"),
    ):
        assert result.weights["tea"] == approx(ratio / (1 + ratio))
        assert (result.warnings[0].code, result.warnings[0].level) == (code, "doubt")
    choice = skipped.warnings[0].choices[0]
    assert analyze_file(file, **choice.options).weights == approx(counted.weights)


def test_a_frame_is_held_to_the_callers_limits_alone():
    frame = pd.DataFrame({"tea vs milk": [4] * 10_001})
    result = analyze_group(frame, indices=[], limits=Limits(max_items=20_000))
    assert (len(result.members), result.weights["tea"]) == (10_001, approx(0.8))
    with pytest.raises(PairwiseError, match="10,001 members"):
        analyze_group(frame)
