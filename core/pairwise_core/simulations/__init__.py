"""Long computations, one module a kind. Each splits into shards that can run anywhere."""

from pairwise_core.simulations._kinds import (
    KINDS,
    Submission,
    parse_parameters,
    plan_for,
    submission_of,
)
from pairwise_core.simulations._plan import Plan
from pairwise_core.simulations._robustness import RobustnessParameters

__all__ = [
    "KINDS",
    "Plan",
    "RobustnessParameters",
    "Submission",
    "parse_parameters",
    "plan_for",
    "submission_of",
]
