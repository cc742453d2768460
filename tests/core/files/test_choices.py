"""Whatever an error offers must work when it is followed, on the route that offered it."""

import random

import pytest

from pairwise_core import PairwiseError
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.file_operations import FILE_OPERATIONS
from tests.matrices import DATA
from tests.spreadsheets import scale_matrix
from tests.workbooks import random_hierarchy, saved

NAMES = ["Oak", "Elm", "Fir", "Yew", "Ash", "Box"]


def unrelated_matrices(chance):
    """A few to a sheet, some faulty, with labels on both sides, one or neither."""
    sheets = {}
    for sheet in chance.sample(["One", "It's two!", "3"], chance.randint(1, 3)):
        rows = sheets[sheet] = []
        for _ in range(chance.randint(1, 3)):
            size, sides = chance.randint(2, 4), chance.choice(["both", "both", "header", "none"])
            labels = NAMES[:size] if chance.random() < 0.7 else chance.sample(NAMES, size)
            body = scale_matrix(size, 0, chance).tolist()
            body[0][1] *= 3 if chance.random() < 0.1 else 1
            if sides == "both":
                body = [[label, *row] for label, row in zip(labels, body, strict=True)]
            header = {"both": [["", *labels]], "header": [labels], "none": []}[sides]
            rows += [
                *[["Round"]] * chance.randint(0, 1),
                *header,
                *body,
                *[[]] * chance.randint(0, 2),
            ]
    return saved(sheets, as_text=chance.random() < 0.5)


def files():
    yield from (path.read_bytes() for path in sorted((DATA / "layouts").iterdir()))
    yield from (unrelated_matrices(random.Random(seed)) for seed in range(15))
    yield from (random_hierarchy(random.Random(seed))[0] for seed in range(3))


def choices_in(operation, data, options):
    try:
        operation.answer(data, options, DEFAULT_LIMITS)
    except PairwiseError as error:
        return error.choices
    return []


@pytest.mark.parametrize(
    ("route", "options"),
    [
        ("/read", {}),
        ("/read", {"kind": "matrix"}),
        ("/read", {"kind": "group"}),
        ("/indices/file", {"indices": []}),
        ("/group/file", {"indices": []}),
    ],
)
def test_every_choice_works(route, options):
    operation, followed = FILE_OPERATIONS[route], 0
    for data in files():
        for choice in choices_in(operation, data, options):
            answer = operation.answer(data, options | choice.options, DEFAULT_LIMITS)
            assert choice.label
            assert route != "/read" or answer.kind == (options | choice.options).get(
                "kind", answer.kind
            )
            followed += 1
    assert followed


def test_one_of_two_decisions_can_be_chosen():
    def decision(criteria, labels):
        blocks = [("", criteria, 3), (criteria[0], labels, 4), (criteria[1], labels, 2)]
        return [
            row
            for corner, (a, b), value in blocks
            for row in ([corner, a, b], [a, 1, value], [b, 1 / value, 1], [])
        ]

    data = saved(
        {
            "Trees": decision(["Shade", "Upkeep"], NAMES[:2]),
            "Boats": decision(["Speed", "Price"], ["Punt", "Raft"]),
        }
    )
    operation = FILE_OPERATIONS["/hierarchy/file"]
    winners = [
        operation.answer(data, choice.options, DEFAULT_LIMITS).ranking[0].label
        for choice in choices_in(operation, data, {})
    ]
    assert winners == ["Oak", "Punt"]
