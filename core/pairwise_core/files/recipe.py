"""The recipe: where a file keeps its answers, and what they mean. It is plain JSON data."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Required

from pydantic import AfterValidator, ConfigDict, Field, with_config
from typing_extensions import TypeAliasType, TypedDict

from pairwise_core.base import Choice, Name, PairwiseError, listing, one_error, short, validated
from pairwise_core.files.formats.values import value_of
from pairwise_core.files.kinds import FileKind

Side = TypeAliasType("Side", Literal["first", "second"])
FIRST, SECOND, NEITHER, WITHIN = "<a>", "<b>", "<=>", "<in>"
"""What `names` can give a text in place of a label."""

_CONFIG = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)
# What each layout needs, and what else it takes beside the fields that all take.
_FIELDS = {
    "matrix": ("range", "labels diagonal triples"),
    "wide": ("range questions", "columns attributes where skip"),
    "long": ("range columns", "questions pairs attributes where skip"),
    "values": ("range labels", ""),
    "best_worst": (
        "labels best_to_others others_to_worst",
        "best worst range columns attributes where skip",
    ),
}
_FIELDS_OF_ALL = {"layout", "under", "member", "weight", "less_is_better", "scale", "names"}
# The columns of a long table: one way to give the pair, and one to give the answer.
_PAIR_COLUMNS = [{"a", "b"}, {"pair"}]
_ANSWER_COLUMNS = [
    {"value", *roles.split()}
    for roles in ("", "side", "against", "last_box", "low high", "low high side")
]
_WINS_COLUMNS = [
    {"winner", "loser"},
    *(
        {"a", "b", *roles.split()}
        for roles in ("winner", "a_score b_score", "a_wins", "a_wins b_wins", "a_wins ties")
    ),
    {"a", "b", "a_wins", "b_wins", "ties"},
]


def _checked_ratio(given: Any) -> Any:
    if given is not None and given is not False and not 1e-12 <= value_of(given).number <= 1e12:
        raise ValueError
    return given


_Ratio = Annotated[Any, AfterValidator(_checked_ratio)]
_Phrase = Annotated[str, Field(pattern=r"\S")]
Scale = Annotated[
    Annotated[list[_Ratio], Field(min_length=1)] | dict[_Phrase, _Ratio] | Literal["shares"],
    one_error('Give "shares", or a list or a map of ratios such as 3 or "1/3", with null for none'),
]
_Letter = Annotated[str, Field(pattern="^[A-Za-z]{1,3}$"), one_error("Give a column, such as C")]
_Path = Annotated[list[str], Field(max_length=100)]


@with_config(_CONFIG)
class QuestionRecipe(TypedDict, total=False):
    """A column of answers about one pair. In a long table, `a` is the row's."""

    column: Required[_Letter]
    a: Name
    b: Required[Name]
    side: _Letter
    under: _Path
    less_is_better: bool


@with_config(_CONFIG)
class TableRecipe(TypedDict, total=False):
    """One table of a file. docs/recipes.md explains each field."""

    layout: Required[Literal["matrix", "wide", "long", "values", "best_worst"]]
    range: str
    labels: list[str]
    under: _Path
    member: str
    weight: Annotated[float, Field(ge=1e-12, le=1e12)]
    less_is_better: Annotated[bool | Literal["ask"], one_error('Give true, false or "ask"')]
    scale: Scale
    names: dict[str, str]
    diagonal: Annotated[list[str], Field(min_length=1)]
    triples: bool
    columns: dict[str, _Letter]
    attributes: dict[Name, _Letter]
    questions: Annotated[list[QuestionRecipe], Field(min_length=1)]
    pairs: dict[str, Annotated[list[Name], Field(min_length=2, max_length=2)]]
    where: dict[_Letter, Annotated[str | list[str], one_error("Give a text, or a list of them")]]
    skip: list[Annotated[int | str, one_error("Give a row's number, or its name")]]
    best: str
    worst: str
    best_to_others: list[str]
    others_to_worst: list[str]


def _checked_table(table: TableRecipe) -> TableRecipe:
    """Refuse a table that lacks a field, or has one that would have no effect."""
    layout, roles = table["layout"], table.get("columns", {}).keys()
    needed, optional = (set(names.split()) for names in _FIELDS[layout])
    if layout == "long" and "pair" in roles:
        needed.add("pairs")
    if table.keys() & {"columns", "attributes", "where", "skip"}:
        needed.add("range")
    if absent := sorted(needed - table.keys()):
        raise ValueError(f"The layout {layout} needs {listing(absent)}")
    if foreign := sorted(table.keys() - needed - optional - _FIELDS_OF_ALL):
        raise ValueError(f"The layout {layout} takes no {listing(foreign)}")
    questions = table.get("questions", [])
    for field in sorted(roles & {"member", "under"}):
        if any(each.get(field) for each in (table, *questions)):
            raise ValueError(f"Give {field} either as a column or outright, but not both")
    if any(("a" in question) != (layout == "wide") for question in questions):
        raise ValueError("Each question needs a in a wide table, and takes none in a long one")
    _check_columns(table)
    return table


def _check_columns(table: TableRecipe) -> None:
    columns, questions = table.get("columns", {}), table.get("questions", [])
    roles = columns.keys() - {"member", "weight"}
    if table["layout"] != "long":
        forms: list[set[str]] = [set()]
        wanted = "no columns but member and weight"
    elif not questions and roles & set().union(*_WINS_COLUMNS) - {"a", "b"}:
        forms, roles = _WINS_COLUMNS, set(columns)
        wanted = "winner and loser, or a and b with winner, with both scores or with counts"
    elif questions:
        forms, wanted = [{"a"}, {"a", "under"}], "the column a beside its questions"
    else:
        forms = [pair | answer for pair in _PAIR_COLUMNS for answer in _ANSWER_COLUMNS]
        roles -= {"under"}
        wanted = "the columns a and b (or pair) and value, then side, against or last_box if any, "
        wanted += "and for triples both low and high"
    if roles not in forms:
        given = listing(list(map(short, columns)), 12) or "none"
        raise ValueError(f"This {table['layout']} table takes {wanted}. It has {given}")
    if "pairs" in table and "pair" not in roles:
        raise ValueError("pairs needs a column with the role pair")
    # The cell that names a side may hold the strength too, or be one that gives the pair.
    letters = [x for role, x in columns.items() if role != "side"]
    counts = Counter(map(str.upper, letters + [question["column"] for question in questions]))
    if repeated := [letter for letter, count in counts.items() if count > 1]:
        raise ValueError(f"The column {repeated[0]} is given twice")


@with_config(_CONFIG)
class Recipe(TypedDict, total=False):
    """Without `tables`, they are detected, and read with the fields that are given."""

    kind: FileKind
    encoding: str
    delimiter: Annotated[str, Field(pattern='^[^\\r\\n"]$'), one_error("Give one character")]
    negative_favours: Side
    goal: Name
    alternatives: list[Name]
    scale: Scale
    names: dict[str, str]
    tables: Annotated[
        list[Annotated[TableRecipe, AfterValidator(_checked_table)]], Field(min_length=1)
    ]
    expect: dict[str, str]


def parse_recipe(text: str | None) -> Recipe:
    """Check a recipe's JSON."""
    if text is None:
        return {}
    try:
        given = validated(dict[str, Any], text.encode(errors="replace"))
    except PairwiseError as error:
        raise error.within("/recipe", "recipe") from None
    return validated(dict[str, Recipe], {"recipe": _without_nulls(given)})["recipe"]


def _without_nulls(given: Any) -> Any:
    """Leave out the fields that are null. In a map of texts, such as a scale, a null stays."""
    if isinstance(given, list):
        return list(map(_without_nulls, given))
    if not isinstance(given, dict):
        return given
    return {
        key: _without_nulls(x) if key in ("tables", "questions", "columns") else x
        for key, x in given.items()
        if x is not None
    }


def choice_of(label: str, recipe: Mapping[str, Any], **options: str) -> Choice:
    """A choice of this recipe. `options` are those that do the same without one."""
    text = json.dumps(recipe, ensure_ascii=False, separators=(",", ":"))
    return Choice(label, options | {"recipe": text})
