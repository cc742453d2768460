"""How any result is shown, unless its type has a view of its own."""

import os
import reprlib
from collections.abc import Iterator, Mapping, Sequence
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
)
from pairwise_core.reports._formats import FORMATS, write
from pairwise_core.reports._warnings import doubts_section, note_sentences

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_R = TypeVar("_R")
_LONGEST_LINE = 300
BRIEF_ROWS = 30
_abbreviated = reprlib.Repr()
_abbreviated.maxstring = _abbreviated.maxother = 120


@dataclass
class View(Generic[_R]):
    """A view overrides `sections`, and whichever of `gist`, `tables` and `draw` it can better.

    It leaves the warnings to `document`, which puts doubts at the top, below a leading verdict,
    and notes at the end of the summary.
    """

    result: _R
    brief: bool = False
    """For a terminal or a notebook, which cut long tables short. A file gets everything."""
    limits: Limits = DEFAULT_LIMITS
    request: Any = None
    """What the result answers, if that is known. It has the members' own judgments."""
    file_warnings: Sequence[Notice] = ()
    """Those of reading the file that the request came from."""

    def title(self) -> str:
        return type(self.result).__name__

    def gist(self) -> str | None:
        """What the `repr` says. None lists the fields."""
        return None

    def warnings(self) -> list[Notice]:
        return list(getattr(self.result, "warnings", ()))

    def all_warnings(self) -> list[Notice]:
        """The file's warnings, then the result's other ones. Choices are numbered in this order."""
        told = {each.message for each in self.file_warnings}
        others = {each.message: each for each in self.warnings() if each.message not in told}
        return [*self.file_warnings, *others.values()]

    def notes(self) -> list[Part]:
        return note_sentences(self.all_warnings())

    def _doubt_codes(self) -> str:
        return ", ".join(dict.fromkeys(x.code for x in self.all_warnings() if x.level == "doubt"))

    def sections(self) -> Iterator[Section]:
        for table in self.tables():
            if table.name != "warnings":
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
            yield warnings_table(warnings)

    def draw(self, figure: "Figure") -> None:
        from pairwise_core.reports._formats.figures import draw_charts

        if all(table.bars is None for table in self.document.tables()):
            raise TypeError(f"{type(self.result).__name__} has no picture. Try to_frame().")
        doubts = self._doubt_codes()
        draw_charts(self.document, (doubts and f"In doubt: {doubts}. ") + self.caption(), figure)

    def caption(self) -> str:
        """The title of the plot: the first verdict."""
        return _headline(self._sections) or self.title()

    def cut(self, table: Table, total: int = 0) -> list[Part]:
        """The table, or if this view is brief the first of its `total` rows."""
        more = (total or len(table.rows)) - BRIEF_ROWS
        if not self.brief or more <= 0:
            return [table]
        table.rows, table.depths = table.rows[:BRIEF_ROWS], table.depths[:BRIEF_ROWS]
        return [table, Sentence(f"{more:,} more are in the result itself, and in a saved report.")]

    @cached_property
    def _sections(self) -> list[Section]:
        return list(self.sections())

    @cached_property
    def document(self) -> Document:
        sections = self._sections
        end = next((at for at, x in enumerate(sections) if x.topic != "Summary"), len(sections))
        summary, rest = sections[:end], sections[end:]
        if self._doubt_codes():
            headline = _headline(summary[:1])
            summary = [_without_green(each) for each in summary]
            doubts = doubts_section(self.all_warnings(), headline, self.brief)
            summary.insert(1 if headline else 0, doubts)
        return Document(self.title(), [*summary, Section("Notes", self.notes()), *rest])

    def summary(self) -> list[Section]:
        """The first sheet of what `render` writes."""
        return [each for each in self.document.sections if each.topic == "Summary"]

    def line(self) -> str:
        name = type(self.result).__name__
        if (gist := self.gist()) is not None:
            doubts = self._doubt_codes()
            warns = doubts and f"warns {doubts}; "
            return f"<{name}: {short(warns + gist, _LONGEST_LINE)}>"
        shown = (f"{key}={_abbreviated.repr(x)}" for key, x in _fields(self.result).items())
        return f"{name}({short(', '.join(shown), _LONGEST_LINE)})"

    def notebook(self) -> str:
        from pairwise_core.reports._formats.page import write_fragment

        return write_fragment(replace(self, brief=True).document)

    def print(self, *, stderr: bool = False) -> None:
        from pairwise_core.reports._formats.text import print_text

        print_text(replace(self, brief=True).document.sections, stderr)

    def print_summary(self) -> None:
        from pairwise_core.reports._formats.text import print_text

        print_text(self.summary(), False)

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


def warnings_table(warnings: Sequence[Notice]) -> Table:
    return records("warnings", warnings, ["code", "message", "level"])


def _headline(sections: Sequence[Section]) -> str:
    """The first verdict, or nothing."""
    parts = (part for section in sections for part in section.parts)
    return next((part.text for part in parts if isinstance(part, Sentence) and part.tone), "")


def _without_green(section: Section) -> Section:
    """The section with no verdict in the colour of an all-clear."""
    parts = [
        Sentence(x.text, "undetermined")
        if isinstance(x, Sentence) and x.tone == "acceptable"
        else x
        for x in section.parts
    ]
    return replace(section, parts=parts)


def _fields(result: Any) -> dict[str, Any]:
    names = [field.name for field in fields(result)] if is_dataclass(result) else vars(result)
    return {name: getattr(result, name) for name in names if not name.startswith("_")}


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str | int | float):
        return value
    return _abbreviated.repr(value)
