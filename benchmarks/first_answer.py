"""What a new user waits for: a whole process, with no kernel compiled yet."""

import os
import statistics
import subprocess
import sys
import tempfile
from typing import NamedTuple

from benchmarks.measuring import Row, duration
from tests.matrices import as_comparisons, random_matrix

_PAIRS = {(each["a"], each["b"]): each["value"] for each in as_comparisons(random_matrix(7))}
_AHPY = f"import ahpy; r = ahpy.Compare('peer', {_PAIRS})"
_AHPY += "; print(r.target_weights, r.consistency_ratio)"
_OURS = f"from pairwise_core import analyze; r = analyze({_PAIRS})"
_OURS += "; print(r.weights, r.verdict.consistency_ratio)"
_SURE = _OURS.replace("})", "}, preset='recommended')") + "; print(r.lead.message)"

# A child's peak memory starts at its parent's, so a very small process starts each.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
silent = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=silent)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(bool(status))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def _cost(command):
    with tempfile.TemporaryDirectory() as empty:
        launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
        env = os.environ | {"NUMBA_CACHE_DIR": empty}
        output = subprocess.check_output(launch, env=env, stderr=subprocess.PIPE)
    return Cost(*map(float, output.split()))


def beside_ahpy(*commands, rounds=5):
    """The median `Cost` of each command, and last that of a script that weighs a 7×7 with AHPy."""
    commands = [*commands, [sys.executable, "-c", _AHPY]]
    costs = [[_cost(command) for command in commands] for _ in range(rounds)]
    return [
        Cost(*map(statistics.median, zip(*each, strict=True))) for each in zip(*costs, strict=True)
    ]


def first_answer(_folder):
    *costs, theirs = beside_ahpy(*([sys.executable, "-c", script] for script in (_OURS, _SURE)))
    plain = "A script's first answer, all indices of a 7×7, just after installing, against AHPy 2.1"
    for what, ours in zip((plain, "… with the lead and the intervals"), costs, strict=True):
        time, memory = ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes
        yield Row(
            what,
            f"{time:.2f} of its time ({duration(ours.seconds)}), "
            f"{memory:.2f} of its memory ({ours.megabytes:.0f} MB)",
            "at most 1",
            max(time, memory) <= 1,
        )


BENCHMARKS = [first_answer]
