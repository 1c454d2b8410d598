"""Missions as MAVLink commands, which QGroundControl and Mission Planner both store."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from riskroute.geo.globe import metres
from riskroute.model.arrays import Point
from riskroute.model.fleet import DroneType
from riskroute.runtime.errors import InputError, warn
from riskroute.write.lines import camera_runs, speeds_through_turns
from riskroute.write.missions.waypoints import MOST_ITEMS, how_to_shorten
from riskroute.write.track import Stop, Track, names

WAYPOINT, LAND, TAKE_OFF, SET_SPEED = 16, 21, 22, 178
SHUTTER, AIM_MOUNT, BY_DISTANCE, AIM_GIMBAL, PHOTO = 203, 205, 206, 1000, 2000
ABOVE_SEA, NO_POSITION, ABOVE_HOME = 0, 2, 3
OVER_GROUND, CLIMB, DESCENT = 1, 2, 3  # kinds of speed
LONGEST_HOLD_S = 65_535
# ArduPilot reads a height that comes to 0 cm as "stay at the present height".
LEAST_HEIGHT_M = 0.02


class Item(NamedTuple):
    """A command without a position has its last three parameters in `at` and `altitude_m`."""

    command: int
    frame: int
    params: tuple[float, float, float, float | None]  # a yaw of None is left to the autopilot
    at: Point = (0, 0)
    altitude_m: float = 0


class Autopilot(NamedTuple):
    name: str
    code: int
    most_items: int
    most_fence_points: int
    longest_leg_m: float | None
    photo: int  # the command
    look_down: Item
    sets_climb: bool  # PX4 takes every kind of speed for the one over the ground
    plans_ahead: bool  # it begins a leg at the speed of the leg before


# PX4 obeys the newer gimbal command only after a third, which ArduPilot refuses to load; and on
# ArduPilot the older one turns the whole drone north.
_MOUNT_DOWN = Item(AIM_MOUNT, NO_POSITION, (-90, 0, 0, 0), altitude_m=2)
_GIMBAL_DOWN = Item(AIM_GIMBAL, NO_POSITION, (-90, 0, 0, 0))
AUTOPILOTS = {
    "px4": Autopilot(
        "PX4", 12, 500, 64, 900, PHOTO, _MOUNT_DOWN, sets_climb=False, plans_ahead=False
    ),
    "ardupilot": Autopilot(
        "ArduPilot", 3, 650, 70, None, SHUTTER, _GIMBAL_DOWN, sets_climb=True, plans_ahead=True
    ),
}
TRIGGERS = {"mavlink": PHOTO, "wired": SHUTTER}


def at_its_speeds(track: Track, autopilot: Autopilot) -> Track:
    """With time windows, a turn that is flown faster must not bring a site forward."""
    if not (track.not_before_s and autopilot.plans_ahead):
        return track
    speeds = zip(track.stops, speeds_through_turns(track), strict=True)
    return replace(track, stops=tuple(stop._replace(speed_ms=own) for stop, own in speeds))


def missions_of(tracks: Sequence[Track], autopilot: Autopilot) -> list[list[Item]]:
    """Each flight's items, without home. Warns of what the autopilot may refuse."""
    missions = [list(_items(track, autopilot)) for track in tracks]
    for track, items in zip(tracks, missions, strict=True):
        too_many = f"{track.name} has {len(items):,} mission items"
        advice = how_to_shorten([track], autopilot.most_items / len(items))
        if len(items) >= MOST_ITEMS:
            raise InputError(f"{too_many}, more than any autopilot holds; {advice}")
        if len(items) >= autopilot.most_items:  # home may take a place too
            warn(
                f"{too_many} and {autopilot.name} holds about {autopilot.most_items}, so the "
                f"upload may fail; the file is complete; {advice}"
            )
    if limit := autopilot.longest_leg_m:
        pairs = zip(tracks, missions, strict=True)
        if long := [track for track, items in pairs if _longest_leg_m(items) > limit]:
            warn(
                f"older PX4 firmware refuses legs over {limit:g} m, as in {names(long, 3)}; "
                f"--max-leg {limit:g} splits them"
            )
    return missions


def _items(track: Track, autopilot: Autopilot) -> Iterator[Item]:
    drone, usual, first = track.drone, DroneType(), track.stops[0]
    yield Item(TAKE_OFF, ABOVE_HOME, (0, 0, 0, None), first.at, first.height_m)
    speeds = (
        speeds_through_turns(track)
        if autopilot.plans_ahead
        else [stop.speed_ms for stop in track.stops]
    )
    speed_ms, photos = speeds[1], 0
    yield _speed(OVER_GROUND, speed_ms)
    if autopilot.sets_climb and drone.climb_ms != usual.climb_ms:
        yield _speed(CLIMB, drone.climb_ms)
    if autopilot.sets_climb and drone.descent_ms != usual.descent_ms:
        yield _speed(DESCENT, drone.descent_ms)
    yield autopilot.look_down
    runs = dict(camera_runs(track.stops))
    last_rows = set(runs.values())
    yield from _waiting(first)
    for row, (before, stop) in enumerate(pairwise(track.stops), 1):
        if stop.hold_s > LONGEST_HOLD_S:
            raise InputError(
                f"{track.name} holds for {stop.hold_s:,} s at a site; "
                f"the limit is {LONGEST_HOLD_S:,} s"
            )
        if speeds[row] != speed_ms and stop.at != before.at:
            speed_ms = speeds[row]
            yield _speed(OVER_GROUND, speed_ms)
        if row - 1 in runs:
            yield _shoot_every(track.photo_spacing_m)
        yield _waypoint(stop, stop.hold_s)
        if row in last_rows:
            yield _shoot_every(0)
        if stop.photos and autopilot.photo == SHUTTER:
            yield Item(SHUTTER, NO_POSITION, (0, 0, 0, 0), (1, 0))
        elif stop.photos:
            photos += 1
            yield Item(PHOTO, NO_POSITION, (0, 0, 1, photos))
        yield from _waiting(stop)
    # A return command would fly straight home across any zone.
    yield Item(LAND, ABOVE_HOME, (0, 0, 0, None), track.stops[-1].at)


def _waypoint(stop: Stop, hold_s: int) -> Item:
    height_m = LEAST_HEIGHT_M if abs(stop.height_m) < LEAST_HEIGHT_M else stop.height_m
    return Item(WAYPOINT, ABOVE_HOME, (hold_s, 0, 0, None), stop.at, height_m)


def _waiting(stop: Stop) -> Iterator[Item]:
    """The same place again, so that the camera's commands come before the wait."""
    for left_s in range(stop.wait_s, 0, -LONGEST_HOLD_S):
        yield _waypoint(stop, min(left_s, LONGEST_HOLD_S))


def _speed(kind: int, speed_ms: float) -> Item:
    return Item(SET_SPEED, NO_POSITION, (kind, speed_ms, -1, 0))


def _shoot_every(spacing_m: float) -> Item:
    """Takes one photograph at once, also where a spacing of 0 stops the camera."""
    return Item(BY_DISTANCE, NO_POSITION, (spacing_m, 0, 1, 0))


def _longest_leg_m(items: list[Item]) -> float:
    points = [item.at for item in items if item.frame == ABOVE_HOME]
    return max(metres(a, b) for a, b in pairwise(points))
