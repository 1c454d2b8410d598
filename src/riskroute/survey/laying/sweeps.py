"""The quickest pattern of parallel lines over some ground."""

import math

import numpy as np
import shapely

from riskroute.legs.zones.shapes import Shape, line_edges, polygons, ring_edges
from riskroute.model.arrays import Floats
from riskroute.survey.laying.strips import Strips, strips_over
from riskroute.survey.plot import Plot
from riskroute.survey.routing.pace import Pace
from riskroute.survey.routing.pattern import MOST_LINES_CHAINED, Pattern, flown, quickest
from riskroute.survey.routing.tours import CORNERS, back_and_forth, nearest_first, scan

# Effort is counted in edges and lines, over all the directions tried.
MOST_DIRECTIONS = 180
MOST_EDGE_DIRECTIONS = 24
MANY_EDGES = 200
SCAN_STEP_M = 150.0
NUDGES = np.radians([-0.5, -0.4, -0.3, -0.2, -0.1, -0.05, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5])
MOST_FINALISTS = 60


def sweeps_of(ground: Shape, plot: Plot, pace: Pace, effort: float, most: int = 1) -> list[Pattern]:
    """Up to `most` of the quickest, each in a direction of its own, the best first."""
    edges = rough = ring_edges(ground)[0]
    if len(edges) > MANY_EDGES:
        rough = ring_edges(ground.simplify(plot.spacing_m / 20, preserve_topology=False))[0]
        rough = rough if len(rough) else edges
    lines = ground.length / plot.spacing_m / 3 + 1
    each = len(rough) + len(plot.walls) + 4 * lines + min(lines, MOST_LINES_CHAINED) ** 2 / 50
    each += pace.homing * ground.area / plot.spacing_m / SCAN_STEP_M
    directions = int(min(max(effort / each / 2, 3), MOST_DIRECTIONS + MOST_EDGE_DIRECTIONS))
    angles = _directions(ground, directions)
    angles = np.concatenate([angles, angles + math.pi])
    strips, costs = _scanned(rough, angles, plot, pace)
    if directions > MOST_DIRECTIONS / 4 or rough is not edges:
        best = angles[np.argsort(costs.min(axis=1), kind="stable")]
        spare = int(effort / 4 / (each + len(edges)))
        near = (best[: min(spare // 20, 6), None] + NUDGES).ravel()
        angles = np.concatenate([best[: min(max(spare, 2), MOST_FINALISTS)], near])
        strips, costs = _scanned(edges, angles, plot, pace)
    found: dict[int, Pattern] = {}
    least = math.inf
    trials = min(directions, MOST_FINALISTS) if pace.homing else 1
    for rank, row in enumerate(np.argsort(costs, axis=None, kind="stable")):
        sweep, way = divmod(int(row), costs.shape[1])
        hoped = costs[sweep, way]
        direction = round(math.degrees(angles[sweep]) / 5) % 36
        if hoped == math.inf or (len(found) >= most and (hoped >= least or rank >= trials)):
            break
        if direction not in found or (hoped < least and rank < trials):
            own = _pattern(strips, sweep, way, pace)
            found[direction] = quickest([found.get(direction, own), own])
            least = min(least, own.cost)
    return sorted(found.values(), key=lambda pattern: pattern.cost)[:most]


def _directions(ground: Shape, count: int) -> Floats:
    """Along the longest edges of the outline and its hull, and then evenly all round."""
    outlines = shapely.get_rings(polygons([ground.convex_hull, ground]))
    edges = line_edges(shapely.simplify(outlines, 0.05, preserve_topology=False))[0]
    east, north = (edges[:, 2:] - edges[:, :2]).T
    angles = (np.arctan2(north, east) % math.pi)[np.argsort(-np.hypot(east, north), kind="stable")]
    distinct = np.sort(np.unique(angles.round(4), return_index=True)[1])
    angles = angles[distinct[: min(max(count // 2, 3), MOST_EDGE_DIRECTIONS)]]
    even = min(count - len(angles), MOST_DIRECTIONS)
    return np.concatenate([angles, np.linspace(0, math.pi, max(even, 0), endpoint=False)])


def _scanned(edges: Floats, angles: Floats, plot: Plot, pace: Pace) -> tuple[Strips, Floats]:
    strips = strips_over(edges, plot.walls, angles, plot.spacing_m, plot.bridge_m)
    ends = strips.ends.reshape(-1, 2)
    return strips, scan(pace, ends, strips.rows, strips.firsts, SCAN_STEP_M, MOST_LINES_CHAINED)


def _pattern(strips: Strips, sweep: int, way: int, pace: Pace) -> Pattern:
    ends, rows = strips.of(sweep)
    ends, tour = ends.reshape(-1, 2), back_and_forth(rows, way % CORNERS)
    if way >= CORNERS:
        tour = nearest_first(pace.walls, ends, int(tour[0]))
    return flown(ends, 2 * np.arange(len(rows) + 1), tour, pace)
