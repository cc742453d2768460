"""Reading files: the time at ten times the size, against that at one."""

import random
from functools import partial

from benchmarks.measuring import Row, duration, side_by_side
from pairwise_core import PairwiseError, read_file
from tests.spreadsheets import scale_matrix
from tests.workbooks import saved

# Ten times the cells may take this much longer, which allows for caches and for noise.
MOST_GROWTH = 14


def _rows(corner, labels, chance):
    matrix = scale_matrix(len(labels), 0, chance).tolist()
    rows = [[label, *row, 0.25] for label, row in zip(labels, matrix, strict=True)]
    return [[corner, *labels, "Weight"], *rows, [], ["CR", 0.04], []]


def _decision(criteria, chance):
    """Criteria in groups of five, over five alternatives."""
    groups = {f"Area {k}": [f"Aspect {k}.{at}" for at in range(5)] for k in range(criteria // 5)}
    rows = _rows("", list(groups), chance)
    for name, parts in groups.items():
        rows += _rows(name, parts, chance)
        for part in parts:
            rows += _rows(part, ["Oak", "Elm", "Fir", "Yew", "Ash"], chance)
    return rows


def many_criteria(times, chance):
    return saved({"Decision": _decision(20 * times, chance)})


def a_sheet_for_each_person(times, chance):
    return saved({f"Expert {at}": _decision(10, chance) for at in range(1, 2 * times + 1)})


def one_matrix(times, chance):
    labels = [f"Item {at}" for at in range(round(60 * times**0.5))]
    return saved({"Matrix": _rows("", labels, chance)}, as_text=True)


def small_numbers_without_questions(times, chance):
    rows = [[chance.choice([1, 1, 2, 3, 5, ""]) for _ in range(50)] for _ in range(50 * times)]
    return saved({"Export": rows}, as_text=True)


def _read(data):
    try:
        return read_file(data).kind
    except PairwiseError as error:
        return error.code


def reading(_folder):
    for make in (
        many_criteria,
        a_sheet_for_each_person,
        one_matrix,
        small_numbers_without_questions,
    ):
        files = [make(times, random.Random(0)) for times in (1, 10)]
        small, large = side_by_side(*(partial(_read, data) for data in files), rounds=3)
        yield Row(
            f"Reading ten times the cells: {make.__name__.replace('_', ' ')} ({_read(files[1])})",
            f"{large / small:.1f}× ({duration(large)} against {duration(small)})",
            f"under {MOST_GROWTH}×",
            large / small < MOST_GROWTH,
        )


BENCHMARKS = [reading]
