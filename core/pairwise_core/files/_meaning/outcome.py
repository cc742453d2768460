"""What the tables of a file mean together."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pairwise_core.base import Notice
from pairwise_core.files._models import FileKind
from pairwise_core.files._tables.tables import Table

Draft = dict[str, Any]
"""A request, in which the key `table` stands for the fields that a table fills."""


class Part(NamedTuple):
    """What became of a table."""

    text: str
    used: bool = True
    path: list[str] | None = None
    member: str | None = None


@dataclass
class Meaning:
    kind: FileKind
    draft: Draft
    notices: list[Notice] = field(default_factory=list)
    parts: dict[Table, Part] = field(default_factory=dict)
