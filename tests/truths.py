"""Made-up decisions whose true weights are known, answered with noise and rounded to the scale."""

from functools import cache
from typing import NamedTuple

import numpy as np

from pairwise_core import analyze_group, analyze_request
from tests.decisions import names, rounded
from tests.experiments import SCALE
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


def best_worst(weights, random, careful=False):
    """One person's lists. The best and the worst are named by noisy impressions. A `careful`
    person gives no answer above best against worst."""
    labels, noise = names(len(weights)), random.uniform(0.15, 0.6)
    seen = np.log(weights) + random.normal(0, noise / 2, len(weights))
    best, worst = seen.argmax(), seen.argmin()
    exact = np.array([weights[best] / weights, weights / weights[worst]])
    lists = (exact * np.exp(random.normal(0, noise, exact.shape))).round().clip(1, 9)
    lists[0, best] = lists[1, worst] = 1
    lists[1, best] = lists[0, worst]
    lists = lists.clip(max=lists[0, worst]) if careful else lists
    keys = "best", "worst", "best_to_others", "others_to_worst"
    return dict(zip(keys, [labels[best], labels[worst], *lists.tolist()], strict=True))


def person(weights, random, spread=SPREAD):
    return shares(weights * np.exp(random.normal(0, spread, len(weights))))


def panel(weights, people, random, answer=pairs, **how):
    return [
        {"name": name, **answer(person(weights, random), random, **how)}
        for name in names(people, "m")
    ]


def careless(people, size, random):
    """Members who answer at random."""
    return [
        {"name": name, "matrix": rounded(random.choice(SCALE, (size, size)) ** (1 - np.eye(size)))}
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


def rare_alternative(random, people, knowing):
    """A survey of four alternatives, the last of which only the `knowing` compare."""
    truth = true_weights(4, random)
    members = panel(truth, people, random)
    for member in members[knowing:]:
        member |= {"labels": names(3), **pairs(person(truth[:3], random), random)}
    return Trial("/group", {"labels": names(4), "members": members, "indices": []}, truth)


def best_worst_alone(random, size):
    truth = true_weights(size, random)
    return Trial("/best-worst", best_worst(truth, random), truth)


def best_worst_survey(random, people, careful=False):
    truth = true_weights(5, random)
    return Trial(
        "/best-worst", {"members": panel(truth, people, random, best_worst, careful=careful)}, truth
    )


@cache
def _population(number, route):
    """4,000 people, and the weights that asking them all would give."""
    make = survey if route == "/group" else best_worst_survey
    body = make(np.random.default_rng(number), 4000).body
    return body, analyze_request(route, body).weights_for(names(5))


def sample(random, people, route):
    """People drawn from one of 12 populations, whose own rounded answers are the truth."""
    body, truth = _population(int(random.integers(12)), route)
    drawn = zip(names(people, "m"), random.choice(body["members"], people), strict=True)
    return Trial(route, body | {"members": [x | {"name": name} for name, x in drawn]}, truth)


def hierarchy(random, top=0, below=0, leaf="pairs", absent=0.0, **options):
    """Four criteria and four alternatives. `top` people answer the root and `below` the leaves,
    each `absent` from some; 0 stands for one analyst, whose way at the leaves is `leaf`."""

    def weighing(weights, people):
        if not people:
            return pairs(weights, random)
        members = panel(weights, people, random)
        return {"members": members[:3] + [x for x in members[3:] if random.random() > absent]}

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


def false_alarms(subgroups, trials):
    """How often subgroups with the same true weights are said to differ: overall, and on some
    pair. Each subgroup is its size and its spread."""
    random, alarms = np.random.default_rng(trials), []
    for seed in range(trials):
        truth = true_weights(5, random)
        members = [
            {"name": f"{at}.{name}", "attributes": {"by": str(at)}}
            | pairs(person(truth, random, spread), random)
            for at, (size, spread) in enumerate(subgroups)
            for name in range(size)
        ]
        found = analyze_group(members, compare_by="by", indices=[], seed=seed).subgroups
        alarms.append([found.p_value < 0.05, found.differences[0].p_value < 0.05])
    return np.mean(alarms, axis=0)
