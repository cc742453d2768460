"""The interpreter: from cells and a recipe to a request. It never guesses.

Each layout's module reads a table into `Answers`, and `request` puts those together.
"""

from collections.abc import Sequence
from contextlib import suppress

from pairwise_core.base import PairwiseError, quoted
from pairwise_core.files.apply.answers import Answers, Border
from pairwise_core.files.apply.best_worst import read_best_worst
from pairwise_core.files.apply.book import Book
from pairwise_core.files.apply.matrix import read_matrix, read_values
from pairwise_core.files.apply.request import Draft, draft_of
from pairwise_core.files.apply.rows import read_rows
from pairwise_core.files.apply.wins import WinsReader, lists_wins
from pairwise_core.files.kinds import FileKind
from pairwise_core.files.recipe import Recipe, TableRecipe, choice_of

_LAYOUTS = {
    "matrix": read_matrix,
    "wide": read_rows,
    "long": read_rows,
    "values": read_values,
    "best_worst": read_best_worst,
}


def read_table(book: Book, table: TableRecipe) -> list[Answers]:
    return _LAYOUTS[table["layout"]](book, table)


def apply_recipe(
    book: Book, recipe: Recipe, kind: FileKind | None, borders: Sequence[Border] = ()
) -> Draft:
    """The request that the recipe's tables make. It is of this `kind`, if it can be."""
    tables = recipe["tables"]
    are_wins = recipe.get("kind", kind) == "wins" or any(map(lists_wins, tables))
    given, book = book.recipe, (book.in_excerpts() if are_wins else book).under(recipe)
    wins = WinsReader(book)
    book.check_expected()
    found: list[Answers] = []
    for at, table in enumerate(tables):
        if table.get("less_is_better") == "ask":
            raise direction_question(book, recipe, at)
        try:
            if are_wins:
                wins.read(table)
                continue
            if not (own := read_table(book, table)):
                cause = (
                    "meets its where and skip" if table.keys() & {"where", "skip"} else "is filled"
                )
                raise PairwiseError.at("no_judgments", "", f"No row of {table['range']} {cause}.")
        except PairwiseError as error:
            if error.code in ("invalid_recipe", "unknown_sheet", "no_judgments"):
                error.errors.clear()
                error.within(f"/recipe/tables/{at}", f"Table {at + 1} of the recipe")
            raise
        for answers in own if borders else ():
            answers.border = borders[at]
        found += own
    return wins.draft() if are_wins else draft_of(found, book, kind, given)


def direction_question(book: Book, recipe: Recipe, at: int) -> PairwiseError:
    """Ask whether more or less is better in one of the tables."""
    tables = recipe["tables"]
    name = quoted(tables[at].get("under", [])[-1:] or [tables[at].get("range", "")])
    choices = []
    for word, is_less in (("More", False), ("Less", True)):
        answered = [*tables[:at], tables[at] | {"less_is_better": is_less}, *tables[at + 1 :]]
        with suppress(PairwiseError):  # Less cannot be better where a value is 0.
            read_table(book.under(recipe), answered[at])
            choices.append(choice_of(f"{word} {name} is better", {**recipe, "tables": answered}))
    message = f"Is more {name} better, or less? Set less_is_better of its table to false or true."
    return PairwiseError.at("direction_unknown", f"/recipe/tables/{at}", message, choices)
