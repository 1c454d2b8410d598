"""Tells what dropped files are, and puts each to its use."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from riskroute.app.changes import roles
from riskroute.app.changes.change import Change
from riskroute.app.transfer.opening import is_plan
from riskroute.app.transfer.uploads import safe_path
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import attempt
from riskroute.app.work.refusal import RefusalError
from riskroute.files.inputs import with_companions
from riskroute.read.formats import read_layers
from riskroute.read.positions import Layout
from riskroute.read.tables import headers
from riskroute.read.tables.archive import unzip
from riskroute.read.tables.table import Table
from riskroute.read.tables.text import read_bytes
from riskroute.read.terrain.tiles import find_tiles

RASTER = re.compile(r"\.(g?tiff?|geotiff?|hgt(\.zip|\.gz)?)$", re.I)
LARGEST_PEEKED_BYTES = 5_000_000

_TILE = re.compile(r"(.*)/\d+/\d+/\d+\.(png|jpe?g|webp)", re.I)
_LITTER = re.compile(r"/(__MACOSX/|~\$|(DS_Store|Thumbs\.db|desktop\.ini)$)|\.qm[dl]$", re.I)
_OF_AIRSPACE = ("ceiling", "floorm", "floorft", "restriction", "upper")
_NAMES = {
    "zones": r"zones?|no ?fly|nfz|airspaces?|hazards?|geozones?|openair|air$",
    "launch_points": r"launch\w*|take ?offs?",
    "done": r"done|collected|flown",
    "drive_minutes": r"driv(e|ing) ?(minutes|times?)|drives|matrix",
}
_WORDS = {
    "sites": "the sites",
    "launch_points": "launch points",
    "done": "sites already collected",
    "drive_minutes": "drive times",
}


def unpacked(folder: Folder, place: Path, files: list[Path]) -> list[Path]:
    """An archive that holds a scenario or rasters is a folder. Readers open all others."""
    found = []
    for path in files:
        names = attempt(_members, path)[0] or []
        if RASTER.search(path.name) or not any(RASTER.search(n) or _is_scenario(n) for n in names):
            found.append(path)
            continue
        for name, content in unzip(read_bytes(path), str(path)).items():
            inside = place.relative_to(folder.work) / "unpacked" / path.stem / safe_path(name)
            found.append(folder.write(inside.as_posix(), content))
    return found


def datasets(files: list[Path]) -> list[Path]:
    """Without companions, and with a geodatabase or a folder of tiles as one."""
    companions = {own for path in files for own in with_companions(path)[1:]}
    tile_sets = {Path(tile[1]) for own in files if (tile := _TILE.fullmatch(own.as_posix()))}
    found: list[Path] = []
    for path in files:
        if inside := tile_sets.intersection(path.parents):
            found += inside
        elif path.parent.suffix.lower() == ".gdb":
            found.append(path.parent)
        elif path not in companions and not _LITTER.search(path.as_posix()):
            found.append(path)
    return list(dict.fromkeys(found)) or files[:1]


def to_open(found: list[Path]) -> Path | None:
    """A scenario, or else a plan, stands for the whole job."""
    if len(scenarios := [own for own in found if _is_scenario(own.name)]) > 1:
        raise RefusalError("there are several scenarios among these files; drop one at a time")
    return next(iter(scenarios), found[0] if len(found) == 1 and is_plan(found[0]) else None)


def put_to_use(change: Change, place: Path, found: list[Path], role: str | None) -> Iterator[Path]:
    """Yields those that are backgrounds."""
    sorted_: dict[str, list[Path]] = defaultdict(list)
    for path in found:
        sorted_[role or _role(path, change, len(found))].append(path)
    yield from sorted_.pop("background", ())
    if len(tiles := sorted_.get("terrain", [])) > 1:
        sorted_["terrain"] = [_gathered(tiles, place / "terrain tiles")]
    for own in sorted(sorted_, key="sites".__ne__):
        paths = sorted_[own]
        if own not in ("zones", "done") and len(paths) > 1:
            raise RefusalError(
                f"{headers.listed([each.name for each in paths])} could each be "
                f"{_WORDS.get(own, own)}; add them one at a time, each in its place"
            )
        for path in paths:
            replaced = change.draft.paths(own) if own == "sites" else []
            roles.use(change, {"role": own, "path": change.folder.name_of(path)})
            if role is None and (own != "sites" or replaced or len(found) > 1):
                instead = "".join(f", in place of {roles.name_of(each)}" for each in replaced)
                change.notices.append(f"{path.name} was taken as {_WORDS.get(own, own)}{instead}.")


def _role(path: Path, change: Change, dropped: int) -> str:
    for role, name in change.draft.files():
        if roles.name_of(name) == path.name:
            return role
    if path.suffix.lower() == ".mbtiles" or (path.is_dir() and path.suffix.lower() != ".gdb"):
        return "background"
    if RASTER.search(path.name):
        error = attempt(lambda: find_tiles(path))[1] or ""
        return "background" if " is a picture" in error or " bands of " in error else "terrain"
    if is_plan(path):
        return "done"
    words = re.sub(r"[\W_]+", " ", path.name)
    named = [role for role, own in _NAMES.items() if re.search(rf"\b({own})\b", words, re.I)]
    named *= dropped > 1 or not change.draft.is_empty
    # Tables too large to look into go by their names.
    tables = attempt(lambda: _peek(path))[0] or []
    if tables and all(map(_has_rules, tables)):
        return "zones"
    if tables and not any(map(_has_extent, tables)):
        named = [role for role in named if role != "zones"]
    return next(iter(named), "sites")


def _peek(path: Path) -> list[Table]:
    if path.stat().st_size > LARGEST_PEEKED_BYTES:
        return []
    return read_layers(path, Layout().rate_header, zones=True)


def _has_rules(table: Table) -> bool:
    keys = set(map(headers.key, table.header))
    is_airspace = any(own.startswith(_OF_AIRSPACE) for own in keys)
    return bool(keys & {"nofly", "lossperkm"}) or (is_airspace and _has_extent(table))


def _has_extent(table: Table) -> bool:
    shapes = any(
        own and (own.get("type") != "Point" or len(own) > 2) for own in table.geometries or ()
    )
    return shapes or any(headers.key(own).startswith(("radius", "wkt")) for own in table.header)


def _gathered(tiles: list[Path], folder: Path) -> Path:
    for number, tile in enumerate(tiles):
        (inside := folder / str(number)).mkdir(parents=True)
        for part in with_companions(tile):
            if part.exists():
                part.rename(inside / part.name)
    return folder


def _members(path: Path) -> list[str]:
    if path.suffix.lower() != ".zip":
        return []
    with zipfile.ZipFile(path) as archive:
        return archive.namelist()


def _is_scenario(name: str) -> bool:
    return name.lower().endswith(".toml")
