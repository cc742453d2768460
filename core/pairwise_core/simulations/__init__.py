"""Long computations, one module a kind. Each splits into shards that can run anywhere."""

from pairwise_core.simulations._kinds import (
    KINDS,
    Submission,
    parse_parameters,
    plan_for,
    submission_of,
    submission_work,
)
from pairwise_core.simulations._plan import Plan
from pairwise_core.simulations._simulate import simulate

__all__ = [
    "KINDS",
    "Plan",
    "Submission",
    "parse_parameters",
    "plan_for",
    "simulate",
    "submission_of",
    "submission_work",
]
