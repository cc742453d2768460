"""Making a request of one kind out of a file that may have been written for another."""

from contextlib import suppress
from typing import Any

from pairwise_core.base import DATA_FIELDS, Input, Limits, Notice, PairwiseError, listing, validated
from pairwise_core.file_operations import without_foreign_options
from pairwise_core.files import FileOptions, read_contents


def request_in(
    data: bytes | None, schema: type[Input], options: dict[str, Any], limits: Limits
) -> tuple[dict[str, Any], list[Notice]]:
    """The body for an operation or a simulation, from its own JSON or from any readable file."""
    body: dict[str, Any] = {}
    warnings: list[Notice] = []
    how = {name: x for name, x in options.items() if name in FileOptions.model_fields}
    if data is not None:
        with suppress(PairwiseError):
            body = validated(dict[str, Any], data)
        if not body or "body" in body or not body.keys() & schema.model_fields.keys():
            reading = read_contents(data, validated(FileOptions, how), limits).reading()
            body, warnings = reading.body, reading.warnings
    options = {name: x for name, x in options.items() if name not in how}
    body, ignored = without_foreign_options(_as_taken(body, schema) | options, schema)
    return body, warnings + ignored


def _as_taken(body: dict[str, Any], schema: type[Input]) -> dict[str, Any]:
    takes = schema.model_fields
    if "members" in body and "root" in takes and "labels" in body:
        others = {name: x for name, x in body.items() if name not in ("labels", "members")}
        root = {"name": "group", "members": body["members"]}
        return others | {"alternatives": body["labels"], "root": root}
    if not (strangers := DATA_FIELDS & body.keys() - takes.keys()):
        return body
    if "labels" in takes and "matrix" not in takes:  # Only the names are wanted.
        return {name: x for name, x in body.items() if name not in strangers}
    message = f"The file has {listing(sorted(strangers))}, which cannot be used here."
    cure = " Give one set of judgments." if "matrix" in takes else ""
    raise PairwiseError.at("wrong_kind", "/file", message + cure)
