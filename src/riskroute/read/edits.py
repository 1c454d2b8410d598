"""Additions, changes and removals that are laid over a file of sites, which stays as it is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from riskroute.model import checks
from riskroute.model.arrays import Point
from riskroute.model.day.clock import DAY_MINUTES, clock_words, minute_of_day
from riskroute.model.fields import SWITCH, TEXT, Field, declared
from riskroute.model.mapping.areas import Area
from riskroute.model.mapping.survey import WIDTH
from riskroute.model.sites import Sites
from riskroute.read.areas.shapes import is_line, position_on, shapes_of
from riskroute.read.gis.crs import PLANAR
from riskroute.read.gis.geojson import parse_json
from riskroute.read.gis.vertices import feature_of
from riskroute.read.job import Job
from riskroute.read.listing import Listing, calendar_of
from riskroute.read.tables import headers
from riskroute.read.tables.table import WGS84, as_text, check_count
from riskroute.read.tables.text import FilePath, read_text
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted

ACTIONS = ("add", "change", "remove")
WINDOW = ("earliest", "latest")
PROPERTIES = {field.column: field for field in declared(Sites)} | {
    "done": Field("done", False, SWITCH, "already collected"),
    "width_m": Field("width_m", None, WIDTH, "the width of a corridor", unset="the survey's"),
}


class Edit(NamedTuple):
    action: str
    properties: Mapping[str, Any]
    at: Point | None = None  # None if it stays where it is
    shape: Any = None  # of an area or corridor
    was: Point | None = None  # where the file had it when it was edited


def with_edits(listing: Listing, job: Job) -> Listing:
    if (path := job.settings.get("edits")) is None:
        return listing
    if listing.records.table.benchmark is not None:
        raise InputError(f"{listing.records.table.source} is a benchmark file, and takes no edits")
    edits = {
        name: checked_edit(feature, listing.sites.geographic, f"{path}, site {name!r}")
        for name, feature in edited_features(path).items()
    }
    edits = _fitting(edits, listing, path)
    edits = {name: _timed(own, job, f"{path}, site {name!r}") for name, own in edits.items()}
    sites = _sites(listing.sites, edits, bool(job.settings.get("require_all")))
    areas = _areas(listing.areas, edits)
    records, located = listing.records, listing.records.located
    # What is added has no record, and must not pass for a piece of another's.
    none = range(-1, len(records) - len(sites) - 1, -1)
    records = replace(
        records,
        positions=sites.positions,
        ids=sites.ids,
        located=located._replace(records=[*located.records, *none]),
        shapes={area.id: area.geometry for area in areas},
    )
    for name in sites.ids:
        if feature_of(name) != name and feature_of(name) in records.shapes:
            raise InputError(f"{path}: the id {name!r} is needed for a part of an area")
    removed = frozenset(name for name, edit in edits.items() if edit.action == "remove")
    done = {name: own.properties["done"] for name, own in edits.items() if "done" in own.properties}
    mapped = np.array([name in records.shapes for name in sites.ids], bool)
    reopened = {name for name, edit in edits.items() if "latest" in edit.properties}
    closed = {name: why for name, why in listing.closed.items() if name not in reopened}
    sites = replace(sites, minutes=sites.minutes * ~mapped)
    return Listing(records, sites, areas, removed, done, closed)


def edited_features(path: FilePath) -> dict[str, Any]:
    """By the id of their sites."""
    content = parse_json(read_text(path), str(path))
    features = content.get("features") if isinstance(content, dict) else None
    if not isinstance(features, list):
        raise InputError(f"{path} is not GeoJSON: it has no list of 'features'")
    check_count(len(features), str(path))
    edits: dict[str, Any] = {}
    for number, feature in enumerate(features, 1):
        given = feature.get("properties") if isinstance(feature, dict) else None
        if not isinstance(given, dict) or not (name := as_text(given.get("id"))):
            raise InputError(f"{path}, feature {number} needs the properties id and edit")
        if name in edits:
            raise InputError(f"{path}, feature {number}: site {name!r} is edited twice")
        edits[name] = feature
    return edits


def checked_edit(feature: Mapping[str, Any], geographic: bool, where: str) -> Edit:
    given = {key: own for key, own in feature["properties"].items() if own is not None}
    action, geometry = given.pop("edit", None), feature.get("geometry")
    if action not in ACTIONS:
        raise InputError(f"{where}: edit must be add, change or remove, not {action!r:.40}")
    was = checks.point(given.pop("was"), geographic, f"{where}: was") if "was" in given else None
    properties = {key: _property(key, own, where) for key, own in given.items() if key != "id"}
    if geometry is None:
        if action == "add":
            raise InputError(f"{where} is added, so it needs a geometry")
        return Edit(action, properties, was=was)
    pieces, doubts = shapes_of(geometry, WGS84 if geographic else PLANAR, where)
    if len(pieces) != 1:
        raise InputError(f"{where} must be one point, or a line or polygon that has some size")
    for doubt in doubts:
        warn(f"{where} {doubt}")
    at = checks.point(position_on(pieces[0], geographic), geographic, where)
    return Edit(action, properties, at, None if pieces[0].geom_type == "Point" else pieces[0], was)


def _property(key: str, value: Any, where: str) -> Any:
    if key not in PROPERTIES:
        raise InputError(f"{where}: {key!r:.40} is none of {', '.join(PROPERTIES)}")
    kind = PROPERTIES[key].kind
    if key in WINDOW and isinstance(value, str):
        return window_clock(value, f"{where}: {key}")
    if kind.check is not None:
        return kind.check(value, f"{where}: {key}")
    if not isinstance(value, kind.type):
        raise InputError(f"{where}: {key} must be {kind.wording}, not {value!r:.40}")
    return as_text(value) if kind is TEXT else value


def window_clock(text: str, what: str) -> str:
    return clock_words(_minute(text, what))


def _minute(text: str, what: str) -> int:
    """After midnight. As in 02:00 +1, it may be on the next date."""
    clock = text.strip().removesuffix("+1")
    return minute_of_day(clock, what) + DAY_MINUTES * (clock != text.strip())


def _timed(edit: Edit, job: Job, where: str) -> Edit:
    """With its times of day as minutes from the day's start."""
    properties, dawn = dict(edit.properties), calendar_of(job).dawn
    for key in properties.keys() & WINDOW:
        if job.settings.get("ignore_windows"):
            del properties[key]
        elif isinstance(clock := properties[key], str):
            if (minute := _minute(clock, where) - dawn) < 0 and key == "latest":
                raise InputError(
                    f"{where}: its latest, {clock}, is before day_starts, {clock_words(dawn)}"
                )
            properties[key] = max(minute, 0)
    return edit._replace(properties=properties)


def _fitting(edits: dict[str, Edit], listing: Listing, path: FilePath) -> dict[str, Edit]:
    records, index = listing.records, listing.sites.index
    unlisted = {*records.dropped_ids, *(own.id for own in records.left_out)}
    for name, edit in edits.items():
        if edit.action == "add" and (name in index or name in unlisted):
            raise InputError(f"{path}: site {name!r} is added, but {records.table.source} has it")
    kept = {name: own for name, own in edits.items() if own.action == "add" or name in index}
    if strangers := [name for name in edits if name not in kept and name not in unlisted]:
        warn(
            f"{path} edits {counted(len(strangers), 'id')} that no site has: "
            + headers.listed(strangers, 6)
        )
    moved = [
        name
        for name, edit in kept.items()
        if edit.was
        and name in index
        and abs(records.positions[index[name]] - edit.was).max() > 1e-7
    ]
    if moved and not records.served["id"]:
        warn(
            f"{path}: the sites go by their record numbers, and {headers.listed(moved, 6)} lay "
            "elsewhere when edited; if rows were added or sorted since, other sites get the edits"
        )
    return kept


def _sites(sites: Sites, edits: Mapping[str, Edit], require_all: bool) -> Sites:
    added = [name for name, edit in edits.items() if edit.action == "add"]
    fresh = Sites(np.zeros((len(added), 2)), required=require_all)
    names = ["positions", *(field.name for field in declared(Sites))]
    columns = {name: [*getattr(sites, name), *getattr(fresh, name)] for name in names}
    index = {**sites.index, **{name: row for row, name in enumerate(added, len(sites))}}
    for name, edit in edits.items():
        if edit.at is not None:
            columns["positions"][index[name]] = edit.at
        for key, value in edit.properties.items():
            if PROPERTIES[key].column:
                columns[PROPERTIES[key].name][index[name]] = value
    return Sites(**columns, ids=[*index], geographic=sites.geographic)


def _areas(listed: list[Area], edits: Mapping[str, Edit]) -> list[Area]:
    areas = {area.id: area for area in listed}
    for name, edit in edits.items():
        if edit.at is not None and edit.shape is None:
            areas.pop(name, None)
        elif edit.shape is not None or name in areas:
            was = areas.get(name, Area(name, None))
            shape = was.geometry if edit.shape is None else edit.shape
            width_m = edit.properties.get("width_m", was.width_m) if is_line(shape) else None
            areas[name] = Area(name, shape, width_m=width_m)
    return list(areas.values())
