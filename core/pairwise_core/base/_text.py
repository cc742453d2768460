"""Users' text, made safe to show."""

import re

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(text: str) -> str:
    """Text without the control characters that would steer a terminal or break XML."""
    return _CONTROLS.sub("\ufffd", " ".join(text.split()))


_LONGEST_DRAWN_LABEL = 30


def short(label: str) -> str:
    text = printable(label)
    return text if len(text) <= _LONGEST_DRAWN_LABEL else text[: _LONGEST_DRAWN_LABEL - 1] + "…"
