"""Users' text, made safe to show."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_DRAWN_LABEL = 30


def printable(text: str) -> str:
    """Text without the control characters that would steer a terminal or break XML."""
    return _CONTROLS.sub("\ufffd", " ".join(text.split()))


def short(label: str, width: int = _LONGEST_DRAWN_LABEL) -> str:
    text = printable(label)
    return text if len(text) <= width else text[: width - 1] + "…"


def short_labels(labels: Iterable[str], width: int = _LONGEST_DRAWN_LABEL) -> list[str]:
    """Printable labels of at most `width` characters, no two of them alike.

    Labels that begin alike keep the part where they differ. Failing that, they are numbered.

    >>> short_labels(["Supplier of steel beams, north", "Supplier of steel beams, south"], 20)
    ['Supplier…north', 'Supplier…south']
    """
    texts = [printable(label) for label in labels]
    alike = defaultdict(list)
    for text in texts:
        alike[short(text, width)].append(text)
    shown: dict[str, None] = {}
    for text in texts:
        name = short(text, width)
        if len(text) > width and len(alike[name]) > 1:
            name = _where_it_differs(text, alike[name], width)
        unique, number = name, 1
        while unique in shown:
            number += 1
            unique = f"{short(name, width - len(str(number)) - 3)} ({number})"
        shown[unique] = None
    return list(shown)


def _where_it_differs(text: str, alike: list[str], width: int) -> str:
    shared = len(os.path.commonprefix(alike))  # noqa: RUF071 - these are not paths
    head = text[: width * 2 // 5].rstrip()
    word = text.rfind(" ", 0, shared) + 1
    # The whole word that differs, if it leaves room to see the difference.
    start = word if shared - word < width // 3 else shared - width // 4
    return short(f"{head}…{text[start:]}", width)
