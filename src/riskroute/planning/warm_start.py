"""Carries an earlier plan over to a problem that may since have changed."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from riskroute.flight.launching import best_launch, sees, usable_launch_points
from riskroute.flight.ways import shortest_ways
from riskroute.model.plan import Flight, Plan, Route
from riskroute.model.problem import Problem
from riskroute.planning.same_ground import SameGround
from riskroute.runtime.errors import warn
from riskroute.style.wording import counted


def carry_over(earlier: Plan, problem: Problem) -> list[Flight]:
    """The earlier flights, less the sites and drones that the problem lacks or forbids.

    Sites are matched by id, and parts of areas by their ground. The flights may still be too long
    or too risky; the search cuts those back.
    """
    names, sites = [drone.name for drone in problem.drones], problem.sites
    same = SameGround(earlier, problem)
    flights, visits = [], Counter[int]()
    sequences: dict[tuple[int, str, int], list[Flight]] = {}
    drones_used, dropped, days = Counter[tuple[int, int]](), 0, dict[int, int]()
    for route in _in_turn(earlier, problem):
        if route.drone_type not in names and len(names) > 1:
            dropped += 1
            continue
        drone_type = names.index(route.drone_type) if len(names) > 1 else 0
        drone = problem.drones[drone_type]
        sequence = sequences.setdefault((route.day, route.drone_type, route.drone), [])
        if len(sequence) == drone.flights:
            sequence.clear()
        held = {site for flight in sequence for site in flight.sites}
        rows = [
            row
            for row in dict.fromkeys(same.rows(route))
            if row not in held
            and visits[row] < problem.max_visits
            and drone.carries(sites.sensors[row])
        ]
        launch, rows = _in_sight(problem, drone_type, route, rows)
        if not (rows := rows[: problem.max_sites_per_flight]):
            continue
        # Days whose work is done drop out.
        day = days.setdefault(route.day, len(days) + 1)
        if day > problem.days or (not sequence and drones_used[day, drone_type] == drone.count):
            dropped += 1
            continue
        drones_used[day, drone_type] += not sequence
        number = sequence[0].drone if sequence else drones_used[day, drone_type]
        backwards = same.backwards(route, rows)
        flight = Flight(tuple(rows), drone_type, number, backwards=backwards or frozenset())
        flight = replace(flight, day=day, launch=launch, start_min=route.start_min)
        sequence.append(shortest_ways(problem, flight) if backwards is None else flight)
        flights.append(sequence[-1])
        visits.update(rows)
    if dropped:
        warn(f"the fleet has no drone for {counted(dropped, 'route')} of the plan to start from")
    elif earlier.routes and not flights:
        warn("the plan to start from visits none of these sites, so it is not used")
    return flights


def _in_turn(earlier: Plan, problem: Problem) -> list[Route]:
    """Day by day. If the fleet has shrunk, the drones that collected most come first."""
    collected: dict[tuple[int, str, int], float] = defaultdict(float)
    for route in earlier.routes:
        collected[route.day, route.drone_type, route.drone] += route.data_value
    counts = {drone.name: drone.count for drone in problem.drones}
    has_shrunk = any(
        number > (counts.get(name, problem.drones[0].count) or number)
        for _, name, number in collected
    )
    return sorted(
        earlier.routes,
        key=lambda own: (own.day, -collected[own.day, own.drone_type, own.drone] * has_shrunk),
    )


def _in_sight(
    problem: Problem, drone_type: int, route: Route, rows: list[int]
) -> tuple[int | None, list[int]]:
    """The route's launch point, or else one that suits these sites; and those in its radius."""
    launch, place = None, problem.type_ends[drone_type][0]
    if rows and problem.crew.launch_points:
        place = problem.launch_places.get(route.launch.name, -1) if route.launch else -1
        launch = place - problem.first_launch
        usable = place in usable_launch_points(problem)
        if not usable or problem.crew.launch_points[launch] != route.launch:
            launch = best_launch(problem, drone_type, rows)
        if launch is None:
            return None, []
        place = problem.first_launch + launch
    seen = sees(problem, drone_type, place, np.array(rows, np.int64))
    return launch, [row for row, own in zip(rows, seen, strict=True) if own]
