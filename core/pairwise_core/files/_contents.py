"""A file that has been read: the request that it stands for, and the answer to that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, cast

from pydantic import Field

from pairwise_core.base import Choice, Input, Limits, Notice, PairwiseError, validated
from pairwise_core.decisions import (
    BestWorstAnalysis,
    BestWorstInput,
    GroupAnalysis,
    GroupInput,
    HierarchyAnalysis,
    HierarchyInput,
    best_worst_of,
    group_of,
    hierarchy_of,
)
from pairwise_core.files._meaning import meaning_of, survey_error
from pairwise_core.files._meaning.outcome import Meaning
from pairwise_core.files._reading import ROUTES, Reading, reading_of, tables_of
from pairwise_core.files._requests import MatrixRequest, bound, cells_of, name_cells
from pairwise_core.files._tables.answers import Side
from pairwise_core.files._tables.grid import Window, read_grids
from pairwise_core.files._tables.sheets import Findings, find_tables
from pairwise_core.files.formats import is_workbook
from pairwise_core.files.models import FileKind, Model, read_model
from pairwise_core.indices import MatrixAnalysis, matrix_analysis_of
from pairwise_core.judgments import Judgments, JudgmentsInput, from_python

FileAnalysis = MatrixAnalysis | GroupAnalysis | HierarchyAnalysis | BestWorstAnalysis
Options = Mapping[str, Any]
_ShortText = Annotated[str, Field(max_length=300)]
_SCHEMAS: dict[FileKind, type[Input]] = {
    "matrix": MatrixRequest,
    "group": GroupInput,
    "hierarchy": HierarchyInput,
    "best_worst": BestWorstInput,
}
_DESCRIPTIONS: dict[FileKind, str] = {
    "matrix": "one set of judgments",
    "group": "the judgments of a group",
    "hierarchy": "a whole hierarchy",
    "best_worst": "best-worst answers",
}
_OF_A_MEMBER = {"members", "name", "weight"}


class FileOptions(Input):
    sheet: _ShortText | None = None
    """The sheet of a workbook, by name."""
    range: _ShortText | None = None
    """The cells to read, labels included, such as `B3:F7` or `Sheet1!B3:F7`."""
    negative_favours: Side | None = None
    """For a signed scale such as −9…9: the side of "A vs B" that a negative answer favours."""
    encoding: _ShortText | None = None
    """The encoding of a text file, such as `cp1251`, if it is guessed wrongly."""
    kind: FileKind | None = None
    """What the file holds, where its tables could be people or criteria."""


@dataclass
class Contents:
    """What a file holds.

    The options of an analysis override those in a JSON file, which override `defaults`. Defaults
    that do not apply to the file's kind are dropped.
    """

    source: Findings | Model
    stated: FileKind | None
    notices: list[Notice]
    limits: Limits
    _meanings: dict[FileKind | None, Meaning] = field(default_factory=dict)

    @property
    def kind(self) -> FileKind:
        return self._meaning().kind

    def reading(self) -> Reading:
        meaning = self._meaning()
        if isinstance(self.source, Model):
            return Reading(
                meaning.kind,
                ROUTES[meaning.kind],
                meaning.draft,
                tables_of(self.source),
                self.notices,
            )
        return reading_of(meaning, self._warnings(None), self.limits)

    def request(self, options: Options, defaults: Options | None = None) -> Input:
        return self._request(None, options, defaults)

    def result(
        self, options: Options, limits: Limits, defaults: Options | None = None
    ) -> FileAnalysis:
        """The analysis of whatever the file holds."""
        return self._analysed(None, options, limits, defaults)

    def analysis(self, options: Options, limits: Limits) -> MatrixAnalysis:
        return cast(MatrixAnalysis, self._analysed("matrix", options, limits))

    def group(self, options: Options, limits: Limits) -> GroupAnalysis:
        return cast(GroupAnalysis, self._analysed("group", options, limits))

    def hierarchy(self, options: Options, limits: Limits) -> HierarchyAnalysis:
        return cast(HierarchyAnalysis, self._analysed("hierarchy", options, limits))

    def judgments(self, limits: Limits) -> Judgments:
        judgments = cast(MatrixRequest, self._request("matrix", {})).judgments(limits)
        return replace(judgments, warnings=(*self._warnings("matrix"), *judgments.warnings))

    def _meaning(self, route: FileKind | None = None) -> Meaning:
        """`route` is the one kind that the caller can use."""
        if route not in self._meanings:
            wanted = route or self.stated
            if isinstance(self.source, Model):
                meaning = _model_as(self.source, wanted)
            else:
                meaning = meaning_of(self.source, route, self.stated)
            if wanted == "group" and meaning.kind == "best_worst" and "members" in meaning.draft:
                meaning.kind = "group"
            if wanted not in (None, meaning.kind):
                raise _wrong_kind(meaning.kind, route)
            self._meanings[route] = meaning
        return self._meanings[route]

    def _warnings(self, route: FileKind | None) -> list[Notice]:
        found = [] if isinstance(self.source, Model) else self.source.warnings
        return [*self.notices, *self._meaning(route).notices, *found]

    def _request(
        self, route: FileKind | None, options: Options, defaults: Options | None = None
    ) -> Input:
        meaning = self._meaning(route)
        if meaning.fault:
            raise meaning.fault
        schema = _SCHEMAS[meaning.kind]
        fitting = {key: x for key, x in (defaults or {}).items() if key in schema.model_fields}
        draft = fitting | meaning.draft | from_python(dict[str, Any], options)
        return validated(schema, draft if isinstance(self.source, Model) else bound(draft))

    def _analysed(
        self,
        route: FileKind | None,
        options: Options,
        limits: Limits,
        defaults: Options | None = None,
    ) -> FileAnalysis:
        request = self._request(route, options, defaults)
        cells = {} if isinstance(self.source, Model) else cells_of(self._meaning(route).draft)
        try:
            result = _answer(request, limits)
        except PairwiseError as error:
            name_cells(error, cells)
            raise
        if isinstance(result, GroupAnalysis | BestWorstAnalysis):
            for member in result.members:
                if member.error:
                    name_cells(member.error, cells)
        result.warnings = [*self._warnings(route), *result.warnings]
        return result


def _answer(request: Input, limits: Limits) -> FileAnalysis:
    if isinstance(request, MatrixRequest):
        return matrix_analysis_of(request.judgments(limits), request)
    if isinstance(request, GroupInput):
        return group_of(request, limits)
    if isinstance(request, BestWorstInput):
        return best_worst_of(request, limits)
    assert isinstance(request, HierarchyInput)
    return hierarchy_of(request, limits)


def _model_as(model: Model, kind: FileKind | None) -> Meaning:
    """A matrix can stand for a group of one, and the other way round."""
    body = model.body
    if (model.kind, kind) == ("matrix", "group"):
        validated(MatrixRequest, body)
        own = {key: x for key, x in body.items() if key in JudgmentsInput.model_fields}
        options = {key: x for key, x in body.items() if key not in own}
        return Meaning("group", options | {"members": [{"name": "file"} | own]})
    if (model.kind, kind) == ("group", "matrix"):
        if (count := len(validated(GroupInput, body).members)) > 1:
            raise survey_error(count)
        merged = body | {key: x for key, x in body["members"][0].items() if x is not None}
        return Meaning("matrix", {key: merged[key] for key in merged.keys() - _OF_A_MEMBER})
    return Meaning(model.kind, body)


def _wrong_kind(kind: FileKind, route: FileKind | None) -> PairwiseError:
    code = "hierarchy_file" if kind == "hierarchy" else "wrong_kind"
    message = f"The file holds {_DESCRIPTIONS[kind]}."
    if route:
        return PairwiseError.at(code, "/file", f"{message} Send it to /read or /report instead.")
    choice = Choice(f"Read it as {_DESCRIPTIONS[kind]}", {"kind": kind})
    return PairwiseError.at(code, "/kind", f"{message} Set kind to {kind}.", [choice])


def read_contents(data: bytes, options: FileOptions, limits: Limits) -> Contents:
    sheet, window = options.sheet, Window()
    if options.range:
        named, _, corners = options.range.rpartition("!")
        sheet, window = named.strip("'") or sheet, Window.parse(corners)
    is_part = sheet is not None or options.range is not None
    if not (is_part and is_workbook(data)) and (
        model := read_model(data, options.encoding, limits)
    ):
        return Contents(model, options.kind, model.notices, limits)
    notices: list[Notice] = []
    grids = read_grids(data, sheet, window, options.encoding, limits, notices)
    findings = find_tables(grids, options.negative_favours, limits)
    return Contents(findings, options.kind, notices, limits)
