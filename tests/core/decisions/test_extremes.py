"""Any mix of forms, options and extreme values gives a sound answer or a clear error."""

import json

import numpy as np
from pytest import approx

from pairwise_core import PairwiseError, analyze_hierarchy, simulate
from tests.decisions import GRADES, best_worst_answers, names


def answers(labels, random):
    size, form = len(labels), random.integers(4)
    if form == 0:
        return best_worst_answers(labels, random)
    if form == 1:
        return {"weights": random.choice([0, 1e-300, 1e-6, 1, 1, 1, 2, 2, 1e6, 1e100], size)}
    cells = random.choice([np.nan, 1e-12, 1 / 9, 1, 1, 3, 3, 1e12], (size, size))
    return {"matrix": np.where(np.tri(size), np.nan, cells)}


def weighing(labels, random):
    if random.random() < 0.5:
        return answers(labels, random)
    people = random.choice(names(5, "m"), random.integers(2, 5), replace=False).tolist()
    weights = random.choice([1e-12, 1, 1, 1e12], len(people))
    return {
        "members": [
            {"name": n, "weight": w, **answers(labels, random)}
            for n, w in zip(people, weights, strict=True)
        ]
    }


def node(name, alternatives, random, depth):
    if depth == 2 or random.random() < depth / 4:
        labels = names(random.integers(2, 4), "c")
        children = [node(label, alternatives, random, depth - 1) for label in labels]
        return {"name": name, "children": children, **weighing(labels, random)}
    if not alternatives:
        return {"name": name}
    if random.random() < 0.7:
        return {"name": name, **weighing(alternatives, random)}
    grades = {"labels": GRADES, **weighing(GRADES, random)}
    return {"name": name, "grades": grades, "ratings": random.choice(GRADES, len(alternatives))}


def decision(seed):
    random = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    alternatives = one_of(None, names(2), names(4))
    return {
        "root": node("goal", alternatives, random, 2),
        "alternatives": alternatives,
        "mode": one_of(None, "distributive", "ideal", "product", "product"),
        "aggregate": one_of("judgments", "scores"),
        "pooling": one_of("answered", "completed"),
        "method": one_of("auto", "eigenvector", "column_mean"),
        "random_index": one_of("simulated", "pattern"),
        "max_consistency_ratio": one_of(None, None, 10.0),
    }


def check(seed):
    """Whether there was an answer."""
    body = decision(seed)
    try:
        result = analyze_hierarchy(**body)
    except PairwiseError as error:
        assert error.errors[0].pointer.startswith("/root")
        return False
    json.dumps(result.to_dict(), allow_nan=False)
    assert sum(result.weights.values()) == approx(1)
    for item in result.sensitivity:
        assert 0 <= (item.below or item).weight <= item.weight <= (item.above or item).weight <= 1
        now = item.curve.weights.index(item.weight)
        for line in item.curve.lines:
            assert line.scores[now] == approx(result.weights[line.label])
    for each in simulate("rank_stability", **body, noise=1, samples=100).alternatives:
        assert each.weight == approx(result.weights[each.label])
        assert 0 <= each.lower <= each.weight <= each.upper <= 1
        assert sum(each.rank_probabilities) == approx(1)
    return True


def test_extreme_decisions():
    assert sum(map(check, range(40))) > 15
