"""Fuzzy, repeated and rounded answers in files. Buckley's weights are worked out here, by hand."""

import io
import json
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from pairwise_core import (
    PairwiseError,
    analyze,
    analyze_file,
    analyze_group,
    analyze_hierarchy,
    analyze_request,
    inspect_file,
    read_file,
    report_file,
)
from tests.matrices import DATA

XYZ = [(2, 3, 4), (4, 5, 6), (1, 2, 3)]
WIDER = [(1, 3, 5), (3, 5, 7), (1, 2, 4)]
OTHER = [("1/4", "1/3", "1/2"), (1, 1, 1), (2, 3, 4)]


def square(triples):
    """The whole matrix of three things, from x against y, x against z and y against z."""
    matrix = np.full((3, 3, 3), Fraction(1))
    for i, j, triple in zip((0, 0, 1), (1, 2, 2), triples, strict=True):
        matrix[i, j] = list(map(Fraction, triple))
        matrix[j, i] = 1 / matrix[i, j][::-1]
    return matrix


def buckley(*people):
    pooled = np.prod([square(x).astype(float) for x in people], axis=0) ** (1 / len(people))
    means = pooled.prod(axis=1) ** (1 / 3)
    sums = (means / means.sum(axis=0)[::-1]).sum(axis=1)
    return sums / sums.sum()


def in_cells(form, separator=",", triples=XYZ, corner="", labels="xyz"):
    rows = [
        [x, *(form.format(*t) for t in row)] for x, row in zip(labels, square(triples), strict=True)
    ]
    return "\n".join(separator.join(row) for row in [[corner, *labels], *rows]) + "\n"


def in_columns(header=",x,,,y,,,z,,", triples=XYZ):
    return header + "\n" + in_cells("{},{},{}", ",", triples).partition("\n")[2]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            cells = line.split(",")
            sheet.append([float(Fraction(x)) if x[:1].isdigit() else x or None for x in cells])
    book.save(file)
    return file.getvalue()


def weights(file, **options):
    """Those of the file, which its request and its recipe must give too."""
    file = file.encode() if isinstance(file, str) else file
    options = {"method": "auto"} | options
    found, reading = (
        analyze_file(file, **options).weights,
        read_file(file, recipe=options.get("recipe")),
    )
    body = json.loads(json.dumps(reading.body)) | {x: options[x] for x in options if x != "recipe"}
    assert analyze_request(reading.route, body).weights == approx(found)
    assert analyze_file(file, **options | {"recipe": reading.recipe}).weights == approx(found)
    return [found[label] for label in sorted(found)]


FORMS = {
    "quoted": in_cells('"({}, {}, {})"'),
    "all quoted": '"' + in_cells("{};{};{}", '","').strip().replace("\n", '"\n"') + '"',
    "unquoted": in_cells("({},{},{})"),
    "semicolons among commas": in_cells("{};{};{}"),
    "semicolons among semicolons": in_cells("({}; {}; {})", ";"),
    "bare among semicolons": in_cells("{};{};{}", ";"),
    "commas among semicolons": in_cells("{},{},{}", ";"),
    "square brackets": in_cells("[{}, {}, {}]"),
    "angles and spaces": in_cells("<{} {} {}>", "\t"),
    "full width": in_cells("\uff08{}\uff0c{}\uff0c{}\uff09"),
    "aligned": in_cells("({}, {}, {})", " "),
    "markdown": in_cells("**({}, {}, {})**", " | ").replace("\n", "\n--|--|--|--\n", 1),
    "decimal commas": ";x;y;z\nx;1;(2,0;3;4);(4;5;6)\ny;(0,25;0,3;0,5);1;(1;2;3)\nz;;;1",
    "merged headers": in_columns(),
    "centred headers": in_columns(",,x,,,y,,,z,"),
    "sub-header": in_columns(",x,x,x,y,y,y,z,z,z\n,l,m,u,l,m,u,l,m,u"),
    "suffixes": in_columns(",x_l,x_m,x_u,y_l,y_m,y_u,z_l,z_m,z_u"),
    "triangle": ",x,,,y,,,z,,\nx,1,1,1,2,3,4,4,5,6\ny,,,,1,1,1,1,2,3\nz,,,,,,,1,1,1",
    "zeros": ",x,y,z\nx,1;1;1,2;3;4,4;5;6\ny,0;0;0,1;1;1,1;2;3\nz,0;0;0,0;0;0,1;1;1",
    "gaps between": ",x,,,,y,,,,z\nx,1,1,1,,2,3,4,,4,5,6\ny,,,,,1,1,1,,1,2,3\nz,,,,,,,,,1,1,1",
    "no diagonal": ",x,,,y,,,z,,\nx,-,-,-,2,3,4,4,5,6\ny,,,,-,-,-,1,2,3\nz,,,,,,,-,-,-",
    "totals": in_columns() + "Sum,1.42,1.53,1.75,3.33,4.5,6,6,8,10",
    "dates": in_columns().replace("y,1/4,1/3,1/2", "y,4-Jan,3-Jan,2-Jan"),
    "workbook": workbook(Trees=in_columns()),
    "list of cells": "a,b,value\nx,y,2;3;4\nx,z,4;5;6\nz,y,1/3;1/2;1",
    "list of columns": "a,b,l,m,u\nx,y,2,3,4\nx,z,4,5,6\ny,z,1,2,3",
    "ends after the value": "a,b,value,low,high\nx,y,3,2,4\nx,z,5,4,6\ny,z,2,1,3",
    "any middle": "a,b,low,most probable,high\nx,y,2,3,4\nx,z,4,5,6\ny,z,1,2,3",
    "beside the plain answer": "a,b,value,l,m,u\nx,y,3,2,3,4\nx,z,5,4,5,6\ny,z,2,1,2,3",
    "min and max": "pair,min,mode,max\nx vs y,2,3,4\nx vs z,4,5,6\ny vs z,1,2,3",
    "around a mean": "a,b,Min,Mean,Max\nx,y,2,3,4\nx,z,4,5,6\ny,z,1,2,3",
    "around the value": "a,b,minimum,value,maximum\nx,y,2,3,4\nx,z,4,5,6\ny,z,1,2,3",
    "questions": "pair,Lower bound,Likely,Upper\nx vs y,2,3,4\nx vs z,4,5,6\ny vs z,1,2,3",
    "sides": "a,b,which,value\ny,x,x,2;3;4\nx,z,x,4;5;6\nz,y,y,1;2;3",
    "sides and columns": "a,b,which,lo,mid,hi\ny,x,x,2,3,4\nx,z,x,4,5,6\nz,y,y,1,2,3",
}


@pytest.mark.parametrize("file", FORMS.values(), ids=FORMS)
def test_every_form_gives_buckleys_weights(file):
    assert weights(file) == approx(buckley(XYZ))
    warnings = read_file(file.encode() if isinstance(file, str) else file).warnings
    assert [x.code for x in warnings if x.level == "doubt"] == []


GROUPS = {
    "wide": "name,x vs y,x vs z,y vs z\nAnn,2;3;4,4;5;6,1;2;3\nBo,(1, 3, 5),(3,5,7),1;2;4",
    "bare and wide": "name,x vs y,x vs z,y vs z\nAnn,2;3;4,4;5;6,1;2;3\nBo,1;3;5,3;5;7,1;2;4",
    "side by side": "\n".join(
        map(
            ",,".join,
            zip(
                in_columns("Expert 1,x,,,y,,,z,,").split("\n"),
                in_columns("Expert 2,x,,,y,,,z,,", WIDER).split("\n"),
                strict=True,
            ),
        )
    ),
    "cells": f"Expert 1\n{in_cells('{};{};{}')}\nExpert 2\n{in_cells('{};{};{}', ',', WIDER)}",
    "columns": f"Expert 1\n{in_columns()}\nExpert 2\n{in_columns(triples=WIDER)}",
    "sheets": workbook(Expert1=in_columns(), Expert2=in_columns(triples=WIDER)),
}


@pytest.mark.parametrize("file", GROUPS.values(), ids=GROUPS)
def test_people_who_differ_only_in_their_widths_both_count(file):
    assert weights(file) == approx(buckley(XYZ, WIDER))


def test_a_hierarchy_mixes_the_forms():
    file = "\n".join(
        [
            ",Cost,Shade\nCost,1,3\nShade,,1\n",
            in_columns("Cost,x,,,y,,,z,,"),
            in_cells("{};{};{}", ",", OTHER, "Shade"),
        ]
    )
    assert weights(file) == approx(0.75 * buckley(XYZ) + 0.25 * buckley(OTHER))


def test_a_survey_with_three_columns_is_read_whole():
    table = pd.read_csv(path := DATA / "cases/low_mid_high.csv")
    logs = np.zeros((4, 4, 3))
    at = ["Clay", "Glaze", "Kiln", "Wheel"].index
    for row in table.itertuples():
        own = np.log([row.lo, row.mid, row.hi]) / 3
        logs[at(row.thing_i), at(row.thing_j)] += own
        logs[at(row.thing_j), at(row.thing_i)] -= own[::-1]
    means = np.exp(logs.mean(axis=1))
    sums = (means / means.sum(axis=0)[::-1]).sum(axis=1)
    assert weights(path.read_bytes()) == approx(sums / sums.sum())
    assert list(analyze_group(table, method="auto").weights.values()) == approx(
        sorted(sums / sums.sum())[::-1]
    )


def test_a_frame_whose_questions_all_come_twice_is_averaged():
    one = pd.DataFrame({"member": "Ann", "a": [*"xyxy"], "b": [*"yzyz"], "value": [2, 0.5, 8, 8]})
    both = pd.concat([one, one.assign(member="Bo")], ignore_index=True)
    tree = {"name": "goal", "members": both}
    for result in (
        analyze(one, repeats="average"),
        analyze_group(both, repeats="average"),
        analyze_hierarchy(tree, [*"xyz"], repeats="average"),
    ):
        assert result.weights == approx({"x": 8 / 11, "y": 2 / 11, "z": 1 / 11})
        assert "doubt" not in [warning.level for warning in result.warnings]
    with pytest.raises(PairwiseError):
        analyze_group(both)


@pytest.mark.parametrize(
    "text",
    [
        "a,b,value,cost low,cost high\nx,y,2,100,200\ny,z,2,300,400",
        "a,b,cost low,value,cost high\nx,y,100,2,200\ny,z,300,2,400",
        "\n".join(
            f"{who};[0, 10];[10, 20];[20, 30]\n[0, 10];1;2;4\n[10, 20];;1;2\n[20, 30];;;1\n"
            for who in ("Expert 1", "Expert 2")
        ),
    ],
)
def test_ranges_of_other_things_are_no_fuzzy_answers(text):
    assert list(analyze_file(text.encode()).weights.values()) == approx([4 / 7, 2 / 7, 1 / 7])


def test_swapped_ends_and_wide_intervals_are_not_passed_over():
    for text in (
        b"a,b,value,value low,value high\nx,y,2,3,1\ny,z,3,4,2",
        b"a,b,score low,score mid,score high\nx,y,1,3,2\ny,z,2,4,3",
        b"a,b,value low,value,value high\nx,y,2,1/3,4\ny,z,4,1/5,6",
    ):
        with pytest.raises(PairwiseError, match="out of order"):
            analyze_file(text)
    result = analyze_file(b"a,b,Ann,Bob\nx,y,2,[8, 10]\ny,z,2,[8, 10]")
    assert "members_unusable" in [warning.code for warning in result.warnings]


def test_three_blanks_in_a_frame_are_a_gap():
    frame = pd.DataFrame({"a": [*"xyx"], "b": [*"yzz"], "value": [2, (1, 2, 3), (None,) * 3]})
    assert list(analyze(frame).weights.values()) == approx([4 / 7, 2 / 7, 1 / 7])


def test_grouped_digits_are_no_triple():
    with pytest.raises(PairwiseError):
        analyze_file(b";x;y;z\nx;1;1,23,456;2\ny;;1;3\nz;;;1")


@pytest.mark.parametrize(
    "columns",
    [
        pd.MultiIndex.from_product([[*"xyz"], [*"lmu"]]),
        [label + part for label in "xyz" for part in ("_l", "_m", "_u")],
        [label + part for label in "xyz" for part in ("", ".1", ".2")],
    ],
)
def test_a_frame_with_three_columns_for_each_label_is_left_to_analyze_file(columns):
    triples = square(XYZ).astype(float)
    triples[np.tril_indices(3, -1)] = np.nan
    frame = pd.DataFrame(triples.reshape(3, 9), [*"xyz"], columns)
    for function in (analyze, analyze_group):
        with pytest.raises(PairwiseError, match="Give it to analyze_file"):
            function(frame)
    assert list(analyze_file(frame, method="auto").weights.values()) == approx(buckley(XYZ))


def test_frames_hold_triples():
    listed = pd.DataFrame({"a": [*"xxy"], "b": [*"yzz"], "value": list(map(str, XYZ))})
    ends = listed.assign(low=[2, 4, 1], value=[3, 5, 2], high=[4, 6, 3])
    for frame in (listed, listed.assign(value=list(map(tuple, XYZ))), ends):
        for function in (analyze, analyze_file):
            assert list(function(frame, method="auto").weights.values()) == approx(buckley(XYZ))


@pytest.mark.parametrize("header", ["a;b;value", "a;b;p;q;r"])
@pytest.mark.parametrize("last", ["z;y;1/3;1/2;1", "y;z;1;2;3"])
def test_columns_that_only_rise_are_doubted(header, last):
    file = f"{header}\nx;y;2;3;4\nx;z;4;5;6\n{last}"
    assert weights(file) == approx(buckley(XYZ))
    (doubt,) = [x for x in read_file(file.encode()).warnings if x.code == "columns_assumed"]
    assert (
        analyze_file(file.encode(), method="auto", **doubt.choices[0].options).method
        == "eigenvector"
    )


@pytest.mark.parametrize(
    "names", [["Anna L.", "Tom M.", "Eve H."], ["Min", "Bo", "Max"], [*"CDEFGHIJKLMN"]]
)
def test_peoples_letters_are_no_parts_of_a_triple(names):
    thirds = len(names) // 3
    file = f"a,b,{','.join(names)}\nx,y{',8,2,4' * thirds}\ny,z{',4,1,2' * thirds}"
    assert weights(file) == approx([8 / 11, 2 / 11, 1 / 11])


def test_three_peoples_triples_may_rise():
    file = "a,b,Ann,Bo,Cy\nx,y,1;2;3,2;3;4,3;4;5\nx,z,2;3;4,4;5;6,6;7;8\ny,z,1;1;1,1;2;3,2;3;4"
    ann, cy = [(1, 2, 3), (2, 3, 4), (1, 1, 1)], [(3, 4, 5), (6, 7, 8), (2, 3, 4)]
    assert weights(file) == approx(buckley(ann, XYZ, cy))


def test_labels_may_be_called_low_and_high():
    file = b"name,High vs Low,High vs Medium,Low vs Medium,Low vs High\nAnn,2,4,2,1/2"
    assert analyze_file(file).weights == approx({"High": 4 / 7, "Low": 2 / 7, "Medium": 1 / 7})


@pytest.mark.parametrize("name", ["merged headers", "quoted", "list of columns"])
def test_less_is_better_mirrors_a_triple(name):
    (table,) = read_file(FORMS[name].encode()).recipe["tables"]
    mirrored = [square(XYZ)[at] for at in ((1, 0), (2, 0), (2, 1))]
    recipe = {"tables": [table | {"less_is_better": True}]}
    assert weights(FORMS[name], recipe=recipe) == approx(buckley(mirrored))


def test_a_recipe_notices_a_further_label():
    recipe = read_file(b",x,,,y,,\nx,1,1,1,2,3,4\ny,1/4,1/3,1/2,1,1,1").recipe
    assert inspect_file(in_columns().encode(), recipe=recipe).problem.code == "recipe_mismatch"


def test_the_fuzzy_version_of_a_plain_matrix_is_skipped():
    file = workbook(Plain=",x,y,z\nx,1,3,5\ny,,1,2\nz,,,1", Fuzzy=in_columns())
    result = analyze_file(file, method="auto")
    assert result.method == "eigenvector"
    (doubt,) = [x for x in result.warnings if x.level == "doubt"]
    assert "fuzzy version of Plain!A1:D4" in doubt.message
    assert analyze_file(file, method="auto", sheet="Fuzzy").method == "buckley"


FAULTS = [
    (in_cells("{};{};{}").replace("2;3;4", "4;3;2"), "invalid_value", "C2", "out of order"),
    (in_cells("{};{};{}").replace("2;3;4", "2;3;5"), "not_reciprocal", "C2", "(1/5, 1/3, 1/2)"),
    (in_cells("{};{};{}").replace("2;3;4", "0;3;4"), "invalid_value", "C2", "triple of ratios"),
    (in_cells("{};{};{}").replace("2;3;4", "2;x;4"), "invalid_value", "C2", "triple of ratios"),
    (in_columns().replace("2,3,4", "3,2,4"), "invalid_value", "F2", "out of order"),
    (in_columns().replace("2,3,4", "2,3,"), "invalid_value", "G2", "three cells"),
    (in_columns().replace("z,1/6", "z,1/5"), "not_reciprocal", "I2", "C4"),
    (in_columns().rpartition("z,1/6")[0], "ambiguous_table", "H2", "does not fit"),
    (in_columns().replace("x,1,1,1", "x,1,2,3"), "ambiguous_table", "E2", "diagonal"),
    (FORMS["list of columns"].replace("4,5,6", "6,5,4"), "invalid_value", "D3", "out of order"),
    (FORMS["min and max"].replace("4,5,6", "4,7,6"), "invalid_value", "C3", "out of order"),
    (in_cells("({0},{1},{1},{2})"), "fuzzy_numbers", "C2", "trapezoids"),
    (
        "\tx\ty\tz\nx\t1\t(2,3)\t(4,5,6)\ny\t\t1\t(1,2,3)\nz\t\t\t1",
        "fuzzy_numbers",
        "C2",
        "2 parts",
    ),
    ('a,b,value\nx,y,"(2,3)"\nx,z,"(4,5)"\ny,z,"(1,2)"', "fuzzy_numbers", "C2", "2 parts"),
    (in_cells("[{0},{2}]"), "fuzzy_numbers", "C2", "Intervals"),
    (
        in_cells("{0},{1},{1},{2}").replace(",x,y,z", ",x,,,,y,,,,z"),
        "ambiguous_table",
        "G2",
        "Trapezoids",
    ),
    ("a,b,l,m1,m2,u\nx,y,2,3,4,5\nx,z,4,5,6,7\ny,z,1,2,3,4", "fuzzy_numbers", "C1", "trapezoids"),
    (
        "pair,Ann,,,Bo,,\nx vs y,2,3,4,1,2,3\nx vs z,4,5,6,2,3,4\ny vs z,1,1,1,1,2,3",
        "fuzzy_numbers",
        "B1",
        "several people",
    ),
    ("id,x vs y,,,x vs z,,\n1,2,3,4,4,5,6", "fuzzy_numbers", "B1", "three columns"),
    ("id,x vs y,,,x vs z,,\n,l,m,u,l,m,u\n1,2,3,4,4,5,6", "fuzzy_numbers", "B1", "three columns"),
    ("id,x vs y (l),x vs y (m),x vs y (u)\n1,2,3,4", "fuzzy_numbers", "B1", "three columns"),
    ("a,b,value\nx,y,2,3,4\nx,z,1\ny,z,1,2,3", "invalid_value", "D3", "three cells"),
    (
        "who,item,x,,,y,,\nAnn,x,1,1,1,2,3,4\nAnn,y,,,,1,1,1\nBo,x,1,1,1,4,5,6\nBo,y,,,,1,1,1",
        "ambiguous_table",
        "C4",
        "does not fit",
    ),
    (",x,y\nx,1,6\ny,1/5,1", "not_reciprocal", "C2", "'1/5'"),
    ("a,b,value\nx,y,6\ny,x,0.20", "not_reciprocal", "C2", "'0.20'"),
]


@pytest.mark.parametrize(("text", "code", "cell", "cause"), FAULTS)
def test_a_fault_names_its_cell_and_its_cause(text, code, cell, cause):
    with pytest.raises(PairwiseError) as raised:
        analyze_file(text.encode())
    assert (raised.value.code, raised.value.errors[0].cell) == (code, cell)
    assert cause in raised.value.detail


@pytest.mark.parametrize("options", [{"negative_favours": "first"}, {"recipe": {"scale": [3, 1]}}])
def test_a_triple_is_on_no_scale(options):
    with pytest.raises(PairwiseError, match="is a triple of ratios"):
        analyze_file(FORMS["quoted"].encode(), **options)


@pytest.mark.parametrize("text", [",x,y\nx,1,6\ny,0.2,1", "a,b,value\nx,y,6\ny,x,0.2"])
def test_a_decimal_may_be_rounded(text):
    assert weights(text) == approx([6 / 7, 1 / 7])


REPEATED = [
    "name,x vs y,y vs x,y vs z\nAnn,2,1/8,2\nBo,8,1/2,2",
    "name,x vs y,y vs z,x vs y\nAnn,1/2,2,32\nBo,8,2,2",
    "who,a,b,value\nAnn,x,y,2\nAnn,y,z,2\nAnn,y,x,1/8\nBo,x,y,8\nBo,y,z,2\nBo,x,y,2",
]


@pytest.mark.parametrize("text", REPEATED)
def test_a_survey_of_repeats_is_averaged_only_if_asked(text):
    expected = approx([8 / 11, 2 / 11, 1 / 11])
    assert weights(text, repeats="average") == expected
    frame = pd.read_csv(io.StringIO(text), header=None, skiprows=1).set_axis(
        text.split("\n")[0].split(","), axis=1
    )
    if frame.columns.is_unique:
        assert list(analyze_group(frame, repeats="average").weights.values()) == expected
    assert report_file(text.encode(), repeats="average").reading.warnings == []
    assert read_file(text.encode()).warnings[0].level == "doubt"
    with pytest.raises(PairwiseError, match=r'Most people.*repeats to "average"'):
        analyze_file(text.encode())


def test_a_whole_set_that_is_asked_twice_is_averaged():
    file = b"a,b,value\nx,y,2\ny,z,4\nx,z,8\nx,y,8\ny,z,1\nx,z,8"
    assert analyze_file(file, repeats="average").weights == approx(
        {"x": 8 / 11, "y": 2 / 11, "z": 1 / 11}
    )
