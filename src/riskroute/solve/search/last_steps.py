"""Guarantees that do not rest on the search's luck."""

from dataclasses import replace

import numpy as np

from riskroute.legs.choose import legs_for
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.finish import score_flights
from riskroute.solve.prospects import ALL_PAIRS
from riskroute.solve.search.greedy import fill
from riskroute.solve.search.instance import Instance
from riskroute.solve.search.records import Routes
from riskroute.solve.search.worker import Worker


def fill_up(instance: Instance, routes: Routes) -> Routes:
    """Add visits until no idle drone and no detour gains from one, or can take a required one."""
    sites = instance.sites
    while True:
        worker = Worker(instance, routes, np.random.default_rng(0))
        visits = np.bincount(routes.sites, minlength=len(sites))
        wanting = np.flatnonzero(visits < sites.capacity)
        wanting = wanting[np.argsort(-sites.value[wanting], kind="stable")]
        needed = wanting[sites.required[wanting] & (visits[wanting] == 0)]
        added = 0
        for rows, effort in ((needed, 20 * ALL_PAIRS), (wanting, 2 * ALL_PAIRS)):
            every_leg = len(rows) * (len(routes.sites) + len(routes.kinds)) <= effort
            added += fill(worker.state, rows, every_leg)
        routes = worker.current().routes
        if not added:
            return routes


def take_safer_legs(problem: Problem, flights: list[Flight]) -> list[Flight]:
    """A flight on the shortest legs spends its spare range where that avoids most hazard."""
    return [flight if flight.via is None else _safer(problem, flight) for flight in flights]


def _safer(problem: Problem, flight: Flight) -> Flight:
    legs, drone = legs_for(problem), problem.drones[flight.drone_type]
    start, end = problem.ends(drone)
    stops = np.array([start, *flight.sites, end])
    more_km, more_hazard = np.subtract(
        legs.between(stops[:-1], stops[1:], legs.safest_layer(flight.drone_type)),
        legs.between(stops[:-1], stops[1:], legs.shortest_layer()),
    )
    avoided = -more_hazard - problem.risk.hazard_per_km(drone) * more_km
    best = score_flights(problem, [flight])
    for leg in np.argsort(-avoided / np.maximum(more_km, 1e-12), kind="stable"):
        if avoided[leg] > 0 and flight.via is not None:
            safer = replace(flight, via=(*flight.via[:leg], None, *flight.via[leg + 1 :]))
            scored = score_flights(problem, [safer])
            if not scored.violations and scored.expected_value >= best.expected_value:
                flight, best = safer, scored
    return flight
