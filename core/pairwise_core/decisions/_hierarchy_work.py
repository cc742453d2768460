"""What a hierarchy will cost, estimated before any of its judgments are checked."""

from collections.abc import Iterator

from pairwise_core.decisions._nodes import HierarchyInput, NodeInput
from pairwise_core.decisions._work import (
    averaging_work,
    best_worst_steps,
    judged_work,
    members_work,
    node_work,
    people_work,
)


def hierarchy_work(request: HierarchyInput) -> float:
    nodes = list(_walk(request.root))
    ranked = len(request.alternatives or ()) or sum(not node.children for node in nodes)
    people = len({each.name for node in nodes for each in (node.grades or node).members or ()})
    # Among criteria alone most of a node's contributions are 0, which is quick to write.
    written = ranked if request.alternatives else ranked // 3
    work = weighing_work(request) + len(nodes) * node_work(written, request.mode)
    if request.aggregate == "scores":
        work += averaging_work(people, len(nodes), ranked)
    return work + people_work(people, len(nodes), ranked)


def weighing_work(request: HierarchyInput) -> float:
    """Reading and weighing every node."""
    work = 2e5
    for node in _walk(request.root):
        given, size = node.grades or node, len(node.children or request.alternatives or ())
        work += 3e4 + 400 * size
        if node.grades:
            size = len(given.labels or given.weights or ()) or given.size_hint()
        if given.members:
            work += members_work(len(given.members), size, [], request.random_index)
        if given.members or given.has_judgments:
            work += judged_work(size, request.indices, request.random_index)
        elif given.has_best_worst:
            work += best_worst_steps(size)
    return work


def _walk(node: NodeInput) -> Iterator[NodeInput]:
    yield node
    for child in node.children or ():
        yield from _walk(child)
