"""Tiles from an XYZ folder or an MBTiles file. Rows count from the north."""

import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Protocol

from riskroute.files.inputs import check_inside
from riskroute.read.tables.text import read_bytes
from riskroute.runtime.errors import InputError

DEEPEST_ZOOM = 24
MAX_TILE_BYTES = 10_000_000
MOST_SQL_STEPS = 50_000_000  # a view may be written never to end

Bounds = list[list[float]]  # the south-west and north-east positions


class Source(Protocol):
    zooms: tuple[int, int]
    bounds: Bounds | None
    credit: str

    def tile(self, zoom: int, x: int, y: int) -> bytes | None: ...


def picture_type(content: bytes) -> str | None:
    """Nothing else is served, as a page or an SVG could hold a script."""
    if content[:4] == b"RIFF" and content[8:12] == b"WEBP":
        return "image/webp"
    return {b"\x89PN": "image/png", b"\xff\xd8\xff": "image/jpeg"}.get(content[:3])


def corner(zoom: int, x: float, y: float) -> list[float]:
    """A tile's north-west position."""
    north = math.atan(math.sinh(math.pi * (1 - 2 * y / 2**zoom)))
    return [math.degrees(north), 360 * x / 2**zoom - 180]


def _bounds(zoom: int, xs: list[int], ys: list[int]) -> Bounds:
    return [corner(zoom, min(xs), max(ys) + 1), corner(zoom, max(xs) + 1, min(ys))]


class TileFolder:
    def __init__(self, path: Path, root: Path) -> None:
        self._path, self._root, self.credit = path, root, ""
        zooms = [own for own in _numbers(path) if own <= DEEPEST_ZOOM]
        xs = _numbers(path / str(zooms[-1])) if zooms else []
        ys = [y for x in xs[:: len(xs) // 50 + 1] for y in _numbers(path / f"{zooms[-1]}/{x}")]
        if not ys or max(xs + ys) >= 2 ** zooms[-1]:
            raise InputError(f"{path} holds no tiles laid out as ZOOM/X/Y.png")
        # gdal2tiles counts rows from the south, unless told otherwise, and then leaves this file.
        self._from_south = (path / "tilemapresource.xml").exists()
        self.zooms = zooms[0], zooms[-1]
        self.bounds: Bounds | None = _bounds(zooms[-1], xs, [self._row(zooms[-1], y) for y in ys])

    def tile(self, zoom: int, x: int, y: int) -> bytes | None:
        for suffix in ("png", "jpg", "jpeg", "webp"):
            if (path := self._path / f"{zoom}/{x}/{self._row(zoom, y)}.{suffix}").exists():
                check_inside(path, self._root)
                return read_bytes(path, MAX_TILE_BYTES)
        return None

    def _row(self, zoom: int, y: int) -> int:
        return 2**zoom - 1 - y if self._from_south else y


def _numbers(folder: Path) -> list[int]:
    names = (own.stem for own in folder.iterdir()) if folder.is_dir() else ()
    return sorted({int(own) for own in names if own.isascii() and own.isdigit()})


class MBTiles:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._query() as ask:
            self.zooms = tuple(  # type: ignore[assignment]
                ask(f"SELECT {own}(zoom_level) FROM tiles")[0] for own in ("min", "max")
            )
            first = ask("SELECT substr(tile_data, 1, 16) FROM tiles")
            if not first or not isinstance(first[0], bytes) or not picture_type(first[0]):
                raise InputError(f"{path} holds no pictures; vector tiles cannot be shown")
            if not all(own in range(DEEPEST_ZOOM + 1) for own in self.zooms):
                raise InputError(f"{path} has zoom levels outside 0 to {DEEPEST_ZOOM}")
            zoom = self.zooms[1]
            west, east, south, north = ask(
                "SELECT min(tile_column), max(tile_column), min(tile_row), max(tile_row) "
                f"FROM tiles WHERE zoom_level = {zoom:d}"
            )
            rows = [2**zoom - 1 - own for own in (south, north)]
            self.bounds: Bounds | None = _bounds(zoom, [west, east], rows)
            credit = ask("SELECT value FROM metadata WHERE name = 'attribution'")
            self.credit = str(credit[0])[:300] if credit else ""

    def tile(self, zoom: int, x: int, y: int) -> bytes | None:
        with self._query() as ask:
            where = (
                f"zoom_level = {zoom:d} AND tile_column = {x:d} AND tile_row = {2**zoom - 1 - y:d}"
            )
            found = ask(f"SELECT tile_data FROM tiles WHERE {where}")
        return found[0] if found and isinstance(found[0], bytes) else None

    @contextmanager
    def _query(self) -> Iterator[Any]:
        """Immutable, so that nothing is written beside the user's file."""
        try:
            with closing(sqlite3.connect(f"{self._path.as_uri()}?immutable=1", uri=True)) as tiles:
                tiles.set_progress_handler(lambda: 1, MOST_SQL_STEPS)
                tiles.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_TILE_BYTES)
                tiles.execute("PRAGMA trusted_schema = OFF")
                yield lambda query: tiles.execute(query).fetchone()
        except (sqlite3.Error, TypeError, OverflowError) as error:
            raise InputError(f"{self._path} cannot be read as MBTiles: {error}") from None
