"""The weights and their errors, against published results and other programs."""

import json
import math
from itertools import combinations

import choix
import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy.stats import norm

from pairwise_core import DisconnectedError, analyze_wins
from pairwise_core.wins import _fit, _uncertainty
from tests.contests import named_pairs, simulated, with_prior
from tests.matrices import DATA

CASES = json.loads((DATA / "wins.json").read_text(encoding="utf-8"))


def codes_of(result):
    return [warning.code for warning in result.warnings]


def by_number(result, field):
    return np.array([getattr(x, field) for x in sorted(result.ranking, key=lambda x: int(x.label))])


def logistic_regression(rows):
    """The same model by statsmodels, and the covariance of its centred strengths."""
    a, b, won, lost, tied = np.array(rows).T
    size = max(a.max(), b.max()) + 1
    design = (np.eye(size)[a] - np.eye(size)[b])[:, 1:]
    outcomes = np.c_[won + tied / 2, lost + tied / 2]
    fit = sm.GLM(outcomes, design, family=sm.families.Binomial()).fit(tol=1e-13)
    centre = (np.eye(size) - 1 / size)[:, 1:]
    return fit, centre @ fit.params, centre @ fit.cov_params() @ centre.T


def finite(seed):
    """A sparse table with ties, in which each pair of the ring has a win for both sides."""
    items = 4 + 3 * seed
    rows = simulated(items, 2 * items, 6, seed, ties=0.1 * (seed % 3))
    return [
        (a, b, x + (at < items), y + (at < items), t) for at, (a, b, x, y, t) in enumerate(rows)
    ]


@pytest.mark.parametrize("name", CASES)
def test_recorded_results(name):
    case = CASES[name]
    result = analyze_wins(list(map(tuple, case["records"])), limit=10)
    strengths = by_number(result, "strength")
    found = {
        "weights": by_number(result, "weight"),
        "log_vs_first": strengths - strengths[0],
        "deviance": result.verdict.deviance,
        "df": result.verdict.redundant,
        "p": result.verdict.p_value,
        "prior": 0.5 * ("prior_used" in codes_of(result)),
    }
    if "z" in case["expected"]:
        scores = {(int(x.a), int(x.b)): x.z for x in result.revisit}
        found["z"] = [scores.get((a, b)) or -scores[b, a] for a, b, *_ in case["records"]]
    if "se_vs_first" in case["expected"]:
        contests = _fit.Contests.added_up(range(len(strengths)), *_columns(case["records"]))
        covariance = _uncertainty.Covariance(_fit.Fit(contests, contests.strong_parts()))
        found["se_vs_first"] = np.sqrt(covariance._gap_variances[0])
    for field, expected in case["expected"].items():
        assert found[field] == approx(expected, abs=case["tolerance"]), field


def _columns(records):
    a, b, won, lost = np.array(records).T
    return a, b, [won, lost, 0 * won]


@pytest.mark.parametrize("seed", range(12))
def test_sparse_tables_agree_with_choix(seed):
    rows = finite(seed)
    table = np.zeros((4 + 3 * seed,) * 2)
    for a, b, won, lost, tied in rows:
        table[a, b], table[b, a] = won + tied / 2, lost + tied / 2
    theirs = choix.ilsr_pairwise_dense(table, tol=1e-12, max_iter=10_000)
    ours = by_number(analyze_wins(rows, diagnostics=False), "strength")
    assert ours == approx(theirs - theirs.mean(), abs=1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_the_diagnostics_agree_with_statsmodels(seed):
    rows = finite(seed)
    result, (fit, strengths, covariance) = analyze_wins(rows), logistic_regression(rows)
    assert by_number(result, "error") == approx(np.sqrt(covariance.diagonal()), rel=1e-6)
    assert (result.verdict.deviance, result.verdict.redundant) == approx(
        (fit.deviance, fit.df_resid)
    )

    variances = covariance.diagonal()[:, None] + covariance.diagonal() - 2 * covariance
    winner = strengths.argmax()
    others = [at for at in range(len(strengths)) if at != winner]
    distances = {
        x: (strengths[winner] - strengths[x]) / variances[winner, x] ** 0.5 for x in others
    }
    rival, lead = min(distances, key=distances.get), result.lead
    assert (lead.winner, lead.rival) == (str(winner), str(rival))
    assert lead.chance == approx(norm.cdf(distances[rival]))
    assert lead.ratio == approx(math.exp(strengths[winner] - strengths[rival]))

    residuals = abs(fit.get_influence().resid_studentized)
    assert [x.z for x in result.revisit] == approx(sorted(residuals, reverse=True)[:5], rel=1e-6)

    def gain(pair):
        odds = math.exp(strengths[pair[0]] - strengths[pair[1]])
        return odds / (1 + odds) ** 2 * variances[pair]

    best = sorted(combinations(range(len(strengths)), 2), key=gain, reverse=True)[:5]
    assert [{int(x.a), int(x.b)} for x in result.ask_next] == list(map(set, best))


@pytest.mark.parametrize("seed", range(6))
def test_the_prior_agrees_with_a_general_optimiser(seed):
    rows = [*simulated(12, 16, 2, seed, spread=2, ties=0.1), (12, 0, 4, 0, 0), (13, 5, 0, 2, 0)]
    result = analyze_wins(rows, diagnostics=False)
    assert by_number(result, "weight") == approx(with_prior(rows), rel=1e-5)
    (warning,) = result.warnings
    assert warning.code == "prior_used"
    assert "never lost" in warning.message and "never won" in warning.message


def test_the_prior_makes_no_surprise_of_an_unbeaten_item():
    circle = [(0, 1, 80, 20), (1, 2, 60, 40), (2, 0, 50, 50)]
    fit, _, _ = logistic_regression([(*row, 0) for row in circle])
    expected = abs(fit.get_influence().resid_studentized)
    scores = [x.z for x in analyze_wins([*circle, (3, 0, 10_000, 0)]).revisit]
    assert scores == approx([*expected, 0], abs=0.1)


def test_a_group_that_lost_only_within_itself_is_named():
    rows = [("c", "d", 1, 1), ("a", "b", 2, 1), ("b", "c", 3, 0)]
    assert analyze_wins(rows).warnings[0].message.startswith("'a' and 'b' lost only to each other")


@pytest.mark.parametrize("size", [2, 400, 20_000])
def test_a_chain_gives_each_pair_its_own_odds(size):
    """Conjugate gradients alone would need as many iterations as there are items."""
    counts = np.random.default_rng(size).integers(1, 50, (size - 1, 2))
    result = analyze_wins([(at, at + 1, *x) for at, x in enumerate(counts.tolist())])
    gaps = -np.diff(by_number(result, "strength"))
    assert gaps == approx(np.log(counts[:, 0] / counts[:, 1]), abs=1e-6)
    assert (result.verdict.status, result.revisit) == ("undetermined", [])
    assert "not_converged" not in codes_of(result)


def test_a_tree_is_factored(monkeypatch):
    monkeypatch.setattr(_fit, "_ITERATING_BUDGET", 0)
    chance, size = np.random.default_rng(0), 20_000
    parents = (chance.random(size) * np.arange(size)).astype(int)[1:]
    counts = chance.integers(1, 500, (size - 1, 2))
    rows = list(map(tuple, np.c_[np.arange(1, size), parents, counts].tolist()))
    strengths = by_number(analyze_wins(rows, diagnostics=False), "strength")
    assert strengths[1:] - strengths[parents] == approx(np.log(np.divide(*counts.T)), abs=1e-6)


def test_counts_of_very_different_sizes():
    rows = [(0, 1, 10**12, 1), (1, 2, 1, 2), (2, 3, 3 * 10**11, 10**11), (3, 4, 1, 10**9)]
    gaps = -np.diff(by_number(analyze_wins(rows), "strength"))
    assert gaps == approx(np.log([1e12, 0.5, 3, 1e-9]), abs=1e-6)


def test_counts_that_rounding_swamps_get_no_errors():
    huge = 10**12
    rows = [(1, 0, 1, huge, 1), (1, 2, 0, 1, 0), (3, 5, huge, huge, 0), (4, 0, huge, huge, 0)]
    rows += [(3, 1, 1, 1, 0), (2, 3, huge, 0, 0), (0, 4, huge, huge, huge)]
    result = analyze_wins(rows)
    assert (codes_of(result)[-1], result.lead) == ("not_converged", None)
    # Two pairs of equals, which a win and a loss link. Rows of one pair add up past any limit.
    rows = [(0, 1, huge, huge), (2, 3, huge, huge)] * 1000 + [(1, 2, 1, 1)]
    assert codes_of(analyze_wins(rows)) == ["not_converged"]


def test_weights_that_underflow_keep_their_order():
    result = analyze_wins([(at, at + 1, 10**6, 1) for at in range(100)])
    assert [(x.rank, x.label) for x in result.ranking] == [(at + 1, str(at)) for at in range(101)]
    assert result.ranking[-1].weight == 0


def test_a_fit_that_fails_says_so(monkeypatch):
    monkeypatch.setattr(_fit, "_MOST_NEWTON_STEPS", 1)
    result = analyze_wins(finite(3))
    assert [(x.code, x.level) for x in result.warnings] == [("not_converged", "doubt")]
    assert (result.lead, result.ranking[0].error) == (None, None)
    assert len(set(result.weights.values())) == len(result.weights)


@pytest.mark.parametrize("unbeaten", [[], [("newcomer", "item 0")]])
def test_the_leaders_alone_get_what_all_would(monkeypatch, unbeaten):
    rows = named_pairs(150, 8000, 1) + unbeaten
    whole = analyze_wins(rows)
    monkeypatch.setattr(_uncertainty, "_MOST_INVERTED", 100)
    part = analyze_wins(rows)
    assert codes_of(part) == [*codes_of(whole), "leaders_only"]
    assert [x.error for x in part.ranking[:50]] == approx(
        [x.error for x in whole.ranking[:50]], 1e-5
    )
    assert part.ranking[-1].error is None
    assert (part.lead.rival, part.lead.chance) == (whole.lead.rival, approx(whole.lead.chance))


def test_equals_share_a_rank():
    result = analyze_wins([(at, (at + 1) % 7, 3, 1) for at in range(7)])
    assert {x.rank for x in result.ranking} == {1}
    assert (result.lead.chance, result.lead.status) == (0.5, "close")


def test_small_parts_and_contests_with_oneself_are_set_aside():
    rows = [
        ("x", "y", 1, 0),
        ("a", "b", 3, 1, 2),
        ("b", "c", 1, 1),
        ("c", "d", 2, 2),
        ("z", "z", 4, 0),
    ]
    result = analyze_wins([(*row, 0)[:5] for row in rows])
    assert result.weights == approx({"a": 0.4, "b": 0.2, "c": 0.2, "d": 0.2})
    assert result.unranked == ["x", "y", "z"]
    assert codes_of(result) == ["self_contests", "some_unranked"]
    assert [(x.wins, x.losses, x.ties) for x in result.ranking[:2]] == [(3, 1, 2), (2, 4, 2)]


def test_without_a_part_of_over_half_there_is_no_ranking():
    with pytest.raises(DisconnectedError) as raised:
        analyze_wins([("a", "b"), ("x", "y")])
    assert raised.value.components == [["a", "b"], ["x", "y"]]


def test_without_diagnostics_there_is_only_the_ranking():
    result = analyze_wins(finite(2), diagnostics=False)
    assert (result.lead, result.verdict, result.circles, result.revisit) == (None, None, None, [])
    assert {x.error for x in result.ranking} == {None}
    assert result.weights == analyze_wins(finite(2)).weights


def test_indices_are_those_of_the_smoothed_ratios():
    result = analyze_wins(
        [("a", "b", 4, 1), ("b", "c", 1, 0), ("a", "c", 2, 2)], indices=["koczkodaj"]
    )
    assert result.indices["koczkodaj"].value == approx(1 - 1 / 9)  # 3 × 3 against 1.
