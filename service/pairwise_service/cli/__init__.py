"""The `pairwise` command."""

from pairwise_service.cli.commands import app, main

__all__ = ["app", "main"]
