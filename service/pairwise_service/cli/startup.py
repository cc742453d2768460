"""What every command needs: its settings, and a way to fail."""

import os
import sys
from typing import TYPE_CHECKING, NoReturn

import typer

if TYPE_CHECKING:
    from pairwise_service.settings import Settings


def fail(*lines: str) -> NoReturn:
    from pairwise_core.base import printable

    print("Error:", "\n".join(map(printable, lines)), file=sys.stderr)
    raise typer.Exit(1)


def load_settings(**flags: object) -> "Settings":
    """Flags go into the environment, where child processes find them too."""
    from pydantic import ValidationError

    from pairwise_service import logs
    from pairwise_service.settings import Settings

    for name, value in flags.items():
        if value is not None:
            os.environ[f"PAIRWISE_{name.upper()}"] = str(value)
    try:
        settings = Settings()
    except ValidationError as error:
        fail(*(f"PAIRWISE_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors()))
    logs.configure(settings.log_level)
    return settings
