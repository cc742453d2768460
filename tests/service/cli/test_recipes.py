"""Recipes and choices in a terminal."""

import json
import re
import shlex
from pathlib import Path

import pytest
from pytest import approx

from tests.matrices import DATA

CASES = json.loads((DATA / "cases.json").read_text(encoding="utf-8"))["files"]
CODED, POSITIONS = DATA / "cases/coded_columns.csv", DATA / "cases/positions.csv"


def weights_in(outcome):
    result = json.loads(outcome.stdout)
    pooled = result.get("result", result)["aggregated_judgments"]
    return dict(zip(pooled["labels"], pooled["priorities"]["eigenvector"], strict=True))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("command", ["report", "indices"])
def test_a_recipe_is_read_from_its_file(pairwise, command, encoding):
    case = CASES[CODED.name]
    Path("recipe.json").write_text(json.dumps(case["recipe"]), encoding=encoding)
    outcome = pairwise(command, CODED, "--recipe", "recipe.json", "--json")
    assert weights_in(outcome) == approx(case["weights"], abs=1e-5)


def test_the_recipe_of_a_refused_file_is_written_and_can_be_used(pairwise):
    outcome = pairwise("read", CODED, "--show-recipe", "-o", "recipe.json", status=1)
    assert "only codes" in outcome.stderr
    weights = weights_in(pairwise("report", CODED, "--recipe", "recipe.json", "--json"))
    assert list(weights) == ["a1", "a2", "a3", "a4"]


def test_inspect_shows_the_cells_and_the_problem(pairwise):
    shown = pairwise("inspect", CODED, "--offset", 3, "--limit", 1).stdout
    assert "only codes" in shown
    assert ("R_k1" in shown, "R_k2" in shown) == (True, False)


def test_a_printed_choice_settles_its_doubt(pairwise):
    shown = pairwise("report", POSITIONS).stdout
    flags = shlex.split(re.search(r"1 to 9; 1 favours the first: add (.*)", shown)[1])
    assert "Doubts" not in pairwise("read", POSITIONS, *flags).stderr
    weights = weights_in(pairwise("report", POSITIONS, *flags, "--json"))
    assert weights == approx(CASES[POSITIONS.name]["weights"], abs=1e-5)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--choose", 99], "no choice 99"),
        (["--recipe", "absent.json"], "absent.json cannot be read"),
    ],
)
def test_a_wrong_flag_is_explained(pairwise, flags, message):
    assert message in pairwise("report", POSITIONS, *flags, status=1).stderr
