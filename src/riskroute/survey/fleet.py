"""Which drone an area's pattern is laid for, and from where."""

import math

import numpy as np
import shapely

from riskroute.legs.profile import Profile, profile_of
from riskroute.legs.zones.shapes import ring_edges
from riskroute.model.arrays import Floats
from riskroute.model.mission import Waypoint, stretch_seconds, vertical_seconds
from riskroute.model.problem import Problem
from riskroute.survey.plot import Plot
from riskroute.survey.routing.homes import Homes
from riskroute.survey.routing.pace import Pace
from riskroute.survey.routing.pattern import Pattern

# Kept back from a battery, so that a flight which just fits here also fits on the globe.
SPARE_SHARE = 1e-4
MOST_WALL_EDGES = 200
# With more areas than this, a flight seldom serves a small one alone.
FEW_AREAS = 3
# A crew moves on rather than spend more of a battery than this on the way out and back.
ONE_STOP_SHARE = 0.5


class Fleet:
    def __init__(self, problem: Problem, areas: int) -> None:
        self.problem, self._few = problem, areas <= FEW_AREAS
        self._paces = [self._pace(row) for row in range(len(problem.drones))]
        self._bases = np.array([base.at for base in problem.bases])
        self._ends = np.array(problem.type_ends) - problem.first_base
        launches, geographic = problem.places[problem.first_launch :], problem.geographic
        self._launches = Homes(launches, geographic) if len(launches) else None
        sights = {
            (0 if self._launches else base, drone.radius_km)
            for drone, (base, _) in zip(problem.drones, self._ends, strict=True)
            if drone.radius_km and drone.count != 0
        }
        self._sights = [
            (self._launches or Homes(self._bases[[base]], geographic), km) for base, km in sights
        ]

    def pace_for(self, plot: Plot) -> Pace:
        """Of the types that can fly it, one from the nearest base; of those, the shortest-lived."""
        problem, bases = self.problem, plot.sheet.xy(self._bases)
        if self._launches is not None:
            middle = np.reshape(plot.whole.bounds, (2, 2)).mean(axis=0, keepdims=True)
            middle = plot.sheet.positions(np.nan_to_num(middle))
            bases[:] = plot.sheet.xy(self._launches.nearest(middle))
        sensor = problem.sites.sensors[problem.sites.index[plot.area.id]]

        def rank(row: int) -> tuple[bool, bool, float, float]:
            drone, pace = problem.drones[row], self._paces[row]
            unfit = drone.count == 0 or problem.stays_down(drone) or not drone.carries(sensor)
            away_m = float(np.hypot(*bases[self._ends[row]].T).sum())
            return unfit, away_m / drone.speed_ms > usable_s(pace), away_m, usable_s(pace)

        row = min(range(len(self._paces)), key=rank)
        pace, (takeoff, landing) = self._paces[row], bases[self._ends[row]].tolist()
        homing = self._few or plot.length_m / line_speed(pace) > usable_s(pace)
        if self._launches is not None:
            farthest_m = np.hypot(*(shapely.get_coordinates(plot.whole) - takeoff).T).max(initial=0)
            worth_m = ONE_STOP_SHARE * usable_s(pace) * pace.profile.speed_ms / 2
            homing &= bool(farthest_m <= min(worth_m, 1000 * problem.drones[row].reach_km))
        return pace._replace(
            homing=homing,
            takeoff=tuple(takeoff),
            landing=tuple(landing),
            walls=_walls(plot),
        )

    def in_sight(self, pattern: Pattern, plot: Plot) -> Pattern:
        """With the cuts that let every part fit a radius, where any of it does."""
        cuts = pattern.cuts
        for homes, radius_km in self._sights:
            more = homes.cuts(plot.sheet.positions(pattern.points), pattern.shooting, radius_km)
            # Two cuts that all but coincide would leave a part of no length.
            cuts = np.union1d(cuts[~np.isin(cuts.round(6), more.round(6))], more)
        return pattern._replace(cuts=cuts)

    def ways_m(self, points: Floats, plot: Plot, pace: Pace) -> Floats:
        """To each point of the sheet and back."""
        if self._launches is not None:
            return 2 * self._launches.away_m(plot.sheet.positions(points))
        return np.hypot(*(points - pace.takeoff).T) + np.hypot(*(points - pace.landing).T)

    def _pace(self, row: int) -> Pace:
        drone, optics = self.problem.drones[row], self.problem.survey.optics
        profile = profile_of(self.problem, row)
        if self.problem.weather.wind_ms > 0.99 * drone.speed_ms:
            # It will not fly today, and the plan says why.
            profile = profile._replace(wind_east_ms=0.0, wind_north_ms=0.0)
        speed, far_km = min(drone.speed_ms, optics.fastest_ms), 1e4
        line = [Waypoint((0, 0), 0), Waypoint((far_km, 0), 0, far_km, (1, 0), speed)]
        ramp_s = stretch_seconds(drone, line) - stretch_seconds(drone, line[:1])
        return Pace(
            _in_floats(profile),
            float(optics.fastest_ms),
            1.001 * (speed * ramp_s - 1000 * far_km),
            vertical_seconds(drone, optics.height_m, optics.height_m, 0),
            60 * profile.max_minutes * (1 - SPARE_SHARE),
            1000 * profile.max_range_km * (1 - SPARE_SHARE),
            False,
            (0.0, 0.0),
            (0.0, 0.0),
            np.zeros((0, 5)),
        )


def line_speed(pace: Pace) -> float:
    return min(pace.profile.speed_ms, pace.fastest_ms)


def usable_s(pace: Pace) -> float:
    """What a battery leaves after the take-off and the landing. It may be infinite."""
    return max(min(pace.battery_s - pace.vertical_s, pace.range_m / pace.profile.speed_ms), 1.0)


def _in_floats(profile: Profile) -> Profile:
    """A whole number among them would have the kernels compiled again."""
    kinds = Profile.__annotations__.values()
    return Profile._make(kind(own) for kind, own in zip(kinds, profile, strict=True))


def _walls(plot: Plot) -> np.ndarray:
    fence, tolerance_m = plot.fence, 1.0
    if fence.is_empty:
        return np.zeros((0, 5))
    while shapely.get_num_coordinates(fence := fence.simplify(tolerance_m)) > MOST_WALL_EDGES:
        if tolerance_m > math.sqrt(plot.whole.area):
            return np.zeros((0, 5))
        tolerance_m *= 4
    return np.column_stack(ring_edges(fence))
