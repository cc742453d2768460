"""Ranking from wins: beside evalica, at scale, and how often its verdict is right."""

import io
import subprocess
import sys
from functools import partial

import evalica
import numpy as np
import pandas as pd

from benchmarks.measuring import Row, duration, seconds, side_by_side
from pairwise_core import analyze_file, analyze_wins
from tests.contests import named_pairs, simulated

ranking_alone = partial(analyze_wins, diagnostics=False)
MEMORY = """
import sys
from pairwise_core import analyze_wins
from tests.contests import named_pairs
analyze_wins(named_pairs(100_000, int(sys.argv[1]), 0), diagnostics=sys.argv[2] == "True")
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def by_evalica(winners, losers):
    return evalica.bradley_terry(winners, losers, [evalica.Winner.X] * len(winners))


def share(what, ours, theirs, most):
    measured = f"{ours / theirs:.2f} ({duration(ours)})"
    return Row(what, measured, f"{most:g}", ours <= most * theirs)


def wins_beside_evalica(_folder):
    for items, contests in ((130, 1_000_000), (2000, 200_000)):
        rows, size = named_pairs(items, contests, 0), f"{items:,} items, {contests:,} contests"
        frame = pd.DataFrame(rows, columns=["winner", "loser"])
        times = side_by_side(
            partial(ranking_alone, rows),
            lambda rows=rows: by_evalica([x for x, _ in rows], [y for _, y in rows]),
            partial(ranking_alone, frame),
            partial(by_evalica, frame.winner, frame.loser),
            rounds=9,
        )
        yield share(f"{size}, as pairs of names, against evalica", *times[:2], 0.5)
        yield share("… as a data frame", *times[2:], 0.5)


def wins_from_a_file(_folder):
    lines = ("winner,loser", *map(",".join, named_pairs(130, 1_000_000, 0)))
    text = "\n".join(lines).encode()

    def script():
        frame = pd.read_csv(io.BytesIO(text))
        return by_evalica(frame.winner, frame.loser)

    times = side_by_side(partial(analyze_file, text, diagnostics=False), script)
    yield share("A CSV file of a million results, against read_csv and evalica", *times, 3)


def wins_at_scale(_folder):
    few, many = (partial(ranking_alone, named_pairs(100_000, x, 0)) for x in (10**6, 10**7))
    times = side_by_side(few, many, rounds=3)
    yield share("100,000 items: 10 million contests against 1 million", *times[::-1], 12)
    whole = seconds(partial(analyze_wins, many.args[0]))
    yield Row("… with diagnostics", duration(whole))
    for contests, diagnostics in ((2 * 10**6, False), (2 * 10**6, True), (10**7, True)):
        command = [sys.executable, "-c", MEMORY, str(contests), str(diagnostics)]
        peak = int(subprocess.run(command, check=True, capture_output=True).stdout) / 1024
        what = f"Memory of a process with {contests:,} of them, diagnostics {diagnostics}"
        yield Row(what, f"{peak:,.0f} MB", *(("1 GB", peak < 1000) if contests < 10**7 else ()))


def wins_verdicts(_folder):
    def alarms(trials, *shape, **options):
        tables = (simulated(*shape, seed, **options) for seed in range(trials))
        verdicts = [analyze_wins(rows, seed=at).verdict for at, rows in enumerate(tables)]
        return np.mean([verdict.status == "inconsistent" for verdict in verdicts])

    for items, pairs, each, ties in (
        (30, 90, 2, 0),
        (100, 400, 2, 0),
        (8, 28, 10, 0),
        (20, 190, 6, 0.3),
        (30, 435, 80, 0),
        (60, 1770, 300, 0.2),
    ):
        false = alarms(1000, items, pairs, each, ties=ties)
        found = alarms(100, items, pairs, each, ties=ties, bend=0.5)
        what = (
            f"False alarms: {items} items, {pairs:,} pairs, {each} contests each, {ties:.0%} ties"
        )
        yield Row(what, f"{false:.1%}; finds {found:.0%}", "3% to 7%", 0.03 <= false <= 0.07)


BENCHMARKS = [wins_beside_evalica, wins_from_a_file, wins_at_scale, wins_verdicts]
