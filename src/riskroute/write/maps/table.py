"""CSV: a row for each point of each flight, then for each stop, area and skipped site."""

from collections.abc import Mapping, Sequence

from riskroute.files.spreadsheet import csv_text
from riskroute.model.day.window_clocks import window_clocks
from riskroute.model.plan import Plan
from riskroute.write.maps import drives, features, surveys
from riskroute.write.track import Stop, Track


def table_text(plan: Plan, tracks: Sequence[Track]) -> str:
    axes = ("latitude", "longitude") if plan.problem.geographic else ("x", "y")
    header = [
        *("flight", "drone_type", "drone", "drone_flight", "order", "kind", "id", *axes),
        *("altitude_m", "flown_km", "minutes", "value", "delivery", "reason"),
        *("altitude_above", "above_takeoff_m", "above_ground_m", "above_sea_m"),
    ]
    if plan.problem.areas:
        header += ["camera_on", "hectares", "covered_share", "done_share", "blocked_share"]
    header += ["day", "launch", "start_min", "end_min", "start_time", "end_time"]
    if plan.problem.crew.launch_points:
        header += ["crew", "stop", "flights"]
    if plan.problem.has_link:
        header.append("sending_flights")
    if plan.problem.has_windows:
        header += features.WINDOW_COLUMNS
    places = features.sites_of(plan, tracks)
    visited = {name: about for name, _, about in places if about["kind"] == "site"}
    rows = []
    for track in tracks:
        flight = features.flight_properties(plan, track)
        visits = features.visit_properties(plan, plan.routes[track.number - 1])
        onward = [*(bool(stop.maps) for stop in track.stops[1:]), False]
        for order, stop in enumerate(surveys.labelled(track), 1):
            rows.append(
                flight
                | (visited[stop.name] if stop.kind == "site" else {})
                | dict(zip(axes, stop.at, strict=True))
                | {"order": order, "kind": stop.kind, "id": stop.name}
                | {"flown_km": round(stop.flown_km, 6), "minutes": stop.minutes}
                | {"camera_on": int(onward[order - 1])}
                | features.heights_of(plan, track, stop)
                | (_times(plan, stop, visits) if visits else {})
            )
    others = [place for drive in drives.drives_of(plan) for place in drive.places]
    others += surveys.area_points(plan, tracks) + surveys.skipped_parts(plan)
    for name, at, about in others + places:
        if about["kind"] != "site":
            rows.append(about | {"id": name} | dict(zip(axes, at or (None, None), strict=True)))
    return csv_text(header, ([row.get(column) for column in header] for row in rows))


def _times(
    plan: Plan, stop: Stop, visits: Mapping[str, features.Properties]
) -> features.Properties:
    """Of the site or part whose work starts at this point, on this flight."""
    for site in (*stop.reaches, *stop.enters):
        earliest, latest = window_clocks(plan.problem, site)
        return visits[site] | {"earliest": earliest, "latest": latest}
    return {"wait_min": None}
