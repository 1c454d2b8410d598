"""The crews' drives and launch points, as named features. Roads are not known."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely

from riskroute.files.itinerary import Itinerary
from riskroute.geo.globe import line_parts, tidy
from riskroute.model.day.timetable import Stop
from riskroute.model.plan import Plan
from riskroute.write.maps.features import Place, Properties, time_properties
from riskroute.write.maps.surveys import Shape


class Drive(NamedTuple):
    name: str
    properties: Properties
    places: list[Place]  # the base, each stop, and the base again


def drives_of(plan: Plan) -> Iterator[Drive]:
    days = Itinerary(plan)
    for day in days.drives:
        about: Properties = {"kind": "drive", "day": day.day, "crew": day.base}
        places = [
            Place(
                stop.name,
                tidy(stop.at) if plan.problem.geographic else stop.at,
                about | _stop_properties(plan, number, stop),
            )
            for number, stop in enumerate(days.round_trip(day))
        ]
        about |= {"stop_count": len(day.stops), "drive_minutes": round(day.drive_minutes, 3)}
        yield Drive(days.title(day), about | time_properties(plan, 0.0, day.minutes), places)


def _stop_properties(plan: Plan, number: int, stop: Stop) -> Properties:
    return {
        "kind": "stop" if stop.routes else "drive_end" if number else "drive_start",
        "stop": number if stop.routes else None,
        "flights": " ".join(str(row + 1) for row in stop.routes) or None,
        **time_properties(plan, stop.arrive_min, stop.leave_min),
    }


def stops_of(plan: Plan) -> list[Place]:
    """A launch point comes once for each stay there."""
    return [place for drive in drives_of(plan) for place in drive.places[1:-1]]


def drive_lines(plan: Plan) -> Iterator[Shape]:
    for name, about, places in drives_of(plan):
        parts = line_parts([place.at for place in places if place.at])
        yield Shape(name, shapely.MultiLineString([[at[::-1] for at in p] for p in parts]), about)
