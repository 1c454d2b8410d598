"""The days that timed flights make, and the rules that those break."""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from riskroute.model.arrays import Point
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.problem import Problem

if TYPE_CHECKING:
    from riskroute.model.plan import Route

# Sums of times may be out by this much.
ROUNDING_MIN = 1e-6


class Stop(NamedTuple):
    """A stay at a launch point, or at the base of a crew that does not drive."""

    name: str
    at: Point
    arrive_min: float  # from the start of the day
    leave_min: float  # when its last drone is down
    routes: tuple[int, ...]  # rows of the plan's, in the order of take-off


class Day(NamedTuple):
    """One crew's day."""

    day: int  # from 1
    base: str
    minutes: float  # until the crew is back
    drive_minutes: float
    stops: tuple[Stop, ...]


def longest_day(problem: Problem) -> float:
    """For fast code. Half the rounding admits a day exactly at its limit."""
    return math.inf if problem.day_minutes is None else problem.day_minutes + ROUNDING_MIN / 2


def drive_minutes(problem: Problem, ruler: Ruler, origin: int, destination: int) -> float:
    """Between two places, each a base or a launch point."""
    crew, places = problem.crew, problem.places
    if crew.drive_minutes is not None:
        return crew.drive_minutes[origin - problem.first_base][destination - problem.first_base]
    return crew.minutes_per_km * float(ruler.apart_km(places[origin], places[destination]))


def days_of(problem: Problem, routes: Sequence["Route"], ruler: Ruler) -> tuple[Day, ...]:
    """A crew stays at a launch point for as long as its flights take off there."""
    homes = {
        drone.name: ends[0] for drone, ends in zip(problem.drones, problem.type_ends, strict=True)
    }
    crews: dict[tuple[int, int], list[int]] = {}
    for row in sorted(range(len(routes)), key=lambda row: routes[row].start_min):
        crews.setdefault((routes[row].day, homes[routes[row].drone_type]), []).append(row)
    return tuple(_day(problem, routes, ruler, *key, crews[key]) for key in sorted(crews))


def _day(
    problem: Problem, routes: Sequence["Route"], ruler: Ruler, day: int, home: int, rows: list[int]
) -> Day:
    base = problem.bases[home - problem.first_base]
    here, now, drives, stops = home, 0.0, [], []
    for launch, own in groupby(rows, key=lambda row: routes[row].launch):
        place, flown = problem.launch_places[launch.name] if launch else home, tuple(own)
        drives.append(drive_minutes(problem, ruler, here, place))
        arrival, here = now + drives[-1], place
        now = max(arrival, *(routes[row].end_min for row in flown))
        stops.append(Stop((launch or base).name, (launch or base).at, arrival, now, flown))
    drives.append(drive_minutes(problem, ruler, here, home))
    return Day(day, base.name, now + drives[-1], math.fsum(drives), tuple(stops))


def timetable_faults(
    problem: Problem, routes: Sequence["Route"], days: Sequence[Day]
) -> Iterator[str]:
    """`routes` list each drone's flights in a row."""
    swaps = {drone.name: drone.swap_minutes for drone in problem.drones}
    for row, route in enumerate(routes):
        ready = routes[row - 1].end_min + swaps[route.drone_type] if route.flight > 1 else 0.0
        if route.start_min < ready - ROUNDING_MIN:
            yield _too_soon(row, route, "its drone", ready)
    limit = problem.day_minutes
    for day in days:
        for stop in day.stops:
            yield from _stop_faults(problem, routes, stop)
        if limit is not None and day.minutes > limit + ROUNDING_MIN:
            whose = f" of base {day.base!r}" * (len(problem.bases) > 1)
            yield f"day {day.day}{whose} takes {day.minutes:.6g} min; day_minutes is {limit:g}"


def _stop_faults(problem: Problem, routes: Sequence["Route"], stop: Stop) -> Iterator[str]:
    ready, most = stop.arrive_min + problem.setup_minutes, problem.crew.max_airborne
    landings: list[float] = []
    for row in stop.routes:
        route = routes[row]
        if route.launch and route.start_min < ready - ROUNDING_MIN:
            yield _too_soon(row, route, f"the crew at {stop.name!r}", ready)
        while landings and landings[0] <= route.start_min + ROUNDING_MIN:
            heapq.heappop(landings)
        heapq.heappush(landings, route.end_min)
        if most is not None and len(landings) > most:
            yield f"route {row + 1} makes {len(landings)} drones in the air; max_airborne is {most}"


def _too_soon(row: int, route: "Route", who: str, ready: float) -> str:
    return (
        f"route {row + 1} takes off at minute {route.start_min:.6g}, "
        f"but {who} is not ready until {ready:.6g}"
    )
