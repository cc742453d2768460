"""Whether the lead, the intervals, the panel and the subgroups are right, and what they cost."""

import json
from functools import partial

import numpy as np

from benchmarks.decisions import answer, with_members, with_ratings
from benchmarks.measuring import Row, duration, seconds, side_by_side
from pairwise_core import analyze_group, analyze_request
from tests import truths
from tests.decisions import best_worst_answers, fifty_nodes, names

_TRIALS = 600
_MODES = [{"mode": mode} for mode in ("distributive", "ideal", "product")]
_SETTINGS = {
    "A matrix, n = 3, 5, 9": (truths.matrix, [{"size": n} for n in (3, 5, 9)]),
    "… with half its pairs, n = 5, 9": (
        truths.matrix,
        [{"size": n, "skipped": 0.5} for n in (5, 9)],
    ),
    "Best-worst answers, n = 3, 5, 8": (truths.best_worst_alone, [{"size": n} for n in (3, 5, 8)]),
    "A hierarchy, in each mode": (truths.hierarchy, _MODES),
    "… with rated; best-worst leaves": (
        truths.hierarchy,
        [{"leaf": "rated"}, {"leaf": "best_worst"}],
    ),
    "A survey of 3, 5, 12, 30": (truths.survey, [{"people": k} for k in (3, 5, 12, 30)]),
    "… of 80, 200, against the population's answers": (
        truths.sample,
        [{"people": k, "route": "/group"} for k in (80, 200)],
    ),
    "… of 8, weighted 1, 2 or 4": (truths.survey, [{"people": 8, "uneven": True}]),
    "… of 3, 12 who skip 40%, `completed` and then `answered`": (
        truths.survey,
        [
            {"people": k, "skipped": 0.4, "pooling": pooling}
            for pooling in ("completed", "answered")
            for k in (3, 12)
        ],
    ),
    "A best-worst survey of 3, 12": (truths.best_worst_survey, [{"people": k} for k in (3, 12)]),
    "… of 50, 200, against the population's answers": (
        truths.sample,
        [{"people": k, "route": "/best-worst"} for k in (50, 200)],
    ),
    "A panel of 3, 12, 50 above an analyst": (truths.hierarchy, [{"top": k} for k in (3, 12, 50)]),
    "A panel of 30 above 3, 5 of them": (
        truths.hierarchy,
        [{"top": 30, "below": k} for k in (3, 5)],
    ),
    "An alternative that 2, 3, 5 of 30 compare": (
        truths.rare_alternative,
        [{"people": 30, "knowing": k} for k in (2, 3, 5)],
    ),
    "Other mixes: a panel above ratings; below an analyst; half absent; mean scores": (
        truths.hierarchy,
        [
            {"top": 12, "leaf": "rated"},
            {"below": 6},
            {"top": 12, "below": 12, "absent": 0.5},
            {"top": 12, "below": 12, "absent": 0.5, "aggregate": "scores"},
        ],
    ),
}


def lead_and_intervals(_folder):
    for what, (make, settings) in _SETTINGS.items():
        records = [truths.record_of(make, _TRIALS, **how) for how in settings]
        held = [np.mean(each.held) for each in records]
        right = [
            f"{status} {np.mean([x for each in records for x in each.right[status]]):.0%}"
            for status in ("clear", "likely", "close")
        ]
        measured = f"{', '.join(f'{share:.1%}' for share in held)} hold; right: {', '.join(right)}"
        yield Row(what, measured, "92% hold", min(held) >= 0.92)
    for make in (truths.survey, truths.best_worst_survey):
        held = np.mean(truths.record_of(make, _TRIALS, people=200).held)
        yield Row(
            f"`{make.__name__}` of 200, against weights that the scale cuts off", f"{held:.1%}"
        )


def subgroup_alarms(_folder):
    for subgroups in (
        [(8, 0.8), (32, 0.25)],
        [(8, 0.25), (32, 0.8)],
        [(5, 0.7), (15, 0.4), (40, 0.25)],
    ):
        overall, on_a_pair = truths.false_alarms(subgroups, 1500)
        what = f"False alarms between subgroups of (size, spread) {subgroups}"
        measured = f"{overall:.1%}; on some pair {on_a_pair:.1%}"
        yield Row(what, measured, "at most 8%", max(overall, on_a_pair) <= 0.08)


def doubtful_panels(_folder):
    random = np.random.default_rng(0)

    def ordinary_lists(people, careful):
        return truths.best_worst_survey(random, people, careful).body["members"]

    def careless_lists(people):
        return [{"name": name, **best_worst_answers(names(5), random)} for name in names(people)]

    panels = {
        "Ordinary panels": lambda people: truths.survey(random, people).body["members"],
        "Random panels": lambda people: truths.careless(people, 5, random),
        "Ordinary best-worst panels": partial(ordinary_lists, careful=True),
        "Those that may answer above best against worst": partial(ordinary_lists, careful=False),
        "Random best-worst panels": careless_lists,
    }
    for what, make in panels.items():
        shares = [
            np.mean([_is_doubtful(make(people)) for _ in range(300)]) for people in (5, 12, 30)
        ]
        yield Row(f"{what} of 5, 12, 30 that are doubtful", ", ".join(f"{x:.0%}" for x in shares))


def _is_doubtful(members):
    return analyze_group(members, indices=[], uncertainty=True).panel.status == "doubtful"


def _requests():
    """What to time: its name, its route and its body."""
    random = np.random.default_rng(0)
    for people in (5, 200, 10_000):
        yield f"a group of {people:,}, 7×7", "/group", truths.survey(random, people, 7).body
    yield "a group of 200, 30×30", "/group", truths.survey(random, 200, 30, 0.5).body
    yield "a best-worst group of 1,000", *truths.best_worst_survey(random, 1000)[:2]

    def weigh(size):
        return truths.pairs(truths.true_weights(size, random), random)

    yield "one person's 50 nodes", "/hierarchy", fifty_nodes(names(5), weigh, weigh)
    yield "50 nodes with 1,000 rated alternatives", "/hierarchy", with_ratings(1000)
    yield "50 nodes with 100 members", "/hierarchy", with_members(100)
    for aggregate in ("judgments", "scores"):
        trial = truths.hierarchy(random, 10_000, 10_000, absent=0.2, aggregate=aggregate)
        yield f"5 nodes with 10,000 members, by {aggregate}", "/hierarchy", trial.body


def uncertainty_cost(_folder):
    for what, route, body in _requests():
        body |= {} if route == "/best-worst" else {"method": "auto"}
        assert analyze_request(route, body | {"uncertainty": True}).lead.chance, what
        plain, asked = (
            partial(answer, route, json.dumps(body | {"uncertainty": wanted}).encode())
            for wanted in (False, True)
        )
        seconds(plain)
        short, long = side_by_side(plain, asked, rounds=5)
        measured = f"{long / short:.2f} times as long ({duration(long)})"
        yield Row(f"`uncertainty` in {what}", measured, "at most 2", long <= 2 * short)


BENCHMARKS = [lead_and_intervals, subgroup_alarms, doubtful_panels, uncertainty_cost]
