"""A route for each entry of the core's table of operations."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from fastapi import Body, Request, Response
from fastapi.routing import APIRoute

from pairwise_core.base import validated
from pairwise_core.operations import OPERATIONS, Operation
from pairwise_service import heavy
from pairwise_service.http.dispatch import LIGHT_WORK, dispatch, json_response
from pairwise_service.http.problems import documented
from pairwise_service.http.routes import named, new_router

# The estimate of advice is for a search that runs to the end of its budget, which few do. An
# interview asks for advice after every answer, and must not wait behind heavy requests.
_LIGHT_WORK_OF = {"/advice": 3e7}


class _OperationRoute(APIRoute):
    """FastAPI describes the route, but does not handle it.

    The body is parsed, and the answer is written, wherever the operation runs. So nothing large is
    ever handled on the event loop.
    """

    def get_route_handler(self) -> Callable[[Request], Any]:
        operation = OPERATIONS[self.path]
        parse, run = partial(validated, operation.input), partial(heavy.answer, self.path)
        light = _LIGHT_WORK_OF.get(self.path, LIGHT_WORK)

        async def handle(request: Request) -> Response:
            return json_response(
                await dispatch(request, [operation.input], parse, operation.work, run, light)
            )

        return handle


def _signature_of(operation: Operation) -> Callable[..., None]:
    def endpoint(body: Any) -> None:
        """FastAPI reads the request's schema from this function, and never calls it."""

    examples = Body(openapi_examples=named(operation.examples))
    endpoint.__annotations__["body"] = Annotated[operation.input, examples]
    return endpoint


router = new_router(route_class=_OperationRoute, responses=documented(401, 408, 413, 422, 503))
for _operation in OPERATIONS.values():
    router.add_api_route(
        _operation.route,
        _signature_of(_operation),
        methods=["POST"],
        name=_operation.name,
        tags=[_operation.topic],
        summary=_operation.summary,
        description=_operation.description,
        response_model=_operation.result,
    )
