"""How any result is shown, unless its type has a view of its own."""

import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from pairwise_core.base import DEFAULT_LIMITS, Limits, Notice, PairwiseError, listing, short
from pairwise_core.reports._document import (
    NUMBER,
    TEXT,
    Cell,
    Column,
    Document,
    Part,
    Section,
    Sentence,
    Table,
    sentences,
)
from pairwise_core.reports._formats import FORMATS, write

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_R = TypeVar("_R")
_LONGEST_LINE = 300
# Without these, a line that says "acceptable" or "0 inconsistent" would read as an all-clear.
_DOUBTS = (
    *("method_matters", "pattern_matters", "pooling_matters", "best_worst_pattern"),
    *("low_consensus", "members_unusable", "members_excluded", "zero_score", "no_noise"),
)
BRIEF_ROWS = 30
_abbreviated = reprlib.Repr()
_abbreviated.maxstring = _abbreviated.maxother = 120


@dataclass
class View(Generic[_R]):
    """A view overrides `sections`, and whichever of `gist`, `tables` and `draw` it can better."""

    result: _R
    brief: bool = False
    """For a terminal or a notebook, which cut long tables short. A file gets everything."""
    limits: Limits = DEFAULT_LIMITS
    request: Any = None
    """What the result answers, if that is known. It has the members' own judgments."""

    def title(self) -> str:
        return type(self.result).__name__

    def gist(self) -> str | None:
        """What the `repr` says. None lists the fields."""
        return None

    def warnings(self) -> list[Notice]:
        return list(getattr(self.result, "warnings", ()))

    def sections(self) -> Iterator[Section]:
        for table in self.tables():
            yield Section(Column(table.name).heading, self.cut(table))

    def tables(self) -> Iterator[Table]:
        """What `to_frame` can give, the main table first. By default, each list of records."""
        plain = {}
        for name, value in _fields(self.result).items():
            if isinstance(value, list) and value and all(map(is_dataclass, value)):
                if name != "warnings":
                    yield records(name, value)
            else:
                plain[name] = _cell(value)
        yield Table("fields", [Column("field"), Column("value")], list(plain.items()))
        if warnings := getattr(self.result, "warnings", None):
            yield records("warnings", warnings)

    def draw(self, figure: "Figure") -> None:
        from pairwise_core.reports._formats.figures import draw_charts

        if all(table.bars is None for table in self.document.tables()):
            raise TypeError(f"{type(self.result).__name__} has no picture. Try to_frame().")
        draw_charts(self.document, self.caption(), figure)

    def caption(self) -> str:
        """The title of the plot: the first verdict."""
        parts = self.document.parts()
        return next((p.text for p in parts if isinstance(p, Sentence) and p.tone), self.title())

    def cut(self, table: Table, total: int = 0) -> list[Part]:
        """The table, or if this view is brief the first of its `total` rows."""
        more = (total or len(table.rows)) - BRIEF_ROWS
        if not self.brief or more <= 0:
            return [table]
        table.rows, table.depths = table.rows[:BRIEF_ROWS], table.depths[:BRIEF_ROWS]
        return [table, Sentence(f"{more:,} more are in the result itself, and in a saved report.")]

    @cached_property
    def document(self) -> Document:
        return Document(self.title(), list(self.sections()))

    def line(self) -> str:
        name = type(self.result).__name__
        if (gist := self.gist()) is not None:
            codes = {warning.code for warning in self.warnings()}
            doubts = ", ".join(code for code in _DOUBTS if code in codes)
            warns = doubts and f"; warns {doubts}"
            return f"<{name}: {short(gist, _LONGEST_LINE - len(warns))}{warns}>"
        shown = (f"{key}={_abbreviated.repr(x)}" for key, x in _fields(self.result).items())
        return f"{name}({short(', '.join(shown), _LONGEST_LINE)})"

    def notebook(self) -> str:
        from pairwise_core.reports._formats.page import write_fragment

        return write_fragment(replace(self, brief=True).document)

    def print(self, *, stderr: bool = False) -> None:
        from pairwise_core.reports._formats.text import print_text

        print_text(replace(self, brief=True).document.sections, stderr)

    def print_summary(self) -> None:
        """The first sheet of what `render` writes."""
        from pairwise_core.reports._formats.text import print_text

        print_text([each for each in self.document.sections if each.topic == "Summary"], False)

    def frame(self, name: str | None) -> Any:
        from pairwise_core.reports._formats.frames import frame_of

        names = []
        for table in self.tables():
            if name in (None, table.name):
                return frame_of(table)
            names.append(repr(table.name))
        raise ValueError(f"There is no table {name!r}. This result has {listing(names, 20)}.")

    def plot(self, figure: "Figure | None") -> "Figure":
        from pairwise_core.reports._formats.figures import drawn

        return drawn(self.draw, figure)

    def render(self, format: str) -> bytes:
        if format == "svg":
            from pairwise_core.reports._formats.figures import write_svg

            return write_svg(self.draw)
        if format not in FORMATS:
            message = f"There is no format '{short(format)}'. Use {', '.join(FORMATS)} or svg."
            raise PairwiseError.at("unknown_format", "/format", message)
        return write(self.document, format)

    def save(self, path: str | os.PathLike[str]) -> None:
        file = Path(path)
        file.write_bytes(self.render(file.suffix.lower().removeprefix(".")))


def records(
    name: str, items: Sequence[Any] | Mapping[str, Any], names: Sequence[str] = (), key: str = ""
) -> Table:
    """A row for each dataclass, with the named fields or all. `key` heads a mapping's keys."""
    values = list(items.values()) if isinstance(items, Mapping) else items
    names = names or list(_fields(values[0]))
    rows = [[_cell(getattr(item, field)) for field in names] for item in values]
    columns = [
        Column(field, NUMBER if any(type(row[at]) in (int, float) for row in rows) else TEXT)
        for at, field in enumerate(names)
    ]
    if not key:
        return Table(name, columns, rows, key=None)
    keyed = [[each, *row] for each, row in zip(items, rows, strict=True)]
    return Table(name, [Column(key), *columns], keyed)


def warnings_section(warnings: Iterable[Notice]) -> Section:
    return Section("Warnings", sentences(dict.fromkeys(each.message for each in warnings)))


def _fields(result: Any) -> dict[str, Any]:
    names = [field.name for field in fields(result)] if is_dataclass(result) else vars(result)
    return {name: getattr(result, name) for name in names if not name.startswith("_")}


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str | int | float):
        return value
    return _abbreviated.repr(value)
