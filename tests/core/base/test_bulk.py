import json
from itertools import permutations

import pytest

from pairwise_core.base import DEFAULT_LIMITS, Limits, PairwiseError, _bulk, check_bulk
from pairwise_core.operations import OPERATIONS
from pairwise_core.simulations import KINDS
from tests.bulky import SENSELESS
from tests.matrices import as_rows, random_matrix

SCHEMAS = {route: [operation.input] for route, operation in OPERATIONS.items()}
SCHEMAS["/jobs"] = [plan.parameters_type for plan in KINDS.values()]
EVERY_SCHEMA = [schema for schemas in SCHEMAS.values() for schema in schemas]
PAIR = {"matrix": [[1, 3], [None, 1]]}
TRIPLE = {"a": "x", "b": "y", "low": "1,5", "value": 2, "high": None}
AWKWARD = ['"matrix": [', "a\\", "}],{[:", "name", "名,\n", 'say "a"']
LEGAL = [
    *((route, body) for route, each in OPERATIONS.items() for body in each.examples.values()),
    *(("/jobs", {"kind": kind, **plan.example}) for kind, plan in KINDS.items()),
    ("/indices", {"labels": AWKWARD, "matrix": [["0,5", "1:3", "?", None, -0.0, 1e-3]] * 6}),
    ("/indices", {"comparisons": [{"value": "1,5", "b": a, "a": a + "'"} for a in AWKWARD] * 900}),
    ("/indices", {"comparisons": [{"a": "0", "b": str(at), "value": 2} for at in range(1, 1000)]}),
    ("/indices", {"labels": None, "matrix": [[1] * 300] * 300, "alpha_beta": [0.1, 0.2]}),
    ("/indices", {"matrix": [["(0,5, 1,0, 1,5)"] * 40] * 40, "repeats": "average"}),
    ("/indices", {"comparisons": [dict(fields) for fields in permutations(TRIPLE.items())]}),
    ("/indices/batch", {"items": [PAIR] * 10_000}),
    ("/group", {"members": [{"name": a, "weights": dict.fromkeys(AWKWARD, 1)} for a in AWKWARD]}),
    ("/group", {"members": [{"name": "silent", "comparisons": []}, {"name": "absent"}]}),
]


@pytest.fixture
def always_walk(monkeypatch):
    monkeypatch.setattr(_bulk, "_AFFORDABLE", -1)


@pytest.fixture
def allow_nothing_stray(monkeypatch, always_walk):
    monkeypatch.setattr(_bulk, "_MOST_STRAY_PARTS", 0)
    monkeypatch.setattr(_bulk, "_MOST_STRAY_VALUES", 0)


def code_of(document, schemas=EVERY_SCHEMA, limits=DEFAULT_LIMITS):
    with pytest.raises(PairwiseError) as refusal:
        check_bulk(document, schemas, limits)
    return refusal.value.code


@pytest.mark.parametrize("name", SENSELESS)
def test_senseless_bulk_is_refused(name):
    case = SENSELESS[name]
    size = 2_000_000 if b"%" in case.unit else 5_000_000  # Numbered ones are slow to make.
    assert code_of(case.body(size), SCHEMAS[case.route]) == case.code


@pytest.mark.parametrize(("route", "body"), LEGAL)
def test_a_legal_body_has_nothing_stray(allow_nothing_stray, route, body):
    for text in (json.dumps(body), "\ufeff" + json.dumps(body, indent="\t", ensure_ascii=False)):
        check_bulk(text.encode(), SCHEMAS[route], DEFAULT_LIMITS)
        # The walk did not give up on the way: it finds what is added at the very end.
        assert code_of(text[:-1].encode() + b', "oops": 1}', SCHEMAS[route]) == "unknown_field"


def test_only_commas_within_cells_are_excused(allow_nothing_stray):
    assert code_of(json.dumps({"matrix": [[1] * 120] * 40}).encode()) == "not_square"


def test_keys_may_be_written_with_escapes(allow_nothing_stray):
    document = rb'{"\u0063omparisons": [{"\u0061": "x", "b": "y", "va\u006Cue": 1}], "%b": 1}'
    check_bulk(document % b"seed", EVERY_SCHEMA, DEFAULT_LIMITS)
    assert code_of(document % b"sed") == "unknown_field"


def test_the_bad_items_of_a_large_batch_are_left_to_fail_alone(always_walk):
    bad = [7, {"matrix": [[1, 2], [1]]}, {**PAIR, "id": 1}, {"comparisons": [{"a": "x"}]}]
    items = [{"matrix": as_rows(random_matrix(5))}, *bad] * 2000
    document = json.dumps({"items": items}).encode()
    assert check_bulk(document, SCHEMAS["/indices/batch"], DEFAULT_LIMITS) is None


def test_the_limits_are_the_callers():
    document = json.dumps({"items": [{}] * 200_000}).encode()
    assert code_of(document) == "too_many_items"
    check_bulk(document, SCHEMAS["/indices/batch"], Limits(max_items=200_000))


def test_the_first_place_is_named():
    with pytest.raises(PairwiseError) as refusal:
        check_bulk(SENSELESS["members of unknown fields"].body(10**6), EVERY_SCHEMA, DEFAULT_LIMITS)
    assert refusal.value.errors[0].pointer == "/members/0/0"


@pytest.mark.parametrize(
    ("unit", "code"),
    [
        (b"[1]", "too_many_alternatives"),
        (b'{"weight": 1, "name": "a"}', "too_many_members"),
        (b'{"a": "name"}', "invalid_comparison"),
    ],
)
def test_a_bare_list(unit, code):
    assert code_of(b"[%b]" % b",".join([unit] * 200_000)) == code


def test_broken_json_is_left_to_the_parser(always_walk):
    whole = json.dumps({"x": [{"y": "\\"}], **OPERATIONS["/hierarchy"].examples["trip"]}).encode()
    broken = [whole[:at] + tail for at in range(0, len(whole), 2) for tail in (b"", b"\xff]", b":")]
    for document in [*broken, b'{"x":' + b"[" * 5000, b'{"root":' + b'{"children":[' * 5000]:
        assert check_bulk(document, SCHEMAS["/hierarchy"], DEFAULT_LIMITS) is None
