"""The recognisers of lists and surveys, in the order in which they are tried.

Each finds where its layout keeps the questions and the answers. `questions` takes a question
apart, `wording` and `sides` say what an answer means, and `replies` gathers them into tables.
"""

from functools import partial

from pairwise_core.files._tables.lists.best_worst import read_best_worst
from pairwise_core.files._tables.lists.long import read_pairs, read_questions
from pairwise_core.files._tables.lists.stacks import read_stack
from pairwise_core.files._tables.lists.ticks import describe_printed_scales, read_ticks
from pairwise_core.files._tables.lists.triangles import read_bare_triangles, read_triangles
from pairwise_core.files._tables.lists.unread import describe_codes, describe_signs, describe_words
from pairwise_core.files._tables.lists.wide import read_wide
from pairwise_core.files._tables.lists.winners import read_winners
from pairwise_core.files._tables.tables import Recogniser

MATRIX_LIKE: list[Recogniser] = [read_stack, read_winners]
"""Tried first, since a part of each would pass for a matrix."""

RECOGNISERS: list[Recogniser] = [
    read_best_worst,
    partial(read_wide, fewest_questions=2),
    read_ticks,
    read_pairs,
    read_questions,
    read_triangles,
    describe_codes,
]
"""Tried before matrices are looked for."""

# A lone "A vs B" is more often a title than a survey of one question.
LAST_RESORTS: list[Recogniser] = [
    partial(read_wide, fewest_questions=1),
    read_bare_triangles,
    describe_words,
    describe_signs,
    describe_printed_scales,
]
"""Tried only on a sheet that has no clear matrix."""
