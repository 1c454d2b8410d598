"""For two flights, the differences between their starts that would bring them too close.

Pairs of straight pieces that come near are found by descending a tree of boxes over each flight.
On such a pair, the shares of the two pieces at which the drones are too close form a convex
region, and its corners give the earliest and latest difference.
"""

import math
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.jit import inner_kernel, lean_kernel

# A drone may be this far ahead of its timetable or behind it, and ahead by this share of its time
# in the air as well, since planned times err on the long side.
MARGIN_S = 5.0
EARLY_SHARE = 0.03
MARGIN_SIDEWAYS_M = 3.0
MARGIN_HEIGHT_M = 2.0
MOST_SPANS = 64
_SIDES = 8  # of the polygon that stands for the circle round a drone


class Scratch(NamedTuple):
    spans: Floats  # the result: from and to, disjoint and in no order
    stack: Ints
    corners: Floats


def scratch() -> Scratch:
    return Scratch(
        np.empty((MOST_SPANS, 2)), np.empty((130, 2), np.int64), np.empty((2, 2 * _SIDES + 16, 2))
    )


def tree_of(motion: Floats) -> Floats:
    """Row 1 is the root and row k has children 2k and 2k + 1; the second half are the pieces.

    A box is five least and five greatest coordinates. Then a piece has its start and its step.
    """
    tree = np.empty((2 * len(motion) - 2, 20))
    _fill(tree, motion)
    return tree


@lean_kernel
def _fill(tree: Floats, motion: Floats) -> None:
    pieces = len(motion) - 1
    for node in range(2 * pieces - 1, 0, -1):
        for axis in range(5):
            if node >= pieces:
                start, end = motion[node - pieces, axis], motion[node - pieces + 1, axis]
                tree[node, axis], tree[node, 5 + axis] = min(start, end), max(start, end)
                tree[node, 10 + axis], tree[node, 15 + axis] = start, end - start
            else:
                tree[node, axis] = min(tree[2 * node, axis], tree[2 * node + 1, axis])
                tree[node, 5 + axis] = max(tree[2 * node, 5 + axis], tree[2 * node + 1, 5 + axis])


@lean_kernel
def forbidden_spans(
    one: Floats,
    other: Floats,
    sideways_m: float,
    height_m: float,
    on_globe: bool,
    least_s: float,
    spans: Floats,
    stack: Ints,
    corners: Floats,
) -> int:
    """How many `spans` there are of seconds by which `other` may not start after `one`.

    Those that end before `least_s` may be left out.
    """
    count, depth = 0, 1
    stack[0, 0] = stack[0, 1] = 1
    while depth:
        depth -= 1
        a, b = stack[depth, 0], stack[depth, 1]
        first, last = -_lag(other[b, 5], one[a, 0]), _lag(one[a, 5], other[b, 0])
        idle = last <= least_s
        for axis in range(1, 5):
            reach = height_m if axis == 4 else sideways_m
            idle |= one[a, axis] - other[b, 5 + axis] > reach
            idle |= other[b, axis] - one[a, 5 + axis] > reach
        if idle:
            continue
        for row in range(count):
            idle |= spans[row, 0] <= first and last <= spans[row, 1]
        if idle:
            continue
        splits_one, splits_other = 2 * a < len(one), 2 * b < len(other)
        if splits_one or splits_other:
            longer = one[a, 5] - one[a, 0] > other[b, 5] - other[b, 0]
            splits_one = splits_one and (longer or not splits_other)
            for child in range(2):
                stack[depth, 0] = 2 * a + child if splits_one else a
                stack[depth, 1] = b if splits_one else 2 * b + child
                depth += 1
            continue
        first, last = math.inf, -math.inf
        for row in range(_region(one, a, other, b, sideways_m, height_m, on_globe, corners)):
            at_one = one[a, 10] + corners[0, row, 0] * one[a, 15]
            at_other = other[b, 10] + corners[0, row, 1] * other[b, 15]
            first, last = min(first, -_lag(at_other, at_one)), max(last, _lag(at_one, at_other))
        if first < last:
            count = _add(spans, count, first, last)
    return count


@inner_kernel
def _lag(leader_s: float, follower_s: float) -> float:
    """The least delay that lets a follower pass a spot after a leader, given when each is there."""
    return leader_s - (1 - EARLY_SHARE) * follower_s + 2 * MARGIN_S


@inner_kernel
def _add(spans: Floats, count: int, first: float, last: float) -> int:
    if count == len(spans):  # joining two forbids more, never less
        count -= 1
        first, last = min(first, spans[count, 0]), max(last, spans[count, 1])
    kept = 0
    for row in range(count):
        if spans[row, 0] <= last and first <= spans[row, 1]:
            first, last = min(first, spans[row, 0]), max(last, spans[row, 1])
        else:
            spans[kept, 0], spans[kept, 1] = spans[row, 0], spans[row, 1]
            kept += 1
    spans[kept, 0], spans[kept, 1] = first, last
    return kept + 1


@inner_kernel
def _region(
    one: Floats,
    a: int,
    other: Floats,
    b: int,
    sideways_m: float,
    height_m: float,
    on_globe: bool,
    corners: Floats,
) -> int:
    """Leaves in `corners[0]` the polygon of shares at which two pieces are too close."""
    for row in range(4):
        corners[0, row, 0], corners[0, row, 1] = row // 2, (row + 1) // 2 % 2
    count = _band(corners, 4, one[a, 14] - other[b, 14], one[a, 19], -other[b, 19], height_m)
    gap = one[a, 11] - other[b, 11], one[a, 12] - other[b, 12], one[a, 13] - other[b, 13]
    step, back = (one[a, 16], one[a, 17], one[a, 18]), (-other[b, 16], -other[b, 17], -other[b, 18])
    # Sides that run along the longer piece are exact for parallel lines. Any others are safe.
    along = step if _dot(step, step) > _dot(back, back) else back
    along = along if _dot(along, along) > 1e-6 else gap
    up = (one[a, 11], one[a, 12], one[a, 13]) if on_globe else (0.0, 0.0, 1.0)
    across = (
        up[1] * along[2] - up[2] * along[1],
        up[2] * along[0] - up[0] * along[2],
        up[0] * along[1] - up[1] * along[0],
    )
    for side in range(_SIDES // 2):
        angle = 2 * math.pi * side / _SIDES
        p = math.cos(angle) / (math.sqrt(_dot(across, across)) + 1e-9)
        q = math.sin(angle) / (math.sqrt(_dot(along, along)) + 1e-9)
        way = (
            p * across[0] + q * along[0],
            p * across[1] + q * along[1],
            p * across[2] + q * along[2],
        )
        count = _band(corners, count, _dot(way, gap), _dot(way, step), _dot(way, back), sideways_m)
        if not count:
            break
    return count


@inner_kernel
def _dot(a: tuple[float, float, float], b: tuple[float, float, float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner_kernel
def _band(corners: Floats, count: int, base: float, by_u: float, by_v: float, reach: float) -> int:
    """Clips the polygon to where base + by_u * u + by_v * v is within `reach` of 0."""
    for source in range(2):
        sign, kept, target = 1 - 2 * source, 0, 1 - source
        for row in range(count):
            after = row + 1 if row + 1 < count else 0
            u, v = corners[source, row, 0], corners[source, row, 1]
            du, dv = corners[source, after, 0] - u, corners[source, after, 1] - v
            room = reach - sign * (base + by_u * u + by_v * v)
            room_after = reach - sign * (base + by_u * (u + du) + by_v * (v + dv))
            if room >= 0 and kept < corners.shape[1]:
                corners[target, kept, 0], corners[target, kept, 1] = u, v
                kept += 1
            if (room >= 0) != (room_after >= 0) and kept < corners.shape[1]:
                share = room / (room - room_after)
                corners[target, kept, 0], corners[target, kept, 1] = u + share * du, v + share * dv
                kept += 1
        count = kept
    return count
