"""Checks given paths against the zones with shapely, independently of how they were found."""

import numpy as np
import shapely

from riskroute.geo.distance import distance_km
from riskroute.legs.zones.atlas import Atlas, Scene
from riskroute.model.arrays import Bools, Floats
from riskroute.model.evaluation.ruler import Measures

# Leaves room for the chart's scale and for bends that a hand or another program has rounded.
CLEARANCE_SHARE = 0.98


def measure_paths(atlas: Atlas, paths: list[Floats]) -> Measures:
    """Each path is a row of positions from its origin to its destination."""
    leg = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths])
    starts = np.vstack([path[:-1] for path in paths])
    ends = np.vstack([path[1:] for path in paths])
    lengths = distance_km(starts, ends, atlas.problem.geographic)
    a, b = atlas.chart.project(starts), atlas.chart.project(ends)
    scene = atlas.scene(atlas.level_for(np.vstack([a, b])[:, :2]))
    lines = shapely.linestrings(np.stack([a[:, :2], b[:, :2]], axis=1))
    still = shapely.length(lines) == 0
    lines[still] = shapely.points(a[still, :2])
    return Measures(
        np.bincount(leg, lengths).astype(np.float64),
        np.bincount(leg, lengths * _mean_rates(scene, lines, a, b)).astype(np.float64),
        np.bincount(leg, _trespass(scene, lines)) > 0,
    )


def _trespass(scene: Scene, lines: np.ndarray) -> Bools:
    if scene.atlas.clearance:
        return shapely.dwithin(scene.forbidden, lines, CLEARANCE_SHARE * scene.atlas.clearance)
    return shapely.intersects(scene.forbidden, lines)


def _mean_rates(scene: Scene, lines: np.ndarray, a: Floats, b: Floats) -> Floats:
    zone, line = shapely.STRtree(lines).query(scene.charged, "intersects")
    overlaps = shapely.intersection(lines[line], scene.charged[zone])
    pieces, pair = shapely.get_parts(overlaps, return_index=True)
    real = shapely.length(pieces) > 0
    pieces, zone, line = pieces[real], zone[pair[real]], line[pair[real]]
    a, b = a[line], b[line]

    def share_up_to(end: int) -> Floats:
        point = shapely.get_coordinates(shapely.get_point(pieces, end))
        before = np.hypot(*(point - a[:, :2]).T) * a[:, 2]
        after = np.hypot(*(point - b[:, :2]).T) * b[:, 2]
        return before / (before + after)

    shares = np.abs(share_up_to(-1) - share_up_to(0))
    return np.bincount(line, shares * scene.rates[zone], len(lines)).astype(np.float64)
