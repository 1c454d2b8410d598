"""The files of the folder that the app could open or use."""

import os
from collections import deque
from pathlib import Path
from typing import Any

from riskroute.app.transfer.opening import is_plan
from riskroute.app.transfer.sorting import RASTER
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import attempt

MOST_FILES, MOST_ENTRIES = 500, 20_000
_DATA = {
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".zip", ".tsp", ".air", ".openair"),
    *(".geojson", ".json", ".topojson", ".kml", ".kmz", ".gpx", ".gml", ".shp", ".gpkg", ".fgb"),
    *(".mif", ".gdb"),
}


def files_in(folder: Folder) -> dict[str, Any]:
    """The nearest first, so that a huge folder loses only its depths."""
    found: list[dict[str, Any]] = []
    waiting, seen = deque([folder.root]), 0
    while waiting:
        inside = waiting.popleft()
        for name in sorted(attempt(os.listdir, inside)[0] or ()):
            if (seen := seen + 1) > MOST_ENTRIES or len(found) == MOST_FILES:
                return {"files": found, "truncated": True}
            if name.startswith((".", "~$")) or name == "node_modules":
                continue
            path = inside / name
            if entry := attempt(_entry, path, folder)[0]:
                found.append(entry)
            elif os.path.isdir(path) and not os.path.islink(path):
                waiting.append(path)
    return {"files": found, "truncated": False}


def _entry(path: Path, folder: Folder) -> dict[str, Any] | None:
    name, suffix, facts = folder.name_of(path), path.suffix.lower(), path.stat()
    if path.is_dir() and suffix != ".gdb":
        kind = "tiles" if _holds_tiles(path) else None
    elif RASTER.search(name):
        kind = "raster"
    elif suffix in _DATA:
        kind = "plan" if is_plan(path) else "data"
    else:
        kind = {".toml": "scenario", ".mbtiles": "tiles"}.get(suffix)
    entry = {"path": name, "kind": kind, "bytes": facts.st_size}
    return entry if kind else None


def _holds_tiles(path: Path) -> bool:
    first = next(path.glob("[0-9]*/[0-9]*/[0-9]*.*"), None)
    return first is not None and first.suffix.lower() in (".png", ".jpg", ".jpeg", ".webp")
