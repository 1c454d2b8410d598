"""GPX: the waypoints, else the points of the routes, else the tracks. To map, all three."""

from xml.etree.ElementTree import Element

from riskroute.read.tables.table import WGS84, Geometry, Table, from_features
from riskroute.runtime.errors import warn

_POINTS = ("rtept", "trkseg")


def from_gpx(root: Element, source: str, cover: bool = False) -> Table:
    if cover:
        records = [own for own in root if own.tag in ("wpt", "rte", "trk")]
        geometries = [_geometry(own, apart=True) for own in records]
        return from_features(source, [*map(_fields, records)], geometries, WGS84)
    kinds = {
        "waypoint": root.findall("wpt"),
        "route point": root.findall("rte/rtept"),
        "track": root.findall("trk"),
    }
    unit, *ignored = [unit for unit, found in kinds.items() if found] or ["waypoint"]
    if ignored:
        warn(f"{source}: the {unit}s were read, and the {'s and '.join(ignored)}s not")
    records = kinds[unit]
    return from_features(source, [*map(_fields, records)], [*map(_geometry, records)], WGS84, unit)


def _fields(record: Element) -> dict[str, str | None]:
    leaves = (*record, *record.iterfind("extensions//*"))
    return {leaf.tag: leaf.text for leaf in leaves if not len(leaf) and leaf.tag not in _POINTS}


def _geometry(record: Element, apart: bool = False) -> Geometry:
    """With `apart`, the gaps between a track's segments are no part of it."""
    if record.tag == "rte":
        return {"type": "LineString", "coordinates": [*map(_point, record.iter("rtept"))]}
    if record.tag != "trk":
        return {"type": "Point", "coordinates": _point(record)}
    segments = record.findall("trkseg") if apart else []
    lines = [[*map(_point, own.iter("trkpt"))] for own in segments or [record]]
    return {"type": "MultiLineString", "coordinates": lines}


def _point(element: Element) -> list[float | str]:
    """What is not a number stays text, for the message about it."""
    texts = [element.get(axis, "") for axis in ("lon", "lat")]
    try:
        return [float(text.replace(",", ".")) for text in texts]
    except ValueError:
        return [*texts]
