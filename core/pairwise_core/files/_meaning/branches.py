"""The tree of criteria, with the tables that answer at each."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from pairwise_core.files._meaning.label_sets import LabelSet
from pairwise_core.files._tables.tables import Table


@dataclass(eq=False)
class Branch:
    label: str
    parent: "Branch | None" = None
    weighs: LabelSet | None = None
    tables: list[Table] = field(default_factory=list)
    children: list["Branch"] = field(default_factory=list)
    by_order: bool = False

    def weigh(self, labels: LabelSet, tables: list[Table]) -> None:
        self.weighs, self.tables = labels, tables
        self.children = [Branch(label, self) for label in labels.labels]

    def walk(self) -> Iterator["Branch"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def ancestors(self) -> Iterator["Branch"]:
        if self.parent:
            yield self.parent
            yield from self.parent.ancestors()

    @property
    def is_bottom(self) -> bool:
        """Whether it weighs things that weigh nothing in turn."""
        return bool(self.weighs) and not any(child.weighs for child in self.children)


def blocks(root: Branch, tables: Sequence[Table]) -> list[Callable[[Table], Hashable]]:
    """The ways in which a file keeps people apart: by sheet, column, row or run of tables."""
    starts, run, runs = set(root.tables), 0, {}
    for before, table in zip([None, *tables], tables, strict=False):
        run += table in starts and before not in starts
        runs[table] = run
    return [
        lambda table: table.person or table.sheet,
        lambda table: table.origin[1],
        runs.get,
        lambda table: table.origin[0],
    ]
