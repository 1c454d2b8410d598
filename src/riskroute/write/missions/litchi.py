"""Litchi's waypoint CSV, within the limits of DJI's SDK."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from riskroute.geo.globe import bearing, degrees, step
from riskroute.runtime.errors import InputError, warn
from riskroute.write.lines import camera_runs
from riskroute.write.missions.waypoints import (
    halting,
    how_to_shorten,
    merged,
    onward_speeds,
    slowed,
    split,
    stop_on,
    warn_of_limits,
)
from riskroute.write.track import Stop, Track, names
from riskroute.write.waits import with_waits

MOST_WAYPOINTS = 99
MOST_ACTIONS = 15
LONGEST_LEG_M = 2000
LONGEST_WAIT_S = 32
SPARE_ACTIONS = 3  # to end one line and begin the next
STEP_M = 1.0
LONGEST_FLIGHT_KM = 30
FASTEST_MS = 15
LOWEST_M, HIGHEST_M = -200, 500
GIVEN_ANGLE, DOWN = 2, -90  # of the gimbal
NOTHING, WAIT, PHOTO, TURN = -1, 0, 1, 4
OFF = -1  # of photographs by time or distance

HEADER = [
    *("latitude", "longitude", "altitude(m)", "heading(deg)", "curvesize(m)", "rotationdir"),
    *("gimbalmode", "gimbalpitchangle"),
    *(f"action{part}{k}" for k in range(1, MOST_ACTIONS + 1) for part in ("type", "param")),
    *("altitudemode", "speed(m/s)", "poi_latitude", "poi_longitude", "poi_altitude(m)"),
    *("poi_altitudemode", "photo_timeinterval", "photo_distinterval"),
]


def missions_of(tracks: Sequence[Track], max_leg_m: float | None) -> tuple[list[Track], list[str]]:
    longest = min(max_leg_m or LONGEST_LEG_M, LONGEST_LEG_M)
    # Its other mode, which flies through waypoints, skips their actions.
    fitted = (split(merged(slowed(track, FASTEST_MS)), longest) for track in tracks)
    timed = (_with_long_waits_spread(with_waits(halting(track))) for track in fitted)
    flown = [with_waits(_photographed(track)) if track.survey else track for track in timed]
    if crowded := [track for track in flown if len(track.stops) > MOST_WAYPOINTS]:
        most = max(len(track.stops) for track in crowded)
        raise InputError(
            f"Litchi holds {MOST_WAYPOINTS} waypoints, counting bends and one every {longest:g} m, "
            f"but up to {most:,} are needed by {names(crowded)}; "
            f"{how_to_shorten(crowded, MOST_WAYPOINTS / most, ' or a shorter --range')}"
        )
    texts = [_text(HEADER, *_rows(track)) for track in flown]
    fast = [track for track in tracks if slowed(track, FASTEST_MS) is not track]
    if exhausted := [track for track in fast if _outlasts_battery(track)]:
        raise InputError(
            f"Litchi flies at most {FASTEST_MS} m/s, too slowly to stay within the endurance on "
            f"{names(exhausted)}; plan again with speed_ms = {FASTEST_MS}"
        )
    warn_of_limits(tracks, flown, "Litchi", FASTEST_MS, "stops at every waypoint")
    if long := [track for track in tracks if track.route.length_km > LONGEST_FLIGHT_KM]:
        warn(f"some DJI drones refuse a mission over {LONGEST_FLIGHT_KM} km, as is {names(long)}")
    return flown, texts


def _with_long_waits_spread(track: Track) -> Track:
    """A wait too long for one waypoint's actions is made on short steps out and back."""
    stops = []
    for stop, onward in pairwise(track.stops):
        taken = len(_waits(stop.hold_s)) + len(stop.photos) + SPARE_ACTIONS
        if not stop.wait_s or taken + len(_waits(stop.wait_s)) <= MOST_ACTIONS:
            stops.append(stop)
            continue
        pairs = math.ceil(stop.wait_s / (2 * LONGEST_WAIT_S * (MOST_ACTIONS - SPARE_ACTIONS)))
        back = stop_on(stop, stop, stop.at, 0.0)._replace(maps="", halts=True)
        back = back._replace(speed_ms=onward.speed_ms, wait_s=stop.wait_s // (2 * pairs))
        out = back._replace(at=step(stop.at, bearing(stop.at, onward.at), STEP_M))
        stops += [stop._replace(wait_s=0, enters=()), *[out, back] * pairs]
        stops[-1] = back._replace(may_wait=True, enters=stop.enters)
    if len(stops) < len(track.stops):
        return track
    return with_waits(replace(track, stops=(*stops, track.stops[-1])))


def _photographed(track: Track) -> Track:
    """An interval holds for one leg, and may leave out its ends, so those get photographs too."""
    assert track.survey is not None
    # The camera must keep up at the rounded spacing as well.
    fastest_ms = track.survey.optics.fastest_ms * _spacing_m(track) / track.photo_spacing_m
    stops = list(track.stops)
    for first, last in camera_runs(stops):
        stops[first] = stops[first]._replace(snaps=stops[first + 1].maps)
        for row, stop in enumerate(stops[first + 1 : last + 1], first + 1):
            speed_ms = round(min(stop.speed_ms, fastest_ms), 4)
            stops[row] = stop._replace(snaps=stop.maps, speed_ms=speed_ms)
    return replace(track, stops=tuple(stops))


def _spacing_m(track: Track) -> float:
    """DJI's SDK rounds to a tenth of a metre, which must not widen it."""
    return max(math.floor(round(10 * track.photo_spacing_m, 6)), 1) / 10


def _outlasts_battery(track: Track) -> bool:
    minutes = track.route.minutes + slowed(track, FASTEST_MS).minutes - track.minutes
    return track.drone.endurance_min is not None and minutes > track.drone.endurance_min


def _text(*rows: Sequence[object]) -> str:
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def _rows(track: Track) -> list[list[object]]:
    for stop in track.stops:
        if not LOWEST_M <= stop.height_m <= HIGHEST_M:
            raise InputError(
                f"{track.name} would fly at {stop.height_m:g} m above its take-off point; "
                f"Litchi's limit is {HIGHEST_M if stop.height_m > 0 else LOWEST_M} m"
            )
    headings = [round(bearing(a, b)) % 360 for a, b in pairwise(track.points)]
    headings.append(headings[-1])
    spacings = [_spacing_m(track) if stop.maps else OFF for stop in track.stops[1:]]
    starts = dict(camera_runs(track.stops))
    for last in set(starts.values()).difference(starts):
        headings[last] = headings[last - 1]  # Litchi blends headings along a leg
    onward = zip(track.stops, headings, onward_speeds(track), [*spacings, OFF], strict=True)
    return [
        [
            *map(degrees, stop.at),
            *(stop.height_m, heading, 0, 0, GIVEN_ANGLE, DOWN),
            *_actions(track, stop, heading if row in starts else None),
            *(0, speed_ms, 0, 0, 0, 0, OFF, spacing_m),
        ]
        for row, (stop, heading, speed_ms, spacing_m) in enumerate(onward)
    ]


def _actions(track: Track, stop: Stop, turn_to: int | None) -> list[int]:
    """At the start of a line, the drone turns to face along it before it shoots."""
    turn, photo = [] if turn_to is None else [(TURN, turn_to)], [(PHOTO, 0)]
    actions = _waits(stop.hold_s)
    if stop.wait_s:
        actions += photo * (len(stop.photos) + bool(stop.snaps and (stop.maps or not turn)))
        actions += _waits(stop.wait_s) + turn + photo * len(turn)
    else:
        actions += turn + photo * (len(stop.photos) + bool(stop.snaps))
    if len(actions) > MOST_ACTIONS:
        raise InputError(
            f"{track.name} needs {len(actions):,} actions at site "
            f"{', '.join(map(repr, stop.photos[:5]))}; Litchi holds {MOST_ACTIONS} a waypoint, "
            f"each a photo or a wait of up to {LONGEST_WAIT_S} s"
        )
    actions += [(NOTHING, 0)] * (MOST_ACTIONS - len(actions))
    return [number for action in actions for number in action]


def _waits(seconds: int) -> list[tuple[int, int]]:
    return [(WAIT, 1000 * min(left, LONGEST_WAIT_S)) for left in range(seconds, 0, -LONGEST_WAIT_S)]
