"""Files that each stand for a kind that is hard to read, with the recipe and the right weights."""

import json

import pytest
from pytest import approx

from pairwise_core import PairwiseError, analyze_file, inspect_file, read_file
from tests.matrices import DATA

CASES = json.loads((DATA / "cases.json").read_text(encoding="utf-8"))["files"]
READABLE = [name for name, case in CASES.items() if "weights" in case]


def file_of(name):
    return (DATA / "cases" / name).read_bytes()


def right(name):
    return approx(CASES[name]["weights"], abs=1e-5)


def doubts_of(result):
    return [warning for warning in result.warnings if warning.level == "doubt"]


@pytest.mark.parametrize("name", READABLE)
def test_a_recipe_gives_the_right_weights(name):
    recipe = CASES[name]["recipe"]
    assert analyze_file(file_of(name), recipe=recipe).weights == right(name)
    assert doubts_of(read_file(file_of(name), recipe=recipe)) == []


@pytest.mark.parametrize("name", READABLE)
def test_unaided_a_file_is_read_rightly_or_asked_about(name):
    must_be_right = CASES[name]["unaided"] == "right"
    try:
        result = analyze_file(file_of(name))
    except PairwiseError as error:
        assert not must_be_right
        assert error.choices or "recipe" in error.detail
        assert inspect_file(file_of(name)).problem.code == error.code
        return
    if must_be_right or not doubts_of(read_file(file_of(name))):
        assert result.weights == right(name)


@pytest.mark.parametrize("name", READABLE)
def test_every_choice_leads_on(name):
    """A choice may lead to another question, but never to a dead end."""
    found = inspect_file(file_of(name))
    offers = [found.problem, *found.warnings] if found.problem else found.warnings
    for choice in (choice for offer in offers for choice in offer.choices or ()):
        try:
            assert sum(analyze_file(file_of(name), **choice.options).weights.values()) == approx(1)
        except PairwiseError as error:
            assert error.choices, choice.label


@pytest.mark.parametrize("name", [x for x in READABLE if CASES[x]["unaided"] == "right"])
def test_a_files_own_recipe_reads_it_again_without_doubts(name):
    first = read_file(file_of(name))
    again = read_file(file_of(name), recipe=json.dumps(first.recipe))
    assert (again.kind, again.body, doubts_of(again)) == (first.kind, first.body, [])


def test_a_choice_reads_positions_on_a_scale():
    (doubt,) = doubts_of(read_file(file_of("positions.csv")))
    results = [analyze_file(file_of("positions.csv"), **x.options) for x in doubt.choices]
    assert [result.weights == right("positions.csv") for result in results].count(True) == 1


def test_a_superdecisions_file_is_refused_by_name():
    with pytest.raises(PairwiseError, match="SuperDecisions") as raised:
        read_file(file_of("tent.sdmod"))
    assert raised.value.code == "unsupported_format"
