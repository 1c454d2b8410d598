"""GeoJSON as RFC 7946 has it: longitude first, and nothing across the antimeridian."""

import json
from collections.abc import Mapping, Sequence

import shapely
from shapely.geometry import mapping

from riskroute.geo.globe import zone_parts
from riskroute.model.plan import Plan
from riskroute.write.maps import drives, features, surveys
from riskroute.write.track import Track


def geojson_text(plan: Plan, tracks: Sequence[Track]) -> str:
    lines = []
    for zone, about in zip(plan.problem.risk.zones, features.zone_properties(plan), strict=True):
        lines.append(_feature(zone.name, _ground(zone.geometry), about))
    for name, geometry, about in surveys.areas_of(plan, tracks) + surveys.parts_of(plan, tracks):
        lines.append(_feature(name, _ground(geometry), about))
    lines += [_flight(plan, track) for track in tracks]
    lines += [_feature(*shape) for shape in surveys.lines_flown(tracks)]
    lines += [_feature(*shape) for shape in drives.drive_lines(plan)]
    places = features.bases_of(plan) + drives.stops_of(plan) + features.sites_of(plan, tracks)
    for name, at, about in places:
        lines.append(_feature(name, at and shapely.Point(at[::-1]), about))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n"


def _ground(geometry: shapely.Geometry) -> shapely.Geometry:
    areas = zone_parts(geometry)
    return areas[0] if len(areas) == 1 else shapely.MultiPolygon(areas)


def _flight(plan: Plan, track: Track) -> str:
    """GeoJSON has no height above the take-off point, so those are a property, one a position."""
    about: dict[str, object] = {**features.flight_properties(plan, track)}
    lines = features.lines_of(track)
    if track.altitude_m is not None:
        about["above_takeoff_m"] = [height for line in lines for *_, height in line]
    if (zero_m := features.takeoff_above_sea_m(plan, track)) is not None:
        lines, about["z_above"] = features.lines_of(track, zero_m), "sea"
    shape = shapely.LineString(lines[0]) if len(lines) == 1 else shapely.MultiLineString(lines)
    return _feature(track.name, shapely.force_2d(shape) if zero_m is None else shape, about)


def _feature(name: str, shape: shapely.Geometry | None, properties: Mapping[str, object]) -> str:
    feature = {
        "type": "Feature",
        "properties": {"name": name, **properties},
        "geometry": None if shape is None else mapping(shape),
    }
    return json.dumps(feature, allow_nan=False, ensure_ascii=False)
