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


class _Flown(NamedTuple):
    """One flight's legs, as measured."""

    via: tuple[Via, ...]
    lengths_km: tuple[float, ...]
    extra_hazards: list[float]
    forbidden: list[bool]


def score(problem: Problem, flights: Sequence[Flight], ruler: Ruler) -> Plan:
    """The plan that these flights make, with its value and any rules that it breaks."""
    routes: list[Route] = []
    violations: list[str] = []
    undelivered = np.ones(len(problem.sites))
    cost = losses = 0.0
    drones_used: Counter[int] = Counter()
    sequences = _by_drone(flights)
    measured = _measure(problem, [flight for own in sequences for flight in own], ruler)
    for sequence in sequences:
        drones_used[sequence[0].drone_type] += 1
        number = drones_used[sequence[0].drone_type]
        alive = 1.0
        delivery: dict[int, float] = {}
        for order, flight in enumerate(sequence, 1):
            legs = next(measured)
            route, hazard = _fly(problem, flight, legs, number, order, alive)
            routes.append(route)
            for fault in _faults(problem, flight, route, legs.forbidden):
                violations.append(f"route {len(routes)} {fault}")
            cost += alive * route.cost
            losses -= alive * math.expm1(-hazard)
            alive *= route.survival
            for site in flight.sites:
                delivery.setdefault(site, alive)
        for site, chance in delivery.items():
            undelivered[site] *= 1 - chance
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


def _measure(problem: Problem, flights: list[Flight], ruler: Ruler) -> Iterator[_Flown]:
    """All legs go to the ruler at once, since a plan may have a flight for every site."""
    ends = {row: problem.ends(problem.drones[row]) for row in {f.drone_type for f in flights}}
    origins: list[int] = []
    destinations: list[int] = []
    via: list[Via] = []
    for flight in flights:
        start, end = ends[flight.drone_type]
        stops = (start, *flight.sites, end)
        origins += stops[:-1]
        destinations += stops[1:]
        for leg, bends in enumerate(flight.via or [None] * (len(stops) - 1)):
            if bends is None:
                bends = ruler.safest_via(stops[leg], stops[leg + 1], flight.drone_type)
            via.append(bends)
    measures = ruler.measure(np.array(origins), np.array(destinations), via)
    lengths, hazards, forbidden = (column.tolist() for column in measures)
    own = slice(0, 0)
    for flight in flights:
        own = slice(own.stop, own.stop + len(flight.sites) + 1)
        yield _Flown(tuple(via[own]), tuple(lengths[own]), hazards[own], forbidden[own])


def _fly(
    problem: Problem, flight: Flight, legs: _Flown, number: int, order: int, alive: float
) -> tuple[Route, float]:
    sites, drone, rows = problem.sites, problem.drones[flight.drone_type], flight.sites
    rate = problem.risk.hazard_per_km(drone)
    leg_hazards = [
        rate * km + extra for km, extra in zip(legs.lengths_km, legs.extra_hazards, strict=True)
    ]
    length = math.fsum(legs.lengths_km)
    hazard = math.fsum(leg_hazards) - math.fsum([math.log1p(-sites.risks[row]) for row in rows])
    hazard += problem.risk.hazard_per_flight
    route = Route(
        sites=tuple([sites.ids[row] for row in rows]),
        drone_type=drone.name,
        drone=number,
        flight=order,
        length_km=length,
        minutes=length * drone.minutes_per_km + math.fsum([sites.minutes[row] for row in rows]),
        survival=math.exp(-hazard),
        start_chance=alive,
        data_value=math.fsum([sites.values[row] for row in set(rows)]),
        cost=-drone.value * math.expm1(-hazard) + drone.flight_cost + drone.km_cost * length,
        leg_lengths_km=legs.lengths_km,
        leg_hazards=tuple(leg_hazards),
        via=legs.via,
    )
    return route, hazard


def _over(amount: float, limit: float | None) -> bool:
    return limit is not None and amount > limit * (1 + TOLERANCE)


def _faults(problem: Problem, flight: Flight, route: Route, forbidden: list[bool]) -> Iterator[str]:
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
    if any(forbidden):
        stops = ["its base", *(f"site {site!r}" for site in route.sites), "its landing base"]
        fault = (
            "enters a no-fly zone or its clearance" if problem.matrices is None else "has no leg"
        )
        for leg in np.flatnonzero(forbidden):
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
