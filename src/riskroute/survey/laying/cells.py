"""Cuts concave ground into cells that are quicker to sweep, each in its own direction."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from riskroute.legs.zones.shapes import Shape, polygons, unit
from riskroute.survey.laying.strips import turns_between
from riskroute.survey.laying.sweeps import sweeps_of
from riskroute.survey.overlay import less
from riskroute.survey.plot import Plot
from riskroute.survey.routing.batteries import BATTERY_S
from riskroute.survey.routing.pace import Pace

TRIAL_EFFORT = 2500  # of one cell's quick sweep
MOST_TRIALS = 300
MOST_NOTCHES = 4
KERF_M = 1e-4


def cells_of(plot: Plot, pace: Pace, effort: float) -> list[Shape]:
    """Cuts are made one at a time, in the largest cell first, while each saves time."""
    pace, ground = pace._replace(homing=False), plot.wanted
    size = shapely.get_num_coordinates(ground) + ground.length / plot.spacing_m
    trials = min(effort / (TRIAL_EFFORT + 20 * size), MOST_TRIALS)

    def seconds(cell: Shape) -> float:
        nonlocal trials
        trials -= 1
        found = sweeps_of(cell, plot, pace, TRIAL_EFFORT)
        return found[0].cost - BATTERY_S - pace.vertical_s if found else 0.0

    cells, waiting = [], [ground]
    while waiting:
        waiting.sort(key=lambda cell: cell.area)
        cell, best, least = waiting.pop(), None, math.nan
        for pieces in _divisions(cell, plot.spacing_m) if trials > 2 else ():
            if len(pieces) < trials:
                least = seconds(cell) if math.isnan(least) else least
                # Separate polygons are as far apart whether or not they share a direction.
                if (own := sum(map(seconds, pieces))) < least:
                    best, least = pieces, own
        if best:
            waiting += best
        else:
            cells.append(cell)
    return cells


def _divisions(cell: Shape, spacing_m: float) -> Iterator[list[Shape]]:
    """Into its separate polygons, or else along the edges that meet in its deepest notches."""
    pieces = list(polygons(cell))
    if len(pieces) > 1:
        yield pieces
        return
    outer = shapely.Polygon(pieces[0].exterior)
    hull = outer.convex_hull
    if hull.area - outer.area < 4 * spacing_m**2:
        return
    ring = shapely.orient_polygons(outer.simplify(spacing_m / 2)).exterior
    corners = shapely.get_coordinates(ring)[:-1]
    arriving = unit(corners - np.roll(corners, 1, axis=0))
    leaving = np.roll(arriving, -1, axis=0)
    turns = turns_between(arriving, leaving)
    depths = -turns * shapely.distance(hull.exterior, shapely.points(corners))
    for row in np.argsort(-depths, kind="stable")[:MOST_NOTCHES]:
        if depths[row] < spacing_m / 2:
            return
        between = unit((arriving - leaving)[[row]])[0]
        for way in (arriving[row], -leaving[row], between):
            ray = shapely.LineString([corners[row], corners[row] + way * hull.length])
            chords = shapely.get_parts(ray & outer)
            chords = chords[shapely.length(chords) > spacing_m / 2]
            if len(chords):
                chord = chords[shapely.distance(chords, shapely.Point(corners[row])).argmin()]
                rest = polygons(less(cell, chord.buffer(KERF_M, cap_style="square")))
                if len(rest) > 1:
                    yield list(rest)
