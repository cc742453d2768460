import copy

import numpy as np
import pytest
from pytest import approx

from pairwise_core import LimitError, Limits, PairwiseError, analyze_hierarchy
from tests import literal
from tests.matrices import PUBLISHED, as_rows, random_matrix

LEADER = PUBLISHED["wikipedia_leader"]
OPTIONS = ["p", "q", "r", "s"]


def scores(result):
    return {place.label: place.weight for place in result.ranking}


def random_tree(random, depth=3, name="goal"):
    count = int(random.integers(2, 4)) if depth and (depth == 3 or random.random() < 0.6) else 0
    size = count or len(OPTIONS)
    matrix = random_matrix(size, int(size > 2), int(random.integers(2**31)))
    children = [random_tree(random, depth - 1, f"{name}.{at}") for at in range(count)]
    return {"name": name, "matrix": as_rows(matrix), "children": children}


def find(root, path):
    for name in path[1:]:
        root = next(child for child in root["children"] if child["name"] == name)
    return root


def test_wikipedias_leader():
    result = analyze_hierarchy(LEADER["root"], LEADER["alternatives"])
    assert [scores(result)[name] for name in LEADER["alternatives"]] == approx(
        LEADER["weights"], abs=LEADER["tolerance"]
    )
    assert all(node.verdict.status == "acceptable" for node in result.nodes)


def test_names_count_and_positions_do_not():
    root = {**LEADER["root"], "children": LEADER["root"]["children"][::-1]}
    assert scores(analyze_hierarchy(root, LEADER["alternatives"][::-1])) == approx(
        scores(analyze_hierarchy(LEADER["root"], LEADER["alternatives"]))
    )


@pytest.mark.parametrize("mode", ["distributive", "ideal"])
@pytest.mark.parametrize("seed", range(8))
def test_weights_and_shares_add_up(seed, mode):
    result = analyze_hierarchy(random_tree(np.random.default_rng(seed)), OPTIONS, mode=mode)
    leaves = [node for node in result.nodes if node.labels == OPTIONS]
    assert sum(leaf.global_weight for leaf in leaves) == approx(1)
    assert np.sum([leaf.shares for leaf in leaves], axis=0) == approx(1)
    assert np.sum([leaf.contributions for leaf in leaves], axis=0) == approx(
        [scores(result)[name] for name in OPTIONS]
    )
    assert sum(scores(result).values()) == approx(1)


@pytest.mark.parametrize("mode", ["distributive", "ideal"])
def test_the_winner_changes_just_past_a_tipping_point(mode):
    points = 0
    for seed in range(8):
        root = random_tree(np.random.default_rng(seed))
        result = analyze_hierarchy(root, OPTIONS, mode=mode)

        def winner_at(path, weight, root=root, result=result):
            parent = next(node for node in result.nodes if node.path == path[:-1])
            weights = dict(zip(parent.labels, parent.priorities, strict=True))
            rest = 1 - weights[path[-1]]
            weights = {k: w * (1 - weight) / rest for k, w in weights.items()} | {path[-1]: weight}
            root = copy.deepcopy(root)
            find(root, path[:-1]).update(matrix=None, weights=weights)
            return analyze_hierarchy(root, OPTIONS, mode=mode).ranking[0].label

        winner = result.ranking[0].label
        for item in result.sensitivity:
            for point, nudge, end in ((item.below, -1e-6, 0), (item.above, 1e-6, 1)):
                if point is None:
                    assert winner_at(item.path, end) == winner
                    continue
                points += 1
                assert winner_at(item.path, point.weight - nudge) == winner
                assert winner_at(item.path, point.weight + nudge) == point.winner != winner
    assert points > 10


def test_only_the_ideal_mode_is_safe_from_an_added_alternative():
    reversals = {"ideal": 0, "distributive": 0}
    for seed in range(40):
        random = np.random.default_rng(seed)
        before, after = [], []
        for name in "abc":
            matrix = random_matrix(4, seed=int(random.integers(2**31)))
            weights = literal.harker(matrix)[1]
            weights = np.append(weights, weights.max() * random.uniform(0.01, 0.99))
            wider = np.outer(weights, 1 / weights)
            wider[:4, :4] = matrix
            before.append({"name": name, "matrix": matrix.tolist()})
            after.append({"name": name, "matrix": wider.tolist()})
        for mode in reversals:
            old, new = (
                analyze_hierarchy({"name": "g", "weights": [1, 1, 1], "children": c}, o, mode=mode)
                for c, o in ((before, OPTIONS), (after, [*OPTIONS, "new"]))
            )
            reversals[mode] += list(scores(old)) != [x for x in scores(new) if x != "new"]
    assert reversals["ideal"] == 0 < reversals["distributive"]


def test_direct_weights_groups_and_an_only_child():
    cost = {"name": "cost", "weights": {"y": 30, "x": 10}, "less_is_better": True}
    members = [
        {"name": "Ann", "matrix": [[1, 2], [None, 1]]},
        {"name": "Bo", "matrix": [[1, 8], [None, 1]]},
        {"name": "Cy", "matrix": [[1, -1], [None, 1]]},
    ]
    look = {"name": "look", "labels": ["y", "x"], "members": members}
    root = {
        "name": "g",
        "weights": [1, 1],
        "children": [cost, {"name": "taste", "children": [look]}],
    }
    result = analyze_hierarchy(root, ["x", "y"])
    assert scores(result) == approx({"x": (0.75 + 0.2) / 2, "y": (0.25 + 0.8) / 2})
    assert "Member 'Cy': 'y' against 'x' is -1" in result.nodes[-1].warnings[-1].message
    assert (result.sensitivity[-1].below, result.sensitivity[-1].above) == (None, None)


@pytest.mark.parametrize(
    ("leaf", "code", "pointer"),
    [
        ({"matrix": [[1, "x"], [None, 1]]}, "invalid_value", "/matrix/0/1"),
        ({"comparisons": []}, "disconnected", ""),
        ({"labels": ["x", "z"], "matrix": [[1, 2], [None, 1]]}, "unknown_label", "/labels"),
        ({"weights": {"x": 1}}, "label_mismatch", "/weights"),
        ({"weights": [1, 0], "less_is_better": True}, "invalid_value", "/weights"),
        ({"weights": [0, 0]}, "invalid_value", "/weights"),
        ({"weights": [1, 2], "comparisons": []}, "invalid_node", ""),
        ({"members": [{"name": "Ann"}]}, "no_usable_member", "/members/0"),
        ({}, "invalid_node", ""),
    ],
)
def test_an_error_names_the_node(leaf, code, pointer):
    with pytest.raises(PairwiseError, match="Node 'goal > cost'") as caught:
        analyze_hierarchy({"name": "goal", "children": [{"name": "cost", **leaf}]}, ["x", "y"])
    assert caught.value.code == code
    assert caught.value.errors[0].pointer == "/root/children/0" + pointer


def test_a_tie_for_first_is_broken_by_any_move():
    children = [{"name": "a", "weights": (3, 1)}, {"name": "b", "weights": (1, 3)}]
    first = analyze_hierarchy(
        {"name": "g", "weights": [1, 1], "children": children}, ["x", "y"]
    ).sensitivity[0]
    assert (first.below.winner, first.above.winner, first.above.weight) == ("y", "x", 0.5)
    assert "'x' and 'y' are tied" in first.message


def test_limits():
    root = {"name": "leaf", "weights": [1, 2]}
    for level in range(11):
        root = {"name": f"level {level}", "children": [root]}
    assert len(analyze_hierarchy(root, ["x", "y"]).nodes) == 12
    with pytest.raises(LimitError, match="deeper"):
        analyze_hierarchy({"name": "top", "children": [root]}, ["x", "y"])
    with pytest.raises(LimitError, match="steps of work"):
        analyze_hierarchy(root, ["x", "y"], limits=Limits(max_request_work=1e5))
