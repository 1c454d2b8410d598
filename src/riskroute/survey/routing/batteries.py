"""The best way to share one path among batteries, with the returns to base."""

import math

import numpy as np

from riskroute.model.arrays import Bools, Floats
from riskroute.model.mission import SETTLING_S
from riskroute.runtime.jit import inner_kernel, kernel
from riskroute.survey.routing.pace import (
    OVERLAP,
    RANGE,
    SECONDS,
    Pace,
    leg_of,
    overlap_of,
    piece_at,
    piece_of,
    pieces_of,
)

# Fewer batteries come before less time.
BATTERY_S = 600.0
OUT_OF_REACH_S = 1e7
# A cut close to a waypoint slows a drone that flies on through it, so it has to gain this much.
TIGHT_CUT_S = 1.0


@inner_kernel
def _outer(
    pace: Pace, points: Floats, pieces: Floats, sums: Floats, row: int, share: float, way: int
) -> tuple[float, float]:
    """A flight's seconds and range are the sum of these for its start (1) and its end (-1).

    It starts or ends at this share of a piece.
    """
    profile, near = pace.profile, piece_at(pieces, row + way)
    east, north = points[row + 1, 0] - points[row, 0], points[row + 1, 1] - points[row, 1]
    x, y = points[row, 0] + share * east, points[row, 1] + share * north
    flown = 1 - share if way > 0 else share
    own = piece_of(profile, flown * east, flown * north, pace.fastest_ms, 0.0)
    seconds, used = own[SECONDS] - overlap_of(profile, own, near), own[RANGE]
    if way > 0:
        leg = leg_of(pace, pace.takeoff[0], pace.takeoff[1], x, y)
        seconds += overlap_of(profile, piece_at(pieces, row), near) - sums[row + 1, 0]
        used -= sums[row + 1, 1]
    else:
        leg = leg_of(pace, x, y, pace.landing[0], pace.landing[1])
        seconds += sums[row, 0] + SETTLING_S + pace.vertical_s
        used += sums[row, 1]
    if not pace.homing:
        return seconds, used
    return seconds + leg[SECONDS] - overlap_of(profile, own, leg), used + leg[RANGE]


@kernel
def flights_along(
    pace: Pace, points: Floats, shooting: Bools, step_m: float, leeway_m: float
) -> tuple[float, Floats]:
    """Their seconds, with `BATTERY_S` for each, and the cuts between them: a piece plus a share.

    Cuts are tried `step_m` apart, and a battery is taken to last `leeway_m` farther than it does.
    """
    pieces, count = pieces_of(pace, points, shooting), len(shooting)
    sums, steps, total = np.zeros((count + 1, 2)), np.zeros(count, np.int64), 1
    lengths = np.zeros(count)
    for row in range(count):
        sums[row + 1, 0] = sums[row, 0] + pieces[row, SECONDS] - pieces[row, OVERLAP]
        sums[row + 1, 1] = sums[row, 1] + pieces[row, RANGE]
        east, north = points[row + 1, 0] - points[row, 0], points[row + 1, 1] - points[row, 1]
        lengths[row] = math.sqrt(east * east + north * north)
        steps[row] = math.ceil(lengths[row] / step_m) if shooting[row] else 0
        total += steps[row]
    start = _outer(pace, points, pieces, sums, 0, 0.0, 1)
    end = _outer(pace, points, pieces, sums, count - 1, 1.0, -1)
    most_s = pace.battery_s + leeway_m / pace.profile.speed_ms
    most_m, unbroken = pace.range_m + leeway_m, start[0] + end[0]
    if not pace.homing or (unbroken <= most_s and start[1] + end[1] <= most_m):
        return unbroken + BATTERY_S, np.zeros(0)
    # A station is where one flight may end and the next start. The queue holds those from which
    # a battery still reaches, the cheapest first.
    at, costs, starts = np.zeros(total), np.zeros(total), np.zeros((total, 2))
    before, queue = np.zeros(total, np.int64), np.zeros(total, np.int64)
    costs[0], starts[0, 0], starts[0, 1] = start[0], start[0], start[1]
    head, tail, station, cost = 0, 1, 0, 0.0
    for row in range(count):
        for step in range(1, steps[row] + 1):
            station, share = station + 1, step / steps[row]
            end = _outer(pace, points, pieces, sums, row, share, -1)
            while head < tail and (
                starts[queue[head], 0] + end[0] > most_s or starts[queue[head], 1] + end[1] > most_m
            ):
                head += 1
            if head == tail:
                return unbroken + OUT_OF_REACH_S, np.zeros(0)
            at[station], before[station] = row + share, queue[head]
            cost = costs[queue[head]] + end[0] + BATTERY_S
            if station == total - 1:
                break
            onward = row
            if step == steps[row]:
                onward, share = row + 1 if shooting[row + 1] else row + 2, 0.0
            elif min(share, 1 - share) * lengths[row] < pace.free_m:
                cost += TIGHT_CUT_S
            start = _outer(pace, points, pieces, sums, onward, share, 1)
            costs[station] = cost + start[0]
            starts[station, 0], starts[station, 1] = start
            while head < tail and costs[queue[tail - 1]] >= costs[station]:
                tail -= 1
            queue[tail], tail = station, tail + 1
    first = total
    while before[station]:
        station, first = before[station], first - 1
        costs[first] = at[station]
    return cost, costs[first:]
