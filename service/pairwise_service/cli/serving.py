"""The commands that run the service."""

import json
from pathlib import Path
from typing import Annotated

import typer

from pairwise_service.cli.startup import fail, load_settings

app = typer.Typer()
RedisUrl = Annotated[str | None, typer.Option(help="The Redis server that holds the jobs.")]


def _usable(redis_url: str | None) -> str:
    """Only the client knows which options a URL may have, and it finds out as it connects."""
    if redis_url is None:
        fail("Give --redis-url, or set PAIRWISE_REDIS_URL.")
    from redis import ConnectionPool, RedisError

    try:
        ConnectionPool.from_url(redis_url).make_connection()
    except (ValueError, TypeError, RedisError) as error:
        fail(f"PAIRWISE_REDIS_URL: {error}")
    return redis_url


@app.command()
def serve(
    host: Annotated[str | None, typer.Option(help="Default: 127.0.0.1.")] = None,
    port: Annotated[int | None, typer.Option(help="Default: 8000.")] = None,
    workers: Annotated[
        int | None, typer.Option(help="Job workers. Default: one a core, or none with --redis-url.")
    ] = None,
    data_dir: Annotated[
        Path | None,
        typer.Option(help="Where the embedded store keeps jobs. Default: ~/.local/share/…"),
    ] = None,
    redis_url: RedisUrl = None,
) -> None:
    """Serve the API. Without --redis-url, also run an embedded job store and workers."""
    settings = load_settings(
        host=host, port=port, workers=workers, data_dir=data_dir, redis_url=redis_url
    )
    if settings.redis_url:
        _usable(settings.redis_url)
    from pairwise_service.runtime import embedded, server

    try:
        server.serve(settings)
    except embedded.StartupError as error:
        fail(str(error))


@app.command()
def worker(redis_url: RedisUrl = None) -> None:
    """Run one job worker."""
    url = _usable(load_settings(redis_url=redis_url).redis_url)
    from redis import RedisError

    from pairwise_worker.worker import work

    try:
        work(url)
    except RedisError as error:
        fail(f"Redis cannot be used: {error}")


@app.command()
def health(
    of_worker: Annotated[
        bool, typer.Option("--worker", help="Check this machine's workers instead.")
    ] = False,
    port: Annotated[int | None, typer.Option(help="Default: 8000.")] = None,
    redis_url: RedisUrl = None,
) -> None:
    """Exit with 0 if the API on this machine answers, and with 1 if not."""
    settings = load_settings(port=port, redis_url=redis_url)
    from pairwise_service.runtime.health import api_fault, worker_fault

    if fault := worker_fault(_usable(settings.redis_url)) if of_worker else api_fault(settings):
        fail(fault)


@app.command()
def openapi() -> None:
    """Print the OpenAPI spec."""
    from pairwise_service.http.app import create_app

    print(json.dumps(create_app(load_settings()).openapi(), indent=2))
