"""Results that are right by their method, and would mislead without a word."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from pairwise_core import analyze_best_worst, analyze_group, analyze_hierarchy
from tests.decisions import codes


def people(count, comparisons, prefix="m"):
    return [{"name": f"{prefix}{at}", "comparisons": comparisons} for at in range(count)]


def doubts(result):
    return {each.code: each.message for each in result.warnings if each.level == "doubt"}


OTHERS = [(a, b, 1) for a, b in combinations("CDE", 2)]
BRIDGES = people(1, [("B", x, 3) for x in "CDE"] + OTHERS, "b")
BRIDGES += people(1, [(x, "A", 1) for x in "CDE"] + OTHERS, "a")


@pytest.mark.parametrize("pooling", ["answered", "completed"])
@pytest.mark.parametrize("filled", [[], people(1, [("C", "D", 1), ("D", "E", 1)], "f")])
def test_a_pair_on_which_twenty_agree_is_reversed(pooling, filled):
    result = analyze_group(people(20, [("A", "B", 2)]) + BRIDGES + filled, pooling=pooling)
    assert result.weights["B"] > result.weights["A"]
    assert "prefer 'A' to 'B'" in doubts(result)["pooling_matters"]


def test_one_members_word_on_a_pair_is_no_agreement():
    assert "pooling_matters" not in codes(analyze_group(people(1, [("A", "B", 2)]) + BRIDGES))


NINE = people(9, [("D", x, 2) for x in "ABC"] + [(a, b, 1) for a, b in combinations("ABC", 2)])
CHAIN = [("A", "B", 9), ("B", "C", 9), ("C", "D", 9)]


def test_one_filled_gap_outvotes_nine():
    result = analyze_group(NINE + people(1, CHAIN, "c"), preset="recommended")
    assert result.lead.winner == "A" and "'D' would win, not 'A'" in doubts(result)["fills_matter"]
    answered = [*CHAIN, ("A", "D", 729)]  # A member's own largest answer is never capped.
    assert "fills_matter" not in codes(
        analyze_group(NINE + people(1, answered, "c"), pooling="completed")
    )
    assert "fills_matter" not in codes(
        analyze_group(
            NINE + people(2, CHAIN, "c") + [{**NINE[0], "name": "w", "weight": 30}],
            pooling="completed",
        )
    )


def test_fills_can_decide_a_hierarchy_and_no_node():
    members = [*NINE, {"name": "heavy", "weight": 3, "comparisons": NINE[0]["comparisons"]}]
    judged = {"name": "x", "members": members + people(1, CHAIN, "c")}
    measured = {"name": "y", "weights": {"A": 34, "B": 20, "C": 20, "D": 26}}
    root = {"name": "g", "weights": [1, 1], "children": [judged, measured]}
    result = analyze_hierarchy(root, list("ABCD"), preset="recommended")
    assert "fills_matter" in doubts(result) and "fills_matter" not in codes(result.nodes[1])


def test_the_named_best_comes_second():
    answers = "A", "D", [1, 1, 2, 5], [5, 5, 2, 1]
    result = analyze_best_worst(list("ABCD"), *answers)
    assert result.weights["B"] > result.weights["A"] and "'B'" in doubts(result)["best_not_first"]
    member = dict(zip(["best", "worst", "best_to_others", "others_to_worst"], answers, strict=True))
    group = analyze_best_worst(list("ABCD"), members=[{"name": "Ann", **member}])
    assert "'Ann'" in doubts(group)["best_not_first"]
    assert "best_not_first" in codes(analyze_hierarchy({"name": "g", **member}, list("ABCD")))
    assert not analyze_best_worst(list("ABC"), "A", "C", [1, 1, 5], [5, 5, 1]).warnings  # A tie.


@pytest.mark.parametrize("middle", [[9], [9] * 10])
def test_best_cannot_equal_worst(middle):
    answers = [1, *middle, 1]
    result = analyze_best_worst(None, "a1", f"a{len(answers)}", answers, answers)
    assert result.verdict.status == "inconsistent" and result.revisit[0].label == "a2"


def test_the_filter_says_when_it_drops_those_who_pass():
    def member(name, best, worst, from_best, to_worst):
        lists = {"best_to_others": from_best, "others_to_worst": to_worst}
        return {"name": name, "best": best, "worst": worst, **lists}

    members = [
        member("p", "A", "E", [1, 2, 4, 3, 8], [8, 4, 4, 2, 1]),
        member("q", "A", "E", [1, 2, 4, 2, 8], [8, 4, 2, 4, 1]),
        member("z", "E", "A", [1, 9, 9, 9, 1], [1, 9, 9, 9, 1]),
    ]
    result = analyze_best_worst(list("ABCDE"), members=members, max_consistency_ratio=0.1)
    assert [each.counted for each in result.members] == [False, True, False]
    assert "test: 'p'." in doubts(result)["acceptable_excluded"]


@pytest.mark.parametrize("aggregate", [None, "judgments", "scores"])
def test_the_method_decides_a_hierarchy_and_no_node(aggregate):
    pairs = [("A", "B", 1 / 3), ("B", "C", 3), ("A", "C", 2), ("D", "A", 3.05)]
    judged = {"members": people(2, pairs)} if aggregate else {"comparisons": pairs}
    children = [{"name": "x", **judged}, {"name": "y", "weights": [1, 5, 3, 4]}]
    root = {"name": "g", "weights": [1, 1], "children": children}
    eigenvector, geometric = (
        analyze_hierarchy(root, list("ABCD"), method=method, aggregate=aggregate or "judgments")
        for method in ("eigenvector", "geometric")
    )
    assert (eigenvector.ranking[0].label, geometric.ranking[0].label) == ("B", "D")
    for result in (eigenvector, geometric):
        (warning,) = (each for each in result.warnings if each.code == "methods_disagree")
        assert "eigenvector puts 'B' first, geometric puts 'D' first" in warning.message
        assert "methods_disagree" not in codes(result.nodes[1])


def test_the_mean_of_scores_can_be_checked():
    def leaf(name, ann):
        members = [{"name": "Ann", "weights": ann, "weight": 2}, {"name": "Bo", "weights": [4, 5]}]
        return {"name": name, "members": members}

    root = {"name": "g", "weights": [1, 1], "children": [leaf("x", [9, 1]), leaf("y", [1, 4])]}
    result = analyze_hierarchy(root, ["A", "B"], mode="product", aggregate="scores")
    assert result.members[0].scores == approx({"A": 1 / 2, "B": 1 / 3})
    shown = result.to_frame("member_scores")
    mean = np.average(shown[["A", "B"]], axis=0, weights=shown["member_weight"])
    assert mean == approx(list(result.scores.values()))
