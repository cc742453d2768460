"""The test of whether the pairs depart from one ranking by more than chance."""

import math
from dataclasses import replace

import numpy as np

from pairwise_core.base import Limits
from pairwise_core.indices import UndeterminedError
from pairwise_core.kernels import Floats, Integers, wins
from pairwise_core.wins._contests import Contests
from pairwise_core.wins._fit import Fit
from pairwise_core.wins._results import WinsVerdict

_LEVEL, _LEAST_SIMULATED = 0.05, 0.001
# A sweep reverses as many contests as there are. Small tables get many, and so a finer p-value.
_FEWEST_SWEEPS, _USUAL_SWEEPS = 30, 300
_FEWEST_REVERSALS, _USUAL_MOST_REVERSALS = 3e5, 6e6
_FEWEST_CIRCLES, _FEW_CONTESTS = 200, 5
_TRIAL_MOVES, _STEPS_PER_CONTEST_WALKED = 2000, 150
_USUAL_WALK = 4
"""The most contests that are walked for each that is reversed."""
_NO_CIRCLE = "no pair can be checked against the others"
_NO_REMATCH = "no pair that could be checked was decided twice"


def verdict_of(fit: Fit, seed: int, limits: Limits) -> WinsVerdict:
    contests, p_value, departure = fit.contests, None, None
    redundant = len(contests.a) - contests.size + 1
    try:
        if not redundant:
            raise UndeterminedError(_NO_CIRCLE)
        if contests.played.max() < 2:
            raise UndeterminedError("no pair met twice")
        departure = _departure(fit, redundant)
        p_value = _p_value(contests, seed, limits)
    except UndeterminedError as reason:
        message = f"Whether one ranking fits cannot be judged: {reason}."
        return WinsVerdict("undetermined", None, departure, message, _deviance(fit), redundant)
    shown = "p ≤ 0.001" if p_value <= _LEAST_SIMULATED else f"p = {p_value:.3g}"
    if p_value >= _LEVEL:
        message = f"The results depart from one ranking no more than chance would ({shown})."
        return WinsVerdict("acceptable", p_value, departure, message, _deviance(fit), redundant)
    size = f"by about {100 * departure:.2g} in 100" if departure else "by too little to measure"
    if departure and np.median(contests.played) < _FEW_CONTESTS:
        size += ", which is rough and may be too high, since most pairs met seldom"
    message = (
        f"The results depart from one ranking more than chance would ({shown}). A typical pair's "
        f"rate of wins is off {size}. Votes that depend on each other, and strengths that drift "
        "over time, look like this too."
    )
    return WinsVerdict("inconsistent", p_value, departure, message, _deviance(fit), redundant)


def _departure(fit: Fit, redundant: int) -> float:
    played = fit.contests.played
    # A tie varies less than the half of a win that stands for it.
    variances = (fit.spreads - fit.contests.ties / 4) / played
    by_chance = redundant / len(played) * max(variances.sum(), 0)
    return math.sqrt(max((fit.surplus**2 / played).sum() - by_chance, 0) / played.sum())


def _deviance(fit: Fit) -> float:
    from scipy.special import rel_entr

    sides = zip(fit.contests.points, fit.chances, strict=True)
    return max(2 * sum(float(rel_entr(x, fit.contests.played * p).sum()) for x, p in sides), 0.0)


def _redundant(contests: Contests, parts: Integers) -> int:
    """The pairs beyond the fewest that link the items of each part."""
    return len(contests.a) - contests.size + int(parts.max()) + 1


def _p_value(whole: Contests, seed: int, limits: Limits) -> float:
    """Test the contests that were decided. Ties vary less than the halves that stand for them."""
    decided = replace(
        whole, a_wins=whole.a_wins // 1, b_wins=whole.b_wins // 1, ties=0 * whole.ties
    )
    if decided.played.max() < 2:
        raise UndeterminedError(_NO_REMATCH)
    linked = decided.where(decided.played > 0)
    if not _redundant(linked, linked.linked_parts()):
        raise UndeterminedError("without their ties, the pairs form no circle")
    # Between strong parts all went one way, as it must in any results with these totals.
    parts = linked.strong_parts()
    free = linked.where(parts[linked.a] == parts[linked.b])
    redundant = _redundant(free, parts)
    if not redundant:
        return 1.0
    if free.played.max() < 2:
        raise UndeterminedError(_NO_REMATCH)
    if _suits_chi_squared(free.played / 4, redundant):  # No fit gives larger spreads than these.
        fit = Fit(free, parts)
        if fit.has_converged and _suits_chi_squared(fit.spreads, redundant):
            return _by_chi_squared(fit, redundant)
    return _by_simulation(free, seed, limits)


def _suits_chi_squared(spreads: Floats, redundant: int) -> bool:
    """Whether the pairs with few upsets to expect shift the deviance little beside its spread."""
    shift = np.select([spreads < 1, spreads < 4], [1, 0.2]).sum()
    return bool(shift <= math.sqrt(2 * redundant) / 8)


def _by_chi_squared(fit: Fit, redundant: int) -> float:
    """With Williams's correction (1976), since each pair's small bias adds up over thousands.

    The second term is the next of the same series. It matters past 100,000 pairs.
    """
    from scipy.special import chdtrc

    variances, spreads = np.multiply(*fit.chances), fit.spreads.clip(1)
    biases = (1 - variances) / (6 * spreads) + (1 - 3 * variances) / (6 * spreads**2)
    return float(chdtrc(redundant, _deviance(fit) / (1 + biases.mean())))


def _by_simulation(free: Contests, seed: int, limits: Limits) -> float:
    """Compare with other results that have the same totals of wins, so that nothing is refitted.

    The real results stand at a random place in the chain. That makes the test exact, however
    slowly the chain mixes (Besag and Clifford, 1989).
    """
    total, chance = free.played.sum(), np.random.default_rng(seed)
    usual = min(max(_USUAL_SWEEPS * total, _FEWEST_REVERSALS), _USUAL_MOST_REVERSALS)
    wanted = max(usual, _FEWEST_SWEEPS * total)
    _check_work(wanted * _USUAL_WALK, limits)  # Before the contests are laid out one by one.
    counts = np.stack([free.a_wins, free.b_wins], axis=1).astype(np.int64)
    starts, slots = _laid_out(free, counts)
    numbers = np.arange(free.played.max() + 1)
    terms = numbers * np.log(numbers.clip(1))

    def run(moves: int) -> tuple[int, int, int, int]:
        own_seed = int(chance.integers(2**32))
        return wins.reverse_circles(starts, slots.copy(), counts.copy(), terms, moves, own_seed)

    _, _, reversals, walked = run(_TRIAL_MOVES)
    # Where circles seldom close, the walks are cut short. That costs only power.
    steps = wanted * min(walked / max(reversals, 1), _USUAL_WALK)
    moves = max(int(steps * _TRIAL_MOVES / walked), _TRIAL_MOVES)
    earlier = int(chance.integers(moves + 1))
    as_large, circles, _, _ = np.add(run(earlier), run(moves - earlier)).tolist()
    p_value = max((1 + int(as_large)) / (moves + 1), _LEAST_SIMULATED)
    # A chain that stands still compares the results with themselves, however circular they are.
    if p_value >= _LEVEL and circles < _FEWEST_CIRCLES:
        raise UndeterminedError("too few other results with the same totals of wins were found")
    return p_value


def _check_work(walked: float, limits: Limits) -> None:
    if (work := walked * _STEPS_PER_CONTEST_WALKED) > limits.max_request_work:
        needed = f"{1.1 * work:.2g}"
        raise UndeterminedError(
            "the test would take longer than a request may. To run it in full, give analyze_wins "
            f"limits=Limits(max_request_work={needed}), or set PAIRWISE_MAX_REQUEST_WORK={needed} "
            "for the command or the service"
        )


def _laid_out(contests: Contests, counts: Integers) -> tuple[Integers, Integers]:
    """The `starts` and `slots` that `reverse_circles` takes."""
    ends = np.stack([contests.a, contests.b], axis=1).ravel()
    winning = np.repeat(np.arange(counts.size), counts.ravel())
    sides = np.r_[winning, winning ^ 1]
    regions = 2 * ends[sides] + (np.arange(len(sides)) >= len(winning))
    starts = np.r_[0, np.bincount(regions, minlength=2 * contests.size).cumsum()]
    order = np.argsort(regions, kind="stable")
    slots = np.empty((len(order), 3), np.int64)
    slots[:, 2] = sides[order]
    slots[:, 0] = ends[slots[:, 2] ^ 1]
    slots[:, 1] = np.roll(np.argsort(order), len(winning))[order]
    return starts, slots
