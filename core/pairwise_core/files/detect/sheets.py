"""Trying the recognisers on each sheet of a file."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pairwise_core.base import Level, LimitError, Notice, PairwiseError, quoted
from pairwise_core.files.apply.book import Book
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.legends import Legends
from pairwise_core.files.detect.matrices.finding import Finder, has_plain_matrix
from pairwise_core.files.detect.matrices.tables import matrix_tables, read_goepel, skipped
from pairwise_core.files.detect.matrices.triples import (
    fill_most,
    skip_fuzzy_versions,
    triple_outlines,
)
from pairwise_core.files.detect.scan import Recogniser, Scan, SheetTable, skipped_cells
from pairwise_core.files.detect.surveys import LAST_RESORTS, MATRIX_LIKE, RECOGNISERS
from pairwise_core.files.detect.surveys.rows import HEADER_ROWS
from pairwise_core.files.detect.values import ValueLists, direct_blocks
from pairwise_core.files.formats.values import key_of

_SHEETS_SEARCHED = 5
_STEPS_PER_NUMBER = 5000


@dataclass
class Findings:
    """All that the recognisers found in a file."""

    scans: list[Scan]
    """Those that found tables. If none did, the one whose refusal says best what the file holds."""
    grids: list[Grid]
    book: Book
    notices: list[Notice] = field(default_factory=list)

    @property
    def tables(self) -> list[SheetTable]:
        return [table for scan in self.scans for table in scan.tables]

    @cached_property
    def legends(self) -> Legends:
        return Legends(self.grids)

    @cached_property
    def value_lists(self) -> ValueLists:
        grids = [grid.scratch(grid.numeric & self.used.get(grid, np.False_)) for grid in self.grids]
        return ValueLists(grids, self.book)

    @cached_property
    def used(self) -> dict[Grid, np.ndarray]:
        """The cells that tables lie in, on each sheet that has any."""
        used: dict[Grid, np.ndarray] = {}
        for grid in self.grids:
            for scan in (x for x in self.scans if x.grid.sheet == grid.sheet):
                own, cells = scan.grid, used.setdefault(grid, np.zeros(grid.kinds.shape, bool))
                box = np.ix_(
                    np.searchsorted(grid.rows, own.rows), np.searchsorted(grid.columns, own.columns)
                )
                cells[box] |= scan.used[: own.height, : own.width]
        return used

    def skipped_cells(self) -> list[Notice]:
        """Note what lies outside the tables, unless that is only the titles of several matrices."""
        matrices = Counter(
            table.sheet
            for table in self.tables
            if table.is_matrix or table.recipe["layout"] == "values"
        )
        return skipped_cells(
            (grid, used)
            for grid, used in self.used.items()
            if matrices[grid.sheet] < 2 or (grid.numeric & ~used).any()
        )


def find_tables(grids: list[Grid], book: Book) -> Findings:
    """Take the tables that clearly hold judgments, or failing those the first that may."""
    grids = [grid for grid in grids if grid.height]
    if template := read_goepel(grids, book):
        return Findings(template, [scan.grid for scan in template], book)
    scans = [scan for grid in grids for scan in _read(grid, book)]
    if not any(scan.found for scan in scans):
        scans = _last_search(scans, book)
    skip_fuzzy_versions(scans)
    used = [scan for scan in scans if scan.found]
    if len(used) > 1:
        used = list(filter(_is_answered, used)) or used
    examples = [scan for scan in used if vocabulary.EXAMPLE.fullmatch(scan.grid.sheet or "")]
    examples = examples if len(examples) < len(used) else []
    findings = Findings([x for x in used if x not in examples] or scans, grids, book)
    sheets = {scan.grid.sheet for scan in used}
    for why, skipped_sheets in (
        ("that are called examples", [scan.grid.sheet for scan in examples]),
        ("without judgments", [grid.sheet for grid in grids if grid.sheet not in sheets]),
    ):
        if skipped_sheets and used:
            message = f"Sheets {why} were skipped: {quoted(list(map(str, skipped_sheets)))}."
            findings.notices.append(Notice("sheets_skipped", message))
    for scan in scans if used else ():
        if scan.refusal:
            # A refused survey holds answers that the ranking lacks.
            level: Level = "doubt" if any(x.has_members for x in scan.tables) else "note"
            findings.notices.append(replace(skipped(scan.refusal), level=level))
    return findings


def _is_answered(scan: Scan) -> bool:
    """Whether it is more than the form of a survey that nobody has answered."""
    return scan.tables[0].is_matrix or not all(table.is_blank for table in scan.tables)


def first_scan(recognisers: list[Recogniser], grid: Grid, book: Book) -> Scan | None:
    """The scan of the first recogniser that finds tables, or a reason to refuse."""
    for recognise in recognisers:
        scan = Scan(grid, book)
        scan.tables = recognise(scan)
        if scan.tables or scan.refusal:
            return scan
    return None


def _read(grid: Grid, book: Book) -> list[Scan]:
    """Find a sheet's tables. It may have two kinds, such as a matrix of criteria above a list."""
    stacked = first_scan(MATRIX_LIKE, grid, book)
    if stacked and any(stacked.used[x.box()].any() for x in triple_outlines(grid)):
        stacked = None  # It would read only the lows.
    first = stacked or _read_one_kind(grid, book)
    if not first.found or not (stacked or first.tables[0].is_matrix):
        return [first]
    # The other kind lies beside the first, or else in rows of its own.
    for erased in (first.used, np.flatnonzero(first.used.any(axis=1))):
        rest = grid.without(erased)
        if rest.height < 2 or rest.width < 2:
            continue
        try:
            more = _read_one_kind(rest, book) if stacked else first_scan(RECOGNISERS, rest, book)
        except PairwiseError as error:
            if isinstance(error, LimitError):
                raise
            first.notices.append(replace(skipped(error), level="doubt"))
            break
        if more and more.tables:
            is_survey = any(x.is_survey and not x.is_blank for x in more.tables)
            if is_survey or _names(first.tables, more.found) or _names(more.found, first.tables):
                return [first, more]
    return [first]


def _names(upper: list[SheetTable], lower: list[SheetTable]) -> bool:
    """Whether some of the lower tables stand under labels of the upper, and weigh other things."""
    labels = {key_of(label) for table in upper for label in table.labels}
    return any(
        labels.isdisjoint(map(key_of, table.labels))
        and not labels.isdisjoint(map(key_of, (table.criterion, *table.texts[:2])))
        for table in lower
    )


def _read_one_kind(grid: Grid, book: Book) -> Scan:
    """Find a grid's matrices, or else its list or survey."""
    most, scan = book.meter.limits.max_alternatives, Scan(grid, book)
    fuzzy = list(triple_outlines(grid))
    has_matrix = has_plain_matrix(grid) or fill_most(fuzzy, grid)
    listed = None if has_matrix else first_scan(RECOGNISERS, grid, book)
    if listed and _is_sure(listed):
        return listed
    if listed and listed.found:
        # Notes such as "A vs B" may stand beside a matrix. Labels on both its sides settle it.
        labelled = Finder(grid, most).labelled()
        outlines = [x for x in labelled if x.flawless and x.is_named_alike]
        scan.tables = matrix_tables(scan, outlines)
        return scan if scan.found else listed
    book.charge(_STEPS_PER_NUMBER * int(grid.numeric.sum()))
    boxes = [outline.box() for outline in fuzzy]
    direct = list(direct_blocks(scan))
    for outline, _ in direct:
        rows, columns = outline.box()
        boxes.append(np.s_[rows.start : rows.stop + 1, columns.start :])
    outlines = Finder(grid.scratch(*boxes), most).matrices()
    if all(outline.is_weak for outline in outlines) and not (fuzzy or direct):
        other = listed or first_scan(LAST_RESORTS, grid, book)
        # A clean matrix that fills its sheet is one, whatever else the sheet may resemble.
        sizes = (len(x.lines) ** 2 for x in outlines if x.flawless)
        if other and not any(2 * size >= grid.numeric.sum() for size in sizes):
            return other
    scan.tables = matrix_tables(scan, outlines + fuzzy, direct)
    return scan


def _is_sure(listed: Scan) -> bool:
    """Whether a list leaves no room for a matrix."""
    recipes = [table.recipe for table in listed.found]
    if any("best_to_others" in x or "last_box" in x.get("columns", ()) for x in recipes):
        return True
    if any(doubt.code == "rows_skipped" for doubt in listed.doubts):
        return False
    # Words that are not understood may be a matrix's labels. A long list is no note beside one.
    answers = (each for x in listed.found if listed.grid.height < HEADER_ROWS for each in x.answers)
    has_words = any(type(value) is str for each in answers for value in each.values)
    labels = {label for table in listed.tables for label in table.labels}
    return listed.is_complete and len(labels) > 2 and not has_words


def _last_search(scans: list[Scan], book: Book) -> list[Scan]:
    """With no clear judgments anywhere, say what the file holds, or find what it may hold."""
    for scan in scans:
        if scan.refusal:
            return [scan]
    most, grids = book.meter.limits.max_alternatives, [x.grid for x in scans[:_SHEETS_SEARCHED]]
    searches = [(Scan(grid, book), *Finder(grid, most).last_resorts()) for grid in grids]
    found = {scan: clear for scan, clear, _ in searches if clear}
    found = found or dict([(scan, possible) for scan, _, possible in searches if possible][:1])
    for scan, outlines in found.items():
        scan.tables = matrix_tables(scan, outlines)
    if not (scans := list(found)):
        raise PairwiseError.at(
            "no_judgments",
            "/file",
            "No judgments were found. The file should hold a square matrix, a list with the "
            "columns a, b and value, or a survey with columns such as 'A vs B'. A table of scores "
            "or finished weights holds no comparisons.",
        )
    return scans if any(scan.found for scan in scans) else scans[:1]
