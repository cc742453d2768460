"""The names of the alternatives."""

from collections.abc import Sequence
from functools import lru_cache

from pairwise_core.base import MAX_LABEL_LENGTH, Limits, PairwiseError, check_alternatives, quoted


@lru_cache(maxsize=64)
def default_labels(size: int) -> tuple[str, ...]:
    return tuple(f"a{at + 1}" for at in range(size))


def matrix_labels(labels: Sequence[str] | None, size: int, limits: Limits) -> tuple[str, ...]:
    check_alternatives(size, limits, "/matrix")
    check_enough(size, "/matrix")
    if labels is None:
        return default_labels(size)
    if len(labels) != size:
        message = f"There are {len(labels):,} labels for {size:,} rows. Give one label for each."
        raise PairwiseError.at("label_mismatch", "/labels", message)
    check_labels(labels, limits)
    return tuple(labels)


def positions_of(names: Sequence[str], labels: Sequence[str], pointer: str) -> list[int]:
    positions = {label: at for at, label in enumerate(labels)}
    if strangers := [name for name in names if name not in positions]:
        message = f"There is no {quoted(strangers)} among {quoted(labels)}. Check the spelling."
        raise PairwiseError.at("unknown_label", pointer, message)
    return [positions[name] for name in names]


def check_labels(labels: Sequence[str], limits: Limits, pointer: str = "/labels") -> None:
    check_alternatives(len(labels), limits, pointer)
    if set(map(type, labels)) == {str} and _are_fine(tuple(labels)):
        return
    positions: dict[str, int] = {}
    for at, label in enumerate(labels):
        if not is_label(label):
            message = f"Label {at + 1} must be text of 1 to {MAX_LABEL_LENGTH} characters."
            raise PairwiseError.at("invalid_label", f"{pointer}/{at}", message)
        if positions.setdefault(label, at) != at:
            message = (
                f"Labels {positions[label] + 1} and {at + 1} are both '{label}'. "
                "Give each a name of its own."
            )
            raise PairwiseError.at("duplicate_label", f"{pointer}/{at}", message)


@lru_cache(maxsize=16)
def _are_fine(labels: tuple[str, ...]) -> bool:
    """Remembered, since thousands of members or items may share their labels."""
    return len(set(labels)) == len(labels) and all(map(is_label, labels))


def check_enough(count: int, pointer: str) -> None:
    if count < 2:
        message = f"A comparison needs at least 2 alternatives, not {count}."
        raise PairwiseError.at("too_few_alternatives", pointer, message)


def is_label(label: object) -> bool:
    return isinstance(label, str) and bool(label.strip()) and len(label) <= MAX_LABEL_LENGTH
