"""Bodies that are small as text and huge once parsed."""

from typing import NamedTuple

LIMIT = 32 * 2**20 - 1000


class Senseless(NamedTuple):
    route: str
    head: bytes
    unit: bytes
    """Repeated to fill the body. Each `%07d` gets the number of its repeat."""
    tail: bytes
    code: str

    def body(self, size=LIMIT):
        blanks = self.unit.count(b"%07d")
        count = (size - len(self.head + self.tail)) // (len(self.unit) + 3 * blanks + 1)
        if not blanks:
            return self.head + (self.unit + b",") * (count - 1) + self.unit + self.tail
        return (
            self.head + b",".join(self.unit % ((at,) * blanks) for at in range(count)) + self.tail
        )


def _listed(unit, count):
    return b"[%b]" % b",".join([unit] * count)


_TREE = b'{"alternatives":["x","y"],"root":{"name":"r","children":['
_UNKNOWN = b",".join(b'"%d":0' % at for at in range(300))
_JOB = b'{"kind":"exact_indices","matrix":['

SENSELESS = {
    "empty rows": Senseless("/indices", b'{"matrix":[', b"[]", b"]}", "too_many_alternatives"),
    "tiny rows": Senseless("/advice", b'{"matrix": [ ', b"[1]", b"]}", "too_many_alternatives"),
    "rows of a job": Senseless("/jobs", _JOB, b"[1]", b"]}", "too_many_alternatives"),
    "one endless row": Senseless("/completion", b'{"matrix":[[', b"1", b"]]}", "not_square"),
    "lists as cells": Senseless("/indices", b'{"matrix":[[', b"[]", b"]]}", "not_square"),
    "labels": Senseless("/questionnaire", b'{"labels":[', b'"a"', b"]}", "too_many_alternatives"),
    "no comparisons": Senseless(
        "/indices", b'{"comparisons":[', b"{}", b"]}", "invalid_comparison"
    ),
    "ever new labels": Senseless(
        "/indices",
        b'{"comparisons":[',
        b'{"a":"x","b":"%07d","value":1}',
        b"]}",
        "too_many_alternatives",
    ),
    "unknown fields": Senseless("/indices", b"{", b'"%07d":0', b"}", "unknown_field"),
    "one field again": Senseless("/indices", b"{", b'"seed":0', b"}", "invalid_request"),
    "a bulky unknown field": Senseless(
        "/group", b'{"x":[', _listed(b"1", 900), b"]}", "unknown_field"
    ),
    "a list for a number": Senseless("/indices", b'{"alpha":[', b"{}", b"]}", "invalid_request"),
    "items": Senseless("/indices/batch", b'{"items":[', b"{}", b"]}", "too_many_items"),
    "items of tiny rows": Senseless(
        "/indices/batch",
        b'{"items":[',
        b'{"matrix":%b}' % _listed(b"[]", 1000),
        b"]}",
        "not_square",
    ),
    "members": Senseless("/group", b'{"members":[', b'{"name":"a"}', b"]}", "too_many_members"),
    "numbers as members": Senseless(
        "/best-worst", b'{"members":[', b"1", b"]}", "too_many_members"
    ),
    "members of unknown fields": Senseless(
        "/group", b'{"members":[', b'{"name":"a",%b}' % _UNKNOWN, b"]}", "unknown_field"
    ),
    "weights": Senseless(
        "/hierarchy", _TREE + b'{"name":"c","weights":{', b'"%07d":1', b"}}]}}", "invalid_request"
    ),
    "nodes": Senseless("/hierarchy", _TREE, b'{"name":"a"}', b"]}}", "too_many_nodes"),
    "members of many nodes": Senseless(
        "/hierarchy",
        _TREE,
        b'{"name":"c","members":%b}' % _listed(b'{"name":"a"}', 5000),
        b"]}}",
        "too_much_work",
    ),
    "nameless members of many nodes": Senseless(
        "/hierarchy",
        _TREE,
        b'{"name":"c","members":%b}' % _listed(b"{}", 5000),
        b"]}}",
        "invalid_request",
    ),
}
