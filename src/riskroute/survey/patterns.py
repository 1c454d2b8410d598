"""Chooses an area's pattern from those that cover it."""

import math
from dataclasses import replace

import numpy as np
import shapely

from riskroute.legs.zones.shapes import Shapes, area_of, line_edges, polygons
from riskroute.model.arrays import Floats
from riskroute.survey.grounds import as_shapes, missed_by, strips_of
from riskroute.survey.laying.bends import squared_off
from riskroute.survey.laying.cells import cells_of
from riskroute.survey.laying.corridors import layouts_of, still_to_fly
from riskroute.survey.laying.ribbons import as_corridor
from riskroute.survey.laying.sweeps import sweeps_of
from riskroute.survey.laying.trimming import trimmed
from riskroute.survey.plot import ROOM_M, Plot
from riskroute.survey.routing.pace import Pace
from riskroute.survey.routing.pattern import NO_PATTERN, Pattern, ordered, quickest

# Shares of the ground that may lie beside the strips, though well within the pictures: in the
# bends of a corridor, and where lines stop at a zone.
MISSED_IN_BENDS = 0.0025
MISSED_AT_ZONES = 0.002
# A corridor up to this many widths long is also tried as an area.
STUBBY = 8
THOROUGH_EFFORT = 100_000
CROSSWISE_LINES = 8  # for each pass that the mean width needs


def pattern_of(plot: Plot, pace: Pace, effort: float) -> Pattern:
    if plot.wanted.is_empty:
        return NO_PATTERN
    starts = 6 if effort >= THOROUGH_EFFORT else 1
    best = NO_PATTERN
    if plot.centre is not None:
        best = _along(plot, pace, starts)
        if best.cost < math.inf and plot.centre.length > STUBBY * plot.width_m:
            return best
    found = sweeps_of(plot.wanted, plot, pace, effort, starts)
    if effort >= THOROUGH_EFFORT and plot.wanted.convex_hull.area > 1.01 * plot.wanted.area:
        # To fly on over a gap can be quicker than a waypoint on each side of it.
        found += sweeps_of(plot.wanted, replace(plot, bridge_m=math.inf), pace, effort / 2)
    if len(cells := cells_of(plot, pace, effort)) > 1:
        alone = pace._replace(homing=False)
        sweeps = [sweeps_of(cell, plot, alone, effort / len(cells) / 4) for cell in cells]
        found.append(
            ordered([line for own in sweeps if own for line in own[0].lines], pace, starts)
        )
    # With no line that clears the zones, the rim may still reach the ground.
    found = [_finished(own, plot, pace, starts) for own in found or [NO_PATTERN]]
    best = quickest([best, *found])
    # In a large job, a ribbon is sought only where the lines run across the ground.
    passes = math.ceil(2 * plot.wanted.area / plot.wanted.length / plot.spacing_m)
    promising = effort >= THOROUGH_EFFORT or len(best.lines) > CROSSWISE_LINES * passes
    if plot.centre is None and promising and (ribbon := as_corridor(plot)):
        return quickest([best, _along(ribbon, pace, starts)])
    return best


def _finished(pattern: Pattern, plot: Plot, pace: Pace, starts: int) -> Pattern:
    lines = pattern.lines
    return ordered(lines + _rims(lines, plot), pace, starts)


def _along(plot: Plot, pace: Pace, starts: int) -> Pattern:
    """The quickest set of passes that covers the corridor, if any does."""

    def flown(passes: list[Floats], pitch: float) -> tuple[Pattern, list[Floats]]:
        lines = still_to_fly(passes, pitch, plot)
        lines = lines + _rims(lines, plot)
        return ordered(lines, pace, starts), lines

    layouts = [(*flown(*layout), *layout) for layout in layouts_of(plot)]
    best, best_lines, allowed_m2 = NO_PATTERN, [], MISSED_IN_BENDS * plot.wanted.area
    for pattern, lines, passes, pitch in sorted(layouts, key=lambda layout: layout[0].cost):
        if pattern.cost >= best.cost:
            break
        missed = _missed_in_the_open(lines, plot)
        if shapely.area(missed).sum() > allowed_m2:
            passes = squared_off(passes, missed, 0.9 * allowed_m2, plot.spacing_m)
            pattern, lines = flown(passes, pitch)
            if pattern.cost >= best.cost:
                continue
            missed = _missed_in_the_open(lines, plot)
        if shapely.area(missed).sum() <= allowed_m2:
            best, best_lines = pattern, lines
    if not len(best.cuts):
        return best
    return quickest([best, ordered(_parted_at_base(best_lines, pace), pace, starts)])


def _missed_in_the_open(lines: list[Floats], plot: Plot) -> Shapes:
    """Piece by straight piece, as photographs leave a wedge on the outside of a bend."""
    missed = polygons(missed_by(list(line_edges(as_shapes(lines))[0].reshape(-1, 2, 2)), plot))
    return missed[~shapely.dwithin(plot.fence, missed, 2 * ROOM_M)]


def _parted_at_base(lines: list[Floats], pace: Pace) -> list[Floats]:
    """Cut where they pass the base, so that a flight may go out on one and back on another."""
    parted = []
    for line in lines:
        marks = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
        at = shapely.LineString(line).project(shapely.Point(pace.takeoff))
        if abs(marks - at).min() < pace.free_m:
            at = marks[abs(marks - at).argmin()]
        point = [np.interp(at, marks, axis) for axis in line.T]
        halves = np.vstack([line[marks < at], point]), np.vstack([point, line[marks > at]])
        parted += [half for half in halves if len(half) > 1]
    return parted


def _rims(lines: list[Floats], plot: Plot) -> list[Floats]:
    """Lines along the zones' edges, for the ground that others leave where they stop short."""
    if plot.fence.is_empty:
        return []
    missed = polygons(missed_by(lines, plot))
    missed = area_of(missed[shapely.dwithin(plot.fence, missed, 2 * ROOM_M)])
    excess = missed.area - MISSED_AT_ZONES * plot.wanted.area
    if excess <= 0:
        return []
    rims = trimmed(plot.rims, missed, plot.spacing_m, plot)
    if not rims:
        return []
    gains = shapely.area(shapely.intersection(strips_of(rims, plot.spacing_m), missed))
    order = np.argsort(-gains, kind="stable")
    needed = order[: np.searchsorted(np.cumsum(gains[order]), excess) + 1]
    return [rims[row] for row in needed if gains[row] > plot.spacing_m**2 / 100]
