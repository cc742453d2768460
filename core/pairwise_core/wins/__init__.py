"""Ranking from wins and losses by the Bradley–Terry model. All of it is sparse."""

from pairwise_core.wins._analysis import analyze_wins, wins_of, wins_work
from pairwise_core.wins._contests import (
    COUNTS,
    NO_COUNT,
    Coded,
    Contests,
    are_counts,
    check_size,
    coded,
    pieces_of,
)
from pairwise_core.wins._request import WinsInput
from pairwise_core.wins._results import WinsAnalysis

__all__ = [
    "COUNTS",
    "NO_COUNT",
    "Coded",
    "Contests",
    "WinsAnalysis",
    "WinsInput",
    "analyze_wins",
    "are_counts",
    "check_size",
    "coded",
    "pieces_of",
    "wins_of",
    "wins_work",
]
