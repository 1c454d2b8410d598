"""Reads any mission file back as the points that a drone would fly, and times them."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from riskroute.model.mission import Waypoint, mission_seconds
from tests.export.readers import GEOD, strict_litchi, strict_plan, strict_waypoints
from tests.export.wpml import STOPS, position, strict_kmz


class Flown(NamedTuple):
    at: tuple
    height: float
    speed: float  # on the way here
    hold: float
    photos: int = 0
    halts: bool = False


def commands(path):
    """Each as its number and seven parameters."""
    if path.suffix == ".plan":
        return [(i["command"], *i["params"]) for i in strict_plan(path)["mission"]["items"]]
    strict_waypoints(path)
    return [tuple(map(float, row.split()[3:11])) for row in path.read_text().splitlines()[2:]]


def read_back(path):
    if path.suffix == ".kmz":
        marks = strict_kmz(path, fly=path.stem.endswith("-fly")).findall("Folder/Placemark")
        speeds = [0, *(float(mark.findtext("waypointSpeed")) for mark in marks)]
        return [
            Flown(
                position(mark),
                float(mark.findtext("executeHeight")),
                speed,
                sum(float(hover.text) for hover in mark.iter("hoverTime")),
                len(mark.findall(".//action[actionActuatorFunc='takePhoto']")),
                mark.findtext(".//waypointTurnMode") in STOPS,
            )
            for mark, speed in zip(marks, speeds, strict=False)
        ]
    if path.suffix == ".csv":
        rows = strict_litchi(path)
        speeds = [0, *(float(row[39]) for *_, row in rows)]
        return [
            Flown(at, float(row[2]), speed, wait, photos, halts=True)
            for (at, wait, photos, row), speed in zip(rows, speeds, strict=False)
        ]
    points, speed = [], 0
    for command, first, second, _, _, latitude, longitude, height in commands(path):
        if command in (16, 22):
            points.append(Flown((latitude, longitude), height, speed, first))
        elif (command, first) == (178, 1):
            assert second != speed, "a speed command only where the speed changes"
            speed = second
        elif command in (203, 2000):
            points[-1] = points[-1]._replace(photos=points[-1].photos + 1)
    return points


def waypoints_of(points, *, with_halts=False):
    waypoints = [Waypoint(points[0].at, points[0].height, hold_s=points[0].hold)]
    for a, b in pairwise(points):
        bearing, _, metres = GEOD.inv(a.at[1], a.at[0], b.at[1], b.at[0])
        heading = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
        hold = b.hold or 1e-9 * (with_halts and b.halts)
        waypoints.append(Waypoint(b.at, b.height, metres / 1000, heading, b.speed, hold))
    return waypoints


def minutes(points, drone, landing_m=0, *, with_halts=False):
    waypoints = waypoints_of(points, with_halts=with_halts)
    # The file's speeds must be all that it takes.
    return mission_seconds(replace(drone, speed_ms=1), waypoints, landing_m) / 60
