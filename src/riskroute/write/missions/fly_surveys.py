"""Survey lines for DJI Fly, which takes photographs only at waypoints or by the camera's timer."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from riskroute.geo.globe import bearing, metres, step
from riskroute.runtime.errors import InputError, warn
from riskroute.write.missions.dji_drones import FLY
from riskroute.write.missions.waypoints import SHORTEST_LEG_M, halting, stop_on, stops_on
from riskroute.write.track import Track, names

TIMERS_S = (2, 3, 5, 7, 10, 15, 20, 30, 60)  # the camera's "Timed Shot"
# The drone reaches a line facing the way it came, so it shoots only once it is this far along.
FACING_M = 1.0


def photographed(tracks: Sequence[Track]) -> list[Track]:
    """All flights shoot in the same way, so that the pilot has one routine."""
    surveys = [track for track in tracks if track.survey]
    fitted: dict[int, Track] = {}
    for track in surveys:
        if (own := _by_waypoints(track)) is None:
            fitted = {each.number: each for each in _by_timer(surveys)}
            break
        fitted[track.number] = own
    return [fitted.get(track.number, track) for track in tracks]


def _by_waypoints(track: Track) -> Track | None:
    """With a stop for every photograph, if the app and the battery allow that."""
    spacing_m, stops = track.photo_spacing_m, [track.stops[0]]
    for a, b in pairwise(track.stops):
        if not b.maps:
            stops.append(b)
            continue
        length_m = metres(a.at, b.at)
        if spacing_m < 2 * SHORTEST_LEG_M or length_m > spacing_m * FLY.safe_waypoints:
            return None
        if (a.wait_s or not a.maps) and length_m > 2 * FACING_M:
            a = stop_on(a, b, step(a.at, bearing(a.at, b.at), FACING_M), FACING_M / length_m)
            stops.append(a._replace(snaps=b.maps))
        stops += [stop._replace(snaps=b.maps) for stop in (*stops_on(a, b, spacing_m), b)]
    if len(stops) > FLY.safe_waypoints:
        return None
    flown = halting(replace(track, stops=tuple(stops)))
    used = (track.route.battery_used or 0.0) * flown.minutes / track.route.minutes
    return flown if used <= 1 - track.drone.reserve_share else None


def _by_timer(tracks: Sequence[Track]) -> list[Track]:
    survey, spacing_m = tracks[0].survey, tracks[0].photo_spacing_m
    assert survey is not None
    assert survey.camera is not None
    possible = [seconds for seconds in TIMERS_S if seconds >= survey.camera.min_interval_s]
    if not possible:
        raise InputError(
            f"{FLY.name} has no timer as slow as this camera's {survey.camera.min_interval_s:g} s, "
            f"and no room for a waypoint a photograph on {names(tracks)}; use another --format"
        )
    fastest_ms = max(stop.speed_ms for track in tracks for stop in track.stops if stop.maps)
    # Spacings and speeds are rounded, hence the allowance.
    timer_s = max((s for s in possible if s * fastest_ms < 1.001 * spacing_m), default=possible[0])
    warn(
        f"{FLY.name} cannot start the camera on survey lines, and a stop for each photograph would "
        f"take over {FLY.safe_waypoints} waypoints or too much battery: on {names(tracks)}, set "
        f"the camera to Timed Shot every {timer_s} s and press the shutter as the mission starts, "
        "or no photograph is taken"
    )
    line_ms = fastest_ms
    if timer_s * fastest_ms >= 1.001 * spacing_m:
        line_ms = round(spacing_m / timer_s, 4)
        warn(
            f"for that timer, lines are flown at {line_ms:.3g} m/s, slower than planned; plan with "
            f"a camera whose min_interval_s is {timer_s}"
        )
    return [_timed(track, timer_s, line_ms) for track in tracks]


def _timed(track: Track, timer_s: int, line_ms: float) -> Track:
    """A waypoint's own photograph might end the timer, so the drone waits for the timer's."""
    stops = (
        stop._replace(
            speed_ms=min(stop.speed_ms, line_ms) if stop.maps else stop.speed_ms,
            hold_s=max(stop.hold_s, timer_s) if stop.photos or stop.snaps else stop.hold_s,
            photos=(),
            snaps="",
        )
        for stop in track.stops
    )
    return replace(track, stops=tuple(stops), timer_s=timer_s)
