"""Regular expressions for JSON, so that `_bulk` passes over long stretches at the speed of C.

They accept somewhat more than JSON does. Being possessive, they never go back, and keep no state.
"""

import re
from functools import cache
from itertools import permutations

_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_SCALAR = rb'(?:%b|[^\s,:\[\]{}"]++)' % _STRING
_COMMA = rb"\s*+,?+\s*+"
_LABEL = rb'(?!"")' + _STRING


def _key(name: bytes) -> bytes:
    """JSON may write any letter as an escape."""
    return rb'"%b"\s*+:\s*+' % b"".join(rb"(?:%c|\\u(?i:%04x))" % (code, code) for code in name)


_FIELDS = (_key(b"a") + _LABEL, _key(b"b") + _LABEL, _key(b"value") + _SCALAR)
_RESULT_KEY = b"|".join(map(_key, (b"a", b"b", b"a_wins", b"b_wins", b"ties")))
_RESULT = rb"\{\s*+(?:(?:%b)%b%b){2,5}+\}" % (_RESULT_KEY, _SCALAR, _COMMA)
_ENDS = rb"(?:(?:%b|%b)%b%b){0,2}+" % (_key(b"low"), _key(b"high"), _SCALAR, _COMMA)
_ORDERS = b"|".join(map((_COMMA + _ENDS).join, permutations(_FIELDS)))
_COMPARISON = rb"\{\s*+%b(?:%b)%b%b\}" % (_ENDS, _ORDERS, _COMMA, _ENDS)

START = re.compile(rb"(?:\xef\xbb\xbf)?\s*+")
SCALAR = re.compile(_SCALAR)
COMMA = re.compile(_COMMA)
KEY = re.compile(rb"(%b)\s*+:\s*+" % _STRING)
BETWEEN_BRACKETS = re.compile(rb'(?:[^\[\]{}"]{1,1000}+|%b){0,10000}+' % _STRING)
STRING = re.compile(_STRING)
LABEL = re.compile(rb'"[ab]"\s*+:\s*+(%b)' % _STRING)
MATRIX_FIELD = re.compile(rb'"matrix"\s*+:\s*+\[')
FIRST_HAS_NAME = re.compile(rb'\[\s*+\{(?:[^{}"]++|(?!"name"\s*+:)%b){0,10000}+"name"' % _STRING)
FIRST_IS_OBJECT = re.compile(rb"\[\s*+\{")


@cache
def comparisons() -> re.Pattern[bytes]:
    """A run of comparisons. It is slow to compile, and few requests need it."""
    return re.compile(rb"(?:%b%b){1,20000}+" % (_COMPARISON, _COMMA))


@cache
def results() -> re.Pattern[bytes]:
    """A run of results of contests."""
    return re.compile(rb"(?:%b%b){1,20000}+" % (_RESULT, _COMMA))


def opening_rows(most: int) -> re.Pattern[bytes]:
    """A list's bracket, and up to `most` rows."""
    row = rb'\[(?:[^\[\]{}"]++|%b){0,%d}+\]' % (_STRING, 2 * most + 1)
    return re.compile(rb"\[\s*+(?:%b%b){0,%d}+" % (row, _COMMA, most))


def flat_list(most: int) -> re.Pattern[bytes]:
    return re.compile(rb"\[\s*+(?:%b%b){0,%d}+\]" % (_SCALAR, _COMMA, most))


def flat_map(most: int) -> re.Pattern[bytes]:
    return re.compile(rb"\{\s*+(?:%b\s*+:\s*+%b%b){0,%d}+\}" % (_STRING, _SCALAR, _COMMA, most))
