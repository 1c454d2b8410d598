"""The best plan by enumeration, sharing no code with the solvers but the legs."""

import itertools
import math
from functools import cache

import numpy as np

from riskroute.legs.choose import legs_for
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight

# Serving one more required site outweighs any value in a test problem.
REQUIRED = 1e4


def best_value(problem):
    """The best expected value among plans that serve as many required sites as can be."""
    return best(problem)[1]


def best(problem):
    """(required sites served, expected value) of the best plan."""
    routes = [routes_of(problem, row) for row in range(len(problem.drones))]
    total = _partition(problem, routes) if problem.max_visits == 1 else _overlap(problem, routes)
    served = round(total / REQUIRED) if problem.sites.required.any() else 0
    return served, total - served * REQUIRED


def routes_of(problem, row):
    """{set of sites as bits: [(survival, cost paid at take-off), ...]}, undominated orders only."""
    if not problem.is_steady:
        return _flown_routes(problem, row)
    sites, drone, legs = problem.sites, problem.drones[row], legs_for(problem)
    start, end = problem.ends(drone)
    usable = [site for site in range(len(sites)) if drone.carries(sites.sensors[site])]
    routes = {}
    for size in range(1, min(len(usable), problem.max_sites_per_flight or 99) + 1):
        for members in itertools.combinations(usable, size):
            stops = np.array([(start, *order, end) for order in itertools.permutations(members)])
            lengths, hazards = legs.between(stops[:, :-1], stops[:, 1:], legs.safest_layer(row))
            length = lengths.sum(axis=1)
            minutes = length * drone.minutes_per_km + sites.minutes[list(members)].sum()
            fits = length <= (1e12 if drone.range_km is None else drone.range_km)
            fits &= minutes <= (1e12 if drone.endurance_min is None else drone.endurance_min)
            length, hazard = length[fits], hazards.sum(axis=1)[fits]
            survival = np.exp(-hazard - length * problem.risk.hazard_per_km(drone))
            survival *= np.prod(1 - sites.risks[list(members)]) * (1 - problem.risk.loss_per_flight)
            paid = drone.flight_cost + drone.km_cost * length
            kept = []
            for order in np.lexsort((paid, -survival)):
                if survival[order] >= problem.min_survival and (
                    not kept or paid[order] < kept[-1][1] - 1e-12
                ):
                    kept.append((survival[order], paid[order]))
            if kept:
                routes[sum(1 << site for site in members)] = kept
    return routes


def _flown_routes(problem, row):
    routes, drone = {}, problem.drones[row]
    for size in range(1, len(problem.sites) + 1):
        for order in itertools.permutations(range(len(problem.sites)), size):
            bits = sum(1 << site for site in order)
            for turned in (0, *_subsets(bits & sum(1 << part for part in problem.parts))):
                flight = Flight(order, row, backwards=frozenset(_members(turned)))
                scored = score_flights(problem, [flight])
                if not scored.violations:
                    paid = drone.flight_cost + drone.km_cost * scored.length_km
                    routes.setdefault(bits, []).append((scored.routes[0].survival, paid))
    return {
        bits: [one for one in own if not any(s > one[0] and paid <= one[1] for s, paid in own)]
        for bits, own in routes.items()
    }


def _subsets(bits):
    subset = bits
    while subset:
        yield subset
        subset = (subset - 1) & bits


def _members(bits):
    return [site for site in range(bits.bit_length()) if bits >> site & 1]


def _partition(problem, routes):
    sites = problem.sites

    @cache
    def one_drone(row, bits, flights):
        """Exactly these sites, in at most this many flights."""
        if not bits or not flights:
            return -math.inf if bits else 0.0
        theta, value = problem.drones[row].value, -math.inf
        for first in _subsets(bits):
            data, later = (
                sites.values[_members(first)].sum(),
                one_drone(row, bits ^ first, flights - 1),
            )
            for survival, paid in routes[row].get(first, ()):
                value = max(value, survival * (data + later) - theta * (1 - survival) - paid)
        return value

    @cache
    def fleet(row, used, bits):
        if row == len(routes):
            return 0.0
        drone, value = problem.drones[row], fleet(row + 1, 0, bits)
        if used == drone.count:
            return value
        for taken in _subsets(bits):
            own = one_drone(row, taken, drone.flights)
            if own > -math.inf:
                own += REQUIRED * sites.required[_members(taken)].sum()
                value = max(value, own + fleet(row, used + (drone.count is not None), bits ^ taken))
        return value

    return fleet(0, 0, (1 << len(sites)) - 1)


def _overlap(problem, routes):
    sites = problem.sites
    jobs = []  # what one drone can do: (type, visits a site, miss chance a site, expected cost)
    for row, drone in enumerate(problem.drones):
        options = [(bits, *each) for bits, kept in routes[row].items() for each in kept]
        for flights in range(1, drone.flights + 1):
            for sequence in itertools.product(options, repeat=flights):
                visits, miss, alive, cost = np.zeros(len(sites)), np.ones(len(sites)), 1.0, 0.0
                for bits, survival, paid in sequence:
                    cost += alive * (drone.value * (1 - survival) + paid)
                    alive *= survival
                    for site in _members(bits):
                        visits[site] += 1
                        miss[site] = min(miss[site], 1 - alive)
                jobs.append((row, visits, miss, cost))
    if not jobs:
        return 0.0
    types, visits, misses, costs = map(np.array, zip(*jobs, strict=True))

    def extend(first, left, seen, miss, cost):
        value = sites.values @ (1 - miss) - cost + REQUIRED * (sites.required & (seen > 0)).sum()
        fits = (seen + visits[first:] <= problem.max_visits).all(axis=1) & (left[types[first:]] > 0)
        for job in first + np.flatnonzero(fits):
            fewer = left - (np.arange(len(left)) == types[job])
            after = extend(job, fewer, seen + visits[job], miss * misses[job], cost + costs[job])
            value = max(value, after)
        return value

    counts = np.array([99 if drone.count is None else drone.count for drone in problem.drones])
    return extend(0, counts, np.zeros(len(sites)), np.ones(len(sites)), 0.0)
