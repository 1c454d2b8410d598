"""The heights at which each flight may be flown."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from riskroute.legs.scoring import ruler_of, score_flights
from riskroute.model.arrays import Floats
from riskroute.model.day.motion import HEIGHT, TIME, motions_of
from riskroute.model.mission import USUAL_CEILING_M
from riskroute.model.plan import Flight, Route, mission_of
from riskroute.model.problem import Problem

LAYER_M = 15.0


class Version(NamedTuple):
    """A flight on one layer, of which 0 is its own height."""

    row: int
    layer: int
    minutes: float
    altitude_m: float | None
    motion: Floats | None  # None without a height
    is_sketch: bool = False  # the lowest version, lifted: neither exact nor checked

    @property
    def key(self) -> tuple[int, int, bool]:
        return self.row, self.layer, self.is_sketch


class Layers:
    def __init__(
        self, problem: Problem, flights: Sequence[Flight], routes: Sequence[Route]
    ) -> None:
        self._problem, self._flights, self._ruler = problem, flights, ruler_of(problem)
        high = [row for row, route in enumerate(routes) if route.altitude_m]
        motions = motions_of(problem, [routes[row] for row in high], self._ruler)
        by_row = dict(zip(high, motions, strict=True))
        self.lowest = [
            Version(row, 0, own.minutes, own.altitude_m, by_row.get(row))
            for row, own in enumerate(routes)
        ]
        self._routes, self.points_scored = routes, 0
        self._raised: dict[tuple[int, int], Version | None] = {}

    def above(self, row: int) -> int:
        """How many layers there is room and battery for. Survey lines keep their height."""
        route, flight = self._routes[row], self._flights[row]
        if not route.altitude_m or not self._problem.parts.keys().isdisjoint(flight.sites):
            return 0
        if _highest_m(route) > USUAL_CEILING_M:
            return 0
        drone = self._problem.drones[flight.drone_type]
        room = (USUAL_CEILING_M - route.altitude_m) / LAYER_M
        if drone.endurance_min:
            spare_s = 60 * (drone.endurance_min * (1 - drone.reserve_share) - route.minutes)
            room = min(room, spare_s / (LAYER_M / drone.climb_ms + LAYER_M / drone.descent_ms))
        return max(int(room), 0)

    def sketched(self, row: int, layer: int) -> Version | None:
        """For trials: far quicker than `raised`, whose answer it gives once known."""
        if (row, layer) in self._raised:
            return self._raised[row, layer]
        usual, drone = self.lowest[row], self._problem.drones[self._flights[row].drone_type]
        assert usual.motion is not None
        assert usual.altitude_m is not None
        motion, lift_m = usual.motion.copy(), layer * LAYER_M
        # Two rows are on the ground at first, and three are the slow end of the landing.
        motion[2:-3, HEIGHT] += lift_m
        motion[2:, TIME] += lift_m / drone.climb_ms
        motion[-3:, TIME] += lift_m / drone.descent_ms
        minutes = float(motion[-1, TIME]) / 60
        return Version(row, layer, minutes, usual.altitude_m + lift_m, motion, True)

    def raised(self, row: int, layer: int) -> Version | None:
        """None if the flight would break a rule there, pass the ceiling or meet a hazard zone."""
        if (row, layer) not in self._raised:
            self._raised[row, layer] = self._scored(row, layer)
        return self._raised[row, layer]

    def _scored(self, row: int, layer: int) -> Version | None:
        problem, usual = self._problem, self._routes[row]
        assert usual.altitude_m is not None
        flight = replace(self._flights[row], altitude_m=usual.altitude_m + layer * LAYER_M)
        plan = score_flights(problem, [replace(flight, start_min=None)])
        route = plan.routes[0]
        self.points_scored += len(route.sites) + 10
        if plan.violations or _highest_m(route) > USUAL_CEILING_M:
            return None
        # Only its longer time in the air may add to its risk.
        longer = max(route.minutes - usual.minutes, 0.0)
        least = usual.survival * math.exp(-problem.risk.hazard_per_minute * longer)
        if route.survival < least * (1 - 1e-12):
            return None
        (motion,) = motions_of(problem, [route], self._ruler)
        return Version(row, layer, route.minutes, route.altitude_m, motion)


def _highest_m(route: Route) -> float:
    mission = mission_of(route)
    assert mission is not None
    return mission.highest_m
