"""The drone that a pattern is laid for, and how long it takes over level pieces of a path."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.legs.profile import Profile
from riskroute.legs.timing import _ground_speed, overlap_seconds, rest_to_rest
from riskroute.model.arrays import Bools, Floats
from riskroute.runtime.jit import inline_kernel, inner_kernel, kernel

# A hop that is this much quicker without the camera's cap on speed is left to a leg.
HOP_SAVING_S = 0.25

# Seconds from rest to rest, the most of them that a bend can save, the heading, the range used.
Piece = tuple[float, float, float, float, float]
SECONDS, SHARE, EAST, NORTH, RANGE, OVERLAP, SAVING = range(7)


class Pace(NamedTuple):
    """Places are on an area's sheet. Limits leave the reserve, and may be infinite."""

    profile: Profile
    fastest_ms: float  # for the camera
    free_m: float  # a waypoint between two straight pieces this long costs no time
    vertical_s: float
    battery_s: float
    range_m: float
    homing: bool  # whether the ways from and to the base count
    takeoff: tuple[float, float]
    landing: tuple[float, float]
    walls: Floats  # the edges of no-fly zones, roughly: x1, y1, x2, y2 and the ring's number


@inline_kernel
def piece_of(profile: Profile, east: float, north: float, fastest: float, more: float) -> Piece:
    """`more` is the length that a detour adds."""
    length = math.sqrt(east * east + north * north)
    if length < 1e-9:
        return 0.0, 0.0, 0.0, 0.0, 0.0
    east, north = east / length, north / length
    speed = min(_ground_speed(profile, east, north), fastest)
    seconds, ramp = rest_to_rest(profile, length + more, speed)
    share = min(ramp, seconds / 2)
    if more:
        seconds += ramp / 2  # for its bends
    return seconds, share, east, north, (length + more) * profile.speed_ms / speed


@inline_kernel
def overlap_of(profile: Profile, one: Piece, other: Piece) -> float:
    turn = (one[EAST] - other[EAST]) ** 2 + (one[NORTH] - other[NORTH]) ** 2
    return overlap_seconds(profile, min(one[SHARE], other[SHARE]), turn)


@inline_kernel
def piece_at(pieces: Floats, row: int) -> Piece:
    if not 0 <= row < len(pieces):
        return 0.0, 0.0, 0.0, 0.0, 0.0
    return pieces[row, 0], pieces[row, 1], pieces[row, 2], pieces[row, 3], pieces[row, 4]


@inner_kernel
def detour_m(walls: Floats, ax: float, ay: float, bx: float, by: float) -> float:
    """A guess at what the zones add to a straight way: by the corner farthest to one side."""
    east, north = bx - ax, by - ay
    total = left = right = 0.0
    crossed, length = False, math.sqrt(east * east + north * north)
    leftmost = rightmost = 0
    for row in range(len(walls)):
        x1, y1, x2, y2 = walls[row, 0], walls[row, 1], walls[row, 2], walls[row, 3]
        side = east * (y1 - ay) - north * (x1 - ax)
        if side * (east * (y2 - ay) - north * (x2 - ax)) < 0:
            before = (x2 - x1) * (ay - y1) - (y2 - y1) * (ax - x1)
            crossed |= before * ((x2 - x1) * (by - y1) - (y2 - y1) * (bx - x1)) < 0
        if side > left:
            left, leftmost = side, row
        if side < right:
            right, rightmost = side, row
        if row + 1 == len(walls) or walls[row + 1, 4] != walls[row, 4]:
            if crossed:
                corner = leftmost if left < -right else rightmost
                x, y = walls[corner, 0], walls[corner, 1]
                total += math.hypot(x - ax, y - ay) + math.hypot(x - bx, y - by) - length
            crossed, left, right = False, 0.0, 0.0
    return total


@inline_kernel
def leg_of(pace: Pace, ax: float, ay: float, bx: float, by: float) -> Piece:
    more = detour_m(pace.walls, ax, ay, bx, by)
    return piece_of(pace.profile, bx - ax, by - ay, math.inf, more)


@kernel
def pieces_of(pace: Pace, points: Floats, shooting: Bools) -> Floats:
    """A row a piece. OVERLAP is with the piece before, and SAVING is a hop's as a leg."""
    pieces = np.zeros((len(shooting), 7))
    for row in range(len(shooting)):
        ax, ay, bx, by = points[row, 0], points[row, 1], points[row + 1, 0], points[row + 1, 1]
        own = piece_of(pace.profile, bx - ax, by - ay, pace.fastest_ms, 0.0)
        if not shooting[row]:
            leg = leg_of(pace, ax, ay, bx, by)
            if abs(own[SECONDS] - leg[SECONDS]) > HOP_SAVING_S:
                pieces[row, SAVING], own = own[SECONDS] - leg[SECONDS], leg
        for column in range(5):
            pieces[row, column] = own[column]
        pieces[row, OVERLAP] = overlap_of(pace.profile, piece_at(pieces, row - 1), own)
    return pieces
