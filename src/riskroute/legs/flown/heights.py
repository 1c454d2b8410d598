"""The heights along a straight track: few waypoints, in a corridor over the ground.

The corridor follows the terrain, and rises over tall things. From each waypoint the line goes as
far as any can without leaving it.
"""

import math
from typing import NamedTuple

import numpy as np

from riskroute.legs.flown.ground import BULGE_M, MOST_PARTS, ground_along, ground_at
from riskroute.legs.flown.scenery import HEIGHT, REACH, TOP, Scenery, X, Y
from riskroute.model.arrays import Floats
from riskroute.model.mission import USUAL_CEILING_M
from riskroute.runtime.jit import inline_kernel, inner_kernel, lean_kernel

# Of the 10 m allowed, the rest is for the ground between samples and for rounding in exports.
LEEWAY_M = 9.0
# Beside a tall thing, the corridor's roof comes down by this many metres a km.
ROOF_SLOPE = 250.0
ROOF_ABOVE_TOP_M = 1.0
# Between tall things as near as this, coming down would save no height worth the time.
STAY_HIGH_KM = 1.0

ENTRY, EXIT, HIT_TOP, RAISED = range(4)


class Sheet(NamedTuple):
    """Room to work in. The first four have an entry for each sample along the track."""

    shares: Floats
    ground: Floats
    floor: Floats
    roof: Floats
    hits: Floats  # a row for each tall thing on the track, by the columns above
    bends: Floats  # the result: rows of the share of the way, and the height above the sea


def sheet_for(scenery: Scenery) -> Sheet:
    crossings = 2 * (sum(scenery.ground.shape) + sum(scenery.cells.shape))
    room = MOST_PARTS * crossings + 4 * len(scenery.tall) + 32
    return Sheet(*np.zeros((4, room)), np.zeros((len(scenery.tall), 4)), np.zeros((room, 2)))  # type: ignore[call-arg]


@lean_kernel
def heights_along(
    scenery: Scenery, altitude: float, a: Floats, b: Floats, sheet: Sheet, surveying: bool
) -> tuple[int, float]:
    """Fill `sheet.bends` from a to b on the chart; the way back is the same.

    Returns their number, ends included, or 0 if the ground is unknown; and the greatest height
    over the ground.
    """
    backwards = (b[0], b[1]) < (a[0], a[1])
    if backwards:
        a, b = b, a
    shares, ground, floor, roof, _, bends = sheet
    count = ground_along(scenery, a, b, shares, ground, len(shares) - 4 * len(scenery.tall))
    if not count:
        return 0, 0.0
    km = math.sqrt((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2)
    below = above = 0.0
    if len(scenery.ground):
        below = min(LEEWAY_M, altitude / 4)
        headroom = USUAL_CEILING_M - BULGE_M - altitude if altitude <= USUAL_CEILING_M else math.inf
        above = max(min(below, headroom), 0.0)
        if surveying:
            # Pictures from lower down overlap less than was asked.
            below -= above
    hits = _find_hits(scenery, altitude, a, b, km, sheet.hits)
    for hit in range(hits):
        if sheet.hits[hit, HIT_TOP] == math.inf:
            return 0, 0.0
        count = _sample_round(sheet, count, hit, altitude + above, km)
    for at in range(count):
        floor[at], roof[at] = ground[at] + altitude - below, ground[at] + altitude + above
    for hit in range(hits):
        _rise_over(sheet, count, hit, hits, km)
    floor[0] = roof[0] = stop_height(scenery, altitude, a)
    floor[count - 1] = roof[count - 1] = stop_height(scenery, altitude, b)
    if max(floor[0], floor[count - 1]) == math.inf:
        return 0, 0.0
    made, highest = _thread(sheet, count)
    for at in range((made + 1) // 2 if backwards else 0):
        other = made - 1 - at
        bends[at, 0], bends[other, 0] = 1 - bends[other, 0], 1 - bends[at, 0]
        bends[at, 1], bends[other, 1] = bends[other, 1], bends[at, 1]
    return made, highest


@inline_kernel
def _bin_at(scenery: Scenery, x: float, y: float) -> tuple[int, int]:
    bins, starts = scenery.bins, scenery.bin_starts
    column, row = (x - bins.west) / bins.step_km, (y - bins.south) / bins.step_km
    if 0 <= row < starts.shape[0] and 0 <= column < starts.shape[1] - 1:
        return starts[int(row), int(column)], starts[int(row), int(column) + 1]
    return 0, 0


@lean_kernel
def stop_height(scenery: Scenery, altitude: float, at: Floats) -> float:
    height, tall = ground_at(scenery, at[0], at[1]) + altitude, scenery.tall
    first, end = _bin_at(scenery, at[0], at[1])
    for row in scenery.binned[first:end]:
        if (tall[row, X] - at[0]) ** 2 + (tall[row, Y] - at[1]) ** 2 <= tall[row, REACH] ** 2:
            height = max(height, tall[row, TOP])
    return height


@inner_kernel
def _find_hits(
    scenery: Scenery, altitude: float, a: Floats, b: Floats, km: float, hits: Floats
) -> int:
    """List where the track enters and leaves the reach of tall things, by rising entry."""
    if km == 0 or not len(scenery.tall):
        return 0
    tall, dx, dy = scenery.tall, (b[0] - a[0]) / km, (b[1] - a[1]) / km
    steps, count = int(km / scenery.bins.step_km) + 1, 0
    for step in range(steps):
        middle = (step + 0.5) / steps * km
        first, end = _bin_at(scenery, a[0] + middle * dx, a[1] + middle * dy)
        for row in scenery.binned[first:end]:
            x, y = tall[row, X] - a[0], tall[row, Y] - a[1]
            along, square = x * dx + y * dy, tall[row, REACH] ** 2 - (x * dy - y * dx) ** 2
            # Several steps see the same thing; it belongs to the nearest.
            if square <= 0 or min(max(int(along / km * steps), 0), steps - 1) != step:
                continue
            entry, exit_ = (along - math.sqrt(square)) / km, (along + math.sqrt(square)) / km
            raised = tall[row, HEIGHT] > altitude
            if entry < 1 and exit_ > 0 and (raised or len(scenery.ground)):
                at = count
                while at and hits[at - 1, ENTRY] > entry:
                    for column in range(4):
                        hits[at, column] = hits[at - 1, column]
                    at -= 1
                hits[at, ENTRY], hits[at, EXIT] = entry, exit_
                hits[at, HIT_TOP], hits[at, RAISED] = tall[row, TOP], raised
                count += 1
    return count


@inner_kernel
def _sample_round(sheet: Sheet, count: int, hit: int, usual: float, km: float) -> int:
    """Add samples at a tall thing's edges and, on flat ground, where the roof begins to rise."""
    shares, ground, hits = sheet.shares, sheet.ground, sheet.hits
    foot = max(hits[hit, HIT_TOP] + ROOF_ABOVE_TOP_M - ground[0] - usual, 0.0) / ROOF_SLOPE / km
    entry, exit_ = hits[hit, ENTRY], hits[hit, EXIT]
    for share in (entry - foot, entry, exit_, exit_ + foot):
        if 0 < share < 1:
            at = count
            while shares[at - 1] > share:
                shares[at], ground[at] = shares[at - 1], ground[at - 1]
                at -= 1
            way = (share - shares[at - 1]) / (shares[at + 1] - shares[at - 1])
            shares[at], ground[at] = share, ground[at - 1] + way * (ground[at + 1] - ground[at - 1])
            count += 1
    return count


@inner_kernel
def _rise_over(sheet: Sheet, count: int, hit: int, hits: int, km: float) -> None:
    entry, exit_, top = sheet.hits[hit, ENTRY], sheet.hits[hit, EXIT], sheet.hits[hit, HIT_TOP]
    high_until, bridge = exit_, top
    for other in range(hit + 1, hits if sheet.hits[hit, RAISED] else 0):
        if sheet.hits[other, RAISED]:
            if (sheet.hits[other, ENTRY] - exit_) * km <= STAY_HIGH_KM:
                high_until, bridge = sheet.hits[other, ENTRY], max(top, sheet.hits[other, HIT_TOP])
            break
    for at in range(count):
        share = sheet.shares[at]
        outside = max(entry - share, share - exit_, 0.0)
        if outside == 0:
            sheet.floor[at] = max(sheet.floor[at], top)
        roof = bridge if entry <= share <= high_until else top - ROOF_SLOPE * outside * km
        sheet.roof[at] = max(sheet.roof[at], roof + ROOF_ABOVE_TOP_M)


@inner_kernel
def _thread(sheet: Sheet, count: int) -> tuple[int, float]:
    """Lay a line with few bends between floor and roof, which meet at both ends."""
    shares, ground, floor, roof, _, bends = sheet
    at, height, made, highest = 0, floor[0], 1, floor[0] - ground[0]
    bends[0, 0], bends[0, 1] = 0.0, height
    while at < count - 1:
        # The slopes that stay inside as far as `reach`.
        reach, least, most = at, -math.inf, math.inf
        while reach < count - 1:
            per_share = 1 / max(shares[reach + 1] - shares[at], 1e-12)
            low = max(least, (floor[reach + 1] - height - 1e-7) * per_share)
            high = min(most, (roof[reach + 1] - height + 1e-7) * per_share)
            if low > high:
                break
            reach, least, most = reach + 1, low, high
        if reach == count - 1:
            onward = floor[reach]
        else:
            reach, onward = _next_bend(sheet, count, at, height, reach, least, most)
        slope = (onward - height) / max(shares[reach] - shares[at], 1e-12)
        for each in range(at + 1, reach):
            highest = max(highest, height + slope * (shares[each] - shares[at]) - ground[each])
        at, height, highest = reach, onward, max(highest, onward - ground[reach])
        bends[made, 0], bends[made, 1] = shares[at], height
        made += 1
    return made, highest


@inner_kernel
def _next_bend(
    sheet: Sheet, count: int, at: int, height: float, reach: int, least: float, most: float
) -> tuple[int, float]:
    """A point on the line that goes farthest: one that sees the end, if any does; else its last."""
    shares, floor, roof, last = sheet.shares, sheet.floor, sheet.roof, count - 1
    slope = most if floor[reach + 1] - height > most * (shares[reach + 1] - shares[at]) else least
    # The slopes back from the end that stay inside as far as `each`.
    low, high, best = -math.inf, math.inf, reach
    for each in range(last - 1, at, -1):
        per_share = 1 / max(1 - shares[each], 1e-12)
        low = max(low, (floor[each] - floor[last] - 1e-7) * per_share)
        high = min(high, (roof[each] - floor[last] + 1e-7) * per_share)
        if low > high:
            break
        back = (height + slope * (shares[each] - shares[at]) - floor[last]) * per_share
        if each <= reach and low <= back <= high:
            best = each
            if shares[each] <= (1 + shares[at]) / 2:
                break
    onward = height + slope * (shares[best] - shares[at])
    return best, min(max(onward, floor[best]), roof[best])
