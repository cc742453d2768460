"""The layouts `matrix` and `values`: one person's square of ratios, or line of numbers."""

import re
from collections.abc import Sequence
from itertools import chain, product
from typing import Any

from pairwise_core.base import check_alternatives, short
from pairwise_core.files.apply.answers import Answers, MatrixAnswers, Measurements
from pairwise_core.files.apply.book import Book, Place, column_of, invalid_recipe
from pairwise_core.files.apply.reader import STEPS_PER_ANSWER, STEPS_PER_TRIPLE, TableReader
from pairwise_core.files.formats.triples import middle_of
from pairwise_core.files.formats.values import Kind, value_of
from pairwise_core.files.recipe import TableRecipe
from pairwise_core.judgments import default_labels

CROSSED_OUT = "-–—_×✕xX*/\\#•"
_LINE = re.compile(r"([A-Za-z]{0,3})([1-9][0-9]{0,6})?")


def square_of(
    book: Book, table: TableRecipe
) -> tuple[TableReader, list[str], Sequence[int], Sequence[int]]:
    """A matrix's reader and labels, and each label's row and column: of three, the middle one."""
    area = book.area(table["range"])
    rows: Sequence[int] = area.rows
    columns: Sequence[int] = area.columns
    if table.get("triples") and "diagonal" not in table:
        if len(columns) != 3 * len(rows):
            raise invalid_recipe(f"For triples, {table['range']} needs three columns for each row.")
        columns = columns[1::3]
    if "diagonal" in table:
        rows, columns = zip(*map(_line, table["diagonal"]), strict=True)
    size, texts = len(columns), table.get("labels")
    if len(rows) != size or (texts and len(texts) != size):
        raise invalid_recipe(
            f"{table['range']} has {len(rows):,} rows and {size:,} columns"
            + (f", for {len(texts):,} labels" if texts else "")
            + ". Give the square of answers, without its headers."
        )
    check_alternatives(size, book.meter.limits, "/file")
    book.charge(STEPS_PER_ANSWER * size**2)
    reader = TableReader(book, area.cells, table)
    return reader, reader.labels(texts or default_labels(size)), rows, columns


def read_matrix(book: Book, table: TableRecipe) -> list[Answers]:
    reader, labels, rows, columns = square_of(book, table)
    size = len(labels)
    # The diagonal comes first, since it may show which decimal mark the file uses.
    unscaled = TableReader(book, reader.cells, {"layout": "matrix", "scale": {}})
    units = [_unit(unscaled, x, "diagonal" in table) for x in zip(rows, columns, strict=True)]
    if reader.wording.is_shares:
        units = [1.0 if unit == 0.5 else unit for unit in units]

    def thirds(i: int, j: int) -> list[Place]:
        return [(rows[i], columns[j] + at if columns[j] >= 0 else -1) for at in (-1, 0, 1)]

    def read_triples(j: int) -> list[object]:
        book.charge(STEPS_PER_TRIPLE * size)
        return [
            units[j] if i == j else reader.triple(thirds(i, j), (a, labels[j]), thirds(j, i)[::-1])
            for i, a in enumerate(labels)
        ]

    def read_column(j: int) -> list[object]:
        others = [i for i in range(size) if i != j]
        values = reader.answers(
            columns[j],
            [rows[i] for i in others],
            [(labels[i], labels[j]) for i in others],
            lambda at: (rows[j], columns[others[at]]),
        )
        return [*values[:j], units[j], *values[j:]]

    def place_of(at: int) -> Place:
        i, j = divmod(at, size)[::-1] if is_inverted else divmod(at, size)
        return max(rows[i], 0), max(columns[j], 0)

    by_column = map(read_triples if table.get("triples") else read_column, range(size))
    is_inverted = table.get("less_is_better")
    values = list(chain(*(by_column if is_inverted else zip(*by_column, strict=True))))
    return [MatrixAnswers(labels=labels, values=values, place_of=place_of, **reader.attribution)]


def _line(cell: str) -> Place:
    """A label's row and column, with -1 for one that a triangle leaves out."""
    if not (match := _LINE.fullmatch(cell)):
        raise invalid_recipe(f"'{short(cell)}' in diagonal is no cell, row or column.")
    return int(match[2] or 0) - 1, column_of(match[1]) if match[1] else -1


def _unit(reader: TableReader, place: Place, is_read: bool) -> object:
    """A cell of the diagonal. Unless it `is_read`, it is 1 or blank whatever it holds."""
    text, kind = reader.cells.text(place), middle_of(reader.cells.raw(place)).kind
    if not text.strip(CROSSED_OUT):
        return None
    if is_read and kind == Kind.TEXT:
        return text
    if is_read or re.fullmatch(r"1[.,]000", text):
        return reader.answer(place, ("", ""), place)
    return 1.0 if kind in (Kind.NUMBER, Kind.DATE) else None


def read_values(book: Book, table: TableRecipe) -> list[Answers]:
    area = book.area(table["range"])
    reader = TableReader(book, area.cells, table)
    labels, is_less = reader.labels(table["labels"]), bool(table.get("less_is_better"))
    if min(len(area.rows), len(area.columns)) > 1:
        raise invalid_recipe(f"{table['range']} must be one row or one column.")
    # A range with room to spare has gaps between its values.
    has_gaps = len(area.rows) * len(area.columns) > len(labels)
    cells, rows, columns = area.clipped() if has_gaps else area
    book.charge(STEPS_PER_ANSWER * len(rows) * len(columns))
    places = [place for place in product(rows, columns) if not has_gaps or cells.text(place)]
    if not len(places) == len(labels) == len(set(labels)):
        count = f"{len(places):,} values, for {len(set(labels)):,} different labels"
        raise invalid_recipe(f"{table['range']} has {count}.")
    values = []
    for place in places:
        kind, value, _ = value_of(raw := cells.raw(place))
        if kind == Kind.NUMBER and isinstance(raw, str) and value < 1000:
            value = book.number(cells, place, None) or 0.0  # It refuses 1,500 if that is unclear.
        if kind != Kind.NUMBER or not (1e-100 if is_less else 0) <= value <= 1e100:
            least = "above 0, since less is better" if is_less else "of 0 or more"
            raise cells.error("invalid_value", place, f"a value must be a number {least}.")
        values.append(value)
    if is_less and table.get("member"):  # A member of a request has no such field.
        values, is_less = [1 / value for value in values], False
    fields: dict[str, Any] = {"place_of": places.__getitem__, **reader.attribution}
    return [Measurements(labels=labels, values=values, less_is_better=is_less, **fields)]
