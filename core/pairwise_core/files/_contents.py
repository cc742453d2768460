"""A file that has been read: the request that it stands for, and the answer to that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import Field

from pairwise_core.base import Input, Limits, Notice, PairwiseError, validated
from pairwise_core.decisions import (
    GroupAnalysis,
    GroupInput,
    HierarchyAnalysis,
    HierarchyInput,
    group_of,
    hierarchy_of,
)
from pairwise_core.files._cells import read_grids
from pairwise_core.files._cells.grid import Window
from pairwise_core.files._meaning import meaning_of
from pairwise_core.files._meaning.outcome import Meaning
from pairwise_core.files._models import FileKind, Model, read_model
from pairwise_core.files._reading import ROUTES, Reading, reading_of
from pairwise_core.files._requests import MatrixRequest, bound
from pairwise_core.files._tables.answers import Side
from pairwise_core.files._tables.sheets import Findings, find_tables
from pairwise_core.indices import MatrixAnalysis, matrix_analysis_of
from pairwise_core.judgments import Judgments, JudgmentsInput, from_python

FileAnalysis = MatrixAnalysis | GroupAnalysis | HierarchyAnalysis
Options = Mapping[str, Any]
_ShortText = Annotated[str, Field(max_length=300)]
_SCHEMAS: dict[FileKind, type[Input]] = {
    "matrix": MatrixRequest,
    "group": GroupInput,
    "hierarchy": HierarchyInput,
}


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
        if isinstance(self.source, Model):
            meaning = self._meaning()
            return Reading(meaning.kind, ROUTES[meaning.kind], meaning.draft, [], self.notices)
        return reading_of(self._meaning(), self._warnings(None), self.limits)

    def request(self, options: Options, defaults: Options | None = None) -> Input:
        return self._request(None, options, defaults)

    def result(
        self, options: Options, limits: Limits, defaults: Options | None = None
    ) -> FileAnalysis:
        """The analysis of whatever the file holds."""
        return self._analysed(None, options, limits, defaults)

    def analysis(self, options: Options, limits: Limits) -> MatrixAnalysis:
        return self._analysed("matrix", options, limits)

    def group(self, options: Options, limits: Limits) -> GroupAnalysis:
        return self._analysed("group", options, limits)

    def hierarchy(self, options: Options, limits: Limits) -> HierarchyAnalysis:
        return self._analysed("hierarchy", options, limits)

    def judgments(self, limits: Limits) -> Judgments:
        judgments = self._request("matrix", {}).judgments(limits)
        return replace(judgments, warnings=(*self._warnings("matrix"), *judgments.warnings))

    def _meaning(self, wanted: FileKind | None = None) -> Meaning:
        if wanted not in self._meanings:
            if isinstance(self.source, Model):
                self._meanings[wanted] = _model_as(self.source, wanted or self.stated)
            else:
                self._meanings[wanted] = meaning_of(self.source, wanted or self.stated)
        return self._meanings[wanted]

    def _warnings(self, wanted: FileKind | None) -> list[Notice]:
        found = [] if isinstance(self.source, Model) else self.source.warnings()
        return [*self.notices, *self._meaning(wanted).notices, *found]

    def _request(
        self, wanted: FileKind | None, options: Options, defaults: Options | None = None
    ) -> Any:
        meaning = self._meaning(wanted)
        schema = _SCHEMAS[meaning.kind]
        fitting = {key: x for key, x in (defaults or {}).items() if key in schema.model_fields}
        given = from_python(dict[str, Any], options)
        draft = fitting | meaning.draft | given
        return validated(schema, draft if isinstance(self.source, Model) else bound(draft))

    def _analysed(
        self,
        wanted: FileKind | None,
        options: Options,
        limits: Limits,
        defaults: Options | None = None,
    ) -> Any:
        request = self._request(wanted, options, defaults)
        result: Any
        if isinstance(request, MatrixRequest):
            result = matrix_analysis_of(request.judgments(limits), request)
        elif isinstance(request, GroupInput):
            result = group_of(request, limits)
        else:
            result = hierarchy_of(request, limits)
        if hasattr(result, "warnings"):
            result.warnings = [*self._warnings(wanted), *result.warnings]
        return result


def _model_as(model: Model, kind: FileKind | None) -> Meaning:
    """A matrix can stand for a group of one, and the other way round."""
    if kind in (None, model.kind):
        return Meaning(model.kind, model.body)
    if (model.kind, kind) == ("matrix", "group"):
        validated(MatrixRequest, model.body)
        own = {key: x for key, x in model.body.items() if key in JudgmentsInput.model_fields}
        options = {key: x for key, x in model.body.items() if key not in own}
        return Meaning("group", options | {"members": [{"name": "file"} | own]})
    if (model.kind, kind) == ("group", "matrix"):
        members = validated(GroupInput, model.body).members
        if len(members) > 1:
            message = f"This is a survey of {len(members):,} people. Send it to /group/file."
            raise PairwiseError.at("survey_file", "/file", message)
        own = {key: x for key, x in model.body["members"][0].items() if x is not None}
        body = model.body | own
        return Meaning(
            "matrix",
            {key: x for key, x in body.items() if key not in ("members", "name", "weight")},
        )
    raise PairwiseError.at("wrong_kind", "/file", f"The file holds a {model.kind}, not a {kind}.")


def read_contents(data: bytes, options: FileOptions, limits: Limits) -> Contents:
    sheet, window = options.sheet, Window()
    if options.range:
        named, _, corners = options.range.rpartition("!")
        sheet, window = named.strip("'") or sheet, Window.parse(corners)
    if model := read_model(data, options.encoding, limits):
        return Contents(model, options.kind, model.notices, limits)
    notices: list[Notice] = []
    grids = read_grids(data, sheet, window, options.encoding, limits, notices)
    findings = find_tables(grids, options.negative_favours, limits)
    return Contents(findings, options.kind, notices, limits)
