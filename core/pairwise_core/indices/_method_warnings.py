"""Warnings that the weights depend on the method."""

import math
from collections.abc import Mapping, Sequence

from pairwise_core.base import Notice, listing, quoted
from pairwise_core.indices._measures import Measures, Method, MethodChoice
from pairwise_core.indices._ranking import TIE, winners_of
from pairwise_core.kernels import sums

_EFFECTS = {
    sums.BRIDGE_REVERSED: "puts '{above}' above '{below}', against the only answer between them",
    sums.WINNER_CHANGED: "puts '{above}' first, where the geometric weights give '{below}' {more}",
    sums.BRIDGE_OFF: "gives '{above}' {more} against '{below}' than the only answer between them",
    sums.RATIO_OFF: "gives '{above}' {more} against '{below}' than the geometric weights do",
}


def method_warnings(
    measures: Measures, method: MethodChoice, labels: Sequence[str]
) -> list[Notice]:
    """`method_matters`, where gaps pull the eigenvector far from the geometric weights."""
    if method != "eigenvector" or not (measures.missing and measures.ss):
        return []
    vector = measures.harker.vector
    drift, i, j, kind = sums.largest_drift(measures.logs, vector, measures.scores, TIE)
    return drift_warnings(drift, labels[i], labels[j], kind)


def drift_warnings(drift: float, above: str, below: str, kind: int) -> list[Notice]:
    """`method_matters`, if `largest_drift` found anything."""
    if kind == sums.NO_DRIFT:
        return []
    more = f"{math.expm1(drift):.0%} more" if drift < math.log(10) else "over ten times more"
    effect = _EFFECTS[kind].format(above=above, below=below, more=more)
    message = (
        "With pairs missing, the eigenvector marks down alternatives that were compared less. "
        f'Here it {effect}. Set method to "auto" to rank by the geometric weights.'
    )
    return [Notice("method_matters", message)]


def disagreement(labels: Sequence[str], logs: Mapping[Method, list[float]]) -> Notice:
    winners = {method: winners_of(labels, values) for method, values in logs.items()}
    firsts = listing([f"{method} puts {quoted(top, 3)} first" for method, top in winners.items()])
    return Notice("methods_disagree", f"The winner depends on the method: {firsts}.")


def buckley_warnings(
    labels: Sequence[str], logs: Mapping[Method, list[float]], has_gaps: bool
) -> list[Notice]:
    """Warn if the methods' winners differ, and doubt Buckley's where gaps may have made it."""
    winners = {method: winners_of(labels, values) for method, values in logs.items()}
    if all(top == winners["buckley"] for top in winners.values()):
        return []
    found = [disagreement(labels, logs)]
    if has_gaps and winners["buckley"] != winners["geometric"]:
        message = (
            "With pairs missing, Buckley's weights favour alternatives that were compared less, "
            f"whose ranges are wider. Here they put {quoted(winners['buckley'], 3)} first, and the "
            f"middles {quoted(winners['geometric'], 3)}. Compare more pairs, or set method to "
            '"geometric".'
        )
        found.append(Notice("widths_matter", message))
    return found


def instability(measures: Measures) -> list[Notice]:
    if measures.harker.stable:
        return []
    message = (
        "The eigenvector weights cannot be trusted: these judgments are so inconsistent and so "
        "thinly linked that rounding changes them. Use the geometric weights."
    )
    return [Notice("eigenvector_unstable", message)]
