"""The plain check that drones in the air keep apart, in time and three dimensions.

A flight is a chain of straight pieces, each flown evenly. While two pieces are flown, the gap
between the drones changes evenly too, so its least length has a formula: nothing is sampled.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.model.day.clock import clock_words, minute_of_day
from riskroute.model.day.motion import GROUND, HEIGHT, TIME, motions_of, position
from riskroute.model.day.nearby import nearby
from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.plan import Route
from riskroute.model.problem import Problem

VERTICAL_M = 10.0
MOST_CONFLICTS = 50
_WITHIN_M = VERTICAL_M + 1e-6  # so that exactly 10 m counts as within


class Conflict(NamedTuple):
    """Where two routes come nearest sideways while too near in height."""

    minute: float
    routes: tuple[int, int]  # rows
    sideways_m: float
    height_m: float


def separation_faults(problem: Problem, routes: Sequence[Route], ruler: Ruler) -> Iterator[str]:
    found, dawn = conflicts(problem, routes, ruler), minute_of_day(problem.day_starts, "day_starts")
    for minute, (one, other), sideways_m, height_m in found[:MOST_CONFLICTS]:
        day = f" of day {routes[one].day}" * (problem.days > 1)
        clock = f" ({clock_words(dawn + minute, seconds=True)})" if 0 <= minute < 1e9 else ""
        yield (
            f"routes {one + 1} and {other + 1} conflict at minute {minute:.2f}{day}{clock}: "
            f"{math.floor(10 * sideways_m) / 10:g} m apart sideways and {round(height_m, 1):g} m "
            f"in height; they need {problem.separation_m:g} m sideways, or over "
            f"{VERTICAL_M:g} m in height"
        )
    if len(found) > MOST_CONFLICTS:
        yield f"more routes conflict than these {MOST_CONFLICTS} pairs"


def conflicts(
    problem: Problem, routes: Sequence[Route], ruler: Ruler, most: int = MOST_CONFLICTS
) -> list[Conflict]:
    """One for each pair of routes, in order of time. It gives up beyond `most`."""
    starts = up_together(problem, routes, [route.start_min for route in routes])
    if not starts:
        return []
    rows = list(starts)
    motions = motions_of(problem, [routes[row] for row in rows], ruler)
    owners = np.repeat(np.arange(len(rows)), list(map(len, motions)))
    points, offsets = np.vstack(motions), np.array(list(starts.values()))
    del motions
    points[:, TIME] += offsets[owners]
    numbers: dict[object, int] = {}
    keys = ((routes[row].drone_type, routes[row].drone) for row in rows)
    drones = np.array([numbers.setdefault(key, len(numbers)) for key in keys])[owners]
    nearest: dict[tuple[int, int], Conflict] = {}
    pieces = np.flatnonzero(np.diff(owners) == 0)
    for a, b in nearby(points, pieces, problem.separation_m, _WITHIN_M):
        others = drones[a] != drones[b]
        a, b, seconds, sideways, height = _nearest(points, a[others], b[others])
        close = np.flatnonzero(sideways < problem.separation_m)
        close = close[np.argsort(sideways[close], kind="stable")]
        pairs = np.sort(owners[[a[close], b[close]]], axis=0)
        for hit in close[np.unique(pairs[0] * len(rows) + pairs[1], return_index=True)[1]]:
            own = owners[a[hit]]
            one, other = sorted((rows[own], rows[owners[b[hit]]]))
            minute = routes[rows[own]].start_min + float(seconds[hit] - offsets[own]) / 60
            if (one, other) not in nearest or sideways[hit] < nearest[one, other].sideways_m:
                metres = float(sideways[hit]), float(height[hit])
                nearest[one, other] = Conflict(minute, (one, other), *metres)
        if len(nearest) > most:
            break
    return sorted(nearest.values(), key=lambda own: (routes[own.routes[0]].day, own))


def up_together(
    problem: Problem, routes: Sequence[Route], starts_min: Sequence[float]
) -> dict[int, float]:
    """The rows that have a height and company in the air.

    Each has its start in seconds, on one clock for all days that leaves out idle time.
    """
    rows = [row for row, route in enumerate(routes) if route.altitude_m and problem.separation_m]
    spells: list[list[int]] = []
    until = (0, 0.0)
    for row in sorted(rows, key=lambda row: (routes[row].day, starts_min[row])):
        if (routes[row].day, starts_min[row] + ROUNDING_MIN) >= until:
            spells.append([])
        spells[-1].append(row)
        until = max(until, (routes[row].day, starts_min[row] + routes[row].minutes))
    starts, now = dict[int, float](), 0.0
    for spell in (spell for spell in spells if len(spell) > 1):
        starts |= {row: now + 60 * (starts_min[row] - starts_min[spell[0]]) for row in spell}
        now = 1 + max(starts[row] + 60 * routes[row].minutes for row in spell)
    return starts


def _nearest(points: Floats, a: Ints, b: Ints) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    """The pairs that are too near in height at some time; when they are nearest, and how near."""
    begin = np.maximum(points[a, TIME], points[b, TIME])
    end = np.minimum(points[a + 1, TIME], points[b + 1, TIME])
    a, b, begin, end = (own[end - begin > 60 * ROUNDING_MIN] for own in (a, b, begin, end))
    gap = position(points, a, begin) - position(points, b, begin)
    change = position(points, a, end) - position(points, b, end) - gap
    rise = np.where(np.abs(change[:, HEIGHT]) < 1e-12, 1e-12, change[:, HEIGHT])
    enters, leaves = np.sort(
        [(side - gap[:, HEIGHT]) / rise for side in (-_WITHIN_M, _WITHIN_M)], 0
    )
    enters, leaves = np.maximum(enters, 0), np.minimum(leaves, 1)
    closing = -(gap[:, GROUND] * change[:, GROUND]).sum(axis=1)
    share = closing / np.maximum((change[:, GROUND] ** 2).sum(axis=1), 1e-12)
    share = share.clip(enters, leaves).clip(0, 1)
    gap += share[:, None] * change
    sideways, level = np.linalg.norm(gap[:, GROUND], axis=1), enters <= leaves
    seconds = begin + share * (end - begin)
    return a[level], b[level], seconds[level], sideways[level], np.abs(gap[level, HEIGHT])
