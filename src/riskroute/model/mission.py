"""A flight as an autopilot flies it, and the plain reckoning of its time.

The autopilot plans each straight piece from rest to rest, and at a bend starts the next piece
before this one ends. The shares and pauses below were fitted to ArduCopter's simulator.
"""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from riskroute.model.arrays import Point
from riskroute.model.fleet import DroneType
from riskroute.model.mapping.survey import Optics
from riskroute.model.surroundings import LEAST_GROUND_SPEED_MS, Weather

# The drone lags behind its limits.
ACCELERATION_SHARE = 0.88
JERK_SHARE = 0.8
CORNER_M = 2.0  # the most by which a bend is cut
SETTLING_S = 0.5  # at each stop
GROUND_PAUSE_S = 3.0  # on leaving the ground, and again on reaching it
LANDING_MS = 0.5
LANDING_FROM_M = 10.0
# With no hold at all, an autopilot cuts the corner and takes the picture on the move.
LEAST_HOLD_S = 1
USUAL_CEILING_M = 120.0


class Waypoint(NamedTuple):
    """A point to fly through, with the straight piece that leads there."""

    at: Point
    height_m: float  # above the take-off point
    km: float = 0.0  # over the ground
    heading: tuple[float, float] = (0.0, 0.0)  # east and north, of length 1
    speed_ms: float = 0.0  # over the ground
    hold_s: int = 0  # the drone stops only where it holds or waits, and above the landing
    part: str = ""  # the id of the part of an area that the piece belongs to
    shooting: bool = False  # whether the camera runs on the piece
    wait_s: float = 0.0  # after its hold and its photograph, for the next site's window


class Trace(NamedTuple):
    """One leg in three dimensions."""

    waypoints: list[Waypoint]  # from its start; heights are above the sea, and speeds not yet set
    grounds_m: tuple[float, float]  # at its two ends
    highest_m: float  # above the ground
    fault: str = ""  # as in "crosses a gap in the terrain"


class Mission(NamedTuple):
    """What is known of a flight that has a height or meets wind."""

    waypoints: tuple[Waypoint, ...]  # from above the take-off point to above the landing
    leg_minutes: tuple[float, ...]
    leg_ranges_km: tuple[float, ...]  # in still air
    vertical_minutes: float  # of the take-off and the landing
    highest_m: float  # above the ground
    survey_photos: int = 0  # along the lines of areas
    grounds_m: tuple[float, float] = (0.0, 0.0)  # above the sea, at the take-off and the landing
    departures: tuple[int, ...] = ()  # the waypoint where each leg begins


def hold_seconds(minutes: float) -> int:
    return max(math.ceil(round(minutes * 60, 3)), LEAST_HOLD_S)


def ground_speed(drone: DroneType, weather: Weather, heading: tuple[float, float]) -> float:
    """0 if the track cannot be flown. An autopilot does not speed up in a tailwind."""
    (east, north), (wind_east, wind_north) = heading, weather.wind
    along, across = wind_east * east + wind_north * north, wind_east * north - wind_north * east
    if abs(across) > drone.speed_ms:
        return 0.0
    speed = min(drone.speed_ms, math.sqrt(drone.speed_ms**2 - across**2) + along)
    return speed if speed >= LEAST_GROUND_SPEED_MS else 0.0


def mission_along(
    traces: list[Trace],
    holds: list[int],
    drone: DroneType,
    weather: Weather,
    has_height: bool,
    optics: Optics | None = None,
) -> tuple[Mission, list[bool]]:
    """The mission, and whether each leg makes headway. One that does not is timed in still air.

    A leg with no hold flows into the next, which is credited with the overlap between them.
    """
    home_m, first = traces[0].grounds_m[0], traces[0].waypoints[0]
    waypoints = [Waypoint(first.at, first.height_m - home_m)]
    leg_minutes, leg_ranges, headway, departures = [], [], [], []
    for trace, hold in zip(traces, [*holds, 0], strict=True):
        speeds = [ground_speed(drone, weather, own.heading) for own in trace.waypoints[1:]]
        leg: list[Waypoint] = []
        for own, speed in zip(trace.waypoints[1:], speeds, strict=True):
            fastest = optics.fastest_ms if optics and own.part else math.inf
            speed = min(speed or drone.speed_ms, fastest)
            stay = hold if len(leg) == len(speeds) - 1 else 0
            leg.append(own._replace(height_m=own.height_m - home_m, speed_ms=speed, hold_s=stay))
        seconds = cruising_s = math.fsum([1000 * own.km / own.speed_ms for own in leg])
        if has_height:
            seconds = _leg_seconds(drone, waypoints[-2:], leg)
        leg_minutes.append(seconds / 60)
        leg_ranges.append(cruising_s * drone.speed_ms / 1000)
        headway.append(all(speeds))
        departures.append(len(waypoints) - 1)
        waypoints += leg
    heights = waypoints[0].height_m, waypoints[-1].height_m, traces[-1].grounds_m[1] - home_m
    vertical = vertical_seconds(drone, *heights) / 60 if has_height else 0.0
    highest = max(trace.highest_m for trace in traces)
    photos = sum(map(optics.photos, camera_runs_m(waypoints))) if optics else 0
    mission = tuple(waypoints), tuple(leg_minutes), tuple(leg_ranges), vertical, highest, photos
    return Mission(*mission, (home_m, traces[-1].grounds_m[1]), tuple(departures)), headway


def _leg_seconds(drone: DroneType, before: list[Waypoint], leg: list[Waypoint]) -> float:
    if before[-1].part:
        seconds = stretch_seconds(drone, before + leg) - stretch_seconds(drone, before) + SETTLING_S
    else:
        seconds = stretch_seconds(drone, before[-1:] + leg)
    return seconds - SETTLING_S if leg[-1].part else seconds


def camera_runs_m(waypoints: Sequence[Waypoint]) -> list[float]:
    """How far the camera runs each time. It stays on where one part begins at another's end."""
    runs = groupby((own for own in waypoints if own.km), key=lambda own: own.shooting)
    return [1000 * math.fsum(own.km for own in run) for shooting, run in runs if shooting]


def mission_seconds(drone: DroneType, waypoints: Sequence[Waypoint], landing_m: float = 0) -> float:
    """From the start of the climb to touchdown, on ground `landing_m` above the take-off point."""
    seconds = vertical_seconds(drone, waypoints[0].height_m, waypoints[-1].height_m, landing_m)
    first = 0
    for last, waypoint in enumerate(waypoints):
        if last and (waypoint.hold_s or waypoint.wait_s or last == len(waypoints) - 1):
            seconds += stretch_seconds(drone, waypoints[first : last + 1])
            first = last
        seconds += waypoint.hold_s + waypoint.wait_s
    return seconds


def vertical_seconds(drone: DroneType, first_m: float, last_m: float, landing_m: float) -> float:
    """The take-off and the landing. All heights are above the take-off point."""
    slow = slow_landing_m(last_m, landing_m)
    landing = (last_m - landing_m - slow) / drone.descent_ms + slow / LANDING_MS
    return first_m / drone.climb_ms + landing + 2 * GROUND_PAUSE_S


def climb_seconds(drone: DroneType, first_m: float) -> float:
    """The take-off's share of `vertical_seconds`."""
    return GROUND_PAUSE_S + first_m / drone.climb_ms


def slow_landing_m(last_m: float, landing_m: float) -> float:
    """A drone that cannot see the ground slows by its height above the take-off point."""
    return min(last_m - landing_m, LANDING_FROM_M + max(-landing_m, 0))


def stretch_seconds(drone: DroneType, waypoints: Sequence[Waypoint]) -> float:
    """From rest at the first waypoint to rest at the last."""
    pieces = [piece_of(drone, a, b) for a, b in pairwise(waypoints) if moves(a, b)]
    seconds = SETTLING_S + sum(piece.seconds for piece in pieces)
    for one, other in pairwise(pieces):
        seconds -= overlap_seconds(drone, one, other)
    return seconds


def moves(start: Waypoint, end: Waypoint) -> bool:
    return bool(end.km) or start.height_m != end.height_m


class Piece(NamedTuple):
    seconds: float  # from rest to rest
    ramp: float  # from rest to its top speed
    direction: tuple[float, float, float]


def overlap_seconds(drone: DroneType, one: Piece, other: Piece) -> float:
    """How long before the end of one piece the next begins."""
    jerk, half_sine = JERK_SHARE * drone.jerk_ms3, math.dist(one.direction, other.direction) / 2
    cutting = 2 * math.cbrt(3 * CORNER_M / (jerk * half_sine)) if half_sine else math.inf
    return min(cutting, one.ramp, other.ramp, one.seconds / 2, other.seconds / 2)


def piece_of(drone: DroneType, start: Waypoint, end: Waypoint) -> Piece:
    acceleration, jerk = ACCELERATION_SHARE * drone.accel_ms2, JERK_SHARE * drone.jerk_ms3
    along, up = end.km * 1000, end.height_m - start.height_m
    length = math.hypot(along, up)
    speed = length / max(along / end.speed_ms, up / drone.climb_ms, -up / drone.descent_ms)
    ramp = speed / acceleration + acceleration / jerk
    if speed < acceleration**2 / jerk:
        ramp = 2 * math.sqrt(speed / jerk)
    if length >= speed * ramp:
        seconds = length / speed + ramp
    elif length >= 2 * acceleration**3 / jerk**2:
        seconds = acceleration / jerk + math.sqrt(
            (acceleration / jerk) ** 2 + 4 * length / acceleration
        )
    else:
        seconds = 4 * math.cbrt(length / (2 * jerk))
    east, north = end.heading
    return Piece(seconds, ramp, (east * along / length, north * along / length, up / length))
