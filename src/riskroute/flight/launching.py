"""Where each drone type may take off, and which sites its radius lets it serve from there."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from riskroute.geo.distance import between_points, to_points
from riskroute.legs.choose import legs_for
from riskroute.legs.flown.flown_legs import FlownLegs
from riskroute.legs.leg import reach_km
from riskroute.legs.table import no_layers
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.evaluation.evaluator import TOLERANCE
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError

MAX_PAIRS = 400_000_000  # of a site and a launch point, for each type
PAIRS_AT_ONCE = 500_000
NEAREST, SAMPLED = 8, 16


def takeoffs(problem: Problem, drone_type: int) -> Ints:
    """The places of all launch points, or that of the type's base."""
    if problem.crew.launch_points:
        return np.arange(problem.first_launch, len(problem.places))
    return np.array(problem.type_ends[drone_type][:1])


@lru_cache(maxsize=2)
def usable_launch_points(problem: Problem) -> Ints:
    """The places of those that are clear of no-fly zones and tall things, on known ground."""
    legs, places = legs_for(problem), np.arange(problem.first_launch, len(problem.places))
    if len(places) and isinstance(legs, FlownLegs):
        for altitude_m in filter(None, {drone.altitude_m for drone in problem.drones}):
            places = places[legs.landscape.can_launch(problem.places[places], altitude_m)]
    if problem.risk.zones:
        places = places[np.array([not legs.obstruction(own) for own in places.tolist()], bool)]
    return places


@lru_cache(maxsize=2)
def in_sight(problem: Problem) -> Bools:
    """By take-off, type and site: whether it and the legs to and from it are in the radius."""
    shape = len(takeoffs(problem, 0)), len(problem.drones), len(problem.sites)
    if np.prod(shape) > MAX_PAIRS:
        raise InputError(
            f"{shape[0]:,} launch points for {shape[2]:,} sites and {shape[1]:,} drone types make "
            f"more than {MAX_PAIRS:,} pairs to keep within a radius; give fewer launch points"
        )
    within = np.ones(shape, bool)
    for row, drone in enumerate(problem.drones):
        if drone.radius_km is not None:
            _mark(within[:, row], problem, row, drone.radius_km * (1 + TOLERANCE / 2))
    return within


def _mark(within: Bools, problem: Problem, drone_type: int, radius_km: float) -> None:
    legs, places, on_globe = legs_for(problem), takeoffs(problem, drone_type), problem.geographic
    rows, landing = np.arange(len(problem.sites)), problem.type_ends[drone_type][1]
    corners = [
        problem.parts[row].path() if row in problem.parts else [at]
        for row, at in enumerate(problem.sites.positions.tolist())
    ]
    points = to_points(np.concatenate(corners), on_globe)
    firsts = np.cumsum([0, *map(len, corners[:-1])])
    for some in _blocks(len(places), len(points)):
        km = between_points(legs.points[places[some], None], points, on_globe)
        within[some] = np.maximum.reduceat(km, firsts, axis=1) <= radius_km
    if not problem.crew.launch_points:
        within &= between_points(legs.points[places], legs.points[landing], on_globe) <= radius_km
    layer = legs.safest_layer(drone_type)
    bends = legs.bend_positions(layer)
    if not len(bends):
        return
    points = np.vstack([legs.points, to_points(bends, on_globe)])
    for row in rows[within.any(axis=0)].tolist():
        for end in {row, int(problem.other_ends[row])}:
            path = legs.bends_from(end, layer)[places - end - 1]
            km = between_points(points[path], legs.points[places, None], on_globe)
            within[:, row] &= ((km <= radius_km) | (path < 0)).all(axis=1)


@lru_cache(maxsize=2)
def launch_points_near(problem: Problem) -> Ints:
    """By place: the nearest usable launch points, then a sample of the others; padded with -1.

    For a site they are those from which some type may reach it, judged by the way there and back.
    """
    legs, usable, count = legs_for(problem), usable_launch_points(problem), len(problem.places)
    near = np.full((count, NEAREST + SAMPLED), -1, np.int32)
    random, width = np.random.default_rng(0), min(len(usable), NEAREST + SAMPLED)
    for some in _blocks(count if len(usable) else 0, len(usable)):
        places = np.arange(count)[some]
        km = np.array(legs.between(places[:, None], usable, legs.shortest_layer())[0])
        sites = places < len(problem.sites)
        km[sites] = np.where(
            _in_reach(problem, places[sites], usable, km[sites]), km[sites], np.inf
        )
        keys = km
        if len(usable) > width:
            # Drawn so that each doubling of the distance is about as likely as the last.
            nearest = np.partition(km, NEAREST - 1, axis=1)[:, [NEAREST - 1]]
            keys = np.where(
                km <= nearest, -1 / (1 + km), km * random.uniform(1e-9, 1, km.shape) ** 0.5
            )
        chosen = np.argpartition(keys, width - 1, axis=1)[:, :width]
        km = np.take_along_axis(km, chosen, axis=1)
        order = np.argsort(km, axis=1, kind="stable")
        listed = np.where(np.isfinite(km), usable[chosen], -1)
        near[some, :width] = np.take_along_axis(listed, order, axis=1)
    return near


def _in_reach(problem: Problem, rows: Ints, places: Ints, km: Floats) -> Bools:
    legs, reached = legs_for(problem), np.zeros(km.shape, bool)
    for drone_type in range(len(problem.drones)):
        own = 2 * km <= reach_km(legs.profiles(drone_type)[0])
        reached |= own & sees(problem, drone_type, places, rows[:, None])
    return reached


def nearest_takeoffs(problem: Problem, drone_type: int, rows: Ints) -> Ints:
    """For each site, the nearest from which it may be in reach; failing that, the nearest."""
    if not problem.crew.launch_points:
        return np.full(len(rows), problem.type_ends[drone_type][0])
    places, usable = launch_points_near(problem)[rows, 0], usable_launch_points(problem)
    among = usable if len(usable) else takeoffs(problem, drone_type)
    places[places < 0] = nearest_of(problem, among, rows[places < 0])
    return places


def nearest_of(problem: Problem, among: Ints, places: Ints) -> Ints:
    """For each place, the nearest of the others as the crow flies."""
    points, nearest = legs_for(problem).points, np.zeros(len(places), np.int64)
    for some in _blocks(len(places), len(among)):
        km = between_points(points[places[some], None], points[among], False)
        nearest[some] = among[km.argmin(axis=1)]
    return nearest


def sees(problem: Problem, drone_type: int, places: Ints | int, rows: Ints) -> Bools:
    """Whether sites are within the type's radius of take-offs. The arguments broadcast."""
    if problem.drones[drone_type].radius_km is None:
        return np.ones(np.broadcast(places, rows).shape, bool)
    return in_sight(problem)[places - takeoffs(problem, drone_type)[0], drone_type, rows]


def best_launch(problem: Problem, drone_type: int, rows: Sequence[int]) -> int | None:
    """The row of the launch point that has most of a flight in sight, and then is nearest."""
    usable, sites = usable_launch_points(problem), np.array(rows)
    if not len(usable):
        return None
    unseen = (~sees(problem, drone_type, usable[:, None], sites)).sum(axis=1)
    km = legs_for(problem).between(usable[:, None], sites[[0, -1]])[0].sum(axis=1)
    return int(usable[np.lexsort((km, unseen))[0]]) - problem.first_launch


@lru_cache(maxsize=2)
def drive_matrix(problem: Problem) -> Floats:
    """The user's minutes as a table of one layer, or of none."""
    given = problem.crew.drive_minutes
    return no_layers() if given is None else np.array([given])


def drives(problem: Problem, origins: Ints | int, destinations: Ints | int) -> Floats:
    """Minutes between bases and launch points. The arguments broadcast."""
    if len(matrix := drive_matrix(problem)):
        return matrix[0, origins - problem.first_base, destinations - problem.first_base]
    points = legs_for(problem).points
    km = between_points(points[origins], points[destinations], problem.geographic)
    return problem.crew.minutes_per_km * km


def _blocks(rows: int, columns: int) -> list[slice]:
    step = max(PAIRS_AT_ONCE // max(columns, 1), 1)
    return [slice(first, first + step) for first in range(0, rows, step)]
