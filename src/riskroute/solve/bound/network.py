"""One drone type's view of a problem, as dense arrays that never overstate a leg."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.flight.segment import Segment, Task, join, takeoff_and_landing, travel
from riskroute.flight.tasks import has_sensor, tasks_of
from riskroute.flight.value import within_limits
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import Leg, cruise, delayed, reach_km
from riskroute.legs.profile import Profile, profile_of, with_vertical
from riskroute.model.arrays import Floats, Ints
from riskroute.model.evaluation.evaluator import TOLERANCE
from riskroute.model.fleet import DroneType
from riskroute.model.problem import Problem
from riskroute.runtime.formulas import Amount, formula
from riskroute.runtime.records import Records

# The hazard and length of a missing leg. It is beyond any limit, yet finite, so never gives NaN.
NO_LEG = 1e30
# The safest path through hazard zones is found to within this factor.
_ZONE_ERROR = 1.02
# Tables of times are rounded up to single precision, by less than this takes back.
_TIMING_SHARE = 1 - 4e-7


class Network(NamedTuple):
    """Matrices are [to, from]; their last row is the landing and their last column the take-off.

    Money is in units of the mean site value, so that tolerances mean the same on every problem.
    """

    hazard: Floats  # with the risk at the site reached, and the flight's own on take-off
    length: Floats
    range_km: Floats  # used up
    minutes: Floats  # with the stay at the site reached
    home: Leg  # the least of each from each site to the landing, by any way
    best_survival: Floats  # of any flight that holds the site; 0 if none can
    values: Floats
    least_survival: float  # of any flight within the limits
    profile: Profile


def widest_profile(problem: Problem, drone_type: int) -> Profile:
    """With limits just beyond the evaluator's, and the endurance as a range where that will do."""
    profile = profile_of(problem, drone_type, 1.001 * TOLERANCE)
    if not problem.is_steady:
        lifted = legs_for(problem).profiles(drone_type)[0]
        profile = with_vertical(profile, lifted.flight_minutes)._replace(max_sites=lifted.max_sites)
    by_distance = profile.steady and not problem.sites.minutes.any()
    return profile._replace(
        max_range_km=max(float(reach_km(profile)), 0.0),
        max_minutes=math.inf if by_distance else profile.max_minutes,
        max_sites=min(profile.max_sites, len(problem.sites)),
    )


def own_tasks(problem: Problem, drone_type: int) -> Records[Task]:
    """A type without a height holds no longer than it must, whatever the others do."""
    tasks = tasks_of(problem)
    if problem.drones[drone_type].altitude_m is None:
        tasks.minutes = problem.sites.minutes
    return tasks


@formula
def flight_of(profile: Profile, way: Leg, worth: Amount, visits: Amount) -> Segment:
    """A whole flight, from the sums that a network gives: its hazard holds all there is."""
    whole = join(takeoff_and_landing(profile), travel(profile, way))
    return Segment(way.km, whole.minutes, way.range_km, way.hazard, whole.cost, worth, visits)


def most_flights(drone: DroneType) -> float:
    return math.inf if drone.count is None else drone.count * drone.flights


def legs_are_exact(problem: Problem) -> bool:
    """Whether `least_legs` gives paths that can be flown, and not only a floor under them."""
    return not any(zone.loss_per_km and not zone.no_fly for zone in problem.risk.zones)


def detours_can_pay(problem: Problem) -> bool:
    """Whether the best way between two places may lead through a site."""
    return problem.matrices is not None or not problem.is_steady


def least_legs(
    problem: Problem, drone_type: int, origins: Ints | int, destinations: Ints | int
) -> Leg:
    """The least of each of a leg's figures, by its own best path."""
    legs = legs_for(problem)
    profiles = legs.profiles(drone_type)
    safest = profiles[0]
    least = legs.flown(safest, origins, destinations)
    if not problem.is_steady:
        for other in profiles[1:]:
            least = Leg._make(map(np.minimum, least, legs.flown(other, origins, destinations)))
        if safest.timing_layer >= 0:
            minutes, range_km = least.minutes * _TIMING_SHARE, least.range_km * _TIMING_SHARE
            least = delayed(safest, least, minutes, range_km)
    elif not legs_are_exact(problem):
        shortest = legs.flown(safest._replace(layer=legs.shortest_layer()), origins, destinations)
        background = cruise(safest, shortest.km, 0.0).hazard
        hazard = np.clip(least.hazard / _ZONE_ERROR, background, shortest.hazard)
        least = shortest._replace(hazard=hazard)
    missing = least.range_km >= safest.missing_km * _TIMING_SHARE
    return Leg._make(np.where(missing, NO_LEG, each) for each in least)


def shortest_ways(legs: Amount, first: Amount) -> Amount:
    """Dijkstra's method: the least sums, starting from `first`, over `legs[to, from]`."""
    least, open_ = first.copy(), np.ones(len(first), dtype=bool)
    for _ in first:
        nearest = np.where(open_, least, np.inf).argmin()
        open_[nearest] = False
        np.minimum(least, least[nearest] + legs[:, nearest], out=least)
    return least


def network_of(problem: Problem, drone_type: int, rows: Ints, unit: float) -> Network:
    """The network over these rows of the sites, with money divided by `unit`."""
    tasks, profile = own_tasks(problem, drone_type)[rows], widest_profile(problem, drone_type)
    start, end = profile.takeoff, profile.landing
    origins, destinations = np.append(rows, start)[None], np.append(rows, end)[:, None]
    legs = length, minutes, range_km, hazard = least_legs(
        problem, drone_type, origins, destinations
    )
    minutes[:-1] += tasks.minutes[:, None]
    hazard[:-1] += tasks.hazard[:, None]
    hazard[:, -1] += profile.flight_hazard
    closed = np.eye(len(rows) + 1, dtype=bool)
    closed[:-1] |= ~has_sensor(problem, drone_type)[rows, None]
    for each in legs:
        each[closed] = NO_LEG
    out = Leg._make(shortest_ways(each[:-1, :-1], each[:-1, -1]) for each in legs)
    home = Leg._make(shortest_ways(each[:-1, :-1].T, each[-1, :-1]) for each in legs)
    alone = flight_of(profile, Leg._make(map(np.add, out, home)), 0.0, 1)
    profile = profile._replace(
        max_sites=min(profile.max_sites, len(rows)),
        drone_value=profile.drone_value / unit,
        flight_cost=profile.flight_cost / unit,
        km_cost=profile.km_cost / unit,
    )
    rate = profile.hazard_per_km
    worst_extra = np.max(hazard - rate * length, where=hazard < NO_LEG, initial=0.0)
    most_hazard = (rate and rate * profile.max_range_km) + worst_extra * (profile.max_sites + 1)
    return Network(
        hazard,
        length,
        length if profile.steady else range_km,
        minutes,
        home,
        np.exp(-alone.hazard) * within_limits(profile, alone),
        tasks.value / unit,
        math.exp(-min(most_hazard, profile.max_hazard)),
        profile,
    )
