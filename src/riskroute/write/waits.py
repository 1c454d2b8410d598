"""Waits for time windows, as holds of whole seconds that suit the way a track is flown."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from riskroute.model import mission as autopilot
from riskroute.write.track import Track

# Rounded heights and speeds shift a time by less than this.
NOISE_S = 0.05


def with_waits(track: Track) -> Track:
    """Each wait is the shortest that lets the next site's work start no sooner than it may.

    So the rounding of one does not add to the next, and a slower flight waits less.
    """
    if not track.not_before_s or track.altitude_m is None:
        return track
    stops, added_s, waiter = list(track.stops), 0, 0
    for site, row, seconds in work_seconds(track):
        if site not in track.not_before_s:
            continue
        last = row if site in stops[row].enters else row - 1
        waiter = next((at for at in range(last, waiter, -1) if stops[at].may_wait), waiter)
        stop = stops[waiter]
        early_s = math.ceil(track.not_before_s[site] - (seconds + added_s) - NOISE_S)
        wait_s = max(stop.wait_s + early_s, 0)
        if waiter and not (stop.hold_s or stop.halts):
            if wait_s and not stop.wait_s:  # it must now come to rest, which takes time too
                stops[waiter] = stop._replace(wait_s=autopilot.LEAST_HOLD_S)
                return with_waits(replace(track, stops=tuple(stops)))
            wait_s = max(wait_s, min(stop.wait_s, autopilot.LEAST_HOLD_S))
        stops[waiter], added_s = stop._replace(wait_s=wait_s), added_s + wait_s - stop.wait_s
    return track if tuple(stops) == track.stops else replace(track, stops=tuple(stops))


def work_seconds(track: Track) -> Iterator[tuple[str, int, float]]:
    """The sites that stops are marked with, each with that row and its time from the take-off."""
    waypoints, first = track.waypoints(), track.stops[0]
    now, before = autopilot.climb_seconds(track.drone, first.height_m), None
    for row, (stop, (here, onward)) in enumerate(
        zip(track.stops, pairwise([*waypoints, waypoints[-1]._replace(km=0.0)]), strict=True)
    ):
        if row and (here.hold_s or here.wait_s):
            now, before = now + autopilot.SETTLING_S, None
        yield from ((site, row, now) for site in stop.reaches)
        now += stop.hold_s + stop.wait_s
        seconds = 0.0
        if autopilot.moves(here, onward):
            piece = autopilot.piece_of(track.drone, here, onward)
            now -= autopilot.overlap_seconds(track.drone, before, piece) if before else 0.0
            seconds, before = piece.seconds, piece
        yield from ((site, row, now) for site in stop.enters)
        now += seconds


def waited_seconds(track: Track) -> dict[str, int]:
    """By the site that is waited for."""
    waits, so_far = {}, 0
    for stop in track.stops:
        for site in stop.reaches:
            waits[site], so_far = so_far, 0
        so_far += stop.wait_s
        for site in stop.enters:
            waits[site], so_far = so_far, 0
    return waits
