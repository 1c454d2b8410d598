"""Keeps launch points clear of all that is tall."""

from functools import cached_property

import numpy as np
import shapely

from riskroute.geo.chart import Chart, chart_for
from riskroute.legs.flown.scenery import SIDE_MARGIN_M
from riskroute.legs.zones.shapes import Shapes, as_array
from riskroute.model.arrays import Floats, Ints
from riskroute.model.problem import Problem
from riskroute.model.surroundings import TALL_CLEARANCE_M

# Beyond what a flight needs, since nobody puts a drone down to the metre.
SPARE_M = 5.0
BEARINGS = 16
FARTHEST_MOVE_KM = 5.0


class TallThings:
    """Sites, obstacles and, last, the areas and corridors that have a height."""

    def __init__(self, problem: Problem) -> None:
        sites, shapes = problem.sites, {own.id: own.geometry for own in problem.areas}
        tall = np.flatnonzero(sites.heights_m).tolist()
        rows = [row for row in tall if sites.ids[row] not in shapes]
        mapped = [row for row in tall if sites.ids[row] in shapes]
        others = [own for own in problem.obstacles if own.height_m]
        self.problem, self.first_area = problem, len(rows) + len(others)
        self._positions = np.vstack([sites.positions[rows], *(own.at for own in others)])
        self._areas = [shapes[sites.ids[row]] for row in mapped]
        radii_m = [*sites.radii_m[rows], *(own.radius_m for own in others), *sites.radii_m[mapped]]
        self._reaches_km = (np.array(radii_m) + TALL_CLEARANCE_M + SIDE_MARGIN_M) / 1000

    def too_near(self, positions: Floats) -> Ints:
        """Two rows: tall things, and the positions that are too near each."""
        if not len(self._reaches_km):
            return np.zeros((2, 0), np.int64)
        return self._meeting(self._chart.project(positions)[:, :2], 0.0)

    def moved_clear(self, positions: Floats, towards: Floats) -> Floats:
        """Each by as little as it takes, and where there is a choice towards that position."""
        if not len(self._reaches_km):
            return positions
        xy, spare_km = self._chart.project(positions)[:, :2], SPARE_M / 1000
        things, rows = self._meeting(xy, spare_km)
        away = shapely.distance(self._shapes[things], shapely.points(xy[rows]))
        moves_km = np.zeros(len(xy))
        np.maximum.at(moves_km, rows, self._kept_km(spare_km)[things] - away + 1e-4)
        east, north = (self._chart.project(towards[None])[:, :2] - xy).T
        turns = sorted(np.linspace(-np.pi, np.pi, BEARINGS, endpoint=False), key=abs)
        moved, rows = positions.copy(), np.unique(rows)
        while len(rows := rows[moves_km[rows] < FARTHEST_MOVE_KM]):
            angles = np.arctan2(north[rows], east[rows])[:, None] + turns
            steps = np.stack([np.cos(angles), np.sin(angles)], axis=-1) * moves_km[rows, None, None]
            tried = xy[rows, None] + steps
            free = np.ones(angles.shape, bool)
            free.flat[self._meeting(tried.reshape(-1, 2), spare_km)[1]] = False
            found = free.any(axis=1)
            best = self._chart.positions(tried[found, free[found].argmax(axis=1)])
            moved[rows[found]], rows = best.round(6), rows[~found]
            moves_km = 1.25 * moves_km + 0.002
        return moved

    def _meeting(self, xy: Floats, spare_km: float) -> Ints:
        tree = shapely.STRtree(shapely.points(xy))
        return np.asarray(tree.query(self._shapes, "dwithin", self._kept_km(spare_km)))

    def _kept_km(self, spare_km: float) -> Floats:
        farthest_km = float(np.abs(shapely.total_bounds(self._shapes)).max())
        return (self._reaches_km + spare_km) * self._chart.stretch(1.5 * farthest_km)

    @cached_property
    def _chart(self) -> Chart:
        return chart_for(self.problem)

    @cached_property
    def _shapes(self) -> Shapes:
        areas, order = as_array(self._areas), 1
        if self.problem.geographic:
            areas, order = shapely.segmentize(areas, 0.005), -1
        areas = shapely.transform(areas, lambda xy: self._chart.project(xy[:, ::order])[:, :2])
        return np.append(shapely.points(self._chart.project(self._positions)[:, :2]), areas)
