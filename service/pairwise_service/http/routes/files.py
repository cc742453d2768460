"""Routes that take a file or give one, over the core's table of file operations."""

from collections.abc import AsyncIterator, Callable, Mapping
from typing import Annotated, Any

from fastapi import Form, Query, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema, create_model
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from pairwise_core.base import Input, Limits, Option, PairwiseError, validated
from pairwise_core.file_operations import FILE_OPERATIONS
from pairwise_service.http.dispatch import json_response, read_body, services
from pairwise_service.http.problems import documented
from pairwise_service.http.routes import new_router

_RAW_TOO = (
    "The file may also be the whole body of the request, with any content type: its content "
    "decides. A JSON request counts as a file. Options in the query override those in the file."
)
# A generated client sends the defaults that the spec states, and so overrides those of the file.
# Only the routes whose spec has always stated them do so.
_STATED_DEFAULTS = ("/indices/file", "/group/file")


class Upload(BaseModel):
    """A form with one file."""

    file: Annotated[bytes, WithJsonSchema({"type": "string", "format": "binary"})]
    """CSV, TSV, text, a workbook, or a JSON or YAML model."""

    model_config = ConfigDict(use_attribute_docstrings=True)


class _Query(Input):
    model_config = ConfigDict(strict=False)


def _query_of(route: str, options: Mapping[str, Option]) -> type[_Query]:
    stated = route in _STATED_DEFAULTS
    fields: dict[str, Any] = {
        name: (annotation, Field(default if stated else None, description=description))
        for name, (annotation, description, default) in options.items()
    }
    return create_model("Query", __base__=_Query, **fields)


async def _file(request: Request) -> bytes:
    body = await read_body(request)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return body

    async def stream() -> AsyncIterator[bytes]:
        yield body

    parser = MultiPartParser(request.headers, stream(), max_files=1, max_fields=1)  # type: ignore[arg-type]
    # The body is in memory already, and there may be no disk to write to.
    parser.spool_max_size = parser.max_part_size = len(body) + 1
    message = "The form must have one part, a file named 'file'. Options go in the query."
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError, LookupError):
        raise PairwiseError.at("invalid_request", "/file", message) from None
    try:
        if list(form) != ["file"]:
            raise PairwiseError.at("invalid_request", "/file", message)
        part = form["file"]
        return await part.read() if isinstance(part, UploadFile) else part.encode()
    finally:
        await form.close()


def _answer(route: str, data: bytes, options: dict[str, Any], limits: Limits) -> bytes:
    return FILE_OPERATIONS[route].answer(data, options, limits).to_json()


class _UploadRoute(APIRoute):
    """FastAPI describes the route as taking a form, but does not handle it.

    Several content types on one route break generated clients, so the spec names only the form.
    """

    def get_route_handler(self) -> Callable[[Request], Any]:
        options = FILE_OPERATIONS[self.path].options
        schema = _query_of(self.path, options)

        async def handle(request: Request) -> Response:
            data, query = await _file(request), request.query_params
            texts = {
                name: query.getlist(name) if name in options and options[name].is_list else text
                for name, text in query.items()
            }
            given = validated(schema, texts).model_dump(exclude_unset=True)
            shared = services(request)
            return json_response(
                await shared.pool.run(_answer, self.path, data, given, shared.limits)
            )

        return handle


def _signature_of(route: str, options: Mapping[str, Option]) -> Callable[..., None]:
    def endpoint(
        form: Annotated[Upload, Form(media_type="multipart/form-data")], query: Any
    ) -> None:
        """FastAPI reads the request's schema from this function, and never calls it."""

    endpoint.__annotations__["query"] = Annotated[_query_of(route, options), Query()]
    return endpoint


router = new_router(tags=["files"], responses=documented(401, 413, 422, 503))
for _operation in FILE_OPERATIONS.values():
    router.add_api_route(
        _operation.route,
        _signature_of(_operation.route, _operation.options),
        methods=["POST"],
        name=_operation.name,
        summary=_operation.summary,
        description=f"{_operation.description}\n\n{_RAW_TOO}",
        response_model=_operation.result,
        route_class_override=_UploadRoute,
    )
