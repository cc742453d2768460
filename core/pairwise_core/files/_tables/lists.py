"""The recognisers of lists and surveys, in the order in which they are tried."""

from functools import partial

from pairwise_core.files._tables.long import read_pairs, read_questions
from pairwise_core.files._tables.tables import Recogniser
from pairwise_core.files._tables.wide import read_wide

RECOGNISERS: list[Recogniser] = [partial(read_wide, fewest_questions=2), read_pairs, read_questions]
"""Tried before matrices are looked for."""

# A lone "A vs B" is more often a title than a survey of one question.
LAST_RESORTS: list[Recogniser] = [partial(read_wide, fewest_questions=1)]
"""Tried only on a sheet that has no clear matrix."""
