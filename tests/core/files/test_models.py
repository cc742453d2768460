"""Files that are models already: our JSON and template, the R package ahp's, and pyAHP's."""

import contextlib
import datetime
import gzip
import io
import itertools
import json
import random
import zipfile

import numpy as np
import openpyxl
import pytest
import yaml
from pytest import approx

from pairwise_core import LimitError, PairwiseError, analyze_file, read_file
from pairwise_core.reports import make_template


def refusal(text):
    with pytest.raises(PairwiseError) as caught:
        analyze_file(text.encode() if isinstance(text, str) else text)
    return caught.value


PAIR = {"labels": ["x", "y"], "matrix": [[1, "much"], [None, 1]]}
EXTREMES = {"best": "x", "worst": "y", "best_to_others": [1, 3], "others_to_worst": [3, 1]}
BODIES = [
    ("matrix", PAIR | {"method": "geometric"}),
    ("group", {"members": [PAIR | {"name": "R1"}], "pooling": "completed"}),
    ("hierarchy", {"root": {"name": "Goal", "comparisons": []}, "mode": "ideal"}),
    ("best_worst", {"labels": ["x", "y"]} | EXTREMES),
    ("best_worst", {"labels": ["x", "y"], "members": [EXTREMES | {"name": "R1"}]}),
    ("group", {"labels": ["x", "y"], "members": [EXTREMES | {"name": "R1"}], "method": "auto"}),
]


@pytest.mark.parametrize(("kind", "body"), BODIES)
def test_a_request_comes_back_unchanged_even_if_unfinished(kind, body):
    reading = read_file(json.dumps(body).encode())
    assert (reading.kind, reading.body) == (kind, body)
    again = read_file(json.dumps(reading.to_dict()).encode("utf-16"))
    assert (again.kind, again.body) == (kind, body)


@pytest.mark.parametrize("option", [{"seed": 7}, {"alpha": 0.4}, {"alpha_beta": [0.2, 0.3]}])
def test_an_option_that_only_groups_take_makes_best_worst_members_a_group(option):
    body = {"labels": ["x", "y"], "members": [EXTREMES | {"name": "R1"}]} | option
    data = json.dumps(body).encode()
    assert read_file(data).kind == "group"
    assert analyze_file(data).weights == approx({"x": 0.75, "y": 0.25})


SUPER_DECISIONS = b"""set top_net [getTopNet $net]
set SAVED_WITH_VERSION {3.2.0 made on Mon, 7 Jan 2030.  VCRevInfo 1.  Installed on Linux}
c-network readAllCompares -network $net -source {
4 0,0 1,1 2,2 3,3
 3.000000  0.250000  0.200000
 0.500000  0.250000
 0.500000
}
"""


def zipped(data):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("models/", b"")
        archive.writestr("models/tent", data)
    return stream.getvalue()


@pytest.mark.parametrize(
    "pack", [bytes, lambda data: data.replace(b"\n", b"\r\n") + b"\xe9", gzip.compress, zipped]
)
def test_a_super_decisions_model_is_refused_by_name(pack):
    error = refusal(pack(SUPER_DECISIONS))
    assert error.code == "unsupported_format"
    assert "SuperDecisions" in str(error)


@pytest.mark.parametrize("data", [gzip.compress(b"1,2", mtime=0), b"\x1f\x8b\0\0", zipped(b"1,2")])
def test_other_packed_files_are_not_taken_for_one(data):
    assert refusal(data).code == "unreadable_file"


def test_bulky_json_is_refused_only_if_it_is_senseless():
    assert refusal(b'{"matrix": [' + b"[]," * 600_000 + b"[]]}").code == "too_many_alternatives"
    pairs = [{"a": "x", "b": "y", "value": 2}] * 45
    body = {"members": [{"name": f"R{n}", "comparisons": pairs} for n in range(1000)]}
    assert read_file(json.dumps({"kind": "group", "body": body}).encode()).body == body


VERSION_2 = """
Version: 2.0
Alternatives: &alternatives
  No:
    height: 20
  007:
Goal:
  name: Tree
  decision-makers:
    - R1: 2/3
    - R2: 1/3
  preferences:
    R1:
      pairwise:
        - [Shade, Upkeep, 8]
    R2:
      pairwise: [Upkeep, Shade, 8]
  children:
    Shade:
      preferences:
        score:
          - No: 4
          - 007: 0
      children: *alternatives
    Upkeep:
      preferences:
        priority: {No: 1/4, 007: 0.75}
      children: *alternatives
"""
VERSION_1 = """
Version: 1.0
Alternatives: &alternatives {Oak: , Elm: }
Goal:
  preferences:
    - [Shade, Upkeep, 1:3]
  children:
    Shade:
      preferences:
        - [Oak, Elm, 4]
      children: *alternatives
    Upkeep:
      preferences:
        - [Oak, Elm, 1/4]
      children: *alternatives
"""


def test_decision_makers_scores_and_priorities():
    # Pooled, Shade is 8 ** (2/3 - 1/3) = 2 times Upkeep.
    result = analyze_file(VERSION_2.encode())
    assert result.weights == approx({"No": 2 / 3 + 1 / 12, "007": 1 / 4})
    assert "method_differs" in {warning.code for warning in result.warnings}


def test_the_first_version():
    assert analyze_file(VERSION_1.encode()).weights == approx({"Oak": 0.35, "Elm": 0.65})
    undeclared = VERSION_1.replace("Alternatives:", "Trees:")
    assert analyze_file(undeclared.encode()).weights == approx({"Oak": 0.35, "Elm": 0.65})


def test_one_level_is_a_matrix_or_a_group():
    text = "Goal:\n  preferences: {}\n  children: [x, y]"
    alone = read_file(text.format("{pairwise: [[x, y, 3]]}").encode())
    assert (alone.kind, alone.body["comparisons"]) == ("matrix", [{"a": "x", "b": "y", "value": 3}])
    people = "{R1: {pairwise: [[x, y, 2]]}, R2: {pairwise: [[x, y, 8]]}}"
    assert analyze_file(text.format(people).encode()).weights == approx({"x": 0.8, "y": 0.2})


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (VERSION_2, "priority: {No: 1/4, 007: 0.75}", "scoreFunction: function(a) a$height"),
        (VERSION_2, "priority: {No: 1/4, 007: 0.75}", "R1: {pairwiseFunction: f(a)}"),
        (VERSION_1, "preferences:\n        - [Oak, Elm, 1/4]", "preferenceFunction: f(a)"),
    ],
)
def test_functions_are_refused_by_their_node(text, old, new):
    error = refusal(text.replace(old, new))
    assert error.code == "model_function" and "> Upkeep'" in error.detail


def test_no_tag_is_obeyed(tmp_path):
    call = f"!!python/object/apply:os.mkdir ['{tmp_path / 'made'}']"
    assert analyze_file(f"Note: {call}{VERSION_1}".encode()).weights["Oak"] == approx(0.35)
    assert not list(tmp_path.iterdir())


def doubling(entry, levels):
    lines = [f"n{n + 1}: &n{n + 1} " + entry.replace("*", f"*n{n}") for n in range(levels)]
    return "\n".join(["n0: &n0 x", *lines, f"Goal:\n  children: {{a: *n{levels}, b: x}}"])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (doubling("[*, *, *]", 40), "model_too_large"),
        ("Goal:\n  children: " + "[" * 200 + "]" * 200, "model_too_large"),
        (doubling("{children: {a: *, b: *, c: *}}", 9), "too_many_nodes"),
        (doubling("{children: {a: *}}", 3000), "model_too_large"),
        (doubling("{children: {a: *}}", 100), "hierarchy_too_deep"),
        (
            json.dumps({"criteria": ["a"], "subCriteria": {"a": ["a"]}, "preferenceMatrices": {}}),
            "hierarchy_too_deep",
        ),
    ],
    ids=["aliases", "brackets", "nodes", "a long chain", "a chain", "its own child"],
)
def test_small_models_that_would_unfold_without_end(text, code):
    error = refusal(text)
    assert (type(error), error.code) == (LimitError, code)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("  name: Tree", "\tname: Tree", "Line 8"),
        ("    Upkeep:\n", "    Shade:\n", "'Shade' twice"),
        ("&alternatives", "&others", "&alternatives"),
        ("    - R2: 1/3\n", "", "do not include 'R2'"),
        ("R1: 2/3", "R1: most", "Give 'R1' a number"),
        ("[Shade, Upkeep, 8]", "[Shade, 8]", "Node 'Tree': Write preference 1"),
        ("\n  children:", "\n    children:", "needs children"),
    ],
)
def test_faulty_models_name_the_place(old, new, cause):
    error = refusal(VERSION_2.replace(old, new))
    assert error.code == "invalid_model" and cause in error.detail


def random_model(chance):
    """A decision with consistent judgments, in both formats, and the alternatives' scores."""
    alternatives = ["Oak", "Elm", "Fir"][: chance.randint(2, 3)]
    pyahp = {"method": "eigenvalue", "subCriteria": {}, "preferenceMatrices": {}}

    def node(name, depth):
        count = chance.randint(2, 3) if depth == 0 or chance.random() < 0.6 - 0.3 * depth else 0
        labels = [f"{name}.{n}" for n in range(count)] or alternatives
        sizes = [chance.randint(1, 9) for _ in labels]
        key = f"{'subCriteria' if count else 'alternatives'}:{name}" if depth else "criteria"
        pyahp["preferenceMatrices"][key] = [[[a, b] for b in sizes] for a in sizes]
        if count:
            (pyahp["subCriteria"] if depth else pyahp)[name if depth else "criteria"] = labels
        pairs = itertools.combinations(zip(labels, sizes, strict=True), 2)
        built = {"preferences": {"pairwise": [[a, b, f"{x}/{y}"] for (a, x), (b, y) in pairs]}}
        weights = np.array(sizes) / sum(sizes)
        if not count:
            return built | {"children": leaves}, weights
        children, scores = zip(*(node(label, depth + 1) for label in labels), strict=True)
        return built | {"children": dict(zip(labels, children, strict=True))}, weights @ scores

    leaves = dict.fromkeys(alternatives)
    goal, scores = node("C", 0)
    texts = [
        yaml.safe_dump({"Version": 2.0, "Alternatives": leaves, "Goal": goal}, sort_keys=False),
        json.dumps(pyahp | {"alternatives": alternatives}),
    ]
    return texts, dict(zip(alternatives, scores, strict=True))


def test_random_models_give_the_scores_that_they_were_made_from():
    for seed in range(30):
        texts, scores = random_model(random.Random(seed))
        for text in texts:
            assert analyze_file(text.encode()).weights == approx(scores), seed


def test_what_pyahp_would_do_otherwise_is_said():
    model = json.loads(random_model(random.Random(0))[0][1]) | {"method": "approximate"}
    model["preferenceMatrices"]["alternatives:none"] = [[1]]
    codes = [warning.code for warning in read_file(json.dumps(model).encode()).warnings]
    assert codes == ["method_differs", "matrices_skipped"]
    del model["preferenceMatrices"]["criteria"]
    assert "under 'criteria'" in refusal(json.dumps(model)).detail


def replaced(part, chance):
    """The same data, with something else in one place."""
    if not (part and isinstance(part, dict | list)) or chance.random() < 0.2:
        return chance.choice([None, "x", -1, [], {}, [[]], {"children": "x"}, [{"a": []}], True])
    key = chance.choice(list(part) if isinstance(part, dict) else range(len(part)))
    copy = part.copy()
    copy[key] = replaced(part[key], chance)
    return copy


@pytest.mark.slow
def test_damaged_models_raise_only_our_own_errors():
    samples = [yaml.load(text, yaml.BaseLoader) for text in (VERSION_1, VERSION_2)]
    others = [json.loads(random_model(random.Random(1))[0][1]), *(body for _, body in BODIES)]
    analysed = 0
    for seed in range(400):
        chance = random.Random(seed)
        write, sample = (yaml.safe_dump, samples) if seed % 2 else (json.dumps, others)
        with contextlib.suppress(PairwiseError):
            analyze_file(write(replaced(chance.choice(sample), chance)).encode())
            analysed += 1
    assert 20 < analysed < 380


def filled(template, answers, edit=lambda sheet: None):
    book = openpyxl.load_workbook(io.BytesIO(template))
    sheet = book["Questions"]
    title = next(cell for row in sheet.iter_rows() for cell in row if cell.value == "Answer")
    for row, answer in enumerate(answers, title.row + 1):
        sheet.cell(row, title.column, answer)
    edit(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ratios(body):
    return {(each["a"], each["b"]): each["value"] for each in body["comparisons"]}


def test_a_template_keeps_names_that_a_list_would_not():
    labels = ["B", "b", " 1", "NA"]
    answers = ["A 3 (moderately)", "B 2", "Equal", 4, "1/5", None]
    body = read_file(filled(make_template(labels), answers)).body
    assert body["labels"] == labels
    assert list(ratios(body).values()) == approx([3, 1 / 2, 1, 4, 1 / 5, None])


@pytest.mark.parametrize("answer", ["much", datetime.date(2026, 1, 3), -3])
def test_a_templates_faulty_answer_is_named_by_its_cell(answer):
    error = refusal(filled(make_template(["Oak", "Elm"]), [answer]))
    assert error.code == "invalid_value" and error.errors[0].cell.startswith("C")


def test_a_template_lists_where_each_person_answered():
    tables = read_file(make_template(["Oak", "Elm", "Fir"], members=["P1", "P2"])).tables
    assert [(x.member, x.range) for x in tables] == [("P1", "A6:D8"), ("P2", "A9:D11")]


def test_a_template_whose_questions_were_changed_is_a_list():
    def rename(sheet):
        next(x for row in sheet.iter_rows() for x in row if x.value == "Elm").value = "Fir"

    body = read_file(filled(make_template(["Oak", "Elm"]), ["B 5 (strongly)"], rename)).body
    assert ratios(body) == {("Oak", "Fir"): "1/5"}
