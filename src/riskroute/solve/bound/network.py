"""One drone type's view of a problem, as dense arrays that never overstate a leg."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.flight.segment import Segment, join, takeoff_and_landing, travel
from riskroute.flight.tasks import has_sensor, tasks_of
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import cruise, reach_km
from riskroute.legs.profile import Profile, profile_of
from riskroute.model.arrays import Floats, Ints
from riskroute.model.evaluation.evaluator import TOLERANCE
from riskroute.model.fleet import DroneType
from riskroute.model.problem import Problem
from riskroute.runtime.formulas import Amount, formula

# The hazard and length of a missing leg. It is beyond any limit, yet finite, so never gives NaN.
NO_LEG = 1e30
# The safest path through hazard zones is found to within this factor.
_ZONE_ERROR = 1.02


class Network(NamedTuple):
    """Matrices are [to, from]; their last row is the landing and their last column the take-off.

    Money is in units of the mean site value, so that tolerances mean the same on every problem.
    """

    hazard: Floats  # with the risk at the site reached, and the flight's own on take-off
    length: Floats
    home_hazard: Floats  # the least from each site to the landing, by any way
    home_length: Floats
    best_survival: Floats  # of any flight that holds the site; 0 if none can
    values: Floats
    minutes: Floats
    least_survival: float  # of any flight within the limits
    profile: Profile


def widest_profile(problem: Problem, drone_type: int) -> Profile:
    """With limits just beyond the evaluator's, and the endurance as a range where that will do."""
    profile = profile_of(problem, drone_type, 1.001 * TOLERANCE)
    return profile._replace(
        max_range_km=float(reach_km(profile)),
        max_minutes=profile.max_minutes if problem.sites.minutes.any() else math.inf,
        max_sites=min(profile.max_sites, len(problem.sites)),
    )


@formula
def flight_of(
    profile: Profile, km: Amount, hazard: Amount, on_site: Amount, worth: Amount, visits: Amount
) -> Segment:
    """A whole flight, from the sums that a network gives: its hazard holds all there is."""
    way = join(takeoff_and_landing(profile), travel(profile, cruise(profile, km, 0.0)))
    return Segment(km, way.minutes + on_site, way.range_km, hazard, way.cost, worth, visits)


def most_flights(drone: DroneType) -> float:
    return math.inf if drone.count is None else drone.count * drone.flights


def legs_are_exact(problem: Problem) -> bool:
    """Whether `least_legs` gives paths that can be flown, and not only a floor under them."""
    return not any(zone.loss_per_km and not zone.no_fly for zone in problem.risk.zones)


def least_legs(
    problem: Problem, drone_type: int, origins: Ints | int, destinations: Ints | int
) -> tuple[Floats, Floats]:
    """The least length and the least hazard of legs, each by its own best path."""
    legs = legs_for(problem)
    safest = legs.profiles(drone_type)[0]
    least = legs.flown(safest, origins, destinations)
    length, hazard = least.km, least.hazard
    if not legs_are_exact(problem):
        shortest = legs.flown(safest._replace(layer=legs.shortest_layer()), origins, destinations)
        length = shortest.km
        hazard = np.clip(hazard / _ZONE_ERROR, cruise(safest, length, 0.0).hazard, shortest.hazard)
    missing = least.km >= safest.missing_km
    return np.where(missing, NO_LEG, length), np.where(missing, NO_LEG, hazard)


def shortest_ways(legs: Floats, first: Floats) -> Floats:
    """Dijkstra's method: the least sums, starting from `first`, over `legs[to, from]`."""
    least, open_ = first.copy(), np.ones(len(first), dtype=bool)
    for _ in first:
        nearest = np.where(open_, least, np.inf).argmin()
        open_[nearest] = False
        np.minimum(least, least[nearest] + legs[:, nearest], out=least)
    return least


def network_of(problem: Problem, drone_type: int, rows: Ints, unit: float) -> Network:
    """The network over these rows of the sites, with money divided by `unit`."""
    tasks, profile = tasks_of(problem)[rows], widest_profile(problem, drone_type)
    start, end = profile.takeoff, profile.landing
    origins, destinations = np.append(rows, start)[None], np.append(rows, end)[:, None]
    length, hazard = least_legs(problem, drone_type, origins, destinations)
    hazard[:-1] += tasks.hazard[:, None]
    hazard[:, -1] += profile.flight_hazard
    closed = np.eye(len(rows) + 1, dtype=bool)
    closed[:-1] |= ~has_sensor(problem, drone_type)[rows, None]
    hazard[closed] = length[closed] = NO_LEG
    out_hazard, out_length = (shortest_ways(m[:-1, :-1], m[:-1, -1]) for m in (hazard, length))
    home_hazard, home_length = (shortest_ways(m[:-1, :-1].T, m[-1, :-1]) for m in (hazard, length))
    profile = profile._replace(
        max_sites=min(profile.max_sites, len(rows)),
        drone_value=profile.drone_value / unit,
        flight_cost=profile.flight_cost / unit,
        km_cost=profile.km_cost / unit,
    )
    rate, fits = profile.hazard_per_km, out_length + home_length <= profile.max_range_km
    worst_extra = np.max(hazard - rate * length, where=hazard < NO_LEG, initial=0.0)
    most_hazard = (rate and rate * profile.max_range_km) + worst_extra * (profile.max_sites + 1)
    return Network(
        hazard,
        length,
        home_hazard,
        home_length,
        np.exp(-out_hazard - home_hazard) * fits,
        tasks.value / unit,
        tasks.minutes.copy(),
        math.exp(-min(most_hazard, profile.max_hazard)),
        profile,
    )
