"""Charts as inline SVG."""

import math
from collections.abc import Iterator
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element

from pairwise_core.base import short_labels
from pairwise_core.reports._document import PALETTE, Curves, Table, bars_of
from pairwise_core.reports._formats.markup import element

_BARS_WIDTH, _BAR_PITCH, _VALUE_ROOM = 680, 26, 56
_CURVES_WIDTH, _PLOT_HEIGHT, _LEFT, _TOP, _RIGHT, _LINE = 340, 160, 38, 18, 12, 15
_DASHES = ("", "6 3", "2 2")
_GRID = "#d9dde1"


def _chart(title: str, width: float, height: float, shapes: list[Element]) -> Element:
    box = f"0 0 {width} {height}"
    return element("svg", *shapes, viewBox=box, role="img", aria_label=title, fill="currentColor")


def _text(text: str, x: float, y: float, anchor: str = "") -> Element:
    return element("text", text, x=x, y=y, text_anchor=anchor)


def _text_width(text: str) -> float:
    """A generous guess, since the viewer chooses the font."""
    wide = (c in "mwMW" or east_asian_width(c) in "WF" for c in text)
    return 7.5 * len(text) + 5.5 * sum(wide) + 2 * sum(map(str.isupper, text))


def bar_chart(table: Table) -> Element:
    labels, lengths = bars_of(table)
    labels = short_labels(labels)
    left = max(map(_text_width, labels)) + 12
    scale = (_BARS_WIDTH - left - _VALUE_ROOM) / (max(lengths) or 1)
    shapes = []
    for at, (label, length) in enumerate(zip(labels, lengths, strict=True)):
        y, width = at * _BAR_PITCH, length * scale
        shapes += [
            _text(label, left - 8, y + 17, "end"),
            element("rect", x=left, y=y + 4, width=width, height=18, rx=2, fill=PALETTE[0]),
            _text(f"{length:.1%}", left + width + 6, y + 17),
        ]
    return _chart("The weights, as bars", _BARS_WIDTH, len(labels) * _BAR_PITCH, shapes)


def line_chart(curves: Curves) -> Element:
    highest = max(map(max, curves.scores.values()))
    step = next(step for step in (0.005, 0.02, 0.05, 0.1, 0.2, 0.25) if highest <= 4.01 * step)
    ticks = max(math.ceil(highest / step - 1e-9), 1)
    bottom = _TOP + _PLOT_HEIGHT

    def x(weight: float) -> float:
        return _LEFT + weight * (_CURVES_WIDTH - _LEFT - _RIGHT)

    def y(score: float) -> float:
        return bottom - score / (ticks * step) * _PLOT_HEIGHT

    def axes() -> Iterator[Element]:
        for score in (at * step for at in range(ticks + 1)):
            yield element("line", x1=x(0), x2=x(1), y1=y(score), y2=y(score), stroke=_GRID)
            yield _text(f"{score:.3g}", _LEFT - 5, y(score) + 4, "end")
        for weight in (0, 0.25, 0.5, 0.75, 1):
            yield _text(f"{weight:g}", x(weight), bottom + 14, "middle")
        yield _text("Final score against local weight", x(0.5), bottom + 29, "middle")
        now = x(curves.now)
        yield element("line", x1=now, x2=now, y1=_TOP - 3, y2=bottom, stroke="currentColor")
        yield _text("now", now, _TOP - 7, "middle")

    shapes = list(axes())
    names = short_labels(curves.scores, 22)
    for at, (label, scores) in enumerate(curves.scores.items()):
        style = curves.styles[label]
        pen = {
            "stroke": PALETTE[style % len(PALETTE)],
            "stroke_dasharray": _DASHES[style % len(_DASHES)],
            "stroke_width": 2,
        }
        points = (f"{x(w):.1f},{y(s):.1f}" for w, s in zip(curves.weights, scores, strict=True))
        left, level = 4 + at % 2 * _CURVES_WIDTH // 2, bottom + 44 + at // 2 * _LINE
        shapes += [
            element("polyline", points=" ".join(points), fill="none", **pen),
            element("line", x1=left, x2=left + 22, y1=level, y2=level, **pen),
            _text(names[at], left + 27, level + 4),
        ]
    height = bottom + 40 + (len(names) + 1) // 2 * _LINE
    return _chart(curves.title, _CURVES_WIDTH, height, shapes)
