"""What a ground station draws: one area, back and forth, cut whenever the battery is empty."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity

from riskroute.model.mission import Waypoint, ground_speed, stretch_seconds, vertical_seconds
from riskroute.model.problem import Problem

Point = tuple[float, float]
HALVINGS = 14


class Flown(NamedTuple):
    minutes: float
    batteries: int


def plain_pattern(field: shapely.Geometry, base: Point, problem: Problem) -> Flown:
    """The quickest of every whole degree and every side's direction, from any corner.

    `field` and `base` are in km on a plane; the drone, wind and camera are the problem's.
    """
    sides = np.diff(shapely.get_coordinates(field.convex_hull), axis=0)
    angles = [*range(180), *np.degrees(np.arctan2(sides[:, 1], sides[:, 0])).tolist()]
    spacing_km = problem.survey.optics.line_spacing_m / 1000
    pilot = _Pilot(problem, base)
    return min(
        pilot.fly(lines)
        for angle in angles
        for side in (0, 180)
        for lines in _serpentines(field, angle + side, spacing_km)
    )


def _serpentines(field: shapely.Geometry, angle: float, spacing: float) -> Iterator[list]:
    turned = affinity.rotate(field, -angle, (0, 0))
    west, south, east, north = turned.bounds
    lows = south + spacing * np.arange(math.ceil((north - south) / spacing - 1e-9))
    ends = shapely.bounds(
        shapely.intersection(shapely.box(west, lows, east, lows + spacing), turned)
    )
    lines = np.stack([ends[:, 0], lows + spacing / 2, ends[:, 2], lows + spacing / 2], axis=1)
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    lines = lines[ends[:, 2] > ends[:, 0]].reshape(-1, 2, 2) @ [[cos, sin], [-sin, cos]]
    for first in (0, 1):
        yield [line[:: -1 if (row + first) % 2 else 1] for row, line in enumerate(lines.tolist())]


class _Pilot:
    def __init__(self, problem: Problem, base: Point) -> None:
        self.problem, self.drone = problem, problem.drones[0]
        height_m, self.fastest_ms = self.drone.altitude_m, problem.survey.optics.fastest_ms
        self.home = Waypoint(base, height_m)
        self.vertical_s = vertical_seconds(self.drone, height_m, height_m, 0)
        self.battery_s = 60 * self.drone.endurance_min * (1 - self.drone.reserve_share)

    def fly(self, lines: list) -> Flown:
        flights: list[float] = []
        path, spent = [self.home], self.vertical_s + stretch_seconds(self.drone, [self.home])
        fresh = path, spent
        for start, end in lines:
            while True:
                longer, seconds, whole = self._along(path, spent, start, end)
                if whole <= self.battery_s:
                    path, spent = longer, seconds
                    break
                share, whole = self._most(path, spent, start, end)
                if not share and len(path) == 1:
                    return Flown(math.inf, 0)
                flights.append(whole)
                (path, spent), start = fresh, _between(start, end, share)
        return Flown((sum(flights) + self._home(path, spent)) / 60, len(flights) + 1)

    def _most(self, path: list, spent: float, start: Point, end: Point) -> tuple[float, float]:
        """The share of the line that the battery allows, and the flight's seconds."""
        low, high, seconds = 0.0, 1.0, self._home(path, spent)
        for _ in range(HALVINGS):
            share = (low + high) / 2
            whole = self._along(path, spent, start, _between(start, end, share))[2]
            if whole <= self.battery_s:
                low, seconds = share, whole
            else:
                high = share
        return low, seconds

    def _along(self, path: list, spent: float, start: Point, end: Point) -> tuple:
        """The path's last piece after the line, the seconds so far, and those with the way home."""
        turn = self._piece(path[-1], start, math.inf)
        longer = [turn, self._piece(turn, end, self.fastest_ms)]
        spent += self._added(path, longer)
        return longer, spent, self._home(longer, spent)

    def _home(self, path: list, spent: float) -> float:
        return spent + self._added(path, [self._piece(path[-1], self.home.at, math.inf)])

    def _added(self, path: list, more: list) -> float:
        return stretch_seconds(self.drone, path + more) - stretch_seconds(self.drone, path)

    def _piece(self, last: Waypoint, to: Point, fastest_ms: float) -> Waypoint:
        km = math.dist(last.at, to)
        heading = tuple((b - a) / (km or 1) for a, b in zip(last.at, to, strict=True))
        speed = min(ground_speed(self.drone, self.problem.weather, heading), fastest_ms)
        return Waypoint(to, last.height_m, km, heading, speed)


def _between(start: Point, end: Point, share: float) -> Point:
    return tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))
