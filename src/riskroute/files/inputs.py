"""Remembers the files that a command reads, so that nothing it writes replaces one of them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from riskroute.runtime.errors import InputError

# The other parts of a Shapefile, a MapInfo file, a GML file or a raster, in place of its suffix.
_PARTS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qix", ".qpj", ".sbn", ".sbx", ".shp.xml"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
    ".tif": (".tfw", ".prj", ".tif.aux.xml", ".tif.ovr", ".tif.msk"),
    ".tiff": (".tfw", ".prj", ".tiff.aux.xml", ".tiff.ovr", ".tiff.msk"),
    ".asc": (".prj",),
}

_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)
_fence: ContextVar[Path | None] = ContextVar("fence", default=None)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Outside this, as in a program that uses the library, any file may be written."""
    token = _inputs.set(set())
    try:
        yield
    finally:
        _inputs.reset(token)


@contextmanager
def confined_to(folder: Path | None) -> Iterator[None]:
    """Every reader notes its input first, so within this none reads outside the folder."""
    token = _fence.set(folder)
    try:
        yield
    finally:
        _fence.reset(token)


def check_inside(path: Path, folder: Path) -> None:
    """Links are followed. A pipe or a device is refused too, since reading one may never end."""
    try:
        real = Path(os.path.realpath(path))
    except ValueError:
        raise InputError(f"{str(path)!r:.80} is not a file's name") from None
    if not real.is_relative_to(os.path.realpath(folder)):
        raise InputError(
            f"{path} lies outside the app's folder, or links there; copy it in, or start the app "
            "in a folder that holds it"
        )
    if os.path.exists(real) and not (os.path.isfile(real) or os.path.isdir(real)):
        raise InputError(f"{path} is not an ordinary file")


def with_companions(path: Path) -> list[Path]:
    """The file, and the others that would belong to it, whether or not they exist."""
    parts = _PARTS.get(path.suffix.lower(), ())
    return [path, *(path.with_suffix(own) for part in parts for own in (part, part.upper()))]


def note_input(path: str | os.PathLike[str]) -> None:
    """A folder stands for all that is in it."""
    if (folder := _fence.get()) is not None:
        for own in with_companions(Path(path)):
            check_inside(own, folder)
    if (inputs := _inputs.get()) is not None:
        inputs.update(with_companions(Path(path)))


def allow_replacing(path: Path) -> None:
    if (inputs := _inputs.get()) is not None:
        inputs -= {own for own in inputs if same_file(own, path)}


def same_file(first: Path, second: Path) -> bool:
    """Under any name or link, and whether or not it exists yet."""
    try:
        return os.path.realpath(first) == os.path.realpath(second) or first.samefile(second)
    except (OSError, ValueError):
        return False


def check_not_input(path: Path) -> None:
    target = Path(os.path.realpath(path))
    # A terminal or a pipe may well be read and written by one run.
    if not os.path.isfile(target):
        return
    for own in _inputs.get() or ():
        if any(same_file(own, each) for each in (target, *target.parents)):
            which = "" if own == path else f" {own}"
            raise InputError(
                f"{path}: this run would replace its input{which}; choose another name"
            )
