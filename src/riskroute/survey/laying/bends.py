"""Keeps up the overlap on the outside of bends, where photographs fan apart."""

import math

import numpy as np
import shapely

from riskroute.legs.zones.shapes import Shapes, unit
from riskroute.model.arrays import Floats
from riskroute.survey.laying.strips import SHORTEST_LINE_M, turns_between


def distinct(line: shapely.LineString) -> Floats:
    points = shapely.get_coordinates(line)
    return points[np.append(True, np.diff(points, axis=0).any(axis=1))]


def widened(line: shapely.LineString, by_m: float) -> shapely.LineString:
    """With each bend moved outwards, which leaves less of the ground outside it."""
    points = distinct(line)
    onward = unit(np.diff(points, axis=0))
    outward = onward[:-1] - onward[1:]
    points[1:-1] += by_m * outward / np.hypot(*outward.T).clip(1e-9)[:, None]
    return shapely.LineString(points)


def squared_off(
    passes: list[Floats], missed: Shapes, allowed_m2: float, spacing_m: float
) -> list[Floats]:
    """Broken at the bends that miss most ground, with both ends run on to cover the corner.

    Each break costs a turn, so only as many are made as bring the rest down to what is allowed.
    """
    bends = np.concatenate([line[1:-1] for line in passes])
    if not len(bends):
        return passes
    piece, bend = shapely.STRtree(shapely.points(bends)).query_nearest(
        shapely.centroid(missed), max_distance=spacing_m, all_matches=False
    )
    sizes = shapely.area(missed)
    gains = np.bincount(bend, sizes[piece], len(bends))
    order = np.argsort(-gains, kind="stable")
    needed = np.searchsorted(np.cumsum(gains[order]), sizes.sum() - allowed_m2) + 1
    chosen = np.isin(np.arange(len(bends)), order[:needed]) & (gains > 0)
    own = np.split(chosen, np.cumsum([len(line) - 2 for line in passes])[:-1])
    return [
        stretch
        for line, breaks in zip(passes, own, strict=True)
        for stretch in _broken(line, (np.flatnonzero(breaks) + 1).tolist(), spacing_m / 2)
    ]


def _broken(line: Floats, breaks: list[int], half_m: float) -> list[Floats]:
    onward = unit(np.diff(line, axis=0))
    turns = np.abs(turns_between(onward[:-1], onward[1:]))
    beyond = (half_m * np.tan(np.minimum(turns, math.pi / 2) / 2)).clip(SHORTEST_LINE_M)
    stretches = [line.copy()]
    for row in reversed(breaks):
        before, after = stretches[-1][: row + 1].copy(), stretches[-1][row:]
        before[-1] += beyond[row - 1] * onward[row - 1]
        after[0] -= beyond[row - 1] * onward[row]
        stretches[-1:] = after, before
    return stretches[::-1]
