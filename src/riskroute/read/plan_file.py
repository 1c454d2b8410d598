"""Reads `plan.json`, also after editing by hand. Every figure is recomputed."""

import json
import math
import os
from dataclasses import replace

from pydantic import ValidationError

from riskroute.files.plan_format import FORMAT, NEWEST_VERSION, problem_digest
from riskroute.flight.ways import shortest_ways
from riskroute.legs.scoring import score_flights
from riskroute.model import checks
from riskroute.model.fleet import ALTITUDE, DroneType
from riskroute.model.plan import Flight, Plan
from riskroute.model.problem import Problem
from riskroute.planning.finish import finish
from riskroute.read.plan_schema import StoredPlan, StoredRoute
from riskroute.read.tables.text import read_text
from riskroute.runtime.errors import InputError, warn
from riskroute.solve.day.timetable import timetabled
from riskroute.style.wording import amount

# Room for the largest matrices, and for the most sites with the most backups.
MAX_PLAN_BYTES = 1_000_000_000


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Read, rescore and check a saved plan. Rules that it breaks are in `Plan.violations`."""
    text = read_text(path, most=MAX_PLAN_BYTES)
    try:
        stored = _parse(text)
        problem = stored.problem
        listed, flights = _flights(stored.routes, problem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    same_problem = stored.problem_digest == problem_digest(problem)
    if same_problem:
        flights = list(map(_with_waits, listed, flights))
    plan = score_flights(problem, flights)
    for drone in () if same_problem else problem.drones:
        heights = {route.altitude_m for route in plan.routes if route.drone_type == drone.name}
        if heights and drone.altitude_m not in heights:
            warn(
                f"{path}: the routes of {drone.name!r} keep their own altitude_m; delete theirs to "
                f"fly at the type's {drone.altitude_m:g} m"
            )
    if not plan.days or _has_other_times(listed, plan, same_problem):
        if plan.days and not problem.is_steady:
            warn(f"{path}: its flights have changed, so they are given new times and layers")
        flights = timetabled(problem, _on_the_ground_longer(problem, flights), keep_drones=True)
        plan = score_flights(problem, flights)
    same_value = stored.expected_value is not None and math.isclose(
        stored.expected_value, plan.expected_value, rel_tol=1e-9, abs_tol=1e-12
    )
    if stored.expected_value is not None and not same_value:
        warn(
            f"{path}: the stored expected value is {amount(stored.expected_value)}, "
            f"but the routes give {amount(plan.expected_value)}"
        )
    unvisited = set(problem.sites.ids).difference(*(route.sites for route in plan.routes))
    skipped = {site.id for site in stored.skipped}
    untouched = (
        same_problem and same_value and skipped == unvisited | {r.id for r in problem.left_out}
    )
    # Explaining skipped sites needs every leg, which takes seconds with zones.
    if not untouched or any(problem.sites.required[problem.sites.index[s]] for s in unvisited):
        plan = replace(finish(problem, flights), method="edited")
    if untouched:
        plan = replace(
            plan,
            skipped=tuple(stored.skipped),
            notes=tuple(stored.notes),
            method=stored.method,
            details=stored.details,
        )
    bound = stored.upper_bound if same_problem and not plan.violations else None
    # Edited routes can beat a bound by skipping required sites, or by grazing a zone.
    if bound is not None and plan.expected_value > bound + 1e-7 * abs(bound):
        warn(f"{path}: the routes beat the stored upper bound, so it is dropped")
        bound = None
    return replace(plan, upper_bound=bound)


def _has_other_times(listed: list[StoredRoute], plan: Plan, same_problem: bool) -> bool:
    """Whether an edit of the routes or the problem has outdated the timetable."""
    return any(stored.visits and not _has_its_visits(stored) for stored in listed) or any(
        not isinstance(was := getattr(stored, name), int | float)
        or not math.isclose(was, getattr(route, name), rel_tol=1e-9)
        for stored, route in zip(listed, plan.routes, strict=True)
        for name in (["length_km"] if same_problem else ["length_km", "minutes"])
    )


def _has_its_visits(route: StoredRoute) -> bool:
    return [visit.site for visit in route.visits] == route.sites


def _with_waits(route: StoredRoute, flight: Flight) -> Flight:
    """A wait suits all that is flown before and after it, so any edit of the sites drops them."""
    waits = tuple(visit.wait_min for visit in route.visits) if _has_its_visits(route) else ()
    return replace(flight, waits=waits)


def _on_the_ground_longer(problem: Problem, flights: list[Flight]) -> list[Flight]:
    """A flight that has lost its waits does not hover from its old take-off until a window."""
    if not problem.has_windows:
        return flights
    alone = [replace(own, drone=None, start_min=None) for own in flights]
    return [
        own
        if own.waits or own.start_min is None
        else replace(own, start_min=max(own.start_min, route.start_min))
        for own, route in zip(flights, score_flights(problem, alone).routes, strict=True)
    ]


def _parse(text: str) -> StoredPlan:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except (RecursionError, ValueError):
        raise InputError("not a plan: its JSON is too deep or has too long a number") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f'not a plan: it lacks "format": "{FORMAT}"; make one with `plan --out`')
    if content.get("version") not in range(1, NEWEST_VERSION + 1):
        raise InputError(
            f"plan format version {content.get('version')!r} is unknown to this riskroute, "
            f"which reads up to version {NEWEST_VERSION}; a newer release may read it"
        )
    return stored_plan(content)


def stored_plan(content: dict[str, object]) -> StoredPlan:
    """Checked, but not scored."""
    try:
        return StoredPlan.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        place = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in first["loc"])
        cause = "unknown key" if first["type"] == "extra_forbidden" else first["msg"]
        cause = first.get("ctx", {}).get("error", cause)  # the model's own message
        raise InputError(f"{place.lstrip('.')}: {cause}") from None


def _flights(routes: list[StoredRoute], problem: Problem) -> tuple[list[StoredRoute], list[Flight]]:
    """Both in the order of a plan's routes."""
    first_row: dict[object, int] = {}
    keyed = []
    for row, route in enumerate(routes):
        flight = _flight(route, problem, f"route {row + 1}")
        drone = row if flight.drone is None else (flight.day, flight.drone_type, flight.drone)
        keyed.append(((first_row.setdefault(drone, row), route.flight, row), flight))
    # A route that was emptied by hand is not flown.
    kept = [(routes[key[-1]], flight) for key, flight in sorted(keyed) if flight.sites]
    return [route for route, _ in kept], [flight for _, flight in kept]


def _flight(route: StoredRoute, problem: Problem, what: str) -> Flight:
    names = [drone.name for drone in problem.drones]
    name = names[0] if route.drone_type is None and len(names) == 1 else route.drone_type
    if name not in names:
        raise InputError(f"{what}: drone_type must be one of {', '.join(map(repr, names))}")
    drone_type = names.index(name)
    for site in route.sites:
        if site not in problem.sites.index:
            raise InputError(f"{what}: there is no site {site!r}")
    paths = {
        (leg.origin, leg.destination): tuple(
            checks.point(bend, problem.geographic, f"{what}: a bend") for bend in leg.via
        )
        for leg in route.legs
    }
    stops = (None, *route.sites, None)
    # Where drones fly once, a copied route keeps its old number but means another drone.
    alone = problem.drones[drone_type].flights == 1 and route.flight == 1
    flight = Flight(
        tuple(problem.sites.index[site] for site in route.sites),
        drone_type,
        None if alone else route.drone,
        tuple(paths.get((stops[leg], stops[leg + 1])) for leg in range(len(stops) - 1)),
        altitude_m=_altitude(route, problem.drones[drone_type], what),
        day=route.day,
        launch=_launch(route, problem, what),
        start_min=route.start_min,
    )
    if route.backwards is None:
        return shortest_ways(problem, flight)
    for site in route.backwards:
        if problem.sites.index.get(site) not in problem.parts:
            raise InputError(f"{what}: backwards lists {site!r}, which is no part of an area")
    return replace(
        flight, backwards=frozenset(map(problem.sites.index.__getitem__, route.backwards))
    )


def _altitude(route: StoredRoute, drone: DroneType, what: str) -> float | None:
    if route.altitude_m is None:
        return None
    if drone.altitude_m is None or route.altitude_m < drone.altitude_m:
        how = "differs from" if drone.altitude_m is None else "is below"
        raise InputError(
            f"{what}: altitude_m {how} its drone type's; change both, or delete the route's"
        )
    assert ALTITUDE.rule is not None
    return checks.number(route.altitude_m, ALTITUDE.rule, f"{what}: altitude_m")


def _launch(route: StoredRoute, problem: Problem, what: str) -> int | None:
    if route.launch is None:
        return None
    if route.launch.name not in problem.launch_places:
        raise InputError(f"{what}: there is no launch point {route.launch.name!r}")
    row = problem.launch_places[route.launch.name] - problem.first_launch
    if route.launch.at not in (None, problem.crew.launch_points[row].at):
        raise InputError(
            f"{what}: launch point {route.launch.name!r} lies elsewhere in the problem's list; "
            'move it there, and delete the route\'s "at"'
        )
    return row
