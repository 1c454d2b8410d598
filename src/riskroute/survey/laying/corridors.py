"""Passes along a corridor."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from riskroute.legs.zones.shapes import unit
from riskroute.model.arrays import Floats
from riskroute.survey.grounds import missed_by
from riskroute.survey.laying.bends import distinct, widened
from riskroute.survey.laying.strips import ROUNDING, SHORTEST_LINE_M, turns_between
from riskroute.survey.laying.trimming import trimmed
from riskroute.survey.plot import SLIVER_M, Plot

# Passes side by side leave gaps in a sharp bend. They are broken at turns above one of these.
SHARP_TURNS = np.radians([110, 60, 25, 0])
# Of the width that the strips have to spare, the share spent on straightening the line, and the
# share of that by which its bends are then taken wide. The rest draws the passes closer together.
STRAIGHTENING = (1.0, 0.9), (1.0, 0.0), (0.2, 0.0)


def layouts_of(plot: Plot) -> Iterator[tuple[list[Floats], float]]:
    """Sets of passes that may cover the corridor, each with the distance between its passes."""
    spacing, width = plot.spacing_m, plot.width_m
    fewest = max(math.ceil(width / spacing - ROUNDING), 1)
    centres = [line for line in shapely.get_parts(plot.centre) if line.length]
    waypoints = math.inf
    for count in (fewest, fewest + 1):
        spare = max(count * spacing - width, 2 * ROUNDING * width) / 2
        for share, wide in STRAIGHTENING[: 2 if count == 1 else None]:
            simple = shapely.simplify(centres, share * spare, preserve_topology=False)
            corners = shapely.get_num_coordinates(simple).sum() - 2 * len(simple)
            # One more pass pays only by the waypoints that it spares.
            if count > fewest and corners >= waypoints / 2:
                return
            waypoints = corners if count == fewest else waypoints
            simple = np.where(shapely.length(simple) > 0, simple, centres)
            simple = np.array([widened(line, wide * share * spare) for line in simple])
            pitch = min((width + 2 * share * spare - spacing) / max(count - 1, 1), spacing)
            offsets = (np.arange(count) - (count - 1) / 2) * pitch
            sizes = set()
            for sharp in SHARP_TURNS if count > 1 else [math.inf]:
                stretches = [
                    stretch
                    for centre, own in zip(centres, simple, strict=True)
                    for stretch in _stretches(centre, own, width / 2, share * spare, sharp)
                ]
                if len(stretches) not in sizes:
                    sizes.add(len(stretches))
                    passes = [own for stretch in stretches for own in _passes(stretch, offsets)]
                    yield passes, pitch if count > 1 else spacing
            if not corners:
                break


def still_to_fly(passes: list[Floats], pitch: float, plot: Plot) -> list[Floats]:
    """The stretches over ground that is wanted. Ground under two strips calls for only one."""
    if plot.undone is plot.whole and plot.fence.is_empty:
        return passes
    spacing = plot.spacing_m
    own_m, whole_m = max(2 * pitch - spacing, spacing / 4), spacing - min(SLIVER_M, spacing / 100)
    lines = trimmed(passes, plot.wanted, min(own_m, whole_m), plot)
    if own_m < whole_m:
        lines += trimmed(passes, missed_by(lines, plot), whole_m, plot)
    return lines


def _stretches(
    centre: shapely.LineString, simple: shapely.LineString, half: float, off: float, sharp: float
) -> Iterator[Floats]:
    """The straightened line between sharp turns. Each end runs on until it covers its corner."""
    points, true = distinct(simple), distinct(centre)
    onward = unit(np.diff(points, axis=0))
    caps = unit(true[[1, -1]] - true[[0, -2]])
    before, after = np.vstack([caps[:1], onward]), np.vstack([onward, caps[1:]])
    turns = np.abs(turns_between(before, after))
    beyond = (half + off) * np.sin(np.minimum(turns, math.pi / 2))
    if centre.is_closed:
        beyond[[0, -1]] = half
    breaks = [0, *(np.flatnonzero(turns[1:-1] > sharp) + 1), len(points) - 1]
    for first, last in pairwise(breaks):
        stretch = points[first : last + 1].copy()
        least = (SHORTEST_LINE_M - np.hypot(*np.diff(stretch, axis=0).T).sum()) / 2
        stretch[0] -= onward[first] * max(beyond[first], least)
        stretch[-1] += onward[last - 1] * max(beyond[last], least)
        yield stretch


def _passes(stretch: Floats, offsets: Floats) -> list[Floats]:
    """Out and back in turn."""
    if len(offsets) == 1:
        return [stretch]
    left = unit(np.diff(stretch, axis=0))[:, ::-1] * (-1, 1)
    before, after = np.vstack([left[:1], left]), np.vstack([left, left[-1:]])
    mitres = (before + after) / (1 + (before * after).sum(axis=1))[:, None]
    return [(stretch + offset * mitres)[:: (-1) ** row] for row, offset in enumerate(offsets)]
