"""What is said of a file: the request that it stands for, or its cells and its recipe."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from pairwise_core.base import MAX_FAULTS, ErrorReport, Input, Notice, Result, listing, quoted
from pairwise_core.files.apply.book import Book
from pairwise_core.files.apply.request import Draft, parts_of, plain
from pairwise_core.files.detect.plan import Plan
from pairwise_core.files.formats.cells import check_cells, chosen_sheets, parse_address
from pairwise_core.files.kinds import KINDS, FileKind
from pairwise_core.files.recipe import TableRecipe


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


def sheet_views(book: Book, page: InspectOptions) -> list[SheetView]:
    views, shown, only = [], 0, book.default_sheet
    for sheet in chosen_sheets(book.sheets, only, []) if only else book.sheets:
        cells = book.cells(sheet.name)
        rows = range(page.offset, min(page.offset + page.limit, cells.height))
        check_cells(shown := shown + len(rows) * cells.width)
        columns = [cells.texts(at, rows) for at in range(cells.width)]
        texts = list(map(list, zip(*columns, strict=True)))
        views.append(SheetView(cells.name, sheet.hidden, cells.height, cells.width, texts))
    return views


def _wins_table(table: TableRecipe) -> FoundTable:
    sheet, _, corners = table["range"].rpartition("!")
    columns = listing([f"{role} in {x}" for role, x in table.get("columns", {}).items()])
    part = f"Wins, with {columns}." if columns else "How often the row beat the column."
    if "a_score" in table.get("columns", ()):
        part += " The higher score wins."
    part += " All is turned round." * bool(table.get("less_is_better"))
    return FoundTable(sheet or None, corners, None, table.get("labels", []), True, part)


def reading_of(draft: Draft, plan: Plan) -> Reading:
    """The request, with the tables that were used and those that were skipped."""
    tables, alternatives = [], set(draft.body.get("alternatives", ()))
    for pointer, path, part in parts_of(draft.body):
        if x := part.get("answers"):
            member = part["name"] if "/members/" in pointer else None
            text = "One member's answers." if member else "The judgments."
            if path:
                what = "the alternatives" if alternatives >= {*x.labels} else quoted(x.labels, 3)
                text = f"Compares {what} under '{path[-1]}'."
            title, steps = x.border.title, list(path) or None
            tables.append(FoundTable(x.sheet, x.range, title, x.labels, True, text, steps, member))
    tables += map(_wins_table, plan.recipe()["tables"] if draft.kind == "wins" else ())
    for x, reason in plan.skipped.items():
        tables.append(FoundTable(x.sheet, x.range, x.title or None, x.names, False, reason))
    order = {name: at for at, name in enumerate(dict.fromkeys(table.sheet for table in tables))}
    tables.sort(key=lambda x: (order[x.sheet], parse_address(x.range.partition(":")[0]) or (0, 0)))
    faults = [Notice(x.code, f"{own.place}: {x.detail}") for own, x in draft.faults[:MAX_FAULTS]]
    if (problem := draft.problem) and all(x.message != problem.detail for x in draft.notices):
        faults.insert(0, Notice(problem.code, problem.detail))
    route, warnings = KINDS[draft.kind].route, draft.notices + faults
    return Reading(draft.kind, route, plain(draft.body), tables, warnings, {**plan.recipe()})
