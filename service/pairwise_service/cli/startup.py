"""What every command needs: its settings, and a way to fail."""

import logging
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
    from pairwise_service.settings import PREFIX, Settings, slips

    for name, value in flags.items():
        if value is not None:
            os.environ[PREFIX + name.upper()] = str(value)
    try:
        settings = Settings.from_environment()
    except ValidationError as error:
        causes = {str(e["loc"][0]): e["msg"].removeprefix("Value error, ") for e in error.errors()}
        fail(*(f"{PREFIX}{name.upper()}: {cause}." for name, cause in causes.items()))
    logs.configure(settings.log_level)
    for warning in slips(os.environ):
        logging.getLogger("pairwise.settings").warning(warning)
    return settings
