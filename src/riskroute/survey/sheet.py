"""A flat map of one area, in metres, with north up at its middle."""

import math

import numpy as np
import shapely
from shapely.affinity import translate

from riskroute.geo.chart import Chart, GlobeChart
from riskroute.geo.distance import to_points
from riskroute.legs.zones.shapes import Shape, Shapes, area_of, as_array, repaired
from riskroute.model.arrays import Floats
from riskroute.model.mapping.areas import Area
from riskroute.runtime.errors import InputError

# Within this, the map's scale is true to 0.2%, and errs towards more overlap.
MAX_SPAN_KM = 500.0
NEAREST_POLE_KM = 10.0
# An edge this short is as straight in degrees as on the map, to a centimetre.
STRAIGHT_M = 400.0


class Sheet:
    def __init__(self, area: Area, geographic: bool) -> None:
        corners = shapely.get_coordinates(area.geometry)
        points = to_points(corners[:, ::-1] if geographic else corners, geographic)
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        radius_km = float(np.linalg.norm(points - centre, axis=1).max())
        if 2 * radius_km > MAX_SPAN_KM:
            raise InputError(
                f"area {area.id!r} is about {2 * radius_km:,.0f} km across, and the limit is "
                f"{MAX_SPAN_KM:,.0f} km; cut out the piece that is to be flown"
            )
        self.chart = GlobeChart(centre) if geographic else Chart()
        self._origin = np.zeros(2) if geographic else centre[:2]
        self._longitude, self._straight_m = None, math.inf
        if isinstance(self.chart, GlobeChart):
            if math.hypot(*centre[:2]) < radius_km + NEAREST_POLE_KM:
                raise InputError(
                    f"area {area.id!r} comes within {NEAREST_POLE_KM:g} km of a pole, where "
                    "longitudes and latitudes cannot describe its lines; give x, y in km"
                )
            self._longitude = self.chart.longitude
            self._straight_m = STRAIGHT_M * math.sqrt(math.cos(math.radians(self.chart.latitude)))

    def xy(self, positions: Floats) -> Floats:
        return 1000 * (self.chart.project(positions)[:, :2] - self._origin)

    def positions(self, xy: Floats) -> Floats:
        return self.chart.positions(xy / 1000 + self._origin)

    def flat(self, shape: Shape) -> Shape:
        """From the job's coordinates."""
        if self._longitude is None:
            flat = shapely.transform(shape, self.xy)
        else:
            whole = shapely.transform(shape, self._unwrapped)
            dense = _densified(whole, self._straight_m / 111_000)
            flat = shapely.transform(dense, lambda points: self.xy(points[:, ::-1]))
        return repaired(flat) if shapely.get_dimensions(flat) == 2 else flat

    def placed(self, grounds: Shapes) -> Shapes:
        """In the job's coordinates. What crosses the antimeridian is cut there."""
        if self._longitude is None:
            placed = shapely.transform(grounds, self.positions)
        else:
            placed = shapely.transform(
                _densified(grounds, self._straight_m),
                lambda xy: self._unwrapped(self.positions(xy)[:, ::-1]),
            )
        placed = as_array([repaired(each) for each in placed])
        if self._longitude is not None:
            for row in np.flatnonzero(np.abs(shapely.bounds(placed)).max(axis=1) > 180):
                world = shapely.box(-180, -90, 180, 90)
                turns = [repaired(translate(placed[row], turn)) & world for turn in (-360, 0, 360)]
                placed[row] = area_of(turns)
        return placed

    def _unwrapped(self, points: Floats) -> Floats:
        assert self._longitude is not None
        turns = np.round((points[:, 0] - self._longitude) / 360)
        return np.column_stack([points[:, 0] - 360 * turns, points[:, 1]])


def _densified(shape: Shape | Shapes, longest: float) -> Shape:
    if isinstance(shape, np.ndarray):
        return as_array([_densified(each, longest) for each in shape])
    if shape.length <= longest:
        return shape
    # GEOS would drop pieces of a polygon that rounding has made invalid.
    return shapely.segmentize(repaired(shape) if shape.area else shape, longest)
