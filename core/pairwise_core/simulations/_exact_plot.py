"""The plot of an `exact_indices` job: its indices, and below them the weights."""

import textwrap
from typing import TYPE_CHECKING, NamedTuple

from pairwise_core.base import IndexValue, printable, short_labels
from pairwise_core.indices import INDICES, Analysis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DRAWN = 30
_EXACT, _ESTIMATED = "#0072b2", "#9ecae9"


class _Panel(NamedTuple):
    title: str
    bars: dict[str, IndexValue]
    end: float | None = None


def draw_analysis(result: Analysis, figure: "Figure") -> None:
    bounded = {name: index for name, index in result.indices.items() if INDICES[name].at_most_one}
    others = {name: index for name, index in result.indices.items() if name not in bounded}
    best = result.ranking[:_MOST_DRAWN]
    labels = short_labels(place.label for place in best)
    weights = {label: IndexValue(place.weight) for label, place in zip(labels, best, strict=True)}
    which = f", the best {len(best)} of {len(result.labels):,}" if result.ranking != best else ""
    panels = [
        _Panel("Indices from 0 (consistent) to 1", bounded, 1),
        _Panel("Other indices, from 0 (consistent), not comparable", others),
        _Panel(f"Weights ({result.method}){which}", weights),
    ]
    panels = [panel for panel in panels if panel.bars]
    heights = [len(panel.bars) + 0.5 for panel in panels]
    figure.set_size_inches(8, 0.6 + 0.7 * len(panels) + 0.22 * sum(heights))
    grid = figure.subplots(len(panels), squeeze=False, height_ratios=heights)
    for axes, panel in zip(grid[:, 0], panels, strict=True):
        _draw_panel(axes, panel)
    figure.suptitle(textwrap.fill(printable(result.verdict.message), 95), fontsize=10)


def _draw_panel(axes: "Axes", panel: _Panel) -> None:
    """A bar for each value, paler if it is estimated, with the figures in a column beside."""
    values = list(panel.bars.values())
    rows = range(len(values))
    colours = [_EXACT if index.exact else _ESTIMATED for index in values]
    axes.barh(rows, [index.value or 0 for index in values], color=colours)
    for row, index in enumerate(values):
        if index.lower is not None and index.upper is not None:
            axes.plot([index.lower, index.upper], [row, row], "k|-", linewidth=1)
    axes.set_yticks(rows, list(panel.bars))
    axes.set(xlim=(0, panel.end), ylim=(len(values) - 0.4, -0.6))
    axes.set_title(panel.title, fontsize=10, loc="left")
    figures = axes.secondary_yaxis("right")
    figures.set_yticks(rows, [_figures(index) for index in values])
    figures.tick_params(length=0)


def _figures(index: IndexValue) -> str:
    if index.value is None:
        return "no value"
    if index.exact:
        return f"{index.value:.4g}"
    basis = "certain" if index.basis == "bounds" else "95%"
    return f"{index.lower:.4g} to {index.upper:.4g} ({basis})"
