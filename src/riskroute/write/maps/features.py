"""A plan as named features with properties, which each map format then spells its own way."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from riskroute.files.itinerary import exact_clock
from riskroute.geo.globe import line_parts, metres, tidy
from riskroute.model.arrays import Point
from riskroute.model.day.window_clocks import window_clocks
from riskroute.model.mapping.tally import survey_photos
from riskroute.model.plan import Plan, Route, work_starts
from riskroute.planning.odds import Odds
from riskroute.write.track import Stop, Track

Properties = dict[str, str | float | None]
WINDOW_COLUMNS = ("earliest", "latest", "work_min", "work_time", "wait_min")


class Place(NamedTuple):
    name: str
    at: Point | None  # None for a record of the user's file that is not among the sites
    properties: Properties


def flight_properties(plan: Plan, track: Track) -> Properties:
    """The plan is the one that `as_flown` gives."""
    route, flies = plan.routes[track.number - 1], track.altitude_m is not None
    above = "take-off point" if plan.problem.terrain is None else "ground"
    return {
        "kind": "flight",
        "flight": track.number,
        "drone_type": route.drone_type,
        "drone": route.drone,
        "drone_flight": route.flight,
        "site_count": sum(stop.kind == "site" for stop in track.stops),
        "length_km": route.length_km,
        "minutes": route.minutes,
        "survival": route.survival,
        "altitude_m": track.altitude_m,
        "altitude_above": above if flies else None,
        **({"survey_photos": survey_photos(track.route)} if plan.problem.areas else {}),
        **({"wait_min": round(sum(route.waits), 3)} if plan.problem.has_windows else {}),
        **(_timetabled(plan, track) if plan.days else {}),
    }


def _timetabled(plan: Plan, track: Track) -> Properties:
    route = plan.routes[track.number - 1]
    times = time_properties(plan, route.start_min, route.end_min)
    return {"day": route.day, "launch": track.stops[0].name, **times}


def time_properties(plan: Plan, start_min: float, end_min: float) -> Properties:
    # GDAL takes a KML property named "end" for a date.
    return {
        "start_min": round(start_min, 3),
        "end_min": round(end_min, 3),
        "start_time": exact_clock(plan, start_min),
        "end_time": exact_clock(plan, end_min),
    }


def heights_of(plan: Plan, track: Track, stop: Stop) -> dict[str, float]:
    """Those that are known."""
    if track.altitude_m is None:
        return {}
    heights = {"above_takeoff_m": stop.height_m}
    if plan.problem.terrain is not None:
        above_sea = track.stops[0].ground_m + stop.height_m
        heights |= {"above_ground_m": above_sea - stop.ground_m, "above_sea_m": above_sea}
    return {name: round(own, 2) for name, own in heights.items() if math.isfinite(own)}


def lines_of(track: Track, zero_m: float = 0.0) -> list[list[tuple[float, float, float]]]:
    """Longitude, latitude and `zero_m` more than the height, cut at the antimeridian."""
    parts, lines, row = line_parts(track.points), [], 0
    cut: list[float] = []
    for part in parts:
        own = track.stops[row : row + len(part) - len(cut) - (part is not parts[-1])]
        heights, row = [*cut, *(stop.height_m for stop in own)], row + len(own)
        if part is not parts[-1]:
            a, b = track.stops[row - 1 : row + 1]
            share = metres(a.at, part[-1]) / metres(a.at, b.at)
            cut = [a.height_m + share * (b.height_m - a.height_m)]
            heights += cut
        lines.append(
            [(x, y, round(zero_m + z, 2)) for (y, x), z in zip(part, heights, strict=True)]
        )
    return lines


def takeoff_above_sea_m(plan: Plan, track: Track) -> float | None:
    ground_m = track.stops[0].ground_m
    return ground_m if plan.problem.terrain is not None and math.isfinite(ground_m) else None


def zone_properties(plan: Plan) -> list[Properties]:
    return [
        {
            "kind": "zone",
            "no_fly": zone.no_fly,
            "loss_per_km": zone.loss_per_km,
            "floor_m": zone.floor_m,
            "floor_above": zone.floor_above,
            "ceiling_m": zone.ceiling_m,
            "ceiling_above": None if zone.ceiling_m is None else zone.ceiling_above,
        }
        for zone in plan.problem.risk.zones
    ]


def bases_of(plan: Plan) -> list[Place]:
    return [Place(base.name, tidy(base.at), {"kind": "base"}) for base in plan.problem.bases]


def site_properties(plan: Plan, tracks: Sequence[Track]) -> dict[str, Properties]:
    """By id, for parts of areas too."""
    sites, linked = plan.problem.sites, plan.problem.has_link
    flights: dict[str, list[str]] = {}
    sending: dict[str, list[str]] = {}
    for track in tracks:
        for site in track.route.sites:
            flights.setdefault(site, []).append(str(track.number))
        for site in track.route.sends:
            sending.setdefault(site, []).append(str(track.number))
    timed = _window_properties(plan)
    reasons = {skipped.id: skipped.reason for skipped in plan.skipped}
    columns = sites.values.tolist(), Odds(plan).delivery().tolist()
    return {
        site: {
            "kind": "site" if site in flights else "skipped",
            "value": value,
            "delivery": chance,
            "flights": " ".join(flights.get(site, [])) or None,
            "reason": None if site in flights else reasons.get(site),
            **({"sending_flights": " ".join(sending.get(site, [])) or None} if linked else {}),
            **timed.get(site, {}),
        }
        for site, value, chance in zip(sites.ids, *columns, strict=True)
    }


def _window_properties(plan: Plan) -> dict[str, Properties]:
    """A site with backups has the times of the first of its flights."""
    if not plan.problem.has_windows:
        return {}
    visits: dict[str, Properties] = {}
    for route in reversed(plan.routes):
        visits |= visit_properties(plan, route)
    unvisited: Properties = dict.fromkeys(WINDOW_COLUMNS[2:])
    return {
        site: dict(zip(WINDOW_COLUMNS, window_clocks(plan.problem, site), strict=False))
        | visits.get(site, unvisited)
        for site in plan.problem.sites.ids
    }


def visit_properties(plan: Plan, route: Route) -> dict[str, Properties]:
    """By site. Empty without time windows."""
    return {
        site: {
            "work_min": round(start, 3),
            "work_time": exact_clock(plan, start),
            "wait_min": round(wait, 3),
        }
        for site, start, wait in zip(route.sites, work_starts(route), route.waits, strict=False)
    }


def sites_of(plan: Plan, tracks: Sequence[Track]) -> list[Place]:
    """Every point site, visited or skipped, and then the records that were left out."""
    problem, about = plan.problem, site_properties(plan, tracks)
    rows = enumerate(zip(problem.sites.ids, problem.sites.positions.tolist(), strict=True))
    places = [
        Place(site, tidy(at) if problem.geographic else (at[0], at[1]), about[site])
        for row, (site, at) in rows
        if row not in problem.parts
    ]
    areas = {area.id for area in problem.areas}
    return places + [
        Place(record.id, None, {"kind": "skipped", "reason": record.reason})
        for record in problem.left_out
        if record.id not in areas
    ]
