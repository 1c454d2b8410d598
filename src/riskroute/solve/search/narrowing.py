"""Mends what only the real timetable shows of time windows, by giving the search narrower ones."""

from collections.abc import Sequence

from riskroute.flight.windows import arrival_windows
from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.evaluation.evaluator import TOLERANCE
from riskroute.model.plan import Flight, Plan, flights_of, work_starts
from riskroute.solve.search.state.instance import Instance


def narrowed(instance: Instance, sent: Sequence[Flight], plan: Plan, margin: float) -> Instance:
    """The instance itself, unless a flight is late or waits too long. `plan` is of those `sent`."""
    problem, sites, faulty = plan.problem, instance.sites.copy(), False
    starts = {flight.sites: flight.start_min or 0.0 for flight in sent}
    for flight, route in zip(flights_of(plan), plan.routes, strict=True):
        rows, drone = list(flight.sites), problem.drones[flight.drone_type]
        delay = route.start_min - starts[flight.sites]
        for row, minute in zip(rows, work_starts(route), strict=True):
            if (late := minute - problem.sites.latest[row]) > ROUNDING_MIN:
                allowed = arrival_windows(problem)[1][row] - max(late, delay)
                sites.latest[row], faulty = min(sites.latest[row], allowed) - margin, True
        usable = (drone.endurance_min or float("inf")) * (1 - drone.reserve_share)
        if any(route.waits) and route.minutes > usable * (1 + TOLERANCE):
            sites.minutes[rows] += (route.minutes - usable + margin) / len(rows)
            faulty = True
    return instance._replace(sites=sites) if faulty else instance
