"""A bound for any problem, in about linear time: the most that each site could add to a plan."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from riskroute.flight.segment import join, travel, visit
from riskroute.flight.tasks import has_sensor
from riskroute.flight.value import within_limits
from riskroute.geo.distance import position_keys
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import Leg, cruise
from riskroute.legs.profile import Profile
from riskroute.legs.straight import Legs
from riskroute.model.arrays import Bools, Floats
from riskroute.model.problem import Problem
from riskroute.solve.bound import network
from riskroute.solve.bound.effort import Effort
from riskroute.solve.bound.network import NO_LEG, flight_of, most_flights, network_of

_MOST_NETWORK_SITES = 1_000
_SITES_PER_SECOND = 200_000


def _reach(problem: Problem, drone_type: int, profile: Profile) -> tuple[Bools, Floats, Floats]:
    """For each site, whether a flight can hold it, and the least length and hazard of one."""
    count, tasks = len(problem.sites), network.own_tasks(problem, drone_type)
    rows = np.arange(count)
    way = Leg(np.zeros(count), tasks.minutes, np.zeros(count), profile.flight_hazard + tasks.hazard)
    if problem.matrices is None:
        for ends in ((profile.takeoff, rows), (rows, profile.landing)):
            if problem.is_steady:
                leg = network.least_legs(problem, drone_type, *ends)
            else:  # nothing beats a straight line in still air
                leg = Legs(problem).flown(profile, *ends)
            way = Leg._make(map(np.add, way, leg))
    if network.detours_can_pay(problem) and count * len(problem.drones) <= _MOST_NETWORK_SITES:
        survival = network_of(problem, drone_type, rows, 1.0).best_survival
        hazard = np.where(survival > 0, -np.log(np.maximum(survival, 1e-300)), NO_LEG)
        way = way._replace(hazard=hazard)
    possible = within_limits(profile, flight_of(profile, way, 0.0, 1))
    possible &= has_sensor(problem, drone_type) & (problem.drones[drone_type].count != 0)
    return possible, way.km, way.hazard


class Shares(NamedTuple):
    """What holds for each site, whichever drone type visits it."""

    survival: Floats  # at most
    cost: Floats  # its share of a flight's costs, at least; infinite if no type can visit
    load: Floats  # its share of a flight from a limited fleet, at least
    flights: float  # that the limited types can make


def shares_of(problem: Problem, effort: Effort) -> Shares:
    """A site is charged for half its two shortest legs and the part of a flight that they fill."""
    count = len(problem.sites)
    spacing = _spacing(problem) if count < effort.left * _SITES_PER_SECOND else np.zeros(count)
    survival, cost, load = np.zeros(count), np.full(count, np.inf), np.full(count, np.inf)
    flights = 0.0
    for row, drone in enumerate(problem.drones):
        if effort.over and count * row > _SITES_PER_SECOND:
            return Shares(np.ones(count), np.zeros(count), np.zeros(count), 0.0)
        profile = network.widest_profile(problem, row)
        possible, length, hazard = _reach(problem, row, profile)
        tasks = network.own_tasks(problem, row)
        own = join(travel(profile, cruise(profile, spacing, 0.0)), visit(tasks[:], 0.0))
        resources = (
            (own.range_km, profile.max_range_km),
            (own.minutes, profile.max_minutes),
            (own.hazard, profile.max_hazard),
            (np.ones(count), profile.max_sites),
        )
        filled = max((used / max(most, 1e-300) for used, most in resources), key=np.sum)
        filled = np.minimum(filled, 1.0)
        fixed = drone.flight_cost - drone.value * np.expm1(-hazard)
        by_km = drone.km_cost * max(spacing, filled * np.minimum(length, 1e12), key=np.sum)
        limited = math.isfinite(most_flights(drone))
        flights += most_flights(drone) if limited else 0
        np.maximum(survival, np.exp(-hazard), out=survival, where=possible)
        np.minimum(cost, filled * fixed + by_km, out=cost, where=possible)
        np.minimum(load, filled * limited, out=load, where=possible)
    return Shares(survival, cost, np.where(np.isinf(load), 0.0, load), flights)


def simple_bound(problem: Problem, shares: Shares) -> float:
    """Valid at any price for the limited flights; a few halvings find a good one."""
    survival, cost, load = (each[np.isfinite(shares.cost)] for each in shares[:3])
    values = problem.sites.values[np.isfinite(shares.cost)]

    def at(price: float) -> tuple[float, float]:
        bound, used, adds = price * shares.flights, 0.0, values * survival
        charge = cost + price * load
        for _ in range(problem.max_visits):
            bound += float(np.maximum(adds - charge, 0).sum())
            used += float(load[adds > charge].sum())
            adds = adds * (1 - survival)
        return bound, used

    best, used = at(0.0)
    low, high = 0.0, best / max(shares.flights, 1)
    halvings = min(40, 8 + 1_000_000 // (1 + len(values) * problem.max_visits))
    for _ in range(halvings if used > shares.flights else 0):
        middle = (low + high) / 2
        bound, used = at(middle)
        best = min(best, bound)
        low, high = (middle, high) if used > shares.flights else (low, middle)
    return best


def _spacing(problem: Problem) -> Floats:
    """Half of each site's two shortest legs. No flight is shorter than the sum over its sites."""
    count = len(problem.sites)
    if problem.matrices is not None:
        return np.zeros(count)
    points = legs_for(problem).points
    sites, bases = points[:count], points[count:]
    # A tree of many equal points is slow to search, and their spacing is nothing in any case.
    keys = position_keys(sites)
    _, first, group, sizes = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    if not np.array_equal(sites, sites[first][group]):
        return np.zeros(count)
    to_others = KDTree(sites[first], balanced_tree=False).query(sites[first], k=[2, 3])[0]
    to_base = KDTree(bases).query(sites[first])[0]
    return np.where(sizes > 1, 0.0, np.minimum(to_others, to_base[:, None]).mean(axis=1))[group]
