"""Where the records of a table are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from riskroute.model import checks
from riskroute.model.arrays import Floats
from riskroute.read.columns.grids import in_one_zone, read_grid
from riskroute.read.columns.hemispheres import read_axis
from riskroute.read.columns.points import find_geopoint, with_point_split
from riskroute.read.gis.crs import PLANAR, fit_degrees, is_projected, to_lon_lat
from riskroute.read.tables import headers
from riskroute.read.tables.numbers import is_unplaced, plain_numbers
from riskroute.read.tables.quantities import columns_for
from riskroute.read.tables.table import WGS84, Table
from riskroute.runtime.errors import InputError, warn

_DEGREES, _XY, _GRID = ("longitude", "latitude"), ("x", "y"), ("easting", "northing")
_SURVEY123 = ("GlobalID", "CreationDate")
_OUTLINE = re.compile("POLYGON|LINESTRING", re.I)
_NAME_THEM = "name the right ones with --lat-column and --lon-column"


@dataclass(frozen=True)
class Layout:
    """What the user has said about the positions in a file."""

    lat_column: str | None = None
    lon_column: str | None = None
    crs: str | None = None
    decimal: str | None = None
    vertices: bool = False
    cover: bool | None = None  # None for a command that cannot map areas

    def rate_header(self, names: Sequence[str]) -> int:
        given = [name for name in (self.lon_column, self.lat_column) if name is not None]
        if given:
            return sum(bool(headers.named(names, name)) for name in given)
        for first, second in (_DEGREES, _XY, _GRID):
            if _named(names, first) and _named(names, second):
                return 2
        return int(any(headers.matches(names, role) for role in ("wkt", "pair")))


class Located(NamedTuple):
    """The records that have a position, in the file's own coordinates, east before north."""

    records: list[int]
    xy: Floats
    crs: str | None  # None if nothing says what the numbers are
    mark: str | None = None  # the decimal mark that they show
    columns: tuple[int, int] | None = None
    more_columns: tuple[int, ...] = ()  # of hemispheres or UTM zones


def with_geometries(table: Table, layout: Layout) -> Table:
    """The table, with geometries if those, and not columns of numbers, place its records."""
    if layout.lat_column is not None or layout.lon_column is not None:
        return replace(table, geometries=None, crs=None)
    rating = layout.rate_header(table.header)
    if table.geometries is not None:
        unplaced = rating == 2 and not any(table.geometries)
        return replace(table, geometries=None, crs=None) if unplaced else table
    # Beside an outline, latitude and longitude are only its middle.
    outlined = rating == 2 and layout.cover is not None and _holds_outlines(table)
    if outlined and not layout.cover:
        warn(f"{table.source}: its WKT holds lines or polygons, which --cover would map")
    elif (rating == 1 or outlined) and (column := table.find("wkt")) is not None:
        from riskroute.read.gis.shapes import from_wkt

        geometries = from_wkt(table, column, bool(layout.cover))
        if outlined and (rows := [i for i, own in enumerate(geometries) if own is None]):
            found = locate(table.take(rows), layout)
            for record, xy in zip(found.records, found.xy.tolist(), strict=True):
                geometries[rows[record]] = {"type": "Point", "coordinates": xy}
        return replace(table, geometries=geometries)
    return table


def _holds_outlines(table: Table) -> bool:
    cells = (cell for i in headers.matches(table.header, "wkt") for cell in table.cells(i))
    return any(_OUTLINE.search(str(cell), 0, 200) for cell in cells)


def locate(table: Table, layout: Layout) -> Located:
    if table.geometries is not None:
        return _from_geometries(table, layout)
    if (point := _column_of_points(table, layout)) is not None:
        found = _from_columns(with_point_split(table, point), layout, _DEGREES, (1, 0))
        return found._replace(columns=(point, point))
    return _from_columns(table, layout, *_columns(table, layout))


def _from_columns(
    table: Table, layout: Layout, roles: tuple[str, str], columns: tuple[int, int]
) -> Located:
    first, second = table.cells(columns[0]), table.cells(columns[1])
    records = [
        i for i in range(len(table)) if not (is_unplaced(first[i]) or is_unplaced(second[i]))
    ]
    # ArcGIS surveys export their degrees as x and y.
    from_survey = roles == _XY and all(headers.named(table.header, own) for own in _SURVEY123)
    crs = layout.crs or (WGS84 if roles == _DEGREES or from_survey else None)
    projected = is_projected(crs, table.source)
    more: Sequence[int | None] = ()
    if crs in (None, PLANAR) or projected:
        x, y = read_grid(table, columns, records, crs, layout.decimal)
    else:
        names = [table.header[column] for column in columns]
        (x, y), (east, north) = zip(
            *(read_axis(table, columns[k], records, _DEGREES[k], names[1 - k]) for k in (0, 1)),
            strict=True,
        )
        more = [*east, *north]
    xy = np.column_stack([x.values, y.values])
    if crs is not None and projected:
        xy, zones = in_one_zone(table, records, xy, crs)
        more = [zones]
    others = tuple(column for column in more if column is not None)
    return Located(records, xy, crs, x.mark or y.mark, columns, others)


def to_positions(table: Table, found: Located) -> Floats:
    """Checked positions: x, y in km if `found.crs` is None or planar, else latitude, longitude."""
    geographic = found.crs not in (None, PLANAR)
    points = found.xy
    if found.crs is not None and geographic:
        points = to_lon_lat(found.xy, found.crs, table.source)[:, ::-1]
    for axis, (name, rule) in enumerate(checks.axes(geographic)):
        for i in np.flatnonzero(~rule.holds(points[:, axis]))[:1]:
            column = found.columns and found.columns[1 - axis if geographic else axis]
            place = table.where(found.records[i], column)
            if found.crs not in (None, PLANAR, WGS84):
                x, y = found.xy[i]
                raise InputError(f"{place}: {x:.12g}, {y:.12g} is not a place in {found.crs:.60}")
            raise InputError(
                f"{place}: {name} must be {rule.wording}, not {points[i, axis]:.12g}"
                + (degrees_hint(found.xy) if geographic else "")
            )
    return np.ascontiguousarray(points)


def degrees_hint(xy: Floats) -> str:
    """What may explain longitudes and latitudes that are out of range."""
    if not np.isfinite(xy).all():
        return ""
    if np.median(np.abs(xy).max(axis=1)) > 360:
        return "; for projected coordinates name their system, as in --crs EPSG:32618"
    swapped = "; are latitude and longitude swapped?" if fit_degrees(xy[:, ::-1]) else ""
    return swapped + (" (for x, y in km use --crs planar)" if (xy[:, 1] > 90).any() else "")


def _named(header: Sequence[str], role: str) -> list[int]:
    """The columns for one axis. Those of a plane may add a unit, as in x_ft."""
    found = headers.matches(header, role)
    if found or role in _DEGREES:
        return found
    return columns_for([name if name[:1].lower() == role[0] else "" for name in header], role, "km")


def _column_of_points(table: Table, layout: Layout) -> int | None:
    if layout.lat_column is not None or layout.lon_column is not None:
        same = layout.lat_column == layout.lon_column
        return table.column(str(layout.lat_column)) if same else None
    if layout.rate_header(table.header) == 2:
        return None
    column = table.find("pair")
    return find_geopoint(table) if column is None else column


def _columns(table: Table, layout: Layout) -> tuple[tuple[str, str], tuple[int, int]]:
    given = layout.lon_column, layout.lat_column
    if given != (None, None):
        x, y = (
            table.find(role, _NAME_THEM) if name is None else table.column(name)
            for role, name in zip(_DEGREES, given, strict=True)
        )
        if x is None or y is None or x == y:
            raise InputError(f"{table.source}: give --lat-column and --lon-column a column each")
        return _DEGREES, (x, y)
    flat = layout.crs == PLANAR or is_projected(layout.crs, table.source)
    for roles in (_XY, _GRID, _DEGREES) if flat else (_DEGREES, _XY, _GRID):
        if all(_named(table.header, role) for role in roles):
            x, y = (table.only(_named(table.header, role), role, _NAME_THEM) for role in roles)
            assert x is not None
            assert y is not None
            _check_units(table, layout, roles, (x, y), flat)
            return roles, (x, y)
    raise InputError(f"{table.source}: {_what_is_missing(table.header)}")


def _check_units(
    table: Table, layout: Layout, roles: tuple[str, str], columns: tuple[int, int], flat: bool
) -> None:
    names = [table.header[column] for column in columns]
    if layout.crs is None and (roles == _GRID or (roles == _XY and headers.in_metres(names[0]))):
        raise InputError(
            f"{table.source}: the columns {headers.listed(names)} need their coordinate system, "
            "as in --crs EPSG:32618, or --crs planar for a plane of your own "
            "(in kilometres, unless they name another unit)"
        )
    grid = any(headers.matches(table.header, role) for role in ("x", "easting"))
    if grid and layout.crs is None and roles == _DEGREES and headers.may_be_a_width(names[1]):
        warn(
            f"{table.source}: {headers.listed(names)} are read as degrees, and the grid columns "
            "are ignored; if they are sizes, name the grid with --crs"
        )
    if flat and roles == _DEGREES:
        warn(f"{table.source}: as --crs says, {headers.listed(names)} are not read as degrees")


def _what_is_missing(header: Sequence[str]) -> str:
    names = [name for name in header if name]
    if sum(plain_numbers([name.replace(",", ".")]) is not None for name in names) >= 2:
        return "there is no header; add a first row that names the columns, such as id,lat,lon"
    lack = "are no columns for the position (lat and lon, or x and y)"
    for pair in (_DEGREES, _XY):
        for has, lacks in (pair, pair[::-1]):
            if headers.matches(header, has):
                lack = f"is a column for {has} but no column {lacks!r}"
    return (
        f"there {lack} among {headers.listed(names)}; "
        "rename them, or use --lat-column and --lon-column"
    )


def _from_geometries(table: Table, layout: Layout) -> Located:
    crs = layout.crs or table.crs or WGS84
    records, points, reduced = [], [], []
    for record, geometry in enumerate(table.geometries or ()):
        if not geometry:
            continue
        point = geometry.get("coordinates") if geometry.get("type") == "Point" else None
        if not (
            type(point) is list and len(point) > 1 and type(point[0]) is type(point[1]) is float
        ):
            from riskroute.read.gis.shapes import point_on

            point, exact = point_on(geometry, table.where(record), crs == WGS84)
            reduced += [] if exact else [record]
        if point is not None:
            records.append(record)
            points.append(point[:2])
    if reduced and not (layout.vertices or layout.cover):
        others = f", as did {len(reduced) - 1:,} more" if len(reduced) > 1 else ""
        warn(
            f"{table.where(reduced[0])} is a line, polygon or group of points "
            f"and became one site on it{others}; --vertices makes one of each vertex"
            + ("" if layout.cover is None else ", and --cover maps areas and corridors")
        )
    return Located(records, np.array(points, np.float64).reshape(-1, 2), crs)
