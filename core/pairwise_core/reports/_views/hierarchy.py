"""A whole decision: its ranking, its tree, each of its nodes, its people and its sensitivity."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from pairwise_core.base import quoted
from pairwise_core.decisions import HierarchyAnalysis, NodeOutcome, Sensitivity
from pairwise_core.reports._document import (
    COUNT,
    NUMBER,
    RATIO,
    STATUS,
    WEIGHT,
    Cell,
    Column,
    Curves,
    Part,
    Section,
    Sentence,
    Table,
    label_columns,
    sentences,
)
from pairwise_core.reports._views.base import View
from pairwise_core.reports._views.fuzzy import fuzzy_table
from pairwise_core.reports._views.nodes import NodeSections, path_of
from pairwise_core.reports._views.ranking import (
    panel_gist,
    panel_sentence,
    pool_fails,
    ranking_gist,
    ranking_sections,
    ranking_tables,
)

_MOST_CHARTS, _MOST_LINES, _BRIEF_NODES = 12, 6, 30
_RANGES = (
    "Each part is a sum of products of that part of the nodes' fuzzy weights. The final weight "
    "comes from the nodes' final weights instead."
)


class HierarchyView(View[HierarchyAnalysis]):
    def title(self) -> str:
        return self.result.nodes[0].name

    def gist(self) -> str:
        result, count = self.result, len(self._failing)
        verdict = f"inconsistent at {count:,} of its nodes" if count else result.verdict.status
        if result.panel:
            verdict = panel_gist(result.panel) + f", {verdict}" * bool(count)
        return f"{verdict}; {ranking_gist(result.ranking, result)}"

    @cached_property
    def _failing(self) -> list[list[str]]:
        """The paths of the nodes that fail. A panel answers for its members' own failures."""
        if not self.result.panel:
            return self.result.verdict.paths
        return [
            node.path
            for node in self.result.nodes
            if (pool_fails(node.verdict) if node.members else _status(node) == "inconsistent")
        ]

    def _headline(self) -> Sentence:
        if not (panel := self.result.panel):
            return Sentence(self.result.verdict.message, self.result.verdict.status)
        names = [path_of(path) for path in self._failing]
        return panel_sentence(
            panel, f"Answers are inconsistent at {quoted(names)}." if names else ""
        )

    def sections(self) -> Iterator[Section]:
        result = self.result
        yield Section("", [self._headline()])
        title = "Criteria, by global weight" if result.criteria_only else "Ranking"
        yield from ranking_sections(title, result.ranking, result)
        yield Section("The tree", self.cut(self._tree(by_path=False)), "Criteria")
        if not result.criteria_only:
            title = "Priorities under each criterion"
            yield Section(title, self.cut(self._by_leaf("priorities")), "Criteria")
            if not self.brief:
                title = "What each criterion adds to the final weights"
                yield Section(title, [self._by_leaf("contributions")], "Criteria")
        if result.mode != "distributive":
            title = f"Scores in {result.mode} mode, before they are scaled to sum to 1"
            yield Section(title, self.cut(self._scores()), "Criteria")
        for table in self._fuzzy_weights():
            yield Section("Fuzzy weights", [Sentence(_RANGES), *self.cut(table)], "Criteria")
        yield Section("Final weights by member", self.cut(self._members()), "Respondents")
        title = "Scores by member, whose weighted mean is the group's"
        yield Section(title, self.cut(self._member_scores()), "Respondents")
        yield Section("Sensitivity", self._sensitivity(), "Sensitivity")
        yield from self._nodes()

    def tables(self) -> Iterator[Table]:
        yield from ranking_tables(self.result.ranking, self.result)
        yield self._tree(by_path=True)
        yield self._by_leaf("priorities")
        yield self._by_leaf("contributions")
        yield self._scores()
        yield self._members()
        yield self._member_scores()
        yield self._tipping_points()
        yield from self._fuzzy_weights()

    def _fuzzy_weights(self) -> Iterator[Table]:
        if triples := self.result.fuzzy_weights:
            weights = self.result.weights_for(self.result.alternatives).tolist()
            yield fuzzy_table("fuzzy_weights", triples, weights)

    def _nodes(self) -> Iterator[Section]:
        nodes = [node for node in self.result.nodes if node.kind != "none"]
        shown = nodes
        if self.brief and len(nodes) > _BRIEF_NODES:
            failing = set(map(tuple, self.result.verdict.paths))
            shown = sorted(nodes, key=lambda node: tuple(node.path) not in failing)[:_BRIEF_NODES]
        root = self.request.root if self.request else None
        yield from NodeSections(self, root).of(shown)
        if more := len(nodes) - len(shown):
            yield Section("", sentences([f"{more:,} more nodes are in a saved report."]))

    def _tree(self, by_path: bool) -> Table:
        nodes, failing = self.result.nodes, set(map(tuple, self._failing))
        columns = [
            Column("criterion"),
            Column("local_weight", WEIGHT, "Local"),
            Column("global_weight", WEIGHT, "Global"),
            Column("consistency_ratio", RATIO, "Ratio"),
            Column("verdict", STATUS),
            Column("members_failing", COUNT),
            Column("consensus", ".0%"),
        ]
        rows: list[list[Cell]] = [
            [
                path_of(node.path) if by_path else node.name,
                node.local_weight,
                node.global_weight,
                node.verdict.consistency_ratio if node.verdict else None,
                "inconsistent" if tuple(node.path) in failing else _status(node),
                node.summary.inconsistent if node.summary else None,
                node.consensus,
            ]
            for node in nodes
        ]
        shown = slice(None if self.result.members else 5)
        columns, rows = columns[shown], [row[shown] for row in rows]
        if intervals := [node.interval for node in nodes if node.interval]:
            columns += [Column("lower", RATIO, "Global from"), Column("upper", RATIO, "to")]
            rows = [[*row, x.lower, x.upper] for row, x in zip(rows, intervals, strict=True)]
        depths = [] if by_path else [len(node.path) - 1 for node in nodes]
        return Table("nodes", columns, rows, depths=depths)

    def _by_leaf(self, field: str) -> Table:
        """The alternatives' `priorities` or `contributions`, a row for each leaf."""
        alternatives = self.result.alternatives
        parents = {tuple(node.path[:-1]) for node in self.result.nodes}
        rows: list[list[Cell]] = [
            [path_of(node.path), node.global_weight, *getattr(node, field)]
            for node in self.result.nodes
            if tuple(node.path) not in parents and getattr(node, field)
        ]
        columns = [Column("criterion"), Column("global_weight", WEIGHT, "Global")]
        return Table(field, columns + label_columns(alternatives, WEIGHT), rows)

    def _scores(self) -> Table:
        rows = [(place.label, self.result.scores[place.label]) for place in self.result.ranking]
        return Table("scores", [Column("label", title="Name"), Column("score", WEIGHT)], rows)

    def _members(self) -> Table:
        labels = self.result.alternatives
        worst: dict[str, float] = {}
        failures: Counter[str] = Counter()
        for each in (member for node in self.result.nodes for member in node.members):
            if each.verdict and (ratio := each.verdict.consistency_ratio) is not None:
                worst[each.name] = max(worst.get(each.name, 0.0), ratio)
                failures[each.name] += each.verdict.status == "inconsistent"
        columns = [
            Column("member"),
            Column("verdict", STATUS),
            Column("worst_ratio", RATIO),
            Column("nodes_failed", COUNT),
            *label_columns(labels, WEIGHT),
        ]
        rows = []
        for member in self.result.members:
            name, weights = member.name, {place.label: place.weight for place in member.ranking}
            rows.append(
                [name, member.status, worst.get(name), failures[name], *map(weights.get, labels)]
            )
        return Table("members", columns, rows)

    def _member_scores(self) -> Table:
        columns = [Column("member"), Column("member_weight", NUMBER)]
        voters = [each for each in self.result.members if each.scores]
        rows: list[list[Cell]] = [[x.name, x.weight, *x.scores.values()] for x in voters]
        return Table(
            "member_scores", columns + label_columns(self.result.alternatives, WEIGHT), rows
        )

    def _tipping_points(self) -> Table:
        columns = [Column("criterion"), Column("local_weight", RATIO, "Local")]
        for side in ("below", "above"):
            columns += [Column(side, RATIO), Column(f"winner_{side}")]
        rows: list[list[Cell]] = [
            [
                path_of(each.path),
                each.weight,
                *((each.below.weight, each.below.winner) if each.below else (None, None)),
                *((each.above.weight, each.above.winner) if each.above else (None, None)),
            ]
            for each in self.result.sensitivity
        ]
        return Table("sensitivity", columns, rows)

    def _sensitivity(self) -> list[Part]:
        """Charts go first to the criteria that are nearest to changing the winner."""
        every = self.result.sensitivity
        if not every:
            return []
        turning = [each for each in every if each.below or each.above]
        winner = self.result.ranking[0].label
        about = (
            f"How far one criterion's local weight can move before '{winner}' stops coming first. "
            f"That can happen for {len(turning):,} of the {len(every):,}."
        )
        notes = [(path_of(each.path), each.message) for each in turning]
        table = Table("turns", [Column("criterion"), Column("outcome")], notes, is_list=True)
        drawn = [each for each in every if each.curve.lines and _moves(each)]
        charts = map(self._curves, sorted(drawn, key=_margin)[:_MOST_CHARTS])
        return [Sentence(about), *self.cut(table), *charts]

    def _curves(self, sensitivity: Sensitivity) -> Curves:
        places = {place.label: at for at, place in enumerate(self.result.ranking)}
        winners = {point.winner for point in (sensitivity.below, sensitivity.above) if point}
        scores = {
            line.label: line.scores
            for line in sorted(sensitivity.curve.lines, key=lambda line: places[line.label])
            if places[line.label] < _MOST_LINES or line.label in winners
        }
        title = path_of(sensitivity.path)
        return Curves(title, sensitivity.curve.weights, scores, sensitivity.weight, places)


def _status(node: NodeOutcome) -> str | None:
    return node.verdict.status if node.verdict else None


def _moves(sensitivity: Sensitivity) -> bool:
    """An only child's lines are flat, for example."""
    return any(max(line.scores) - min(line.scores) > 1e-12 for line in sensitivity.curve.lines)


def _margin(sensitivity: Sensitivity) -> tuple[float, int]:
    points = (point for point in (sensitivity.below, sensitivity.above) if point)
    nearest = min((abs(point.weight - sensitivity.weight) for point in points), default=2.0)
    return nearest, len(sensitivity.path)
