"""The real application with two more routes, which only send the body back."""

from fastapi import Request, Response

from pairwise_core.indices import IndicesInput
from pairwise_service.http.app import from_environment
from pairwise_service.runtime.server import run_api
from pairwise_service.settings import Settings

if __name__ == "__main__":
    app = from_environment()

    @app.post("/echo")
    async def echo(body: IndicesInput) -> IndicesInput:
        return body

    @app.post("/echo-bytes")
    async def echo_bytes(request: Request) -> Response:
        return Response(await request.body(), media_type="application/json")

    # First, as /indices is, so that they pay nothing for the routes before them.
    app.router.routes[4:4] = [app.router.routes.pop(), app.router.routes.pop()]
    run_api(lambda: app, Settings.from_environment())
