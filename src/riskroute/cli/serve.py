"""`riskroute serve`"""

import os
import signal
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from riskroute.cli.options import option
from riskroute.cli.printing.console import tell
from riskroute.runtime.errors import InputError


def command(
    path: Annotated[
        Path | None,
        typer.Argument(
            metavar="[SITES|SCENARIO.toml|plan.json|FOLDER]",
            help="What to open. The app keeps to its folder (the current one).",
            show_default=False,
        ),
    ] = None,
    port: Annotated[int | None, option("N", "The port; 0 for any (8642, if it is free).")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open it.")] = False,
) -> None:
    """Plan on a map, in a browser on this machine. Ctrl-C ends it, and loses nothing."""
    if not all(map(find_spec, ("starlette", "uvicorn"))):
        raise InputError("the app needs its extra: pip install 'riskroute[app]'")
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {port}")
    path = path or Path()
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    is_folder = path.is_dir() and path.suffix.lower() != ".gdb"

    import tempfile
    import webbrowser

    from riskroute.app.server import Server
    from riskroute.app.tasks import warm_up
    from riskroute.runtime.jit import is_compiling

    server = Server(path if is_folder else path.parent, None if is_folder else path, port)
    folder = server.session.folder
    # The readers hand GDAL copies, which then stay in the folder too.
    folder.own("tmp").mkdir(exist_ok=True)
    tempfile.tempdir = str(folder.own("tmp"))
    warming = threading.Thread(target=warm_up, daemon=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), server:
        print(server.address, flush=True)
        tell(f"Working in {folder.root}, with unsaved work in {folder.work.name}. Ctrl-C ends it.")
        if not server.session.history.is_saved:
            tell("Carrying on with the last unsaved work. In the page, Open reads a file afresh.")
        warming.start()
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.wait()
    if warming.is_alive() or server.session.tasks.task.running or is_compiling():
        # All is on disk, and the compiler crashes if Python shuts down beneath it.
        os._exit(0)
