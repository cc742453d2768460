"""The recognisers of lists and surveys, in the order in which they are tried.

Each finds where its form keeps the questions and the answers. `questions` takes a question apart,
`phrases` understands an answer, and `scales` and `rows` write the recipe.
"""

from functools import partial

from pairwise_core.files.detect.matrices.triples import refuse_in_frame
from pairwise_core.files.detect.scan import Recogniser
from pairwise_core.files.detect.surveys import best_worst, coded, long, stacks, ticks, wide

MATRIX_LIKE: list[Recogniser] = [stacks.find_stack, stacks.find_winners]
"""Tried first, since a part of each would pass for a matrix."""

_find_lone_question = partial(wide.find_wide, fewest_questions=1)
_OF_PAIRS: list[Recogniser] = [
    partial(wide.find_wide, fewest_questions=2),
    ticks.find_ticks,
    long.find_pairs,
    long.find_question_list,
    coded.find_triangles,
    coded.find_codes,
]
RECOGNISERS: list[Recogniser] = [best_worst.find_best_worst, *_OF_PAIRS]
"""Tried before matrices are looked for."""

LAST_RESORTS: list[Recogniser] = [
    _find_lone_question,
    coded.find_bare_triangles,
    coded.find_signs,
    ticks.describe_printed_scales,
]
"""Tried only on a sheet that has no clear matrix. A lone "A vs B" is most often a title."""

IN_FRAMES: list[Recogniser] = [refuse_in_frame, stacks.find_stack, *_OF_PAIRS, _find_lone_question]
"""Tried on a data frame that should hold people's comparisons."""
