"""Detection: from cells to a recipe, with doubts and choices. It builds no request.

`sheets` finds the tables, by the recognisers in `matrices` and `surveys`. `deciding` works out what
they mean together. What the user's own recipe says is never guessed.
"""

from collections.abc import Callable, Sequence
from typing import Any

from pairwise_core.base import LimitError, Notice, PairwiseError
from pairwise_core.files.apply.book import Book
from pairwise_core.files.detect.deciding import Decider
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.plan import Plan, works
from pairwise_core.files.detect.scan import Scan, cell_warnings
from pairwise_core.files.detect.sheets import Findings
from pairwise_core.files.kinds import FileKind
from pairwise_core.files.recipe import Recipe, choice_of

_STEPS_PER_CELL, _STEPS_PER_ROW = 1000, 10_000
_ROWS_TRIED = 200
WHOLE_SHEET = (range(2**31),) * 2
_TABLES = "the recipe's tables, each with its layout and range"
# How a recipe would cure each refusal.
_CURES = {
    "no_judgments": f"If it holds answers, say where by {_TABLES}.",
    "ambiguous_table": f"Or say where the answers are by {_TABLES}.",
    "several_matrices": "A recipe can give each table its member, or its criterion as under.",
    "criteria_not_weighed": "A recipe can read one set alone, or give weights as values.",
    "network": "A recipe can list just those tables.",
    "unknown_label": "Or give the labels and the diagonal in a recipe.",
    "label_mismatch": "Or give the labels in a recipe.",
    "fuzzy_numbers": "If they have columns of their own, a recipe can list those as the diagonal.",
}


def grid_of(book: Book, sheet: str, window: Sequence[range] = WHOLE_SHEET) -> Grid:
    cells = book.cells(sheet)
    book.charge(_STEPS_PER_CELL * sum(map(len, cells.rows)) + _STEPS_PER_ROW * len(cells.rows))
    return Grid(cells, window)


def detect(find: Callable[[], Findings], book: Book, route: FileKind | None) -> Plan:
    """Propose a plan for what `find` finds. `route` is the one kind that the caller can use."""
    plan, decider = Plan(book.recipe), None
    try:
        decider = Decider(findings := find(), route)
        if findings.scans[0].refusal:
            _refuse(findings.scans[0], decider)
        plan = decider.plan()
        if problem := next((table.problem for table, _ in plan.placed if table.problem), None):
            raise problem
        plan.notices = _warnings(plan, findings, route)
    except LimitError:
        raise
    except PairwiseError as error:
        if decider and not plan.placed:
            plan = decider.guess()
        if error.code in _CURES and "recipe" not in error.detail:
            error.detail += f" {_CURES[error.code]}"
        plan.refusal = error
    return plan


def _refuse(scan: Scan, decider: Decider) -> None:
    """Raise a scan's refusal. Its choices give only a scale, so that the rest is still detected."""
    assert scan.refusal
    for label, change in scan.changes.items():
        given: dict[str, Any] = {"scale": {}, **change}
        if _would_work(decider.guess().recipe(scan, given), scan, decider.route):
            scan.refusal.choices.append(choice_of(label, {**scan.book.recipe, **given}))
    raise scan.refusal


def _would_work(recipe: Recipe, scan: Scan, route: FileKind | None) -> bool:
    """Whether to offer a changed recipe. A long survey's are made to fit, and slow to try."""
    return scan.grid.height > _ROWS_TRIED or works(recipe, scan.book, route)


def _warnings(plan: Plan, findings: Findings, route: FileKind | None) -> list[Notice]:
    """All that was assumed. Each doubt can be settled by the recipe as it is."""
    notices = [*plan.notices, *findings.notices]
    for scan in dict.fromkeys(table.scan for table, _ in plan.placed):
        for code, message, changes in scan.doubts:
            changed = {label: plan.recipe(scan, change) for label, change in changes.items()}
            choices = [choice_of(x, y) for x, y in changed.items() if _would_work(y, scan, route)]
            notices.append(Notice(code, message, "doubt", choices))
    notices += [notice for scan in findings.scans for notice in scan.notices]
    notices += cell_warnings(findings.scans) + findings.skipped_cells()
    notices = list({(each.code, each.message): each for each in notices}.values())
    if doubts := [notice for notice in notices if notice.level == "doubt"]:
        as_read = choice_of("It is right as it was read", plan.recipe())
        for doubt in doubts:
            doubt.choices = [*(doubt.choices or ()), as_read]
    if asked := plan.question:
        notices.insert(0, Notice(asked.code, asked.detail, "doubt", asked.choices or None))
    return notices
