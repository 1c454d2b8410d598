"""A scenario for a plan that has none beside it, so that its job can be edited."""

import math
import secrets
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from riskroute.app.changes import launch_points, zones
from riskroute.app.transfer.uploads import safe_name
from riskroute.app.work.draft import FIELDS, SECTIONS, Draft, Table, feature, point
from riskroute.app.work.folder import Folder
from riskroute.app.work.scenario_files import geojson_text
from riskroute.files.spreadsheet import csv_text
from riskroute.model.fields import FILE, declared
from riskroute.model.fleet import DroneType
from riskroute.model.mapping.areas import Area
from riskroute.model.mapping.cameras import CAMERAS, Camera
from riskroute.model.problem import Problem
from riskroute.model.sites import Sites
from riskroute.model.surroundings import Terrain
from riskroute.read.edits import WINDOW
from riskroute.read.gis.crs import PLANAR


def draft_of(problem: Problem, folder: Folder, stem: str, notices: list[str]) -> Draft:
    draft, place = Draft(), f"uploads/{secrets.token_hex(8)}"

    def put(name: str, content: str | bytes) -> list[str]:
        return [folder.name_of(folder.write(f"{place}/{safe_name(name)}", content))]

    if problem.matrices is not None:
        notices.append("This plan's distances come from a matrix, so it can only be looked at.")
        return draft
    draft.settings |= _given("", problem)
    for name, section in SECTIONS.items():
        own = getattr(problem, name)
        draft.settings[name] = [_given(name, o) for o in own] if section.many else _given(name, own)
    if problem.weather.wind_ms or problem.weather.wind_from_deg:
        draft.settings["weather"] = asdict(problem.weather)
    if not problem.geographic:
        draft.settings["crs"] = PLANAR
    sites = [_site(problem, row) for row in range(len(problem.sites)) if row not in problem.parts]
    draft.set_paths("sites", put(f"sites of {stem}.geojson", geojson_text(sites)))
    draft.edits = {own.id: _area(problem, own) for own in problem.areas if own.parts}
    zones.adopt(draft, problem.risk.zones)
    draft.launch_points = launch_points.as_features(problem.crew.launch_points, problem.geographic)
    if (minutes := problem.crew.drive_minutes) is not None:
        names = [own.name for own in (*problem.bases, *problem.crew.launch_points)]
        rows = ([name, *row] for name, row in zip(names, minutes, strict=True))
        draft.set_paths("drive_minutes", put("drive-minutes.csv", csv_text(["", *names], rows)))
    if problem.terrain is not None:
        draft.set_paths("terrain", put(f"terrain of {stem}.tif", _geotiff(problem.terrain)))
    if problem.areas:
        notices.append(
            "A plan holds no scenario. If you edit this one, what is left of its areas is cut "
            "afresh, with corridors as areas and with no heights; its scenario would keep them."
        )
    return draft


def _given(section: str, record: Any) -> Table:
    usual = DroneType(model=record.model) if section == "drones" else None
    table = {}
    for key, field in FIELDS[section].items():
        if field.kind is FILE or (value := getattr(record, key, None)) is None:
            continue
        if key in ("name", "model", "speed_ms") or value != getattr(usual, key, field.default):
            table[key] = _plain(value)
    return table | ({"name": record.name or "obstacle"} if "name" in table else {})


def _plain(value: Any) -> Any:
    if isinstance(value, Camera):
        figures = {key: own for key, own in asdict(value).items() if own != ""}
        return value.name if CAMERAS.get(value.name) == value else figures
    return list(value) if isinstance(value, tuple) else "inf" if value == math.inf else value


def _columns(problem: Problem, row: int) -> Table:
    cells = ((own, getattr(problem.sites, own.name)[row]) for own in declared(Sites))
    return {"id": problem.sites.ids[row]} | {
        field.column: cell.item() if isinstance(cell, np.generic) else cell
        for field, cell in cells
        if field.column == "value" or (cell != (field.default or 0) and cell != "")
    }


def _site(problem: Problem, row: int) -> Table:
    """Without its unit, a window's 930 could be half past nine."""
    columns = {key + " (min)" * (key in WINDOW): own for key, own in _columns(problem, row).items()}
    return feature(point(problem.sites.positions[row], problem.geographic), columns)


def _area(problem: Problem, area: Area) -> Table:
    sites = problem.sites
    rows = [sites.index[part.id] for part in area.parts]
    left_m2, parts_m2 = area.area_m2 - area.done_m2, sum(part.area_m2 for part in area.parts)
    whole = {"id": area.id, "edit": "add", "value": sites.values[rows].sum() * left_m2 / parts_m2}
    whole["risk"] = 1 - np.prod(1 - sites.risks[rows])
    ground = area.geometry
    if area.done is not None:
        ground = shapely.union_all([part.ground for part in area.parts])
        whole["value"] = sites.values[rows].sum()
    return feature(shapely.geometry.mapping(ground), _columns(problem, rows[0]) | whole)


def _geotiff(terrain: Terrain) -> bytes:
    import rasterio

    rows, columns = terrain.heights_m.shape
    where = {"crs": terrain.crs, "transform": rasterio.Affine(*terrain.transform)}
    with rasterio.MemoryFile() as file:
        with file.open(
            "GTiff", columns, rows, 1, dtype="float32", nodata=np.nan, **where
        ) as raster:
            raster.write(terrain.heights_m, 1)
            raster.units = ("m",)
        return bytes(file.read())
