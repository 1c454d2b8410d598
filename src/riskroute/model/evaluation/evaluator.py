"""The one plain evaluator. It scores and checks every method's flights."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np

from riskroute.model.consistency import HEIGHT_TOLERANCE_M
from riskroute.model.day.separation import separation_faults
from riskroute.model.day.timetable import Day, days_of, timetable_faults
from riskroute.model.evaluation.link import with_link
from riskroute.model.evaluation.measuring import Measured, measure
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.evaluation.windows import window_faults, with_waits
from riskroute.model.mission import hold_seconds, mission_along
from riskroute.model.plan import (
    Flight,
    Plan,
    Route,
    deliveries,
    leg_ends,
    mission_of,
    rows_by_drone,
)
from riskroute.model.problem import Problem

# Limits allow this much, relatively, for rounding in sums.
TOLERANCE = 1e-9


def score(
    problem: Problem, flights: Sequence[Flight], ruler_at: Callable[[float | None], Ruler]
) -> Plan:
    """The plan that these flights make, with its value and any rules that it breaks.

    Each height has a ruler of its own, since zones and obstacles do not reach them all. The
    timetable is checked, and the crew's time charged, only if every flight has its start.
    """
    routes: list[Route] = []
    violations: list[str] = []
    undelivered = np.ones(len(problem.sites))
    cost = losses = 0.0
    drones_used: Counter[tuple[int, int]] = Counter()
    sequences = [[flights[row] for row in rows] for rows in rows_by_drone(flights)]
    by_height: dict[float | None, list[Flight]] = {}
    for flight in (flight for own in sequences for flight in own):
        by_height.setdefault(_altitude(problem, flight), []).append(flight)
    measured = {
        height: measure(problem, own, ruler_at(height), height) for height, own in by_height.items()
    }
    ruler = ruler_at(next(iter(by_height), None))
    for sequence in sequences:
        drones_used[sequence[0].day, sequence[0].drone_type] += 1
        number = drones_used[sequence[0].day, sequence[0].drone_type]
        alive = 1.0
        delivery: dict[int, float] = {}
        for order, flight in enumerate(sequence, 1):
            legs = next(measured[_altitude(problem, flight)])
            route, hazard, headway = _fly(problem, flight, legs, number, order, alive)
            if (link_km := problem.drones[flight.drone_type].link_km) is not None:
                route = with_link(problem, flight, route, hazard, ruler, link_km * (1 + TOLERANCE))
            routes.append(route)
            faults = _faults(problem, flight, route, legs, headway)
            for fault in chain(faults, _launch_faults(problem, flight, legs, ruler)):
                violations.append(f"route {len(routes)} {fault}")
            cost += alive * route.cost
            losses -= alive * math.expm1(-hazard)
            for site, chance in zip(flight.sites, deliveries(route), strict=True):
                delivery.setdefault(site, alive * chance)
            alive *= route.survival
        for site, chance in delivery.items():
            undelivered[site] *= 1 - chance
    violations += _fleet_faults(problem, flights, drones_used)
    days: tuple[Day, ...] = ()
    if all(flight.start_min is not None for flight in flights):
        days = days_of(problem, routes, ruler)
        violations += timetable_faults(problem, routes, days)
        violations += separation_faults(problem, routes, ruler)
        cost += problem.crew.hour_cost * math.fsum(day.minutes for day in days) / 60
    data = float(np.sum(problem.sites.values * (1 - undelivered)))  # `@` would wake threads
    return Plan(
        problem=problem,
        routes=tuple(routes),
        expected_value=data - cost,
        expected_data=data,
        expected_losses=losses,
        violations=tuple(violations),
        days=days,
    )


def _altitude(problem: Problem, flight: Flight) -> float | None:
    return flight.altitude_m or problem.drones[flight.drone_type].altitude_m


def _fly(
    problem: Problem, flight: Flight, legs: Measured, number: int, order: int, alive: float
) -> tuple[Route, float, list[bool]]:
    """The route, its hazard, and whether each leg makes headway against the wind."""
    sites, drone, rows = problem.sites, problem.drones[flight.drone_type], flight.sites
    altitude_m, risk = _altitude(problem, flight), problem.risk
    length = range_km = math.fsum(legs.lengths_km)
    stays = [sites.minutes[row] for row in rows]
    rate = risk.hazard_per_km(drone)
    background = [rate * km for km in legs.lengths_km]
    moving, vertical, mission, headway = length * drone.minutes_per_km, 0.0, None, [True]
    if legs.traces:
        holds = [0 if row in problem.parts else hold_seconds(sites.minutes[row]) for row in rows]
        optics = problem.survey.optics if problem.parts else None
        mission, headway = mission_along(
            legs.traces, holds, drone, problem.weather, bool(altitude_m), optics
        )
        moving, vertical = math.fsum(mission.leg_minutes), mission.vertical_minutes
        range_km = math.fsum(mission.leg_ranges_km)
        stays = stays if altitude_m is None else [seconds / 60 for seconds in holds]
        if risk.loss_per_hour is not None:
            background = [risk.hazard_per_minute * minutes for minutes in mission.leg_minutes]
    leg_hazards = [own + extra for own, extra in zip(background, legs.extra_hazards, strict=True)]
    hazard = math.fsum(leg_hazards) - math.fsum([math.log1p(-sites.risks[row]) for row in rows])
    hazard += risk.hazard_per_flight + risk.hazard_per_minute * vertical
    minutes = moving + vertical + math.fsum(stays)
    limits = (range_km, drone.range_km), (minutes, drone.endurance_min)
    route = Route(
        sites=tuple([sites.ids[row] for row in rows]),
        drone_type=drone.name,
        drone=number,
        flight=order,
        length_km=length,
        minutes=minutes,
        survival=math.exp(-hazard),
        start_chance=alive,
        data_value=math.fsum([sites.values[row] for row in set(rows)]),
        cost=-drone.value * math.expm1(-hazard) + drone.flight_cost + drone.km_cost * length,
        leg_lengths_km=tuple(legs.lengths_km),
        leg_hazards=tuple(leg_hazards),
        via=tuple(legs.via),
        altitude_m=altitude_m,
        battery_used=max([used / limit for used, limit in limits if limit], default=None),
        backwards=tuple([sites.ids[row] for row in rows if row in flight.backwards]),
        day=flight.day,
        start_min=flight.start_min or 0.0,
        launch=None if flight.launch is None else problem.crew.launch_points[flight.launch],
        _mission=mission,
    )
    if problem.has_windows:
        route = with_waits(problem, flight, route, stays)
    return route, hazard, headway


def _over(amount: float, limit: float | None) -> bool:
    return limit is not None and amount > limit * (1 + TOLERANCE)


def _faults(
    problem: Problem, flight: Flight, route: Route, legs: Measured, headway: list[bool]
) -> Iterator[str]:
    drone, mission = problem.drones[flight.drone_type], mission_of(route)
    usable, kept = 1 - drone.reserve_share, drone.reserve_share
    less = f", less a reserve of {100 * kept:g}%" if kept else ""
    range_km = math.fsum(mission.leg_ranges_km) if mission else route.length_km
    if _over(range_km / usable, drone.range_km):
        windy = f" and uses {range_km:.6g} km in the wind" if problem.weather.wind_ms else ""
        yield f"is {route.length_km:.6g} km long{windy}; the range is {drone.range_km:g} km{less}"
    if _over(route.minutes / usable, drone.endurance_min):
        waiting = f", {sum(route.waits):.6g} of them waiting for time windows" * any(route.waits)
        limit = f"the endurance is {drone.endurance_min:g} min{less}"
        yield f"takes {route.minutes:.6g} min{waiting}; {limit}"
    yield from window_faults(problem, route)
    if problem.stays_down(drone):
        yield f"flies in a wind of {problem.weather.wind_ms:g} m/s, above its max_wind_ms"
    if _over(problem.min_survival, route.survival):
        yield f"has survival {route.survival:.6g}; the floor is {problem.min_survival:g}"
    if _over(len(route.sites), problem.max_sites_per_flight):
        yield f"holds {len(route.sites)} sites; the limit is {problem.max_sites_per_flight}"
    if route.flight > drone.flights:
        yield f"is flight {route.flight} of a drone that can make {drone.flights}"
    if route.altitude_m and problem.parts and not problem.parts.keys().isdisjoint(flight.sites):
        laid_m = problem.survey.optics.height_m
        if abs(route.altitude_m - laid_m) > HEIGHT_TOLERANCE_M:
            lost = "overlaps" if route.altitude_m < laid_m else "ground sample distance"
            yield f"maps from {route.altitude_m:g} m, not {laid_m:g} m, and so misses the {lost}"
    for site, times in Counter(flight.sites).items():
        name, sensor = problem.sites.ids[site], problem.sites.sensors[site]
        if times > 1:
            yield f"visits site {name!r} {times} times"
        if not drone.carries(sensor):
            yield f"visits site {name!r}, whose sensor {sensor!r} {drone.name!r} does not carry"
    barred = "enters a no-fly zone or its clearance" if problem.matrices is None else "has no leg"
    faults = [(leg, barred) for leg, forbidden in enumerate(legs.forbidden) if forbidden]
    faults += [(leg, trace.fault) for leg, trace in enumerate(legs.traces) if trace.fault]
    faults += [(leg, "makes no headway in the wind") for leg, ok in enumerate(headway) if not ok]
    for leg, fault in faults:
        ends = ("its launch point",) * 2 if route.launch else ("its base", "its landing base")
        stops = [ends[0], *(f"site {site!r}" for site in route.sites), ends[1]]
        yield f"{fault} between {stops[leg]} and {stops[leg + 1]}"


def _launch_faults(problem: Problem, flight: Flight, legs: Measured, ruler: Ruler) -> Iterator[str]:
    if flight.day > problem.days:
        yield f"is on day {flight.day}; the job has {problem.days}"
    if flight.launch is None and problem.crew.launch_points:
        yield "takes off from no launch point"
    if (radius_km := problem.drones[flight.drone_type].radius_km) is not None:
        # Straight pieces between points within a circle stay within it.
        origins, destinations = leg_ends(problem, flight)
        points = problem.places[destinations].tolist() + [bend for own in legs.via for bend in own]
        points += [
            at for row in flight.sites if row in problem.parts for at in problem.parts[row].path()
        ]
        farthest = float(ruler.apart_km(np.array(points), problem.places[origins[0]]).max())
        if _over(farthest, radius_km):
            yield f"goes {farthest:.6g} km from its take-off; the radius is {radius_km:g} km"


def _fleet_faults(
    problem: Problem, flights: Sequence[Flight], drones_used: Counter[tuple[int, int]]
) -> Iterator[str]:
    for (day, row), used in sorted(drones_used.items()):
        drone, when = problem.drones[row], f" on day {day}" * (problem.days > 1)
        if drone.count is not None and used > drone.count:
            yield f"{used} drones of type {drone.name!r} fly{when}; there are {drone.count}"
    for site, visits in Counter(site for flight in flights for site in set(flight.sites)).items():
        if visits > problem.max_visits:
            yield (
                f"site {problem.sites.ids[site]!r} is in {visits} routes; "
                f"max_visits is {problem.max_visits}"
            )
