"""Refusing JSON that is bulky and senseless, before it is parsed.

Parsed, millions of tiny rows or unknown fields take a hundred times the memory of their text. So a
document that would be costly is first walked beside its schema, building nothing. What no valid
request could hold is *stray*. A little of that passes: validation describes it better, and a bad
item of a batch must fail alone.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from pairwise_core.base import _bulk_patterns as patterns
from pairwise_core.base._errors import LimitError, PairwiseError
from pairwise_core.base._limits import Limits
from pairwise_core.base._schemas import pointer_to
from pairwise_core.base._shapes import Shape

# Roughly the bytes that parsing takes: for a cell, a row, and a value that may become an error.
_CELL, _ROW, _FAULT = 50, 200, 1000
_AFFORDABLE = 100_000_000
_MOST_STRAY_VALUES = 800_000
_MOST_STRAY_PARTS = 40_000
_DEEPEST = 200  # The parser refuses more.
_LEAST_WORK_OF_A_RECORD = 1e5
_COUNTED = {"items": "items", "members": "members", "children": "nodes"}
_Path = tuple[str | int, ...]
_Cause = tuple[str, str]
_UNKNOWN = "unknown_field", "There is no such field. Check its spelling, or remove it."
_NOT_SQUARE = "not_square", "Each row must be a list with a cell for every row."
_NOT_COMPARISON = "invalid_comparison", "A comparison has the labels a and b, and a value."
_NOT_RESULT = "invalid_result", "A result has the labels a and b, and a_wins, b_wins or ties."
_MISPLACED = "invalid_request", "This is repeated, incomplete, too long or of the wrong type."


def check_bulk(document: bytes, schemas: Sequence[Any], limits: Limits) -> None:
    """Raise `PairwiseError` if much of `document` fits none of the `schemas`.

    A bare list is taken as a matrix, members or comparisons, as in a file.
    """
    if not _is_affordable(document):
        with suppress(_NotJsonError):  # The parser stops there too, and says why.
            _Walk(document, limits).run(Shape(schemas))


def _is_affordable(document: bytes) -> bool:
    if len(document) // 2 * _FAULT <= _AFFORDABLE:
        return True
    cost = _CELL * _count(document, b",") + _ROW * _count(document, b"[{")
    if cost > _AFFORDABLE:
        return False
    # A matrix gives one error at most, so only the values around matrices count as errors.
    at = 0
    for matrix in patterns.MATRIX_FIELD.finditer(document):
        cost += _FAULT * max(document.count(b",", at, matrix.start()), 1)
        if cost > _AFFORDABLE:
            return False
        at = len(document)
        for ending in (b":", b"}"):
            found = document.find(ending, matrix.end(), at)
            at = at if found < 0 else found
    return cost + _FAULT * document.count(b",", at) <= _AFFORDABLE


def _count(document: bytes, characters: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    import numpy as np

    text, step = np.frombuffer(document, np.uint8), 2**18
    pieces = (text[at : at + step] for at in range(0, len(text), step))
    return sum(int(np.count_nonzero(piece == code)) for piece in pieces for code in characters)


class _NotJsonError(Exception):
    pass


class _Walk:
    """Each method starts at a value's first byte, and returns where the value ends."""

    def __init__(self, text: bytes, limits: Limits) -> None:
        self._text, self._limits = text, limits
        most = min(limits.max_alternatives, len(text))
        self._rows = patterns.opening_rows(most)
        self._flat = {b"[": patterns.flat_list(most), b"{": patterns.flat_map(most)}
        self._stray_values = self._stray_parts = self._records = 0
        self._first_places: dict[_Cause, _Path] = {}
        too_many = f"There are more than {limits.max_alternatives:,} alternatives, the limit."
        self._too_many = "too_many_alternatives", too_many

    def run(self, shape: Shape) -> None:
        at = self._past(patterns.START, 0)
        if self._text.startswith(b"[", at):
            name = "matrix"
            if patterns.FIRST_IS_OBJECT.match(self._text, at):
                name = "members" if patterns.FIRST_HAS_NAME.match(self._text, at) else "comparisons"
            if name in shape.fields:
                self._value(at, shape.fields[name], (name,))
                return
        self._value(at, shape, ())

    def _past(self, pattern: Any, at: int) -> int:
        if not (found := pattern.match(self._text, at)):
            raise _NotJsonError
        end: int = found.end()
        return end

    def _value(self, at: int, shape: Shape, path: _Path) -> int:
        opening = self._text[at : at + 1]
        if opening not in self._flat:
            return self._past(patterns.SCALAR, at)
        if len(path) > _DEEPEST:
            raise _NotJsonError
        if opening == b"{" and (shape.fields or (shape.values and not shape.values.is_flat)):
            return self._object(at, shape, path)
        inner = shape.values if opening == b"{" else shape.items
        if inner is None:
            return self._stray(at, path, _MISPLACED)
        if opening == b"[" and path[-1:] == ("comparisons",):
            return self._comparisons(at, path)
        if opening == b"[" and path[-1:] == ("results",):
            return self._results(at, path)
        if inner.fields:
            return self._list(at, inner, path)
        if inner.items:
            return self._matrix(at, path)
        if found := self._flat[opening].match(self._text, at):
            return found.end()
        names = path[-1:] in (("labels",), ("alternatives",))
        return self._stray(at, path, self._too_many if names else _MISPLACED)

    def _object(self, at: int, shape: Shape, path: _Path) -> int:
        seen: set[str] = set()
        at = self._past(patterns.COMMA, at + 1)
        while key := patterns.KEY.match(self._text, at):
            try:
                name = json.loads(key[1]) if b"\\" in key[1] else key[1][1:-1].decode()
            except ValueError:
                raise _NotJsonError from None
            inner = shape.fields.get(name) or shape.values
            if inner is None or name in seen or len(seen) > 2 * self._limits.max_items + 100:
                at = self._stray(key.end(), (*path, name), _MISPLACED if inner else _UNKNOWN)
            else:
                seen.add(name)
                at = self._value(key.end(), inner, (*path, name))
            at = self._past(patterns.COMMA, at)
        if not self._text.startswith(b"}", at):
            raise _NotJsonError
        if not shape.required <= seen:
            self._count_stray(1, 0, path, _MISPLACED)
        return at + 1

    def _list(self, at: int, entry: Shape, path: _Path) -> int:
        """Of items, members or nodes."""
        at, count = self._past(patterns.COMMA, at + 1), 0
        while not self._text.startswith(b"]", at):
            if count == self._limits.max_items:
                things = _COUNTED.get(str(path[-1]), "items")
                message = f"There are more than {count:,} {things}, the limit."
                raise LimitError.at(f"too_many_{things}", pointer_to(path), message)
            self._count_record(path)
            if self._text.startswith(b"{", at):
                at = self._value(at, entry, (*path, count))
            else:
                at = self._stray(at, (*path, count), _MISPLACED)
            at, count = self._past(patterns.COMMA, at), count + 1
        return at + 1

    def _count_record(self, path: _Path) -> None:
        """Each node of a hierarchy may have members. Only the limit on work bounds their sum."""
        self._records += 1
        records = self._records
        if records == self._limits.max_items + 1:  # Look ahead, rather than walk to the limit.
            records = self._text.count(b'"name":')
        work = self._limits.max_request_work
        if records > self._limits.max_items and records * _LEAST_WORK_OF_A_RECORD > work:
            message = f"So many nodes and members need more than the {work:.3g} steps of work "
            raise LimitError.at("too_much_work", pointer_to(path), message + "allowed.")

    def _matrix(self, at: int, path: _Path) -> int:
        end = self._past(self._rows, at)
        rows, commas = self._text.count(b"[", at + 1, end), self._text.count(b",", at, end)
        closed = self._text.startswith(b"]", end)
        # A cell such as "0,5" has a comma of its own, and a triple up to five.
        if closed and 2 * rows**2 <= commas < 6 * rows**2:
            commas = patterns.STRING.sub(b"", self._text[at:end]).count(b",")
        if closed and rows > 1 and rows**2 <= commas + 1 <= 2 * rows**2:
            return end + 1
        too_long = not closed and rows >= self._limits.max_alternatives
        return self._stray(at, path, self._too_many if too_long else _NOT_SQUARE)

    def _comparisons(self, at: int, path: _Path) -> int:
        """A pair may be repeated, so only the number of labels has a limit."""
        at, labels = self._past(patterns.COMMA, at + 1), set()
        while not self._text.startswith(b"]", at):
            if run := patterns.comparisons().match(self._text, at):
                if run.end() - at > 10 * self._limits.max_alternatives:
                    labels.update(patterns.LABEL.findall(self._text, at, run.end()))
                if len(labels) > 2 * self._limits.max_alternatives:  # Twice: escaped, or not.
                    self._count_stray(
                        self._text.count(b"{", at, run.end()), 0, path, self._too_many
                    )
                at = run.end()
            else:
                at = self._past(patterns.COMMA, self._stray(at, path, _NOT_COMPARISON))
        return at + 1

    def _results(self, at: int, path: _Path) -> int:
        at = self._past(patterns.COMMA, at + 1)
        while not self._text.startswith(b"]", at):
            run = patterns.results().match(self._text, at)
            at = self._past(
                patterns.COMMA, run.end() if run else self._stray(at, path, _NOT_RESULT)
            )
        return at + 1

    def _stray(self, at: int, path: _Path, cause: _Cause) -> int:
        """Pass over any value, counting what it holds."""
        text, depth = self._text, 0
        if text[at : at + 1] not in self._flat:
            self._count_stray(1, 0, path, cause)
            return self._past(patterns.SCALAR, at)
        while True:
            bracket = text[at : at + 1]
            depth += (bracket in self._flat) - (bracket in (b"]", b"}"))
            if not depth:
                return at + 1
            end = self._past(patterns.BETWEEN_BRACKETS, at + (bracket in b"[]{}"))
            if end == at or not bracket or depth > _DEEPEST:
                raise _NotJsonError
            parts = (bracket in self._flat) + text.count(b":", at, end)
            self._count_stray(parts, text.count(b",", at, end), path, cause)
            at = end

    def _count_stray(self, parts: int, values: int, path: _Path, cause: _Cause) -> None:
        first = self._first_places.setdefault(cause, path)
        self._stray_parts += parts
        self._stray_values += values
        if self._stray_parts > _MOST_STRAY_PARTS or self._stray_values > _MOST_STRAY_VALUES:
            (code, message), pointer = cause, pointer_to(first)
            kind = LimitError if cause is self._too_many else PairwiseError
            raise kind.at(code, pointer, f"{pointer[1:] or 'The input'}: {message}")
