"""Carries an earlier plan over to a problem that may since have changed."""

from collections import Counter

from riskroute.flight.ways import shortest_ways
from riskroute.model.plan import Flight, Plan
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
    sequences: dict[tuple[str, int], list[Flight]] = {}
    drones_used, dropped = Counter[int](), 0
    for route in earlier.routes:
        if route.drone_type not in names and len(names) > 1:
            dropped += 1
            continue
        drone_type = names.index(route.drone_type) if len(names) > 1 else 0
        drone = problem.drones[drone_type]
        sequence = sequences.setdefault((route.drone_type, route.drone), [])
        if len(sequence) == drone.flights:
            sequence.clear()
        held = {site for flight in sequence for site in flight.sites}
        rows = [
            row
            for row in dict.fromkeys(same.rows(route))
            if row not in held
            and visits[row] < problem.max_visits
            and drone.carries(sites.sensors[row])
        ][: problem.max_sites_per_flight]
        if not rows:
            continue
        if not sequence and drones_used[drone_type] == drone.count:
            dropped += 1
            continue
        drones_used[drone_type] += not sequence
        number = sequence[0].drone if sequence else drones_used[drone_type]
        backwards = same.backwards(route, rows)
        flight = Flight(tuple(rows), drone_type, number, backwards=backwards or frozenset())
        sequence.append(shortest_ways(problem, flight) if backwards is None else flight)
        flights.append(sequence[-1])
        visits.update(rows)
    if dropped:
        warn(f"the fleet has no drone for {counted(dropped, 'route')} of the plan to start from")
    elif earlier.routes and not flights:
        warn("the plan to start from visits none of these sites, so it is not used")
    return flights
