"""Step three: which tables are copies, and which belong to which criterion or person."""

from pairwise_core.files._meaning.deciding import meaning_of
from pairwise_core.files._meaning.refusals import survey_error

__all__ = ["meaning_of", "survey_error"]
