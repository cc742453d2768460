"""The core, against the literal definitions, NumPy and AHPy."""

from functools import partial

import ahpy
import numpy as np

from benchmarks.measuring import Row, faster, side_by_side
from benchmarks.released import within
from pairwise_core import analyze, analyze_many, complete
from pairwise_core.kernels import compile_all
from tests import experiments, literal
from tests.matrices import as_comparisons, as_rows, random_matrix


def against_literal(_folder):
    compile_all()
    for n, factor in ((7, 300), (9, 2000)):
        matrix = random_matrix(n)
        times = side_by_side(partial(analyze, as_rows(matrix)), partial(literal.indices, matrix))
        yield faster(f"All indices, complete {n}×{n}, against the literal version", *times, factor)


def against_numpy(_folder):
    compile_all()
    matrix, logs = (
        random_matrix(7),
        np.triu(np.random.default_rng(0).normal(size=(10_000, 7, 7)), 1),
    )
    many = np.exp(logs - logs.transpose(0, 2, 1))
    for what, function, given, most, rounds in (
        ("one 7×7", partial(analyze, indices=[]), matrix, 1.25, 41),
        ("10,000 by `analyze_many`", analyze_many, many, 1 / 3, 7),
    ):
        calls = partial(function, given), partial(np.linalg.eig, given)
        for call in calls * 3:  # The first calls are slow, and would set too few repeats.
            call()
        ours, theirs = side_by_side(*calls, rounds=rounds, least=0.01)
        yield within(f"Weights and ratio of {what}, against `numpy.linalg.eig`", ours, theirs, most)


def against_ahpy(_folder):
    compile_all()
    for n, missing in ((7, 10), (15, 50)):
        matrix = random_matrix(n, missing)
        pairs = {(each["a"], each["b"]): each["value"] for each in as_comparisons(matrix)}
        ours = partial(complete, pairs, method="eigenvalue")
        theirs = partial(ahpy.Compare, "peer", pairs)
        what = f"Eigenvalue completion, {n}×{n} with {missing} missing"
        yield faster(f"{what}, against AHPy 2.1", *side_by_side(ours, theirs, rounds=3), 30)
        mine, peer = (literal.harker(np.array(m))[0] for m in (ours().matrix, theirs()._matrix))
        assert mine <= peer + 1e-13, "AHPy found a better completion"


def quality(_folder):
    compile_all()
    rate = experiments.planted_error_rate(5000)
    yield Row("A planted error is named first, 5,000 trials", f"{rate:.1%}", "98%", rate >= 0.98)
    sizes = ((7, 6), (7, 10), (10, 15), (20, 40))
    changes = [np.divide(*experiments.weight_errors(*size, 2000)) - 1 for size in sizes]
    yield Row(
        "Error of the log weights, planned questions against random ones: "
        + ", ".join(f"{questions} for {n}" for n, questions in sizes),
        ", ".join(f"{change:+.0%}" for change in changes),
        "lower",
        max(changes) < 0,
    )


BENCHMARKS = [against_literal, against_numpy, against_ahpy, quality]
