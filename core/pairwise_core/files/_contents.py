"""A file that is being read: the request that it stands for, and the answer to that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, cast

from pydantic import Field

from pairwise_core.base import Input, Limits, Notice, PairwiseError, WorkMeter, validated
from pairwise_core.decisions import BestWorstAnalysis, GroupAnalysis, without_collections
from pairwise_core.files._reading import (
    Inspection,
    InspectOptions,
    Reading,
    reading_of,
    sheet_views,
)
from pairwise_core.files.apply import apply_recipe
from pairwise_core.files.apply.book import Book
from pairwise_core.files.apply.request import Draft, bound, name_cells
from pairwise_core.files.detect.deciding import detect
from pairwise_core.files.detect.grid import WHOLE_SHEET, grid_of
from pairwise_core.files.detect.plan import Plan, with_attribute
from pairwise_core.files.detect.sheets import find_tables
from pairwise_core.files.detect.wins.deciding import detect_with_wins
from pairwise_core.files.formats import is_workbook, open_sheets
from pairwise_core.files.formats.cells import Sheet, chosen_sheets, parse_address
from pairwise_core.files.kinds import KINDS, FileAnalysis, FileKind, MatrixRequest, wrong_kind
from pairwise_core.files.models import text_model
from pairwise_core.files.models.model import Model
from pairwise_core.files.models.template import template_model
from pairwise_core.files.recipe import Recipe, Side, choice_of, parse_recipe
from pairwise_core.judgments import Judgments, Repeats, from_python

Options = Mapping[str, Any]
Source = bytes | Sheet
"""A file's bytes, or the cells of a data frame."""
_ShortText = Annotated[str, Field(max_length=300)]
_ALSO_OPTIONS = {"kind", "negative_favours", "encoding"}
"""The fields of a recipe that are options too, which then override them."""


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
    recipe: str | None = None
    """Where the file keeps its answers and what they mean, as JSON. The rest is detected."""


@dataclass
class Contents:
    """What a file holds. It is read when it is first asked for.

    The options of an analysis override those in a JSON file, which override `defaults`. Defaults
    that do not apply to the file's kind are dropped.
    """

    data: Source
    options: FileOptions
    limits: Limits
    route: FileKind | None = None
    """The one kind that the caller can use, if so."""
    compare_by: object = None
    """That option of the analysis, which may be the heading of a column."""
    repeats: object = None
    """That option of the analysis. If they are averaged, repeated questions are one set."""

    def __post_init__(self) -> None:
        own = {key: x for key, x in self.options if key in _ALSO_OPTIONS and x is not None}
        self._given = cast(Recipe, parse_recipe(self.options.recipe) | own)
        self._kind = self.route or self._given.get("kind")
        self._plan = Plan(self._given)
        self._notices: list[Notice] = []
        named, _, corners = (self.options.range or "").rpartition("!")
        self._is_workbook = isinstance(self.data, bytes) and is_workbook(self.data)
        self._sheet = (named.strip("'") or self.options.sheet) if self._is_workbook else None
        self._window = _window(corners) if self.options.range else WHOLE_SHEET

    @cached_property
    def _model(self) -> Model | None:
        is_part = self.options.range or self.options.sheet or "tables" in self._given
        if isinstance(self.data, Sheet) or (is_part and self._is_workbook):
            return None
        if self._is_workbook:
            model = template_model(self._book.sheets, self.limits)
        else:
            model = text_model(self.data, self._given.get("encoding"), self.limits)
        if model and self._given.keys() - _ALSO_OPTIONS:
            model.notices.append(Notice("option_ignored", "A model takes no recipe."))
        return model

    @cached_property
    def _book(self) -> Book:
        meter, given = WorkMeter(self.limits), self._given
        repeats: Repeats | None = "average" if self.repeats == "average" else None
        if isinstance(self.data, Sheet):
            return Book([self.data], meter, given, is_frame=True, repeats=repeats)
        encoding, delimiter = given.get("encoding"), given.get("delimiter")
        sheets = open_sheets(self.data, meter, self._notices, encoding, delimiter)
        return Book(sheets, meter, given, self._sheet, repeats=repeats)

    @cached_property
    def _draft(self) -> Draft:
        draft = self._model.as_kind(self._kind) if self._model else self._applied()
        if self._kind not in (None, draft.kind):
            label = f"Read it as {KINDS[draft.kind].description}"
            choice = choice_of(label, {**self._given, "kind": draft.kind}, kind=draft.kind)
            raise wrong_kind(draft.kind, None if self.route else choice)
        return draft

    @without_collections()
    def _applied(self) -> Draft:
        """Apply the recipe, once detection has filled in any tables that it lacks."""
        book = self._book
        if "tables" not in self._given:
            book.in_excerpts().check_expected()
            sheets = [x.name for x in chosen_sheets(book.sheets, self._sheet, self._notices)]
            self._plan = detect_with_wins(book, sheets, self._window, self.route, self._as_ratios)
        plan = self._plan
        if plan.refusal:
            raise plan.refusal
        recipe = with_attribute(plan.recipe(), self.compare_by, book)
        draft = apply_recipe(book, recipe, self._kind, plan.borders)
        said = {notice.code for notice in plan.notices}
        notices = self._notices + plan.notices + [x for x in draft.notices if x.code not in said]
        draft.notices = sorted(notices, key=lambda notice: notice.level != "doubt")
        draft.problem = plan.question or draft.problem
        return draft

    def _as_ratios(self, sheets: list[str]) -> Plan:
        book = self._book
        grids = [grid_of(book, name, self._window) for name in sheets]
        return detect(lambda: find_tables(grids, book), book, self.route)

    @without_collections()
    def reading(self) -> Reading:
        if isinstance(x := self._draft, Model):
            return Reading(x.kind, KINDS[x.kind].route, x.body, x.tables, x.notices)
        return reading_of(x, self._plan)

    def inspection(self, options: Options) -> Inspection:
        page, warnings, has_recipe = validated(InspectOptions, options), [], False
        try:
            has_recipe = self._model is None
            warnings, faults = self._draft.notices, self._draft.faults
            problem = self._draft.problem or self._draft.unless_averaged
            problem = problem or next((x for own, x in faults if not own.member), None)
        except PairwiseError as error:
            problem = error
        sheets = sheet_views(self._book, page) if has_recipe or self._is_workbook else []
        recipe = {**self._plan.recipe()} if has_recipe else None
        report = problem.report() if problem else None
        return Inspection(sheets, recipe, report, warnings, page.offset)

    def request(self, options: Options, defaults: Options | None = None) -> Input:
        draft = self._draft
        if problem := draft.problem or draft.unless_averaged:
            raise problem
        schema = KINDS[draft.kind].schema
        fitting = {key: x for key, x in (defaults or {}).items() if key in schema.model_fields}
        body = fitting | draft.body | from_python(dict[str, Any], options)
        return validated(schema, body if self._model else bound(body))

    @without_collections()
    def result(self, options: Options, defaults: Options | None = None) -> FileAnalysis:
        """The analysis of whatever the file holds."""
        draft, parts = self._draft, {} if self._model else self._draft.body
        try:
            result = KINDS[draft.kind].analyse(self.request(options, defaults), self.limits)
        except PairwiseError as error:
            name_cells([error], parts)
            raise
        if isinstance(result, GroupAnalysis | BestWorstAnalysis):
            name_cells([each.error for each in result.members if each.error], parts)
        result.warnings = [*draft.notices, *result.warnings]
        return result

    def judgments(self) -> Judgments:
        judgments = cast(MatrixRequest, self.request({})).judgments(self.limits)
        return replace(judgments, warnings=(*self._draft.notices, *judgments.warnings))


def _window(corners: str) -> Sequence[range]:
    """The rows and the columns between two corners."""
    places = [parse_address(corner) for corner in corners.split(":")]
    if len(places) != 2 or places[0] is None or places[1] is None:
        message = "Write the range as two corners, such as B3:F7, labels included."
        raise PairwiseError.at("invalid_request", "/range", message)
    return [range(min(ends), max(ends) + 1) for ends in zip(places[0], places[1], strict=True)]
