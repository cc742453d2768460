"""Matrices as programs write them: in MATLAB, Python, R and their like. Nothing is run."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pairwise_core.base import Notice, WorkMeter, quoted
from pairwise_core.files.formats.cells import CURE, Rows, charge_cells
from pairwise_core.files.formats.values import Kind, value_of

_STRING = r"""(?:"[^"\n]{0,300}"|(?<![\w\])])'[^'\n]{0,300}')"""
_COMMENT = re.compile(rf"({_STRING})|(?:[#%]|(?<![\d:])//).*|\.\.\..*\n")
_NUMBER = r"\d[\d.]{0,20}"
_SPELLINGS = [
    (re.compile(rf"(?:\w{{1,9}}\.)?\bFraction\(\s*({_NUMBER})\s*,\s*({_NUMBER})\s*\)"), r"\1/\2"),
    (re.compile(r"(?<=[\d.]) {0,9}//? {0,9}(?=\d)"), "/"),
    (re.compile(rf"(?<![\w/])\(({_NUMBER}/{_NUMBER})\)"), r"\1"),
    (re.compile(r"""\b(?:np|numpy|math)\.(?:nan|NaN)\b|float\(["']nan["']\)"""), "nan"),
]
_FLAT = r"[^\[\](){}]*+"
_ROW = rf"(?:\bc)?[\[({{]({_FLAT})[\])}}]"
_NESTED = re.compile(rf"(?P<by>\b[rc]bind)?[\[({{]\s*+(?:{_ROW}[\s,;]*+){{2,}}+[\])}}]")
_MATLAB = re.compile(rf"\[({_FLAT})\]|\b(?:\w+\.)?matrix\(\s*[\"']([\d\s.,/;]++)[\"']")
_R_MATRIX = re.compile(r"\bmatrix\(((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+)\)")
_R_VECTOR = re.compile(r"\bc\(([^()\"']*+)\)")
_PAIR = rf"\(\s*({_STRING})\s*,\s*({_STRING})\s*\)\s*:([^,{{}}()]*+)"
_PAIRS = re.compile(rf"\{{\s*+(?:{_PAIR},?\s*+)++\}}")
_NAMES = re.compile(rf"[\[({{]\s*+{_STRING}(?:\s*+,\s*+{_STRING})++[\s,]*+[\])}}]")
_TITLE = re.compile(r"""([^\W\d][\w.]*|["'][^"']+["'])\]?\s*(?:=|<-|:=?)\s*(?:[\w.]+\(\s*)*$""")
_OPENS = re.compile(r"(?:^|[=(:\[{]|<-|[\])}]\s*,)[ \t]*$", re.MULTILINE)
_TRANSPOSED = re.compile(r"\)?(?:\.?'(?![,)])|\.T\b)")
_SPACED = re.compile(r"[\d.][ \t;]")
_LOOK_BACK, _STEPS_PER_BYTE = 120, 400


class _Literal(NamedTuple):
    start: int
    end: int
    rows: Rows
    by_column: bool = False


def literal_rows(text: str, meter: WorkMeter, notices: list[Notice]) -> Rows:
    """Each matrix under the name that it is assigned to. Empty if the text is no program."""
    meter.charge(_STEPS_PER_BYTE * len(text), CURE)
    charge_cells(max(text.count(",") + text.count("\n"), _SPACED.subn("", text)[1]), meter)
    code = _COMMENT.sub(lambda match: match[1] or " ", text)
    for pattern, plain in _SPELLINGS:
        code = pattern.sub(plain, code)
    if pairs := _pair_rows(code):
        return pairs
    found = sorted(each for each in _literals(code) if _is_matrix(each, code))
    if not any(value_of(each.rows[0][0]).number == 1 for each in found):
        return []
    names = {tuple(x[1:-1] for x in re.findall(_STRING, m[0])) for m in _NAMES.finditer(code)}
    sizes, lengths = Counter(len(each.rows) for each in found), Counter(map(len, names))
    # Alternatives have a matrix for each criterion, and the criteria have the one other matrix.
    expected = {1, *(size for size, count in sizes.items() if count == 1 and size in lengths)}
    fitting = {len(x): x for x in names if lengths[len(x)] == 1 and sizes[len(x)] in expected}
    for labels in sorted(fitting.values()):
        message = f"The only list of {len(labels)} names was taken as labels: {quoted(labels)}."
        notices.append(Notice("labels_assumed", message))
    rows: Rows = []
    for literal in found:
        body = _oriented(literal, code)
        if labels := fitting.get(len(body), ()):
            body = [["", *labels], *([x, *row] for x, row in zip(labels, body, strict=True))]
        title = _title(code, literal.start)
        rows += [[title], [], *body, []] if title and len(found) > 1 else [*body, []]
    if any(each.by_column and code.startswith("matrix", each.start) for each in found):
        message = "R fills a matrix column by column, and so it was read. For rows, add byrow=TRUE."
        notices.append(Notice("filled_by_column", message))
    return rows


def _before(code: str, start: int) -> str:
    return code[max(start - _LOOK_BACK, 0) : start]


def _title(code: str, start: int) -> str:
    named = _TITLE.search(_before(code, start))
    return named[1].strip("\"'").replace("_", " ") if named else ""


def _cells(row: str) -> list[str]:
    row = row.strip().rstrip(",")
    cells = row.split("," if "," in row else None)
    return [re.sub(r"(?<=\d)[fL]$", "", cell.strip().strip("\"'")) for cell in cells]


def _literals(code: str) -> Iterator[_Literal]:
    for match in _NESTED.finditer(code):
        inside = match[0][len(match["by"] or "") + 1 : -1]
        rows = [_cells(row) for row in re.findall(_ROW, inside)]
        yield _Literal(*match.span(), rows, match["by"] == "cbind")
    for match in _MATLAB.finditer(code):
        body = match[1] or match[2] or ""
        # Lines that end in a comma belong to a flat list, unless they make a square.
        rows = [_cells(row) for row in re.split(r"[;\n]", body) if row.strip()]
        if ";" in body or all(len(row) == len(rows) for row in rows):
            yield _Literal(*match.span(), rows)
    for match in _R_MATRIX.finditer(code):
        if vector := _R_VECTOR.search(match[1]):
            cells = _cells(vector[1])
            size = math.isqrt(len(cells))
            by_row = re.search(r"\b(?:TRUE|T)\b|byrow\s*=\s*1", re.sub(_STRING, "", match[1]))
            if size > 1 and size * size == len(cells):
                rows = [cells[at : at + size] for at in range(0, len(cells), size)]
                yield _Literal(*match.span(), rows, not by_row)


def _is_matrix(literal: _Literal, code: str) -> bool:
    """Whether it is a matrix of numbers, rather than brackets in a cell or round words."""
    cells = [cell for row in literal.rows for cell in row]
    numbers = sum(value_of(cell).kind == Kind.NUMBER for cell in cells)
    return (
        len(literal.rows) > 1
        and all(literal.rows)
        and 3 * numbers > len(cells) > len(literal.rows)
        and any(m.end() == len(m.string) for m in _OPENS.finditer(_before(code, literal.start)))
    )


def _oriented(literal: _Literal, code: str) -> Rows:
    call = re.search(r"\b(?:t|transpose)\(\s*$", _before(code, literal.start))
    is_transposed = bool(call or _TRANSPOSED.match(code, literal.end))
    if literal.by_column == is_transposed or len(set(map(len, literal.rows))) > 1:
        return literal.rows
    return [list(column) for column in zip(*literal.rows, strict=True)]


def _pair_rows(code: str) -> Rows:
    """The rows of dictionaries such as `{("a", "b"): 3}`. Their names tell several apart."""
    found = list(_PAIRS.finditer(code))
    rows = [
        [_title(code, match.start()), a[1:-1], b[1:-1], value.strip()]
        for match in found
        for a, b, value in re.findall(_PAIR, match[0])
    ]
    rows = [["criterion", "a", "b", "value"], *rows] if rows else []
    return rows if len(found) > 1 else [row[1:] for row in rows]
