"""Gives every flight its drone, its start and its layer."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from riskroute.legs.scoring import score_flights
from riskroute.model.day.separation import up_together
from riskroute.model.evaluation.windows import start_window
from riskroute.model.plan import Flight, Plan, Route, flights_of, rows_by_drone
from riskroute.model.problem import Problem
from riskroute.solve.day.sharing import shared
from riskroute.solve.day.stops import Job, Tour, Visit, tours_of, unhindered, work_left

# For sharing all the flights of a plan, and more for each.
EFFORT, EFFORT_PER_FLIGHT = 200_000, 50


def timetabled(
    problem: Problem, flights: Sequence[Flight], keep_drones: bool = False
) -> list[Flight]:
    """Each as early as it can go, and clear of the others. None is brought below its own height.

    The order of their starts, or if any has none the order listed, gives each crew's stops. A
    drone's flights must be listed in the order flown. Flights that name their drone may move to
    another of its type, unless `keep_drones`. With time windows they keep their drones and their
    order, and one that is given an early start keeps the longer waits of that, as room for delays.
    """
    timed = all(flight.start_min is not None for flight in flights)
    turns = [(flight.start_min or 0.0) if timed else row for row, flight in enumerate(flights)]
    rows = _by_drone(flights)
    kept = [keep_drones or flights[row].drone is None for row in rows]
    plan = _scored(problem, [flights[row] for row in rows])
    flights, routes, places = flights_of(plan), plan.routes, list[tuple[float, int]]()
    for row, route in zip(rows, routes, strict=True):
        places.append(max((turns[row], row), places[-1]) if route.flight > 1 else (turns[row], row))
    jobs = sorted(_jobs(problem, flights, routes, kept), key=lambda job: places[job.row])
    tours, starts = [], dict[int, float]()
    for tour in tours_of(problem, flights, jobs):
        count = sum(len(own.jobs) for own in tour.visits)
        effort = count * (EFFORT / len(jobs) + EFFORT_PER_FLIGHT)
        visits = tour.visits if problem.has_windows else shared(problem, tour.visits, effort)
        starts |= unhindered(problem, visits)[0]
        tours.append(tour._replace(visits=visits))
    heights = {row: route.altitude_m for row, route in enumerate(routes)}
    for row, start, height_m in _kept_apart(problem, flights, routes, tours, starts.copy()):
        starts[row], heights[row] = start, height_m
    jobs = [job for tour in tours for own in tour.visits for job in own.jobs]
    drones, order = {job.row: job.drone[1] for job in jobs}, {j.row: n for n, j in enumerate(jobs)}
    result = [
        replace(flight, drone=drones[row], start_min=starts[row], altitude_m=heights[row])
        for row, flight in enumerate(flights)
    ]
    return [result[row] for row in _by_drone(result, order)]


def _scored(problem: Problem, flights: Sequence[Flight]) -> Plan:
    """With no timetable. Each drone's flights must be in a row."""
    plan = score_flights(problem, [replace(own, start_min=None) for own in flights])
    early = [
        own.start_min is not None and own.start_min < route.start_min
        for own, route in zip(flights, plan.routes, strict=True)
    ]
    if not any(early):
        return plan
    pairs = zip(flights, early, strict=True)
    return score_flights(
        problem, [own if keep else replace(own, start_min=None) for own, keep in pairs]
    )


def _by_drone(flights: Sequence[Flight], order: dict[int, int] | None = None) -> list[int]:
    """The rows in the order of a plan's routes. A drone's own are as listed, or by `order`."""
    turn = order.__getitem__ if order else int
    return [row for own in rows_by_drone(flights) for row in sorted(own, key=turn)]


def _jobs(
    problem: Problem, flights: Sequence[Flight], routes: Sequence[Route], kept: list[bool]
) -> Iterator[Job]:
    """A drone keeps its flights if it has too many, or if under risk any has a backup."""
    types = [problem.drones[flight.drone_type] for flight in flights]
    kept = [
        keep or own.flights == 1 or route.flight > own.flights
        for keep, own, route in zip(kept, types, routes, strict=True)
    ]
    if not all(kept) and any(route.survival < 1 for route in routes):
        visits = Counter(site for flight in flights for site in flight.sites)
        for row, flight in enumerate(flights):
            kept[row] |= any(visits[site] > 1 for site in flight.sites)
    firsts = [row - route.flight + 1 for row, route in enumerate(routes)]
    fixed = {first for first, keep in zip(firsts, kept, strict=True) if keep}
    for row, (flight, route) in enumerate(zip(flights, routes, strict=True)):
        pool = -1 - firsts[row] if firsts[row] in fixed else flight.drone_type
        drone, swap = (flight.drone_type, route.drone), types[row].swap_minutes
        window = start_window(problem, route)
        yield Job(row, drone, route.minutes, swap, pool, route.survival, route.value, *window)


def _kept_apart(
    problem: Problem,
    flights: Sequence[Flight],
    routes: Sequence[Route],
    tours: Sequence[Tour],
    starts: dict[int, float],
) -> Iterator[tuple[int, float, float | None]]:
    """New starts and layers, by row, for the days on which drones with a height are up together."""
    crowded = up_together(problem, routes, [starts[row] for row in range(len(routes))])
    if not crowded:
        return
    from riskroute.solve.day.layers import Layers
    from riskroute.solve.day.spacing import spaced_day

    def by_start(visit: Visit) -> Visit:
        left = work_left(visit.jobs)
        return visit._replace(
            jobs=sorted(visit.jobs, key=lambda j: (starts[j.row], j.due, -left[j.row]))
        )

    layers, days = Layers(problem, flights, routes), {routes[row].day for row in crowded}
    for day, own in groupby(tours, key=lambda tour: tour.day):
        if day in days:
            crews = [tour._replace(visits=list(map(by_start, tour.visits))) for tour in own]
            for version, start in spaced_day(problem, crews, layers):
                yield version.row, start, version.altitude_m
