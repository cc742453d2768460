"""The core, against the literal definitions and against AHPy."""

from functools import partial

import ahpy
import numpy as np

from benchmarks.measuring import Row, faster, side_by_side
from pairwise_core import analyze, complete
from tests import experiments, literal
from tests.matrices import as_comparisons, as_rows, random_matrix


def against_literal(_folder):
    for n, factor in ((7, 300), (9, 2000)):
        matrix = random_matrix(n)
        times = side_by_side(partial(analyze, as_rows(matrix)), partial(literal.indices, matrix))
        yield faster(f"All indices, complete {n}×{n}, against the literal version", *times, factor)


def against_ahpy(_folder):
    for n, missing in ((7, 10), (15, 50)):
        matrix = random_matrix(n, missing)
        pairs = {(each["a"], each["b"]): each["value"] for each in as_comparisons(matrix)}
        ours = partial(complete, pairs, method="eigenvalue")
        theirs = partial(ahpy.Compare, "peer", pairs)
        what = f"Eigenvalue completion, {n}×{n} with {missing} missing"
        yield faster(f"{what}, against AHPy 2.1", *side_by_side(ours, theirs, rounds=3), 30)
        mine, peer = (literal.harker(np.array(m))[0] for m in (ours().matrix, theirs()._matrix))
        measured = f"{mine:.9f}; AHPy's less ours is {peer - mine:.1e}"
        yield Row("… its eigenvalue", measured, "no larger", mine <= peer + 1e-13)


def quality(_folder):
    rate = experiments.planted_error_rate(5000)
    yield Row("A planted error is named first, 5,000 trials", f"{rate:.1%}", "98%", rate >= 0.98)
    for n, questions in ((7, 6), (7, 10), (10, 15), (20, 40)):
        planned, random = experiments.weight_errors(n, questions, 2000)
        yield Row(
            f"Error of the log weights, {questions} planned questions for {n} alternatives",
            f"{planned / random - 1:+.0%} ({planned:.3f} against {random:.3f} for random ones)",
            # With no question to spare, equal degrees force a chain, which is the weakest tree.
            *(("lower", planned < random) if questions >= n else ()),
        )


BENCHMARKS = [against_literal, against_ahpy, quality]
