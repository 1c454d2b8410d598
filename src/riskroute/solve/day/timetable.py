"""Gives every flight its start."""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from riskroute.legs.scoring import ruler_of, score_flights
from riskroute.model.day.timetable import drive_minutes
from riskroute.model.plan import Flight, flights_of
from riskroute.model.problem import Problem


def timetabled(problem: Problem, flights: Sequence[Flight]) -> list[Flight]:
    """Each as early as it can go, in the order of the starts that they have, or else as listed.

    That order also gives each crew's stops. A drone's flights must be listed in it.
    """
    timed = all(flight.start_min is not None for flight in flights)
    listed = [
        replace(
            each,
            drone=-1 - row if each.drone is None else each.drone,
            start_min=each.start_min if timed else row,
        )
        for row, each in enumerate(flights)
    ]
    plan, ruler = score_flights(problem, listed), ruler_of(problem)
    flights, routes = flights_of(plan), plan.routes
    for day in plan.days:
        here, now = problem.type_ends[flights[day.stops[0].routes[0]].drone_type][0], 0.0
        ready: dict[object, float] = {}
        for launch, rows in groupby(
            (row for stop in day.stops for row in stop.routes), key=lambda row: flights[row].launch
        ):
            place = here if launch is None else problem.first_launch + launch
            now, here = (
                now + drive_minutes(problem, ruler, here, place) + problem.setup_minutes,
                place,
            )
            lanes = [now] * min(problem.crew.max_airborne or len(routes), len(routes))
            for row in rows:
                drone = flights[row].drone_type, flights[row].drone
                start = max(lanes[0], ready.get(drone, 0.0))
                heapq.heapreplace(lanes, start + routes[row].minutes)
                ready[drone] = start + routes[row].minutes + problem.drones[drone[0]].swap_minutes
                flights[row] = replace(flights[row], start_min=start)
            now = max(lanes)
    return flights
