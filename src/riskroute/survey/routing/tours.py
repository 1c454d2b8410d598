"""Orders lines. Line k has the ends 2k and 2k + 1, and a tour lists the ends flown from."""

import math

import numpy as np

from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.runtime.jit import inner_kernel, kernel
from riskroute.survey.routing.batteries import flights_along
from riskroute.survey.routing.pace import SECONDS, Pace, detour_m, leg_of, overlap_of, piece_of

CORNERS = 4
JOINED_M = 0.01  # lines whose ends are this close are one line
MOST_BLOCK_TRIALS = 300_000
GAIN_S = 1e-3


@kernel
def path_of(points: Floats, firsts: Ints, tour: Ints) -> tuple[Floats, Bools]:
    """The waypoints, and whether the camera runs on each piece between them."""
    path, shooting, count = np.zeros((len(points), 2)), np.zeros(len(points), np.bool_), 0
    for end in tour:
        first, stop = firsts[end // 2], firsts[end // 2 + 1]
        for step in range(stop - first):
            row = stop - 1 - step if end % 2 else first + step
            x, y = points[row, 0], points[row, 1]
            if count and math.hypot(x - path[count - 1, 0], y - path[count - 1, 1]) < JOINED_M:
                continue
            path[count, 0], path[count, 1], shooting[count] = x, y, step > 0
            count += 1
    return path[:count], shooting[1:count]


@kernel
def back_and_forth(rows: Ints, corner: int) -> Ints:
    """Row after row, from one of the four corners."""
    count = len(rows)
    tour, first, backwards = np.zeros(count, np.int64), 0, corner % 2
    for stop in range(1, count + 1):
        if stop < count and rows[stop] == rows[first]:
            continue
        for step in range(stop - first):
            end = 2 * (stop - 1 - step) + 1 if backwards else 2 * (first + step)
            tour[first + step if corner < 2 else count - stop + step] = end
        first, backwards = stop, 1 - backwards
    return tour


@kernel
def nearest_first(walls: Floats, ends: Floats, start: int) -> Ints:
    """Which flies a concave area cell by cell."""
    count = len(ends) // 2
    tour, flown = np.zeros(count, np.int64), np.zeros(count, np.bool_)
    for place in range(count):
        tour[place], flown[start // 2] = start, True
        x, y, least = ends[start ^ 1, 0], ends[start ^ 1, 1], math.inf
        for end in range(2 * count):
            if flown[end // 2]:
                continue
            away = math.sqrt((ends[end, 0] - x) ** 2 + (ends[end, 1] - y) ** 2)
            if away < least:
                away += detour_m(walls, x, y, ends[end, 0], ends[end, 1])
                if away < least:
                    start, least = end, away
    return tour


@kernel
def scan(pace: Pace, ends: Floats, rows: Ints, firsts: Ints, step_m: float, most: int) -> Floats:
    """[sweep, corner]: a hopeful cost of flying it back and forth, and then nearest line first.

    The latter is tried where a row has gaps, on up to `most` lines.
    """
    costs = np.full((len(firsts) - 1, 2 * CORNERS), math.inf)
    for sweep in range(len(firsts) - 1):
        first, stop = firsts[sweep], firsts[sweep + 1]
        if first == stop:
            continue
        own, pairs, gaps = (
            ends[2 * first : 2 * stop],
            np.arange(0, 2 * (stop - first) + 1, 2),
            False,
        )
        for line in range(first + 1, stop):
            gaps |= rows[line] == rows[line - 1]
        for way in range(2 * CORNERS if gaps and stop - first <= most else CORNERS):
            tour = back_and_forth(rows[first:stop], way % CORNERS)
            if way >= CORNERS:
                tour = nearest_first(pace.walls, own, tour[0])
            path, shooting = path_of(own, pairs, tour)
            costs[sweep, way] = flights_along(pace, path, shooting, step_m, step_m)[0]
    return costs


@kernel
def hop_seconds(pace: Pace, ends: Floats, inward: Floats) -> Floats:
    """[end, end], with the turns. `inward` leads from each end to its line's next point.

    The base is one more line, the last, with both its ends in one place.
    """
    count, profile = len(ends), pace.profile
    seconds = np.zeros((count + 2, count + 2))
    for one in range(count):
        x, y = ends[one, 0], ends[one, 1]
        arriving = piece_of(profile, -inward[one, 0], -inward[one, 1], pace.fastest_ms, 0.0)
        if pace.homing:
            home = leg_of(pace, x, y, pace.takeoff[0], pace.takeoff[1])
            for base in range(count, count + 2):
                seconds[one, base] = home[SECONDS] - overlap_of(profile, arriving, home)
                seconds[base, one] = seconds[one, base]
        for other in range(one):
            hop = leg_of(pace, x, y, ends[other, 0], ends[other, 1])
            onward = piece_of(profile, inward[other, 0], inward[other, 1], pace.fastest_ms, 0.0)
            saved = overlap_of(profile, arriving, hop) + overlap_of(profile, hop, onward)
            if not hop[SECONDS]:
                saved = overlap_of(profile, arriving, onward)
            seconds[one, other] = seconds[other, one] = hop[SECONDS] - saved
    return seconds


@inner_kernel
def _turn_round(tour: Ints, first: int, last: int) -> None:
    while first <= last:
        tour[first], tour[last] = tour[last] ^ 1, tour[first] ^ 1
        first, last = first + 1, last - 1


@inner_kernel
def _rearrange(seconds: Floats, tour: Ints, first: int, last: int, may_move: bool) -> bool:
    """Turns a block of lines round or moves it, if that saves time."""
    before, entry, leaving, after = tour[first - 1] ^ 1, tour[first], tour[last] ^ 1, tour[last + 1]
    now = seconds[before, entry] + seconds[leaving, after] - GAIN_S
    if seconds[before, leaving] + seconds[entry, after] < now:
        _turn_round(tour, first, last)
        return True
    if not may_move:
        return False
    for gap in range(1, len(tour)):
        if first <= gap <= last + 1:
            continue
        left, right = tour[gap - 1] ^ 1, tour[gap]
        straight = seconds[left, entry] + seconds[leaving, right]
        turned = seconds[left, leaving] + seconds[entry, right]
        if min(straight, turned) + seconds[before, after] - seconds[left, right] < now:
            if straight < turned:
                _turn_round(tour, first, last)
            if gap < first:
                _turn_round(tour, gap, first - 1)
                _turn_round(tour, gap, last)
            else:
                _turn_round(tour, last + 1, gap - 1)
                _turn_round(tour, first, gap - 1)
            return True
    return False


@kernel
def improved(seconds: Floats, given: Ints) -> Ints:
    """By local search, with `seconds` from `hop_seconds`."""
    count = len(given)
    tour = np.full(count + 2, 2 * count)
    for place in range(count):
        tour[place + 1] = given[place]
    longest, better = max(MOST_BLOCK_TRIALS // count**2, 2), True
    while better:
        better = False
        for first in range(1, count + 1):
            mirrored = 0.0  # what flying each line of the block the other way adds within it
            for last in range(first, count + 1):
                if last > first:
                    one, other = tour[last - 1], tour[last]
                    mirrored += seconds[one, other ^ 1] - seconds[one ^ 1, other]
                before, after = tour[first - 1] ^ 1, tour[last + 1]
                outer = seconds[before, tour[first] ^ 1] + seconds[tour[last], after]
                outer -= seconds[before, tour[first]] + seconds[tour[last] ^ 1, after]
                if mirrored + outer < -GAIN_S:
                    for place in range(first, last + 1):
                        tour[place] ^= 1
                elif not _rearrange(seconds, tour, first, last, last - first < longest):
                    continue
                better = True
                break
    return tour[1:-1]
