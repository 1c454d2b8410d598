"""What a ground station draws: one area, back and forth, cut whenever the battery is empty."""

import math
from collections.abc import Iterator
from itertools import chain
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


def plain_pattern(field: shapely.Geometry, base: Point, problem: Problem, step: int = 1) -> Flown:
    """The quickest of every `step` degrees and every side's direction, from any corner.

    `field` and `base` are in km on a plane; the drone, wind and camera are the problem's.
    """
    sides = np.diff(shapely.get_coordinates(field.convex_hull), axis=0)
    angles = [*range(0, 180, step), *np.degrees(np.arctan2(sides[:, 1], sides[:, 0])).tolist()]
    spacing_km = problem.survey.optics.line_spacing_m / 1000
    pilot = _Pilot(problem, base)
    hopes = sorted(
        (pilot.least_seconds(lines), lines)
        for angle in angles
        for side in (0, 180)
        for lines in _serpentines(field, angle + side, spacing_km)
    )
    best = Flown(math.inf, 0)
    for seconds, lines in hopes:
        if seconds > 60 * best.minutes:
            break
        best = min(best, pilot.fly(lines))
    return best


def _serpentines(field: shapely.Geometry, angle: float, spacing: float) -> Iterator[list]:
    """Over gaps in the field the camera runs on, or it stops and the drone may speed up."""
    turned = affinity.rotate(field, -angle, (0, 0))
    west, south, east, north = turned.bounds
    lows = south + spacing * np.arange(math.ceil((north - south) / spacing - 1e-9))
    if len(lows) == 1:  # down the middle
        lows = lows + (north - south - spacing) / 2
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    strips = shapely.intersection(shapely.box(west, lows, east, lows + spacing), turned)
    rows = _spans(strips, (lows + spacing / 2).tolist())
    whole = [(y, [[spans[0][0], spans[-1][1]]]) for y, spans in rows]
    for layout in [whole] if whole == rows else [whole, rows]:
        for first in (0, 1):
            points = [
                (x * cos - y * sin, x * sin + y * cos)
                for row, (y, spans) in enumerate(layout, first)
                for x in sorted(chain(*spans), reverse=bool(row % 2))
            ]
            yield list(zip(points[::2], points[1::2], strict=True))


def _spans(strips: np.ndarray, middles: list[float]) -> list[tuple[float, list[list[float]]]]:
    """Each strip's middle, and where it has ground."""
    pieces, strip = shapely.get_parts(strips, return_index=True)
    found = np.column_stack([strip, shapely.bounds(pieces)])[shapely.area(pieces) > 0]
    rows: dict[float, list[list[float]]] = {}
    for row, left, _, right, _ in sorted(found.tolist()):
        spans = rows.setdefault(middles[int(row)], [])
        if spans and left <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], right)
        else:
            spans.append([left, right])
    return list(rows.items())


class _Pilot:
    def __init__(self, problem: Problem, base: Point) -> None:
        self.problem, self.drone = problem, problem.drones[0]
        height_m, self.fastest_ms = self.drone.altitude_m, problem.survey.optics.fastest_ms
        self.home = Waypoint(base, height_m)
        self.vertical_s = vertical_seconds(self.drone, height_m, height_m, 0)
        self.battery_s = 60 * self.drone.endurance_min * (1 - self.drone.reserve_share)

    def least_seconds(self, lines: list) -> float:
        """As if a change of battery took only the landing and the take-off."""
        path = [self.home]
        for start, end in lines:
            path.append(self._piece(path[-1], start, math.inf))
            path.append(self._piece(path[-1], end, self.fastest_ms))
        seconds = stretch_seconds(
            self.drone, [*path, self._piece(path[-1], self.home.at, math.inf)]
        )
        return seconds + self.vertical_s * math.ceil(seconds / (self.battery_s - self.vertical_s))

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
        heading = (to[0] - last.at[0]) / (km or 1), (to[1] - last.at[1]) / (km or 1)
        speed = min(ground_speed(self.drone, self.problem.weather, heading), fastest_ms)
        return Waypoint(to, last.height_m, km, heading, speed)


def _between(start: Point, end: Point, share: float) -> Point:
    return tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))
