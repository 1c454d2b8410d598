"""Takes finished flights round the tall things that their legs would climb over.

The search's legs go over, which is always possible; going round is often quicker, and lower.
"""

from dataclasses import replace

import numpy as np
import shapely

from riskroute.legs.choose import legs_for
from riskroute.legs.flown.flown_legs import FlownLegs
from riskroute.legs.flown.scenery import Landscape
from riskroute.legs.level import level_legs
from riskroute.legs.scoring import score_flights
from riskroute.model.arrays import Floats, Ints
from riskroute.model.day.crew import Crew
from riskroute.model.mission import USUAL_CEILING_M
from riskroute.model.plan import Flight, Plan, Route, flights_of, leg_ends, mission_of
from riskroute.model.problem import Problem
from riskroute.model.risk import Zone
from riskroute.model.sites import Sites
from riskroute.model.surroundings import TALL_CLEARANCE_M
from riskroute.runtime.errors import InputError

# Paths for more would take seconds, which a time limit has not kept.
MOST_LEGS = 300
SIDES = 8


def round_tall_things(problem: Problem, flights: list[Flight]) -> list[Flight]:
    legs, flights = legs_for(problem), list(flights)
    if not isinstance(legs, FlownLegs):
        return flights
    for drone_type, drone in enumerate(problem.drones):
        rows = [row for row, flight in enumerate(flights) if flight.drone_type == drone_type]
        tall = legs.landscape.heights_m + TALL_CLEARANCE_M > (drone.altitude_m or np.inf)
        if rows and tall.any():
            # As drones of their own, so that the routes come back in the same order.
            over = score_flights(problem, [replace(flights[row], drone=None) for row in rows])
            for at, flight in _detours(legs, over, np.flatnonzero(tall)).items():
                flights[rows[at]] = replace(flight, drone=flights[rows[at]].drone)
    return flights


def _detours(legs: FlownLegs, over: Plan, tall: Ints) -> dict[int, Flight]:
    """Better flights, by their row in a plan of one drone type."""
    problem, landscape, drone_type = over.problem, legs.landscape, over.drone_type(over.routes[0])
    flights = [replace(flight, drone=None) for flight in flights_of(over)]
    listed = [
        (row, leg, a, b)
        for row, flight in enumerate(flights)
        for leg, (a, b) in enumerate(zip(*leg_ends(problem, flight), strict=True))
    ]
    paths = [
        np.array([problem.places[a], *over.routes[row].via[leg], problem.places[b]])
        for row, leg, a, b in listed
    ]
    crossing, things = _crossings(landscape, paths, tall)
    listed = [listed[each] for each in crossing[:MOST_LEGS]]
    if not listed:
        return {}
    bases = range(problem.first_base, problem.first_launch)
    stops = sorted({place for *_, a, b in listed for place in (a, b) if place not in bases})
    places = [*stops, *bases]
    level = legs.paths_at(problem.drones[drone_type].altitude_m).problem
    zones = [*level.risk.zones, *_fences(landscape, things[:MOST_LEGS], problem.places[places])]
    sites = Sites(problem.places[stops], geographic=problem.geographic)
    among = replace(
        level, sites=sites, areas=(), crew=Crew(), risk=replace(level.risk, zones=zones)
    )
    around, better = level_legs(among, legs.pace), dict[int, Flight]()
    routes = dict(enumerate(over.routes))
    for row, leg, a, b in listed:
        via = list(routes[row].via)
        try:
            via[leg] = around.safest_via(places.index(a), places.index(b), drone_type)
        except InputError:  # with these fences, the zones are past a limit
            break
        flight = replace(flights[row], via=tuple(via))
        tried = score_flights(problem, [flight])
        if not tried.violations and _is_better(tried.routes[0], routes[row]):
            better[row], routes[row] = flight, tried.routes[0]
    return better


def _crossings(landscape: Landscape, paths: list[Floats], tall: Ints) -> tuple[Ints, Ints]:
    """The paths that cross a tall thing between their ends, and those things."""
    project = landscape.chart.project
    points, reach = (
        shapely.points(project(landscape.positions[tall])[:, :2]),
        landscape.reaches_km[tall],
    )
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    lines = shapely.linestrings(project(np.vstack(paths))[:, :2], indices=owners)
    thing, line = shapely.STRtree(lines).query(points, "dwithin", reach)
    ends = (shapely.distance(shapely.get_point(lines[line], end), points[thing]) for end in (0, -1))
    between = np.minimum(*ends) > reach[thing]
    return np.unique(line[between]), tall[np.unique(thing[between])]


def _fences(landscape: Landscape, things: Ints, places: Floats) -> list[Zone]:
    """No-fly zones whose clearance covers these things, but for those that would hold a place."""
    problem, chart, fences = landscape.problem, landscape.chart, []
    clearance, places = problem.clearance_m / 1000, chart.project(places)[:, :2]
    angles = np.linspace(0, 2 * np.pi, SIDES, endpoint=False)
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) / np.cos(np.pi / SIDES)
    centres = chart.project(landscape.positions[things])[:, :2]
    for centre, reach in zip(centres, 1.01 * landscape.reaches_km[things], strict=True):
        radius = max(reach - clearance, 0.001)
        if np.hypot(*(places - centre).T).min() > 1.2 * (radius + clearance):
            outline = chart.positions(centre + radius * corners)
            polygon = shapely.Polygon(outline[:, ::-1] if problem.geographic else outline)
            fences.append(Zone(polygon, no_fly=True))
    return fences


def _is_better(new: Route, old: Route) -> bool:
    """Quicker, or down from above the legal ceiling, at next to no cost in value."""
    was, now = (mission.highest_m for mission in map(mission_of, (old, new)) if mission)
    gains = new.minutes < old.minutes or now < was > USUAL_CEILING_M
    return gains and new.value >= old.value - 1e-3 * (old.data_value + old.cost)
