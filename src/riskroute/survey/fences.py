"""The no-fly zones that apply at the survey's height, as the legs see them."""

from dataclasses import replace

import numpy as np
import shapely

from riskroute.legs.flown.airspace import zones_that_apply
from riskroute.legs.flown.scenery import Landscape
from riskroute.legs.zones.atlas import Atlas
from riskroute.legs.zones.shapes import Shape, area_of, repaired
from riskroute.model.problem import Problem
from riskroute.survey.sheet import Sheet


def atlas_of(problem: Problem) -> Atlas | None:
    return atlas_at(problem, problem.survey.optics.height_m)


def atlas_at(problem: Problem, altitude_m: float | None) -> Atlas | None:
    zones = problem.risk.zones
    if not any(zone.no_fly for zone in zones):
        return None
    rows = set(zones_that_apply(Landscape(problem), altitude_m))
    # Unnamed zones are known by their number, so none is taken out.
    kept = [
        replace(zone, no_fly=zone.no_fly and row in rows, loss_per_km=0)
        for row, zone in enumerate(zones)
    ]
    if not any(zone.no_fly for zone in kept):
        return None
    return Atlas(replace(problem, risk=replace(problem.risk, zones=kept)))


def fence_near(atlas: Atlas | None, sheet: Sheet, ground: Shape, reach_m: float) -> Shape:
    """The zones round some ground, with their clearance, on its sheet."""
    if atlas is None or ground.is_empty:
        return shapely.MultiPolygon()
    corners = shapely.get_coordinates(ground.envelope.buffer(reach_m, join_style="mitre"))
    frame = shapely.multipoints(atlas.chart.project(sheet.positions(corners))[:, :2]).convex_hull
    near = [atlas.fence(zone) & frame for zone in atlas.near(frame.bounds)]
    fence = area_of(shapely.union_all(near))
    # A straight line on one chart is straight on the other.
    return repaired(shapely.transform(fence, lambda xy: sheet.xy(atlas.chart.positions(xy))))


def zone_named(atlas: Atlas, sheet: Sheet, ground: Shape) -> str:
    """The zone nearest to the middle of some ground."""
    middle = sheet.positions(shapely.get_coordinates(ground.point_on_surface()))
    point = shapely.Point(atlas.chart.project(middle)[0, :2])
    zones = atlas.near(atlas.window(0))
    away = shapely.distance([atlas.shape(zone) for zone in zones], point)
    return atlas.names[zones[np.nanargmin(away)]]
