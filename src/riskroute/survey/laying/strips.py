"""Parallel lines over some ground, for many directions at once."""

from typing import NamedTuple

import numpy as np

from riskroute.legs.zones.shapes import cross
from riskroute.model.arrays import Floats, Ints

SHORTEST_LINE_M = 1.0
# A strip is not flown for a sliver of ground this narrow, as a share of the spacing.
ROUNDING = 0.002


class Strips(NamedTuple):
    """Sorted by sweep, then by row, then along the row. All of a sweep's lines point one way."""

    ends: Floats  # [line, end, x or y]
    rows: Ints
    firsts: Ints  # each sweep's first line, and then the number of lines

    def of(self, sweep: int) -> tuple[Floats, Ints]:
        own = slice(self.firsts[sweep], self.firsts[sweep + 1])
        return self.ends[own], self.rows[own]


def strips_over(
    edges: Floats, walls: Floats, angles: Floats, spacing: float, bridge: float
) -> Strips:
    """`edges` bound the ground and `walls` what lines must stay out of, as from `ring_edges`.

    A sweep runs at its angle from the x axis. Its first line is half a spacing inside the ground's
    right-hand side, so the opposite angle leaves the slack on the other side.
    """
    cos, sin = np.cos(angles), np.sin(angles)
    x, y = _turned(edges, cos, sin)
    low, width = y.min(axis=(1, 2)), np.ptp(y, axis=(1, 2))
    counts = np.maximum(np.ceil(width / spacing - ROUNDING), 1).astype(np.int64)
    low = np.where(counts == 1, low + (width - spacing) / 2, low)
    most = int(counts.max())

    def in_rows(y: Floats) -> Floats:
        return (y - low[:, None, None]) / spacing

    y = in_rows(y)
    row, left, right = _shadows(x, y, counts, most)
    inside, at, way = _crossings(x, y, counts, most)
    wall_x, wall_y = _turned(walls, cos, sin)
    walled, wall_at, wall_way = _crossings(wall_x, in_rows(wall_y), counts, most)
    ones = np.ones(len(row), np.int64)
    row, left, right = runs(
        np.concatenate([row, row, inside, walled]),
        np.concatenate([left, right, at, wall_at]),
        np.concatenate([ones, -ones, way, 0 * wall_way]),
        np.concatenate([0 * ones, 0 * ones, 0 * way, wall_way]),
        bridge,
    )
    sweep, row = np.divmod(row, most)
    along, across = np.column_stack([left, right]), (low[sweep] + (row + 0.5) * spacing)[:, None]
    cos, sin = cos[sweep, None], sin[sweep, None]
    ends = np.stack([along * cos - across * sin, along * sin + across * cos], axis=-1)
    return Strips(ends, row, np.searchsorted(sweep, np.arange(len(angles) + 1)))


def turns_between(before: Floats, after: Floats) -> Floats:
    """The angles from some directions to others, positive to the left."""
    return np.arctan2(cross(before, after), (before * after).sum(axis=1))


def _turned(edges: Floats, cos: Floats, sin: Floats) -> tuple[Floats, Floats]:
    """[sweep, edge, end]: along the lines, and across them."""
    x, y, cos, sin = edges[:, ::2], edges[:, 1::2], cos[:, None, None], sin[:, None, None]
    return x * cos + y * sin, y * cos - x * sin


def _each_row(first: Floats, last: Floats, counts: Ints) -> tuple[Ints, Ints, Ints]:
    """The sweep, edge and row for every row from an edge's first to its last."""
    start = np.maximum(first, 0).astype(np.int64).ravel()
    sizes = np.minimum(last, counts[:, None] - 1).astype(np.int64).ravel() - start + 1
    sizes = sizes.clip(0)
    pair = np.repeat(np.arange(len(sizes)), sizes)
    row = np.arange(len(pair)) - (np.cumsum(sizes) - sizes - start)[pair]
    return pair // max(first.shape[1], 1), pair, row


def _shadows(x: Floats, y: Floats, counts: Ints, most: int) -> tuple[Ints, Floats, Floats]:
    """How far along each strip each edge reaches."""
    low, high = np.minimum(y[..., 0], y[..., 1]), np.maximum(y[..., 0], y[..., 1])
    sweep, pair, row = _each_row(np.floor(low + ROUNDING), np.floor(high - ROUNDING), counts)
    (x0, x1), (y0, y1) = x.reshape(-1, 2)[pair].T, y.reshape(-1, 2)[pair].T
    rise = np.where(y1 == y0, 1e-12, y1 - y0)
    a, b = (x0 + (x1 - x0) * ((row + side - y0) / rise).clip(0, 1) for side in (0, 1))
    left, right = np.minimum(a, b), np.maximum(a, b)
    return sweep * most + row, left, right


def _crossings(x: Floats, y: Floats, counts: Ints, most: int) -> tuple[Ints, Floats, Ints]:
    """Where each line goes in (1) and out (-1)."""
    low, high = np.minimum(y[..., 0], y[..., 1]), np.maximum(y[..., 0], y[..., 1])
    sweep, pair, row = _each_row(np.ceil(low - 0.5), np.ceil(high - 0.5) - 1, counts)
    (x0, x1), (y0, y1) = x.reshape(-1, 2)[pair].T, y.reshape(-1, 2)[pair].T
    at = x0 + (x1 - x0) * (row + 0.5 - y0) / (y1 - y0)
    return sweep * most + row, at, np.where(y1 < y0, 1, -1)


def runs(
    row: Ints, at: Floats, ground: Ints, wall: Ints, bridge: float
) -> tuple[Ints, Floats, Floats]:
    """From the places where ground and walls begin and end, the stretches to fly."""
    order = np.lexsort((at, row))
    row, at, wall = row[order], at[order], wall[order]
    flown = (np.cumsum(ground[order]) > 0) & (np.cumsum(wall) <= 0)
    change = np.diff(flown.astype(np.int8), prepend=0)
    starts, stops = np.flatnonzero(change > 0), np.flatnonzero(change < 0)
    walls_passed = np.cumsum(wall > 0)
    joined = (
        (row[starts[1:]] == row[stops[:-1]])
        & (at[starts[1:]] - at[stops[:-1]] < max(bridge, 2 * SHORTEST_LINE_M))
        & (walls_passed[starts[1:]] == walls_passed[stops[:-1] - 1])
    )
    starts, stops = (
        np.delete(starts, np.flatnonzero(joined) + 1),
        np.delete(stops, np.flatnonzero(joined)),
    )
    left, right = at[starts], at[stops]
    lacking = (SHORTEST_LINE_M - (right - left)).clip(0) / 2
    # Among walls there may be no room to lengthen a line.
    kept = (lacking == 0) | ~np.isin(row[starts], row[wall != 0])
    return row[starts][kept], (left - lacking)[kept], (right + lacking)[kept]
