"""What the tables of a file mean together."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pairwise_core.base import Notice, PairwiseError, listing
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.models import FileKind

Draft = dict[str, Any]
"""A request, in which the key `table` stands for the fields that a table fills."""

_COPY = "It is a copy of "
_MOST_SKIPPED = 5


class Part(NamedTuple):
    """What became of a table."""

    text: str
    used: bool = True
    path: list[str] | None = None
    member: str | None = None
    is_minor: bool = False
    """Whether it can be skipped without a warning."""

    @staticmethod
    def copy_of(original: Table) -> "Part":
        return Part(f"{_COPY}{original.place}.", False)


BLANK = Part("It has no answers.", False, is_minor=True)


@dataclass
class Meaning:
    kind: FileKind
    draft: Draft
    notices: list[Notice] = field(default_factory=list)
    parts: dict[Table, Part] = field(default_factory=dict)
    fault: PairwiseError | None = None
    """Why it cannot be analysed as it is, though the request can be shown and completed."""


def skipped_notices(parts: dict[Table, Part]) -> list[Notice]:
    skipped = {x: part.text for x, part in parts.items() if not (part.used or part.is_minor)}
    copies = [table.place for table, text in skipped.items() if text.startswith(_COPY)]
    others = [
        f"{x.place} was skipped. {text}"
        for x, text in skipped.items()
        if not text.startswith(_COPY)
    ]
    if len(others) > _MOST_SKIPPED:
        others[_MOST_SKIPPED:] = [f"{len(others) - _MOST_SKIPPED:,} more tables were skipped."]
    notices = [Notice("tables_skipped", message) for message in others]
    if copies:
        notices.append(Notice("copies_skipped", f"Working copies were skipped: {listing(copies)}."))
    return notices
