"""What can be edited on the map, and the map's own data."""

import os
from typing import Any

import shapely

from riskroute.app.changes import launch_points
from riskroute.app.changes.zones import zones_in
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import Reading, attempt
from riskroute.model.day.clock import day_clock
from riskroute.model.fields import declared
from riskroute.model.problem import Problem
from riskroute.model.sites import Sites
from riskroute.read.assemble import base_position
from riskroute.read.edits import WINDOW


def features_view(reading: Reading, folder: Folder) -> dict[str, Any]:
    draft, listing = reading.draft, reading.listing or reading.unedited
    points = attempt(lambda: launch_points.listed(reading))[0] or {}
    order = -1 if reading.geographic else 1
    areas = [own for own in listing.areas if own.id not in listing.removed] if listing else []
    return {
        "revision": reading.revision,
        "geographic": reading.geographic,
        "sites": _sites(reading),
        "shapes": {own.id: shapely.geometry.mapping(own.geometry) for own in areas},
        "zones": [
            {"id": key, "geometry": own["geometry"], "properties": own["properties"]}
            for key, own in draft.zones.items()
        ],
        "zone_sources": _zone_sources(reading, folder),
        "launch_points": [
            {"id": key, "name": own["properties"]["name"], "at": at[::order]}
            for key, own in points.items()
            for at in [own["geometry"]["coordinates"]]
        ],
        "bases": [_placed(own, reading) for own in draft.settings["bases"]],
        "obstacles": [_placed(own, reading) for own in draft.settings["obstacles"]],
    }


def done_ids(reading: Reading) -> set[str]:
    problem, listing = reading.problem or reading.outline, reading.listing
    marked = {name for name, own in listing.done.items() if own} if listing else set()
    return marked | {own.id for own in (problem.left_out if problem else ()) if own.kind == "done"}


def _sites(reading: Reading) -> dict[str, list[Any]]:
    if (listing := reading.listing or reading.unedited) is None:
        return {key: [] for key in ("ids", "at", "value", "required", "done", "edited")}
    sites, done = listing.sites, done_ids(reading)
    if listing.removed:
        sites = sites.take([row for row, own in enumerate(sites.ids) if own not in listing.removed])
    columns = {
        "ids": list(sites.ids),
        "at": sites.positions.tolist(),
        "done": [own in done for own in sites.ids],
        "edited": [own in reading.draft.edits for own in sites.ids],
    }
    for field in declared(Sites):
        cells = getattr(sites, field.name)
        if field.column in ("value", "required") or field.is_given(cells):
            cells = cells if isinstance(cells, tuple) else cells.tolist()
            if field.column in WINDOW:
                starts = reading.draft.settings.get("day_starts", Problem.day_starts)
                cells = [None if own == field.default else day_clock(starts, own) for own in cells]
            columns[field.column] = list(cells)
    if widths := {own.id: own.width_m for own in listing.areas if own.width_m}:
        columns["width_m"] = [widths.get(own) for own in sites.ids]
    return columns


def _placed(entry: dict[str, Any], reading: Reading) -> dict[str, Any]:
    """Beside projected sites, a scenario may give easting and northing."""
    if (listing := reading.unedited) is None:
        return entry
    at, _ = attempt(lambda: base_position(entry["name"], tuple(entry["at"]), listing.records))
    return entry | {"at": at or entry["at"]}


def _zone_sources(reading: Reading, folder: Folder) -> list[dict[str, str]]:
    """For each of the problem's zones. The drawn ones come last, and their names differ."""
    if (problem := reading.problem or reading.outline) is None:
        return []
    paths = reading.draft.paths("zones")
    drawn = {
        own["properties"]["name"]: key
        for key, own in reading.draft.zones.items()
        if own["properties"]["no_fly"] or own["properties"].get("loss_per_km")
    }
    files: dict[object, str] = {}
    # What is in no other file is in the largest, which then need not be read again.
    paths.sort(key=lambda own: -(attempt(os.path.getsize, folder.root / own)[0] or 0))
    for path in paths[1:]:
        zones, _ = attempt(zones_in, folder.root / path, reading)
        files |= {(zone.name, zone.geometry.bounds): path for zone in zones or ()}
    sources = [
        {"id": drawn.pop(zone.name)}
        if zone.name in drawn
        else {"path": files.get((zone.name, zone.geometry.bounds), "".join(paths[:1]))}
        for zone in reversed(problem.risk.zones)
    ]
    return sources[::-1]
