"""The program of a heavy process, and the calls that it is sent.

They are here, and not beside their routes, so that it need not load the web framework.
"""

import gc
import logging
import pickle
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, BinaryIO, TypeVar, cast

from pairwise_core.base import Input, Limits, PairwiseError, check_bulk, validated
from pairwise_core.file_operations import FILE_OPERATIONS, report_of
from pairwise_core.operations import OPERATIONS
from pairwise_core.reports import TemplateInput, template_of
from pairwise_worker.loading import load_core

_T = TypeVar("_T")
TAKEN = b"!"
"""Sent once a call has been read. A process that dies before that has not died of the call."""
BROKEN = (OSError, EOFError, pickle.UnpicklingError)
_log = logging.getLogger("pairwise.pool")


def stream_of(end: socket.socket) -> BinaryIO:
    """Pickle moves large bytes through a stream without copying them."""
    with end:
        return cast(BinaryIO, end.makefile("rwb"))


def serve(end: socket.socket) -> None:
    load_core()
    # A large group builds many objects and frees none, so frequent collections would find nothing.
    gc.freeze()
    gc.set_threshold(100_000)
    stream = stream_of(end)
    with suppress(*BROKEN):
        while True:
            if not _take_call(stream):
                gc.collect()  # An exception holds the request, in a circle of references.


def _take_call(stream: BinaryIO) -> bool:
    """Return whether the call succeeded."""
    function, arguments = pickle.load(stream)
    stream.write(TAKEN)
    stream.flush()
    try:
        outcome = function(*arguments)
    except PairwiseError as error:
        outcome = error
    except Exception as error:
        _log.exception("Unexpected error in a heavy process")
        outcome = RuntimeError(type(error).__name__)
    pickle.dump(outcome, stream)
    stream.flush()
    return not isinstance(outcome, Exception)


def parse_and_run(
    schemas: Sequence[type[Input]],
    parse: Callable[[bytes], Input],
    run: Callable[[Any, Limits], _T],
    body: bytes,
    limits: Limits,
) -> _T:
    check_bulk(body, schemas, limits)
    return run(parse(body), limits)


def answer(route: str, request: Input, limits: Limits) -> bytes:
    """By route, because only names are cheap to send to another process."""
    return OPERATIONS[route].answer_json(request, limits)


def answer_file(route: str, data: bytes, options: dict[str, Any], limits: Limits) -> bytes:
    return FILE_OPERATIONS[route].answer(data, options, limits).to_json()


def report(data: bytes, options: dict[str, Any], format: str, limits: Limits) -> bytes:
    return report_of(data, options, limits).render(format)


def template(body: bytes, limits: Limits) -> bytes:
    check_bulk(body, [TemplateInput], limits)
    return template_of(validated(TemplateInput, body), limits)
