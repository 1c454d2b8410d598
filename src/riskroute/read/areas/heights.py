"""Areas and lines that have a height, as a wood or a power line does. It holds all over them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from riskroute.geo.distance import distance_km
from riskroute.legs.flown.airspace import TERRAIN_LEEWAY_M
from riskroute.model.problem import Problem
from riskroute.model.surroundings import TALL_CLEARANCE_M, Obstacle
from riskroute.read.areas.shapes import shapes_of
from riskroute.read.records import Records
from riskroute.read.tables import headers
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import rounded_up

SMALLEST_CELL_M = 20.0
MOST_CELLS_ACROSS = 40
MOST_DISCS = 100


def cleared(problem: Problem) -> Problem:
    """The lines are flown at one height, so that must clear what they map."""
    sites, survey = problem.sites, problem.survey
    rows = [sites.index[area.id] for area in problem.areas]
    if not sites.heights_m[rows].any():
        return problem
    assert survey.camera is not None
    tallest, height_m = max(rows, key=sites.heights_m.__getitem__), survey.optics.height_m
    top_m, name = sites.heights_m[tallest], sites.ids[tallest]
    room_m = TALL_CLEARANCE_M + TERRAIN_LEEWAY_M * (problem.terrain is not None)
    if (least_m := top_m + room_m) > height_m:
        raise InputError(
            f"{name!r} is {top_m:g} m tall, and flights keep {room_m:g} m above that, "
            f"but the survey is at {height_m:.4g} m; use --altitude {math.ceil(least_m)} or "
            f"--gsd {rounded_up(least_m * survey.camera.gsd_cm_per_m):g}, or more"
        )
    tall = [area for area, row in zip(problem.areas, rows, strict=True) if sites.heights_m[row]]
    side = 1 - (1 - survey.side_overlap) * height_m / (height_m - top_m)
    if side < survey.side_overlap - 0.1:
        left = f"overlap by only {side:.0%}" if side > 0 else "leave gaps"
        warn(
            f"the GSD and overlaps hold on the ground; at the top of {name!r}, {top_m:g} m up, "
            f"the lines' pictures {left}"
        )
    for base in () if problem.crew.launch_points else problem.bases:
        at = np.array(base.at)
        gaps_km = distance_km(problem.nearest_ground(at, tall), at, problem.geographic)
        close = np.flatnonzero(1000 * gaps_km < TALL_CLEARANCE_M)
        if names := [tall[i].id for i in close]:
            warn(
                f"base {base.name!r} is within {TALL_CLEARANCE_M:g} m of {headers.listed(names, 3)}"
                ", which has a height; check that the way straight up is clear"
            )
    level = np.ones(len(sites))
    level[rows] = 0
    sites = replace(sites, heights_m=sites.heights_m * level, radii_m=sites.radii_m * level)
    return replace(problem, sites=sites)


def standing_for(tall: Obstacle, records: Records, row: int, lowest_m: float) -> list[Obstacle]:
    """What flights must clear of a row that is done or filtered out."""
    if not records.checked:
        geometry = (records.table.geometries or ())[records.located.records[row]]
        shapes = shapes_of(geometry or {}, str(records.located.crs), records.where(row)).pieces
    else:
        shapes = [records.shapes[tall.name]] if tall.name in records.shapes else []
    if not shapes or (len(shapes) == 1 and shapes[0].geom_type == "Point"):
        return [tall]
    if tall.height_m + TALL_CLEARANCE_M + TERRAIN_LEEWAY_M <= lowest_m:
        return []
    return [disc for shape in shapes for disc in _discs_over(shape, tall, records.geographic)]


def _discs_over(shape: Any, tall: Obstacle, geographic: bool) -> Iterator[Obstacle]:
    """Obstacles that between them hold all of a shape, which `tall` stands on."""
    metres = np.full(2, 1000.0)
    if geographic:  # never less than a degree's true length
        metres = 111_700 * np.array([math.cos(math.radians(max(abs(tall.at[0]) - 0.5, 0))), 1])
    flat = shapely.transform(shape, lambda xy: xy * metres)
    shapely.prepare(flat)
    low, high = np.reshape(flat.bounds, (2, 2))
    cell = max(SMALLEST_CELL_M, (high - low).max() / MOST_CELLS_ACROSS)
    while True:
        axes = (np.arange(a, b + cell, cell) for a, b in zip(low, high, strict=True))
        centres = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        boxes = shapely.box(*(centres - cell / 2).T, *(centres + cell / 2).T)
        if len(centres := centres[shapely.intersects(flat, boxes)]) <= MOST_DISCS:
            break
        cell *= 1.5
    if (radius_m := cell / math.sqrt(2) + tall.radius_m) > 2000:
        clear_m = tall.height_m + TALL_CLEARANCE_M + TERRAIN_LEEWAY_M
        raise InputError(
            f"{tall.name!r} is not mapped, but is {tall.height_m:g} m tall and too large to fly "
            f"round; use --altitude {math.ceil(clear_m)} or more"
        )
    for x, y in (centres / metres).tolist():
        yield replace(tall, at=(y, x) if geographic else (x, y), radius_m=radius_m)
