"""Matplotlib figures. None of them touches pyplot, so they are safe in servers and threads."""

import io
import warnings
from collections.abc import Callable

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from pairwise_core.base import short, short_labels
from pairwise_core.reports._document import PALETTE, Curves, Document, Table, bars_of

_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "pairwise",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_DASHES = ("-", "--", ":")
_MOST_PANELS, _PANELS_ACROSS, _PANEL_HEIGHT = 6, 3, 2.6
Drawing = Callable[[Figure], None]


class NotebookFigure(Figure):
    """A plain `Figure` shows in a notebook only once pyplot has been used there."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def drawn(draw: Drawing, figure: Figure | None = None) -> Figure:
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = figure or NotebookFigure()
        figure.set_layout_engine("constrained")
        draw(figure)
    for text in figure.findobj(Text):  # Dollar signs in a label are not mathematics.
        text.set_parse_math(False)
    return figure


def write_svg(draw: Drawing) -> bytes:
    picture = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")  # The viewer's fonts draw the text, not ours.
        metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        drawn(draw).savefig(picture, format="svg", metadata=metadata)
    return picture.getvalue()


def draw_charts(document: Document, title: str, figure: Figure) -> None:
    """The ranking, above a panel for each of the first sensitivities."""
    table = next(table for table in document.tables() if table.bars is not None)
    panels = [part for part in document.parts() if isinstance(part, Curves)][:_MOST_PANELS]
    across = min(len(panels), _PANELS_ACROSS) or 1
    heights = [1.1 + 0.3 * len(bars_of(table)[0])] + [_PANEL_HEIGHT] * -(-len(panels) // across)
    figure.set_size_inches(9 if panels else 7, sum(heights) + 0.5 * bool(panels))
    figure.suptitle(short(title, 200), fontsize=10, wrap=True)
    if not panels:
        _draw_bars(table, figure.subplots())
        return
    halves = figure.add_gridspec(2, height_ratios=[heights[0], sum(heights[1:]) + 0.5])
    top, bottom = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    _draw_bars(table, top.subplots())
    lines = {}
    titles = short_labels(curves.title for curves in panels)
    for at, curves in enumerate(panels):
        axes = bottom.add_subplot(len(heights) - 1, across, at + 1)
        for label, scores in curves.scores.items():
            style = curves.styles[label]
            colour, dash = PALETTE[style % len(PALETTE)], _DASHES[style % len(_DASHES)]
            (lines[label],) = axes.plot(curves.weights, scores, color=colour, linestyle=dash)
        axes.axvline(curves.now, color="black", linewidth=0.8)
        axes.set(xlim=(0, 1), xlabel="Local weight", ylabel="" if at % across else "Final score")
        axes.set_title(titles[at], fontsize=10)
    names = short_labels(lines, 24)
    bottom.legend(lines.values(), names, loc="outside lower center", ncols=4, frameon=False)


def _draw_bars(table: Table, axes: Axes) -> None:
    labels, lengths = bars_of(table)
    places = range(len(labels))
    axes.bar_label(axes.barh(places, lengths, color=PALETTE[0]), fmt="%.3f", padding=3)
    axes.set_yticks(places, short_labels(labels))
    axes.invert_yaxis()
    axes.margins(x=0.1)
    part = f", for the best {len(labels)}" if len(labels) < len(table.rows) else ""
    axes.set_xlabel(f"Weight{part}")
