"""The `pairwise` command. Each module of commands is loaded only if one of them is wanted."""

import gc
import os
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from pairwise_service.cli import serving

# Their flags come from the core's schemas, which a server's supervisor has no need to load.
_MODULES = ("reporting", "requesting", "simulating")


class _Commands(TyperGroup):
    def _load(self, module: str) -> list[str]:
        # Looking for pydantic's plugins reads every installed package's metadata.
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
        commands = typer.main.get_group(import_module(f"{__package__}.{module}").app).commands
        self.commands.update(commands)
        return list(commands)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        for module in _MODULES:
            if cmd_name not in self.commands:
                self._load(module)
        return self.commands.get(cmd_name)

    def list_commands(self, ctx: Any) -> list[str]:
        names = [name for module in _MODULES for name in self._load(module)]
        return list(dict.fromkeys([*names, *self.commands]))


app = typer.Typer(
    cls=_Commands,
    help="Priorities and inconsistency indices for pairwise comparisons (AHP).",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(serving.app)


def _print_version(asked: bool) -> None:
    if asked:
        from pairwise_core import __version__

        print(f"pairwise {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def main() -> None:
    # Each process gets one core. BLAS threads would only compete, and vary the rounding.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(20_000)  # Needless collections are a quarter of the start-up time.
    try:
        app(prog_name="pairwise")
    finally:
        gc.freeze()  # Nor is a last one needed, as the process ends.
