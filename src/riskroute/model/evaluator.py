"""The one plain evaluator. It scores and checks every method's flights."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from riskroute.model.arrays import Bools, Floats, Ints, Via
from riskroute.model.plan import Flight, Plan, Route
from riskroute.model.problem import Problem

# Limits allow this much, relatively, for rounding in sums.
TOLERANCE = 1e-9


class Measures(NamedTuple):
    """One entry a leg."""

    length_km: Floats
    extra_hazard: Floats  # from zones or the user's matrix, without the background rate
    forbidden: Bools  # enters a no-fly zone, or is missing from the user's matrix


class Ruler(Protocol):
    def measure(self, origins: Ints, destinations: Ints, via: Sequence[Via]) -> Measures:
        """Measure legs between places, along the given bends."""

    def safest_via(self, origin: int, destination: int, drone_type: int) -> Via:
        """The bends of the path of least hazard; none if there is no path."""


def score(problem: Problem, flights: Sequence[Flight], ruler: Ruler) -> Plan:
    """The plan that these flights make, with its value and any rules that it breaks."""
    routes: list[Route] = []
    violations: list[str] = []
    undelivered = np.ones(len(problem.sites))
    cost = losses = 0.0
    drones_used: Counter[int] = Counter()
    for sequence in _by_drone(flights):
        drones_used[sequence[0].drone_type] += 1
        number = drones_used[sequence[0].drone_type]
        alive = 1.0
        delivery: dict[int, float] = {}
        for order, flight in enumerate(sequence, 1):
            route, hazard, forbidden = _fly(problem, flight, ruler, number, order, alive)
            routes.append(route)
            violations += (
                f"route {len(routes)} {fault}"
                for fault in _faults(problem, flight, route, forbidden)
            )
            cost += alive * route.cost
            losses -= alive * math.expm1(-hazard)
            alive *= route.survival
            for site in flight.sites:
                delivery.setdefault(site, alive)
        undelivered[list(delivery)] *= 1 - np.array(list(delivery.values()))
    violations += _fleet_faults(problem, flights, drones_used)
    data = float(problem.sites.values @ (1 - undelivered))
    return Plan(
        problem=problem,
        routes=tuple(routes),
        expected_value=data - cost,
        expected_data=data,
        expected_losses=losses,
        violations=tuple(violations),
    )


def _by_drone(flights: Sequence[Flight]) -> list[list[Flight]]:
    sequences: dict[object, list[Flight]] = {}
    for row, flight in enumerate(flights):
        key = row if flight.drone is None else (flight.drone_type, flight.drone)
        sequences.setdefault(key, []).append(flight)
    return list(sequences.values())


def _fly(
    problem: Problem, flight: Flight, ruler: Ruler, number: int, order: int, alive: float
) -> tuple[Route, float, Bools]:
    sites, drone = problem.sites, problem.drones[flight.drone_type]
    rows = list(flight.sites)
    start, end = problem.ends(drone)
    stops = [start, *rows, end]
    via = tuple(
        ruler.safest_via(stops[leg], stops[leg + 1], flight.drone_type) if bends is None else bends
        for leg, bends in enumerate(flight.via or [None] * (len(rows) + 1))
    )
    legs = ruler.measure(np.array(stops[:-1]), np.array(stops[1:]), via)
    leg_hazards = problem.risk.hazard_per_km(drone) * legs.length_km + legs.extra_hazard
    length = float(legs.length_km.sum())
    hazard = float(leg_hazards.sum() - np.log1p(-sites.risks[rows]).sum())
    hazard += problem.risk.hazard_per_flight
    route = Route(
        sites=tuple(sites.ids[row] for row in rows),
        drone_type=drone.name,
        drone=number,
        flight=order,
        length_km=length,
        minutes=length * drone.minutes_per_km + float(sites.minutes[rows].sum()),
        survival=math.exp(-hazard),
        start_chance=alive,
        data_value=float(sites.values[sorted(set(rows))].sum()),
        cost=-drone.value * math.expm1(-hazard) + drone.flight_cost + drone.km_cost * length,
        leg_lengths_km=tuple(legs.length_km.tolist()),
        leg_hazards=tuple(leg_hazards.tolist()),
        via=via,
    )
    return route, hazard, legs.forbidden


def _over(amount: float, limit: float | None) -> bool:
    return limit is not None and amount > limit * (1 + TOLERANCE)


def _faults(problem: Problem, flight: Flight, route: Route, forbidden: Bools) -> Iterator[str]:
    drone = problem.drones[flight.drone_type]
    if _over(route.length_km, drone.range_km):
        yield f"is {route.length_km:.6g} km long; the range is {drone.range_km:g} km"
    if _over(route.minutes, drone.endurance_min):
        yield f"takes {route.minutes:.6g} min; the endurance is {drone.endurance_min:g} min"
    if _over(problem.min_survival, route.survival):
        yield f"has survival {route.survival:.6g}; the floor is {problem.min_survival:g}"
    if _over(len(route.sites), problem.max_sites_per_flight):
        yield f"holds {len(route.sites)} sites; the limit is {problem.max_sites_per_flight}"
    if route.flight > drone.flights:
        yield f"is flight {route.flight} of a drone that can make {drone.flights}"
    for site, times in Counter(flight.sites).items():
        name, sensor = problem.sites.ids[site], problem.sites.sensors[site]
        if times > 1:
            yield f"visits site {name!r} {times} times"
        if not drone.carries(sensor):
            yield f"visits site {name!r}, whose sensor {sensor!r} {drone.name!r} does not carry"
    for leg in np.flatnonzero(forbidden):
        stops = ["its base", *(f"site {site!r}" for site in route.sites), "its landing base"]
        fault = (
            "enters a no-fly zone or its clearance" if problem.matrices is None else "has no leg"
        )
        yield f"{fault} between {stops[leg]} and {stops[leg + 1]}"


def _fleet_faults(
    problem: Problem, flights: Sequence[Flight], drones_used: Counter[int]
) -> Iterator[str]:
    for row, drone in enumerate(problem.drones):
        if drone.count is not None and drones_used[row] > drone.count:
            yield f"{drones_used[row]} drones of type {drone.name!r} fly; there are {drone.count}"
    for site, visits in Counter(site for flight in flights for site in set(flight.sites)).items():
        if visits > problem.max_visits:
            yield (
                f"site {problem.sites.ids[site]!r} is in {visits} routes; "
                f"max_visits is {problem.max_visits}"
            )
