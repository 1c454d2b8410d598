"""The `riskroute` command. Subcommands import the library on use, to keep `--help` quick."""

import gc
import logging
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

import riskroute
from riskroute.cli.console import tell
from riskroute.errors import InputError, InputWarning

app = typer.Typer(
    help="Plan data-collection flights for drones that may not come back.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for name in ("plan", "evaluate", "simulate", "report", "export", "price", "seek", "study"):
    app.command(name)(import_module(f"riskroute.cli.{name}").command)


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


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def run() -> None:
    """The installed command."""
    # Imports make many objects and no garbage; collecting it would be a fifth of the start-up.
    gc.set_threshold(200_000)
    code = main()
    gc.freeze()
    sys.exit(code)


def main(arguments: list[str] | None = None) -> int:
    """Run the command and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    logger, notices = logging.getLogger("riskroute"), _Notices()
    logger.addHandler(notices)
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            app(arguments, prog_name="riskroute")
    except InputError as error:
        tell(f"error: {error}")
        return 2
    except MemoryError:
        tell("error: this job needs more memory than the machine has")
        return 2
    except BrokenPipeError:
        # The reader left, as `head` does; Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
    finally:
        logger.removeHandler(notices)
    return 0
