"""Time windows, for the evaluator: when each site's work starts, and where the drone waits.

It waits where it is, before it flies on, and so is never over a site before that one's window.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from riskroute.model import mission as autopilot
from riskroute.model.day.clock import day_clock
from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.fleet import DroneType
from riskroute.model.mission import Mission, Waypoint
from riskroute.model.plan import Flight, Route, mission_of, work_starts
from riskroute.model.problem import Problem


class StartWindow(NamedTuple):
    """The take-offs at which a route, with its waits as they are, meets every window."""

    release: float
    due: float


def with_waits(problem: Problem, flight: Flight, route: Route, stays: Sequence[float]) -> Route:
    """`route` has none yet. A flight with no start gets the first at which it waits least."""
    drone, mission = problem.drones[flight.drone_type], mission_of(route)
    legs = (
        mission.leg_minutes
        if mission
        else [km * drone.minutes_per_km for km in route.leg_lengths_km]
    )
    leaves = mission.departures if mission else ()
    now, offsets = 0.0, []
    if mission and route.altitude_m:
        now = autopilot.climb_seconds(drone, mission.waypoints[0].height_m) / 60
    for stop, site in enumerate(route.sites):
        now += legs[stop]
        within = _part_minutes(drone, mission, leaves[stop + 1], site) if mission else 0.0
        offsets.append(now - min(within, legs[stop]))
        now += float(stays[stop])

    waits, start = list(flight.waits or [0.0] * len(offsets)), flight.start_min
    if start is None:
        given = [own + waited for own, waited in zip(offsets, accumulate(waits), strict=True)]
        start = max(min(_start_window(problem, flight.sites, given)), 0.0)
    waited, waypoints = 0.0, list(mission.waypoints if mission else ())
    for stop, row in enumerate(flight.sites):
        early = float(problem.sites.earliest[row]) - (start + offsets[stop] + waited)
        waits[stop] = early if early > waits[stop] + ROUNDING_MIN / 2 else waits[stop]
        if mission and waits[stop]:
            halting_s = _halting_seconds(drone, mission.waypoints, leaves[stop])
            if halting_s:
                waits[stop] = max(waits[stop], (halting_s + autopilot.LEAST_HOLD_S) / 60)
            wait_s = 60 * waits[stop] - halting_s
            waypoints[leaves[stop]] = waypoints[leaves[stop]]._replace(wait_s=wait_s)
        waited += waits[stop]
        offsets[stop] += waited
    minutes, used = route.minutes + waited, route.battery_used
    return replace(
        route,
        minutes=minutes,
        battery_used=max(used or 0.0, minutes / drone.endurance_min)
        if drone.endurance_min
        else used,
        start_min=start,
        waits=tuple(waits),
        _work_offsets=tuple(offsets),
        _mission=mission and mission._replace(waypoints=tuple(waypoints)),
    )


def start_window(problem: Problem, route: Route) -> StartWindow:
    rows = [problem.sites.index[site] for site in route.sites] if route.waits else []
    return _start_window(problem, rows, [own - route.start_min for own in work_starts(route)])


def window_faults(problem: Problem, route: Route) -> Iterator[str]:
    for site, minute in zip(route.sites, work_starts(route), strict=False):
        latest = float(problem.sites.latest[problem.sites.index[site]])
        if minute > latest + ROUNDING_MIN:
            reached, closes = (day_clock(problem.day_starts, own) for own in (minute, latest))
            yield f"reaches site {site!r} at {reached}; its time window closes at {closes}"


def _start_window(problem: Problem, rows: Sequence[int], offsets: Sequence[float]) -> StartWindow:
    sites, stops = problem.sites, list(zip(rows, offsets, strict=True))
    return StartWindow(
        max([0.0, *(float(sites.earliest[row]) - offset for row, offset in stops)]),
        min([float("inf"), *(float(sites.latest[row]) - offset for row, offset in stops)]),
    )


def _part_minutes(drone: DroneType, mission: Mission, last: int, site: str) -> float:
    """The share of a leg that is flown along the part of an area at its end; 0 for a point."""
    first = last
    while mission.waypoints[first].part == site:
        first -= 1
    if first == last:
        return 0.0
    seconds = autopilot.stretch_seconds(drone, mission.waypoints[first : last + 1])
    return (seconds - autopilot.SETTLING_S) / 60


def _halting_seconds(drone: DroneType, waypoints: Sequence[Waypoint], row: int) -> float:
    """What is lost by coming to rest at the end of a part, where a drone would else fly on."""
    if not waypoints[row].part:
        return 0.0
    onward = row + 1
    while onward + 1 < len(waypoints) and not autopilot.moves(*waypoints[onward - 1 : onward + 1]):
        onward += 1
    stretches = waypoints[row - 1 : row + 1], waypoints[row : onward + 1]
    apart = sum(autopilot.stretch_seconds(drone, own) for own in stretches)
    return apart - autopilot.stretch_seconds(drone, waypoints[row - 1 : onward + 1])
