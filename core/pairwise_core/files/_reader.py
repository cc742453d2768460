"""One reader for every kind of file, told apart by content."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, BinaryIO

from pydantic import Field

from pairwise_core.base import (
    DEFAULT_LIMITS,
    Fault,
    Input,
    Limits,
    Notice,
    PairwiseError,
    WorkMeter,
    listing,
    quoted,
    validated,
)
from pairwise_core.decisions import (
    GroupAnalysis,
    GroupInput,
    GroupOptions,
    MemberInput,
    Respondent,
    combine,
    read_members,
)
from pairwise_core.files._cells.decoding import decode, unreadable
from pairwise_core.files._cells.delimited import split_rows
from pairwise_core.files._cells.grid import Grid, Window
from pairwise_core.files._cells.workbook import read_workbook
from pairwise_core.files._tables.answers import Answers, Side
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.locating import find_matrices
from pairwise_core.files._tables.long import read_pairs, read_questions
from pairwise_core.files._tables.tables import matrix_table
from pairwise_core.files._tables.wide import read_wide
from pairwise_core.indices import MatrixAnalysis, matrix_analysis_of
from pairwise_core.judgments import Judgments, JudgmentsInput, from_python

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_SHORT_SHEET = 100
_File = bytes | str | os.PathLike[str] | BinaryIO
_ShortText = Annotated[str, Field(max_length=300)]


class FileOptions(Input):
    sheet: _ShortText | None = None
    """The sheet of a workbook, by name."""
    range: _ShortText | None = None
    """The cells to read, labels included, such as `B3:F7` or `Sheet1!B3:F7`."""
    negative_favours: Side | None = None
    """For a signed scale such as −9…9: the side of "A vs B" that a negative answer favours."""
    encoding: _ShortText | None = None
    """The encoding of a text file, such as `cp1251`, if it is guessed wrongly."""


@dataclass
class Contents:
    """What a file holds. Reading its tables adds to its warnings, so take those last."""

    tables: Sequence[Respondent] = ()
    labels: list[str] | None = None
    is_survey: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    """Those that a JSON file sets."""
    notices: list[Notice] = field(default_factory=list)
    sheets: list[Answers] = field(default_factory=list)

    def warnings(self) -> list[Notice]:
        return self.notices + [notice for sheet in self.sheets for notice in sheet.warnings()]

    def _options(self, given: dict[str, Any]) -> GroupOptions:
        return from_python(GroupOptions, self.options | given)

    def judgments(self, limits: Limits) -> Judgments:
        names = [table.name for table in self.tables]
        if len(names) > 1 and self.is_survey:
            message = f"This is a survey of {len(names):,} people. Send it to /group/file."
            raise PairwiseError.at("survey_file", "/file", message)
        if len(names) > 1:
            raise PairwiseError(
                "several_matrices",
                f"The file has {len(names)} sets of judgments: {listing(names, 20)}. Choose one "
                "with the sheet or range option, or send the file to /group/file as a group.",
                (Fault("/file", f"There are judgments at {name}.", name) for name in names),
            )
        judgments = self.tables[0].judgments(limits, self.labels)
        return replace(judgments, warnings=(*self.warnings(), *judgments.warnings))

    def analysis(self, options: dict[str, Any], limits: Limits) -> MatrixAnalysis:
        return matrix_analysis_of(self.judgments(limits), self._options(options))

    def group(self, options: dict[str, Any], limits: Limits) -> GroupAnalysis:
        chosen = self._options(options)
        members = read_members(self.tables, self.labels, chosen.indices, WorkMeter(limits))
        result = combine(members, chosen)
        result.warnings[:0] = self.warnings()
        return result


class _SingleInput(GroupOptions, JudgmentsInput):
    pass


def read_contents(data: bytes, options: FileOptions, limits: Limits) -> Contents:
    sheet, window = options.sheet, Window()
    if options.range:
        named, _, corners = options.range.rpartition("!")
        sheet, window = named.strip("'") or sheet, Window.parse(corners)
    notices: list[Notice] = []
    if data.startswith(_OLD_OFFICE):
        raise unreadable("The file is an old .xls workbook, or is protected by a password.")
    if data.startswith(b"PK\x03\x04"):
        grids = read_workbook(data, sheet, window, limits, notices)
    else:
        text = decode(data, options.encoding, notices)
        if _JSON.match(text):
            return replace(_from_json(text.encode()), notices=notices)
        grids = [Grid(split_rows(text), window)]
    contents = _from_grids(grids, options.negative_favours, limits)
    contents.notices[:0] = notices
    return contents


def _from_json(document: bytes) -> Contents:
    """A request body, or just its matrix, comparisons or members."""
    content: Any = validated(object, document)
    if isinstance(content, list):
        key = "matrix"
        if content and isinstance(content[0], dict):
            key = "members" if "name" in content[0] else "comparisons"
        content = {key: content}
    options = {key: value for key, value in content.items() if key in GroupOptions.model_fields}
    if "members" in content:
        group = validated(GroupInput, content)
        return Contents(group.members, group.labels, True, options)
    single = validated(_SingleInput, content)
    table = MemberInput(
        name="file", labels=single.labels, matrix=single.matrix, comparisons=single.comparisons
    )
    return Contents([table], options=options)


def _from_grids(grids: list[Grid], negative_favours: Side | None, limits: Limits) -> Contents:
    """Take the tables that clearly hold judgments, or failing those the first that may."""
    spellings: dict[str, str] = {}
    sheets = [Answers(grid, negative_favours, spellings) for grid in grids if grid.height]
    readings = [_from_sheet(answers, limits) for answers in sheets]
    found = [clear for clear, _ in readings if clear.tables]
    found = found or [possible for _, possible in readings if possible.tables][:1]
    if not found:
        raise PairwiseError.at(
            "no_judgments",
            "/file",
            "No judgments were found. The file should hold a square matrix, a list with the "
            "columns a, b and value, or a survey with columns such as 'A vs B'.",
        )
    contents = found[0]
    if len(found) > 1:
        if any(each.is_survey for each in found):
            names = quoted([str(each.sheets[0].grid.sheet) for each in found], 20)
            message = f"The sheets {names} all hold judgments. Choose one with the sheet option."
            raise PairwiseError.at("several_matrices", "/file", message)
        tables = [table for each in found for table in each.tables]
        contents = Contents(tables, sheets=[each.sheets[0] for each in found])
    if unused := [str(each.grid.sheet) for each in sheets if each not in contents.sheets]:
        message = f"Sheets without judgments were skipped: {quoted(unused)}."
        contents.notices.append(Notice("sheets_skipped", message))
    return contents


def _from_sheet(answers: Answers, limits: Limits) -> tuple[Contents, Contents]:
    grid = answers.grid
    survey = read_wide(answers, 2) or read_pairs(answers) or read_questions(answers)
    clear: list[Layout] = []
    possible: list[Layout] = []
    if not survey or grid.height <= _SHORT_SHEET:
        clear, possible = find_matrices(grid, limits.max_alternatives)
    if survey:
        # Notes such as "A vs B" may stand beside a matrix. Labels on both its sides settle it.
        clear = [each for each in clear if each.flawless and all(x.matched for x in each.lines)]
        if clear:
            answers.forget()
    # A lone "A vs B" is more often a title than a survey of one question.
    if not clear and (survey := survey or read_wide(answers, 1)):
        for table in survey.tables:
            table.name = table.name or grid.sheet or "file"
        return Contents(survey.tables, survey.labels, survey.is_group, sheets=[answers]), Contents()

    def contents(layouts: list[Layout]) -> Contents:
        tables = []
        for layout in layouts:
            rows, columns = layout.box()
            corners = (
                grid.address(rows.start, columns.start),
                grid.address(rows.stop - 1, columns.stop - 1),
            )
            name = f"{grid.sheet}!" * bool(grid.sheet) + ":".join(corners)
            tables.append(matrix_table(layout, answers, name))
        return Contents(tables, sheets=[answers])

    return contents(clear), contents(possible[:1])


def _open(file: _File, options: dict[str, Any], limits: Limits) -> Contents:
    if isinstance(file, str | os.PathLike):
        file = Path(file).read_bytes()
    data = file if isinstance(file, bytes) else file.read()
    return read_contents(data, validated(FileOptions, options), limits)


def read_judgments(file: _File, *, limits: Limits = DEFAULT_LIMITS, **options: Any) -> Judgments:
    """Read one set of judgments from a path, a binary file, or its bytes.

    The options are `sheet`, `range`, `negative_favours` and `encoding`.

    >>> read_judgments(b";tea;milk\\ntea;1;0,5\\nmilk;;1").to_matrix()
    [[1.0, 0.5], [2.0, 1.0]]
    """
    return _open(file, options, limits).judgments(limits)


def analyze_file(
    file: _File, *, limits: Limits = DEFAULT_LIMITS, **options: Any
) -> MatrixAnalysis | GroupAnalysis:
    """Analyse a survey as a group, and any other file as `analyze` does.

    Takes the options of `read_judgments` and of `analyze_group`.
    """
    reading = {name: options.pop(name) for name in FileOptions.model_fields if name in options}
    contents = _open(file, reading, limits)
    return (contents.group if contents.is_survey else contents.analysis)(options, limits)
