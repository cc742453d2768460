"""`method: auto`, `random_index: pattern`, and the warnings that name them."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from pairwise_core import LimitError, Limits, analyze, analyze_request
from pairwise_core.indices import StackMeasures, _random_blocks
from pairwise_core.indices._graph import pattern_of
from tests import literal
from tests.matrices import as_rows, on_graph, random_matrix

# Nine alternatives, all compared, by rows above the diagonal.
NINE = [
    *(3, 9, 9, 1 / 5, 4, 3, 8, 2, 1 / 2, 1, 1 / 9, 1, 1 / 2, 2, 1, 1 / 3, 1 / 9, 1 / 2),
    *(1 / 7, 1 / 2, 1 / 2, 1 / 9, 1, 1 / 2, 1, 1 / 2, 3, 4, 9, 8, 1, 1, 1, 2, 7, 2),
]
PAIRS = itertools.combinations(range(1, 10), 2)
PENDANT = [*((*pair, value) for pair, value in zip(PAIRS, NINE, strict=True)), (10, 9, 2)]
RESCUED = [(1, 2, 2), (2, 3, 4), (1, 3, 3), (1, 4, 2)]
TAILED = [(1, 2, 5), (2, 3, 1), (1, 3, 2), (1, 4, 2), *((at, at + 1, 2) for at in range(4, 10))]
RING = [*((at, at + 1, 1) for at in range(1, 10)), (1, 10, 6)]


def codes(result):
    return {warning.code for warning in result.warnings}


def by_pattern(judgments, **options):
    return analyze(judgments, indices=[], random_index="pattern", **options)


def matrix_of(graph, noise=0.5):
    return on_graph(graph, np.random.default_rng(0), noise)


def two_hubs(n):
    return nx.complete_multipartite_graph(1, 1, n - 2)


def clique_with_handle(clique, n):
    graph = nx.complete_graph(clique)
    nx.add_path(graph, [*range(clique - 1, n), 0])
    return graph


def uneven_matrices(count, noise=0.55):
    random = np.random.default_rng(1)
    for seed in range(count):
        n = int(random.integers(4, 11))
        yield random_matrix(n, int(random.integers(1, math.comb(n - 1, 2))), seed, noise)


def test_auto_keeps_a_ratio_that_nothing_contradicts():
    default, auto = analyze(PENDANT, indices=[]), analyze(PENDANT, indices=[], method="auto")
    assert default.weights["10"] < default.weights["9"]
    assert codes(default) == {"method_matters"}
    assert "'9' above '10'" in default.warnings[0].message
    assert '"auto"' in default.warnings[0].message
    assert (auto.method, auto.warnings) == ("geometric", [])
    assert auto.weights["10"] == approx(2 * auto.weights["9"])


@pytest.mark.parametrize("n", [2, 3, 7, 17])
def test_the_options_change_nothing_on_a_complete_matrix(n):
    matrix = random_matrix(n)
    assert by_pattern(matrix, method="auto") == analyze(matrix, indices=[])


def test_auto_is_settled_for_each_matrix_of_a_stack():
    complete, gaps = random_matrix(5), random_matrix(5, 3)
    found = np.exp(StackMeasures(np.log([complete, gaps])).log_weights("auto"))
    expected = [literal.harker(complete)[1], literal.geometric(gaps)]
    assert found / found.sum(axis=1, keepdims=True) == approx(np.array(expected))


def reasons_to_warn(matrix):
    """Each reason for `method_matters` that holds, the gravest first, by its message's words."""
    ours, theirs = literal.harker(matrix)[1], literal.geometric(matrix)
    bridges = [(ours[i] / ours[j], matrix[i, j]) for i, j in nx.bridges(literal.graph(matrix))]
    reasons = {
        "against the only answer": any((ratio > 1) != (answer > 1) for ratio, answer in bridges),
        "first, where": theirs.max() / theirs[ours.argmax()] > 1.1,
        "than the only answer": any(max(x / y, y / x) > 1.4 for x, y in bridges),
        "than the geometric": (ours / theirs).max() / (ours / theirs).min() > 1.75,
    }
    return [words for words, holds in reasons.items() if holds]


def test_method_matters_just_when_its_definition_says():
    seen = set()
    for matrix in uneven_matrices(600, noise=0.9):
        reasons, result = reasons_to_warn(matrix), analyze(matrix, indices=[])
        messages = [each.message for each in result.warnings if each.code == "method_matters"]
        assert len(messages) == bool(reasons)
        assert all(reasons[0] in message for message in messages)
        assert "method_matters" not in codes(analyze(matrix, indices=[], method="column_mean"))
        seen.add(tuple(reasons))
    assert sum(len(reasons) == 1 for reasons in seen) == 4  # Each was the only one somewhere.


def test_a_narrow_change_of_winner_is_only_a_note():
    def is_narrow(matrix):
        changes = literal.harker(matrix)[1].argmax() != literal.geometric(matrix).argmax()
        return changes and not reasons_to_warn(matrix)

    result = analyze(next(filter(is_narrow, uneven_matrices(600))), indices=[])
    assert [(each.code, each.level) for each in result.warnings] == [("methods_disagree", "note")]


def test_an_answer_that_others_confirm_is_no_bridge():
    # The triangle of 1, 4 and 5 has no residuals, as a bridge has none, and its ratios are bent.
    wild = [(1, 2, 2), (2, 3, 2), (3, 1, 2)]
    assert "method_matters" in codes(analyze([*wild, (4, 1, 1.01)]))
    confirmed = analyze([*wild, (4, 1, 1.01), (4, 5, 9), (1, 5, 9 / 1.01)])
    assert confirmed.weights["1"] > confirmed.weights["4"]
    assert "method_matters" not in codes(confirmed)


@pytest.mark.parametrize(
    ("judgments", "status", "ratio", "block"),
    [
        (RESCUED, "inconsistent", approx(0.1029, abs=5e-5), ["1", "2", "3"]),
        (TAILED, "acceptable", approx(0.0897, abs=5e-5), ["1", "2", "3"]),
        (RING, "inconsistent", approx(0.115, rel=0.03), None),
    ],
)
def test_verdicts_that_the_linear_rule_gets_wrong(judgments, status, ratio, block):
    default, result = analyze(judgments, indices=[]), by_pattern(judgments)
    verdict = result.verdict
    assert (verdict.status, verdict.consistency_ratio, verdict.block) == (status, ratio, block)
    assert default.verdict.status != status
    assert '"pattern"' in next(w.message for w in default.warnings if w.code == "pattern_matters")
    assert "pattern_matters" not in codes(result) | codes(analyze(judgments, random_index=0.2))


def test_the_worst_block_decides_and_is_named():
    good = [("a", "b", 2), ("b", "c", 2), ("a", "c", 5)]
    bad = [("c", "x", 2), ("x", "y", 2), ("c", "y", 1)]
    verdict = by_pattern([*good, *bad, ("y", "z", 9)]).verdict
    assert verdict.block == ["c", "x", "y"]
    assert "among 'c', 'x' and 'y'" in verdict.message
    assert verdict.consistency_index == approx((4 ** (1 / 3) + 4 ** (-1 / 3) - 2) / 2)
    assert verdict.consistency_ratio == approx(verdict.consistency_index / 0.524)


def test_a_tree_stays_undetermined():
    assert by_pattern(random_matrix(6, 10)).verdict.status == "undetermined"


def test_the_steps_of_the_test_are_there_without_any_index():
    matrix = random_matrix(5)
    result = analyze(matrix, indices=[])
    assert result.lambda_max == approx(literal.harker(matrix)[0])
    assert result.verdict.consistency_index == approx((result.lambda_max - 5) / 4)
    assert result.verdict.consistency_ratio == approx(result.verdict.consistency_index / 1.109)


@pytest.mark.parametrize("n", [4, 5, 7, 10, 15, 30, 100])
def test_a_rings_random_index_meets_its_closed_form(n):
    found = by_pattern(matrix_of(nx.cycle_graph(n))).verdict.random_index
    assert found == approx(literal.ring_random_index(n), rel=0.02)


SHAPES = {
    "one pair short": two_hubs(4),
    "two hubs": two_hubs(12),
    "wheel": nx.wheel_graph(7),
    "ladder": nx.ladder_graph(4),
    "bipartite": nx.complete_bipartite_graph(3, 5),
    "Petersen": nx.petersen_graph(),
    "clique with a handle": clique_with_handle(4, 11),
    "dense": nx.gnm_random_graph(26, 200, seed=1),
}


@pytest.mark.parametrize("graph", SHAPES.values(), ids=SHAPES)
def test_the_random_index_meets_an_independent_simulation(graph):
    samples = 400 if len(graph) > 20 else 48_000 // len(graph) + 3000
    expected, error = literal.random_index(graph, samples, np.random.default_rng(1))
    assert error < 0.01 * expected
    assert by_pattern(matrix_of(graph)).verdict.random_index == approx(expected, rel=0.03)


def test_order_names_values_and_seed_leave_the_random_index_alone():
    graph, random = clique_with_handle(5, 9), np.random.default_rng(0)
    found = set()
    for seed in range(5):
        order = random.permutation(9)
        matrix = on_graph(graph, random)[np.ix_(order, order)]
        found.add(by_pattern(matrix, labels=list(map(str, order)), seed=seed).verdict.random_index)
    assert len(found) == 1


def test_the_formula_that_spares_simulations_keeps_within_its_error():
    thin = [clique_with_handle(k, n) for k, n in ((3, 6), (4, 14), (6, 9), (7, 18))]
    random = (nx.gnm_random_graph(n, m, m) for n in (6, 9, 14) for m in range(n + 2, 5 * n, 3))
    for graph in [*SHAPES.values(), *thin, *filter(nx.is_biconnected, random)]:
        logs = np.log(matrix_of(graph))
        value, error = _random_blocks.rough_random_index(logs, graph.number_of_edges())
        assert (
            abs(math.log(_random_blocks.simulated_random_index(pattern_of(logs)) / value)) < error
        )


def test_pattern_matters_just_when_the_status_would_change():
    changes = set()
    for matrix in uneven_matrices(60):
        theirs = by_pattern(matrix).verdict.consistency_ratio
        for threshold in (0, 0.1, theirs * 0.9, theirs * 0.999, theirs * 1.001, theirs * 1.1):
            default = analyze(matrix, indices=[], threshold=threshold)
            statuses = default.verdict.status == "acceptable", theirs <= threshold
            assert ("pattern_matters" in codes(default)) == (statuses[0] != statuses[1])
            changes.add(statuses)
    assert len(changes) == 4


@pytest.mark.parametrize(("threshold", "status"), [(5e-324, "inconsistent"), (1e308, "acceptable")])
def test_any_threshold_will_do(threshold, status):
    result = analyze(random_matrix(6, 4, noise=1e-3), threshold=threshold)
    assert result.verdict.status == status
    assert "pattern_matters" not in codes(result)


def test_nothing_is_simulated_for_a_clear_verdict(monkeypatch):
    monkeypatch.delattr(_random_blocks, "_moments")
    for noise, status in ((0.1, "acceptable"), (2, "inconsistent")):
        assert analyze(random_matrix(9, 14, noise=noise), indices=[]).verdict.status == status


def test_a_block_too_large_gets_the_linear_rule_and_says_so():
    matrix = matrix_of(nx.circulant_graph(101, [1, 2]))
    result = by_pattern(matrix, method="auto")
    assert result.verdict.random_index == analyze(matrix, indices=[]).verdict.random_index
    assert "pattern_too_large" in codes(result)
    assert "linear rule" in result.verdict.message


def test_a_small_bad_block_is_not_lost_in_a_large_matrix():
    matrix = matrix_of(nx.windmill_graph(2, 3), noise=0)[:3, :3]
    large = np.pad(random_matrix(120, noise=0.1), (0, 2), constant_values=np.nan)
    large[-3:, -3:] = matrix * [[1, 9, 1], [1 / 9, 1, 1], [1, 1, 1]]
    assert "pattern_matters" in codes(analyze(large, indices=[]))
    assert by_pattern(large).verdict.block == ["a120", "a121", "a122"]


def test_a_batch_is_charged_once_for_each_pattern():
    def batch(seeds):
        matrices = [as_rows(random_matrix(10, 25, seed)) for seed in seeds]
        items = [{"matrix": each, "indices": [], "random_index": "pattern"} for each in matrices]
        return analyze_request(
            "/indices/batch", {"items": items}, limits=Limits(max_request_work=3e7)
        )

    assert len(batch([0] * 30).results) == 30
    with pytest.raises(LimitError, match="Split the batch"):
        batch(range(30))


@pytest.mark.parametrize(
    ("change", "mentioned"),
    [
        ({}, True),
        ({("x", "worst"): 1 / 2}, False),
        ({("best", "y"): 1 / 2}, False),
        ({("x", "y"): 2}, False),
    ],
)
def test_best_worst_answers_are_pointed_to_their_route(change, mentioned):
    answers = {(name, "worst"): value for name, value in zip("xyz", (4, 2, 1), strict=True)}
    answers |= {("best", name): value for name, value in zip("xyz", (1, 3, 7), strict=True)}
    result = analyze(answers | {("best", "worst"): 8} | change, indices=[])
    found = [each.message for each in result.warnings if each.code == "best_worst_pattern"]
    assert len(found) == mentioned
    assert all("'best' is preferred" in message and "/best-worst" in message for message in found)
