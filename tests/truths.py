"""Made-up decisions whose true weights are known, answered with noise and rounded to the scale."""

from typing import NamedTuple

import numpy as np

from pairwise_core import analyze_request
from tests.decisions import names, rounded
from tests.matrices import connected_graph, on_graph

SPREAD = 0.4
"""How far a person's own log weights lie from those of the population."""


class Trial(NamedTuple):
    route: str
    body: dict
    truth: np.ndarray
    """In the order a1, a2, …"""


def shares(weights):
    return weights / weights.sum(axis=-1, keepdims=True)


def true_weights(size, random):
    return shares(np.exp(random.normal(0, 0.5, size)))


def pairs(weights, random, skipped=0.0):
    """One person's matrix. People differ in how much they err."""
    size, count = len(weights), len(weights) * (len(weights) - 1) // 2
    known = max(count - random.binomial(count, skipped), min(size, count))
    graph = connected_graph(size, known, random)
    return {"matrix": rounded(on_graph(graph, random, random.uniform(0.15, 0.6), weights))}


def best_worst(weights, random, labels=None):
    """One person's lists. The best and the worst are named by noisy impressions."""
    labels, noise = labels or names(len(weights)), random.uniform(0.15, 0.6)
    seen = np.log(weights) + random.normal(0, noise / 2, len(weights))
    best, worst = seen.argmax(), seen.argmin()
    exact = np.array([weights[best] / weights, weights / weights[worst]])
    lists = (exact * np.exp(random.normal(0, noise, exact.shape))).round().clip(1, 9)
    lists[0, best] = lists[1, worst] = 1
    lists[1, best] = lists[0, worst]
    keys = "best", "worst", "best_to_others", "others_to_worst"
    return dict(zip(keys, [labels[best], labels[worst], *lists.tolist()], strict=True))


def person(weights, random, spread=SPREAD):
    return shares(weights * np.exp(random.normal(0, spread, len(weights))))


def panel(weights, people, random, answer=pairs, **how):
    return [
        {"name": name, **answer(person(weights, random), random, **how)}
        for name in names(people, "m")
    ]


def matrix(random, size, skipped=0.0):
    truth = true_weights(size, random)
    return Trial("/indices", pairs(truth, random, skipped), truth)


def survey(random, people, size=5, skipped=0.0, uneven=False, **options):
    truth = true_weights(size, random)
    members = panel(truth, people, random, skipped=skipped)
    for member in members if uneven else ():
        member["weight"] = random.choice([1.0, 2.0, 4.0])
    return Trial("/group", {"members": members, "indices": [], **options}, truth)


def best_worst_alone(random, size):
    truth = true_weights(size, random)
    return Trial("/best-worst", best_worst(truth, random), truth)


def best_worst_survey(random, people, size=5):
    truth = true_weights(size, random)
    return Trial("/best-worst", {"members": panel(truth, people, random, best_worst)}, truth)


def hierarchy(random, top=0, below=0, leaf="pairs", absent=0.0, **options):
    """Four criteria and four alternatives. `top` people answer the root and `below` the leaves,
    each `absent` from some; 0 stands for one analyst, whose way at the leaves is `leaf`."""

    def weighing(weights, people):
        if not people:
            return pairs(weights, random)
        members = panel(weights, people, random)
        return {
            "members": [x for at, x in enumerate(members) if at < 3 or random.random() > absent]
        }

    criteria, children, scores = true_weights(4, random), [], []
    for name in names(4, "c"):
        own = true_weights(4, random)
        if leaf == "rated":
            given = random.integers(4, size=4)
            ratings = dict(zip(names(4), np.array(names(4, "g"))[given].tolist(), strict=True))
            node = {"grades": {"labels": names(4, "g"), **pairs(own, random)}, "ratings": ratings}
            scores.append(own[given] / own.max())
        else:
            node = best_worst(own, random) if leaf == "best_worst" else weighing(own, below)
            scores.append(own / own.max() if options.get("mode") == "ideal" else own)
        children.append({"name": name, **node})
    is_product = options.get("mode") == "product"
    truth = np.exp(criteria @ np.log(scores)) if is_product else criteria @ scores
    root = {"name": "goal", "children": children, **weighing(criteria, top)}
    return Trial("/hierarchy", {"alternatives": names(4), "root": root, **options}, shares(truth))


class Record(NamedTuple):
    held: list
    """For each interval, whether it held the truth."""
    right: dict
    """By the lead's status, whether each winner was the true one."""


def record_of(make, trials, **how):
    random, record = np.random.default_rng([trials, len(str(how))]), Record([], {})
    for _ in range(trials):
        route, body, truth = make(random, **how)
        result = analyze_request(route, {"preset": "recommended", **body})
        true = dict(zip(names(len(truth)), truth, strict=True))
        record.held.extend(x.lower <= true[x.label] <= x.upper for x in result.intervals or ())
        is_right = true[result.lead.winner] >= truth.max() * (1 - 1e-9)
        record.right.setdefault(result.lead.status, []).append(is_right)
    return record
