"""The validated matrix, and the forms in which JSON and Python give one."""

from pairwise_core.judgments._cells import (
    GROUPED,
    parse_cell,
    parse_parts,
    show_cell,
    show_fraction,
    show_ratio,
    show_triple,
)
from pairwise_core.judgments._frame_lists import lists_answers, with_frame_warnings
from pairwise_core.judgments._frames import Frame, as_frame, is_frame, name_of, plain_cell
from pairwise_core.judgments._labels import (
    check_enough,
    check_labels,
    default_labels,
    is_label,
    positions_of,
)
from pairwise_core.judgments._links import aligned, components, disconnected_error, known_pairs
from pairwise_core.judgments._matrix import Judgments, as_judgments, parse_comparisons, parse_matrix
from pairwise_core.judgments._mirrors import MIDDLES_USED
from pairwise_core.judgments._python_requests import as_request, from_python
from pairwise_core.judgments._repeats import Repeats, RepeatsOption
from pairwise_core.judgments._schemas import JudgmentsInput, Labels
from pairwise_core.judgments._stacks import JudgmentsStack, as_stack, in_matrix
from pairwise_core.judgments._triples import as_triples, cells_of, triples_of

__all__ = [
    "GROUPED",
    "MIDDLES_USED",
    "Frame",
    "Judgments",
    "JudgmentsInput",
    "JudgmentsStack",
    "Labels",
    "Repeats",
    "RepeatsOption",
    "aligned",
    "as_frame",
    "as_judgments",
    "as_request",
    "as_stack",
    "as_triples",
    "cells_of",
    "check_enough",
    "check_labels",
    "components",
    "default_labels",
    "disconnected_error",
    "from_python",
    "in_matrix",
    "is_frame",
    "is_label",
    "known_pairs",
    "lists_answers",
    "name_of",
    "parse_cell",
    "parse_comparisons",
    "parse_matrix",
    "parse_parts",
    "plain_cell",
    "positions_of",
    "show_cell",
    "show_fraction",
    "show_ratio",
    "show_triple",
    "triples_of",
    "with_frame_warnings",
]
