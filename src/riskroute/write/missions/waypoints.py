"""Fits a track to a format's limits on legs and speed, and says what that costs in time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from riskroute.geo.globe import bearing, between, metres, step
from riskroute.model.arrays import Point
from riskroute.runtime.errors import InputError, warn
from riskroute.write.heights import rounded_up
from riskroute.write.track import Stop, Track, names

MOST_ITEMS = 65_535  # MAVLink counts them in 16 bits
SHORTEST_LEG_M = 0.6  # DJI refuses waypoints within 0.5 m of each other
NOTABLE_DELAY = 0.01


def how_to_shorten(tracks: Sequence[Track], share: float, other_way: str = "") -> str:
    """Advice for flights of which a format holds only this share."""
    surveys = [track for track in tracks if track.survey]
    if not surveys:
        return f"plan again with a lower --max-sites-per-flight{other_way}"
    endurance_min = share * min(t.route.minutes / (1 - t.drone.reserve_share) for t in surveys)
    return (
        f"plan again with shorter flights (try --endurance {max(math.floor(endurance_min), 1)}), "
        "or with fewer lines (a larger --gsd or a lower --side-overlap)"
    )


def slant_m(a: Stop, b: Stop) -> float:
    return math.hypot(metres(a.at, b.at), b.height_m - a.height_m)


def onward_speeds(track: Track) -> list[float]:
    """The speed from each stop on, for formats that give it there. The last is repeated."""
    return [stop.speed_ms for stop in (*track.stops[1:], track.stops[-1])]


def split(track: Track, longest_m: float | None) -> Track:
    """Add plain waypoints on the sloping line until no leg is longer than this."""
    if longest_m is None:
        return track
    # An autopilot that measures on a sphere may find a leg 0.6% longer than it is.
    longest_m *= 0.99
    if track.route.length_km * 1000 / longest_m > MOST_ITEMS:
        raise InputError(f"{track.name} would need more than {MOST_ITEMS:,} waypoints")
    stops = [track.stops[0]]
    for a, b in pairwise(track.stops):
        along_m = metres(a.at, b.at)
        stops += stops_on(a, b, longest_m * along_m / slant_m(a, b)) if along_m else []
        stops.append(b)
    return track if len(stops) == len(track.stops) else replace(track, stops=tuple(stops))


def stops_on(a: Stop, b: Stop, longest_m: float) -> list[Stop]:
    """The fewest between these two that leave no piece longer than this over the ground."""
    points = between(a.at, b.at, longest_m)
    return [stop_on(a, b, at, number / (len(points) + 1)) for number, at in enumerate(points, 1)]


def stop_on(a: Stop, b: Stop, at: Point, share: float) -> Stop:
    height_m = rounded_up(a.height_m + share * (b.height_m - a.height_m))
    flown_km = a.flown_km + share * (b.flown_km - a.flown_km)
    return Stop("bend", "", at, flown_km, height_m, math.nan, b.speed_ms, maps=b.maps)


def merged(track: Track) -> Track:
    """Stops that all but coincide become one, at the greater height.

    A site that may be waited for is moved just clear, or it would be photographed before the wait.
    """
    stops: list[Stop] = []
    for stop in track.stops:
        while stops and slant_m(stops[-1], stop) < SHORTEST_LEG_M:
            if stops[-1].may_wait and stop.reaches:
                away = bearing(stops[-1].at, stop.at)
                stop = stop._replace(at=step(stops[-1].at, away, 1.1 * SHORTEST_LEG_M))
                break
            first = stops.pop()
            both = (stop if first.kind == "bend" else first).with_marks_of(first, stop)
            stop = both._replace(
                height_m=max(first.height_m, stop.height_m),
                speed_ms=first.speed_ms,
                hold_s=first.hold_s + stop.hold_s,
                photos=first.photos + stop.photos,
                maps=first.maps,
                snaps=first.snaps or stop.snaps or stop.maps,  # of a line that shrinks to nothing
            )
        stops.append(stop)
    if len(stops) == 1:
        # Every site is at the take-off, but a mission must go somewhere: a metre out and back.
        home = track.stops[-1]
        stops += [home._replace(kind="bend", at=step(home.at, 0, 1.0)), home]
    return replace(track, stops=tuple(stops))


def slowed(track: Track, fastest_ms: float) -> Track:
    if all(stop.speed_ms <= fastest_ms for stop in track.stops):
        return track
    stops = (stop._replace(speed_ms=min(stop.speed_ms, fastest_ms)) for stop in track.stops)
    return replace(track, stops=tuple(stops))


def halting(track: Track) -> Track:
    return replace(track, stops=tuple(stop._replace(halts=True) for stop in track.stops))


def warn_of_limits(
    tracks: Sequence[Track], fitted: Sequence[Track], app: str, fastest_ms: float, habit: str
) -> None:
    if fast := [track for track in tracks if slowed(track, fastest_ms) is not track]:
        warn(f"{app} flies at most {fastest_ms:g} m/s, slower than planned for {names(fast)}")
    warn_of_delays(tracks, fitted, f"{app} {'is slower and ' * bool(fast)}{habit}")


def warn_of_delays(tracks: Sequence[Track], fitted: Sequence[Track], cause: str) -> None:
    """`cause` is what made the fitted tracks slower."""
    late, into_reserve, exhausted, most_min = [], [], [], 0.0
    for before, track in zip(tracks, fitted, strict=True):
        delay_min = 0.0 if track is before else track.minutes - before.minutes
        if delay_min < 0.001:
            continue
        used = track.minutes / (track.drone.endurance_min or math.inf)
        if used > 1:
            exhausted.append(track)
        elif used > 1 - track.drone.reserve_share:
            into_reserve.append(track)
        elif delay_min < NOTABLE_DELAY * before.minutes:
            continue
        late.append(track)
        most_min = max(most_min, delay_min)
    if late:
        warn(f"{cause}, which adds up to {math.ceil(60 * most_min):,} s to {names(late)}")
    if into_reserve:
        warn(f"that time comes out of the reserve of {names(into_reserve)}; plan with more reserve")
    if exhausted:
        warn(f"with that time, the endurance is too short for {names(exhausted)}; plan again")
