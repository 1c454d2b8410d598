"""Finds the middle line of a long, thin polygon, such as a levee or a river, to fly along it."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree, QhullError, Voronoi

from riskroute.legs.zones.shapes import Shape, line_edges, polygons, unit
from riskroute.model.arrays import Floats
from riskroute.survey.plot import Plot

# In mean widths. Anything shorter is quicker in straight lines.
LEAST_LENGTH = 10
MOST_PASSES = 8
SAMPLES_PER_WIDTH = 4
MOST_SAMPLES = 20_000
# The middle lies between two banks, which are this many widths apart along the outline.
BANKS_APART = 2.0


def as_corridor(plot: Plot) -> Plot | None:
    """The same ground, within a corridor as wide as its widest place."""
    ground = plot.whole
    mean_m = 2 * ground.area / ground.length
    length_m = ground.length / 2 / len(polygons(ground))
    if length_m < LEAST_LENGTH * mean_m or mean_m > MOST_PASSES * plot.spacing_m:
        return None
    if ground.length > MOST_SAMPLES * mean_m / SAMPLES_PER_WIDTH:
        return None
    middles = _middles(ground, mean_m)
    if not middles:
        return None
    centre = shapely.MultiLineString(middles).simplify(mean_m / 50, preserve_topology=False)
    pieces = shapely.linestrings(line_edges(shapely.get_parts(centre))[0].reshape(-1, 2, 2))
    banks = shapely.points(shapely.get_coordinates(ground.segmentize(mean_m)))
    away = shapely.STRtree(pieces).query_nearest(banks, return_distance=True)[1]
    # The few places that stick out farther are left to the check of what the passes miss.
    width_m = 2 * float(np.quantile(away, 0.98))
    if width_m > min(3 * mean_m, MOST_PASSES * plot.spacing_m):
        return None
    return replace(plot, centre=centre, width_m=width_m, whole=centre.buffer(width_m / 2))


def _middles(ground: Shape, mean_m: float) -> list[Floats]:
    """The medial axis without its twigs into corners, and with its free ends run on."""
    rings = shapely.get_rings(polygons(ground))
    counts = np.ceil(shapely.length(rings) / mean_m * SAMPLES_PER_WIDTH).astype(int)
    ring = np.repeat(np.arange(len(rings)), counts)
    share = np.concatenate([np.arange(count) / count for count in counts])
    samples = shapely.get_coordinates(
        shapely.line_interpolate_point(rings[ring], share, normalized=True)
    )
    try:
        diagram = Voronoi(samples - samples[0])
    except QhullError:  # all in a line
        return []
    corners, ridges = diagram.vertices + samples[0], np.array(diagram.ridge_vertices)
    one, other = diagram.ridge_points.T
    apart = np.abs(share[one] - share[other])
    apart = np.minimum(apart, 1 - apart) * counts[ring[one]] / SAMPLES_PER_WIDTH
    between = (ring[one] != ring[other]) | (apart > BANKS_APART)
    shapely.prepare(ground)
    inside = shapely.contains_xy(ground, *corners.T)[ridges].all(axis=1) & (ridges >= 0).all(axis=1)
    axis = shapely.multilinestrings(shapely.linestrings(corners[ridges[between & inside]]))
    lines = shapely.simplify(shapely.get_parts(shapely.line_merge(axis)), mean_m / 50)
    middles = [shapely.get_coordinates(line) for line in lines if line.length > mean_m / 10]
    if not middles:
        return []
    ends = KDTree([middle[end] for middle in middles for end in (0, -1)])
    for middle in middles:
        for end, inner in ((0, 1), (-1, -2)):
            if len(ends.query_ball_point(middle[end], mean_m / 5)) == 1:
                middle[end] += 1.5 * mean_m * unit(middle[[end]] - middle[[inner]])[0]
    return middles
