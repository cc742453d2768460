"""Whole analyses of many small matrices, the same as `analysis_of` gives but built together."""

import math
from collections.abc import Iterator, Mapping
from itertools import repeat

import numpy as np

from pairwise_core.indices._analysis import METHODS, Analysis, ComparisonCounts, Priorities
from pairwise_core.indices._measures import Measures, resolve_method
from pairwise_core.indices._method_warnings import disagreement, drift_warnings
from pairwise_core.indices._options import AnalysisOptions
from pairwise_core.indices._pattern_warnings import may_warn, verdict_warnings
from pairwise_core.indices._random_blocks import VARIANCE
from pairwise_core.indices._random_index import tabled_random_index
from pairwise_core.indices._ranking import TIE, rank_rows
from pairwise_core.indices._verdict import verdict_of
from pairwise_core.judgments import Judgments
from pairwise_core.kernels import Floats, solve_stack

# With fewer matrices the arrays cost more than they save, and larger ones are mostly arithmetic.
_FEWEST, _LARGEST = 30, 30


def stacked_analyses(
    judgments: Mapping[int, Judgments], options: AnalysisOptions
) -> Iterator[tuple[int, Analysis, Floats, Floats]]:
    """Analyse those `judgments`, which all share their labels, that are quicker done together.

    Yields each one's key, analysis, log weights and geometric log weights. The rest are left
    to `analysis_of`: the rare ones that `solve_stack` skips, and all if any index is asked for
    or the method is Buckley's.
    """
    many = list(judgments.values())
    labels = many[0].labels if len(many) >= _FEWEST else ()
    size, pairs, choice = len(labels), math.comb(len(labels), 2), options.random_index
    if options.indices != [] or choice == "pattern" or not 2 < size <= _LARGEST:
        return
    if options.method == "buckley":
        return
    logs = np.log([each.values for each in many])
    tables, figures = solve_stack(logs, TIE, VARIANCE)
    solved = np.flatnonzero(figures[0])
    logs, tables, figures = logs[solved], tables[solved], figures[:, solved]
    (known, excess, agree), drifts, shapes = np.split(figures, [3, 7])

    choices = (METHODS.index(resolve_method(options.method, gaps)) for gaps in (False, True))
    rows, chosen = np.arange(len(solved)), np.where(known == pairs, *choices)
    log_weights = tables[rows, 3 + chosen]

    indices, redundant = excess / (size - 1), known - size + 1
    divisors = np.empty(len(solved))
    divisors[:] = (
        tabled_random_index(size, redundant, choice) if isinstance(choice, str) else choice
    )
    verdicts = list(map(verdict_of, indices.tolist(), divisors.tolist(), repeat(options.threshold)))

    warnings = [list(many[at].warnings) for at in solved.tolist()]
    for row in rows[agree == 0].tolist():
        by_method = dict(zip(METHODS, tables[row, 3:].tolist(), strict=True))
        warnings[row].append(disagreement(labels, by_method))
    for row in rows[known < pairs].tolist() if options.method == "eigenvector" else ():
        drift, i, j, kind = drifts[:, row].tolist()
        warnings[row] += drift_warnings(drift, labels[int(i)], labels[int(j)], int(kind))
    for row in rows[may_warn(logs, known, indices, divisors, shapes, options.threshold)].tolist():
        warnings[row] += verdict_warnings(Measures(logs[row]), verdicts[row], choice, labels)

    analyses = map(
        Analysis,
        (list(labels) for _ in solved),
        map(ComparisonCounts, *np.array([known, pairs - known, redundant], int).tolist()),
        map(Priorities, *tables[:, :3].swapaxes(0, 1).tolist()),
        (METHODS[at] for at in chosen.tolist()),
        rank_rows(labels, log_weights, tables[rows, chosen]),
        (size + excess).tolist(),
        ({} for _ in solved),  # No indices, and so no worst cycle.
        repeat(None),
        verdicts,
        warnings,
    )
    keys = np.array(list(judgments))[solved].tolist()
    yield from zip(keys, analyses, log_weights, tables[:, 4], strict=True)
