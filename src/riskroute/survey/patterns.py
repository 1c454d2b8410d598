"""Lays each area's lines, and cuts them into parts."""

import math

import numpy as np
import shapely

from riskroute.legs.zones.shapes import ring_edges
from riskroute.model.arrays import Floats
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError
from riskroute.survey.plot import Plot
from riskroute.survey.strips import strips_over

MAX_LINES_KM = 5000


def cut_patterns(plots: list[Plot], problem: Problem) -> list[list[list[Floats]]]:
    """For each plot its parts, and for each part its lines."""
    total_m = sum(plot.length_m for plot in plots)
    if total_m > 1000 * MAX_LINES_KM:
        raise InputError(f"the areas need over {MAX_LINES_KM:,} km of lines; map less at a time")
    return [_cut(_lines(plot), plot, max(400, total_m / 1000)) for plot in plots]


def _lines(plot: Plot) -> list[Floats]:
    if plot.wanted.is_empty:
        return []
    if plot.centre is not None and plot.undone is plot.whole and plot.fence.is_empty:
        count = math.ceil(plot.width_m / plot.spacing_m)
        passes = [
            line.offset_curve((row - (count - 1) / 2) * plot.spacing_m, join_style="mitre")
            for line in shapely.get_parts(plot.centre)
            for row in range(count)
        ]
        lines = [shapely.get_coordinates(each) for each in shapely.get_parts(passes)]
        return [line[:: (-1) ** row] for row, line in enumerate(lines) if len(line)]
    edges, walls = ring_edges(plot.wanted)[0], ring_edges(plot.keep_out)[0]
    angles = np.radians(np.arange(0, 180, 5))
    strips = strips_over(edges, walls, angles, plot.spacing_m, plot.bridge_m)
    ends, rows = strips.of(int(np.diff(strips.firsts).argmin()))
    return [
        line
        for row in np.unique(rows)
        for line in ends[rows == row][:: (-1) ** row, :: (-1) ** row]
    ]


def _cut(lines: list[Floats], plot: Plot, part_m: float) -> list[list[Floats]]:
    parts: list[list[Floats]] = []
    length = math.inf
    for line in lines:
        if length > part_m or plot.fence.intersects(
            shapely.LineString([parts[-1][-1][-1], line[0]])
        ):
            parts.append([])
            length = 0.0
        parts[-1].append(line)
        length += shapely.LineString(line).length
    return parts
