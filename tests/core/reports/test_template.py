"""The workbook of questions, filled in by another library, reads back exactly."""

import io
from itertools import combinations

import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx
from python_calamine import CalamineWorkbook

from pairwise_core import PairwiseError, read_file
from pairwise_core.file_operations import report_file
from pairwise_core.reports import make_template
from tests.reported import HOSTILE, PLAIN

# Saving with openpyxl would damage the last of the hostile labels.
AWKWARD = [*HOSTILE[:-1], "\x1b\t日本語"]
AWKWARD += ["A", "B", "a", "Equal", "1", "1/3", "NA", "Total", "x vs y", " x", "x ", "x"]
names = st.one_of(st.sampled_from(AWKWARD), st.text(min_size=1, max_size=6)).filter(str.strip)
TYPED = {"1/3": 1 / 3, "2.5": 2.5, 4: 4, 0.25: 0.25, None: None}
TRIP = {"name": "trip", "children": ["cost", {"name": "feel", "children": ["seat", "noise"]}]}


def distinct(least, most):
    return st.lists(names, min_size=least, max_size=most, unique=True)


@st.composite
def trees(draw, name, depth=0):
    children = draw(distinct(0 if depth else 2, 3)) if depth < 2 else []
    return {"name": name, "children": [draw(trees(child, depth + 1)) for child in children]}


@st.composite
def requests(draw):
    root = draw(st.none() | names.flatmap(trees))
    return {
        "root": root,
        "alternatives": draw(distinct(2, 5) | st.none() if root else distinct(2, 5)),
        "members": draw(st.none() | distinct(1, 3)),
        "questions": draw(st.none() | st.integers(4, 8)),
    }


def choices_of(sheet):
    """The drop-down list, and what a person would take each of its items to mean."""
    (rule,) = sheet.data_validations.dataValidation
    assert rule.allowBlank and rule.sqref.ranges.copy().pop().max_row == sheet.max_row
    items = rule.formula1.strip('"').split(",")
    meanings = {"A": lambda x: int(x[2]), "B": lambda x: 1 / int(x[2]), "E": lambda x: 1}
    return {item: meanings[item[0]](item) for item in items}


def filled(template, answer):
    """The workbook with `answer(choices)` in each row, and each row's answer by its question."""
    book = openpyxl.load_workbook(io.BytesIO(template))
    sheet, given = book["Questions"], {}
    choices = choices_of(sheet) | TYPED
    # Unlike openpyxl, calamine reads control characters as a spreadsheet does.
    rows = CalamineWorkbook.from_filelike(io.BytesIO(template)).get_sheet_by_index(0).to_python()
    for number, row in enumerate(rows[5:], 6):
        question = dict(zip(rows[4], row, strict=True))
        sheet.cell(number, len(row)).value = chosen = answer(list(choices))
        key = tuple(question.get(name, "") for name in ("Person", "Criterion", "A", "B"))
        assert key not in given
        given[key] = choices[chosen]
    file = io.BytesIO()
    book.save(file)
    return file.getvalue(), given


def answers_in(part, path=()):
    path = (*path, part["name"]) if "name" in part else path
    for member in part.get("members", [part | {"name": ""}]):
        for each in member.get("comparisons", []):
            yield (member["name"], " > ".join(path), each["a"], each["b"]), each["value"]
    for child in part.get("children", []):
        yield from answers_in(child, path)


def outline(node):
    return node and (node["name"], [outline(child) for child in node.get("children", [])])


@pytest.mark.slow
@settings(max_examples=30, phases=[Phase.generate])
@given(requests(), st.randoms(use_true_random=False))
def test_filled_in_it_reads_back_exactly(request, random):
    content, given = filled(make_template(**request), random.choice)
    body = read_file(content).body
    assert dict(answers_in(body.get("root", body))) == given
    assert body.get("alternatives", body.get("labels")) == request["alternatives"]
    assert outline(body.get("root")) == outline(request["root"])


def test_unanswered_it_keeps_any_name():
    body = read_file(make_template(HOSTILE, members=HOSTILE)).body
    assert body["labels"] == [member["name"] for member in body["members"]] == HOSTILE


def test_every_pair_is_asked_once_under_each_criterion():
    _, given = filled(make_template(PLAIN, TRIP, members=["A", "B"]), lambda choices: None)
    expected = [("trip", "cost", "feel"), ("trip > feel", "seat", "noise")]
    for leaf in ("trip > cost", "trip > feel > seat", "trip > feel > noise"):
        expected += [(leaf, *pair) for pair in combinations(PLAIN, 2)]
    assert sorted(given) == sorted((person, *each) for person in "AB" for each in expected)


def test_fewer_questions_still_give_a_decision():
    content, given = filled(make_template(PLAIN, TRIP, questions=3), lambda choices: "Equal")
    assert len(given) == 2 + 3 * 3
    assert report_file(content).weights == approx(dict.fromkeys(PLAIN, 0.25))


def test_the_list_is_saatys_scale():
    sheet = openpyxl.load_workbook(io.BytesIO(make_template(PLAIN)))["Questions"]
    assert list(choices_of(sheet).values()) == [*range(9, 0, -1), *(1 / x for x in range(2, 10))]


@pytest.mark.parametrize(
    ("request_", "code", "pointer"),
    [
        ({}, "too_few_alternatives", "/alternatives"),
        ({"root": {"name": "g", "children": ["x"]}}, "too_few_alternatives", "/root"),
        ({"alternatives": ["x", "x"]}, "duplicate_label", "/alternatives/1"),
        ({"alternatives": PLAIN, "members": ["A", "A"]}, "duplicate_member", "/members"),
        ({"alternatives": PLAIN, "questions": 2}, "invalid_question_count", "/questions"),
        ({"alternatives": list(map(str, range(400)))}, "too_many_questions", "/questions"),
        (
            {"root": {"name": "g", "children": [{"name": "x", "children": ["y"]}, "x > y"]}},
            "duplicate_label",
            "/root/children/1",
        ),
    ],
)
def test_refusals(request_, code, pointer):
    with pytest.raises(PairwiseError) as caught:
        make_template(**request_)
    assert (caught.value.code, caught.value.errors[0].pointer) == (code, pointer)
