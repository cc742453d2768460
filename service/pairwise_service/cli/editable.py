"""JSON laid out for a person to edit: a line for each row of a matrix, and for each comparison."""

import json
from typing import Any

from pairwise_core.base import printable


def editable(value: Any, indent: str = "") -> str:
    items = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(items, list) or not any(isinstance(item, list | dict) for item in items):
        return _line(value)
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{_line(key)}: {editable(item, inner)}" for key, item in value.items()]
    elif all(isinstance(row, list) for row in value):
        lines = _aligned(value)
    else:
        lines = [editable(item, inner) for item in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{closing}"


def _aligned(rows: list[list[Any]]) -> list[str]:
    cells = [[_line(cell) for cell in row] for row in rows]
    widths: dict[int, int] = {}
    for row in cells:
        for at, cell in enumerate(row):
            widths[at] = max(widths.get(at, 0), len(cell))
    return [f"[{', '.join(x.rjust(widths[at]) for at, x in enumerate(row))}]" for row in cells]


def _line(value: Any) -> str:
    """Letters of any script stay as they are, unless a terminal could be steered by the line."""
    text = json.dumps(value, ensure_ascii=False)
    return text if printable(text) == text else json.dumps(value)
