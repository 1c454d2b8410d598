"""Checked coordinates from GeoJSON geometries and WKT."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.read.tables.numbers import is_blank
from riskroute.read.tables.table import Geometry, Table
from riskroute.runtime.errors import InputError

# One point, line or polygon, with its coordinates: a polygon has its outline and then its holes.
Part = tuple[str, list[Floats], Geometry]

_KINDS = {"point": "Point", "linestring": "LineString", "polygon": "Polygon"}
_DEEPEST = 20
WAS_OPEN = "riskroute: was open"


def parts(geometry: Any, where: str, depth: int = 0) -> Iterator[Part]:
    """The simple pieces of a geometry, without the empty ones."""
    if not isinstance(geometry, dict) or depth > _DEEPEST:
        raise InputError(f"{where}: the geometry is not valid GeoJSON")
    name = str(geometry.get("type")).lower()
    if name == "geometrycollection":
        for member in _sequence(geometry.get("geometries"), where):
            yield from parts(member, where, depth + 1)
        return
    kind = _KINDS.get(name.removeprefix("multi"))
    if kind is None:
        raise InputError(f"{where}: {str(geometry.get('type'))[:40]!r} is not a type of geometry")
    coordinates = _sequence(geometry.get("coordinates"), where)
    for piece in coordinates if name.startswith("multi") else [coordinates]:
        if not _sequence(piece, where) or (kind == "Point" and all(map(is_blank, piece))):
            continue
        lines = {"Point": [[piece]], "LineString": [piece], "Polygon": piece}[kind]
        if rings := [_line(line, where) for line in lines if _sequence(line, where)]:
            yield kind, rings, geometry


def unwrapped(rings: list[Floats]) -> list[Floats]:
    """Longitudes that run on past 180 where an edge crosses the antimeridian."""
    result: list[Floats] = []
    for ring in rings:
        steps = np.diff(ring[:, 0], prepend=ring[0, 0])
        # An edge from -180 to 180 is meant to go all the way round.
        turns = np.cumsum(np.where(np.abs(steps) == 360, 0, np.round(steps / 360)))
        east = ring[:, 0] - 360 * turns
        if result:
            east -= 360 * np.round((east.mean() - result[0][:, 0].mean()) / 360)
        if east.min() < -180 and not result:
            east += 360
        result.append(np.column_stack([east, ring[:, 1]]))
    return result


def point_on(geometry: Geometry, where: str, degrees: bool) -> tuple[list[float] | None, bool]:
    """A point on the geometry, if it has any, and whether that is all of it."""
    pieces = list(parts(geometry, where))
    if not pieces:
        return None, True
    if all(kind == "Point" for kind, _, _ in pieces):
        return pieces[0][1][0][0].tolist(), len(pieces) == 1
    import shapely

    shapes = []
    for kind, rings, _ in pieces:
        rings = unwrapped(rings) if degrees else rings
        if kind == "Polygon" and len(rings[0]) > 2:
            shapes.append(shapely.Polygon(rings[0], [hole for hole in rings[1:] if len(hole) > 2]))
        else:
            shapes.append(shapely.LineString([*rings[0], rings[0][-1]]))
    shape = max(shapes, key=lambda shape: (shape.area, shape.length))
    if shape.geom_type == "Polygon":
        point = shape.representative_point()
    else:
        point = shape.interpolate(0.5, normalized=True)
    return [point.x - 360 if degrees and 180 < point.x < 540 else point.x, point.y], False


def from_wkt(table: Table, column: int, cover: bool = False) -> list[Geometry | None]:
    import shapely

    texts = ["" if is_blank(text) else text for text in table.texts(column)]
    # The parser recurses into collections, and too many would overflow its stack.
    safe = [text if text.upper().count("COLLECTION") <= _DEEPEST else "" for text in texts]
    try:
        with np.errstate(all="ignore"):
            shapes = shapely.from_wkt(np.array(safe, dtype=object), on_invalid="fix")
    except NotImplementedError:
        raise InputError(f"{table.source}: curved geometries cannot be read") from None
    for record, (text, shape) in enumerate(zip(texts, shapes, strict=True)):
        if text and shape is None:
            raise InputError(
                f"{table.where(record, column)}: {text[:40]!r} is not WKT, such as POINT (5.2 52.1)"
            )
    if not cover:
        return as_geojson(shapes)
    with np.errstate(all="ignore"):
        strict = shapely.from_wkt(np.array(safe, dtype=object), on_invalid="ignore")
    return noting_repairs(as_geojson(shapes), strict)


def noting_repairs(geometries: list[Geometry | None], strict: Any) -> list[Geometry | None]:
    """Marks those whose rings had to be closed, and which a strict reading therefore lacks."""
    pairs = zip(geometries, strict, strict=True)
    return [{**own, WAS_OPEN: True} if own and shape is None else own for own, shape in pairs]


def as_geojson(shapes: Any) -> list[Geometry | None]:
    import shapely

    shapes = np.where(shapely.is_empty(shapes), None, shapely.force_2d(shapes))  # type: ignore[call-overload]
    return [text and json.loads(text) for text in shapely.to_geojson(shapes)]


def _sequence(value: Any, where: str) -> list[Any]:
    if not isinstance(value, list | None):
        raise InputError(f"{where}: the coordinates are not nested as the geometry's type needs")
    return value or []


def _line(points: Any, where: str) -> Floats:
    try:
        line = np.array([point[:2] if isinstance(point, list) else None for point in points], float)
    except (TypeError, ValueError, OverflowError):
        line = np.empty(0)
    if line.shape != (len(points), 2) or not np.all(np.abs(line) < 1e15):
        raise InputError(
            f"{where}: coordinates must be pairs of finite numbers, not {str(points)[:60]}"
        )
    return line
