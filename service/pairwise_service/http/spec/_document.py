"""The document as a whole, and the routes that serve it."""

import copy
import warnings
from typing import Any

from fastapi import FastAPI, Request
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse, JSONResponse
from pydantic.warnings import UnsupportedFieldAttributeWarning

from pairwise_service.http.middleware import PUBLIC_PATHS
from pairwise_service.http.problems import MEDIA_TYPE, RETRY_SECONDS
from pairwise_service.http.spec._plain import Schema, make_plain
from pairwise_service.http.spec._samples import sample_answers

DESCRIPTION = """\
People rank options by comparing them in pairs, as in the Analytic Hierarchy Process (AHP). This
service gives the priorities, how far the judgments can be trusted, and what to fix. Any pairs may
be missing.

Start with `POST /indices`. A judgment of 3 says that the first alternative is three times as good
as the second. Every failure is an RFC 9457 problem with a stable `code`.

To suit client generators, this document describes less than the service takes. `weights` may also
be a list in the order of the labels, and a file may also be sent as the whole body.
"""
TAGS = [
    {"name": "analysis", "description": "One set of judgments."},
    {"name": "decisions", "description": "Several people, or several criteria."},
    {"name": "files", "description": "Decisions from workbooks and surveys, and reports back."},
    {"name": "jobs", "description": "Simulations, and other work that takes too long to wait for."},
    {"name": "operation", "description": "Health and metrics."},
]
_SERVERS = [{"url": "http://127.0.0.1:8000", "description": "Where `pairwise serve` listens."}]
_KEY = {
    "type": "http",
    "scheme": "bearer",
    "description": "Needed only if the service was started with API keys.",
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}
_ASSETS = "/static-offline-docs"


def install(app: FastAPI) -> None:
    generate = app.openapi
    finished: list[Schema] = []

    def openapi() -> Schema:
        if not finished:
            # FastAPI silences this when it builds a schema itself, but ours are built on first use.
            with warnings.catch_warnings(
                action="ignore", category=UnsupportedFieldAttributeWarning
            ):
                finished.append(_finished(generate()))
        return finished[0]

    def document(request: Request) -> JSONResponse:
        """Generators need a whole address. `/docs` must call the service that it came from."""
        prefix = request.scope["root_path"]
        if prefix or "relative" in request.query_params:
            return JSONResponse(openapi() | {"servers": [{"url": prefix or "/"}]})
        return JSONResponse(openapi())

    async def explorer(request: Request) -> HTMLResponse:
        prefix = request.scope["root_path"]
        return get_swagger_ui_html(
            openapi_url=f"{prefix}/openapi.json?relative",
            title=app.title,
            swagger_js_url=f"{prefix}{_ASSETS}/swagger-ui-bundle.js",
            swagger_css_url=f"{prefix}{_ASSETS}/swagger-ui.css",
            swagger_favicon_url=f"{prefix}{_ASSETS}/favicon.png",
        )

    app.openapi = openapi  # type: ignore[method-assign]
    own: dict[str, Any] = {"/openapi.json": document, "/docs": explorer}
    app.router.routes[:] = [each for each in app.routes if getattr(each, "path", "") not in own]
    for path, endpoint in own.items():
        app.add_route(path, endpoint, include_in_schema=False)


def _finished(generated: Schema) -> Schema:
    spec: Schema = {"openapi": "", "info": {}, "servers": _SERVERS} | copy.deepcopy(generated)
    make_plain(spec)
    spec["components"]["securitySchemes"] = {"apiKey": _KEY}
    samples = sample_answers()
    shared: Schema = spec["components"].setdefault("examples", {})
    for path, operations in spec["paths"].items():
        for operation in operations.values():
            operation["security"] = [] if path in PUBLIC_PATHS else [{"apiKey": []}, {}]
            for status, response in operation["responses"].items():
                if int(status) >= 400:
                    response["content"] = {MEDIA_TYPE: next(iter(response["content"].values()))}
                if int(status) in RETRY_SECONDS:
                    response["headers"] = _RETRY_AFTER
                if response["description"] == "Successful Response":
                    response["description"] = "The answer."
                if status in ("200", "422"):
                    _show_sample(response, samples, shared)
    return spec


def _show_sample(response: Schema, samples: dict[str, Any], shared: Schema) -> None:
    for content in response.get("content", {}).values():
        schema = content.get("schema", {})
        name = schema.get("items", schema).get("$ref", "").rpartition("/")[2]
        if name in samples:
            shared[name] = {"summary": "A real answer, rounded", "value": samples[name]}
            content["examples"] = {"sample": {"$ref": f"#/components/examples/{name}"}}
