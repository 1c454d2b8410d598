"""Shares an area's ground among its parts."""

from collections.abc import Sequence

import numpy as np
import shapely

from riskroute.legs.zones.shapes import Shape, Shapes, as_array, polygons
from riskroute.model.arrays import Floats
from riskroute.survey.overlay import common, joined, less
from riskroute.survey.plot import ROOM_M, Plot

# Neighbouring strips overlap by this much, so that rounding leaves no cracks between them.
SEAM_M = 0.002
CRUMB_M2 = 1e-3
FEW_VERTICES = 2000


def as_shapes(lines: Sequence[Floats]) -> Shapes:
    if not len(lines):
        return as_array([])
    rows = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return shapely.linestrings(np.concatenate(lines), indices=rows)


def strips_of(lines: Sequence[Floats], width_m: float) -> Shapes:
    return shapely.buffer(as_shapes(lines), width_m / 2 + SEAM_M, cap_style="flat")


def missed_by(lines: Sequence[Floats], plot: Plot) -> Shape:
    return less(plot.wanted, joined(strips_of(lines, plot.spacing_m)))


def grounds_of(parts: Sequence[Sequence[Floats]], plot: Plot) -> Shapes:
    """Ground under two parts' strips goes to the earlier. Crumbs under none go to the nearest,
    unless it is a zone that keeps the lines from them."""
    strips = as_array([joined(strips_of(lines, plot.spacing_m)) for lines in parts])
    grounds = _within(strips, plot.wanted)
    later, earlier = shapely.STRtree(strips).query(strips, "intersects")
    for one, other in zip(later[earlier < later], earlier[earlier < later], strict=True):
        grounds[one] = less(grounds[one], strips[other])
    if plot.wanted.area - shapely.area(grounds).sum() > CRUMB_M2:
        crumbs = polygons(less(plot.wanted, joined(strips)))
        crumbs = crumbs[shapely.area(crumbs) > CRUMB_M2]
        crumbs = crumbs[~shapely.dwithin(plot.fence, crumbs, 2 * ROOM_M)]
        crumb, part = shapely.STRtree(strips).query_nearest(crumbs, all_matches=False)
        for row in np.unique(part):
            grounds[row] = joined([grounds[row], *crumbs[crumb[part == row]]])
    return as_array([_tidy(ground) for ground in grounds])


def _within(strips: Shapes, ground: Shape) -> Shapes:
    """An intricate outline is halved again and again, so that each part meets little of it."""
    if len(strips) <= 4 or shapely.get_num_coordinates(ground) <= FEW_VERTICES:
        return as_array([common(strip, ground) for strip in strips])
    halves = np.array_split(strips, 2)
    hulls = (shapely.geometrycollections(half).convex_hull.buffer(1) for half in halves)
    return np.concatenate(
        [_within(half, common(ground, hull)) for half, hull in zip(halves, hulls, strict=True)]
    )


def _tidy(ground: Shape) -> Shape:
    if isinstance(ground, shapely.Polygon):
        return ground
    pieces = polygons(ground)
    if len(pieces) > 1:
        pieces = pieces[shapely.area(pieces) >= min(CRUMB_M2, shapely.area(pieces).max())]
    return pieces[0] if len(pieces) == 1 else shapely.MultiPolygon(list(pieces))
