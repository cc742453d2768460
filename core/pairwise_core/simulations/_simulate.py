"""Running a simulation here, with no server."""

import json
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

from pairwise_core.base import DEFAULT_LIMITS, Limits, PairwiseError, cores
from pairwise_core.judgments import from_python, with_frame_warnings
from pairwise_core.simulations._kinds import kind_named, parse_parameters, plan_for, submission_of
from pairwise_core.simulations._plan import Plan


@with_frame_warnings
def simulate(
    kind: str,
    *,
    progress: Callable[[int, int], object] | None = None,
    processes: int | None = 1,
    limits: Limits = DEFAULT_LIMITS,
    **parameters: Any,
) -> Any:
    """Run a long computation here, and get the result that a job would give, bit for bit.

    The work is cut into *shards*, pieces of up to a few seconds that have their own random
    numbers. So the result depends on the parameters alone, however many processes share them.

    Parameters
    ----------
    kind : str
        ``"robustness"``: how far each index moves as comparisons go missing.
        ``"random_index"``: what the indices are for purely random answers.
        ``"rank_stability"``: each alternative's chance of each rank, if the judgments have errors.
        ``"exact_indices"``: `analyze`, with a far larger budget for cycles.
    progress : callable, optional
        Called as ``progress(done, total)`` at the start, and after each step.
    processes : int or None
        How many processes run shards. None gives one for each core. Except on Linux, a script
        that asks for several must keep its code under ``if __name__ == "__main__":``.
    limits : Limits
        The most that the call may ask for. Raise `max_job_work` for a very long run.
    **parameters
        Those of the kind, which all take `seed`. ``robustness`` takes `size`, `matrices`,
        `disturbances`, `noise`, `round_to_scale` and `indices`; its defaults are the paper's. The
        others take judgments as `matrix` or `comparisons`, with `labels`. ``random_index`` takes
        `size` and `missing` instead if you like, and `samples`. ``rank_stability`` takes a
        hierarchy's `root` and `alternatives` instead if you like, and `noise` and `samples`; with
        ``vary="people"`` it draws the hierarchy's members anew.

    Returns
    -------
    The kind's result. Like every result, it has `to_frame()`, `plot()` and `to_dict()`.

    Raises
    ------
    PairwiseError
        If the kind is unknown, or the parameters cannot be used.

    Examples
    --------
    >>> study = simulate("robustness", size=5, matrices=20, indices=["cycle_i1", "saaty_ci"])
    >>> study.ranking
    ['cycle_i1', 'saaty_ci']

    Notes
    -----
    The cost is in proportion to `matrices` or `samples`.

    References
    ----------
    K. Kułakowski and D. Talaga, "Inconsistency indices for incomplete pairwise comparisons
    matrices", arXiv:1903.11873.
    """
    if processes is not None and processes < 1:
        message = "Give 1 or more processes, or None for one on each core."
        raise PairwiseError.at("invalid_request", "/processes", message)
    given = from_python(kind_named(kind).parameters_type, {"kind": kind, **parameters})
    # Parameters and outcomes pass through JSON, as a job's do, so that no bit can differ.
    document = submission_of(given, limits).parameters
    plan = _plan(document, limits)
    report = progress or (lambda _done, _total: None)
    steps = plan.shards + 1  # The merge is the last.

    def counted(outcomes: Iterator[str]) -> Iterator[Any]:
        for done, outcome in enumerate(outcomes, 1):
            report(done, steps)
            yield json.loads(outcome)

    report(0, steps)
    try:
        with _mapping(min(processes or cores(), plan.shards)) as run_each:
            outcomes = run_each(partial(_run, document, limits), range(plan.shards))
            result = plan.merge(counted(outcomes))
    finally:
        _plan.cache_clear()
    report(steps, steps)
    return result


@lru_cache(maxsize=1)
def _plan(document: bytes, limits: Limits) -> Plan:
    return plan_for(parse_parameters(document), limits)


def _run(document: bytes, limits: Limits, shard: int) -> str:
    return json.dumps(_plan(document, limits).run(shard), allow_nan=False)


@contextmanager
def _mapping(processes: int) -> Iterator[Callable[..., Iterator[str]]]:
    """A `map` over so many processes. Leaving it ends them at once, whatever they are doing."""
    if processes < 2:
        yield map
        return
    # A fork shares the loaded kernels, and does not run the caller's script again.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    earlier = set(multiprocessing.active_children())
    with ProcessPoolExecutor(processes, context, _follow_parent) as pool:
        try:
            yield pool.map
        except BaseException:
            for process in set(multiprocessing.active_children()) - earlier:
                process.kill()
            raise


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
