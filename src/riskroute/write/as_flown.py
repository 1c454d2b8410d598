"""The timetable of exported flights, which another height or a slower format may upset."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from riskroute.legs.scoring import ruler_of
from riskroute.model.day.separation import separation_faults, up_together
from riskroute.model.day.timetable import ROUNDING_MIN, Day, timetable_faults
from riskroute.model.plan import Plan, Route, flights_of, mission_of
from riskroute.write.track import Track

# Rounded heights and speeds change a flight by less than this.
SAME_MIN = 1 / 60

# Books a route, by its row, for its first start from this minute on.
Slot = Callable[[int, float], float]


class Timed(NamedTuple):
    plan: Plan  # for its days, times, heights and batteries only: the rest is not scored again
    clashes: Sequence[str] = ()  # mended by later take-offs
    overruns: Sequence[str] = ()


def as_flown(plan: Plan, tracks: Sequence[Track]) -> Timed:
    problem = plan.problem
    if problem.matrices is not None:  # the paths behind which are not known
        routes = [replace(track.route, altitude_m=track.altitude_m) for track in tracks]
        return Timed(replace(plan, routes=tuple(routes)))
    routes = list(map(_flown, tracks))
    if not plan.days or all(route is own for route, own in zip(routes, plan.routes, strict=True)):
        return Timed(replace(plan, routes=tuple(routes)))

    clash = _first_new(plan, separation_faults(problem, routes, ruler_of(problem)))
    timed = _put_back(plan, routes, lambda _, ready: ready)
    if up_together(problem, timed.routes, [route.start_min for route in timed.routes]):
        timed = _put_back(plan, routes, _kept_apart(plan, routes))
    clashes = [
        f"as exported, at the plan's times the drones are no longer kept apart: {fault}; "
        "the export's own take-off times are put back until they are, so fly to those"
        for fault in clash
        # Without heights of its own, a plan never kept them apart.
        if any(route.altitude_m for route in plan.routes)
    ]
    overruns = [
        f"as exported, the timetable no longer holds: {fault}"
        for fault in _first_new(plan, timetable_faults(problem, timed.routes, timed.days))
    ]
    return Timed(timed, clashes, overruns)


def _first_new(plan: Plan, faults: Iterable[str]) -> list[str]:
    new = [fault for fault in faults if fault not in plan.violations]
    return [fault + " (among other faults)" * (len(new) > 1) for fault in new[:1]]


def _flown(track: Track) -> Route:
    """The planned route itself, if the track is flown as that is."""
    route = track.lifted or track.route
    minutes, mission, used = route.minutes, mission_of(route), route.battery_used
    if mission and abs(track.minutes - minutes) >= SAME_MIN:
        minutes, mission = track.minutes, mission._replace(waypoints=track.waypoints())
        used = used and max(used, minutes / (track.drone.endurance_min or math.inf))
    elif track.lifted is None:
        return route
    height_m = track.altitude_m
    return replace(
        track.route, minutes=minutes, altitude_m=height_m, battery_used=used, _mission=mission
    )


def _kept_apart(plan: Plan, routes: Sequence[Route]) -> Slot:
    from riskroute.solve.day.layers import Layers
    from riskroute.solve.day.sky import Sky

    versions = Layers(plan.problem, flights_of(plan), routes).lowest
    drones = {row: (route.drone_type, route.drone) for row, route in enumerate(routes)}
    skies = {day.day: Sky(plan.problem, drones) for day in plan.days}

    def slot(row: int, ready: float) -> float:
        sky = skies[routes[row].day]
        start = sky.earliest(versions[row], ready)
        sky.place(versions[row], start)
        return start

    return slot


def _put_back(plan: Plan, routes: Sequence[Route], slot: Slot) -> Plan:
    flown = list(routes)
    days = tuple(_day(day, plan.routes, flown, slot) for day in plan.days)
    return replace(plan, routes=tuple(flown), days=days)


def _day(day: Day, planned: Sequence[Route], flown: list[Route], slot: Slot) -> Day:
    """Moves the starts in `flown`, so that whatever followed a landing follows it as long after.

    That keeps the swaps, the drives, the set-up and the number of drones in the air.
    """
    delay, start, stops = 0.0, 0.0, []
    for stop in day.stops:
        arrive_min = stop.arrive_min + delay
        landings: list[tuple[float, float]] = []  # when planned, and how late
        for row in stop.routes:
            route = planned[row]
            while landings and landings[0][0] <= route.start_min + ROUNDING_MIN:
                delay = max(delay, heapq.heappop(landings)[1])
            start = slot(row, max(start, route.start_min + delay))
            flown[row] = replace(flown[row], start_min=start)
            heapq.heappush(landings, (route.end_min, flown[row].end_min - route.end_min))
        delay = max(delay, *(late for _, late in landings))
        stops.append(stop._replace(arrive_min=arrive_min, leave_min=stop.leave_min + delay))
    return day._replace(minutes=day.minutes + delay, stops=tuple(stops))
