"""uvicorn's fast HTTP/1.1 protocol, with what it lacks for facing clients directly.

It would lose the body of a request that offers an upgrade, collect headers without end, and wait
for ever on a client that neither sends nor reads.
"""

import asyncio
import socket
from contextlib import suppress

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from pairwise_service.http.dispatch import Services
from pairwise_service.http.in_flight import Pace, Transfer

_LONGEST_HEAD_BYTES = 65_536
_CHECK_SECONDS = 1
# Time for a client that reads briskly to take its answer, however many others are on their way.
_GRACE_SECONDS = 2


class Protocol(HttpToolsProtocol):
    _head_bytes = 0
    _pace_between_requests: Pace | None = None
    _answer: Transfer | None = None

    @property
    def _services(self) -> Services:
        shared: Services = self.app_state["services"]
        return shared

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._close_if_stalled(0)

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        self._unset_keepalive_if_required()
        self._forget_answer()

    def shutdown(self) -> None:
        self._services.waiting.stop()
        super().shutdown()

    # Requests

    def data_received(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        self._head_bytes += len(data)
        try:
            self._feed(data)
        except httptools.HttpParserError:
            self.send_400_response("This is not a valid HTTP/1.1 request.")
            return
        if self._head_bytes > _LONGEST_HEAD_BYTES:
            self.send_400_response(f"The headers are over {_LONGEST_HEAD_BYTES:,} bytes.")
        elif self.cycle is None or self.cycle.response_complete:
            self._close_if_stalled(len(data))

    def _feed(self, data: bytes) -> None:
        """Decline any upgrade, as HTTP allows, by parsing the request again without the offer.

        Java's client and `curl --http2` offer one. The parser stops at it, before the body.
        """
        while True:
            try:
                return self.parser.feed_data(data)
            except httptools.HttpParserUpgrade as upgrade:
                data = self._head_without_upgrade() + data[upgrade.args[0] :]
                self.parser = httptools.HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)

    def _head_without_upgrade(self) -> bytes:
        method, version = self.parser.get_method(), self.parser.get_http_version().encode()
        kept = [b"%b: %b\r\n" % header for header in self.headers if header[0] != b"upgrade"]
        if len(kept) == len(self.headers):  # CONNECT, which is an upgrade by itself.
            raise httptools.HttpParserError
        return b"%b %b HTTP/%b\r\n%b\r\n" % (method, self.url, version, b"".join(kept))

    def _should_upgrade(self) -> bool:
        """This keeps the base class from starting a request that offers an upgrade."""
        return True

    def on_headers_complete(self) -> None:
        self._head_bytes, self._pace_between_requests = 0, None
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def _close_if_stalled(self, received: int) -> None:
        """For headers, and for the rest of a body that was refused. Routes time their own."""
        pace = self._pace_between_requests or Pace(self._services.settings.stall_seconds)
        self._pace_between_requests = pace
        self.timeout_keep_alive_task = self.loop.call_later(
            pace.seconds_left(received), self.timeout_keep_alive_handler
        )

    # Answers

    def pause_writing(self) -> None:
        super().pause_writing()
        self._forget_answer()
        self._answer, unsent = Transfer(self._cut), self.transport.get_write_buffer_size()
        self._services.answers.resize(self._answer, unsent)
        pace = Pace(self._services.settings.stall_seconds)
        self.loop.call_later(_CHECK_SECONDS, self._check_answer, self._answer, pace, unsent)

    def _check_answer(self, answer: Transfer, pace: Pace, unsent_before: int) -> None:
        if answer is not self._answer:
            return
        unsent = self.transport.get_write_buffer_size()
        if not unsent:
            self._forget_answer()
            return
        ledger, limit = self._services.answers, self._services.settings.max_bytes_in_flight
        if pace.seconds_left(max(unsent_before - unsent, 0)) <= 0:
            self._cut()
        elif ledger.total > limit:
            ledger.shed(limit + ledger.largest(), _GRACE_SECONDS)  # One may be of any size.
        self.loop.call_later(_CHECK_SECONDS, self._check_answer, answer, pace, unsent)

    def resume_writing(self) -> None:
        super().resume_writing()
        self._forget_answer()

    def _forget_answer(self) -> None:
        if self._answer:
            self._services.answers.resize(self._answer, 0)
            self._answer = None

    def _cut(self) -> None:
        """`abort` would do nothing to a transport that is already waiting to close."""
        self._forget_answer()
        link = self.transport.get_extra_info("socket")
        with suppress(OSError), socket.fromfd(link.fileno(), link.family, link.type) as same:
            same.shutdown(socket.SHUT_RDWR)
