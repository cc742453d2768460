import itertools
import json
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from pairwise_core import PairwiseError, advise, analyze, plan_questions, report_file
from pairwise_core.advice import Circles, count_circles
from tests import experiments, literal
from tests.matrices import PUBLISHED, matrices, random_matrix

SCALE = [*range(1, 10), *(1 / step for step in range(2, 10))]


def position(item):
    return int(item.a[1:]) - 1, int(item.b[1:]) - 1


def changed(matrix, pair, value):
    matrix = matrix.copy()
    matrix[pair], matrix[pair[::-1]] = value, 1 / value
    return matrix


def test_a_planted_error_is_named_first():
    assert experiments.planted_error_rate(500) >= 0.98


def test_saatys_house_names_the_published_pair():
    case = PUBLISHED["saaty_house_repair"]
    advice = advise(case["matrix"])
    assert list(position(advice.revisit[0])) == case["expected"]["worst_pair_0based"]
    assert [position(change) for change in advice.repair] == [(2, 6)]


@given(matrices(3, 7))
def test_the_closed_form_agrees_with_refitting(matrix):
    advice = advise(matrix, limit=100)
    bridges = {tuple(sorted(edge)) for edge in nx.bridges(literal.graph(matrix))}
    assert {position(item) for item in advice.unchecked} == bridges
    assert {position(item) for item in advice.revisit} == literal.graph(matrix).edges - bridges
    shares = [item.share for item in advice.revisit]
    assert shares == approx(sorted(shares, reverse=True))
    for item in advice.revisit[:3]:
        i, j = position(item)
        without = changed(matrix, (i, j), np.nan)
        weights = literal.geometric(without)
        assert item.suggested == approx(weights[i] / weights[j])
        remaining = literal.sum_of_squares(without) / literal.sum_of_squares(matrix)
        assert item.share == approx(1 - remaining, abs=1e-9)
        ci = (literal.harker(changed(matrix, (i, j), item.suggested))[0] - len(matrix)) / (
            len(matrix) - 1
        )
        assert item.consistency_ratio_after == approx(ci / advice.verdict.random_index, abs=1e-9)


def test_in_one_triangle_all_are_equally_to_blame():
    revisit = advise([("x", "y", 2), ("y", "z", 2), ("x", "z", 9)]).revisit
    assert [len(item.tied_with) for item in revisit] == [2, 2, 2]
    assert "Equally to blame: 'x' against 'z' and 'y' against 'z'" in revisit[0].message


@given(matrices(3, 12, noise=1.0))
def test_a_repair_is_on_the_scale_and_reaches_the_threshold(matrix):
    advice = advise(matrix)
    assert bool(advice.repair) == (advice.repair_status == "found")
    if advice.verdict.status == "inconsistent":
        assert advice.repair_status == "found"
        for change in advice.repair:
            assert change.value in SCALE
            matrix = changed(matrix, position(change), change.value)
        ci = (literal.harker(matrix)[0] - len(matrix)) / (len(matrix) - 1)
        assert advice.consistency_ratio_after_repair == approx(ci / advice.verdict.random_index)
        assert advice.consistency_ratio_after_repair <= 0.1


def test_says_when_no_repair_was_found():
    advice = advise(random_matrix(7, noise=1.0), threshold=1e-9)
    assert (advice.repair, advice.repair_status) == ([], "not_found")
    assert "No repair" in advice.repair_message


@given(matrices(4, 8))
def test_the_next_question_has_the_largest_resistance(matrix):
    graph = literal.graph(matrix)
    for question in advise(matrix).ask_next:
        resistance = nx.resistance_distance(graph)
        i, j = position(question)
        assert resistance[i][j] == approx(max(resistance[a][b] for a, b in nx.non_edges(graph)))
        assert not graph.has_edge(i, j)
        graph.add_edge(i, j)


def test_an_interview_can_be_driven_from_nothing():
    truth = {"p": 5, "q": 3, "r": 2, "s": 1, "t": 1}
    answers, connected = [], []
    while (advice := advise(answers, list(truth))).ask_next:
        question = advice.ask_next[0]
        connected.append(advice.connected)
        assert question.connects != advice.connected
        answers.append((question.a, question.b, truth[question.a] / truth[question.b]))
    assert connected == [False] * 4 + [True] * 6
    assert analyze(answers).weights == approx({k: v / 12 for k, v in truth.items()})
    assert advice.revisit == []


def test_disconnected_judgments_are_still_checked():
    advice = advise([("x", "y", 3), ("y", "z", 3), ("z", "x", 3), ("u", "v", 2)])
    assert advice.verdict.status == "undetermined"
    assert advice.revisit[0].suggested == approx(1 / 9)
    assert advice.revisit[0].consistency_ratio_after is None
    assert [circle.labels for circle in advice.intransitive] == [["x", "y", "z"]]


@given(matrices(3, 6, noise=2.0))
def test_circles_cover_every_circular_preference(matrix):
    graph = nx.DiGraph(np.argwhere(matrix > 1).tolist())
    real = list(nx.simple_cycles(graph))
    found = [[int(x[1:]) - 1 for x in circle.labels] for circle in advise(matrix).intransitive]

    def arcs(cycles):
        return {arc for cycle in cycles for arc in itertools.pairwise([*cycle, cycle[0]])}

    assert arcs(found) == arcs(real)
    assert sum(len(c) == 3 for c in found) == sum(len(c) == 3 for c in real)


@given(matrices(2, 9, noise=2.0))
def test_triangles_are_counted(matrix):
    matrix = np.where(abs(np.log(matrix)) < 0.3, 1, matrix)  # Some ties.
    triangles = [
        matrix[[i, j, k], [j, k, i]] for i, j, k in itertools.combinations(range(len(matrix)), 3)
    ]
    compared = [each for each in triangles if not np.isnan(each).any()]
    circular = sum((each > 1).all() or (each < 1).all() for each in compared)
    assert advise(matrix).circles == Circles(circular, len(compared))


def round_robin(size):
    """Each beats the next half of the others, which gives the most circles that there can be."""
    ahead = (np.arange(size) - np.arange(size)[:, None]) % size
    return np.select([ahead == 0, ahead <= size // 2], [1, 2], 0.5)


def test_the_largest_count_is_exact():
    size = 999  # Kendall and Babington Smith (1940) give the count.
    found = count_circles(round_robin(size) > 1, np.ones((size, size), bool))
    assert found == Circles((size**3 - size) // 24, math.comb(size, 3))


def test_a_list_of_circles_says_that_it_is_cut_short():
    advice, count = advise(round_robin(9)), "Circular triangles: 30 of the 84"
    assert (len(advice.intransitive), advice.intransitive_is_complete) == (20, False)
    assert f"more circles than these 20. {count}" in advice.render("html").decode()
    report = report_file(json.dumps({"matrix": round_robin(9).tolist()}).encode())
    assert f"more circles than these 3. {count}" in report.render("html").decode()


@pytest.mark.parametrize("squares", [20, 21])
def test_longer_circles_can_overfill_the_list(squares):
    sides = [(f"{at}.{i}", f"{at}.{(i + 1) % 4}", 2) for at in range(squares) for i in range(4)]
    advice = advise(sides)
    assert (len(advice.intransitive), advice.circles) == (20, Circles(0, 0))
    assert advice.intransitive_is_complete == (squares == 20)
    assert (b"more circles" in advice.render("html")) == (squares == 21)


@pytest.mark.parametrize("n", range(2, 15))
def test_a_questionnaire_connects_first_and_is_balanced(n):
    for count in range(n - 1, n * (n - 1) // 2 + 1):
        pairs = [(p.a, p.b) for p in plan_questions([str(at) for at in range(n)], count).pairs]
        graph, opening = nx.Graph(pairs), nx.Graph(pairs[: n - 1])
        degrees = [degree for _, degree in graph.degree]
        assert graph.number_of_edges() == count
        assert len(opening) == n
        assert nx.is_connected(opening)
        assert max(degrees) - min(degrees) <= 1 or count == n - 1


@pytest.mark.parametrize("count", [2, 7])
def test_impossible_question_counts_are_refused(count):
    with pytest.raises(PairwiseError, match="from 3 questions"):
        plan_questions(list("wxyz"), count)


def test_planned_questions_beat_random_ones():
    planned, random = experiments.weight_errors(10, 15, 300)
    assert planned < random


def weight_error(graph):
    return np.sqrt(nx.effective_graph_resistance(graph)) / len(graph)


def planned(n, count, **options):
    plan = plan_questions([str(at) for at in range(n)], count, **options)
    graph = nx.Graph((pair.a, pair.b) for pair in plan.pairs)
    assert (len(graph), graph.number_of_edges()) == (n, count)
    assert plan.relative_error == approx(weight_error(graph))
    return plan


@pytest.mark.parametrize("n", range(2, 9))
def test_the_fewest_questions_make_the_most_accurate_tree(n):
    plan = planned(n, n - 1)
    assert {pair.a for pair in plan.pairs} == {"0"}
    assert plan.relative_error == approx(min(map(weight_error, nx.nonisomorphic_trees(n))))


def test_a_long_ring_of_questions_warns_and_the_accurate_design_cures_it():
    ring, accurate = planned(30, 30), planned(30, 30, design="accurate")
    assert [warning.code for warning in ring.warnings] == ["design_matters"]
    assert accurate.warnings == []
    assert accurate.relative_error < planned(30, 29).relative_error < ring.relative_error
    assert planned(7, 10, design="accurate") == planned(7, 10)


def test_a_suggestion_is_named_on_the_scale():
    first = advise([("x", "y", 9), ("y", "z", 9), ("x", "z", "1/2")]).revisit[1]
    assert (first.a, first.b, first.suggested) == ("x", "z", approx(81))
    assert "point to 9," in first.message
    on_scale = analyze([("x", "y", 9), ("y", "z", 9), ("x", "z", 9)]).verdict.consistency_ratio
    assert first.consistency_ratio_on_scale == approx(on_scale)
