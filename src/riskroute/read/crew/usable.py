"""Which launch points can be used. Those that cannot are left out, with a warning for a cause."""

import math
from collections.abc import Iterator

import numpy as np

from riskroute.geo.distance import between_points, to_points
from riskroute.model.arrays import Bools, Floats
from riskroute.model.problem import Problem
from riskroute.model.surroundings import TALL_CLEARANCE_M
from riskroute.read.crew.launch_file import Candidates
from riskroute.read.crew.systems import guessed_system
from riskroute.read.crew.tall_things import TallThings
from riskroute.read.doubts import FAR_KM, misplacement
from riskroute.read.records import Records
from riskroute.read.tables import headers
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import amount, counted

# Where nothing limits a flight, this many times the usual doubt.
UNLIMITED_FAR = 10


def near_the_job(found: Candidates, work: Floats, reach_km: float, sites: Records) -> Bools:
    """`work` holds the sites, and points all round the areas."""
    from scipy.spatial import KDTree

    at, geographic = found.positions, sites.geographic
    if not len(work):
        return np.ones(len(at), bool)
    points, own = to_points(work, geographic), to_points(at, geographic)
    gaps = between_points(points[KDTree(points).query(own)[1]], own, geographic)
    far_km = FAR_KM[geographic]
    most_km = max(far_km, reach_km) if reach_km < math.inf else UNLIMITED_FAR * far_km
    if gaps.min() > far_km:
        nearest = int(gaps.argmin())
        cause = misplacement(work, at[nearest], geographic, min(gaps.min() / 5, far_km), "the file")
        guess = "" if cause or found.xy is None else guessed_system(found.xy, sites)
        cause = cause or "; is the file in another coordinate system than the sites? " + (
            guess or "--launch-crs names it"
        )
        fault = (
            f"{found.source}: the nearest launch point, {found.points[nearest].name!r}, is "
            f"{amount(gaps.min())} km from any site{cause}"
        )
        if gaps.min() > most_km:
            raise InputError(fault)
        warn(fault)
    near = gaps <= most_km
    leave_out(found, ~near, near, f"over {amount(most_km)} km from any site")
    return near


def flyable(problem: Problem, found: Candidates, kept: Bools) -> Bools:
    """`problem` has the launch points that are `kept` so far, and its areas are not yet cut."""
    kept, rows = kept.copy(), np.flatnonzero(kept)
    for fault, cause, advice in _faults(problem, found):
        dropped = np.zeros(len(kept), bool)
        dropped[rows[fault]] = kept[rows[fault]]
        kept &= ~dropped
        leave_out(found, dropped, kept, cause, advice)
    return kept


def leave_out(found: Candidates, dropped: Bools, kept: Bools, cause: str, advice: str = "") -> None:
    if not (names := [found.points[row].name for row in np.flatnonzero(dropped)]):
        return
    which = f"{counted(len(names), 'launch point')} {cause}: {headers.listed(names, 8)}"
    if not kept.any():
        raise InputError(f"{found.source}: none can be used, with {which}{advice}")
    warn(f"{found.source}: left out {which}")


def _faults(problem: Problem, found: Candidates) -> Iterator[tuple[Bools, str, str]]:
    at = problem.places[problem.first_launch :]
    heights = {drone.altitude_m for drone in problem.drones}
    if any(zone.no_fly for zone in problem.risk.zones):
        from riskroute.survey.fences import atlas_at

        blocked = np.zeros(len(at), bool)
        # A zone that reaches down to any of the drones reaches down to the highest.
        atlas = atlas_at(problem, None if None in heights else max(filter(None, heights)))
        if atlas is not None:
            blocked = atlas.scene(0).blocked(atlas.places[problem.first_launch :])
        yield blocked, "in a no-fly zone or its clearance", ""
    if problem.terrain is not None:
        from riskroute.geo.raster import grid_of
        from riskroute.read.terrain.mosaic import heights_at

        ground = heights_at(grid_of(problem.terrain), problem.terrain.heights_m, at)
        yield np.isnan(ground), f"where {problem.terrain.source} has no height", ""
    if heights != {None}:
        tall, close = TallThings(problem), f"within about {TALL_CLEARANCE_M:g} m of"
        things, rows = tall.too_near(at)
        advice = "; --launch-points sites moves them clear"
        beside = np.isin(np.arange(len(at)), rows[things < tall.first_area])
        yield beside, f"{close} something tall", advice
        if names := [problem.crew.launch_points[i].name for i in np.unique(rows) if not beside[i]]:
            warn(
                f"{found.source}: check that the way straight up is clear at "
                f"{headers.listed(names, 6)}, {close} an area or line that has a height"
            )
