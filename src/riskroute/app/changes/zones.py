"""Drawing and editing no-fly and hazard zones."""

from collections.abc import Iterable
from pathlib import Path

import shapely

from riskroute.app.changes.change import Change, free_name
from riskroute.app.changes.roles import name_of
from riskroute.app.changes.values import is_blank, typed
from riskroute.app.views.labels import label_of
from riskroute.app.work.draft import Draft, Table, feature
from riskroute.app.work.reading import Reading
from riskroute.app.work.refusal import RefusalError, at_field, given
from riskroute.model import checks
from riskroute.model.fields import Field, declared, number
from riskroute.model.risk import Zone
from riskroute.read.areas.shapes import shapes_of
from riskroute.read.crew.launch_file import distinct
from riskroute.read.gis.crs import PLANAR
from riskroute.read.job import picked
from riskroute.read.options import FileOptions
from riskroute.read.tables.table import WGS84
from riskroute.read.zones.reader import Setting, read_zones
from riskroute.runtime.errors import collected_warnings

MOST_UNLOCKED, MOST_UNLOCKED_VERTICES = 500, 50_000
_RADIUS = number(checks.Rule("above 0 and at most 1,000 km", lambda m: 0 < m <= 1e6), "m")
PROPERTIES = {own.name: own for own in declared(Zone)} | {
    "radius_m": Field("radius_m", None, _RADIUS, "makes a point a circle")
}


def add(change: Change, geometry: Table, properties: Table) -> str:
    zones = change.draft.zones
    key, name = free_name("zone", zones), free_name("Zone", _names(change.draft))
    zones[key] = feature(None, {"name": name, "no_fly": is_blank(properties.get("loss_per_km"))})
    alter(change, key, geometry, properties)
    return key


def alter(change: Change, key: str, geometry: Table | None, properties: Table) -> str:
    zone = _zone(change, key)
    own = zone["properties"]
    for name, value in properties.items():
        if name not in PROPERTIES:
            raise RefusalError(f"zones have no property {name!r:.60}")
        if not is_blank(value):
            with at_field(name):
                own[name] = typed(PROPERTIES[name], value, label_of("zones", name))
        elif name not in ("name", "no_fly"):
            own.pop(name, None)
    if _names(change.draft).count(own["name"]) > 1:
        raise RefusalError(f"the name {own['name']!r} is already taken", field="name")
    zone["geometry"] = geometry or zone["geometry"]
    crs = WGS84 if change.before.geographic else PLANAR
    kinds = [piece.geom_type for piece in shapes_of(zone["geometry"], crs, own["name"]).pieces]
    if kinds == ["Point"] and "radius_m" not in own:
        raise RefusalError("a circle needs a radius", field="radius_m")
    if kinds not in (["Point"], ["Polygon"], ["MultiPolygon"]):
        raise RefusalError("a zone is a polygon that encloses some ground, or a circle")
    return str(own["name"])


def remove(change: Change, key: str) -> str:
    name = _zone(change, key)["properties"]["name"]
    del change.draft.zones[key]
    return str(name)


def unlock(change: Change, edit: Table) -> str:
    path, draft = given(edit, "path", str), change.draft
    if path not in draft.paths("zones"):
        raise RefusalError(f"{path!r:.80} is not among the files of zones")
    zones = zones_in(change.folder.path(path), change.before)
    vertices = sum(int(shapely.get_num_coordinates(own.geometry)) for own in zones)
    if len(zones) > MOST_UNLOCKED or vertices > MOST_UNLOCKED_VERTICES:
        raise RefusalError(
            f"{name_of(path)} is too large to edit here: the limit is {MOST_UNLOCKED} zones with "
            f"{MOST_UNLOCKED_VERTICES:,} corners in all"
        )
    draft.set_paths("zones", [own for own in draft.paths("zones") if own != path])
    adopt(draft, zones)
    change.notices.append(
        f"The zones of {name_of(path)} were copied, and can be edited. They now hold on any date."
    )
    return f"Unlock {name_of(path)}"


def zones_in(path: Path, reading: Reading) -> list[Zone]:
    """Whatever their dates."""
    problem = reading.problem or reading.outline
    if reading.job is None or reading.unedited is None or problem is None:
        raise RefusalError("zones can be read only once there are sites", 409)
    how = FileOptions(**picked(FileOptions, reading.job.settings))
    with collected_warnings():
        return read_zones([path], Setting(reading.unedited.records, problem.outline, how))


def adopt(draft: Draft, zones: Iterable[Zone]) -> None:
    zones = list(zones)
    names = distinct([*_names(draft), *(own.name or "Zone" for own in zones)])[len(draft.zones) :]
    for zone, name in zip(zones, names, strict=True):
        stated = {f.name: own for f in declared(Zone) if f.is_given(own := getattr(zone, f.name))}
        properties = stated | {"name": name, "no_fly": zone.no_fly}
        geometry = shapely.geometry.mapping(zone.geometry)
        draft.zones[free_name("zone", draft.zones)] = feature(geometry, properties)


def _zone(change: Change, key: str) -> Table:
    if key not in change.draft.zones:
        raise RefusalError(f"there is no drawn zone {key!r:.60}", 404)
    return change.draft.zones[key]


def _names(draft: Draft) -> list[str]:
    return [own["properties"]["name"] for own in draft.zones.values()]
