"""Hands flights that were made outside the search to drones and days."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from riskroute.flight.launching import drives
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem
from riskroute.solve.search.state.instance import Instance


def to_drones(instance: Instance, flights: Sequence[Flight]) -> Iterator[Flight]:
    """The flights of one day, to the drones of their types in turn, while those have batteries."""
    made = Counter[int]()
    for flight in flights:
        row, count = flight.drone_type, int(instance.drones[flight.drone_type])
        if made[row] < count * int(instance.profiles[row].flights):
            yield replace(flight, drone=made[row] % count)
        made[row] += 1


def deal(problem: Problem, instance: Instance, flights: Sequence[Flight]) -> Iterator[Flight]:
    """Those of one type in turn, to the drone that is ready first, for as long as there is room.

    Days are only roughly timed: the search cuts them back to their limit.
    """
    if not flights:
        return
    row, limit = flights[0].drone_type, problem.day_minutes or math.inf
    profile, count = instance.profiles[row], min(instance.drones[row], len(flights))
    minutes = [1.0] * len(flights)
    if problem.plans_days:
        minutes = [route.minutes for route in score_flights(problem, flights).routes]
    waiting, home = list(zip(flights, minutes, strict=True))[::-1], profile.takeoff
    for day in range(1, problem.days + 1):
        here, begins, ends = home, 0.0, 0.0
        drones = [(0.0, number, 0) for number in range(count)]  # ready, number, flights made
        while waiting and drones:
            flight, own = waiting[-1]
            there = home if flight.launch is None else problem.first_launch + flight.launch
            if there != here:
                begins = ends + float(drives(problem, here, there)) + problem.setup_minutes
            ready, number, made = heapq.heappop(drones)
            start = max(ready, begins)
            if ends and start + own + drives(problem, there, home) > limit:
                break
            here, ends = there, max(ends, start + own)
            if made + 1 < profile.flights:
                heapq.heappush(drones, (start + own + profile.swap_minutes, number, made + 1))
            yield replace(waiting.pop()[0], drone=number, day=day, start_min=start)
