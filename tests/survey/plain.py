"""The plain back-and-forth pattern and the best sharing of parts, by the evaluator's time model.

For planar jobs with one drone type and no zones.
"""

import math

import numpy as np
import shapely
from shapely import affinity

from riskroute.model.mission import Waypoint, ground_speed, mission_seconds


def flight_seconds(problem, lines):
    """From the base, along these lines, and back."""
    drone, optics, base = problem.drones[0], problem.survey.optics, problem.bases[0].at
    stops = [(point, at > 0) for line in lines for at, point in enumerate(line)]
    waypoints = [Waypoint(base, optics.height_m)]
    for point, shooting in [*stops, (base, False)]:
        last = waypoints[-1].at
        if km := math.dist(last, point):
            heading = (point[0] - last[0]) / km, (point[1] - last[1]) / km
            speed = ground_speed(drone, problem.weather, heading)
            speed = min(speed, optics.fastest_ms) if shooting else speed
            waypoints.append(Waypoint(point, optics.height_m, km, heading, speed))
    return mission_seconds(drone, waypoints)


def battery_seconds(problem):
    drone = problem.drones[0]
    return 60 * (drone.endurance_min or math.inf) * (1 - drone.reserve_share)


def plain_rows(shape, spacing_km, degrees):
    turned = affinity.rotate(shape, -degrees, origin=(0, 0))
    west, south, east, north = turned.bounds
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    rows = []
    for low in np.arange(south, north - 1e-9, spacing_km):
        pieces = shapely.get_parts(turned & shapely.box(west, low, east, low + spacing_km))
        spans, y = [], low + spacing_km / 2
        for left, _, right, _ in sorted(piece.bounds for piece in pieces if piece.area):
            if spans and left <= spans[-1][1]:
                spans[-1][1] = max(spans[-1][1], right)
            else:
                spans.append([left, right])
        if spans:
            rows.append([[(x * cos - y * sin, x * sin + y * cos) for x in own] for own in spans])
    return rows


def plain_flights(problem, degrees):
    """Batteries and seconds of the best, each battery flown until it is empty, even in mid-line."""
    spacing_km, results = problem.survey.optics.line_spacing_m / 1000, []
    for angle in degrees:
        rows = plain_rows(problem.areas[0].geometry, spacing_km, angle)
        for first in (0, 1):
            lines = [
                line
                for number, row in enumerate(rows, first)
                for line in (_reversed(row) if number % 2 else row)
            ]
            results += [_until_empty(problem, own) for own in (lines, _reversed(lines))]
    return min(results)


def shared_flights(problem):
    """Batteries and seconds of the best split of the first area's parts, in their order."""
    parts, battery = problem.areas[0].parts, battery_seconds(problem)
    best = [(0, 0.0)] + [(math.inf, math.inf)] * len(parts)
    for first in range(len(parts)):
        for stop in range(first + 1, len(parts) + 1):
            own = flight_seconds(
                problem, [line for part in parts[first:stop] for line in part.lines]
            )
            if own > battery:
                break
            best[stop] = min(best[stop], (best[first][0] + 1, best[first][1] + own))
    return best[-1]


def _reversed(lines):
    return [line[::-1] for line in lines[::-1]]


def _until_empty(problem, lines):
    battery, flights, seconds = battery_seconds(problem), 0, 0.0
    while (rest := flight_seconds(problem, lines)) > battery:
        low, high = 0.0, float(len(lines))
        for _ in range(16):
            middle = (low + high) / 2
            fits = flight_seconds(problem, _parted(lines, middle)[0]) <= battery
            low, high = (middle, high) if fits else (low, middle)
        if not low:
            return math.inf, math.inf
        flown, lines = _parted(lines, low)
        flights, seconds = flights + 1, seconds + flight_seconds(problem, flown)
    return flights + 1, seconds + rest


def _parted(lines, at):
    row, share = int(at), at % 1
    (ax, ay), (bx, by) = lines[row]
    point = ax + share * (bx - ax), ay + share * (by - ay)
    return [*lines[:row], [(ax, ay), point]], [[point, (bx, by)], *lines[row + 1 :]]
