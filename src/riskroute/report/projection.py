"""Flattens a problem's positions for drawing."""

import math

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import Proj

from riskroute.geo.distance import EQUATOR_KM, to_points
from riskroute.geo.globe import polygons
from riskroute.model.arrays import Floats
from riskroute.model.problem import Problem

POLAR_LATITUDE = 80.0
POLAR_RADIUS_KM = 6399.594  # of the sphere that fits the earth at its poles
_LAST_LATITUDE = 89.9  # Mercator's poles are infinitely far away


class Projection:
    """A plane in kilometres, true to scale at the middle of the problem.

    `kind` is "plane" for planar problems; "mercator", which street tiles share; or "polar", where
    Mercator fails. The middle meridian is the problem's own, so the antimeridian is no edge.
    """

    def __init__(self, problem: Problem) -> None:
        self.kind = "plane"
        self.latitude = self.longitude = 0.0
        if problem.geographic:
            x, y, z = np.median(to_points(problem.places, True), axis=0)
            self.latitude = math.degrees(math.atan2(z, math.hypot(x, y)))
            self.longitude = math.degrees(math.atan2(y, x))
            self.kind = "polar" if abs(self.latitude) > POLAR_LATITUDE else "mercator"
        self.radius_km = EQUATOR_KM * math.cos(math.radians(self.latitude))
        if self.kind == "polar":
            self._polar = Proj(
                proj="aeqd",
                lat_0=self.latitude,
                lon_0=self.longitude,
                R=1000 * POLAR_RADIUS_KM,
                units="km",
            )

    def points(self, positions: ArrayLike) -> Floats:
        pairs = np.array(positions, dtype=np.float64).reshape(-1, 2)
        if self.kind == "plane":
            return pairs
        pairs[:, 1] += self._turn(pairs[:, 1])
        return self._flatten(pairs[:, ::-1])

    def areas(self, geometry: shapely.Geometry) -> list[shapely.Polygon]:
        """A zone's polygons, each kept in one piece."""
        if self.kind == "plane":
            return polygons(geometry)
        return [
            shapely.transform(
                shapely.segmentize(part, 0.25),
                lambda xy, x=part.centroid.x: self._flatten(xy + np.array([self._turn(x), 0])),
            )
            for part in polygons(geometry)
        ]

    def degrees(self, x: float, y: float) -> tuple[float, float]:
        """The latitude and the unwrapped longitude of a point of a Mercator map."""
        latitude = math.degrees(math.atan(math.sinh(max(min(y / self.radius_km, 9), -9))))
        return latitude, self.longitude + math.degrees(x / self.radius_km)

    def ground_km(self, y: float) -> float:
        """The true length of one unit of the map at this height."""
        if self.kind != "mercator":
            return 1.0
        return EQUATOR_KM * math.cos(math.radians(self.degrees(0, y)[0])) / self.radius_km

    def _turn(self, longitude: Floats) -> Floats:
        return -360 * np.round((longitude - self.longitude) / 360)

    def _flatten(self, pairs: Floats) -> Floats:
        longitude, latitude = pairs.T
        if self.kind == "polar":
            return np.column_stack(self._polar(longitude, latitude))
        north = np.arcsinh(np.tan(np.radians(latitude.clip(-_LAST_LATITUDE, _LAST_LATITUDE))))
        return self.radius_km * np.column_stack([np.radians(longitude - self.longitude), north])
