"""Standard output and error that outlast a closed pipe or a full disk."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

# Windows reports a closed pipe as an invalid argument.
_READER_LEFT = (errno.EPIPE, errno.ECONNRESET, *[errno.EINVAL] * (os.name == "nt"))


class Outlet(io.TextIOBase):
    """Drops what it cannot write, so that the command still saves its files and gives its verdict.

    `fault` then says why, unless the reader merely left, as `head` does.
    """

    def __init__(self, stream: TextIO | None) -> None:
        self.fault: str | None = None
        self._stream = stream
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return getattr(self._stream, "encoding", None) or "utf-8"

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def fileno(self) -> int:
        return super().fileno() if self._stream is None else self._stream.fileno()

    def write(self, text: str) -> int:
        self._try("write", text)
        return len(text)

    def flush(self) -> None:
        self._try("flush")

    def close(self) -> None:
        self.flush()
        self._stream = None

    def _try(self, method: str, *arguments: Any) -> None:
        if self._stream is None:
            return
        try:
            getattr(self._stream, method)(*arguments)
        except OSError as error:
            if error.errno not in _READER_LEFT:
                self.fault = error.strerror or str(error)
            # Python would try what is still buffered once more at exit, and complain.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            self._stream = None


@contextmanager
def outlets() -> Iterator[tuple[Outlet, Outlet]]:
    with (
        Outlet(sys.stdout) as out,
        Outlet(sys.stderr) as err,
        redirect_stdout(out),  # type: ignore[type-var]
        redirect_stderr(err),  # type: ignore[type-var]
    ):
        yield out, err
