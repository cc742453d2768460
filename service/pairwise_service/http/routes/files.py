"""Judgments from files."""

from collections.abc import AsyncIterator, Callable
from typing import Annotated, Any

from fastapi import Query, Request, Response
from pydantic import ConfigDict
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from pairwise_core.base import Limits, PairwiseError, Result
from pairwise_core.decisions import GroupAnalysis, GroupOptions
from pairwise_core.files import Contents, FileOptions, read_contents
from pairwise_core.indices import AnalysisOptions, MatrixAnalysis
from pairwise_core.operations import OPERATIONS
from pairwise_service.http.dispatch import as_json, json_response, read_body, services
from pairwise_service.http.problems import documented
from pairwise_service.http.routes import named, new_router

router = new_router(tags=["files"], responses=documented(401, 413, 422, 503))

_BINARY = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"file": _BINARY}, "required": ["file"]}
_Analyse = Callable[[Contents, dict[str, Any], Limits], Result]


def _upload(route: str) -> dict[str, Any]:
    operation = OPERATIONS[route]
    content = {
        "application/octet-stream": {"schema": _BINARY},
        "multipart/form-data": {"schema": _FORM},
        "application/json": {
            "schema": {"$ref": f"#/components/schemas/{operation.input.__name__}"},
            "examples": named(operation.examples),
        },
    }
    description = "The file, as the whole body or as the form field `file`. Its content decides."
    return {"requestBody": {"description": description, "required": True, "content": content}}


class _IndicesQuery(AnalysisOptions, FileOptions):
    model_config = ConfigDict(strict=False)


class _GroupQuery(GroupOptions, FileOptions):
    model_config = ConfigDict(strict=False)


async def _file(request: Request) -> bytes:
    body = await read_body(request)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return body

    async def stream() -> AsyncIterator[bytes]:
        yield body

    message = "The form must have one part, a file named 'file'. Options go in the query."
    try:
        form = await MultiPartParser(request.headers, stream(), max_files=1, max_fields=1).parse()  # type: ignore[arg-type]
    except (MultiPartException, ValueError, LookupError):
        raise PairwiseError.at("invalid_request", "/file", message) from None
    try:
        if list(form) != ["file"]:
            raise PairwiseError.at("invalid_request", "/file", message)
        part = form["file"]
        return await part.read() if isinstance(part, UploadFile) else part.encode()
    finally:
        await form.close()


def _analysed(analyse: _Analyse, data: bytes, query: FileOptions, limits: Limits) -> Result:
    options = query.model_dump(exclude_unset=True, exclude=set(FileOptions.model_fields))
    return analyse(read_contents(data, query, limits), options, limits)


async def _answer(request: Request, analyse: _Analyse, query: FileOptions) -> Response:
    shared, data = services(request), await _file(request)
    # FastAPI fills in defaults as if they were given, and they would override a JSON file's own.
    query.model_fields_set.intersection_update(request.query_params)
    return json_response(
        await shared.pool.run(as_json, _analysed, analyse, data, query, shared.limits)
    )


@router.post(
    "/indices/file",
    response_model=MatrixAnalysis,
    openapi_extra=_upload("/indices"),
)
async def analyze_file(request: Request, query: Annotated[_IndicesQuery, Query()]) -> Response:
    """Analyse a matrix or a list of pairs, as a spreadsheet saved it.

    The answer has the `matrix` as it was read, and `warnings` for all that was skipped or
    reinterpreted. An error names the cell, such as `C4`.
    """
    return await _answer(request, Contents.analysis, query)


@router.post(
    "/group/file",
    response_model=GroupAnalysis,
    openapi_extra=_upload("/group"),
)
async def analyze_group_file(request: Request, query: Annotated[_GroupQuery, Query()]) -> Response:
    """Analyse a survey, long or wide, or a workbook with a matrix for each member."""
    return await _answer(request, Contents.group, query)
