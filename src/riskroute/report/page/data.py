"""What the page's script needs, as JSON. Figures arrive worded, so the script only places them."""

import json
import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from riskroute.geo.distance import EQUATOR_KM
from riskroute.model.arrays import Floats
from riskroute.model.mapping.tally import Fold, Folder, survey_photos
from riskroute.model.plan import Route, mission_of
from riskroute.model.risk import Zone
from riskroute.planning.odds import Odds
from riskroute.planning.sending import sent_share, sent_sites
from riskroute.report.figures import drone_name, percent, rough
from riskroute.report.page.areas import DECIMALS, ground_data
from riskroute.report.page.profile import profiles
from riskroute.report.page.skipped import skipped_data
from riskroute.report.page.timeline import flight_times, timeline_data
from riskroute.report.scene import Scene, Tall
from riskroute.style import palette
from riskroute.style.wording import amount, battery_words, counted, hectare_words, share_words


def page_json(scene: Scene, tile_url: str | None) -> str:
    projection, problem = scene.projection, scene.plan.problem
    marks, folder = {site: mark for mark, site in enumerate(scene.ids)}, Folder(problem.areas)
    position = scene.itinerary.position
    mercator = {
        "longitude": projection.longitude,
        "radius": projection.radius_km,
        "equator": EQUATOR_KM,
    }
    content = {
        "view": scene.view,
        "mercator": mercator if projection.kind == "mercator" else None,
        "tiles": tile_url,
        "colours": {
            "routes": palette.ROUTES,
            "ink": palette.INK,
            "skipped": palette.SKIPPED,
            "drive": palette.DRIVE,
            "link": palette.LINK,
            "noFly": palette.NO_FLY,
            "hazard": palette.HAZARD,
            "ground": palette.GROUND,
            "grid": palette.GRID,
        },
        "bases": [
            {"name": base.name, "at": _flat(scene, at), "where": position(base.at)}
            for base, at in zip(problem.bases, scene.bases, strict=True)
        ],
        "drives": [_flat(scene, path) for path in scene.drives],
        "launches": [
            {
                "name": own.name,
                "label": own.label,
                "at": _flat(scene, own.xy),
                "facts": [*own.stays, ("Position", position(own.at))],
                "flights": own.routes,
            }
            for own in scene.launches
        ],
        "timeline": timeline_data(scene.itinerary),
        "zones": [
            {
                "name": zone.name,
                "noFly": zone.no_fly,
                "overhead": mark == "overhead",
                "floor": _floor(zone),
                "loss": percent(zone.loss_per_km),
                "rings": [_flat(scene, ring) for ring in rings],
            }
            for zone, rings, mark in scene.zones
        ],
        "linkRings": [_flat(scene, ring) for ring in scene.radio.rings],
        "wind": _wind(scene),
        "hasTerrain": problem.terrain is not None,
        "tall": [
            (*_flat(scene, np.array([own.x, own.y])), round(own.radius, 4)) for own in scene.tall
        ],
        "obstacles": [
            {"name": own.name, "at": _flat(scene, np.array([own.x, own.y])), "size": _size(own)}
            for own in scene.tall
            if own.site is None
        ],
        "sites": _sites(scene, marks),
        "flights": _flights(scene, marks, folder),
        "skipped": skipped_data(scene, marks, folder),
        "ground": ground_data(scene) if scene.features else None,
    }
    # With no "<" left, no text can close the script element or open a comment in it.
    return json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _flat(scene: Scene, points: Floats) -> list[float]:
    """x, y, x, y, ... to a metre, or finer on a small map."""
    decimals = max(6 - math.floor(math.log10(scene.view[2] - scene.view[0])), 3)
    if scene.features:
        decimals = min(decimals, DECIMALS)
    return points.ravel().round(decimals).tolist()


def _floor(zone: Zone) -> str:
    above = (
        "of unknown reference" if zone.floor_above == "unknown" else f"above the {zone.floor_above}"
    )
    return f"{zone.floor_m:,.0f} m {above}" if zone.floor_m > 0 else ""


def _wind(scene: Scene) -> dict[str, object] | None:
    weather = scene.plan.problem.weather
    if not weather.wind_ms or scene.projection.kind == "polar":
        return None
    return {"from": weather.wind_from_deg, "speed": f"{weather.wind_ms:.3g} m/s"}


def _size(tall: Tall) -> str:
    return f"{rough(tall.height_m)} m" + f", radius {rough(tall.radius_m)} m" * bool(tall.radius_m)


def _height(route: Route) -> tuple[float, str, str] | None:
    if route.altitude_m is None or (mission := mission_of(route)) is None:
        return None
    usual, highest = f"{route.altitude_m:,.0f} m", f"{mission.highest_m:,.0f} m"
    more = "" if usual == highest else f", at most {highest}"
    return mission.highest_m, highest, f"{usual} above the ground{more}"


def _sites(scene: Scene, marks: dict[str, int]) -> dict[str, object]:
    sites, rows = scene.plan.problem.sites, scene.rows
    extras: dict[int, list[tuple[str, str]]] = {}
    columns: list[tuple[str, Iterable[Any], Callable[[Any], str]]] = [
        ("Time on site", sites.minutes, lambda minutes: f"{amount(minutes)} min"),
        ("Risk on site", sites.risks, percent),
        ("Sensor", sites.sensors, str),
        ("Customer", sites.customers, str),
        ("Required", sites.required, lambda _: "yes"),
    ]
    for label, column, worded in columns:
        for site, entry in zip(sites.ids, column, strict=True):
            if entry and site in marks:
                extras.setdefault(marks[site], []).append((label, worded(entry)))
    for tall in scene.tall:
        if tall.site in marks:
            extras.setdefault(marks[tall.site], []).append(("Height", _size(tall)))
    return {
        "id": scene.ids,
        "at": _flat(scene, scene.sites),
        "size": scene.sizes.round(2).tolist(),
        "value": [amount(value) for value in sites.values[rows].tolist()],
        "delivery": [percent(chance) for chance in Odds(scene.plan).delivery()[rows].tolist()],
        "where": [scene.itinerary.position(at) for at in sites.positions[rows].tolist()],
        "extras": extras,
    }


def _flights(scene: Scene, marks: dict[str, int], folder: Folder) -> list[dict[str, object]]:
    plan, problem, labels = scene.plan, scene.plan.problem, scene.labels()
    flights_of = Counter((route.day, route.drone_type, route.drone) for route in plan.routes)
    flights: list[dict[str, object]] = []
    for row, (route, profile) in enumerate(zip(plan.routes, profiles(scene), strict=True)):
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
                "path": _flat(scene, scene.paths[row]),
                "label": _flat(scene, labels[row]) if labels else None,
                "starts": percent(route.start_chance) if route.flight > 1 else "",
                "km": (route.length_km, rough(route.length_km)),
                "minutes": (route.minutes, rough(route.minutes)),
                "survival": (route.survival, percent(route.survival, fine=True)),
                "value": (route.value, rough(route.value)),
            }
        )
        if plan.days:
            flights[-1] |= flight_times(scene.itinerary, route)
        if scene.features:
            flights[-1] |= _mapping(scene, row, marks, folder)
        if problem.has_link:
            flights[-1]["link"] = _link(scene, row, folder)
        if (used := route.battery_used) is not None:
            flights[-1] |= {"battery": (used, battery_words(used)), "reserve": drone.reserve_share}
        if height := _height(route):
            flights[-1] |= {"height": height, "profile": profile}
    return flights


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
        "at": _flat(scene, scene.radio.sends[row]),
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
    return {"name": fold.name, "at": _flat(scene, scene.projection.points(start))}
