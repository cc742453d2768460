"""Trying the recognisers on each sheet of a file."""

import re
from dataclasses import dataclass, field

from pairwise_core.base import Limits, Notice, PairwiseError, listing, quoted
from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._tables.answers import Answers, Side
from pairwise_core.files._tables.goepel import read_goepel
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.lists import LAST_RESORTS, RECOGNISERS
from pairwise_core.files._tables.locating import find_matrices
from pairwise_core.files._tables.lookalikes import (
    fuzzy_blocks,
    fuzzy_cell,
    fuzzy_refusal,
    lookalike,
)
from pairwise_core.files._tables.matrices import matrix_table
from pairwise_core.files._tables.searching import search_matrices
from pairwise_core.files._tables.surroundings import Surroundings
from pairwise_core.files._tables.tables import Proposal, Recogniser, Table

_EXAMPLE = re.compile(r"(?:example|sample|exemplo|ejemplo|exemple|beispiel|contoh|пример)s?", re.I)
_SHORT_SHEET = 100
_SHEETS_SEARCHED = 5


@dataclass
class Findings:
    """All that the recognisers found in a file."""

    proposals: list[Proposal]
    """One for each sheet that has judgments."""
    grids: list[Grid]
    warnings: list[Notice] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [table for proposal in self.proposals for table in proposal.tables]


def find_tables(grids: list[Grid], negative_favours: Side | None, limits: Limits) -> Findings:
    """Take the tables that clearly hold judgments, or failing those the first that may."""
    grids = [grid for grid in grids if grid.height]
    spellings: dict[str, str] = {}
    sheets = [Answers(grid, negative_favours, spellings) for grid in grids]
    if template := read_goepel(sheets, limits):
        return Findings([template], grids, list(template.notices))
    proposals = {answers: _read(answers, limits) for answers in sheets}
    if not any(proposal.tables for proposal in proposals.values()):
        proposals |= _last_search(proposals, limits)
    used = {answers: proposal for answers, proposal in proposals.items() if proposal.tables}
    examples = [answers for answers in used if _EXAMPLE.fullmatch(answers.grid.sheet or "")]
    examples = examples if len(examples) < len(used) else []
    used = {answers: proposal for answers, proposal in used.items() if answers not in examples}
    findings = Findings(list(used.values()), grids)
    if examples:
        names = quoted([str(answers.grid.sheet) for answers in examples])
        message = f"Sheets that are called examples were skipped: {names}."
        findings.warnings.append(Notice("sheets_skipped", message))
    if unused := [str(answers.grid.sheet) for answers, x in proposals.items() if not x.tables]:
        message = f"Sheets without judgments were skipped: {quoted(unused)}."
        findings.warnings.append(Notice("sheets_skipped", message))
    for answers, proposal in proposals.items():
        if proposal.refusal and proposal.refusal.code != "no_judgments":
            message = f"{_on_sheet(answers, proposal.refusal).detail} This was skipped."
            findings.warnings.append(Notice("tables_skipped", message))
    findings.warnings += _warnings(used)
    return findings


def _on_sheet(answers: Answers, error: PairwiseError) -> PairwiseError:
    return error.within("", f"Sheet '{answers.grid.sheet}'") if answers.grid.sheet else error


def _warnings(used: dict[Answers, Proposal]) -> list[Notice]:
    """Of many sheets' warnings with the same code, the first few speak for the rest."""
    notices: list[Notice] = []
    sheets_by_code: dict[str, list[str]] = {}
    for answers, proposal in used.items():
        for notice in (*proposal.notices, *answers.warnings()):
            sheets = sheets_by_code.setdefault(notice.code, [])
            sheets.append(str(answers.grid.sheet))
            if len(used) == 1:
                notices.append(notice)
            elif len(sheets) <= _SHEETS_SEARCHED:
                notices.append(Notice(notice.code, f"Sheet '{sheets[-1]}': {notice.message}"))
    for code, sheets in sheets_by_code.items():
        if len(used) > 1 and (rest := sheets[_SHEETS_SEARCHED:]):
            notices.append(Notice(code, f"The same holds for the sheets {quoted(rest)}."))
    return notices


def _first(recognisers: list[Recogniser], answers: Answers) -> Proposal | None:
    return next(filter(None, (recognise(answers) for recognise in recognisers)), None)


def _read(answers: Answers, limits: Limits) -> Proposal:
    grid = answers.grid
    listed = _first(RECOGNISERS, answers)
    if listed and (listed.is_sure or (listed.tables and grid.height > _SHORT_SHEET)):
        return listed
    crisp, refusal = grid, None
    for box in fuzzy_blocks(grid):
        crisp = grid.scratch() if crisp is grid else crisp
        crisp.erase(box)
        refusal = refusal or fuzzy_refusal(grid, box[0].start, box[1].start)
    layouts = find_matrices(crisp, limits.max_alternatives)
    if listed and listed.tables:
        # Notes such as "A vs B" may stand beside a matrix. Labels on both its sides settle it.
        layouts = [x for x in layouts if x.flawless and all(line.matched for line in x.lines)]
    if all(layout.is_weak for layout in layouts) and not refusal:
        other = listed or _first(LAST_RESORTS, answers)
        # A clean matrix that fills its sheet is one, whatever else the sheet may resemble.
        is_whole = any(x.flawless and 2 * len(x.lines) ** 2 >= grid.numeric.sum() for x in layouts)
        if other and not is_whole:
            return other
    if layouts:
        answers.forget()
        proposal = _matrices(layouts, answers, limits)
        return proposal._replace(refusal=proposal.refusal or refusal)
    return Proposal([], [], False, refusal)


def _last_search(proposals: dict[Answers, Proposal], limits: Limits) -> dict[Answers, Proposal]:
    """With no clear judgments anywhere: say what the file holds, or find what it may hold."""
    for answers, proposal in proposals.items():
        if place := fuzzy_cell(answers.grid):
            raise fuzzy_refusal(answers.grid, *place)
        if proposal.refusal:
            raise proposal.refusal
    searched = {
        answers: search_matrices(answers.grid, limits.max_alternatives)
        for answers in list(proposals)[:_SHEETS_SEARCHED]
    }
    searched = {
        answers: (
            [x for x in clear if _may_be_matrix(x)],
            [x for x in maybe[:1] if _may_be_matrix(x)],
        )
        for answers, (clear, maybe) in searched.items()
    }
    found = {answers: clear for answers, (clear, _) in searched.items() if clear}
    found = found or dict([(x, maybe) for x, (_, maybe) in searched.items() if maybe][:1])
    for answers, layouts in found.items():
        answers.forget()
        proposals[answers] = _matrices(layouts, answers, limits)
    if any(proposal.tables for proposal in proposals.values()):
        return proposals
    raise next(filter(None, (proposal.refusal for proposal in proposals.values())), None) or (
        PairwiseError.at(
            "no_judgments",
            "/file",
            "No judgments were found. The file should hold a square matrix, a list with the "
            "columns a, b and value, or a survey with columns such as 'A vs B'. A table of scores "
            "or finished weights holds no comparisons.",
        )
    )


def _may_be_matrix(layout: Layout) -> bool:
    """A table of scores has other names above than beside, or no sign of a diagonal."""
    if layout.flawless or any(line.matched for line in layout.lines):
        return True
    if layout.header is not None and layout.side is not None:
        return 2 * layout.units() > len(layout.lines) >= layout.faults
    return len(layout.lines) > 1 or bool(layout.units())


def _matrices(layouts: list[Layout], answers: Answers, limits: Limits) -> Proposal:
    around = Surroundings(answers.grid, layouts)
    tables, padded, refusal = [], [], None
    for layout in layouts:
        if error := lookalike(layout):
            refusal = refusal or error
            continue
        table = matrix_table(layout, answers, limits)
        table.texts, table.texts_below = around.before(layout), around.after(layout)
        tables.append(table)
        if layout.padded:
            padded.append(table.range)
    notices = []
    if padded:
        message = f"Unused lines of zeros or ones were skipped after {listing(padded)}."
        notices.append(Notice("padding_skipped", message))
    return Proposal([], tables, False, refusal, notices)
