"""Making a request of one kind out of a file that may have been written for another."""

from contextlib import suppress
from typing import Any

from pairwise_core.base import DATA_FIELDS, Input, Limits, Notice, PairwiseError, listing, validated
from pairwise_core.decisions import analyze_best_worst, analyze_group
from pairwise_core.file_operations import ANY_OPTIONS, without_foreign_options
from pairwise_core.files import Contents, FileOptions
from pairwise_service.cli.flags import with_choices


def request_in(
    data: bytes | None, schema: type[Input], options: dict[str, Any], limits: Limits
) -> tuple[dict[str, Any], list[Notice]]:
    """The body for an operation or a simulation, from its own JSON or from any readable file."""
    options = with_choices(data, options, limits)
    how = {name: x for name, x in options.items() if name in FileOptions.model_fields}
    options = {name: x for name, x in options.items() if name not in how}
    repeats = options.get("repeats")
    body, warnings = ({}, []) if data is None else _body_in(data, schema, how, repeats, limits)
    body, ignored = without_foreign_options(_as_taken(body, schema, limits) | options, schema)
    return body, warnings + ignored


def _body_in(
    data: bytes, schema: type[Input], how: dict[str, Any], repeats: object, limits: Limits
) -> tuple[dict[str, Any], list[Notice]]:
    own = None
    with suppress(PairwiseError):
        own = validated(dict[str, Any], data)
    if own is not None and own.keys() <= {*schema.model_fields, *ANY_OPTIONS, *DATA_FIELDS}:
        return own, []
    try:
        reading = Contents(data, validated(FileOptions, how), limits, repeats=repeats).reading()
    except PairwiseError:
        if own is None:
            raise
        return own, []  # No other program's model, so the schema is best placed to name the slip.
    return reading.body, reading.warnings


def _as_taken(body: dict[str, Any], schema: type[Input], limits: Limits) -> dict[str, Any]:
    takes = schema.model_fields
    if "members" in body and "root" in takes:  # A group is a hierarchy of one node.
        # Only the names are wanted here. Repeats are judged later, by the request's own option.
        labels = (
            body.get("labels")
            or analyze_group(body["members"], indices=[], repeats="average", limits=limits).labels
        )
        others = {name: x for name, x in body.items() if name not in ("labels", "members")}
        root = {"name": "group", "members": body["members"]}
        return others | {"alternatives": labels, "root": root}
    if "best" in body and "root" in takes:  # So are one person's best-worst answers.
        answers = {name: x for name, x in body.items() if name in DATA_FIELDS}
        others = {name: x for name, x in body.items() if name not in DATA_FIELDS}
        labels = body.get("labels") or analyze_best_worst(**answers, limits=limits).labels
        return others | {"alternatives": labels, "root": {"name": "answers", **answers}}
    if not (strangers := DATA_FIELDS & body.keys() - takes.keys()):
        return body
    if "labels" in takes and "matrix" not in takes:  # Only the names are wanted.
        return {name: x for name, x in body.items() if name not in strangers}
    message = f"The file has {listing(sorted(strangers))}, which cannot be used here."
    cure = " Give one set of judgments." if "matrix" in takes else ""
    raise PairwiseError.at("wrong_kind", "/file", message + cure)
