"""Cuts patterns into parts: small enough to fill batteries, and few enough to plan."""

import math

import numpy as np
import shapely

from riskroute.model.arrays import Bools, Floats
from riskroute.survey.fleet import Fleet, usable_s
from riskroute.survey.laying.strips import turns_between
from riskroute.survey.plot import Plot
from riskroute.survey.routing.pace import EAST, NORTH, OVERLAP, SAVING, SECONDS, Pace, pieces_of
from riskroute.survey.routing.pattern import Pattern

USUAL_PARTS = 1500
# The longest that a part may take, as a share of a battery: in a small job, and in any.
FINE_SHARE, COARSE_SHARE = 1 / 30, 1 / 6
# A longer battery is cut no coarser, as parts are also shared among drones and weighed for risk.
LONG_BATTERY_S = 1500.0
# A cut in a bend leaves a wedge between two strips, which may be this share of a part's ground.
WEDGE_SHARE = 0.002
HOP_GAP_M = 0.05
LEAST_PART_S = 20.0

Lines = list[Floats]


class Cutter:
    def __init__(self, pattern: Pattern, plot: Plot, pace: Pace, fleet: Fleet) -> None:
        battery_s, most_sites = usable_s(pace), fleet.problem.max_sites_per_flight
        pattern = fleet.in_sight(pattern, plot)
        self._coarse_s = COARSE_SHARE * battery_s
        self._points, self._shooting, self._cuts = _with_cuts(pattern, pace, self._coarse_s)
        pieces = pieces_of(pace, self._points, self._shooting)
        self._seconds, self._savings = pieces[:, SECONDS] - pieces[:, OVERLAP], pieces[:, SAVING]
        self._lengths = np.hypot(*np.diff(self._points, axis=0).T)
        self._free_cuts = self._lengths // pace.free_m
        self._barred = self._barred_hops(plot)
        onward, width = pieces[:, [EAST, NORTH]], min(plot.spacing_m, plot.width_m or math.inf)
        turns = np.abs(turns_between(np.roll(onward, 1, axis=0), onward))
        self._wedged_m = width * turns / 8 / WEDGE_SHARE
        self._fine_s = FINE_SHARE * min(battery_s, LONG_BATTERY_S)
        if most_sites:
            # That limit counts parts, and should not leave batteries half used.
            self._fine_s = max(self._fine_s, min(2 * battery_s / most_sites, 1e9))
        ways_m = fleet.ways_m(self._points, plot, pace)
        self._left_s = battery_s - _return_s(ways_m, self._lengths, pace)
        # No part runs on past a cut, into a hop that is a leg, or far from the base.
        firm = self._barred | (self._savings > 0) | (self._left_s < battery_s / 2)
        firm |= self._cuts & ~self._shooting
        self._firm = set(map(tuple, self._points[:-1][firm].tolist()))
        self._firm |= set(map(tuple, self._points[1:][self._cuts].tolist()))

    def may_run_on(self, part: Lines) -> bool:
        return tuple(part[-1][-1].tolist()) not in self._firm

    def parts(self, coarseness: float) -> list[Lines]:
        """`coarseness` is 1 for the finest."""
        aim_s, reached = coarseness * self._fine_s, self._left_s >= 0
        # Far from the base, little of a battery is left for the part.
        far_s = np.maximum(self._left_s / 2, max(self._fine_s, aim_s * FINE_SHARE / COARSE_SHARE))
        most_s = np.minimum(np.where(reached, far_s, math.inf), self._coarse_s)
        aims = np.minimum(np.where(reached, aim_s, math.inf), most_s)
        counts = np.minimum(np.ceil(self._seconds / aims), self._free_cuts).clip(1).astype(int)
        parted = self._barred | (self._savings > coarseness - 1)
        parts: list[list[list[Floats]]] = []
        taken_s, taken_m = math.inf, 0.0
        for row, count in enumerate(counts.tolist()):
            seconds, start, end = self._seconds[row], self._points[row], self._points[row + 1]
            if not self._shooting[row]:
                taken_s += math.inf if parted[row] else seconds
                continue
            in_bend = row > 0 and self._shooting[row - 1]
            full = taken_s + seconds / count > aims[row]
            if full and in_bend and taken_m < self._wedged_m[row] and taken_s < math.inf:
                count = max(count, int(min(self._free_cuts[row], 2)))
                full = taken_s + seconds / count > most_s[row]
            if not (full or in_bend):
                parts[-1].append([start])
            for step in range(1, count + 1):
                if full or step > 1:
                    parts.append([[start if step == 1 else parts[-1][-1][-1]]])
                    taken_s = taken_m = 0.0
                parts[-1][-1].append(end if step == count else start + (end - start) * step / count)
                taken_s, taken_m = taken_s + seconds / count, taken_m + self._lengths[row] / count
            if self._cuts[row]:
                taken_s = math.inf
        return [[np.array(line) for line in part] for part in parts]

    def _barred_hops(self, plot: Plot) -> Bools:
        """Those that must be legs, which go round the zones."""
        barred, hops = np.zeros(len(self._shooting), bool), np.flatnonzero(~self._shooting)
        if len(hops) and not plot.fence.is_empty:
            ways = shapely.linestrings(np.stack([self._points[hops], self._points[hops + 1]], 1))
            shapely.prepare(plot.fence)
            barred[hops] = shapely.dwithin(plot.fence, ways, HOP_GAP_M)
        return barred


def cut_all(cutters: list[Cutter]) -> list[list[Lines]]:
    """As finely as keeps the job to the usual number of parts, or near it."""
    coarseness, count = 1.0, math.inf
    while True:
        parts = [cutter.parts(coarseness) for cutter in cutters]
        before, count = count, sum(map(len, parts))
        if count <= USUAL_PARTS or (
            count == before and coarseness > (COARSE_SHARE / FINE_SHARE) ** 2
        ):
            return parts
        coarseness *= max(count / USUAL_PARTS, 1.15)


def _with_cuts(pattern: Pattern, pace: Pace, most_s: float) -> tuple[Floats, Bools, Bools]:
    """With a point at each change of battery, and more where a piece takes too long.

    The last result says for each piece whether it ends at one of these.
    """
    points, shooting, rows = pattern.points, pattern.shooting, np.arange(len(pattern.points))
    marks = np.union1d(rows, pattern.cuts)
    of, spans = marks[:-1].astype(int), np.diff(marks)
    seconds = pieces_of(pace, points, shooting)[:, SECONDS] * shooting
    counts = np.ceil(seconds[of] * spans / max(most_s, LEAST_PART_S)).astype(int)
    more = [
        np.linspace(marks[row], marks[row + 1], counts[row], False)[1:]
        for row in np.flatnonzero(counts > 1)
    ]
    cuts = np.concatenate([pattern.cuts, *more])
    marks = np.union1d(marks, cuts)
    points = np.column_stack([np.interp(marks, rows, axis) for axis in points.T])
    return points, shooting[marks[:-1].astype(int)], np.isin(marks[1:], cuts)


def _return_s(way_m: Floats, lengths: Floats, pace: Pace) -> Floats:
    """To each piece and back. It exceeds a battery only where that is sure."""
    profile, usable = pace.profile, usable_s(pace)
    upwind = profile.speed_ms - math.hypot(profile.wind_east_ms, profile.wind_north_ms)
    slow = way_m * (1 / profile.speed_ms + 1 / upwind) / 2
    surely = (np.minimum(way_m[:-1], way_m[1:]) - lengths) / profile.speed_ms
    return np.where(surely > usable, surely, np.maximum(slow[:-1], slow[1:]).clip(0, usable))
