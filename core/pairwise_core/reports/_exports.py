"""A job's result as CSV or SVG. Labels stay text in both."""

import csv
import io
import warnings
from typing import TYPE_CHECKING

from pairwise_core.base import validated

if TYPE_CHECKING:
    from pairwise_core.simulations import Plan

_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "pairwise",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def _inert(cell: object) -> object:
    """An apostrophe stops a spreadsheet from running text as a formula."""
    if not isinstance(cell, str):
        return cell
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def as_csv(kind: type["Plan"], result: bytes) -> bytes:
    text = io.StringIO()
    rows = kind.table(validated(kind.result_type, result))
    # Quoted, a label with a semicolon stays whole where that is the list separator.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode()


def as_svg(kind: type["Plan"], result: bytes) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    picture = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")  # The viewer's fonts draw the text, not ours.
        figure = Figure(layout="constrained")
        kind.draw(validated(kind.result_type, result), figure)
        metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(picture, format="svg", metadata=metadata)
    return picture.getvalue()
