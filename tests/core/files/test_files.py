import contextlib
import io
import json
import random
import zipfile

import numpy as np
import pytest
from pytest import approx

from pairwise_core import LimitError, Limits, PairwiseError, analyze_file, read_judgments
from tests.matrices import DATA
from tests.spreadsheets import random_file, workbook

EXPECTED = [[1, 3, 5], [1 / 3, 1, 2], [1 / 5, 1 / 2, 1]]
LABELLED = [["", "x", "y", "z"], ["x", 1, 3, 5], ["y", "", 1, 2], ["z", "", "", 1]]
XYZ, UNNAMED = ("x", "y", "z"), ("a1", "a2", "a3")


def read(content, **options):
    return read_judgments(content.encode() if isinstance(content, str) else content, **options)


def refusal(content, reader=read, **options):
    with pytest.raises(PairwiseError) as caught:
        reader(content, **options)
    return caught.value


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.slow
def test_random_matrices_in_random_forms_are_read_back():
    for seed in range(1500):
        data, labels, matrix = random_file(random.Random(seed))
        judgments = read_judgments(data)
        assert list(judgments.labels) == labels, seed
        assert judgments.values == approx(matrix, rel=1e-5, nan_ok=True), seed


FORMS = {
    "no corner cell": ('"x" "y" "z"\n"x" 1 3 5\n"y" 0.333 1 2\n"z" 0.2 0.5 1', XYZ),
    "no corner, no diagonal": ("x,y,z\nx,,3,5\ny,,,2\nz,,,", XYZ),
    "upper, no diagonal": (",x,y,z\nx,,3,5\ny,,,2\nz,,,", XYZ),
    "lower, no diagonal": (",x,y,z\nx,,,\ny,1/3,,\nz,1/5,1/2,", XYZ),
    "header, no diagonal": ("x,y,z\n,3,5\n,,2\n,,", XYZ),
    "bare, no diagonal": (",3,5\n,,2\n,,", UNNAMED),
    "dashes on the diagonal": ("-,3,5\n1/3,-,2\n1/5,1/2,-", UNNAMED),
    "ragged lower": ("1\n1/3 1\n1/5 1/2 1", UNNAMED),
    "markdown": (
        "| | x | y | z |\n|---|---|---|---|\n| x | 1 | 3 | 5 |\n| y | | 1 | 2 |\n| z | | | 1 |",
        XYZ,
    ),
    "double spaced": (",x,y,z\n\nx,1,3,5\n\ny,,1,2\n\nz,,,1\n", XYZ),
    "row numbers": (",x,y,z\n0,1,3,5\n1,,1,2\n2,,,1", XYZ),
    "numbered from 1": (",1,2,3\n1,1,3,5\n2,1/3,1,2\n3,1/5,1/2,1", ("1", "2", "3")),
    "numbered from 0": ("0,1,2\n1,3,5\n1/3,1,2\n1/5,1/2,1", ("0", "1", "2")),
    "abbreviated rows": (",x,y,z\nC1,1,3,5\nC2,,1,2\nC3,,,1", XYZ),
    "no first row": (",x,y,z\ny,1/3,1,2\nz,1/5,1/2,1", XYZ),
    "a misspelt row": (",x,y,z\nx,1,3,5\ny,,1,2\nzz,,,1", XYZ),
    "weights and ranks": (
        ",x,y,z,Weight,Rank\nx,1,3,5,.65,1\ny,,1,2,.23,2\nz,,,1,.12,3\nCR,0.003",
        XYZ,
    ),
    "normalised copy": (
        ",x,y,z\nx,1,3,5\ny,,1,2\nz,,,1\n\n,x,y,z\nx,.65,.67,.63\ny,.22,.22,.25\nz,.13,.11,.12",
        XYZ,
    ),
    "weights below": (",x,y,z\nx,1,3,5\ny,,1,2\nz,,,1\n\nResult\nx,0.65\ny,0.23\nz,0.12", XYZ),
    "three decimals": (
        ";x;y;z\nx;1,000;3,000;5,000\ny;0,333;1,000;2,000\nz;0,200;0,500;1,000",
        XYZ,
    ),
    "three decimals, upper": (";x;y;z\nx;1,000;3,000;5,000\ny;;1,000;2,000\nz;;;1,000", XYZ),
    "protected fractions": (',x,y,z\nx,1,,\ny,\'1/3,1,\nz,"=""1/5""",0 1/2,1', XYZ),
    "dates": (",x,y,z\nx,1,3,5\ny,03.Jan,1,2\nz,1/5/2026,46024,1", XYZ),
    "errors": (",x,y,z\nx,1,3,5\ny,#DIV/0!,1,2\nz,nan,#N/A,1", XYZ),
    "versus list": ("Pair,Answer\nx vs y,3\nz vs. x,1/5\ny vs z,2", XYZ),
    "favoured side": ("A,B,Better,Intensity\nx,y,A,3\nx,z,x,5\nz,y,B,2", XYZ),
    "foreign header": ("premier;second;rapport\nx;y;3\nX ;z;5\ny;z;2", XYZ),
    "alternatives named as a list's columns": (
        "a,b,value\n1,3,5\n1/3,1,2\n1/5,1/2,1",
        ("a", "b", "value"),
    ),
    "a title with vs": ("Tea vs Coffee\n,x,y,z\nx,1,3,5\ny,,1,2\nz,,,1", XYZ),
    "compact upper": (",y,z\nx,3,5\ny,,2", XYZ),
    "compact lower": (",x,y\ny,1/3,\nz,1/5,1/2", XYZ),
    "a label that looks blank": (",NA,y,z\nNA,1,3,5\ny,,1,2\nz,NA,,1", ("NA", "y", "z")),
    "crosses on the diagonal": (",p,q,r\np,x,3,5\nq,,x,2\nr,,,x", ("p", "q", "r")),
    "a last column that sums to 1": ("z,y,x\n,1/2,1/5\n,,1/3", XYZ),
    "notes with vs": ("x vs y,y vs z\n,x,y,z\nx,1,3,5\ny,,1,2\nz,,,1", XYZ),
    "versus list, commented": ("Pair,Value,Note\nx vs y,3,sure\nx vs z,5,\ny vs z,2,", XYZ),
    "numbered pairs": (
        "id,Criterion A,Criterion B,Importance\n1,x,y,3\n2,x,z,5\n3,y,z,2\n,Total,,10",
        XYZ,
    ),
    "favoured by number": ("a,b,preferred,value\nx,y,1,3\nz,x,2,5\nz,y,2,2", XYZ),
    "favoured by name": ("winner,a,b,scale\nx,x,y,3\nx,z,x,5\ny,z,y,2", XYZ),
    "favoured, wide": ("Name,Which?,x vs y,Which?,z vs x,Which?,z vs y\nAnn,x,3,x,5,y,2", XYZ),
    "favoured after, wide": ("Name,x vs y,Side,z vs x,Side,z vs y,Side\nAnn,3,L,5,R,2,R", XYZ),
    "worded questions": (
        "Name,1. How much more is x vs y (1-9)?,2. How much more is x vs z (1-9)?,"
        "3. How much more is y vs z (1-9)?\nId,Q1,Q2,Q3\nAnn,3,5,2",
        XYZ,
    ),
    "shared words": (
        "Plan V vs Plan X,Plan V vs Plan Y,Plan X vs Plan Y\n3,5,2",
        ("Plan V", "Plan X", "Plan Y"),
    ),
    "one respondent": ("who,x vs y,x vs z,y vs z\nme,3,5,2", XYZ),
    "json rows": (json.dumps(EXPECTED), UNNAMED),
    "json body": (json.dumps({"labels": XYZ, "matrix": EXPECTED, "method": "geometric"}), XYZ),
}


@pytest.mark.parametrize(("text", "labels"), FORMS.values(), ids=FORMS)
def test_forms(text, labels):
    judgments = read(text)
    order = [judgments.labels.index(label) for label in labels]
    assert len(order) == len(judgments.labels)
    assert judgments.values[np.ix_(order, order)] == approx(np.array(EXPECTED))


REFUSALS = {
    "a word": (",x,y,z\nx,1,3,5\ny,,1,2\nz,,high,1", "invalid_value", "C4"),
    "a word first": (",x,y,z\nx,l,3,5\ny,,1,2\nz,,,1", "invalid_value", "B2"),
    "a last row of words": (",x,y,z\nx,1,3,5\ny,,1,2\nz,low,low,1", "invalid_value", "B4"),
    "not reciprocal": ("Title\n\n,x,y\nx,1,3\ny,3,1", "not_reciprocal", "C4"),
    "bad last diagonal": ("1,3,5\n,1,2\n,,4", "invalid_diagonal", "C3"),
    "a bad answer under Weight": (
        ",x,y,Weight\nx,1,3,5\ny,,1,2.5\nWeight,,2,1",
        "not_reciprocal",
        "D3",
    ),
    "a bad first diagonal": ("x,y,z\n2,3,5\n1/3,1,2\n1/5,1/2,1", "invalid_diagonal", "A2"),
    "a corner but no row labels": ("Item,x,y\n,1,3\n,,1", "ambiguous_table", "B2"),
    "damaged UTF-8": ("Coût,Délai,é\n1,3,5\n,1,2\n,,1".encode() + b"\xff", "unreadable_file", None),
    "a missing row, its column summing to 1": ("x,y,z\n1,3,1/2\n,1,1/2", "ambiguous_table", "C2"),
    "serial numbers": ("x,1,1,3,5\ny,2,1/3,1,2\nz,3,1/5,1/2,1", "ambiguous_table", "E1"),
    "crossed labels": (",Price,Size\nSize (m2),1,3\nPrice ($),,1", "unknown_label", "A2"),
    "an unclear side": ("a,b,preferred,value\nx,y,x,3\ny,z,both,2", "ambiguous_table", "C3"),
    "a missing row": (",x,y,z\nx,1,3,5\ny,1/3,1,2", "ambiguous_table", "D2"),
    "a missing middle row": (",x,y,z\nx,1,3,5\nz,1/5,1/2,1", "ambiguous_table", "C2"),
    "a lost first cell": ("3,5\n1/3,1,2\n1/5,1/2,1", "invalid_diagonal", "A1"),
    "a missing column": ("1,3\n1/3,1\n1/5,1/2", "ambiguous_table", "A3"),
    "a repeated label": (",x,x\nx,1,3\nx,,1", "duplicate_label", "C1"),
    "an unconfirmed date": (",x,y\nx,1,3-Jan\ny,,1", "ambiguous_date", "C2"),
    "a contradicted date": (",x,y\nx,1,3-Jan\ny,5,1", "ambiguous_date", "C2"),
    "a date's serial number": (",x,y\nx,1,46025\ny,,1", "ambiguous_date", "C2"),
    "thousands": ('a,b,value\nx,y,"1,500"\ny,z,2', "ambiguous_number", "C2"),
    "a bad first pair": ("x,y,oops\nx,z,5\ny,z,2", "invalid_value", "C1"),
    "signed": ("a,b,value\nx,y,3\ny,z,-2", "signed_scale", "C3"),
    "an unknown formula": (
        workbook(S=[["", "x", "y"], ["x", 1, "=SQRT(9)"], ["y", "", 1]]),
        "formula_without_value",
        "C2",
    ),
    "empty": ("", "no_judgments", None),
    "prose": ("Dear all,\nthe meeting is at 3.", "no_judgments", None),
    "a picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "unreadable_file", None),
    "a broken workbook": (workbook(S=LABELLED)[:900], "unreadable_file", None),
    "broken json": ('{"matrix": [[1, 3]', "invalid_json", None),
    "a survey": ((DATA / "files/survey_wide.csv").read_bytes(), "survey_file", None),
}


@pytest.mark.parametrize(("content", "code", "cell"), REFUSALS.values(), ids=REFUSALS)
def test_refusals_name_the_cell(content, code, cell):
    error = refusal(content)
    assert (error.code, error.errors[0].cell) == (code, cell)
    assert cell is None or cell in error.detail


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1252", ("Größe", "Preis €")),
        ("cp1250", ("Jakość", "Wygląd")),
        ("mac_roman", ("Coût", "Délai")),
        ("cp850", ("Coût", "Qualité")),
        ("cp1251", ("Стоимость проекта", "Качество работы")),
        ("cp932", ("価格について", "品質について")),
    ],
)
def test_legacy_code_pages(encoding, labels):
    data = f"{labels[0]};{labels[1]}\n1;3\n;1".encode(encoding)
    assert (read(data).labels, codes(read(data))) == (labels, {"encoding_guessed"})
    assert read(data, encoding=encoding).warnings == ()


def test_a_hole_in_the_header_does_not_end_the_matrix():
    judgments = read(",w,x,,z\nw,1,2,3,4\nx,,1,2,3\ny,,,1,2\nz,,,,1")
    assert (judgments.labels, judgments.to_matrix()[0]) == (("w", "x", "y", "z"), [1, 2, 3, 4])


def test_what_is_skipped_is_named():
    (warning,) = read("Title\n,,x,y,Total\n,x,1,3,4\n,y,,1,1").warnings
    assert warning.code == "cells_skipped"
    assert "A1 ('Title'), E2 ('Total'), E3 ('4') and E4 ('1')" in warning.message


def test_labels_that_differ_only_in_accents_are_pointed_out():
    judgments = read("a,b,value\nCoût,Risk,2\nCout,Risk.,3")
    assert judgments.labels == ("Coût", "Risk", "Cout")
    assert codes(judgments) == {"labels_similar", "labels_merged"}


def test_several_matrices_are_listed_and_can_be_chosen():
    other = [["", "p", "q"], ["p", 1, 7], ["q", "", 1]]
    data = workbook(Notes=[["Read me"]], One=LABELLED, Two=[*LABELLED, [], *other])
    error = refusal(data)
    assert error.code == "several_matrices"
    assert [fault.cell for fault in error.errors] == ["One!A1:D4", "Two!A1:D4", "Two!A6:C8"]
    assert read(data, sheet="one").labels == XYZ
    assert read(data, range="Two!A6:C8").labels == read(data, sheet="Two", range="A5:D9").labels
    assert "'Notes', 'One' and 'Two'" in refusal(data, sheet="Three").detail
    side_by_side = "1,3,,1,5\n,1,,,1"
    assert [fault.cell for fault in refusal(side_by_side).errors] == ["A1:B2", "D1:E2"]
    assert read(side_by_side, range="D1:E2").values[0, 1] == 5


WIDE = """Timestamp,Your name,Pick [x vs y],Comment,Z vs. X,y_vs_z,Member weight
2026-03-02 10:15,Ann,-3,fine,5,-2,2
2026-03-02 10:16,Bo,0,,,oops,1
"""


def test_a_signed_scale_is_never_guessed():
    assert refusal(WIDE.encode(), analyze_file).code == "signed_scale"
    first, second = (analyze_file(WIDE.encode(), negative_favours=s) for s in ("first", "second"))
    assert np.array(first.aggregated_judgments.matrix) == approx(np.array(EXPECTED))
    assert np.array(second.aggregated_judgments.matrix) == approx(np.array(EXPECTED).T)
    assert [member.name for member in first.members] == ["Ann", "Bo"]
    assert first.members[1].error.errors[0].cell == "F3"
    assert {"zero_as_equal", "labels_merged", "cells_skipped"} <= codes(first)


def test_member_weights_and_repeated_names():
    text = "participant,row,col,value,participant weight\nAnn,x,y,8,2\nBo,y,x,8,1"
    assert analyze_file(text.encode()).aggregated_judgments.matrix[0][1] == approx(2)
    group = analyze_file(b"name,x vs y,y vs z\nAnn,2,2\nAnn,8,2\n,3,2")
    assert [member.name for member in group.members] == ["Ann", "Ann (row 3)", "row 4"]


@pytest.mark.parametrize(
    "text",
    [
        "Time,x vs y,y vs z\n10:00,8,3\n10:01,2,3\nTotal:,10,6\nMax,8,3",
        "Name,x vs y,y vs z\nMin,8,3\nMax,2,3\n,5,3\nStd dev,4.2,0",
        "id,participant,row,col,value\n1,A,x,y,8\n2,,y,z,3\n3,B,x,y,2\n4,,y,z,3",
        "participant,pair,value\nA,x vs y,8\nA,y vs z,3\nB,x vs y,2\nB,y vs z,3",
        "Name,Experience,x vs y,y vs z\nAnn,High,8,3\nBo,Average,2,3",
        "Time,x vs y,y vs z,Effort\n10:00,8,3,Max\n10:01,2,3,Average",
        "ID,Name,x vs y,y vs z\n1,Ann,8,3\n2,Bo,2,3\n3,Total,10,6",
        "Pair,Ann,Bo,Mean\nx vs y,8,2,5\ny vs z,3,3,3",
    ],
)
def test_surveys_of_two(text):
    group = analyze_file(io.BytesIO(text.encode()))
    assert [member.result is not None for member in group.members] == [True, True]
    assert group.aggregated_judgments.matrix[1] == approx([1 / 4, 1, 3])


def test_a_json_files_options_count_unless_overridden():
    data = json.dumps({"matrix": EXPECTED, "method": "geometric", "threshold": 0.2}).encode()
    result = analyze_file(data, threshold=0.3)
    assert (result.method, result.verdict.threshold) == ("geometric", 0.3)


def repacked(data, edit):
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    edit(parts)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, content in parts.items():
            target.writestr(name, content)
    return stream.getvalue()


def with_cells(cells, **other_parts):
    def edit(parts):
        sheet = "xl/worksheets/sheet1.xml"
        parts[sheet] = parts[sheet].replace(b"</sheetData>", cells + b"</sheetData>")
        parts.update({f"xl/{name}.xml": content for name, content in other_parts.items()})

    return repacked(workbook(S=LABELLED), edit)


@pytest.mark.parametrize(
    ("build", "code"),
    [
        (lambda: with_cells(b" " * 2**26), "workbook_too_large"),
        (lambda: with_cells(b'<row><c r="XFD1048576"><v>1</v></c></row>'), "too_many_cells"),
        (
            lambda: with_cells(
                b'<row><c t="s"><v>0</v></c></row>' * 1000,
                sharedStrings=b"<sst><si><t>" + b"x" * 2**20 + b"</t></si></sst>",
            ),
            "workbook_too_large",
        ),
        (lambda: b"1," * 5_000_000, "too_many_cells"),
    ],
    ids=["padding", "a far cell", "one long text, often", "a long line"],
)
def test_small_files_that_would_fill_the_memory(build, code):
    error = refusal(build())
    assert (type(error), error.code) == (LimitError, code)


def test_too_many_alternatives():
    error = refusal("1,1,1,1\n" * 4, limits=Limits(max_alternatives=2))
    assert error.code == "too_many_alternatives"


def damaged(data, chance):
    data = bytearray(data)
    pieces = [
        b",",
        b";",
        b"\n",
        b'"',
        b"  ",
        b"-",
        b"0",
        b"1",
        b"9e99",
        b" vs ",
        b"/",
        b"\xff",
        b"=",
    ]
    for _ in range(chance.randint(1, 6)):
        at = chance.randrange(len(data) + 1)
        data[at : at + chance.choice([0, 1, 1, 8])] = chance.choice(
            [*pieces, b"", chance.randbytes(1)]
        )
    return bytes(data)


def fuzzed(seed):
    chance = random.Random(seed)
    samples = [path.read_bytes() for path in sorted((DATA / "files").iterdir())]
    samples += [text.encode() for text, _ in FORMS.values()] + [WIDE.encode()]
    data = chance.choice(samples) if seed % 2 else random_file(chance)[0]
    if data.startswith(b"PK") and chance.random() < 0.8:
        sheet = "xl/worksheets/sheet1.xml"
        return repacked(data, lambda parts: parts.update({sheet: damaged(parts[sheet], chance)}))
    return damaged(data, chance)


@pytest.mark.slow
def test_damaged_files_raise_only_our_own_errors():
    analysed = 0
    for seed in range(3000):
        with contextlib.suppress(PairwiseError):
            result = analyze_file(fuzzed(seed), negative_favours=None if seed % 5 else "first")
            json.dumps(result.to_dict(), allow_nan=False)
            analysed += 1
    assert 100 < analysed < 2900
