"""Shortens lines of any shape to the stretches that see some ground and keep out of zones."""

from collections.abc import Sequence

import numpy as np
import shapely

from riskroute.legs.zones.shapes import Shape, Shapes, line_edges, polygons
from riskroute.model.arrays import Floats, Ints
from riskroute.survey.grounds import as_shapes
from riskroute.survey.laying.strips import SHORTEST_LINE_M, runs
from riskroute.survey.plot import Plot


def trimmed(lines: Sequence[Floats], ground: Shape, width_m: float, plot: Plot) -> list[Floats]:
    """To where a strip of this width meets the ground."""
    if not len(lines) or ground.is_empty:
        return []
    edges, line = line_edges(as_shapes(lines))
    # Places are counted along all the lines, one after another.
    marks = np.concatenate([[0], np.cumsum(np.hypot(*(edges[:, 2:] - edges[:, :2]).T))])
    pieces = shapely.linestrings(edges.reshape(-1, 2, 2))
    strips = shapely.buffer(pieces, width_m / 2, cap_style="flat")
    seen, left, right = _shadows(strips, ground, edges, marks)
    barred, entering, leaving = _shadows(pieces, plot.keep_out, edges, marks)
    ones, walls = np.ones(len(seen), np.int64), np.ones(len(barred), np.int64)
    stretches = runs(
        line[np.concatenate([seen, seen, barred, barred])],
        np.concatenate([left, right, entering, leaving]),
        np.concatenate([ones, -ones, 0 * walls, 0 * walls]),
        np.concatenate([0 * ones, 0 * ones, walls, -walls]),
        plot.bridge_m,
    )
    found = []
    for row, start, stop in zip(*stretches, strict=True):
        first, last = np.searchsorted(line, [row, row + 1])
        own, points = (
            marks[first : last + 1],
            np.vstack([edges[first:last, :2], edges[last - 1, 2:]]),
        )
        start, stop = max(start, own[0]), min(stop, own[-1])
        if stop - start >= SHORTEST_LINE_M / 2:
            at = np.concatenate([[start], own[(own > start + 0.05) & (own < stop - 0.05)], [stop]])
            found.append(np.column_stack([np.interp(at, own, axis) for axis in points.T]))
    return found


def _shadows(
    shapes: Shapes, ground: Shape, edges: Floats, marks: Floats
) -> tuple[Ints, Floats, Floats]:
    """For each piece of the ground within a shape: that shape's edge, and how far along it lies."""
    parts = polygons(ground)
    part, edge = shapely.STRtree(shapes).query(parts, "intersects")
    pieces, pair = shapely.get_parts(
        shapely.intersection(shapes[edge], parts[part]), return_index=True
    )
    points, piece = shapely.get_coordinates(pieces, return_index=True)
    edge = edge[pair[piece]]
    onward = (edges[edge, 2:] - edges[edge, :2]) / np.diff(marks)[edge, None]
    at = marks[edge] + ((points - edges[edge, :2]) * onward).sum(axis=1)
    firsts = np.flatnonzero(np.diff(piece, prepend=-1))
    # They overlap a little, so that none parts at a bend.
    return (
        edge[firsts],
        np.minimum.reduceat(at, firsts) - 1e-6,
        np.maximum.reduceat(at, firsts) + 1e-6,
    )
