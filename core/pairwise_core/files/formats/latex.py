"""The tables and matrices of a LaTeX text."""

import re
import unicodedata

from pairwise_core.base import WorkMeter
from pairwise_core.files.formats.cells import Rows, charge_cells

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_OPTION = r"(?:\[[^\[\]]*+\])?"
_WITH_COLUMNS = r"(?:tabular[x*y]?|longtable|array|tblr|NiceTabular)"
_TABLE = re.compile(
    rf"\\begin\{{(?:{_WITH_COLUMNS}\}}{_OPTION}(?:\{{[\d.]*+ ?(?:\\[a-z]+|cm|mm|in|pt)\}})?\s*+"
    rf"{_GROUP}|(?:small)?[pbBvV]?matrix\*?\}}{_OPTION})"
    r"(?P<body>(?:(?!\\begin\{|\\end\{).)*+)\\end\{",
    re.DOTALL,
)
# What table generators write for a cell of several lines.
_STACKED_CELL = re.compile(
    r"\\begin\{tabular\}(?:\[.\])?\{@\{\}.@\{\}\}([^&]{0,300}?)\\end\{tabular\}"
)
_FLOAT = re.compile(r"(?=\\begin\{table\*?\})|(?<=\\end\{table\})|(?<=\\end\{table\*\})")
_CAPTION = re.compile(rf"\\caption\*?{_OPTION}({_GROUP})")
_COMMENT = re.compile(r"(?<!\\)%.*")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-\d.]+[a-z]+\])?|\\tabularnewline|\\cr\b")
_CELL_END = re.compile(r"(?<!\\)&")
_SPAN = re.compile(rf"\\multicolumn\{{(\d\d?)\}}{_GROUP}")
_DECORATION = re.compile(
    r"\\(?:c(?:mid)?(?:line|rule)(?:\([lr]+\))?|(?:cell|row|text)?color|label|caption|begin|end"
    rf"|[hv]space\*?|rotatebox|hhline|cite|(?:multirow|rule){_OPTION}{_GROUP}){_OPTION}{_GROUP}"
)
_TERM = rf"\s*+({_GROUP}|\d)"
_FRACTION = re.compile(rf"\\(?:[dtcs]|nice)?frac{_TERM}{_TERM}")
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}
_ACCENT = re.compile(r"\\(['`^\"~])\{?([A-Za-z])\}?")
_COMMAND = re.compile(r"\\([&%$#_])|\\[A-Za-z]+|\\.|[${}_^~]")
_SYMBOLS = {"~": " ", "\\ ": " ", r"\ast": "*", r"\star": "*", r"\times": "×"} | {
    f"\\{name}": unicodedata.lookup(f"greek small letter {name.replace('mb', 'm')}")
    for name in ("alpha", "beta", "gamma", "delta", "lambda", "mu", "sigma", "omega")
}


def plain_latex(cell: str) -> str:
    """A cell without its commands, and with its fractions written as `1/3`."""
    text = _FRACTION.sub(r" \1/\2", _DECORATION.sub("", cell)).replace(r"\over ", "/")
    text = _ACCENT.sub(lambda match: match[2] + _ACCENTS[match[1]], text)
    # Dropped, a root or a power would leave another number behind.
    if re.search(r"\\sqrt|\d\}?\^|\\cdot\s*\d", text):
        return cell.strip()
    text = _COMMAND.sub(lambda match: match[1] or _SYMBOLS.get(match[0], ""), text)
    text = " ".join(text.split())
    return "-" if text in ("--", "---") else text


def latex_rows(text: str, meter: WorkMeter) -> Rows:
    """Each table under its caption, or under the last words before it."""
    text = _STACKED_CELL.sub(lambda match: match[1].replace("\\\\", " "), _COMMENT.sub("", text))
    charge_cells(text.count("&") + text.count("\\\\") + sum(map(int, _SPAN.findall(text))), meter)
    rows: Rows = []
    for part in _FLOAT.split(text):
        tables, captions = list(_TABLE.finditer(part)), _CAPTION.findall(part)
        start = 0
        for at, table in enumerate(tables):
            before = part[start : table.start()].split("\n")
            titles = [captions[at]] if len(captions) == len(tables) else before[:-6:-1]
            title = next((t for t in map(plain_latex, titles) if any(map(str.isalpha, t))), "")
            rows += [[title.strip("#*=[( ")], []] if title else []
            rows += [*map(_cells, _ROW_END.split(table["body"])), []]
            start = part.find("}", table.end()) + 1
    return rows


def _cells(row: str) -> list[str]:
    cells: list[str] = []
    for cell in _CELL_END.split(row):
        span = _SPAN.search(cell)
        cells += [plain_latex(_SPAN.sub("", cell)), *[""] * (int(span[1]) - 1 if span else 0)]
    return cells
