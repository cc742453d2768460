"""The OpenAPI document, with what FastAPI cannot infer."""

from typing import Any

from fastapi import FastAPI

from pairwise_service.http.middleware import PUBLIC_PATHS
from pairwise_service.http.problems import MEDIA_TYPE, RETRY_SECONDS

DESCRIPTION = """\
Priorities, inconsistency indices and advice for pairwise comparisons (AHP), with any pairs missing.

Start with `POST /indices`. A judgment of 3 says that the first alternative is three times as good
as the second. Every failure is an RFC 9457 problem with a stable `code`.
"""
TAGS = [
    {"name": "analysis", "description": "One set of judgments."},
    {"name": "decisions", "description": "Several people, or several criteria."},
    {"name": "files", "description": "Judgments from CSV, TSV, aligned text, xlsx or JSON."},
    {"name": "jobs", "description": "Simulations, and other work that takes too long to wait for."},
    {"name": "operation", "description": "Health and metrics."},
]
_KEY = {
    "type": "http",
    "scheme": "bearer",
    "description": "Needed only if the service was started with `PAIRWISE_API_KEYS`.",
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}


def install(app: FastAPI) -> None:
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        spec = generate()
        if "securitySchemes" not in spec["components"]:  # FastAPI caches the document.
            _finish(spec)
        return spec

    app.openapi = openapi  # type: ignore[method-assign]


def _finish(spec: dict[str, Any]) -> None:
    spec["components"]["securitySchemes"] = {"apiKey": _KEY}
    for path, operations in spec["paths"].items():
        for operation in operations.values():
            if path not in PUBLIC_PATHS:
                operation["security"] = [{"apiKey": []}, {}]
            for status, response in operation["responses"].items():
                if int(status) >= 400:
                    response["content"] = {MEDIA_TYPE: next(iter(response["content"].values()))}
                if int(status) in RETRY_SECONDS:
                    response["headers"] = _RETRY_AFTER
    # Generators make a class name of every title, and these only repeat the field's name.
    for schema in spec["components"]["schemas"].values():
        for field in schema.get("properties", {}).values():
            field.pop("title", None)
