"""Guarantees that do not rest on the search's luck."""

from dataclasses import replace

import numpy as np

from riskroute.flight.prospects import ALL_PAIRS, Prospects
from riskroute.flight.segment import (
    Segment,
    join,
    travel,
    without,
)
from riskroute.flight.tasks import flights_flown
from riskroute.flight.value import (
    fits_battery,
    flight_value,
    loss_chance,
)
from riskroute.legs.choose import legs_for
from riskroute.legs.profile import profile_of
from riskroute.legs.scoring import score_flights
from riskroute.model.arrays import Ints, Via
from riskroute.model.plan import Flight, leg_ends
from riskroute.model.problem import Problem
from riskroute.solve.search.convert import to_flights
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import (
    Routes,
)
from riskroute.solve.search.strategy.worker import Worker

# Listing every leg scans all nodes, however few of them are in a route.
MOST_NODES_SCANNED = 50_000_000
# Beyond this many possible visits, adding every backup that pays would break a time limit.
MOST_VISITS_FILLED = 20_000


def fill_up(problem: Problem, instance: Instance, routes: Routes) -> Routes:
    """Add visits until no idle drone and no detour gains from one, or can take a required one."""
    instance, sites = _with_faint_ties(problem, instance), instance.sites
    most_visits = problem.max_visits if sites.capacity.sum() <= MOST_VISITS_FILLED else 1
    while True:
        worker = Worker(instance, routes, np.random.default_rng(0))
        visits = np.bincount(routes.sites, minlength=len(sites))
        wanting = np.flatnonzero(visits < most_visits)
        wanting = wanting[np.argsort(-sites.value[wanting], kind="stable")]
        needed = wanting[sites.required[wanting] & (visits[wanting] == 0)]
        for rows, effort in ((needed, 20 * ALL_PAIRS), (wanting, 2 * ALL_PAIRS)):
            every_leg = len(rows) * (len(routes.sites) + len(routes.profiles)) <= effort
            if every_leg and len(rows) * len(worker.state.nodes) > MOST_NODES_SCANNED:
                worker.fill(rows, False)
                rows = _worth_a_detour(problem, worker, rows, most_visits)
            worker.fill(rows, every_leg)
        routes = worker.current().routes
        if len(routes.sites) == visits.sum():
            return routes


def _worth_a_detour(problem: Problem, worker: Worker, rows: Ints, most_visits: int) -> Ints:
    flights = to_flights(problem, worker.instance, worker.current().routes)
    prospects = Prospects(score_flights(problem, flights))
    needed = problem.sites.required[rows] & (prospects.visits[rows] == 0)
    pays = prospects.detour(rows) > np.where(needed, -np.inf, 0.0)
    return rows[pays & (prospects.visits[rows] < most_visits)]


def _with_faint_ties(problem: Problem, instance: Instance) -> Instance:
    """The costs that break ties suit a typical site, and must not keep out the least valuable."""
    valued = instance.sites.value[instance.sites.value > 0]
    if not len(valued):
        return instance
    profiles, scale = instance.profiles.copy(), max(0.1 * valued.min() / np.median(valued), 1e-9)
    given = [profile_of(problem, drone_type) for drone_type in range(len(problem.drones))]
    for name in ("km_cost", "minute_cost", "flight_cost"):
        real = np.array([getattr(each, name) for each in given])[profiles.drone_type]
        setattr(profiles, name, real + scale * (getattr(profiles, name) - real))
    return instance._replace(profiles=profiles)


def last_touches(problem: Problem, flights: list[Flight], safer: bool = True) -> list[Flight]:
    """Safer legs and ways round tall things, where they leave a flight within the day."""
    touched = _go_round(problem, take_safer_legs(problem, flights) if safer else flights)
    if problem.day_minutes is None:
        return touched
    return [
        new
        if new == old or score_flights(problem, [new]).routes[0].end_min <= problem.day_minutes
        else old
        for old, new in zip(flights, touched, strict=True)
    ]


def _go_round(problem: Problem, flights: list[Flight]) -> list[Flight]:
    if not (problem.obstacles or problem.sites.heights_m.any()):
        return flights
    from riskroute.solve.search.go_round import round_tall_things

    return round_tall_things(problem, flights)


def take_safer_legs(problem: Problem, flights: list[Flight]) -> list[Flight]:
    """A flight on the shortest legs spends its spare range where that avoids most hazard."""
    return [flight if flight.via is None else _safer(problem, flight) for flight in flights]


def _safer(problem: Problem, flight: Flight) -> Flight:
    legs, plan = legs_for(problem), score_flights(problem, [flight])
    safest, shortest = legs.profiles(flight.drone_type)
    origins, destinations = leg_ends(problem, flight)
    stops = np.array([origins[0], *destinations])
    changes = without(
        *(travel(each, legs.flown(each, stops[:-1], stops[1:])) for each in (safest, shortest))
    )
    whole, via = flights_flown(plan)[1], list[Via | None](plan.routes[0].via)
    for leg in np.argsort(changes.hazard / np.maximum(changes.km, 1e-12), kind="stable"):
        safer = join(whole, Segment._make(np.broadcast_to(each, len(via))[leg] for each in changes))
        before, after = (flight_value(safest, each, loss_chance(each)) for each in (whole, safer))
        if changes.hazard[leg] < 0 and after >= before and fits_battery(safest, safer):
            whole, via[leg] = safer, None
    mixed = replace(flight, via=tuple(via))
    scored = score_flights(problem, [mixed])
    # With a radio link, a safer leg may have less to save than it costs.
    worse = problem.has_link and scored.expected_value < plan.expected_value
    return flight if scored.violations or worse else mixed
