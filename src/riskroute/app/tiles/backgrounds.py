"""The backgrounds that the user has added. They belong to the folder, and to no one job."""

import html
import re
from typing import Any

from riskroute.app.tiles.raster import Raster
from riskroute.app.tiles.sources import DEEPEST_ZOOM, MBTiles, Source, TileFolder
from riskroute.app.work.draft import digest
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import attempt
from riskroute.app.work.refusal import RefusalError
from riskroute.files.inputs import note_input
from riskroute.report.map.tiles import Background, own_tiles

MOST_BACKGROUNDS = 12


class Backgrounds:
    """Each goes by its path in the folder, or by its address."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._listed: dict[str, Background] = {}
        self._sources: dict[str, Source] = {}
        stored = folder.recall("backgrounds.json")
        for name in stored if isinstance(stored, list) else ():
            attempt(self._take, name)

    @property
    def listed(self) -> list[Background]:
        return list(self._listed.values())

    @property
    def names(self) -> list[str]:
        return list(self._listed)

    def add(self, name: str) -> None:
        if len(self._listed) >= MOST_BACKGROUNDS:
            raise RefusalError(f"there are {MOST_BACKGROUNDS} backgrounds already; remove one")
        self._take(name)
        self._folder.store("backgrounds.json", self.names)

    def remove(self, name: str) -> None:
        if name not in self._listed:
            raise RefusalError(f"{name!r:.80} is not a background", 404)
        self._sources.pop(self._listed[name]["id"], None)
        self._listed = {key: own for key, own in self._listed.items() if key != name}
        self._folder.store("backgrounds.json", self.names)

    def tile(self, id: str, zoom: int, x: int, y: int) -> bytes | None:
        if id not in self._sources:
            raise RefusalError("there is no such background", 404)
        if zoom > DEEPEST_ZOOM or max(x, y) >= 2**zoom:
            return None
        return self._sources[id].tile(zoom, x, y)

    def _take(self, name: str) -> None:
        id = f"own-{digest(name)[:8]}"
        if re.match(r"\s*\w+://", name):
            entry = own_tiles(name)
            entry |= {"name": entry["host"].partition("//")[2]}
        else:
            source = self._sources[id] = self._source(name)
            entry = {"name": name.rpartition("/")[2], "path": name} | _facts(source)
            entry["url"] = f"/tiles/{id}/{{z}}/{{x}}/{{y}}"
        self._listed = self._listed | {name: entry | {"id": id}}

    def _source(self, name: str) -> Source:
        path = self._folder.path(name)
        note_input(path)
        if not path.exists():
            raise RefusalError(f"{path}: no such file", 404)
        if path.is_dir():
            return TileFolder(path, self._folder.root)
        return MBTiles(path) if path.suffix.lower() == ".mbtiles" else Raster(path)


def _facts(source: Source) -> dict[str, Any]:
    credit = html.unescape(re.sub(r"<[^<>]*>", "", source.credit))
    low, high = source.zooms
    return {"credit": credit, "link": "", "bounds": source.bounds, "minZoom": low, "maxZoom": high}
