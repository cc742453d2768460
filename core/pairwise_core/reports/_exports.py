"""A job's result as CSV or SVG. Labels stay text in both."""

from functools import partial
from typing import TYPE_CHECKING

from pairwise_core.base import validated
from pairwise_core.reports._formats.delimited import csv_of

if TYPE_CHECKING:
    from pairwise_core.simulations import Plan


def as_csv(kind: type["Plan"], result: bytes) -> bytes:
    return csv_of(kind.table(validated(kind.result_type, result))).encode()


def as_svg(kind: type["Plan"], result: bytes) -> bytes:
    from pairwise_core.reports._formats.figures import write_svg

    return write_svg(partial(kind.draw, validated(kind.result_type, result)))
