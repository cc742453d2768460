"""The cells of an xlsx workbook."""

import re
import zipfile
from collections.abc import Callable
from functools import partial

from pairwise_core.base import Limits
from pairwise_core.files.formats.archive import Part, open_archive
from pairwise_core.files.formats.cells import parse_address
from pairwise_core.files.formats.sheets import Block, Sheet, block_of
from pairwise_core.files.formats.values import Kind, value_of

_QUOTIENT = re.compile(r"=\+?\(?([\w.$]+)(?:/([\w.$]+))?\)?")
_LONGEST_CHAIN = 5


class Computed(float):
    """The value of a simple formula that the file did not store."""


class Unevaluated(str):
    """A formula that the file has no value for."""

    __slots__ = ()


def read_xlsx(archive: zipfile.ZipFile, limits: Limits) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    copy, parts = open_archive(archive, limits)
    workbook = CalamineWorkbook.from_filelike(copy)

    def load(name: str) -> Block:
        sheet = workbook.get_sheet_by_name(name)
        rows: list[list[object]] = [list(row) for row in sheet.to_python()]
        return _with_unstored(rows, sheet.start or (0, 0), parts[name])

    return [
        Sheet(each.name, each.visible != SheetVisibleEnum.Visible, partial(load, each.name))
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def _with_unstored(rows: list[list[object]], origin: tuple[int, int], part: Part) -> Block:
    """Put back the formulas and error values that the library reads as empty."""
    if not part.unstored:
        return rows, origin
    cells: dict[tuple[int, int], object] = {
        (i, j): cell
        for i, row in enumerate(rows, origin[0])
        for j, cell in enumerate(row, origin[1])
        if cell != ""
    }
    cells.update(part.unstored)

    def evaluate(place: tuple[int, int], depth: int = 0) -> object:
        formula = part.unstored.get(place, "")
        if not formula.startswith("="):
            return cells.get(place, "")
        if depth < _LONGEST_CHAIN and (match := _QUOTIENT.fullmatch(formula.replace(" ", ""))):
            result = _quotient(match.groups("1"), lambda other: evaluate(other, depth + 1))
            if result is not None:
                return result
        return Unevaluated(formula)

    cells.update({place: evaluate(place) for place in part.unstored})
    return block_of(cells)


def _quotient(terms: tuple[str, ...], look_up: Callable[[tuple[int, int]], object]) -> object:
    """`=1/3`, `=1/D4` or `=D4`: nearly every formula in a comparison matrix."""
    places = [parse_address(term) for term in terms]
    cells = [look_up(place) if place else term for place, term in zip(places, terms, strict=True)]
    if isinstance(cells[0], str) and terms[1] == "1" and places[0]:
        return cells[0]  # A label, repeated from the other side.
    above, below = map(value_of, cells)
    if below.kind in (Kind.EMPTY, Kind.BLANK) or below.number == 0:
        return "#DIV/0!"
    return (
        Computed(above.number / below.number) if above.kind == below.kind == Kind.NUMBER else None
    )
