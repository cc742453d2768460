"""Trying the recognisers on each sheet of a file."""

from dataclasses import dataclass, field

from pairwise_core.base import Limits, Notice, PairwiseError, quoted
from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._tables.answers import Answers, Side
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.lists import LAST_RESORTS, RECOGNISERS
from pairwise_core.files._tables.locating import find_matrices
from pairwise_core.files._tables.matrices import matrix_table
from pairwise_core.files._tables.tables import Proposal, Recogniser, Table

_SHORT_SHEET = 100
_NOTHING = Proposal([], [], False)


@dataclass
class Sheet:
    answers: Answers
    proposal: Proposal = _NOTHING
    possible: list[Layout] = field(default_factory=list)
    """Tables that only may be matrices."""


@dataclass
class Findings:
    """All that the recognisers found in a file."""

    sheets: list[Sheet]

    @property
    def tables(self) -> list[Table]:
        return [table for sheet in self.sheets for table in sheet.proposal.tables]

    def warnings(self) -> list[Notice]:
        used = [sheet for sheet in self.sheets if sheet.proposal.tables]
        notices = []
        if unused := [str(x.answers.grid.sheet) for x in self.sheets if not x.proposal.tables]:
            message = f"Sheets without judgments were skipped: {quoted(unused)}."
            notices.append(Notice("sheets_skipped", message))
        for sheet in used:
            notices += [*sheet.proposal.notices, *sheet.answers.warnings()]
        return notices


def find_tables(grids: list[Grid], negative_favours: Side | None, limits: Limits) -> Findings:
    """Take the tables that clearly hold judgments, or failing those the first that may."""
    spellings: dict[str, str] = {}
    findings = Findings(
        [_read(Answers(grid, negative_favours, spellings), limits) for grid in grids if grid.height]
    )
    if findings.tables:
        return findings
    for sheet in findings.sheets:
        if sheet.proposal.refusal:
            raise sheet.proposal.refusal
    for sheet in findings.sheets:
        if sheet.possible:
            sheet.proposal = _matrices(sheet.possible[:1], sheet.answers, limits)
            return findings
    raise PairwiseError.at(
        "no_judgments",
        "/file",
        "No judgments were found. The file should hold a square matrix, a list with the "
        "columns a, b and value, or a survey with columns such as 'A vs B'.",
    )


def _first(recognisers: list[Recogniser], answers: Answers) -> Proposal | None:
    return next(filter(None, (recognise(answers) for recognise in recognisers)), None)


def _read(answers: Answers, limits: Limits) -> Sheet:
    grid = answers.grid
    listed = _first(RECOGNISERS, answers)
    clear: list[Layout] = []
    possible: list[Layout] = []
    if not listed or grid.height <= _SHORT_SHEET:
        clear, possible = find_matrices(grid, limits.max_alternatives)
    if listed:
        # Notes such as "A vs B" may stand beside a matrix. Labels on both its sides settle it.
        clear = [each for each in clear if each.flawless and all(x.matched for x in each.lines)]
    if clear:
        answers.forget()
        return Sheet(answers, _matrices(clear, answers, limits))
    return Sheet(answers, listed or _first(LAST_RESORTS, answers) or _NOTHING, possible)


def _matrices(layouts: list[Layout], answers: Answers, limits: Limits) -> Proposal:
    return Proposal([], [matrix_table(layout, answers, limits) for layout in layouts], False)
