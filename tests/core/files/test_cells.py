"""From bytes to sheets of cells."""

import contextlib
import datetime
import io
import random
import re
import struct
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from pytest import approx
from python_calamine import CalamineWorkbook

from pairwise_core import LimitError, Limits, PairwiseError, read_file, read_judgments
from pairwise_core.base import WorkMeter
from pairwise_core.files.formats import open_sheets
from pairwise_core.reports import make_template
from tests.old_workbooks import (
    FREE,
    SECTOR,
    compound,
    directory_entry,
    ods,
    ods_cell,
    ods_row,
    record,
    xls,
    xls_records,
)
from tests.spreadsheets import WORDS, scale_matrix

EXPECTED = np.array([[1, 3, 5], [1 / 3, 1, 2], [1 / 5, 1 / 2, 1]])
LABELLED = [["", "x", "y", "z"], ["x", 1, 3, 5], ["y", "", 1, 2], ["z", "", "", 1]]
TREES, UNNAMED = ("Oak", "Elm", "R&D"), ("a1", "a2", "a3")


def cells_of(data, limits=None):
    """The filled cells of each sheet, by their row and column."""
    blocks = {x.name: x.load() for x in open_sheets(data, WorkMeter(limits or Limits()), [])}
    return {name: filled(rows, *origin) for name, (rows, origin) in blocks.items()}


def filled(rows, top=0, left=0):
    return {
        (i, j): x for i, row in enumerate(rows, top) for j, x in enumerate(row, left) if x != ""
    }


def xlsx(sheets, hidden=(), **options):
    options |= {"default_date_format": "d mmm"}
    with xlsxwriter.Workbook(stream := io.BytesIO(), options) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            sheet.activate() if name not in hidden else sheet.hide()
    return stream.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def packed(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def one_part(rows, names=1):
    """An xlsx whose sheets are all the same part, with these rows of XML."""
    link = '<Relationships><Relationship Id="a" Type="x/{}" Target="{}"/></Relationships>'
    sheets = "".join(f'<sheet name="S{n}" r:id="a"/>' for n in range(names))
    return packed(
        {
            "_rels/.rels": link.format("officeDocument", "book.xml"),
            "book.xml": f"<workbook><sheets>{sheets}</sheets></workbook>",
            "_rels/book.xml.rels": link.format("worksheet", "sheet.xml"),
            "sheet.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
        }
    )


def ones(*addresses):
    return "<row>" + "".join(f'<c r="{each}"><v>1</v></c>' for each in addresses) + "</row>"


def rows_of_ones(height, width):
    return ("<row>" + "<c><v>1</v></c>" * width + "</row>") * height


def refusal(data, limits=None):
    with pytest.raises(PairwiseError) as caught:
        cells_of(data, limits)
    return caught.value


def random_rows(chance):
    cells = ["", "", 1, -7, 2**20, 0.25, 1 / 3, "Coût", "价格 🌳", "a long label, " * 3 + "ended"]
    cells.append(datetime.date(2026, 1, 3))
    return [chance.choices(cells, k=chance.randint(0, 6)) for _ in range(chance.randint(1, 6))]


@pytest.mark.parametrize(
    "write",
    [lambda x: xls(x, longest=20), ods, xlsx, lambda x: xlsx(x, constant_memory=True)],
    ids=["xls", "ods", "xlsx", "xlsx, inline texts"],
)
def test_random_workbooks_are_read_as_another_library_reads_them(write):
    for seed in range(60):
        chance = random.Random(seed)
        sheets = {name: random_rows(chance) for name in ("Één", "Two")}
        data = write(sheets)
        other = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for ours, (name, rows) in zip(cells_of(data).items(), sheets.items(), strict=True):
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
            assert ours == (name, written) == (name, read), seed


@pytest.mark.parametrize("write", [xls, ods, xlsx])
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
    cells = cells_of(xls({"S": []}, extra=b"".join(records)))["S"]
    assert list(cells.values()) == [0.5, 0.25, "Coût", "#N/A", "#DIV/0!", 4]


@pytest.mark.parametrize(
    ("start", "label", "number"),
    [
        (0x009, (0x004, "<HH3xB"), (0x003, "<HH3xd")),
        (0x209, (0x204, "<HH2xH"), (0x203, "<HH2xd")),
        (0x409, (0x204, "<HH2xH"), (0x203, "<HH2xd")),
    ],
    ids=["Excel 2", "Excel 3", "Excel 4"],
)
def test_the_earliest_xls_is_one_bare_sheet(start, label, number, capsys):
    data = record(start, struct.pack("<HH", 0, 0x10))
    for (i, j), x in filled(LABELLED).items():
        kind, form = label if isinstance(x, str) else number
        last, text = (len(x), x.encode()) if isinstance(x, str) else (x, b"")
        data += record(kind, struct.pack(form, i, j, last) + text)
    assert read_judgments(data + record(0x0A)).values == approx(EXPECTED)
    assert capsys.readouterr() == ("", "")


def test_what_careless_programs_write_in_an_xls(capsys):
    sheets = {"S": [["x", "a tree 🌳", 1]]}
    records = xls_records(sheets, longest=16).ljust(4096, b"\0")  # It parts the tree's two halves.
    counts, start = struct.pack("<II", 2, 2), struct.pack("<HH", 0x600, 0x10)
    assert records.count(counts) == records.count(start) == 1
    for data in (
        compound(records) + b"trailing bytes",
        compound(records, sector=4096),
        compound(records.replace(counts, struct.pack("<II", 9, 9))),
        compound(records.replace(start, struct.pack("<HH", 0x600, 5))),
    ):
        assert cells_of(data) == {"S": filled(sheets["S"])}
    assert capsys.readouterr() == ("", "")


def test_an_xls_with_a_password():
    assert "is protected by a password" in str(refusal(xls({"S": []}, shared=record(0x2F))))


def test_dates_round_the_leap_day_that_1900_lacked():
    days = [datetime.date(1900, 1, 3), datetime.date(1900, 2, 28), datetime.date(1900, 3, 1)]
    numbers = (struct.pack("<HHHd", 0, j, 1, x) for j, x in enumerate([3, 59, 61]))
    old = xls({"S": []}, extra=b"".join(record(0x203, each) for each in numbers))
    assert cells_of(old) == cells_of(xlsx({"S": [days]})) == {"S": filled([days])}


@pytest.mark.parametrize("from_1904", [False, True])
def test_only_a_date_format_makes_a_date_in_an_xlsx(from_1904):
    dates, numbers = (
        ["d-mmm", "[$-409]m/d;@", 'm"月"d"日"'],
        ['0 "days"', "[Red]0.0", "# ?/?", r"0\h"],
    )
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"date_1904": from_1904}) as workbook:
        sheet = workbook.add_worksheet("S")
        for j, form in enumerate(dates + numbers):
            sheet.write(0, j, 400, workbook.add_format({"num_format": form}))
    day = datetime.date(1905, 2, 4) if from_1904 else datetime.date(1901, 2, 3)
    assert list(cells_of(stream.getvalue())["S"].values()) == [day] * 3 + [400] * 4


def test_the_cells_of_an_xlsx():
    runs = '<r><t xml:space="preserve">a </t></r> <r><t> b_x000A_c </t></r><rPh><t>said</t></rPh>'
    cells = {
        f'<c t="inlineStr"><is>{runs}</is></c>': "a b\nc",
        "<x:c><x:v>4</x:v></x:c>": 4,
        '<c t="b"><v>0</v></c>': False,
        '<c t="e"><v>#N/A</v></c>': "#N/A",
        '<c t="d"><v>2026-01-03</v></c>': datetime.date(2026, 1, 3),
        '<c t="str"><f>A1</f><v>3</v></c>': "3",
        '<c t="str"><f>A1</f><v></v></c>': "",
        "<c><f>1/B3</f></c>": 0.25,
        "<c><f>1/Z99</f></c>": "#DIV/0!",
        "<c><f>SUM(B3)</f></c>": "=SUM(B3)",
        "<c><f>K3</f></c>": "=K3",
    }
    data = one_part(f'<row r="2"/><row>{"".join(cells)}</row>')
    assert cells_of(data) == {"S0": filled([list(cells.values())], top=2)}


def relaid(data, name=str, target=str):
    """An xlsx with other names for its parts, and other targets in its relationships."""
    return packed(
        {
            name(part): re.sub('(?<=Target=")(?:/xl/)?([^"]*)', lambda x: target(x[1]), content)
            for part, content in parts_of(data).items()
        }
    )


def renamed(path):
    return re.sub("(workbook|sharedStrings|styles)", r"my \1", path)


LAYOUTS = {
    "backslashes": {
        "name": lambda x: x.replace("/", "\\"),
        "target": lambda x: x.replace("/", "\\"),
    },
    "no folder": dict.fromkeys(("name", "target"), lambda x: x.removeprefix("xl/")),
    "other names": {"name": renamed, "target": lambda x: renamed(x).replace(" ", "%20")},
    "absolute targets": {"target": lambda x: "/xl/" + x.removeprefix("xl/")},
    "upper case": {"name": str.upper},
    "no first relationship": {"name": lambda x: x.replace("_rels/.rels", "other")},
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_an_xlsx_is_read_through_its_relationships(layout):
    sheets = {"S": LABELLED, "T": [[datetime.date(2026, 1, 3)]]}
    assert cells_of(relaid(xlsx(sheets), **layout)) == {x: filled(sheets[x]) for x in sheets}

    template = openpyxl.load_workbook(io.BytesIO(make_template(["01", "1"])))
    for row in template.worksheets[0]:
        values = [cell.value for cell in row]
        if "01" in values:
            row[values.index("01") + 2].value = 3
    template.save(stream := io.BytesIO())
    body = read_file(relaid(stream.getvalue(), **layout)).body
    assert body == {"labels": ["01", "1"], "comparisons": [{"a": "01", "b": "1", "value": 3}]}


def test_listing_the_sheets_of_an_xlsx_parses_no_cells():
    data = one_part("<never closed")
    assert len(open_sheets(data, WorkMeter(Limits()), [])) == 1
    assert refusal(data).code == "unreadable_file"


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


def small_sectors_in_a_circle():
    """The workbook lies in sector 1. Sector 2 says that its first small sector follows itself."""
    entries = [
        directory_entry("Root Entry", 5, (FREE, FREE, 1), start=1, size=SECTOR),
        directory_entry("Workbook", 2, start=0, size=SECTOR),
    ]
    return compound(xls_records({"S": []}).ljust(2 * SECTOR, b"\0"), entries, small_table=2)


def directory_that_doubles():
    entries = [directory_entry("x", 2, (n + 1, n + 1, FREE)) for n in range(1, 60)]
    root = directory_entry("Root Entry", 5, (FREE, FREE, 1))
    return compound(bytes(4096), [root, *entries, directory_entry("x", 2)])


def names_that_double():
    """Each named formula joins the one before it to itself."""
    formulas = [
        b"\x17\x01\0x",
        *(struct.pack("<BH2x", 0x23, n) * 2 + b"\x08" for n in range(1, 60)),
    ]
    names = (struct.pack("<3xBH8x", 1, len(each)) + b"\0n" + each for each in formulas)
    return xls({"S": LABELLED}, shared=b"".join(record(0x18, each) for each in names))


def texts_without_end():
    """Two billion are claimed, and the first has a negative length of pronunciation."""
    return xls({"S": []}, shared=record(0xFC, struct.pack("<IIHBi", 0, 2**31 - 1, 0, 4, -7)))


def repeated(height, width, times=1, sheets=1):
    rows = ods_row("".join(ods_cell(n + 1) for n in range(width)), height) * times
    return ods({f"S{n}": [] for n in range(sheets)}, extra=rows)


FAR_AGAIN = record(0x200, bytes(14)) + record(0x203, struct.pack("<HHHd", 65535, 0, 0, 1))
UNFOLDING = {
    "ods, a million rows of one": (lambda: repeated(10**6, 1), "too_many_cells"),
    "ods, a million rows of three": (lambda: repeated(10**6, 3), "too_many_cells"),
    "ods, wide rows": (lambda: repeated(10**4, 300), "too_many_cells"),
    "ods, a little at a time": (lambda: repeated(1000, 3, times=1000), "too_many_cells"),
    "ods, a little on each sheet": (lambda: repeated(1000, 3, sheets=1000), "too_many_cells"),
    "ods, long runs": (
        lambda: ods({"S": []}, extra=ods_row(ods_cell(1, 16000)) * 240),
        "too_many_cells",
    ),
    "xlsx, a shared far cell": (lambda: one_part(ones("A1", "D999999"), 100), "too_many_cells"),
    "xlsx, shared rows": (lambda: one_part(ones("A1", "A30000"), 100), "too_many_cells"),
    "xlsx, a shared column": (lambda: one_part(rows_of_ones(2000, 1), 100), "too_many_cells"),
    "xlsx, a shared table": (lambda: one_part(rows_of_ones(900, 40), 100), "too_many_cells"),
    "xlsx, compressed rows": (lambda: one_part(rows_of_ones(10**6, 3)), "too_many_cells"),
    "xlsx, many names": (lambda: one_part("", 2001), "workbook_too_large"),
    "xls, overlapping sheets": (
        lambda: xls({f"S{n}": [] if n else [[1] * 40] * 900 for n in range(100)}, overlap=True),
        "unreadable_file",
    ),
    "xls, small sectors in a circle": (small_sectors_in_a_circle, "unreadable_file"),
    "xls, a directory that doubles": (directory_that_doubles, "unreadable_file"),
    "xls, names that double": (names_that_double, "opened"),
    "xls, texts without end": (texts_without_end, "opened"),
    "xls, a far row, again and again": (lambda: xls({"S": []}, extra=FAR_AGAIN * 3000), "opened"),
}
CAPPED = """
import resource, sys, time
from pathlib import Path
import psutil
from pairwise_core import Limits, PairwiseError
from pairwise_core.base import WorkMeter
from pairwise_core.files.formats import open_sheets

room = psutil.Process().memory_info().vms + 300 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (room, room))
for path in sys.argv[1:]:
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 4, resource.RLIM_INFINITY))
    try:
        for sheet in open_sheets(Path(path).read_bytes(), WorkMeter(Limits()), []):
            sheet.load()
        print("opened")
    except PairwiseError as error:
        print("out_of_memory" if isinstance(error.__context__, MemoryError) else error.code)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on memory")
def test_files_that_unfold_end_under_caps_on_memory_and_time(tmp_path):
    files = {name: (build(), code) for name, (build, code) in UNFOLDING.items()} | BOMBS
    for name, (data, _) in files.items():
        (tmp_path / name).write_bytes(data)
    command = [sys.executable, "-u", "-c", CAPPED, *files]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    outcomes = dict(zip(files, done.stdout.split(), strict=False))
    assert outcomes == {name: code for name, (_, code) in files.items()}, done.stderr


def test_ordinary_repetition_and_sharing_are_read():
    rows = "".join(ods_row(ods_cell(f"P{n}") + ods_cell(1, 45)) for n in range(10_000))
    assert len(cells_of(ods({"S": []}, extra=rows))["S"]) == 460_000
    assert len(cells_of(repeated(500, 45))["S0"]) == 22_500
    stray = ods({"S": [[1]]}, extra=ods_row("", 10**6) + ods_row(ods_cell(2)))
    assert cells_of(stray) == {"S": {(0, 0): 1, (10**6 + 1, 0): 2}}
    shared = cells_of(one_part(rows_of_ones(50, 9), 5))
    assert shared == {f"S{n}": filled([[1] * 9] * 50) for n in range(5)}


def lines(form, separator):
    return lambda x: "".join(form.format(separator.join(map(str, row))) for row in x["S"])


FORMATS = {
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
    "csv": lambda x: lines("{}\n", ",")(x).encode(),
    "aligned": lambda x: lines("{}\n", "  ")(x).encode(),
    "markdown": lambda x: (lines("{}\n", "|")(x) + "--|--").encode(),
    "html": lambda x: lines("<tr><td>{}</td></tr>", "</td><td>")(x).encode(),
    "latex": lambda x: ("\\begin{matrix}" + lines("{}\\\\", "&")(x) + "\\end{matrix}").encode(),
}


def survey(people):
    chance = random.Random(0)
    return [[f"P{n}", *chance.choices(range(1, 10), k=45)] for n in range(people)]


@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
def test_opening_is_charged_to_the_work_limit(write):
    error = refusal(write({"S": survey(200)}), Limits(max_request_work=1e7))
    assert (type(error), error.code) == (LimitError, "too_much_work")


@pytest.mark.slow
@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
def test_a_large_survey_opens_within_a_third_of_the_work_limit(write):
    (cells,) = cells_of(write({"S": survey(10_000)}), Limits(max_request_work=1e10)).values()
    assert len(cells) == 460_000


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


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("**Cost**|$\\frac{1}{3}$|unit_cost|*\n--|--", [["Cost", "1/3", "unit_cost", "*"], [""]]),
        (
            r"\begin{matrix}\hline \textbf{R\&D} & $\frac13$ & $C_{1}$\end{matrix}",
            [["R&D", "1/3", "C1"], []],
        ),
        (
            "<h2>Cost</h2><table><tr><td colspan=2>a &amp; b<td><sup>1</sup>/<sub>3</sub>",
            [["Cost"], ["a & b", "", "1/3"]],
        ),
        ("<tr><td ROWSPAN='2'>a<td>1 < 2<tr><td>b<br>c</table>", [["a", "1 < 2"], ["", "b c"], []]),
    ],
    ids=["markdown", "latex", "html", "html, a tall cell"],
)
def test_markup_is_dropped(text, rows):
    (sheet,) = open_sheets(text.encode(), WorkMeter(Limits()), [])
    assert sheet.load() == (rows, (0, 0))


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
            read += len(cells_of(fuzzed(random.Random(seed))))
    assert 300 < read < 1150
