"""From an xlsx workbook to grids."""

import io
import re
from collections.abc import Callable

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pairwise_core.base import Limits, Notice, PairwiseError, quoted
from pairwise_core.files._cells.archive import Part, open_archive
from pairwise_core.files._cells.decoding import unreadable
from pairwise_core.files._cells.grid import Grid, Window, parse_address
from pairwise_core.files._cells.values import Kind, key_of, value_of

_QUOTIENT = re.compile(r"=\+?\(?([\w.$]+)(?:/([\w.$]+))?\)?")
_LONGEST_CHAIN = 5


class Computed(float):
    """The value of a simple formula that the file did not store."""


class Unevaluated(str):
    """A formula that the file has no value for."""

    __slots__ = ()


def read_workbook(
    data: bytes, sheet: str | None, window: Window, limits: Limits, warnings: list[Notice]
) -> list[Grid]:
    try:
        copy, parts = open_archive(data, limits)
        sheets = _load(copy, sheet, warnings)
        for name, (rows, origin) in sheets.items():
            sheets[name] = _with_unstored(rows, origin, parts[name])
    except (PairwiseError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # Damage surfaces as anything from a KeyError to a Rust panic.
        raise unreadable("The workbook is damaged, or protected by a password.") from None
    return [Grid(rows, window, name, origin) for name, (rows, origin) in sheets.items()]


_Sheet = tuple[list[list[object]], tuple[int, int]]


def _load(copy: io.BytesIO, wanted: str | None, warnings: list[Notice]) -> dict[str, _Sheet]:
    workbook = CalamineWorkbook.from_filelike(copy)
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        if hidden := [each.name for each in sheets if each.name not in names]:
            warnings.append(
                Notice("sheets_skipped", f"Hidden sheets were skipped: {quoted(hidden)}.")
            )
    else:
        known = [each.name for each in sheets]
        names = [wanted] if wanted in known else [n for n in known if key_of(n) == key_of(wanted)]
        if not names:
            message = f"There is no such sheet. The workbook has {quoted(known, 20)}."
            raise PairwiseError.at("unknown_sheet", "/sheet", message)
    loaded = {name: workbook.get_sheet_by_name(name) for name in names}
    return {
        name: ([list(row) for row in each.to_python()], each.start or (0, 0))
        for name, each in loaded.items()
    }


def _with_unstored(rows: list[list[object]], origin: tuple[int, int], part: Part) -> _Sheet:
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
    down, across = zip(*cells, strict=True)
    filled: list[list[object]] = [
        [cells.get((i, j), "") for j in range(min(across), max(across) + 1)]
        for i in range(min(down), max(down) + 1)
    ]
    return filled, (min(down), min(across))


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
