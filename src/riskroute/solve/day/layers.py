"""The heights at which each flight may be flown."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from riskroute.legs.scoring import ruler_of, score_flights
from riskroute.model.arrays import Floats
from riskroute.model.day.motion import motions_of
from riskroute.model.mission import USUAL_CEILING_M
from riskroute.model.plan import Flight, Route, mission_of
from riskroute.model.problem import Problem

LAYER_M = 15.0


class Version(NamedTuple):
    """A flight on one layer, of which 0 is its own height."""

    row: int
    layer: int
    route: Route
    motion: Floats | None  # None without a height


class Layers:
    def __init__(
        self, problem: Problem, flights: Sequence[Flight], routes: Sequence[Route]
    ) -> None:
        self._problem, self._flights, self._ruler = problem, flights, ruler_of(problem)
        high = [row for row, route in enumerate(routes) if route.altitude_m]
        motions = motions_of(problem, [routes[row] for row in high], self._ruler)
        by_row = dict(zip(high, motions, strict=True))
        self.lowest = [Version(row, 0, own, by_row.get(row)) for row, own in enumerate(routes)]
        self.points_scored = 0
        self._raised: dict[tuple[int, int], Version | None] = {}

    def above(self, row: int) -> int:
        """How many layers there is room for. Survey lines keep their height."""
        route = self.lowest[row].route
        if not route.altitude_m or not self._problem.parts.keys().isdisjoint(
            self._flights[row].sites
        ):
            return 0
        if _highest_m(route) > USUAL_CEILING_M:
            return 0
        return int((USUAL_CEILING_M - route.altitude_m) // LAYER_M)

    def raised(self, row: int, layer: int) -> Version | None:
        """None if the flight would break a rule there, pass the ceiling or meet a hazard zone."""
        if (row, layer) not in self._raised:
            self._raised[row, layer] = self._scored(row, layer)
        return self._raised[row, layer]

    def _scored(self, row: int, layer: int) -> Version | None:
        problem, usual = self._problem, self.lowest[row].route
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
        return Version(row, layer, route, motions_of(problem, [route], self._ruler)[0])


def _highest_m(route: Route) -> float:
    mission = mission_of(route)
    assert mission is not None
    return mission.highest_m
