"""Telling wins from ratios. Where a table could be either, it stays ratios, with a doubt."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pairwise_core.base import Choice, Notice, PairwiseError, listing, quoted
from pairwise_core.files.apply.book import Book
from pairwise_core.files.detect.plan import Plan, refusal
from pairwise_core.files.detect.scan import WinsTable
from pairwise_core.files.detect.wins.lists import find_list
from pairwise_core.files.detect.wins.squares import find_squares
from pairwise_core.files.kinds import FileKind
from pairwise_core.files.recipe import Recipe, choice_of

NO_WINS = (
    "No wins were found. Give the columns winner and loser; or a and b with winner, with a_wins "
    "and b_wins, or with a_score and b_score; or a square table with the same names on both edges."
)
_MOST_CHOICES = 20


def detect_with_wins(
    book: Book,
    sheets: list[str],
    window: Sequence[range],
    route: FileKind | None,
    as_ratios: Callable[[list[str]], Plan],
) -> Plan:
    """Propose a plan for the sheets. `as_ratios` does so for some of them, blind to wins."""
    kind, excerpts = route or book.recipe.get("kind"), book.in_excerpts()
    if kind != "wins" and book.recipe.keys() & {"scale", "negative_favours"}:
        lists = []  # Only ratios have a scale.
    else:
        lists = [table for name in sheets if (table := find_list(excerpts, name, window))]
    if kind == "wins":
        return _as_asked(book, lists or _squares_asked_for(as_ratios(sheets)), sheets)

    sure = [table for table in lists if table.reads_as == "wins"]
    if sure and len(sure) == len(sheets):
        return _refused(book) if route else wins_plan(book, lists, sheets)
    taken = {table.sheet for table in sure}
    plan = as_ratios([name for name in sheets if name not in taken])
    squares = _squares_in(plan, is_asked_for=False)
    is_one_square = [x.reads_as for x in squares] == ["wins"] and _is_all_in(plan, squares)
    if route and is_one_square:
        return _refused(book, plan.refusal)
    if route and sure and not plan.placed:
        return _refused(book)
    if kind:
        return plan

    if is_one_square and not lists:
        return wins_plan(book, squares, sheets)
    if lists and plan.refusal:
        if not plan.placed or all(table.reads_as == "either" for table in lists):
            return wins_plan(book, lists, sheets)
        _offer(plan, lists, book)
    elif offered := [table for table in lists or squares if table.reads_as != "ratios"]:
        _offer(plan, offered, book)
    return plan


def _squares_in(plan: Plan, is_asked_for: bool) -> list[WinsTable]:
    """The squares of counts on the sheets that a plan for ratios uses."""
    scans = dict.fromkeys(table.scan for table, _ in plan.placed)
    return [table for scan in scans for table in find_squares(scan, is_asked_for)]


def _is_all_in(plan: Plan, squares: list[WinsTable]) -> bool:
    """Whether a plan for ratios reads nothing but these squares."""
    ranges = {table.as_ratios for table in squares}
    return all(table.recipe.get("range") in ranges for table, _ in plan.placed)


def _squares_asked_for(plan: Plan) -> list[WinsTable]:
    """The squares of counts, unless the file's one sound table is something else."""
    squares = _squares_in(plan, is_asked_for=True)
    return squares if _is_all_in(plan, squares) or len(plan.placed) > 1 or plan.refusal else []


def _as_asked(book: Book, tables: list[WinsTable], sheets: list[str]) -> Plan:
    if not tables:
        return Plan(book.recipe, refusal=refusal("no_judgments", NO_WINS))
    return wins_plan(book, tables, sheets, is_asked_for=True)


def _refused(book: Book, earlier: PairwiseError | None = None) -> Plan:
    """The refusal of wins on a route that takes ratios. An `earlier` one keeps its code."""
    message = "The file holds wins and losses. Send it to /wins/file, or use pairwise wins."
    return Plan(book.recipe, refusal=refusal(earlier.code if earlier else "wrong_kind", message))


def _recipe(book: Book, tables: list[WinsTable], **change: Any) -> Recipe:
    expect = {cell: text for table in tables for cell, text in table.expect.items()}
    recipes: Any = [table.recipe | change for table in tables]
    return book.recipe | Recipe(kind="wins", tables=recipes, expect=expect)


def wins_plan(
    book: Book, tables: list[WinsTable], sheets: list[str], is_asked_for: bool = False
) -> Plan:
    """Read the tables as wins, and say what that assumes."""
    plan = Plan(_recipe(book, tables))
    as_read = choice_of("It is right as it was read", plan.given)

    def choices(changes: Mapping[str, Any], own: WinsTable) -> list[Choice]:
        found = []
        for label, change in changes.items():
            recipe: Any = plan.given | {
                "tables": [x.recipe | (change if x is own else {}) for x in tables]
            }
            found.append(choice_of(label, recipe))
        return found

    if unclear := next((table for table in tables if table.question), None):
        assert unclear.question
        code, message, changes = unclear.question
        plan.refusal = refusal(code, message, choices(changes, unclear))
        return plan
    for table in tables:
        for code, message, changes in table.doubts:
            plan.notices.append(Notice(code, message, "doubt", [*choices(changes, table), as_read]))
    places = listing([table.recipe["range"] for table in tables])
    if tables[0].recipe["layout"] == "matrix" and not is_asked_for:
        turned = choice_of("The column beat the row", _recipe(book, tables, less_is_better=True))
        message = f"The numbers in {places} were taken for how often the row beat the column."
        plan.notices.append(Notice("wins_assumed", message, "doubt", [turned, as_read]))
    elif not is_asked_for and any(table.reads_as != "wins" for table in tables):
        message = f"{places} may say how strongly each side is preferred, but was read as wins."
        plan.notices.append(Notice("wins_assumed", message, "doubt", [as_read]))
    if len(tables) > 1:
        each = [choice_of(f"Only {x.recipe['range']}", _recipe(book, [x])) for x in tables]
        message = f"The wins in {places} were added up."
        plan.notices.append(
            Notice("tables_added", message, "doubt", [*each[:_MOST_CHOICES], as_read])
        )
    if skipped := [x for x in sheets if x not in {table.sheet for table in tables}]:
        plan.warn("sheets_skipped", f"Sheets without wins were skipped: {quoted(skipped)}.")
    return plan


def _offer(plan: Plan, tables: list[WinsTable], book: Book) -> None:
    """Let the user choose wins instead of the plan, or of its refusal."""
    places = listing([table.recipe["range"] for table in tables])
    choice = choice_of(f"Rank by the wins in {places}", book.recipe | {"kind": "wins"}, kind="wins")
    error: PairwiseError | None = plan.refusal
    if error:
        error.detail += f" To rank by the wins in {places}, set kind to wins."
        error.choices.append(choice)
    else:
        message = f"The file was read as ratios, but {places} may hold wins and losses."
        as_read = choice_of("It is right as it was read", plan.recipe())
        plan.notices.insert(0, Notice("may_be_wins", message, "doubt", [choice, as_read]))
