"""Simulations with no server."""

import signal
import sys

import psutil
import pytest

from pairwise_core import PairwiseError, simulate
from tests.matrices import as_rows, random_matrix
from tests.processes import Program, alive, wait_for

JUDGMENTS = {"matrix": as_rows(random_matrix(6, 4))}


@pytest.mark.parametrize(
    ("kind", "parameters"),
    [
        ("robustness", {"matrices": 200, "seed": 5}),
        ("random_index", JUDGMENTS | {"samples": 30_000}),
        ("rank_stability", JUDGMENTS),
        ("exact_indices", {"matrix": as_rows(random_matrix(17, 100))}),
    ],
)
def test_the_result_is_the_jobs_own(service, kind, parameters):
    job = service.result({"kind": kind, **parameters})
    for processes in (1, 2):
        assert simulate(kind, processes=processes, **parameters).to_dict() == job


def test_progress_runs_from_nothing_to_all():
    seen = []
    simulate("robustness", size=4, matrices=3, progress=lambda *counts: seen.append(counts))
    total = seen[0][1]
    assert total > 1
    assert seen == [(done, total) for done in range(total + 1)]


@pytest.mark.parametrize(
    ("kind", "parameters", "code"),
    [
        ("magic", {}, "unknown_kind"),
        ("robustness", {"matrixes": 3}, "unknown_field"),
        ("robustness", {"processes": 0}, "invalid_request"),
        ("robustness", {"matrices": 10**9}, "job_too_large"),
    ],
)
def test_bad_parameters(kind, parameters, code):
    with pytest.raises(PairwiseError) as caught:
        simulate(kind, **parameters)
    assert caught.value.code == code


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stopping_leaves_no_process(tmp_path, stop):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "import signal, pairwise_core\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "pairwise_core.simulate('robustness', matrices=100_000, processes=2)"
    )
    with Program([sys.executable, str(script)], tmp_path / "log") as program:

        def busy():
            children = program.process.children()
            return [c.cpu_times().user > 0.2 for c in children] == [True, True] and children

        children = wait_for(busy, 120)
        program.process.send_signal(stop)
        assert not psutil.wait_procs([program.process], 5)[1]
        wait_for(lambda: not any(map(alive, children)), 5)
