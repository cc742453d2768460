"""The recognisers of lists and surveys, in the order in which they are tried.

Each finds where its form keeps the questions and the answers. `questions` takes a question apart,
`phrases` and `sides` understand an answer, and `scales` and `rows` write the recipe.
"""

from functools import partial

from pairwise_core.files.detect.scan import Recogniser
from pairwise_core.files.detect.surveys import best_worst, coded, long, stacks, ticks, wide

MATRIX_LIKE: list[Recogniser] = [stacks.find_stack, stacks.find_winners]
"""Tried first, since a part of each would pass for a matrix."""

RECOGNISERS: list[Recogniser] = [
    best_worst.find_best_worst,
    partial(wide.find_wide, fewest_questions=2),
    ticks.find_ticks,
    long.find_pairs,
    long.find_question_list,
    coded.find_triangles,
    coded.find_codes,
]
"""Tried before matrices are looked for."""

LAST_RESORTS: list[Recogniser] = [
    partial(wide.find_wide, fewest_questions=1),
    coded.find_bare_triangles,
    coded.find_signs,
    ticks.describe_printed_scales,
]
"""Tried only on a sheet that has no clear matrix. A lone "A vs B" is most often a title."""
