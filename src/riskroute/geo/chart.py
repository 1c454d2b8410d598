"""A flat map of the job on which every straight flight is a straight line."""

import math

import numpy as np

from riskroute.geo.distance import EQUATOR_KM, FLATTENING, to_points
from riskroute.model.arrays import Floats
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError

MAX_JOB_RADIUS_KM = 1000.0
HORIZON_KM = 2500.0
SHORTEST_DEGREE_KM = 110.0

Box = tuple[float, float, float, float]  # west, south, east, north


class Chart:
    """The plane, which is its own map."""

    horizon_km = math.inf

    def project(self, positions: Floats) -> Floats:
        """Rows of x, y and depth, by which a share of a line on the map becomes a true share."""
        return np.column_stack([positions, np.ones(len(positions))])

    def positions(self, xy: Floats) -> Floats:
        return xy

    def boxes(self, window: Box) -> list[Box]:
        """Boxes in the zones' own coordinates that cover a window of the map."""
        return [window]

    def stretch(self, radius_km: float) -> float:
        """The most by which the map enlarges a length this far from its centre."""
        return 1.0


class GlobeChart(Chart):
    """The globe, projected from its centre onto a plane that touches it (gnomonic)."""

    horizon_km = HORIZON_KM

    def __init__(self, centre: Floats) -> None:
        self.latitude, self.longitude = _latitude_longitude(centre[None])[0]
        north, east = math.radians(self.latitude), math.radians(self.longitude)
        up = [math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)]
        eastward = [-math.sin(east), math.cos(east), 0.0]
        self._axes = np.array([eastward, np.cross(up, eastward), up])
        self._origin = self._axes @ to_points(np.array([self.latitude, self.longitude]), True)

    def project(self, positions: Floats) -> Floats:
        points = to_points(positions, True)
        # Not a matrix product, whose rounding would depend on the number of rows.
        x, y, height = ((points * axis).sum(axis=1) for axis in self._axes)
        depth = np.maximum(height / self._origin[2], 1e-9)
        return np.column_stack([x / depth - self._origin[0], y / depth - self._origin[1], depth])

    def positions(self, xy: Floats) -> Floats:
        on_plane = np.column_stack([xy, np.zeros(len(xy))]) + self._origin
        return _latitude_longitude(on_plane @ self._axes)

    def boxes(self, window: Box) -> list[Box]:
        radius = math.hypot(max(-window[0], window[2]), max(-window[1], window[3]))
        west, south, east, north = self.box_around(min(radius, HORIZON_KM))
        return [(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]

    def box_around(self, radius_km: float) -> Box:
        """Longitudes and latitudes round the centre. The longitudes may pass 180."""
        reach = radius_km / SHORTEST_DEGREE_KM
        south, north = max(self.latitude - reach, -90), min(self.latitude + reach, 90)
        if abs(self.latitude) + reach >= 90:
            return -180, south, 180, north
        sine = math.sin(math.radians(reach)) / math.cos(math.radians(self.latitude))
        half = math.degrees(math.asin(min(sine, 1.0)))
        return self.longitude - half, south, self.longitude + half, north

    def stretch(self, radius_km: float) -> float:
        return 1 + (radius_km / EQUATOR_KM) ** 2


def chart_for(problem: Problem) -> Chart:
    if not problem.geographic:
        return Chart()
    points = to_points(problem.places, True)
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    if np.linalg.norm(points - centre, axis=1).max() > MAX_JOB_RADIUS_KM:
        names = [f"site {name!r}" for name in problem.sites.ids]
        names += [names[row] for row in problem.parts]
        names += [f"base {base.name!r}" for base in problem.bases]
        names += [f"launch point {own.name!r}" for own in problem.crew.launch_points]
        farthest = np.linalg.norm(points - np.median(points, axis=0), axis=1).argmax()
        raise InputError(
            f"with zones, sites and bases must lie within {MAX_JOB_RADIUS_KM:,.0f} km of the "
            f"middle of the job; the farthest out is {names[farthest]}"
        )
    return GlobeChart(centre)


def _latitude_longitude(rays: Floats) -> Floats:
    """Where rays from the Earth's centre meet its surface."""
    x, y, z = rays.T
    latitude = np.arctan2(z, (1 - FLATTENING) ** 2 * np.hypot(x, y))
    return np.degrees(np.column_stack([latitude, np.arctan2(y, x)]))
