"""Files from the browser. Each drop has a folder of its own, so that none replaces another."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from riskroute.app.work.folder import Folder
from riskroute.app.work.refusal import RefusalError
from riskroute.read.plan_file import MAX_PLAN_BYTES
from riskroute.read.scenario import MAX_SCENARIO_BYTES
from riskroute.read.tables.archive import MAX_MEMBERS
from riskroute.read.tables.text import MAX_FILE_BYTES

# Of a raster or of tiles only a window is read, so the command sets them no limit.
LIMITS = {".toml": MAX_SCENARIO_BYTES, ".json": MAX_PLAN_BYTES}
LIMITS |= dict.fromkeys((".tif", ".tiff", ".mbtiles"), 4_000_000_000)
LONGEST_NAME_BYTES, DEEPEST = 150, 8

_UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f<>:"/\\|?*\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


def safe_name(name: str) -> str:
    """One that every system takes as a plain file's, with the same ending."""
    name = _UNSAFE.sub("_", unicodedata.normalize("NFC", name)).strip().strip(". ")
    stem, dot, suffix = name.rpartition(".") if "." in name[-12:] else (name, "", "")
    name = stem.encode()[:LONGEST_NAME_BYTES].decode(errors="ignore") + dot + suffix
    return "_" * bool(_DEVICE.match(name)) + name.strip() or "file"


def safe_path(name: str) -> str:
    parts = [safe_name(own) for own in re.split(r"[/\\]", name) if own.strip(". ")]
    return "/".join(parts[-DEEPEST:]) or "file"


def limit_of(name: str) -> int:
    return LIMITS.get(PurePosixPath(name).suffix.lower(), MAX_FILE_BYTES)


def too_large(name: str) -> RefusalError:
    return RefusalError(f"{name} is larger than the limit of {limit_of(name) // 10**6:,} MB", 413)


class Uploads:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._open: dict[str, list[str]] = {}

    @contextmanager
    def receiving(self, batch: str, name: str) -> Iterator[BinaryIO]:
        """A file that is cut short is not kept."""
        if not re.fullmatch(r"[0-9a-zA-Z]{8,32}", batch):
            raise RefusalError("an upload's batch is 8 to 32 letters and digits")
        if batch not in self._open and self._folder.own(f"uploads/{batch}").exists():
            raise RefusalError("that batch of uploads is closed", 409)
        if len(names := self._open.setdefault(batch, [])) >= MAX_MEMBERS:
            raise RefusalError(
                f"a drop takes at most {MAX_MEMBERS:,} files; put these in the app's folder", 413
            )
        if (path := self._folder.own(f"uploads/{batch}/{name}")).exists():
            raise RefusalError(f"two of these files are called {name}", 409)
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with path.open("xb") as file:
                yield file
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        names.append(name)

    def close(self, batch: str) -> tuple[Path, list[Path]]:
        """Its folder and its files."""
        if not (names := self._open.pop(batch, None)):
            raise RefusalError("no file has arrived", 404)
        place = self._folder.own(f"uploads/{batch}")
        return place, [place / name for name in sorted(names)]
