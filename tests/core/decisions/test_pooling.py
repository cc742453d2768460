"""Groups whose members skip pairs, fail, or give scores."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from pairwise_core import LimitError, Limits, analyze, analyze_group, analyze_hierarchy
from tests import literal
from tests.decisions import CASES, codes, names, pooling_warning_rate, survey
from tests.matrices import as_rows, random_matrix

STEADY = [("x", "y", 2), ("y", "z", 2), ("x", "z", 4)]


def member(name, *pairs, **extra):
    return {"name": name, "comparisons": pairs, **extra}


def circle(name, value):
    return member(name, ("x", "y", value), ("y", "z", value), ("z", "x", value))


@pytest.mark.parametrize(
    ("case", "a", "b"),
    [("group_unanimous_reversed", "A", "B"), ("group_reversed_acceptable", "a1", "a2")],
)
def test_completed_pooling_keeps_what_everyone_said(case, a, b):
    answered = analyze_group(**CASES[case]["body"])
    assert answered.weights[a] < answered.weights[b]
    (warning,) = (each for each in answered.warnings if each.code == "pooling_matters")
    assert f"'{a}' to '{b}'" in warning.message and '"completed"' in warning.message
    completed = analyze_group(**CASES[case]["body"], pooling="completed")
    assert completed.weights[a] == approx(2 * completed.weights[b])
    assert "pooling_matters" not in codes(completed)


def test_a_member_of_no_weight_cannot_pick_the_winner():
    members = [
        member("many", ("x", "y", 2), ("y", "z", 1)),
        member("one", ("z", "x", 81), weight=0.001),
    ]
    answered = analyze_group(members)
    assert next(iter(answered.weights)) == "z"
    assert "pooling_matters" in codes(answered)
    assert next(iter(analyze_group(members, pooling="completed").weights)) == "x"


@pytest.mark.parametrize("seed", range(6))
def test_completed_pooling_by_its_definition(seed):
    matrices = [random_matrix(6, missing, 10 * seed + missing) for missing in (3, 7, 10)]
    members = [{"name": str(w), "weight": w, "matrix": m} for w, m in enumerate(matrices, 1)]
    expected = np.ones((6, 6))
    for weight, matrix in enumerate(matrices, 1):
        own = literal.geometric(matrix)
        expected *= np.where(np.isnan(matrix), np.outer(own, 1 / own), matrix) ** (weight / 6)
    real = analyze_group(members).aggregated_judgments
    filled = analyze_group(members, pooling="completed").aggregated_judgments
    assert np.array(filled.matrix) == approx(expected)
    assert filled.priorities.eigenvector == approx(literal.harker(expected)[1])
    for name in ("verdict", "indices", "comparisons", "lambda_max", "worst_cycle"):
        assert getattr(filled, name) == getattr(real, name)


def test_gaps_are_never_filled_across_parts():
    members = [
        member("split", ("u", "v", 2), ("v", "w", 3), ("x", "y", 5)),
        member("bridge", ("w", "x", 7)),
    ]
    matrix = analyze_group(members, pooling="completed").aggregated_judgments.matrix
    assert matrix[0] == approx([1, 2, 6, None, None])


def test_the_options_for_gaps_change_nothing_without_any():
    members = survey(5, 5, np.random.default_rng(0))
    plain = analyze_group(members)
    careful = analyze_group(members, method="auto", random_index="pattern", pooling="completed")
    assert careful.to_dict() == plain.to_dict() | {"pooling": "completed"}


def test_the_options_for_gaps_reach_members_and_nodes():
    pendant = [("x", "y", 2), ("y", "z", 4), ("x", "z", 3), ("x", "w", 2)]
    members, labels = [member("Ann", *pendant)], list("xyzw")
    options = {"method": "auto", "random_index": "pattern", "pooling": "completed"}
    assert "pattern_matters" in codes(analyze_group(members))
    assert "pattern_matters" in codes(analyze_hierarchy({"name": "g", "members": members}, labels))
    group = analyze_group(members, **options)
    tree = analyze_hierarchy({"name": "g", "members": members}, labels, **options)
    for result in (group, tree):
        assert result.weights["x"] == approx(2 * result.weights["w"])
        assert codes(result) == ["members_inconsistent"]
    for verdict in (group.members[0].verdict, tree.nodes[0].members[0].verdict):
        assert verdict.consistency_ratio == approx(0.1029, abs=1e-4)
    assert group.aggregated_judgments.method == tree.method == tree.nodes[0].method == "geometric"


def test_simulating_patterns_is_charged_for():
    members = [{"name": str(at), "matrix": as_rows(random_matrix(9, 20, at))} for at in range(20)]
    options = {"indices": [], "limits": Limits(max_request_work=1e7)}
    assert analyze_group(members, **options).summary.members == 20
    with pytest.raises(LimitError, match="random_index"):
        analyze_group(members, random_index="pattern", **options)


def test_a_hierarchys_winner_can_turn_on_the_pooling_where_no_nodes_does():
    members = [
        member("many", ("x", "y", 4), ("y", "z", 1)),
        member("one", ("x", "z", 1), weight=1e-3),
    ]
    assert "pooling_matters" not in codes(analyze_group(members, list("xyz"), method="geometric"))
    children = [{"name": "judged", "members": members}, {"name": "fixed", "weights": [25, 10, 65]}]
    body = {
        "root": {"name": "g", "weights": [1, 1], "children": children},
        "alternatives": list("xyz"),
    }
    answered, completed = (analyze_hierarchy(**body, pooling=p) for p in ("answered", "completed"))
    assert (answered.ranking[0].label, completed.ranking[0].label) == ("z", "x")
    assert "pooling_matters" in codes(answered)


def test_the_warning_is_rare_on_ordinary_surveys():
    assert pooling_warning_rate(10, 5, 0.1, 40) < 0.2


def test_the_headline_is_how_many_fail():
    members = [circle("left", 5), circle("right", 1 / 5), member("steady", *STEADY)]
    members += [member("brief", ("x", "y", 2), ("y", "z", 2)), {"name": "silent"}]
    group = analyze_group(members)
    summary, pooled = group.summary, group.aggregated_judgments.verdict
    counts = summary.members, summary.counted, summary.acceptable, summary.inconsistent
    assert (*counts, summary.undetermined) == (5, 4, 1, 2, 2)
    assert (pooled.status, codes(group)[0]) == ("acceptable", "members_inconsistent")
    for message in (summary.message, pooled.message, group.warnings[0].message):
        assert message.startswith("2 of 5 members answered inconsistently")
        assert "consistent enough" not in message
    strict = analyze_group(members, max_consistency_ratio=0.1)
    assert (strict.summary.counted, strict.summary.inconsistent) == (2, 2)
    assert "members_inconsistent" not in codes(strict)


def test_low_consensus_leads_when_nobody_fails():
    ann = [("x", "y", 9), ("y", "z", 1), ("x", "z", 9)]
    group = analyze_group([member("Ann", *ann), member("Bo", *[(b, a, v) for a, b, v in ann])])
    assert codes(group) == ["low_consensus"]
    for message in (group.summary.message, group.aggregated_judgments.verdict.message):
        assert message.startswith("Consensus is low")


def test_the_summary_tells_of_a_pool_that_fails():
    pairs = circle("", 2)["comparisons"]
    group = analyze_group([member(str(at), pair) for at, pair in enumerate(pairs)])
    assert group.summary.message.startswith("The pooled judgments are inconsistent")


def test_a_disconnected_member_can_fail():
    group = analyze_group([member("whole", *STEADY, ("z", "w", 1)), circle("partial", 9)])
    assert group.summary.inconsistent == 1
    alone = analyze(circle("", 9)["comparisons"]).verdict
    assert group.members[1].verdict.consistency_ratio == approx(alone.consistency_ratio)


def test_a_member_may_give_scores():
    group = analyze_group(**CASES["member_gives_scores_group"]["body"])
    assert group.aggregated_priorities == approx([2 / 3, 1 / 3])  # √(8 · ½) = 2
    assert group.weights == approx({"jazz": 2 / 3, "folk": 1 / 3})


def test_scores_are_never_called_consistent():
    members = [{"name": "Ann", "weights": [4, 2, 1]}, {"name": "Bo", "weights": {"a3": 1, "a1": 4}}]
    group = analyze_group([*members, {"name": "Cy", "weights": [None, 2, 1]}])
    assert group.weights == approx(dict(zip(names(3), [4 / 7, 2 / 7, 1 / 7], strict=True)))
    assert group.summary.undetermined == 3
    assert group.aggregated_judgments.verdict.status == "undetermined"


@pytest.mark.parametrize(
    ("answers", "code", "pointer"),
    [
        ({"weights": [1, 0, 2]}, "invalid_value", "/weights"),
        ({"weights": [1, -1, 2]}, "invalid_value", "/weights"),
        ({"weights": [None] * 3}, "no_judgments", ""),
        ({"weights": 7}, "invalid_request", "/weights"),
        ({"weights": [1, 2]}, "label_mismatch", "/weights"),
        ({"weights": {"x": 1, "q": 2}}, "unknown_label", "/weights"),
        ({"weights": {"x": 1}}, "too_few_alternatives", "/weights"),
        ({"weights": [1, 2, 3], "comparisons": []}, "invalid_request", ""),
    ],
)
def test_faulty_scores_fail_their_member_alone(answers, code, pointer):
    group = analyze_group([member("Ann", *STEADY), {"name": "Bo", **answers}], list("xyz"))
    error = group.members[1].error
    assert (error.code, error.errors[0].pointer) == (code, "/members/1" + pointer)
    assert group.weights["x"] == approx(4 / 7)


def test_filling_a_chain_of_extremes_does_not_overflow():
    labels = names(40)
    chain = member("chain", *[(a, b, 1e12) for a, b in pairwise(labels)])
    group = analyze_group([chain], indices=[], pooling="completed", method="auto")
    assert list(group.weights) == labels
    assert b"NaN" not in group.to_json() and np.isfinite(group.aggregated_judgments.matrix).all()
