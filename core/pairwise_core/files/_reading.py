"""What is said of a file: the request that it stands for, or its cells and its recipe."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from pairwise_core.base import ErrorReport, Input, Notice, Result
from pairwise_core.files.kinds import FileKind


@dataclass(slots=True)
class FoundTable(Result):
    """A table that was found in the file."""

    sheet: str | None
    """Null for a text file."""
    range: str
    """Its cells, such as `B3:F7`."""
    title: str | None
    labels: list[str]
    """What it compares."""
    used: bool
    part: str
    """The part that it was given, or why it was skipped."""
    path: list[str] | None = None
    """In a hierarchy, the names from the root down to the node that it belongs to."""
    member: str | None = None
    """Whose answers it holds, if there are several people."""


@dataclass(slots=True)
class Reading(Result):
    """The request that a file stands for."""

    kind: FileKind
    route: str
    """Where to send `body`."""
    body: dict[str, Any]
    """The request, ready to edit and to send. A faulty cell is kept, and has a warning."""
    tables: list[FoundTable]
    """Empty for a JSON or YAML model."""
    warnings: list[Notice]
    recipe: dict[str, Any] | None = None
    """How the file was read. Correct it, or keep it for the next such file. Null for a model: JSON,
    YAML or a template of ours."""


@dataclass(slots=True)
class SheetView(Result):
    """Some rows of a sheet."""

    name: str | None
    """Null for a text file."""
    hidden: bool
    height: int
    """The number of its last row."""
    width: int
    """The number of its last column."""
    rows: list[list[str]]
    """The cells as text, from column A on, and from the row after `offset`."""


@dataclass(slots=True)
class Inspection(Result):
    """A file's cells, and how far they are understood."""

    sheets: list[SheetView]
    """Empty for a JSON or YAML model."""
    recipe: dict[str, Any] | None
    """The best so far. It has no `tables` if none were found, and is null for a model."""
    problem: ErrorReport | None
    """Why the file cannot be analysed by it, if so."""
    warnings: list[Notice]
    offset: int
    """How many rows of each sheet were passed over."""


class InspectOptions(Input):
    offset: Annotated[int, Field(ge=0, le=10**7)] = 0
    """How many rows of each sheet to pass over."""
    limit: Annotated[int, Field(ge=0, le=10_000)] = 100
    """The most rows to give of each sheet."""
