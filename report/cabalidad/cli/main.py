"""The `cabalidad` command is put together here from the modules in `commands`."""

import atexit
import gc
import io
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from cabalidad.cli import commands
from cabalidad.cli.invocation import translate_help
from cabalidad.common.release import VERSION
from cabalidad.common.text import _

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

_modules = (import_module(f"{commands.__name__}.{module.name}") for module in iter_modules(commands.__path__))
for _command in sorted(_modules, key=lambda module: module.POSITION):
    app.command(_command.NAME, help=translate_help(_command.HELP))(_command.run)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cabalidad {VERSION}")
        raise typer.Exit


@app.callback(help=translate_help(_("Data quality, completeness of registration and mortality")))
def _root(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help=translate_help(_("Show the version."))),
    ] = False,
) -> None: ...


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would pipe a code page, and turn line ends into CRLF
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    # Importing pandas, and findings by the million, make many objects and next to no garbage.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)  # spares the last sweep through all of them
    app(prog_name="cabalidad")
