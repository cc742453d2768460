"""Whether one ranking fits, and the circles."""

import math
import re
from itertools import combinations, product

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, chi2

from pairwise_core import Limits, analyze_wins
from pairwise_core.wins import _verdict
from tests.contests import simulated

CIRCLE = [(0, 1, 4, 1), (1, 2, 4, 1), (2, 0, 4, 1)]


def exact_p_value(rows):
    """Go through all results of these contests that give each item the same wins."""

    def totals(wins):
        sums = np.zeros(10)
        for (a, b, x, y), won in zip(rows, wins, strict=True):
            sums[[a, b]] += won, x + y - won
        return sums.tolist()

    def statistic(wins):
        sides = (k for (*_, x, y), won in zip(rows, wins, strict=True) for k in (won, x + y - won))
        return sum(k * math.log(k) for k in sides if k)

    real, played = [row[2] for row in rows], [row[2] + row[3] for row in rows]
    alike = [x for x in product(*(range(n + 1) for n in played)) if totals(x) == totals(real)]
    ways = {wins: math.prod(map(math.comb, played, wins)) for wins in alike}
    return sum(n for x, n in ways.items() if statistic(x) > statistic(real) - 1e-9) / sum(
        ways.values()
    )


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 1, 3, 0), (1, 2, 2, 1), (2, 3, 3, 1), (3, 0, 2, 0), (0, 2, 1, 2), (1, 3, 0, 1)],
        [(0, 1, 5, 1), (1, 2, 4, 0), (2, 3, 2, 0), (3, 4, 3, 1), (4, 0, 1, 1), (5, 0, 3, 0)],
        [(0, 1, 3, 1), (1, 2, 3, 0), (2, 0, 2, 1), (2, 3, 2, 0), (3, 4, 2, 1), (4, 2, 3, 0)],
    ],
)
def test_the_chain_agrees_with_enumeration(rows):
    assert analyze_wins(rows).verdict.p_value == approx(exact_p_value(rows), abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("items", "pairs", "each", "ties"),
    [(30, 90, 2, 0), (8, 28, 10, 0), (10, 45, 6, 0.3), (12, 66, 400, 0), (6, 15, 500, 0.3)],
)
def test_transitive_results_raise_few_false_alarms(monkeypatch, items, pairs, each, ties):
    monkeypatch.setattr(_verdict, "_USUAL_MOST_REVERSALS", 0)  # A shorter chain is just as exact.
    tables = (simulated(items, pairs, each, seed, 0.7, ties) for seed in range(1000))
    verdicts = [analyze_wins(rows, seed=at).verdict for at, rows in enumerate(tables)]
    assert 0.03 <= np.mean([x.status == "inconsistent" for x in verdicts]) <= 0.07


def test_circular_results_are_found_and_measured():
    verdict = analyze_wins([(0, 1, 700, 300), (1, 2, 700, 300), (2, 0, 700, 300)]).verdict
    # Each pair is 0.2 from its fitted 0.5. Chance accounts for a third of three variances of 0.25.
    assert verdict.departure == approx(math.sqrt((3000 * 0.2**2 - 0.25) / 3000))
    assert verdict.status == "inconsistent"
    assert "20 in 100" in verdict.message and "drift" in verdict.message
    sparse = analyze_wins(simulated(40, 300, 4, 1, bend=1)).verdict
    assert sparse.status == "inconsistent"
    assert "rough" in sparse.message and "rough" not in verdict.message


def test_the_departure_allows_for_ties():
    """Half of all contests tie, which halves a departure of 0.1 in the others."""
    rows = simulated(40, 780, 30, 2, spread=0, ties=0.5, bend=0.42)
    assert analyze_wins(rows).verdict.departure == approx(0.05, abs=0.008)


def test_large_counts_are_held_against_chi_squared():
    verdict = analyze_wins([(0, 1, 5100, 4900), (1, 2, 5100, 4900), (2, 0, 5000, 5000)]).verdict
    assert verdict.p_value == approx(chi2.sf(verdict.deviance, 1), rel=1e-3)


def test_the_bias_of_many_small_pairs_does_not_add_up():
    """Equals meet 18 times, and each score is as frequent as chance has it. So p is near a half."""
    a, b = np.triu_indices(800, 1)
    quantiles = (np.random.default_rng(0).permutation(len(a)) + 0.5) / len(a)
    table = np.zeros((800, 800))
    table[a, b] = binom.ppf(quantiles, 18, 0.5)
    table[b, a] = 18 - table[a, b]
    assert analyze_wins(table).verdict.p_value == approx(0.5, abs=0.1)


def test_ties_do_not_make_rare_upsets_look_frequent():
    """With ties as halves, each pair looks even, and so fit for χ²."""
    rows = [(0, 1, 19, 1), (1, 2, 19, 1), (0, 2, 19, 1)]
    verdict = analyze_wins([(*row, 500) for row in rows]).verdict
    assert verdict.p_value == approx(exact_p_value(rows), abs=0.005)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([(0, 1, 9, 3), (1, 2, 5, 5)], "no pair can be checked"),
        ([(0, 1, 1, 0), (1, 2, 1, 0), (2, 0, 1, 0)], "no pair met twice"),
        ([(0, 1, 1, 0, 3), (1, 2, 1, 0, 3), (2, 0, 1, 0, 3)], "decided twice"),
        ([(0, 1, 1, 0), (1, 2, 1, 0), (2, 0, 1, 0), (0, 3, 5, 0)], "decided twice"),
        ([(0, 1, 200, 10, 0), (1, 2, 200, 10, 0), (2, 0, 0, 0, 500)], "without their ties"),
        # Enumeration gives p < 1e-10, but a walk hardly ever gets round so long a circle.
        ([(at, (at + 1) % 50, 5, 2) for at in range(50)], "too few other results"),
    ],
)
def test_what_cannot_be_tested(rows, reason):
    verdict = analyze_wins(rows).verdict
    assert (verdict.status, verdict.p_value) == ("undetermined", None)
    assert reason in verdict.message


def test_results_without_an_upset_fit():
    verdict = analyze_wins([(0, 1, 3, 0), (1, 2, 3, 0), (0, 2, 3, 0)]).verdict
    assert (verdict.status, verdict.p_value) == ("acceptable", 1)


def test_a_test_that_is_too_long_says_how_to_run_it():
    result = analyze_wins(CIRCLE, limits=Limits(max_request_work=1e6))
    assert (result.verdict.status, result.lead.chance) == ("undetermined", 0.5)
    needed = float(re.search(r"max_request_work=(.+?)\)", result.verdict.message)[1])
    in_full = analyze_wins(CIRCLE, limits=Limits(max_request_work=needed))
    assert in_full.verdict == analyze_wins(CIRCLE).verdict


def test_huge_counts_beside_small_ones_are_not_laid_out():
    verdict = analyze_wins([(0, 1, 10**11, 10**11), (1, 2, 1, 1), (2, 0, 2, 1)]).verdict
    assert "max_request_work" in verdict.message


def test_the_seed_decides_the_sample():
    values = [analyze_wins(CIRCLE, seed=seed).verdict.p_value for seed in (1, 1, 2**53 - 1)]
    assert values[0] == values[1] != values[2]


@pytest.mark.parametrize("seed", range(5))
def test_circles_are_counted_as_by_hand(seed):
    rows = simulated(12, 40, 3, seed, spread=0.3, ties=0.2)
    met = {frozenset(row[:2]) for row in rows}
    beats = {(a, b) if x > y else (b, a) for a, b, x, y, _ in rows if x != y}
    triangles = [
        x for x in combinations(range(12), 3) if {*map(frozenset, combinations(x, 2))} <= met
    ]

    def is_circle(a, b, c):
        return {(a, b), (b, c), (c, a)} <= beats

    result = analyze_wins(rows)
    circular = sum(is_circle(*x) or is_circle(*x[::-1]) for x in triangles)
    assert (result.circles.count, result.circles.triangles) == (circular, len(triangles))
    assert result.intransitive
    assert all(is_circle(*map(int, x.labels)) for x in result.intransitive)


def test_too_many_triangles_are_left_uncounted():
    result = analyze_wins(simulated(12, 66, 1, 0), limits=Limits(max_request_work=100))
    assert (result.circles, result.warnings[-1].code) == (None, "circles_uncounted")
