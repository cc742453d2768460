"""The study's shortcuts give what each thinned matrix has by itself."""

import numpy as np
import pytest
from pytest import approx

from pairwise_core import analyze, simulate
from pairwise_core.indices import INDICES, NEED_COMPLETE, NEED_CYCLES, Mix, ThinnedMeasures
from pairwise_core.simulations._study import disturbed, step_count, thinned
from tests import literal
from tests.matrices import ROOT

NAMES = [name for name in INDICES if name not in NEED_COMPLETE]


def thinned_measures(size, disturbances, noise, rounded):
    random = np.random.default_rng(size)
    weights = random.uniform(1, 9, size)
    upper = disturbed(weights, np.array(disturbances, float), noise, rounded, random)
    return ThinnedMeasures(thinned(upper, size, random), step_count(size), Mix())


@pytest.mark.parametrize("size", [3, 4, 6])
def test_every_step_agrees_with_the_literal_definitions(size):
    measures = thinned_measures(size, [2, 30], "uniform", False)
    expected = [literal.indices(np.exp(logs), triads=False) for logs in measures.logs]
    for name in NAMES:
        assert measures.at_once(name) == approx([each[name] for each in expected], abs=1e-9), name


@pytest.mark.parametrize(
    ("size", "disturbances", "noise", "rounded"),
    [
        (7, [1, 2, 5, 10, 20, 30, 1.0001], "uniform", False),
        (5, [1] * 4 + [1.2] * 8, "log_uniform", True),  # Some become consistent before a tree.
        (8, [1000], "log_normal", False),
        (16, [1000], "log_normal", False),
    ],
)
def test_every_step_agrees_with_one_analysis(size, disturbances, noise, rounded):
    measures = thinned_measures(size, disturbances, noise, rounded)
    names = [name for name in NAMES if size < 12 or name not in NEED_CYCLES]
    found = {name: measures.at_once(name) for name in names}
    for at, logs in enumerate(measures.logs):
        for name, index in analyze(np.exp(logs), indices=names).indices.items():
            assert found[name][at] == approx(index.value, rel=1e-12, abs=1e-12), name
            assert (found[name][at] == 0) == (index.value == 0), name


@pytest.mark.slow
def test_the_manuals_table_is_what_the_default_study_gives():
    page = (ROOT / "docs" / "study.md").read_text()
    for name, total in simulate("robustness").total_distance.items():
        assert f"| `{name}` | {total:.2f} | {INDICES[name].info.robustness or ''} |" in page
