"""The app on a port of this machine's loopback."""

import errno
import os
import socket
import threading
from collections.abc import Sequence
from contextvars import Context
from pathlib import Path

import uvicorn

from riskroute.app.session import Session
from riskroute.app.web.guard import LOOPBACK
from riskroute.app.web.routes import application
from riskroute.report.map.tiles import Background, backgrounds
from riskroute.runtime.errors import InputError

USUAL_PORT = 8642


class Server:
    """Listens from the moment it is made, and answers once it is started."""

    def __init__(
        self,
        folder: Path,
        opening: Path | None = None,
        port: int | None = None,
        sources: Sequence[Background] | None = None,
    ) -> None:
        self._socket = _listen(port)
        port = self._socket.getsockname()[1]
        self.address = f"http://{LOOPBACK}:{port}/"
        try:
            # The command's guard on its inputs would forbid rewriting the working scenario.
            self.session = Context().run(_session, folder, opening)
        except BaseException:
            self._socket.close()
            raise
        app = application(self.session, port, backgrounds() if sources is None else sources)
        quiet = {"log_config": None, "log_level": "critical", "access_log": False}
        plain = {"lifespan": "off", "ws": "none", "proxy_headers": False, "server_header": False}
        config = uvicorn.Config(app, timeout_graceful_shutdown=2, **quiet, **plain)  # type: ignore[arg-type]
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(
            target=Context().run, args=(self._server.run, [self._socket]), daemon=True
        )

    def __enter__(self) -> "Server":
        self._thread.start()
        return self

    def wait(self) -> None:
        while self._thread.is_alive():
            threading.Event().wait(0.2)

    def __exit__(self, *_: object) -> None:
        self._server.should_exit = True
        self.session.close()
        self._thread.join(5)
        self._socket.close()


def _session(folder: Path, opening: Path | None) -> Session:
    session = Session(folder)
    try:
        if opening is not None:
            session.open(session.folder.root / opening.name, again=False)
    except BaseException:
        session.close()
        raise
    return session


def _listen(port: int | None) -> socket.socket:
    """With no port named, the usual one or else any."""
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        is_busy = error.errno == errno.EADDRINUSE
        cause = "is in use" if is_busy else f"cannot be used ({os.strerror(error.errno or 0)})"
        raise InputError(
            f"port {port} {cause}; choose another with --port, or leave that out for a free one"
        ) from None
