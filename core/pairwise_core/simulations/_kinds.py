"""The job kinds."""

from typing import Any, NamedTuple

from pydantic import ConfigDict

from pairwise_core.base import Input, Limits, PairwiseError, validated
from pairwise_core.kernels import compile_from_now_on
from pairwise_core.simulations._exact_indices import ExactIndices
from pairwise_core.simulations._plan import Plan
from pairwise_core.simulations._random_index import RandomIndex
from pairwise_core.simulations._rank_stability import RankStability
from pairwise_core.simulations._robustness import Robustness

KINDS: dict[str, type[Plan]] = {
    "robustness": Robustness,
    "random_index": RandomIndex,
    "rank_stability": RankStability,
    "exact_indices": ExactIndices,
}


class _Envelope(Input):
    model_config = ConfigDict(extra="ignore")

    kind: str


class Submission(NamedTuple):
    """A checked job, ready to be stored."""

    kind: str
    parameters: bytes
    shards: int
    stored_bytes: int
    """At most this much is stored beside the parameters: the outcomes, and then the result."""


def kind_named(kind: str) -> type[Plan]:
    if kind not in KINDS:
        message = f"There is no such kind of job. Choose from {', '.join(KINDS)}."
        raise PairwiseError.at("unknown_kind", "/kind", message)
    return KINDS[kind]


def parse_parameters(document: bytes) -> Input:
    return validated(kind_named(validated(_Envelope, document).kind).parameters_type, document)


def plan_for(parameters: Any, limits: Limits) -> Plan:
    compile_from_now_on()  # Uncompiled kernels may round differently, and a job's bits must not.
    return KINDS[parameters.kind](parameters, limits)


def submission_work(parameters: Any) -> float:
    return KINDS[parameters.kind].planning_work(parameters)


def submission_of(parameters: Any, limits: Limits) -> Submission:
    plan = plan_for(parameters, limits)
    document = plan.parameters.model_dump_json(exclude_none=True, warnings=False)
    return Submission(parameters.kind, document.encode(), plan.shards, plan.stored_bytes)
