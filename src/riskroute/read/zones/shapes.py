"""The valid polygon that a zone's geometry stands for."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from riskroute.geo.chart import SHORTEST_DEGREE_KM
from riskroute.model import checks
from riskroute.model.arrays import Floats, Point
from riskroute.read.gis.crs import PLANAR, fit_degrees, to_lon_lat
from riskroute.read.gis.shapes import Part, unwrapped
from riskroute.read.tables.table import Geometry
from riskroute.read.zones.columns import RADIUS
from riskroute.runtime.errors import InputError

# The polygon lies round its circle, and its corners stand out by 0.2% of the radius.
CIRCLE_SIDES = 48
MAX_CROSSINGS = 1_000

_EDGES_AT_ONCE = 16


class Area(NamedTuple):
    shape: Any  # None if there are only points and open lines; empty if the rings are flat
    repaired: bool


def zone_area(pieces: list[Part], radius_km: float, crs: str, where: str) -> Area:
    polygons, repaired = [], False
    # Beside a polygon, a point is its label.
    if any(kind == "Polygon" for kind, _, _ in pieces):
        radius_km = math.nan
    for kind, rings, geometry in pieces:
        rings = converted(rings, crs, where)
        closed = all(np.array_equal(ring[0], ring[-1]) for ring in rings)
        if kind == "Point":
            radius = extent_km(geometry, where) or radius_km
            if not radius > 0:
                continue
            rings = [_circle(rings[0][0], radius, crs == PLANAR)]
        elif kind == "LineString" and not closed:
            continue
        if crs != PLANAR:
            rings = unwrapped(rings)
        outline, *holes = (np.vstack([ring, *[ring[-1]] * (3 - len(ring))]) for ring in rings)
        polygon = shapely.Polygon(outline, holes)
        repaired |= not (closed and polygon.is_valid)
        if not polygon.is_valid:
            _check_tangle(rings, where)
            polygon = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
        polygons.append(polygon)
    if not polygons:
        return Area(None, False)
    return Area(polygons[0] if len(polygons) == 1 else shapely.union_all(polygons), repaired)


def converted(rings: list[Floats], crs: str, where: str) -> list[Floats]:
    """Checked x, y in km, or longitude, latitude."""
    if crs == PLANAR:
        checks.each(np.vstack(rings).ravel(), checks.KILOMETRES, lambda _: f"{where}: a coordinate")
        return rings
    rings = [to_lon_lat(ring, crs, where) for ring in rings]
    if not fit_degrees(np.vstack(rings)):
        raise InputError(f"{where}: the coordinates are out of range for {crs:.60}")
    return rings


def _check_tangle(rings: list[Floats], where: str) -> None:
    """Repair takes time for each crossing, and shuffled corners make millions."""
    ends = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    if len(ends) < _EDGES_AT_ONCE:
        return
    edges = np.asarray(shapely.linestrings(ends))
    tree, crossings = shapely.STRtree(edges), 0
    for first in range(0, len(edges), _EDGES_AT_ONCE):
        crossings += tree.query(edges[first : first + _EDGES_AT_ONCE], "crosses").shape[1] // 2
        if crossings > MAX_CROSSINGS:
            raise InputError(
                f"{where}: the outline crosses itself more than {MAX_CROSSINGS:,} times; "
                "are its corners in order?"
            )


def extent_km(geometry: Geometry, where: str) -> float | None:
    """The radius of an ED-318 circle."""
    extent = geometry.get("extent")
    if extent is None:
        return None
    if not isinstance(extent, dict) or str(extent.get("subType", "circle")).lower() != "circle":
        raise InputError(f"{where}: the extent of a point must be a Circle with a radius")
    rule = checks.Rule(f"metres, {RADIUS.wording}", lambda m: RADIUS.holds(m / 1000))
    radius = checks.number(extent.get("radius"), checks.POSITIVE, f"{where}: radius")
    return checks.number(radius, rule, f"{where}: radius") / 1000


def _circle(centre: Floats, radius_km: float, planar: bool) -> Floats:
    reach = radius_km / math.cos(math.pi / CIRCLE_SIDES)
    angles = (np.arange(CIRCLE_SIDES) + 0.5) * (2 * math.pi / CIRCLE_SIDES)
    if planar:
        return centre + reach * np.column_stack([np.cos(angles), np.sin(angles)])
    return around((centre[0], centre[1]), np.degrees(angles), 1000 * reach)


def circle_span(centres: Floats, radii_km: Floats, planar: bool) -> Floats:
    """Four corners for each circle, of a box that holds its polygon."""
    reach = np.column_stack([radii_km, radii_km]) * 1.01
    if not planar:
        reach /= SHORTEST_DEGREE_KM
        poleward = np.radians(np.minimum(np.abs(centres[:, 1]) + reach[:, 1], 90))
        reach[:, 0] = np.minimum(reach[:, 0] / np.cos(poleward), 180)
    signs = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    return (centres[:, None] + signs * reach[:, None]).reshape(-1, 2)


def around(centre: Point, bearings: Floats, metres: ArrayLike) -> Floats:
    """Longitudes and latitudes at these bearings and distances."""
    east, north, far = (np.full(len(bearings), own) for own in (*centre, metres))
    return np.column_stack(geod().fwd(east, north, bearings, far)[:2])


@cache
def geod() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")
