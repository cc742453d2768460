import pytest

from pairwise_core.base._text import short_labels

LONG = "Maintenance cost over the first ten years of "


@pytest.mark.parametrize(
    "labels",
    [
        [LONG + "bridge A", LONG + "bridge B", LONG + "the tunnel"],
        [LONG + "a" + LONG + "x", LONG + "a" + LONG + "y", LONG + "b"],
        ["x" * 199 + digit for digit in "0123456789"],
        ["a\x00", "a\x01", "a b", "a  b", "a b (2)"],
        ["same"] * 120,
    ],
)
def test_short_labels_are_short_and_distinct(labels):
    shown = short_labels(labels)
    assert len(set(shown)) == len(labels)
    assert max(map(len, shown)) <= 30


def test_short_labels_keep_the_part_that_differs():
    shown = short_labels(["cost", LONG + "bridge A", LONG + "the tunnel"])
    assert shown == ["cost", "Maintenance…bridge A", "Maintenance…the tunnel"]
