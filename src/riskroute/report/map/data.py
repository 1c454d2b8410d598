"""What the map's script needs, ready for JSON. Figures arrive worded, so it only places them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from riskroute.geo.distance import EQUATOR_KM
from riskroute.model.mapping.tally import Folder
from riskroute.model.plan import Flight, leg_ends
from riskroute.model.problem import Problem
from riskroute.report.map.areas import ground_data
from riskroute.report.map.flights import flights_data
from riskroute.report.map.places import places_data
from riskroute.report.map.skipped import skipped_data
from riskroute.report.projection import POLAR_RADIUS_KM
from riskroute.report.rings import rings_round
from riskroute.report.scene import Scene
from riskroute.style import palette

MOST_RADIUS_RINGS = 40


def problem_data(problem: Problem, bases: bool = True) -> dict[str, Any]:
    """Before there is a plan. Without `bases`, those are neither drawn nor kept in view."""
    return map_data(Scene(problem, bases=bases))


def routes_data(problem: Problem, flights: Sequence[Flight]) -> dict[str, Any]:
    """Unscored flights as flat lists of positions. A leg with no `via` is drawn straight."""
    paths = []
    for flight in flights:
        origins, destinations = leg_ends(problem, flight)
        points = problem.places[[origins[0], *destinations]]
        if problem.parts or any(flight.via or ()):
            path, *stops = ([at] for at in points.tolist())
            for leg, (stop, row) in enumerate(zip(stops, (*flight.sites, -1), strict=True)):
                part = problem.parts.get(row)
                path += (flight.via and flight.via[leg]) or ()
                path += part.path(row in flight.backwards) if part else stop
            points = np.array(path)
        paths.append(points.ravel().round(6).tolist())
    return {"paths": paths}


def map_data(scene: Scene) -> dict[str, Any]:
    projection, problem = scene.projection, scene.plan.problem
    marks, folder = {site: mark for mark, site in enumerate(scene.ids)}, Folder(problem.areas)
    radius_rings = _radius_rings(scene)
    used = {*scene.marks(), *["radius"] * bool(radius_rings)}
    return {
        "planned": scene.planned,
        "frame": {
            "kind": projection.kind,
            "latitude": projection.latitude,
            "longitude": projection.longitude,
            "radius": POLAR_RADIUS_KM if projection.kind == "polar" else projection.radius_km,
            "equator": EQUATOR_KM,
        },
        "view": scene.view,
        "focus": scene.focus(),
        "legend": [(mark, words) for mark, words in palette.LEGEND.items() if mark in used],
        "remarks": " ".join(scene.remarks()),
        "wind": _wind(scene),
        "drives": [scene.flat(path) for path in scene.drives],
        "linkRings": [scene.flat(ring) for ring in scene.radio.rings],
        "radiusRings": radius_rings,
        **places_data(scene, marks),
        "flights": flights_data(scene, marks, folder),
        "skipped": skipped_data(scene, marks, folder),
        "ground": ground_data(scene) if scene.features else None,
    }


def _radius_rings(scene: Scene) -> list[list[float]]:
    """Round each take-off point in use, or before there is a plan, each that may be used."""
    plan, problem = scene.plan, scene.plan.problem
    if not problem.has_radius:
        return []
    starts = [(plan.drone_type(route), route.launch) for route in plan.routes]
    if not scene.planned:
        points = problem.crew.launch_points[: MOST_RADIUS_RINGS + 1]
        launches = [*points, *[None] * bool(len(scene.bases) and not points)]
        starts = [(row, launch) for row in range(len(problem.drones)) for launch in launches]
    reaches = {
        ((launch or problem.bases[problem.type_ends[row][0] - problem.first_base]).at, km)
        for row, launch in starts
        if (km := problem.drones[row].radius_km) is not None
    }
    if len(reaches) > MOST_RADIUS_RINGS:
        return []
    return list(map(scene.flat, rings_round(sorted(reaches), scene.projection, scene.view)))


def _wind(scene: Scene) -> dict[str, object] | None:
    weather = scene.plan.problem.weather
    if not weather.wind_ms or scene.projection.kind == "polar":
        return None
    return {"from": weather.wind_from_deg, "speed": f"{weather.wind_ms:.3g} m/s"}
