"""True circles on the ground, as the map shows them."""

import math
from collections.abc import Iterable

import numpy as np

from riskroute.geo.globe import WGS84
from riskroute.model.arrays import Floats, Point
from riskroute.report.projection import Projection

_HEADINGS = np.linspace(0, 360, 121)
_WIDEST = 2  # times the view's diagonal; a wider ring is far out of sight


def rings_round(
    reaches: Iterable[tuple[Point, float]], projection: Projection, view: tuple[float, ...]
) -> list[Floats]:
    """For each middle and radius in km."""
    west, south, east, north = view
    diagonal_km = math.hypot(east - west, north - south) * projection.ground_km((south + north) / 2)
    rings = [_ring(projection, at, km) for at, km in reaches if 0 < km < _WIDEST * diagonal_km]
    # Mercator cuts open a ring that goes round a pole.
    return [ring for ring in rings if _is_whole(projection, ring)]


def _ring(projection: Projection, at: Point, km: float) -> Floats:
    if projection.kind == "plane":
        turns = np.radians(_HEADINGS)
        return np.array(at) + km * np.column_stack([np.sin(turns), np.cos(turns)])
    latitudes, longitudes, metres = (np.full(len(_HEADINGS), own) for own in (*at, 1000.0 * km))
    longitudes, latitudes, _ = WGS84.fwd(longitudes, latitudes, _HEADINGS, metres)
    return projection.points(np.column_stack([latitudes, longitudes]))


def _is_whole(projection: Projection, ring: Floats) -> bool:
    longest = np.abs(np.diff(ring[:, 0])).max()
    return projection.kind != "mercator" or bool(longest < math.pi * projection.radius_km)
