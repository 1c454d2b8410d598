"""The table of subcommands. They import the library on use, to keep `--help` quick."""

from importlib import import_module
from typing import Annotated

import typer

import riskroute
from riskroute.cli.repeats import Command

app = typer.Typer(
    help="Plan data-collection flights for drones that may not come back.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for name in (
    *("plan", "serve", "sweep", "evaluate", "simulate", "report", "export"),
    *("price", "seek", "study"),
):
    app.command(name, cls=Command)(import_module(f"riskroute.cli.{name}").command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"riskroute {riskroute.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass
