"""Fits flights to DJI's two apps: Pilot 2 for enterprise drones, and Fly for the others."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from riskroute.geo.globe import bearing, metres
from riskroute.model.mission import CORNER_M
from riskroute.runtime.errors import InputError, warn
from riskroute.write.lines import camera_runs
from riskroute.write.missions.dji_drones import DJI_DRONES, FLY, PILOT, App, DjiDrone
from riskroute.write.missions.fly_surveys import photographed
from riskroute.write.missions.way_home import WayHome
from riskroute.write.missions.waypoints import (
    halting,
    how_to_shorten,
    merged,
    slant_m,
    slowed,
    split,
    warn_of_limits,
)
from riskroute.write.missions.wpml import Wayline, kmz_bytes
from riskroute.write.track import Stop, Track, names
from riskroute.write.waits import with_waits

USUAL_DRONE = {PILOT: "mavic3e", FLY: "mini4pro"}
SHORTEST_TURN_M, LONGEST_TURN_M = 0.2, 20.0
# A leg must be longer than the turns at its two ends together.
TURN_SHARE = 0.45


def missions_of(
    app: App,
    tracks: Sequence[Track],
    ways: Sequence[WayHome],
    max_leg_m: float | None,
    model: str | None,
) -> tuple[list[Track], list[bytes]]:
    fitted = [split(merged(slowed(track, app.fastest_ms)), max_leg_m) for track in tracks]
    if crowded := [track for track in fitted if len(track.stops) > app.most_waypoints]:
        most = max(len(track.stops) for track in crowded)
        raise InputError(
            f"{app.name} holds {app.most_waypoints:,} waypoints, counting bends and changes of "
            f"height, but up to {most:,} are needed by {names(crowded)}; "
            f"{how_to_shorten(crowded, app.most_waypoints / most, ' or a shorter --range')}"
        )
    if many := [track for track in fitted if len(track.stops) > app.safe_waypoints]:
        share = app.safe_waypoints / max(len(track.stops) for track in many)
        warn(
            f"some controllers lag or crash in {app.name} with over {app.safe_waypoints} "
            f"waypoints, as on {names(many)}; {how_to_shorten(many, share)}"
        )
    fitted = photographed(fitted) if app is FLY else [_with_last_photos(t) for t in fitted]
    # Nothing says how wide Fly's curves swing, and a zone or a hill may be near.
    flown = [halting(track) if app is FLY else _halting_where_tight(track) for track in fitted]
    flown = list(map(with_waits, flown))
    habit = "stops at every waypoint" if app is FLY else "brakes for close waypoints"
    if app is FLY and any(track.survey and not track.timer_s for track in flown):
        habit += ", with one for each photograph"
    warn_of_limits(tracks, flown, app.name, app.fastest_ms, habit)
    waylines = zip(flown, _drones(app, tracks, model), ways, strict=True)
    return flown, [
        kmz_bytes(Wayline(track, drone, _turns_m(track), way.clear_m))
        for track, drone, way in waylines
    ]


def _drones(app: App, tracks: Sequence[Track], model: str | None) -> list[DjiDrone]:
    """The one that each file names."""
    usual, drones, remarks = DJI_DRONES[USUAL_DRONE[app]], [], []
    for track in tracks:
        planned, what = track.drone.model, f"drone type {track.drone.name!r}"
        drone = DJI_DRONES.get(model or planned or "")
        if model and planned not in (None, model):
            remarks.append(f"{what} was planned with the figures of the {planned}, not the {model}")
        if drone is None and app is PILOT:
            remarks.append(
                f"{what} names no DJI model, so its files are for a {usual.title}; "
                "name yours with --drone"
            )
        elif drone is not None and drone.app is not app:
            remarks.append(
                f"a {drone.title} flies with {drone.app.name} and cannot load these files, which "
                f"are for a {usual.title}; use --format {drone.app.format}"
            )
        drones.append(drone if drone is not None and drone.app is app else usual)
    for remark in dict.fromkeys(remarks):
        warn(remark)
    return drones


def _with_last_photos(track: Track) -> Track:
    """A trigger by distance takes none at a line's end."""
    stops = list(track.stops)
    for _, last in camera_runs(stops):
        stops[last] = stops[last]._replace(snaps=stops[last].maps)
    return replace(track, stops=tuple(stops))


def _halting_where_tight(track: Track) -> Track:
    turns = zip(track.stops, _turns_m(track), strict=True)
    return replace(track, stops=tuple(stop._replace(halts=not turn_m) for stop, turn_m in turns))


def _turns_m(track: Track) -> list[float]:
    """How far before each waypoint the drone begins to turn; 0 where it stops."""
    turns = [_turn_m(a, b, c) for (a, b), (_, c) in pairwise(pairwise(track.stops))]
    return [0.0, *turns, 0.0]


def _turn_m(before: Stop, stop: Stop, after: Stop) -> float:
    """Any curve between the turn's ends cuts the corner by no more than the plan allows for."""
    if stop.hold_s or stop.wait_s or stop.halts:
        return 0.0
    half_sine = math.dist(_direction(before, stop), _direction(stop, after)) / 2
    room_m = TURN_SHARE * min(metres(before.at, stop.at), metres(stop.at, after.at))
    turn_m = math.floor(10 * min(CORNER_M / max(half_sine, 1e-9), room_m, LONGEST_TURN_M)) / 10
    return turn_m if turn_m >= SHORTEST_TURN_M else 0.0


def _direction(a: Stop, b: Stop) -> tuple[float, float, float]:
    angle, length_m = math.radians(bearing(a.at, b.at)), slant_m(a, b)
    level = metres(a.at, b.at) / length_m
    return level * math.sin(angle), level * math.cos(angle), (b.height_m - a.height_m) / length_m
