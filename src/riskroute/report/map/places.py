"""The things on the map that stay put: sites, bases, launch points, obstacles and zones."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from riskroute.files.windows import window_words
from riskroute.model.risk import Zone
from riskroute.planning.odds import Odds
from riskroute.report.figures import percent, rough
from riskroute.report.scene import Scene, Tall
from riskroute.style.wording import amount


def places_data(scene: Scene, marks: dict[str, int]) -> dict[str, object]:
    problem, position = scene.plan.problem, scene.itinerary.position
    tall_rows = [row for row, own in enumerate(problem.obstacles) if own.height_m]
    obstacles = [own for own in scene.tall if own.site is None]
    return {
        "sites": _sites(scene, marks),
        "bases": [
            {
                "row": row,
                "name": base.name,
                "at": scene.flat(at),
                "facts": [("Base at", position(base.at))],
            }
            for row, (base, at) in enumerate(zip(problem.bases, scene.bases, strict=False))
        ],
        "launches": [
            {
                "row": problem.launch_places[own.name] - problem.first_launch,
                "name": own.name,
                "label": own.label,
                "at": scene.flat(own.xy),
                "facts": [*own.stays, ("Launch point at", position(own.at))],
                "flights": own.routes,
            }
            for own in scene.launches
        ],
        "tall": [
            (*scene.flat(np.array([own.x, own.y])), round(own.radius, 4)) for own in scene.tall
        ],
        "obstacles": [
            {
                "row": row,
                "name": own.name,
                "at": scene.flat(np.array([own.x, own.y])),
                "facts": [("Height", _size(own))],
            }
            for row, own in zip(tall_rows, obstacles, strict=True)
        ],
        "zones": [
            {
                "row": own.row,
                "name": own.zone.name,
                "mark": own.mark,
                "facts": _zone_facts(own.zone, own.mark),
                "rings": [scene.flat(ring) for ring in own.rings],
            }
            for own in scene.zones
        ],
    }


def _zone_facts(zone: Zone, mark: str) -> list[tuple[str, str]]:
    rule = (
        ("Rule", "no flying")
        if zone.no_fly
        else ("Added loss", f"{percent(zone.loss_per_km)} a km")
    )
    above = (
        "of unknown reference" if zone.floor_above == "unknown" else f"above the {zone.floor_above}"
    )
    floor = f"{zone.floor_m:,.0f} m {above}" + "; flights may pass beneath" * (mark == "overhead")
    return [rule, *[("Floor", floor)] * (zone.floor_m > 0)]


def _size(tall: Tall) -> str:
    return f"{rough(tall.height_m)} m" + f", radius {rough(tall.radius_m)} m" * bool(tall.radius_m)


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
    for row in rows[sites.has_window[rows]].tolist():
        window = window_words(scene.plan.problem, sites.ids[row])
        extras.setdefault(marks[sites.ids[row]], []).append(("Window", window))
    for tall in scene.tall:
        if tall.site in marks:
            extras.setdefault(marks[tall.site], []).append(("Height", _size(tall)))
    delivery = Odds(scene.plan).delivery()[rows].tolist() if scene.planned else []
    return {
        "id": scene.ids,
        "at": scene.flat(scene.sites),
        "size": scene.sizes.round(2).tolist(),
        "value": [amount(value) for value in sites.values[rows].tolist()],
        "delivery": list(map(percent, delivery)),
        "where": [scene.itinerary.position(at) for at in sites.positions[rows].tolist()],
        "extras": extras,
    }
