"""Routes that take a file or give one, over the core's table of file operations."""

from collections.abc import AsyncIterator, Callable
from functools import cache
from typing import Annotated, Any

from fastapi import Body, Form, Query, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema, create_model
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from pairwise_core.base import Input, Option, PairwiseError, validated
from pairwise_core.file_operations import FILE_OPERATIONS, REPORT_OPTIONS
from pairwise_core.reports import FORMATS, ReportFormat, TemplateInput
from pairwise_service import heavy
from pairwise_service.http.dispatch import in_pool, json_response, read_body, services
from pairwise_service.http.problems import documented
from pairwise_service.http.routes import named, new_router

_RAW_TOO = (
    "The file may also be the whole body of the request, with any content type: its content "
    "decides. A JSON request counts as a file. Options in the query override those in the file."
)
# A generated client sends the defaults that the spec states, and so overrides those of the file.
# Only the routes whose spec has always stated them do so.
_STATED_DEFAULTS = ("/indices/file", "/group/file")
_FORMAT = Option(ReportFormat, "A workbook, a CSV file or a web page. Default: xlsx.", "xlsx")
_OPTIONS = {route: operation.options for route, operation in FILE_OPERATIONS.items()}
_OPTIONS["/report"] = {"format": _FORMAT, **REPORT_OPTIONS}
_BINARY = {"type": "string", "format": "binary"}
_TEMPLATES = {
    "trip": {
        "alternatives": ["bus", "train", "taxi"],
        "root": {"name": "trip", "children": [{"name": "cost"}, {"name": "comfort"}]},
        "members": ["A", "B"],
    }
}


class Upload(BaseModel):
    """A form with one file, and perhaps its recipe."""

    file: Annotated[bytes, WithJsonSchema(_BINARY)]
    """CSV, TSV, text, a workbook, or a JSON or YAML model."""
    recipe: str | None = None
    """As in the query, which has no room for a long one."""

    model_config = ConfigDict(use_attribute_docstrings=True)


_Form = Annotated[Upload, Form(media_type="multipart/form-data")]


class _Query(Input):
    model_config = ConfigDict(strict=False)


@cache
def _query_of(route: str) -> type[_Query]:
    stated = route in _STATED_DEFAULTS
    fields: dict[str, Any] = {
        name: (annotation, Field(default if stated else None, description=description))
        for name, (annotation, description, default) in _OPTIONS[route].items()
    }
    return create_model("Query", __base__=_Query, **fields)


async def _file(request: Request) -> tuple[bytes, dict[str, str]]:
    """The file, and any recipe that its form has."""
    body = await read_body(request)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return body, {}

    async def stream() -> AsyncIterator[bytes]:
        yield body

    parser = MultiPartParser(request.headers, stream(), max_files=2, max_fields=2)  # type: ignore[arg-type]
    # The body is in memory already, and there may be no disk to write to.
    parser.spool_max_size = parser.max_part_size = len(body) + 1
    message = "The form must have the part 'file', and may have 'recipe'. Options go in the query."
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError, LookupError):
        raise PairwiseError.at("invalid_request", "/file", message) from None
    try:
        if sorted(name for name, _ in form.multi_items()) not in (["file"], ["file", "recipe"]):
            raise PairwiseError.at("invalid_request", "/file", message)
        parts = {
            name: await part.read() if isinstance(part, UploadFile) else part.encode()
            for name, part in form.items()
        }
        # Generated clients send an empty part for a field that is not set.
        recipe = parts.get("recipe", b"").decode("utf-8-sig", "replace")
        return parts["file"], {"recipe": recipe} if recipe else {}
    finally:
        await form.close()


async def _upload(request: Request, route: str) -> tuple[bytes, dict[str, Any]]:
    """The file, and the options that the query gives."""
    (data, fields), query, options = await _file(request), request.query_params, _OPTIONS[route]
    texts = {
        name: query.getlist(name) if name in options and options[name].is_list else text
        for name, text in query.items()
    }
    return data, validated(_query_of(route), texts | fields).model_dump(exclude_unset=True)


def _download(content: bytes, name: str, format: str) -> Response:
    """The file's name is ours: no text of a user's reaches a header."""
    headers = {
        "Content-Disposition": f'attachment; filename="{name}.{format}"',
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    }
    return Response(content, headers=headers, media_type=FORMATS[format])


# These three run in the pool, which can be sent only names and plain data.
async def _handle(route: str, request: Request) -> Response:
    limits = services(request).limits
    if route == "/template":
        content = await in_pool(request, heavy.template, await read_body(request), limits)
        return _download(content, "template", "xlsx")
    data, options = await _upload(request, route)
    if route == "/report":
        format = options.pop("format", _FORMAT.default)
        return _download(
            await in_pool(request, heavy.report, data, options, format, limits), "report", format
        )
    return json_response(await in_pool(request, heavy.answer_file, route, data, options, limits))


class _FileRoute(APIRoute):
    """FastAPI describes the route, but does not handle it.

    Several content types on one route break generated clients, so the spec says that an upload is
    a form. A raw body is taken too.
    """

    def get_route_handler(self) -> Callable[[Request], Any]:
        async def handle(request: Request) -> Response:
            return await _handle(self.path, request)

        return handle


def _add_upload(route: str, description: str, **settings: Any) -> None:
    def endpoint(form: _Form, query: Any) -> None:
        """FastAPI reads the request's schema from this function, and never calls it."""

    endpoint.__annotations__["query"] = Annotated[_query_of(route), Query()]
    router.post(route, description=f"{description}\n\n{_RAW_TOO}", **settings)(endpoint)


def _gives_file(description: str, *formats: str) -> dict[str, Any]:
    content = {FORMATS[format]: {"schema": _BINARY} for format in formats}
    responses = {200: {"description": description, "content": content}}
    return {"response_class": Response, "responses": responses}


router = new_router(
    route_class=_FileRoute, tags=["files"], responses=documented(401, 408, 413, 422, 503)
)
for _operation in FILE_OPERATIONS.values():
    _add_upload(
        _operation.route,
        _operation.description,
        name=_operation.name,
        summary=_operation.summary,
        response_model=_operation.result,
    )
_add_upload(
    "/report",
    "Get the results of any file or request as a workbook, a CSV file, or one web page that prints "
    "well. Unless told otherwise it allows for missing pairs, by `method` auto, `random_index` "
    "pattern and `pooling` completed. An option that does not apply gets a warning.",
    name="report_file",
    summary="Report on a file, for people",
    **_gives_file("The report.", *FORMATS),
)


@router.post(
    "/template", summary="Make a workbook to fill in", **_gives_file("The workbook.", "xlsx")
)
def make_template(body: Annotated[TemplateInput, Body(openapi_examples=named(_TEMPLATES))]) -> None:
    """Get a workbook with one question a row, and a drop-down list for each answer.

    Answers may stay blank. Once it is filled in, `/read` and `/report` read it back exactly.
    """
