"""Advice against the release and against an exhaustive search, and the largest completion."""

import subprocess
import sys
from collections import Counter

import numpy as np

from benchmarks import released
from benchmarks.measuring import Row, duration, side_by_side
from pairwise_core import advise
from tests import experiments
from tests.matrices import as_rows, random_matrix

_TRIALS = 100
_COMPLETION = """
import pickle, resource
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.operations import OPERATIONS
operation, labels = OPERATIONS["/completion"], [f"{at:0200}" for at in range(1000)]
star = [{"a": labels[0], "b": label, "value": 2} for label in labels[1:]]
answer = operation.answer_json(operation.input(comparisons=star), DEFAULT_LIMITS)
sent = pickle.dumps(answer)
print(len(answer) / 1e6, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def advice_speed(_folder):
    matrices = {noise: as_rows(random_matrix(15, noise=noise)) for noise in (0.5, 2)}
    setup = f"from pairwise_core import advise\nmatrices = {matrices}\n"
    setup += "for _ in range(300): advise(matrices[0.5])"  # Long enough to be compiled.
    with (
        released.Session([sys.executable], setup) as ours,
        released.Session(released.python(), setup) as theirs,
    ):
        for noise in matrices:
            calls = [each.caller(f"advise(matrices[{noise}])") for each in (ours, theirs)]
            for call in calls:
                call()
            now, then = side_by_side(*calls, rounds=9)
            what = f"Advice, n = 15, log noise {noise}, against the release"
            measured = f"{now / then:.2f} of its time ({duration(now)})"
            yield Row(what, measured, "1.1", now <= 1.1 * then)


def repairs(_folder):
    counts, seed = Counter(), 0
    while counts["trials"] < _TRIALS:
        n, seed = 4 + seed % 3, seed + 1
        matrix = experiments.on_scale(n, seed // 3 % (n - 2), seed, noise=1.0)
        advice = advise(matrix)
        if advice.verdict.status == "inconsistent":
            found = experiments.repair_rank(advice)
            best = experiments.best_repair_rank(matrix, experiments.most_lambda(advice))
            counts.update(trials=1, best=int(np.allclose(found, best)), reversing=int(found[1] > 0))
            counts.update(needless=int(found[1] > best[1]), proved=int(advice.repair_is_shortest))
    what = f"Repairs at n = 4 to 6 that an exhaustive search confirms, of {_TRIALS}"
    measured = (
        f"{counts['best']}; {counts['proved']} proved; {counts['reversing']} reverse a preference, "
        f"{counts['needless']} needlessly"
    )
    yield Row(what, measured, "all", counts["best"] == counts["proved"] == _TRIALS)


def largest_completion(_folder):
    answer, peak = map(float, subprocess.check_output([sys.executable, "-c", _COMPLETION]).split())
    what = f"Peak memory of a completion whose answer has {answer:.0f} MB, copied once"
    yield Row(what, f"{peak:.0f} MB", "under 1 GB", peak < 1000)


BENCHMARKS = [advice_speed, repairs, largest_completion]
