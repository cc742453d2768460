"""Reading files: against a plain script, and at ten times the size against that at one."""

import io
import random
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd

from benchmarks.measuring import Row, duration, side_by_side
from pairwise_core import PairwiseError, analyze_file, read_file
from tests.spreadsheets import scale_matrix
from tests.workbooks import saved

# Ten times the cells may take this much longer, which allows for caches and for noise.
MOST_GROWTH = 14
MOST_OVER_SCRIPT = 5
TOPICS = ["Price", "Size", "View", "Noise", "Light", "Age", "Commute"]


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


def survey_of(people):
    """A CSV file of noisy answers on the scale, to the 21 questions about 7 topics."""
    chance, pairs = np.random.default_rng(0), list(combinations(range(7), 2))
    logs = np.log([5, 4, 3, 2.5, 2, 1.5, 1]) + chance.normal(0, 0.3, (people, 7))
    gaps = np.array([logs[:, i] - logs[:, j] for i, j in pairs]).T
    gaps += chance.normal(0, 0.3, gaps.shape)
    answers = pd.DataFrame(
        np.exp(np.abs(gaps)).round().clip(1, 9) ** np.sign(gaps),
        index=pd.Index([f"R{at}" for at in range(people)], name="Name"),
        columns=[f"{TOPICS[i]} vs {TOPICS[j]}" for i, j in pairs],
    )
    return answers.to_csv().encode()


def plain_script(data):
    """Each person's weights and largest eigenvalue, with nothing detected or checked."""
    answers = pd.read_csv(io.BytesIO(data), index_col=0).to_numpy()
    matrices, (rows, columns) = np.ones((len(answers), 7, 7)), np.triu_indices(7, 1)
    matrices[:, rows, columns], matrices[:, columns, rows] = answers, 1 / answers
    values, vectors = np.linalg.eig(matrices)
    weights = np.abs(vectors[np.arange(len(answers)), :, values.real.argmax(axis=1)].real)
    return weights / weights.sum(axis=1, keepdims=True), values.real.max(axis=1)


def large_survey(_folder):
    few, many = survey_of(1000), survey_of(10_000)
    script, small, large = side_by_side(
        partial(plain_script, many),
        partial(analyze_file, few, indices=[]),
        partial(analyze_file, many, indices=[]),
        rounds=7,
    )
    for name, other, most in (
        ("a plain script of pandas and eig", script, MOST_OVER_SCRIPT),
        ("1,000 respondents", small, MOST_GROWTH),
    ):
        yield Row(
            f"Analysing a file of 10,000 respondents to 21 questions, against {name}",
            f"{large / other:.1f}× ({duration(large)} against {duration(other)})",
            f"under {most}×",
            large / other < most,
        )


BENCHMARKS = [reading, large_survey]
