"""Finding a list of results by its header and its first rows, however long it is."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any

from pairwise_core.base import quoted
from pairwise_core.files.apply.book import Book, Cells, letter_of
from pairwise_core.files.apply.wins import TIE
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.scan import Doubt, WinsTable
from pairwise_core.files.detect.wins.doubts import doubts_about, reads_as
from pairwise_core.files.detect.wins.header import (
    MOST_RIVALS,
    NEARLY_ALL,
    Header,
    ResultColumns,
    Roles,
    Twins,
)
from pairwise_core.files.formats.values import Kind, key_of, text_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND

_HEADER_ROWS, _MOST_TITLES, _SAMPLE, _MOST_TEXT_COLUMNS = 20, 300, 500, 12
_STEPS_PER_TITLE, _STEPS_PER_SAMPLED_CELL = 300, 2000


def find_list(book: Book, sheet: str, window: Sequence[range]) -> WinsTable | None:
    cells = book.cells(sheet)
    rows = range(max(cells.top, window[0].start), min(cells.top + len(cells.rows), window[0].stop))
    left = max(cells.left, window[1].start)
    columns = range(left, min(cells.width, window[1].stop, left + _MOST_TITLES))
    book.charge(_STEPS_PER_TITLE * len(columns) * len(rows[:_HEADER_ROWS]))
    for at, row in enumerate(rows[:_HEADER_ROWS]):
        titles = {x: raw for x in columns if isinstance(raw := cells.raw((row, x)), str) and raw}
        below = rows[at + 1 : at + 1 + _SAMPLE]
        has_hint = vocabulary.HINTS_AT_WINS.search(" ".join(titles.values()).lower())
        if len(titles) < 2 or not (below and has_hint) or _is_answers(cells, row, titles, below):
            continue
        book.charge(_STEPS_PER_SAMPLED_CELL * len(below) * len(titles))
        bottom = window[0].stop if window[0].stop < cells.height else ""
        if table := _table(Header(cells, titles, below), str(bottom), sheet):
            return table
    return None


def _is_answers(cells: Cells, row: int, titles: dict[int, str], below: range) -> bool:
    """Whether a row is inside a table, as a survey's "Left, Right, No preference" is."""
    is_under_a_row = 2 * sum(cells.raw((row - 1, x)) != "" for x in titles) > len(titles)
    return is_under_a_row and any(
        title in cells.column(x, below[:_HEADER_ROWS]) for x, title in titles.items()
    )


def _table(header: Header, bottom: str, sheet: str) -> WinsTable | None:
    pairs = _naming(header, by_outcome=False)
    by_winner, by_numbers = list(_by_winner(header, pairs)), list(_by_numbers(header, pairs))
    found = by_winner or _by_winner_and_loser(header) or by_numbers or _by_flag(header, pairs)
    if not found:
        return None
    chosen, *rivals = sorted(found, key=lambda each: each.question is not None)
    if by_winner:  # Counts say more than a winner, and scores more than a toss's winner.
        is_plain = len(header.words[chosen.roles["winner"]]) == 1
        rivals += [each for each in by_numbers if "a_wins" in each.roles or not is_plain]
    cells, top = header.cells, header.rows.start - 1
    left, right = letter_of(min(header.titles)), letter_of(max(header.titles))
    corners = f"{cells.prefix}{left}{top + 2}:{right}{bottom}"
    recipe: Any = {"layout": "long", "range": corners} | chosen.fields()
    titles = [(top, column) for column in chosen.roles.values()]
    expect = {cells.address(place): cells.text(place) for place in titles}
    table = WinsTable(recipe, expect, sheet, reads_as(header, chosen), question=chosen.question)
    table.doubts = doubts_about(header, chosen, [each for each in rivals if not each.question])
    return table


def _naming(header: Header, by_outcome: bool) -> list[Twins]:
    """The columns that may name the items, the likeliest first."""

    def rank(twins: Twins) -> int:
        is_text = header.is_mostly(twins.first, Kind.TEXT)
        if twins.sides in vocabulary.COUNT_SIDES or (twins.sides == ("w", "l") and not twins.stem):
            return 0
        if vocabulary.NAMES_AN_ITEM.fullmatch(twins.stem):
            return 3 + is_text + twins.stem.endswith("name")
        return 2 if vocabulary.ID.fullmatch(twins.stem) else int(is_text)

    own = [x for x in header.twins if (x.sides in vocabulary.OUTCOME_SIDES) == by_outcome]
    found = sorted(filter(rank, own), key=rank, reverse=True)
    if found or by_outcome:
        return found
    # Under other titles, the same names must stand on both sides.
    texts = [x for x in header.titles if header.is_mostly(x, Kind.TEXT)][:_MOST_TEXT_COLUMNS]
    outcomes = [x.second for x in header.twins if x.sides in vocabulary.OUTCOME_SIDES]
    texts = [x for x in texts if x not in outcomes + header.titled(vocabulary.WINNER)]
    pairs = combinations(texts, 2)
    return [Twins(a, b) for a, b in pairs if set(header.filled(a)) & set(header.filled(b))]


def _by_winner(header: Header, pairs: list[Twins]) -> Iterator[ResultColumns]:
    """Find each column that says which of two others won."""
    for column in header.titled(vocabulary.WINNER)[:MOST_RIVALS]:
        found = (_winner_in(header, column, x) for x in pairs if column not in x[:2])
        if chosen := next(filter(None, found), None):
            yield chosen


def _winner_in(header: Header, column: int, names: Twins) -> ResultColumns | None:
    known = set(cells := header.filled(column))
    rows = zip(*(header.keys[x] for x in (column, *names[:2])), strict=True)
    others = [key for key, *pair in rows if key not in pair and key in known]
    sides = _sides(header, others, cells, names)
    unknown = [key for key in others if not sides[key]]
    is_unclear = len(unknown) > (1 - NEARLY_ALL) * len(cells)
    are_codes = len(known) < 4 and all(map(vocabulary.OUTCOME_CODE.fullmatch, known))
    roles = {"a": names.first, "b": names.second, "winner": column}
    # Items may be numbered, and so have the same names as the codes.
    if unknown and are_codes and (is_unclear or known.isdisjoint(header.keys[names.first])):
        return ResultColumns(
            roles, names, question=_ask_about(header, sorted(known), column, names)
        )
    if is_unclear or not cells:
        return None
    return ResultColumns(roles, names, {key: side for key, side in sides.items() if side})


def _sides(
    header: Header, others: list[str], cells: list[str], names: Twins
) -> dict[str, str | None]:
    """What the `others` mean: those of a winner's `cells` that name neither of their pair.

    Items may be called A and B. Then either all the cells are sides, or none that is an item.
    """
    sides = {key: _side(header, key, names) for key in dict.fromkeys(cells)}
    if all(sides.values()) and any(sides[key] != NEITHER for key in others):
        return sides
    items = {*header.keys[names.first], *header.keys[names.second]}
    return {key: None if key in items else sides[key] for key in others}


def _side(header: Header, key: str, names: Twins) -> str | None:
    """What a winner's cell means, if it is not the name of one of its row's pair."""
    for side, column, word in zip((FIRST, SECOND), names[:2], names.sides, strict=True):
        is_initial = key == word[:1] and names.sides[0][:1] != names.sides[1][:1]
        titles = key_of(header.titles[column]), "".join(header.words[column])
        if is_initial or key in (*titles, word, f"{word}win", f"{word}wins"):
            return side
    if TIE.fullmatch(key) or vocabulary.NO_WINNER.fullmatch(key):
        return NEITHER
    for won, lost in vocabulary.OWN_RESULTS * ("opponent" in names.sides) + [vocabulary.CHESS]:
        if key in (won, lost):
            return FIRST if key == won else SECOND
    order = (FIRST, SECOND) if names.first < names.second else (SECOND, FIRST)
    words = (*vocabulary.SIDES, *vocabulary.SIDE_LETTERS)
    return next((order[each.index(key)] for each in words if key in each), None)


def _ask_about(header: Header, codes: list[str], column: int, names: Twins) -> Doubt:
    first, second = (text_of(header.titles[x]) for x in names[:2])
    said, changes = {FIRST: f"{first} won", SECOND: f"{second} won", NEITHER: "a tie"}, {}
    for sides in permutations(list(said)[: max(len(codes), 2)], len(codes)):
        meanings = dict(zip(codes, sides, strict=True))
        changes["; ".join(f"{x}: {said[y]}" for x, y in meanings.items())] = {"names": meanings}
    message = (
        f"What do {quoted(codes)} in column {letter_of(column)} stand for? Map each to "
        f'"{FIRST}", "{SECOND}" or "{NEITHER}" in the names of a recipe.'
    )
    return Doubt("unknown_winner", message, changes)


def _by_winner_and_loser(header: Header) -> list[ResultColumns]:
    """Find those two, and any column that counts their contests or marks the ties."""
    if not (found := _naming(header, by_outcome=True)):
        return []
    names, pair = found[0], {"a": found[0].first, "b": found[0].second}
    for column in header.titled(vocabulary.TIES):
        if header.is_flags(column):
            meanings = {"": FIRST} | {
                x: NEITHER if y else FIRST for x, y in vocabulary.FLAGS.items()
            }
            return [ResultColumns(pair | {"winner": column}, names, meanings)]
    for column in header.titled(vocabulary.COUNT):
        if header.is_mostly(column, Kind.NUMBER):
            return [ResultColumns(pair | {"a_wins": column} | _ties(header), names)]
    return [ResultColumns({"winner": names.first, "loser": names.second}, names)]


def _ties(header: Header) -> Roles:
    return {"ties": found[0]} if (found := header.titled(vocabulary.TIES)) else {}


def _by_numbers(header: Header, pairs: list[Twins]) -> Iterator[ResultColumns]:
    """Find each two columns of counts, and then each two of scores."""
    for role, stems in (("wins", vocabulary.COUNT_OF_A_SIDE), ("score", vocabulary.SCORE)):
        for twins in header.twins:
            is_counted = twins.sides in vocabulary.COUNT_SIDES and not twins.stem
            if not (role == "wins" if is_counted else stems.fullmatch(twins.stem)):
                continue
            has_words = any(
                header.is_mostly(x, Kind.TEXT) and not header.is_flags(x) for x in twins[:2]
            )
            names = next((x for x in pairs if set(x[:2]).isdisjoint(twins[:2])), None)
            if names and not has_words:
                first, second = twins[:2] if is_counted else twins.aligned_with(names)
                roles = {"a": names.first, "b": names.second}
                roles |= {f"a_{role}": first, f"b_{role}": second}
                yield ResultColumns(roles | (_ties(header) if role == "wins" else {}), names)


def _by_flag(header: Header, pairs: list[Twins]) -> list[ResultColumns]:
    """Find a column such as `home_win`, which says whether one side won."""
    for names, column in product(pairs[:1], header.titled(vocabulary.SIDE_WON)):
        side = _side(header, "".join(header.words[column][:-1]), names)
        if side in (FIRST, SECOND) and header.filled(column) and header.is_flags(column):
            other = SECOND if side == FIRST else FIRST
            meanings = {
                key: side if has_won else other for key, has_won in vocabulary.FLAGS.items()
            }
            roles = {"a": names.first, "b": names.second, "winner": column}
            return [ResultColumns(roles, names, meanings)]
    return []
