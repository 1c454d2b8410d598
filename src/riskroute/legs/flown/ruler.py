"""Measures and traces given legs at one height, for the evaluator. It needs no table of legs."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from riskroute.geo.distance import between_points, distance_km, heading, to_points
from riskroute.legs.flown.scenery import Landscape
from riskroute.legs.straight import Legs
from riskroute.model.arrays import Floats, Ints, Via
from riskroute.model.mission import Trace, Waypoint

if TYPE_CHECKING:
    from riskroute.legs.flown.heights import Sheet

GAP = "crosses a gap in the terrain"


class HeightRuler:
    def __init__(
        self,
        paths: Legs,
        safest_via: Callable[[int, int, int], Via],
        landscape: Callable[[], Landscape],
        altitude_m: float | None,
    ) -> None:
        self.measure, self.safest_via = paths.measure, safest_via
        self._problem, self._landscape, self._altitude = paths.problem, landscape, altitude_m

    def apart_km(self, one: Floats, other: Floats) -> Floats:
        return distance_km(one, other, self._problem.geographic)

    def in_space(self, positions: Floats) -> Floats:
        return to_points(positions, self._problem.geographic)

    def trace(self, origins: Ints, destinations: Ints, via: Sequence[Via]) -> list[Trace]:
        problem, landscape = self._problem, self._landscape()
        ends = zip(
            problem.places[origins].tolist(), problem.places[destinations].tolist(), strict=True
        )
        paths = [[tuple(a), *bends, tuple(b)] for (a, b), bends in zip(ends, via, strict=True)]
        corners = np.array([point for path in paths for point in path])
        level = level_waypoints(corners, problem.geographic, self._altitude or 0.0)
        firsts = np.cumsum([0, *map(len, paths)]).tolist()
        if landscape.is_level(self._altitude):
            traces = [Trace(level[a:b], (0, 0), self._altitude or 0.0) for a, b in pairwise(firsts)]
        else:
            xy, ground = (
                landscape.chart.project(corners),
                np.nan_to_num(landscape.ground_m(corners)),
            )
            in_part = (problem.other_ends[origins] == destinations) & (origins != destinations)
            traces = [
                self._over_ground(level[a:b], xy[a:b], ground[a:b], surveying)
                for (a, b), surveying in zip(pairwise(firsts), in_part.tolist(), strict=True)
            ]
        used = np.union1d(origins, destinations)
        for base in used[used >= problem.first_base] if self._altitude else ():
            if near := landscape.too_near(problem.places[base]):
                for leg in np.flatnonzero((origins == base) | (destinations == base)):
                    traces[leg] = traces[leg]._replace(fault=f"takes off or lands {near},")
        return traces

    def _over_ground(
        self, level: list[Waypoint], xy: Floats, ground: Floats, surveying: bool
    ) -> Trace:
        from riskroute.legs.flown.heights import heights_along

        landscape, sheet = self._landscape(), self._sheet
        grounds, waypoints, highest = (float(ground[0]), float(ground[-1])), level[:1], 0.0
        for end, (a, b) in zip(level[1:], pairwise(xy), strict=True):
            count, own = heights_along(landscape.scenery, end.height_m, a, b, sheet, surveying)
            if not count:
                lifted = zip(level, ground.tolist(), strict=True)
                straight = [each._replace(height_m=each.height_m + below) for each, below in lifted]
                return Trace(straight, grounds, end.height_m, GAP)
            shares, heights = sheet.bends[:count].T
            between = landscape.chart.positions((a + shares[1:-1, None] * (b - a))[:, :2]).tolist()
            pieces = zip(
                [*map(tuple, between), end.at],
                heights[1:].tolist(),
                np.diff(shares).tolist(),
                strict=True,
            )
            waypoints[-1] = waypoints[-1]._replace(height_m=float(heights[0]))
            waypoints += [
                Waypoint(at, height, share * end.km, end.heading) for at, height, share in pieces
            ]
            highest = max(highest, own)
        return Trace(waypoints, grounds, highest)

    @cached_property
    def _sheet(self) -> "Sheet":
        from riskroute.legs.flown.heights import sheet_for

        return sheet_for(self._landscape().scenery)


def level_waypoints(positions: Floats, geographic: bool, height_m: float) -> list[Waypoint]:
    """Each position, with the piece that leads there from the one before."""
    ends = to_points(positions, geographic)
    starts = np.vstack([ends[:1], ends[:-1]])
    east, north = heading(starts.T, ends.T, geographic)
    columns = positions, between_points(starts, ends, geographic), east, north
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [Waypoint((a, b), height_m, km, (x, y)) for (a, b), km, x, y in rows]
