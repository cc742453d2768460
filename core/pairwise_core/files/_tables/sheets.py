"""Trying the recognisers on each sheet of a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from pairwise_core.base import Limits, Notice, PairwiseError, listing, quoted
from pairwise_core.files._tables.answers import Answers, Side
from pairwise_core.files._tables.goepel import read_goepel
from pairwise_core.files._tables.grid import Grid, Window
from pairwise_core.files._tables.growing import drop_placeholders
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.legends import Legends
from pairwise_core.files._tables.lists import LAST_RESORTS, MATRIX_LIKE, RECOGNISERS
from pairwise_core.files._tables.locating import find_matrices, is_chance, plain_matrices, without
from pairwise_core.files._tables.lookalikes import (
    fuzzy_blocks,
    fuzzy_cell,
    fuzzy_refusal,
    lookalike,
)
from pairwise_core.files._tables.matrices import matrix_table
from pairwise_core.files._tables.mixed import with_rest
from pairwise_core.files._tables.scale import on_scale
from pairwise_core.files._tables.scores import ScoreLists, direct_blocks
from pairwise_core.files._tables.searching import search_matrices
from pairwise_core.files._tables.surroundings import Surroundings
from pairwise_core.files._tables.tables import Proposal, Recogniser, Table
from pairwise_core.files.formats.cells import check_cells

_EXAMPLE = re.compile(r"(?:example|sample|exemplo|ejemplo|exemple|beispiel|contoh|пример)s?", re.I)
_SHORT_SHEET = 100
_SHEETS_SEARCHED = 5


@dataclass
class Findings:
    """All that the recognisers found in a file."""

    proposals: list[Proposal]
    """One for each sheet that has judgments."""
    grids: list[Grid]
    negative_favours: Side | None
    limits: Limits
    warnings: list[Notice] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [table for proposal in self.proposals for table in proposal.tables]

    @cached_property
    def legends(self) -> Legends:
        return Legends(self.grids)

    @cached_property
    def scores(self) -> ScoreLists:
        return ScoreLists(self.grids)

    def within(self, table: Table) -> list[Table]:
        """What would be found if the table's range alone were read."""
        grid = next(each for each in self.grids if each.sheet == table.sheet)
        window = Window.parse(table.range)
        top, left = window.rows.start, window.columns.start
        rows = [at for at in range(grid.height) if grid.position(at, 0)[0] in window.rows]
        columns = [at for at in range(grid.width) if grid.position(0, at)[1] in window.columns]
        check_cells(len(window.rows) * len(window.columns))
        cells: list[list[object]] = [[""] * len(window.columns) for _ in window.rows]
        for place in product(rows, columns):
            row, column = grid.position(*place)
            cells[row - top][column - left] = grid.raw(*place)
        part = Grid(cells, Window(), grid.sheet, (top, left))
        return find_tables([part], self.negative_favours, self.limits).tables


def find_tables(grids: list[Grid], negative_favours: Side | None, limits: Limits) -> Findings:
    """Take the tables that clearly hold judgments, or failing those the first that may."""
    grids = [grid for grid in grids if grid.height]
    spellings: dict[str, str] = {}
    sheets = [Answers(grid, negative_favours, spellings) for grid in grids]
    if template := read_goepel(sheets, limits):
        return Findings([template], grids, negative_favours, limits, list(template.notices))
    proposals = {answers: _read(answers, limits) for answers in sheets}
    if not any(proposal.tables for proposal in proposals.values()):
        proposals |= _last_search(proposals, limits)
    used = {answers: proposal for answers, proposal in proposals.items() if proposal.tables}
    # A survey that nobody has answered is only a form.
    forms = [x for x, each in used.items() if each.labels and all(t.is_blank for t in each.tables)]
    if len(forms) < len(used):
        proposals |= dict.fromkeys(forms, Proposal([], [], False))
        used = {answers: proposal for answers, proposal in used.items() if answers not in forms}
    examples = [answers for answers in used if _EXAMPLE.fullmatch(answers.grid.sheet or "")]
    examples = examples if len(examples) < len(used) else []
    used = {answers: proposal for answers, proposal in used.items() if answers not in examples}
    findings = Findings(list(used.values()), grids, negative_favours, limits)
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
    said: set[str] = set()
    sheets_by_code: dict[str, list[str]] = {}
    for answers, proposal in used.items():
        for notice in (*proposal.notices, *answers.warnings()):
            if notice.code == "cells_skipped" and _only_titles_are_left(answers, proposal):
                continue
            if notice.message in said:
                continue
            said.add(notice.message)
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


def _only_titles_are_left(answers: Answers, proposal: Proposal) -> bool:
    """Several matrices on a sheet need their titles, which are then not worth a warning."""
    are_matrices = len(proposal.tables) > 1 and not proposal.labels
    return are_matrices and not (answers.grid.numeric & ~answers.used).any()


def _first(recognisers: list[Recogniser], answers: Answers) -> Proposal | None:
    return next(filter(None, (recognise(answers) for recognise in recognisers)), None)


def _read(answers: Answers, limits: Limits) -> Proposal:
    if found := _first(MATRIX_LIKE, answers):
        return with_rest(answers, found, lambda part: _read_one_kind(part, limits))
    found = _read_one_kind(answers, limits)
    if found.labels:
        return found
    return with_rest(answers, found, lambda part: _first(RECOGNISERS, part))


def _read_one_kind(answers: Answers, limits: Limits) -> Proposal:
    grid = answers.grid
    # A long survey may have its pooled matrix beside it, and is then the one to read.
    is_plain = plain_matrices(grid) > (grid.height > _SHORT_SHEET)
    listed = None if is_plain else _first(RECOGNISERS, answers)
    if listed and (listed.is_sure or (listed.tables and grid.height > _SHORT_SHEET)):
        return listed
    rest, refusal = grid.scratch(), None
    for box in fuzzy_blocks(grid):
        rest.erase(box)
        refusal = refusal or fuzzy_refusal(grid, box[0].start, box[1].start)
    direct = list(direct_blocks(grid))
    for layout, _ in direct:
        rows, columns = layout.box()
        rest.erase((slice(rows.start, rows.stop + 1), slice(columns.start, None)))
    layouts = find_matrices(rest, limits.max_alternatives)
    if listed and listed.tables:
        # Notes such as "A vs B" may stand beside a matrix. Labels on both its sides settle it.
        layouts = [x for x in layouts if x.flawless and all(line.matched for line in x.lines)]
    if all(layout.is_weak for layout in layouts) and not (refusal or direct):
        other = listed or _first(LAST_RESORTS, answers)
        # A clean matrix that fills its sheet is one, whatever else the sheet may resemble.
        is_whole = any(x.flawless and 2 * len(x.lines) ** 2 >= grid.numeric.sum() for x in layouts)
        if other and not is_whole:
            return other
    if not (layouts or direct):
        return Proposal([], [], False, refusal)
    answers.forget()
    proposal = _matrices(layouts, answers, limits, direct)
    return proposal._replace(refusal=proposal.refusal or refusal)


def _last_search(proposals: dict[Answers, Proposal], limits: Limits) -> dict[Answers, Proposal]:
    """With no clear judgments anywhere: say what the file holds, or find what it may hold."""
    for answers, proposal in proposals.items():
        if place := fuzzy_cell(answers.grid):
            raise fuzzy_refusal(answers.grid, *place)
        if proposal.refusal:
            raise proposal.refusal
    found: dict[Answers, list[Layout]] = {}
    guesses: dict[Answers, list[Layout]] = {}
    for answers in list(proposals)[:_SHEETS_SEARCHED]:
        clear, possible = search_matrices(answers.grid, limits.max_alternatives)
        if clear := without(clear, _is_no_matrix):
            found[answers] = clear
        elif possible and not guesses and not _is_no_matrix(possible[0]):
            guesses[answers] = possible[:1]
    for answers, layouts in (found or guesses).items():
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


def _is_no_matrix(layout: Layout) -> bool:
    """A table of scores has other names above than beside, or no sign of a diagonal."""
    size, units = len(layout.lines), layout.units()
    is_minor = 4 * size**2 < layout.grid.numeric.sum()
    is_unmarked = not (units or layout.is_named_alike or on_scale(layout.body()))
    if size < 2 or (is_minor and (is_unmarked or is_chance(layout))):
        return not (units and layout.grid.height == 1)
    if layout.is_named_alike or (layout.flawless and (units or on_scale(layout.body()))):
        return False
    is_labelled = layout.header is not None and layout.side is not None
    return is_labelled and not 2 * units > size >= layout.faults


def _matrices(
    layouts: list[Layout],
    answers: Answers,
    limits: Limits,
    direct: Sequence[tuple[Layout, Table]] = (),
) -> Proposal:
    found, refusal = list(direct), None
    for layout in layouts:
        drop_placeholders(layout)
        if error := lookalike(layout):
            refusal = refusal or error
        else:
            found.append((layout, matrix_table(layout, answers, limits)))
    around = Surroundings(answers.grid, [*layouts, *(layout for layout, _ in direct)])
    for layout, table in found:
        table.texts, table.texts_below = around.before(layout), around.after(layout)
    notices = []
    if padded := [table.range for layout, table in found if layout.padded]:
        message = f"Unused lines of zeros or ones were skipped after {listing(padded)}."
        notices.append(Notice("padding_skipped", message))
    tables = sorted((table for _, table in found), key=lambda table: table.origin)
    return Proposal([], tables, False, refusal, notices)
