"""A rated leaf: its scale of grades, and the grade of each alternative."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import Fault, Limits, PairwiseError, pointer_to, quoted
from pairwise_core.decisions._nodes import NodeInput, WeighingInput
from pairwise_core.judgments import check_enough, check_labels, positions_of


def scale_of(given: NodeInput) -> WeighingInput:
    if given.children:
        message = "Only a leaf can have grades and ratings. Move them to its children."
    elif given.ways or given.less_is_better:
        message = "A rated leaf weighs nothing else. Put the grades' own weighing inside grades."
    elif given.grades is None or given.ratings is None:
        message = "Give both grades and ratings."
    else:
        return given.grades
    raise PairwiseError("invalid_node", message)


def grade_names(scale: WeighingInput, limits: Limits) -> list[str]:
    if scale.labels is not None:
        names = scale.labels
    elif isinstance(scale.weights, dict):
        names = list(scale.weights)
    elif scale.comparisons is not None:
        names = list(scale.judgments(limits).labels)
    else:
        raise PairwiseError.at("invalid_node", "/labels", "Name the grades in labels.")
    check_labels(names, limits)
    check_enough(len(names), "/labels")
    return names


def grades_given(
    given: NodeInput, alternatives: Sequence[str], grades: Sequence[str]
) -> NDArray[np.intp]:
    """For each alternative, the position of its grade."""
    ratings = given.ratings or {}
    if isinstance(ratings, list):
        order = given.labels or alternatives
        if len(ratings) != len(order):
            message = f"There are {len(ratings)} ratings for {len(order)} names: {quoted(order)}."
            raise PairwiseError.at("label_mismatch", "/ratings", message)
        ratings = dict(zip(order, ratings, strict=True))
    positions_of(list(ratings), alternatives, "/ratings")
    positions: dict[object, int] = {grade: at for at, grade in enumerate(grades)}

    def fault(label: str) -> Fault:
        grade = ratings.get(label)
        cause = f"is rated '{str(grade)[:200]}', which is not a grade" if grade else "has no grade"
        message = f"'{label}' {cause}. Give it one of {quoted(grades, 10)}."
        return Fault(pointer_to(["ratings", label]), message)

    if faulty := [label for label in alternatives if ratings.get(label) not in positions]:
        code = "unknown_grade" if ratings.get(faulty[0]) else "missing_grade"
        raise PairwiseError.of(code, map(fault, faulty), len(faulty))
    return np.array([positions[ratings[label]] for label in alternatives], np.intp)
