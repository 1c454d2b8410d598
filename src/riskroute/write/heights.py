"""A plan's flights as tracks: at their own heights, or timed and checked again at others."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from riskroute.geo.globe import tidy
from riskroute.legs.flown.airspace import zones_that_apply
from riskroute.legs.flown.ruler import level_waypoints
from riskroute.legs.flown.scenery import Landscape
from riskroute.legs.scoring import score_flights
from riskroute.model import checks
from riskroute.model.fleet import ALTITUDE
from riskroute.model.mission import Waypoint, hold_seconds
from riskroute.model.plan import Plan, Route, flights_of, mission_of, work_starts
from riskroute.model.risk import Zone
from riskroute.runtime.errors import InputError
from riskroute.write.lines import joined
from riskroute.write.track import Stop, Track
from riskroute.write.waits import with_waits

_STAGGER = checks.Rule("from 0 to 1,000 m", lambda x: 0 <= x <= 1000)


def altitudes_of(plan: Plan, altitude_m: float | None, stagger_m: float) -> list[float | None]:
    """A height for each flight. Each drone is at least `stagger_m` above the next below it."""
    assert ALTITUDE.rule is not None
    stagger_m = checks.number(stagger_m, _STAGGER, "the stagger")
    if altitude_m is not None:
        altitude_m = checks.number(altitude_m, ALTITUDE.rule, "the altitude")
    wanted = [altitude_m or route.altitude_m for route in plan.routes]
    if not stagger_m:
        return wanted
    if None in wanted:
        raise InputError("a stagger needs an altitude to start from (--altitude)")
    drones = [(route.drone_type, route.drone) for route in plan.routes]
    heights: dict[tuple[str, int], float] = {}
    for drone, height_m in zip(drones, filter(None, wanted), strict=True):
        heights[drone] = max(height_m, heights.get(drone, 0.0))  # its flights may be in layers
    below = -math.inf
    for drone in sorted(heights, key=heights.__getitem__):
        below = heights[drone] = max(heights[drone], round(below + stagger_m, 3))
        checks.number(below, ALTITUDE.rule, "the last drone's staggered altitude")
    return [heights[drone] for drone in drones]


def tracks_of(
    plan: Plan, landscape: Landscape, altitudes: Sequence[float | None]
) -> tuple[list[Track], list[tuple[Track, str]]]:
    """The tracks, and the rules that they break only at these heights."""
    problem = plan.problem
    routes, faults = _flown_at(plan, altitudes)

    @cache
    def zones_at(altitude_m: float | None) -> tuple[Zone, ...]:
        return tuple(problem.risk.zones[row] for row in zones_that_apply(landscape, altitude_m))

    tracks = []
    areas = {part.id: area.id for area in problem.areas for part in area.parts}
    for number, (planned, route) in enumerate(zip(plan.routes, routes, strict=True), 1):
        not_before_s = _not_before_s(plan, planned)
        waits = dict(zip(planned.sites, planned.waits, strict=False))
        waits = {site: waits[site] for site in not_before_s}
        mission, stops = mission_of(route), list(_stops(plan, landscape, route, areas, waits))
        if any(stop.maps for stop in stops):
            stops = joined(stops, problem.geographic)
        track = Track(
            number,
            planned,
            tuple(stops),
            problem.drones[plan.drone_type(route)],
            problem.geographic,
            zones_at(route.altitude_m),
            route.altitude_m,
            mission.highest_m if mission else 0.0,
            problem.survey if any(stop.maps for stop in stops) else None,
            lifted=None if route is planned else route,
            not_before_s=not_before_s,
        )
        tracks.append(with_waits(track))
    return tracks, [(tracks[row], fault) for row, fault in faults]


def _not_before_s(plan: Plan, route: Route) -> dict[str, float]:
    """A site that the plan waits for keeps its time, which may leave room for other drones."""
    sites, found = plan.problem.sites, {}
    for site, wait, start in zip(route.sites, route.waits, work_starts(route), strict=False):
        if wait or sites.has_window[sites.index[site]]:
            minute = start if wait else float(sites.earliest[sites.index[site]])
            found[site] = 60 * (minute - route.start_min)
    return found


def _flown_at(
    plan: Plan, altitudes: Sequence[float | None]
) -> tuple[list[Route], list[tuple[int, str]]]:
    routes, flights = list(plan.routes), flights_of(plan)
    moved = [row for row, route in enumerate(routes) if altitudes[row] != route.altitude_m]
    if not moved:
        return routes, []
    # With a drone each, the flights stay in this order. Their timetable is made afterwards.
    alone = [
        replace(flights[row], drone=None, altitude_m=altitudes[row], start_min=None)
        for row in moved
    ]
    again = score_flights(plan.problem, alone)
    for row, route in zip(moved, again.routes, strict=True):
        routes[row] = route
    matches = filter(None, (re.match(r"(?s)route (\d+) (.*)", each) for each in again.violations))
    faults = [(moved[int(match[1]) - 1], match[2]) for match in matches]
    # What another height does to a survey has its own warning, and windows go by the timetable.
    elsewhere = ("maps from ", "reaches site ")
    faults = [(row, text) for row, text in faults if not text.startswith(elsewhere)]
    known = set(plan.violations)
    return routes, [(row, text) for row, text in faults if f"route {row + 1} {text}" not in known]


def _stops(
    plan: Plan,
    landscape: Landscape,
    route: Route,
    areas: Mapping[str, str],
    waits: Mapping[str, float],
) -> Iterator[Stop]:
    """`areas` has the id of each part's area, and `waits` the sites that may be waited for."""
    problem, sites = plan.problem, plan.problem.sites
    start, end = problem.ends(problem.drones[plan.drone_type(route)])
    mission = mission_of(route)
    waypoints = mission.waypoints if mission else _steady_waypoints(plan, route)
    grounds = landscape.ground_m(np.array([waypoint.at for waypoint in waypoints])).tolist()
    visits, lengths = (
        (site for site in route.sites if site not in areas),
        iter(route.leg_lengths_km),
    )
    flown_km, leg_start_km, ahead = 0.0, 0.0, iter(route.sites)
    for row, (waypoint, ground_m) in enumerate(zip(waypoints, grounds, strict=True)):
        flown_km += waypoint.km
        ends_part = waypoint.part and waypoint.part != waypoints[row + 1].part
        if waypoint.hold_s or ends_part or row == len(waypoints) - 1:
            flown_km = leg_start_km = leg_start_km + next(lengths)  # a matrix may differ
        at = tidy(waypoint.at) if problem.geographic else waypoint.at
        height_m, speed_ms = rounded_up(waypoint.height_m), round(waypoint.speed_ms, 4)
        maps = areas[waypoint.part] if waypoint.shooting else ""
        stop = Stop("bend", "", at, flown_km, height_m, ground_m, speed_ms, maps=maps)
        if waypoint.hold_s:
            site = next(visits)
            minutes = float(sites.minutes[sites.index[site]])
            stop = stop._replace(kind="site", name=site, photos=(site,))
            stop = stop._replace(reaches=(site,) * bool(route.waits))
            stop = stop._replace(minutes=minutes, hold_s=waypoint.hold_s)
        elif row in (0, len(waypoints) - 1):
            kind, place = ("landing", end) if row else ("takeoff", start)
            home = route.launch or problem.bases[place - problem.first_base]
            stop = stop._replace(kind=kind, name=home.name)
        if (waypoint.hold_s or ends_part or not row) and (site := next(ahead, "")) in waits:
            wait_s = hold_seconds(waits[site]) if waits[site] else 0
            stop = stop._replace(may_wait=True, wait_s=wait_s)
        if row + 1 < len(waypoints) and waypoint.part != (part := waypoints[row + 1].part):
            stop = stop._replace(enters=(part,) * (part in waits))
        yield stop


def _steady_waypoints(plan: Plan, route: Route) -> list[Waypoint]:
    sites = plan.problem.sites
    waypoints = level_waypoints(np.array(plan.path(route)), plan.problem.geographic, 0.0)
    row = 0
    for site, bends in zip(route.sites, route.via, strict=False):
        row += len(bends) + 1
        hold_s = hold_seconds(float(sites.minutes[sites.index[site]]))
        waypoints[row] = waypoints[row]._replace(hold_s=hold_s)
    return waypoints


def rounded_up(height_m: float) -> float:
    """To the centimetre, which autopilots store, and never into a clearance."""
    return math.ceil(round(height_m * 100, 6)) / 100 if math.isfinite(height_m) else height_m
