"""From bytes to grids."""

import contextlib
import datetime
import io
import random
import struct
import zipfile

import numpy as np
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from pairwise_core import LimitError, Limits, PairwiseError, read_file, read_judgments
from pairwise_core.files._tables.grid import Window, read_grids
from tests.old_workbooks import SECTOR, ods, ods_cell, ods_row, record, xls
from tests.spreadsheets import WORDS, scale_matrix

EXPECTED = np.array([[1, 3, 5], [1 / 3, 1, 2], [1 / 5, 1 / 2, 1]])
LABELLED = [["", "x", "y", "z"], ["x", 1, 3, 5], ["y", "", 1, 2], ["z", "", "", 1]]
TREES, UNNAMED = ("Oak", "Elm", "R&D"), ("a1", "a2", "a3")


def grids_of(data, sheet=None):
    return read_grids(data, sheet, Window(), None, Limits(), [])


def cells_of(grid):
    cells = {grid.position(*at): grid.raw(*at) for at in np.argwhere(grid.kinds).tolist()}
    return cells | {(row, column): text for row, column, text in grid.titles}


def refusal(data):
    with pytest.raises(PairwiseError) as caught:
        grids_of(data)
    return caught.value


def random_rows(chance):
    cells = ["", "", 1, -7, 2**20, 0.25, 1 / 3, "Coût", "价格 🌳", "a long label, " * 3 + "ended"]
    cells.append(datetime.date(2026, 1, 3))
    return [chance.choices(cells, k=chance.randint(0, 6)) for _ in range(chance.randint(1, 6))]


@pytest.mark.parametrize("write", [lambda x: xls(x, longest=20), ods], ids=["xls", "ods"])
def test_random_workbooks_are_read_as_another_library_reads_them(write):
    for seed in range(60):
        chance = random.Random(seed)
        sheets = {name: random_rows(chance) for name in ("Één", "Two")}
        data = write(sheets)
        other = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for grid, (name, rows) in zip(grids_of(data), sheets.items(), strict=True):
            theirs = other.get_sheet_by_name(name).to_python(skip_empty_area=False)
            written, read = (
                {
                    (i, j): x.date() if isinstance(x, datetime.datetime) else x
                    for i, row in enumerate(each)
                    for j, x in enumerate(row)
                    if x != ""
                }
                for each in (rows, theirs)
            )
            assert (grid.sheet, cells_of(grid)) == (name, written) == (name, read), seed


@pytest.mark.parametrize("write", [xls, ods])
def test_hidden_sheets_and_dates(write):
    dated = [["", "x", "y"], ["x", 1, 3], ["y", datetime.date(2026, 1, 3), 1]]
    data = write({"Old": LABELLED, "New": dated}, hidden=["Old"])
    judgments = read_judgments(data)
    assert judgments.values[1, 0] == approx(1 / 3)
    assert {each.code for each in judgments.warnings} == {"sheets_skipped", "date_as_fraction"}
    assert read_judgments(data, sheet="old").values == approx(EXPECTED)


def test_the_records_of_an_xls():
    def at(row, column=0):
        return struct.pack("<HH", row, column)

    def formula(row, result):
        return record(0x06, at(row) + b"\0\0" + result + b"\xff\xff" + bytes(8))

    half = struct.unpack("<q", struct.pack("<d", 0.5))[0] >> 32
    records = [
        record(0xBD, at(0) + struct.pack("<HiHiH", 0, half, 0, 25 << 2 | 3, 1)),
        formula(1, bytes(6)),
        record(0x207, struct.pack("<HB", 4, 0) + "Coût".encode("latin-1")),
        record(0x205, at(1, 1) + struct.pack("<HBB", 0, 42, 1)),
        formula(2, bytes([2, 0, 7, 0, 0, 0])),
        # A chart, with a cell of its own.
        record(0x809, bytes(16)) + record(0x203, at(0) + struct.pack("<Hd", 0, 9)) + record(0x0A),
        record(0x203, at(2, 1) + struct.pack("<Hd", 0, 4)),
    ]
    (grid,) = grids_of(xls({"S": []}, extra=b"".join(records)))
    assert list(cells_of(grid).values()) == [0.5, 0.25, "Coût", "#N/A", "#DIV/0!", 4]


def with_circle(data):
    """The stream's last sector leads back to its first."""
    table = len(data) - SECTOR
    return data[: table + 32] + struct.pack("<I", 1) + data[table + 36 :]


BOMBS = {
    "xls, a far cell": (
        xls({"S": LABELLED}, extra=record(0x203, struct.pack("<HHHd", 65535, 65535, 0, 1))),
        "too_many_cells",
    ),
    "xls, many wide sheets": (
        xls(
            {f"S{n}": LABELLED for n in range(9)},
            extra=record(0x203, struct.pack("<HHHd", 4000, 255, 0, 1)),
        ),
        "too_many_cells",
    ),
    "xls, one long text, often": (xls({"S": [["x" * 30_000] * 250] * 10}), "workbook_too_large"),
    "xls, sectors in a circle": (with_circle(xls({"S": LABELLED})), "unreadable_file"),
    "ods, a repeated cell": (
        ods({"S": []}, extra=ods_row(ods_cell(1, 16000), 10**12)),
        "too_many_cells",
    ),
    "ods, a far cell": (
        ods({"S": LABELLED}, extra=ods_row("", 10**6) + ods_row(ods_cell("", 99) + ods_cell(1))),
        "too_many_cells",
    ),
    "ods, one long text, often": (
        ods({"S": []}, extra=ods_row(ods_cell("x" * 10**5, 1000))),
        "workbook_too_large",
    ),
    "ods, entities": (ods({"S": []}, prolog='<!DOCTYPE a [<!ENTITY b "c">]>'), "unreadable_file"),
    "ods, nesting": (ods({"S": []}, extra="<a>" * 999 + "</a>" * 999), "unreadable_file"),
}


@pytest.mark.parametrize(("data", "code"), BOMBS.values(), ids=BOMBS)
def test_small_workbooks_that_would_fill_the_memory(data, code):
    error = refusal(data)
    assert len(data) < 200_000
    assert (error.code, isinstance(error, LimitError)) == (code, code != "unreadable_file")


def test_a_size_that_an_xls_only_claims_costs_nothing():
    claim = record(0x200, struct.pack("<IIHHH", 0, 2**32 - 1, 0, 65535, 0))
    assert read_judgments(xls({"S": LABELLED}, extra=claim)).values == approx(EXPECTED)


TEXTS = {
    "markdown": (
        "# Trees, compared\nWe asked 1, 2, 3 people; then 4, 5, 6.\n\n"
        "| | **Oak** | `Elm` | R&amp;D |\n|:--|:-:|--:|---|\n| Oak | **1** | 3 | *5* |\n"
        "| __Elm__ | $\\frac{1}{3}$ | 1 | 2 |\n| [R&D](x.md) | <sup>1</sup>/<sub>5</sub> | ½ | 1 |",
        TREES,
    ),
    "markdown, no outer pipes": (
        "Oak | Elm | R&D\n--- | --- | ---\n1 | 3 | 5\n? | 1 | 2\n? | ? | 1",
        TREES,
    ),
    "bold in a list": ("a,b,value\n**Oak**,Elm,3\nOak,R&D,5\n**Elm**,R&D,2", TREES),
    "fenced csv": ("So, then:\n```csv\nOak,Elm,R&D\n1,3,5\n,1,2\n,,1\n```\nThanks, all", TREES),
    "fenced code": ("Run:\n~~~python\nA = [[1, 3, 5], [1/3, 1, 2], [1/5, 1/2, 1]]\n~~~", UNNAMED),
    "latex table": (
        "\\begin{table}[h]\\caption{Trees}\n\\begin{tabular}{|l|*{3}{p{1cm}}|}\\hline\n"
        " & \\textbf{Oak} & Elm & R\\&D \\\\ \\hline % 7 & 7\nOak & 1 & 3 & 5 \\\\[2pt]\n"
        "Elm & $\\frac13$ & \\cellcolor{gray!20} 1 & 2 \\\\ \\cline{1-2}\n"
        "R\\&D & \\nicefrac{1}{5} & $0{,}5$ & 1 \\\\ \\bottomrule\\end{tabular}\\end{table}",
        TREES,
    ),
    "latex matrix": (
        "$$A = \\begin{bmatrix} 1 & 3 & 5 \\\\ \\dfrac{1}{3} & 1 & 2 \\\\ 1/5 & 1/2 & 1"
        "\\end{bmatrix}$$",
        UNNAMED,
    ),
    "matlab": (
        "% Trees\nA = [1, 3, 5 % first\n 1 / 3 1 ...\n 2; 1/5 .5 1];\n[v, d] = eig(A);",
        UNNAMED,
    ),
    "matlab, transposed": ("A = [1 1/3 1/5; 3 1 1/2; 5 2 1]';", UNNAMED),
    "python": ("[[1, 3, 5], [1/3, 1, 2], [None, Fraction(1, 2), 1]]", UNNAMED),
    "numpy, named": (
        "names = ['Oak', \"Elm\", 'R&D']  # it's [[1, 2], [3, 4]]\n"
        "A = np.array([\n  [1, 3, 5],  # Oak\n  [1./3, 1, 2],\n  [np.nan, (1/2), 1],\n])",
        TREES,
    ),
    "numpy, printed": ("[[1.  3.  5. ]\n [0.33333333 1.  2. ]\n [0.2 0.5 1. ]]", UNNAMED),
    "numpy, a string": ("np.matrix('1 3 5; 1/3 1 2; 1/5 1/2 1')", UNNAMED),
    "braces": ("double[][] a = {{1, 3, 5}, {1.0/3, 1, 2}, {0.2, 0.5, 1}}; // done", UNNAMED),
    "r, by row": ("m <- matrix(c(1,3,5, 1/3,1,2, NA,1/2,1), nrow = 3, byrow = TRUE)", UNNAMED),
    "r, by column": (
        'm <- matrix(c(1,1/3,1/5, 3,1,1/2, 5,2,1), 3)\nrownames(m) <- c("Oak", "Elm", "R&D")',
        TREES,
    ),
    "r, transposed": ("m <- t(matrix(c(1,3,5, 1/3,1,2, 1/5,1/2,1), 3))", UNNAMED),
    "r, rbind": ("rbind(c(1, 3, 5), c(1/3, 1, 2), c(1/5, 1/2, 1))", UNNAMED),
    "r, cbind": ("cbind(c(1, 1/3, 1/5), c(3, 1, 1/2), c(5, 2, 1))", UNNAMED),
    "a dictionary": ("x = {('Oak', 'Elm'): 3, ('Oak', 'R&D'): 5, ('R&D', 'Elm'): 1 / 2}", TREES),
    "tabs": (
        "a\tb\tvalue\n80, 25, 3\tElm 1, 2 m\t3\n80, 25, 3\t4 t, 5 m\t5\nElm 1, 2 m\t4 t, 5 m\t2",
        ("80, 25, 3", "Elm 1, 2 m", "4 t, 5 m"),
    ),
}


@pytest.mark.parametrize(("text", "labels"), TEXTS.values(), ids=TEXTS)
def test_texts(text, labels):
    judgments = read_judgments(text.encode())
    assert judgments.labels == labels
    assert judgments.values == approx(EXPECTED)


def test_what_is_assumed_of_a_program_is_said():
    warnings = read_judgments(TEXTS["r, by column"][0].encode()).warnings
    assert {each.code for each in warnings} == {"labels_assumed", "filled_by_column"}


@pytest.mark.parametrize(
    "text",
    [
        "\\begin{pmatrix} 1 & \\sqrt{9} \\\\ & 1 \\end{pmatrix}",
        "\\begin{pmatrix} 1 & 3^{2} \\\\ & 1 \\end{pmatrix}",
        "A = [[1, 3*2, 2], [None, 1, 2], [None, None, 1]]",
    ],
)
def test_an_expression_is_never_taken_for_its_digits(text):
    with pytest.raises(PairwiseError):
        read_judgments(text.encode())


def markdown(labels, rows):
    lines = [["", *(f"**{x}**" for x in labels)], ["---"] * (len(labels) + 1)]
    lines += [[x, *row] for x, row in zip(labels, rows, strict=True)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def latex(labels, rows):
    lines = [["", *labels], *([x, *row] for x, row in zip(labels, rows, strict=True))]
    cells = [[f"$\\frac{{1}}{{{x[2:]}}}$" if x[:2] == "1/" else x for x in row] for row in lines]
    return "\\begin{tabular}{lc}" + "\\\\\n".join(map(" & ".join, cells)) + "\\end{tabular}"


def program(matrix):
    return lambda labels, rows: f"names = {labels}\nA = " + matrix([", ".join(x) for x in rows])


WRITERS = [
    markdown,
    latex,
    program(lambda rows: "[" + ";\n ".join(rows) + "];"),
    program(lambda rows: "np.array([[" + "],\n [".join(rows) + "]])"),
    program(lambda rows: "matrix(c(" + ",\n".join(rows) + f"), {len(rows)}, byrow=T)"),
]


def random_text(chance):
    size = chance.randint(2, 7)
    labels, matrix = chance.sample(WORDS, size), scale_matrix(size, 0.2, chance)
    rows = [
        ["NaN" if np.isnan(x) else f"{x:g}" if x >= 1 else f"1/{round(1 / x)}" for x in row]
        for row in matrix
    ]
    text = chance.choice(WRITERS)(labels, rows)
    return chance.choice(["{}", "Our answers:\n\n```\n{}\n```\n"]).format(text), labels, matrix


def test_random_matrices_in_documents_are_read_back():
    for seed in range(150):
        text, labels, matrix = random_text(random.Random(seed))
        judgments = read_judgments(text.encode())
        assert list(judgments.labels) == labels, seed
        assert judgments.values == approx(matrix, nan_ok=True), seed


@pytest.mark.parametrize(
    "form",
    [
        lambda name, labels, rows: f"## {name}\n\n{markdown(labels, rows)}\n\n",
        lambda name, labels, rows: (
            f"\\begin{{table}}{latex(labels, rows)}\\caption{{{name}}}\\end{{table}}\n"
        ),
    ],
    ids=["markdown", "latex"],
)
def test_the_titles_of_a_documents_tables_tie_them_together(form):
    def table(name, labels, ratio):
        return form(name, labels, [["1", str(ratio)], [f"1/{ratio}", "1"]])

    text = table("Upkeep", ["Oak", "Elm"], 2) + table("Goal", ["Shade", "Upkeep"], 3)
    root = read_file((text + table("Shade", ["Oak", "Elm"], 5)).encode()).body["root"]
    assert {x["name"]: x["matrix"][0][1] for x in root["children"]} == {"Shade": 5, "Upkeep": 2}


def damaged(data, chance, pieces):
    data = bytearray(data)
    for _ in range(chance.randint(1, 5)):
        at, piece = chance.randrange(len(data)), chance.choice(pieces)
        data[at : at + len(piece)] = piece
    return bytes(data)


def fuzzed(chance):
    marks = [bytes([x]) for x in b"[](){}|\\&;,'\"\n%#$*`<>0"]
    match chance.randrange(3):
        case 0:
            data = xls({"S": random_rows(chance)}, longest=20)
            numbers = [b"\xff" * 4, b"\0\0", b"\x01\0\0\0", chance.randbytes(1)]
            return damaged(data[:1500], chance, numbers) + data[1500:]
        case 1:
            content = zipfile.ZipFile(io.BytesIO(ods({"S": LABELLED}))).read("content.xml")
            with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
                archive.writestr("content.xml", damaged(content, chance, [b"9", b"-", b"x"]))
            return stream.getvalue()
    return damaged(chance.choice(list(TEXTS.values()))[0].encode(), chance, marks)


@pytest.mark.slow
def test_damaged_files_raise_only_our_own_errors():
    read = 0
    for seed in range(1200):
        with contextlib.suppress(PairwiseError):
            read += len(grids_of(fuzzed(random.Random(seed))))
    assert 300 < read < 1150
