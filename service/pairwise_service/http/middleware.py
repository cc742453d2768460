"""What happens around every request. These are plain ASGI, the cheapest kind of middleware."""

import asyncio
import hashlib
import logging
import re
import secrets
import time
from http import HTTPMethod

from starlette.datastructures import Headers
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pairwise_service.http.metrics import LATENCY
from pairwise_service.http.problems import refusal

PUBLIC_PATHS = frozenset({"/", "/health", "/ready", "/docs", "/redoc", "/openapi.json"})
_PUBLIC_FOLDERS = ("/page/", "/static-offline-docs/")
_REQUEST_ID = re.compile(r"[A-Za-z0-9_-]{1,64}")
_METHODS = frozenset(HTTPMethod)
_log = logging.getLogger("pairwise.api")


class Prefix:
    """Serves under `root`, whether or not the proxy takes that off the paths that it passes on.

    If `root` begins like a route of ours, with one of `own_folders`, the proxy must take it off.
    """

    def __init__(self, app: ASGIApp, root: str, own_folders: set[str]) -> None:
        self._app, self._root = app, root
        self._recognisable = root.split("/")[1] not in own_folders

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if self._recognisable and scope["path"] == self._root:
            # Without the slash, the page's relative links would lead out of the prefix.
            return await RedirectResponse(f"{self._root}/")(scope, receive, send)
        if not (self._recognisable and scope["path"].startswith(f"{self._root}/")):
            scope["path"] = self._root + scope["path"]
        scope["root_path"] = self._root
        return await self._app(scope, receive, send)


class Observer:
    """Gives a request its id, logs and times it, and answers for any bug with a problem."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        offered = Headers(scope=scope).get("x-request-id", "")
        request_id = offered if _REQUEST_ID.fullmatch(offered) else secrets.token_hex(8)
        status, started = 0, time.perf_counter()

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message["headers"],
                    (b"x-request-id", request_id.encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        except asyncio.CancelledError:  # The service is stopping, and the time to drain is over.
            if not status:
                detail = "The service stopped before the answer was ready. Try again."
                await refusal(503, "interrupted", detail)(scope, receive, send_marked)
        except Exception:
            _log.exception("Unexpected error", extra={"fields": {"request_id": request_id}})
            if not status:
                detail = f"The service failed. Its log has the details, as request {request_id}."
                await refusal(500, "internal_error", detail)(scope, receive, send_marked)
        seconds = time.perf_counter() - started
        # The route's template, never the path: that is the client's text, and may hold a job's id.
        route = getattr(scope.get("route"), "path", "other")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        LATENCY.labels(method, route, status).observe(seconds)
        fields = {"request_id": request_id, "status": status, "ms": round(seconds * 1000, 2)}
        _log.info("%s %s", method, route, extra={"fields": fields})
        return None


def _owner(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


class Gatekeeper:
    """Requires an API key, if there are any, and names the request's owner by the key's hash."""

    def __init__(self, app: ASGIApp, keys: frozenset[str]) -> None:
        self._app = app
        self._owners = frozenset(map(_owner, keys))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        owner = ""
        if scope["type"] == "http" and self._owners and not self._is_public(scope):
            scheme, _, key = Headers(scope=scope).get("authorization", "").partition(" ")
            owner = _owner(key.strip())  # Comparing hashes leaks nothing of a key through timing.
            if scheme.lower() != "bearer" or owner not in self._owners:
                detail = "Send one of the service's API keys as 'Authorization: Bearer KEY'."
                response = refusal(401, "unauthorized", detail, {"WWW-Authenticate": "Bearer"})
                return await response(scope, receive, send)
        scope.setdefault("state", {})["owner"] = owner
        return await self._app(scope, receive, send)

    @staticmethod
    def _is_public(scope: Scope) -> bool:
        path: str = scope["path"].removeprefix(scope.get("root_path", ""))
        return path in PUBLIC_PATHS or path.startswith(_PUBLIC_FOLDERS)
