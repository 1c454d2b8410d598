"""GPX 1.1: a waypoint for each base, stop, site and area, and a route for each flight and drive."""

from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from riskroute.geo.globe import degrees
from riskroute.model.arrays import Point
from riskroute.model.plan import Plan
from riskroute.style.wording import hectare_words, share_words
from riskroute.write.maps import drives, features, surveys
from riskroute.write.markup import add, xml_text
from riskroute.write.track import Track

_ZEROS = {"above_takeoff_m": "take-off point", "above_ground_m": "ground", "above_sea_m": "sea"}


def gpx_text(plan: Plan, tracks: Sequence[Track]) -> str:
    root = _root()
    for name, at, about in features.bases_of(plan) + features.sites_of(plan, tracks):
        if at:
            _add_point(root, "wpt", at, name=name, desc=about.get("reason"), type=about["kind"])
    for name, at, about in surveys.area_points(plan, tracks):
        assert at is not None
        _add_point(root, "wpt", at, name=name, desc=_coverage(about), type="area")
    _add_stops(root, plan)
    for track in tracks:
        route = add(root, "rte")
        add(route, "name", track.name)
        flight = features.flight_properties(plan, track)
        if plan.days:
            when = "day {day}, {start_time} to {end_time}, from {launch}"
            add(route, "cmt", when.format_map(flight))
        if above := flight["altitude_above"]:
            add(route, "desc", f"{track.altitude_m:g} m above the {above}")
        add(route, "number", track.number)
        for stop in surveys.labelled(track):
            heights = features.heights_of(plan, track, stop)
            remark = ", ".join(f"{m:g} m above the {_ZEROS[key]}" for key, m in heights.items())
            elevation = heights.get("above_sea_m")  # GPX has no other kind
            _add_point(
                route, "rtept", stop.at, ele=elevation, name=stop.name, desc=remark, type=stop.kind
            )
    _add_drives(root, plan)
    return xml_text(root)


def drive_text(plan: Plan) -> str:
    """For a car, with no flight that it could mistake for a road."""
    root = _root()
    _add_stops(root, plan)
    _add_drives(root, plan)
    return xml_text(root)


def _root() -> Element:
    space = "http://www.topografix.com/GPX/1/1"
    return Element("gpx", version="1.1", creator="riskroute", xmlns=space)


def _add_stops(root: Element, plan: Plan) -> None:
    """Some apps read only waypoints."""
    for place in drives.stops_of(plan):
        _add_stop(root, "wpt", place)


def _add_drives(root: Element, plan: Plan) -> None:
    for name, about, places in drives.drives_of(plan):
        route = add(root, "rte")
        add(route, "name", f"{name}: drive")
        add(route, "desc", f"{about['start_time']} to {about['end_time']}")
        add(route, "type", "drive")
        for place in places:
            _add_stop(route, "rtept", place)


def _add_stop(parent: Element, tag: str, place: features.Place) -> None:
    name, at, about = place
    assert at is not None
    remark = f"{'leave' if about['kind'] == 'drive_start' else 'arrive'} {about['start_time']}"
    if about["stop"]:
        name = f"{about['day']}.{about['stop']} {name}"
        remark += f", leave {about['end_time']}; flights {about['flights']}"
    _add_point(parent, tag, at, name=name, desc=remark, type=about["kind"])


def _coverage(about: Mapping[str, Any]) -> str:
    words = f"{hectare_words(about['hectares'])} ha, {share_words(about['covered_share'])} covered"
    return f"{words}: {about['reason']}" if about["reason"] else words


def _add_point(parent: Element, tag: str, at: Point, **children: object) -> None:
    point = add(parent, tag, lat=degrees(at[0]), lon=degrees(at[1]))
    for child, text in children.items():
        if text not in (None, ""):
            add(point, child, text)
