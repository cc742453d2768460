"""A file as it was read, and the report on it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any

from pairwise_core import __version__
from pairwise_core.base import Input, Limits, Notice, listing
from pairwise_core.files import FileAnalysis, Inspection, Reading, letter_of
from pairwise_core.indices import Weighted
from pairwise_core.reports._document import Column, Part, Section, Sentence, Table, counted
from pairwise_core.reports._views.base import View, records, warnings_table
from pairwise_core.reports._warnings import note_sentences

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = {
    "matrix": "one set of judgments",
    "group": "a group",
    "hierarchy": "a hierarchy",
    "best_worst": "best-worst answers",
    "wins": "wins and losses",
}
_MEANINGS: dict[str, dict[object, str]] = {
    "method": {
        "auto": "Saaty's eigenvector for a complete matrix, and geometric weights (logarithmic "
        "least squares) where pairs are missing. Buckley's if any answer is a triple.",
        "buckley": "Buckley's fuzzy geometric means. If no answer is a triple, k stands for "
        "(k − 1, k, k + 1) within 1 to 9, and 1 stays. Consistency is that of the middles.",
        "eigenvector": "Saaty's eigenvector, as Harker extended it to missing pairs.",
        "geometric": "Logarithmic least squares; on a complete matrix, the rows' geometric means.",
        "column_mean": "The mean of the normalised columns.",
    },
    "random_index": {
        "pattern": "The consistency ratio is CI / RI, where CI = (λmax − n) / (n − 1), and RI is "
        "the mean CI of random answers to the very pairs that were compared.",
        "simulated": "RI is the mean CI of random matrices, scaled for missing pairs.",
        "saaty1980": "RI is from Saaty's table of 1980, scaled for missing pairs.",
        None: "RI is this number.",
    },
    "repeats": {
        "average": "A pair with several answers counts once, by their geometric mean.",
        "refuse": "A pair may have only one answer.",
    },
    "threshold": {None: "The largest acceptable consistency ratio."},
    "uncertainty": {
        True: "The lead and the intervals come from the contradictions in one person's answers, "
        "and from leaving out each member in turn. Neither shows a bias that all answers share.",
        False: "The report does not say how sure the winner is.",
    },
    "compare_by": {None: "The members' own log weights are compared by a permutation test."},
    "pooling": {
        "completed": "A member's gaps are filled from that member's own answers. Then each pair "
        "gets the weighted geometric mean.",
        "answered": "Each pair gets the weighted geometric mean of those who answered it.",
    },
    "priority_mean": {None: "The mean that is taken of the members' own weights."},
    "max_consistency_ratio": {None: "Members above this ratio are left out."},
    "aggregate": {
        "judgments": "The members are pooled at each criterion.",
        "scores": "Each member's own final scores are averaged.",
    },
    "mode": {
        "distributive": "A score is the weighted sum of priorities that add up to 1 under each "
        "criterion.",
        "ideal": "A score is the weighted sum of priorities divided by the best under each "
        "criterion.",
        "product": "A score is the weighted product of the priorities.",
    },
}
_ASSUMED = "What was assumed or skipped in reading"
_ABOUT_MEMBERS = ("pooling", "priority_mean", "max_consistency_ratio", "aggregate", "compare_by")
_WAYS = {
    "best": "Best-worst answers are weighed by Rezaei's linear model (2016). Their verdict is the "
    "input-based ratio of Liang, Brunelli and Rezaei (2020), against those authors' thresholds.",
    "wins": "The weights are those of the Bradley–Terry model, by maximum likelihood, with a tie "
    "as half a win each. The verdict compares the results with others that have the same totals of "
    "wins, or where all pairs met often, their deviance with χ².",
    "ratings": "A rated alternative gets the weight of its grade, divided by the best grade's.",
}


@dataclass(frozen=True)
class Report(Weighted):
    """The analysis of a file, with how the file was read and which methods were used.

    `save` writes it as a workbook, a page or CSV.
    """

    result: FileAnalysis
    """What the file's route answers."""
    reading: Reading
    request: Input
    """The request, with the options in force."""
    defaults: Mapping[str, str]
    """The options that were left to the report's own choice."""
    limits: Limits

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each label, best first."""
        return self.result.weights

    def options_note(self) -> str:
        """A sentence that names `defaults`, or nothing if there are none."""
        chosen = listing([f"{name} {value}" for name, value in self.defaults.items()])
        return chosen and f"Unless told otherwise, a report allows for missing pairs by {chosen}."


def _fields_in(part: Mapping[str, Any]) -> Iterator[str]:
    """Those that a request gives, in any of its nodes and members."""
    yield from (field for field, value in part.items() if value is not None)
    inner = [part.get("root"), part.get("grades")]
    for each in (*inner, *(part.get("children") or ()), *(part.get("members") or ())):
        if isinstance(each, Mapping):
            yield from _fields_in(each)


def _tables_read(reading: Reading) -> Table:
    """A survey has a table for each person, so a run of tables that are alike takes one row."""
    rows = []
    for (sheet, title, part), run in groupby(reading.tables, lambda x: (x.sheet, x.title, x.part)):
        first, *others = (table.range for table in run)
        cells = f"{first} to {others[-1]} ({len(others) + 1:,} tables)" if others else first
        rows.append((f"{sheet}!{cells}" if sheet else cells, title, part))
    return Table("tables", [Column("cells"), Column("title"), Column("read_as")], rows)


class ReadingView(View[Reading]):
    def gist(self) -> str:
        reading = self.result
        found = counted(len(reading.tables), "table"), counted(len(reading.warnings), "warning")
        return f"{reading.kind}, for {reading.route}; {', '.join(found)}"

    def sections(self) -> Iterator[Section]:
        yield Section("What was read", self.parts())

    def parts(self) -> list[Part]:
        kind = Sentence(f"The input was read as {_KINDS[self.result.kind]}.")
        return [kind, *self.cut(_tables_read(self.result))]

    def tables(self) -> Iterator[Table]:
        fields = ["sheet", "range", "title", "used", "part", "member"]
        yield records("tables", self.result.tables, fields)
        yield warnings_table(self.result.warnings)


class InspectionView(View[Inspection]):
    def gist(self) -> str:
        state = self.result.problem.code if self.result.problem else "it can be read"
        return f"{counted(len(self.result.sheets), 'sheet')}; {state}"

    def sections(self) -> Iterator[Section]:
        problem = self.result.problem
        yield Section("The file", [Sentence(problem.detail if problem else "It can be read.")])
        for table in self.tables():
            yield Section(table.name, [table], "Answers")

    def tables(self) -> Iterator[Table]:
        for sheet in self.result.sheets:
            columns = [Column("row"), *(Column(letter_of(at)) for at in range(sheet.width))]
            rows = [(str(at), *row) for at, row in enumerate(sheet.rows, self.result.offset + 1)]
            yield Table(sheet.name or "Cells", columns, rows)


class ReportView(View[Report]):
    """The view of the result, and after it the methods and what was read."""

    @cached_property
    def _inner(self) -> View[Any]:
        report = self.result
        view: View[Any] = report.result._view()
        return replace(view, brief=self.brief, limits=report.limits, request=report.request)

    def title(self) -> str:
        return self._inner.title()

    def gist(self) -> str | None:
        return self._inner.gist()

    def all_warnings(self) -> list[Notice]:
        return replace(self._inner, file_warnings=self.result.reading.warnings).all_warnings()

    def notes(self) -> list[Part]:
        """The result's notes. A saved report has those of the reading on its last sheet instead."""
        elsewhere = [] if self.brief else self.result.reading.warnings
        return note_sentences(each for each in self._inner.warnings() if each not in elsewhere)

    def summary(self) -> list[Section]:
        return super().summary() + [x for x in self.document.sections if x.title == _ASSUMED]

    def tables(self) -> Iterator[Table]:
        return self._inner.tables()

    def draw(self, figure: "Figure") -> None:
        self._inner.draw(figure)

    def sections(self) -> Iterator[Section]:
        reading = self.result.reading
        yield from self._inner.sections()
        yield Section("Methods", list(self._methods()), "Method")
        yield Section("What was read", ReadingView(reading, self.brief).parts(), "Method")
        if not self.brief:
            yield Section(_ASSUMED, note_sentences(reading.warnings), "Method")

    def _methods(self) -> Iterator[Part]:
        report = self.result
        has_members = bool(getattr(report.result, "members", None))
        rows = []
        for name, meanings in _MEANINGS.items():
            # A hierarchy's result says which mode an unset one came to.
            value = getattr(report.result if name == "mode" else report.request, name, None)
            if value is not None and (has_members or name not in _ABOUT_MEMBERS):
                rows.append((name, value, meanings.get(value) or meanings.get(None)))
        yield Sentence(f"Made by pairwise-indices {__version__}. {report.options_note()}")
        fields = {report.reading.kind, *_fields_in(report.reading.body)}
        yield from (Sentence(text) for field, text in _WAYS.items() if field in fields)
        columns = [Column("option"), Column("value"), Column("meaning")]
        yield Table("methods", columns, rows, is_list=True)
