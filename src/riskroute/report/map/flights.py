"""Each flight's way over the map, and its figures in words."""

import math
from collections import Counter

from riskroute.files.itinerary import Itinerary, exact_clock
from riskroute.files.windows import timed_visits, wait_words
from riskroute.model.day.clock import DAY_MINUTES
from riskroute.model.mapping.tally import Fold, Folder, survey_photos
from riskroute.model.plan import Route, mission_of
from riskroute.planning.sending import sent_share, sent_sites
from riskroute.report.figures import drone_name, percent, rough
from riskroute.report.scene import Scene
from riskroute.style.wording import battery_words, counted, hectare_words, share_words


def flights_data(scene: Scene, marks: dict[str, int], folder: Folder) -> list[dict[str, object]]:
    plan, problem = scene.plan, scene.plan.problem
    flights_of = Counter((route.day, route.drone_type, route.drone) for route in plan.routes)
    flights: list[dict[str, object]] = []
    for row, route in enumerate(plan.routes):
        drone = problem.drones[plan.drone_type(route)]
        ends = [
            route.launch or problem.bases[at - problem.first_base] for at in problem.ends(drone)
        ]
        turns = flights_of[route.day, route.drone_type, route.drone]
        flights.append(
            {
                "drone": drone_name(route),
                "turn": f"{route.flight} of {turns}" if turns > 1 else "",
                "ends": [end.name for end in ends],
                "sites": [marks[site] for site in route.sites if site in marks],
                "path": scene.flat(scene.paths[row]),
                "starts": percent(route.start_chance) if route.flight > 1 else "",
                "km": (route.length_km, rough(route.length_km)),
                "minutes": (route.minutes, rough(route.minutes)),
                "survival": (route.survival, percent(route.survival, fine=True)),
                "value": (route.value, rough(route.value)),
            }
        )
        if plan.days:
            flights[-1] |= _times(scene.itinerary, route)
        if scene.features:
            flights[-1] |= _mapping(scene, row, marks, folder)
        if route.waits:
            flights[-1]["visits"] = _visits(scene, route, folder)
        if problem.has_link:
            flights[-1]["link"] = _link(scene, row, folder)
        if (used := route.battery_used) is not None:
            flights[-1] |= {"battery": (used, battery_words(used)), "reserve": drone.reserve_share}
        if height := _height(route):
            flights[-1]["height"] = height
    return flights


def _visits(scene: Scene, route: Route, folder: Folder) -> list[str]:
    """By stop: when its work starts, if it has a window or is waited for."""
    timed = {own.name: own for own in timed_visits(scene.plan, route)}
    return [
        f"at {exact_clock(scene.plan, own.start_min)}"
        + f" after waiting {wait_words(own.wait_min)}" * bool(own.wait_min)
        if (own := timed.get(fold.name))
        else ""
        for fold in folder.stops(route.sites)
    ]


def _link(scene: Scene, row: int, folder: Folder) -> dict[str, object]:
    route = scene.plan.routes[row]
    sending = set(route.sends)
    folds = [[site in sending for site in fold.ids] for fold in folder.stops(route.sites)]
    safe = "on landing"
    if len(sent_sites(route)) == len(route.sites):
        safe = "all before landing"
    elif sending:
        share = share_words(sent_share(scene.plan.problem, [route]))
        safe = f"{share} before landing, the rest on landing"
    return {
        "stops": [stop for stop, own in enumerate(folds) if any(own)],
        "partly": [stop for stop, own in enumerate(folds) if any(own) and not own[-1]],
        "at": scene.flat(scene.radio.sends[row]),
        "safe": safe,
    }


def _mapping(scene: Scene, row: int, marks: dict[str, int], folder: Folder) -> dict[str, object]:
    problem, route = scene.plan.problem, scene.plan.routes[row]
    parts = (problem.parts[problem.sites.index[own]] for own in {*route.sites} if own not in marks)
    hectares, folds = math.fsum(part.area_m2 for part in parts) / 1e4, folder.stops(route.sites)
    return {
        "stops": [
            marks[own.ids[0]] if own.ids[0] in marks else _stop(scene, route, own) for own in folds
        ],
        "switches": scene.tracks[row].switches,
        "hectares": (round(hectares, 4), hectare_words(hectares)),
        "maps": f"{hectare_words(hectares)} ha in {counted(survey_photos(route), 'photograph')}"
        * bool(hectares),
    }


def _stop(scene: Scene, route: Route, fold: Fold) -> dict[str, object]:
    """A run of parts, placed where it begins."""
    problem, first = scene.plan.problem, fold.ids[0]
    start = problem.parts[problem.sites.index[first]].path(first in route.backwards)[0]
    return {"name": fold.name, "at": scene.flat(scene.projection.points(start))}


def _height(route: Route) -> tuple[float, str, str] | None:
    if route.altitude_m is None or (mission := mission_of(route)) is None:
        return None
    usual, highest = f"{route.altitude_m:,.0f} m", f"{mission.highest_m:,.0f} m"
    more = "" if usual == highest else f", at most {highest}"
    return mission.highest_m, highest, f"{usual} above the ground{more}"


def _times(days: Itinerary, route: Route) -> dict[str, object]:
    start, end = (exact_clock(days.plan, minute) for minute in (route.start_min, route.end_min))
    several = days.last_day > 1
    # Sorts by day and then by time, however long a day is.
    rank = route.day + route.start_min / (route.start_min + DAY_MINUTES)
    return {
        "day": f"day {route.day} " * several,
        "start": (rank, days.takeoff(route.start_min)),
        "when": f"from {start} to {end}" + f" on day {route.day}" * several,
    }
