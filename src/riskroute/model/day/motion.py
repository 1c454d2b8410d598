"""Where a drone is at each moment of its flight, by the mission's own reckoning of time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from riskroute.model import mission as autopilot
from riskroute.model.arrays import Floats, Ints, Point
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.fleet import DroneType
from riskroute.model.plan import Route, mission_of
from riskroute.model.problem import Problem

# The columns of a motion: seconds from the take-off, three of the point on the ground below, and
# the height above the sea, in metres. Between its rows a drone moves evenly.
TIME, GROUND, HEIGHT = 0, slice(1, 4), 4
# A chord of the globe this long sags by half a metre.
LONGEST_CHORD_M = 5_000.0
_ROUTES_AT_ONCE = 200

# A straight move: when it starts, its seconds and ramp from rest to rest, the seconds that it
# shares with the move before, and the position and height where it ends.
_Move = tuple[float, float, float, float, float, float, float]


def motions_of(problem: Problem, routes: Sequence[Route], ruler: Ruler) -> list[Floats]:
    """For routes that have a height. Bends are taken as sharp."""
    types, motions = {drone.name: drone for drone in problem.drones}, []
    for first in range(0, len(routes), _ROUTES_AT_ONCE):
        batch = routes[first : first + _ROUTES_AT_ONCE]
        moves = [_moves(types[route.drone_type], route) for route in batch]
        owners: Ints = np.repeat(np.arange(len(batch)), list(map(len, moves)))
        rows, owners = _rows(np.array([move for own in moves for move in own]), owners, ruler)
        if problem.geographic:
            rows, owners = _round_the_globe(rows, owners)
        motions += np.split(rows, np.flatnonzero(np.diff(owners)) + 1)
    for motion, route in zip(motions, routes, strict=True):
        # Where parts of areas meet, the sums differ by a moment.
        motion[:, TIME] *= 60 * route.minutes / motion[-1, TIME]
    return motions


def position(points: Floats, pieces: Ints, seconds: Floats) -> Floats:
    """Where pieces, each given by its first row, are at these times."""
    start, step = points[pieces], points[pieces + 1] - points[pieces]
    share = (seconds - start[:, TIME]) / np.maximum(step[:, TIME], 1e-300)
    return start + share[:, None] * step


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """Each row as often as its count, and beside it 0, 1, 2 and so on."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def _moves(drone: DroneType, route: Route) -> list[_Move]:
    mission = mission_of(route)
    assert mission is not None
    home_m, landing_m = mission.grounds_m
    first, last = mission.waypoints[0], mission.waypoints[-1]
    moves: list[_Move] = []
    now, before = 0.0, None

    def evenly(seconds: float, at: Point, height_m: float) -> None:
        nonlocal now
        moves.append((now, seconds, 0.0, 0.0, *at, height_m))
        now += seconds

    evenly(autopilot.GROUND_PAUSE_S, first.at, home_m)
    evenly(first.height_m / drone.climb_ms, first.at, home_m + first.height_m)
    now += first.wait_s
    for start, end in pairwise(mission.waypoints):
        if autopilot.moves(start, end):
            piece = autopilot.piece_of(drone, start, end)
            shared = autopilot.overlap_seconds(drone, before, piece) if before else 0.0
            now, before = now - shared, piece
            moves.append((now, piece.seconds, piece.ramp, shared, *end.at, home_m + end.height_m))
            now += piece.seconds
        if end.hold_s or end.wait_s:
            now, before = now + autopilot.SETTLING_S + end.hold_s + end.wait_s, None
    now += autopilot.SETTLING_S
    slow_m = autopilot.slow_landing_m(last.height_m, landing_m - home_m)
    quick_m = home_m + last.height_m - landing_m - slow_m
    evenly(quick_m / drone.descent_ms, last.at, landing_m + slow_m)
    evenly(slow_m / autopilot.LANDING_MS, last.at, landing_m)
    evenly(autopilot.GROUND_PAUSE_S, last.at, landing_m)
    return moves


def _rows(moves: Floats, owners: Ints, ruler: Ruler) -> tuple[Floats, Ints]:
    """Six a move, which follow its speeding up and its braking, less those that repeat."""
    start, seconds, ramp, before = moves[:, :4].T[:, :, None]
    ramp, after = np.minimum(ramp, seconds / 2), np.roll(before, -1, axis=0)
    ends = np.column_stack([1000 * ruler.in_space(moves[:, 4:6]), moves[:, 6]])
    takes_off = np.diff(owners, prepend=-1) > 0
    origins = np.where(takes_off[:, None], ends, np.roll(ends, 1, axis=0))

    inner = np.hstack([ramp / 2, ramp, seconds - ramp, seconds - ramp / 2])
    inner = inner.clip(before, seconds - after)
    rising, falling = np.minimum(inner, ramp), np.maximum(inner - seconds + ramp, 0)
    at_top_speed = inner - rising + (rising**2 - falling**2) / np.maximum(2 * ramp, 1e-300)
    shares = at_top_speed / np.maximum(seconds - ramp, 1e-300)
    shares = np.hstack([np.zeros_like(start), shares, np.ones_like(start)])
    times = (start + np.hstack([before / 2, inner, seconds - after / 2])).ravel()

    points = origins[:, None] + shares[:, :, None] * (ends - origins)[:, None]
    owners = np.repeat(owners, shares.shape[1])
    new = (np.diff(times, prepend=0) > 1e-9) | (np.diff(owners, prepend=-1) > 0)
    return np.column_stack([times[new], points.reshape(-1, 4)[new]]), owners[new]


def _round_the_globe(rows: Floats, owners: Ints) -> tuple[Floats, Ints]:
    """Cuts long pieces, and lifts the cuts back to the surface."""
    steps = np.diff(rows, axis=0, append=rows[-1:])
    steps[np.diff(owners, append=-1) != 0] = 0
    counts = 1 + (np.linalg.norm(steps[:, GROUND], axis=1) // LONGEST_CHORD_M).astype(np.int64)
    if counts.max() == 1:
        return rows, owners
    source, rank = spread(counts)
    share, radii = rank / counts[source], np.linalg.norm(rows[:, GROUND], axis=1)
    cut = rows[source] + share[:, None] * steps[source]
    wanted = radii[source] + share * np.diff(radii, append=0)[source]
    cut[:, GROUND] *= (wanted / np.maximum(np.linalg.norm(cut[:, GROUND], axis=1), 1))[:, None]
    return cut, owners[source]
