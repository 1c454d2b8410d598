"""Times the legs that bend or climb, between all pairs of places that a plan is likely to use."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskroute.geo.distance import between_points, to_points
from riskroute.legs.flown.arrivals import arrival_at
from riskroute.legs.flown.heights import Sheet, heights_along, sheet_for
from riskroute.legs.flown.scenery import Landscape, Scenery, no_scenery
from riskroute.legs.leg import reach_km
from riskroute.legs.lookup import heading_between, leg_length
from riskroute.legs.profile import Profile
from riskroute.legs.straight import Legs
from riskroute.legs.table import LegTable, no_layers
from riskroute.legs.timing import ALONG, EAST, NORTH, UP, flowing_seconds, stretch_timing
from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.cores import usable_cores
from riskroute.runtime.jit import inline_kernel, kernel

# In samples of the ground, or their like: about five seconds on two cores.
MOST_WORK = 1.5e8
WORK_A_LEG = 4
# Beyond that, the longest legs between two sites are left out, but for one in this many.
KEPT_ONE_IN = 32
MOST_THREADS = 4


class _Way(NamedTuple):
    """Places and then bends, and how one type flies among them."""

    points: LegTable
    xy: Floats
    scenery: Scenery
    altitude: float  # 0 where all is flown level
    sites: int
    longest_km: float
    other_ends: Ints
    arrivals: Floats


def fill_timing(
    timing: NDArray[np.float32],
    paths: Legs,
    profile: Profile,
    landscape: Landscape,
    arrivals: Floats,
) -> None:
    """`profile.layer` is a layer of `paths`."""
    problem = paths.problem
    altitude = problem.drones[profile.drone_type].altitude_m
    level = altitude is None or landscape.is_level(altitude)
    positions = np.vstack([problem.places, paths.bend_positions(profile.layer)])
    scenery = no_scenery() if level else landscape.scenery
    way = _Way(
        LegTable(
            to_points(positions, problem.geographic), problem.geographic, no_layers(), no_layers()
        ),
        np.zeros((0, 3)) if level else landscape.chart.project(positions),
        scenery,
        0.0 if level else altitude or 0.0,
        problem.first_base,
        min(float(reach_km(profile)), _longest_km(paths, scenery)),
        problem.other_ends,
        arrivals,
    )
    threads, places = min(usable_cores(), MOST_THREADS), np.arange(len(problem.places))

    def fill_some(first: int) -> None:
        sheet = sheet_for(scenery)
        for source in places[first::threads].tolist():
            km = paths.between(source, places[source + 1 :], profile.layer)[0]
            _fill_row(
                way, profile, source, km, paths.bends_from(source, profile.layer), sheet, timing
            )

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill_some, range(threads)))


def _longest_km(paths: Legs, scenery: Scenery) -> float:
    """The longest leg for which there is time, judged by a sample of them."""
    count = len(paths.points)
    a, b = np.random.default_rng(0).integers(count, size=(2, 10_000))
    km = np.sort(between_points(paths.points[a], paths.points[b], False))
    per_km = len(scenery.tall) and 3 / scenery.bins.step_km
    if len(scenery.ground):
        middle = scenery.cells[len(scenery.cells) // 2]
        per_km += 1.3 * np.nanmax(np.hypot(*np.diff(middle, axis=0).T)) / scenery.mesh.step_km
    work = np.cumsum(WORK_A_LEG + per_km * km) * count**2 / 2 / len(km)
    # However dear, each site needs the legs to its neighbours.
    fits = max(int(np.searchsorted(work, MOST_WORK)), 100 * len(km) // count)
    return float(km[fits]) if fits < len(km) else math.inf


@kernel
def _fill_row(
    way: _Way,
    profile: Profile,
    source: int,
    km: Floats,
    bends: Ints,
    sheet: Sheet,
    timing: NDArray[np.float32],
) -> None:
    """Both ways between the source and each later place. `bends` is as `Legs.bends_from` gives."""
    pieces = np.empty((len(sheet.bends) + bends.shape[1], 4))
    for later in range(len(km)):
        target = source + 1 + later
        timing[way.other_ends[source], target] = timing[way.other_ends[target], source] = np.inf
        wanted = km[later] <= way.longest_km or (7 * source + target) % KEPT_ONE_IN == 0
        if km[later] == math.inf or not (wanted or target >= way.sites):
            continue
        count, here = 0, target
        for step in range(bends.shape[1] + 1):
            there = bends[later, step] if step < bends.shape[1] else -1
            count = _add_pieces(way, here, source if there < 0 else there, sheet, pieces, count)
            if count < 0 or there < 0:
                break
            here = there
        for a, b, direction in ((target, source, 1.0), (source, target, -1.0)):
            if count >= 0:
                entered, leg = (
                    way.other_ends[a],
                    stretch_timing(profile, pieces[:count], direction, math.inf),
                )
                left, reached = arrival_at(way.arrivals, entered), arrival_at(way.arrivals, b)
                seconds = flowing_seconds(profile, left.last, leg, reached.first) + reached.seconds
                # Enough to outweigh the rounding to single precision.
                timing[entered, b, 0] = seconds / 60 * (1 + 2e-7)
                timing[entered, b, 1] = (leg.range_km + reached.range_km) * (1 + 2e-7)


@inline_kernel
def _add_pieces(way: _Way, a: int, b: int, sheet: Sheet, pieces: Floats, count: int) -> int:
    """Append the pieces of one straight track. Their new number, or -1 if it cannot be flown."""
    metres, (east, north) = (
        1000 * leg_length(way.points, 0, a, b),
        heading_between(way.points, a, b),
    )
    made, bends = 2, sheet.bends
    if way.altitude:
        made = heights_along(way.scenery, way.altitude, way.xy[a], way.xy[b], sheet, False)[0]
    else:
        bends[0, 0], bends[0, 1], bends[1, 0], bends[1, 1] = 0.0, 0.0, 1.0, 0.0
    if not made or count + made > len(pieces):
        return -1
    for bend in range(1, made):
        pieces[count, ALONG] = metres * (bends[bend, 0] - bends[bend - 1, 0])
        pieces[count, UP] = bends[bend, 1] - bends[bend - 1, 1]
        pieces[count, EAST], pieces[count, NORTH] = east, north
        count += 1
    return count
