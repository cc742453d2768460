"""Members across a hierarchy, and the verdict on the whole."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from pairwise_core import LimitError, Limits, analyze_best_worst, analyze_hierarchy
from tests.decisions import CASES, codes, names, survey

OPTIONS = names(4)
CIRCLE = [[1, 5, 1 / 5], [None, 1, 5], [None, None, 1]]
STEADY = [[1, 2, 4], [None, 1, 2], [None, None, 1]]


def tree(weigh):
    """`weigh(name, size)` gives each node's weighing."""

    def node(name, *children):
        return {"name": name, "children": children, **weigh(name, len(children) or len(OPTIONS))}

    return node("goal", node("p", node("p1"), node("p2")), node("q"), node("r"))


def weights_of(ranking):
    weights = {place.label: place.weight for place in ranking}
    return [weights[label] for label in sorted(weights)]


@pytest.fixture
def answers():
    """By node and member. The nodes list their members in different orders."""
    random, found = np.random.default_rng(3), {}

    def weigh(name, size):
        members = survey(3, size, random, 0.2 * (size > 3))
        members[0]["weight"] = 2
        found[name] = {each["name"]: each for each in random.permutation(members)}
        return {}

    tree(weigh)
    return found


def together(answers, **options):
    return analyze_hierarchy(
        tree(lambda name, _: {"members": answers[name].values()}), OPTIONS, **options
    )


def alone(answers, person, **options):
    return analyze_hierarchy(
        tree(lambda name, _: {"matrix": answers[name][person]["matrix"]}), OPTIONS, **options
    )


@pytest.mark.parametrize("mode", ["distributive", "ideal", "product"])
def test_each_member_gets_the_result_of_deciding_alone(answers, mode):
    options = {"mode": mode, "method": "auto", "random_index": "pattern"}
    pooled, averaged = (
        together(answers, aggregate=each, **options) for each in ("judgments", "scores")
    )
    own = {name: alone(answers, name, **options) for name in names(3, "m")}
    assert pooled.members == [replace(each, scores={}) for each in averaged.members]
    for member in averaged.members:
        assert member.scores == approx(own[member.name].scores)
    for member in pooled.members:
        assert weights_of(member.ranking) == approx(weights_of(own[member.name].ranking))
        assert (member.status, member.stood_in) == (own[member.name].verdict.status, [])
    for at, node in enumerate(pooled.nodes):
        for member in node.members:
            assert member.verdict == own[member.name].nodes[at].verdict
            assert member.priorities == approx(own[member.name].nodes[at].priorities)

    shares = np.array([2, 1, 1]) / 4
    scores = [list(each.scores.values()) for each in own.values()]
    assert list(averaged.scores.values()) == approx(shares @ scores)
    weights = [[node.global_weight for node in each.nodes] for each in own.values()]
    assert [node.global_weight for node in averaged.nodes] == approx(shares @ weights)


@pytest.mark.parametrize("mode", ["distributive", "ideal", "product", "criteria alone"])
def test_tipping_points_of_averaged_scores_by_brute_force(mode):
    def decide(local, columns):
        def members(rows):
            return [
                {"name": str(at), "weight": at + 1, "weights": row} for at, row in enumerate(rows)
            ]

        children = [{"name": name} for name in "pqr"]
        root = {"name": "g", "members": members(local), "children": children}
        if mode == "criteria alone":
            return analyze_hierarchy(root, aggregate="scores")
        for child, rows in zip(children, columns, strict=True):
            child["members"] = members(rows)
        return analyze_hierarchy(root, OPTIONS, aggregate="scores", mode=mode)

    points = 0
    for seed in range(4):
        random = np.random.default_rng(seed)
        local, columns = random.dirichlet([2, 2, 2], 3), random.lognormal(0, 1, (3, 3, 4))
        result = decide(local, columns)
        for at, item in enumerate(result.sensitivity):
            assert item.weight == approx(np.average(local[:, at], weights=[1, 2, 3]))
            for point, nudge, end in ((item.below, -1e-6, 0), (item.above, 1e-6, 1)):
                trials = [(end - nudge, result.ranking[0].label)]
                if point:
                    points += 1
                    trials = [
                        (point.weight - nudge, trials[0][1]),
                        (point.weight + nudge, point.winner),
                    ]
                for weight, winner in trials:
                    own = local[:, at] + (end - local[:, at]) * (weight - item.weight) / (
                        end - item.weight
                    )
                    shifted = local * ((1 - own) / (1 - local[:, at]))[:, None]
                    shifted[:, at] = own
                    assert decide(shifted, columns).ranking[0].label == winner
    assert points > 3


def test_the_group_stands_in_for_a_member_who_skips_a_node():
    ann, bo = {"name": "Ann", "weights": [9, 1]}, {"name": "Bo", "weights": [1, 1]}
    cy, di = {"name": "Cy", "weights": {"q": 3, "p": 1}}, {"name": "Di"}
    children = [{"name": "p", "members": [ann, bo, di]}, {"name": "q", "weights": [1, 4]}]
    root = {"name": "g", "members": [ann, bo, cy], "children": children}
    result = analyze_hierarchy(root, ["x", "y"], aggregate="scores")
    members = {member.name: member for member in result.members}
    own = [
        0.9 * 0.9 + 0.1 * 0.2,
        0.5 * 0.5 + 0.5 * 0.2,
        0.25 * 0.75 + 0.75 * 0.2,
    ]  # √9 to 1 is 0.75.
    assert [weights_of(members[name].ranking)[0] for name in ("Ann", "Bo", "Cy")] == approx(own)
    assert (members["Cy"].stood_in, members["Di"].ranking) == ([["g", "p"]], [])
    assert result.weights["x"] == approx(np.mean(own))
    assert result.nodes[1].members[2].error.errors[0].pointer == "/root/children/0/members/2"
    (warning,) = (each for each in result.warnings if each.code == "members_stood_in")
    assert "'Cy'" in warning.message and "'Ann'" not in warning.message


def test_circular_members_are_not_hidden():
    result = analyze_hierarchy(**CASES["hierarchy_hides_circular_members"]["body"])
    (node,) = result.nodes
    assert [each.verdict.consistency_ratio for each in node.members] == approx(
        [3.0534] * 2, abs=1e-4
    )
    assert (result.verdict.status, result.verdict.nodes) == ("inconsistent", ["goal"])
    assert codes(result) == ["members_inconsistent"]
    for message in (result.verdict.message, node.verdict.message, node.summary.message):
        assert "2 of 2 members" in message and "consistent enough" not in message


@pytest.mark.parametrize("aggregate", ["judgments", "scores"])
def test_a_member_is_left_out_only_where_above_the_limit(aggregate):
    first = [{"name": "Ann", "matrix": STEADY}, {"name": "Bo", "matrix": CIRCLE}]
    second = [{"name": name, "weights": [1, 1, 2]} for name in ("Ann", "Bo")]
    children = [{"name": "p", "members": first}, {"name": "q", "members": second}]
    root = {"name": "g", "weights": [1, 1], "children": children}
    result = analyze_hierarchy(root, names(3), max_consistency_ratio=0.2, aggregate=aggregate)
    assert [[each.counted for each in node.members] for node in result.nodes[1:]] == [
        [True, False],
        [True, True],
    ]
    assert result.weights["a1"] == approx((4 / 7 + 1 / 4) / 2)
    assert weights_of(result.members[1].ranking)[0] == approx((1 / 3 + 1 / 4) / 2)
    assert (result.verdict.status, result.members[1].status) == ("acceptable", "inconsistent")
    assert result.verdict.message.startswith("1 of 2 members answered inconsistently")
    assert "members_excluded" in codes(result)


def test_the_verdict_names_the_nodes_that_fail():
    def parent(name, matrix):
        return {"name": name, "children": [{"name": "cost", "matrix": matrix}]}

    gaps = {"name": "look", "comparisons": [("a1", "a2", 2), ("a2", "a3", 2)]}
    root = {
        "name": "g",
        "matrix": STEADY,
        "children": [parent("p", CIRCLE), parent("q", STEADY), gaps],
    }
    result = analyze_hierarchy(root, names(3), method="auto")
    verdict = result.verdict
    assert (verdict.status, verdict.nodes) == ("inconsistent", ["p > cost"])
    assert verdict.paths == [["g", "p", "cost"]]
    assert verdict.message.startswith("Answers are inconsistent at 1 of 4 judged nodes")
    assert "cannot be judged at 'look'" in verdict.message
    methods = [node.method for node in result.nodes if node.method]
    assert methods == ["eigenvector"] * 3 + ["geometric"]
    assert analyze_hierarchy(gaps, names(3)).verdict.status == "undetermined"
    assert analyze_hierarchy(parent("q", STEADY), names(3)).verdict.status == "acceptable"


def test_low_consensus_leads_the_verdict():
    members = [{"name": "Ann", "weights": [9, 1]}, {"name": "Bo", "weights": [1, 9]}]
    result = analyze_hierarchy({"name": "g", "members": members}, names(2))
    assert result.verdict.message.startswith("Consensus is low at 'g' (0%)")


def test_a_weight_given_once_holds_for_the_persons_scores():
    ann, bo = {"name": "Ann", "weights": [3, 1]}, {"name": "Bo", "weights": [1, 1]}
    children = [{"name": name, "members": [ann, bo]} for name in "pq"]
    root = {"name": "g", "members": [ann | {"weight": 3}, bo], "children": children}
    result = analyze_hierarchy(root, ["x", "y"], aggregate="scores")
    assert result.weights["x"] == approx((3 * 0.75 + 0.5) / 4)
    assert "member_weights_differ" in codes(result)


def test_many_people_with_many_alternatives_are_bounded():
    members = [{"name": name, "weights": [1, 2]} for name in names(100, "m")]
    children = [{"name": name, "weights": range(1, 201)} for name in "pq"]
    body = {
        "root": {"name": "g", "members": members, "children": children},
        "alternatives": names(200),
    }
    limits = Limits(max_request_work=5e7)
    result = analyze_hierarchy(**body, limits=limits)
    assert (result.members, codes(result)) == ([], ["member_rankings_omitted"])
    with pytest.raises(LimitError, match="aggregate"):
        analyze_hierarchy(**body, aggregate="scores", limits=limits)


def test_the_headline_counts_unusable_members_and_explains_unchecked_nodes():
    members = [{"name": "Ann", "matrix": STEADY}, {"name": "Bo"}]
    leaves = [{"name": "x", "members": members}, {"name": "y", "weights": [1, 2, 3]}]
    root = {"name": "goal", "comparisons": [("x", "y", 2)], "children": leaves}
    message = analyze_hierarchy(root, names(3)).verdict.message
    assert message.startswith("1 of 2 members gave faulty or empty answers somewhere.")
    assert message.endswith("at 1 of 2 judged nodes; the rest cannot be checked.")


def test_a_bar_with_nobody_to_leave_out_is_not_ignored_silently():
    root = {"name": "goal", "matrix": CIRCLE}
    assert "option_ignored" not in codes(analyze_hierarchy(root, names(3)))
    assert "option_ignored" in codes(analyze_hierarchy(root, names(3), max_consistency_ratio=0.1))
    alone = analyze_best_worst(["a", "b"], "a", "b", [1, 2], [2, 1], max_consistency_ratio=0.1)
    assert "option_ignored" in codes(alone)
