"""What everything shares: errors, results, limits, schemas of input and safe text."""

from pairwise_core.base._cores import cores
from pairwise_core.base._errors import (
    Choice,
    DisconnectedError,
    ErrorReport,
    Fault,
    LimitError,
    PairwiseError,
    Problem,
    listing,
    problem_of,
    quoted,
)
from pairwise_core.base._limits import (
    DEFAULT_LIMITS,
    MAX_LABEL_LENGTH,
    Limits,
    WorkMeter,
    check_alternatives,
    check_items,
)
from pairwise_core.base._results import (
    OMIT_IF_NONE,
    IndexValue,
    Notice,
    Pair,
    Result,
    adapter,
    estimate,
    unavailable,
)
from pairwise_core.base._schemas import Input, Name, Seed, Share, one_error, schema_error, validated
from pairwise_core.base._text import printable, short, short_labels

__all__ = [
    "DEFAULT_LIMITS",
    "MAX_LABEL_LENGTH",
    "OMIT_IF_NONE",
    "Choice",
    "DisconnectedError",
    "ErrorReport",
    "Fault",
    "IndexValue",
    "Input",
    "LimitError",
    "Limits",
    "Name",
    "Notice",
    "Pair",
    "PairwiseError",
    "Problem",
    "Result",
    "Seed",
    "Share",
    "WorkMeter",
    "adapter",
    "check_alternatives",
    "check_items",
    "cores",
    "estimate",
    "listing",
    "one_error",
    "printable",
    "problem_of",
    "quoted",
    "schema_error",
    "short",
    "short_labels",
    "unavailable",
    "validated",
]
