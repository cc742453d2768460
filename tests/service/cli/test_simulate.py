"""`pairwise simulate` gives a job's own result, with no server."""

import json
import os
import pty
import select
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from tests.matrices import ROOT
from tests.processes import PAIRWISE, environment, run_command
from tests.reported import CIRCULAR, CONSISTENT

pytestmark = pytest.mark.slow
FLAT, SUPPLIERS = ROOT / "examples" / "flat.csv", ROOT / "examples" / "suppliers.xlsx"
STUDY = {"size": 5, "matrices": 20, "disturbances": [2, 7.5], "round_to_scale": True, "seed": 3}


def test_the_result_and_its_files_are_those_of_a_job(service, tmp_path):
    location = service.submit({"kind": "robustness", **STUDY})
    expected = service.ended(location)["result"]
    flags = ["--size=5", "--matrices=20", "--disturbances=2,7.5", "--round-to-scale", "--seed=3"]
    for name in ("result.csv", "plot.svg"):
        outcome = run_command("simulate", "robustness", *flags, "--json", "-o", tmp_path / name)
        assert json.loads(outcome.stdout) == expected
        assert (tmp_path / name).read_bytes() == service.http.get(f"{location}/{name}").content


def test_a_file_of_parameters_with_a_flag_over_it(pairwise):
    Path("study.json").write_text(json.dumps({"kind": "robustness", **STUDY}))
    table = pairwise("simulate", "robustness", "study.json", "--seed", 4, "--processes", 1).stdout
    assert "seed 4" in table and "Total distance" in table and "cycle_i1" in table


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["random_index", FLAT, "--samples", 200], "Percentile"),
        (["random-index", "--size", 5, "--missing", 2, "--samples", 200], "2 of their pairs"),
        (["rank_stability", SUPPLIERS, "--samples", 200], "'Alder' comes first"),
        (["rank_stability", SUPPLIERS.with_name("survey.csv"), "--vary", "people"], "Each drew"),
        (["rank_stability", "-", "--samples", 200], "Rank 4"),
        (["exact_indices", FLAT, "--indices", "cycle_i1"], "cycle_i1"),
    ],
)
def test_any_readable_file(pairwise, arguments, shown):
    group = [{"name": "A", "matrix": CIRCULAR}, {"name": "B", "matrix": CONSISTENT}]
    outcome = pairwise("simulate", *arguments, "--processes", 1, input=json.dumps(group))
    assert shown in outcome.stdout


@pytest.mark.parametrize(
    ("kind", "content", "said"),
    [
        ("robustness", '{"matrice": 5}', "matrice: There is no such field"),
        ("robustness", '{"size": 5, "processes": 5}', "processes: There is no such field"),
        ("robustness", '{"kind": "random_index"}', "parameters for random_index"),
        ("robustness", ",x,y\nx,1,2\ny,,1", "cannot be used here"),
    ],
)
def test_a_file_that_does_not_fit(pairwise, kind, content, said):
    assert said in pairwise("simulate", kind, "-", input=content, status=1).stderr


@pytest.mark.parametrize("processes", [1, 2])
def test_there_is_a_progress_bar_and_ctrl_c_stops_everything(processes):
    terminal, its_end = pty.openpty()
    command = [PAIRWISE, "simulate", "robustness", "--matrices=50000", f"--processes={processes}"]
    process = psutil.Popen(
        command, stdout=subprocess.PIPE, stderr=its_end, env=environment(), start_new_session=True
    )
    try:
        seen = b""
        while b"s left" not in seen:
            assert select.select([terminal], [], [], 120)[0], seen
            seen += os.read(terminal, 4096)
        everyone = [process, *process.children(recursive=True)]
        assert len(everyone) >= processes and b"[---" in seen
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(5) == -signal.SIGINT
        assert process.communicate(timeout=5)[0] == b""  # The pipe closes as the last child ends.
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        os.close(terminal)
        os.close(its_end)


def test_one_persons_best_worst_answers_can_be_simulated(pairwise):
    body = {"labels": ["x", "y", "z"], "best": "y", "worst": "z"}
    body |= {"best_to_others": [2, 1, 6], "others_to_worst": [3, 6, 1]}
    flags = ["--noise=0.2", "--samples=100", "--processes=1", "--json"]
    outcome = pairwise("simulate", "rank_stability", "-", *flags, input=json.dumps(body))
    weights = {each["label"]: each["weight"] for each in json.loads(outcome.stdout)["alternatives"]}
    assert weights == pytest.approx({"y": 0.6, "x": 0.3, "z": 0.1})
