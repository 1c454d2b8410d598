"""Launch points at the sites themselves, and along the edges of areas."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from riskroute.geo.distance import to_points
from riskroute.legs.flown.scenery import Landscape
from riskroute.legs.zones.limits import MAX_SITES_HAZARD
from riskroute.model.arrays import Floats, Ints
from riskroute.model.day.crew import MAX_LAUNCH_POINTS
from riskroute.model.fleet import Base
from riskroute.model.mapping.areas import Area
from riskroute.model.problem import Problem
from riskroute.model.sites import Sites
from riskroute.read.areas.shapes import is_line
from riskroute.read.crew.launch_file import Candidates, distinct
from riskroute.read.crew.tall_things import TallThings
from riskroute.runtime.errors import warn
from riskroute.style.wording import rounded_up

SOURCE = "--launch-points sites"
LONGEST_STEP_KM = 0.3
STEPS_IN_REACH = 3
MOST_STEPS = 100_000
# Where all legs are kept in a table, the launch points must leave room in it.
FEWEST_IN_A_TABLE = 500
PLACES_OF_PARTS = 4_000
# Each pair of a site and a launch point is measured, for each drone type.
MOST_PAIRS, FEWEST_OF_MANY = 50_000_000, 1_000


def most_launch_points(sites: int, types: int) -> int:
    return min(max(MOST_PAIRS // max(sites * types, 1), FEWEST_OF_MANY), MAX_LAUNCH_POINTS)


def from_sites(problem: Problem, sites: Sites, thin: bool) -> Candidates:
    """`sites` include a row for each of the problem's areas, which are not yet cut."""
    areas = {own.id for own in problem.areas}
    rows = [row for row, name in enumerate(sites.ids) if name not in areas]
    names, positions = [sites.ids[row] for row in rows], [sites.positions[rows]]
    reach_km = min(drone.reach_km for drone in problem.drones)
    for area, along in _edges(problem, min(reach_km / STEPS_IN_REACH, LONGEST_STEP_KM)):
        names += [f"{area.id} point {number}" for number in range(1, len(along) + 1)]
        positions.append(along)
    at, names = np.vstack(positions), distinct(names)
    if thin and len(at) > (most := _room(problem)):
        kept, gap_km = thinned(to_points(at, problem.geographic), most)
        if len(rows) > most or gap_km > reach_km / 2:
            warn(
                f"{SOURCE}: {len(at):,} are more than the {most:,} that this job has room for, so "
                f"{len(kept):,} are kept, at most {rounded_up(gap_km):g} km from the rest"
            )
        at, names = at[kept], [names[row] for row in kept]
    at = TallThings(problem).moved_clear(at, np.array(problem.bases[0].at))
    return Candidates(SOURCE, list(map(Base, names, at.tolist())))


def thinned(points: Floats, most: int) -> tuple[Ints, float]:
    """The middlemost point of each cell of a grid, and the farthest km from a point to its own."""
    points = points - points.min(axis=0)
    cell = max(float(points.max()) / most / 100, 1e-6)
    while True:
        cells = np.floor(points / cell)
        keys = np.unique(cells @ [1, math.pi, math.e], return_inverse=True)[1]
        if (count := keys.max() + 1) <= most:
            break
        cell *= max(1.1, math.sqrt(count / most))
    middles = np.stack([np.bincount(keys, axis) / np.bincount(keys) for axis in points.T], axis=1)
    order = np.lexsort([np.linalg.norm(points - middles[keys], axis=1), keys])
    kept = order[np.searchsorted(keys[order], np.arange(count))]
    gap_km = float(np.linalg.norm(points - points[kept[keys]], axis=1).max())
    return np.sort(kept), max(gap_km, 1e-3)


def _room(problem: Problem) -> int:
    landscape = Landscape(problem)
    tall = not all(landscape.is_level(drone.altitude_m) for drone in problem.drones)
    if not (problem.risk.zones or problem.areas or problem.terrain or tall):
        return most_launch_points(len(problem.sites), len(problem.drones))
    places = len(problem.sites) + PLACES_OF_PARTS * bool(problem.areas)
    return max(MAX_SITES_HAZARD - places, FEWEST_IN_A_TABLE * (1 + bool(problem.areas)))


def _edges(problem: Problem, step_km: float) -> Iterator[tuple[Area, Floats]]:
    if not problem.areas:
        return
    from riskroute.survey.sheet import Sheet

    sheets, outlines = [Sheet(own, problem.geographic) for own in problem.areas], []
    for area, sheet in zip(problem.areas, sheets, strict=True):
        flat = sheet.flat(shapely.force_2d(area.geometry))
        edge = shapely.line_merge(flat) if is_line(flat) else flat
        pieces = shapely.get_parts(edge)
        outlines.append(pieces if is_line(flat) else shapely.get_exterior_ring(pieces))
    total_m = sum(shapely.length(own).sum() for own in outlines)
    step_m = max(1000 * step_km, total_m / MOST_STEPS, 1.0)
    for area, sheet, lines in zip(problem.areas, sheets, outlines, strict=True):
        points = [np.zeros((0, 2))]
        for line in lines:
            count = math.ceil(line.length / step_m)
            along = shapely.line_interpolate_point(
                line, (np.arange(count) + 0.5) / count, normalized=True
            )
            points.append(shapely.get_coordinates(along))
        yield area, sheet.positions(np.vstack(points)).round(6)
