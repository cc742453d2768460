"""The routes, by topic. Their docstrings are the descriptions in the OpenAPI spec."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter


def new_router(**options: Any) -> APIRouter:
    """A router whose operation ids are its functions' names."""
    return APIRouter(generate_unique_id_function=lambda route: route.name, **options)


def named(examples: Mapping[str, Any]) -> dict[str, Any]:
    """Request bodies, as the spec lists examples."""
    return {name: {"summary": name, "value": value} for name, value in examples.items()}
