"""What the geometry of a feature stands for with --cover: an area, a corridor, and sites."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from riskroute.model.arrays import Floats
from riskroute.read.gis.crs import PLANAR
from riskroute.read.gis.shapes import WAS_OPEN, parts, unwrapped
from riskroute.read.tables.table import Geometry
from riskroute.read.zones.shapes import converted, zone_area

# About a metre, on a plane and in degrees.
_NEAR = {True: 1e-3, False: 1e-5}

REPAIRED = "is not closed or crosses itself; it was repaired, and all that it encloses is mapped"
FLAT = "has no area or length, so it is one site"
FLAT_PIECE = "has a piece with no area or length, which is left out"
LABEL = "has a point on its area or line, which is taken as a label and is no site"
RING = "is a closed line, and is mapped as a corridor; for the ground inside, make it a polygon"
SPLIT = "holds several things, which share its value equally and go by ID/1, ID/2 and so on"


class Shapes(NamedTuple):
    """In x, y or longitude, latitude."""

    pieces: list[Any]  # at most one area and one corridor, and then points
    doubts: list[str]


def shapes_of(geometry: Geometry, crs: str, where: str) -> Shapes:
    found = list(parts(geometry, where))
    polygons = [zone_area([own], np.nan, crs, where) for own in found if own[0] == "Polygon"]
    lines = [_line(rings, crs, where) for kind, rings, _ in found if kind == "LineString"]
    points = [converted(rings, crs, where)[0][0] for kind, rings, _ in found if kind == "Point"]
    solid = [own.shape for own in polygons if not own.shape.is_empty]
    long = [shapely.LineString(own) for own in lines if len(own) > 1]
    repaired = (own.repaired or WAS_OPEN in geometry for own in polygons if not own.shape.is_empty)
    doubts = [REPAIRED] * any(repaired)
    if len(solid) + len(long) < len(polygons) + len(lines):
        doubts.append(FLAT_PIECE if solid or long or points else FLAT)
    pieces, near = [], _NEAR[crs == PLANAR]
    if solid:
        pieces.append(solid[0] if len(solid) == 1 else shapely.union_all(solid))
    if solid and long:
        # Such a line, often the outline once more, is mapped with the area.
        mapped = pieces[0].buffer(near)
        long = [own for own in long if not mapped.covers(own)]
    if long:
        pieces.append(long[0] if len(long) == 1 else shapely.MultiLineString(long))
        doubts += [RING] * any(own.is_closed for own in long)
    sites = [shapely.Point(own) for own in dict.fromkeys(map(tuple, points))]
    if len(sites) == 1 and any(own.envelope.dwithin(sites[0], near) for own in pieces):
        return Shapes(pieces, [*doubts, LABEL] + [SPLIT] * (len(pieces) > 1))
    return Shapes(pieces + sites, doubts + [SPLIT] * (len(pieces + sites) > 1))


def _line(rings: list[Floats], crs: str, where: str) -> Floats:
    rings = converted(rings, crs, where)
    (line,) = rings if crs == PLANAR else unwrapped(rings)
    return line[np.append(True, np.diff(line, axis=0).any(axis=1))]


def position_on(shape: Any, geographic: bool) -> tuple[float, float]:
    """As a problem holds it."""
    if is_line(shape):
        point = shape.interpolate(0.5, normalized=True)
    else:
        point = shape.representative_point()
    return (point.y, point.x - 360 * (point.x > 180)) if geographic else (point.x, point.y)


def is_line(shape: Any) -> bool:
    return shape is not None and shape.geom_type.endswith("LineString")
