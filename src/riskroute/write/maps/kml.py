"""KML 2.2, with a folder each for flights, bases, sites, skipped sites, zones, surveys, drives."""

from collections.abc import Iterable, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from riskroute.geo.globe import degrees, zone_parts
from riskroute.model.arrays import Point
from riskroute.model.plan import Plan
from riskroute.style import palette
from riskroute.write.maps import drives, features, surveys
from riskroute.write.markup import add, xml_text
from riskroute.write.track import Track

_PINS = {
    "base": ("Bases", palette.INK, 1.2),
    "site": ("Sites", palette.ROUTES[0], 0.7),
    "skipped": ("Skipped sites", palette.SKIPPED, 0.4),
}
# A colour, and how opaque the outline and the filling are.
_ZONES = {"no_fly": (palette.NO_FLY, "ff", "55"), "hazard": (palette.HAZARD, "ff", "55")}
_SURVEYS = {
    "area": (palette.INK, "ff", "00"),
    "part": (palette.ROUTES[1], "00", "55"),
    "skipped_part": (palette.SKIPPED, "00", "88"),
    "lines": (palette.GROUND, "ff", "00"),
}


def kml_text(plan: Plan, tracks: Sequence[Track]) -> str:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    add(document, "name", "riskroute plan")
    _add_styles(document, bool(plan.problem.areas))
    if plan.problem.crew.launch_points:
        _add_drive_styles(document)
    _add_flights(_folder(document, "Flights"), plan, tracks)
    places = features.bases_of(plan) + features.sites_of(plan, tracks)
    for kind, (title, _, _) in _PINS.items():
        folder = _folder(document, title)
        for name, at, about in places:
            if at and about["kind"] == kind:
                add(_placemark(folder, name, kind, about), "Point/coordinates", _xy([at[::-1]]))
    _add_zones(_folder(document, "Zones"), plan)
    if plan.problem.areas:
        _add_surveys(document, plan, tracks)
    if plan.problem.crew.launch_points:
        _add_drives(document, plan)
    return xml_text(root)


def _add_flights(folder: Element, plan: Plan, tracks: Sequence[Track]) -> None:
    for track in tracks:
        style = f"flight{(track.number - 1) % len(palette.ROUTES)}"
        about = features.flight_properties(plan, track)
        zero_m = features.takeoff_above_sea_m(plan, track)
        if track.altitude_m is not None:
            about["z_above"] = "take-off point" if zero_m is None else "sea"
        mark = _placemark(folder, track.name, style, about)
        parts = features.lines_of(track, zero_m or 0.0)
        holder = add(mark, "MultiGeometry") if len(parts) > 1 else mark
        for part in parts:
            line = add(holder, "LineString")
            if track.altitude_m is None:
                add(line, "tessellate", 1)
                add(line, "coordinates", _xy((x, y) for x, y, _ in part))
                continue
            # KML has no height above the take-off point. Without terrain, the plan takes the
            # ground as level with that point.
            add(line, "altitudeMode", "relativeToGround" if zero_m is None else "absolute")
            add(line, "coordinates", " ".join(f"{_xy([(x, y)])},{z}" for x, y, z in part))


def _add_zones(folder: Element, plan: Plan) -> None:
    for zone, about in zip(plan.problem.risk.zones, features.zone_properties(plan), strict=True):
        mark = _placemark(folder, zone.name, "no_fly" if zone.no_fly else "hazard", about)
        _add_ground(mark, zone.geometry)


def _add_surveys(document: Element, plan: Plan, tracks: Sequence[Track]) -> None:
    for title, shapes in (("Areas", surveys.areas_of), ("Parts", surveys.parts_of)):
        folder = _folder(document, title)
        for name, geometry, about in shapes(plan, tracks):
            _add_ground(_placemark(folder, name, str(about["kind"]), about), geometry)
    _add_lines(_folder(document, "Survey lines"), surveys.lines_flown(tracks))


def _add_drives(document: Element, plan: Plan) -> None:
    _add_lines(_folder(document, "Drives"), drives.drive_lines(plan))
    folder = _folder(document, "Stops")
    for name, at, about in drives.stops_of(plan):
        assert at is not None
        add(_placemark(folder, name, "stop", about), "Point/coordinates", _xy([at[::-1]]))


def _add_lines(folder: Element, shapes: Iterable[surveys.Shape]) -> None:
    for name, geometry, about in shapes:
        holder = add(_placemark(folder, name, str(about["kind"]), about), "MultiGeometry")
        for own in geometry.geoms:
            line = add(holder, "LineString")
            add(line, "tessellate", 1)
            add(line, "coordinates", _xy(own.coords))


def _add_ground(mark: Element, geometry: Any) -> None:
    areas = zone_parts(geometry)
    holder = add(mark, "MultiGeometry") if len(areas) > 1 else mark
    for area in areas:
        polygon = add(holder, "Polygon")
        add(polygon, "outerBoundaryIs/LinearRing/coordinates", _xy(area.exterior.coords))
        for hole in area.interiors:
            add(polygon, "innerBoundaryIs/LinearRing/coordinates", _xy(hole.coords))


def _add_styles(document: Element, has_areas: bool) -> None:
    for number, colour in enumerate(palette.ROUTES):
        line = add(add(document, "Style", id=f"flight{number}"), "LineStyle")
        add(line, "color", _colour(colour))
        add(line, "width", 3)
    for kind, (_, colour, scale) in _PINS.items():
        icon = add(add(document, "Style", id=kind), "IconStyle")
        add(icon, "color", _colour(colour))
        add(icon, "scale", scale)
    for kind, (colour, outline, fill) in (_ZONES | _SURVEYS if has_areas else _ZONES).items():
        style = add(document, "Style", id=kind)
        add(style, "LineStyle/color", _colour(colour, outline))
        add(style, "PolyStyle/color", _colour(colour, fill))


def _add_drive_styles(document: Element) -> None:
    line = add(add(document, "Style", id="drive"), "LineStyle")
    add(line, "color", _colour(palette.DRIVE))
    add(line, "width", 5)
    add(add(document, "Style", id="stop"), "IconStyle/color", _colour(palette.DRIVE))


def _folder(document: Element, name: str) -> Element:
    folder = add(document, "Folder")
    add(folder, "name", name)
    return folder


def _placemark(folder: Element, name: str, style: str, properties: features.Properties) -> Element:
    mark = add(folder, "Placemark")
    add(mark, "name", name)
    add(mark, "styleUrl", f"#{style}")
    extended = add(mark, "ExtendedData")
    for key, value in properties.items():
        if value is not None:
            add(add(extended, "Data", name=key), "value", value)
    return mark


def _colour(web: str, opacity: str = "ff") -> str:
    return opacity + web[5:7] + web[3:5] + web[1:3]


def _xy(points: Iterable[Point]) -> str:
    return " ".join(f"{degrees(point[0])},{degrees(point[1])}" for point in points)
