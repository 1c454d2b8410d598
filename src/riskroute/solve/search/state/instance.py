"""A problem, or a part of one, as the search reads it."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from riskroute.flight.launching import in_sight, launch_points_near
from riskroute.flight.link import base_km
from riskroute.flight.tasks import has_sensor, tasks_of
from riskroute.flight.windows import arrival_windows
from riskroute.geo.distance import SHORT_CHORD_KM, position_keys
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import reach_km
from riskroute.legs.profile import UNLIMITED, Profile
from riskroute.legs.straight import Legs
from riskroute.legs.table import LegTable
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.day.timetable import longest_day
from riskroute.model.problem import Problem
from riskroute.runtime.records import Records, records
from riskroute.solve.search.state.crews import (
    Crews,
    crews_of,
    flights_wanted,
)
from riskroute.solve.search.state.neighbours import NEAREST, find_neighbours, timely_neighbours
from riskroute.solve.search.state.records import (
    NONE,
    FleetProfile,
    Site,
)

# A typical leg costs this share of a typical value, to prefer fewer flights and then fewer km.
# With areas it is fewer minutes, since a pattern's turns take time but have no length.
TIE_BREAK = 1e-8
# Among many sites some drone is always delayed by another, so time windows close a little sooner.
CROWDED_FROM, CROWD_MINUTES, CROWD_SHARE = 200, 3.0, 0.1


class Instance(NamedTuple):
    legs: LegTable
    neighbours: Ints
    carries: Bools
    sites: Records[Site]
    profiles: Records[FleetProfile]
    drones: Ints  # available, by type
    max_visits: int
    straight: bool  # legs are straight, steady and, on the globe, short
    spacing_km: Floats  # by site: the likely length of a leg there
    own_km: Floats  # by site: the length of a part of an area
    crews: Crews | None
    windowed: bool
    longest_day: float

    @property
    def is_plain(self) -> bool:
        """Whether a `PlainState` will do."""
        ordered = self.windowed or self.profiles.link_km.max() >= 0
        return not (ordered or self.crews or len(self.legs.crossings))


def prepare(problem: Problem, threads: int = 1) -> Instance:
    """The problem must have a site."""
    legs, count = legs_for(problem), len(problem.sites)
    neighbours = find_neighbours(legs.table, legs.safest_layer(0), np.arange(count), threads)
    (carries, columns), crews = _carried(problem), crews_of(problem)
    drones = np.array([UNLIMITED if d.count is None else d.count for d in problem.drones])
    profiles = _profiles(problem, legs)
    sites = _sites(problem, legs, profiles)
    sites.sensor = columns
    spacing = _spacing(legs, neighbours, sites)
    if problem.has_windows:
        neighbours = timely_neighbours(legs, sites, threads)
    extent = float(np.linalg.norm(np.ptp(legs.points, axis=0)))
    # With launch points, one more flight can save as much as the longest leg.
    farthest = min(extent, reach_km(profiles[:]).max(), 2 * profiles.radius_km.max())
    farthest = farthest if problem.crew.launch_points else sites.remoteness.max()
    _break_ties(profiles, sites, spacing, farthest, by_time=bool(problem.parts))
    own_km = legs.table.crossings["km"][:count] if problem.parts else np.zeros(count)
    sites.route_size = _route_sizes(sites, profiles, drones, spacing + own_km, problem.max_visits)
    if problem.matrices is None:
        # Routes are grown to a share of their size, and that must still hold a whole crowd.
        crowds = np.minimum(1.5 * _crowds(legs.points[:count], sites), profiles.max_sites.max())
        sites.route_size = np.maximum(sites.route_size, crowds)
    ordered = problem.has_link or problem.has_windows
    straight = not (len(legs.table.length_km) or crews or ordered) and bool(profiles.steady.all())
    return Instance(
        legs.table,
        neighbours,
        carries,
        sites,
        profiles,
        drones,
        problem.max_visits,
        straight and (not problem.geographic or extent < 2 * SHORT_CHORD_KM),
        spacing,
        own_km,
        crews,
        problem.has_windows,
        longest_day(problem),
    )


def _carried(problem: Problem) -> tuple[Bools, Ints]:
    """`carries`, and each site's column of it."""
    sensors = sorted({sensor for sensor in problem.sites.sensors if sensor})
    carries = np.array([[drone.carries(s) for s in sensors] for drone in problem.drones], bool)
    if problem.has_radius:
        types = range(len(problem.drones))
        carries = in_sight(problem) & [has_sensor(problem, drone_type) for drone_type in types]
        return carries.reshape(-1, len(problem.sites)), np.arange(len(problem.sites))
    column = {sensor: index for index, sensor in enumerate(sensors)}
    return carries, np.array([column.get(sensor, NONE) for sensor in problem.sites.sensors])


def _profiles(problem: Problem, legs: Legs) -> Records[FleetProfile]:
    by_type = [legs.profiles(row) for row in range(len(problem.drones))]
    listed = [own[0] for own in by_type] + [shortest for own in by_type for shortest in own[1:]]
    profiles = records(len(listed), FleetProfile)
    for name, column in zip(Profile._fields, zip(*listed, strict=True), strict=True):
        setattr(profiles, name, column)
    profiles.max_minutes = np.minimum(profiles.max_minutes, longest_day(problem))
    for row, drone in enumerate(problem.drones):
        own, flights = profiles.drone_type == row, flights_wanted(problem, drone)
        profiles.flights[own], profiles.swap_minutes[own] = flights, drone.swap_minutes
        profiles.radius_km[own] = math.inf if drone.radius_km is None else drone.radius_km
    return profiles


def _sites(problem: Problem, legs: Legs, profiles: Records[FleetProfile]) -> Records[Site]:
    given, count = problem.sites, len(problem.sites)
    sites = records(count, Site)
    sites.place, sites.far_place = np.arange(count), problem.other_ends[:count]
    sites.capacity = problem.max_visits
    sites.required, tasks = given.required, tasks_of(problem)
    sites.value, sites.minutes, sites.hazard = tasks.value, tasks.minutes, tasks.hazard
    sites.earliest, sites.latest = arrival_windows(problem)
    if problem.keeps_apart and count > CROWDED_FROM:
        widths = np.maximum(sites.latest - sites.earliest, 0)
        sites.latest -= np.minimum(CROWD_MINUTES, CROWD_SHARE * widths)
    if problem.has_link:
        sites.base_km, sites.far_base_km = base_km(problem)[[sites.place, sites.far_place]]
    sites.key = np.random.default_rng(0).integers(0, 2**63, count)
    sites.remoteness = np.inf
    for base, end in product(set(profiles.takeoff), (sites.place, sites.far_place)):
        away = legs.between(base, end, legs.shortest_layer())[0]
        sites.remoteness = np.minimum(sites.remoteness, away)
    if problem.crew.launch_points:
        nearest = launch_points_near(problem)[:count, 0]
        away = legs.between(nearest, sites.place, legs.shortest_layer())[0]
        sites.remoteness = np.where(nearest == NONE, np.inf, away)
        sites.capacity[nearest == NONE] = 0
    elif problem.has_radius:
        sites.capacity[~in_sight(problem).any(axis=(0, 1))] = 0
    real = np.isfinite(sites.remoteness)
    sites.remoteness[~real] = sites.remoteness.max(where=real, initial=1.0)
    return sites


def _spacing(legs: Legs, neighbours: Ints, sites: Records[Site]) -> Floats:
    rank = min(8, NEAREST - 1, len(sites) - 1)
    if rank == 0:
        return np.maximum(sites.remoteness, 1e-6)
    ends, far = np.array([sites.place, sites.far_place]), neighbours[:, rank]
    ends = ends[: 1 + bool(legs.problem.parts)]
    radius = legs.between(ends[:, None], ends[:, far], legs.shortest_layer())[0].min(axis=(0, 1))
    radius = np.where(np.isfinite(radius), radius, sites.remoteness)
    # A good tour's leg is 0.71 / sqrt(density), and `rank` sites lie within the radius.
    spacing = 0.71 * radius * math.sqrt(math.pi / rank)
    return np.maximum(spacing, max(1e-4 * sites.remoteness.mean(), 1e-6))


def _break_ties(
    profiles: Records[FleetProfile],
    sites: Records[Site],
    spacing: Floats,
    farthest_km: float,
    by_time: bool,
) -> None:
    valued = sites.value[sites.value > 0]
    typical = float(np.median(valued)) if len(valued) else 1.0
    per_km = TIE_BREAK * typical / spacing.mean()
    if by_time:
        per_minute = per_km / profiles.minutes_per_km.mean()
        profiles.minute_cost += per_minute
        profiles.flight_cost += per_minute * profiles.flight_minutes
    else:
        profiles.km_cost += per_km
    profiles.flight_cost += per_km * max(4 * farthest_km, spacing.mean())


def _crowds(points: Floats, sites: Records[Site]) -> Ints:
    """How many sites at each one's position cost nothing to add, where they are many."""
    free = (sites.hazard == 0) & (sites.minutes == 0)
    group = np.unique(position_keys(points), return_inverse=True)[1]
    sizes = np.bincount(group[free], minlength=len(sites))[group]
    return np.where(free & (sizes > NEAREST), sizes, 0)


def _route_sizes(
    sites: Records[Site],
    profiles: Records[FleetProfile],
    drones: Ints,
    spacing: Floats,
    max_visits: int,
) -> Floats:
    """Where a flight's fixed cost per site equals the risk that its sites add to each other."""
    rate, value = profiles.hazard_per_km.mean(), sites.value.mean()
    trip = 2 * sites.remoteness
    survival = np.exp(-rate * trip - profiles.flight_hazard[0])
    fixed = profiles.drone_value.mean() * (1 - survival) + profiles.flight_cost.mean()
    fixed += profiles.km_cost.mean() * trip
    ideal = np.sqrt(fixed / (survival * value * (rate * spacing + sites.hazard) + 1e-200))
    flights = float(np.sum(drones * profiles.flights[: len(drones)].astype(np.float64)))
    ideal = np.maximum(ideal, len(sites) * max_visits / max(flights, 1.0))
    reach = reach_km(profiles[:]).max()
    most = np.minimum(2 * np.maximum(reach - trip, 0) / spacing + 4, profiles.max_sites.max())
    most = np.minimum(most, 4 + np.pi * (profiles.radius_km.max() / spacing) ** 2)
    most = np.minimum(most, 2 + 2 / (rate * spacing + 1e-200))
    return np.clip(np.minimum(ideal, most), 1, len(sites))
